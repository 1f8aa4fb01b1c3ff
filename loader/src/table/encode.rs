//! Equations to the words of a table.

use std::collections::BTreeMap;

use morsetto_link::host::takeover::can_switch_off;
use morsetto_locale::message;
use morsetto_model::program::*;
use morsetto_model::{Bit, Place};

use super::format::*;
use super::{Entry, limits};
use crate::layout::{FRESH_WORDS, Layout, Word};
use crate::{Obstacle, Parts};

/// What a table does with one of the controller's words.
#[derive(Clone, Copy, Default)]
struct Cell {
    /// The points that it drives. They go off when a table without them takes over.
    points: u16,
    is_number: bool,
    /// A number that goes to 0 then.
    is_cleared: bool,
}

/// Writes the words of equations. The first pass over them only collects the cells, whose order gives their indexes.
struct Encoder<'a> {
    layout: &'a Layout,
    /// By word number.
    cells: BTreeMap<u16, Cell>,
    /// The cells' word numbers in order, or none in the first pass.
    order: Vec<u16>,
    /// Of the equation that is being written.
    words: Vec<u16>,
    groups: u16,
    slots: std::slice::Iter<'a, u16>,
}

fn word_of(place: Place) -> u16 {
    (place.first_byte() / 2) as u16
}

fn position_of(bit: Bit) -> u16 {
    Place::word_number(word_of(bit.into())).index_of(bit) as u16
}

fn command_operation(role: u16, command: Command) -> u16 {
    role * ROLE_UNIT + u16::from(command.on_level) * ON_LEVEL + u16::from(command.has_priority) * HAS_PRIORITY
}

fn relation_bits(relation: Relation) -> u16 {
    RELATIONS.iter().find(|(each, _)| *each == relation).map_or(0, |&(_, bits)| bits)
}

fn operator_number(step: &Step) -> Option<u16> {
    match step {
        Step::Term(_) => None,
        Step::Not => Some(NOT),
        Step::And => Some(AND),
        Step::Or => Some(OR),
        Step::Xor => Some(XOR),
    }
}

impl<'a> Encoder<'a> {
    /// After the first pass.
    fn of(entries: &'a [Entry], layout: &'a Layout) -> Self {
        let mut encoder = Self {
            layout,
            cells: BTreeMap::new(),
            order: Vec::new(),
            words: Vec::new(),
            groups: 0,
            slots: [].iter(),
        };
        for entry in entries {
            encoder.equation(entry);
        }
        // The loader's loops need one cell at least.
        if encoder.cells.is_empty() {
            encoder.index(layout.word(Word::Memories));
        }
        encoder.order = encoder.cells.keys().copied().collect();
        encoder
    }

    fn index(&mut self, word: u16) -> u16 {
        self.cells.entry(word).or_default();
        // A program with too many cells is only measured.
        self.order.binary_search(&word).unwrap_or_default() as u16 & 0x3F
    }

    /// The index of a cell whose change must wake the equation.
    fn watched(&mut self, word: u16) -> u16 {
        let index = self.index(word);
        self.groups |= FIRST_GROUP << (usize::from(index) % GROUPS);
        index
    }

    fn driven_point(&mut self, bit: Bit) -> u16 {
        let word = word_of(bit.into());
        self.cells.entry(word).or_default().points |= 1 << position_of(bit);
        16 * self.index(word) + position_of(bit)
    }

    fn driven_number(&mut self, place: Place, is_cleared: bool) -> u16 {
        let cell = self.cells.entry(word_of(place)).or_default();
        cell.is_number = true;
        cell.is_cleared = is_cleared;
        16 * self.index(word_of(place))
    }

    fn memory(&mut self) {
        let slot = self.slots.next().copied().unwrap_or_default();
        let word = Place::word_number(self.layout.word(Word::Memories) + slot / 16);
        let point = self.driven_point(word.bit((slot % 16).into()));
        self.words.push(point);
    }

    fn contact(&mut self, operation: u16, Contact { bit, inverted }: Contact) {
        let point = 16 * self.watched(word_of(bit.into())) + position_of(bit);
        self.words.push(operation * OPERATION_UNIT + u16::from(inverted) * INVERTED + point);
    }

    fn command(&mut self, role: u16, command: Command) {
        self.contact(command_operation(role, command), command.contact);
    }

    /// A code for a whole cell.
    fn source(&mut self, operation: u16, word: u16, options: u16) {
        let cell = self.watched(word);
        self.words.push(operation * OPERATION_UNIT + 16 * cell + options);
    }

