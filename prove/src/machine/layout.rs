//! Gives each bit of the cone its cell. Their order decides how large the diagrams grow.

use morsetto_locale::{Message, message};
use morsetto_model::program::{Formula, Rule, Step, Term, Trigger};
use morsetto_model::{Bit, Place};
use rustc_hash::{FxHashMap, FxHashSet};

use super::calendar::Calendar;
use super::{Cell, Countdown, Machine, Precision, RamCell, Slot, Unit, index_in, scripts};
use crate::logic::Variable;
use crate::question::{Cone, Item, Question, Side, places_in};
use crate::subject::{Nature, Node, Subject};

pub const TENTH_MS: u64 = 100;
const SECOND_MS: u64 = 1_000;
const BLINK_MS: u64 = 500;
const MOST_CELLS: usize = 12_000;

/// The numbers of the cone, in groups whose bits are to lie side by side.
fn word_groups(cone: &Cone) -> Vec<Vec<(Side, Place)>> {
    let words: FxHashSet<_> = cone.places().filter(|(_, place)| place.as_bit().is_none()).collect();
    let singles = cone.places().filter(|word| words.contains(word)).map(|word| vec![word]);
    let mut groups: Vec<Vec<(Side, Place)>> = Vec::new();
    for mut joined in singles.chain(cone.ties.iter().cloned()) {
        joined.retain(|word| words.contains(word));
        let meets = |group: &Vec<(Side, Place)>| {
            group.iter().any(|(_, own)| joined.iter().any(|(_, other)| own.overlaps(*other)))
        };
        let met: Vec<_> = groups.extract_if(.., |group| meets(group)).flatten().collect();
        joined.retain(|word| !met.contains(word));
        groups.push([met, joined].concat());
    }
    groups
}

pub fn has_commands(formula: &Formula) -> bool {
    formula.0.iter().any(|step| matches!(step, Step::Term(Term::Set(_) | Term::Reset(_))))
}

impl<'a> Machine<'a> {
    /// An error says what cannot be followed.
    pub fn new(question: &'a Question, cone: &Cone) -> Result<Self, Message> {
        let mut machine = Self {
            question,
            is_state: Vec::new(),
            countdowns: Vec::new(),
            parts: Vec::new(),
            calendar: None,
            relied_on: Vec::new(),
            zones: Vec::new(),
            free_places: free_places(question, cone),
            slots: FxHashMap::default(),
            ram: Vec::new(),
            units: Vec::new(),
            blink: None,
            ready: None,
            watcher: Default::default(),
        };
        if let Some(obstacle) = &cone.obstacle {
            return Err(obstacle.clone());
        }
        machine.check_assumptions()?;
        machine.add_parts(cone);
        machine.calendar = Calendar::new(&mut machine, cone)?;
        let mut groups = word_groups(cone);
        for &item in &cone.items {
            match item {
                Item::Node(side, node) => machine.add_unit(side, node)?,
                Item::Place(side, place) => {
                    let is_its =
                        |group: &mut Vec<(Side, Place)>| group.iter().any(|(_, word)| word.overlaps(place));
                    let words: Vec<_> = groups.extract_if(.., is_its).flatten().collect();
                    machine.add_words(&words)?;
                    for bit in place.bits() {
                        machine.add_bit(side, bit, place)?;
                    }
                }
            }
            if machine.is_state.len() > MOST_CELLS {
                return Err(message!("too much of the program can reach it"));
            }
        }
        machine.add_watcher();
        machine.connect_units()?;
        Ok(machine)
    }

    fn check_assumptions(&self) -> Result<(), Message> {
        let subject = self.question.subjects[0];
        for assumption in self.question.assumptions {
            let is_free = |place: &Place| {
                place
                    .bits()
                    .all(|bit| self.question.is_free(0, bit, *place) && subject.writers(bit).is_empty())
                    && place
                        .bits()
                        .all(|bit| subject.nature(bit) != Nature::Input || subject.is_only_given(bit))
            };
            if assumption.follows_calendar() || !places_in(assumption, subject).iter().all(is_free) {
                return Err(message!("`assume` may name only inputs, and points that nothing drives"));
            }
        }
        Ok(())
    }

