//! The form that adds a device, or changes one.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use morsetto_model::Dialect;
use morsetto_scenario::syntax::Sort;
use web_sys::HtmlSelectElement;

use crate::platform::language::t;
use crate::state::State;
use crate::state::board::device_form::{DeviceForm, Entry, Field, operand_of, sort_title};
use crate::state::board::functions::Suggestion;
use crate::state::board::measure::Measure;
use crate::state::board::{Control, Tile};
use crate::views::parts::{sentence, trouble};
use crate::views::plant::ShownPlant;

fn is_classic(shown: ShownPlant) -> bool {
    shown.target.get().dialect() == Dialect::Classic
}

/// The used ones first.
fn tiles_for(entry: Entry, shown: ShownPlant) -> Vec<Tile> {
    let cards = shown.cards.read();
    let tiles = cards.iter().flat_map(|card| &card.tiles).filter(|tile| entry.takes(tile)).cloned();
    let (spare, mut used): (Vec<_>, Vec<_>) = tiles.partition(|tile| tile.is_spare);
    used.extend(spare);
    used
}

/// The unit of the form's sensor, and the most that it reads.
fn sensor_of(form: &DeviceForm, state: State, shown: ShownPlant) -> (Measure, u16) {
    let place = state
        .workspace
        .good_analysis()
        .and_then(|analysis| analysis.compilation.operand(form.text(Field::Sensor)).ok());
    let tile = place.and_then(|operand| {
        tiles_for(Entry::Sensor, shown).into_iter().find(|tile| tile.place == operand.place)
    });
    let Some(tile) = tile else { return (Measure::default(), u16::MAX) };
    let chosen =
        state.workspace.with_dashboard(|dashboard| dashboard.points.get(&tile.address)?.scale.clone());
    let highest = if let Control::Slider { max } | Control::Gauge { max } = tile.control {
        max
    } else {
        tile.place.max_value()
    };
    (Measure::of(tile.unit, chosen.as_ref()).unwrap_or_default(), highest)
}

fn point_choice(field: Field, entry: Entry, form: RwSignal<DeviceForm>) -> AnyView {
    let shown: ShownPlant = expect_context();
    let chosen = form.read_untracked().text(field).to_owned();
    let mut choices = vec![(String::new(), "–".to_owned())];
    choices.extend(
        tiles_for(entry, shown).iter().map(|tile| (operand_of(tile, is_classic(shown)), tile.full_name())),
    );
    // The line may name a point in another way, or one that the program no longer has.
    if choices.iter().all(|(operand, _)| *operand != chosen) {
        choices.push((chosen.clone(), chosen.clone()));
    }
    let option = |(operand, title): (String, String)| {
        view! {
            <option selected=operand == chosen value=operand.clone()>
                {title}
            </option>
        }
    };
    let choice = view! {
        <select on:change=move |event| {
            form.write().set(field, event_target_value(&event))
        }>{choices.into_iter().map(option).collect_view()}</select>
    };
    choice.into_any()
}

fn field_view(field: Field, form: RwSignal<DeviceForm>, sensor: Memo<(Measure, u16)>) -> impl IntoView {
    let control = match field.title_and_entry() {
        (_, Entry::Number) => {
            let text = form.read_untracked().text(field).to_owned();
            // An iPad's number pad has no minus sign.
            let mode = if matches!(field, Field::Drift | Field::Rate(_)) { "text" } else { "decimal" };
            view! {
                <input
                    inputmode=mode
                    value=text
                    on:input=move |event| form.write().set(field, event_target_value(&event))
                />
            }
            .into_any()
        }
        (_, entry) => untrack(|| point_choice(field, entry, form)),
    };
    view! {
        <label class="field" class:new-row=matches!(field, Field::Cause(_) | Field::Float(_))>
            <span>{move || field.title(&sensor.read().0)}</span>
            {control}
        </label>
    }
}

fn form_view(first: DeviceForm) -> AnyView {
    let state: State = expect_context();
    let shown: ShownPlant = expect_context();
    let DeviceForm { index, sort, .. } = first;
    let name = first.name.clone();
    let form = RwSignal::new(first);
    let sensor = Memo::new(move |_| sensor_of(&form.read(), state, shown));
    let refusal = RwSignal::new(None::<String>);
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        let (measure, highest) = sensor.get();
        let line = form.read().line(&measure, highest);
        match line.and_then(|line| state.workspace.keep_device(index, line)) {
            Ok(()) => shown.close_inspector(),
            Err(why) => refusal.set(Some(sentence(&why))),
        }
    };
    let choose_sort = move |event| {
        form.write().sort = Sort::WORDS[event_target::<HtmlSelectElement>(&event).selected_index() as usize].0
    };
    let remove_button = index.map(|index| {
        let remove = move |_| {
            shown.close_inspector();
            state.workspace.remove_device(index);
        };
        view! {
            <button type="button" on:click=remove>
                {t("Remove the device")}
            </button>
        }
    });
    let form = view! {
        <form class="device-form" on:submit=submit>
            <div class="pairs">
                <label class="field">
                    <span>{t("Kind")}</span>
                    <select on:change=choose_sort>
                        {Sort::WORDS
                            .map(|(each, _)| {
                                view! { <option selected=each == sort>{t(sort_title(each))}</option> }
                            })}
                    </select>
                </label>
                <label class="field">
                    <span>{t("Name")}</span>
                    <input
                        value=name
                        maxlength="40"
                        autocapitalize="off"
                        on:input=move |event| form.write().name = event_target_value(&event)
                    />
                </label>
                <For
                    each=move || form.read().fields()
                    key=|field| *field
                    children=move |field| field_view(field, form, sensor)
                />
            </div>
            <div role="alert">{move || refusal.get().map(|why| trouble(&why))}</div>
            <div class="group">
                <button class="primary">
                    {t(if index.is_some() { "Keep the changes" } else { "Add the device" })}
                </button>
                {remove_button}
            </div>
        </form>
    };
    form.into_any()
}

pub fn to_add(suggestion: Option<Suggestion>) -> AnyView {
    let shown: ShownPlant = expect_context();
    form_view(suggestion.map(|each| DeviceForm::suggested(&each, is_classic(shown))).unwrap_or_default())
}

pub fn to_change(index: usize) -> AnyView {
    let state: State = expect_context();
    let line =
        state.workspace.with_dashboard(|dashboard| dashboard.devices.get(index).cloned()).unwrap_or_default();
    let (measure, _) = sensor_of(&DeviceForm::of(index, &line, &Measure::default()), state, expect_context());
    form_view(DeviceForm::of(index, &line, &measure))
}
