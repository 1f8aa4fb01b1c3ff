//! The rules that are drawn as a block with terminals.

use morsetto_compiler::list_rule;
use morsetto_model::Place;
use morsetto_model::program::{
    Arithmetic, Command, Contact, Counter, CounterAction, Rule, Timer, TimerKind, Toggle, ToggleAction, Value,
};

use super::labels::Labels;
use super::network::{Block, MOST_TERMS, Network, Switch};
use crate::platform::language::{t, tf};

type Terminal = (String, Network);

pub fn coil_of(rule: &Rule) -> Option<Place> {
    match rule {
        Rule::Sun(sun) => Some(sun.daylight.into()),
        Rule::Alarms(panel) => panel.siren.map(Place::from),
        _ => rule.output(),
    }
}

pub fn network_of(rule: &Rule, labels: &Labels) -> Network {
    let listed = |title| {
        let text = list_rule(labels.program, rule);
        block(title, text.lines().map(|line| line.trim().to_owned()).collect(), Vec::new())
    };
    let drawn = match rule {
        Rule::Logic(logic) => return Network::of(logic),
        Rule::Toggle(each) => toggle(each),
        Rule::Counter(each) => counter(each, labels),
        Rule::Timer(each) => timer(each, labels),
        Rule::Arithmetic(each) => calculation(each, labels),
        Rule::Codes(sender) => {
            let inputs = sender.codes.iter().map(|&(each, code)| contact(&code.to_string(), each));
            block(t("Send a code"), Vec::new(), inputs.collect())
        }
        Rule::Dali(_) => listed(t("DALI commands")),
        Rule::Schedule(schedule) => {
            block(&tf("Scheduler zone {}", &[&schedule.zone]), Vec::new(), Vec::new())
        }
        Rule::Sun(_) => listed(t("Sunrise to sunset")),
        Rule::Events(_) => listed(t("Record events")),
        Rule::Values(_) => listed(t("Record values")),
        Rule::Alarms(_) => listed(t("Alarm panel")),
        Rule::Modem(_) => listed(t("Alarm calls")),
    };
    let output = coil_of(rule);
    if drawn.inputs.len().max(drawn.details.len()) > MOST_TERMS {
        return Network::too_large(output);
    }
    Network::Block(Block { output, ..drawn })
}

fn block(title: &str, details: Vec<String>, inputs: Vec<Terminal>) -> Block {
    Block { title: title.to_owned(), details, inputs, output: None }
}

fn contact(name: &str, contact: Contact) -> Terminal {
    (name.to_owned(), Network::Switch(Switch::plain(contact)))
}

fn command(name: &str, command: Command) -> Terminal {
    (name.to_owned(), Network::Switch(Switch::command(command)))
}

fn toggle(toggle: &Toggle) -> Block {
    let inputs = toggle.inputs.iter().map(|&(action, each)| match action {
        ToggleAction::Flip => command(t("Change over"), each),
        ToggleAction::Set => command(t("Switch on"), each),
        ToggleAction::Reset => command(t("Switch off"), each),
    });
    block(t("Step relay"), Vec::new(), inputs.collect())
}

fn counter(counter: &Counter, labels: &Labels) -> Block {
    let inputs = counter.inputs.iter().map(|&(action, each)| match action {
        CounterAction::Step(Value::Constant(step)) => command(&format!("{:+}", step.cast_signed()), each),
        CounterAction::Step(step) => command(&format!("+{}", labels.value(step)), each),
        CounterAction::Preset(value) => command(&tf("Preset to {}", &[&labels.value(value)]), each),
        CounterAction::Halt => command(t("Freeze"), each),
    });
    let count = labels.place(counter.count).short();
    let comparison = [count, counter.relation.symbol().to_owned(), labels.value(counter.threshold)];
    block(t("Counter"), vec![comparison.join(" ")], inputs.collect())
}

fn timer(timer: &Timer, labels: &Labels) -> Block {
    let on_delay = tf("On delay {}", &[&labels.seconds(timer.on_delay)]);
    let off_time = labels.seconds(timer.off_delay);
    let second_time = match timer.kind {
        TimerKind::Delay => tf("Off delay {}", &[&off_time]),
        TimerKind::Pulse => tf("Pulse of {}", &[&off_time]),
        TimerKind::RetriggerablePulse => tf("Retriggerable pulse of {}", &[&off_time]),
    };
    let mut inputs = vec![contact(t("Trigger"), timer.trigger)];
    inputs.extend(timer.halts.iter().map(|&each| contact(t("Freeze"), each)));
    inputs.extend(timer.zeroes.iter().map(|&each| command(t("End the time"), each)));
    block(t("Timer"), vec![on_delay, second_time], inputs)
}

fn calculation(arithmetic: &Arithmetic, labels: &Labels) -> Block {
    let mut words = Vec::new();
    for term in &arithmetic.terms {
        words.push(term.operator.symbol().to_string());
        words.push(match term.coefficient {
            1 => labels.value(term.value),
            factor => format!("{factor}×{}", labels.value(term.value)),
        });
    }
    let sum = words.join(" ").trim_start_matches(['+', ' ']).to_owned();
    let presets = arithmetic.presets.iter();
    let inputs = presets.map(|&(value, each)| command(&tf("Preset to {}", &[&labels.value(value)]), each));
    block(t("Calculation"), vec![sum], inputs.collect())
}
