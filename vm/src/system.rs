//! What the firmware does by itself as time passes.

use morsetto_model::Place;
use morsetto_model::memory::MemoryMap;

use crate::Vm;

const BLINK_MS: u64 = 500;
const HOLD_MS: u64 = 10_000;

/// The agenda's entries after those of the nodes.
#[derive(Clone, Copy)]
pub enum Job {
    Ready,
    EndHold,
    NoticeFaults,
    Blink,
    ShowClock,
    ShowTimers,
}

pub const JOBS: usize = Job::ShowTimers as usize + 1;

/// The parts of RAM that change with time. They are kept up only if an equation reads them;
/// otherwise they are worked out when asked for.
#[derive(Clone, Copy, Default)]
pub struct Ticking {
    pub blink: bool,
    pub clock: bool,
    pub timers: bool,
}

impl Ticking {
    pub fn include(&mut self, place: Place, map: &MemoryMap) {
        self.blink |= place.overlaps(map.virtual_point(map.system.blink).into());
        self.clock |= map.clock.as_ref().is_some_and(|clock| place.touches(&clock.extent));
        self.timers |= place.touches(&map.timers.extent());
    }
}

impl Vm {
    pub(crate) fn schedule(&mut self, job: Job, due: Option<u64>) {
        self.agenda.set(self.index.nodes + job as usize, due);
    }

    pub(crate) fn set_virtual(&mut self, number: u32, is_on: bool) {
        self.ram.set_bit(self.map.virtual_point(number), is_on);
    }

    fn uptime(&self) -> u64 {
        self.powered_at.map_or(0, |start| self.now - start)
    }

    pub(crate) fn blink_is_on(&self) -> bool {
        self.uptime() / BLINK_MS % 2 == 1
    }

    pub(crate) fn run_jobs(&mut self, is_due: [bool; JOBS]) {
        if is_due[Job::Ready as usize] {
            self.set_virtual(self.map.system.ready, true);
        }
        if let Some(point) = self.map.system.suspend.filter(|_| is_due[Job::EndHold as usize]) {
            self.set_virtual(point, false);
        }
        if is_due[Job::NoticeFaults as usize] {
            self.notice_faults();
        }
        self.tick(Ticking {
            blink: is_due[Job::Blink as usize],
            clock: is_due[Job::ShowClock as usize],
            timers: is_due[Job::ShowTimers as usize],
        });
    }

    pub(crate) fn restart_ticks(&mut self) {
        if self.is_powered() {
            self.tick(self.ticking);
        }
    }

    fn tick(&mut self, parts: Ticking) {
        if parts.blink {
            self.set_virtual(self.map.system.blink, self.blink_is_on());
            self.schedule(Job::Blink, Some(self.now + BLINK_MS - self.uptime() % BLINK_MS));
        }
        if parts.clock {
            for address in self.map.clock.iter().flat_map(|clock| clock.extent.clone()) {
                self.ram.set(Place::Byte(address), self.read(Place::Byte(address)));
            }
            self.schedule(
                Job::ShowClock,
                Some(self.now + 1000 - self.clock.standard(self.now).rem_euclid(1000) as u64),
            );
        }
        if parts.timers {
            for number in
                self.map.timers.numbers.clone().filter(|&number| self.index.timers[number as usize].is_some())
            {
                let cell = self.map.timers.cell(number, 1);
                self.ram.set(cell, self.read(cell));
            }
            self.schedule(Job::ShowTimers, Some(self.now + 100 - self.uptime() % 100));
        }
    }

    /// Whether `V2032` stops all evaluation.
    pub fn is_held(&self) -> bool {
        self.map.system.suspend.is_some_and(|point| self.ram.bit(self.map.virtual_point(point)))
    }

    /// Tells whether the program is held, and makes sure that a hold ends by itself.
    #[inline]
    pub(crate) fn check_hold(&mut self) -> bool {
        let is_held = self.is_held();
        let end = self.agenda.due(self.index.nodes + Job::EndHold as usize);
        if is_held != end.is_some() {
            self.schedule(Job::EndHold, is_held.then_some(self.now + HOLD_MS));
        }
        is_held
    }
}
