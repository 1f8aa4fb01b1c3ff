//! The connection as the page sees it: its signals, and the jobs that take turns with the polling.
//!
//! The supervisor decides all that is sent. The signals only show its state.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use futures::lock::Mutex;
use leptos::prelude::*;
use leptos::task::spawn_local;
use morsetto_link::Package;
use morsetto_link::host::supervisor::{self, Control, Event, Handle, Supervisor};
use morsetto_link::host::takeover::HandBack;
use morsetto_link::host::{
    Controller, FrameLog, Identity, LinkError, Outcome, ProgramCopy, Progress, Timing,
};
use morsetto_model::{Place, Target};
use morsetto_vm::DateTime;

use super::Tab;
use super::snapshot::Condition;
use super::wire::{PageWire, Source};
use crate::board::Card;
use crate::plant_program::PlantProgram;
use crate::ui::browser::real_ms;
use crate::ui::language::{t, tf, translated};
use crate::ui::plant::{Plant, Readings, set_if_changed};
use crate::ui::workspace::Workspace;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Phase {
    #[default]
    Offline,
    /// The last search ended so.
    NotFound(LinkError),
    /// At this baud rate.
    Searching(Option<u32>),
    /// Found, and not read yet.
    Reading,
    Online,
    Silent,
    Lost(LinkError),
}

impl Phase {
    pub fn is_offline(&self) -> bool {
        matches!(self, Self::Offline | Self::NotFound(_))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Options {
    /// None tries each.
    pub baud: Option<u32>,
    pub timing: Timing,
    pub period_ms: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { baud: None, timing: Timing::default(), period_ms: 200 }
    }
}

#[derive(Clone, PartialEq)]
pub struct Peer {
    pub identity: Identity,
    pub description: String,
    pub wire: String,
    pub is_demo: bool,
}

#[derive(Clone, PartialEq)]
pub struct Job {
    pub title: &'static str,
    pub fraction: Option<f64>,
    pub is_cancelled: bool,
}

/// What is known of the controller's own program.
#[derive(Clone, Default, PartialEq)]
pub enum OwnProgram {
    /// Stock firmware gives it only to the vendor's tool.
    #[default]
    Hidden,
    /// This much of it has been read.
    Reading(f64),
    Missing,
    Unreadable(LinkError),
    Known(Rc<PlantProgram>),
}

/// The program that the page runs through the controller.
#[derive(Clone)]
pub struct Trial {
    pub package: Package,
    pub program: Rc<PlantProgram>,
}

/// What is held while a controller is connected.
pub struct Session {
    pub supervisor: Supervisor<Source>,
    pub copy: ProgramCopy,
}

/// A job's last words: something to tell, or what went wrong.
pub type Report = Result<Option<String>, String>;

#[derive(Clone, Copy)]
pub struct Link {
    pub(super) workspace: Workspace,
    pub(super) session: StoredValue<Rc<Mutex<Option<Session>>>, LocalStorage>,
    pub(super) handle: StoredValue<Handle>,
    pub(super) source: StoredValue<Option<Source>, LocalStorage>,
    pub(super) readings: Readings,
    pub(super) values: StoredValue<BTreeMap<Place, u16>>,
    pub(super) log: StoredValue<FrameLog, LocalStorage>,
    /// False tells the polling to end.
    pub(super) is_wanted: RwSignal<bool>,
    pub(super) options: RwSignal<Options>,
    pub(super) phase: RwSignal<Phase>,
    pub(super) peer: RwSignal<Option<Peer>>,
    pub(super) cards: RwSignal<Vec<Card>>,
    pub(super) condition: RwSignal<Condition>,
    pub(super) clock: RwSignal<Option<DateTime>>,
    pub(super) watched: RwSignal<BTreeSet<Place>>,
    /// When the values were read, and when the next are overdue, in real milliseconds.
    pub(super) read_at: RwSignal<(f64, f64)>,
    /// Something is shown that no round has read yet.
    pub(super) has_unread: RwSignal<bool>,
    pub(super) allows_writes: RwSignal<bool>,
    pub(super) job: RwSignal<Option<Job>>,
    /// How the last job went.
    pub(super) report: RwSignal<Option<Result<String, String>>>,
    pub(super) control: RwSignal<Control>,
    pub(super) own_program: RwSignal<OwnProgram, LocalStorage>,
    /// It outlasts the run, to name the outputs in `hand_back`.
    pub(super) trial: RwSignal<Option<Trial>, LocalStorage>,
    /// The trial's outputs that may be on, while the link is down.
    pub(super) left_on: RwSignal<Vec<Place>>,
    pub(super) hand_back: RwSignal<Option<HandBack>>,
    pub(super) tab: RwSignal<Tab>,
    pub(super) is_dialog_open: RwSignal<bool>,
    pub(super) is_shown: RwSignal<bool>,
}

impl Link {
    pub fn new(workspace: Workspace, is_shown: RwSignal<bool>) -> Self {
        Self {
            workspace,
            session: StoredValue::new_local(Rc::default()),
            handle: StoredValue::default(),
            source: StoredValue::new_local(None),
            readings: Readings::default(),
            values: StoredValue::default(),
            log: StoredValue::new_local(FrameLog::default()),
            is_wanted: RwSignal::default(),
            options: RwSignal::default(),
            phase: RwSignal::default(),
            peer: RwSignal::default(),
            cards: RwSignal::default(),
            condition: RwSignal::default(),
            clock: RwSignal::default(),
            watched: RwSignal::default(),
            read_at: RwSignal::default(),
            has_unread: RwSignal::default(),
            allows_writes: RwSignal::default(),
            job: RwSignal::default(),
            report: RwSignal::default(),
            control: RwSignal::default(),
            own_program: RwSignal::new_local(OwnProgram::default()),
            trial: RwSignal::new_local(None),
            left_on: RwSignal::default(),
            hand_back: RwSignal::default(),
            tab: RwSignal::default(),
            is_dialog_open: RwSignal::default(),
            is_shown,
        }
    }

