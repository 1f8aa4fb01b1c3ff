//! What is wired to the modules: outputs move a device, and it works the inputs.
//!
//! A device moves evenly between two changes of the outputs, so it needs a step only when one of its inputs changes.

mod course;
mod running;

use std::ops::RangeInclusive;
use std::sync::Arc;

use morsetto_model::Place;
use morsetto_model::program::Contact;

pub(crate) use self::course::Course;
pub(crate) use self::running::Running;
use crate::system::Job;
use crate::{Event, Source, Vm};

/// How often devices and the program may answer each other in one instant, before the rest waits a millisecond.
const MOST_ROUNDS: usize = 8;

/// A simulated part of the building.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Device {
    /// What tests and the page call it.
    pub name: String,
    /// How it behaves, and what it is wired to.
    pub kind: DeviceKind,
}

/// The ways in which a device can behave.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeviceKind {
    /// Its value is how far it is closed, in per cent.
    Shutter(Shutter),
    /// A tank or a room. Its value is its sensor's number.
    Vessel(Vessel),
    /// Its value is 1 while it runs.
    Motor(Motor),
}

/// It moves evenly while one relay is on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shutter {
    /// The relay that opens it.
    pub up: Contact,
    /// The relay that closes it.
    pub down: Contact,
    /// From one end to the other. It is more than 0.
    pub travel_ms: u64,
    /// Its first value.
    pub start: u16,
    /// Closed while it is fully open.
    pub top: Option<Contact>,
    /// Closed while it is fully closed.
    pub bottom: Option<Contact>,
}

/// A change of a number, in thousandths for each hour.
pub type Rate = i64;

/// It holds an amount, such as of water or of warmth.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Vessel {
    /// The input that reads the amount's whole part.
    pub sensor: Place,
    /// The amount stops at these ends.
    pub range: RangeInclusive<u16>,
    /// Its first value.
    pub start: u16,
    /// How the amount changes by itself.
    pub drift: Rate,
    /// What each point adds to that while it is on.
    pub rates: Vec<(Contact, Rate)>,
    /// Each is closed at its level and above.
    pub floats: Vec<(Contact, u16)>,
}

/// It follows its coil after a delay, and ignores a change that is shorter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Motor {
    /// What starts it.
    pub coil: Contact,
    /// Closed while it runs.
    pub feedback: Option<Contact>,
    /// The delay.
    pub delay_ms: u64,
}

/// A device at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DeviceState {
    /// See [`DeviceKind`].
    pub value: u16,
    /// 1 while the value rises, -1 while it falls, and else 0.
    pub direction: i8,
    /// It does not move until it is restored.
    pub is_jammed: bool,
    /// A shutter has both of its relays on.
    pub has_both_relays_on: bool,
}

/// A device has taken another course.
#[derive(Clone)]
pub(crate) struct Movement {
    pub device: Arc<Device>,
    pub course: Course,
}

impl Device {
    /// The points that move it.
    pub fn driven_by(&self) -> Vec<Place> {
        let contacts = match &self.kind {
            DeviceKind::Shutter(shutter) => vec![shutter.up, shutter.down],
            DeviceKind::Vessel(vessel) => vessel.rates.iter().map(|&(contact, _)| contact).collect(),
            DeviceKind::Motor(motor) => vec![motor.coil],
        };
        contacts.into_iter().map(|contact| contact.bit.into()).collect()
    }

    /// The inputs that it works.
    pub fn inputs(&self) -> Vec<Place> {
        let place = |contact: &Contact| Place::from(contact.bit);
        match &self.kind {
            DeviceKind::Shutter(shutter) => shutter.top.iter().chain(&shutter.bottom).map(place).collect(),
            DeviceKind::Vessel(vessel) => [vessel.sensor]
                .into_iter()
                .chain(vessel.floats.iter().map(|(float, _)| place(float)))
                .collect(),
            DeviceKind::Motor(motor) => motor.feedback.iter().map(place).collect(),
        }
    }

    /// The values that it can have.
    pub fn range(&self) -> RangeInclusive<u16> {
        match &self.kind {
            DeviceKind::Shutter(_) => 0..=100,
            DeviceKind::Vessel(vessel) => vessel.range.clone(),
            DeviceKind::Motor(_) => 0..=1,
        }
    }
}

impl Vm {
    /// Replaces the devices. While the controller runs, one that keeps its name and its kind keeps its value too.
    pub fn set_devices(&mut self, devices: Vec<Device>) {
        let old = std::mem::take(&mut self.devices);
        for device in devices {
            let earlier = old.iter().find(|each| self.is_powered() && each.device.name == device.name);
            self.devices.push(Running::new(device, earlier, self.now));
        }
        self.schedule(Job::MoveDevices, None);
        self.settle();
    }

    /// Each device, with its state now.
    pub fn devices(&self) -> impl Iterator<Item = (&Device, DeviceState)> {
        self.devices.iter().map(|running| (&*running.device, running.state(self.now)))
    }

    /// The index of the device with this name, in any case.
    pub fn device_named(&self, name: &str) -> Option<usize> {
        self.devices.iter().position(|running| running.device.name.to_lowercase() == name.to_lowercase())
    }

    /// Stops a device, or lets it go on. A jammed motor gives no feedback.
    pub fn jam_device(&mut self, index: usize, is_jammed: bool) {
        if let Some(running) = self.devices.get_mut(index) {
            running.is_jammed = is_jammed;
            self.settle();
        }
    }

    /// Puts a device at a value, or at the nearest one that it can have.
    pub fn move_device(&mut self, index: usize, value: u16) {
        if let Some(running) = self.devices.get_mut(index) {
            running.move_to(value, self.now);
            self.settle();
        }
    }

    /// A sensor that is set from outside takes its device along.
    pub(crate) fn move_device_of(&mut self, written: Place) {
        for index in 0..self.devices.len() {
            if let DeviceKind::Vessel(Vessel { sensor, .. }) = self.devices[index].device.kind
                && sensor.overlaps(written)
            {
                let value = self.input(sensor);
                self.devices[index].move_to(value, self.now);
            }
        }
    }

    /// Lets the devices answer the outputs, and the program the devices, until both are at rest.
    pub(crate) fn follow_devices(&mut self, has_edges: bool) {
        let mut is_settled = false;
        for _ in 0..MOST_ROUNDS {
            if self.probe.is_stopped() && !self.is_at_rest() {
                return;
            }
            is_settled = !self.steer_devices();
            if is_settled {
                break;
            }
            self.probe.source = Source::Outside;
            self.run_waves(has_edges);
        }
        let next = self.devices.iter().filter_map(|running| running.next_change(self.now)).min();
        self.schedule(Job::MoveDevices, if is_settled { next } else { Some(self.now + 1) });
    }

    /// Gives whether an input has changed.
    fn steer_devices(&mut self) -> bool {
        let mut devices = std::mem::take(&mut self.devices);
        let mut has_changed = false;
        for running in &mut devices {
            let had_both_relays_on = running.has_both_relays_on;
            running.steer(self.now, |contact| self.is_closed_in_field(contact));
            if running.has_both_relays_on && !had_both_relays_on {
                self.note(Event::BothRelays(running.device.name.clone()));
            }
            if let Some(course) = running.take_new_course()
                && self.probe.is_recording()
            {
                self.probe.movements.push(Movement { device: running.device.clone(), course });
            }
            running.visit_new_inputs(self.now, |place, value| {
                self.set_input(place, value);
                has_changed = true;
            });
        }
        self.devices = devices;
        has_changed
    }
}
