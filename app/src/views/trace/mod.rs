//! The timing diagram, and rewinding along it.

use leptos::ev::{MouseEvent, PointerEvent, WheelEvent};
use leptos::prelude::*;

use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::plant::Plant;
use crate::state::trace::{ROW_HEIGHT, Row, Trace, WIDTH};
use crate::views::parts::{Icon, button, icon_button};

/// Above and below a row's line.
const ROW_MARGIN: f64 = 6.0;
const ZOOM_PER_WHEEL_PIXEL: f64 = 1.002;

#[component]
pub fn TimingDiagram() -> impl IntoView {
    let State { workspace, simulation, .. } = expect_context();
    let trace = Trace::new(workspace, simulation);
    let now_x = move || trace.window().x(trace.now());
    let rewind = move |event| {
        if let Ok(x) = event_target_value(&event).parse::<f64>() {
            trace.rewind_to(x / WIDTH);
        }
    };
    let measure = move || match trace.measured() {
        Some(duration) => format!("Δ {duration}"),
        None => t("Tap two places to measure").to_owned(),
    };
    view! {
        <section class="trace" aria-label=t("Trace")>
            <div class="signals" tabindex="0">
                <For each=move || trace.rows() key=Row::clone children=move |each| row(trace, each) />
            </div>
            <label class="signal">
                <span>{t("Rewind")}</span>
                <input
                    type="range"
                    max=WIDTH
                    prop:value=now_x
                    on:pointerdown=move |_| simulation.pause()
                    on:input=rewind
                />
            </label>
            <div class="axis">
                <span>{move || trace.time_at(0.0)}</span>
                <strong role="status">{measure}</strong>
                <span>{move || trace.time_at(1.0)}</span>
            </div>
            <div class="group">
                {icon_button(Icon::New, t("Zoom in"), move || trace.zoom(0.5, now_x() / WIDTH))}
                <button aria-label=t("Zoom out") on:click=move |_| trace.zoom(2.0, 0.5)>
                    "−"
                </button> {button("All", move || trace.show_all())}
                <button on:click=move |_| trace.download_csv()>"CSV"</button>
                <button on:click=move |_| trace.download_vcd()>"VCD"</button>
            </div>
        </section>
    }
}

/// How far across its row a pointer is.
fn fraction(event: &MouseEvent) -> f64 {
    let bounds = event_target::<web_sys::Element>(event).get_bounding_client_rect();
    (f64::from(event.client_x()) - bounds.left()) / bounds.width().max(1.0)
}

fn row(trace: Trace, row: Row) -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let key = row.key().to_owned();
    let value = match &row {
        Row::Point(tile) => simulation.watch(tile.place),
        Row::Device(name) => {
            let state = simulation.watch_device(name.clone());
            Signal::derive(move || state.get().unwrap_or_default().value)
        }
    };
    let upright = move |moment: u64, class| {
        let line = format!("M{} -9V40", trace.window().x(moment));
        view! { <path class=class d=line /> }
    };
    let cursors = move || trace.cursors().into_iter().map(|cursor| upright(cursor, "cursor")).collect_view();
    let land = move |event: PointerEvent| {
        _ = event_target::<web_sys::Element>(&event).set_pointer_capture(event.pointer_id());
        trace.finger_lands(event.pointer_id(), fraction(&event));
    };
    let zoom_by_wheel = move |event: WheelEvent| {
        if event.ctrl_key() {
            event.prevent_default();
            trace.zoom(ZOOM_PER_WHEEL_PIXEL.powf(event.delta_y()), fraction(&event));
        }
    };
    let view_box = format!("0 -{ROW_MARGIN} {WIDTH} {}", ROW_HEIGHT + 2.0 * ROW_MARGIN);
    view! {
        <div class="signal">
            <button aria-label=tf("Remove {}", &[&row.full_name()]) on:click=move |_| trace.remove_row(&key)>
                <span>{row.short_name().to_owned()}</span>
                <code>{value}</code>
            </button>
            <div
                class="plot"
                on:pointerdown=land
                on:pointermove=move |event| trace.finger_moves(event.pointer_id(), fraction(&event))
                on:pointerup=move |event| trace.finger_lifts(event.pointer_id())
                on:pointercancel=move |event| trace.finger_is_lost(event.pointer_id())
                on:wheel=zoom_by_wheel
            >
                <svg viewBox=view_box preserveAspectRatio="none" aria-hidden="true">
                    <path d=move || trace.path(&row) />
                    {cursors}
                    {move || upright(trace.now(), "now")}
                </svg>
            </div>
        </div>
    }
}
