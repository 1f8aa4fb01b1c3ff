//! Running our vm on a stock controller's real inputs and outputs, while its own logic is held.
//!
//! A [`Supervisor`](super::supervisor::Supervisor) does it: it shows a [`Plan`], takes the plant over,
//! drives it in rounds, and ends with a [`HandBack`]. docs/link.md has the rules that it keeps.

mod by_hand;
mod claim;
mod driven;
mod field;
mod followed;
mod hand_back;
mod locks;
mod look_ahead;
mod plan;
mod run;
mod runner;
mod start;
mod switching;

use std::collections::BTreeSet;

use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::program::{Port, PortKind};
use morsetto_model::{Address, Dialect, Image, Target};

#[allow(deprecated)]
pub use self::by_hand::Takeover;
use self::claim::Claim;
pub use self::driven::{can_switch_off, describe_outputs, describe_place, driven_outputs, driven_places};
pub use self::field::{Field, read_field};
pub use self::hand_back::HandBack;
pub use self::locks::{end_manual, manual_cells, release_locks};
pub use self::look_ahead::{Change, LOOK_AHEAD_MS};
pub use self::plan::{Plan, Replaced};
pub(super) use self::run::Run;
pub use self::runner::{Memo, OwnVm, Runner};
pub use self::switching::Orders;
pub(super) use self::switching::STALE_MS;
use super::{Controller, Identity, LinkError, Outcome, Wire};

/// Why a takeover does not begin, or does not go on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[error("{}", self.to_message())]
pub enum TakeoverError {
    /// A request failed.
    Link(#[from] LinkError),
    /// This supervisor is driving the plant already.
    AlreadyRunning,
    /// Something else keeps `V2032` on, such as another takeover.
    Held,
    /// Something else has put these outputs of a classic controller in manual mode.
    Locked(Vec<Address>),
    /// The plant is no longer as it was when the plan was shown.
    PlantChanged,
    /// The hold has ended, and the controller runs its own program again.
    Lapsed,
    /// Another controller answers than the one that the plan was made for, or its modules have changed.
    OtherController,
    /// These outputs did not read back as off, so nothing was switched on after them.
    NotOff(Vec<Address>),
    /// The program could not keep pace with real time.
    TooSlow,
    /// The list of taken outputs could not be stored, which a hand-back after a crash needs.
    NotStored,
}

impl ToMessage for TakeoverError {
    fn to_message(&self) -> Message {
        match self {
            Self::Link(error) => error.to_message(),
            Self::AlreadyRunning => message!("a program is driving the plant already"),
            Self::Held => message!("something else holds the controller by V2032, such as another takeover"),
            Self::PlantChanged => message!("the plant has changed since you looked"),
            Self::Lapsed => message!("the controller has gone back to its own program"),
            Self::OtherController => message!("another controller answers, or its modules have changed"),
            Self::TooSlow => message!("the program could not keep pace with the plant"),
            Self::NotStored => message!("the outputs that are taken could not be stored"),
            Self::Locked(outputs) => message!(
                "something else has put these outputs in manual mode: {}",
                Message::joined(outputs, ", ")
            ),
            Self::NotOff(outputs) => message!(
                "these outputs did not go off, so nothing was switched on: {}",
                Message::joined(outputs, ", ")
            ),
        }
    }
}

impl From<TakeoverError> for LinkError {
    fn from(error: TakeoverError) -> Self {
        match error {
            TakeoverError::Link(error) => error,
            other => Self::Explained(other.to_message()),
        }
    }
}

/// What becomes of the plant if the link breaks during a takeover.
pub fn fallback(target: Target) -> &'static str {
    match target.dialect() {
        Dialect::Modern => {
            "If the link breaks, every output stays as it is. The manuals say that the controller then goes back to its own program, but that program does not know what yours has left on: it may start the other direction of a running motor."
        }
        Dialect::Classic => {
            "A classic controller has no fallback: if the link breaks, these outputs stay as they are, in manual mode, until they are released or it is restarted."
        }
    }
}

/// What a takeover does besides driving the outputs. It holds only for a program that drives some.
pub fn consequences(target: Target) -> [&'static str; 2] {
    let held = match target.dialect() {
        Dialect::Modern => {
            "The controller's whole program is held meanwhile, so its other outputs stand still, alarms and interlocks included."
        }
        Dialect::Classic => {
            "The outputs are put in manual mode meanwhile, so the controller's own interlocks on them do not act. Afterwards its own equations decide at once, and may switch them on."
        }
    };
    [held, fallback(target)]
}

/// As [`obstacle`], in English.
#[deprecated = "use `obstacle`, whose message can be translated"]
pub fn misfit(identity: &Identity, polled: &[Port], image: &Image) -> Option<String> {
    obstacle(identity, polled, image).map(|why| why.to_string())
}

/// Why the program cannot run on this controller's modules.
pub fn obstacle(identity: &Identity, polled: &[Port], image: &Image) -> Option<Message> {
    let map = image.target.memory();
    let theirs = identity.target;
    let is_other_model = identity.is_target_certain && theirs.memory().inputs.channels != map.inputs.channels;
    if theirs.dialect() != image.target.dialect() || is_other_model {
        return Some(message!(
            "the program is for the {}, and this is the {}",
            image.target.title(),
            theirs.title()
        ));
    }
    let mut needed = BTreeSet::new();
    image.visit_accesses(|access| {
        if let Some((port, _)) = map.port_of(access.place) {
            needed.insert(port);
        }
    });
    needed.into_iter().find(|port| !polled.contains(port)).map(|port| match port.kind {
        PortKind::Virtual => {
            message!("the manuals publish no way to reach the bus virtual points of {}", port)
        }
        _ => message!("the program uses module {}, which the controller does not poll", port),
    })
}

/// Checks that the program can run through this controller, and gives the modules that it polls.
pub async fn check<W: Wire>(controller: &mut Controller<W>, image: &Image) -> Outcome<Vec<Port>> {
    controller.assume(image.target);
    let polled: Vec<_> = controller.modules().await?.iter().map(|module| module.port).collect();
    match obstacle(controller.identity(), &polled, image) {
        Some(why) => Err(LinkError::Explained(why)),
        None => Ok(polled),
    }
}
