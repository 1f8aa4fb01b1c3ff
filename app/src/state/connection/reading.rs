//! What has been read of the connected plant: its cards, values, clock and faults.

use std::collections::BTreeSet;

use morsetto_compiler::read_address;
use morsetto_link::host::Outcome;
use morsetto_link::host::supervisor::Control;
use morsetto_link::host::takeover::release_locks;
use morsetto_model::program::{Port, Program};
use morsetto_model::{Image, Place, Target};
use morsetto_vm::{DateTime, Health};
use rustc_hash::FxHashMap;

use super::jobs::failure;
use super::snapshot::{self, Condition};
use super::{Connection, Session};
use crate::platform::language::{t, tf, translated};
use crate::platform::time::real_ms;
use crate::state::board::{self, Card};
use crate::state::plant::{ModuleFault, Plant, Readings};
use crate::state::reactive::*;
use crate::state::workspace::Analysis;

/// In real milliseconds.
#[derive(Clone, Copy, Default)]
struct Freshness {
    read_at: f64,
    stale_at: f64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Reading {
    readings: Readings,
    values: StoredValue<FxHashMap<Place, u16>>,
    cards: RwSignal<Vec<Card>>,
    condition: RwSignal<Condition>,
    clock: RwSignal<Option<DateTime>>,
    /// What the user has asked for, besides what the program uses.
    watched: StoredValue<BTreeSet<Place>>,
    freshness: RwSignal<Freshness>,
    /// Something is shown that no round has read yet.
    has_unread: RwSignal<bool>,
}

impl Reading {
    pub fn stay_fresh_for(self, milliseconds: f64) {
        let now = real_ms();
        self.freshness.set(Freshness { read_at: now, stale_at: now + milliseconds });
    }

    pub fn forget_watched(self) {
        self.watched.write_value().clear();
    }

    pub fn clear(self) {
        self.cards.set(Vec::new());
        self.forget_watched();
    }
}

/// The last version of the open program without errors. The cards carry its names.
#[derive(Default)]
pub(super) struct NamingProgram {
    project_id: String,
    image: Option<Image>,
}

impl NamingProgram {
    fn follow(&mut self, analysis: &Analysis) {
        if analysis.compilation.image.is_some() || analysis.project_id != self.project_id {
            *self =
                Self { project_id: analysis.project_id.clone(), image: analysis.compilation.image.clone() };
        }
    }
}

impl Connection {
    /// None for a clock that holds no real time.
    pub fn clock(self) -> Option<DateTime> {
        self.reading.clock.get()
    }

    /// How old the values are at a real time.
    pub fn age_ms(self, now: f64) -> f64 {
        (now - self.reading.freshness.get().read_at).max(0.0)
    }

    /// Whether the values on screen may not be the plant's, at a real time.
    pub fn is_stale(self, now: f64) -> bool {
        !self.is_online() || now > self.reading.freshness.get().stale_at || self.reading.has_unread.get()
    }

    /// None unless it has just been read from a controller of this target.
    pub fn fresh_value(self, target: Target, place: Place) -> Option<u16> {
        let is_fresh = self.is_online() && real_ms() <= self.reading.freshness.get().stale_at;
        let value = self.reading.values.read_value().get(&place).copied();
        value.filter(|_| is_fresh && self.peer_target() == Some(target))
    }

    pub fn is_bus_failed(self) -> bool {
        self.reading.condition.read().is_bus_failed
    }

    /// Whether something other than this page holds the controller's program by `V2032`.
    pub fn is_held(self) -> bool {
        self.reading.condition.read().is_held && self.has_controller_its_plant()
    }

    /// The outputs that something other than this page has put in manual mode.
    pub fn locked_outputs(self) -> Vec<Place> {
        if self.has_controller_its_plant() {
            self.reading.condition.read().manual.clone()
        } else {
            Vec::new()
        }
    }

    /// Gives outputs in manual mode back to the controller's program.
    pub fn release_outputs(self, outputs: Vec<Place>) {
        self.start_job("Releasing", async move |controller| {
            release_locks(controller, &outputs).await.map(|()| None)
        });
    }

