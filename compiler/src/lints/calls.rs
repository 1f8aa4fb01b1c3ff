//! Subroutines that call each other deeper than a controller can follow.

use morsetto_locale::message;
use morsetto_model::program::{Calculation, Scripting, Statement};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::Report;
use crate::Code;
use crate::portability::forms;

const MOST_NESTED_CALLS: usize = 16;

/// Each call in a body, with the index of the subroutine that it calls.
fn calls(body: &[Statement]) -> impl Iterator<Item = (&Statement, usize)> {
    body.iter().flat_map(|statement| {
        statement.action.calculations().iter().filter_map(move |step| match *step {
            Calculation::Call(callee) => Some((statement, usize::from(callee))),
            _ => None,
        })
    })
}

pub fn check(scripting: &Scripting, report: &mut Report) {
    let routines = &scripting.routines;
    let mut graph: DiGraph<(), ()> = DiGraph::new();
    let nodes: Vec<NodeIndex> = routines.iter().map(|_| graph.add_node(())).collect();
    for (routine, &node) in routines.iter().zip(&nodes) {
        for (_, callee) in calls(&routine.body) {
            graph.add_edge(node, nodes[callee], ());
        }
    }
    // How many calls deep each subroutine goes, its own included. The groups come callees first.
    let mut depths = vec![0; routines.len()];
    for group in kosaraju_scc(&graph) {
        let mut deepest = 0;
        for (statement, callee) in group.iter().flat_map(|node| calls(&routines[node.index()].body)) {
            if depths[callee] == 0 {
                report.doubt(&forms::RECURSION, statement.origin.span, None);
            }
            deepest = deepest.max(depths[callee]);
        }
        for node in group {
            depths[node.index()] = deepest + 1;
        }
    }
    for (statement, callee) in scripting.scripts.iter().flat_map(|script| calls(&script.body)) {
        if depths[callee] > MOST_NESTED_CALLS {
            let message = message!(
                "this leads {} calls deep, and a controller follows {} at most",
                depths[callee],
                MOST_NESTED_CALLS
            );
            let hint = "call the subroutines one after another from the script";
            report.say(Code::DeepCalls, statement.origin.span, message, hint);
        }
    }
}
