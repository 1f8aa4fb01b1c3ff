//! The four things that can happen to a controller at rest.

use morsetto_model::Place;
use rustc_hash::FxHashMap;

use super::waves::{Occasion, Run, Start};
use super::{Cell, Machine, RamCell};
use crate::logic::{Truth, Word};
use crate::subject::Nature;
use crate::{Patience, Stop, Subject};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// Any inputs and free points change together.
    Change,
    /// One or more countdowns end.
    Due,
    /// A part fails or comes back.
    Fault,
    /// The power comes on, or is cut and comes back.
    PowerUp,
}

/// What an event does, in terms of the state before it and of the world's choices.
pub struct Transition {
    pub event: Event,
    /// Where it can happen.
    pub guard: Truth,
    /// Each cell's value when all has come to rest again.
    pub next: Vec<Truth>,
    /// For each countdown.
    pub starts: Vec<Start>,
    /// Where the vm may do otherwise.
    pub doubt: Truth,
}

impl Machine<'_> {
    pub fn transition(&self, event: Event, patience: &Patience) -> Result<Transition, Stop> {
        let mut run = Run::new(self);
        let guard = match event {
            Event::Change => run.change_inputs(),
            Event::Due => run.end_countdowns(),
            Event::Fault => run.change_health().and(&run.are_inputs_possible()),
            Event::PowerUp => run.power_up(patience)?,
        };
        run.settle(patience)?;
        run.watch_claim(event == Event::Due);
        Ok(Transition { event, guard, next: run.now, starts: run.starts, doubt: run.doubt })
    }

    /// The states before the first power-up.
    pub fn first_states(&self) -> Truth {
        let mut values: FxHashMap<Cell, bool> = (0..self.is_state.len())
            .filter(|&index| self.is_state[index])
            .map(|index| (Cell(index), false))
            .collect();
        for each in &self.ram {
            values.insert(each.cell, self.question.subjects[each.side].first_value(each.bit));
        }
        let mut states = Truth::Always;
        if let Some(calendar) = &self.calendar {
            for cell in calendar.cells(self) {
                values.remove(&cell);
            }
            states = calendar.first_states(self);
        }
        states.and(&Truth::exactly(values.into_iter().map(|(cell, value)| (cell.now(), value))))
    }

    /// The choice of 0 for every input, which is how a story begins most naturally.
    pub fn are_inputs_at_rest(&self) -> Truth {
        Truth::exactly(
            self.ram.iter().filter(|each| self.is_input(each)).filter_map(|each| Some((each.choice?, false))),
        )
    }

    /// The minutes that the calendar's segment lasts, in any state.
    pub fn segment_length(&self) -> Word {
        self.calendar.as_ref().map(|calendar| calendar.length_in(&self.any_state())).unwrap_or_default()
    }

    /// The most that a free place can hold while its module answers, on either side.
    fn highest_value(&self, place: Place) -> u16 {
        let of_side = |subject: &&Subject| match place.bits().next().and_then(|bit| subject.range_of(bit)) {
            Some((cell, max)) if cell == place && place.bits().all(|bit| subject.is_only_given(bit)) => max,
            _ => u16::MAX,
        };
        self.question.subjects.iter().map(of_side).max().unwrap_or(u16::MAX)
    }

    fn is_input(&self, each: &RamCell) -> bool {
        self.question.subjects[each.side].nature(each.bit) == Nature::Input
    }

    fn cell_of_nature(&self, nature: Nature) -> Option<Cell> {
        self.ram
            .iter()
            .find(|each| self.question.subjects[each.side].nature(each.bit) == nature)
            .map(|each| each.cell)
    }
}

