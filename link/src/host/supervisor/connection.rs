//! Finding a controller, and finding it again after a break.

use morsetto_locale::Message;
use morsetto_model::Target;

use crate::fxp::ANY_NODE;
use crate::host::{
    BAUD_RATES, Controller, FieldModule, FrameLog, Identity, Line, LinkError, Outcome, Timing, Wire, connect,
    scheduler_window::MovedWindow,
};

/// Opens the wire to one place, as often as it is needed. Its futures need not be `Send`.
#[allow(async_fn_in_trait)]
pub trait Dialer {
    /// All wires of one dialer have the same clock.
    type Wire: Wire;

    /// Milliseconds on that clock.
    fn now_ms(&self) -> u64;

    /// A wire without a baud rate ignores `baud`. An error says why there is no wire.
    async fn dial(&mut self, baud: u32) -> Result<Self::Wire, String>;

    /// Closes a wire, and drops whatever it has not delivered yet.
    async fn hang_up(&mut self, wire: Self::Wire);

    /// A network connection can die without a sign, so it is dialled anew after a silence. A serial port stays open.
    fn is_network(&self) -> bool;
}

/// How to find the controller.
#[derive(Clone, Default)]
pub struct Options {
    /// None tries each.
    pub baud: Option<u32>,
    /// The node address and the time-out.
    pub timing: Timing,
    /// Stands in where stock firmware does not tell its model.
    pub preferred: Target,
    /// Gets every frame.
    pub log: FrameLog,
}

/// The state of the link.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Phase {
    /// The controller answers.
    Online,
    /// The wire seems whole, but nothing answers.
    Silent,
    /// The wire is gone or cannot be used, for this reason.
    Lost(LinkError),
}

enum Attached<W> {
    Controller(Controller<W>),
    /// A serial port that is kept open during a silence.
    Line(Line<W>),
    Nothing,
}

pub(super) struct Connection<D: Dialer> {
    pub dialer: D,
    options: Options,
    attached: Attached<D::Wire>,
    pub phase: Phase,
    /// Of the controller that answered last.
    pub identity: Identity,
    pub modules: Vec<FieldModule>,
    /// What a break has kept us from putting back.
    moved_window: Option<MovedWindow>,
}

impl<D: Dialer> Connection<D> {
    /// `goes_on` hears of each baud rate that is tried, and can cancel.
    pub async fn open(
        mut dialer: D,
        mut options: Options,
        goes_on: impl FnMut(Option<u32>) -> bool,
    ) -> Outcome<Self> {
        let bauds = options.baud.map_or(BAUD_RATES.to_vec(), |baud| vec![baud]);
        let line = dial(&mut dialer, &options, bauds[0]).await?;
        let (controller, modules) = match find(line, &bauds, options.preferred, goes_on).await {
            Ok(found) => found,
            Err((line, error)) => {
                dialer.hang_up(line.wire).await;
                return Err(error);
            }
        };
        options.baud = controller.line.wire.baud();
        Ok(Self {
            dialer,
            options,
            phase: Phase::Online,
            identity: controller.identity.clone(),
            attached: Attached::Controller(controller),
            modules,
            moved_window: None,
        })
    }

    pub fn controller(&mut self) -> Outcome<&mut Controller<D::Wire>> {
        match &mut self.attached {
            Attached::Controller(controller) => Ok(controller),
            _ => Err(LinkError::Cannot("the link is down, so nothing was sent".to_owned())),
        }
    }

    pub fn description(&self) -> Option<Message> {
        match &self.attached {
            Attached::Controller(controller) => Some(controller.description()),
            Attached::Line(_) | Attached::Nothing => None,
        }
    }

    pub fn wire(&self) -> Option<&D::Wire> {
        match &self.attached {
            Attached::Controller(Controller { line, .. }) | Attached::Line(line) => Some(&line.wire),
            Attached::Nothing => None,
        }
    }

    /// Takes note of what the controller has told of itself during a job.
    pub fn note_identity(&mut self) {
        if let Attached::Controller(controller) = &self.attached {
            self.identity = controller.identity.clone();
        }
    }

    /// Gives up the controller after a failure.
    pub async fn fail(&mut self, error: LinkError) {
        let line = match std::mem::replace(&mut self.attached, Attached::Nothing) {
            Attached::Controller(controller) => {
                self.moved_window = controller.moved_window;
                // An upload can give a software controller another address.
                if self.options.timing.node != ANY_NODE {
                    self.options.timing.node = controller.line.timing.node;
                }
                Some(controller.line)
            }
            Attached::Line(line) => Some(line),
            Attached::Nothing => None,
        };
        let is_wire_gone = matches!(error, LinkError::Wire(_));
        match line {
            Some(line) if is_wire_gone || self.dialer.is_network() => self.dialer.hang_up(line.wire).await,
            Some(line) => self.attached = Attached::Line(line),
            None => {}
        }
        self.phase = match error {
            LinkError::NoAnswer | LinkError::Unconfirmed => Phase::Silent,
            other => Phase::Lost(other),
        };
    }

    /// One try. Tells whether the controller is the same as before.
    pub async fn reconnect(&mut self) -> Outcome<bool> {
        let baud = self.options.baud.unwrap_or(BAUD_RATES[0]);
        let mut line = match std::mem::replace(&mut self.attached, Attached::Nothing) {
            Attached::Controller(Controller { line, .. }) | Attached::Line(line) => line,
            Attached::Nothing => dial(&mut self.dialer, &self.options, baud).await?,
        };
        line.timing = self.options.timing;
        let (mut controller, modules) = match find(line, &[baud], self.identity.target, |_| true).await {
            Ok(found) => found,
            Err((line, error)) => {
                self.attached = Attached::Line(line);
                return Err(error);
            }
        };
        let is_same = controller.identity.is_same_as(&self.identity);
        controller.moved_window = self.moved_window.take().filter(|_| is_same);
        self.identity = controller.identity.clone();
        self.modules = modules;
        self.attached = Attached::Controller(controller);
        self.phase = Phase::Online;
        Ok(is_same)
    }

    pub async fn close(mut self) {
        if let Attached::Controller(Controller { line, .. }) | Attached::Line(line) = self.attached {
            self.dialer.hang_up(line.wire).await;
        }
    }
}

async fn dial<D: Dialer>(dialer: &mut D, options: &Options, baud: u32) -> Outcome<Line<D::Wire>> {
    let mut line = Line::new(dialer.dial(baud).await.map_err(LinkError::Wire)?, options.timing);
    line.log = options.log.clone();
    Ok(line)
}

async fn find<W: Wire>(
    line: Line<W>,
    bauds: &[u32],
    preferred: Target,
    goes_on: impl FnMut(Option<u32>) -> bool,
) -> Result<(Controller<W>, Vec<FieldModule>), (Line<W>, LinkError)> {
    let mut controller = connect(line, bauds, preferred, goes_on).await?;
    match controller.modules().await {
        Ok(modules) => Ok((controller, modules)),
        Err(error) => Err((controller.line, error)),
    }
}
