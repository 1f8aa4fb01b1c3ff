//! From the tree to a program for one target, with the checks that need to know the target.
//!
//! After a mistake a stand-in value is used and lowering goes on, so that every mistake is found.

mod blocks;
mod counters;
mod directives;
mod equations;
mod formulas;
mod modules;
mod operands;
mod script_flow;
mod script_values;
mod scripts;
mod thresholds;
mod timers;

use std::ops::Range;

use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::memory::MemoryMap;
use morsetto_model::program::{Equation, Meaning, Port, Program, PublicVirtuals, Rule, Symbol};
use morsetto_model::{Dialect, Origin, Place, Span, Target, TargetSet};
use rustc_hash::FxHashMap;

use crate::Code;
use crate::diagnostics::{Problem, Report};
use crate::syntax::Alias;
use crate::syntax::tree::{Amount, Directive, Mark, Node, Statement, StatementKind, Tree};
use crate::text::LineIndex;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Read,
    Write,
    /// Named by a directive, or by `WORD(…)`.
    Mention,
}

/// One place in the text where a place in RAM is named.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub place: Place,
    pub span: Span,
    pub usage: Usage,
    /// None if the place belongs to no field module.
    pub module: Option<ModuleChannel>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModuleChannel {
    pub port: Port,
    /// From 1.
    pub channel: u8,
}

#[derive(Default)]
pub struct Lowered {
    pub program: Program,
    pub uses: Vec<Use>,
    /// Names, macros and variables that nothing uses.
    pub unused: Vec<Node<String>>,
    /// Where each entry of the program's `POWERON` is written.
    pub power_on_spans: Vec<Span>,
    /// For each equation, its part of `uses`.
    equation_uses: Vec<Range<u32>>,
}

impl Lowered {
    /// Where an equation, by its index, last names a place. For a place that a macro's body names, that is the call.
    pub fn span_in_equation(&self, equation: usize, place: Place) -> Span {
        let statement = self.program.equations[equation].origin.span;
        let Range { start, end } = self.equation_uses[equation];
        let named = self.uses[start as usize..end as usize].iter().rfind(|each| each.place == place);
        named.map(|each| each.span).filter(|&span| statement.contains(span)).unwrap_or(statement)
    }
}

pub struct Lowerer<'a> {
    target: Target,
    map: &'static MemoryMap,
    lines: &'a LineIndex<'a>,
    pub report: &'a mut Report,
    out: Lowered,
    /// The statement being lowered, or the macro call that it comes from.
    statement: Span,
    /// Equations cannot name a register's bits or raw RAM; scripts and scenarios can.
    is_in_equation: bool,
    /// For each output, where the statement that drives it names it.
    drivers: FxHashMap<Place, Span>,
    /// Where each thing that may stand only once was given.
    given: FxHashMap<Message, Span>,
    counters: counters::Counters,
    timers: timers::Timers,
    directives: directives::Totals,
    thresholds: Vec<thresholds::Threshold>,
}

/// Takes the statements out of the tree and frees them one by one, so that the rules can use their memory.
pub fn lower(tree: &mut Tree, lines: &LineIndex, target: Target, report: &mut Report) -> Lowered {
    let mut lowerer = Lowerer::new(target, public_virtuals(tree, target), lines, report);
    lowerer.out.uses.reserve(tree.evidence.addresses.len());
    lowerer.out.program.equations.reserve(tree.statements.len());
    lowerer.out.equation_uses.reserve(tree.statements.len());
    lowerer.drivers.reserve(tree.statements.len());
    lowerer.out.unused.clone_from(&tree.unused);
    lowerer.counters = counters::Counters::avoiding(&tree.evidence.addresses);
    lowerer.timers = timers::Timers::avoiding(&tree.statements, target.memory());
    for mark in &tree.evidence.marks {
        lowerer.check_mark(mark);
    }

    lowerer.is_in_equation = true;
    for statement in std::mem::take(&mut tree.statements) {
        // A statement for another target has been reported by its marks.
        if statement.targets.contains(target) {
            lowerer.statement(&statement, tree);
        }
    }
    lowerer.is_in_equation = false;
    if target.dialect() == Dialect::Modern {
        lowerer.scripts(&tree.scripts);
    }
    lowerer.finish_counters();
    lowerer.finish_modules();
    lowerer.finish_directives();
    lowerer.finish_thresholds();
    lowerer.symbols(tree);
    lowerer.out
}

