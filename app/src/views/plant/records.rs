//! A controller's list of events, logged values or modem alarms.

use leptos::prelude::*;
use morsetto_link::host::{List, Record};

use crate::platform::language::t;
use crate::state::spreadsheet::download_rows;
use crate::views::parts::button;

pub const LISTS: [List; 3] = [List::Events, List::Values, List::ModemAlarms];
/// The newest are shown. The CSV has them all.
const MOST_ROWS: usize = 200;
const HEADS: [&str; 3] = ["Day/month, time", "Address", "What"];

pub fn list_title(list: List) -> &'static str {
    t(match list {
        List::Events => "Events",
        List::Values => "Logged values",
        List::ModemAlarms => "Modem alarms",
    })
}

fn cells(record: &Record) -> Vec<String> {
    let address = record.address.map(|address| address.to_string()).unwrap_or_default();
    vec![record.time(), address, record.what.clone()]
}

/// `records` are the oldest first.
pub fn records_table(list: List, records: Vec<Record>, extra_button: Option<AnyView>) -> impl IntoView {
    let title = list_title(list);
    let row = |record: &Record| {
        let cells = cells(record).into_iter().map(|cell| view! { <td>{cell}</td> }).collect_view();
        view! { <tr>{cells}</tr> }
    };
    let rows = records.iter().rev().take(MOST_ROWS).map(row).collect_view();
    let count = records.len();
    let save = move || {
        let heads = HEADS.map(|head| t(head).to_owned()).to_vec();
        download_rows(title, [heads].into_iter().chain(records.iter().map(cells)));
    };
    view! {
        <div class="group">
            <h3>{title} ": " {count}</h3>
            {button("Save as CSV", save)}
            {extra_button}
        </div>
        <table aria-label=title>
            <thead>
                <tr>{HEADS.map(|head| view! { <th>{t(head)}</th> })}</tr>
            </thead>
            <tbody>{rows}</tbody>
        </table>
    }
}
