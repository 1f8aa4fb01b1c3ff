//! A transition as a relation between states, to take whole sets of them forwards or backwards.

use crate::logic::{Truth, Variable};
use crate::machine::{Cell, Machine, Transition};

/// The relation is kept in parts of about this many nodes, since all of it together may be far larger.
const CLUSTER_NODES: usize = 2_000;

pub struct Relation {
    pub transition: Transition,
    /// Together they are true for a state, the choices, and the state that follows.
    clusters: Vec<Truth>,
    /// For each variable, the last cluster that has it.
    last_use: Vec<usize>,
    is_state: Vec<bool>,
    /// For each cell, whether the transition can change it. One that it cannot has no use for its second variable.
    can_change: Vec<bool>,
}

fn cell_of(variable: Variable) -> Cell {
    Cell(usize::from(variable.0) / 2)
}

impl Relation {
    pub fn new(machine: &Machine, transition: Transition) -> Self {
        let mut can_change = vec![false; machine.is_state.len()];
        let mut clusters = vec![transition.guard.clone()];
        for (index, next) in transition.next.iter().enumerate() {
            let cell = Cell(index);
            can_change[index] = machine.is_state[index] && *next != cell.now().into();
            if can_change[index] {
                let follows = next.equals(&cell.next().into());
                match clusters.last_mut().filter(|last| last.size() + follows.size() < CLUSTER_NODES) {
                    Some(last) => *last = last.and(&follows),
                    None => clusters.push(follows),
                }
            }
        }
        let mut last_use = vec![0; machine.variable_count()];
        for (position, cluster) in clusters.iter().enumerate() {
            for variable in cluster.variables() {
                last_use[usize::from(variable.0)] = position;
            }
        }
        Self { transition, clusters, last_use, is_state: machine.is_state.clone(), can_change }
    }

    /// Joins a set with the relation, and forgets each variable that is not kept as soon as no cluster needs it.
    fn joined(&self, set: &Truth, is_kept: impl Fn(Variable) -> bool) -> Truth {
        let mut result = set.clone();
        for (position, cluster) in self.clusters.iter().enumerate() {
            result = result.and_forget(cluster, &|variable| {
                !is_kept(variable) && self.last_use[usize::from(variable.0)] == position
            });
        }
        result
    }

    /// The variable that has a cell's value after the transition.
    fn afterwards(&self, cell: Cell) -> Variable {
        if self.can_change[cell.0] { cell.next() } else { cell.now() }
    }

    /// The states that follow these. The set may also fix choices.
    pub fn after(&self, sources: &Truth) -> Truth {
        let is_kept =
            |variable| self.is_state[cell_of(variable).0] && variable == self.afterwards(cell_of(variable));
        self.joined(sources, is_kept).renamed(|variable| cell_of(variable).now())
    }

    /// The states that can lead to these.
    pub fn before(&self, targets: &Truth) -> Truth {
        let is_kept = |variable| self.is_state[cell_of(variable).0] && variable == cell_of(variable).now();
        self.joined(&targets.renamed(|variable| self.afterwards(cell_of(variable))), is_kept)
    }

    /// The values of all variables on a way from one of the sources to this one state, with as little change as can be.
    pub fn way_to(&self, state: &[bool], sources: &Truth) -> Option<Vec<bool>> {
        let cells = || (0..self.is_state.len()).filter(|&index| self.is_state[index]).map(Cell);
        let value_of = |cell: Cell| state[usize::from(cell.now().0)];
        let arrives = Truth::exactly(cells().map(|cell| (self.afterwards(cell), value_of(cell))));
        let ways = self.clusters.iter().fold(arrives.and(sources), |ways, cluster| ways.and(cluster));
        let mut preferred = vec![false; state.len()];
        for cell in cells() {
            preferred[usize::from(cell.now().0)] = value_of(cell);
        }
        ways.nearest(preferred)
    }
}
