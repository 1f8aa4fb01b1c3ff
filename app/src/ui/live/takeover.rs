//! Running the open program through a stock controller: the plan, and agreeing to it.

use std::rc::Rc;

use leptos::prelude::*;
use morsetto_link::Package;
use morsetto_link::host::LinkError;
use morsetto_link::host::supervisor::AfterBreak;
use morsetto_link::host::takeover::{self, Change, OwnVm, Plan, TakeoverError, describe_place};
use morsetto_model::{Image, Place};

use super::link::{Link, Session, Trial};
use super::{Tab, WritingSwitch};
use crate::plant_program::PlantProgram;
use crate::ui::browser::wall_clock;
use crate::ui::language::{t, tf, translated};

/// A program, and what running it would do.
#[derive(Clone)]
pub struct Proposal {
    package: Package,
    plan: Plan,
}

fn refusal(error: TakeoverError) -> String {
    let text = tf("The plant was not taken over: {}.", &[&translated(&error)]);
    match error {
        TakeoverError::Locked(_) => {
            text + " " + t("If nobody needs that any more, close this and press Release.")
        }
        _ => text,
    }
}

impl Link {
    async fn proposal(self, session: &mut Session, package: Package) -> Result<Proposal, String> {
        let mut vm = OwnVm::new(package.image.clone(), wall_clock());
        let mut progress = self.progress();
        let tell_of_wait = |done, all| {
            if let Some(job) = self.job.write().as_mut() {
                job.title = "Waiting to see whether the hold by V2032 ends";
            }
            progress(done, all)
        };
        let plan = session.supervisor.plan(&mut vm, tell_of_wait).await.map_err(refusal)?;
        if plan.driven.is_empty() {
            return Err(refusal(LinkError::Cannot("the program drives no output".to_owned()).into()));
        }
        Ok(Proposal { package, plan })
    }

    pub(super) fn propose_takeover(self, shown: RwSignal<Option<Proposal>>) {
        let Some(package) = self.package() else { return };
        self.start_session_job("Looking at the plant", async move |session| {
            shown.try_set(Some(self.proposal(session, package).await?));
            Ok(None)
        });
    }

    fn take_over(self, Proposal { package, plan }: Proposal, shown: RwSignal<Option<Proposal>>) {
        self.start_session_job("Taking the plant over", async move |session| {
            let vm = OwnVm::new(package.image.clone(), wall_clock());
            let program = Rc::new(PlantProgram::new(&package));
            self.hand_back.set(None);
            self.trial.set(Some(Trial { package: package.clone(), program }));
            match session.supervisor.take_over(vm, &plan, AfterBreak::HandBack).await {
                Ok(()) => {
                    self.is_dialog_open.set(false);
                    self.tab.set(Tab::Points);
                    Ok(None)
                }
                Err(TakeoverError::PlantChanged) => {
                    shown.try_set(Some(self.proposal(session, package).await?));
                    Err(refusal(TakeoverError::PlantChanged))
                }
                Err(error) => Err(refusal(error)),
            }
        });
    }
}

/// Nothing for an empty list.
fn chips(title: &'static str, items: Vec<String>) -> Option<impl IntoView> {
    let is_empty = items.is_empty();
    let chips = items.into_iter().map(|item| view! { <li class="chip">{item}</li> }).collect_view();
    (!is_empty).then(|| {
        view! {
            <h3>{t(title)}</h3>
            <ul class="outputs" tabindex="0" aria-label=t(title)>
                {chips}
            </ul>
        }
    })
}

fn change_row(image: &Image, change: Change) -> impl IntoView + use<> {
    let what = match (change.place.as_bit(), change.value) {
        (Some(_), 0) => t("goes off").to_owned(),
        (Some(_), _) => t("goes ON").to_owned(),
        (None, value) => tf("becomes {}", &[&value]),
    };
    let when = match change.after_ms {
        0 => t("at once").to_owned(),
        ms => tf("after {} s", &[&(ms as f64 / 1000.0)]),
    };
    view! {
        <li class:starts=change.value != 0>
            <span class="chip">{describe_place(image, change.place)}</span>
            " "
            <strong>{what}</strong>
            " "
            {when}
        </li>
    }
}

#[component]
pub fn Question(proposal: Proposal, shown: RwSignal<Option<Proposal>>) -> impl IntoView {
    let link: Link = expect_context();
    let plan = proposal.plan.clone();
    let image = &plan.image;
    let names = |places: &[Place]| places.iter().map(|&place| describe_place(image, place)).collect();
    let value = |place, value: u16| format!("{} = {value}", describe_place(image, place));
    let adopted = plan.adopted.iter().map(|&(place, held)| value(place, held)).collect();
    let replaced = plan
        .replaced
        .iter()
        .map(|each| tf("{} (the controller has {})", &[&value(each.place, each.value), &each.held]))
        .collect();
    let changes = if plan.changes.is_empty() {
        view! { <p>{t("As the plant is now, no output changes.")}</p> }.into_any()
    } else {
        let rows = plan.changes.iter().map(|&change| change_row(image, change)).collect_view();
        view! {
            <ul class="plan" tabindex="0" aria-label=t("What changes")>
                {rows}
            </ul>
        }
        .into_any()
    };
    let mut cautions = Vec::from(takeover::consequences(image.target));
    if !plan.has_clock {
        cautions.push("The controller's clock is not set, so the program goes by this device's.");
    }
    if plan.clears_counter_modules {
        cautions.push("The program clears counter modules, which is not passed on to them.");
    }
    cautions.push("Keep this page open and in view. Later edits do not count. Stopping switches off what was off before, and switches nothing back on; the controller's own program may.");
    view! {
        <h3>{t("What changes")}</h3>
        {changes}
        {chips("Outputs that are on, and that your program does not drive", names(&plan.frozen_on))}
        {chips("Values that do not start as the controller has them", replaced)}
        <details>
            <summary>{t("All that it drives, and what it starts from")}</summary>
            {chips("Outputs", names(&plan.driven))}
            {chips("Values from the controller", adopted)}
        </details>
        <ul class="cautions">
            {cautions.into_iter().map(|text| view! { <li>{t(text)}</li> }).collect_view()}
        </ul>
        <div class="group">
            <WritingSwitch />
            <button
                class="danger"
                disabled=move || !link.can_write()
                on:click=move |_| link.take_over(proposal.clone(), shown)
            >
                {t("Take the plant over")}
            </button>
            <button on:click=move |_| link.is_dialog_open.set(false)>{t("Cancel")}</button>
        </div>
    }
}
