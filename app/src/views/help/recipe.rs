//! A recipe's form, with the code that it would add.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use morsetto_project::Sheet;
use morsetto_recipes::{Field, FieldKind, Form, Offer, RECIPES, Recipe};

use super::Bookmark;
use crate::platform::language::{language, t, tf};
use crate::state::State;
use crate::state::help::recipe_words;
use crate::state::navigation::{HelpRequest, Pane};
use crate::state::workspace::{Tab, TabLine};
use crate::views::editor::Editing;
use crate::views::parts::{marked_up, sentence, trouble};

pub(super) fn recipe_page(recipe: &'static Recipe, bookmark: Bookmark) -> AnyView {
    let State { workspace, navigation, .. } = expect_context();
    let editing: Editing = expect_context();
    let summary = view! { <p>{marked_up(t(recipe.summary))}</p> };
    if !recipe.targets.contains(&untrack(|| workspace.fresh_analysis()).compilation.target) {
        let titles: Vec<_> = recipe.targets.iter().map(|target| t(target.title())).collect();
        return (summary, trouble(&tf("This recipe is only for: {}.", &[&titles.join(", ")]))).into_any();
    }
    let form = RwSignal::new(untrack(|| recipe.form(&workspace.project(), language())));
    let added = move || recipe.added_to(&untrack(|| workspace.project()), &form.read(), language());
    let preview = Memo::new(move |_| added().map(|added| added.code));
    let add = move |event: SubmitEvent| {
        event.prevent_default();
        let Ok(added) = added() else { return };
        bookmark.topic.set(None);
        bookmark.search.set(String::new());
        navigation.show_help(None);
        workspace.take_over(added.project);
        workspace.show_tab(Tab::Text(Sheet::Equations));
        navigation.show_pane(Pane::Program);
        editing.scroll_to(TabLine { sheet: Sheet::Equations, line: added.first_line }.start());
    };
    let fields = recipe.fields.iter().enumerate().map(|(index, own)| field(own, index, form)).collect_view();
    view! {
        {summary}
        <form on:submit=add>
            <div class="recipe-fields">
                <label class="field">
                    <span>{t("Name")}</span>
                    <input
                        maxlength="30"
                        spellcheck="false"
                        prop:value=form.read_untracked().name.clone()
                        on:input=move |event| form.write().name = event_target_value(&event)
                    />
                </label>
                {fields}
            </div>
            <div role="status">{move || preview.get().err().map(|why| trouble(&sentence(&why)))}</div>
            <button class="primary" disabled=move || preview.read().is_err()>
                {t("Add to the program")}
            </button>
            <pre class="preview" tabindex="0" hidden=move || preview.read().is_err()>
                {move || preview.get().ok()}
            </pre>
        </form>
    }
    .into_any()
}

fn offer_title(offer: &Offer) -> String {
    match (offer.name.as_str(), offer.new_module.as_str()) {
        ("", "") => tf("{}, free", &[&offer.address]),
        ("", model) => tf("{}, on a new {}", &[&offer.address, &model]),
        (name, _) => format!("{} · {name}", offer.address),
    }
}

fn field(field: &'static Field, index: usize, form: RwSignal<Form>) -> impl IntoView {
    let first = form.read_untracked().values[index].clone();
    let change = move |event| form.write().values[index] = event_target_value(&event);
    let control = match field.kind {
        FieldKind::Point(_) => {
            let option = |offer: &Offer| {
                view! {
                    <option value=offer.address.clone() selected=offer.address == first>
                        {offer_title(offer)}
                    </option>
                }
            };
            view! {
                <select on:input=change>
                    {form.read_untracked().offers[index].iter().map(option).collect_view()}
                </select>
            }
            .into_any()
        }
        FieldKind::TimeOfDay { .. } => {
            view! { <input type="time" prop:value=first on:input=change /> }.into_any()
        }
        _ => view! { <input inputmode="decimal" prop:value=first on:input=change /> }.into_any(),
    };
    let unit = field.kind.unit();
    view! {
        <label class="field">
            <span>{t(field.label)} {(!unit.is_empty()).then(|| format!(" ({unit})"))}</span>
            {control}
        </label>
    }
}

/// Rows for the list of keywords: the recipes for the project's target that have a word, which is in lower case.
pub fn recipe_rows(word: &str) -> AnyView {
    let State { workspace, navigation, .. } = expect_context();
    let target = untrack(|| workspace.target());
    let row = |recipe: &'static Recipe| {
        let open = move |_| navigation.show_help(Some(HelpRequest::Topic(format!("recipe/{}", recipe.id))));
        view! {
            <li>
                <button class="row" on:click=open>
                    <span class="what">
                        <span>{t(recipe.title)}</span>
                        <span class="hint">{marked_up(t(recipe.summary))}</span>
                    </span>
                    <span class="where">{t("Recipe")}</span>
                </button>
            </li>
        }
    };
    let found = RECIPES.iter().filter(|recipe| {
        recipe.targets.contains(&target) && recipe_words(recipe).to_lowercase().contains(word)
    });
    view! {
        <ul class="rows" aria-label=t("Recipes")>
            {found.map(row).collect_view()}
        </ul>
    }
    .into_any()
}
