//! What can be done to a device.

use leptos::prelude::*;
use morsetto_scenario::syntax::Sort;
use morsetto_vm::Device;

use crate::platform::language::{t, tf};
use crate::state::State;
use crate::views::parts::{aside, button, button_when};
use crate::views::plant::ShownPlant;
use crate::views::plant::devices::{Seen, in_words, measure, watch};

fn simulated(device: &Device, sort: Sort, seen: Memo<Seen>) -> impl IntoView + use<> {
    let State { simulation, workspace, navigation, .. } = expect_context();
    let shown: ShownPlant = expect_context();
    let name = StoredValue::new(device.name.clone());
    let jam = move |is_jammed| {
        simulation.jam_device(&name.get_value(), is_jammed);
        shown.close_inspector();
    };
    let trace = move || {
        workspace.arrange(|dashboard| dashboard.trace(name.get_value()));
        navigation.show_trace(true);
        shown.close_inspector();
    };
    let slide = move |event| {
        if let Ok(value) = event_target_value(&event).parse() {
            simulation.move_device(&name.get_value(), value);
        }
    };
    let slider = (sort.behaviour() != Sort::Motor).then(|| {
        view! {
            <input
                type="range"
                aria-label=tf("Slide {}", &[&device.name])
                min=*device.range().start()
                max=*device.range().end()
                prop:value=move || seen.get().value
                disabled=move || !simulation.is_powered()
                on:input=slide
            />
        }
    });
    let buttons = [
        button_when(move || simulation.is_powered() && !seen.get().is_jammed, "Jam it", move || jam(true)),
        button_when(move || seen.get().is_jammed, "Free it", move || jam(false)),
        button("Add to the trace", trace),
    ];
    view! {
        {slider}
        <div class="group">{buttons}</div>
    }
}

pub fn inspection(name: &str) -> AnyView {
    let State { workspace, .. } = expect_context();
    let shown: ShownPlant = expect_context();
    let found = workspace.with_devices(|devices| {
        devices.iter().enumerate().find_map(|(index, each)| {
            Some((index, each.sort, each.wired.clone().ok().filter(|_| each.name == name)?))
        })
    });
    let Some((index, sort, device)) = found else { return ().into_any() };
    let seen = watch(&device);
    let measure = measure(&device);
    let actions = if shown.is_live {
        aside(t("This shows only what the controller reads from the device's points."))
    } else {
        simulated(&device, sort, seen).into_any()
    };
    let inspection = view! {
        <p class="reading">{move || in_words(sort, seen.get(), measure.read().as_ref())}</p>
        {actions}
        <div class="group">{button("Change…", move || shown.change_device(index))}</div>
    };
    inspection.into_any()
}
