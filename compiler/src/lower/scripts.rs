//! Scripts: their variables, their subroutines and their triggers.

use morsetto_locale::message;
use morsetto_model::memory::modern::MAX_VARIABLES;
use morsetto_model::program::*;
use morsetto_model::{Area, Span};
use rustc_hash::FxHashMap;

use super::Lowerer;
use super::script_values::Context;
use crate::diagnostics::{Problem, quoted};
use crate::syntax::tree::{Node, ScriptBlock, ScriptLine, ScriptTrigger, Signature, Visibility};
use crate::syntax::words::fold;
use crate::{Code, limits};

/// Variables by folded name.
pub type Table = FxHashMap<String, u16>;

/// What all scripts share.
#[derive(Default)]
pub struct Shared {
    pub globals: Table,
    /// Routines by folded name.
    pub routines: Table,
    /// One for each of the program's variables.
    pub declarations: Vec<Declaration>,
}

impl Shared {
    pub fn mark_used(&mut self, variable: u16) {
        self.declarations[usize::from(variable)].is_used = true;
    }
}

pub struct Declaration {
    span: Span,
    is_used: bool,
}

pub type Lines<'a> = Vec<&'a Node<ScriptLine>>;

/// A script, divided into its own lines and its subroutines.
struct Parts<'a> {
    main: Lines<'a>,
    routines: Vec<RoutinePart<'a>>,
}

struct RoutinePart<'a> {
    /// None if its `SUB` line could not be read.
    index: Option<u16>,
    variables: Table,
    lines: Lines<'a>,
}

