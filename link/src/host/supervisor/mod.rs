//! The one owner of a connection to a live plant: connecting, reconnecting, the permission to write,
//! takeover and hand-back.
//!
//! A [`Supervisor`] is a state machine. Time and bytes reach it through a [`Dialer`], so the page, the
//! command and the tests run the same code. Call [`Supervisor::step`] again and again, with
//! [`Supervisor::pause_ms`] in between.
//!
//! ```text
//! Phase:    Online ◀──▶ Silent or Lost              every break makes it read-only
//!
//! Control:  Controller ──take_over──▶ Program ◀──▶ Interrupted (with AfterBreak::Resume)
//!               ▲                        │ stop, or a break
//!               └────── HandingBack ◀────┘
//! ```

mod connection;
mod handle;

use morsetto_locale::Message;
use morsetto_model::program::Port;
use morsetto_model::{Place, Target};
use morsetto_vm::Vm;

use self::connection::Connection;
pub use self::connection::{Dialer, Options, Phase};
pub use self::handle::Handle;
use self::handle::Parting;
use super::takeover::{HandBack, OwnVm, Plan, Run, Runner, STALE_MS, TakeoverError};
use super::{Controller, FieldModule, Identity, LinkError, Outcome, Progress};

const RETRY_MS: u64 = 500;
/// Short, so that a push button does not fall between two rounds.
const DRIVING_PAUSE_MS: u64 = 10;
const MODULES_EVERY_MS: u64 = 10_000;

/// Who drives the plant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Control {
    /// The controller's own program.
    #[default]
    Controller,
    /// Ours.
    Program,
    /// Ours is running, but does not reach the plant for now.
    Interrupted,
    /// Ours has stopped, and the controller does not have its plant back yet.
    HandingBack,
}

/// What becomes of a takeover when the link breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AfterBreak {
    /// It ends, for a trial that someone is watching.
    HandBack,
    /// It goes on as soon as it can, for a program that runs the plant for good.
    Resume,
}

/// Something to tell the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// Another controller, or a software controller with another program, answers now.
    OtherController,
    /// The program has ended by itself, for this reason. The plant is being handed back.
    Stopped(TakeoverError),
    /// The program does not reach the plant, for this reason. It is told again when the reason changes.
    Interrupted(TakeoverError),
    /// The program drives the plant again.
    Resumed,
    /// The controller has its plant back. A program that is left with nothing to drive runs on all the same.
    HandedBack(HandBack),
}

enum Stage {
    Driving,
    Interrupted(TakeoverError),
    HandingBack,
}

struct Takeover<R> {
    run: Run<R>,
    stage: Stage,
    after_break: AfterBreak,
    /// Whose plant was agreed to.
    owner: Identity,
    modules: Vec<Port>,
}

/// Looks after the connection to one controller.
pub struct Supervisor<D: Dialer, R = OwnVm> {
    connection: Connection<D>,
    handle: Handle,
    takeover: Option<Takeover<R>>,
    modules_due_at: u64,
    events: Vec<Event>,
}

fn is_break(error: &LinkError) -> bool {
    matches!(error, LinkError::Wire(_) | LinkError::NoAnswer | LinkError::Unconfirmed)
}

impl<D: Dialer, R: Runner> Supervisor<D, R> {
    /// Finds the controller by reads alone. `goes_on` hears of each baud rate that is tried, and can cancel.
    pub async fn connect(
        dialer: D,
        options: Options,
        goes_on: impl FnMut(Option<u32>) -> bool,
    ) -> Outcome<Self> {
        let connection = Connection::open(dialer, options, goes_on).await?;
        Ok(Self {
            modules_due_at: connection.dialer.now_ms() + MODULES_EVERY_MS,
            connection,
            handle: Handle::default(),
            takeover: None,
            events: Vec::new(),
        })
    }

