//! Upload on stock firmware: the changes to confirm if it is prepared, and else the steps to prepare it.

use std::rc::Rc;

use leptos::prelude::*;
use morsetto_link::host::takeover::describe_place;
use morsetto_loader::{Difference, Loader, Plan};
use morsetto_model::{Dialect, Image};

use super::writing::WritingSwitch;
use crate::platform::language::{t, translated};
use crate::platform::spawn;
use crate::state::State;
use crate::state::connection::Preparation;
use crate::state::navigation::ControllerTab;
use crate::views::loader::PreparingSteps;
use crate::views::parts::{aside, button, button_when, offer, sentence, trouble};
use crate::views::rules::edit_effects;
use crate::views::verdicts::verdicts;

#[component]
pub fn StockUpload() -> impl IntoView {
    let State { connection, .. } = expect_context();
    let is_classic = Memo::new(move |_| {
        connection.peer_target().is_some_and(|target| target.dialect() == Dialect::Classic)
    });
    move || match connection.preparation() {
        _ if is_classic.get() => {
            let why = "Its upload messages are not published, and Morsetto does not guess them. You can do this instead:";
            (lead("This firmware takes programs only from the vendor's tool.", why), OtherWays()).into_any()
        }
        Preparation::Unknown => {
            view! { <p role="status">{t("Reading the controller's program")} "…"</p> }.into_any()
        }
        Preparation::Unprepared => {
            let why =
                "It takes programs only from the vendor's tool, until that has put a loader into it, once.";
            steps(lead("This controller is not prepared for uploads.", why))
        }
        Preparation::Unusable(why) => steps(trouble(&(sentence(&translated(why)) + "."))),
        Preparation::Prepared(loader) => match connection.proposed_undo() {
            Some(plan) => view! { <UndoQuestion plan /> }.into_any(),
            None => prepared(loader),
        },
    }
}

/// Both texts are in English.
fn lead(what: &'static str, more: &'static str) -> AnyView {
    view! {
        <p>
            <strong>{t(what)}</strong>
            " "
            {t(more)}
        </p>
    }
    .into_any()
}

fn steps(why: AnyView) -> AnyView {
    view! {
        {why}
        <PreparingSteps />
        <h3>{t("Without a loader")}</h3>
        <OtherWays />
    }
    .into_any()
}

fn prepared(loader: Rc<Loader>) -> AnyView {
    let State { workspace, connection, .. } = expect_context();
    let analysis = workspace.fresh_analysis();
    let content = match analysis.parts() {
        None => trouble(t("The program has errors. They are listed under Problems.")),
        Some(Err(obstacle)) => trouble(&sentence(&analysis.in_words(obstacle))),
        Some(Ok(parts)) if !loader.has_fixed_part_of(parts) => {
            let why = "The program's fixed part is not the controller's. Modules, directives, scripts, blocks and the lines marked as fixed cannot be uploaded.";
            (lead("This controller must be prepared again.", why), PreparingSteps()).into_any()
        }
        Some(Ok(parts)) => match loader.plan(parts) {
            Err(obstacle) => trouble(&sentence(&analysis.in_words(&obstacle))),
            Ok(plan) if plan.differences().is_empty() => {
                view! { <p>{t("The open program is the controller's.")}</p> }.into_any()
            }
            Ok(plan) => {
                let open = untrack(|| workspace.project());
                let mut old = untrack(|| connection.loaded_project(&loader));
                old.target = Some(analysis.compilation.target);
                old.dashboard = open.dashboard.clone();
                let checks = (edit_effects(&old, &open), verdicts()).into_any();
                let summary = "Uploading removes the − lines and adds the + lines.";
                question(summary, plan, Some(checks), "Upload these changes", ())
            }
        },
    };
    view! {
        {content}
        <LoaderState loader />
        <details>
            <summary>{t("Without a loader")}</summary>
            <OtherWays />
        </details>
    }
    .into_any()
}

fn differences(plan: &Plan) -> impl IntoView + use<> {
    let State { workspace, connection, .. } = expect_context();
    let target = untrack(|| connection.peer_target()).unwrap_or_default();
    let open = workspace.fresh_analysis().compilation.image.clone().filter(|image| image.target == target);
    let names = open.unwrap_or_else(|| Image::empty(target));
    let lines = |Difference { output, old, new }| {
        view! {
            <strong>{describe_place(&names, output)}</strong>
            {old.map(|line| view! { <del>"− " {line}</del> })}
            {new.map(|line| view! { <ins>"+ " {line}</ins> })}
        }
    };
    view! {
        <pre class="changes" tabindex="0" role="group" aria-label=t("Differences")>
            {plan.differences().into_iter().map(lines).collect_view()}
        </pre>
    }
}

/// `summary` and `action` are in English. `checks` are those of the open program, if that is what would be sent.
fn question(
    summary: &'static str,
    plan: Plan,
    checks: Option<AnyView>,
    action: &'static str,
    other_button: impl IntoView + 'static,
) -> AnyView {
    let State { connection, proofs, .. } = expect_context();
    let sends_open_program = checks.is_some();
    let lines = differences(&plan);
    let send = move |_| {
        if !sends_open_program || proofs.may_go_on() {
            connection.switch_table(plan.clone());
        }
    };
    view! {
        <p>{t(summary)}</p>
        {lines}
        {checks}
        {aside(&translated(Plan::effect()))}
        <div class="group">
            <WritingSwitch />
            <button class="danger" disabled=move || !connection.can_write() on:click=send>
                {t(action)}
            </button>
            {other_button}
        </div>
    }
    .into_any()
}

#[component]
fn UndoQuestion(plan: Plan) -> impl IntoView {
    let State { connection, .. } = expect_context();
    let keep = button_when(
        move || !connection.is_busy(),
        "Keep the present program",
        move || connection.drop_undo(),
    );
    question(
        "Going back removes the − lines and adds the + lines. The open program stays as it is.",
        plan,
        None,
        "Go back",
        keep,
    )
}

/// The loader's measured time, and what else can be done with it.
#[component]
fn LoaderState(loader: Rc<Loader>) -> impl IntoView {
    let State { connection, library, navigation, .. } = expect_context();
    let status = &loader.status;
    let pace = match status.slowness() {
        Some(warning) => trouble(&translated(warning)),
        None => aside(&translated(status.pace())),
    };
    let undo = status
        .can_undo
        .then(|| button_when(move || connection.can_read(), "Undo…", move || connection.propose_undo()));
    let open_as_project = move || {
        navigation.show_upload(false);
        spawn(library.add(connection.loaded_project(&loader)));
    };
    view! {
        <div class="group">{undo} {button("Open the controller's as a project", open_as_project)}</div>
        {pace}
    }
}

#[component]
fn OtherWays() -> impl IntoView {
    let state: State = expect_context();
    let State { connection, navigation, .. } = state;
    let export = move || {
        navigation.show_upload(false);
        state.export();
    };
    let send_settings = move || {
        navigation.show_upload(false);
        navigation.choose_controller_tab(ControllerTab::Settings);
    };
    let take_over = move || connection.propose_takeover();
    [
        offer(
            button("Export", export),
            "Saves a checked .EQU to compile and upload with the vendor's tool. That makes a program permanent.",
        ),
        offer(
            button("Send settings", send_settings),
            "Sets the clock, scheduler, registers and counters, and leaves the program alone.",
        ),
        offer(
            button_when(move || connection.can_read(), "Run through the controller…", take_over),
            "Tries the open program on the real inputs and outputs, from this page, while the controller's own logic is held.",
        ),
    ]
}
