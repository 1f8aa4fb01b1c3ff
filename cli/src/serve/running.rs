//! The device, its time and its store, which the ports' threads take turns at.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use morsetto_link::device::state::StoredMemory;
use morsetto_link::device::{Device, Firmware, Listener};
use morsetto_vm::Vm;

use super::store::Store;
use crate::complain;

/// Retained values that nobody has been told of are stored this often.
const SAVE_EVERY_MS: u64 = 200;
/// The clock follows the computer's when they are further apart than this.
const CLOCK_SLACK_MS: i64 = 1_000;

pub struct Core {
    pub device: Device,
    store: Store,
    began: Instant,
    saved_at: u64,
    /// The vm's clock origin as last seen here. Another means that a host or the program has set the clock.
    clock_origin: i64,
    clock_offset_ms: i64,
    is_clock_set: bool,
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
        vm.set_clock(jiff::ZonedDateTime::now().datetime());
        set_offset.into_iter().for_each(|offset| vm.set_clock_origin(unix_ms().saturating_add(offset)));
        vm.power_up_from(memory.map_or(&[], |memory| &memory.bytes));
        Self(Arc::new(Mutex::new(Core {
            store,
            began: Instant::now(),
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
        self.began.elapsed().as_millis() as u64
    }

    pub fn tick(&mut self) {
        self.device.advance(self.now());
        self.follow_clock();
        self.ethernet_resets += u64::from(self.device.take_ethernet_reset());
        let journal = self.device.vm().journal();
        self.told_serial = self.told_serial.min(journal.serial());
        for entry in journal.since(self.told_serial).filter(|entry| entry.count == 1) {
            complain(format_args!("{} {}", entry.clock.strftime("%F %T"), entry.event));
        }
        self.told_serial = journal.serial();
        if self.now() - self.saved_at >= SAVE_EVERY_MS {
            self.save();
        }
    }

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
        if self.store.is_lasting() {
            self.follow_clock();
            let (vm, clock_offset_ms) = (self.device.vm(), self.is_clock_set.then_some(self.clock_offset_ms));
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
