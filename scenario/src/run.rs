//! Runs one test.

use std::rc::Rc;

use morsetto_compiler::diagnostics::render;
use morsetto_compiler::text::LineIndex;
use morsetto_compiler::{Diagnostic, Operand, Severity, TargetSource};
use morsetto_model::Place;
use morsetto_model::program::{Formula, Port, PortKind};
use morsetto_vm::session::Action::{AtModule, Bus, Force, Line, Observe, PowerUp, SetClock, Write};
use morsetto_vm::session::{self, Session};
use morsetto_vm::{DateTime, MAX_SENT, Sent, Vm};
use rustc_hash::FxHashMap;

use crate::parse::Test;
use crate::syntax::{Action, Expectation, Pair, Step};
use crate::{Cast, Failure, Loaded, Options, Outcome, duration};

const DEFAULT_START: DateTime = DateTime::constant(2026, 1, 5, 12, 0, 0, 0);

const ERRORS_SHOWN: usize = 5;
const NOTICES_SHOWN: usize = 5;

pub fn run_test(
    test: &Test,
    (cast, first): &Cast,
    options: Options,
    outcome: &mut Outcome,
) -> Result<(), Failure> {
    let missing = || Failure::new(test.line, "there is no program: add `program FILE` above the test");
    let (program, notices) = (&*cast.get(*first).ok_or_else(missing)?.1, &mut outcome.notices);
    let mut has_runtime_steps = false;
    for (step, line) in &test.steps {
        match step {
            Step::Expect(Expectation::Diagnostic(severity, wanted)) => {
                check_diagnostic(program, *severity, *wanted)
                    .map_err(|message| Failure::new(*line, message))?;
            }
            _ => has_runtime_steps = true,
        }
    }
    let Some(image) = &program.compilation.image else {
        let is_expected = !has_runtime_steps && !test.steps.is_empty();
        return if is_expected { Ok(()) } else { Err(Failure::new(test.line, does_not_compile(program))) };
    };
    if test.setup.always.is_empty() && !test.steps.iter().any(|(step, _)| matches!(step, Step::Expect(_))) {
        return Err(Failure::new(test.line, "this test checks nothing: add an `expect` or an `always`"));
    }
    if program.compilation.target_source == TargetSource::Guessed {
        notices.push(format!("guessed the target {0}; to be certain, add `target {0}`", image.target));
    }
    let vm = |(_, each): &(String, Rc<Loaded>)| {
        let image =
            each.compilation.image.clone().ok_or_else(|| Failure::new(test.line, does_not_compile(each)))?;
        Ok(Vm::new(image, test.setup.start.unwrap_or(DEFAULT_START)))
    };
    let mut run = Run {
        work_limit: options.work_limit,
        cast,
        first: *first,
        current: *first,
        program,
        session: Session::new(cast.iter().map(vm).collect::<Result<_, _>>()?, options.remembers),
        invariants: Vec::new(),
        operands: FxHashMap::default(),
        sent: Vec::new(),
        journal_before: 0,
        line: test.line,
    };
    let network = run.session.network();
    let names: Vec<_> = cast.iter().map(|(name, _)| name.clone()).collect();
    notices.extend(crate::clashes(network, &names));
    let result = run.all(test);
    let faults = run
        .session
        .network()
        .vms()
        .iter()
        .flat_map(|vm| vm.journal().since(0))
        .filter(|entry| entry.event.faulty_line().is_some());
    notices.extend(
        faults.take(NOTICES_SHOWN).map(|entry| format!("at {}: {}", duration::format(entry.at), entry.event)),
    );
    let result = result.map_err(|message| Failure { line: run.line, at: Some(run.vm().now()), message });
    outcome.session = options.remembers.then_some(run.session);
    result
}

fn of_severity(program: &Loaded, severity: Severity) -> impl Iterator<Item = &Diagnostic> {
    program.compilation.diagnostics.iter().filter(move |diagnostic| diagnostic.severity() == severity)
}

fn does_not_compile(program: &Loaded) -> String {
    let lines = LineIndex::new(&program.text);
    let errors = of_severity(program, Severity::Error).take(ERRORS_SHOWN);
    let shown: Vec<_> =
        errors.map(|error| render(error, &lines, &program.path, program.first_line, false)).collect();
    format!("the program does not compile:\n{}", shown.join("\n"))
}

