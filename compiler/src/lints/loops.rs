//! Equations that feed each other with no delay, and may never come to rest.

use morsetto_locale::message;
use morsetto_model::program::*;
use morsetto_model::{Bit, Place};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::Code;
use crate::diagnostics::Report;

/// Loops with up to this many points are tried in every state.
const MOST_POINTS_TRIED: usize = 10;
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
    let mut graph = DiGraph::<(), ()>::new();
    let drivers: FxHashMap<Option<Place>, NodeIndex> =
        equations.iter().map(|equation| (equation.rule.output(), graph.add_node(()))).collect();
    for (reader, equation) in equations.iter().enumerate() {
        equation.rule.visit_accesses(map, |access| {
            if let Some(&driver) = drivers.get(&Some(access.place)).filter(|_| access.role == Role::Watched) {
                graph.add_edge(driver, NodeIndex::new(reader), ());
            }
        });
    }
    let mut budget = BUDGET;
    for mut nodes in kosaraju_scc(&graph) {
        if nodes.len() == 1 && !graph.contains_edge(nodes[0], nodes[0]) {
            continue;
        }
        nodes.sort();
        let members: Vec<_> = nodes.iter().map(|node| equations[node.index()]).collect();
        if !can_oscillate(&members, &mut budget) {
            continue;
        }
        let outputs = members.iter().filter_map(|member| member.rule.output());
        let mut names: Vec<_> =
            outputs.take(6).map(|output| format!("`{}`", map.address_of(output))).collect();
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
}

fn can_oscillate(members: &[&Equation], budget: &mut usize) -> bool {
    let formulas: Option<Vec<_>> = members.iter().map(|member| instant_formula(&member.rule)).collect();
    // Numbers have too many states to try. Those that only copy each other come to rest.
    let Some(formulas) = formulas else {
        return !members
            .iter()
            .all(|member| matches!(&member.rule, Rule::Arithmetic(each) if each.terms.len() <= 1));
    };
    let outputs: Vec<Bit> = members.iter().filter_map(|member| member.rule.output()?.as_bit()).collect();
    // A loop without an inversion circles only on a pulse one wave long, which is too rare to warn of.
    if !inverts_own_points(&formulas, outputs.clone()) {
        return false;
    }
    let mut variables: Vec<Term> =
        outputs.iter().take(MOST_POINTS_TRIED + 1).map(|&bit| plain(bit)).collect();
    for term in formulas.iter().flat_map(Formula::terms).map(variable_of) {
        if variables.len() <= MOST_POINTS_TRIED && !variables.contains(&term) {
            variables.push(term);
        }
    }
    let cost = formulas.iter().map(|formula| formula.0.len()).sum::<usize>() << variables.len();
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

fn inverts_own_points(formulas: &[Formula], mut outputs: Vec<Bit>) -> bool {
    outputs.sort();
    let is_own = |contact: Contact| outputs.binary_search(&contact.bit).is_ok();
    formulas.iter().flat_map(|formula| &formula.0).any(|step| match *step {
        Step::Not | Step::Xor => true,
        Step::Term(Term::Contact(contact)) => contact.inverted && is_own(contact),
        Step::Term(Term::Reset(command)) => command.on_level && is_own(command.contact),
        _ => false,
    })
}

/// A state has a bit for each variable; the outputs come first.
fn has_endless_state(formulas: &[Formula], variables: &[Term]) -> bool {
    let mut stack = Vec::new();
    let successors: Vec<usize> = (0..1_usize << variables.len())
        .map(|state| {
            let value = |term: &Term| {
                variables
                    .iter()
                    .position(|each| *each == variable_of(term))
                    .is_some_and(|at| state >> at & 1 == 1)
            };
            formulas.iter().enumerate().fold(state, |next, (index, formula)| {
                let is_on = formula.evaluate(&mut stack, |term| match *term {
                    Term::Contact(contact) => value(term) != contact.inverted,
                    Term::Set(command) => {
                        command.on_level && value(term) != command.contact.inverted || state >> index & 1 == 1
                    }
                    Term::Reset(command) => !command.on_level || value(term) == command.contact.inverted,
                    _ => value(term),
                });
                next & !(1 << index) | usize::from(is_on) << index
            })
        })
        .collect();
    // Squaring gives the state after twice as many waves; after enough of them every start is in its final cycle.
    let mut far = successors.clone();
    for _ in formulas {
        far = far.iter().map(|&state| far[state]).collect();
    }
    far.iter().any(|&state| successors[state] != state)
}
