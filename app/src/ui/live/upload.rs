//! The toolbar's Upload: compares the open program with the controller's, and offers what this controller allows.

use std::rc::Rc;

use leptos::html::Dialog;
use leptos::prelude::*;
use leptos::task::spawn_local;
use morsetto_link::Package;
use morsetto_link::host::LinkError;
use morsetto_link::host::supervisor::Control;
use morsetto_project::Project;
use morsetto_project::changes::Change;

use super::link::{Link, OwnProgram, Session, failure};
use super::notices::JobNotices;
use super::takeover::{Proposal, Question};
use super::{Tab, WritingSwitch};
use crate::plant_program::{PlantProgram, code_changes};
use crate::ui::icons::Icon;
use crate::ui::language::{t, tf, translated};
use crate::ui::parts::{DialogHead, changed_lines};
use crate::ui::projects::store;
use crate::ui::{Navigation, Pane};

const UPLOADING: &str = "Uploading";

impl Link {
    /// The open program, or a report of why there is none.
    pub(super) fn package(self) -> Option<Package> {
        let (name, source) =
            self.workspace.project.with_untracked(|project| (project.name.clone(), project.to_equ()));
        let image = morsetto_compiler::compile(&source, None).image;
        let image = image.filter(|_| self.workspace.fresh_analysis().compilation.image.is_some());
        if image.is_none() {
            self.fail(t("The program has errors. They are listed under Problems.").to_owned());
        }
        Some(Package { name, source, image: image? })
    }

    pub(super) fn open_dialog(self, navigation: Navigation) {
        self.report.set(None);
        self.is_shown.set(true);
        navigation.pane.set(Pane::Plant);
        self.is_dialog_open.set(true);
    }

    /// `seen` is the controller's program that the user was shown.
    fn upload(self, seen: OwnProgram) {
        let Some(package) = self.package() else { return };
        let id = self.workspace.id.get_untracked();
        let replaced = match &seen {
            OwnProgram::Known(program) => {
                Some(self.workspace.project.with_untracked(|open| program.inside(open)))
            }
            _ => None,
        };
        // An example that was never edited is not stored yet, and has no history.
        self.workspace.save(false);
        self.is_dialog_open.set(false);
        self.start_session_job(UPLOADING, async move |Session { supervisor, copy }| {
            let old_target = supervisor.identity().target;
            let outcome = supervisor.work(async |controller| {
                if controller.update_copy(copy, self.progress()).await? {
                    self.show_copy(copy);
                }
                if self.own_program.get_untracked() != seen {
                    let why = "the controller's program has changed since you looked";
                    return Err(LinkError::Cannot(why.to_owned()));
                }
                if let Some(project) = replaced
                    && store::keep_controllers_version(&id, &project.to_file()).await.is_err()
                {
                    let why =
                        "the controller's program could not be kept in the history, so it was left in place";
                    return Err(LinkError::Cannot(why.to_owned()));
                }
                controller.upload(&package, self.progress()).await
            });
            outcome.await.map_err(|error| failure(UPLOADING, error))?;
            copy.assume(&package);
            self.show_copy(copy);
            supervisor.distrust_modules();
            if old_target != package.image.target {
                self.watched.set(Default::default());
            }
            Ok(Some(tf("“{}” was uploaded, and is running.", &[&package.name])))
        });
    }
}

#[component]
pub fn Upload() -> impl IntoView {
    let link: Link = expect_context();
    let navigation: Navigation = expect_context();
    let is_connected = Memo::new(move |_| link.peer.with(Option::is_some));
    view! {
        <Show when=move || is_connected.get()>
            <button
                class="upload"
                title=t("Upload")
                aria-haspopup="dialog"
                disabled=move || link.control.get() != Control::Controller
                on:click=move |_| link.open_dialog(navigation)
            >
                {Icon::Upload.view()}
                <span class="label">{t("Upload")}</span>
            </button>
            <UploadDialog />
        </Show>
    }
}

#[component]
fn UploadDialog() -> impl IntoView {
    let link: Link = expect_context();
    let dialog = NodeRef::<Dialog>::new();
    let proposal = RwSignal::new(None::<Proposal>);
    Effect::new(move || {
        let Some(dialog) = dialog.get() else { return };
        if link.is_dialog_open.get() {
            proposal.set(None);
            _ = dialog.show_modal();
        } else {
            dialog.close();
        }
    });
    on_cleanup(move || _ = link.is_dialog_open.try_set(false));
    let closed = move |_| {
        if dialog.get().is_some_and(|dialog| !dialog.open()) {
            link.is_dialog_open.set(false);
        }
    };
    let is_stock = Memo::new(move |_| link.own_program.get() == OwnProgram::Hidden);
    let title = move || match (proposal.with(Option::is_some), is_stock.get()) {
        (true, _) => "Take the plant over?",
        (false, true) => "Upload",
        (false, false) => "The controller's program and yours",
    };
    let content = move || match proposal.get() {
        Some(shown) => view! { <Question proposal=shown shown=proposal /> }.into_any(),
        None if is_stock.get() => view! { <StockOffers proposal /> }.into_any(),
        None => view! { <Comparison /> }.into_any(),
    };
    view! {
        <dialog class="live-dialog" node_ref=dialog aria-label=move || t(title()) on:close=closed>
            <Show when=move || {
                link.is_dialog_open.get()
            }>{move || view! { <DialogHead title=title() dialog /> }} <JobNotices /> {content}</Show>
        </dialog>
    }
}

