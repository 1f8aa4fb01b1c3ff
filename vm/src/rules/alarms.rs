//! `SERIAL`: the ISA-M alarm sequence, and the display that cycles through its messages.

use morsetto_model::Place;
use morsetto_model::memory::classic::MESSAGE_QUEUE;
use morsetto_model::program::{Alarm, AlarmPanel, Contact};

use super::{Wave, in_turn_after};
use crate::Event;
use crate::queue::Cause;

/// How long the display shows each message.
const REFRESH_MS: u64 = 2_000;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Clear,
    Raised,
    Acknowledged,
}

#[derive(Clone)]
pub struct PanelState {
    /// One for each alarm.
    stages: Box<[Stage]>,
    is_sounding: bool,
    /// The alarm that is on the display.
    shown: Option<usize>,
    /// The number of its message, or 0.
    pub displayed: u16,
}

impl PanelState {
    pub fn new(panel: &AlarmPanel) -> Self {
        Self {
            stages: vec![Stage::Clear; panel.alarms.len()].into(),
            is_sounding: false,
            shown: None,
            displayed: 0,
        }
    }
}

impl Wave<'_> {
    pub(super) fn alarms(&mut self, panel: &AlarmPanel, state: &mut PanelState) {
        let is_pressed = |button: Option<Contact>| button.is_some_and(|button| self.has_closed(button));
        let is_acknowledging = is_pressed(panel.acknowledge);
        let is_resetting = is_pressed(panel.reset);
        if is_acknowledging {
            state.is_sounding = false;
        }
        let mut newest = None;
        for (index, (alarm, stage)) in panel.alarms.iter().zip(&mut state.stages).enumerate() {
            let is_active = self.ram.is_closed(alarm.contact);
            // Without an acknowledge button there is nothing to wait for.
            if *stage == Stage::Raised && (is_acknowledging || panel.acknowledge.is_none()) {
                *stage = Stage::Acknowledged;
            }
            let is_reset = is_resetting && *stage == Stage::Acknowledged;
            if self.has_closed(alarm.contact) || (is_reset && is_active) {
                *stage = Stage::Raised;
                newest = Some(index);
                state.is_sounding |= alarm.options.sounds;
                self.effects.events.push(Event::Alarm {
                    message: alarm.message,
                    is_printed: alarm.options.prints && !is_reset,
                });
            } else if !self.has_edges {
                // An alarm that stands at power-up is shown, but power-up triggers no siren.
                *stage = if is_active { Stage::Raised } else { Stage::Clear };
            } else if !is_active && (is_reset || !alarm.options.is_remembered) {
                *stage = Stage::Clear;
            }
            self.show_in_queue(alarm, *stage != Stage::Clear);
        }
        if let Some(siren) = panel.siren {
            self.drive(siren, state.is_sounding);
        }
        self.refresh_display(panel, state, newest);
    }

    fn show_in_queue(&mut self, alarm: &Alarm, is_queued: bool) {
        // The queue is laid out like the virtual points themselves.
        if let Some((cell, _)) = self.map.virtual_cells.find(alarm.contact.bit.byte()) {
            self.drive(Place::Byte(MESSAGE_QUEUE + cell).bit(alarm.contact.bit.index()), is_queued);
        }
    }

    /// A new alarm is shown at once. Otherwise the display moves on when its time is up or its alarm has gone.
    fn refresh_display(&mut self, panel: &AlarmPanel, state: &mut PanelState, newest: Option<usize>) {
        let is_queued = |index: usize| state.stages[index] != Stage::Clear;
        if newest.is_none() && state.shown.is_some_and(is_queued) && !self.cause.includes(Cause::DUE) {
            return;
        }
        let next = in_turn_after(state.shown, panel.alarms.len()).find(|&index| is_queued(index));
        state.shown = newest.or(next);
        state.displayed = state.shown.map_or(0, |shown| panel.alarms[shown].message);
        self.wake_at(state.shown.is_some().then_some(self.now + REFRESH_MS));
    }
}
