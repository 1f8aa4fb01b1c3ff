//! The program that runs the plant, beside the one that is open.

use morsetto_link::Package;
use morsetto_model::program::{Rule, Timer};
use morsetto_model::{Place, Target};
use morsetto_project::changes::{Change, changes};
use morsetto_project::{Project, Sheet};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a software controller runs, or what the page runs through a stock one.
#[derive(Debug, PartialEq)]
pub struct PlantProgram {
    project: Project,
    target: Target,
    lines: FxHashSet<String>,
    rules: FxHashMap<Place, Rule>,
}

/// The lines that are compiled, without indentation. The comment that names the target comes and goes with an upload.
fn code_lines(project: &Project) -> impl Iterator<Item = &str> {
    let sheets = Sheet::ALL.into_iter().filter(|sheet| sheet.is_code());
    let lines = sheets.flat_map(|sheet| project.text(sheet).lines()).map(str::trim);
    lines.filter(|line| !line.is_empty() && !line.starts_with("// target: "))
}

/// How the code of `open`, as an upload carries it, differs from that of `old`.
pub fn code_changes(old: &Project, open: &Project) -> Vec<Change> {
    let [old, new] = [old.clone(), Project::from_equ("", &open.to_equ())].map(|mut project| {
        for sheet in Sheet::ALL.into_iter().filter(|sheet| !sheet.is_code()) {
            project.text_mut(sheet).clear();
        }
        project
    });
    changes(&old, &new)
}

/// The open project with another program in place of its own. All that the other lacks stays, such as tests.
pub(super) fn with_code_of(other: &Project, target: Target, open: &Project) -> Project {
    let mut project = open.clone();
    for sheet in Sheet::ALL.into_iter().filter(|&sheet| sheet.is_code() || !other.text(sheet).is_empty()) {
        other.text(sheet).clone_into(project.text_mut(sheet));
    }
    project.target = project.target.and(Some(target));
    project
}

impl PlantProgram {
    pub fn new(package: &Package) -> Self {
        let project = Project::from_equ(&package.name, &package.source);
        let rules = package.image.equations.iter().map(|equation| &equation.rule);
        Self {
            target: package.image.target,
            lines: code_lines(&project).map(str::to_owned).collect(),
            rules: rules.filter_map(|rule| Some((rule.output()?, rule.clone()))).collect(),
            project,
        }
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    /// `target` is the one that the open program is compiled for.
    pub fn is_same_as(&self, open: &Project, target: Target) -> bool {
        self.target == target && code_lines(&self.project).eq(code_lines(open))
    }

    /// Whether it has this line, and the rules that the line stands for in the open program. A line that
    /// looks the same means something else once a name in it has been given to another point.
    pub fn has_line<'a>(&self, text: &str, mut rules: impl Iterator<Item = &'a Rule>) -> bool {
        self.lines.contains(text.trim()) && rules.all(|rule| self.has_rule(rule))
    }

    fn has_rule(&self, rule: &Rule) -> bool {
        let Some(output) = rule.output() else { return true };
        match (self.rules.get(&output), rule) {
            // Adding a timer renumbers those after it.
            (Some(Rule::Timer(own)), Rule::Timer(timer)) => {
                *own == Timer { number: own.number, ..timer.clone() }
            }
            (own, _) => own == Some(rule),
        }
    }

    /// The code that uploading the open program would remove and add.
    pub fn changes_to(&self, open: &Project) -> Vec<Change> {
        code_changes(&self.project, open)
    }

    /// The open project with this program in place of its own.
    pub fn inside(&self, open: &Project) -> Project {
        with_code_of(&self.project, self.target, open)
    }
}

#[cfg(test)]
mod tests {
    use morsetto_compiler::compile;

    use super::*;

    fn uploaded(open: &Project) -> PlantProgram {
        let source = open.to_equ();
        let image = compile(&source, None).image.unwrap();
        PlantProgram::new(&Package { name: open.name.clone(), source, image })
    }

    #[test]
    fn a_program_is_the_same_until_its_code_or_its_target_changes() {
        let mut open = Project::from_equ("hall", "O1.1 = I1.1");
        open.target = Some(Target::Mcp);
        let plant = uploaded(&open);
        assert!(plant.is_same_as(&open, Target::Mcp) && plant.changes_to(&open).is_empty());
        assert!(!plant.is_same_as(&open, Target::Mcp4));
        *open.text_mut(Sheet::Tests) = "test a".to_owned();
        assert!(plant.is_same_as(&open, Target::Mcp));
        *open.text_mut(Sheet::Equations) = "O1.1 = I1.2".to_owned();
        assert!(!plant.is_same_as(&open, Target::Mcp));
        assert!(plant.is_same_as(&plant.inside(&open), Target::Mcp));
    }

    #[test]
    fn a_line_was_not_sent_if_its_text_or_its_meaning_is_new() {
        let old = "define Key I1.1\nO1.1 = Key\nO1.2 = TIMER(I1.2, 1, 1)\nO1.3 = I1.3";
        let new =
            "define Key I1.5\nO1.1 = Key\nO1.4 = TIMER(I1.4, 1, 1)\n  O1.2 = TIMER(I1.2, 1, 1)\nO1.3 = I1.3";
        let plant = uploaded(&Project::from_equ("", old));
        let image = compile(new, None).image.unwrap();
        let is_sent = |(line, text)| {
            let equations = image.equations.iter().filter(|equation| equation.origin.line == line);
            plant.has_line(text, equations.map(|equation| &equation.rule))
        };
        assert_eq!(
            (1..).zip(new.lines()).map(is_sent).collect::<Vec<_>>(),
            [false, false, false, true, true]
        );
    }
}