#[component]
fn StockOffers(proposal: RwSignal<Option<Proposal>>) -> impl IntoView {
    let link: Link = expect_context();
    let export = move |_| {
        link.is_dialog_open.set(false);
        link.workspace.export();
    };
    let send_settings = move |_| {
        link.is_dialog_open.set(false);
        link.tab.set(Tab::Settings);
    };
    view! {
        <p>
            <strong>{t("This firmware takes programs only from the vendor's tool.")}</strong>
            " "
            {t(
                "Its upload messages are not published, and Morsetto does not guess them. You can do this instead:",
            )}
        </p>
        <div class="offer">
            <button on:click=export>{t("Export")}</button>
            <p>{t("Saves a checked .EQU to compile and upload with the vendor's tool.")}</p>
        </div>
        <div class="offer">
            <button on:click=send_settings>{t("Send settings")}</button>
            <p>{t("Sets the clock, scheduler, registers and counters, and leaves the program alone.")}</p>
        </div>
        <div class="offer">
            <button disabled=move || !link.can_read() on:click=move |_| link.propose_takeover(proposal)>
                {t("Run through the controller…")}
            </button>
            <p>
                {t(
                    "Tries the open program on the real inputs and outputs, from this page, while the controller's own logic is held.",
                )}
            </p>
        </div>
    }
}

#[component]
fn Comparison() -> impl IntoView {
    let link: Link = expect_context();
    move || {
        let own = link.own_program.get();
        let open = link.workspace.project.get();
        let (summary, lines) = match &own {
            OwnProgram::Reading(fraction) => {
                return view! {
                    <p class="job" role="status">
                        <span>{t("Reading the controller's program")} "…"</span>
                        <progress aria-label=t("Progress") max="1" value=*fraction></progress>
                    </p>
                }
                .into_any();
            }
            OwnProgram::Known(program) => {
                let lines = program.changes_to(&open);
                let text = if lines.is_empty() {
                    "The controller runs “{}”, which is the same as yours."
                } else {
                    "The controller runs “{}”. Uploading yours removes the − lines and adds the + lines."
                };
                (tf(text, &[&program.project().name]), lines)
            }
            OwnProgram::Unreadable(why) => {
                let text = "The controller's program cannot be read: {}. An upload replaces it for good.";
                (tf(text, &[&translated(why)]), Vec::new())
            }
            OwnProgram::Missing | OwnProgram::Hidden => {
                (t("The controller has no program yet.").to_owned(), code_changes(&Project::default(), &open))
            }
        };
        view! {
            <p>{summary}</p>
            <Differences lines />
            <UploadActions own />
        }
        .into_any()
    }
}

#[component]
fn Differences(lines: Vec<Change>) -> impl IntoView {
    (!lines.is_empty()).then(|| {
        view! {
            <pre class="changes" tabindex="0" role="group" aria-label=t("Differences")>
                {changed_lines(lines)}
            </pre>
        }
    })
}

#[component]
fn UploadActions(own: OwnProgram) -> impl IntoView {
    let link: Link = expect_context();
    let new_target = link.workspace.fresh_analysis().compilation.target;
    let old_target =
        link.peer.get_untracked().map(|peer| peer.identity.target).filter(|&old| old != new_target);
    let target_warning = old_target.map(|old| {
        let text = tf(
            "The controller acts as the {} now, and this program is for the {}. The controller will lose its retained values.",
            &[&t(old.title()), &t(new_target.title())],
        );
        view! { <p class="trouble">{text}</p> }
    });
    let known = if let OwnProgram::Known(program) = &own { Some(program.clone()) } else { None };
    let open_beside = move |program: Rc<PlantProgram>| {
        let project = program.project().clone();
        let open = move |_| {
            link.is_dialog_open.set(false);
            spawn_local(link.workspace.add(project.clone()));
        };
        view! { <button on:click=open>{t("Open the controller's as a project")}</button> }
    };
    let seen = StoredValue::new_local(own);
    view! {
        {target_warning}
        <p class="aside">
            {t(
                "An upload restarts the controller, so outputs may switch. The program that it replaces is kept in this project's history.",
            )}
        </p>
        <div class="group">
            <WritingSwitch />
            <button
                class="danger"
                disabled=move || !link.can_write()
                on:click=move |_| link.upload(seen.get_value())
            >
                {t("Upload and restart")}
            </button>
            {known.map(open_beside)}
        </div>
    }
}
