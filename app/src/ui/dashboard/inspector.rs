//! The dialog for one point or module.

use leptos::ev::SubmitEvent;
use leptos::html::{Dialog, Input};
use leptos::prelude::*;
use morsetto_model::Place;
use morsetto_model::program::Port;
use morsetto_project::dashboard::{Member, PointStyle, Scale};
use morsetto_vm::Health;
use morsetto_vm::session::Action;

use super::cards::{is_forced, is_locked, style_of};
use super::simulator::Why;
use super::{Shown, Subject, spoken};
use crate::board::{Control, Tile};
use crate::simulator::{PauseWhen, RunState};
use crate::ui::Navigation;
use crate::ui::icons::Icon;
use crate::ui::language::{t, tf};
use crate::ui::plant::{Plant, ShownPlant};
use crate::ui::simulation::Simulation;
use crate::ui::workspace::Workspace;

#[component]
pub fn Inspector() -> impl IntoView {
    let (shown, dialog): (Shown, _) = (expect_context(), NodeRef::<Dialog>::new());
    Effect::new(move || {
        dialog.get().iter().for_each(|dialog| {
            if shown.subject.with(Option::is_some) { _ = dialog.show_modal() } else { dialog.close() }
        })
    });
    let title = move || match shown.subject.get()? {
        Subject::Point(tile) => Some(spoken(&tile)),
        Subject::Module(ports) => Some(ports.iter().map(Port::to_string).collect::<Vec<_>>().join(" ")),
    };
    let content =
        move || {
            match shown.subject.get()? {
        Subject::Point(tile) => Some(view! {
            {if shown.is_live { switching(&tile).into_any() } else { probing(tile.clone()).into_any() }}
            {styling(&tile)}
            {membership(shown.target.get_untracked().memory().address_of(tile.place).to_string(), false)}
        }.into_any()),
        Subject::Module(ports) => Some(view! {
            {membership(ports[0].to_string(), true)}
            {(!shown.is_live).then(|| failing(ports))}
        }.into_any()),
    }
        };
    view! {
        <dialog
            class:live-dialog=shown.is_live
            node_ref=dialog
            aria-label=title
            closedby="any"
            on:close=move |_| {
                if dialog.get().is_some_and(|dialog| !dialog.open()) {
                    shown.subject.set(None)
                }
            }
        >
            <div class="dialog-head">
                <h2>{title}</h2>
                <button aria-label=t("Close") on:click=move |_| shown.subject.set(None)>
                    {Icon::Close.view()}
                </button>
            </div>
            {content}
        </dialog>
    }
}

/// A real plant's point: its state, and the buttons that change it.
fn switching(tile: &Tile) -> Option<impl IntoView + use<>> {
    let (plant, shown): (ShownPlant, Shown) = (expect_context(), expect_context());
    let place = Place::from(tile.place.as_bit()?);
    let value = plant.get().watch(place);
    let is_locked = is_locked(tile);
    let button = move |title: &'static str, wanted: u16| {
        let switch = move |_| {
            plant.get().write(place, wanted);
            shown.subject.set(None);
        };
        view! {
            <button class="danger" disabled=move || is_locked() || value.get() == wanted on:click=switch>
                {t(title)}
            </button>
        }
    };
    let advice = move || match is_locked() {
        true => t("Switching needs a connection that allows writing."),
        false => t("This works the real plant at once, and no interlock of the program prevents it."),
    };
    let buttons = (tile.control == Control::Toggle).then(|| {
        view! {
            <div class="group">{button("Switch on", 1)} {button("Switch off", 0)}</div>
            <p class="aside">{advice}</p>
        }
    });
    Some(view! {
        <p role="status">{move || t(if value.get() == 1 { "It is on." } else { "It is off." })}</p>
        {buttons}
    })
}

fn probing(tile: Tile) -> impl IntoView {
    let (simulation, workspace, navigation, shown): (Simulation, Workspace, Navigation, Shown) =
        (expect_context(), expect_context(), expect_context(), expect_context());
    let (place, field, is_forced, value) =
        (tile.place, NodeRef::<Input>::new(), is_forced(&tile), simulation.watch(tile.place));
    let (name, address) =
        (spoken(&tile), shown.target.get_untracked().memory().address_of(place).to_string());
    let force = move |value| simulation.apply(Action::Force(place, value));
    let force_typed = move |event: SubmitEvent| {
        event.prevent_default();
        field
            .get()
            .and_then(|field| field.value().parse::<f64>().ok())
            .into_iter()
            .for_each(|value| force(Some(value as u16)));
    };
    let forcing = match place.as_bit() {
        Some(_) => view! {
            <button on:click=move |_| force(Some(1))>{t("Force on")}</button>
            <button on:click=move |_| force(Some(0))>{t("Force off")}</button>
        }
        .into_any(),
        None => view! {
            <form class="group" on:submit=force_typed>
                <input
                    type="number"
                    required
                    min="0"
                    max=place.max_value()
                    value=value.get_untracked()
                    aria-label=t("Value")
                    node_ref=field
                />
                <button>{t("Force")}</button>
            </form>
        }
        .into_any(),
    };
    let trace = move |_| {
        workspace.arrange(|dashboard| dashboard.trace(address.clone()));
        navigation.shows_trace.set(true);
        shown.subject.set(None);
    };
    let pause = move |_| {
        simulation.act(|simulator| simulator.pause_when(Some(PauseWhen::Changes(place))));
        simulation.pause_when.set(Some(tf("{} changes", &[&name])));
        shown.subject.set(None);
    };
    let expect = move |_| {
        simulation.act(|simulator| simulator.expect(place));
        shown.subject.set(None);
    };
    view! {
        <Show when=move || simulation.state.get() != RunState::Stopped>
            <Why place value />
        </Show>
        <div class="group">
            {forcing} <button disabled=move || !is_forced() on:click=move |_| force(None)>
                {t("Release")}
            </button> <button on:click=trace>{t("Add to the trace")}</button>
            <button on:click=pause>{t("Pause when it changes")}</button>
            <button hidden=move || simulation.status.get().recorded.is_none() on:click=expect>
                {t("Expect this value")}
            </button>
        </div>
    }
}

