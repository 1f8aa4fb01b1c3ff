//! What can go wrong in talking to a controller.

use morsetto_locale::{Message, ToMessage, message};

use crate::transfer::Refusal;

/// Why a request to a controller failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.to_message())]
pub enum LinkError {
    /// The wire is gone, for this reason.
    Wire(String),
    /// No answer came in time.
    NoAnswer,
    /// A write got no answer, so the controller may or may not have obeyed it.
    Unconfirmed,
    /// Writing is not allowed, and nothing was sent.
    ReadOnly,
    /// Only a software controller can do this.
    StockFirmware,
    /// The manuals publish no message for this, and nothing was sent.
    Unpublished,
    /// A software controller refused an upload.
    Refused(#[from] Refusal),
    /// A written value reads back as another.
    Mismatch {
        /// What was written to.
        what: String,
        /// The value that was written.
        written: String,
        /// The value that was read back.
        read: String,
    },
    /// The caller cancelled a long job.
    Cancelled,
    /// Anything else, in a full explanation that has no values in it.
    Cannot(String),
    /// Anything else, in a full explanation with values, which can still be translated.
    Explained(Message),
}

impl ToMessage for LinkError {
    fn to_message(&self) -> Message {
        match self {
            Self::NoAnswer => message!("the controller does not answer"),
            Self::Unconfirmed => message!("the controller does not answer, and may or may not have obeyed"),
            Self::ReadOnly => message!("the connection is read-only"),
            Self::StockFirmware => message!("this firmware takes programs only from the vendor's tool"),
            Self::Unpublished => message!("the manuals publish no way to do this, so nothing was sent"),
            Self::Cancelled => message!("it was cancelled"),
            Self::Refused(refusal) => refusal.to_message(),
            Self::Mismatch { what, written, read } => message!(
                "{} was written as {}, but reads back as {}",
                Message::looked_up(what),
                written,
                Message::looked_up(read)
            ),
            Self::Wire(why) | Self::Cannot(why) => Message::looked_up(why),
            Self::Explained(why) => why.clone(),
        }
    }
}

/// The result of talking to a controller.
pub type Outcome<T> = Result<T, LinkError>;
