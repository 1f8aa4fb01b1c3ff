//! Proves that a program keeps a rule whatever the world does, or finds the story that breaks it.
//! docs/proofs.md says what the world may do, and docs/architecture.md how the search works.
//!
//! ```
//! use morsetto_prove::{Subject, Verdict, prove};
//!
//! let program = morsetto_compiler::compile("O1.1 = I1.1 & !I1.2\nO1.2 = TIMER(I1.2, 0, 5)", None);
//! let claim = morsetto_scenario::read_claim("!(O1.1 & O1.2)", &program).unwrap();
//! let subject = Subject::new(program.image.unwrap(), Vec::new(), &[]);
//!
//! let is_out_of_time = || false;
//! let Verdict::Broken(story) = prove(&subject, &claim, &[], &is_out_of_time) else { panic!() };
//! assert_eq!(story.in_words(&subject).last().unwrap().to_string(), "0.2 s later, release `I1.2`");
//! ```

#![warn(missing_docs)]

mod at_rest;
mod compare;
mod logic;
mod machine;
mod question;
mod search;
mod story;
mod subject;
mod verdict;

use std::cell::Cell;
use std::collections::BTreeSet;

use morsetto_locale::{Message, message};
use morsetto_model::program::Formula;
use morsetto_vm::Claim;

pub use self::compare::Comparison;
use self::logic::budget;
use self::machine::{Event, Machine, Precision};
use self::question::{Cone, Goal, Question};
use self::search::{Outcome, Relation, Search};
use self::story::Unreal;
pub use self::story::{Step, Story};
pub use self::subject::Subject;
pub use self::verdict::{Basis, Doubt, Verdict};

/// Tells a proof when its time is up. It is asked often. Any `Fn() -> bool` is one.
pub trait Limit {
    /// True ends the proof, as undecided.
    fn is_reached(&self) -> bool;
}

impl<F: Fn() -> bool> Limit for F {
    fn is_reached(&self) -> bool {
        self()
    }
}

/// Why a search ends without an answer.
enum Stop {
    Time,
    Memory,
    Because(Message),
}

impl From<Message> for Stop {
    fn from(reason: Message) -> Self {
        Self::Because(reason)
    }
}

/// How long a search may go on, and how far it has come.
struct Patience<'a> {
    limit: &'a dyn Limit,
    distance: Cell<u32>,
}

impl Patience<'_> {
    fn is_out_of_time(&self) -> bool {
        self.limit.is_reached()
    }

    /// Nothing that was worked out may be believed until this has passed.
    fn check(&self) -> Result<(), Stop> {
        match budget::is_spent() {
            true => Err(Stop::Memory),
            false if self.is_out_of_time() => Err(Stop::Time),
            false => Ok(()),
        }
    }

    fn note_distance(&self, distance: u32) {
        self.distance.set(distance);
    }
}

/// Decides one claim about a program. `assumptions` are what the inputs never make false.
pub fn prove(subject: &Subject, claim: &Claim, assumptions: &[Formula], limit: &dyn Limit) -> Verdict {
    let differing = Default::default();
    decide(
        &Question { subjects: vec![subject], goal: Goal::Claim(claim), assumptions, differing: &differing },
        limit,
    )
}

fn decide(question: &Question, limit: &dyn Limit) -> Verdict {
    budget::renew();
    let patience = Patience { limit, distance: Cell::new(0) };
    let cone = question.cone();
    let reason = match search(question, &cone, &patience) {
        Ok(verdict) => return verdict,
        Err(Stop::Time) => message!("the time limit was reached"),
        Err(Stop::Memory) => message!("it has too many states to keep in memory"),
        Err(Stop::Because(reason)) => reason,
    };
    let random_steps = match story::wander(question, &cone, &patience) {
        Ok(story) => match story::confirmed(question, &story, &patience) {
            Some(story) => return Verdict::Broken(story),
            None => 0,
        },
        Err(steps) => steps,
    };
    Verdict::Undecided(Doubt { reason, steps_searched: patience.distance.get(), random_steps })
}

/// Lets every countdown end at any moment at first, and tracks only those whose times turn out to matter.
fn search(question: &Question, cone: &Cone, patience: &Patience) -> Result<Verdict, Stop> {
    if let Goal::Claim(Claim::Holds(condition)) = question.goal
        && question.assumptions.is_empty()
    {
        let holds = at_rest::always_holds(condition, question.subjects[0], cone);
        if holds && patience.check().is_ok() {
            return Ok(Verdict::Proved(Basis::default()));
        }
        budget::renew();
    }
    let machine = Machine::new(question, cone)?;
    let mut relations = Vec::new();
    for event in [Event::Change, Event::Due, Event::Fault, Event::PowerUp] {
        let transition = machine.transition(event, patience)?;
        if event == Event::PowerUp || !transition.guard.is_never() {
            relations.push(Relation::new(&machine, transition));
        }
    }
    let mut tracked = BTreeSet::new();
    loop {
        let outcome = Search::new(&machine, &relations, &tracked).run(patience)?;
        patience.check()?;
        let Outcome::Path(path) = outcome else {
            return Ok(Verdict::Proved(Basis {
                words: machine.relied_on.clone(),
                zones: machine.zones.clone(),
            }));
        };
        let conflict = match story::stories_of(&machine, &path, &tracked) {
            Ok(stories) => match stories.iter().find_map(|story| story::confirmed(question, story, patience))
            {
                Some(story) => return Ok(Verdict::Broken(story)),
                None => BTreeSet::new(),
            },
            Err(Unreal(conflict)) => conflict,
        };
        let count = tracked.len();
        tracked.extend(
            conflict.into_iter().filter(|&index| machine.countdowns[index].precision == Precision::Exact),
        );
        if tracked.len() == count {
            return Err(message!("it may depend on times that are not followed exactly: the sun's, a halted timer's or a failure's").into());
        }
    }
}
