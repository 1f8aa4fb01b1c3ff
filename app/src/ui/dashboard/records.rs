//! A controller's list of events, logged values or modem alarms.

use leptos::prelude::*;
use morsetto_link::host::{List, Record};

use crate::ui::browser::download_csv;
use crate::ui::language::t;

pub const LISTS: [(List, &str); 3] =
    [(List::Events, "Events"), (List::Values, "Logged values"), (List::ModemAlarms, "Modem alarms")];
/// The newest are shown. The CSV has them all.
const MOST_ROWS: usize = 200;
const HEADS: [&str; 3] = ["Day/month, time", "Address", "What"];

pub fn records_table(title: &'static str, records: Vec<Record>, buttons: impl IntoView) -> impl IntoView {
    let cells = |record: &Record| {
        vec![
            record.time(),
            record.address.map(|address| address.to_string()).unwrap_or_default(),
            t(&record.what).to_owned(),
        ]
    };
    let row = |record: &Record| {
        let cells = cells(record).into_iter().map(|cell| view! { <td>{cell}</td> }).collect_view();
        view! { <tr>{cells}</tr> }
    };
    let rows = records.iter().rev().take(MOST_ROWS).map(row).collect_view();
    let count = records.len();
    let save = move |_| {
        download_csv(
            t(title),
            [HEADS.map(|head| t(head).to_owned()).to_vec()].into_iter().chain(records.iter().map(cells)),
        )
    };
    view! {
        <div class="group">
            <h3>{t(title)} ": " {count}</h3>
            <button on:click=save>{t("Save as CSV")}</button>
            {buttons}
        </div>
        <table aria-label=t(title)>
            <thead>
                <tr>{HEADS.map(|head| view! { <th>{t(head)}</th> })}</tr>
            </thead>
            <tbody>{rows}</tbody>
        </table>
    }
}
