//! The hand-over sheet, to print or to save.

use gloo::utils::window;
use leptos::prelude::*;
use morsetto_compiler::assist::handover_sheet;
use morsetto_project::names::file_name;

use crate::ui::browser::{download, wall_clock};
use crate::ui::language::{language, t};
use crate::ui::workspace::Workspace;

#[component]
pub fn Handover() -> impl IntoView {
    let workspace: Workspace = expect_context();
    let Some(image) = workspace.fresh_analysis().compilation.image.clone() else {
        return view! { <p>{t("This is shown once the program has no errors. They are listed under Problems.")}</p> }.into_any();
    };
    let (sheet, name) = (handover_sheet(&image, language()), untrack(|| workspace.name()));
    // The mark tells a spreadsheet that this is UTF-8.
    let (file, csv) = (file_name(&name, "csv"), format!("\u{FEFF}{}", sheet.to_csv()));
    let row = |cells: [String; 8]| view! { <tr>{cells.map(|cell| view! { <td>{cell}</td> })}</tr> };
    view! {
        <div class="group">
            <button on:click=|_| _ = window().print()>{t("Print")}</button>
            <button on:click=move |_| download(&file, csv.as_bytes())>{t("Save as CSV")}</button>
        </div>
        <div class="handover" tabindex="0">
            <table>
                <caption>
                    {name} " · " {t(image.target.title())} " · " {wall_clock().date().to_string()}
                </caption>
                <thead>
                    <tr>{sheet.heads.map(|head| view! { <th>{head}</th> })}</tr>
                </thead>
                <tbody>{sheet.rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}
