//! Which outputs two versions of a program can work differently.

use std::collections::BTreeSet;

use morsetto_locale::{Message, message};
use morsetto_model::program::{Action, PortKind, Rule, Scripting, Trigger};
use morsetto_model::{Bit, Place};
use rustc_hash::FxHashSet;

use crate::question::{Goal, Question};
use crate::subject::{Nature, Node, Subject};
use crate::{Basis, Doubt, Limit, Verdict, decide};

/// An old and a new program. Each output gets a [`Verdict`] on the claim that it is the same in both.
pub struct Comparison<'a> {
    subjects: [&'a Subject; 2],
    /// Every other bit is worked out in the same way in both, from bits that are the same.
    differing: FxHashSet<Bit>,
    /// Whether they differ only in names, comments and spaces.
    is_same_program: bool,
}

/// Timers are numbered in the order of the text, which says nothing of what they do.
fn meaning_of(rule: &Rule) -> Rule {
    let mut rule = rule.clone();
    if let Rule::Timer(timer) = &mut rule {
        timer.number = 0;
    }
    rule
}

fn have_same_scripts(old: &Scripting, new: &Scripting) -> bool {
    let heads = |all: &Scripting| -> Vec<(u8, Option<Trigger>)> {
        all.scripts.iter().map(|each| (each.number, each.trigger)).collect()
    };
    let signatures = |all: &Scripting| -> Vec<(u16, Vec<u16>)> {
        all.routines.iter().map(|each| (each.result, each.parameters.clone())).collect()
    };
    let actions = |all: &Scripting| -> Vec<Vec<Action>> {
        all.bodies().map(|body| body.iter().map(|each| each.action.clone()).collect()).collect()
    };
    let kinds = |all: &Scripting| -> Vec<_> { all.variables.iter().map(|each| each.kind).collect() };
    heads(old) == heads(new)
        && signatures(old) == signatures(new)
        && actions(old) == actions(new)
        && kinds(old) == kinds(new)
}

/// Whether the directives and the firmware treat a bit alike in both programs.
fn is_set_up_alike([old, new]: [&Subject; 2], bit: Bit) -> bool {
    let on_failure = |subject: &Subject| {
        subject.fail_value(bit).filter(|_| subject.module_of(bit).is_some_and(|port| subject.is_polled(port)))
    };
    let is_alike = old.nature(bit) == new.nature(bit)
        && old.power_on(bit) == new.power_on(bit)
        && old.does_field_win(bit) == new.does_field_win(bit)
        && old.fail_ports(bit) == new.fail_ports(bit)
        && on_failure(old) == on_failure(new)
        && old.unpowered.read(bit.into()) == new.unpowered.read(bit.into());
    match old.nature(bit) {
        Nature::Fault => is_alike && old.image.modules == new.image.modules,
        Nature::Foreign => is_alike && old.image.settings.modbus_slaves == new.image.settings.modbus_slaves,
        _ => is_alike,
    }
}

/// Whether a bit can depend on parts of the program that its writers do not name.
fn can_any_edit_reach(subject: &Subject, bit: Bit) -> bool {
    let writers = subject.writers(bit);
    // Such as a timer's word, which follows whichever equation has that timer.
    let is_of_firmware = subject.nature(bit) == Nature::Firmware && !subject.is_scheduler_table(bit);
    // Which of two equations writes last depends on the order of other lines.
    let has_rivals = writers.iter().filter(|node| matches!(node, Node::Equation(_))).count() > 1;
    is_of_firmware || has_rivals || writers.iter().any(|node| subject.accesses[node].reads_through_pointer)
}

/// Whether an output's module can be sent values that do not stay, or the same value again.
fn gets_commands(subject: &Subject, output: Place) -> bool {
    let sends = |&node: &Node| match subject.rule(node) {
        Some(Rule::Arithmetic(arithmetic)) => !arithmetic.presets.is_empty(),
        Some(Rule::Dali(_) | Rule::Codes(_)) | None => true,
        Some(_) => false,
    };
    let is_of_module = subject.map.port_of(output).is_some();
    is_of_module
        && output.as_bit().is_none()
        && output.bits().any(|bit| subject.writers(bit).iter().any(sends))
}

fn undecided(reason: Message) -> Verdict {
    Verdict::Undecided(Doubt { reason, steps_searched: 0, random_steps: 0 })
}