impl Run<'_> {
    fn change_inputs(&mut self) -> Truth {
        for each in &self.machine.ram {
            let Some(choice) = each.choice else { continue };
            let can_change =
                if self.machine.is_input(each) { self.reaches(each.bit.into()) } else { Truth::Always };
            self.set(each.cell, &can_change, &choice.into());
        }
        self.are_inputs_possible()
    }

    /// Whether the field keeps to the assumptions, and each module that answers to its range.
    fn are_inputs_possible(&self) -> Truth {
        let machine = self.machine;
        let is_in_range = |&place: &Place| {
            let max = Word::constant(machine.highest_value(place).into());
            max.is_less(&machine.read(&self.now, 0, place)).and(&self.reaches(place)).not()
        };
        // RAM keeps the last value of an input whose module is silent, while the field goes on.
        let mut field = Run::new(machine);
        field.now.clone_from(&self.now);
        for each in machine.ram.iter().filter(|each| machine.question.is_assumed_input(each.bit)) {
            if let Some(choice) = each.choice {
                field.set(each.cell, &self.reaches(each.bit.into()).not(), &choice.into());
            }
        }
        let assumptions = machine.question.assumptions.iter().map(|assumption| field.holds(assumption));
        Truth::all(machine.free_places.iter().map(is_in_range).chain(assumptions))
    }

    fn end_countdowns(&mut self) -> Truth {
        let machine = self.machine;
        let all = 0..machine.countdowns.len();
        let can_end =
            |index: usize| self.get(machine.countdowns[index].is_running).or(&self.ends(index).not());
        let mut guard =
            Truth::all(all.clone().map(can_end)).and(&Truth::any(all.map(|index| self.ends(index))));
        if let Some(calendar) = &machine.calendar {
            guard = guard.and(&calendar.advance(self));
        }
        // What is due changes together: the equations still read RAM as it was before this instant.
        self.wave(Occasion::Due);
        if let (Some(countdown), Some(cell)) = (machine.blink, machine.cell_of_nature(Nature::Blink)) {
            self.now[cell.0] = self.get(cell).xor(&self.ends(countdown));
            self.start(countdown, &self.ends(countdown), &Word::constant(1));
        }
        if let (Some(countdown), Some(cell)) = (machine.ready, machine.cell_of_nature(Nature::Ready)) {
            self.set(cell, &self.ends(countdown), &Truth::Always);
            self.stop(countdown, &self.ends(countdown));
        }
        self.notice_faults();
        guard
    }

    fn power_up(&mut self, patience: &Patience) -> Result<Truth, Stop> {
        let machine = self.machine;
        self.watch_power_cut();
        let mut lasting = machine.watcher_cells();
        lasting.extend(machine.parts.iter().map(|part| part.has_failed));
        lasting.extend(machine.ram.iter().filter_map(|each| each.held));
        lasting.extend(machine.calendar.iter().flat_map(|calendar| calendar.cells(machine)));
        let old = std::mem::replace(&mut self.now, vec![Truth::Never; machine.is_state.len()]);
        for Cell(index) in lasting {
            self.now[index] = old[index].clone();
        }
        for each in &machine.ram {
            self.now[each.cell.0] =
                match (machine.question.subjects[each.side].power_on(each.bit), each.choice) {
                    (Some(Some(value)), _) => value.into(),
                    (Some(None), _) => old[each.cell.0].clone(),
                    (None, Some(choice)) if machine.is_input(each) => {
                        self.reaches(each.bit.into()).and(&choice.into())
                    }
                    (None, _) => Truth::Never,
                };
        }
        let guard = self.are_inputs_possible();
        self.show_faults();
        if let Some(countdown) = machine.blink {
            self.start(countdown, &Truth::Always, &Word::constant(1));
        }

        self.before.clone_from(&self.now);
        self.has_edges = false;
        self.wave(Occasion::PowerUp);
        self.settle(patience)?;
        self.has_edges = true;
        if let (Some(countdown), Some(cell)) = (machine.ready, machine.cell_of_nature(Nature::Ready)) {
            if machine.countdowns[countdown].unit_ms == 0 {
                self.now[cell.0] = Truth::Always;
            } else {
                self.start(countdown, &Truth::Always, &Word::constant(1));
            }
        }
        Ok(guard)
    }
}