    pub(super) fn add_cell(&mut self) -> Cell {
        self.is_state.push(true);
        Cell(self.is_state.len() - 1)
    }

    pub(super) fn add_choice(&mut self) -> Variable {
        self.is_state.push(false);
        Cell(self.is_state.len() - 1).now()
    }

    /// Gives its position.
    pub(super) fn add_countdown(&mut self, unit_ms: u64, precision: Precision) -> usize {
        let countdown =
            Countdown { ends: self.add_choice(), is_running: self.add_cell(), unit_ms, precision };
        self.countdowns.push(countdown);
        self.countdowns.len() - 1
    }

    /// Their bits of equal weight lie together, the highest first.
    fn add_words(&mut self, words: &[(Side, Place)]) -> Result<(), Message> {
        for index in (0..u16::BITS as usize).rev() {
            for &(side, word) in words {
                if let Some(bit) = word.bits().find(|&bit| index_in(word, bit) == index) {
                    self.add_bit(side, bit, word)?;
                }
            }
        }
        Ok(())
    }

    /// `place` is how the program names it.
    fn add_bit(&mut self, side: Side, bit: Bit, place: Place) -> Result<(), Message> {
        let question = self.question;
        let side = question.owner(side, bit);
        if self.slots.contains_key(&(side, bit)) {
            return Ok(());
        }
        let subject = question.subjects[side];
        let nature = subject.nature(bit);
        let is_written = !subject.writers(bit).is_empty();
        let is_of_firmware = matches!(nature, Nature::Blink | Nature::Ready | Nature::Fault);
        let is_of_world = is_of_firmware || matches!(nature, Nature::Input | Nature::Foreign);
        let is_overruled = is_of_firmware && (is_written || subject.power_on(bit).is_some());
        let is_free_on_one_side = nature == Nature::Point && !is_written;
        if nature == Nature::Firmware || is_overruled {
            return Err(message!(
                "it depends on {}, which the firmware changes",
                subject.map.address_of(place)
            ));
        }
        if question.differing.contains(&bit) && (is_of_world || is_free_on_one_side) {
            return Err(message!(
                "the two programs do not get {} in the same way",
                subject.map.address_of(place)
            ));
        }

        let is_free = self.free_places.iter().any(|free| free.overlaps(bit.into()));
        let is_past_range = |subject: &&Subject| {
            let is_past = subject.range_of(bit).is_some_and(|(cell, max)| max >> cell.index_of(bit) == 0);
            is_past && subject.is_only_given(bit) && subject.fail_value(bit).is_none()
        };
        if question.subjects.iter().all(is_past_range) {
            self.slots.insert((side, bit), Slot::Constant(false));
            return Ok(());
        }
        if !is_free && !is_written && !is_of_firmware {
            self.slots.insert((side, bit), Slot::Constant(subject.first_value(bit)));
            if !self.relied_on.contains(&place) {
                self.relied_on.push(place);
            }
            return Ok(());
        }

        match nature {
            Nature::Blink => self.blink = Some(self.add_countdown(BLINK_MS, Precision::Exact)),
            Nature::Ready => {
                self.ready = Some(self.add_countdown(subject.map.system.ready_after_ms, Precision::Exact))
            }
            _ => {}
        }
        // Where nothing else changes a bit, the world's choice is simply its next value.
        let own_choice =
            (is_free && (is_written || question.is_assumed_input(bit))).then(|| self.add_choice());
        let cell = self.add_cell();
        let choice = is_free.then(|| own_choice.unwrap_or(cell.next()));
        let held = subject.does_field_win(bit).then(|| self.add_cell());
        self.slots.insert((side, bit), Slot::Cell(cell));
        self.ram.push(RamCell { side, bit, cell, choice, held });
        Ok(())
    }