    /// For stopping it, and for making it read-only, from elsewhere.
    pub fn handle(&self) -> Handle {
        self.handle.clone()
    }

    /// The state of the link.
    pub fn phase(&self) -> &Phase {
        &self.connection.phase
    }

    /// Who drives the plant.
    pub fn control(&self) -> Control {
        match self.takeover.as_ref().map(|takeover| &takeover.stage) {
            None => Control::Controller,
            Some(Stage::Driving) => Control::Program,
            Some(Stage::Interrupted(_)) => Control::Interrupted,
            Some(Stage::HandingBack) => Control::HandingBack,
        }
    }

    /// Of the controller that answered last.
    pub fn identity(&self) -> &Identity {
        &self.connection.identity
    }

    /// The modules that it polls.
    pub fn modules(&self) -> &[FieldModule] {
        &self.connection.modules
    }

    /// The controller's identity in one line, while the link to it is up.
    pub fn description(&self) -> Option<Message> {
        self.connection.description()
    }

    /// The wire, while one is open.
    pub fn wire(&self) -> Option<&D::Wire> {
        self.connection.wire()
    }

    /// The outputs of a takeover that may be on now, for a warning while they are out of reach.
    pub fn outputs_left_on(&self) -> Vec<Place> {
        self.takeover.as_ref().map(|takeover| takeover.run.outputs_left_on()).unwrap_or_default()
    }

    /// What has happened since the last call.
    pub fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    /// The longest pause before the next step. None leaves it to the caller.
    pub fn pause_ms(&self) -> Option<u64> {
        match (self.phase(), self.control()) {
            (Phase::Online, Control::Controller) => None,
            (Phase::Online, Control::Program) => Some(DRIVING_PAUSE_MS),
            _ => Some(RETRY_MS),
        }
    }

    /// Where the controller has not shown its model, takes it for this one. Ignored during a takeover.
    pub fn assume(&mut self, target: Target) {
        if let (None, Ok(controller)) = (&self.takeover, self.connection.controller()) {
            controller.assume(target);
            self.connection.note_identity();
        }
    }

    /// Has the next step read the list of modules again, as is due after an upload.
    pub fn distrust_modules(&mut self) {
        self.modules_due_at = 0;
    }

    /// Lends the vm of a program that is running.
    pub fn with_vm<T>(&mut self, act: impl FnOnce(&mut Vm) -> T) -> Option<T> {
        let takeover =
            self.takeover.as_mut().filter(|takeover| !matches!(takeover.stage, Stage::HandingBack))?;
        Some(takeover.run.runner.with_vm(self.connection.dialer.now_ms(), act))
    }

    /// Allows writing until the next break, if the same controller is still there, and no second one.
    pub async fn allow_writing(&mut self) -> Outcome<()> {
        let has_changed = self
            .work(async |controller| {
                controller.refuse_second_controller().await?;
                controller.identify_again().await
            })
            .await?;
        if has_changed {
            self.note_other_controller();
            return Err(TakeoverError::OtherController.into());
        }
        self.handle.shared().allows_writes = true;
        Ok(())
    }

    /// Lends the controller for one job. The job can write only if that is allowed, and no takeover is under way.
    pub async fn work<T>(
        &mut self,
        job: impl AsyncFnOnce(&mut Controller<D::Wire>) -> Outcome<T>,
    ) -> Outcome<T> {
        let controller = self.connection.controller()?;
        controller.allows_writes = self.handle.allows_writes() && self.takeover.is_none();
        let outcome = job(controller).await;
        self.after_use(outcome.as_ref().err()).await;
        outcome
    }

    /// Works out what a takeover by the runner's program would do. It changes no output.
    ///
    /// If the controller is held, this first waits for that hold to end, and tells `progress`.
    pub async fn plan(&mut self, runner: &mut R, progress: impl Progress) -> Result<Plan, TakeoverError> {
        if self.takeover.is_some() {
            return Err(TakeoverError::AlreadyRunning);
        }
        let controller = self.connection.controller()?;
        controller.allows_writes = self.handle.allows_writes();
        let outcome = Run::plan(controller, runner, progress).await;
        self.after_takeover_use(outcome.as_ref().err()).await;
        outcome
    }

