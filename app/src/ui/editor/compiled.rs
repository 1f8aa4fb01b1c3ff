//! The read-only tabs.

use leptos::prelude::*;
use morsetto_compiler::Resource;
use morsetto_model::Image;

use crate::ui::language::{t, tf};
use crate::ui::workspace::Workspace;

/// Shows something of the compiled program, or why there is none.
pub fn compiled(show: fn(&Image) -> AnyView) -> impl IntoView {
    let workspace: Workspace = expect_context();
    move || match &workspace.analysis.get().compilation.image {
        Some(image) => show(image),
        None => view! {
            <p class="empty">
                {t("This is shown once the program has no errors. They are listed under Problems.")}
            </p>
        }
        .into_any(),
    }
}

pub fn resources(image: &Image) -> impl IntoView + use<> {
    let resources = morsetto_compiler::resources(image);
    let row = |resource: &Resource| {
        view! {
            <tr>
                <th scope="row">{t(&resource.title).to_owned()}</th>
                <td class="amount">{tf("{} of {}", &[&resource.used.len(), &resource.total()])}</td>
                <td>{resource.used_text()}</td>
                <td>{resource.free_text()}</td>
            </tr>
        }
    };
    let public_row = |(bus, internal): (String, String)| {
        view! {
            <tr>
                <th scope="row">{bus}</th>
                <td>{internal}</td>
            </tr>
        }
    };
    let public = (!resources.public_virtuals.is_empty()).then(|| {
        view! {
            <table>
                <thead>
                    <tr>
                        <th>{t("Public virtual points")}</th>
                        <th>{t("Internal points")}</th>
                    </tr>
                </thead>
                <tbody>{resources.public_virtuals.clone().into_iter().map(public_row).collect_view()}</tbody>
            </table>
        }
    });
    view! {
        <table>
            <thead>
                <tr>
                    <th>{t("Resource")}</th>
                    <th>{t("In use")}</th>
                    <th>{t("Used")}</th>
                    <th>{t("Free")}</th>
                </tr>
            </thead>
            <tbody>{resources.totals.iter().chain(&resources.points).map(row).collect_view()}</tbody>
        </table>
        {public}
    }
}
