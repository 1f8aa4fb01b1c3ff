//! The equations.

use morsetto_model::program::*;

use super::Turn;

impl Turn<'_> {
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

    pub fn logic(&mut self, logic: &Logic) {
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

    pub fn toggle(&mut self, toggle: &Toggle) {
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

    pub fn counter(&mut self, counter: &Counter) {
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

    pub fn timer(&mut self, timer: &Timer) {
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

    pub fn arithmetic(&mut self, sum: &Arithmetic) {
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

    pub fn codes(&mut self, sender: &CodeSender) {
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

    pub fn dali(&mut self, dali: &Dali) {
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
