//! The controller's lists of events, logged values and modem alarms.

use leptos::prelude::*;
use morsetto_link::host::List;

use crate::platform::language::tf;
use crate::platform::page::confirm;
use crate::state::State;
use crate::state::connection::{RecordList, RecordLists};
use crate::views::parts::button_when;
use crate::views::plant::{LISTS, list_title, records_table};

#[component]
pub fn Events() -> impl IntoView {
    let State { connection, .. } = expect_context();
    let lists = RecordLists::new(connection);
    let read_button = move |list: List| {
        view! {
            <button disabled=move || !connection.can_read() on:click=move |_| lists.read(list)>
                {tf("Read: {}", &[&list_title(list)])}
            </button>
        }
    };
    let buttons = move || {
        let map = connection.peer_target()?.memory();
        Some(LISTS.into_iter().filter(|list| list.layout(map).is_some()).map(read_button).collect_view())
    };
    let table = move |shown: RecordList| {
        let records = shown.records();
        let count = records.len();
        let clear = move || {
            if confirm(&tf("Delete these {} records from the controller? This cannot be undone.", &[&count]))
            {
                lists.clear();
            }
        };
        let can_clear = move || count > 0 && connection.can_write();
        records_table(shown.list, records, Some(button_when(can_clear, "Clear", clear)))
    };
    view! {
        <div class="tool" tabindex="0">
            <div class="group">{buttons}</div>
            {move || lists.shown().map(table)}
        </div>
    }
}
