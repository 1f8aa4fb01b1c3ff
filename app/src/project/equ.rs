//! A project as one `.equ` text. Comments such as `//== Macros ==` mark the tabs, and the tabs that are not code
//! are written as comments.

use super::{Project, Sheet};

const COMMENTED: &str = "//| ";

/// The tab that a line names, and how many `=` it has beyond a marker's two.
fn marker(line: &str) -> Option<(Sheet, usize)> {
    let rest = line.strip_prefix("//==")?;
    let title = rest.trim_start_matches('=');
    let sheet = Sheet::ALL.into_iter().find(|sheet| {
        title.strip_prefix(' ').and_then(|title| title.strip_suffix(" ==")) == Some(sheet.title())
    })?;
    Some((sheet, rest.len() - title.len()))
}

/// The text from its first marker on, if it begins with one, and the target that an export has put above it.
fn marked_part(text: &str) -> Option<(&str, Option<morsetto_model::Target>)> {
    let named = text
        .split_once('\n')
        .and_then(|(first, rest)| Some((rest, Some(first.strip_prefix("// target: ")?.parse().ok()?))));
    Some(named.unwrap_or((text, None)))
        .filter(|(rest, _)| matches!(rest.lines().next().and_then(marker), Some((_, 0))))
}

impl Project {
    /// A text without markers goes into Equations, whole.
    pub fn from_equ(name: &str, text: &str) -> Self {
        let mut project = Self::named(name);
        let Some((marked, target)) = marked_part(text) else {
            *project.text_mut(Sheet::Equations) = text.to_owned();
            return project;
        };
        let (mut lines, mut sheet): ([Vec<String>; 6], _) = Default::default();
        for line in marked.lines() {
            let (own, line) = match marker(line) {
                Some((next, 0)) => {
                    sheet = next;
                    continue;
                }
                Some(_) => (sheet, line.replacen('=', "", 1)),
                None if sheet.is_code() || line.is_empty() => (sheet, line.to_owned()),
                // What someone has added below the commented lines is code.
                None => line
                    .strip_prefix(COMMENTED)
                    .or(line.strip_prefix(COMMENTED.trim_end()))
                    .map_or((Sheet::Equations, line.to_owned()), |line| (sheet, line.to_owned())),
            };
            lines[own as usize].push(line);
        }
        project.target = target;
        project.texts = lines.map(|lines| lines.join("\n"));
        project
    }

    pub fn to_marked_equ(&self) -> String {
        let mut text = String::new();
        for sheet in
            Sheet::ALL.into_iter().filter(|&sheet| sheet == Sheet::Equations || !self.text(sheet).is_empty())
        {
            text += &format!("//== {} ==\n", sheet.title());
            for line in self.text(sheet).split('\n') {
                text += &match marker(line) {
                    _ if !sheet.is_code() => format!("{COMMENTED}{line}\n"),
                    Some(_) => format!("{}\n", line.replacen('=', "==", 1)),
                    None => format!("{line}\n"),
                };
            }
        }
        text
    }

    /// Without markers, if Equations is all there is.
    pub fn to_equ(&self) -> String {
        let equations = self.text(Sheet::Equations);
        let is_plain = self.texts.iter().map(String::len).sum::<usize>() == equations.len()
            && marked_part(equations).is_none();
        let text = if is_plain && marker(equations.lines().next().unwrap_or_default()).is_none() {
            equations.to_owned()
        } else {
            self.to_marked_equ()
        };
        self.target
            .map_or(text.clone(), |target| morsetto_compiler::standing_alone(&text, target).into_owned())
    }
}

#[cfg(test)]
mod tests {
    use morsetto_compiler::{export, text};

    use super::*;
    use crate::project::tests::random_project;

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
        let bytes = include_bytes!("../../tests/samples/export-v1.EQU");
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
