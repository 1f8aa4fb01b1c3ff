//! The device, its time and its store, which the ports' threads take turns at.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use jiff::ZonedDateTime;
use morsetto_link::device::state::StoredMemory;
use morsetto_link::device::{Device, Firmware, Listener};
use morsetto_vm::Vm;

use super::clock;
use super::store::Store;
use crate::complain;

/// Retained values that nobody has been told of are stored this often.
const SAVE_EVERY_MS: u64 = 200;
/// The clock follows the computer's when they are further apart than this.
const CLOCK_SLACK_MS: i64 = 1_000;
const COMPARE_CLOCKS_EVERY_MS: u64 = 2_000;

pub struct Core {
    pub device: Device,
    pub store: Store,
    /// Time stands still until the start is certain.
    began: Option<Instant>,
    saved_at: u64,
    /// The vm's clock origin as last seen here. Another means that a host or the program has set the clock.
    clock_origin: i64,
    /// How far the vm's clock is ahead of UTC.
    clock_offset_ms: i64,
    /// Whether a host or the program has set the clock, so that it no longer shows the computer's time.
    is_clock_set: bool,
    /// When the clock was last compared with the computer's.
    compared_at: u64,
    /// How often in a row the two have differed.
    times_apart: u32,
    /// How far the vm's journal has been printed.
    told_serial: u64,
    /// Goes up each time that the program has every socket closed.
    pub ethernet_resets: u64,
}

#[derive(Clone)]
pub struct Running(Arc<Mutex<Core>>);

fn unix_ms() -> i64 {
    jiff::Timestamp::now().as_millisecond()
}

impl Running {
    pub fn start(mut vm: Vm, package: Option<Vec<u8>>, firmware: Firmware, store: Store) -> Self {
        let memory = store.memory().filter(|memory| memory.target == vm.image().target);
        let set_offset = memory.and_then(|memory| memory.clock_offset_ms);
        let retained = &[memory.map_or(&[][..], |memory| &memory.bytes), store.first_bytes()].concat();
        match set_offset {
            Some(offset) => vm.set_clock_origin(unix_ms().saturating_add(offset)),
            None => clock::set_to_computer(&mut vm, retained, &ZonedDateTime::now()),
        }
        vm.power_up_from(retained);
        Self(Arc::new(Mutex::new(Core {
            store,
            began: None,
            compared_at: 0,
            times_apart: 0,
            saved_at: 0,
            clock_origin: vm.clock_origin(),
            clock_offset_ms: set_offset.unwrap_or(vm.clock_origin() - unix_ms()),
            is_clock_set: set_offset.is_some(),
            told_serial: 0,
            ethernet_resets: 0,
            device: Device::new(vm, package, firmware),
        })))
    }

    pub fn lock(&self) -> MutexGuard<'_, Core> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn has_crashed(&self) -> bool {
        self.0.is_poisoned()
    }
}

impl Core {
    fn now(&self) -> u64 {
        self.began.map_or(0, |began| began.elapsed().as_millis() as u64)
    }

    /// Lets time run.
    pub fn begin(&mut self) {
        self.began = Some(Instant::now());
        self.follow_clock();
        let vm = self.device.vm();
        if self.has_computers_time()
            && let Some(day) = clock::first_day_apart(vm, &ZonedDateTime::now())
        {
            let rule = clock::rule(vm.image().target);
            complain(format_args!("warning: on {day} the clock will part from this computer's: {rule}"));
        }
    }

    /// False if the clock was set, or follows a real controller's.
    fn has_computers_time(&self) -> bool {
        !self.is_clock_set && self.device.plant.is_none()
    }

    fn compare_clocks(&mut self) {
        if self.now() - self.compared_at < COMPARE_CLOCKS_EVERY_MS || !self.has_computers_time() {
            return;
        }
        self.compared_at = self.now();
        let vm = self.device.vm();
        let now = ZonedDateTime::now();
        self.times_apart = if clock::is_apart(vm, &now) { self.times_apart.saturating_add(1) } else { 0 };
        // Once may be the very second in which both change to or from summer time.
        if self.times_apart == 2 {
            complain(format_args!(
                "warning: the clock shows {}, and this computer's {}: {}",
                vm.clock().strftime("%F %R"),
                now.strftime("%F %R"),
                clock::rule(vm.image().target)
            ));
        }
    }

    pub fn advance(&mut self) {
        self.device.advance(self.now());
    }

    pub fn tick(&mut self) {
        self.advance();
        self.follow_clock();
        self.compare_clocks();
        if self.device.take_ethernet_reset() {
            self.ethernet_resets += 1;
        }
        self.print_journal();
        if self.now() - self.saved_at >= SAVE_EVERY_MS {
            self.save();
        }
    }

    /// Prints what is new in the vm's journal, but for repeats.
    fn print_journal(&mut self) {
        let journal = self.device.vm().journal();
        self.told_serial = self.told_serial.min(journal.serial());
        for entry in journal.since(self.told_serial).filter(|entry| entry.count == 1) {
            complain(format_args!("{} {}", entry.clock.strftime("%F %T"), entry.event));
        }
        self.told_serial = journal.serial();
    }

    /// Notes that the clock has been set, or else keeps it at its distance from the computer's.
    fn follow_clock(&mut self) {
        let unix_origin = unix_ms() - self.now() as i64;
        let vm = self.device.vm_mut();
        if vm.clock_origin() != self.clock_origin {
            let offset = vm.clock_origin() - unix_origin;
            self.is_clock_set |= (offset - self.clock_offset_ms).abs() > CLOCK_SLACK_MS;
            self.clock_offset_ms = offset;
        } else if (unix_origin + self.clock_offset_ms - self.clock_origin).abs() > CLOCK_SLACK_MS {
            vm.set_clock_origin(unix_origin + self.clock_offset_ms);
        }
        self.clock_origin = vm.clock_origin();
    }

    pub fn save(&mut self) {
        self.saved_at = self.now();
        if self.store.is_lasting() && self.began.is_some() {
            self.follow_clock();
            let vm = self.device.vm();
            let clock_offset_ms = self.is_clock_set.then_some(self.clock_offset_ms);
            self.store.keep_memory(StoredMemory {
                target: vm.image().target,
                bytes: vm.retained(),
                clock_offset_ms,
            });
        }
    }

    /// Whatever an answer tells of is stored before it is sent.
    pub fn answer(&mut self, listener: &mut Listener, bytes: &[u8]) -> Vec<u8> {
        let now = self.now();
        let answer = self.device.serve(listener, bytes, now, &mut self.store);
        if !answer.is_empty() {
            self.save();
        }
        answer
    }
}
