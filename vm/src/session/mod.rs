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

use crate::{Claim, DateTime, Device, Health, Line, Network, Vm};

/// Between two snapshots, which bounds the time that a rewind takes.
const WORK_PER_SNAPSHOT: u64 = 400_000;
const ACTIONS_PER_SNAPSHOT: usize = 2_000;
/// For all controllers together.
const MOST_SNAPSHOTS: usize = 24;
/// However many controllers there are.
const FEWEST_SNAPSHOTS: usize = 2;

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
    /// See [`Vm::set_devices`].
    Devices(Vec<Device>),
    /// See [`Vm::jam_device`].
    Jam(usize, bool),
    /// See [`Vm::move_device`].
    MoveDevice(usize, u16),
    /// See [`Vm::power_up_after`].
    PowerUpAfter(Vec<(Place, u16)>),
    /// See [`Vm::set_claims`].
    Claims(Vec<(String, Claim)>),
}

struct PastAction {
    at: u64,
    controller: usize,
    action: Action,
}

struct Snapshot {
    network: Network,
    /// What was done after it.
    actions: Vec<PastAction>,
}

impl Snapshot {
    fn of(network: &Network) -> Self {
        Self { network: network.clone(), actions: Vec::new() }
    }

    /// The network as it was at a later moment.
    fn replay_until(&self, moment: u64) -> Network {
        let mut network = self.network.clone();
        for past in self.actions.iter().filter(|past| past.at <= moment) {
            while network.step(past.at) {}
            carry_out(&mut network, past.controller, past.action.clone());
        }
        while network.step(moment) {}
        // The traces have these changes already.
        for vm in network.vms_mut() {
            vm.take_changes();
            vm.probe.movements.clear();
        }
        network
    }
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
        Action::PowerUpAfter(inputs) => vm.power_up_after(&inputs),
        Action::Claims(claims) => vm.set_claims(claims),
        Action::Health(port, health) => vm.set_health(port, health),
        Action::Bus { is_failed } => vm.set_bus_failed(is_failed),
        Action::Line(line) => vm.set_line(line),
        Action::Observe(condition) => vm.observe(&condition),
        Action::Breakpoints(lines) => vm.set_breakpoints(lines),
        Action::Resume => vm.resume(),
        Action::Devices(devices) => vm.set_devices(devices),
        Action::Jam(device, is_jammed) => vm.jam_device(device, is_jammed),
        Action::MoveDevice(device, value) => vm.move_device(device, value),
        Action::Reload(image) => network.reload(controller, image),
        Action::Step if vm.is_stopped() && vm.is_at_rest() => {
            if let Some(due) = network.next_due() {
                network.step_all(due, Some(controller));
            }
        }
        Action::Step => vm.single_step(),
    }
}

impl Session {
    /// One that does not remember runs at full speed, in constant memory.
    pub fn new(mut vms: Vec<Vm>, remembers: bool) -> Self {
        for vm in &mut vms {
            vm.record_changes(remembers);
        }
        let traces = vms.iter().map(|_| Trace::new(vms.len())).collect();
        let network = Network::new(vms);
        let mut snapshots = VecDeque::new();
        if remembers {
            snapshots.push_back(Snapshot::of(&network));
        }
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
        let latest_value = self.network.vms()[controller].ram.get(place);
        self.traces[controller].samples(place, latest_value, from)
    }

    /// The same for the device with this name. A long movement is given in a hundred steps or so.
    pub fn device_samples(&self, controller: usize, name: &str, from: u64) -> Vec<(u64, u16)> {
        self.traces[controller].device_samples(name, from, self.network.now())
    }

    /// What a controller's clock showed at a moment.
    pub fn clock_at(&self, controller: usize, moment: u64) -> DateTime {
        let vm = self.vm(controller);
        let setting = self.traces[controller].setting_at(moment).unwrap_or(vm.clock_setting());
        vm.clock_with(setting, moment)
    }

    /// The earliest and the latest moment.
    pub fn span(&self) -> (u64, u64) {
        let latest = self.network.now();
        let oldest_snapshot = self.snapshots.front().map_or(latest, |snapshot| snapshot.network.now());
        let earliest = self.traces.iter().map(Trace::since).fold(oldest_snapshot, u64::max);
        (earliest, latest)
    }

    /// Whether an earlier moment is looked at.
    pub fn is_in_past(&self) -> bool {
        self.past.is_some()
    }

    /// Does something to a controller, and remembers it. Acting in the past drops all that came after.
    pub fn act(&mut self, controller: usize, action: Action) {
        self.go_on();
        self.run_what_is_due();
        if let Some(snapshot) = self.snapshots.back_mut() {
            snapshot.actions.push(PastAction { at: self.network.now(), controller, action: action.clone() });
        }
        carry_out(&mut self.network, controller, action);
        self.remember();
    }

    /// As [`Self::act`] with [`Action::Write`]. The changes are copied only if the session remembers.
    pub fn write(&mut self, controller: usize, changes: &[(Place, u16)]) {
        if self.remembers() {
            self.act(controller, Action::Write(changes.to_vec()));
        } else {
            self.run_what_is_due();
            self.vm_mut(controller).write(changes.iter().copied());
        }
    }

    fn remembers(&self) -> bool {
        !self.snapshots.is_empty()
    }

    /// A replay does all that is due before each action, so the first run must too.
    fn run_what_is_due(&mut self) {
        while self.network.step(self.network.now()) {}
    }

    /// As [`Vm::step`].
    #[inline]
    pub fn step(&mut self, until: u64) -> bool {
        if !self.remembers() {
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

    /// Adds the latest changes to the traces, and takes a snapshot if it is time for one.
    fn remember(&mut self) {
        let Some(last) = self.snapshots.back() else { return };
        for (vm, trace) in self.network.vms_mut().iter_mut().zip(&mut self.traces) {
            trace.add(vm.take_changes());
            trace.add_movements(vm.probe.movements.drain(..));
            trace.note_clock(vm.now, vm.clock_setting());
        }
        let work_since = self.network.work().saturating_sub(last.network.work());
        if work_since < WORK_PER_SNAPSHOT && last.actions.len() < ACTIONS_PER_SNAPSHOT {
            return;
        }
        self.snapshots.push_back(Snapshot::of(&self.network));
        let most_kept = (MOST_SNAPSHOTS / self.traces.len()).max(FEWEST_SNAPSHOTS);
        while self.snapshots.len() > most_kept {
            self.snapshots.pop_front();
        }
    }

    /// Shows an earlier moment. What came after it is kept until the run goes on from there.
    pub fn look_at(&mut self, moment: u64) {
        let (earliest, latest) = self.span();
        let moment = moment.max(earliest);
        if moment >= latest {
            self.past = None;
            return;
        }
        let snapshot = self.snapshots.iter().rfind(|snapshot| snapshot.network.now() <= moment);
        self.past = snapshot.map(|snapshot| snapshot.replay_until(moment));
    }

    /// Makes the moment that is looked at the latest.
    pub fn go_on(&mut self) {
        let Some(past) = self.past.take() else { return };
        let now = past.now();
        self.snapshots.retain(|snapshot| snapshot.network.now() <= now);
        if let Some(snapshot) = self.snapshots.back_mut() {
            snapshot.actions.retain(|action| action.at <= now);
        }
        for trace in &mut self.traces {
            trace.forget_after(now);
        }
        self.network = past;
    }
}
