//! The link that holds the open project.

use leptos::html::Input;
use leptos::prelude::*;
use morsetto_project::file::LONGEST_LINK;

use crate::platform::language::{t, tf};
use crate::platform::{dom, ports};
use crate::state::State;
use crate::views::parts::button;

#[component]
pub fn Share() -> impl IntoView {
    let State { library, .. } = expect_context();
    if ports::bridge().is_some() {
        let text = t(
            "A link that is made here would lead to the bridge, which is only on this network and only while it runs. Download the project and send that file instead.",
        );
        return (
            view! { <p role="alert">{text}</p> },
            button("Download the project", move || library.download_project()),
        )
            .into_any();
    }
    let Some(link) = library.share_link() else {
        let text = "This project needs a link of more than {} characters. Download the project and send that file instead.";
        return view! { <p role="alert">{tf(text, &[&LONGEST_LINK])}</p> }.into_any();
    };
    let field = NodeRef::<Input>::new();
    let is_copied = RwSignal::new(false);
    let copy = move |_| {
        let Some(field) = field.get() else { return };
        field.select();
        dom::copy_selected(&field.value());
        is_copied.set(true);
    };
    let page = view! {
        <p>{t("The link holds the whole project, and opens it as a copy. Nothing is sent to a server.")}</p>
        <label class="field">
            <span>{t("Link")}</span>
            <input readonly node_ref=field value=link />
        </label>
        <button class="primary" on:click=copy>
            {move || t(if is_copied.get() { "Copied" } else { "Copy" })}
        </button>
    };
    page.into_any()
}
