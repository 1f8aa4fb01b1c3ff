//! What comes of a proof.

use morsetto_locale::{Message, message};
use morsetto_model::Place;

use crate::{Story, Subject};

/// The answer to one claim.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// No story breaks it, under the simulator's rules.
    Proved(Basis),
    /// This story does, and has been replayed on the vm.
    Broken(Story),
    /// Neither could be shown.
    Undecided(Doubt),
}

/// What a proof has taken as fixed, although a supervisor could change it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Basis {
    /// The places that nothing writes.
    pub words: Vec<Place>,
    /// The scheduler zones.
    pub zones: Vec<u8>,
}

/// Why there is no answer, and how much was covered.
#[derive(Clone, Debug, PartialEq)]
pub struct Doubt {
    /// What stopped the search.
    pub reason: Message,
    /// How many steps from power-up it had come.
    pub steps_searched: u32,
    /// How many steps of random stories were tried then.
    pub random_steps: u32,
}

impl Basis {
    /// None if it has taken nothing as fixed.
    pub fn in_words(&self, subject: &Subject) -> Option<Message> {
        let word = |&place: &Place| {
            message!("`{}` stays {}", subject.image.name_of(place), subject.powered.read(place))
        };
        let zone = |&zone: &u8| message!("scheduler zone {} keeps its times", zone);
        let all: Vec<_> = self.words.iter().map(word).chain(self.zones.iter().map(zone)).collect();
        (!all.is_empty()).then(|| message!("as long as {}", Message::joined(all, ", ")))
    }
}

impl Doubt {
    /// The reason and the coverage.
    pub fn in_words(&self) -> Message {
        if self.steps_searched == 0 && self.random_steps == 0 {
            return self.reason.clone();
        }
        message!(
            "{}; the search came {} steps far, and {} random steps found nothing",
            self.reason.clone(),
            self.steps_searched,
            self.random_steps
        )
    }
}
