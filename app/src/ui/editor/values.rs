//! Live values beside the code.

use std::collections::BTreeMap;
use std::time::Duration;

use leptos::prelude::*;
use morsetto_model::{Place, Span};

use super::adapter::to_js;
use crate::analysis::Position;
use crate::plant_program::PlantProgram;
use crate::ui::Navigation;
use crate::ui::language::t;
use crate::ui::live::{Link, OwnProgram};
use crate::ui::simulation::Simulation;
use crate::ui::workspace::Workspace;

const EVERY: Duration = Duration::from_millis(200);
const MOST_IN_A_LINE: usize = 8;

/// With `running`, only its own lines get values.
fn visible_values(
    workspace: Workspace,
    running: Option<&PlantProgram>,
    read: impl Fn(Place) -> Option<u16>,
) -> Option<Vec<(u32, String)>> {
    let (analysis, sheet) = (workspace.analysis.get_untracked(), workspace.sheet.get_untracked());
    let [first, last] = workspace.editor.get_untracked()?.visible_lines()[..] else { return None };
    let [start, end] = [(first, 0), (last, u32::MAX)]
        .map(|(line, column)| analysis.offset(sheet, Position { line, column }));
    let readings = analysis.readings(Span { start: start?, end: end? });
    let is_running = |line: u32| {
        running.is_none_or(|program| {
            let text = analysis.text.lines().nth(line as usize - 1).unwrap_or_default();
            let equations = analysis.compilation.image.iter().flat_map(|image| &image.equations);
            program.has_line(text, equations.filter(|each| each.origin.line == line).map(|each| &each.rule))
        })
    };
    let lines = readings.chunk_by(|one, next| one.line == next.line).map(|readings| {
        let shown = readings.iter().filter_map(|reading| {
            Some(format!("{}={}", reading.label, read(reading.place)? ^ u16::from(reading.is_inverted)))
        });
        let line = readings[0].line;
        let text = match is_running(line) {
            true => shown.take(MOST_IN_A_LINE).collect::<Vec<_>>().join(" "),
            false => t("not sent").to_owned(),
        };
        (analysis.layout.sheet_line(line).1, text)
    });
    Some(lines.filter(|(_, text)| !text.is_empty()).collect())
}

/// They come from whatever the plant's pane shows, and are gone whenever they would be stale.
pub fn show_values() {
    let (workspace, simulation, link, navigation): (Workspace, Simulation, Link, Navigation) =
        (expect_context(), expect_context(), expect_context(), expect_context());
    let shown = StoredValue::new(None::<Vec<(u32, String)>>);
    Effect::new(move || {
        _ = (workspace.analysis.read(), workspace.sheet.get(), workspace.editor.read());
        shown.set_value(None);
    });
    let tick = move || {
        if !workspace.is_at_ease.get_untracked() {
            return;
        }
        let target = workspace.analysis.with_untracked(|analysis| analysis.compilation.target);
        let values = if navigation.is_live.get_untracked() {
            let read = |place| link.fresh_value(target, place);
            match untrack(|| link.plant_program()) {
                OwnProgram::Known(program) => visible_values(workspace, Some(&program), read),
                OwnProgram::Hidden => visible_values(workspace, None, read),
                OwnProgram::Reading(_) | OwnProgram::Missing | OwnProgram::Unreadable(_) => None,
            }
        } else {
            let vm_values = |vm: &morsetto_vm::Vm| {
                (vm.is_powered() && vm.image().target == target)
                    .then(|| visible_values(workspace, None, |place| Some(vm.read(place))))
            };
            simulation.inspect(|simulator| vm_values(simulator.vm())).flatten().flatten()
        };
        let mut lines: BTreeMap<_, _> = values.unwrap_or_default().into_iter().collect();
        let stop = simulation
            .status
            .get_untracked()
            .stopped_at
            .map(|line| (simulation.layout.read_value().sheet_line(line), "▶ "));
        let marks = simulation.breakpoints.get_untracked().into_iter().map(|place| (place, "● ")).chain(stop);
        for ((_, line), mark) in marks.filter(|&((sheet, _), _)| sheet == workspace.sheet.get_untracked()) {
            lines.entry(line).or_default().insert_str(0, mark);
        }
        let values = Some(lines.into_iter().collect());
        if workspace.is_analysed() && shown.with_value(|shown| *shown != values) {
            workspace.with_editor(|editor| editor.show_values(to_js(&values)));
            shown.set_value(values);
        }
    };
    let interval = set_interval_with_handle(tick, EVERY).ok();
    on_cleanup(move || interval.iter().for_each(|interval| interval.clear()));
}
