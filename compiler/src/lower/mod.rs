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
mod script_values;
mod scripts;

use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::memory::MemoryMap;
use morsetto_model::program::{Equation, Meaning, Program, PublicVirtuals, Rule, Symbol};
use morsetto_model::{Dialect, Origin, Place, Span, Target, TargetSet};
use rustc_hash::FxHashMap;

use crate::Code;
use crate::diagnostics::{Problem, Report};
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
}

#[derive(Default)]
pub struct Lowered {
    pub program: Program,
    pub uses: Vec<Use>,
    /// Names, macros and variables that nothing uses.
    pub unused: Vec<Node<String>>,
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
    drivers: FxHashMap<Place, Span>,
    /// Where each thing that may stand only once was given.
    given: FxHashMap<Message, Span>,
    counters: counters::Counters,
    timers: equations::Timers,
    directives: directives::Totals,
}

pub fn lower(tree: &Tree, lines: &LineIndex, target: Target, report: &mut Report) -> Lowered {
    let kinds = || tree.statements.iter().filter_map(|statement| statement.kind.as_ref());
    let public = kinds().find_map(|kind| match kind {
        StatementKind::Directive(Directive::PublicVirtuals(public))
            if target.memory().bus_virtuals.is_some() =>
        {
            Some(*public)
        }
        _ => None,
    });
    let mut lowerer = Lowerer::for_queries(target, public, lines, report);
    lowerer.out.uses.reserve(tree.evidence.addresses.len());
    lowerer.out.program.equations.reserve(tree.statements.len());
    lowerer.out.unused.clone_from(&tree.unused);
    lowerer.counters = counters::Counters::avoiding(&tree.evidence.addresses);
    lowerer.timers = equations::Timers::avoiding(kinds(), target.memory());
    tree.evidence.marks.iter().for_each(|mark| lowerer.check_mark(mark));

    lowerer.is_in_equation = true;
    tree.statements.iter().for_each(|statement| lowerer.statement(statement, tree));
    lowerer.is_in_equation = false;
    if target.dialect() == Dialect::Modern {
        lowerer.scripts(&tree.scripts);
    }
    lowerer.finish_directives();
    lowerer.finish_counters();
    lowerer.finish_modules();
    lowerer.symbols(tree);
    lowerer.out
}

/// "the MCP 4 and the DFCP 4"
fn titles(targets: TargetSet) -> Message {
    let each = targets.iter().map(|target| message!("the {}", target.title()));
    each.reduce(|earlier, last| message!("{} and {}", earlier, last)).unwrap_or_else(|| Message::verbatim(""))
}

impl<'a> Lowerer<'a> {
    pub fn for_queries(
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
            let (name, title) = (construct.name, self.target.title());
            let message = message!("{} is for {}, not the {}", name, titles(construct.targets), title);
            self.report.say(Code::OtherTarget, span, message, construct.instead);
        }
    }

    fn statement(&mut self, statement: &Statement, tree: &Tree) {
        self.statement = statement.span;
        if tree.evidence.marks[statement.marks.clone()]
            .iter()
            .any(|mark| !mark.construct.targets.contains(self.target))
        {
            return;
        }
        let rule = match &statement.kind {
            Some(StatementKind::Equation(output, body)) => self.equation(*output, body),
            Some(StatementKind::Block(block)) => self.block(block),
            Some(StatementKind::Directive(directive)) => return self.directive(directive),
            None => {
                return tree.evidence.addresses[statement.addresses.clone()]
                    .iter()
                    .for_each(|&each| self.check_range(each));
            }
        };
        self.add_rule(rule);
    }

    fn add_rule(&mut self, rule: Rule) {
        let origin = self.origin(self.statement);
        self.out.program.equations.push(Equation { rule, origin });
    }

    /// Reports a second `what` in the program, and tells whether this is the first.
    fn once(&mut self, what: impl ToMessage, span: Span) -> bool {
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
            let meaning = match definition.meaning {
                Some((Amount::Number(number), false)) => i32::try_from(number).ok().map(Meaning::Number),
                Some((Amount::Address(address), false)) => self.place_of(address).ok().map(Meaning::Place),
                Some((Amount::Address(address), true)) => {
                    self.place_of(address).ok().and_then(Place::as_bit).map(Meaning::Inverse)
                }
                _ => None,
            };
            self.out
                .program
                .symbols
                .extend(meaning.map(|meaning| Symbol { name: definition.name.clone(), meaning }));
        }
    }
}
