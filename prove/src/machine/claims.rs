//! What it takes to tell that the goal is missed. A claim about times has cells and countdowns of its own.

use morsetto_vm::Claim;

use super::waves::Run;
use super::{Cell, Machine, Precision};
use crate::logic::{Truth, Word};
use crate::question::Goal;

#[derive(Default)]
pub struct Watcher {
    /// For each condition: whether it was on at the last rest, and its countdown.
    conditions: Vec<(Cell, usize)>,
    is_broken: Option<Cell>,
}

impl Machine<'_> {
    pub(super) fn add_watcher(&mut self) {
        let Goal::Claim(claim) = self.question.goal else { return };
        let length = match *claim {
            Claim::Holds(_) => return,
            Claim::Pause { milliseconds, .. } => milliseconds,
            Claim::EndsWithin { milliseconds, .. } => milliseconds + 1,
        };
        for _ in claim.conditions() {
            let condition = (self.add_cell(), self.add_countdown(length, Precision::Exact));
            self.watcher.conditions.push(condition);
        }
        self.watcher.is_broken = Some(self.add_cell());
    }

    /// The cells that a power cut leaves alone.
    pub(super) fn watcher_cells(&self) -> Vec<Cell> {
        self.watcher
            .conditions
            .iter()
            .flat_map(|&(was_on, countdown)| [was_on, self.countdowns[countdown].is_running])
            .collect()
    }

    /// The states of rest in which the goal is missed.
    pub fn bad_states(&self) -> Truth {
        let run = Run::new(self);
        match self.question.goal {
            Goal::Claim(Claim::Holds(condition)) => run.holds(condition).not(),
            Goal::Claim(_) => self.watcher.is_broken.map(|cell| run.get(cell)).unwrap_or_default(),
            Goal::Same(place) => self.read(&run.now, 0, place).equals(&self.read(&run.now, 1, place)).not(),
        }
    }
}

impl Run<'_> {
    /// Looks at the state of rest that the event has led to.
    pub(super) fn watch_claim(&mut self, can_be_due: bool) {
        let Goal::Claim(claim) = self.machine.question.goal else { return };
        self.side = 0;
        let values = claim.conditions().iter().map(|condition| self.holds(condition)).collect();
        self.observe(claim, values, can_be_due);
    }

    /// Everything is off while the power is.
    pub(super) fn watch_power_cut(&mut self) {
        if let Goal::Claim(claim) = self.machine.question.goal {
            self.observe(claim, vec![Truth::Never; 2], false);
        }
    }

    fn observe(&mut self, claim: &Claim, values: Vec<Truth>, can_be_due: bool) {
        let machine = self.machine;
        let Some(is_broken) = machine.watcher.is_broken else { return };
        let once = Word::constant(1);
        let mut rises = Vec::new();
        let mut is_overdue = Truth::Never;
        for (&(was_on, countdown), is_on) in machine.watcher.conditions.iter().zip(&values) {
            let has_risen = is_on.and_not(&self.get(was_on));
            let has_fallen = self.get(was_on).and_not(is_on);
            if can_be_due {
                is_overdue = self.ends(countdown);
                self.stop(countdown, &is_overdue);
            }
            match *claim {
                Claim::Pause { milliseconds: 0, .. } | Claim::Holds(_) => {}
                Claim::Pause { .. } => {
                    self.start(countdown, &has_fallen, &once);
                    // While it is on, the other may not come on in any case.
                    self.stop(countdown, &has_risen);
                }
                Claim::EndsWithin { .. } => {
                    self.start(countdown, &has_risen, &once);
                    self.stop(countdown, &has_fallen);
                }
            }
            self.now[was_on.0] = is_on.clone();
            rises.push(has_risen);
        }
        self.now[is_broken.0] = if let [(_, first), (_, second)] = machine.watcher.conditions[..] {
            let is_pausing = |countdown: usize| self.get(machine.countdowns[countdown].is_running);
            Truth::any([
                values[0].and(&values[1]),
                rises[0].and(&is_pausing(second)),
                rises[1].and(&is_pausing(first)),
            ])
        } else {
            is_overdue
        };
    }
}
