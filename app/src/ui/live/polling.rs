//! A connection's life: find the controller, poll it, and find it again when it was lost.

use leptos::prelude::*;
use leptos::task::spawn_local;
use morsetto_link::host::takeover::{self, Takeover};
use morsetto_link::host::{self, BAUD_RATES, Identity, Line, LinkError, Outcome, Wire};
use morsetto_model::program::Program;
use morsetto_model::{Image, Target};

use super::link::{Condition, Control, Link, Peer, Phase};
use super::session::Session;
use super::wire::{Source, sleep};
use crate::board::live;
use crate::ui::browser::real_ms;
use crate::ui::language::{t, tf, translated};
use crate::ui::plant::set_if_changed;

const RETRY_MS: u32 = 500;
const MODULES_EVERY_MS: f64 = 10_000.0;
/// While the page drives the plant, a push button must not fall between two rounds.
const DRIVING_PERIOD_MS: u32 = 10;
const STALE_AFTER_MS: f64 = 1_500.0;

#[derive(Default)]
struct Memory {
    /// The last version of the open program without errors.
    program: Option<(String, Image)>,
    modules_read_at: Option<f64>,
    /// A plant that the link was lost with, and whose it is.
    owed: Option<(Takeover, Identity)>,
}

impl Link {
    pub(super) fn connect(self, source: Source) {
        if self.phase.get_untracked() == Phase::Offline {
            self.phase.set(Phase::Searching(None));
            self.is_wanted.set(true);
            self.report.set(None);
            self.log.set_value(Default::default());
            spawn_local(self.attend(source));
        }
    }

    async fn attend(self, source: Source) {
        let (shared, mut memory) = (self.session.get_value(), Memory::default());
        let mut bauds = self.options.get_untracked().baud.map_or(BAUD_RATES.to_vec(), |baud| vec![baud]);
        while self.is_wanted.get_untracked() {
            let mut session = match self.find(&source, &bauds).await {
                Ok(session) => session,
                Err(error) if self.peer.with_untracked(Option::is_none) => {
                    self.report.set((error != LinkError::Cancelled).then(|| Err(error.to_string())));
                    break;
                }
                Err(_) => {
                    sleep(2 * RETRY_MS).await;
                    continue;
                }
            };
            bauds = session.controller.line().wire.baud().map_or(bauds, |baud| vec![baud]);
            session.takeover = memory
                .owed
                .take_if(|(_, owner)| owner.is_same_as(session.controller.identity()))
                .map(|(takeover, _)| takeover);
            *shared.lock().await = Some(session);
            self.poll(&source, &mut memory).await;
            let Some(mut session) = shared.lock().await.take() else { break };
            if session.hand_back().await.is_err() {
                memory.owed =
                    session.takeover.take().map(|takeover| (takeover, session.controller.identity().clone()));
            }
            self.allows_writes.set(false);
            session.controller.into_line().wire.close().await;
        }
        if let Some((_, owner)) = memory.owed {
            self.workspace.notice.set(Some(tf(
                "Control could not be handed back. {}",
                &[&t(takeover::fallback(owner.target))],
            )));
        }
        self.is_shown.set(false);
        self.control.set(Control::Controller);
        self.phase.set(Phase::Offline);
        self.peer.set(None);
        self.cards.set(Vec::new());
        self.watched.set(Default::default());
    }

    async fn find(self, source: &Source, bauds: &[u32]) -> Outcome<Session> {
        let known = self.peer.get_untracked().map(|peer| peer.identity.target);
        let preferred = known.unwrap_or(self.workspace.analysis.get_untracked().compilation.target);
        let mut line = Line::new(
            source.open(bauds[0]).await.map_err(LinkError::Wire)?,
            self.options.get_untracked().timing,
        );
        line.log = self.log.get_value();
        let goes_on = |baud| {
            self.phase.set(if known.is_none() { Phase::Searching(baud) } else { Phase::Silent });
            self.is_wanted.get_untracked()
        };
        match host::connect(line, bauds, preferred, goes_on).await {
            Ok(controller) => Ok(Session::new(controller)),
            Err((line, error)) => {
                line.wire.close().await;
                Err(error)
            }
        }
    }

