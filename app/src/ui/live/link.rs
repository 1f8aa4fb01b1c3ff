//! The connection as the page sees it: its signals, and the jobs that take turns with the polling.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use futures::lock::Mutex;
use leptos::prelude::*;
use leptos::task::spawn_local;
use morsetto_link::host::{FrameLog, Identity, LinkError, Outcome, Progress, Timing};
use morsetto_model::program::Port;
use morsetto_model::{Place, Target};
use morsetto_vm::{DateTime, Health};

use super::session::Session;
use crate::board::Card;
use crate::ui::browser::real_ms;
use crate::ui::language::{t, translated};
use crate::ui::plant::{Plant, Readings};
use crate::ui::workspace::Workspace;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Phase {
    #[default]
    Offline,
    /// At this baud rate.
    Searching(Option<u32>),
    Online,
    Silent,
    /// The wire is gone, for this reason.
    Lost(String),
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
    pub wire: String,
    pub is_demo: bool,
}

/// What the last round found, besides the values.
#[derive(Clone, Default, PartialEq)]
pub struct Condition {
    pub health: BTreeMap<Port, Health>,
    pub is_bus_failed: bool,
    pub is_held: bool,
    pub manual: Vec<Place>,
}

#[derive(Clone, PartialEq)]
pub struct Job {
    pub title: &'static str,
    pub fraction: Option<f64>,
    pub is_cancelled: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Control {
    #[default]
    Controller,
    Page,
    /// The page has stopped, and the controller does not have its plant back yet.
    HandingBack,
}

#[derive(Clone, Copy)]
pub struct Link {
    pub(super) workspace: Workspace,
    pub(super) session: StoredValue<Rc<Mutex<Option<Session>>>, LocalStorage>,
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
    /// The name of the program that the page drives the plant with.
    pub(super) driver: RwSignal<String>,
    pub(super) is_shown: RwSignal<bool>,
}

impl Link {
    pub fn new(workspace: Workspace, is_shown: RwSignal<bool>) -> Self {
        Self {
            workspace,
            session: StoredValue::new_local(Rc::default()),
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
            driver: RwSignal::default(),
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

    pub(super) fn can_read(self) -> bool {
        self.phase.get() == Phase::Online
            && self.job.with(Option::is_none)
            && self.control.get() == Control::Controller
    }

    pub(super) fn can_write(self) -> bool {
        self.can_read() && self.allows_writes.get()
    }

    /// Does something between two rounds, and reports what it gives. Nothing waits for a link to come back.
    fn in_turn(
        self,
        title: &'static str,
        work: impl AsyncFnOnce(&mut Session) -> Outcome<Option<String>> + 'static,
        then: impl FnOnce() + 'static,
    ) {
        self.report.set(None);
        let session = self.session.get_value();
        spawn_local(async move {
            let outcome =
                match session.lock().await.as_mut().filter(|_| self.phase.get_untracked() == Phase::Online) {
                    Some(session) => {
                        session.controller.allows_writes = self.allows_writes.get_untracked();
                        work(session).await
                    }
                    None => Err(LinkError::Cannot("the link is down, so nothing was sent".to_owned())),
                };
            then();
            if let Some(report) =
                outcome.map_err(|error| format!("{}: {}.", t(title), translated(error))).transpose()
            {
                self.report.set(Some(report));
            }
        });
    }

    pub(super) fn start_job(
        self,
        title: &'static str,
        work: impl AsyncFnOnce(&mut Session) -> Outcome<Option<String>> + 'static,
    ) {
        if self.job.with_untracked(Option::is_none) {
            self.job.set(Some(Job { title, fraction: None, is_cancelled: false }));
            self.in_turn(title, work, move || self.job.set(None));
        }
    }

    /// Shows the job's progress, and ends it on Cancel, on Disconnect, or when writing is switched off.
    pub(super) fn progress(self) -> impl Progress {
        let needs_writes = self.allows_writes.get_untracked();
        move |done: usize, all: usize| {
            self.job.update(|job| {
                job.iter_mut().for_each(|job| job.fraction = Some(done as f64 / all.max(1) as f64))
            });
            self.is_wanted.get_untracked()
                && (self.allows_writes.get_untracked() || !needs_writes)
                && self.job.with_untracked(|job| job.as_ref().is_some_and(|job| !job.is_cancelled))
        }
    }

    pub(super) fn stop_driving(self) {
        if self.control.get_untracked() == Control::Page {
            self.control.set(Control::HandingBack);
        }
    }
}

impl Plant for Link {
    fn watch(&self, place: Place) -> Signal<u16> {
        let value = self.values.with_value(|values| values.get(&place).copied());
        if value.is_none() {
            self.has_unread.set(true);
        }
        self.readings.watch(place, value.unwrap_or(0))
    }

    fn write(&self, place: Place, value: u16) {
        let readings = self.readings;
        let write = async move |session: &mut Session| {
            session.write(place, value).await?;
            readings.show(|each| (each == place).then_some(value));
            Ok(None)
        };
        self.in_turn("Writing", write, || ());
    }

    fn is_locked(&self, _: bool) -> bool {
        self.has_unread.get() || !(self.can_write() || self.control.get() == Control::Page)
    }
}
