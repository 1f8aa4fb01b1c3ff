//! A run of one or more controllers that remembers itself, so that it can be traced, explained and rewound.
//!
//! It keeps a snapshot now and then, and every action since. Any moment between is found by replaying.

mod holding;
mod trace;
mod why;

use std::collections::VecDeque;

pub use holding::Fact;
use morsetto_model::program::{Formula, Port};
use morsetto_model::{Image, Place};
pub use trace::Trace;
pub use why::{Link, Reason};

use crate::{DateTime, Health, Line, Network, Vm};

/// Between two snapshots, which bounds the time that a rewind takes.
const WORK_PER_SNAPSHOT: u64 = 400_000;
const ACTIONS_PER_SNAPSHOT: usize = 2_000;
/// For all controllers together.
const MOST_SNAPSHOTS: usize = 24;

/// All that can be done to a controller from outside.
#[derive(Clone, Debug)]
pub enum Action {
    /// See [`Vm::write`].
    Write(Vec<(Place, u16)>),
    /// See [`Vm::change_at_module`].
    AtModule(Place, u16),
    /// See [`Vm::force`].
    Force(Place, Option<u16>),
    /// See [`Vm::set_clock`].
    SetClock(DateTime),
    /// See [`Vm::power_up`].
    PowerUp,
    /// See [`Vm::set_health`].
    Health(Port, Health),
    /// See [`Vm::set_bus_failed`].
    Bus {
        /// The bus's new state.
        is_failed: bool,
    },
    /// See [`Vm::set_line`].
    Line(Line),
    /// See [`Vm::reload`].
    Reload(Image),
    /// See [`Vm::observe`].
    Observe(Formula),
    /// See [`Vm::set_breakpoints`].
    Breakpoints(Vec<u32>),
    /// One wave or statement. At rest, the first wave of the next thing that is due.
    Step,
    /// See [`Vm::resume`].
    Resume,
}

struct Snapshot {
    network: Network,
    /// What was done after it, when, and to which controller.
    actions: Vec<(u64, usize, Action)>,
}

/// A network of controllers with its past. Controllers are given by their index.
pub struct Session {
    network: Network,
    /// Empty if nothing is remembered.
    snapshots: VecDeque<Snapshot>,
    traces: Vec<Trace>,
    /// The earlier moment that is being looked at.
    past: Option<Network>,
}

fn carry_out(network: &mut Network, controller: usize, action: Action) {
    let vm = &mut network.vms_mut()[controller];
    match action {
        Action::Write(changes) => vm.write(changes),
        Action::AtModule(place, value) => vm.change_at_module(place, value),
        Action::Force(place, value) => vm.force(place, value),
        Action::SetClock(time) => vm.set_clock(time),
        Action::PowerUp => vm.power_up(),
        Action::Health(port, health) => vm.set_health(port, health),
        Action::Bus { is_failed } => vm.set_bus_failed(is_failed),
        Action::Line(line) => vm.set_line(line),
        Action::Observe(condition) => vm.observe(&condition),
        Action::Breakpoints(lines) => vm.set_breakpoints(lines),
        Action::Resume => vm.resume(),
        Action::Reload(image) => {
            vm.reload(image);
            network.survey();
        }
        Action::Step if vm.is_stopped() && vm.is_at_rest() => {
            network.next_due().into_iter().for_each(|due| _ = network.step_all(due, Some(controller)))
        }
        Action::Step => vm.single_step(),
    }
}

impl Session {
    /// One that does not remember runs at full speed, in constant memory.
    pub fn new(mut vms: Vec<Vm>, remembers: bool) -> Self {
        vms.iter_mut().for_each(|vm| vm.record_changes(remembers));
        let (traces, network) = (vms.iter().map(|_| Trace::new(vms.len())).collect(), Network::new(vms));
        let snapshots = remembers
            .then(|| Snapshot { network: network.clone(), actions: Vec::new() })
            .into_iter()
            .collect();
        Self { network, snapshots, traces, past: None }
    }

    /// As it is at the moment that is looked at.
    pub fn network(&self) -> &Network {
        self.past.as_ref().unwrap_or(&self.network)
    }

    /// A controller at the moment that is looked at.
    pub fn vm(&self, controller: usize) -> &Vm {
        &self.network().vms()[controller]
    }