fn check_diagnostic(program: &Loaded, severity: Severity, wanted: u32) -> Result<(), String> {
    if severity == Severity::Warning && program.compilation.image.is_none() {
        return Err(does_not_compile(program));
    }
    let lines = LineIndex::new(&program.text);
    let found: Vec<_> =
        of_severity(program, severity).map(|diagnostic| lines.line(diagnostic.span.start)).collect();
    if found.contains(&wanted) {
        return Ok(());
    }
    let found = if found.is_empty() { "none".to_owned() } else { format!("only in line {}", listed(&found)) };
    let what = if severity == Severity::Error { "an error" } else { "a warning" };
    Err(format!("expected {what} in line {wanted}, found {found}"))
}

fn listed(values: &[impl ToString]) -> String {
    const SHOWN: usize = 30;
    let shown: Vec<_> = values.iter().take(SHOWN).map(ToString::to_string).collect();
    match values.len() {
        0 => "nothing".to_owned(),
        1..=SHOWN => shown.join(", "),
        count => format!("{}, … ({count} in all)", shown.join(", ")),
    }
}

fn explained(mistake: impl AsRef<Diagnostic>) -> String {
    let mistake = mistake.as_ref();
    format!("{}; {}", mistake.message, mistake.hint)
}

struct Run<'a> {
    work_limit: u64,
    cast: &'a [(String, Rc<Loaded>)],
    /// The controller that `always` and `given` are for.
    first: usize,
    current: usize,
    /// That of the current controller.
    program: &'a Loaded,
    session: Session,
    invariants: Vec<(Formula, &'a str, u32)>,
    operands: FxHashMap<&'a str, Operand>,
    /// What went to the outputs during the last action.
    sent: Vec<Sent>,
    journal_before: u64,
    /// The line to blame if something fails now.
    line: u32,
}

impl<'a> Run<'a> {
    fn vm(&self) -> &Vm {
        self.session.vm(self.current)
    }

    fn apply(&mut self, action: session::Action) {
        self.session.act(self.current, action);
    }

    fn all(&mut self, test: &Test<'a>) -> Result<(), String> {
        for &(text, line) in &test.setup.always {
            self.line = line;
            let condition = self.program.compilation.condition(text).map_err(explained)?;
            self.apply(Observe(condition.clone()));
            self.invariants.push((condition, text, line));
        }
        // Only what a later step asks about is kept, so that a long wait takes no memory.
        let asks_sent = |from: usize| {
            let mut following = test.steps[from..]
                .iter()
                .map_while(|(step, _)| if let Step::Expect(each) = step { Some(each) } else { None });
            following.any(|expectation| matches!(expectation, Expectation::Sent(..)))
        };
        for (index, (_, program)) in self.cast.iter().enumerate() {
            self.session.act(index, Write(program.memory.clone()));
        }
        for &(controller, pair, line) in &test.setup.given {
            self.line = line;
            self.turn_to(controller)?;
            self.changes(&[pair]).map(|changes| self.apply(Write(changes)))?;
        }
        self.turn_to(None)?;
        self.session.vm_mut(self.current).record_sent(asks_sent(0));
        (0..self.cast.len()).for_each(|index| self.session.act(index, PowerUp));
        self.sent = self.session.vm_mut(self.current).take_sent();
        self.line = test.line;
        self.check_invariants()?;
        for (index, (step, line)) in test.steps.iter().enumerate() {
            self.line = *line;
            match step {
                Step::Expect(expectation) => self.check(expectation)?,
                Step::Act(action) => {
                    self.journal_before = self.vm().journal().serial();
                    self.session.vm_mut(self.current).record_sent(asks_sent(index + 1));
                    self.act(action)?;
                    self.check_invariants()?;
                    self.sent = self.session.vm_mut(self.current).take_sent();
                }
            }
        }
        Ok(())
    }

