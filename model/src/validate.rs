//! The checks that let the vm trust a program from any source.

use crate::memory::{modern, scheduler};
use crate::program::*;
use crate::{Place, RAM_BYTES};

/// The vm has one bit of a `u128` for each script.
const MAX_SCRIPTS: usize = 127;

type Checked = Result<(), &'static str>;

fn require(holds: bool, complaint: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(complaint) }
}

pub(crate) fn validate(program: &Program) -> Checked {
    check_places(program)?;
    check_modules(program)?;
    check_single_blocks(program)?;
    for equation in &program.equations {
        check_rule(&equation.rule, program)?;
    }
    check_scripting(program)
}

fn check_places(program: &Program) -> Checked {
    let map = program.target.memory();
    let settings = &program.settings;
    let in_ram = |place: Place| place.bytes().end <= RAM_BYTES;
    require(
        settings.ranges().all(|range| in_ram(range.first) && in_ram(range.last)),
        "a range is outside RAM",
    )?;
    let mut named = settings.ranges().flat_map(|range| map.places_in(range));
    require(named.nth(MAX_RANGE_PLACES).is_none(), "the ranges name too many places")?;

    let mut all_in_ram = true;
    program.visit_accesses(|access| all_in_ram &= in_ram(access.place));
    all_in_ram &= program.symbols.iter().all(|symbol| match symbol.meaning {
        Meaning::Place(place) => in_ram(place),
        Meaning::Inverse(bit) => in_ram(bit.into()),
        Meaning::Number(_) => true,
    });
    require(all_in_ram, "an address is outside RAM")
}

fn check_modules(program: &Program) -> Checked {
    let map = program.target.memory();
    let settings = &program.settings;

    let watched_ports = settings.fail_points.iter().flat_map(|(_, ports)| ports);
    let mut ports = program.modules.iter().flat_map(|module| &module.ports).chain(watched_ports);
    require(ports.all(|&port| map.has_port(port)), "a module address does not exist")?;
    require(
        settings.public_virtuals.is_none_or(|public| public.points_per_address > 0),
        "PUBLICV has no mode",
    )
}

/// A program can have one at most of each of these blocks.
fn check_single_blocks(program: &Program) -> Checked {
    let count =
        |is_kind: fn(&Rule) -> bool| program.equations.iter().filter(|each| is_kind(&each.rule)).count();
    let blocks = [
        count(|rule| matches!(rule, Rule::Sun(_))),
        count(|rule| matches!(rule, Rule::Events(_))),
        count(|rule| matches!(rule, Rule::Values(_))),
        count(|rule| matches!(rule, Rule::Alarms(_))),
        count(|rule| matches!(rule, Rule::Modem(_))),
    ];
    require(blocks.iter().all(|&count| count <= 1), "a block stands twice")
}

fn check_rule(rule: &Rule, program: &Program) -> Checked {
    let map = program.target.memory();
    match rule {
        Rule::Logic(logic) => {
            let arities = logic.formula.0.iter().map(|step| match step {
                Step::Term(_) => 0,
                Step::Not => 1,
                Step::And | Step::Xor | Step::Or => 2,
            });
            require(gives_one_value(arities), "a formula is malformed")
        }
        Rule::Timer(timer) => require(map.timers.numbers.contains(&timer.number.into()), "no such timer"),
        Rule::Codes(sender) => require(sender.refresh_seconds != Some(0), "a refresh time is 0"),
        Rule::Schedule(schedule) => require(
            map.has_scheduler && (1..=scheduler::ZONES).contains(&schedule.zone.into()),
            "no such zone",
        ),
        Rule::Sun(sun) => {
            require(sun.longitude.abs() <= 180.0 && sun.latitude.abs() <= 90.0, "no such place on earth")
        }
        Rule::Values(_) => require(map.values.is_some(), "this target has no value log"),
        Rule::Alarms(_) | Rule::Modem(_) => {
            require(map.modem_alarms.is_some(), "this target has no alarm blocks")
        }
        Rule::Toggle(_) | Rule::Counter(_) | Rule::Arithmetic(_) | Rule::Dali(_) | Rule::Events(_) => Ok(()),
    }
}

/// Whether postfix steps, each taking so many values and giving one, leave exactly one.
fn gives_one_value(arities: impl Iterator<Item = usize>) -> bool {
    let mut depth = 0;
    for taken in arities {
        if taken > depth {
            return false;
        }
        depth = depth - taken + 1;
    }
    depth == 1
}

fn check_scripting(program: &Program) -> Checked {
    let Scripting { scripts, routines, variables } = &program.scripting;
    require(program.target.memory().has_words || scripts.is_empty(), "this target has no scripts")?;
    require(
        scripts.len() <= MAX_SCRIPTS && variables.len() <= modern::MAX_VARIABLES,
        "too many scripts or variables",
    )?;
    require(scripts.iter().all(|script| script.trigger != Some(Trigger::EverySeconds(0))), "a period is 0")?;
    for routine in routines {
        let mut own = routine.parameters.iter().chain([&routine.result]);
        require(own.all(|&variable| usize::from(variable) < variables.len()), "no such variable")?;
        require(usize::from(routine.script) < scripts.len(), "no such script")?;
    }
    for body in program.scripting.bodies() {
        check_body(body, routines)?;
    }
    Ok(())
}

fn check_body(statements: &[Statement], routines: &[Routine]) -> Checked {
    for (index, Statement { action, .. }) in statements.iter().enumerate() {
        let action_at = |target: u32| statements.get(target as usize).map(|statement| &statement.action);
        let has_valid_target = match *action {
            Action::If { otherwise: target, .. } | Action::Else { end: target } => {
                target as usize > index
                    && matches!(action_at(target), Some(Action::Else { .. } | Action::EndIf))
            }
            Action::Goto(target) => matches!(action_at(target), Some(Action::Label(_))),
            _ => true,
        };
        require(has_valid_target, "a jump leads nowhere")?;
        if matches!(action, Action::Assign(..) | Action::If { .. } | Action::Call(_)) {
            let arities = action.calculations().iter().map(|step| match *step {
                Calculation::NotBit | Calculation::NotWord | Calculation::Swap | Calculation::Mask => 1,
                Calculation::Operate(_) | Calculation::Compare(_) => 2,
                // No stack is deep enough for a routine that does not exist.
                Calculation::Call(routine) => {
                    routines.get(usize::from(routine)).map_or(usize::MAX, |routine| routine.parameters.len())
                }
                _ => 0,
            });
            require(gives_one_value(arities), "a script statement is malformed")?;
        }
    }
    Ok(())
}