    /// For what does not change the run, such as taking what was sent.
    pub fn vm_mut(&mut self, controller: usize) -> &mut Vm {
        &mut self.network.vms_mut()[controller]
    }

    /// The recorded changes of a controller's RAM.
    pub fn trace(&self, controller: usize) -> &Trace {
        &self.traces[controller]
    }

    /// A place's value at `from`, and each change after it, up to the latest moment.
    pub fn samples(&self, controller: usize, place: Place, from: u64) -> Vec<(u64, u16)> {
        self.traces[controller].samples(place, self.network.vms()[controller].ram.get(place), from)
    }

    /// What a controller's clock showed at a moment.
    pub fn clock_at(&self, controller: usize, moment: u64) -> DateTime {
        let vm = self.vm(controller);
        vm.clock_with(self.traces[controller].setting_at(moment).unwrap_or(vm.clock_setting()), moment)
    }

    /// The earliest and the latest moment.
    pub fn span(&self) -> (u64, u64) {
        let oldest = self.snapshots.front().map_or(self.network.now(), |snapshot| snapshot.network.now());
        (self.traces.iter().map(Trace::since).fold(oldest, u64::max), self.network.now())
    }

    /// Whether an earlier moment is looked at.
    pub fn is_in_past(&self) -> bool {
        self.past.is_some()
    }

    /// Does something to a controller, and remembers it. Acting in the past drops all that came after.
    pub fn act(&mut self, controller: usize, action: Action) {
        self.go_on();
        // A replay does all that is due before each action, so this must too.
        while self.network.step(self.network.now()) {}
        if let Some(snapshot) = self.snapshots.back_mut() {
            snapshot.actions.push((self.network.now(), controller, action.clone()));
        }
        carry_out(&mut self.network, controller, action);
        self.remember();
    }

    /// As [`Vm::step`].
    #[inline]
    pub fn step(&mut self, until: u64) -> bool {
        if self.snapshots.is_empty() {
            return self.network.step(until);
        }
        self.go_on();
        let has_run = self.network.step(until);
        self.remember();
        has_run
    }

    /// When something next happens by itself, from the moment that is looked at.
    pub fn next_due(&mut self) -> Option<u64> {
        self.past.as_mut().unwrap_or(&mut self.network).next_due()
    }

    fn remember(&mut self) {
        let Some(last) = self.snapshots.back() else { return };
        for (vm, trace) in self.network.vms_mut().iter_mut().zip(&mut self.traces) {
            trace.add(vm.take_changes());
            trace.note_clock(vm.now, vm.clock_setting());
        }
        if self.network.work().saturating_sub(last.network.work()) >= WORK_PER_SNAPSHOT
            || last.actions.len() >= ACTIONS_PER_SNAPSHOT
        {
            self.snapshots.push_back(Snapshot { network: self.network.clone(), actions: Vec::new() });
            self.snapshots
                .drain(..self.snapshots.len().saturating_sub((MOST_SNAPSHOTS / self.traces.len()).max(2)));
        }
    }

    /// Shows an earlier moment. What came after it is kept until the run goes on from there.
    pub fn look_at(&mut self, moment: u64) {
        let moment = moment.max(self.span().0);
        let snapshot = self
            .snapshots
            .iter()
            .rfind(|snapshot| snapshot.network.now() <= moment)
            .filter(|_| moment < self.network.now());
        self.past = snapshot.map(|snapshot| {
            let mut network = snapshot.network.clone();
            for (at, controller, action) in snapshot.actions.iter().filter(|(at, ..)| *at <= moment) {
                while network.step(*at) {}
                carry_out(&mut network, *controller, action.clone());
            }
            while network.step(moment) {}
            network.vms_mut().iter_mut().for_each(|vm| _ = vm.take_changes());
            network
        });
    }

    /// Makes the moment that is looked at the latest.
    pub fn go_on(&mut self) {
        let Some(past) = self.past.take() else { return };
        let now = past.now();
        self.snapshots.retain(|snapshot| snapshot.network.now() <= now);
        self.snapshots
            .back_mut()
            .into_iter()
            .for_each(|snapshot| snapshot.actions.retain(|&(at, ..)| at <= now));
        self.traces.iter_mut().for_each(|trace| trace.forget_after(now));
        self.network = past;
    }
}