fn styling(tile: &Tile) -> AnyView {
    let (workspace, simulation): (Workspace, Simulation) = (expect_context(), expect_context());
    let (style, address, place) = (style_of(tile), StoredValue::new(tile.address.clone()), tile.place);
    let change = move |edit: &dyn Fn(&mut PointStyle)| {
        workspace.arrange(|dashboard| edit(dashboard.points.entry(address.get_value()).or_default()))
    };
    if tile.control == Control::Switch {
        let set_closed = move |is_closed: bool| {
            change(&|style| style.is_normally_closed = is_closed);
            simulation.act(|simulator| simulator.rest_input(simulator.current(), place, is_closed.into()));
        };
        return view! {
            <label class="tick">
                <input
                    type="checkbox"
                    prop:checked=move || style.get().is_switch
                    on:change=move |_| change(&|style| style.is_switch ^= true)
                />
                {t("A switch, which stays where it is put")}
            </label>
            <label class="tick">
                <input
                    type="checkbox"
                    prop:checked=move || style.get().is_normally_closed
                    on:change:target=move |event| set_closed(event.target().checked())
                />
                {t("Normally closed")}
            </label>
        }
        .into_any();
    }
    if place.as_bit().is_some() {
        return ().into_any();
    }
    let full = if let Control::Slider { max } | Control::Gauge { max } = tile.control { max } else { 1000 };
    let scale =
        move || style.get().scale.unwrap_or(Scale { full, low: 0.0, high: full.into(), unit: String::new() });
    let field = move |title: &'static str,
                      kind: &'static str,
                      get: fn(Scale) -> String,
                      set: fn(&mut Scale, &str)| {
        let enter = move |text: String| change(&|style| set(style.scale.insert(untrack(scale)), &text));
        view! {
            <label class="field">
                {t(title)}
                <input
                    type=kind
                    step="any"
                    maxlength="10"
                    prop:value=move || get(scale())
                    on:change:target=move |event| enter(event.target().value())
                />
            </label>
        }
    };
    view! {
        <h3>{t("Scale")}</h3>
        <div class="options">
            {field(
                "Full scale",
                "number",
                |scale| scale.full.to_string(),
                |scale, text| scale.full = text.parse().unwrap_or(scale.full).max(1),
            )}
            {field(
                "0 stands for",
                "number",
                |scale| scale.low.to_string(),
                |scale, text| scale.low = text.parse().unwrap_or(scale.low),
            )}
            {field(
                "Full scale stands for",
                "number",
                |scale| scale.high.to_string(),
                |scale, text| scale.high = text.parse().unwrap_or(scale.high),
            )} {field("Unit", "text", |scale| scale.unit, |scale, text| text.clone_into(&mut scale.unit))}
        </div>
        <button
            disabled=move || style.get().scale.is_none()
            on:click=move |_| change(&|style| style.scale = None)
        >
            {t("No scale")}
        </button>
    }
    .into_any()
}

fn membership(address: String, is_module: bool) -> impl IntoView {
    let (workspace, address): (Workspace, _) = (expect_context(), StoredValue::new(address));
    let is_it = move |member: &Member| member.is_module == is_module && member.address == address.get_value();
    let tick = move |(index, group): (usize, &morsetto_project::dashboard::Group)| {
        let set = move |is_in: bool| {
            workspace.arrange(|dashboard| {
                let members = &mut dashboard.groups[index].members;
                members.retain(|member| !is_it(member));
                members.extend(is_in.then(|| Member {
                    address: address.get_value(),
                    is_module,
                    label: String::new(),
                }));
            });
        };
        view! {
            <label class="tick">
                <input
                    type="checkbox"
                    checked=group.members.iter().any(is_it)
                    on:change:target=move |event| set(event.target().checked())
                />
                {tf("In the group “{}”", &[&group.name])}
            </label>
        }
    };
    workspace
        .dashboard
        .with_untracked(|dashboard| dashboard.groups.iter().enumerate().map(tick).collect_view())
}

fn failing(ports: Vec<Port>) -> impl IntoView {
    let (simulation, shown, ports): (Simulation, Shown, _) =
        (expect_context(), expect_context(), StoredValue::new(ports));
    let button = move |(title, health): (&'static str, Health)| {
        let set = move |_| {
            ports.get_value().into_iter().for_each(|port| simulation.apply(Action::Health(port, health)));
            shown.subject.set(None);
        };
        view! {
            <button disabled=move || simulation.state.get() == RunState::Stopped on:click=set>
                {t(title)}
            </button>
        }
    };
    view! {
        <p class="aside">{t("The controller notices a failed module after 5 s.")}</p>
        <div class="group">
            {[("Fail it", Health::Failed), ("Double its address", Health::Doubled), ("Mend it", Health::Good)]
                .map(button)}
        </div>
    }
}