    fn value(&mut self, value: Value) {
        match value {
            Value::Constant(number) if number >> 8 == STORED >> 8 => self.words.extend([LITERAL, number]),
            Value::Constant(number) => self.words.push(number),
            Value::Stored(place) => {
                let cell = self.watched(word_of(place));
                self.words.push(STORED + cell);
            }
        }
    }

    fn equation(&mut self, entry: &'a Entry) -> &[u16] {
        self.words = vec![0, 0];
        self.groups = 0;
        self.slots = entry.slots.iter();
        let (kind, output) = match &entry.rule {
            Rule::Logic(logic) => (self.logic(logic), self.driven_point(logic.output)),
            Rule::Toggle(toggle) => (self.toggle(toggle), self.driven_point(toggle.output)),
            Rule::Counter(counter) => (self.counter(counter), self.driven_point(counter.output)),
            Rule::Timer(timer) => (self.timer(timer), self.driven_point(timer.output)),
            Rule::Arithmetic(arithmetic) => {
                (self.calculation(arithmetic), self.driven_number(arithmetic.output, true))
            }
            _ => unreachable!("blocks are always fixed"),
        };
        // One that reads nothing must still be worked out when the table starts.
        let groups = if self.groups == 0 { FIRST_GROUP } else { self.groups };
        self.words[0] = groups | (self.words.len() as u16 & LENGTH_BITS);
        self.words[1] = kind * KIND_UNIT + output;
        &self.words
    }

    fn logic(&mut self, logic: &Logic) -> u16 {
        let is_timed = logic.formula.follows_calendar();
        if is_timed {
            self.memory();
        }
        let mut steps = logic.formula.0.iter().peekable();
        while let Some(step) = steps.next() {
            match *step {
                Step::Term(Term::Contact(contact)) => {
                    let operator = steps.next_if(|next| matches!(next, Step::And | Step::Or | Step::Xor));
                    self.contact(operator.and_then(operator_number).unwrap_or(0), contact);
                }
                Step::Term(Term::Set(command)) => self.command(SET_ROLE, command),
                Step::Term(Term::Reset(command)) => self.command(RESET_ROLE, command),
                Step::Term(Term::Compare(comparison)) => self.comparison(comparison),
                Step::Term(Term::Clock(range)) => self.clock(range),
                Step::Term(Term::Date(range)) => self.date(range),
                Step::Not | Step::And | Step::Or | Step::Xor => {
                    self.words.push(OPERATOR * OPERATION_UNIT + operator_number(step).unwrap_or_default());
                }
            }
        }
        if is_timed { TIMED_LOGIC } else { LOGIC }
    }

    fn comparison(&mut self, Comparison { source, relation, threshold, hysteresis }: Comparison) {
        let has_hysteresis = hysteresis != Value::Constant(0);
        self.source(
            COMPARISON,
            word_of(source),
            relation_bits(relation) + u16::from(has_hysteresis) * HAS_HYSTERESIS,
        );
        self.value(threshold);
        if has_hysteresis {
            self.value(hysteresis);
            self.memory();
        }
    }

    fn clock(&mut self, ClockRange { from, to, is_weekly }: ClockRange) {
        let now = self.layout.word(if is_weekly { Word::WeekMinute } else { Word::DayMinute });
        let days = u16::from(from.day.is_some()) * START_HAS_DAY + u16::from(to.day.is_some()) * END_HAS_DAY;
        self.source(PERIOD, now, MAY_WRAP + days);
        for moment in [from, to] {
            self.value(moment.minutes);
            if let Some(day) = moment.day {
                self.words.push(u16::from(day) * DAY_MINUTES);
            }
        }
    }

    fn date(&mut self, DateRange { from, to, is_yearly }: DateRange) {
        let today = self.layout.word(if is_yearly { Word::YearDay } else { Word::CenturyDay });
        self.source(PERIOD, today, INCLUDES_END + u16::from(is_yearly) * MAY_WRAP);
        self.value(from);
        self.value(to);
    }

    fn toggle(&mut self, toggle: &Toggle) -> u16 {
        for &(action, command) in &toggle.inputs {
            let role = match action {
                ToggleAction::Flip => 0,
                ToggleAction::Set => SET_ROLE,
                ToggleAction::Reset => RESET_ROLE,
            };
            self.command(role, command);
        }
        TOGGLE
    }

