//! Code senders, the alarm sequence, scheduler zones and the sun.

use morsetto_model::program::{AlarmPanel, CodeSender, Contact, Schedule};

use super::Unit;
use super::waves::{Run, Wake};
use crate::logic::{Truth, Word};

/// For each input, whether it is the first active one after the one that is shown, going round.
fn next_in_turn(is_shown: &[Truth], is_active: &[Truth]) -> Vec<Truth> {
    let mut is_next = vec![Truth::Never; is_active.len()];
    let mut is_sought = Truth::any(is_shown.iter().cloned()).not();
    for round in 0..2 {
        for index in 0..is_active.len() {
            is_next[index] = is_next[index].or(&is_sought.and(&is_active[index]));
            is_sought = is_sought.and_not(&is_active[index]);
            if round == 0 {
                is_sought = is_sought.or(&is_shown[index]);
            }
        }
    }
    is_next
}

impl Run<'_> {
    /// The unit has a cell for each input, which is on while that input's code is shown.
    pub(super) fn codes(&mut self, sender: &CodeSender, unit: &Unit, wake: &Wake) {
        let shown = |run: &Self| unit.memory.iter().map(|&cell| run.get(cell)).collect::<Vec<_>>();
        let show = |run: &mut Self, index: Option<usize>, when: &Truth| {
            let code = index.map_or(0, |index| sender.codes[index].1);
            run.command(sender.output, when, &Word::constant(code.into()));
            for (other, &cell) in unit.memory.iter().enumerate() {
                run.set(cell, when, &(Some(other) == index).into());
            }
        };
        let is_active: Vec<_> = sender.codes.iter().map(|&(contact, _)| self.is_closed(contact)).collect();
        let mut has_new_code = Truth::Never;
        for (index, &(contact, _)) in sender.codes.iter().enumerate() {
            let was_active = if wake.is_forced { Truth::Never } else { self.was_closed(contact) };
            let is_new = is_active[index].and_not(&was_active);
            show(self, Some(index), &is_new);
            has_new_code = has_new_code.or(&is_new);
        }
        let is_shown = shown(self);
        for (index, is_next) in next_in_turn(&is_shown, &is_active).iter().enumerate() {
            show(
                self,
                Some(index),
                &wake.by_time.and_not(&has_new_code).and(is_next).and_not(&is_shown[index]),
            );
        }
        let is_silent = wake.at_all.and_not(&Truth::any(is_active));
        show(self, None, &is_silent.and(&Truth::any(is_shown)));
        if let (Some(countdown), Some(seconds)) = (unit.countdown, sender.refresh_seconds) {
            self.start(countdown, &has_new_code.or(&wake.by_time), &Word::constant(seconds.into()));
            self.stop(countdown, &is_silent);
        }
    }

    /// The unit has a cell for the siren, and then two for each alarm: raised, and acknowledged.
    pub(super) fn alarms(&mut self, panel: &AlarmPanel, unit: &Unit, wake: &Wake) {
        let is_pressed =
            |button: Option<Contact>| button.map(|button| self.has_closed(button)).unwrap_or_default();
        let is_acknowledging = is_pressed(panel.acknowledge);
        let is_resetting = is_pressed(panel.reset);
        let accepts = is_acknowledging.or(&panel.acknowledge.is_none().into());
        let mut is_sounding = self.get(unit.memory[0]).and_not(&is_acknowledging);
        for (alarm, cells) in panel.alarms.iter().zip(unit.memory[1..].chunks(2)) {
            let is_active = self.is_closed(alarm.contact);
            let was_raised = self.get(cells[0]).and_not(&accepts);
            let was_acknowledged = self.get(cells[1]).or(&self.get(cells[0]).and(&accepts));
            let is_reset = is_resetting.and(&was_acknowledged);
            let rises = self.has_closed(alarm.contact).or(&is_reset.and(&is_active));
            let clears = is_reset.or(&(!alarm.options.is_remembered).into()).and_not(&is_active);
            let (is_raised, is_acknowledged) = if self.has_edges {
                (rises.or(&was_raised.and_not(&clears)), was_acknowledged.and_not(&rises).and_not(&clears))
            } else {
                (is_active, Truth::Never)
            };
            self.set(cells[0], &wake.at_all, &is_raised);
            self.set(cells[1], &wake.at_all, &is_acknowledged);
            is_sounding = is_sounding.or(&rises.and(&alarm.options.sounds.into()));
        }
        self.set(unit.memory[0], &wake.at_all, &is_sounding);
        if let Some(siren) = panel.siren {
            self.drive(siren, &wake.at_all, &is_sounding);
        }
    }

    pub(super) fn schedule(&mut self, schedule: &Schedule, unit: &Unit, wake: &Wake) {
        let calendar = self.machine.calendar.as_ref().expect("a zone brings the calendar with it");
        let result = calendar.zone_value(&self.now, self.side, schedule.zone);
        let drives = self.is_news(&result, unit.memory[0], wake);
        self.drive(schedule.output, &drives, &result);
    }

    /// The sun's course is not followed: its outputs may take any values, at any moment.
    pub(super) fn sun(&mut self, unit: &Unit, wake: &Wake) {
        let machine = self.machine;
        for bit in machine.question.subjects[unit.side].accesses[&unit.node]
            .writes
            .iter()
            .flat_map(|place| place.bits())
        {
            if let Some(cell) = machine.cell(unit.side, bit) {
                self.drive(bit, &wake.at_all, &cell.next().into());
            }
        }
        if let Some(countdown) = unit.countdown {
            self.start(countdown, &wake.at_all, &Word::default());
        }
    }
}
