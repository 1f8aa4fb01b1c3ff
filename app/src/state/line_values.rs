//! The values and marks that stand beside the lines of code.

use std::ops::RangeInclusive;

use morsetto_compiler::assist::Reading;
use morsetto_loader::Loader;
use morsetto_model::{Place, Span};
use morsetto_project::Sheet;

use super::State;
use super::connection::{OwnProgram, PlantProgram};
use super::workspace::{Analysis, Position};
use crate::platform::language::t;

const MOST_IN_A_LINE: usize = 8;

/// A line of a tab, and what to show after it.
pub type LineValue = (u32, String);

/// For these lines of the tab in the editor. The values come from whatever the plant's pane shows, and are left out
/// whenever they would be stale.
pub fn line_values(state: State, lines: RangeInclusive<u32>) -> Vec<LineValue> {
    let State { workspace, simulation, connection, navigation, .. } = state;
    let analysis = workspace.analysis();
    let sheet = workspace.sheet();
    let target = analysis.compilation.target;
    let visible = VisibleCode { analysis: &analysis, sheet, lines };
    let values = if navigation.is_live() {
        let read = |place| connection.fresh_value(target, place);
        match connection.plant_program() {
            OwnProgram::Known(program) => visible.values(&|line| visible.is_line_of(&program, line), &read),
            OwnProgram::Hidden => match connection.loader() {
                Some(loader) => visible.values(&|line| visible.is_loaded(&loader, line), &read),
                None => visible.values(&|_| true, &read),
            },
            OwnProgram::Reading(_) | OwnProgram::Missing | OwnProgram::Unreadable(_) => None,
        }
    } else {
        let values = simulation.inspect(|player| {
            let vm = Some(player.vm()).filter(|vm| vm.is_powered() && vm.image().target == target)?;
            visible.values(&|_| true, &|place| Some(vm.read(place)))
        });
        values.flatten()
    };

    let mut values = values.unwrap_or_default();
    let breakpoints = simulation.breakpoints().into_iter().map(|line| (line, "● "));
    let stop = simulation.stopped_at().map(|line| (line, "▶ "));
    for (marked, mark) in breakpoints.chain(stop).filter(|(marked, _)| marked.sheet == sheet) {
        match values.binary_search_by_key(&marked.line, |&(line, _)| line) {
            Ok(index) => values[index].1.insert_str(0, mark),
            Err(index) => values.insert(index, (marked.line, mark.to_owned())),
        }
    }
    values
}

struct VisibleCode<'a> {
    analysis: &'a Analysis,
    sheet: Sheet,
    lines: RangeInclusive<u32>,
}

impl VisibleCode<'_> {
    /// Only the lines that the plant runs get values. None in a tab that is not code.
    fn values(
        &self,
        is_running: &dyn Fn(u32) -> bool,
        read: &dyn Fn(Place) -> Option<u16>,
    ) -> Option<Vec<LineValue>> {
        let start = self.analysis.offset(self.sheet, Position { line: *self.lines.start(), column: 0 })?;
        let end = self.analysis.offset(self.sheet, Position { line: *self.lines.end(), column: u32::MAX })?;
        let shown = |reading: &Reading| {
            let value = read(reading.place)? ^ u16::from(reading.is_inverted);
            Some(format!("{}={value}", reading.label))
        };
        let mut values = Vec::new();
        for readings in
            self.analysis.readings(Span { start, end }).chunk_by(|one, next| one.line == next.line)
        {
            let line = readings[0].line;
            let text = if is_running(line) {
                readings.iter().filter_map(shown).take(MOST_IN_A_LINE).collect::<Vec<_>>().join(" ")
            } else {
                t("not sent").to_owned()
            };
            if !text.is_empty() {
                values.push((self.analysis.tab_line(line).line, text));
            }
        }
        Some(values)
    }

    fn is_loaded(&self, loader: &Loader, line: u32) -> bool {
        let Some(Ok(parts)) = self.analysis.parts() else { return false };
        let mut equations = parts.changeable().iter().filter(|each| each.origin.line == line).peekable();
        match equations.peek() {
            Some(_) => equations.all(|each| loader.table.has(&each.rule)),
            None => loader.has_fixed_part_of(parts),
        }
    }

    fn is_line_of(&self, program: &PlantProgram, line: u32) -> bool {
        let text = self.analysis.text.lines().nth(line as usize - 1).unwrap_or_default();
        let equations = self.analysis.compilation.image.iter().flat_map(|image| &image.equations);
        program.has_line(text, equations.filter(|each| each.origin.line == line).map(|each| &each.rule))
    }
}
