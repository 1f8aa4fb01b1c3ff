//! The statements of one script or subroutine, and the jumps between them.

use morsetto_locale::message;
use morsetto_model::Span;
use morsetto_model::program::{Action, Statement};
use rustc_hash::FxHashMap;

use super::Lowerer;
use super::script_values::Context;
use super::scripts::Lines;
use crate::diagnostics::quoted;
use crate::syntax::tree::{Node, ScriptLine};
use crate::syntax::words::fold;
use crate::{Code, limits};

/// The target of a jump until the real one is known.
const UNRESOLVED: u32 = 0;

#[derive(Default)]
struct Body<'a> {
    statements: Vec<Statement>,
    /// The outermost first.
    open_ifs: Vec<OpenIf>,
    /// The index of each label's statement, by folded name.
    labels: FxHashMap<String, u32>,
    gotos: Vec<Goto<'a>>,
}

struct OpenIf {
    /// The index of the `IF`, or of its `ELSE` once that has come: the jump that still needs a target.
    jump: usize,
    /// The `IF` line.
    span: Span,
}

struct Goto<'a> {
    index: usize,
    label: &'a Node<String>,
}

impl Body<'_> {
    /// Lets the innermost `IF` jump to the `ELSE` that comes next. Gives None if no `IF` can.
    fn begin_else(&mut self) -> Option<Action> {
        let here = self.statements.len();
        let open = self.open_ifs.last_mut()?;
        let Action::If { otherwise, .. } = &mut self.statements[open.jump].action else { return None };
        *otherwise = here as u32;
        open.jump = here;
        Some(Action::Else { end: UNRESOLVED })
    }

    /// Lets the innermost `IF` or `ELSE` jump to the `ENDIF` that comes next. Gives None if there is none.
    fn end_if(&mut self) -> Option<Action> {
        let here = self.statements.len();
        let open = self.open_ifs.pop()?;
        if let Action::If { otherwise: target, .. } | Action::Else { end: target } =
            &mut self.statements[open.jump].action
        {
            *target = here as u32;
        }
        Some(Action::EndIf)
    }
}

impl Lowerer<'_> {
    pub(super) fn body(&mut self, lines: &Lines, context: &mut Context) -> Vec<Statement> {
        let mut body = Body::default();
        for line in lines {
            if let Some(action) = self.action(line, &mut body, context) {
                body.statements.push(Statement { action, origin: self.origin(line.span) });
            }
        }
        for open in &body.open_ifs {
            let hint = "add `ENDIF` after its last statement";
            self.report.say(Code::Structure, open.span, "this `IF` is never closed", hint);
        }
        for goto in &body.gotos {
            match body.labels.get(&fold(&goto.label.value)) {
                Some(&target) => body.statements[goto.index].action = Action::Goto(target),
                None => self.report_unknown_label(goto.label),
            }
        }
        body.statements
    }

    /// Gives None for a line that does nothing when it runs, or that cannot stand here.
    fn action<'a>(
        &mut self,
        line: &'a Node<ScriptLine>,
        body: &mut Body<'a>,
        context: &mut Context,
    ) -> Option<Action> {
        let span = line.span;
        let index = body.statements.len();
        match &line.value {
            ScriptLine::Declare(..) => None,
            ScriptLine::Trigger(_) if context.routine.is_none() => None,
            ScriptLine::If(condition) => {
                if body.open_ifs.len() == limits::NESTING {
                    self.report.add(limits::exceeded(
                        span,
                        "`IF` blocks go deeper",
                        limits::NESTING,
                        "levels",
                    ));
                }
                body.open_ifs.push(OpenIf { jump: index, span });
                let condition = condition.as_ref().map(|condition| self.script_condition(condition, context));
                Some(Action::If { condition: condition.unwrap_or_default(), otherwise: UNRESOLVED })
            }
            ScriptLine::Else | ScriptLine::EndIf => {
                let action =
                    if let ScriptLine::Else = line.value { body.begin_else() } else { body.end_if() };
                if action.is_none() {
                    self.report.say(
                        Code::Structure,
                        span,
                        "this belongs to no `IF`",
                        "remove it, or add its `IF`",
                    );
                }
                action
            }
            ScriptLine::Label(name) => {
                if body.labels.insert(fold(name), index as u32).is_some() {
                    self.report_declared_twice(&Node { value: name.clone(), span });
                }
                Some(Action::Label(name.clone()))
            }
            ScriptLine::Goto(label) => {
                body.gotos.push(Goto { index, label });
                Some(Action::Goto(UNRESOLVED))
            }
            ScriptLine::Call(call) => Some(Action::Call(self.script_call(call, context))),
            ScriptLine::Assign(destination, value) => Some(self.assignment(destination, value, context)),
            ScriptLine::Exit => Some(Action::Exit),
            ScriptLine::Return if context.routine.is_some() => Some(Action::Return),
            ScriptLine::Return | ScriptLine::EndSub | ScriptLine::Sub(_) | ScriptLine::Trigger(_) => {
                let (side, hint) = match line.value {
                    ScriptLine::Trigger(_) => ("inside", "move it to the top of the script"),
                    _ => ("outside", "to leave a script, write `EXIT`"),
                };
                self.report.say(
                    Code::Structure,
                    span,
                    message!("this cannot stand {} a subroutine", side),
                    hint,
                );
                None
            }
        }
    }

    fn report_unknown_label(&mut self, label: &Node<String>) {
        let message = message!("there is no label {}", quoted(&label.value));
        let line = quoted(&format!("{}:", label.value));
        let hint = message!("put {} on a line of its own, in the same script or subroutine", line);
        self.report.say(Code::Undeclared, label.span, message, hint);
    }
}
