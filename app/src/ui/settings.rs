//! The choices that hold for every project.

use gloo::utils::window;
use leptos::html::Dialog;
use leptos::prelude::*;
use morsetto_locale::Language;

use super::browser::{preference, set_preference};
use super::icons::Icon;
use super::language::{self, t};
use super::parts::DialogHead;

const EDITOR: &str = "editor";

#[derive(Clone, Copy)]
pub struct Preferences {
    pub is_monaco: RwSignal<bool>,
}

/// Monaco does not work by touch.
fn has_mouse() -> bool {
    window().match_media("(pointer:fine)").ok().flatten().is_some_and(|query| query.matches())
}

impl Preferences {
    pub fn load() -> Self {
        Self {
            is_monaco: RwSignal::new(has_mouse() && preference(EDITOR).is_some_and(|name| name == "monaco")),
        }
    }
}

#[component]
pub fn Settings() -> impl IntoView {
    let (Preferences { is_monaco }, dialog) = (expect_context(), NodeRef::<Dialog>::new());
    let chosen = preference(language::PREFERENCE).and_then(|tag| Language::of_tag(&tag));
    let choose_language = |code: String| {
        set_preference(language::PREFERENCE, &code);
        _ = window().location().reload();
    };
    let choose_editor = move |name: String| {
        set_preference(EDITOR, &name);
        is_monaco.set(name == "monaco");
    };
    let editors = move || {
        view! {
            <label class="field">
                {t("Editor")} <select on:change:target=move |event| choose_editor(event.target().value())>
                    <option value="codemirror" prop:selected=move || !is_monaco.get()>
                        {t("CodeMirror (standard)")}
                    </option>
                    <option value="monaco" prop:selected=is_monaco>
                        {t("Monaco (as in VS Code)")}
                    </option>
                </select>
            </label>
        }
    };
    view! {
        <button
            class="preferences"
            aria-label=t("Preferences")
            title=t("Preferences")
            aria-haspopup="dialog"
            on:click=move |_| _ = dialog.get().map(|dialog| dialog.show_modal())
        >
            {Icon::Sliders.view()}
        </button>
        <dialog node_ref=dialog class="small" aria-label=t("Preferences") closedby="any">
            <DialogHead title="Preferences" dialog />
            <label class="field">
                {t("Language")} <select on:change:target=move |event| choose_language(event.target().value())>
                    <option value="">{t("As the browser")}</option>
                    {Language::ALL
                        .map(|language| {
                            view! {
                                <option
                                    value=language.code()
                                    lang=language.code()
                                    selected=chosen == Some(language)
                                >
                                    {language.own_name()}
                                </option>
                            }
                        })}
                </select>
            </label>
            <p class="aside">
                {t(
                    "The page reloads in the new language. The translations were written by a language model.",
                )}
            </p>
            {has_mouse().then(editors)}
            <p class="aside">
                {t("Morsetto is independent of Duemmegi, and has not been tried against a real controller.")}
            </p>
        </dialog>
    }
}
