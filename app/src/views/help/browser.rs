//! Help's search box, its list of topics, and the topic that is open.

use leptos::ev::MouseEvent;
use leptos::html::Input;
use leptos::prelude::*;
use morsetto_compiler::Code;
use web_sys::Element;

use super::Bookmark;
use super::recipe::recipe_page;
use crate::platform::language::{not_fetched_text, t};
use crate::platform::{dom, help, spawn};
use crate::state::State;
use crate::state::help::{Content, DIAGNOSTICS, Topic, of_keyword, search, topics};
use crate::state::navigation::HelpRequest;
use crate::views::parts::{aside, button, empty, marked_up, tab_content};

const MOST_RESULTS: usize = 40;

#[component]
pub fn Browser() -> impl IntoView {
    let State { navigation, .. } = expect_context();
    let bookmark: Bookmark = expect_context();
    let all = RwSignal::new(None::<Vec<Topic>>);
    let is_manual_missing = RwSignal::new(false);
    let request = untrack(|| navigation.help());
    spawn(async move {
        let manual = help::topics().await;
        is_manual_missing.try_set(manual.is_none());
        let found = topics(manual.unwrap_or_default());
        match request {
            Some(HelpRequest::Topic(id)) => bookmark.topic.set(Some(id)),
            Some(HelpRequest::Keyword(word)) if let Some(topic) = of_keyword(&found, &word) => {
                bookmark.topic.set(Some(topic.id.clone()))
            }
            _ => {}
        }
        all.try_set(Some(found));
    });
    let field = NodeRef::<Input>::new();
    // On a tablet the keyboard would cover the list.
    Effect::new(move || {
        if let Some(field) = field.get().filter(|_| dom::matches_media("(pointer:fine)")) {
            _ = field.focus();
        }
    });
    let type_search = move |event| {
        bookmark.search.set(event_target_value(&event));
        bookmark.topic.set(None);
    };
    let open = Memo::new(move |_| {
        all.read().as_ref()?.iter().position(|topic| Some(&topic.id) == bookmark.topic.read().as_ref())
    });
    let content = move |open: Option<usize>| {
        let topic = open.and_then(|position| Some(all.read_untracked().as_ref()?[position].clone()));
        let list = move || all.read().as_deref().map(|all| listing(all, bookmark));
        let inside = topic.map_or_else(|| list.into_any(), |topic| article(topic, bookmark));
        view! {
            <div class="help-content" tabindex="0">
                {inside}
            </div>
        }
        .into_any()
    };
    let missing = || aside(not_fetched_text());
    view! {
        <input
            node_ref=field
            type="search"
            aria-label=t("Search the help")
            placeholder=t("Search: shutter, stair light, TIMER, E002…")
            prop:value=bookmark.search
            on:input=type_search
        />
        {move || is_manual_missing.get().then(missing)}
        {tab_content(move || open.get(), content)}
    }
}

fn choices(topics: &[&Topic], bookmark: Bookmark, shows_group: bool) -> AnyView {
    let choice = |topic: &&Topic| {
        let id = topic.id.clone();
        let remark = match topic.content {
            Content::Recipe(recipe) => t(recipe.summary).to_owned(),
            _ if shows_group && topic.group != topic.title => topic.group.clone(),
            _ => String::new(),
        };
        view! {
            <li>
                <button
                    class="choice"
                    data-help-topic=topic.id.clone()
                    on:click=move |_| bookmark.topic.set(Some(id.clone()))
                >
                    <strong>{marked_up(&topic.title)}</strong>
                    <span>{marked_up(&remark)}</span>
                </button>
            </li>
        }
    };
    view! { <ul class="choices">{topics.iter().map(choice).collect_view()}</ul> }.into_any()
}

fn listing(all: &[Topic], bookmark: Bookmark) -> AnyView {
    let typed = bookmark.search.get();
    if !typed.trim().is_empty() {
        let mut found = search(all, &typed);
        found.truncate(MOST_RESULTS);
        return if found.is_empty() {
            empty(t("Nothing has all these words. Try one word, such as “light”."))
        } else {
            choices(&found, bookmark, true)
        };
    }
    let all: Vec<_> = all.iter().collect();
    let group = |topics: &[&Topic]| {
        let list = choices(topics, bookmark, false);
        let title = topics[0].group.clone();
        let is_open = matches!(topics[0].content, Content::Recipe(_));
        if topics.len() == 1 {
            list
        } else {
            view! {
                <details open=is_open>
                    <summary>{title}</summary>
                    {list}
                </details>
            }
            .into_any()
        }
    };
    all.chunk_by(|one, next| one.group == next.group).map(group).collect_view().into_any()
}

fn article(topic: Topic, bookmark: Bookmark) -> AnyView {
    let follow_link = move |event: MouseEvent| {
        let link = event_target::<Element>(&event).closest("[data-help-link]").ok().flatten();
        if let Some(id) = link.and_then(|link| link.get_attribute("data-help-link")) {
            event.prevent_default();
            bookmark.search.set(if id == DIAGNOSTICS { "E0".to_owned() } else { String::new() });
            bookmark.topic.set(Some(id));
        }
    };
    let body = match topic.content {
        Content::Recipe(recipe) => recipe_page(recipe, bookmark),
        // It is Morsetto's own manual, and holds nothing of the user's.
        Content::Manual(html) => {
            view! { <div class="manual" inner_html=html on:click=follow_link></div> }.into_any()
        }
        Content::Diagnostic(code) => explanation(code),
    };
    view! {
        <article>
            <div class="topic-head">
                {button("Back", move || bookmark.topic.set(None))} <h3>{marked_up(&topic.title)}</h3>
            </div>
            {body}
        </article>
    }
    .into_any()
}

fn explanation(code: Code) -> AnyView {
    let explanation = code.explanation();
    view! {
        <div class="manual">
            <p>{marked_up(t(explanation.text))}</p>
            <p>{t("Instead of")}</p>
            <pre tabindex="0">{explanation.bad}</pre>
            <p>{t("write")}</p>
            <pre tabindex="0">{explanation.good}</pre>
        </div>
    }
    .into_any()
}
