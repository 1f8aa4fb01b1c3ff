//! A connection's life: find the controller, then step the supervisor and read what the page shows, round after round.

use morsetto_link::host::supervisor::{self, Control, Supervisor};
use morsetto_link::host::{LinkError, Outcome, ProgramCopy, takeover};

use super::reading::NamingProgram;
use super::{Connection, OwnProgram, Phase, Session, Source};
use crate::platform::language::{t, tf};
use crate::platform::spawn;
use crate::platform::time::{real_ms, sleep};
use crate::state::navigation::ControllerTab;
use crate::state::reactive::*;

/// A pause is cut into pieces, so that Disconnect and a takeover need not wait for its end.
const LONGEST_SLEEP_MS: f64 = 100.0;
/// How long after the next reading was due the values count as stale.
const STALE_AFTER_MS: f64 = 1_500.0;

impl Connection {
    pub fn connect(self, source: Source) {
        if !self.phase().is_offline() {
            return;
        }
        self.link.phase.set(Phase::Searching(None));
        self.link.is_wanted.set_value(true);
        self.link.log.set_value(Default::default());
        self.dismiss_report();
        spawn(async move {
            let last_phase = match self.open(source).await {
                Ok(()) => {
                    self.poll().await;
                    self.close().await;
                    Phase::Offline
                }
                Err(LinkError::Cancelled) => Phase::Offline,
                Err(error) => Phase::NotFound(error),
            };
            self.link.phase.set(last_phase);
        });
    }

    async fn open(self, source: Source) -> Outcome<()> {
        let link = self.link;
        let options = supervisor::Options {
            baud: self.options().baud,
            timing: self.options().timing,
            preferred: self.workspace.target(),
            log: link.log.get_value(),
        };
        let goes_on = |baud| {
            link.phase.set(Phase::Searching(baud));
            link.is_wanted.get_value()
        };
        let mut supervisor = Supervisor::connect(source.clone(), options, goes_on).await?;
        link.source.set_value(Some(source));
        link.handle.set_value(supervisor.handle());
        link.phase.set(Phase::Reading);
        let is_software = supervisor.identity().is_software;
        self.own_program.set(if is_software { OwnProgram::Reading(0.0) } else { OwnProgram::Hidden });
        self.show_state(&mut supervisor);
        self.navigation.choose_controller_tab(ControllerTab::Points);
        self.navigation.show_controller();
        *link.session.get_value().lock().await =
            Some(Session { supervisor, copy: ProgramCopy::default(), loader_due_at: 0.0 });
        Ok(())
    }

    async fn close(self) {
        if let Some(Session { mut supervisor, .. }) = self.link.session.get_value().lock().await.take() {
            supervisor.handle().stop();
            if supervisor.control() != Control::Controller {
                // What is still owed afterwards is told below.
                _ = supervisor.step().await;
                self.show_state(&mut supervisor);
            }
            if let Some(target) = supervisor.close().await {
                self.notice
                    .show(tf("Control could not be handed back. {}", &[&t(takeover::fallback(target))]));
            }
        }
        self.navigation.leave_controller();
        self.navigation.show_upload(false);
        self.link.source.set_value(None);
        self.link.allows_writes.set(false);
        self.link.peer.set(None);
        self.takeover.end();
        self.forget_loader();
        self.reading.clear();
    }

    /// Ends when the connection is no longer wanted.
    async fn poll(self) {
        let shared = self.link.session.get_value();
        let mut naming = NamingProgram::default();
        while self.link.is_wanted.get_value() {
            let pause_ms = match shared.lock().await.as_mut() {
                Some(session) => self.round(session, &mut naming).await,
                None => return,
            };
            self.pause(pause_ms).await;
        }
    }

    /// Gives how long to wait for the next.
    async fn round(self, session: &mut Session, naming: &mut NamingProgram) -> f64 {
        let period_ms = f64::from(self.options().period_ms);
        let began = real_ms();
        let prepared_for = self.loader().map(|loader| loader.layout.nameplate().target);
        session.supervisor.assume(prepared_for.unwrap_or_else(|| self.workspace.target()));
        // A failure shows in the supervisor's state.
        _ = session.supervisor.step().await;
        self.show_state(&mut session.supervisor);
        // A program's rounds are much quicker than anybody can read.
        let is_due = session.supervisor.control() != Control::Program || self.age_ms(real_ms()) >= period_ms;
        if is_due && self.copy_program(session).await.is_ok() && self.read(session, naming).await.is_ok() {
            let round_ms = real_ms() - began;
            self.reading.stay_fresh_for(period_ms + round_ms + STALE_AFTER_MS);
            set_if_changed(self.link.phase, Phase::Online);
            self.follow_loader(session).await;
        }
        self.show_state(&mut session.supervisor);
        match session.supervisor.pause_ms() {
            Some(pause_ms) => pause_ms as f64,
            None if matches!(self.own_program(), OwnProgram::Reading(_)) => 1.0,
            None => period_ms,
        }
    }

    async fn pause(self, milliseconds: f64) {
        let until = real_ms() + milliseconds;
        let control = self.control();
        while real_ms() < until && self.link.is_wanted.get_value() && self.control() == control {
            sleep((until - real_ms()).ceil().min(LONGEST_SLEEP_MS) as u32).await;
        }
    }
}
