//! The controller's lists of events, logged values and modem alarms.

use leptos::prelude::*;
use morsetto_link::host::{Controller, List, Record};

use super::link::Link;
use super::wire::PageWire;
use crate::ui::browser::confirm;
use crate::ui::dashboard::{LISTS, records_table};
use crate::ui::language::{t, tf};

#[component]
pub fn Events() -> impl IntoView {
    let link: Link = expect_context();
    let shown = RwSignal::new(None::<(List, &'static str, Vec<Record>)>);
    let fetch = async move |controller: &mut Controller<PageWire>, list, title| {
        _ = shown.try_set(Some((list, title, controller.records(list).await?)));
        Ok(None)
    };
    let read_button = move |(list, title): (List, &'static str)| {
        let read = move |_| {
            link.start_job("Reading the list", async move |controller| fetch(controller, list, title).await)
        };
        view! {
            <button disabled=move || !link.can_read() on:click=read>
                {tf("Read: {}", &[&t(title)])}
            </button>
        }
    };
    let buttons = move || {
        let map = link.peer.with(|peer| Some(peer.as_ref()?.identity.target.memory()))?;
        Some(LISTS.into_iter().filter(|(list, _)| list.layout(map).is_some()).map(read_button).collect_view())
    };
    let table = move |(list, title, records): (List, &'static str, Vec<Record>)| {
        let (count, read) = (records.len(), StoredValue::new(records.clone()));
        let clear = move |_| {
            if confirm(&tf("Delete these {} records from the controller? This cannot be undone.", &[&count]))
            {
                let read = read.get_value();
                link.start_job("Clearing the list", async move |controller| {
                    controller.clear_records(list, &read).await?;
                    fetch(controller, list, title).await
                });
            }
        };
        let clear = view! {
            <button disabled=move || count == 0 || !link.can_write() on:click=clear>
                {t("Clear")}
            </button>
        };
        records_table(title, records, clear)
    };
    view! {
        <div class="tool" tabindex="0">
            <div class="group">{buttons}</div>
            {move || shown.get().map(table)}
        </div>
    }
}