    fn counter(&mut self, counter: &Counter) -> u16 {
        let mut kind = COUNTER;
        // A count may be months of running hours, so it is never cleared.
        if !counter.inputs.is_empty() {
            self.driven_number(counter.count, false);
        }
        self.source(0, word_of(counter.count), relation_bits(counter.relation));
        self.value(counter.threshold);
        if let Some(Rollover::Above(value) | Rollover::At(value)) = counter.rollover {
            kind += HAS_ROLLOVER;
            self.value(value);
        }
        if (counter.min, counter.max) != (Value::Constant(0), Value::Constant(u16::MAX)) {
            kind += HAS_LIMITS;
            self.value(counter.min);
            self.value(counter.max);
        }
        if let Some(&copy) = counter.copies.first() {
            kind += HAS_COPY;
            let code = self.driven_number(copy, true);
            self.words.push(code);
        }
        for &(action, command) in &counter.inputs {
            match action {
                CounterAction::Step(value) => self.command_with(STEP_ROLE, command, value),
                CounterAction::Preset(value) => self.command_with(PRESET_ROLE, command, value),
                CounterAction::Halt => self.command(COUNTER_HALT_ROLE, command),
            }
        }
        kind
    }

    fn command_with(&mut self, role: u16, command: Command, value: Value) {
        self.command(role, command);
        self.value(value);
    }

    fn timer(&mut self, timer: &Timer) -> u16 {
        self.groups |= TIMER_GROUP;
        self.words.push(self.slots.next().copied().unwrap_or_default());
        self.value(timer.on_delay);
        self.value(timer.off_delay);
        self.contact(0, timer.trigger);
        for &halt in &timer.halts {
            self.contact(TIMER_HALT_ROLE * ROLE_UNIT, halt);
        }
        for &zero in &timer.zeroes {
            self.command(ZERO_ROLE, zero);
        }
        match timer.kind {
            TimerKind::Delay => DELAY,
            TimerKind::Pulse => DELAY + 1,
            TimerKind::RetriggerablePulse => DELAY + 2,
        }
    }

    fn calculation(&mut self, arithmetic: &Arithmetic) -> u16 {
        for &(value, command) in &arithmetic.presets {
            self.command_with(PRESET_ROLE, command, value);
        }
        for term in &arithmetic.terms {
            let operator = OPERATORS.iter().position(|&each| each == term.operator).unwrap_or_default();
            self.words.push((FIRST_TERM + operator as u16) * OPERATION_UNIT);
            self.value(term.value);
        }
        CALCULATION
    }
}

/// The numbers of words and of cells that these equations take.
pub fn size(entries: &[Entry], layout: &Layout) -> (usize, usize) {
    let mut encoder = Encoder::of(entries, layout);
    // Each takes at least so much that the bits before the table suffice for all.
    let least = usize::from(layout.nameplate().table_words).div_ceil(16 * usize::from(FRESH_WORDS));
    let words: usize = entries.iter().map(|entry| encoder.equation(entry).len()).sum();
    let cells = encoder.cells.len();
    (HEADER_WORDS + 2 * cells + words.max(least * entries.len()), cells)
}

/// `entries` are the changeable equations of `parts`, in their order, and are known to fit.
pub fn table(entries: &[Entry], parts: &Parts, layout: &Layout) -> Result<Vec<u16>, Obstacle> {
    let map = layout.target().memory();
    let mut encoder = Encoder::of(entries, layout);
    let mut equations = Vec::new();
    for (entry, Equation { origin, rule }) in entries.iter().zip(&parts.changeable) {
        let words = encoder.equation(entry);
        if words.len() > LENGTH_BITS.into() {
            return Err(Obstacle::must_be_fixed(origin.line, limits::too_long()));
        }
        equations.extend(words);
        let is_mixed = |output: &Place| {
            encoder.cells.get(&word_of(*output)).is_some_and(|cell| cell.is_number && cell.points != 0)
        };
        if let Some(output) = rule.output().filter(is_mixed) {
            let why = message!(
                "the word of `{}` is driven both as a number and point by point",
                map.address_of(output)
            );
            return Err(Obstacle::must_be_fixed(origin.line, why));
        }
    }

    let addresses = encoder.cells.iter().map(|(word, cell)| word + u16::from(cell.is_number) * IS_NUMBER);
    let masks = encoder.cells.iter().map(|(&word, cell)| {
        let place = Place::word_number(word);
        let has_no_off =
            map.outputs.find(place.first_byte()).is_some() && !can_switch_off(&parts.whole, place);
        if cell.is_cleared && !has_no_off { u16::MAX } else { cell.points }
    });
    let cells: Vec<u16> = addresses.chain(masks).collect();
    let timers = entries.iter().filter(|entry| entry.is_timer()).map(|entry| entry.slots[0] + 1).max();
    let length = HEADER_WORDS + cells.len() + equations.len();
    let cell_sum = cells.iter().fold(0, |sum: u16, &word| sum.wrapping_add(word));
    let header = [length as u16, encoder.cells.len() as u16, timers.unwrap_or(0), cell_sum];
    let summed = [&header[..], &cells, &equations].concat();
    Ok([&sums(&summed, layout.nameplate().seed)[..], &summed].concat())
}
