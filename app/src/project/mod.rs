//! A project: its tabs of text, and the one program that they make.

pub mod changes;
pub mod dashboard;
mod equ;
pub mod file;
pub mod names;

use std::ops::{Deref, DerefMut};

use morsetto_compiler::assist::{Edit, apply};
use morsetto_model::{Span, Target};

use self::dashboard::Dashboard;

/// A tab that can be typed in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sheet {
    Configuration,
    Macros,
    #[default]
    Equations,
    Scripts,
    Tests,
    /// The equations inside Domino modules, which are kept but not compiled.
    Modules,
}

impl Sheet {
    pub const ALL: [Self; 6] =
        [Self::Configuration, Self::Macros, Self::Equations, Self::Scripts, Self::Tests, Self::Modules];

    /// Also what files call it.
    pub fn title(self) -> &'static str {
        ["Configuration", "Macros", "Equations", "Scripts", "Tests", "Field modules"][self as usize]
    }

    pub fn is_code(self) -> bool {
        !matches!(self, Self::Tests | Self::Modules)
    }
}

/// It stands for the controller that is being worked on, where one is meant.
#[derive(Clone, Debug, PartialEq)]
pub struct Project {
    pub name: String,
    /// Never empty.
    controllers: Vec<Controller>,
    current: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Controller {
    /// Tells it from the project's other controllers.
    pub label: String,
    /// None leaves the choice to the text.
    pub target: Option<Target>,
    texts: [String; 6],
    pub dashboard: Dashboard,
}

impl Default for Project {
    fn default() -> Self {
        Self::named("")
    }
}

impl Deref for Project {
    type Target = Controller;

    fn deref(&self) -> &Controller {
        &self.controllers[self.current]
    }
}

impl DerefMut for Project {
    fn deref_mut(&mut self) -> &mut Controller {
        &mut self.controllers[self.current]
    }
}

/// Where each tab is in the program's text, with the number of lines before it.
#[derive(Clone, Debug, Default)]
pub struct Layout([(Span, u32); 4]);

impl Project {
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), controllers: vec![Controller::default()], current: 0 }
    }

    pub fn controllers(&self) -> &[Controller] {
        &self.controllers
    }

    pub fn current(&self) -> usize {
        self.current
    }

    pub fn choose(&mut self, controller: usize) {
        self.current = controller.min(self.controllers.len() - 1);
    }

    /// Each controller's label, or else its number.
    pub fn labels(&self) -> Vec<String> {
        (1..)
            .zip(&self.controllers)
            .map(
                |(number, each): (u32, _)| {
                    if each.label.is_empty() { number.to_string() } else { each.label.clone() }
                },
            )
            .collect()
    }

    pub fn tests_mut(&mut self, controller: usize) -> Option<&mut String> {
        self.controllers.get_mut(controller).map(|own| own.text_mut(Sheet::Tests))
    }

    /// Names the current controller, in the tests too. They need one word that no other controller has.
    pub fn relabel(&mut self, wanted: &str) {
        let mut others = self.labels();
        let old = others.remove(self.current);
        self.label = wanted.split_whitespace().collect::<Vec<_>>().join("_").replace(['/', '"', '='], "");
        while others.iter().any(|other| other.to_lowercase() == self.labels()[self.current].to_lowercase()) {
            self.label += "_";
        }
        let new = self.labels().swap_remove(self.current);
        for controller in &mut self.controllers {
            let tests = controller.text_mut(Sheet::Tests);
            *tests = morsetto_scenario::with_controller_renamed(tests, &old, &new);
        }
    }

    /// Follows a rename in the current controller's program through all the tests.
    pub fn rename_in_tests(&mut self, old: &str, new: &str) {
        let label = self.labels().swap_remove(self.current);
        for (index, controller) in self.controllers.iter_mut().enumerate() {
            let tests = controller.text_mut(Sheet::Tests);
            *tests = morsetto_scenario::with_name_renamed(tests, (&label, index == self.current), old, new);
        }
    }

    pub fn add_controller(&mut self) {
        if self.controllers.len() < morsetto_scenario::MAX_CONTROLLERS {
            self.current = self.controllers.len();
            self.controllers.push(Controller::default());
        }
    }

    pub fn remove_controller(&mut self) {
        if self.controllers.len() > 1 {
            self.controllers.remove(self.current);
            self.current = 0;
        }
    }
}

impl Controller {
    pub fn text(&self, sheet: Sheet) -> &str {
        &self.texts[sheet as usize]
    }

    pub fn text_mut(&mut self, sheet: Sheet) -> &mut String {
        &mut self.texts[sheet as usize]
    }

    /// An empty line parts the tabs, so that no statement runs on into the next.
    pub fn program(&self) -> (String, Layout) {
        let (mut text, mut layout, mut lines) = (String::new(), Layout::default(), 0);
        for (own, place) in self.texts.iter().zip(&mut layout.0) {
            *place = (Span::new(text.len(), text.len() + own.len()), lines);
            text.extend([own, "\n\n"]);
            lines += own.matches('\n').count() as u32 + 2;
        }
        (text, layout)
    }

    /// Takes edits of the program's text.
    pub fn apply(&mut self, edits: &[Edit]) {
        let (_, layout) = self.program();
        for (text, (whole, _)) in self.texts.iter_mut().zip(layout.0) {
            let own = edits.iter().filter(|edit| (whole.start..=whole.end).contains(&edit.span.start));
            let local = |edit: &Edit| Edit {
                span: Span {
                    start: edit.span.start - whole.start,
                    end: edit.span.end.min(whole.end) - whole.start,
                },
                ..edit.clone()
            };
            *text = apply(text, &own.map(local).collect::<Vec<_>>());
        }
    }
}

impl Layout {
    pub fn span(&self, sheet: Sheet) -> Option<Span> {
        self.0.get(sheet as usize).map(|&(span, _)| span)
    }

    /// The tab that a line of the program is in, and its number there.
    pub fn sheet_line(&self, line: u32) -> (Sheet, u32) {
        let index = self.0.iter().rposition(|&(_, before)| before < line).unwrap_or(0);
        (Sheet::ALL[index], line - self.0[index].1)
    }

    pub fn program_line(&self, sheet: Sheet, line: u32) -> Option<u32> {
        self.0.get(sheet as usize).map(|&(_, before)| before + line)
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    /// Of pieces that could trouble a format.
    pub fn random_project(random: &mut fastrand::Rng) -> Project {
        let pieces = [
            "\n",
            "\n",
            " ",
            "O1.1 = I1.1",
            "//== Macros ==",
            "//=== Tests ==",
            "//| ",
            "// target: mcp",
            "più 😀",
            "\\",
            "\"",
        ];
        let mut text = || {
            (0..random.usize(..3) * random.usize(..5))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect::<String>()
        };
        let mut project = Project::named(&text());
        project.texts = Sheet::ALL.map(|_| text());
        project
    }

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

    #[test]
    fn a_controller_s_new_name_is_its_own_and_reaches_the_tests() {
        let mut project = Project::default();
        *project.text_mut(Sheet::Tests) =
            "test on 2\n given ON 2 I1.1 = 2\n on 2 // 2\n on 22\nset On = 2".to_owned();
        project.add_controller();
        project.relabel("Boiler room");
        assert_eq!(
            project.controllers[0].text(Sheet::Tests),
            "test on 2\n given ON Boiler_room I1.1 = 2\n on Boiler_room // 2\n on 22\nset On = 2"
        );
        project.relabel("1");
        assert_eq!(project.labels(), ["1", "1_"]);
    }
}
