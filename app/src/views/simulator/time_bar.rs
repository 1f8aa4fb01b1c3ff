//! The buttons for stepping, jumping, the trace and recording.

use leptos::prelude::*;
use morsetto_project::Sheet;

use super::jumps::JumpDialog;
use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::simulation::Jump;
use crate::state::workspace::TabLine;
use crate::views::editor::Editing;
use crate::views::parts::{Icon, pressed};

/// Where the last test begins, counted from 1.
fn last_test_line(tests: &str) -> u32 {
    let begins_test =
        |line: &str| line.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("test"));
    (1..).zip(tests.lines()).filter(|(_, line)| begins_test(line)).last().map_or(1, |(number, _)| number)
}

#[component]
pub fn TimeBar() -> impl IntoView {
    let State { simulation, workspace, navigation, .. } = expect_context();
    let editing: Editing = expect_context();
    let is_off = move || !simulation.is_powered();
    let is_jump_open = RwSignal::new(false);
    let recorded = Memo::new(move |_| simulation.status().recorded);
    let is_recording = move || recorded.get().is_some();
    let record_or_finish = move |_| {
        if !is_recording() {
            return simulation.start_recording();
        }
        simulation.finish_recording();
        let line = last_test_line(&workspace.text(Sheet::Tests));
        editing.reveal(TabLine { sheet: Sheet::Tests, line }.start());
    };
    let recording_notice = move || {
        let text = tf("Steps recorded: {}. Tap a lamp to expect what it shows.", &[&recorded.get()?]);
        Some(view! {
            <p class="notice" role="status">
                {Icon::Record.view()}
                <span>{text}</span>
            </p>
        })
    };
    view! {
        {recording_notice}
        <div class="time-bar">
            <button
                disabled=move || is_off() || is_recording()
                title=t("One wave, or one statement of a stopped script")
                on:click=move |_| simulation.step()
            >
                {Icon::Step.view()}
                <span>{t("Step")}</span>
            </button>
            <button
                disabled=move || is_off() || simulation.is_as_uploaded()
                on:click=move |_| simulation.jump(Jump::NextChange)
            >
                {Icon::Next.view()}
                <span>{t("Next change")}</span>
            </button>
            <button disabled=is_off aria-haspopup="dialog" on:click=move |_| is_jump_open.set(true)>
                {Icon::Clock.view()}
                <span>{t("Jump")}</span>
            </button>
            <button
                aria-pressed=pressed(move || navigation.shows_trace())
                on:click=move |_| navigation.show_trace(!navigation.shows_trace())
            >
                {Icon::Trace.view()}
                <span>{t("Trace")}</span>
            </button>
            <button aria-pressed=pressed(is_recording) on:click=record_or_finish>
                {Icon::Record.view()}
                <span>{move || t(if is_recording() { "Finish the test" } else { "Record a test" })}</span>
            </button>
        </div>
        <JumpDialog is_open=is_jump_open />
    }
}
