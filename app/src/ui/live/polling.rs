//! A connection's life: step the supervisor, and read what the page shows in between.

use std::rc::Rc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use morsetto_link::host::supervisor::{self, Control, Supervisor};
use morsetto_link::host::{LinkError, Outcome, ProgramCopy, takeover};
use morsetto_model::program::Program;
use morsetto_model::{Image, Place, Target};

use super::Tab;
use super::link::{Link, OwnProgram, Phase, Session};
use super::snapshot;
use super::wire::{Source, sleep};
use crate::board::live;
use crate::plant_program::PlantProgram;
use crate::ui::browser::real_ms;
use crate::ui::language::{t, tf};
use crate::ui::plant::set_if_changed;

/// A pause is cut into pieces, so that Disconnect and a takeover need not wait for its end.
const LONGEST_SLEEP_MS: f64 = 100.0;
const STALE_AFTER_MS: f64 = 1_500.0;
/// How long each round may spend on reading a software controller's program.
const COPYING_MS: f64 = 300.0;

/// The last version of the open program without errors, with its project's id. The cards carry its names.
type NamingProgram = Option<(String, Image)>;

impl Link {
    pub(super) fn connect(self, source: Source) {
        if self.phase.with_untracked(Phase::is_offline) {
            self.phase.set(Phase::Searching(None));
            self.is_wanted.set(true);
            self.report.set(None);
            self.log.set_value(Default::default());
            spawn_local(async move {
                self.phase.set(match self.open(source).await {
                    Ok(()) => {
                        self.poll().await;
                        self.close().await;
                        Phase::Offline
                    }
                    Err(LinkError::Cancelled) => Phase::Offline,
                    Err(error) => Phase::NotFound(error),
                });
            });
        }
    }

    fn open_target(self) -> Target {
        self.workspace.analysis.with_untracked(|analysis| analysis.compilation.target)
    }

    async fn open(self, source: Source) -> Outcome<()> {
        let chosen = self.options.get_untracked();
        let options = supervisor::Options {
            baud: chosen.baud,
            timing: chosen.timing,
            preferred: self.open_target(),
            log: self.log.get_value(),
        };
        let goes_on = |baud| {
            self.phase.set(Phase::Searching(baud));
            self.is_wanted.get_untracked()
        };
        let mut supervisor = Supervisor::connect(source.clone(), options, goes_on).await?;
        self.source.set_value(Some(source));
        self.handle.set_value(supervisor.handle());
        self.phase.set(Phase::Reading);
        self.tab.set(Tab::Points);
        self.own_program.set(if supervisor.identity().is_software {
            OwnProgram::Reading(0.0)
        } else {
            OwnProgram::Hidden
        });
        self.show_state(&mut supervisor);
        self.is_shown.set(true);
        *self.session.get_value().lock().await = Some(Session { supervisor, copy: ProgramCopy::default() });
        Ok(())
    }

    async fn close(self) {
        if let Some(Session { mut supervisor, .. }) = self.session.get_value().lock().await.take() {
            supervisor.handle().stop();
            if supervisor.control() != Control::Controller {
                // What is still owed afterwards is told below.
                _ = supervisor.step().await;
                self.show_state(&mut supervisor);
            }
            if let Some(target) = supervisor.close().await {
                let fallback = t(takeover::fallback(target));
                self.workspace.notice.set(Some(tf("Control could not be handed back. {}", &[&fallback])));
            }
        }
        self.is_shown.set(false);
        self.source.set_value(None);
        self.control.set(Control::Controller);
        self.allows_writes.set(false);
        self.peer.set(None);
        self.cards.set(Vec::new());
        self.watched.set(Default::default());
    }

    /// Ends when the connection is no longer wanted.
    async fn poll(self) {
        let shared = self.session.get_value();
        let mut naming = None;
        while self.is_wanted.get_untracked() {
            let period_ms = f64::from(self.options.get_untracked().period_ms);
            let mut guard = shared.lock().await;
            let Some(session) = guard.as_mut() else { return };
            let began = real_ms();
            session.supervisor.assume(self.open_target());
            // A failure shows in the supervisor's state.
            _ = session.supervisor.step().await;
            self.show_state(&mut session.supervisor);
            // A program's rounds are much quicker than anybody can read.
            let is_due = session.supervisor.control() != Control::Program
                || real_ms() >= self.read_at.get_untracked().0 + period_ms;
            if is_due && self.read(session, &mut naming).await.is_ok() {
                let now = real_ms();
                self.read_at.set((now, now + period_ms + (now - began) + STALE_AFTER_MS));
                set_if_changed(self.phase, Phase::Online);
            }
            self.show_state(&mut session.supervisor);
            let is_copying = matches!(self.own_program.get_untracked(), OwnProgram::Reading(_));
            let pause_ms = match session.supervisor.pause_ms() {
                Some(pause_ms) => pause_ms as f64,
                None if is_copying => 1.0,
                None => period_ms,
            };
            drop(guard);
            self.pause(pause_ms).await;
        }
    }

