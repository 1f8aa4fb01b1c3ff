//! The edits for the remedies that move a part of a program, or give it a spare point or register.

use morsetto_model::program::{Equation, Rule};
use morsetto_model::{Address, Area, Place, Span};

use super::Assistant;
use super::edits::{Edit, insert};
use crate::addresses::WrittenPlace;
use crate::diagnostics::ScriptValue;
use crate::sorting::sort_by_span;
use crate::syntax::symbols::Part;
use crate::text::LineIndex;

fn replace(span: Span, text: impl ToString) -> Edit {
    Edit { span, text: text.to_string() }
}

impl Assistant {
    /// The lines that a span is in, with the line break after them.
    pub(super) fn whole_lines(&self, span: Span) -> Span {
        let lines = LineIndex::new(&self.text);
        let end = lines.line_span(span.end).end;
        let line_break = if self.text[end as usize..].starts_with("\r\n") { 2 } else { 1 };
        Span { start: lines.line_span(span.start).start, end: (end + line_break).min(self.text.len() as u32) }
    }

    /// None in a macro's body, where one spare place would have to serve every call.
    fn statement_at(&self, span: Span) -> Option<Part> {
        self.part_at(span.start).filter(|part| !part.is_macro() && !part.is_script)
    }

    fn above(&self, statement: Span, lines: String) -> Edit {
        insert(self.whole_lines(statement).start, lines)
    }

    pub(super) fn moving_above(&self, moved: Span, other: Span) -> Vec<Edit> {
        let lines = self.whole_lines(moved);
        vec![replace(lines, ""), self.above(other, format!("{}\n", lines.of(&self.text).trim_end()))]
    }

    /// Moves a definition or a macro above its first user.
    pub(super) fn moving_definition(&self, name: Span, user: Span) -> Option<Vec<Edit>> {
        let part = self.part_at(name.start)?;
        Some(if part.is_script {
            self.moving_above(self.symbol(self.mention_at(name.start)?).statement, user)
        } else {
            self.moving_above(part.whole, self.part_at(user.start)?.whole)
        })
    }

    pub(super) fn writing_out(&self, name: Span, value: Span) -> Option<Vec<Edit>> {
        let own = self.mention_at(name.start)?;
        let uses =
            self.symbols().mentions.iter().filter(|each| each.symbol == own.symbol && each.span != own.span);
        let mut edits: Vec<_> = uses.map(|each| replace(each.span, value.of(&self.text))).collect();
        edits.push(replace(self.whole_lines(self.symbol(own).statement), ""));
        Some(edits)
    }

    pub(super) fn naming_spare_point(&self, name: Span, value: Span) -> Option<Vec<Edit>> {
        let definition = self.statement_at(name)?;
        let spare = self.spare_addresses(Area::Virtual).next()?;
        let line_end = LineIndex::new(&self.text).line_span(definition.whole.end).end;
        let equation = format!("\n{} = {}", name.of(&self.text), value.of(&self.text));
        Some(vec![replace(value, spare), insert(line_end, equation)])
    }

    pub(super) fn using_spares(&self, area: Area, parts: &[Span]) -> Option<Vec<Edit>> {
        let statement = self.statement_at(*parts.first()?)?;
        let mut spares = self.spare_addresses(area);
        let mut equations = String::new();
        let mut edits: Vec<Edit> = Vec::new();
        for &part in parts {
            // Terms that come from one name, or from a macro's body, cannot be taken out one by one.
            if !statement.whole.contains(part) || edits.last().is_some_and(|last| last.span.end > part.start)
            {
                return None;
            }
            let spare = spares.next()?;
            equations += &format!("{spare} = {}\n", part.of(&self.text));
            edits.push(replace(part, spare));
        }
        edits.push(self.above(statement.whole, equations));
        Some(edits)
    }

