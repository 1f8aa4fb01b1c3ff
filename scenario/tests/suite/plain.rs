//! A plain, slow evaluator to hold the vm to. It has no index, queue or agenda: each wave copies all
//! of RAM and looks at every equation. It knows what `generate` writes, and no faults or logs.

use jiff::ToSpan;
use morsetto_model::program::*;
use morsetto_model::{Image, Place};
use morsetto_vm::DateTime;

const MOST_WAVES: usize = 500;

#[derive(Clone, PartialEq)]
struct Memory(Vec<u8>);

impl Memory {
    fn get(&self, place: Place) -> u16 {
        let is_on = |bit: morsetto_model::Bit| self.0[bit.byte() as usize] & bit.mask() != 0;
        place.bits().enumerate().map(|(index, bit)| u16::from(is_on(bit)) << index).sum()
    }

    fn set(&mut self, place: Place, value: u16) {
        let value = if place.as_bit().is_some() { value.min(1) } else { value };
        for (index, bit) in place.bits().enumerate() {
            let byte = &mut self.0[bit.byte() as usize];
            *byte = if value >> index & 1 == 1 { *byte | bit.mask() } else { *byte & !bit.mask() };
        }
    }

    fn value(&self, value: Value) -> i64 {
        match value {
            Value::Constant(number) => number.into(),
            Value::Stored(place) => self.get(place).into(),
        }
    }

    fn is_closed(&self, contact: Contact) -> bool {
        (self.get(contact.bit.into()) == 1) != contact.inverted
    }
}

/// What an equation remembers.
#[derive(Clone, Default)]
struct Note {
    is_on: bool,
    ends_at: Option<u64>,
    halted_with: Option<u64>,
    flags: [bool; 8],
    shown: Option<usize>,
}

/// One equation's run.
struct Turn<'a> {
    now: &'a Memory,
    before: &'a Memory,
    ms: u64,
    time: DateTime,
    has_edges: bool,
    is_first: bool,
    is_woken: bool,
    note: &'a mut Note,
    writes: &'a mut Vec<(Place, u16)>,
}