    /// None unless it has just been read from a controller of this target.
    pub fn fresh_value(self, target: Target, place: Place) -> Option<u16> {
        let is_target =
            self.peer.with_untracked(|peer| peer.as_ref().is_some_and(|peer| peer.identity.target == target));
        let is_fresh =
            self.phase.get_untracked() == Phase::Online && real_ms() <= self.read_at.get_untracked().1;
        self.values.with_value(|values| values.get(&place).copied()).filter(|_| is_target && is_fresh)
    }

    /// What is known of the program that runs the plant now.
    pub fn plant_program(self) -> OwnProgram {
        match self.trial.get().filter(|_| self.control.get() == Control::Program) {
            Some(trial) => OwnProgram::Known(trial.program),
            None => self.own_program.get(),
        }
    }

    pub(super) fn can_read(self) -> bool {
        self.phase.get() == Phase::Online
            && self.job.with(Option::is_none)
            && self.control.get() == Control::Controller
    }

    pub(super) fn can_write(self) -> bool {
        self.can_read() && self.allows_writes.get()
    }

    /// Brings the signals in line with the supervisor, after each use of it.
    pub(super) fn show_state(self, supervisor: &mut Supervisor<Source>) {
        for event in supervisor.take_events() {
            match event {
                Event::OtherController => {
                    self.fail(t("Another controller, or another program, answers now.").to_owned());
                    self.watched.set(BTreeSet::new());
                }
                Event::Stopped(cause) => {
                    self.fail(tf("Your program was stopped: {}.", &[&translated(cause)]))
                }
                Event::HandedBack(report) => self.hand_back.set(Some(report)),
                _ => {}
            }
        }
        match supervisor.phase() {
            // It shows as online once the values have been read.
            supervisor::Phase::Online => {}
            supervisor::Phase::Silent => set_if_changed(self.phase, Phase::Silent),
            supervisor::Phase::Lost(why) => set_if_changed(self.phase, Phase::Lost(why.clone())),
        }
        if let Some((wire, description)) = supervisor.wire().zip(supervisor.description()) {
            let is_demo = matches!(wire, PageWire::Demo { .. });
            let peer = Peer {
                identity: supervisor.identity().clone(),
                description: translated(description),
                wire: wire.describe(),
                is_demo,
            };
            set_if_changed(self.peer, Some(peer));
        }
        let is_online = *supervisor.phase() == supervisor::Phase::Online;
        set_if_changed(self.left_on, if is_online { Vec::new() } else { supervisor.outputs_left_on() });
        set_if_changed(self.control, supervisor.control());
        set_if_changed(self.allows_writes, supervisor.handle().allows_writes());
    }

