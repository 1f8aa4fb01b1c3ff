//! How a point is shown, and the groups that it is in. The project keeps both.

use leptos::prelude::*;
use morsetto_project::dashboard::{Group, Look, Member, PointStyle, Scale};
use web_sys::HtmlSelectElement;

use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::board::measure::decimal;
use crate::state::board::naming::look_for;
use crate::state::board::{Control, Tile};
use crate::state::workspace::Workspace;
use crate::views::parts::{button_when, checkbox};
use crate::views::plant::tiles::style_of;

/// For a number that has no full scale of its own.
const FIRST_FULL_SCALE: u16 = 1000;

const LOOKS: [(Look, &str); 7] = [
    (Look::Plain, "0 or 1"),
    (Look::Lamp, "Lamp"),
    (Look::Fan, "Fan"),
    (Look::Pump, "Pump"),
    (Look::Valve, "Valve"),
    (Look::Heater, "Heater"),
    (Look::Horn, "Horn"),
];

#[derive(Clone, Copy)]
struct Style {
    workspace: Workspace,
    address: StoredValue<String>,
    current: Memo<PointStyle>,
}

impl Style {
    fn change(self, change: impl FnOnce(&mut PointStyle)) {
        self.workspace
            .arrange(|dashboard| change(dashboard.points.entry(self.address.get_value()).or_default()));
    }
}

pub fn styling(tile: &Tile) -> AnyView {
    let State { workspace, .. } = expect_context();
    let style = Style { workspace, address: StoredValue::new(tile.address.clone()), current: style_of(tile) };
    match tile.control {
        Control::Switch => contact_ticks(tile, style).into_any(),
        _ if tile.place.as_bit().is_some() && tile.address.starts_with('O') => {
            look_choice(tile, style).into_any()
        }
        _ if tile.place.as_bit().is_some() => ().into_any(),
        Control::Slider { max } | Control::Gauge { max } => scale_form(style, max).into_any(),
        _ => scale_form(style, FIRST_FULL_SCALE).into_any(),
    }
}

fn contact_ticks(tile: &Tile, style: Style) -> impl IntoView + use<> {
    let State { simulation, .. } = expect_context();
    let place = tile.place;
    let set_switch = move |is_switch| style.change(|style| style.is_switch = is_switch);
    let set_closed = move |is_closed| {
        style.change(|style| style.is_normally_closed = is_closed);
        simulation.rest_input(place, is_closed);
    };
    [
        checkbox(
            t("A switch, which stays where it is put"),
            move || style.current.read().is_switch,
            set_switch,
        ),
        checkbox(t("Normally closed"), move || style.current.read().is_normally_closed, set_closed),
    ]
}

fn look_choice(tile: &Tile, style: Style) -> impl IntoView + use<> {
    let usual = look_for(&tile.label);
    let choose = move |event| {
        let (look, _) = LOOKS[event_target::<HtmlSelectElement>(&event).selected_index() as usize];
        style.change(|style| style.look = Some(look));
    };
    let option = move |(look, title): (Look, &'static str)| view! { <option prop:selected=move || style.current.read().look.unwrap_or(usual) == look>{t(title)}</option> };
    view! {
        <label class="field">
            <span>{t("Draw it as")}</span>
            <select on:change=choose>{LOOKS.map(option)}</select>
        </label>
    }
}

fn scale_form(style: Style, full: u16) -> impl IntoView {
    let scale = move || {
        style.current.get().scale.unwrap_or(Scale { full, low: 0.0, high: full.into(), unit: String::new() })
    };
    // A text that is no number leaves the scale as it is.
    let field = move |title: &'static str,
                      kind: &'static str,
                      get: fn(Scale) -> String,
                      set: fn(&mut Scale, &str)| {
        let enter = move |event| {
            let mut changed = scale();
            set(&mut changed, &event_target_value(&event));
            style.change(|style| style.scale = Some(changed));
        };
        view! {
            <label class="field">
                <span>{t(title)}</span>
                <input inputmode=kind maxlength="10" prop:value=move || get(scale()) on:change=enter />
            </label>
        }
    };
    let fields = [
        field(
            "Full scale",
            "decimal",
            |scale| scale.full.to_string(),
            |scale, text| scale.full = text.parse().unwrap_or(scale.full).max(1),
        ),
        field(
            "0 stands for",
            "decimal",
            |scale| scale.low.to_string(),
            |scale, text| scale.low = decimal(text).unwrap_or(scale.low),
        ),
        field(
            "Full scale stands for",
            "decimal",
            |scale| scale.high.to_string(),
            |scale, text| scale.high = decimal(text).unwrap_or(scale.high),
        ),
        field("Unit", "text", |scale| scale.unit, |scale, text| text.clone_into(&mut scale.unit)),
    ];
    let has_scale = move || style.current.read().scale.is_some();
    view! {
        <h3>{t("Scale")}</h3>
        <div class="options">{fields}</div>
        {button_when(has_scale, "No scale", move || style.change(|style| style.scale = None))}
    }
}

/// A tick for each group, which says whether the point or module at this address is in it.
pub fn group_ticks(address: String, is_module: bool) -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let address = StoredValue::new(address);
    let is_it =
        move |member: &Member| member.is_module == is_module && member.address == *address.read_value();
    let tick = move |(index, group): (usize, &Group)| {
        let set = move |is_in: bool| {
            workspace.arrange(|dashboard| {
                let Some(Group { members, .. }) = dashboard.groups.get_mut(index) else { return };
                members.retain(|member| !is_it(member));
                if is_in {
                    members.push(Member { address: address.get_value(), is_module, label: String::new() });
                }
            });
        };
        let is_in = group.members.iter().any(is_it);
        checkbox(tf("In the group “{}”", &[&group.name]), move || is_in, set)
    };
    workspace.with_dashboard(|dashboard| dashboard.groups.iter().enumerate().map(tick).collect_view())
}
