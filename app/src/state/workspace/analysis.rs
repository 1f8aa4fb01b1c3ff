//! A project and what the compiler makes of it, with places given as tab, line and column.

use std::cell::OnceCell;
use std::ops::Deref;

use morsetto_compiler::assist::{Assistant, Completion};
use morsetto_compiler::text::LineIndex;
use morsetto_compiler::{Diagnostic, Severity};
use morsetto_loader::{Obstacle, Parts, fixed_lines};
use morsetto_locale::Language;
use morsetto_model::{Place, Span};
use morsetto_project::{Layout, Project, Sheet};
use rustc_hash::FxHashMap;

use super::places::{Location, Position, TabLine};
use crate::platform::language::translated;

const FEWEST_IN_A_GROUP: usize = 4;

pub struct Analysis {
    pub project_id: String,
    /// Which of the project's controllers it is of.
    pub controller: usize,
    pub controller_count: usize,
    pub layout: Layout,
    assistant: Assistant,
    parts: OnceCell<Option<Result<Parts, Obstacle>>>,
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
            controller: project.current(),
            controller_count: project.controllers().len(),
            layout,
            assistant: Assistant::new(text, project.target, language),
            parts: OnceCell::new(),
        }
    }

    /// The fixed and the changeable part, or why there are no such parts. None while the program has errors.
    pub fn parts(&self) -> Option<&Result<Parts, Obstacle>> {
        self.parts
            .get_or_init(|| self.compilation.image.as_ref().map(|image| Parts::of(&self.text, image)))
            .as_ref()
    }

    /// The lines of a tab that an upload to a stock controller cannot change. None while the program has errors.
    pub fn fixed_lines_in(&self, sheet: Sheet) -> Option<Vec<u32>> {
        let Ok(parts) = self.parts()? else { return Some(Vec::new()) };
        let lines = fixed_lines(&self.text, parts).into_iter().map(|line| self.tab_line(line));
        Some(lines.filter(|each| each.sheet == sheet).map(|each| each.line).collect())
    }

    /// An obstacle as a sentence, after its tab and line.
    pub fn in_words(&self, obstacle: &Obstacle) -> String {
        let text = translated(obstacle.message.clone());
        match obstacle.line {
            Some(line) => format!("{}: {text}.", self.tab_line(line).name()),
            None => text + ".",
        }
    }

    /// The program's name for a place, or else its address.
    pub fn name_of(&self, place: Place) -> String {
        match &self.compilation.image {
            Some(image) => image.name_of(place),
            None => self.compilation.target.memory().address_of(place).to_string(),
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
        let line = self.layout.program_line(sheet, position.line)?;
        Some(LineIndex::new(&self.text).offset(line, position.column))
    }

    pub fn locator(&self) -> impl Fn(Span) -> Location + '_ {
        locator(&self.text, &self.layout)
    }

    /// Where a line of the whole program is.
    pub fn tab_line(&self, program_line: u32) -> TabLine {
        TabLine::of(&self.layout, program_line)
    }

    fn trimmed_lines(&self, sheet: Sheet) -> impl Iterator<Item = &str> {
        self.layout.span(sheet).unwrap_or_default().of(&self.text).lines().map(str::trim)
    }

    /// Where a line of an older text has gone. One that was itself edited keeps its number.
    pub fn line_after_edit(&self, old: &Self, TabLine { sheet, line }: TabLine) -> u32 {
        let Some(index) = (line as usize).checked_sub(1) else { return line };
        let Some(text) = old.trimmed_lines(sheet).nth(index) else { return line };
        let twins_above = old.trimmed_lines(sheet).take(index).filter(|&each| each == text).count();
        let mut twins_now = (1..).zip(self.trimmed_lines(sheet)).filter(|&(_, each)| each == text);
        twins_now.nth(twins_above).map_or(line, |(number, _)| number)
    }

    /// The first and the last line of each block that can be folded in a tab.
    pub fn folds_in(&self, sheet: Sheet) -> Vec<[u32; 2]> {
        let folds =
            self.folds().into_iter().map(|fold| [*fold.start(), *fold.end()].map(|line| self.tab_line(line)));
        let in_sheet = folds.filter(|ends| ends.iter().all(|end| end.sheet == sheet));
        in_sheet.map(|ends| ends.map(|end| end.line)).collect()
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
        let above = &text[..line.start as usize];
        let below = &text[line.end as usize..];
        let analysed_line = self.text.strip_prefix(above)?.strip_suffix(below)?;
        if analysed_line.contains('\n') {
            return None;
        }
        let before_cursor = Span { end: offset, ..line }.of(&text);
        let analysed_offset = offset.min(line.start + analysed_line.len() as u32);
        let (word_start, found) = self.complete_line(before_cursor, analysed_offset);
        Some((before_cursor[..word_start].encode_utf16().count() as u32, found))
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

    pub fn unportable_count(&self) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.code.is_unportable()).count()
    }

    pub fn has_errors_in(&self, sheet: Sheet) -> bool {
        let Some(whole) = self.layout.span(sheet) else { return false };
        let mut errors =
            self.diagnostics.iter().filter(|diagnostic| diagnostic.severity() == Severity::Error);
        errors.any(|error| (whole.start..=whole.end).contains(&error.span.start))
    }

    /// The errors, then the warnings, then the notes.
    pub fn worst_first(&self) -> impl Iterator<Item = &Diagnostic> {
        let of_severity = |severity| self.diagnostics.iter().filter(move |each| each.severity() == severity);
        [Severity::Error, Severity::Warning, Severity::Note].into_iter().flat_map(of_severity)
    }

    /// The same, with the warnings and notes of one kind together, where there are many. Errors each stand alone.
    pub fn groups(&self) -> Vec<Vec<&Diagnostic>> {
        let mut counts = FxHashMap::default();
        for diagnostic in &self.diagnostics {
            *counts.entry(diagnostic.code.id()).or_insert(0) += 1;
        }
        let mut groups: Vec<Vec<&Diagnostic>> = Vec::new();
        let mut positions = FxHashMap::default();
        for diagnostic in self.worst_first() {
            let code = diagnostic.code.id();
            let is_repeated = diagnostic.severity() != Severity::Error && counts[code] >= FEWEST_IN_A_GROUP;
            let position =
                if is_repeated { *positions.entry(code).or_insert(groups.len()) } else { groups.len() };
            match groups.get_mut(position) {
                Some(group) => group.push(diagnostic),
                None => groups.push(vec![diagnostic]),
            }
        }
        groups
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
            line: TabLine::of(layout, lines.line(offset.min(end))).line,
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
}
