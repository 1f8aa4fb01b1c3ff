//! The timing diagram, and rewinding along it.

use std::collections::BTreeMap;

use leptos::ev::{PointerEvent, WheelEvent};
use leptos::prelude::*;
use morsetto_compiler::read_address;
use morsetto_model::Place;
use morsetto_project::names::file_name;
use morsetto_scenario::{duration, reports};
use morsetto_vm::DateTime;

use crate::board::Tile;
use crate::plot::{ROW_HEIGHT, WIDTH, Window};
use crate::ui::browser::{download, download_csv};
use crate::ui::dashboard::{Shown, date_and_time, spoken};
use crate::ui::icons::Icon;
use crate::ui::language::{t, tf};
use crate::ui::plant::Plant;
use crate::ui::simulation::Simulation;
use crate::ui::workspace::Workspace;

const ROWS_BY_DEFAULT: usize = 6;
/// Of the width: a finger that moves less has tapped, and a cursor goes to a change this near.
const NEAR: f64 = 0.02;

#[derive(Clone, Copy)]
struct View {
    simulation: Simulation,
    tiles: Memo<Vec<Tile>>,
    span: Memo<(u64, u64)>,
    /// None shows all that there is.
    chosen: RwSignal<Option<Window>>,
    cursors: RwSignal<Vec<u64>>,
}

impl View {
    fn window(self) -> Window {
        let (first, last) = self.span.get();
        self.chosen
            .get()
            .unwrap_or(Window { from: first as f64, length: ((last - first) as f64).max(1000.0) })
    }

    fn samples(self, place: Place, from: u64) -> Vec<(u64, u16)> {
        self.simulation
            .inspect(|simulator| simulator.session().samples(simulator.current(), place, from))
            .unwrap_or_default()
    }

    fn clock_at(self, moment: u64) -> Option<DateTime> {
        self.simulation.inspect(|simulator| simulator.session().clock_at(simulator.current(), moment))
    }

    fn place_cursor(self, fraction: f64) {
        let (window, tapped) = (self.window(), self.window().moment(fraction));
        let changes = self
            .tiles
            .get()
            .into_iter()
            .flat_map(|tile| self.samples(tile.place, window.from as u64).into_iter().skip(1));
        let nearest = changes
            .map(|(at, _)| at)
            .min_by_key(|at| at.abs_diff(tapped))
            .filter(|at| (at.abs_diff(tapped) as f64) < NEAR * window.length);
        self.cursors.update(|cursors| {
            *cursors = cursors.last().copied().into_iter().chain([nearest.unwrap_or(tapped)]).collect()
        });
    }

    fn save_csv(self) {
        let columns = self.tiles.get().into_iter().flat_map(|tile| {
            self.samples(tile.place, self.span.get().0)
                .into_iter()
                .map(move |(at, value)| (at, tile.address.clone(), tile.label.clone(), value))
        });
        let mut changes: Vec<_> = columns.collect();
        changes.sort_by_key(|&(at, ..)| at);
        let time = |at| self.clock_at(at).unwrap_or_default().strftime("%F %T").to_string();
        let heads =
            ["Date and time", "ms", "Address", "Name", "Value"].map(|head| t(head).to_owned()).to_vec();
        download_csv(
            t("Trace"),
            [heads].into_iter().chain(changes.into_iter().map(|(at, address, name, value)| {
                vec![time(at), at.to_string(), address, name, value.to_string()]
            })),
        );
    }

    fn save_vcd(self) {
        self.simulation.inspect(|simulator| {
            let signal = |tile: Tile| reports::Signal {
                controller: simulator.current(),
                place: tile.place,
                name: spoken(&tile),
            };
            download(
                &file_name(t("Trace"), "vcd"),
                reports::vcd(
                    simulator.session(),
                    &self.tiles.get().into_iter().map(signal).collect::<Vec<_>>(),
                )
                .as_bytes(),
            );
        });
    }
}