    /// None is the first controller.
    fn turn_to(&mut self, name: Option<&str>) -> Result<(), String> {
        let find = |name: &str| {
            let found = self.cast.iter().position(|(each, _)| each.to_lowercase() == name.to_lowercase());
            found.ok_or_else(|| format!("there is no controller “{name}”"))
        };
        self.current = name.map_or(Ok(self.first), find)?;
        (self.program, self.operands) = (&self.cast[self.current].1, FxHashMap::default());
        self.journal_before = self.vm().journal().serial();
        Ok(())
    }

    fn check_invariants(&mut self) -> Result<(), String> {
        let Some((_, text, line)) =
            self.invariants.iter().find(|(condition, ..)| !self.session.vm(self.first).holds(condition))
        else {
            return Ok(());
        };
        Err(format!("expected `{text}` to hold always (line {line}), but it is false"))
    }

    fn operand(&mut self, text: &'a str) -> Result<Operand, String> {
        if let Some(&operand) = self.operands.get(text) {
            return Ok(operand);
        }
        let operand = self.program.compilation.operand(text).map_err(explained)?;
        self.operands.insert(text, operand);
        Ok(operand)
    }

    /// A negative number stands for its two's complement in a word.
    fn value(&self, text: &str, place: Place) -> Result<u16, String> {
        let number = text.parse().or_else(|_| self.program.compilation.number(text)).map_err(explained)?;
        let (lowest, highest) =
            (if matches!(place, Place::Word(_)) { i16::MIN.into() } else { 0 }, place.max_value().into());
        if !(lowest..=highest).contains(&number) {
            let address = self.vm().image().target.memory().address_of(place);
            return Err(format!("{address} holds 0 to {highest}, not {text}"));
        }
        Ok(number as u16)
    }

