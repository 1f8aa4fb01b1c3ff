//! Set/reset equations that cannot work as a latch, judged by what their formula gives.

use morsetto_locale::message;
use morsetto_model::program::*;

use super::outcomes::{Outcome, outcome};
use super::{Lowered, Report};
use crate::Code;

const SHAPE: &str =
    "join the sets with `|` in brackets, and every reset with `&`: `(SI1.1 | SI1.2) & RI1.3 & RI1.4`";
/// Each set and each reset is tried alone, so the time grows with the square of their number.
const MOST_COMMANDS_TRIED: usize = 64;

struct Latch<'a> {
    logic: &'a Logic,
    sets: Vec<Command>,
    resets: Vec<Command>,
}

impl<'a> Latch<'a> {
    fn of(logic: &'a Logic) -> Option<Self> {
        let mut latch = Self { logic, sets: Vec::new(), resets: Vec::new() };
        for term in logic.formula.terms() {
            match *term {
                Term::Set(command) => latch.sets.push(command),
                Term::Reset(command) => latch.resets.push(command),
                _ => {}
            }
        }
        (!latch.sets.is_empty() || !latch.resets.is_empty()).then_some(latch)
    }

    /// The next value of the output, whatever the consents are.
    fn next(
        &self,
        is_on: bool,
        sets: impl Fn(Command) -> Outcome,
        resets: impl Fn(Command) -> bool,
    ) -> Outcome {
        outcome(&self.logic.formula, |term| match *term {
            Term::Set(_) if is_on => Outcome::On,
            Term::Set(set) => sets(set),
            Term::Reset(reset) => (!resets(reset)).into(),
            Term::Contact(own) if own.bit == self.logic.output => (is_on != own.inverted).into(),
            _ => Outcome::Either,
        })
    }

    /// As `V1 = (I1.1 | V1) & RI1.2` does, which needs no set.
    fn holds_itself(&self) -> bool {
        self.logic
            .formula
            .terms()
            .any(|term| matches!(term, Term::Contact(own) if own.bit == self.logic.output))
    }

    fn is_on_at_rest(&self) -> bool {
        self.next(false, |_| Outcome::Off, |_| false) == Outcome::On
    }

    fn stays_on_despite(&self, acts: impl Fn(Command) -> bool) -> bool {
        self.next(true, |_| Outcome::Off, acts) == Outcome::On
    }

    /// Other points may be held meanwhile, but no two rise in the same wave.
    fn can_be_set_by(&self, acting: Command) -> bool {
        let sets = |set: Command| match set {
            _ if set.contact == acting.contact => Outcome::On,
            Command { on_level: true, .. } => Outcome::Either,
            _ => Outcome::Off,
        };
        let acts_too = |reset: Command| {
            let lasts_as_long = reset.on_level || !acting.on_level;
            reset.contact == acting.contact && lasts_as_long && (reset.has_priority || !acting.has_priority)
        };
        self.next(false, sets, acts_too) != Outcome::Off
    }
}

pub fn check(lowered: &Lowered, report: &mut Report) {
    let program = &lowered.program;
    let map = program.target.memory();
    let mut scripted = None;
    for (index, equation) in program.equations.iter().enumerate() {
        let Rule::Logic(logic) = &equation.rule else { continue };
        let Some(latch) = Latch::of(logic) else { continue };
        let output = || map.address_of(logic.output.into());
        let is_scripted = |scripted: &mut Option<_>| {
            scripted.get_or_insert_with(|| super::written_by_scripts(program)).overlaps(logic.output.into())
        };
        let span_of = |command: Command| lowered.span_in_equation(index, command.contact.bit.into());
        let sets = &latch.sets[..latch.sets.len().min(MOST_COMMANDS_TRIED)];
        let resets = &latch.resets[..latch.resets.len().min(MOST_COMMANDS_TRIED)];

        let (span, message, hint) = if sets.is_empty() && !latch.holds_itself() {
            let message =
                message!("`{}` has a reset but no set, so it is on whenever the reset is idle", output());
            (span_of(resets[0]), message, "add the set: `SI1.1 & RI1.2`; for a plain opposite, write `!I1.2`")
        } else if let Some(&last) = resets.last().filter(|_| latch.is_on_at_rest()) {
            (span_of(last), message!("`{}` is on from power-up, with nothing pressed", output()), SHAPE)
        } else if latch.stays_on_despite(|_| true) {
            let is_for_good = sets.iter().all(|set| set.contact.bit == map.virtual_point(map.system.ready));
            if resets.is_empty() && (is_for_good || is_scripted(&mut scripted)) {
                continue;
            }
            let span = resets.first().map_or(equation.origin.span, |&reset| span_of(reset));
            (span, message!("once `{}` is on, nothing switches it off", output()), SHAPE)
        } else if let Some(&idle) =
            resets.iter().find(|own| latch.stays_on_despite(|reset| reset.contact == own.contact))
        {
            (span_of(idle), message!("this reset alone does not switch `{}` off", output()), SHAPE)
        } else if !sets.is_empty() && !sets.iter().any(|&set| latch.can_be_set_by(set)) {
            let hint =
                "a set needs a point of its own; for two that must both be on, write `SLI1.1 & SLI1.2`";
            (span_of(sets[0]), message!("no set can switch `{}` on", output()), hint)
        } else {
            continue;
        };
        report.say(Code::BrokenLatch, span, message, hint);
    }
}
