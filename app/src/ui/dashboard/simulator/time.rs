//! Stepping, jumping, the trace and recording.

use leptos::ev::SubmitEvent;
use leptos::html::{Dialog, Input};
use leptos::prelude::*;
use morsetto_model::program::Rule;
use morsetto_project::Sheet;

use crate::simulator::{Jump, PauseWhen, RunState, Simulator};
use crate::ui::browser::{real_ms, wall_clock};
use crate::ui::dashboard::controller::read_time;
use crate::ui::icons::Icon;
use crate::ui::language::{t, tf};
use crate::ui::parts::{DialogHead, marked_up, sentence};
use crate::ui::simulation::Simulation;
use crate::ui::workspace::{Tab, Workspace};
use crate::ui::{Navigation, Pane};

#[component]
pub fn TimeBar() -> impl IntoView {
    let (simulation, workspace, navigation): (Simulation, Workspace, Navigation) =
        (expect_context(), expect_context(), expect_context());
    let (dialog, is_off) = (NodeRef::<Dialog>::new(), move || simulation.state.get() == RunState::Stopped);
    let recorded = Memo::new(move |_| simulation.status.with(|status| status.recorded));
    let record = move |_| match recorded.get() {
        Some(_) => {
            simulation.finish_recording();
            workspace.show_tab(Tab::Text(Sheet::Tests));
            navigation.pane.set(Pane::Program);
        }
        None => simulation.start_recording(navigation),
    };
    view! {
        {move || {
            recorded
                .get()
                .map(|steps| {
                    view! {
                        <p class="notice" role="status">
                            {Icon::Record.view()}
                            <span>
                                {tf("Steps recorded: {}. Tap a lamp to expect what it shows.", &[&steps])}
                            </span>
                        </p>
                    }
                })
        }}
        <div class="time-bar">
            <button
                disabled=move || is_off() || recorded.get().is_some()
                title=t("One wave, or one statement of a stopped script")
                on:click=move |_| simulation.act(Simulator::step)
            >
                {Icon::Step.view()}
                <span>{t("Step")}</span>
            </button>
            <button
                disabled=is_off
                on:click=move |_| {
                    simulation.act(|simulator| simulator.jump(Jump::NextChange, real_ms(), wall_clock()))
                }
            >
                {Icon::Next.view()}
                <span>{t("Next change")}</span>
            </button>
            <button
                disabled=is_off
                aria-haspopup="dialog"
                on:click=move |_| _ = dialog.get().map(|dialog| dialog.show_modal())
            >
                {Icon::Clock.view()}
                <span>{t("Jump")}</span>
            </button>
            <button
                aria-pressed=move || navigation.shows_trace.get().to_string()
                on:click=move |_| navigation.shows_trace.update(|shows| *shows = !*shows)
            >
                {Icon::Trace.view()}
                <span>{t("Trace")}</span>
            </button>
            <button aria-pressed=move || recorded.get().is_some().to_string() on:click=record>
                {Icon::Record.view()}
                <span>
                    {move || t(if recorded.get().is_some() { "Finish the test" } else { "Record a test" })}
                </span>
            </button>
        </div>
        <dialog node_ref=dialog class="small" aria-label=t("Jump") closedby="any">
            <DialogHead title="Jump" dialog />
            <Jumps close=Callback::new(move |()| {
                dialog.get_untracked().iter().for_each(|dialog| dialog.close())
            }) />
        </dialog>
    }
}

#[component]
fn Jumps(close: Callback<()>) -> impl IntoView {
    let (simulation, workspace): (Simulation, Workspace) = (expect_context(), expect_context());
    let (date, condition, mistake) =
        (NodeRef::<Input>::new(), NodeRef::<Input>::new(), RwSignal::new(String::new()));
    let clock = move || simulation.status.get_untracked().clock;
    let jump = move |jump| {
        simulation.act(|simulator| simulator.jump(jump, real_ms(), wall_clock()));
        mistake.set(String::new());
        close.run(());
    };
    let ahead = move |(title, minutes): (&'static str, i64)| {
        view! {
            <button on:click=move |_| jump(
                Jump::To(clock().saturating_add(jiff::SignedDuration::from_mins(minutes))),
            )>{t(title)}</button>
        }
    };
    let sun = move || {
        let daylight = simulation.image.get()?.equations.iter().find_map(|equation| {
            if let Rule::Sun(sun) = equation.rule { Some(sun.daylight.into()) } else { None }
        })?;
        let button = move |(title, value)| {
            view! {
                <button on:click=move |_| jump(Jump::Sun {
                    daylight,
                    value,
                    after: clock().date(),
                })>{t(title)}</button>
            }
        };
        Some([("Tomorrow's sunrise", 1), ("Tomorrow's sunset", 0)].map(button))
    };
    let to_date = move |event: SubmitEvent| {
        event.prevent_default();
        match date.get().and_then(|field| read_time(&field.value())).filter(|&time| time > clock()) {
            Some(time) => jump(Jump::To(time)),
            None => mistake.set(
                t("That is not later than the controller's clock. To go back, use the trace.").to_owned(),
            ),
        }
    };
    let pause_when = move |event: SubmitEvent| {
        event.prevent_default();
        let text = condition.get().map(|field| field.value()).unwrap_or_default();
        match workspace.fresh_analysis().compilation.condition(&text) {
            Ok(formula) => {
                simulation.act(|simulator| simulator.pause_when(Some(PauseWhen::Holds(formula))));
                simulation.pause_when.set(Some(text));
                mistake.set(String::new());
                close.run(());
            }
            Err(error) => mistake.set(sentence(&error.message) + "."),
        }
    };
    view! {
        <p class="aside">{t("Everything in between is simulated, and then the plant pauses.")}</p>
        <div class="group">{[("A minute", 1), ("An hour", 60), ("A day", 1440)].map(ahead)} {sun}</div>
        <form class="group fields" on:submit=to_date>
            <label class="field">
                {t("To a date")} <input type="datetime-local" required max="2099-12-31T23:59" node_ref=date />
            </label>
            <button>{t("Go")}</button>
        </form>
        <form class="group fields" on:submit=pause_when>
            <label class="field">
                {t("Pause when this comes true")}
                <input required placeholder="O1.1 & AI2 > 100" autocapitalize="off" node_ref=condition />
            </label>
            <button>{t("Watch")}</button>
        </form>
        <p role="status">{move || marked_up(&mistake.get())}</p>
    }
}
