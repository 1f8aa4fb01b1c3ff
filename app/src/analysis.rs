//! A project and what the compiler makes of it, with places given as tab, line and column.

use std::ops::Deref;

use morsetto_compiler::assist::{Assistant, Completion};
use morsetto_compiler::text::{LineIndex, is_blank};
use morsetto_compiler::{Diagnostic, Severity};
use morsetto_locale::Language;
use morsetto_model::Span;
use morsetto_project::{Layout, Project, Sheet};
use serde::{Deserialize, Serialize};

/// A line of a tab, counted from 1, and UTF-16 units into it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    /// The same place in a text that differs only in its spaces and empty lines.
    pub fn after_respacing(self, old: &str, new: &str) -> Self {
        let (before, lines) =
            (&old[..LineIndex::new(old).offset(self.line, self.column) as usize], LineIndex::new(new));
        let passed = before.chars().filter(|&c| !is_blank(c)).count();
        let mut marks = new.char_indices().filter(|&(_, c)| !is_blank(c));
        let offset = match before.rsplit('\n').next().unwrap_or_default().chars().all(is_blank) {
            true => marks.nth(passed).map(|(start, _)| start),
            false => marks.nth(passed - 1).map(|(start, c)| start + c.len_utf8()),
        };
        let offset = offset.unwrap_or(new.len()) as u32;
        Self { line: lines.line(offset), column: lines.utf16_column(offset) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub sheet: Sheet,
    pub from: Position,
    pub to: Position,
}

impl Location {
    pub fn line(sheet: Sheet, line: u32) -> Self {
        Self { sheet, from: Position { line, column: 0 }, to: Position { line, column: 0 } }
    }
}

pub struct Analysis {
    pub project_id: String,
    /// Which of how many of the project's controllers it is of.
    pub controller: (usize, usize),
    pub layout: Layout,
    assistant: Assistant,
}

impl Deref for Analysis {
    type Target = Assistant;

    fn deref(&self) -> &Assistant {
        &self.assistant
    }
}

impl Analysis {
    pub fn of(project_id: String, project: &Project, language: Language) -> Self {
        let (text, layout) = project.program();
        Self {
            project_id,
            controller: (project.current(), project.controllers().len()),
            layout,
            assistant: Assistant::new(text, project.target, language),
        }
    }

    pub fn diagnosis(&self) -> Diagnosis {
        Diagnosis {
            text: self.text.clone(),
            layout: self.layout.clone(),
            diagnostics: self.compilation.diagnostics.clone(),
        }
    }

    /// None in a tab that is not code.
    pub fn offset(&self, sheet: Sheet, position: Position) -> Option<u32> {
        Some(
            LineIndex::new(&self.text)
                .offset(self.layout.program_line(sheet, position.line)?, position.column),
        )
    }

    pub fn locator(&self) -> impl Fn(Span) -> Location + '_ {
        locator(&self.text, &self.layout)
    }

    /// Where a line of an older text has gone. One that was itself edited keeps its number.
    pub fn line_after_edit(&self, old: &Self, sheet: Sheet, line: u32) -> u32 {
        let [old, new] = [old, self]
            .map(|each| each.layout.span(sheet).unwrap_or_default().of(&each.text).lines().map(str::trim));
        let Some(text) = old.clone().nth((line as usize).wrapping_sub(1)) else { return line };
        let twins_above = old.take(line as usize - 1).filter(|&each| each == text).count();
        (1..).zip(new).filter(|&(_, each)| each == text).nth(twins_above).map_or(line, |(number, _)| number)
    }

    /// Gives the column at which the typed word begins, and the matches. The project may have changed since it was
    /// analysed, but only in the cursor's line; otherwise there is no answer.
    pub fn completions(
        &self,
        project: &Project,
        sheet: Sheet,
        cursor: Position,
    ) -> Option<(u32, Vec<Completion>)> {
        let (text, layout) = project.program();
        let Some(number) = layout.program_line(sheet, cursor.line) else {
            return Some((cursor.column, Vec::new()));
        };
        let lines = LineIndex::new(&text);
        let offset = lines.offset(number, cursor.column);
        let line = lines.line_span(offset);
        let old_line =
            self.text.strip_prefix(&text[..line.start as usize])?.strip_suffix(&text[line.end as usize..])?;
        (!old_line.contains('\n')).then(|| {
            let before = Span { end: offset, ..line }.of(&text);
            let (start, found) = self.complete_line(before, offset.min(line.start + old_line.len() as u32));
            (before[..start].encode_utf16().count() as u32, found)
        })
    }
}