    pub(super) fn precomputing(&self, part: Span, statement: Span, value: ScriptValue) -> Option<Vec<Edit>> {
        let is_point = matches!(value, ScriptValue::Point | ScriptValue::NumberAsPoint);
        let spare = self.spare_addresses(if is_point { Area::Virtual } else { Area::Register }).next()?;
        let text = part.of(&self.text);
        let before = match value {
            ScriptValue::Number | ScriptValue::Point => format!("{spare} = {text}; "),
            ScriptValue::PointAsNumber => format!("{spare} = 0; IF {text} THEN; {spare} = 1; ENDIF; "),
            ScriptValue::NumberAsPoint => format!("{spare} = 0; IF {text} != 0 THEN; {spare} = 1; ENDIF; "),
        };
        Some(vec![insert(statement.start, before), replace(part, spare)])
    }

    /// An address or its name, without the operator that may be glued before it. None for a name of more than that.
    fn bare(&self, written: WrittenPlace) -> Option<Span> {
        let WrittenPlace { span, place } = written;
        if self.symbols().mentions.iter().any(|mention| span.contains(mention.span)) {
            let operand = self.compilation.operand(span.of(&self.text)).ok()?;
            return (operand.place == place && !operand.is_inverted).then_some(span);
        }
        let letters = span.of(&self.text).bytes().take_while(u8::is_ascii_alphabetic).count();
        let prefix = self.compilation.target.memory().address_of(place).area.prefix();
        Some(Span { start: span.start + letters.checked_sub(prefix.len())? as u32, ..span })
    }

    fn written_at(&self, span: Span) -> Option<WrittenPlace> {
        self.compilation.addresses.iter().find(|each| each.span == span)
    }

    fn equation_where(&self, test: impl Fn(&Rule) -> bool) -> Option<&Equation> {
        self.compilation.program().equations.iter().find(|equation| test(&equation.rule))
    }

    /// Only if nothing but plain equations name the output: a script or a directive would go on using the old one.
    pub(super) fn mirroring_output(&self, read: Span) -> Option<Vec<Edit>> {
        let output = self.written_at(read)?.place;
        let driver = self.equation_where(|rule| rule.output() == Some(output))?.origin.span;
        let equations = &self.compilation.program().equations;
        let area = if output.as_bit().is_some() { Area::Virtual } else { Area::Register };
        let spare = self.spare_addresses(area).next()?;
        let mut edits = Vec::new();
        for written in self.compilation.addresses.iter().filter(|each| each.place.overlaps(output)) {
            let statement = self.statement_at(written.span)?.whole;
            if written.place != output || equations.iter().all(|equation| equation.origin.span != statement) {
                return None;
            }
            edits.push(replace(self.bare(written)?, spare));
        }
        // In a macro call, each use of the parameter has the argument's span.
        sort_by_span(&mut edits, |edit| edit.span);
        edits.dedup();
        let name = edits.iter().find(|edit| driver.contains(edit.span))?.span.of(&self.text);
        let copy = format!("\n{name} = {spare}");
        edits.push(insert(LineIndex::new(&self.text).line_span(driver.end).end, copy));
        Some(edits)
    }

    pub(super) fn copying_count(&self, read: Span) -> Option<Vec<Edit>> {
        let written = self.written_at(read)?;
        let count: Place = written.place;
        let counts =
            |rule: &Rule| matches!(rule, Rule::Counter(own) if own.count == count && !own.inputs.is_empty());
        let Equation { rule: Rule::Counter(counter), origin } = self.equation_where(counts)? else {
            return None;
        };
        let register =
            Address::new(Area::Register, self.compilation.target.memory().address_of(count).number);
        let mut edits = vec![replace(self.bare(written)?, register)];
        if counter.copies.is_empty() {
            self.spare_addresses(Area::Register).find(|&spare| spare == register)?;
            let own = self
                .compilation
                .addresses
                .iter()
                .find(|each| each.place == count && origin.span.contains(each.span))?;
            edits.push(insert(own.span.end, ",R".to_owned()));
        }
        Some(edits)
    }
}