    pub(super) fn fail(self, why: String) {
        self.report.set(Some(Err(why)));
    }

    /// Does something between two rounds, and reports how it went.
    fn in_turn(
        self,
        work: impl AsyncFnOnce(&mut Session) -> Report + 'static,
        then: impl FnOnce() + 'static,
    ) {
        self.report.set(None);
        let session = self.session.get_value();
        spawn_local(async move {
            let mut report = Ok(None);
            if let Some(session) = session.lock().await.as_mut() {
                report = work(session).await;
                self.show_state(&mut session.supervisor);
            }
            then();
            if let Some(report) = report.transpose() {
                self.report.set(Some(report));
            }
        });
    }

    /// A job that needs the supervisor itself, and words its own failure.
    pub(super) fn start_session_job(
        self,
        title: &'static str,
        work: impl AsyncFnOnce(&mut Session) -> Report + 'static,
    ) {
        if self.job.with_untracked(Option::is_none) {
            self.job.set(Some(Job { title, fraction: None, is_cancelled: false }));
            self.in_turn(work, move || self.job.set(None));
        }
    }

    /// A job on the controller, which may give something to tell.
    pub(super) fn start_job(
        self,
        title: &'static str,
        work: impl AsyncFnOnce(&mut Controller<PageWire>) -> Outcome<Option<String>> + 'static,
    ) {
        self.start_session_job(title, async move |session| {
            session.supervisor.work(work).await.map_err(|error| failure(title, error))
        });
    }

    /// Shows the job's progress, and ends it on Cancel, on Disconnect, or when writing is switched off.
    pub(super) fn progress(self) -> impl Progress {
        let needs_writes = self.allows_writes.get_untracked();
        move |done: usize, all: usize| {
            if let Some(job) = self.job.write().as_mut() {
                job.fraction = Some(done as f64 / all.max(1) as f64);
            }
            self.is_wanted.get_untracked()
                && (self.allows_writes.get_untracked() || !needs_writes)
                && self.job.with_untracked(|job| job.as_ref().is_some_and(|job| !job.is_cancelled))
        }
    }

    pub(super) fn cancel_job(self) {
        if let Some(job) = self.job.write().as_mut() {
            job.is_cancelled = true;
        }
    }

    pub(super) fn switch_writing(self) {
        if self.allows_writes.get_untracked() {
            self.handle.read_value().forbid_writing();
            self.allows_writes.set(false);
            return;
        }
        let allow = async |session: &mut Session| match session.supervisor.allow_writing().await {
            Ok(()) => Ok(None),
            Err(error) => Err(tf("The connection stays read-only: {}.", &[&translated(error)])),
        };
        self.in_turn(allow, || ());
    }

    pub(super) fn stop_driving(self) {
        self.handle.read_value().stop();
    }
}

pub(super) fn failure(title: &str, error: LinkError) -> String {
    tf("{} failed: {}.", &[&t(title), &translated(error)])
}

impl Plant for Link {
    fn watch(&self, place: Place) -> Signal<u16> {
        let value = self.values.with_value(|values| values.get(&place).copied());
        if value.is_none() {
            self.has_unread.set(true);
        }
        self.readings.watch(place, value.unwrap_or(0))
    }

    /// While the page drives the plant, this writes the running program's memory.
    fn write(&self, place: Place, value: u16) {
        let readings = self.readings;
        let write = async move |Session { supervisor, .. }: &mut Session| {
            if supervisor.control() == Control::Controller {
                let outcome = supervisor.work(async |controller| controller.write(place, value).await).await;
                outcome.map_err(|error| failure("Writing", error))?;
            } else if supervisor.identity().target.memory().port_of(place).is_some()
                || supervisor.with_vm(|vm| vm.write([(place, value)])).is_none()
            {
                return Err(
                    t("Outputs cannot be set by hand until the controller has its plant back.").to_owned()
                );
            }
            readings.show(|each| (each == place).then_some(value));
            Ok(None)
        };
        self.in_turn(write, || ());
    }

    fn is_locked(&self, _: bool) -> bool {
        self.has_unread.get() || !(self.can_write() || self.control.get() == Control::Program)
    }
}
