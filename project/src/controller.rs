//! One controller's tabs, and the one program text that they make.

use morsetto_compiler::assist::{Edit, apply};
use morsetto_model::{Span, Target};

use crate::dashboard::Dashboard;

/// How many of [`Sheet::ALL`] are code.
const CODE_TABS: usize = 4;

/// A tab that can be typed in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Sheet {
    /// Modules, options and names.
    Configuration,
    /// Macro definitions.
    Macros,
    /// Equations, and any text that came without tabs.
    #[default]
    Equations,
    /// Scripts.
    Scripts,
    /// Scenarios that test the program.
    Tests,
    /// The equations inside Domino modules, which are kept but not compiled.
    Modules,
}

impl Sheet {
    /// In the order of the page and of an `.equ` file. The tabs that are code come first.
    pub const ALL: [Self; 6] =
        [Self::Configuration, Self::Macros, Self::Equations, Self::Scripts, Self::Tests, Self::Modules];

    /// The tab's English name. Files use it too, so it must not change.
    pub fn title(self) -> &'static str {
        match self {
            Self::Configuration => "Configuration",
            Self::Macros => "Macros",
            Self::Equations => "Equations",
            Self::Scripts => "Scripts",
            Self::Tests => "Tests",
            Self::Modules => "Field modules",
        }
    }

    /// Whether the tab is part of the program that is compiled.
    pub fn is_code(self) -> bool {
        !matches!(self, Self::Tests | Self::Modules)
    }

    pub(crate) fn with_title(title: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|sheet| sheet.title() == title)
    }
}

/// What a project holds for one controller.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Controller {
    /// Tells it from the project's other controllers. It may be empty.
    pub label: String,
    /// The kind of controller. `None` leaves the choice to the text.
    pub target: Option<Target>,
    pub(crate) texts: [String; Sheet::ALL.len()],
    /// What the user has arranged besides the program.
    pub dashboard: Dashboard,
}

impl Controller {
    /// The text of one tab.
    pub fn text(&self, sheet: Sheet) -> &str {
        &self.texts[sheet as usize]
    }

    /// The text of one tab, to change it.
    pub fn text_mut(&mut self, sheet: Sheet) -> &mut String {
        &mut self.texts[sheet as usize]
    }

    /// The code tabs as one text for the compiler, and where each is in it.
    pub fn program(&self) -> (String, Layout) {
        let mut program = String::new();
        let mut layout = Layout::default();
        let mut lines_before = 0;
        for (text, part) in self.texts.iter().zip(&mut layout.parts) {
            *part = Part { span: Span::new(program.len(), program.len() + text.len()), lines_before };
            program.push_str(text);
            // An empty line, so that no statement runs on into the next tab.
            program.push_str("\n\n");
            lines_before += text.matches('\n').count() as u32 + 2;
        }
        (program, layout)
    }

    /// Makes edits of the [`program`](Self::program) text, each in the tab where it starts.
    pub fn apply(&mut self, edits: &[Edit]) {
        let (_, layout) = self.program();
        for (text, Part { span: tab, .. }) in self.texts.iter_mut().zip(layout.parts) {
            let from_tab_start = |edit: &Edit| Edit {
                span: Span {
                    start: edit.span.start - tab.start,
                    end: edit.span.end.min(tab.end) - tab.start,
                },
                text: edit.text.clone(),
            };
            let in_tab = edits.iter().filter(|edit| (tab.start..=tab.end).contains(&edit.span.start));
            *text = apply(text, &in_tab.map(from_tab_start).collect::<Vec<_>>());
        }
    }
}

/// Where each code tab is in the text of [`Controller::program`]. Lines count from 1.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    parts: [Part; CODE_TABS],
}

/// Where one tab is in the program.
#[derive(Clone, Copy, Debug, Default)]
struct Part {
    span: Span,
    lines_before: u32,
}

impl Layout {
    /// The bytes of the program that a tab holds, if it is code.
    pub fn span(&self, sheet: Sheet) -> Option<Span> {
        self.parts.get(sheet as usize).map(|part| part.span)
    }

    /// The tab that a line of the program is in, and its number there.
    pub fn sheet_line(&self, line: u32) -> (Sheet, u32) {
        let index = self.parts.iter().rposition(|part| part.lines_before < line).unwrap_or(0);
        (Sheet::ALL[index], line - self.parts[index].lines_before)
    }

    /// The number in the program of a tab's line, if the tab is code.
    pub fn program_line(&self, sheet: Sheet, line: u32) -> Option<u32> {
        self.parts.get(sheet as usize).map(|part| part.lines_before + line)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Project;

    #[test]
    fn lines_and_edits_find_their_tab() {
        let mut project = Project::default();
        *project.text_mut(Sheet::Configuration) = "define A I1.1\n".to_owned();
        *project.text_mut(Sheet::Scripts) = "// one\nR1 = A".to_owned();
        let (text, layout) = project.program();
        let line = text.lines().position(|line| line == "R1 = A").unwrap() as u32 + 1;
        assert_eq!(
            (layout.sheet_line(line), layout.program_line(Sheet::Scripts, 2)),
            ((Sheet::Scripts, 2), Some(line))
        );
        project.apply(
            &text
                .match_indices('A')
                .map(|(at, _)| Edit { span: Span::new(at, at + 1), text: "Key".to_owned() })
                .collect::<Vec<_>>(),
        );
        assert_eq!(
            [Sheet::Configuration, Sheet::Scripts].map(|sheet| project.text(sheet)),
            ["define Key I1.1\n", "// one\nR1 = Key"]
        );
    }
}
