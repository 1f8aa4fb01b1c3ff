//! Tries random stories on the real vm, where the search has no answer. It can break a rule, but never prove one.

use fastrand::Rng;
use jiff::SignedDuration;
use morsetto_model::Place;
use morsetto_model::program::{Calculation, Port, Rule, Term, Value};
use morsetto_vm::Claim;

use super::replay::Trial;
use super::{Step, Story};
use crate::Patience;
use crate::machine::faults::failing_parts;
use crate::machine::layout::free_places;
use crate::question::{Cone, Goal, Question};
use crate::subject::{Node, USUAL_START};

const STORIES: usize = 300;
const STEPS_IN_A_STORY: usize = 120;
/// Equations and statements for all the stories together.
const MOST_WORK: u64 = 30_000_000;
const YEAR_MINUTES: i64 = 365 * 24 * 60;
const WAITS_MS: [u64; 8] = [1, 50, 100, 500, 1_000, 5_000, 60_000, 3_600_000];

struct Wanderer<'a> {
    question: &'a Question<'a>,
    random: Rng,
    places: Vec<Place>,
    parts: Vec<Option<Port>>,
    /// Those that the cone compares with.
    numbers: Vec<u16>,
}

fn numbers_in(question: &Question, cone: &Cone) -> Vec<u16> {
    let mut numbers = vec![0];
    let mut formulas: Vec<_> = question.conditions().collect();
    for (side, node) in cone.nodes() {
        let subject = question.subjects[side];
        if let Some(Rule::Logic(logic)) = subject.rule(node) {
            formulas.push(&logic.formula);
        }
        let Node::Script(script) = node else { continue };
        for step in subject
            .image
            .scripting
            .bodies_of(script)
            .into_iter()
            .flatten()
            .flat_map(|each| each.action.calculations())
        {
            if let Calculation::Constant(number) = *step {
                numbers.push(number);
            }
        }
    }
    for term in formulas.into_iter().flat_map(|formula| formula.terms()) {
        if let Term::Compare(comparison) = term
            && let Value::Constant(number) = comparison.threshold
        {
            numbers.push(number);
        }
    }
    numbers
}

impl Wanderer<'_> {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> Option<T> {
        self.random.choice(choices).copied()
    }

    fn changes(&mut self, trial: Option<&Trial>) -> Vec<(Place, u16)> {
        let subject = self.question.subjects[0];
        let mut changes: Vec<(Place, u16)> = Vec::new();
        for _ in 0..if self.random.bool() { 1 } else { self.random.usize(1..=self.places.len().max(1)) } {
            let Some(&place) = self.random.choice(&self.places) else { break };
            let range =
                place.bits().next().and_then(|bit| subject.range_of(bit)).filter(|&(cell, _)| cell == place);
            let max = range.map_or(place.max_value(), |(_, max)| max);
            let near = self.numbers[self.random.usize(..self.numbers.len())]
                .saturating_add_signed(self.random.i16(-1..=1));
            let value = match trial {
                Some(trial) if max == 1 => 1 - trial.vm().read(place).min(1),
                _ if max == 1 || self.random.bool() => self.random.u16(..=max),
                _ => near.min(max),
            };
            if (subject.is_input(place) || trial.is_some())
                && changes.iter().all(|&(other, _)| other != place)
            {
                changes.push((place, value));
            }
        }
        changes
    }

    fn wait(&mut self, trial: &Trial) -> u64 {
        let mut waits = WAITS_MS.to_vec();
        waits.extend(
            trial.vm().timers().take(8).flat_map(|timer| [timer.left_ms, timer.left_ms.saturating_sub(1)]),
        );
        if let Goal::Claim(Claim::EndsWithin { milliseconds, .. }) = self.question.goal {
            waits.push(milliseconds + 1);
        }
        self.pick(&waits).unwrap_or(1).max(1)
    }

    fn step(&mut self, trial: &Trial) -> Step {
        let part = self.random.choice(&self.parts).copied();
        match (self.random.u32(..30), part) {
            (0, _) => Step::Restart(self.changes(None)),
            (1, Some(part)) => Step::Fail(part),
            (2 | 3, Some(part)) => Step::Restore(part),
            (4..18, _) if !self.places.is_empty() => Step::Set(self.changes(Some(trial))),
            _ => Step::Wait(self.wait(trial)),
        }
    }
}

/// A story that misses the goal, or else how many steps were tried.
pub fn wander(question: &Question, cone: &Cone, patience: &Patience) -> Result<Story, u32> {
    let mut wanderer = Wanderer {
        question,
        random: Rng::with_seed(1),
        places: free_places(question, cone),
        parts: failing_parts(question, cone).into_iter().map(|(part, _)| part).collect(),
        numbers: numbers_in(question, cone),
    };
    let mut steps_tried = 0;
    let mut work = 0;
    for number in 0..STORIES {
        let is_plain = number % 4 == 0;
        let minutes = if is_plain { 0 } else { wanderer.random.i64(0..YEAR_MINUTES) };
        let given = if is_plain { Vec::new() } else { wanderer.changes(None) };
        let mut story = Story {
            start: USUAL_START.saturating_add(SignedDuration::from_mins(minutes)),
            given,
            steps: Vec::new(),
        };
        let mut trial = Trial::new(question, &story);
        while trial.keeps_assumptions && story.steps.len() < STEPS_IN_A_STORY && !trial.is_worn_out() {
            if trial.is_broken() {
                return Ok(story);
            }
            let step = wanderer.step(&trial);
            story.steps.push(trial.take(&step));
            steps_tried += 1;
        }
        work += trial.vm().work();
        if work > MOST_WORK || patience.is_out_of_time() {
            break;
        }
    }
    Err(steps_tried)
}
