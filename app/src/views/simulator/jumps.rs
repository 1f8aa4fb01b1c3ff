//! The dialog that runs ahead to a time, or until something happens.

use jiff::SignedDuration;
use leptos::ev::SubmitEvent;
use leptos::html::Input;
use leptos::prelude::*;

use crate::platform::language::t;
use crate::state::simulation::Jump;
use crate::state::{State, dates};
use crate::views::parts::{Modal, aside, button, fetched_view, marked_up, sentence};

/// Each with its minutes.
const STRETCHES: [(&str, i64); 3] = [("A minute", 1), ("An hour", 60), ("A day", 24 * 60)];

#[derive(Clone, Copy)]
struct IsOpen(RwSignal<bool>);

#[component]
pub fn JumpDialog(is_open: RwSignal<bool>) -> impl IntoView {
    provide_context(IsOpen(is_open));
    view! {
        <Modal title=t("Jump") class="small" is_open close=move || is_open.set(false)>
            {fetched_view!(tools, Jumps)}
        </Modal>
    }
}

#[component]
fn Jumps() -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let IsOpen(is_open) = expect_context();
    let date_field = NodeRef::<Input>::new();
    let condition_field = NodeRef::<Input>::new();
    let mistake = RwSignal::new(String::new());
    let clock = move || simulation.status().clock;
    let jump = move |jump| {
        simulation.jump(jump);
        is_open.set(false);
    };
    let ahead = move |(title, minutes)| {
        button(title, move || jump(Jump::To(clock().saturating_add(SignedDuration::from_mins(minutes)))))
    };
    let to_sun = move || {
        let daylight = simulation.daylight_point()?;
        let button = move |title, value| {
            button(title, move || jump(Jump::Sun { daylight, value, after: clock().date() }))
        };
        Some([button("Tomorrow's sunrise", 1), button("Tomorrow's sunset", 0)])
    };
    let to_date = move |event: SubmitEvent| {
        event.prevent_default();
        match date_field.get().and_then(|field| dates::from_field(&field.value())) {
            Some(time) if time > clock() => jump(Jump::To(time)),
            _ => mistake.set(
                t("That is not later than the controller's clock. To go back, use the trace.").to_owned(),
            ),
        }
    };
    let pause_when = move |event: SubmitEvent| {
        event.prevent_default();
        match simulation.pause_when_true(condition_field.get().map(|field| field.value()).unwrap_or_default())
        {
            Ok(()) => is_open.set(false),
            Err(why) => mistake.set(sentence(&why) + "."),
        }
    };
    view! {
        {aside(t("Everything in between is simulated, and then the plant pauses."))}
        <div class="group">{STRETCHES.map(ahead)} {to_sun}</div>
        <form class="group fields" on:submit=to_date>
            <label class="field">
                <span>{t("To a date")}</span>
                <input type="datetime-local" required max="2099-12-31T23:59" node_ref=date_field />
            </label>
            <button>{t("Go")}</button>
        </form>
        <form class="group fields" on:submit=pause_when>
            <label class="field">
                <span>{t("Pause when this comes true")}</span>
                <input
                    required
                    placeholder="O1.1 & AI2 > 100"
                    autocapitalize="off"
                    node_ref=condition_field
                />
            </label>
            <button>{t("Watch")}</button>
        </form>
        <p role="status">{move || marked_up(&mistake.get())}</p>
    }
}