    fn changes(&mut self, pairs: &[Pair<&'a str>]) -> Result<Vec<(Place, u16)>, String> {
        let mut changes = Vec::with_capacity(pairs.len());
        for &(operand, value) in pairs {
            let Operand { place, is_inverted } = self.operand(operand)?;
            changes.push((place, self.value(value, place)? ^ u16::from(is_inverted)));
        }
        Ok(changes)
    }

    fn output(&self, place: Place, text: &str) -> Result<Place, String> {
        match self.vm().image().target.memory().port_of(place) {
            Some((Port { kind: PortKind::Output, .. }, _)) => Ok(place),
            _ => Err(format!("`{text}` is no real output, such as `AO1` or `O1.1`")),
        }
    }

    fn port(&mut self, text: &'a str) -> Result<Port, String> {
        let map = self.vm().image().target.memory();
        let written = PortKind::ALL.into_iter().find_map(|kind| {
            let (letter, number) = text.split_at_checked(1)?;
            Some(Port {
                kind,
                address: number.trim().parse().ok().filter(|_| letter.eq_ignore_ascii_case(kind.letter()))?,
            })
        });
        let port = written
            .filter(|&port| map.has_port(port))
            .or_else(|| Some(map.port_of(self.operand(text).ok()?.place)?.0));
        port.ok_or_else(|| {
            format!("`{text}` is no module of this controller: write one such as `I3` or `O2`, or `bus`")
        })
    }

    fn wait(&mut self, milliseconds: u64) -> Result<(), String> {
        let end = self.vm().now() + milliseconds;
        if end > duration::LONGEST {
            return Err("a test can last 100 years at most".to_owned());
        }
        while self.session.step(end) {
            self.check_invariants()?;
            if self.session.network().work() > self.work_limit {
                return Err(format!(
                    "the test has run {} equations and statements, which is the limit: wait less",
                    self.work_limit
                ));
            }
        }
        Ok(())
    }

    fn act(&mut self, action: &Action<&'a str>) -> Result<(), String> {
        match *action {
            Action::Set(ref pairs) => {
                let changes = self.changes(pairs)?;
                self.apply(Write(changes));
            }
            Action::Press(text, milliseconds) => {
                let Operand { place: place @ Place::Bit(_), is_inverted } = self.operand(text)? else {
                    return Err(format!("`{text}` holds a number, so it cannot be pressed: use `set`"));
                };
                self.apply(Write(vec![(place, (!is_inverted).into())]));
                self.check_invariants()?;
                self.wait(milliseconds)?;
                self.apply(Write(vec![(place, is_inverted.into())]));
            }
            Action::Wait(milliseconds) => self.wait(milliseconds)?,
            Action::Module(text, health) => {
                let port = self.port(text)?;
                self.apply(session::Action::Health(port, health));
            }
            Action::Bus { is_failed } => self.apply(Bus { is_failed }),
            Action::Field(ref pairs) => {
                for ((place, value), (text, _)) in self.changes(pairs)?.into_iter().zip(pairs) {
                    self.apply(AtModule(self.output(place, text)?, value));
                }
            }
            Action::Line(line) => self.apply(Line(line)),
            Action::Restart => self.apply(PowerUp),
            Action::Force(ref pairs) => self
                .changes(pairs)?
                .into_iter()
                .for_each(|(place, value)| self.apply(Force(place, Some(value)))),
            Action::Release(text) => {
                self.operand(text).map(|operand| self.apply(Force(operand.place, None)))?
            }
            Action::Clock(time) => self.apply(SetClock(time)),
            Action::On(name) => self.turn_to(Some(name))?,
        }
        Ok(())
    }

    fn check(&mut self, expectation: &Expectation<&'a str>) -> Result<(), String> {
        match *expectation {
            Expectation::Values(ref pairs) => self.check_values(pairs),
            Expectation::Sent(ref sent) => self.check_sent(sent.0, &sent.1),
            Expectation::Log(text) => {
                let entries: Vec<_> = self
                    .vm()
                    .journal()
                    .since(self.journal_before)
                    .map(|entry| entry.event.to_string())
                    .collect();
                let is_there =
                    entries.iter().any(|entry| entry.to_lowercase().contains(&text.to_lowercase()));
                if is_there {
                    Ok(())
                } else {
                    Err(format!("expected `{text}` in the log, found {}", listed(&entries)))
                }
            }
            Expectation::Display(text) => {
                let found = self
                    .vm()
                    .displayed_message()
                    .ok_or("the program has no `SERIAL` block, and so no display")?;
                let is_right = self.program.compilation.number(text).map_err(explained)? == found.into();
                if is_right {
                    Ok(())
                } else {
                    Err(format!("expected message {text} on the display, found {found}"))
                }
            }
            Expectation::Diagnostic(..) => Ok(()),
        }
    }

    fn check_values(&mut self, pairs: &[Pair<&'a str>]) -> Result<(), String> {
        let mut differences = Vec::new();
        for &(text, wanted) in pairs {
            let Operand { place, is_inverted } = self.operand(text)?;
            let (low, high) = wanted.split_once("..").unwrap_or((wanted, wanted));
            let (is_signed, found) = (low.starts_with('-'), self.vm().read(place) ^ u16::from(is_inverted));
            let number = |value: u16| if is_signed { i32::from(value as i16) } else { value.into() };
            if !(number(self.value(low.trim(), place)?)..=number(self.value(high.trim(), place)?))
                .contains(&number(found))
            {
                differences.push(format!("expected {text} = {wanted}, found {}", number(found)));
            }
        }
        if differences.is_empty() { Ok(()) } else { Err(differences.join("; ")) }
    }

    fn check_sent(&mut self, text: &'a str, values: &[&str]) -> Result<(), String> {
        let Operand { place, is_inverted } = self.operand(text)?;
        let place = self.output(place, text)?;
        if self.sent.len() == MAX_SENT {
            return Err(format!(
                "the step before sent {MAX_SENT} values or more, too many to check: make it shorter"
            ));
        }
        let wanted = values.iter().map(|value| self.value(value, place)).collect::<Result<Vec<_>, _>>()?;
        let value_of = |sent: &Sent| {
            place.as_bit().map_or(sent.cell_value, |bit| sent.cell_value >> sent.cell.index_of(bit) & 1)
        };
        let found: Vec<_> = self
            .sent
            .iter()
            .filter(|sent| sent.place.overlaps(place))
            .map(|sent| value_of(sent) ^ u16::from(is_inverted))
            .collect();
        if found == wanted {
            Ok(())
        } else {
            Err(format!("expected sent {text} = {}, found {}", listed(&wanted), listed(&found)))
        }
    }
}