impl Lowerer<'_> {
    fn scripting(&mut self) -> &mut Scripting {
        &mut self.out.program.scripting
    }

    pub(super) fn scripts(&mut self, blocks: &[ScriptBlock]) {
        let numbered = || (0..=u16::MAX).zip(blocks);
        let mut shared = Shared::default();
        // All are declared first, because a script can use what a later one declares.
        let parts: Vec<_> = numbered().map(|(index, block)| self.divide(index, block, &mut shared)).collect();
        for ((index, block), parts) in numbered().zip(parts) {
            self.script(index, block, parts, &mut shared);
        }
        for (variable, declaration) in self.out.program.scripting.variables.iter().zip(shared.declarations) {
            if !declaration.is_used {
                self.out.unused.push(Node { value: variable.name.clone(), span: declaration.span });
            }
        }
    }

    fn new_variable(
        &mut self,
        name: &Node<String>,
        kind: VariableKind,
        owner: Owner,
        shared: &mut Shared,
    ) -> u16 {
        let index = self.scripting().variables.len();
        if index == MAX_VARIABLES {
            self.report.add(limits::exceeded(name.span, "the scripts have more", MAX_VARIABLES, "variables"));
            return 0;
        }
        self.scripting().variables.push(Variable { name: name.value.clone(), kind, owner });
        shared.declarations.push(Declaration { span: name.span, is_used: false });
        index as u16
    }

    fn bind(&mut self, table: &mut Table, name: &Node<String>, index: u16) {
        if table.insert(fold(&name.value), index).is_some_and(|earlier| earlier != index) {
            self.report_declared_twice(name);
        }
    }

    pub(super) fn report_declared_twice(&mut self, name: &Node<String>) {
        self.report.say(
            Code::BadName,
            name.span,
            message!("{} is declared twice", quoted(&name.value)),
            "rename one",
        );
    }

    /// Sets a script's subroutines apart, and declares what other scripts can see: those, and global variables.
    fn divide<'a>(&mut self, script: u16, block: &'a ScriptBlock, shared: &mut Shared) -> Parts<'a> {
        let mut parts = Parts { main: Vec::new(), routines: Vec::new() };
        let mut open_sub = None;
        for line in &block.lines {
            match &line.value {
                ScriptLine::Sub(signature) => {
                    if let Some(unclosed) = open_sub.replace(line.span) {
                        self.report_unclosed_routine(unclosed);
                    }
                    let mut variables = Table::default();
                    let index = signature
                        .as_ref()
                        .map(|signature| self.declare_routine(script, signature, &mut variables, shared));
                    parts.routines.push(RoutinePart { index, variables, lines: Vec::new() });
                    continue;
                }
                ScriptLine::EndSub if open_sub.is_some() => {
                    open_sub = None;
                    continue;
                }
                ScriptLine::Declare(Visibility::Global, names) => self.declare_globals(names, shared),
                _ => {}
            }
            match parts.routines.last_mut() {
                Some(routine) if open_sub.is_some() => routine.lines.push(line),
                _ => parts.main.push(line),
            }
        }
        if let Some(unclosed) = open_sub {
            self.report_unclosed_routine(unclosed);
        }
        parts
    }

    fn declare_globals(&mut self, names: &[Node<String>], shared: &mut Shared) {
        for name in names {
            let key = fold(&name.value);
            if !shared.globals.contains_key(&key) {
                let index = self.new_variable(name, VariableKind::Word, Owner::Everyone, shared);
                shared.globals.insert(key, index);
            }
        }
    }

    fn report_unclosed_routine(&mut self, span: Span) {
        let hint = "add `ENDSUB` after its last line";
        self.report.say(Code::Structure, span, "this `SUB` is never closed", hint);
    }

    fn declare_routine(
        &mut self,
        script: u16,
        signature: &Signature,
        table: &mut Table,
        shared: &mut Shared,
    ) -> u16 {
        let index = self.scripting().routines.len().min(MAX_VARIABLES) as u16;
        let result =
            self.new_variable(&signature.result.name, signature.result.kind, Owner::Everyone, shared);
        self.bind(&mut shared.routines, &signature.result.name, index);
        self.bind(table, &signature.result.name, result);
        let mut parameters = Vec::new();
        for parameter in &signature.parameters {
            let variable = self.new_variable(&parameter.name, parameter.kind, Owner::Routine(index), shared);
            shared.mark_used(variable);
            self.bind(table, &parameter.name, variable);
            parameters.push(variable);
        }
        self.scripting().routines.push(Routine { result, parameters, body: Vec::new(), script });
        index
    }

    fn declare_variables(&mut self, lines: &Lines, owner: Owner, table: &mut Table, shared: &mut Shared) {
        for line in lines {
            let ScriptLine::Declare(visibility, names) = &line.value else { continue };
            for name in names {
                let key = fold(&name.value);
                let index = match visibility {
                    Visibility::Local => self.new_variable(name, VariableKind::Word, owner, shared),
                    // A subroutine's name is a global variable already.
                    Visibility::Extern if shared.routines.contains_key(&key) => continue,
                    Visibility::Global if shared.routines.contains_key(&key) => {
                        self.report_declared_twice(name);
                        continue;
                    }
                    _ if shared.globals.contains_key(&key) => shared.globals[&key],
                    _ => {
                        let message = message!("no script declares {} as global", quoted(&name.value));
                        let hint = "write `GLOBAL VAR` in one of the scripts that use it";
                        self.report.say(Code::Undeclared, name.span, message, hint);
                        self.new_variable(name, VariableKind::Word, owner, shared)
                    }
                };
                self.bind(table, name, index);
            }
        }
    }

    fn script(&mut self, index: u16, block: &ScriptBlock, parts: Parts, shared: &mut Shared) {
        self.statement = block.number.span;
        if let Some(number) = block.number.value {
            self.check_unique(format!("`SCRIPT {number}`"), block.number.span);
        }
        let mut script_table = Table::default();
        self.declare_variables(&parts.main, Owner::Script(index), &mut script_table, shared);
        let mut context = Context {
            script: index,
            routine: None,
            table: &script_table,
            script_table: &script_table,
            shared,
        };
        let body = self.body(&parts.main, &mut context);
        let does_something = body.iter().any(|statement| statement.action != Action::Exit);
        let trigger = self.trigger(&parts.main, does_something);
        let number = block.number.value.unwrap_or_default();
        let origin = self.origin(block.number.span);
        self.scripting().scripts.push(Script { number, trigger, body, origin });

        for RoutinePart { index: routine, variables: mut table, lines } in parts.routines {
            // Without its first line, nothing sensible can be said of a subroutine's names.
            let Some(routine) = routine else { continue };
            self.declare_variables(&lines, Owner::Routine(routine), &mut table, shared);
            let context = &mut Context {
                script: index,
                routine: Some(routine),
                table: &table,
                script_table: &script_table,
                shared,
            };
            self.scripting().routines[usize::from(routine)].body = self.body(&lines, context);
        }
    }

    fn trigger(&mut self, lines: &Lines, is_needed: bool) -> Option<Trigger> {
        let mut triggers = lines.iter().filter_map(|line| match &line.value {
            ScriptLine::Trigger(trigger) => Some((trigger, line.span)),
            _ => None,
        });
        let Some((trigger, first)) = triggers.next() else {
            if is_needed {
                let hint =
                    "add `TRIGGER = 1` to run it every second, or `TRIGGER = V1` to run it when V1 comes on";
                self.report.say(
                    Code::Structure,
                    self.statement,
                    "this script has no `TRIGGER`, so it would never run",
                    hint,
                );
            }
            return None;
        };
        for (_, span) in triggers {
            let twice = Problem::new(
                Code::Repeated,
                span,
                "a script has one `TRIGGER`",
                "let two scripts call one subroutine",
            );
            self.report.add(twice.see(first, "the first"));
        }
        Some(match *trigger.as_ref()? {
            ScriptTrigger::EverySeconds(seconds) => Trigger::EverySeconds(seconds),
            ScriptTrigger::Edge(contact) => {
                self.check_area(
                    contact.address,
                    &[Area::Input, Area::Virtual],
                    "an input or a virtual point",
                );
                Trigger::Edge(self.contact(contact))
            }
        })
    }
}