    /// Ends when the wire is gone, or no longer wanted.
    async fn poll(self, source: &Source, memory: &mut Memory) {
        let shared = self.session.get_value();
        memory.modules_read_at = None;
        while self.is_wanted.get_untracked() {
            let mut guard = shared.lock().await;
            let Some(session) = guard.as_mut() else { return };
            self.show_peer(session, source);
            let outcome = self.round(session, memory).await;
            if let Some(error) =
                outcome.as_ref().err().filter(|_| self.control.get_untracked() == Control::Page)
            {
                self.report.set(Some(Err(tf("Your program was stopped: {}.", &[&translated(error)]))));
                self.stop_driving();
            }
            let pause_ms = match outcome {
                Err(LinkError::Wire(why)) => return self.phase.set(Phase::Lost(why)),
                Err(_) => {
                    set_if_changed(self.phase, Phase::Silent);
                    set_if_changed(self.allows_writes, false);
                    RETRY_MS
                }
                Ok(()) if self.control.get_untracked() == Control::Page => DRIVING_PERIOD_MS,
                Ok(()) => self.options.get_untracked().period_ms,
            };
            drop(guard);
            self.pause(pause_ms).await;
        }
    }

    async fn pause(self, milliseconds: u32) {
        let (until, control) = (real_ms() + f64::from(milliseconds), self.control.get_untracked());
        while real_ms() < until && self.is_wanted.get_untracked() && self.control.get_untracked() == control {
            sleep(((until - real_ms()).ceil() as u32).min(RETRY_MS)).await;
        }
    }

    fn show_peer(self, session: &mut Session, source: &Source) {
        let (identity, is_demo) =
            (session.controller.identity().clone(), matches!(source, Source::Demo { .. }));
        if self.peer.with_untracked(Option::is_none) {
            self.is_shown.set(true);
        }
        set_if_changed(
            self.peer,
            Some(Peer { identity, wire: session.controller.line().wire.describe(), is_demo }),
        );
    }

    /// The program whose names the cards carry.
    fn naming_program(self, memory: &mut Memory, target: Target) -> Option<Image> {
        let analysis = self.workspace.analysis.get_untracked();
        let latest = analysis.compilation.image.clone().map(|image| (analysis.project_id.clone(), image));
        memory.program = latest.or(memory.program.take().filter(|(id, _)| *id == analysis.project_id));
        memory.program.clone().map(|(_, image)| image).filter(|image| image.target == target)
    }

    async fn round(self, session: &mut Session, memory: &mut Memory) -> Outcome<()> {
        let began = real_ms();
        let (before, was_silent) =
            (session.controller.identity().clone(), self.phase.get_untracked() == Phase::Silent);
        // Someone else's upload can turn a software controller into another model.
        if (was_silent || before.is_software) && session.controller.identify_again().await? {
            memory.owed = session.takeover.take().map(|takeover| (takeover, before)).or(memory.owed.take());
            self.report.set(Some(Err(t("Another controller, or another program, answers now.").to_owned())));
            self.allows_writes.set(false);
            self.watched.set(Default::default());
            session.modules.clear();
        }
        if was_silent {
            memory.modules_read_at = None;
        }
        if session.takeover.is_none() {
            session.controller.assume(self.workspace.analysis.get_untracked().compilation.target);
        }
        if self.control.get_untracked() != Control::Page {
            session.end_run();
        }
        session.controller.allows_writes = self.allows_writes.get_untracked();
        if session.modules.is_empty()
            || memory
                .modules_read_at
                .is_none_or(|at| began - at > MODULES_EVERY_MS && session.takeover.is_none())
        {
            (session.modules, memory.modules_read_at) = (session.controller.modules().await?, Some(began));
        }
        let target = session.controller.target();
        let program = session.running_image().cloned().or_else(|| self.naming_program(memory, target));
        let nameless = Program { target, ..Program::default() };
        let is_driving = session.running_image().is_some();
        let cards = self.watched.with_untracked(|watched| {
            live::cards(&session.modules, program.as_deref().unwrap_or(&nameless), watched, is_driving)
        });
        let snapshot = session.round(&cards, &self.readings.places()).await?;

        if session.takeover.is_none() && memory.owed.is_none() {
            set_if_changed(self.control, Control::Controller);
        }
        self.readings.show(|place| snapshot.values.get(&place).copied());
        set_if_changed(
            self.has_unread,
            self.readings.places().iter().any(|place| !snapshot.values.contains_key(place)),
        );
        self.values.set_value(snapshot.values);
        set_if_changed(self.cards, cards);
        set_if_changed(
            self.condition,
            Condition {
                health: snapshot.health,
                is_bus_failed: snapshot.is_bus_failed,
                is_held: snapshot.is_held,
                manual: snapshot.manual,
            },
        );
        set_if_changed(self.clock, snapshot.clock);
        set_if_changed(self.phase, Phase::Online);
        let (now, period) = (real_ms(), f64::from(self.options.get_untracked().period_ms));
        self.read_at.set((now, now + period + (now - began) + STALE_AFTER_MS));
        Ok(())
    }
}