impl Turn<'_> {
    fn rose(&self, contact: Contact) -> bool {
        self.has_edges && self.now.is_closed(contact) && !self.before.is_closed(contact)
    }

    fn acts(&self, command: Command) -> bool {
        if command.on_level { self.now.is_closed(command.contact) } else { self.rose(command.contact) }
    }

    fn changed(&self, place: Place) -> bool {
        self.now.get(place) != self.before.get(place)
    }

    fn write(&mut self, place: impl Into<Place>, value: impl Into<i64>) {
        self.writes.push((place.into(), value.into() as u16));
    }

    fn compare(&mut self, comparison: Comparison, number: usize) -> bool {
        let over = i64::from(self.now.get(comparison.source)) - self.now.value(comparison.threshold);
        let give = if self.note.flags[number] { self.now.value(comparison.hysteresis) } else { 0 };
        self.note.flags[number] = match comparison.relation {
            Relation::Less => over < give,
            Relation::LessOrEqual => over <= give,
            Relation::Greater => over > -give,
            Relation::GreaterOrEqual => over >= -give,
            Relation::Equal | Relation::NotEqual => (-give..=give).contains(&over),
        };
        self.note.flags[number] != (comparison.relation == Relation::NotEqual)
    }

    fn clock(&self, range: ClockRange) -> bool {
        let day = if range.is_weekly { self.time.weekday().to_monday_zero_offset() } else { 0 };
        let now = i64::from(day) * 1440 + i64::from(self.time.hour()) * 60 + i64::from(self.time.minute());
        let [from, to] = [range.from, range.to]
            .map(|end| i64::from(end.day.unwrap_or(0)) * 1440 + self.now.value(end.minutes));
        if from <= to { from <= now && now < to } else { from <= now || now < to }
    }

    fn logic(&mut self, logic: &Logic) {
        let is_set_first = logic
            .formula
            .terms()
            .any(|term| matches!(*term, Term::Set(set) if set.has_priority && self.acts(set)));
        let (mut stack, mut comparisons) = (Vec::<bool>::new(), 0..);
        for &step in &logic.formula.0 {
            let value = match step {
                Step::Not => !stack.pop().unwrap(),
                Step::And => stack.pop().unwrap() & stack.pop().unwrap(),
                Step::Or => stack.pop().unwrap() | stack.pop().unwrap(),
                Step::Xor => stack.pop().unwrap() ^ stack.pop().unwrap(),
                Step::Term(Term::Contact(contact)) => self.now.is_closed(contact),
                Step::Term(Term::Set(set)) => self.acts(set) || self.now.get(logic.output.into()) == 1,
                Step::Term(Term::Reset(reset)) => {
                    !(self.acts(reset) && (reset.has_priority || !is_set_first))
                }
                Step::Term(Term::Compare(comparison)) => {
                    self.compare(comparison, comparisons.next().unwrap())
                }
                Step::Term(Term::Clock(range)) => self.clock(range),
                Step::Term(Term::Date(range)) => {
                    let today = day_number(0, self.time.month() as u16, self.time.day() as u16);
                    (self.now.value(range.from)..=self.now.value(range.to)).contains(&today.into())
                }
            };
            stack.push(value);
        }
        if std::mem::replace(&mut self.note.is_on, stack[0]) != stack[0] || self.is_woken {
            self.write(logic.output, stack[0]);
        }
        for &(contact, channel) in &logic.clears {
            if self.rose(contact) {
                self.write(channel, 0);
            }
        }
    }

    fn toggle(&mut self, toggle: &Toggle) {
        use ToggleAction::*;
        let acts = |wanted: &(ToggleAction, bool)| {
            toggle
                .inputs
                .iter()
                .any(|&(action, command)| (action, command.has_priority) == *wanted && self.acts(command))
        };
        match [(Reset, true), (Set, true), (Reset, false), (Set, false), (Flip, false)].into_iter().find(acts)
        {
            Some((Flip, _)) => self.write(toggle.output, 1 - self.now.get(toggle.output.into())),
            Some((action, _)) => self.write(toggle.output, action == Set),
            None => {}
        }
    }

    fn counter(&mut self, counter: &Counter) {
        let (ram, old) = (self.now, i64::from(self.now.get(counter.count)));
        let (min, max) = (ram.value(counter.min), ram.value(counter.max));
        let top = counter.rollover.map(|rollover| match rollover {
            Rollover::Above(value) => ram.value(value),
            Rollover::At(value) => (ram.value(value) - 1).max(0),
        });
        let (mut count, mut controls) = (old, Vec::new());
        for &(action, command) in counter.inputs.iter().filter(|(_, command)| self.acts(*command)) {
            match action {
                CounterAction::Halt => controls.push(((command.has_priority, 2), old)),
                CounterAction::Preset(value) => {
                    controls.push(((command.has_priority, i32::from(command.on_level)), ram.value(value)))
                }
                CounterAction::Step(step) => {
                    let step = i64::from(ram.value(step) as i16);
                    count += step;
                    if step > 0 && top.is_some_and(|top| count > top) {
                        count = min;
                    } else if step < 0 && count < min {
                        count = top.unwrap_or(min);
                    }
                    count = count.max(min).min(max);
                }
            }
        }
        let count = controls.iter().rev().max_by_key(|(rank, _)| rank).map_or(count, |&(_, count)| count);
        self.write(counter.count, count);
        for &copy in &counter.copies {
            self.write(copy, if copy.max_value() < counter.count.max_value() { count / 256 } else { count });
        }
        self.write(counter.output, counter.relation.holds(count as u16, ram.value(counter.threshold) as u16));
    }

    fn begin_delay(&mut self, timer: &Timer, tenths: Value) {
        self.note.ends_at = Some(self.ms + 100 * self.now.value(tenths) as u64);
        if self.note.ends_at == Some(self.ms) {
            self.end_delay(timer);
        }
    }

    fn end_delay(&mut self, timer: &Timer) {
        (self.note.is_on, self.note.ends_at) = (!self.note.is_on, None);
        if self.note.is_on && timer.kind != TimerKind::Delay {
            self.begin_delay(timer, timer.off_delay);
        }
    }

    fn timer(&mut self, timer: &Timer) {
        if self.note.ends_at == Some(self.ms) {
            self.end_delay(timer);
        }
        if let Some(left) = self.note.halted_with.take() {
            self.note.ends_at = Some(self.ms + left);
        }
        let (trigger, is_delay) = (self.now.is_closed(timer.trigger), timer.kind == TimerKind::Delay);
        let is_halted = timer.halts.iter().any(|&halt| self.now.is_closed(halt));
        let zeroes: Vec<_> = timer.zeroes.iter().filter(|&&zero| self.acts(zero)).collect();
        if !is_halted && zeroes.iter().any(|zero| zero.on_level) {
            (self.note.is_on, self.note.ends_at) = (trigger && is_delay, None);
            return self.write(timer.output, trigger);
        }
        if !is_halted && self.note.ends_at.is_some() && !zeroes.is_empty() {
            self.end_delay(timer);
        }
        let (is_on, is_counting) = (self.note.is_on, self.note.ends_at.is_some());
        if is_halted && is_counting {
            // It is deaf to its trigger.
        } else if is_delay && trigger == is_on {
            self.note.ends_at = None;
        } else if !is_counting && (is_delay || self.rose(timer.trigger)) {
            self.begin_delay(timer, if trigger { timer.on_delay } else { timer.off_delay });
        } else if timer.kind == TimerKind::RetriggerablePulse && is_on && self.rose(timer.trigger) {
            self.begin_delay(timer, timer.off_delay);
        }
        if is_halted {
            self.note.halted_with = self.note.ends_at.take().map(|end| end - self.ms);
        }
        self.write(timer.output, self.note.is_on);
    }

    fn arithmetic(&mut self, sum: &Arithmetic) {
        let active = || sum.presets.iter().filter(|(_, command)| self.acts(*command));
        if let Some(&(value, _)) = active().find(|(_, command)| command.on_level).or(active().next_back()) {
            return self.write(sum.output, self.now.value(value));
        }
        let mut operands = sum.terms.iter().filter_map(|term| term.value.place());
        let is_released =
            sum.presets.iter().any(|(_, command)| command.on_level && self.before.is_closed(command.contact));
        if sum.terms.is_empty()
            || !(self.is_first
                || is_released
                || operands.any(|place| place != sum.output && self.changed(place)))
        {
            return;
        }
        let result = sum.terms.iter().fold(0, |so_far, term| {
            let operand = (i64::from(term.coefficient) * self.now.value(term.value)).min(0xFFFF);
            let exact = term.operator.apply(so_far as u32, operand as u16).unwrap_or(0xFFFF_FFFF);
            if sum.saturates { exact.clamp(0, 0xFFFF) } else { exact.rem_euclid(1 << 32) }
        });
        let most = i64::from(sum.output.max_value());
        self.write(sum.output, if sum.saturates { result.min(most) } else { result & most });
    }

    fn codes(&mut self, sender: &CodeSender) {
        let active: Vec<_> =
            (0..sender.codes.len()).filter(|&at| self.now.is_closed(sender.codes[at].0)).collect();
        let newest = active.iter().copied().rfind(|&at| !self.note.flags[at]);
        self.note.flags = std::array::from_fn(|at| active.contains(&at));
        let mut shown = self.note.shown;
        if active.is_empty() {
            (shown, self.note.ends_at) = (None, None);
        } else if newest.is_some() || self.note.ends_at == Some(self.ms) {
            shown = newest.or(active.iter().copied().find(|&at| Some(at) > shown)).or(Some(active[0]));
            self.note.ends_at = sender.refresh_seconds.map(|seconds| self.ms + 1000 * u64::from(seconds));
        }
        if std::mem::replace(&mut self.note.shown, shown) != shown || newest.is_some() {
            self.write(sender.output, shown.map_or(0, |at| sender.codes[at].1));
        }
    }

    fn dali(&mut self, dali: &Dali) {
        for route in &dali.routes {
            if self.has_edges && self.changed(route.source) {
                let level = i64::from(self.now.get(route.source));
                let moved = |offset| (level + i64::from(self.now.value(offset) as i16)).clamp(0, 100);
                self.write(
                    dali.output,
                    i64::from(route.code) * 256 + route.offset.map_or(level % 256, moved),
                );
            }
        }
    }
}

