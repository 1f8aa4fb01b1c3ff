//! The choices that hold for every project.

use leptos::prelude::*;
use morsetto_locale::Language;

use crate::platform::language::t;
use crate::platform::texts;
use crate::views::editor::{Editing, can_use_monaco};
use crate::views::parts::{Icon, Modal, aside};

#[component]
pub fn Preferences() -> impl IntoView {
    let is_open = RwSignal::new(false);
    let reloading =
        t("The page reloads in the new language. The translations were written by a language model.");
    let independence =
        t("Morsetto is independent of Duemmegi, and has not been tried against a real controller.");
    view! {
        <button
            class="preferences"
            aria-label=t("Preferences")
            title=t("Preferences")
            aria-haspopup="dialog"
            on:click=move |_| is_open.set(true)
        >
            {Icon::Sliders.view()}
        </button>
        <Modal title=t("Preferences") class="small" is_open close=move || is_open.set(false)>
            <LanguageChoice />
            {aside(reloading)}
            {can_use_monaco().then(EditorChoice)}
            {aside(independence)}
        </Modal>
    }
}

#[component]
fn LanguageChoice() -> impl IntoView {
    let option = |language: Language| {
        let is_chosen = texts::chosen_language() == Some(language);
        view! {
            <option value=language.code() lang=language.code() selected=is_chosen>
                {language.own_name()}
            </option>
        }
    };
    let choose = |event| texts::choose_language(&event_target_value(&event));
    view! {
        <label class="field">
            <span>{t("Language")}</span>
            <select on:change=choose>
                <option value="">{t("As the browser")}</option>
                {Language::ALL.map(option)}
            </select>
        </label>
    }
}

#[component]
fn EditorChoice() -> impl IntoView {
    let editing: Editing = expect_context();
    let choose = move |event| editing.choose_monaco(event_target_value(&event) == "monaco");
    view! {
        <label class="field">
            <span>{t("Editor")}</span>
            <select on:change=choose>
                <option value="codemirror" prop:selected=move || !editing.is_monaco()>
                    {t("CodeMirror (standard)")}
                </option>
                <option value="monaco" prop:selected=move || editing.is_monaco()>
                    {t("Monaco (as in VS Code)")}
                </option>
            </select>
        </label>
    }
}
