//! A project as one `.equ` text. Comments such as `//== Macros ==` mark the tabs, and the tabs that are not code
//! are written as comments.

use morsetto_compiler::standing_alone;
use morsetto_locale::Message;
use morsetto_model::Target;

use crate::{Project, Sheet};

/// Begins each line of a tab that is not code.
const COMMENTED: &str = "//| ";

enum Line {
    /// Begins a tab.
    Marker(Sheet),
    /// The user's own comment that would pass for a marker. It is written with one more `=`.
    EscapedMarker,
    Other,
}

impl Line {
    fn of(line: &str) -> Self {
        let Some(rest) = line.strip_prefix("//==") else { return Self::Other };
        let title = rest.trim_start_matches('=').strip_prefix(' ').and_then(|rest| rest.strip_suffix(" =="));
        match title.and_then(Sheet::with_title) {
            Some(_) if rest.starts_with('=') => Self::EscapedMarker,
            Some(sheet) => Self::Marker(sheet),
            None => Self::Other,
        }
    }

    fn first_in(text: &str) -> Self {
        Self::of(text.lines().next().unwrap_or_default())
    }
}

/// The target that an export names in its first line, and the text after that line.
fn split_target(text: &str) -> Option<(Target, &str)> {
    let (first, rest) = text.split_once('\n')?;
    let target = first.strip_prefix("// target: ")?.parse().ok()?;
    Some((target, rest))
}

/// The text from its first marker on, if it begins with one, and the target that an export has put above it.
fn marked_part(text: &str) -> Option<(&str, Option<Target>)> {
    let (rest, target) = match split_target(text) {
        Some((target, rest)) => (rest, Some(target)),
        None => (text, None),
    };
    matches!(Line::first_in(rest), Line::Marker(_)).then_some((rest, target))
}

fn uncommented(line: &str) -> Option<&str> {
    // An editor may have taken the space from the end of an empty line.
    line.strip_prefix(COMMENTED).or(line.strip_prefix(COMMENTED.trim_end()))
}

impl Project {
    /// Opens the text of an `.equ` file. One without markers goes into Equations, whole.
    pub fn from_equ(name: &str, text: &str) -> Self {
        let mut project = Self::named(name);
        let Some((marked, target)) = marked_part(text) else {
            *project.text_mut(Sheet::Equations) = text.to_owned();
            return project;
        };
        let mut tabs: [Vec<String>; Sheet::ALL.len()] = Default::default();
        let mut add = |sheet: Sheet, line: &str| tabs[sheet as usize].push(line.to_owned());
        let mut sheet = Sheet::default();
        for line in marked.lines() {
            match Line::of(line) {
                Line::Marker(next) => sheet = next,
                Line::EscapedMarker => add(sheet, &line.replacen('=', "", 1)),
                Line::Other if sheet.is_code() || line.is_empty() => add(sheet, line),
                Line::Other => match uncommented(line) {
                    Some(line) => add(sheet, line),
                    // What someone has added below the commented lines is code.
                    None => add(Sheet::Equations, line),
                },
            }
        }
        project.target = target;
        project.texts = tabs.map(|lines| lines.join("\n"));
        project
    }

    /// The current controller's tabs as one text, each under its marker.
    pub fn to_marked_equ(&self) -> String {
        let mut text = String::new();
        for sheet in Sheet::ALL {
            if sheet != Sheet::Equations && self.text(sheet).is_empty() {
                continue;
            }
            text += &format!("//== {} ==\n", sheet.title());
            for line in self.text(sheet).split('\n') {
                text += &match Line::of(line) {
                    _ if !sheet.is_code() => format!("{COMMENTED}{line}\n"),
                    Line::Marker(_) | Line::EscapedMarker => format!("{}\n", line.replacen('=', "==", 1)),
                    Line::Other => format!("{line}\n"),
                };
            }
        }
        text
    }

    /// What an `.equ` of the current controller does not hold, as a list in words. None if it holds everything.
    pub fn left_out_of_equ(&self) -> Option<Message> {
        let dashboard = &self.dashboard;
        let parts = [
            (self.controllers().len() > 1, "the other controllers"),
            (dashboard.zones_in_use().next().is_some(), "the scheduler's times"),
            (!dashboard.devices.is_empty(), "the devices"),
            (!dashboard.groups.is_empty(), "the groups"),
            (
                dashboard.points.values().any(|style| *style != Default::default()),
                "the points' scales and contact types",
            ),
            (dashboard.has_handover_details(), "the site and the installer"),
            (!dashboard.traced.is_empty(), "the choice of traced points"),
        ];
        let left_out: Vec<_> =
            parts.into_iter().filter(|&(is_there, _)| is_there).map(|(_, name)| name).collect();
        (!left_out.is_empty()).then(|| Message::joined(left_out, ", "))
    }

    /// The current controller as an `.equ` file. It has no markers if Equations is all there is.
    pub fn to_equ(&self) -> String {
        let equations = self.text(Sheet::Equations);
        let has_other_tabs =
            Sheet::ALL.into_iter().any(|sheet| sheet != Sheet::Equations && !self.text(sheet).is_empty());
        let looks_marked =
            marked_part(equations).is_some() || !matches!(Line::first_in(equations), Line::Other);
        let text = if has_other_tabs || looks_marked { self.to_marked_equ() } else { equations.to_owned() };
        match self.target {
            Some(target) => standing_alone(&text, target).into_owned(),
            None => text,
        }
    }
}

#[cfg(test)]
mod tests {
    use morsetto_compiler::{export, text};

    use super::*;
    use crate::random::random_project;

    #[test]
    fn every_project_comes_back_in_the_same_tabs() {
        let mut random = fastrand::Rng::with_seed(1);
        for project in (0..3_000).map(|_| random_project(&mut random)) {
            assert_eq!(Project::from_equ(&project.name, &project.to_equ()), project);
            assert_eq!(Project::from_equ(&project.name, &project.to_marked_equ()), project);
        }
    }

    #[test]
    fn an_export_of_version_1_opens_in_its_tabs_and_exports_alike() {
        let bytes = include_bytes!("../tests/samples/export-v1.EQU");
        let project = Project::from_equ("", &text::decode(bytes, usize::MAX).unwrap());
        assert_eq!(
            project.texts,
            ["DF4I = (I1)", "", "O1.1 = I1.1 // più\n", "", "test a\n  expect O1.1 = 0", "O5.1 = OMI1.1"]
        );
        assert_eq!(export(&project.to_marked_equ(), project.target).unwrap(), bytes);
    }

    #[test]
    fn code_added_at_the_end_of_an_export_stays_code() {
        let project =
            Project::from_equ("", "//== Equations ==\nV1 = V2\n//== Tests ==\n//| test a\nV3 = V4\n");
        assert_eq!(
            [Sheet::Equations, Sheet::Tests].map(|sheet| project.text(sheet)),
            ["V1 = V2\nV3 = V4", "test a"]
        );
    }
}
