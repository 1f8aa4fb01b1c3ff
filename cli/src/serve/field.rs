//! `--field`: the vm runs the plant of a real controller. The supervisor decides; this asks and tells.

use std::time::Duration;

use clap::Args;
use morsetto_link::host::supervisor::{AfterBreak, Control, Event, Handle, Supervisor};
use morsetto_link::host::takeover::{self, Memo, Runner, TakeoverError};
use morsetto_link::host::{Identity, LinkError, Timing};
use morsetto_model::Target;
use morsetto_model::program::Port;
use morsetto_vm::Vm;
use pollster::block_on;

use super::field_reports::{tell_hand_back, tell_places, tell_plan};
use super::running::Running;
use crate::link::{Link, PortDialer};
use crate::ports::{Endpoint, baud_parser, timeout_parser};
use crate::{Stop, complain, is_yes_typed};

/// Failed tries before a hand-back is given up.
const HAND_BACK_TRIES: usize = 3;
/// How often a plant may change between the plan and the takeover.
const MOST_PLANS: usize = 20;

#[derive(Args)]
#[group(id = "field options")]
pub struct Options {
    /// Run the plant of a real controller on this serial port, or host and port, and hold its own logic
    #[arg(long, value_name = "PORT")]
    field: Option<String>,
    /// The address of the --field controller; 0 reaches any
    #[arg(long, value_name = "NODE", default_value_t = 0, requires = "field")]
    field_node: u8,
    /// The speed of the --field port [default: try each]
    #[arg(long, value_name = "BAUD", value_parser = baud_parser(), requires = "field")]
    field_baud: Option<u32>,
    /// How long to wait for each answer of the --field controller
    #[arg(long, value_name = "MS", requires = "field")]
    #[arg(default_value_t = Timing::default().timeout_ms, value_parser = timeout_parser())]
    field_timeout: u64,
    /// Also take a classic controller's outputs that are in manual mode, as a killed run leaves them
    #[arg(long, requires = "field")]
    field_unlock: bool,
    /// Take the plant over without asking
    #[arg(long, requires = "field")]
    yes: bool,
}

#[derive(Clone)]
struct ServedVm {
    running: Running,
    takes_locked_outputs: bool,
}

impl Runner for ServedVm {
    fn with_vm<T>(&mut self, _: u64, act: impl FnOnce(&mut Vm) -> T) -> T {
        let mut core = self.running.lock();
        core.advance();
        let result = act(core.device.vm_mut());
        // What the plant is told is stored first.
        core.save();
        result
    }

    fn memo(&self) -> Memo {
        self.running.lock().store.memo().clone()
    }

    fn keep_memo(&mut self, memo: Memo) -> bool {
        self.running.lock().store.keep_memo(memo)
    }

    fn takes_locked_outputs(&self) -> bool {
        self.takes_locked_outputs
    }
}

pub struct Field<'a> {
    options: &'a Options,
    supervisor: Supervisor<PortDialer, ServedVm>,
}

fn refusal(error: TakeoverError) -> Stop {
    let advice = match error {
        TakeoverError::Locked(_) => ". If a killed run has left them so, add --field-unlock",
        _ => "",
    };
    LinkError::Cannot(format!("the plant was not taken over: {error}{advice}")).into()
}

impl<'a> Field<'a> {
    /// None without `--field`.
    pub fn connect(options: &'a Options, preferred: Target) -> Result<Option<Self>, Stop> {
        let Some(port) = &options.field else { return Ok(None) };
        let link = Link {
            endpoint: Endpoint::named(port),
            baud: options.field_baud,
            node: options.field_node,
            timeout: options.field_timeout,
        };
        Ok(Some(Self { options, supervisor: block_on(link.connect(preferred))? }))
    }

    pub fn target(&self) -> Target {
        self.supervisor.identity().target
    }

    pub fn plant(&self) -> (Identity, Vec<Port>) {
        let polled = self.supervisor.modules().iter().map(|module| module.port).collect();
        (self.supervisor.identity().clone(), polled)
    }

    /// Gives the vm the plant's inputs. This comes before power-up, so that a closed stop contact does not read
    /// as open and clear a retained latch.
    pub fn show_inputs(&mut self, vm: &mut Vm) -> Result<(), Stop> {
        let field = block_on(self.supervisor.work(async |controller| {
            let polled = takeover::check(controller, vm.image()).await?;
            takeover::read_field(controller, &polled).await
        }));
        field.map_err(|error| refusal(error.into()))?.apply(vm);
        Ok(())
    }

    /// Says what will happen, asks, and holds the controller. No output changes before [`Self::run`].
    ///
    /// `on_consent` is called before the first write.
    pub fn take_over(
        &mut self,
        running: &Running,
        on_consent: impl Fn(Handle) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let runner = ServedVm { running: running.clone(), takes_locked_outputs: self.options.field_unlock };
        for _ in 0..MOST_PLANS {
            let mut is_told = false;
            let tell_of_wait = |_, _| {
                if !is_told {
                    is_told = true;
                    complain("The controller is held by V2032. Waiting to see whether that ends…");
                }
                true
            };
            let plan = block_on(self.supervisor.plan(&mut runner.clone(), tell_of_wait)).map_err(refusal)?;
            tell_plan(&plan);
            if !self.options.yes && !is_yes_typed("take the plant over") {
                complain("The plant was not taken over.");
                return Err(Stop::Rejected);
            }
            on_consent(self.supervisor.handle())?;
            let outcome = block_on(async {
                if !self.supervisor.handle().allows_writes() {
                    self.supervisor.allow_writing().await?;
                }
                self.supervisor.take_over(runner.clone(), &plan, AfterBreak::Resume).await
            });
            match outcome {
                Err(TakeoverError::PlantChanged) => complain("The plant has changed meanwhile."),
                outcome => return outcome.map_err(refusal),
            }
        }
        Err(refusal(TakeoverError::PlantChanged))
    }

    pub fn run(&mut self, running: &Running, goes_on: impl Fn() -> bool) {
        while goes_on() {
            _ = self.step(running);
        }
    }

    pub fn hand_back(mut self, running: &Running) -> Result<(), Stop> {
        self.supervisor.handle().stop();
        let mut failures = 0;
        let mut cause = None;
        while self.supervisor.control() != Control::Controller && failures < HAND_BACK_TRIES {
            if let Err(error) = self.step(running) {
                failures += 1;
                cause = Some(error);
            }
        }
        match (block_on(self.supervisor.close()), cause) {
            (Some(target), Some(cause)) => {
                let fallback = takeover::fallback(target);
                Err(LinkError::Cannot(format!("control could not be handed back: {cause}. {fallback}"))
                    .into())
            }
            _ => Ok(()),
        }
    }

    fn step(&mut self, running: &Running) -> Result<(), TakeoverError> {
        let outcome = block_on(self.supervisor.step());
        for event in self.supervisor.take_events() {
            match event {
                Event::Interrupted(cause) => {
                    complain(format_args!("warning: the plant is not being driven: {cause}"));
                    let left_on = self.supervisor.outputs_left_on();
                    tell_places(
                        "These outputs may still be on",
                        running.lock().device.vm().image(),
                        &left_on,
                    );
                }
                Event::Resumed => complain("the plant is driven again"),
                Event::HandedBack(report) => tell_hand_back(running.lock().device.vm().image(), &report),
                _ => {}
            }
        }
        std::thread::sleep(Duration::from_millis(self.supervisor.pause_ms().unwrap_or(0)));
        outcome
    }
}
