//! Why a program cannot go through a loader.

use morsetto_link::host::LinkError;
use morsetto_locale::{Message, ToMessage, message};

/// Something that stops a program from being prepared or uploaded, or that the user should know first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstacle {
    /// The program's line, if it is about one.
    pub line: Option<u32>,
    /// The cause, and what to do.
    pub message: Message,
}

impl Obstacle {
    pub(crate) fn new(message: Message) -> Self {
        Self { line: None, message }
    }

    pub(crate) fn at(line: u32, message: Message) -> Self {
        Self { line: Some(line), message }
    }

    /// For an equation that the loader cannot run.
    pub(crate) fn must_be_fixed(line: u32, why: Message) -> Self {
        Self::at(line, message!("{}. Put it between the lines `// fixed` and `// endfixed`", why))
    }
}

impl ToMessage for Obstacle {
    fn to_message(&self) -> Message {
        match self.line {
            Some(line) => message!("line {}: {}", line, self.message.clone()),
            None => self.message.clone(),
        }
    }
}

impl From<Obstacle> for LinkError {
    fn from(obstacle: Obstacle) -> Self {
        Self::Explained(obstacle.to_message())
    }
}
