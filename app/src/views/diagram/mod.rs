//! The program as a ladder diagram.

mod drawing;
mod rung;

use std::rc::Rc;

use leptos::prelude::*;
use morsetto_model::{Place, Span};
use morsetto_project::Sheet;

use self::rung::{live_rung, still_rung};
use crate::platform::language::{t, tf};
use crate::platform::{dom, page, time};
use crate::state::State;
use crate::state::diagram::{Driver, Entry, Labels, driver_of, entries, is_on_line};
use crate::state::navigation::Pane;
use crate::state::workspace::{Analysis, Position, Tab};
use crate::views::editor::Editing;
use crate::views::parts::{aside, button, button_when, empty, every, hidden_rows};

const RUNGS_IN_A_PAGE: usize = 100;
const MOST_STILL_RUNGS: usize = 500;
const MOST_AT_THE_CURSOR: usize = 10;
const REFRESH_MS: u32 = 100;

/// The whole program, a page at a time.
#[component]
pub fn Diagram() -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let ticks = ticks();
    move || match workspace.good_analysis() {
        Some(analysis) if entries(&analysis).is_empty() => empty(t("There are no equations to draw yet.")),
        Some(analysis) => {
            let line = untrack(|| cursor_line(&analysis, workspace.sheet(), workspace.cursor()));
            untrack(|| pages(analysis, line, ticks))
        }
        None => empty(t("This is shown once the program has no errors. They are listed under Problems.")),
    }
}

/// The rungs of the line that the editor's cursor is in.
#[component]
pub fn CursorDiagram() -> impl IntoView {
    let state: State = expect_context();
    let workspace = state.workspace;
    let editing: Editing = expect_context();
    let ticks = ticks();
    let line = Memo::new(move |_| Position { column: 0, ..workspace.cursor() });
    move || {
        // An older analysis would have other equations on the cursor's line.
        let analysis = workspace.analysis();
        let labels = Labels::of(analysis.compilation.image.as_ref()?);
        let line = cursor_line(&analysis, workspace.sheet(), line.get())?;
        let own_analysis = analysis.clone();
        let follow: Rc<dyn Fn(Place)> = Rc::new(move |place| {
            follow(state, editing, &own_analysis, place, |_, line| {
                editing.reveal(own_analysis.tab_line(line).start());
            });
        });
        let equations = labels.program.equations.iter().filter(|each| is_on_line(each, line));
        let rungs: Vec<_> = equations
            .take(MOST_AT_THE_CURSOR)
            .map(|equation| live_rung(equation, &labels, ticks, follow.clone(), Signal::stored(false)))
            .collect();
        (!rungs.is_empty()).then(|| view! { <div class="ladder">{rungs} {live_note(state)}</div> })
    }
}

/// For a document: without buttons or values, and wrapped to the width of the paper.
pub fn still_diagram(analysis: &Analysis) -> AnyView {
    still_rungs(analysis, MOST_STILL_RUNGS)
}

fn still_rungs(analysis: &Analysis, most: usize) -> AnyView {
    let Some(image) = &analysis.compilation.image else { return ().into_any() };
    let labels = Labels::of(image);
    let entries = entries(analysis);
    let rungs = entries.iter().take(most).map(|entry| (headings(entry), still_rung(entry.equation, &labels)));
    view! { <div class="ladder ladder-still">{rungs.collect_view()} {hidden_rows(entries.len(), most)}</div> }
        .into_any()
}

