//! Picking a new rule.

use leptos::prelude::*;
use morsetto_model::program::Role;
use morsetto_scenario::syntax::RuleLine;
use rustc_hash::FxHashSet;

use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::board::measure::decimal;
use crate::state::proofs::{in_words, never_together};
use crate::state::workspace::Analysis;
use crate::views::parts::{button_when, checkbox, marked_up};

const MOST_SUGGESTIONS: usize = 6;
const LONGEST_SECONDS: f64 = 31.0 * 24.0 * 3600.0;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    NeverTogether,
    OnlyWhile,
    Pause,
    NeverLonger,
}

const KINDS: [(Kind, &str); 4] = [
    (Kind::NeverTogether, "Never together"),
    (Kind::OnlyWhile, "Only while"),
    (Kind::Pause, "A pause between"),
    (Kind::NeverLonger, "Never longer than"),
];

/// The names of the program's points: outputs, then inputs, then the rest.
fn points_of(analysis: &Analysis) -> Vec<String> {
    let Some(image) = &analysis.compilation.image else { return Vec::new() };
    let mut seen = FxHashSet::default();
    let mut groups: [Vec<String>; 3] = Default::default();
    image.visit_accesses(|access| {
        if access.role != Role::Mentioned && access.place.as_bit().is_some() && seen.insert(access.place) {
            let area = image.target.memory().address_of(access.place).area;
            let group = if area.is_output() {
                0
            } else if area.is_input() {
                1
            } else {
                2
            };
            groups[group].push(analysis.name_of(access.place));
        }
    });
    groups.concat()
}

#[component]
pub fn Adding() -> impl IntoView {
    let State { proofs, .. } = expect_context();
    let is_open = RwSignal::new(false);
    let suggestion = move |rule: RuleLine<String>| {
        let title = tf("Add the rule: {}", &[&in_words(&rule.to_string())]);
        view! {
            <button on:click=move |_| proofs.add(&rule)>
                <span>{marked_up(&title)}</span>
            </button>
        }
    };
    view! {
        <div class="fixes">
            {move || proofs.suggestions().into_iter().take(MOST_SUGGESTIONS).map(suggestion).collect_view()}
        </div>
        <details class="adding" on:toggle=move |_| is_open.set(true)>
            <summary>{t("Add a rule")}</summary>
            <Show when=move || is_open.get()>
                <Form />
            </Show>
        </details>
    }
}

#[component]
fn Form() -> impl IntoView {
    let State { workspace, proofs, .. } = expect_context();
    let points = Memo::new(move |_| {
        workspace.good_analysis().map(|analysis| points_of(&analysis)).unwrap_or_default()
    });
    let kind = RwSignal::new(Kind::NeverTogether);
    let chosen = [RwSignal::new(0), RwSignal::new(1)];
    let is_second_off = RwSignal::new(false);
    let seconds = RwSignal::new("1".to_owned());
    let rule = move || {
        let [first, second] = chosen.map(|position| points.read().get(position.get()).cloned());
        let second = second.filter(|second| Some(second) != first.as_ref());
        let time = || {
            decimal(&seconds.read())
                .filter(|time| (0.001..=LONGEST_SECONDS).contains(time))
                .map(|time| (time * 1000.0).round() as u64)
        };
        Some(match kind.get() {
            Kind::NeverTogether => never_together(&first?, &second?),
            Kind::OnlyWhile => RuleLine::Holds(format!(
                "!{} | {}{}",
                first?,
                if is_second_off.get() { "!" } else { "" },
                second?
            )),
            Kind::Pause => RuleLine::Pause(time()?, first?, second?),
            Kind::NeverLonger => RuleLine::EndsWithin(first?, time()?),
        })
    };
    let position_in =
        |event| event_target::<web_sys::HtmlSelectElement>(&event).selected_index().max(0) as usize;
    let point_field = move |title: &'static str, position: RwSignal<usize>| {
        let option = move |(index, name): (usize, String)| view! { <option prop:selected=move || position.get() == index>{name}</option> };
        view! {
            <label class="field">
                <span>{t(title)}</span>
                <select on:change=move |event| {
                    position.set(position_in(event))
                }>{move || points.get().into_iter().enumerate().map(option).collect_view()}</select>
            </label>
        }
    };
    let add = move || {
        if let Some(rule) = rule() {
            proofs.add(&rule);
        }
    };
    let form = NodeRef::<leptos::html::Div>::new();
    form.on_load(|form| form.scroll_into_view_with_bool(false));
    view! {
        <div class="form-row" node_ref=form>
            {point_field("This point", chosen[0])}
            <label class="field">
                <span>{t("Kind of rule")}</span>
                <select on:change=move |event| {
                    kind.set(KINDS[position_in(event)].0)
                }>{KINDS.map(|(_, title)| view! { <option>{t(title)}</option> })}</select>
            </label>
            <Show when=move || {
                kind.get() != Kind::NeverLonger
            }>{point_field("The other point", chosen[1])}</Show>
            <Show when=move || {
                kind.get() == Kind::OnlyWhile
            }>
                {checkbox(t("is off"), move || is_second_off.get(), move |is_off| is_second_off.set(is_off))}
            </Show>
            <label
                class="field short"
                hidden=move || matches!(kind.get(), Kind::NeverTogether | Kind::OnlyWhile)
            >
                <span>{t("Seconds")}</span>
                <input
                    inputmode="decimal"
                    prop:value=seconds
                    on:input=move |event| seconds.set(event_target_value(&event))
                />
            </label>
            {button_when(move || rule().is_some(), "Add this rule", add)}
        </div>
    }
}
