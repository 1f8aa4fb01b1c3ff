//! Plays a story on the real vm, which has the last word on whether it breaks anything.

use morsetto_vm::{Health, Vm};

use super::{Step, Story};
use crate::Patience;
use crate::question::{Goal, Question};

/// Equations and statements for one run.
const MOST_WORK: u64 = 20_000_000;
/// A longer story is cut short, but not tried without each of its steps.
const LONGEST_TO_TRIM: usize = 400;
const LONGEST_TO_PART: usize = 16;
const GAP_MS: u64 = 200;

/// The question's controllers, which all get the same steps.
pub struct Trial<'a> {
    question: &'a Question<'a>,
    vms: Vec<Vm>,
    pub keeps_assumptions: bool,
}

impl<'a> Trial<'a> {
    /// As it is just after power-up.
    pub fn new(question: &'a Question, story: &Story) -> Self {
        let mut vms = Vec::new();
        for subject in &question.subjects {
            let mut vm = subject.unpowered.clone();
            vm.set_clock(story.start);
            if let Goal::Claim(claim) = question.goal {
                vm.set_claims(vec![(String::new(), claim.clone())]);
            }
            // The file's own `given` lines may have set inputs.
            let inputs =
                subject.memory.iter().map(|&(place, _)| (place, 0)).chain(story.given.iter().copied());
            vm.power_up_after(&inputs.collect::<Vec<_>>());
            vms.push(vm);
        }
        let mut trial = Self { question, vms, keeps_assumptions: true };
        trial.check_assumptions();
        trial
    }

    pub fn vm(&self) -> &Vm {
        &self.vms[0]
    }

    pub fn is_worn_out(&self) -> bool {
        self.vms.iter().any(|vm| vm.work() > MOST_WORK)
    }

    fn check_assumptions(&mut self) {
        self.keeps_assumptions &=
            self.question.assumptions.iter().all(|each| self.vms[0].holds_in_field(each));
    }

    pub fn is_broken(&self) -> bool {
        match self.question.goal {
            Goal::Claim(_) => self.vms[0].broken_claim().is_some(),
            Goal::Same(place) => self.vms[0].read(place) != self.vms[1].read(place),
        }
    }

    /// Gives the step as it was taken: a wait ends when the goal is missed.
    pub fn take(&mut self, step: &Step) -> Step {
        for vm in &mut self.vms {
            match *step {
                Step::Wait(milliseconds) => return Step::Wait(self.wait(milliseconds)),
                Step::Set(ref changes) => vm.write(changes.iter().copied()),
                Step::Restart(ref inputs) => vm.power_up_after(inputs),
                Step::Fail(Some(port)) => vm.set_health(port, Health::Failed),
                Step::Restore(Some(port)) => vm.set_health(port, Health::Good),
                Step::Fail(None) => vm.set_bus_failed(true),
                Step::Restore(None) => vm.set_bus_failed(false),
            }
        }
        self.check_assumptions();
        step.clone()
    }

    fn wait(&mut self, milliseconds: u64) -> u64 {
        let start = self.vm().now();
        let end = start + milliseconds;
        while self.vm().now() < end && !self.is_broken() && !self.is_worn_out() {
            let next = self.vms.iter_mut().filter_map(Vm::next_due).fold(end, u64::min);
            for vm in &mut self.vms {
                vm.run_until(next);
            }
        }
        self.vm().now() - start
    }
}

/// The story up to the moment at which the goal is missed, if it keeps to the assumptions until then.
fn played(question: &Question, story: &Story) -> Option<Story> {
    let mut trial = Trial::new(question, story);
    let mut steps = Vec::new();
    for step in &story.steps {
        if trial.is_broken() || trial.is_worn_out() {
            break;
        }
        match (trial.take(step), steps.last_mut()) {
            (Step::Wait(more), Some(Step::Wait(so_far))) => *so_far += more,
            (taken, _) => steps.push(taken),
        }
    }
    (trial.is_broken() && trial.keeps_assumptions).then(|| Story { steps, ..story.clone() })
}

/// Stories with one thing less than this one, the largest cuts first.
fn smaller(story: &Story) -> Vec<Story> {
    let mut all = Vec::new();
    let mut add = |change: &dyn Fn(&mut Story)| {
        let mut story = story.clone();
        change(&mut story);
        all.push(story);
    };
    let count = story.steps.len();
    for length in [64, 16, 4, 2, 1].into_iter().filter(|&length| length <= count && count <= 40 * length) {
        for start in (0..=count - length).step_by(length.div_ceil(2)) {
            // A wait alone costs the reader nothing, and makes the trace easier to follow.
            if length > 1 || !matches!(story.steps[start], Step::Wait(_)) {
                add(&|story| _ = story.steps.drain(start..start + length));
            }
        }
    }
    for index in 0..story.given.len() {
        add(&|story| _ = story.given.remove(index));
    }
    for (position, step) in story.steps.iter().enumerate().filter(|_| count <= 40) {
        let (changes, fewest) = match step {
            Step::Set(changes) => (changes.len(), 1),
            Step::Restart(inputs) => (inputs.len(), 0),
            _ => continue,
        };
        for index in (0..changes).filter(|_| changes > fewest) {
            add(&|story| {
                if let Step::Set(changes) | Step::Restart(changes) = &mut story.steps[position] {
                    changes.remove(index);
                }
            });
        }
    }
    all
}

/// The story, made as short as can be found, if it really misses the goal.
pub fn confirmed(question: &Question, story: &Story, patience: &Patience) -> Option<Story> {
    let mut story = played(question, story)?;
    while story.steps.len() <= LONGEST_TO_TRIM {
        let mut candidates = smaller(&story).into_iter().take_while(|_| !patience.is_out_of_time());
        match candidates.find_map(|each| played(question, &each)) {
            Some(shorter) => story = shorter,
            None => break,
        }
    }
    Some(one_thing_at_a_time(question, story))
}

/// Parts the changes of one instant, where the story does not need them together. It can then be tried by hand.
fn one_thing_at_a_time(question: &Question, mut story: Story) -> Story {
    let mut position = 0;
    while let Some(step) = story.steps.get(position).filter(|_| story.steps.len() <= LONGEST_TO_PART) {
        if let Step::Set(changes) = step
            && let [first, rest @ ..] = &changes[..]
            && !rest.is_empty()
        {
            let mut parted = story.clone();
            let steps = [Step::Set(vec![*first]), Step::Wait(GAP_MS), Step::Set(rest.to_vec())];
            parted.steps.splice(position..=position, steps);
            if let Some(parted) = played(question, &parted) {
                story = parted;
            }
        }
        position += 1;
    }
    story
}

/// A place's value on each of two sides, at the end of a story.
pub fn values_after(question: &Question, story: &Story, place: morsetto_model::Place) -> [u16; 2] {
    let mut trial = Trial::new(question, story);
    for step in &story.steps {
        trial.take(step);
    }
    [0, 1].map(|side| trial.vms[side].read(place))
}
