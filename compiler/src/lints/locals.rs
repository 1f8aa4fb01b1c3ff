//! Local variables that are read before they are set, and so keep a value from the last run.

use morsetto_locale::message;
use morsetto_model::program::{Action, Owner, Role, Scripting, Statement};
use rustc_hash::FxHashSet;

use crate::Code;
use crate::diagnostics::{Report, quoted};

/// Bounds the statements visited for one program, so that typing never waits.
const BUDGET: usize = 2_000_000;

pub fn check(scripting: &Scripting, report: &mut Report) {
    let parameters: FxHashSet<u16> =
        scripting.routines.iter().flat_map(|routine| routine.parameters.iter().copied()).collect();
    let mut budget = BUDGET;
    for (index, variable) in (0..).zip(&scripting.variables) {
        if parameters.contains(&index) {
            continue;
        }
        let body = match variable.owner {
            Owner::Script(script) => &scripting.scripts[usize::from(script)].body,
            Owner::Routine(routine) => &scripting.routines[usize::from(routine)].body,
            Owner::Everyone => continue,
        };
        let Some(left) = budget.checked_sub(body.len()) else { return };
        budget = left;
        if let Some(statement) = first_unset_read(scripting, index, body) {
            let message = message!("{} can be read here before this run has set it", quoted(&variable.name));
            let hint = "set it first; to keep its value between runs for certain, make it a `GLOBAL VAR`";
            report.say(Code::KeptLocal, statement.origin.span, message, hint);
        }
    }
}

/// Follows every path from the start until it sets the variable, and gives the earliest statement that reads it.
fn first_unset_read<'a>(
    scripting: &Scripting,
    variable: u16,
    body: &'a [Statement],
) -> Option<&'a Statement> {
    let mut pending = vec![0];
    let mut is_visited = vec![false; body.len()];
    let mut first: Option<usize> = None;
    while let Some(index) = pending.pop() {
        if index >= body.len() || is_visited[index] {
            continue;
        }
        is_visited[index] = true;
        // What the statement first does with the variable.
        let mut role = None;
        body[index].action.visit_accesses(|access| {
            if scripting.variable_at(access.place) == Some(variable) {
                role.get_or_insert(access.role);
            }
        });
        match (role, &body[index].action) {
            (Some(Role::Sampled), _) => first = Some(first.map_or(index, |first| first.min(index))),
            (Some(_), _) | (_, Action::Exit | Action::Return) => {}
            (_, &(Action::Goto(target) | Action::Else { end: target })) => pending.push(target as usize),
            (_, &Action::If { otherwise, .. }) => pending.extend([index + 1, otherwise as usize + 1]),
            _ => pending.push(index + 1),
        }
    }
    first.map(|index| &body[index])
}
