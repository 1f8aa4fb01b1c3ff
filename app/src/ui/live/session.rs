//! What is held while a controller is connected, and one round of polling it.

use std::collections::BTreeMap;

use morsetto_link::host::takeover::{self, Orders, Takeover};
use morsetto_link::host::{Controller, FieldModule, LinkError, Mirror, Outcome};
use morsetto_model::program::Port;
use morsetto_model::{Image, Place};
use morsetto_vm::{DateTime, Health, Vm};

use super::wire::PageWire;
use crate::board::Card;
use crate::ui::browser::{real_ms, wall_clock};

const WORK_PER_ROUND: u64 = 500_000;
/// After a gap this long the controller may have gone back to its own program.
const LONGEST_GAP_MS: u64 = 5_000;

/// Our program, running on the controller's plant.
struct Run {
    vm: Vm,
    polled: Vec<Port>,
    began_ms: f64,
}

pub struct Session {
    pub controller: Controller<PageWire>,
    pub modules: Vec<FieldModule>,
    run: Option<Run>,
    /// Outlives the run until the controller has its plant back.
    pub takeover: Option<Takeover>,
}

pub struct Snapshot {
    pub values: BTreeMap<Place, u16>,
    pub health: BTreeMap<Port, Health>,
    pub is_bus_failed: bool,
    pub is_held: bool,
    /// The outputs that are in manual mode.
    pub manual: Vec<Place>,
    pub clock: Option<DateTime>,
}

impl Session {
    pub fn new(controller: Controller<PageWire>) -> Self {
        Self { controller, modules: Vec::new(), run: None, takeover: None }
    }

    pub fn running_image(&self) -> Option<&Image> {
        self.run.as_ref().map(|run| run.vm.image())
    }

    pub async fn take_over(&mut self, image: Image) -> Outcome<()> {
        let polled = takeover::check(&mut self.controller, &image).await?;
        let mut vm = Vm::new(image, wall_clock());
        takeover::read_field(&mut self.controller, &polled).await?.apply(&mut vm);
        vm.record_sent(true);
        vm.power_up();
        self.run = Some(Run { vm, polled, began_ms: real_ms() });
        self.takeover.get_or_insert_default();
        Ok(())
    }

    /// The next round hands the plant back.
    pub fn end_run(&mut self) {
        self.run = None;
    }

    /// Needs no consent of its own: it undoes what was consented to.
    pub async fn hand_back(&mut self) -> Outcome<()> {
        self.run = None;
        if let Some(takeover) = &mut self.takeover {
            let allowed = std::mem::replace(&mut self.controller.allows_writes, true);
            let outcome = takeover.hand_back(&mut self.controller).await;
            self.controller.allows_writes = allowed;
            outcome?;
        }
        self.takeover = None;
        Ok(())
    }

    pub async fn write(&mut self, place: Place, value: u16) -> Outcome<()> {
        let Some(run) = &mut self.run else { return self.controller.write(place, value).await };
        run.vm.write([(place, value)]);
        Ok(())
    }

    async fn drive(&mut self) -> Outcome<()> {
        let (Some(run), Some(takeover)) = (&mut self.run, &mut self.takeover) else {
            return self.hand_back().await;
        };
        let now = (real_ms() - run.began_ms) as u64;
        if now.saturating_sub(run.vm.now()) > LONGEST_GAP_MS {
            return Err(LinkError::Cannot("the page could not keep pace with the plant".to_owned()));
        }
        let field = takeover::read_field(&mut self.controller, &run.polled).await?;
        run.vm.run_towards(now, WORK_PER_ROUND);
        field.apply(&mut run.vm);
        takeover.drive(&mut self.controller, Orders::of(&mut run.vm)).await
    }

    pub async fn round(&mut self, cards: &[Card], others: &[Place]) -> Outcome<Snapshot> {
        self.drive().await?;
        let map = self.controller.target().memory();
        let places =
            || cards.iter().flat_map(|card| &card.tiles).map(|tile| tile.place).chain(others.iter().copied());
        let flags = [Some(map.system.bus_fault), map.system.suspend]
            .map(|point| point.map(|point| Place::Bit(map.virtual_point(point))));
        let health = self.modules.iter().map(|module| Mirror::health_bytes(module.port, map));
        let modes = takeover::manual_cells(map, self.modules.iter().map(|module| module.port));
        let health = health.chain(modes.iter().map(|(mode, _)| mode.bytes()));
        let mirror = self
            .controller
            .mirror(places().chain(flags.into_iter().flatten()).map(Place::bytes).chain(health))
            .await?;
        let value = |place| match &self.run {
            Some(run) if map.port_of(place).is_none() => Some(run.vm.read(place)),
            _ => mirror.get(place),
        };
        let [is_bus_failed, is_held] = flags.map(|flag| flag.and_then(|flag| mirror.get(flag)) == Some(1));
        Ok(Snapshot {
            values: places().filter_map(|place| Some((place, value(place)?))).collect(),
            health: self
                .modules
                .iter()
                .map(|module| (module.port, mirror.health(module.port, map)))
                .collect(),
            is_bus_failed,
            is_held,
            manual: modes
                .iter()
                .flat_map(|(mode, output)| mode.bits().zip(output.bits()))
                .filter(|&(mode, _)| mirror.get(mode.into()) == Some(1))
                .map(|(_, point)| point.into())
                .collect(),
            clock: self.controller.clock().await?,
        })
    }
}
