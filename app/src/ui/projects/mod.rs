//! The dialog of projects: the open one, those in this browser, and the examples.

mod files;
mod handover;
mod history;
pub mod library;
pub mod store;

use gloo::utils::window;
use leptos::html::{Dialog, Input};
use leptos::prelude::*;
use leptos::task::spawn_local;
use morsetto_project::file::LONGEST_LINK;
use morsetto_project::{Project, Sheet};

use self::library::Entry;
use super::browser::{self, confirm, local_time};
use super::dashboard::date_and_time;
use super::editor::reveal;
use super::icons::Icon;
use super::language::{t, tf};
use super::parts::DialogHead;
use super::workspace::Workspace;
use super::{Navigation, Pane};
use crate::analysis::Location;
use crate::examples::{EXAMPLES, Example};

#[derive(Clone, Copy, PartialEq)]
enum Page {
    List,
    History,
    Share,
    Handover,
}

#[component]
pub fn Projects() -> impl IntoView {
    let (workspace, navigation): (Workspace, Navigation) = (expect_context(), expect_context());
    let (dialog, page) = (NodeRef::<Dialog>::new(), RwSignal::new(None));
    let done = Callback::new(move |()| {
        dialog.get_untracked().iter().for_each(|dialog| dialog.close());
        navigation.pane.set(Pane::Program);
    });
    let title = Signal::derive(move || match page.get() {
        Some(Page::History) => "History",
        Some(Page::Share) => "Share link",
        Some(Page::Handover) => "Hand-over sheet",
        _ => "Projects",
    });
    let content = move || {
        page.get().map(|shown| match shown {
            Page::List => view! {
                <Actions page done />
                <Controllers done />
                <List done />
            }
            .into_any(),
            Page::History => view! { <history::History done /> }.into_any(),
            Page::Share => view! { <Share /> }.into_any(),
            Page::Handover => view! { <handover::Handover /> }.into_any(),
        })
    };
    view! {
        <button
            class="program-name"
            aria-haspopup="dialog"
            on:click=move |_| {
                page.set(Some(Page::List));
                dialog.get().map(|dialog| dialog.show_modal());
            }
        >
            <span class="visually-hidden">{t("Projects")} ": "</span>
            <span class="name">{move || workspace.name()}</span>
            {Icon::Chevron.view()}
        </button>
        <dialog
            node_ref=dialog
            class:wide=move || page.get() == Some(Page::Handover)
            aria-label=move || t(title.get())
            closedby="any"
            on:close=move |_| {
                if dialog.get().is_some_and(|dialog| !dialog.open()) {
                    page.set(None)
                }
            }
        >
            {move || view! { <DialogHead title=title.get() dialog /> }}
            {content}
        </dialog>
    }
}

#[component]
fn Actions(page: RwSignal<Option<Page>>, done: Callback<()>) -> impl IntoView {
    let (workspace, navigation): (Workspace, Navigation) = (expect_context(), expect_context());
    let new = move |_| {
        done.run(());
        spawn_local(async move {
            workspace.add(Project::named(t("untitled"))).await;
            reveal(Location::line(Sheet::Equations, 1), workspace, navigation);
        });
    };
    let action = move |title: &'static str, act: fn(Workspace)| {
        view! {
            <button on:click=move |_| {
                done.run(());
                act(workspace)
            }>{t(title)}</button>
        }
    };
    let link = move |title: &'static str, to| view! { <button on:click=move |_| page.set(Some(to))>{t(title)}</button> };
    view! {
        <label class="field">
            {t("Name of this project")}
            <input
                maxlength="100"
                prop:value=move || workspace.name()
                on:change:target=move |event| spawn_local(workspace.rename(event.target().value()))
            />
        </label>
        <div class="group">
            <button on:click=new>{Icon::New.view()} {t("New")}</button>
            {action("Open a file", Workspace::pick_file)}
            {move || {
                workspace
                    .linked_file
                    .get()
                    .map(|name| {
                        view! {
                            <button on:click=move |_| {
                                done.run(());
                                workspace.save_back()
                            }>{tf("Save to “{}”", &[&name])}</button>
                        }
                    })
            }}
            {action("Download the project", Workspace::download_project)}
            {action("Download as .equ", Workspace::download)}
            {action("Export for the vendor's tool", Workspace::export)}
            {link("History", Page::History)}
            {link("Share link", Page::Share)}
            {link("Hand-over sheet", Page::Handover)}
        </div>
    }
}

#[component]
fn Controllers(done: Callback<()>) -> impl IntoView {
    let workspace: Workspace = expect_context();
    let has_several = Memo::new(move |_| workspace.project.with(|project| project.controllers().len() > 1));
    let relabel = move |label: String| workspace.change(|project| project.relabel(&label));
    let remove = move |_| {
        if confirm(t("Remove this controller with its program? The history keeps a version with it.")) {
            workspace.change(Project::remove_controller);
        }
    };
    view! {
        <div class="group fields">
            <Show when=move || has_several.get()>
                <label class="field">
                    {t("Name of this controller")}
                    <input
                        maxlength="30"
                        prop:value=move || {
                            workspace.project.with(|project| project.labels()[project.current()].clone())
                        }
                        on:change:target=move |event| relabel(event.target().value())
                    />
                </label>
                <button on:click=remove>{t("Remove this controller")}</button>
            </Show>
            <button on:click=move |_| {
                workspace.change(Project::add_controller);
                done.run(())
            }>{t("Add a controller")}</button>
        </div>
    }
}

