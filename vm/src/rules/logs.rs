//! `EVENT` and `LOG`, which record changes.

use morsetto_model::program::{EventList, LoggedValue, ValueLog, Watch};

use super::Wave;
use crate::records::Record;

impl Wave<'_> {
    /// The new state of a watched point, if it has changed in a way that matters.
    pub(super) fn watched_change(&self, watch: &Watch) -> Option<bool> {
        let is_on = self.ram.bit(watch.point);
        let matters = if is_on { watch.on } else { watch.off };
        (self.has_edges && matters && self.ram.has_changed(watch.point.into())).then_some(is_on)
    }

    pub(super) fn events(&mut self, list: &EventList) {
        for watch in &list.watches {
            if let Some(is_on) = self.watched_change(watch) {
                self.effects.records.push(Record::Point { point: watch.point, is_on });
            }
        }
    }

    pub(super) fn values(&mut self, log: &ValueLog) {
        if !self.has_edges {
            return;
        }
        for &LoggedValue { source, includes_zero } in &log.sources {
            let value = self.ram.get(source);
            if self.ram.has_changed(source) && (value != 0 || includes_zero) {
                self.effects.records.push(Record::Value { source, value, is_circular: log.is_circular });
            }
        }
    }
}
