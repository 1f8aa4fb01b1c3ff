//! Equations that feed each other with no delay, and may never come to rest.

use morsetto_locale::message;
use morsetto_model::memory::MemoryMap;
use morsetto_model::program::*;
use morsetto_model::{Bit, Place, Span};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bit_set::BitSet;
use crate::Code;
use crate::diagnostics::{Problem, Remedy, Report};
use crate::lower::Lowered;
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

pub fn check(lowered: &Lowered, report: &mut Report) {
    let program = &lowered.program;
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
        if let Some(trigger) = oscillation(&members, &mut budget) {
            let problem = loop_problem(&members, &trigger, map);
            report.add(match cross_interlock(&members) {
                Some(commands) => as_interlock(problem, &members, commands, lowered),
                None => problem,
            });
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

/// `trigger` is the points that are on while it oscillates, as far as they are known.
fn loop_problem(members: &[&Equation], trigger: &[Bit], map: &MemoryMap) -> Problem {
    let named = |places: &mut dyn Iterator<Item = Place>| {
        let mut names: Vec<_> = (&mut *places)
            .take(MOST_POINTS_NAMED)
            .map(|place| format!("`{}`", map.address_of(place)))
            .collect();
        names.extend(places.next().map(|_| "…".to_owned()));
        names.join(", ")
    };
    let outputs = named(&mut members.iter().filter_map(|member| member.rule.output()));
    let mut message = match members.len() {
        1 => message!("{} feeds itself with no delay, and can oscillate", outputs),
        _ => message!("{} feed each other with no delay, and can oscillate", outputs),
    };
    let points = named(&mut trigger.iter().map(|&bit| bit.into()));
    match trigger.len() {
        0 => {}
        1 => message = message!("{} when {} is on", message, points),
        _ => message = message!("{} when {} are on together", message, points),
    }
    let hint = "make them depend on inputs only, or put a timer in the loop";
    Problem::new(Code::Oscillates, members[members.len() - 1].origin.span, message, hint)
}

/// For `A = x & !B` and `B = y & !A`: the first command of each.
fn cross_interlock(members: &[&Equation]) -> Option<[Contact; 2]> {
    let [Equation { rule: Rule::Logic(first), .. }, Equation { rule: Rule::Logic(second), .. }] = members
    else {
        return None;
    };
    let command = |own: &Logic, other: &Logic| {
        let lock = Term::Contact(Contact { bit: other.output, inverted: true });
        let is_chain =
            own.formula.0.iter().all(|step| matches!(step, Step::Term(Term::Contact(_)) | Step::And));
        let command = own.formula.terms().find_map(|term| match *term {
            Term::Contact(contact) if contact.bit != other.output && contact.bit != own.output => {
                Some(contact)
            }
            _ => None,
        });
        command.filter(|_| is_chain && own.formula.terms().any(|term| *term == lock))
    };
    Some([command(first, second)?, command(second, first)?])
}

fn as_interlock(
    problem: Problem,
    members: &[&Equation],
    commands: [Contact; 2],
    lowered: &Lowered,
) -> Problem {
    let program = &lowered.program;
    let hint = "that happens when both commands come at the same moment, or are on at power-up; \
                lock each output with the other's command instead: `O1.1 = I1.1 & !I1.2`";
    let problem = Problem { hint: hint.into(), ..problem };
    let mut edits = Vec::new();
    for (own, other) in [(0, 1), (1, 0)] {
        let index = program.equations.iter().position(|equation| std::ptr::eq(equation, members[own]));
        let lock = index
            .zip(members[other].rule.output())
            .map(|(index, lock)| lowered.span_in_equation(index, lock));
        let is_written_here =
            |span: &Span| *span != members[own].origin.span && members[0].origin != members[1].origin;
        let Some(lock) = lock.filter(|span| is_written_here(span) && !commands[other].inverted) else {
            return problem;
        };
        let command = commands[other].bit.into();
        let name = program.symbols.iter().find(|symbol| symbol.meaning == Meaning::Place(command));
        edits.push((
            lock,
            name.map_or_else(
                || program.target.memory().address_of(command).to_string(),
                |name| name.name.clone(),
            ),
        ));
    }
    problem.mended_by(Remedy::Rewrite("Lock each with the other's command", edits))
}

/// None if the loop always comes to rest. Otherwise the outside points that are on while it does not, if those are known.
fn oscillation(members: &[&Equation], budget: &mut usize) -> Option<Vec<Bit>> {
    let formulas: Option<Vec<_>> = members.iter().map(|member| instant_formula(&member.rule)).collect();
    // Numbers have too many states to try. Those that only copy each other come to rest.
    let Some(formulas) = formulas else {
        let is_copy =
            |rule: &Rule| matches!(rule, Rule::Arithmetic(arithmetic) if arithmetic.terms.len() <= 1);
        return (!members.iter().all(|member| is_copy(&member.rule))).then(Vec::new);
    };
    let outputs: Vec<Bit> = members.iter().filter_map(|member| member.rule.output()?.as_bit()).collect();
    // A loop without an inversion circles only on a pulse one wave long, which is too rare to warn of.
    if !inverts_own_points(&formulas, &outputs) {
        return None;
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
        return Some(Vec::new());
    }
    *budget -= cost;
    let state = endless_state(&formulas, &variables)?;
    let outside = variables.iter().enumerate().skip(outputs.len());
    let points = outside.filter_map(|(index, variable)| match variable {
        Term::Contact(contact) if state & (1 << index) != 0 => Some(contact.bit),
        _ => None,
    });
    Some(points.collect())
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

/// A state from which the loop never comes to rest, with as few points on as can be.
/// A state has a bit for each variable, and the first variables are the formulas' outputs.
fn endless_state(formulas: &[Formula], variables: &[Term]) -> Option<usize> {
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
    far.into_iter()
        .filter(|&state| successors[state] != state)
        .min_by_key(|state| (state >> formulas.len()).count_ones())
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
