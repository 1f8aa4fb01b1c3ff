//! What the wiring table and the recipes do to the project. The program's text stays the only source.

use morsetto_compiler::assist::Assistant;
use morsetto_compiler::{TargetSource, read_address};
use morsetto_model::catalogue::Model;
use morsetto_project::{Project, Sheet};

use super::Workspace;
use crate::platform::language::{language, tf};

/// Each name is checked by compiling, so a longer list would hold the page up.
const MOST_PASTED: usize = 256;

/// `hall light` as `HallLight`.
fn as_name(typed: &str) -> String {
    let words: Vec<_> = typed
        .split(|c: char| c.is_whitespace() || "-/\"'.,()".contains(c))
        .filter(|word| !word.is_empty())
        .collect();
    let capitalised = |word: &&str| {
        word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect::<String>()
    };
    if let [only] = words[..] { only.to_owned() } else { words.iter().map(capitalised).collect() }
}

/// An empty name removes the present one.
fn name_in(project: &mut Project, address: &str, typed: &str) -> Result<(), String> {
    let assistant = Assistant::new(project.program().0, project.target, language());
    let mut points = assistant.wiring(&[]).into_iter().flat_map(|module| module.points);
    let old = points.find(|(each, _)| each == address).map(|(_, name)| name).unwrap_or_default();
    let new = as_name(typed);
    match assistant.offset_of_definition(&old) {
        _ if old.trim_matches('%') == new.trim_matches('%') => {}
        None => project.apply(&assistant.name_point(address, &new)?),
        Some(_) if new.is_empty() => project.apply(&assistant.remove_name(&old)?),
        Some(offset) => {
            let edits = assistant.rename(offset, &new)?;
            project.apply(&edits);
            if let Some(edit) = edits.first() {
                project.rename_in_tests(&old, &edit.text);
            }
        }
    }
    Ok(())
}

impl Workspace {
    /// Takes a changed copy of the project, as one step that can be undone.
    pub fn take_over(self, changed: Project) {
        self.rewrite(&self.fresh_analysis(), |project| *project = changed);
    }

    /// An error says why it does not fit.
    pub fn add_module(self, model: &Model, first_address: u8) -> Result<(), String> {
        let analysis = self.fresh_analysis();
        let mut project = self.project();
        project.apply(&analysis.add_module(model, first_address)?);
        if analysis.compilation.target_source == TargetSource::Guessed {
            project
                .text_mut(Sheet::Equations)
                .insert_str(0, &format!("// target: {}\n", analysis.compilation.target));
        }
        self.take_over(project);
        Ok(())
    }

    /// Names points from a spreadsheet's rows. A row with an address names that point, and any other row names the
    /// next of `addresses`. On an error nothing is changed.
    pub fn name_points(self, rows: &str, addresses: &[String]) -> Result<(), String> {
        if rows.lines().count() > MOST_PASTED {
            return Err(tf("Paste {} rows at a time, at most.", &[&MOST_PASTED]));
        }
        let target = self.fresh_analysis().compilation.target;
        let address_in =
            |cell: &str| Some(target.memory().address_of(read_address(cell, target).ok()?.place).to_string());
        let mut project = self.project();
        let mut in_order = addresses.iter().cloned();
        for row in rows.lines() {
            let cells = || row.split(['\t', ';']).map(str::trim).filter(|cell| !cell.is_empty());
            let address = cells().find_map(address_in).or_else(|| in_order.next());
            let Some(name) = cells().find(|cell| address_in(cell).is_none()) else { continue };
            let address = address
                .ok_or_else(|| tf("There is no point left for “{}”. Add a module first.", &[&name]))?;
            name_in(&mut project, &address, name).map_err(|why| format!("{address}: {why}"))?;
        }
        self.take_over(project);
        Ok(())
    }

    /// Gives a point a name, another name, or with an empty text none.
    pub fn name_point(self, address: &str, typed: &str) -> Result<(), String> {
        let mut project = self.project();
        name_in(&mut project, address, typed)?;
        self.take_over(project);
        Ok(())
    }
}
