//! A device's tile. On a real plant it shows only what can be read from the device's points.

use leptos::prelude::*;
use morsetto_model::program::Contact;
use morsetto_scenario::syntax::Sort;
use morsetto_vm::{Device, DeviceKind};

use super::drawings::device_drawing;
use super::tiles::{measure_of, more_button};
use super::{ShownPlant, Subject};
use crate::platform::language::t;
use crate::state::State;
use crate::state::board::measure::Measure;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Seen {
    /// None if no input tells.
    pub value: Option<u16>,
    /// As [`morsetto_vm::DeviceState::direction`]. On a real plant it is what the relays ask for.
    pub direction: i8,
    pub is_jammed: bool,
    pub has_both_relays_on: bool,
}

fn read_live(device: &Device) -> Memo<Seen> {
    let shown: ShownPlant = expect_context();
    let contact = |Contact { bit, inverted }| {
        let value = shown.plant().watch(bit.into());
        Signal::derive(move || (value.get() == 1) != inverted)
    };
    match &device.kind {
        DeviceKind::Shutter(shutter) => {
            let [up, down] = [shutter.up, shutter.down].map(contact);
            let ends = [(shutter.top.map(contact), 0), (shutter.bottom.map(contact), 100)];
            Memo::new(move |_| Seen {
                value: ends
                    .iter()
                    .find(|(switch, _)| switch.is_some_and(|switch| switch.get()))
                    .map(|&(_, value)| value),
                direction: i8::from(down.get()) - i8::from(up.get()),
                is_jammed: false,
                has_both_relays_on: up.get() && down.get(),
            })
        }
        DeviceKind::Vessel(vessel) => {
            let sensor = shown.plant().watch(vessel.sensor);
            Memo::new(move |_| Seen { value: Some(sensor.get()), ..Seen::default() })
        }
        DeviceKind::Motor(motor) => {
            let feedback = motor.feedback.map(contact);
            Memo::new(move |_| Seen {
                value: feedback.map(|feedback| feedback.get().into()),
                ..Seen::default()
            })
        }
        _ => Memo::new(|_| Seen::default()),
    }
}

pub fn watch(device: &Device) -> Memo<Seen> {
    let State { simulation, .. } = expect_context();
    let ShownPlant { is_live, .. } = expect_context();
    if is_live {
        return read_live(device);
    }
    let state = simulation.watch_device(device.name.clone());
    Memo::new(move |_| match state.get() {
        Some(state) => Seen {
            value: Some(state.value),
            direction: state.direction,
            is_jammed: state.is_jammed,
            has_both_relays_on: state.has_both_relays_on,
        },
        None => Seen::default(),
    })
}

/// That of its sensor, if it has one.
pub fn measure(device: &Device) -> Memo<Option<Measure>> {
    let shown: ShownPlant = expect_context();
    let DeviceKind::Vessel(vessel) = &device.kind else { return Memo::new(|_| None) };
    let cards = shown.cards.read_untracked();
    match cards.iter().flat_map(|card| &card.tiles).find(|tile| tile.place == vessel.sensor) {
        Some(tile) => measure_of(tile),
        None => Memo::new(|_| None),
    }
}

pub fn in_words(sort: Sort, seen: Seen, measure: Option<&Measure>) -> String {
    let value = match (sort.behaviour(), seen.value) {
        (_, None) => t("not known").to_owned(),
        (Sort::Shutter, Some(value)) => format!("{value} %"),
        (Sort::Tank, Some(value)) => {
            measure.map_or(value.to_string(), |measure| measure.show_with_symbol(value))
        }
        (_, Some(value)) if sort == Sort::Valve => if value == 1 { t("open") } else { t("shut") }.to_owned(),
        (_, Some(value)) => if value == 1 { t("running") } else { t("stopped") }.to_owned(),
    };
    let arrow = match (seen.direction, sort.behaviour() == Sort::Shutter) {
        (0, _) => "",
        (1, true) | (-1, false) => " ▼",
        _ => " ▲",
    };
    value + arrow
}

fn tile(device: Device, sort: Sort) -> AnyView {
    let State { simulation, .. } = expect_context();
    let shown: ShownPlant = expect_context();
    let seen = watch(&device);
    let measure = measure(&device);
    let [low, high] = [*device.range().start(), *device.range().end()].map(f64::from);
    let fraction =
        Memo::new(move |_| Some(((f64::from(seen.get().value?) - low) / (high - low)).clamp(0.0, 1.0)));
    let trouble = Memo::new(move |_| match seen.get() {
        Seen { has_both_relays_on: true, .. } => Some(t("Both relays are on")),
        Seen { is_jammed: true, .. } => Some(t("Jammed")),
        _ => None,
    });
    let name = StoredValue::new(device.name.clone());
    let is_recording = Memo::new(move |_| !shown.is_live && simulation.status().recorded.is_some());
    let tap = move |_| {
        if is_recording.get() {
            simulation.expect_device(&name.get_value())
        } else {
            shown.inspect(Subject::Device(name.get_value()))
        }
    };
    let tile = view! {
        <button
            class="tile device"
            class:troubled=move || trouble.get().is_some()
            data-device=device.name.clone()
            data-sort=sort.word()
            data-value=move || seen.get().value
            on:click=tap
        >
            {device_drawing(sort, fraction)}
            <span class="caption">
                <span class="name">{device.name.clone()}</span>
                <span class="reading" class:unknown=move || seen.get().value.is_none()>
                    {move || in_words(sort, seen.get(), measure.read().as_ref())}
                </span>
                <strong>{trouble}</strong>
            </span>
        </button>
        {move || {
            is_recording.get().then(|| more_button(&name.get_value(), Subject::Device(name.get_value())))
        }}
    };
    tile.into_any()
}

pub fn device_tile(name: String) -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let device = Memo::new(move |_| {
        workspace.with_devices(|devices| {
            devices.iter().find(|each| each.name == name && each.wired.is_ok()).cloned()
        })
    });
    move || {
        let own = device.get()?;
        Some(untrack(|| own.wired.map(|device| tile(device, own.sort)).ok()))
    }
}
