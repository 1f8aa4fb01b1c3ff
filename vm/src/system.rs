//! What the firmware does by itself as time passes.

use morsetto_model::Place;
use morsetto_model::memory::MemoryMap;

use crate::Vm;
use crate::clock::SECOND_MS;
use crate::rules::timer::TENTH_MS;

/// How long the blink point stays on, and off.
const BLINK_MS: u64 = 500;
/// How long a hold lasts unless it is renewed.
const HOLD_MS: u64 = 10_000;

/// The agenda's entries after those of the nodes.
#[derive(Clone, Copy)]
pub enum Job {
    Ready,
    EndHold,
    EndScript,
    MoveDevices,
    CheckClaims,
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
    /// Keeps up the part that a place lies in, if any.
    pub fn include(&mut self, place: Place, map: &MemoryMap) {
        self.blink |= place.overlaps(map.virtual_point(map.system.blink).into());
        self.clock |= map.clock.as_ref().is_some_and(|clock| place.touches(&clock.extent));
        self.timers |= place.touches(&map.timers.extent());
    }
}

impl Vm {
    pub(crate) fn schedule(&mut self, job: Job, due: Option<u64>) {
        self.agenda.set(self.node_of(job), due);
    }

    fn node_of(&self, job: Job) -> usize {
        self.index.nodes + job as usize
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
        if is_due[Job::EndHold as usize]
            && let Some(point) = self.index.hold_point
        {
            self.ram.set_bit(point, false);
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

    /// Brings these parts of RAM up to date, and schedules their next change.
    fn tick(&mut self, parts: Ticking) {
        if parts.blink {
            self.show_blink();
        }
        if parts.clock {
            self.show_clock();
        }
        if parts.timers {
            self.show_timers();
        }
    }

    fn show_blink(&mut self) {
        self.set_virtual(self.map.system.blink, self.blink_is_on());
        self.schedule(Job::Blink, Some(self.now + BLINK_MS - self.uptime() % BLINK_MS));
    }

    fn show_clock(&mut self) {
        if let Some(clock) = &self.map.clock {
            for byte in clock.extent.clone().map(Place::Byte) {
                self.ram.set(byte, self.read(byte));
            }
        }
        let into_second = self.clock.standard(self.now).rem_euclid(SECOND_MS as i64) as u64;
        self.schedule(Job::ShowClock, Some(self.now + SECOND_MS - into_second));
    }

    fn show_timers(&mut self) {
        for number in self.map.timers.numbers.clone() {
            if self.index.timers[number as usize].is_some() {
                let cell = self.map.timers.cell(number, 1);
                self.ram.set(cell, self.read(cell));
            }
        }
        self.schedule(Job::ShowTimers, Some(self.now + TENTH_MS - self.uptime() % TENTH_MS));
    }

    /// Whether `V2032` stops all evaluation.
    pub fn is_held(&self) -> bool {
        self.index.hold_point.is_some_and(|point| self.ram.bit(point))
    }

    /// Whether a script that takes time has yet to end. Nothing else is evaluated meanwhile.
    #[inline]
    pub(crate) fn is_busy(&self) -> bool {
        self.now < self.scripts.busy_until
    }

    /// Tells whether the program is held, and makes sure that a hold ends by itself.
    #[inline]
    pub(crate) fn check_hold(&mut self) -> bool {
        let is_held = self.is_held();
        let has_end = self.agenda.due(self.node_of(Job::EndHold)).is_some();
        if is_held != has_end {
            self.schedule(Job::EndHold, is_held.then_some(self.now + HOLD_MS));
        }
        is_held
    }
}