/// A program's diagnostics alone, which for a long one come sooner than its analysis.
pub struct Diagnosis {
    pub text: String,
    pub layout: Layout,
    pub diagnostics: Vec<Diagnostic>,
}

impl Diagnosis {
    pub fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity() == severity).count()
    }

    pub fn locator(&self) -> impl Fn(Span) -> Location + '_ {
        locator(&self.text, &self.layout)
    }
}

/// Gives a function, so that many spans share one index of the lines.
fn locator<'a>(text: &'a str, layout: &'a Layout) -> impl Fn(Span) -> Location + 'a {
    let lines = LineIndex::new(text);
    move |span| {
        let (sheet, _) = layout.sheet_line(lines.line(span.start));
        let end = layout.span(sheet).map_or(span.end, |whole| whole.end);
        let position = |offset: u32| Position {
            line: layout.sheet_line(lines.line(offset.min(end))).1,
            column: lines.utf16_column(offset.min(end)),
        };
        Location { sheet, from: position(span.start), to: position(span.end) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mistake_is_placed_in_its_tab_after_accents_and_emoji() {
        let mut project = Project::default();
        *project.text_mut(Sheet::Configuration) = "// 😀\n#define %più😀% I1.1".to_owned();
        *project.text_mut(Sheet::Equations) = "\nO1.1 = %più😀% & I1.99".to_owned();
        let analysis = Analysis::of(String::new(), &project, Language::English);
        let span = analysis
            .compilation
            .diagnostics
            .iter()
            .find(|each| each.severity() == Severity::Error)
            .unwrap()
            .span;
        let location = analysis.locator()(span);
        assert_eq!(
            (location.sheet, location.from, location.to.column),
            (Sheet::Equations, Position { line: 2, column: 17 }, 22)
        );
        assert_eq!(analysis.offset(location.sheet, location.from), Some(span.start));
    }

    #[test]
    fn an_analysis_still_completes_while_only_the_cursor_s_line_has_changed() {
        let mut project = Project::default();
        *project.text_mut(Sheet::Equations) = "define Città I1.1\nV1 = \nV2 = V1".to_owned();
        let analysis = Analysis::of(String::new(), &project, Language::English);
        let mut first = |text: &str| {
            *project.text_mut(Sheet::Equations) = text.to_owned();
            let found = analysis.completions(&project, Sheet::Equations, Position { line: 2, column: 16 });
            found.map(|(column, found)| (column, found[0].label.clone()))
        };
        assert_eq!(first("define Città I1.1\nV1 = Città & Cit\nV2 = V1"), Some((13, "Città".to_owned())));
        assert_eq!(first("define Citta I1.1\nV1 = Città & Cit\nV2 = V1"), None);
        assert_eq!(first("define Città I1.1\nV1 = Città & Cit"), None);
    }

    #[test]
    fn the_cursor_keeps_its_place_in_a_formatted_text() {
        let moved = |line, column| {
            Position { line, column }.after_respacing("\n\nV1=I1.1 \n  V2=V1", "V1 = I1.1\nV2 = V1\n")
        };
        assert_eq!(
            [moved(3, 8), moved(4, 1)],
            [Position { line: 1, column: 9 }, Position { line: 2, column: 0 }]
        );
    }
}