/// The program has not come to rest.
pub struct Oscillates;

pub struct Plain {
    image: Image,
    start: DateTime,
    ms: u64,
    now: Memory,
    before: Memory,
    notes: Vec<Note>,
    waiting_scripts: Vec<bool>,
    random: u64,
}

impl Plain {
    pub fn powered(image: Image, start: DateTime) -> Result<Self, Oscillates> {
        let mut plain = Self {
            start,
            ms: 0,
            now: Memory(vec![0; 0x2000]),
            before: Memory(vec![0; 0x2000]),
            notes: vec![Note::default(); image.equations.len()],
            waiting_scripts: vec![false; image.scripting.scripts.len()],
            random: 0x2545_F491,
            image,
        };
        plain.wave(true, false, false);
        plain.settle(false).map(|()| plain)
    }

    pub fn read(&self, place: Place) -> u16 {
        self.now.get(place)
    }

    pub fn write(&mut self, place: Place, value: u16) -> Result<(), Oscillates> {
        self.now.set(place, value);
        self.settle(true)
    }

    pub fn wait(&mut self, milliseconds: u64) -> Result<(), Oscillates> {
        let (end, map) = (self.ms + milliseconds, self.image.target.memory());
        loop {
            // Blink points, clocks and periodic scripts all change on a half second.
            let next =
                self.notes.iter().filter_map(|note| note.ends_at).fold(self.ms / 500 * 500 + 500, u64::min);
            self.ms = next.min(end);
            if next > end {
                return Ok(());
            }
            self.wave(false, true, true);
            self.now.set(map.virtual_point(map.system.blink).into(), (self.ms / 500 % 2) as u16);
            self.settle(true)?;
        }
    }

