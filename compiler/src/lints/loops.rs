//! Equations that feed each other with no delay, and may never come to rest.

use morsetto_locale::message;
use morsetto_model::memory::MemoryMap;
use morsetto_model::program::*;
use morsetto_model::{Bit, Place};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bit_set::BitSet;
use crate::Code;
use crate::diagnostics::Report;
use crate::sorting::sort_by_number;

/// Loops with up to this many points are tried in every state.
const MOST_POINTS_TRIED: usize = 10;
const MOST_POINTS_NAMED: usize = 6;
/// Bounds the terms evaluated for one program, so that typing never waits.
const BUDGET: usize = 5_000_000;

/// The formula of an equation whose point follows its inputs at once.
fn instant_formula(rule: &Rule) -> Option<Formula> {
    match rule {
        Rule::Logic(logic) => Some(logic.formula.clone()),
        Rule::Timer(timer) => Some(Formula(vec![Step::Term(Term::Contact(timer.trigger))])),
        _ => None,
    }
}

/// Whether a rule's output follows its inputs with no delay.
fn is_instant(rule: &Rule) -> bool {
    match rule {
        Rule::Logic(_) | Rule::Arithmetic(_) => true,
        Rule::Timer(timer) => {
            timer.kind == TimerKind::Delay && [timer.on_delay, timer.off_delay] == [Value::Constant(0); 2]
        }
        _ => false,
    }
}

pub fn check(program: &Program, report: &mut Report) {
    let map = program.target.memory();
    let equations: Vec<_> = program.equations.iter().filter(|equation| is_instant(&equation.rule)).collect();
    if !feeds_backwards(&equations, map) {
        return;
    }
    let graph = dependency_graph(&equations, map);
    let mut budget = BUDGET;
    for mut nodes in kosaraju_scc(&graph) {
        if let [only] = nodes[..]
            && !graph.contains_edge(only, only)
        {
            continue;
        }
        sort_by_number(&mut nodes, |node| node.index() as u32);
        let members: Vec<_> = nodes.iter().map(|node| equations[node.index()]).collect();
        if can_oscillate(&members, &mut budget) {
            report_loop(&members, map, report);
        }
    }
}

/// Whether an equation drives what it, or one above it, reads. Every loop has such an equation,
/// and looking for one is much quicker than building the graph.
fn feeds_backwards(equations: &[&Equation], map: &MemoryMap) -> bool {
    let mut watched = BitSet::default();
    for equation in equations {
        equation.rule.visit_accesses(map, |access| {
            if access.role == Role::Watched {
                watched.add(access.place);
            }
        });
        if equation.rule.output().is_some_and(|output| watched.overlaps(output)) {
            return true;
        }
    }
    false
}

/// A node for each equation, in their order, and an edge from it to each equation that it wakes.
fn dependency_graph(equations: &[&Equation], map: &MemoryMap) -> DiGraph<(), ()> {
    let mut graph = DiGraph::new();
    let drivers: FxHashMap<Option<Place>, NodeIndex> =
        equations.iter().map(|equation| (equation.rule.output(), graph.add_node(()))).collect();
    for (reader, equation) in equations.iter().enumerate() {
        equation.rule.visit_accesses(map, |access| {
            if access.role == Role::Watched
                && let Some(&driver) = drivers.get(&Some(access.place))
            {
                graph.add_edge(driver, NodeIndex::new(reader), ());
            }
        });
    }
    graph
}

fn report_loop(members: &[&Equation], map: &MemoryMap, report: &mut Report) {
    let outputs = members.iter().filter_map(|member| member.rule.output()).take(MOST_POINTS_NAMED);
    let mut names: Vec<_> = outputs.map(|output| format!("`{}`", map.address_of(output))).collect();
    if members.len() > names.len() {
        names.push("…".to_owned());
    }
    let message = match members.len() {
        1 => message!("{} feeds itself with no delay, and can oscillate", names[0]),
        _ => message!("{} feed each other with no delay, and can oscillate", names.join(", ")),
    };
    let hint = "make them depend on inputs only, or put a timer in the loop";
    report.say(Code::Oscillates, members[members.len() - 1].origin.span, message, hint);
}

