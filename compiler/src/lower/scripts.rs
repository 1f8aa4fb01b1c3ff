//! Scripts: their variables, their subroutines and the flow of their statements.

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
    /// For each variable: where it is declared, and whether anything uses it.
    pub declarations: Vec<(Span, bool)>,
}

type Lines<'a> = Vec<&'a Node<ScriptLine>>;

/// A script's own lines, and each of its subroutines with its index and lines.
struct Parts<'a> {
    main: Lines<'a>,
    routines: Vec<(Option<u16>, Table, Lines<'a>)>,
}

impl Lowerer<'_> {
    fn scripting(&mut self) -> &mut Scripting {
        &mut self.out.program.scripting
    }

    pub(super) fn scripts(&mut self, blocks: &[ScriptBlock]) {
        let mut shared = Shared::default();
        let parts: Vec<_> =
            (0..=u16::MAX).zip(blocks).map(|(index, block)| self.divide(index, block, &mut shared)).collect();
        for ((index, block), parts) in (0..=u16::MAX).zip(blocks).zip(parts) {
            self.script(index, block, parts, &mut shared);
        }
        let variables = self.out.program.scripting.variables.iter().zip(shared.declarations);
        let unused = variables.filter(|(_, (_, is_used))| !is_used);
        self.out
            .unused
            .extend(unused.map(|(variable, (span, _))| Node { value: variable.name.clone(), span }));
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
        shared.declarations.push((name.span, false));
        index as u16
    }

    fn bind(&mut self, table: &mut Table, name: &Node<String>, index: u16) {
        if table.insert(fold(&name.value), index).is_some_and(|earlier| earlier != index) {
            self.already_named(name);
        }
    }

    fn already_named(&mut self, name: &Node<String>) {
        self.report.say(
            Code::BadName,
            name.span,
            message!("{} is declared twice", quoted(&name.value)),
            "rename one",
        );
    }

    /// Declares what other scripts can see, which are subroutines and global variables.
    fn divide<'a>(&mut self, script: u16, block: &'a ScriptBlock, shared: &mut Shared) -> Parts<'a> {
        let mut parts = Parts { main: Vec::new(), routines: Vec::new() };
        let mut open = None;
        for line in &block.lines {
            match &line.value {
                ScriptLine::Sub(signature) => {
                    self.unclosed_routine(open.replace(line.span));
                    let mut table = Table::default();
                    let index = signature
                        .as_ref()
                        .map(|signature| self.declare_routine(script, signature, &mut table, shared));
                    parts.routines.push((index, table, Vec::new()));
                    continue;
                }
                ScriptLine::EndSub if open.take().is_some() => continue,
                ScriptLine::Declare(Visibility::Global, names) => {
                    for name in names {
                        if !shared.globals.contains_key(&fold(&name.value)) {
                            let index = self.new_variable(name, VariableKind::Word, Owner::Everyone, shared);
                            shared.globals.insert(fold(&name.value), index);
                        }
                    }
                }
                _ => {}
            }
            parts
                .routines
                .last_mut()
                .filter(|_| open.is_some())
                .map_or(&mut parts.main, |(.., lines)| lines)
                .push(line);
        }
        self.unclosed_routine(open);
        parts
    }

    fn unclosed_routine(&mut self, open: Option<Span>) {
        if let Some(span) = open {
            self.report.say(
                Code::Structure,
                span,
                "this `SUB` is never closed",
                "add `ENDSUB` after its last line",
            );
        }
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
            shared.declarations[usize::from(variable)].1 = true;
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
                let (key, is_local) = (fold(&name.value), *visibility == Visibility::Local);
                if !is_local && shared.routines.contains_key(&key) {
                    // A subroutine's name is a global variable already.
                    if *visibility == Visibility::Global {
                        self.already_named(name);
                    }
                    continue;
                }
                let global = shared.globals.get(&key).copied().filter(|_| !is_local);
                if global.is_none() && !is_local {
                    let message = message!("no script declares {} as global", quoted(&name.value));
                    self.report.say(
                        Code::Undeclared,
                        name.span,
                        message,
                        "write `GLOBAL VAR` in one of the scripts that use it",
                    );
                }
                let index =
                    global.unwrap_or_else(|| self.new_variable(name, VariableKind::Word, owner, shared));
                self.bind(table, name, index);
            }
        }
    }

    fn script(&mut self, index: u16, block: &ScriptBlock, parts: Parts, shared: &mut Shared) {
        self.statement = block.number.span;
        if let Some(number) = block.number.value {
            self.once(format!("`SCRIPT {number}`"), block.number.span);
        }
        let mut script_table = Table::default();
        self.declare_variables(&parts.main, Owner::Script(index), &mut script_table, shared);
        let body = self.body(
            &parts.main,
            &mut Context {
                script: index,
                routine: None,
                table: &script_table,
                script_table: &script_table,
                shared,
            },
        );
        let trigger =
            self.trigger(&parts.main, body.iter().any(|statement| statement.action != Action::Exit));
        let (number, origin) = (block.number.value.unwrap_or_default(), self.origin(block.number.span));
        self.scripting().scripts.push(Script { number, trigger, body, origin });

        for (routine, mut table, lines) in parts.routines {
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
                self.is_among(contact.address, &[Area::Input, Area::Virtual], "an input or a virtual point");
                Trigger::Edge(self.contact(contact))
            }
        })
    }

    fn body(&mut self, lines: &Lines, context: &mut Context) -> Vec<Statement> {
        let mut body: Vec<Statement> = Vec::new();
        let (mut open_ifs, mut labels, mut gotos) = (Vec::new(), FxHashMap::default(), Vec::new());
        for &Node { value: line, span } in lines {
            let here = body.len() as u32;
            let action = match line {
                ScriptLine::Declare(..) => continue,
                ScriptLine::Trigger(_) if context.routine.is_none() => continue,
                ScriptLine::If(condition) => {
                    if open_ifs.len() == limits::NESTING {
                        self.report.add(limits::exceeded(
                            *span,
                            "`IF` blocks go deeper",
                            limits::NESTING,
                            "levels",
                        ));
                    }
                    open_ifs.push((body.len(), *span));
                    let condition =
                        condition.as_ref().map(|condition| self.script_condition(condition, context));
                    Action::If { condition: condition.unwrap_or_default(), otherwise: 0 }
                }
                ScriptLine::Else | ScriptLine::EndIf => {
                    let is_else = matches!(line, ScriptLine::Else);
                    match open_ifs.last().map(|&(index, _)| &mut body[index].action) {
                        Some(Action::If { otherwise: target, .. }) => *target = here,
                        Some(Action::Else { end }) if !is_else => *end = here,
                        _ => {
                            self.report.say(
                                Code::Structure,
                                *span,
                                "this belongs to no `IF`",
                                "remove it, or add its `IF`",
                            );
                            continue;
                        }
                    }
                    let reopened =
                        open_ifs.pop().filter(|_| is_else).map(|(_, opening)| (body.len(), opening));
                    open_ifs.extend(reopened);
                    if is_else { Action::Else { end: 0 } } else { Action::EndIf }
                }
                ScriptLine::Label(name) => {
                    if labels.insert(fold(name), here).is_some() {
                        self.already_named(&Node { value: name.clone(), span: *span });
                    }
                    Action::Label(name.clone())
                }
                ScriptLine::Goto(label) => {
                    gotos.push((body.len(), label));
                    Action::Goto(0)
                }
                ScriptLine::Call(call) => Action::Call(self.script_call(call, context)),
                ScriptLine::Assign(destination, value) => self.assignment(destination, value, context),
                ScriptLine::Exit => Action::Exit,
                ScriptLine::Return if context.routine.is_some() => Action::Return,
                ScriptLine::Return | ScriptLine::EndSub | ScriptLine::Sub(_) | ScriptLine::Trigger(_) => {
                    let (place, hint) = match line {
                        ScriptLine::Trigger(_) => ("inside", "move it to the top of the script"),
                        _ => ("outside", "to leave a script, write `EXIT`"),
                    };
                    self.report.say(
                        Code::Structure,
                        *span,
                        message!("this cannot stand {} a subroutine", place),
                        hint,
                    );
                    continue;
                }
            };
            body.push(Statement { action, origin: self.origin(*span) });
        }
        for (_, span) in open_ifs {
            self.report.say(
                Code::Structure,
                span,
                "this `IF` is never closed",
                "add `ENDIF` after its last statement",
            );
        }
        for (index, label) in gotos {
            match labels.get(&fold(&label.value)) {
                Some(&target) => body[index].action = Action::Goto(target),
                None => {
                    let hint = message!(
                        "put {} on a line of its own, in the same script or subroutine",
                        quoted(&format!("{}:", label.value))
                    );
                    self.report.say(
                        Code::Undeclared,
                        label.span,
                        message!("there is no label {}", quoted(&label.value)),
                        hint,
                    );
                }
            }
        }
        body
    }
}
