//! The list of programs in this browser, and the examples.

use leptos::html::Dialog;
use leptos::prelude::*;

use super::browser::{confirm, local_time};
use super::dashboard::date_and_time;
use super::editor::{Position, reveal};
use super::icons::Icon;
use super::parts::DialogHead;
use super::workspace::{LIBRARY, Workspace};
use super::{Navigation, Pane};
use crate::examples::{EXAMPLES, Example};
use crate::library::Document;

#[component]
pub fn Programs(pick_file: Callback<()>) -> impl IntoView {
    let (workspace, navigation): (Workspace, Navigation) = (expect_context(), expect_context());
    let dialog = NodeRef::<Dialog>::new();
    let stored = RwSignal::new(Vec::new());
    let name = Memo::new(move |_| workspace.document.with(|document| document.name.clone()));
    let refresh = move || stored.set(LIBRARY.all());
    let close = move || dialog.get().iter().for_each(|dialog| dialog.close());
    let close_to_program = move || {
        close();
        navigation.pane.set(Pane::Program);
    };

    let stored_row = move |(Document { id, name: stored_name, text, .. }, saved_at): (Document, u64)| {
        let is_open = workspace.document.with_untracked(|document| document.id == id);
        // A rename changes the row in place: it may end on the very click that chooses a row.
        let name = if is_open { name.into() } else { Signal::stored(stored_name) };
        let question = move || format!("Delete “{}” from this browser? This cannot be undone.", name.get());
        let detail = format!("{} lines · {}", text.lines().count(), date_and_time(local_time(saved_at)));
        let (deleted, label) = (id.clone(), move || format!("Delete {}", name.get()));
        let delete = move |_| {
            if confirm(&question()) {
                workspace.delete(&deleted);
                refresh();
            }
        };
        view! {
            <li aria-current=is_open.then_some("true")>
                <button class="choice" on:click=move |_| { if !is_open { workspace.open_stored(&id) } close_to_program() }>
                    <strong>{name}</strong>
                    <span>{detail}{is_open.then_some(" · open")}</span>
                </button>
                <button aria-label=label on:click=delete>{Icon::Delete.view()}</button>
            </li>
        }
    };
    let example_row = move |example: &'static Example| {
        view! {
            <li>
                <button class="choice" on:click=move |_| { workspace.open_new(example.name, example.text); close_to_program() }>
                    <strong>{example.name} " " <span class="chip">{example.target.title()}</span></strong>
                    <span>{example.summary}</span>
                </button>
            </li>
        }
    };
    view! {
        <button class="program-name" aria-haspopup="dialog" on:click=move |_| { refresh(); dialog.get().map(|dialog| dialog.show_modal()); }>
            <span class="visually-hidden">"Programs: "</span>
            <span class="name">{move || Some(name.get()).filter(|name| !name.is_empty()).unwrap_or("untitled".to_owned())}</span>
            {Icon::Chevron.view()}
        </button>
        <dialog node_ref=dialog aria-label="Programs" closedby="any">
            <DialogHead title="Programs" dialog />
            <label class="field">
                "Name of this program"
                <input maxlength="100" prop:value=name on:change:target=move |event| { workspace.rename(&event.target().value()); event.target().set_value(&name.get()) } />
            </label>
            <div class="group">
                <button on:click=move |_| { workspace.open_new("untitled", ""); close(); reveal(Position { line: 1, column: 0 }, workspace, navigation) }>{Icon::New.view()} "New"</button>
                <button on:click=move |_| { close_to_program(); pick_file.run(()) }>{Icon::Open.view()} "Open a file"</button>
                <button on:click=move |_| workspace.download()>{Icon::Download.view()} "Download"</button>
                <button on:click=move |_| { close(); workspace.export() }>"Export for the vendor's tool"</button>
            </div>
            <h3>"In this browser"</h3>
            <ul class="choices">{move || stored.get().into_iter().map(stored_row).collect_view()}</ul>
            <p class="aside">"Programs are saved here as you type, and stay on this device. Download one to keep it elsewhere."</p>
            <h3>"Examples"</h3>
            <ul class="choices">{EXAMPLES.iter().map(example_row).collect_view()}</ul>
            <p class="aside">"Morsetto is independent of Duemmegi, and has not been tried against a real controller."</p>
        </dialog>
    }
}
