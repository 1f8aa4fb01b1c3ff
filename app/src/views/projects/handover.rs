//! The hand-over sheet, to print or to save.

use leptos::prelude::*;
use morsetto_compiler::assist::handover_sheet;

use crate::platform::language::{language, t};
use crate::platform::page;
use crate::platform::time::wall_clock;
use crate::state::{State, dates, spreadsheet};
use crate::views::parts::{button, empty};

#[component]
pub fn Handover() -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let Some(image) = workspace.fresh_analysis().compilation.image.clone() else {
        return empty(t("This is shown once the program has no errors. They are listed under Problems."));
    };
    let sheet = handover_sheet(&image, language());
    let name = workspace.name();
    let caption = [name.as_str(), t(image.target.title()), &dates::date(wall_clock())].join(" · ");
    let csv = sheet.to_csv();
    let save = move || spreadsheet::download_csv(&name, &csv);
    let row = |cells: [String; 8]| view! { <tr>{cells.map(|cell| view! { <td>{cell}</td> })}</tr> };
    let page = view! {
        <div class="group">{button("Print", page::print)} {button("Save as CSV", save)}</div>
        <div class="handover" tabindex="0">
            <table>
                <caption>{caption}</caption>
                <thead>
                    <tr>{sheet.heads.map(|head| view! { <th>{head}</th> })}</tr>
                </thead>
                <tbody>{sheet.rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    };
    page.into_any()
}
