//! The blocks that tell somebody: the lists, the alarm panel and the modem.

use morsetto_link::host::List;
use morsetto_model::Place;
use morsetto_model::program::{AlarmPanel, EventList, Modem, ValueLog, Watch};
use morsetto_vm::{DateTime, Line};

use super::Turn;

/// What the blocks have told so far.
#[derive(Default)]
pub struct Reports {
    pub records: Vec<Record>,
    /// The time and the number of each call.
    pub calls: Vec<(u64, String)>,
    pub displayed: Option<u16>,
}

pub struct Record {
    pub list: List,
    pub time: DateTime,
    pub place: Place,
    pub value: u16,
}

#[derive(Clone, Copy, Default)]
pub struct AlarmNote {
    is_queued: bool,
    is_acknowledged: bool,
}

impl Turn<'_> {
    fn record(&mut self, list: List, place: Place) {
        self.reports.records.push(Record { list, time: self.time, place, value: self.now.get(place) });
    }

    /// Tells whether any was recorded.
    fn record_changes(&mut self, list: List, watches: &[Watch]) -> bool {
        let before = self.reports.records.len();
        for watch in watches {
            let point = Place::from(watch.point);
            let is_wanted = if self.now.get(point) == 1 { watch.on } else { watch.off };
            if self.has_edges && self.changed(point) && is_wanted {
                self.record(list, point);
            }
        }
        self.reports.records.len() > before
    }

    pub fn events(&mut self, list: &EventList) {
        self.record_changes(List::Events, &list.watches);
    }

    pub fn values(&mut self, log: &ValueLog) {
        for logged in &log.sources {
            let is_wanted = logged.includes_zero || self.now.get(logged.source) != 0;
            if self.has_edges && self.changed(logged.source) && is_wanted {
                self.record(List::Values, logged.source);
            }
        }
    }

    pub fn alarms(&mut self, panel: &AlarmPanel) {
        let is_acknowledging = panel.acknowledge.is_some_and(|button| self.rose(button));
        let is_resetting = panel.reset.is_some_and(|button| self.rose(button));
        let mut is_sounding = self.note.is_on && !is_acknowledging;
        let mut newest = None;
        for (index, alarm) in panel.alarms.iter().enumerate() {
            let stands = self.now.is_closed(alarm.contact);
            let mut note = self.note.alarms[index];
            note.is_acknowledged |= note.is_queued && (is_acknowledging || panel.acknowledge.is_none());
            let is_reset = is_resetting && note.is_acknowledged;
            if self.rose(alarm.contact) || is_reset && stands {
                note = AlarmNote { is_queued: true, is_acknowledged: false };
                is_sounding |= alarm.options.sounds;
                newest = Some(index);
            } else if !self.has_edges {
                note = AlarmNote { is_queued: stands, is_acknowledged: false };
            } else if !stands && (is_reset || !alarm.options.is_remembered) {
                note = AlarmNote::default();
            }
            self.note.alarms[index] = note;
        }
        self.note.is_on = is_sounding;
        if let Some(siren) = panel.siren {
            self.write(siren, is_sounding);
        }

        let queue: Vec<usize> =
            (0..panel.alarms.len()).filter(|&index| self.note.alarms[index].is_queued).collect();
        let shown = self.note.shown;
        let is_over = self.note.ends_at == Some(self.ms) || shown.is_none_or(|shown| !queue.contains(&shown));
        if newest.is_some() || is_over {
            let next = queue.iter().copied().find(|&index| Some(index) > shown).or(queue.first().copied());
            self.note.shown = newest.or(next);
            self.note.ends_at = self.note.shown.map(|_| self.ms + 2_000);
        }
        self.reports.displayed = Some(self.note.shown.map_or(0, |index| panel.alarms[index].message));
    }

    /// Each of the four numbers gets three tries. A busy line is tried for ever.
    pub fn modem(&mut self, modem: &Modem) {
        if self.note.ends_at == Some(self.ms) {
            self.note.ends_at = None;
            if self.line == Line::Busy || self.line == Line::Silent && self.note.calls < 12 {
                self.dial(modem);
            }
        }
        if self.record_changes(List::ModemAlarms, &modem.watches) && self.note.ends_at.is_none() {
            self.note.calls = 0;
            self.dial(modem);
        }
    }

    fn dial(&mut self, modem: &Modem) {
        self.reports.calls.push((self.ms, modem.numbers[self.note.calls / 3 % 4].clone()));
        self.note.calls += 1;
        self.note.ends_at = Some(self.ms + if self.line == Line::Silent { 90_000 } else { 10_000 });
    }
}