    /// Shows an address or a name besides what the program uses. Gives a warning if it will never change, or else says
    /// why it cannot be read.
    pub fn watch_address(self, text: &str) -> Result<Option<String>, String> {
        let target = self.target();
        let analysis = self.workspace.settled_analysis();
        let operand = if analysis.compilation.target == target {
            analysis.compilation.operand(text).map_err(|mistake| mistake.message)?
        } else {
            read_address(text, target).map_err(translated)?
        };
        self.reading.watched.write_value().insert(operand.place);
        let module = target.memory().port_of(operand.place).map(|(port, _)| port);
        let unpolled = module.filter(|&port| self.fault(port) == Some(ModuleFault::NotConfigured));
        Ok(unpolled.map(|port| tf("The controller does not poll module {}.", &[&port])))
    }

    /// Reads all that is on screen.
    pub(super) async fn read(self, session: &mut Session, naming: &mut NamingProgram) -> Outcome<()> {
        let reading = self.reading;
        let supervisor = &mut session.supervisor;
        let target = supervisor.identity().target;
        let modules = supervisor.modules().to_vec();
        let running = supervisor.with_vm(|vm| vm.image().clone());
        let is_driving = running.is_some();
        naming.follow(&self.workspace.analysis());
        let program = running.or_else(|| naming.image.clone().filter(|image| image.target == target));
        let nameless = Program { target, ..Program::default() };
        let program = program.as_deref().unwrap_or(&nameless);
        let cards = board::live::cards(&modules, program, &reading.watched.read_value(), is_driving);

        // A running program has its own memory, so only the modules' values come from the controller then.
        let on_cards = cards.iter().flat_map(|card| &card.tiles).map(|tile| tile.place);
        let (in_vm, in_controller): (Vec<Place>, Vec<Place>) = on_cards
            .chain(reading.readings.places())
            .partition(|&place| is_driving && target.memory().port_of(place).is_none());
        let read =
            supervisor.work(async |controller| snapshot::read(controller, &modules, &in_controller).await);
        let mut snapshot = read.await?;
        supervisor.with_vm(|vm| snapshot.values.extend(in_vm.iter().map(|&place| (place, vm.read(place)))));

        reading.readings.show(|place| snapshot.values.get(&place).copied());
        let has_unread = reading.readings.places().iter().any(|place| !snapshot.values.contains_key(place));
        set_if_changed(reading.has_unread, has_unread);
        reading.values.set_value(snapshot.values);
        set_if_changed(reading.cards, cards);
        set_if_changed(reading.condition, snapshot.condition);
        set_if_changed(reading.clock, snapshot.clock);
        Ok(())
    }
}

impl Plant for Connection {
    fn is_live(&self) -> bool {
        true
    }

    fn target(&self) -> Target {
        self.peer_target().unwrap_or_default()
    }

    fn cards(&self) -> Vec<Card> {
        self.reading.cards.get()
    }

    fn fault(&self, port: Port) -> Option<ModuleFault> {
        match self.reading.condition.read().health.get(&port) {
            Some(Health::Good) => None,
            Some(Health::Failed) => Some(ModuleFault::Failed),
            Some(Health::Doubled) => Some(ModuleFault::Doubled),
            None => Some(ModuleFault::NotConfigured),
        }
    }

    fn watch(&self, place: Place) -> Signal<u16> {
        let value = self.reading.values.read_value().get(&place).copied();
        if value.is_none() {
            self.reading.has_unread.set(true);
        }
        self.reading.readings.watch(place, value.unwrap_or(0))
    }

    /// While the page drives the plant, this writes the running program's memory.
    fn write(&self, place: Place, value: u16) {
        let readings = self.reading.readings;
        self.in_turn(async move |Session { supervisor, .. }| {
            let is_on_module = supervisor.identity().target.memory().port_of(place).is_some();
            if supervisor.control() == Control::Controller {
                let written = supervisor.work(async |controller| controller.write(place, value).await).await;
                written.map_err(|error| failure("Writing", error))?;
            } else if is_on_module || supervisor.with_vm(|vm| vm.write([(place, value)])).is_none() {
                return Err(
                    t("Outputs cannot be set by hand until the controller has its plant back.").to_owned()
                );
            }
            readings.show(|each| (each == place).then_some(value));
            Ok(None)
        });
    }

    fn is_locked(&self, _is_input: bool) -> bool {
        self.reading.has_unread.get() || !(self.can_write() || self.control() == Control::Program)
    }
}