fn can_oscillate(members: &[&Equation], budget: &mut usize) -> bool {
    let formulas: Option<Vec<_>> = members.iter().map(|member| instant_formula(&member.rule)).collect();
    // Numbers have too many states to try. Those that only copy each other come to rest.
    let Some(formulas) = formulas else {
        let is_copy =
            |rule: &Rule| matches!(rule, Rule::Arithmetic(arithmetic) if arithmetic.terms.len() <= 1);
        return !members.iter().all(|member| is_copy(&member.rule));
    };
    let outputs: Vec<Bit> = members.iter().filter_map(|member| member.rule.output()?.as_bit()).collect();
    // A loop without an inversion circles only on a pulse one wave long, which is too rare to warn of.
    if !inverts_own_points(&formulas, &outputs) {
        return false;
    }
    let mut variables: Vec<Term> =
        outputs.iter().take(MOST_POINTS_TRIED + 1).map(|&bit| plain(bit)).collect();
    for term in formulas.iter().flat_map(Formula::terms).map(variable_of) {
        if variables.len() <= MOST_POINTS_TRIED && !variables.contains(&term) {
            variables.push(term);
        }
    }
    let steps: usize = formulas.iter().map(|Formula(steps)| steps.len()).sum();
    let states = 1 << variables.len();
    let cost = steps * states;
    if variables.len() > MOST_POINTS_TRIED || cost > *budget {
        return true;
    }
    *budget -= cost;
    has_endless_state(&formulas, &variables)
}

fn plain(bit: Bit) -> Term {
    Term::Contact(Contact { bit, inverted: false })
}

/// What a term depends on: its point, or else the term itself as an unknown.
fn variable_of(term: &Term) -> Term {
    match *term {
        Term::Contact(contact)
        | Term::Set(Command { contact, .. })
        | Term::Reset(Command { contact, .. }) => plain(contact.bit),
        other => other,
    }
}

fn inverts_own_points(formulas: &[Formula], outputs: &[Bit]) -> bool {
    let outputs: FxHashSet<Bit> = outputs.iter().copied().collect();
    let is_own = |contact: Contact| outputs.contains(&contact.bit);
    formulas.iter().flat_map(|Formula(steps)| steps).any(|step| match *step {
        Step::Not | Step::Xor => true,
        Step::Term(Term::Contact(contact)) => contact.inverted && is_own(contact),
        Step::Term(Term::Reset(command)) => command.on_level && is_own(command.contact),
        _ => false,
    })
}

/// Whether the loop never comes to rest from some state.
/// A state has a bit for each variable, and the first variables are the formulas' outputs.
fn has_endless_state(formulas: &[Formula], variables: &[Term]) -> bool {
    let mut stack = Vec::new();
    let states = 0..1_usize << variables.len();
    let successors: Vec<usize> =
        states.map(|state| next_state(state, formulas, variables, &mut stack)).collect();
    // Each round doubles the waves that `far` looks ahead. After a round for each output,
    // every start has reached the state or the cycle in which it stays.
    let mut far = successors.clone();
    for _ in formulas {
        far = far.iter().map(|&state| far[state]).collect();
    }
    far.iter().any(|&state| successors[state] != state)
}

/// The state one wave later. `stack` is only room to work in.
fn next_state(state: usize, formulas: &[Formula], variables: &[Term], stack: &mut Vec<bool>) -> usize {
    let is_on = |variable: usize| state & (1 << variable) != 0;
    let value = |term: &Term| variables.iter().position(|each| *each == variable_of(term)).is_some_and(is_on);
    let mut next = state;
    for (output, formula) in formulas.iter().enumerate() {
        let result = formula.evaluate(stack, |term| match *term {
            Term::Contact(contact) => value(term) != contact.inverted,
            Term::Set(command) => {
                command.on_level && value(term) != command.contact.inverted || is_on(output)
            }
            Term::Reset(command) => !command.on_level || value(term) == command.contact.inverted,
            _ => value(term),
        });
        if result != is_on(output) {
            next ^= 1 << output;
        }
    }
    next
}
