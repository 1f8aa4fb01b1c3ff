//! One device as it runs.

use std::mem::discriminant;
use std::sync::Arc;

use morsetto_model::Place;
use morsetto_model::program::Contact;

use super::{Course, Device, DeviceKind, DeviceState, Motor};

/// With this as a vessel's unit, a [`super::Rate`] is what its level gains in a millisecond.
const VESSEL_UNIT: i64 = 1000 * 3_600_000;
/// A shutter's unit is its travel time, so it gains this much in a millisecond.
const SHUTTER_RATE: i64 = 100;

#[derive(Clone)]
pub struct Running {
    pub device: Arc<Device>,
    pub is_jammed: bool,
    pub has_both_relays_on: bool,
    course: Course,
    /// The course that has been reported last.
    reported: Option<Course>,
    /// When a motor starts or stops.
    switches_at: Option<u64>,
    /// What each of its inputs was last given. A hand on one of them stands until that changes.
    given: Vec<Option<u16>>,
}

fn at_rest(device: &Device, value: u16, now: u64) -> Course {
    let unit = match &device.kind {
        DeviceKind::Shutter(shutter) => shutter.travel_ms.clamp(1, u32::MAX.into()) as i64,
        DeviceKind::Vessel(_) => VESSEL_UNIT,
        DeviceKind::Motor(_) => 1,
    };
    Course::at_rest(value, device.range(), unit, now)
}

impl Running {
    /// `earlier` is the device that had its name until now.
    pub fn new(device: Device, earlier: Option<&Self>, now: u64) -> Self {
        if let Some(same) = earlier.filter(|earlier| *earlier.device == device) {
            return same.clone();
        }
        let earlier =
            earlier.filter(|earlier| discriminant(&earlier.device.kind) == discriminant(&device.kind));
        let start = match &device.kind {
            DeviceKind::Shutter(shutter) => shutter.start,
            DeviceKind::Vessel(vessel) => vessel.start,
            DeviceKind::Motor(_) => 0,
        };
        Self {
            is_jammed: earlier.is_some_and(|earlier| earlier.is_jammed),
            has_both_relays_on: false,
            course: at_rest(&device, earlier.map_or(start, |earlier| earlier.course.value(now)), now),
            reported: None,
            switches_at: None,
            given: vec![None; device.inputs().len()],
            device: Arc::new(device),
        }
    }

    pub fn state(&self, now: u64) -> DeviceState {
        DeviceState {
            value: self.course.value(now),
            direction: self.course.direction(now),
            is_jammed: self.is_jammed,
            has_both_relays_on: self.has_both_relays_on,
        }
    }

    pub fn move_to(&mut self, value: u16, now: u64) {
        self.course = at_rest(&self.device, value, now);
        self.given.fill(None);
    }

    /// Takes the course that the outputs ask for.
    pub fn steer(&mut self, now: u64, is_closed: impl Fn(Contact) -> bool) {
        let rate = match &self.device.kind {
            DeviceKind::Shutter(shutter) => {
                let is_opening = is_closed(shutter.up);
                let is_closing = is_closed(shutter.down);
                self.has_both_relays_on = is_opening && is_closing;
                SHUTTER_RATE * (i64::from(is_closing) - i64::from(is_opening))
            }
            DeviceKind::Vessel(vessel) => {
                let active = vessel.rates.iter().filter(|&&(contact, _)| is_closed(contact));
                active.fold(vessel.drift, |sum, &(_, rate)| sum.saturating_add(rate))
            }
            &DeviceKind::Motor(Motor { coil, delay_ms, .. }) => {
                self.follow_coil(is_closed(coil), delay_ms, now);
                0
            }
        };
        self.course = self.course.with_rate(if self.is_jammed { 0 } else { rate }, now);
    }

    fn follow_coil(&mut self, is_on: bool, delay_ms: u64, now: u64) {
        // What was due comes first, even if the coil changes back in the same instant.
        if self.switches_at.take_if(|&mut due| due <= now).is_some() {
            self.course = at_rest(&self.device, self.course.value(now) ^ 1, now);
        }
        let wanted = u16::from(is_on && !self.is_jammed);
        if self.course.value(now) == wanted {
            self.switches_at = None;
        } else if self.is_jammed || delay_ms == 0 {
            self.course = at_rest(&self.device, wanted, now);
            self.switches_at = None;
        } else {
            self.switches_at.get_or_insert(now.saturating_add(delay_ms));
        }
    }

    pub fn take_new_course(&mut self) -> Option<Course> {
        (self.reported.replace(self.course) != Some(self.course)).then_some(self.course)
    }

    /// Gives each input whose value has changed since the last call.
    pub fn visit_new_inputs(&mut self, now: u64, mut visit: impl FnMut(Place, u16)) {
        let mut given = self.given.iter_mut();
        let mut give = |place: Place, value: u16| {
            if given.next().is_some_and(|last| last.replace(value) != Some(value)) {
                visit(place, value);
            }
        };
        let value_of = |contact: Contact, is_closed: bool| u16::from(is_closed != contact.inverted);
        let value = self.course.value(now);
        match &self.device.kind {
            DeviceKind::Shutter(shutter) => {
                let ends = [
                    (shutter.top, self.course.is_at_lowest(now)),
                    (shutter.bottom, self.course.is_at_highest(now)),
                ];
                for (switch, is_there) in ends {
                    if let Some(switch) = switch {
                        give(switch.bit.into(), value_of(switch, is_there));
                    }
                }
            }
            DeviceKind::Vessel(vessel) => {
                give(vessel.sensor, value);
                for &(float, level) in &vessel.floats {
                    give(float.bit.into(), value_of(float, value >= level));
                }
            }
            DeviceKind::Motor(motor) => {
                if let Some(feedback) = motor.feedback {
                    give(feedback.bit.into(), value_of(feedback, value == 1));
                }
            }
        }
    }

    /// When one of its inputs may next change by itself.
    pub fn next_change(&self, now: u64) -> Option<u64> {
        match &self.device.kind {
            DeviceKind::Shutter(_) if self.given.is_empty() => None,
            DeviceKind::Shutter(_) => self.course.next_end_at(now),
            DeviceKind::Vessel(_) => self.course.next_value_at(now),
            DeviceKind::Motor(_) => self.switches_at,
        }
    }
}
