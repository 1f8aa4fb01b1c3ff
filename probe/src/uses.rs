//! Which constructs a program uses, as far as an assumption depends on them.

use morsetto_model::program::*;
use morsetto_model::{Dialect, Place};
use rustc_hash::FxHashSet;

pub fn any_rule(program: &Program, is_it: impl Fn(&Rule) -> bool) -> bool {
    program.equations.iter().any(|equation| is_it(&equation.rule))
}

pub fn any_term(program: &Program, is_it: impl Fn(&Term) -> bool) -> bool {
    any_rule(program, |rule| matches!(rule, Rule::Logic(logic) if logic.formula.terms().any(&is_it)))
}

pub fn any_timer(program: &Program, is_it: impl Fn(&Timer) -> bool) -> bool {
    any_rule(program, |rule| matches!(rule, Rule::Timer(timer) if is_it(timer)))
}

pub fn any_counter(program: &Program, is_it: impl Fn(&Counter) -> bool) -> bool {
    any_rule(program, |rule| matches!(rule, Rule::Counter(counter) if is_it(counter)))
}

pub fn any_calculation(program: &Program, is_it: impl Fn(&Arithmetic) -> bool) -> bool {
    any_rule(program, |rule| matches!(rule, Rule::Arithmetic(arithmetic) if is_it(arithmetic)))
}

pub fn any_action(program: &Program, is_it: impl Fn(&Action) -> bool) -> bool {
    program.scripting.bodies().flatten().any(|statement| is_it(&statement.action))
}

pub fn any_script_step(program: &Program, is_it: impl Fn(&Calculation) -> bool) -> bool {
    any_action(program, |action| action.calculations().iter().any(&is_it))
}

/// Whether a script reads or writes a storage of this kind.
pub fn any_storage(program: &Program, is_it: impl Fn(Storage) -> bool) -> bool {
    any_action(program, |action| matches!(action, Action::Assign(storage, _) if is_it(*storage)))
        || any_script_step(program, |step| matches!(step, Calculation::Load(storage) if is_it(*storage)))
}

pub fn any_access(program: &Program, is_it: impl Fn(Access) -> bool) -> bool {
    let mut is_found = false;
    program.visit_accesses(|access| is_found |= is_it(access));
    is_found
}

/// Whether the program uses one of these virtual points.
pub fn any_virtual(program: &Program, numbers: &[u32]) -> bool {
    let map = program.target.memory();
    let number_of = |place: Place| map.virtual_number(place.as_bit()?);
    any_access(program, |access| number_of(access.place).is_some_and(|number| numbers.contains(&number)))
}

/// Whether an equation reads one of these places.
fn is_any_read(program: &Program, places: &FxHashSet<Place>) -> bool {
    let mut is_read = false;
    for equation in &program.equations {
        equation.rule.visit_accesses(program.target.memory(), |access| {
            let is_own = equation.rule.output() == Some(access.place);
            is_read |= access.role != Role::Written && !is_own && places.contains(&access.place);
        });
    }
    is_read
}

/// Whether an equation reads what another gives.
pub fn has_chain(program: &Program) -> bool {
    is_any_read(program, &program.equations.iter().filter_map(|equation| equation.rule.output()).collect())
}

fn written_by_scripts(program: &Program) -> FxHashSet<Place> {
    let written = program.scripting.bodies().flatten().filter_map(|statement| match statement.action {
        Action::Assign(Storage::Direct(place), _) => Some(place),
        _ => None,
    });
    written.collect()
}

pub fn equation_reads_script(program: &Program) -> bool {
    is_any_read(program, &written_by_scripts(program))
}

pub fn script_overwrites_equation(program: &Program) -> bool {
    let written = written_by_scripts(program);
    any_rule(program, |rule| rule.output().is_some_and(|output| written.contains(&output)))
        || any_counter(program, |counter| written.contains(&counter.count))
}

pub fn has_edge_in_latch(program: &Program) -> bool {
    any_term(program, |term| matches!(term, Term::Set(command) | Term::Reset(command) if !command.on_level))
}

pub fn has_edges(program: &Program) -> bool {
    has_edge_in_latch(program)
        || any_rule(program, |rule| matches!(rule, Rule::Toggle(_) | Rule::Counter(_)))
        || any_timer(program, |timer| timer.kind != TimerKind::Delay)
        || any_calculation(program, |arithmetic| !arithmetic.presets.is_empty())
        || program.scripting.scripts.iter().any(|script| matches!(script.trigger, Some(Trigger::Edge(_))))
}

/// Whether a counter has a preset or a halt beside another input.
pub fn has_counter_controls(program: &Program) -> bool {
    any_counter(program, |counter| {
        counter.inputs.len() > 1
            && counter.inputs.iter().any(|(action, _)| !matches!(action, CounterAction::Step(_)))
    })
}

pub fn has_several_timers(program: &Program) -> bool {
    program.equations.iter().filter(|equation| matches!(equation.rule, Rule::Timer(_))).count() > 1
}

/// Whether a division's divisor can be 0.
pub fn divides_by_value(program: &Program) -> bool {
    let is_in_script = |action: &Action| {
        action.calculations().windows(2).any(|pair| {
            pair[1] == Calculation::Operate(Operator::Divide)
                && !matches!(pair[0], Calculation::Constant(1..))
        })
    };
    let is_open = |term: &ArithmeticTerm| term.operator == Operator::Divide && term.value.place().is_some();
    any_calculation(program, |arithmetic| arithmetic.terms.iter().any(is_open))
        || any_action(program, is_in_script)
}

/// Whether a script reads or writes one bit of a register or a variable.
pub fn numbers_bits(program: &Program) -> bool {
    let registers = program.target.memory().registers.as_ref();
    any_storage(program, |storage| match storage {
        Storage::Direct(place @ Place::Bit(bit)) => {
            program.scripting.variable_at(place).is_some()
                || registers.is_some_and(|bank| bank.find(bit.byte()).is_some())
        }
        Storage::Direct(_) => false,
        Storage::Pointed { bit, .. } => bit.is_some(),
    })
}

pub fn is_modern(program: &Program) -> bool {
    program.target.dialect() == Dialect::Modern
}

pub fn watches_faults(program: &Program) -> bool {
    let system = &program.target.memory().system;
    !program.settings.fail_values.is_empty()
        || !program.settings.fail_points.is_empty()
        || any_virtual(program, &[system.module_fault, system.bus_fault])
}