    fn settle(&mut self, has_edges: bool) -> Result<(), Oscillates> {
        for _ in 0..MOST_WAVES {
            let scripts = &self.image.scripting.scripts;
            let waiting = (0..scripts.len()).filter(|&at| self.waiting_scripts[at]);
            if self.now != self.before {
                self.wave(false, has_edges, false);
            } else if let Some(script) = waiting.min_by_key(|&at| scripts[at].number) {
                self.waiting_scripts[script] = false;
                self.script(&scripts[script].body.clone());
            } else {
                return Ok(());
            }
        }
        Err(Oscillates)
    }

    fn wave(&mut self, is_first: bool, has_edges: bool, has_time_passed: bool) {
        let (now, before, mut writes) = (&self.now, &self.before, Vec::new());
        let time = self.start + (self.ms as i64).milliseconds();
        for (Equation { rule, .. }, note) in self.image.equations.iter().zip(&mut self.notes) {
            let mut is_woken = is_first;
            rule.visit_accesses(self.image.target.memory(), |Access { place, role }| {
                is_woken |= role == Role::Watched && now.get(place) != before.get(place)
            });
            let follows_calendar = matches!(rule, Rule::Logic(logic) if logic.formula.follows_calendar());
            if !(is_woken || has_time_passed && (follows_calendar || note.ends_at == Some(self.ms))) {
                continue;
            }
            let mut turn = Turn {
                now,
                before,
                ms: self.ms,
                time,
                has_edges,
                is_first,
                is_woken,
                note,
                writes: &mut writes,
            };
            match rule {
                Rule::Logic(logic) => turn.logic(logic),
                Rule::Toggle(toggle) => turn.toggle(toggle),
                Rule::Counter(counter) => turn.counter(counter),
                Rule::Timer(timer) => turn.timer(timer),
                Rule::Arithmetic(sum) => turn.arithmetic(sum),
                Rule::Codes(sender) => turn.codes(sender),
                Rule::Dali(dali) => turn.dali(dali),
                other => panic!("the plain evaluator does not know {other:?}"),
            }
        }
        for (script, is_waiting) in self.image.scripting.scripts.iter().zip(&mut self.waiting_scripts) {
            *is_waiting |= match script.trigger.unwrap() {
                Trigger::Edge(contact) => has_edges && now.is_closed(contact) && !before.is_closed(contact),
                Trigger::EverySeconds(seconds) => {
                    has_time_passed && self.ms.is_multiple_of(1000 * u64::from(seconds))
                }
            };
        }
        self.before = self.now.clone();
        writes.into_iter().for_each(|(place, value)| self.now.set(place, value));
    }

    fn script(&mut self, body: &[Statement]) {
        let (mut next, mut carry) = (0, false);
        while let Some(Statement { action, .. }) = body.get(next) {
            let value = self.calculate(action.calculations(), &mut carry);
            match *action {
                Action::Assign(Storage::Direct(place), _) => self.now.set(place, value),
                Action::If { otherwise, .. } if value == 0 => next = otherwise as usize,
                Action::Else { end } => next = end as usize,
                _ => {}
            }
            next += 1;
        }
    }

    fn calculate(&mut self, steps: &[Calculation], carry: &mut bool) -> u16 {
        let mut stack = Vec::<u16>::new();
        for &step in steps {
            let mut pop = || stack.pop().unwrap();
            let value = match step {
                Calculation::Constant(number) => number,
                Calculation::Load(Storage::Direct(place)) => self.now.get(place),
                Calculation::Carry => (*carry).into(),
                Calculation::NotBit => 1 - pop(),
                Calculation::Swap => pop().rotate_left(8),
                Calculation::Random => {
                    self.random = self.random * 48_271 % 0x7FFF_FFFF;
                    (self.random / 256) as u16
                }
                Calculation::Compare(relation) => {
                    let right = pop();
                    relation.holds(pop(), right).into()
                }
                Calculation::Operate(operator) => {
                    let right = pop();
                    let exact = operator.apply(pop().into(), right).unwrap_or(-1);
                    *carry = !(0..=0xFFFF).contains(&exact);
                    exact as u16
                }
                other => panic!("the plain evaluator does not know {other:?}"),
            };
            stack.push(value);
        }
        stack.pop().unwrap_or_default()
    }
}
