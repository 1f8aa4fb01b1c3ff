//! `--field`: the vm runs the plant of a real controller, whose own logic is held.

use std::time::Duration;

use morsetto_link::host::takeover::{self, Orders, Takeover};
use morsetto_link::host::{Controller, Identity, LinkError, Outcome, Timing, Wire};
use morsetto_model::Target;
use morsetto_model::program::Port;
use morsetto_vm::{Health, Vm};
use pollster::block_on;

use super::running::Running;
use crate::ports::{Endpoint, Link, Stream, StreamWire};
use crate::{Stop, complain};

const PAUSE_MS: u64 = 20;
const RETRY_EVERY: Duration = Duration::from_millis(500);
const HAND_BACK_TRIES: usize = 3;

pub struct Field {
    link: Link,
    controller: Controller<StreamWire>,
    takeover: Takeover,
    polled: Vec<Port>,
    /// Whose plant was agreed to.
    owner: Identity,
}

impl Field {
    pub fn connect(port: &str, node: u8, preferred: Target) -> Result<Self, Stop> {
        let mut link =
            Link { endpoint: Endpoint::named(port), baud: None, node, timeout: Timing::default().timeout_ms };
        let mut controller = block_on(link.connect(preferred))?;
        link.baud = controller.line().wire.baud();
        Ok(Self {
            owner: controller.identity().clone(),
            link,
            controller,
            takeover: Takeover::default(),
            polled: Vec::new(),
        })
    }

    pub fn target(&self) -> Target {
        self.controller.target()
    }

    pub fn plant(&self) -> (Identity, Vec<Port>) {
        (self.owner.clone(), self.polled.clone())
    }

    /// Asks for consent, and shows the vm the inputs before it powers up.
    pub fn prepare(&mut self, vm: &mut Vm, is_agreed: bool) -> Result<(), Stop> {
        self.polled = block_on(takeover::check(&mut self.controller, vm.image()))?;
        let outputs = takeover::describe_outputs(vm.image());
        complain(format_args!(
            "The program will drive these real outputs: {}.",
            if outputs.is_empty() { "none".to_owned() } else { outputs.join(", ") }
        ));
        complain("A program that is uploaded later drives its own outputs, without another question.");
        complain(takeover::consequences(self.target()).join(" "));
        if !is_agreed {
            complain("Type yes to take the plant over:");
            if !std::io::stdin()
                .lines()
                .next()
                .is_some_and(|line| line.is_ok_and(|line| line.trim().eq_ignore_ascii_case("yes")))
            {
                complain("Nothing was written.");
                return Err(Stop::Rejected);
            }
        }
        self.controller.allows_writes = true;
        block_on(takeover::read_field(&mut self.controller, &self.polled))?.apply(vm);
        vm.record_sent(true);
        Ok(())
    }

    async fn cycle(&mut self, running: &Running) -> Outcome<()> {
        let field = takeover::read_field(&mut self.controller, &self.polled).await?;
        let orders = {
            let mut core = running.lock();
            field.apply(core.device.vm_mut());
            core.save();

            Orders::of(core.device.vm_mut())
        };
        if orders.standing.is_empty() {
            self.takeover.hand_back(&mut self.controller).await?;
        } else {
            self.takeover.drive(&mut self.controller, orders).await?;
        }
        self.controller.line().idle(PAUSE_MS).await
    }

    async fn reconnect(&mut self, error: &LinkError) -> Outcome<()> {
        if let LinkError::Wire(_) = error {
            let baud = self.link.baud.unwrap_or_default();
            // A serial port cannot be opened a second time, so the old one is let go first.
            self.controller.line().wire.stream = Stream::Closed;
            self.controller.line().wire.stream = self.link.endpoint.open(baud).map_err(LinkError::Wire)?;
        }
        self.controller.identify_again().await?;
        let polled = self.controller.modules().await?;
        if !self.controller.identity().is_same_as(&self.owner)
            || !polled.iter().map(|module| &module.port).eq(&self.polled)
        {
            return Err(LinkError::Cannot(
                "another controller answers, or its modules have changed".to_owned(),
            ));
        }
        Ok(())
    }

    pub fn run(mut self, running: &Running, goes_on: impl Fn() -> bool) -> Result<(), Stop> {
        let mut trouble: Option<LinkError> = None;
        while goes_on() && !running.has_crashed() {
            let outcome = block_on(async {
                if let Some(error) = &trouble {
                    std::thread::sleep(RETRY_EVERY);
                    // Commands that piled up meanwhile are stale.
                    running.lock().device.vm_mut().take_sent();
                    self.reconnect(error).await?;
                }
                self.cycle(running).await
            });
            match (&outcome, &trouble) {
                (Ok(()), Some(_)) => complain("the plant is driven again"),
                (Err(error), before) if before.as_ref() != Some(error) => {
                    complain(format_args!("warning: the plant is not being driven: {error}"));
                    running.lock().device.vm_mut().adopt_health(None, Health::Failed);
                    self.takeover.distrust();
                }
                _ => {}
            }
            trouble = outcome.err();
        }
        let mut outcome = Err(LinkError::NoAnswer);
        for _ in 0..HAND_BACK_TRIES {
            outcome = outcome.or_else(|_| {
                trouble.iter().try_for_each(|error| block_on(self.reconnect(error)))?;
                block_on(self.takeover.hand_back(&mut self.controller))
                    .inspect_err(|error| trouble = Some(error.clone()))
            });
        }
        outcome.map_err(|error| {
            LinkError::Cannot(format!(
                "control could not be handed back: {error}. {}",
                takeover::fallback(self.target())
            ))
        })?;
        complain("the controller runs its own program again");
        Ok(())
    }
}
