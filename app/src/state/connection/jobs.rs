//! What the user asks of a controller. Each job waits for its turn between two rounds of polling, and then reports.

use morsetto_link::host::{Controller, LinkError, Outcome, Progress};
use morsetto_vm::DateTime;

use super::wire::PageWire;
use super::{Connection, Session};
use crate::platform::language::{t, tf, translated};
use crate::platform::spawn;
use crate::state::reactive::*;

#[derive(Clone, PartialEq)]
pub struct Job {
    /// In English.
    pub title: &'static str,
    /// How much is done, if that is known.
    pub fraction: Option<f64>,
    is_cancelled: bool,
}

/// How the last job went.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub text: String,
    pub is_failure: bool,
}

/// How a job ends: perhaps with something to tell, or with what went wrong.
pub(super) type Ending = Result<Option<String>, String>;

#[derive(Clone, Copy, Default)]
pub(super) struct Jobs {
    running: RwSignal<Option<Job>>,
    report: RwSignal<Option<Report>>,
}

/// `title` is the job's, in English.
pub(super) fn failure(title: &str, error: LinkError) -> String {
    tf("{} failed: {}.", &[&t(title), &translated(error)])
}

impl Connection {
    pub fn job(self) -> Option<Job> {
        self.jobs.running.get()
    }

    pub fn is_busy(self) -> bool {
        self.jobs.running.read().is_some()
    }

    pub fn cancel_job(self) {
        if let Some(job) = self.jobs.running.write().as_mut() {
            job.is_cancelled = true;
        }
    }

    pub fn report(self) -> Option<Report> {
        self.jobs.report.get()
    }

    pub fn dismiss_report(self) {
        self.jobs.report.set(None);
    }

    pub(super) fn fail(self, why: impl Into<String>) {
        self.jobs.report.set(Some(Report { text: why.into(), is_failure: true }));
    }

    pub(super) fn retitle_job(self, title: &'static str) {
        if let Some(job) = self.jobs.running.write().as_mut() {
            job.title = title;
        }
    }

    async fn take_turn(self, work: impl AsyncFnOnce(&mut Session) -> Ending) -> Ending {
        let shared = self.link.session.get_value();
        let mut session = shared.lock().await;
        let Some(session) = session.as_mut() else { return Ok(None) };
        let ending = work(session).await;
        self.show_state(&mut session.supervisor);
        ending
    }

    fn tell(self, ending: Ending) {
        match ending {
            Ok(None) => {}
            Ok(Some(text)) => self.jobs.report.set(Some(Report { text, is_failure: false })),
            Err(why) => self.fail(why),
        }
    }

    /// Something short, which needs no progress bar.
    pub(super) fn in_turn(self, work: impl AsyncFnOnce(&mut Session) -> Ending + 'static) {
        self.dismiss_report();
        spawn(async move { self.tell(self.take_turn(work).await) });
    }

    /// A job that needs the supervisor itself, and words its own failure. Only one runs at a time.
    pub(super) fn start_session_job(
        self,
        title: &'static str,
        work: impl AsyncFnOnce(&mut Session) -> Ending + 'static,
    ) {
        if self.is_busy() {
            return;
        }
        self.jobs.running.set(Some(Job { title, fraction: None, is_cancelled: false }));
        self.dismiss_report();
        spawn(async move {
            let ending = self.take_turn(work).await;
            self.jobs.running.set(None);
            self.tell(ending);
        });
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
        let needs_writes = self.allows_writes();
        move |done: usize, all: usize| {
            let mut job = self.jobs.running.write();
            let Some(job) = job.as_mut() else { return false };
            job.fraction = Some(done as f64 / all.max(1) as f64);
            !job.is_cancelled && self.link.is_wanted.get_value() && (self.allows_writes() || !needs_writes)
        }
    }

    pub fn set_clock(self, time: DateTime) {
        self.start_job("Setting the clock", async move |controller| {
            controller.set_clock(time).await?;
            Ok(Some(t("The clock was set.").to_owned()))
        });
    }
}