    /// Takes the plant over, unless it has changed so that `plan` no longer tells all that will be switched.
    pub async fn take_over(
        &mut self,
        runner: R,
        plan: &Plan,
        after_break: AfterBreak,
    ) -> Result<(), TakeoverError> {
        if self.takeover.is_some() {
            return Err(TakeoverError::AlreadyRunning);
        }
        if !self.handle.allows_writes() {
            return Err(LinkError::ReadOnly.into());
        }
        self.handle.shared().is_stopping = false;
        let controller = self.connection.controller()?;
        controller.allows_writes = true;
        let mut run = Run::new(runner);
        let outcome = run.begin(controller, plan).await;
        // After a refusal nothing has been sent. After any other failure something may have been.
        let is_refused = matches!(outcome, Err(TakeoverError::Held | TakeoverError::Locked(_)));
        if outcome.is_ok() || (!is_refused && !run.claim.is_empty()) {
            let owner = controller.identity.clone();
            let stage = if outcome.is_ok() { Stage::Driving } else { Stage::HandingBack };
            self.takeover = Some(Takeover { run, stage, after_break, owner, modules: self.ports() });
        }
        self.after_takeover_use(outcome.as_ref().err()).await;
        if outcome.is_ok() {
            self.prepare_parting();
        }
        outcome
    }

    /// Does what is due: one try at reconnecting, one round of the program, or the hand-back.
    ///
    /// A failure has been dealt with already, and is given only for a caller that counts them.
    pub async fn step(&mut self) -> Result<(), TakeoverError> {
        let outcome = self.try_step().await;
        self.after_takeover_use(outcome.as_ref().err()).await;
        if let Err(error) = &outcome {
            self.interrupt(error.clone());
        }
        outcome
    }

    /// Closes the wire. If a takeover has not been handed back, gives the target of the controller that is owed it.
    pub async fn close(self) -> Option<Target> {
        self.handle.shared().parting = None;
        self.connection.close().await;
        self.takeover.filter(|takeover| !takeover.run.claim.is_empty()).map(|takeover| takeover.owner.target)
    }

    async fn try_step(&mut self) -> Result<(), TakeoverError> {
        if let Some(takeover) = &mut self.takeover
            && self.handle.shared().is_stopping
        {
            takeover.stage = Stage::HandingBack;
        }
        if *self.phase() != Phase::Online {
            self.reconnect().await?;
        }
        // Like a hand-back, this undoes what was agreed to, and needs no permission of its own.
        let controller = self.connection.controller()?;
        controller.allows_writes = true;
        controller.restore_window().await?;
        match self.control() {
            Control::Controller => Ok(self.watch().await?),
            _ => self.advance_takeover().await,
        }
    }

    async fn reconnect(&mut self) -> Outcome<()> {
        match self.connection.reconnect().await {
            Ok(true) => {}
            Ok(false) => self.note_other_controller(),
            Err(error) => {
                // A break is noted by the caller.
                if !is_break(&error) {
                    self.connection.fail(error.clone()).await;
                }
                return Err(error);
            }
        }
        Ok(())
    }

    /// Keeps the identity and the modules up to date.
    async fn watch(&mut self) -> Outcome<()> {
        let controller = self.connection.controller()?;
        controller.allows_writes = false;
        // Someone else's upload can turn a software controller into another model.
        if controller.identity.is_software && controller.identify_again().await? {
            self.note_other_controller();
        }
        let now = self.connection.dialer.now_ms();
        if now >= self.modules_due_at {
            self.connection.modules = self.connection.controller()?.modules().await?;
            self.modules_due_at = now + MODULES_EVERY_MS;
        }
        Ok(())
    }

