//! The line that says, while connected, whether the open program is the one that runs the plant.

use leptos::prelude::*;
use morsetto_link::host::supervisor::Control;

use super::link::{Link, OwnProgram, Phase};
use crate::ui::Navigation;
use crate::ui::icons::Icon;
use crate::ui::language::t;

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Same,
    Differs,
    Unknown,
}

impl Link {
    fn verdict(self) -> (Verdict, &'static str) {
        let target = self.workspace.analysis.with(|analysis| analysis.compilation.target);
        let is_trial = self.control.get() == Control::Program;
        match self.plant_program() {
            OwnProgram::Hidden => (
                Verdict::Unknown,
                "Cannot be compared: this controller does not show its program. Values beside the code may come from other equations.",
            ),
            _ if matches!(self.phase.get(), Phase::Silent | Phase::Lost(_)) => {
                (Verdict::Unknown, "Cannot be compared: the controller does not answer.")
            }
            OwnProgram::Reading(_) => (Verdict::Unknown, "Comparing with the controller's program…"),
            OwnProgram::Unreadable(_) => {
                (Verdict::Unknown, "Cannot be compared: the controller's program is unreadable.")
            }
            OwnProgram::Missing => (Verdict::Differs, "The controller has no program yet."),
            OwnProgram::Known(program) => {
                match (self.workspace.project.with(|open| program.is_same_as(open, target)), is_trial) {
                    (true, true) => (Verdict::Same, "The open program is the one that drives the plant."),
                    (false, true) => {
                        (Verdict::Differs, "The open program differs from the one that drives the plant.")
                    }
                    (true, false) => (Verdict::Same, "The open program is the controller's."),
                    (false, false) => (Verdict::Differs, "The open program differs from the controller's."),
                }
            }
        }
    }
}

#[component]
pub fn ProgramStatus() -> impl IntoView {
    let link: Link = expect_context();
    let navigation: Navigation = expect_context();
    let status = Memo::new(move |_| link.peer.with(Option::is_some).then(|| link.verdict()));
    let can_be_read = Memo::new(move |_| {
        matches!(link.own_program.get(), OwnProgram::Known(_)) && link.control.get() == Control::Controller
    });
    move || {
        let (verdict, text) = status.get()?;
        let (name, icon) = match verdict {
            Verdict::Same => ("same", Icon::Check),
            Verdict::Differs => ("differs", Icon::Warning),
            Verdict::Unknown => ("unknown", Icon::Note),
        };
        Some(view! {
            <p class="notice program-status" role="status" data-program=name>
                {icon.view()}
                <span>{t(text)}</span>
                <Show when=move || can_be_read.get()>
                    <button on:click=move |_| {
                        link.open_dialog(navigation)
                    }>{t("Read from controller")}</button>
                </Show>
            </p>
        })
    }
}
