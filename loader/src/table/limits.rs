//! Which equations the loader can run.

use morsetto_locale::{Message, message};
use morsetto_model::Place;
use morsetto_model::program::{Equation, Program, Role, Rule, Step, Term};

use super::format::ADDRESS_BITS;
use crate::fingerprint::uses_timer_words;
use crate::layout::Layout;
use crate::{Obstacle, Parts};

/// The loader's stack is one word.
const MOST_NESTING: usize = 16;
// These two keep a run of the script short: a division takes long, and a priority set needs a second pass.
const MOST_TERMS: usize = 12;
const MOST_STEPS_WITH_PRIORITY: usize = 30;

pub fn too_long() -> Message {
    message!("this equation is too long for the loader")
}

fn nesting(steps: &[Step]) -> usize {
    let mut depth = 0;
    let mut deepest = 0;
    for step in steps {
        match step {
            Step::Term(_) => depth += 1,
            Step::Not => {}
            Step::And | Step::Or | Step::Xor => depth -= 1,
        }
        deepest = deepest.max(depth);
    }
    deepest
}

fn check_shape(rule: &Rule, has_timer_words: bool) -> Result<(), Message> {
    match rule {
        Rule::Logic(logic) if !logic.clears.is_empty() => {
            Err(message!("the loader cannot clear a counter module"))
        }
        Rule::Logic(logic) => {
            let steps = &logic.formula.0;
            let has_priority =
                logic.formula.terms().any(|term| matches!(term, Term::Set(set) if set.has_priority));
            let is_too_long =
                nesting(steps) > MOST_NESTING || (has_priority && steps.len() > MOST_STEPS_WITH_PRIORITY);
            if is_too_long { Err(too_long()) } else { Ok(()) }
        }
        Rule::Arithmetic(arithmetic) if arithmetic.terms.len() > MOST_TERMS => Err(too_long()),
        Rule::Timer(_) if has_timer_words => {
            Err(message!("the program uses the timers' words in memory, and the loader's timers have none"))
        }
        _ => Ok(()),
    }
}

fn check_place(place: Place, role: Role, program: &Program) -> Result<(), Message> {
    let map = program.target.memory();
    let address = map.address_of(place);
    let byte = place.first_byte();
    let is_whole = place.as_bit().is_some() || place == Place::Word(byte & !1);
    let is_on_bus = map.bus_virtuals.as_ref().is_some_and(|bank| bank.find(byte).is_some());
    if is_on_bus || !is_whole || byte / 2 > ADDRESS_BITS.into() || place.touches(&map.timers.extent()) {
        return Err(message!("the loader cannot reach `{}`", address));
    }
    let is_own_point = place
        .as_bit()
        .and_then(|bit| map.virtual_number(bit))
        .is_some_and(|number| !map.system.reserved.contains(&number));
    let is_in_bank = [Some(&map.outputs), map.registers.as_ref(), Some(&map.counters)]
        .into_iter()
        .flatten()
        .any(|bank| bank.find(byte).is_some());
    if role == Role::Written && !is_own_point && !is_in_bank {
        return Err(message!("the loader does not write `{}`", address));
    }
    Ok(())
}

fn check_equation(
    equation: &Equation,
    parts: &Parts,
    layout: &Layout,
    has_timer_words: bool,
) -> Result<(), Obstacle> {
    let line = equation.origin.line;
    let map = parts.whole.target.memory();
    check_shape(&equation.rule, has_timer_words).map_err(|why| Obstacle::must_be_fixed(line, why))?;
    let mut accesses = Vec::new();
    equation.rule.visit_accesses(map, |access| accesses.push(access));
    for access in accesses {
        let address = map.address_of(access.place);
        check_place(access.place, access.role, &parts.whole)
            .map_err(|why| Obstacle::must_be_fixed(line, why))?;
        if layout.nameplate().has(access.place) {
            let why = message!(
                "`{}` belongs to the controller's loader. Use a lower number, or prepare the controller again",
                address
            );
            return Err(Obstacle::at(line, why));
        }
        let modules = &parts.fixed.modules;
        if let Some((port, _)) = map.port_of(access.place)
            && !modules.is_empty()
            && !modules.iter().any(|module| module.ports.contains(&port))
        {
            let why = message!(
                "the module of `{}` is not declared, so the controller would not poll it. Declare it, and prepare the controller",
                address
            );
            return Err(Obstacle::at(line, why));
        }
    }
    Ok(())
}

/// Fails at the first changeable equation that this loader cannot run.
pub fn check(parts: &Parts, layout: &Layout) -> Result<(), Obstacle> {
    let has_timer_words = uses_timer_words(&parts.whole);
    parts.changeable.iter().try_for_each(|equation| check_equation(equation, parts, layout, has_timer_words))
}
