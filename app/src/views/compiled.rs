//! The tabs that are not text.

use leptos::prelude::*;
use morsetto_compiler::{Resource, Resources, list, resources};
use morsetto_model::Image;

use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::workspace::Tab;
use crate::views::diagram::Diagram;
use crate::views::parts::{empty, tab_content};
use crate::views::wiring::Wiring;

#[component]
pub fn Compiled() -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let content = |tab| match tab {
        Tab::Wiring => {
            (Wiring(), appendix("Resources", |image| resource_tables(resources(image)).into_any())).into_any()
        }
        Tab::Diagram => (
            Diagram(),
            appendix("Decompiled", |image| view! { <pre class="listing">{list(image)}</pre> }.into_any()),
        )
            .into_any(),
        Tab::Text(_) => ().into_any(),
    };
    tab_content(move || workspace.tab(), content)
}

/// It is worked out only once it has been opened.
fn appendix(title: &'static str, content: fn(&Image) -> AnyView) -> AnyView {
    let State { workspace, .. } = expect_context();
    let is_open = RwSignal::new(false);
    let inside = move || match &workspace.analysis().compilation.image {
        Some(image) => content(image),
        None => empty(t("This is shown once the program has no errors. They are listed under Problems.")),
    };
    view! {
        <details on:toggle=move |_| is_open.set(true)>
            <summary>{t(title)}</summary>
            {move || is_open.get().then(inside)}
        </details>
    }
    .into_any()
}

fn resource_tables(Resources { totals, points, public_virtuals }: Resources) -> impl IntoView {
    let row = |resource: Resource| {
        view! {
            <tr>
                <th scope="row">{t(&resource.title).to_owned()}</th>
                <td class="amount">{tf("{} of {}", &[&resource.used.len(), &resource.total()])}</td>
                <td>{resource.used_text()}</td>
                <td>{resource.free_text()}</td>
            </tr>
        }
    };
    let heads = ["Resource", "In use", "Used", "Free"].map(|head| view! { <th>{t(head)}</th> });
    view! {
        <table>
            <thead>
                <tr>{heads}</tr>
            </thead>
            <tbody>{totals.into_iter().chain(points).map(row).collect_view()}</tbody>
        </table>
        {(!public_virtuals.is_empty()).then(|| public_table(public_virtuals))}
    }
}

fn public_table(public_virtuals: Vec<(String, String)>) -> impl IntoView {
    let row = |(bus, internal): (String, String)| {
        view! {
            <tr>
                <th scope="row">{bus}</th>
                <td>{internal}</td>
            </tr>
        }
    };
    view! {
        <table>
            <thead>
                <tr>
                    <th>{t("Public virtual points")}</th>
                    <th>{t("Internal points")}</th>
                </tr>
            </thead>
            <tbody>{public_virtuals.into_iter().map(row).collect_view()}</tbody>
        </table>
    }
}