/// `PUBLICV` changes what addresses mean, also above its own line, so it is looked for first.
fn public_virtuals(tree: &Tree, target: Target) -> Option<PublicVirtuals> {
    target.memory().bus_virtuals.as_ref()?;
    tree.statements.iter().find_map(|statement| match statement.kind {
        StatementKind::Directive(Directive::PublicVirtuals(public)) => Some(public),
        _ => None,
    })
}

/// "the MCP 4 and the DFCP 4"
fn titles(targets: TargetSet) -> Message {
    let each = targets.iter().map(|target| message!("the {}", target.title()));
    each.reduce(|earlier, last| message!("{} and {}", earlier, last)).unwrap_or_else(|| Message::verbatim(""))
}

impl<'a> Lowerer<'a> {
    pub fn new(
        target: Target,
        public: Option<PublicVirtuals>,
        lines: &'a LineIndex<'a>,
        report: &'a mut Report,
    ) -> Self {
        let mut out = Lowered::default();
        out.program.target = target;
        out.program.settings.public_virtuals = public;
        Self {
            target,
            map: target.memory(),
            lines,
            report,
            out,
            statement: Span::default(),
            is_in_equation: false,
            drivers: FxHashMap::default(),
            given: FxHashMap::default(),
            counters: Default::default(),
            timers: Default::default(),
            directives: Default::default(),
            thresholds: Vec::new(),
        }
    }

    fn is_classic(&self) -> bool {
        self.target.dialect() == Dialect::Classic
    }

    fn origin(&self, span: Span) -> Origin {
        Origin { span, line: self.lines.line(span.start) }
    }

    /// Where to point at a part of the statement: for a part in a macro's body, at the call.
    fn in_statement(&self, span: Span) -> Span {
        if self.statement.contains(span) { span } else { self.statement }
    }

    fn check_mark(&mut self, &Mark { construct, span }: &Mark) {
        if !construct.targets.contains(self.target) {
            let title = self.target.title();
            let message =
                message!("{} is for {}, not the {}", construct.name, titles(construct.targets), title);
            self.report.say(Code::OtherTarget, span, message, construct.instead);
        }
    }

    fn statement(&mut self, statement: &Statement, tree: &Tree) {
        self.statement = statement.span;
        let first_use = self.out.uses.len() as u32;
        match &statement.kind {
            StatementKind::Equation(output, body) => {
                let rule = self.equation(*output, body);
                self.add_rule(rule, first_use);
            }
            StatementKind::Block(block) => {
                let rule = self.block(block);
                self.add_rule(rule, first_use);
            }
            StatementKind::Directive(directive) => self.directive(directive),
            StatementKind::Unreadable { addresses } => {
                for &address in &tree.evidence.addresses[addresses.clone()] {
                    self.check_range(address);
                }
            }
        }
    }

    fn add_rule(&mut self, rule: Rule, first_use: u32) {
        self.out.equation_uses.push(first_use..self.out.uses.len() as u32);
        let origin = self.origin(self.statement);
        self.out.program.equations.push(Equation { rule, origin });
    }

    /// Reports a second `what` in the program, and tells whether this is the first.
    fn check_unique(&mut self, what: impl ToMessage, span: Span) -> bool {
        let what = what.to_message();
        let span = self.in_statement(span);
        let Some(&earlier) = self.given.get(&what) else {
            self.given.insert(what, span);
            return true;
        };
        let twice =
            Problem::new(Code::Repeated, span, message!("{} is given twice", what), "keep one, or join them");
        self.report.add(twice.see(earlier, "first given here"));
        false
    }

    fn symbols(&mut self, tree: &Tree) {
        for definition in tree.names.iter() {
            if let Some(meaning) = definition.alias.and_then(|alias| self.meaning(alias)) {
                self.out.program.symbols.push(Symbol { name: definition.name.clone(), meaning });
            }
        }
    }

    fn meaning(&self, Alias { amount, is_inverted }: Alias) -> Option<Meaning> {
        match amount {
            Amount::Number(_) if is_inverted => None,
            Amount::Number(number) => i32::try_from(number).ok().map(Meaning::Number),
            Amount::Address(address) => {
                let place = self.place_of(address).ok()?;
                if is_inverted { place.as_bit().map(Meaning::Inverse) } else { Some(Meaning::Place(place)) }
            }
        }
    }
}