impl<'a> Comparison<'a> {
    /// Works out what the edit can reach, which is quick.
    pub fn new(old: &'a Subject, new: &'a Subject) -> Self {
        let subjects = [old, new];
        let has_same_scripts = have_same_scripts(&old.image.scripting, &new.image.scripting);
        let writers_of = |subject: &Subject, bit| -> Vec<_> {
            let meaning = |&node: &Node| subject.rule(node).map(meaning_of).ok_or(node);
            subject.writers(bit).iter().map(meaning).collect()
        };
        let nodes = || subjects.into_iter().flat_map(|subject| &subject.accesses);
        let places = nodes().flat_map(|(_, accesses)| accesses.reads.iter().chain(&accesses.writes));
        let powered_on = subjects.into_iter().flat_map(Subject::powered_on_places);
        let bits: FxHashSet<_> = places.copied().chain(powered_on).flat_map(Place::bits).collect();
        let differs = |&bit: &Bit| {
            let writers = writers_of(old, bit);
            writers != writers_of(new, bit)
                || (!has_same_scripts && writers.iter().any(Result::is_err))
                || !is_set_up_alike(subjects, bit)
        };
        let mut differing: FxHashSet<_> = bits.iter().copied().filter(differs).collect();
        let rules_of = |subject: &'a Subject| subject.image.equations.iter().map(|equation| &equation.rule);
        let is_same_program = differing.is_empty()
            && has_same_scripts
            && rules_of(old).eq(rules_of(new))
            && (&old.image.settings, &old.image.modules, &old.memory)
                == (&new.image.settings, &new.image.modules, &new.memory);
        if !is_same_program {
            differing.extend(bits.iter().filter(|&&bit| can_any_edit_reach(old, bit)));
        }
        loop {
            let count = differing.len();
            for (node, accesses) in nodes() {
                let mut touched =
                    accesses.reads.iter().chain(&accesses.writes).flat_map(|place| place.bits());
                // Scripts wait for each other, so they are shared all together or not at all.
                let is_script = |node: &Node| matches!(node, Node::Script(_));
                if touched.any(|bit| differing.contains(&bit)) {
                    let affected = nodes()
                        .filter(|(other, _)| is_script(other))
                        .filter(|_| is_script(node))
                        .map(|(_, each)| each);
                    let affected: Vec<_> = if is_script(node) { affected.collect() } else { vec![accesses] };
                    differing
                        .extend(affected.iter().flat_map(|each| &each.writes).flat_map(|place| place.bits()));
                }
            }
            if differing.len() == count {
                return Self { subjects, differing, is_same_program };
            }
        }
    }

    /// What either program drives and the world can see: the outputs and the Domino bus's virtual points in the order of
    /// their addresses, and then what is published. An output that `POWERON` sets otherwise in the two counts as driven.
    pub fn outputs(&self) -> Vec<Place> {
        let [old, new] = self.subjects;
        let is_set_otherwise = |place: &Place| place.bits().any(|bit| old.power_on(bit) != new.power_on(bit));
        let mut on_the_bus = BTreeSet::new();
        let mut published = BTreeSet::new();
        for subject in self.subjects {
            let published_bits = subject.published_bits();
            let driven = subject.accesses.values().flat_map(|accesses| accesses.writes.iter().copied());
            for place in driven.chain(subject.powered_on_places().filter(is_set_otherwise)) {
                match subject.map.port_of(place) {
                    Some((port, channel)) if port.kind != PortKind::Input => {
                        on_the_bus.insert((port, channel, subject.map.address_of(place).point, place));
                    }
                    _ if place.bits().any(|bit| published_bits.contains(&bit)) => _ = published.insert(place),
                    _ => {}
                }
            }
        }
        on_the_bus.into_iter().map(|(.., place)| place).chain(published).collect()
    }

    /// Whether a place is published in one program and not in the other, or under another address.
    fn is_published_otherwise(&self, place: Place) -> bool {
        let [old, new] = self.subjects.map(|subject| &subject.image.settings);
        let is_alike = (&old.network, &old.shared, old.public_virtuals)
            == (&new.network, &new.shared, new.public_virtuals);
        let is_published = |subject: &&Subject| {
            let published = subject.published_bits();
            place.bits().any(|bit| published.contains(&bit))
        };
        !is_alike && self.subjects.iter().any(is_published)
    }

    /// The new program's name for an output, or else the old one's, or its address.
    pub fn name_of(&self, output: Place) -> String {
        let [old, new] = self.subjects;
        let is_in_new = output.bits().any(|bit| !new.writers(bit).is_empty());
        if is_in_new { new.image.name_of(output) } else { old.image.name_of(output) }
    }

    fn question(&self, output: Place) -> Question<'_> {
        Question {
            subjects: self.subjects.to_vec(),
            goal: Goal::Same(output),
            assumptions: &[],
            differing: &self.differing,
        }
    }

    /// Whether an output has the same value in both, whenever they are at rest.
    pub fn verdict(&self, output: Place, limit: &dyn Limit) -> Verdict {
        let [old, new] = self.subjects;
        if old.image.target != new.image.target {
            return undecided(message!("the two programs are for different controllers"));
        }
        if self.is_published_otherwise(output) {
            return undecided(message!("the two programs do not publish it in the same way"));
        }
        let is_traceable = self.subjects.iter().all(|subject| subject.obstacle.is_none());
        if (is_traceable || self.is_same_program) && output.bits().all(|bit| !self.differing.contains(&bit)) {
            return Verdict::Proved(Basis::default());
        }
        match decide(&self.question(output), limit) {
            Verdict::Proved(_) if self.subjects.iter().any(|subject| gets_commands(subject, output)) => {
                undecided(message!(
                    "its value is the same at rest, but the commands that it is sent may differ"
                ))
            }
            verdict => verdict,
        }
    }

    /// What an output is at the end of a story, in the old program and in the new one.
    pub fn values_after(&self, story: &crate::Story, output: Place) -> [u16; 2] {
        crate::story::values_after(&self.question(output), story, output)
    }
}
