//! The words of a table back to its equations. They come from a controller, so any of them may be wrong.

use morsetto_model::program::*;
use morsetto_model::{Bit, Image, Origin, Place};

use super::Entry;
use super::format::*;
use crate::layout::{FRESH_WORDS, Layout, MEMORY_WORDS, MOST_TIMERS, Word};

/// Reads one equation.
struct Decoder<'a> {
    layout: &'a Layout,
    addresses: &'a [u16],
    /// Those that are still to be read.
    words: &'a [u16],
    slots: Vec<u16>,
}

fn operation(code: u16) -> u16 {
    code / OPERATION_UNIT
}

fn role(code: u16) -> u16 {
    operation(code) / ROLE_UNIT
}

fn operator(number: u16) -> Step {
    match number {
        NOT => Step::Not,
        AND => Step::And,
        OR => Step::Or,
        _ => Step::Xor,
    }
}

fn relation(code: u16) -> Option<Relation> {
    RELATIONS.iter().find(|&&(_, bits)| bits == code & (INVERTED | 7)).map(|&(relation, _)| relation)
}

impl Decoder<'_> {
    fn next(&mut self) -> Option<u16> {
        self.words.split_off_first().copied()
    }

    fn address(&self, index: u16) -> Option<u16> {
        Some(self.addresses.get(usize::from(index))? & ADDRESS_BITS)
    }

    /// The number of the word that a code names.
    fn word(&self, code: u16) -> Option<u16> {
        self.address(code % KIND_UNIT / 16)
    }

    fn cell(&self, code: u16) -> Option<Place> {
        self.word(code).map(Place::word_number)
    }

    fn point(&self, code: u16) -> Option<Bit> {
        Some(self.cell(code)?.bit((code % 16).into()))
    }

    fn contact(&self, code: u16) -> Option<Contact> {
        Some(Contact { bit: self.point(code)?, inverted: code & INVERTED != 0 })
    }

    fn command(&self, code: u16) -> Option<Command> {
        Some(Command {
            contact: self.contact(code)?,
            on_level: operation(code) & ON_LEVEL != 0,
            has_priority: operation(code) & HAS_PRIORITY != 0,
        })
    }

    fn value(&mut self) -> Option<Value> {
        Some(match self.next()? {
            LITERAL => Value::Constant(self.next()?),
            word @ STORED..LITERAL => Value::Stored(Place::word_number(self.address(word - STORED)?)),
            number => Value::Constant(number),
        })
    }

    fn memory(&mut self) -> Option<()> {
        let code = self.next()?;
        let word = self
            .word(code)?
            .checked_sub(self.layout.word(Word::Memories))
            .filter(|&word| word < MEMORY_WORDS)?;
        self.slots.push(16 * word + code % 16);
        Some(())
    }

    fn rule(&mut self) -> Option<Rule> {
        let head = self.next()?;
        let output = self.point(head)?;
        match head / KIND_UNIT {
            LOGIC => self.logic(output),
            TIMED_LOGIC => self.memory().and_then(|()| self.logic(output)),
            TOGGLE => self.toggle(output),
            CALCULATION => self.calculation(self.cell(head)?),
            kind @ DELAY..COUNTER => self.timer(output, kind - DELAY),
            kind => self.counter(output, kind),
        }
    }

    fn logic(&mut self, output: Bit) -> Option<Rule> {
        let mut steps = Vec::new();
        while let Some(code) = self.next() {
            steps.push(match (operation(code), role(code)) {
                (_, 0) => Step::Term(Term::Contact(self.contact(code)?)),
                (_, SET_ROLE) => Step::Term(Term::Set(self.command(code)?)),
                (_, RESET_ROLE) => Step::Term(Term::Reset(self.command(code)?)),
                (COMPARISON, _) => Step::Term(Term::Compare(self.comparison(code)?)),
                (PERIOD, _) => Step::Term(self.period(code)?),
                _ => operator(code % 4),
            });
            if (AND..=XOR).contains(&operation(code)) {
                steps.push(operator(operation(code)));
            }
        }
        Some(Rule::Logic(Logic { output, formula: Formula(steps), clears: Vec::new() }))
    }

    fn comparison(&mut self, code: u16) -> Option<Comparison> {
        let threshold = self.value()?;
        let mut hysteresis = Value::Constant(0);
        if code & HAS_HYSTERESIS != 0 {
            hysteresis = self.value()?;
            self.memory()?;
        }
        Some(Comparison { source: self.cell(code)?, relation: relation(code)?, threshold, hysteresis })
    }

    fn period(&mut self, code: u16) -> Option<Term> {
        if code & INCLUDES_END != 0 {
            return Some(Term::Date(DateRange {
                from: self.value()?,
                to: self.value()?,
                is_yearly: code & MAY_WRAP != 0,
            }));
        }
        let is_weekly = self.word(code)? == self.layout.word(Word::WeekMinute);
        let from = self.moment(code & START_HAS_DAY != 0)?;
        let to = self.moment(code & END_HAS_DAY != 0)?;
        Some(Term::Clock(ClockRange { from, to, is_weekly }))
    }

    fn moment(&mut self, has_day: bool) -> Option<Moment> {
        let minutes = self.value()?;
        let day = if has_day { Some((self.next()? / DAY_MINUTES) as u8) } else { None };
        Some(Moment { day, minutes })
    }

    fn toggle(&mut self, output: Bit) -> Option<Rule> {
        let mut inputs = Vec::new();
        while let Some(code) = self.next() {
            let action = match role(code) {
                SET_ROLE => ToggleAction::Set,
                RESET_ROLE => ToggleAction::Reset,
                _ => ToggleAction::Flip,
            };
            inputs.push((action, self.command(code)?));
        }
        Some(Rule::Toggle(Toggle { output, inputs }))
    }

    fn counter(&mut self, output: Bit, kind: u16) -> Option<Rule> {
        let source = self.next()?;
        let mut counter = Counter {
            output,
            count: self.cell(source)?,
            relation: relation(source)?,
            threshold: self.value()?,
            rollover: None,
            min: Value::Constant(0),
            max: Value::Constant(u16::MAX),
            inputs: Vec::new(),
            copies: Vec::new(),
        };
        if kind & HAS_ROLLOVER != 0 {
            counter.rollover = Some(Rollover::Above(self.value()?));
        }
        if kind & HAS_LIMITS != 0 {
            counter.min = self.value()?;
            counter.max = self.value()?;
        }
        if kind & HAS_COPY != 0 {
            let code = self.next()?;
            counter.copies.push(self.cell(code)?);
        }
        while let Some(code) = self.next() {
            let action = match role(code) {
                STEP_ROLE => CounterAction::Step(self.value()?),
                PRESET_ROLE => CounterAction::Preset(self.value()?),
                _ => CounterAction::Halt,
            };
            counter.inputs.push((action, self.command(code)?));
        }
        Some(Rule::Counter(Box::new(counter)))
    }

    fn timer(&mut self, output: Bit, kind: u16) -> Option<Rule> {
        let kind =
            *[TimerKind::Delay, TimerKind::Pulse, TimerKind::RetriggerablePulse].get(usize::from(kind))?;
        let slot = self.next().filter(|&slot| slot < MOST_TIMERS)?;
        self.slots.push(slot);
        let on_delay = self.value()?;
        let off_delay = self.value()?;
        let trigger = self.next().and_then(|code| self.contact(code))?;
        let mut timer = Timer {
            output,
            number: 0,
            kind,
            trigger,
            on_delay,
            off_delay,
            halts: Vec::new(),
            zeroes: Vec::new(),
        };
        while let Some(code) = self.next() {
            match role(code) {
                TIMER_HALT_ROLE => timer.halts.push(self.contact(code)?),
                _ => timer.zeroes.push(self.command(code)?),
            }
        }
        Some(Rule::Timer(timer))
    }

    fn calculation(&mut self, output: Place) -> Option<Rule> {
        let mut arithmetic = Arithmetic { output, terms: Vec::new(), saturates: false, presets: Vec::new() };
        while let Some(code) = self.next() {
            let value = self.value()?;
            match operation(code).checked_sub(FIRST_TERM) {
                Some(index) => {
                    let operator = *OPERATORS.get(usize::from(index))?;
                    arithmetic.terms.push(ArithmeticTerm { operator, coefficient: 1, value });
                }
                None => arithmetic.presets.push((value, self.command(code)?)),
            }
        }
        Some(Rule::Arithmetic(arithmetic))
    }
}

fn is_valid(rule: &Rule, layout: &Layout) -> bool {
    let equations = vec![Equation { rule: rule.clone(), origin: Origin::default() }];
    Image::new(Program { target: layout.target(), equations, ..Program::default() }).is_ok()
}

/// None if the words are no table.
pub fn table(words: &[u16], layout: &Layout) -> Option<Vec<Entry>> {
    let (header, rest) = words.split_first_chunk::<HEADER_WORDS>()?;
    let cells = usize::from(header[3]);
    let addresses = rest.get(..cells)?;
    let mut rest = rest.get(2 * cells..)?;
    let mut entries = Vec::new();
    while let Some(first) = rest.first() {
        let equation = rest.split_off(..usize::from(first & LENGTH_BITS))?;
        let mut decoder = Decoder { layout, addresses, words: equation.get(1..)?, slots: Vec::new() };
        let rule = decoder.rule().filter(|rule| is_valid(rule, layout))?;
        entries.push(Entry { rule, slots: decoder.slots });
    }
    (entries.len() <= 16 * usize::from(FRESH_WORDS)).then_some(entries)
}