fn pages(analysis: Rc<Analysis>, cursor_line: Option<Span>, ticks: Trigger) -> AnyView {
    let state: State = expect_context();
    let editing: Editing = expect_context();
    let all = entries(&analysis);
    let count = all.len();
    let at_cursor = cursor_line.and_then(|line| all.iter().position(|each| is_on_line(each.equation, line)));
    let page = RwSignal::new(at_cursor.unwrap_or(0) / RUNGS_IN_A_PAGE);
    let shown_page = Memo::new(move |_| page.get());
    let marked = RwSignal::new(at_cursor);
    if at_cursor.is_some() {
        show_marked_rung(false);
    }
    let analysis = StoredValue::new_local(analysis);
    let go_to_rung = move |index, _| {
        page.set(index / RUNGS_IN_A_PAGE);
        marked.set(Some(index));
        show_marked_rung(true);
    };
    let rungs = move || {
        let analysis = analysis.get_value();
        let labels = Labels::of(analysis.compilation.image.as_ref()?);
        let own_analysis = analysis.clone();
        let follow: Rc<dyn Fn(Place)> =
            Rc::new(move |place| follow(state, editing, &own_analysis, place, go_to_rung));
        let shown = entries(&analysis).into_iter().enumerate().skip(shown_page.get() * RUNGS_IN_A_PAGE);
        let rungs = shown.take(RUNGS_IN_A_PAGE).map(|(index, entry)| {
            let is_marked = Signal::derive(move || marked.get() == Some(index));
            (headings(&entry), live_rung(entry.equation, &labels, ticks, follow.clone(), is_marked))
        });
        Some(rungs.collect_view())
    };
    // It stays once it is drawn, because some browsers print only after `print` has returned.
    let has_printout = RwSignal::new(false);
    let print = move || {
        has_printout.set(true);
        time::after_next_paint(page::print);
    };
    let printout = move || has_printout.get().then(|| still_rungs(&analysis.get_value(), count));
    view! {
        <div class="ladder-sheet">
            <div class="ladder-tools">
                {button("Print", print)} {(count > RUNGS_IN_A_PAGE).then(|| pager(page, count))}
                {aside(t("Tap a contact to see what drives it. ↑ acts on an edge, and ★ has priority."))}
                {live_note(state)}
            </div>
            <div class="ladder">{rungs}</div>
            {printout}
        </div>
    }
    .into_any()
}

fn pager(page: RwSignal<usize>, count: usize) -> impl IntoView {
    let end = move || count.min((page.get() + 1) * RUNGS_IN_A_PAGE);
    let range = move || tf("Rungs {} to {} of {}", &[&(page.get() * RUNGS_IN_A_PAGE + 1), &end(), &count]);
    (
        button_when(move || page.get() > 0, "Previous page", move || *page.write() -= 1),
        view! { <span role="status">{range}</span> },
        button_when(move || end() < count, "Next page", move || *page.write() += 1),
    )
}

fn headings(entry: &Entry) -> AnyView {
    entry.headings.iter().map(|title| view! { <h3>{title.clone()}</h3> }).collect_view().into_any()
}

fn live_note(State { navigation, .. }: State) -> impl IntoView {
    let note = "This is the editor's program with the controller's values. The controller may run another program. Dashed wires are unknown.";
    move || navigation.is_live().then(|| aside(t(note)))
}

/// Goes to what drives a place. `go_to_rung` is given the rung's index and its line of the program.
fn follow(
    state: State,
    editing: Editing,
    analysis: &Analysis,
    place: Place,
    go_to_rung: impl Fn(usize, u32),
) {
    let Some(image) = &analysis.compilation.image else { return };
    let entries = entries(analysis);
    match driver_of(image, &entries, place) {
        Driver::Rung(index) => go_to_rung(index, entries[index].equation.origin.line),
        Driver::Script(line) => editing.reveal(analysis.tab_line(line).start()),
        Driver::Outside => {
            state.navigation.show_pane(Pane::Program);
            state.workspace.show_tab(Tab::Wiring);
        }
    }
}

fn show_marked_rung(takes_focus: bool) {
    time::after_next_paint(move || {
        let Some(rung) = dom::first_element(".ladder-sheet [aria-current]") else { return };
        rung.scroll_into_view();
        if takes_focus {
            _ = rung.focus();
        }
    });
}

fn cursor_line(analysis: &Analysis, sheet: Sheet, cursor: Position) -> Option<Span> {
    let start = analysis.offset(sheet, Position { column: 0, ..cursor })?;
    let end = analysis.offset(sheet, Position { column: u32::MAX, ..cursor })?;
    Some(Span { start, end })
}

/// Fires whenever the rungs should read their values again.
fn ticks() -> Trigger {
    let ticks = Trigger::new();
    every(REFRESH_MS, move || ticks.notify());
    ticks
}