    async fn advance_takeover(&mut self) -> Result<(), TakeoverError> {
        let ports = self.ports();
        let controller = self.connection.controller()?;
        let Some(takeover) = &mut self.takeover else { return Ok(()) };
        let has_all_modules = takeover.modules.iter().all(|port| ports.contains(port));
        if !controller.identity.is_same_as(&takeover.owner) || !has_all_modules {
            self.modules_due_at = 0;
            // The right one may be plugged in again.
            let has_changed = controller.identify_again().await?;
            self.connection.modules = controller.modules().await?;
            if has_changed {
                self.note_other_controller();
            }
            return Err(TakeoverError::OtherController);
        }
        if let Stage::HandingBack = takeover.stage {
            if let Some(report) = takeover.run.claim.hand_back(controller).await? {
                takeover.run.keep_memo();
                self.takeover = None;
                self.handle.shared().parting = None;
                self.events.push(Event::HandedBack(report));
            }
            return Ok(());
        }
        let outcome = takeover.run.round(controller, &|| self.handle.shared().is_stopping).await;
        if let Some(report) = takeover.run.early_hand_back.take() {
            self.events.push(Event::HandedBack(report));
        }
        outcome?;
        if let Stage::Interrupted(_) = std::mem::replace(&mut takeover.stage, Stage::Driving) {
            self.events.push(Event::Resumed);
        }
        self.prepare_parting();
        Ok(())
    }

    /// The program has missed a round.
    fn interrupt(&mut self, cause: TakeoverError) {
        let Some(takeover) = &mut self.takeover else { return };
        self.handle.shared().parting = None;
        match (&takeover.stage, takeover.after_break) {
            (Stage::HandingBack, _) => {}
            _ if self.handle.shared().is_stopping => takeover.stage = Stage::HandingBack,
            (Stage::Interrupted(known), _) if *known == cause => {}
            (_, AfterBreak::HandBack) => {
                takeover.stage = Stage::HandingBack;
                self.events.push(Event::Stopped(cause));
            }
            (_, AfterBreak::Resume) => {
                takeover.run.interrupt(self.connection.dialer.now_ms());
                takeover.stage = Stage::Interrupted(cause.clone());
                self.events.push(Event::Interrupted(cause));
            }
        }
    }

    async fn after_takeover_use(&mut self, error: Option<&TakeoverError>) {
        let link_error = if let Some(TakeoverError::Link(error)) = error { Some(error) } else { None };
        self.after_use(link_error).await;
    }

    /// Follows every use of the controller.
    async fn after_use(&mut self, error: Option<&LinkError>) {
        if let Ok(controller) = self.connection.controller() {
            controller.allows_writes = false;
        }
        self.connection.note_identity();
        if let Some(error) = error.filter(|error| is_break(error)) {
            self.handle.shared().allows_writes = false;
            self.connection.fail(error.clone()).await;
            self.interrupt(error.clone().into());
        }
    }

    fn note_other_controller(&mut self) {
        self.connection.note_identity();
        self.handle.shared().allows_writes = false;
        self.distrust_modules();
        self.events.push(Event::OtherController);
    }

    fn ports(&self) -> Vec<Port> {
        self.modules().iter().map(|module| module.port).collect()
    }

    /// After a good round: gets ready for [`Handle::part`].
    fn prepare_parting(&mut self) {
        let valid_until = self.connection.dialer.now_ms() + STALE_MS;
        let (Some(takeover), Ok(controller)) = (&self.takeover, self.connection.controller()) else { return };
        let requests = takeover.run.parting_requests.iter();
        let frames = requests.filter_map(|request| controller.frame_of(request)).flatten().collect();
        let mut shared = self.handle.shared();
        // After a stop, the frames may have been sent already.
        if !shared.is_stopping {
            shared.parting = Some(Parting { frames, valid_until });
        }
    }
}