    async fn pause(self, milliseconds: f64) {
        let until = real_ms() + milliseconds;
        let control = self.control.get_untracked();
        while real_ms() < until && self.is_wanted.get_untracked() && self.control.get_untracked() == control {
            sleep((until - real_ms()).ceil().min(LONGEST_SLEEP_MS) as u32).await;
        }
    }

    fn naming_program(self, last: &mut NamingProgram, target: Target) -> Option<Image> {
        let analysis = self.workspace.analysis.get_untracked();
        let latest = analysis.compilation.image.clone().map(|image| (analysis.project_id.clone(), image));
        *last = latest.or(last.take().filter(|(id, _)| *id == analysis.project_id));
        last.clone().map(|(_, image)| image).filter(|image| image.target == target)
    }

    async fn read(self, session: &mut Session, naming: &mut NamingProgram) -> Outcome<()> {
        self.copy_program(session).await?;
        let supervisor = &mut session.supervisor;
        let target = supervisor.identity().target;
        let modules = supervisor.modules().to_vec();
        let running = supervisor.with_vm(|vm| vm.image().clone());
        let is_driving = running.is_some();
        let program = running.or_else(|| self.naming_program(naming, target));
        let nameless = Program { target, ..Program::default() };
        let cards = self.watched.with_untracked(|watched| {
            live::cards(&modules, program.as_deref().unwrap_or(&nameless), watched, is_driving)
        });

        // A running program has its own memory, so only the modules' values come from the controller then.
        let tiles = cards.iter().flat_map(|card| &card.tiles).map(|tile| tile.place);
        let (in_vm, in_controller): (Vec<Place>, Vec<Place>) = tiles
            .chain(self.readings.places())
            .partition(|&place| is_driving && target.memory().port_of(place).is_none());
        let mut snapshot = supervisor
            .work(async |controller| snapshot::read(controller, &modules, &in_controller).await)
            .await?;
        supervisor.with_vm(|vm| snapshot.values.extend(in_vm.iter().map(|&place| (place, vm.read(place)))));

        self.readings.show(|place| snapshot.values.get(&place).copied());
        let has_unread = self.readings.places().iter().any(|place| !snapshot.values.contains_key(place));
        set_if_changed(self.has_unread, has_unread);
        self.values.set_value(snapshot.values);
        set_if_changed(self.cards, cards);
        set_if_changed(self.condition, snapshot.condition);
        set_if_changed(self.clock, snapshot.clock);
        Ok(())
    }

    /// Keeps up with a software controller's program, a piece in each round.
    async fn copy_program(self, session: &mut Session) -> Outcome<()> {
        let Session { supervisor, copy } = session;
        if !supervisor.identity().is_software {
            *copy = ProgramCopy::default();
            if self.own_program.get_untracked() != OwnProgram::Hidden {
                self.own_program.set(OwnProgram::Hidden);
            }
            return Ok(());
        }
        let until = real_ms() + COPYING_MS;
        let progress = |done: usize, all: usize| {
            self.own_program.set(OwnProgram::Reading(done as f64 / all as f64));
            real_ms() < until
        };
        match supervisor.work(async |controller| controller.update_copy(copy, progress).await).await {
            Ok(true) => {
                supervisor.distrust_modules();
                self.show_copy(copy);
                Ok(())
            }
            Err(error) if *supervisor.phase() != supervisor::Phase::Online => Err(error),
            // The next round goes on with it.
            Ok(false) | Err(_) => Ok(()),
        }
    }

    pub(super) fn show_copy(self, copy: &ProgramCopy) {
        self.own_program.set(match copy.package() {
            Ok(Some(package)) => OwnProgram::Known(Rc::new(PlantProgram::new(&package))),
            Ok(None) => OwnProgram::Missing,
            Err(error) => OwnProgram::Unreadable(error),
        });
    }
}