#[component]
pub fn Trace() -> impl IntoView {
    let (simulation, workspace, shown): (Simulation, Workspace, Shown) =
        (expect_context(), expect_context(), expect_context());
    let tiles = Memo::new(move |_| {
        let (target, board, traced) = (
            shown.target.get(),
            simulation.board.get().unwrap_or_default(),
            workspace.dashboard.get().traced,
        );
        let mut used: Vec<_> = board
            .cards
            .iter()
            .flat_map(|card| &card.tiles)
            .filter(|tile| !tile.is_spare && traced.is_empty())
            .cloned()
            .collect();
        used.sort_by_key(|tile| tile.is_input);
        let chosen = traced.iter().filter_map(|address| {
            Some(board.plain_tile(target, read_address(address, target).ok()?.place, false))
        });
        chosen.chain(used.into_iter().take(ROWS_BY_DEFAULT)).collect::<Vec<_>>()
    });
    let moments = simulation.moments();
    let span = Memo::new(move |_| {
        moments.with(|_| simulation.inspect(|simulator| simulator.session().span()).unwrap_or_default())
    });
    let view = View { simulation, tiles, span, chosen: RwSignal::default(), cursors: RwSignal::default() };
    let now = Memo::new(move |_| moments.with(|_| simulation.status.get_untracked().elapsed_ms));
    let zoom = move |factor, fraction| view.chosen.set(Some(view.window().zoomed(factor, fraction)));
    let row = move |tile: Tile| {
        let (place, value, name, address) =
            (tile.place, simulation.watch(tile.place), spoken(&tile), tile.address.clone());
        let path = move || {
            moments
                .with(|_| view.window().path(&view.samples(place, view.window().from as u64), span.get().1))
        };
        let remove = move |_| {
            workspace.arrange(|dashboard| {
                dashboard.traced = tiles
                    .get_untracked()
                    .into_iter()
                    .map(|tile| tile.address)
                    .filter(|each| *each != address)
                    .collect()
            })
        };
        let mark = move |moment: u64, class| view! { <path class=class d=format!("M{} -9V40", view.window().x(moment)) /> };
        view! {
            <div class="signal">
                <button aria-label=tf("Remove {}", &[&name]) on:click=remove>
                    <span>{if tile.label.is_empty() { tile.address } else { tile.label }}</span>
                    <code>{value}</code>
                </button>
                {plot(
                    view,
                    view! {
                        <svg
                            viewBox=format!("0 -6 {WIDTH} {}", ROW_HEIGHT + 12.0)
                            preserveAspectRatio="none"
                            aria-hidden="true"
                        >
                            <path d=path />
                            {move || {
                                view.cursors
                                    .get()
                                    .into_iter()
                                    .map(|cursor| mark(cursor, "cursor"))
                                    .collect_view()
                            }}
                            {move || mark(now.get(), "now")}
                        </svg>
                    },
                )}
            </div>
        }
    };
    let fingers = Fingers(StoredValue::default());
    provide_context(fingers);
    let time = move |fraction| view.clock_at(view.window().moment(fraction)).map(date_and_time);
    let measure = move || match view.cursors.get()[..] {
        [one, other] => format!("Δ {}", duration::format(one.abs_diff(other))),
        _ => t("Tap two places to measure").to_owned(),
    };
    let rewind = move |text: String| {
        text.parse::<f64>().into_iter().for_each(|x| {
            simulation.act(|simulator| simulator.look_at(untrack(|| view.window()).moment(x / WIDTH)))
        })
    };
    view! {
        <section class="trace" aria-label=t("Trace")>
            <div class="signals" tabindex="0">
                <For each=move || tiles.get() key=Tile::clone children=row />
            </div>
            <label class="signal">
                <span>{t("Rewind")}</span>
                <input
                    type="range"
                    max=WIDTH
                    prop:value=move || view.window().x(now.get())
                    on:pointerdown=move |_| simulation.pause()
                    on:input:target=move |event| rewind(event.target().value())
                />
            </label>
            <div class="axis">
                <span>{move || time(0.0)}</span>
                <strong role="status">{measure}</strong>
                <span>{move || time(1.0)}</span>
            </div>
            <div class="group">
                <button
                    aria-label=t("Zoom in")
                    on:click=move |_| zoom(0.5, view.window().x(now.get()) / WIDTH)
                >
                    {Icon::New.view()}
                </button>
                <button aria-label=t("Zoom out") on:click=move |_| zoom(2.0, 0.5)>
                    "−"
                </button>
                <button on:click=move |_| view.chosen.set(None)>{t("All")}</button>
                <button on:click=move |_| view.save_csv()>"CSV"</button>
                <button on:click=move |_| view.save_vcd()>"VCD"</button>
            </div>
        </section>
    }
}

/// Where each finger landed and where it is, as fractions of the width. Two may be on different rows.
#[derive(Clone, Copy)]
struct Fingers(StoredValue<BTreeMap<i32, (f64, f64)>>);

/// One finger pans or taps, and two zoom.
fn plot(view: View, drawing: impl IntoView) -> impl IntoView {
    let Fingers(fingers) = expect_context();
    let fraction = |event: &leptos::ev::MouseEvent| {
        let bounds = event_target::<web_sys::Element>(event).get_bounding_client_rect();
        (f64::from(event.client_x()) - bounds.left()) / bounds.width().max(1.0)
    };
    let down = move |event: PointerEvent| {
        _ = event_target::<web_sys::Element>(&event).set_pointer_capture(event.pointer_id());
        fingers.write_value().insert(event.pointer_id(), (fraction(&event), fraction(&event)));
    };
    let moved = move |event: PointerEvent| {
        let (mut fingers, to, window) = (fingers.write_value(), fraction(&event), view.window());
        let other = fingers.iter().find(|(id, _)| **id != event.pointer_id()).map(|(_, &(_, at))| at);
        let Some((landed, from)) = fingers
            .get_mut(&event.pointer_id())
            .filter(|(landed, _)| other.is_some() || (to - *landed).abs() > NEAR || landed.is_nan())
        else {
            return;
        };
        view.chosen.set(Some(match other {
            Some(other) => {
                window.zoomed((*from - other).abs().max(NEAR) / (to - other).abs().max(NEAR), other)
            }
            None => Window { from: (window.from + (*from - to) * window.length).max(0.0), ..window },
        }));
        (*landed, *from) = (f64::NAN, to);
    };
    let up = move |event: PointerEvent| {
        let finger = fingers.write_value().remove(&event.pointer_id());
        finger
            .filter(|(landed, _)| !landed.is_nan() && event.type_() == "pointerup")
            .into_iter()
            .for_each(|(landed, _)| view.place_cursor(landed));
    };
    let wheel = move |event: WheelEvent| {
        if event.ctrl_key() {
            event.prevent_default();
            view.chosen.set(Some(view.window().zoomed(1.002_f64.powf(event.delta_y()), fraction(&event))));
        }
    };
    view! {
        <div
            class="plot"
            on:pointerdown=down
            on:pointermove=moved
            on:pointerup=up
            on:pointercancel=up
            on:wheel=wheel
        >
            {drawing}
        </div>
    }
}