    fn add_unit(&mut self, side: Side, node: Node) -> Result<(), Message> {
        let subject = self.question.subjects[side];
        let mut may_wake = None;
        let (cells, countdown) = match (node, subject.rule(node)) {
            (Node::Script(index), _) => {
                scripts::check(&subject.image, index)?;
                let is_periodic =
                    matches!(subject.image.scripting.scripts[index].trigger, Some(Trigger::EverySeconds(_)));
                (0, is_periodic.then_some((SECOND_MS, Precision::Exact)))
            }
            (_, Some(Rule::Logic(logic))) => {
                let follows_calendar = logic.formula.follows_calendar();
                may_wake = (follows_calendar && has_commands(&logic.formula)).then(|| self.add_choice());
                let comparisons =
                    logic.formula.terms().filter(|term| matches!(term, Term::Compare(_))).count();
                (comparisons + usize::from(follows_calendar), None)
            }
            (_, Some(Rule::Timer(timer))) => (
                2,
                Some((TENTH_MS, if timer.halts.is_empty() { Precision::Exact } else { Precision::Rough })),
            ),
            (_, Some(Rule::Codes(sender))) => {
                (sender.codes.len(), sender.refresh_seconds.map(|_| (SECOND_MS, Precision::Exact)))
            }
            (_, Some(Rule::Alarms(panel))) => (2 * panel.alarms.len() + 1, None),
            (_, Some(Rule::Sun(_))) => (0, Some((0, Precision::Unknown))),
            (_, Some(Rule::Schedule(_))) => (1, None),
            (_, Some(Rule::Toggle(_) | Rule::Counter(_) | Rule::Arithmetic(_) | Rule::Dali(_))) => (0, None),
            (_, Some(Rule::Events(_) | Rule::Values(_) | Rule::Modem(_)) | None) => return Ok(()),
        };
        let countdown = countdown.map(|(unit_ms, precision)| self.add_countdown(unit_ms, precision));
        let memory = (0..cells).map(|_| self.add_cell()).collect();
        self.units.push(Unit {
            side,
            node,
            watched: Vec::new(),
            memory,
            countdown,
            may_wake,
            is_sole_writer: false,
        });
        Ok(())
    }

    /// What needs every bit to have its cell.
    fn connect_units(&mut self) -> Result<(), Message> {
        let mut units = std::mem::take(&mut self.units);
        for unit in &mut units {
            let subject = self.question.subjects[unit.side];
            let accesses = &subject.accesses[&unit.node];
            unit.watched = accesses
                .watched
                .iter()
                .flat_map(|place| place.bits())
                .filter_map(|bit| self.cell(unit.side, bit))
                .collect();
            let is_its_alone = |bit| {
                subject.writers(bit).len() == 1
                    && !subject.does_field_win(bit)
                    && !matches!(subject.nature(bit), Nature::Input | Nature::Foreign)
            };
            let shared = accesses.writes.iter().find(|place| !place.bits().all(is_its_alone));
            unit.is_sole_writer = shared.is_none();
            // These two write their outputs again at moments that are not followed.
            if let (Some(&place), Some(Rule::Sun(_) | Rule::Alarms(_))) = (shared, subject.rule(unit.node)) {
                return Err(message!(
                    "{} is written from several places at once",
                    subject.map.address_of(place)
                ));
            }
        }
        // The vm runs waiting scripts by their numbers.
        units.sort_by_key(|unit| match unit.node {
            Node::Equation(_) => None,
            Node::Script(index) => {
                Some(self.question.subjects[unit.side].image.scripting.scripts[index].number)
            }
        });
        self.units = units;
        Ok(())
    }
}

/// What the world can change: whole numbers where it can change all of one, and otherwise single bits.
pub fn free_places(question: &Question, cone: &Cone) -> Vec<Place> {
    let mut found: Vec<Place> = Vec::new();
    let mut places: Vec<_> = cone.places().collect();
    places.sort_by_key(|(_, place)| std::cmp::Reverse(place.max_value()));
    for (side, place) in places {
        let is_new = |bit: &Bit| {
            question.is_free(side, *bit, place) && !found.iter().any(|each| each.overlaps((*bit).into()))
        };
        let bits: Vec<_> = place.bits().filter(is_new).collect();
        if bits.len() == place.bits().count() {
            found.push(place);
        } else {
            found.extend(bits.into_iter().map(Place::from));
        }
    }
    found
}