#[component]
fn List(done: Callback<()>) -> impl IntoView {
    let workspace: Workspace = expect_context();
    let entries = RwSignal::new(Vec::<Entry>::new());
    let refresh = async move || _ = entries.try_set(library::entries().await.0);
    spawn_local(async move { refresh().await });
    let set_deleted = move |id: String, is_deleted| {
        spawn_local(async move {
            workspace.set_deleted(&id, is_deleted).await;
            refresh().await;
        });
    };
    let stored_row = move |Entry { stored, project }: Entry| {
        let (id, is_open) = (StoredValue::new(stored.id.clone()), workspace.id.get_untracked() == stored.id);
        // A rename changes the row in place: it may end on the very click that chooses a row.
        let name =
            if is_open { Signal::derive(move || workspace.name()) } else { Signal::stored(project.name) };
        view! {
            <li aria-current=is_open.then_some("true")>
                <button
                    class="choice"
                    on:click=move |_| {
                        spawn_local(workspace.open_stored(id.get_value()));
                        done.run(())
                    }
                >
                    <strong>{name}</strong>
                    <span>{date_and_time(local_time(stored.saved_at as u64))}</span>
                </button>
                <button
                    aria-label=move || tf("Delete {}", &[&name.get()])
                    on:click=move |_| set_deleted(id.get_value(), true)
                >
                    {Icon::Delete.view()}
                </button>
            </li>
        }
    };
    let deleted_row = move |Entry { stored, project }: Entry| {
        let (id, question) = (
            StoredValue::new(stored.id),
            tf("Delete “{}” and its history for good? This cannot be undone.", &[&project.name]),
        );
        let purge = move |_| {
            if let Some(id) = confirm(&question).then(|| id.get_value()) {
                spawn_local(async move {
                    _ = store::purge(&id).await;
                    refresh().await;
                });
            }
        };
        view! {
            <li>
                <button class="choice" on:click=move |_| set_deleted(id.get_value(), false)>
                    {tf("Bring back {}", &[&project.name])}
                </button>
                <button aria-label=tf("Delete {} for good", &[&project.name]) on:click=purge>
                    {Icon::Delete.view()}
                </button>
            </li>
        }
    };
    let example_row = move |example: &'static Example| {
        view! {
            <li>
                <button
                    class="choice"
                    on:click=move |_| {
                        spawn_local(workspace.add(example.project()));
                        done.run(())
                    }
                >
                    <strong>{example.name} " " <span class="chip">{t(example.target.title())}</span></strong>
                    <span>{t(example.summary)}</span>
                </button>
            </li>
        }
    };
    let those = move |is_deleted| {
        entries.get().into_iter().filter(move |entry| entry.stored.is_deleted == is_deleted)
    };
    view! {
        <h3>{t("In this browser")}</h3>
        <ul class="choices">{move || those(false).map(stored_row).collect_view()}</ul>
        <p class="aside">
            {t(
                "Projects are saved here as you type, and stay on this device. Download one to keep it elsewhere.",
            )}
        </p>
        <Show when=move || those(true).next().is_some()>
            <h3>{t("Deleted")}</h3>
            <ul class="choices">{move || those(true).map(deleted_row).collect_view()}</ul>
        </Show>
        <h3>{t("Examples")}</h3>
        <ul class="choices" aria-label=t("Examples")>
            {EXAMPLES.iter().map(example_row).collect_view()}
        </ul>
    }
}

#[component]
fn Share() -> impl IntoView {
    let (workspace, location) = (expect_context::<Workspace>(), window().location());
    let Some(fragment) = workspace.project.with_untracked(Project::to_link) else {
        return view! {
            <p role="alert">
                {tf(
                    "This project needs a link of more than {} characters. Download the project and send that file instead.",
                    &[&LONGEST_LINK],
                )}
            </p>
        }.into_any();
    };
    let address =
        [location.origin(), location.pathname()].into_iter().flatten().chain([fragment]).collect::<String>();
    let (field, is_copied) = (NodeRef::<Input>::new(), RwSignal::new(false));
    let copy = move |_| {
        field.get().iter().for_each(|field| {
            field.select();
            browser::copy_selected(&field.value());
        });
        is_copied.set(true);
    };
    view! {
        <p>{t("The link holds the whole project, and opens it as a copy. Nothing is sent to a server.")}</p>
        <label class="field">{t("Link")} <input readonly node_ref=field value=address /></label>
        <button class="primary" on:click=copy>
            {move || t(if is_copied.get() { "Copied" } else { "Copy" })}
        </button>
    }
    .into_any()
}
