//! A project and what the compiler makes of it, with places given as tab, line and column.

use std::ops::Deref;

use morsetto_compiler::Severity;
use morsetto_compiler::assist::Assistant;
use morsetto_compiler::text::LineIndex;
use morsetto_locale::Language;
use morsetto_model::Span;
use serde::{Deserialize, Serialize};

use crate::project::{Layout, Project, Sheet};

/// A line of a tab, counted from 1, and UTF-16 units into it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Position {
    pub line: u32,
    pub column: u32,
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

    pub fn count(&self, severity: Severity) -> usize {
        self.compilation.diagnostics.iter().filter(|diagnostic| diagnostic.severity() == severity).count()
    }

    /// None in a tab that is not code.
    pub fn offset(&self, sheet: Sheet, position: Position) -> Option<u32> {
        Some(
            LineIndex::new(&self.text)
                .offset(self.layout.program_line(sheet, position.line)?, position.column),
        )
    }

    /// Gives a function, so that many spans share one index of the lines.
    pub fn locator(&self) -> impl Fn(Span) -> Location + '_ {
        let lines = LineIndex::new(&self.text);
        move |span| {
            let (sheet, _) = self.layout.sheet_line(lines.line(span.start));
            let end = self.layout.span(sheet).map_or(span.end, |whole| whole.end);
            let position = |offset: u32| Position {
                line: self.layout.sheet_line(lines.line(offset.min(end))).1,
                column: lines.utf16_column(offset.min(end)),
            };
            Location { sheet, from: position(span.start), to: position(span.end) }
        }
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
}
