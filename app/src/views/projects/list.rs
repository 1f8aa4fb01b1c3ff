//! The dialog's first page: the projects in this browser, the open one, and the examples.

use leptos::prelude::*;
use morsetto_project::{Project, Sheet};

use super::keeping::Safekeeping;
use super::open_project::OpenProject;
use super::{Dialog, pick_and_open};
use crate::platform::language::{t, tf};
use crate::platform::page::confirm;
use crate::platform::time::local_time;
use crate::platform::{Stored, spawn};
use crate::state::State;
use crate::state::dates::{date, date_and_time};
use crate::state::examples::{EXAMPLES, Example};
use crate::state::library::{Entry, entries};
use crate::state::workspace::TabLine;
use crate::views::editor::Editing;
use crate::views::parts::{Icon, button, icon_button};

/// The stored projects, as they were last read. None until then.
#[derive(Clone, Copy, Default)]
struct Listing(RwSignal<Option<Vec<Entry>>>);

impl Listing {
    /// Reads them again once a change is done. The dialog may have been closed by then.
    fn refresh_after(self, change: impl Future<Output = ()> + 'static) {
        spawn(async move {
            change.await;
            self.0.try_set(Some(entries().await));
        });
    }

    fn those(self, is_deleted: bool) -> impl Iterator<Item = Entry> {
        self.0.get().into_iter().flatten().filter(move |entry| entry.stored.is_deleted == is_deleted)
    }
}

#[component]
pub fn ProjectList() -> impl IntoView {
    let listing = Listing::default();
    listing.refresh_after(async {});
    let stored = move || listing.those(false).map(|entry| stored_row(entry, listing)).collect_view();
    let deleted = move || listing.those(true).map(|entry| deleted_row(entry, listing)).collect_view();
    let has_deleted = move || listing.those(true).next().is_some();
    view! {
        <NewOrOpen />
        // Its height is fixed, so that nothing moves from under a finger when the projects come.
        <div class="stored-projects">
            <h3>{t("In this browser")}</h3>
            <ul class="choices">{stored}</ul>
            <Show when=has_deleted>
                <h3>{t("Deleted")}</h3>
                <ul class="choices">{deleted}</ul>
            </Show>
        </div>
        <OpenProject />
        <Safekeeping after_backup=move || listing.refresh_after(async {})>
            <Show when=move || listing.0.read().is_some()>
                <h3>{t("Examples")}</h3>
                <ul class="choices" aria-label=t("Examples")>
                    {EXAMPLES.iter().map(example_row).collect_view()}
                </ul>
            </Show>
        </Safekeeping>
    }
}

#[component]
fn NewOrOpen() -> impl IntoView {
    let State { library, .. } = expect_context();
    let dialog: Dialog = expect_context();
    let editing: Editing = expect_context();
    let begin_new = move |_| {
        dialog.finish();
        spawn(async move {
            library.add(Project::named(t("untitled"))).await;
            editing.reveal(TabLine { sheet: Sheet::Equations, line: 1 }.start());
        });
    };
    let open_file = move || {
        dialog.finish();
        pick_and_open(library);
    };
    view! {
        <div class="group">
            <button class="primary" on:click=begin_new>
                {Icon::New.view()}
                {t("New")}
            </button>
            {button("Open a file", open_file)}
        </div>
    }
}

fn last_download(stored: &Stored) -> String {
    match stored.downloaded_at.map(|instant| date(local_time(instant))) {
        None => t("Never downloaded").to_owned(),
        Some(day) if stored.is_changed_since_download => {
            tf("Last downloaded on {}, and changed since", &[&day])
        }
        Some(day) => tf("Last downloaded on {}", &[&day]),
    }
}

fn stored_row(Entry { stored, project }: Entry, listing: Listing) -> impl IntoView {
    let State { workspace, library, .. } = expect_context();
    let dialog: Dialog = expect_context();
    let is_open = untrack(|| workspace.id()) == stored.id;
    let last_download = last_download(&stored);
    let id = StoredValue::new(stored.id);
    // A rename changes the row in place: it may end on the very click that chooses a row.
    let name = if is_open { Signal::derive(move || workspace.name()) } else { Signal::stored(project.name) };
    let open = move |_| {
        spawn(library.open(id.get_value()));
        dialog.finish();
    };
    let delete = move |_| listing.refresh_after(library.delete(id.get_value(), name.get()));
    view! {
        <li aria-current=is_open.then_some("true")>
            <button class="choice" on:click=open>
                <strong>{name}</strong>
                <span>{date_and_time(local_time(stored.saved_at))}</span>
                <span>{last_download}</span>
            </button>
            <button aria-label=move || tf("Delete {}", &[&name.get()]) on:click=delete>
                {Icon::Delete.view()}
            </button>
        </li>
    }
}

fn deleted_row(Entry { stored, project }: Entry, listing: Listing) -> impl IntoView {
    let State { library, .. } = expect_context();
    let id = StoredValue::new(stored.id);
    let bring_back = move |_| listing.refresh_after(library.bring_back(id.get_value()));
    let question = tf("Delete “{}” and its history for good? This cannot be undone.", &[&project.name]);
    let delete_for_good = move || {
        if confirm(&question) {
            listing.refresh_after(library.delete_for_good(id.get_value()));
        }
    };
    view! {
        <li>
            <button class="choice" on:click=bring_back>
                {tf("Bring back {}", &[&project.name])}
            </button>
            {icon_button(Icon::Delete, tf("Delete {} for good", &[&project.name]), delete_for_good)}
        </li>
    }
}

fn example_row(example: &'static Example) -> impl IntoView {
    let State { library, .. } = expect_context();
    let dialog: Dialog = expect_context();
    let open = move |_| {
        spawn(library.add(example.project()));
        dialog.finish();
    };
    view! {
        <li>
            <button class="choice" on:click=open>
                <strong>{example.name} " " <span class="chip">{t(example.target.title())}</span></strong>
                <span>{t(example.summary)}</span>
            </button>
        </li>
    }
}
