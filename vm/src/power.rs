//! Power-up, and what outlasts a power cut.

use std::sync::Arc;

use morsetto_model::memory::MemoryMap;
use morsetto_model::program::PlaceRange;
use morsetto_model::{Image, Place, RAM_BYTES};

use crate::agenda::Agenda;
use crate::bytes::Bytes;
use crate::index::Index;
use crate::lights::Lights;
use crate::queue::{Cause, Queue};
use crate::records::record_lists;
use crate::rules::State;
use crate::scheduler::TABLE_WORDS;
use crate::system::{JOBS, Job};
use crate::{Source, Vm, scripts};

impl Vm {
    /// Starts the controller, or starts it again after a power cut.
    pub fn power_up(&mut self) {
        self.power_up_with(&self.retained_bytes());
    }

    /// A power cut during which these inputs change, so that they make no edge. Other places are passed over.
    pub fn power_up_after(&mut self, inputs: &[(Place, u16)]) {
        let retained = self.retained_bytes();
        for &(place, value) in inputs {
            if self.is_input(place) {
                self.set_input(place, value);
                self.move_device_of(place);
            }
        }
        self.power_up_with(&retained);
    }

    /// Starts the controller with what [`Self::retained`] gave before a power cut.
    pub fn power_up_from(&mut self, retained: &[(u32, u8)]) {
        let mut bytes = Bytes::new();
        for &(address, byte) in retained {
            bytes.set_byte(address, byte);
        }
        self.power_up_with(&bytes);
    }

    /// Starts afresh with another program, as a controller does after an upload.
    pub fn restart_with(&mut self, image: Image) {
        if image.target == self.image.target {
            self.index = Arc::new(Index::new(&image));
            self.image = image;
            self.ticking = self.index.ticking;
        } else {
            self.change_target(image);
        }
        self.power_up();
    }

    /// Only the time and the clock carry over to another kind of controller.
    pub(crate) fn change_target(&mut self, image: Image) {
        let clock = self.clock();
        let is_recording = self.probe.is_recording();
        *self = Self { now: self.now, sent: self.sent.take(), ..Self::new(image, clock) };
        self.record_changes(is_recording);
        self.set_clock(clock);
    }

    /// The bytes that outlast a power cut, by ascending address. Zeros are left out.
    pub fn retained(&self) -> Vec<(u32, u8)> {
        let bytes = self.retained_bytes();
        (0..RAM_BYTES).map(|address| (address, bytes.byte(address))).filter(|&(_, byte)| byte != 0).collect()
    }

    /// RAM with all that a power cut loses as zero.
    pub(crate) fn retained_bytes(&self) -> Bytes {
        let mut bytes = Bytes::new();
        let mut keep = |place| bytes.set(place, self.ram.get(place));
        visit_battery_places(self.map, &mut keep);
        for &(range, value) in &self.image.settings.power_on {
            if value.is_none() {
                for place in self.map.places_in(range) {
                    keep(place);
                }
            }
        }
        bytes
    }

    fn power_up_with(&mut self, retained: &Bytes) {
        self.note_power_cut_in_claims();
        self.prepare_power_up(retained);
        self.evaluate_all_without_edges();
        self.schedule_ready();
        self.run_until(self.now);
        self.check_claims();
    }

    pub(crate) fn schedule_ready(&mut self) {
        self.schedule(Job::Ready, Some(self.now + self.map.system.ready_after_ms));
    }

    /// Fills RAM as it is before the first equation runs.
    pub(crate) fn prepare_power_up(&mut self, retained: &Bytes) {
        self.ram.clear();
        self.powered_at = Some(self.now);
        self.scripts = scripts::Runtime::default();
        self.lights = Lights::default();
        self.probe.stepping = None;
        self.probe.stopped_script = None;
        self.clear_nodes();
        visit_battery_places(self.map, |place| self.ram.set(place, retained.get(place)));
        self.point_at_oldest_records();
        self.write_module_map();
        self.poll_inputs();
        self.notice_faults_afresh();
        let image = self.image.clone();
        for &(range, value) in &image.settings.power_on {
            self.initialise(range, &|place| value.unwrap_or(retained.get(place)));
        }
    }

    /// Makes every equation and script forget its state, and what it was waiting for.
    pub(crate) fn clear_nodes(&mut self) {
        self.states.clear();
        self.states.extend(self.image.equations.iter().map(|equation| State::of(&equation.rule)));
        self.agenda = Agenda::new(self.index.nodes + JOBS);
        self.queue = Queue::new(self.index.nodes);
        self.scripts.forget_triggers();
    }

    pub(crate) fn evaluate_all_without_edges(&mut self) {
        self.restart_ticks();
        for node in 0..self.index.nodes {
            self.queue.wake(node, Cause::FORCED);
        }
        self.apply_forces();
        self.probe.source = Source::PowerUp;
        self.accept_changes();
        self.settle_without_edges();
    }

    pub(crate) fn initialise(&mut self, range: PlaceRange, value_for: &dyn Fn(Place) -> u16) {
        for place in self.map.places_in(range) {
            let value = value_for(place);
            if self.ram.get(place) != value {
                self.store(place, value);
            }
        }
    }
}

/// What outlasts a power cut whatever the program says: the record lists and the scheduler's tables.
fn visit_battery_places(map: &MemoryMap, mut visit: impl FnMut(Place)) {
    for list in record_lists(map) {
        for address in list.extent() {
            visit(Place::Byte(address));
        }
        visit(list.count);
        if let Some(ring) = list.ring {
            visit(ring.first);
            visit(map.virtual_point(ring.full_point).into());
        }
    }
    if map.has_scheduler {
        for word in TABLE_WORDS {
            visit(Place::word_number(word));
        }
    }
}
