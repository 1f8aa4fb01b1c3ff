//! Running the open program through a stock controller: the plan, agreeing to it, and handing the plant back.

use std::rc::Rc;

use morsetto_link::Package;
use morsetto_link::host::LinkError;
use morsetto_link::host::supervisor::{self, AfterBreak, Control, Supervisor};
use morsetto_link::host::takeover::{HandBack, OwnVm, Plan, TakeoverError, describe_place, fallback};
use morsetto_locale::message;
use morsetto_model::{Image, Place};

use super::{Connection, PlantProgram, Session, Source};
use crate::platform::language::{t, tf, translated};
use crate::platform::time::{real_ms, wall_clock};
use crate::state::navigation::ControllerTab;
use crate::state::reactive::*;

/// A program, and what running it would do.
#[derive(Clone)]
pub struct Proposal {
    package: Package,
    plan: Plan,
}

impl Proposal {
    pub fn plan(&self) -> &Plan {
        &self.plan
    }
}

/// The program that the page runs through the controller.
struct Trial {
    image: Image,
    program: Rc<PlantProgram>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Takeover {
    control: RwSignal<Control>,
    proposal: RwSignal<Option<Proposal>>,
    /// It outlasts the run, to name the outputs in `hand_back`.
    trial: RwSignal<Option<Trial>, LocalStorage>,
    /// The trial's outputs that may be on, while the link is down.
    left_on: RwSignal<Vec<Place>>,
    hand_back: RwSignal<Option<HandBack>>,
}

impl Takeover {
    pub fn show(self, supervisor: &Supervisor<Source>) {
        let is_online = *supervisor.phase() == supervisor::Phase::Online;
        set_if_changed(self.left_on, if is_online { Vec::new() } else { supervisor.outputs_left_on() });
        set_if_changed(self.control, supervisor.control());
    }

    pub fn show_hand_back(self, report: HandBack) {
        self.hand_back.set(Some(report));
    }

    /// The connection has ended.
    pub fn end(self) {
        self.control.set(Control::Controller);
    }

    pub fn driving_program(self) -> Option<Rc<PlantProgram>> {
        let program = self.trial.read().as_ref().map(|trial| trial.program.clone());
        program.filter(|_| self.control.get() == Control::Program)
    }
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

fn listed(image: &Image, places: &[Place]) -> String {
    places.iter().map(|&place| describe_place(image, place)).collect::<Vec<_>>().join(", ")
}

impl Connection {
    /// Who drives the plant.
    pub fn control(self) -> Control {
        self.takeover.control.get()
    }

    /// False from the start of a takeover until its hand-back has been confirmed.
    pub fn has_controller_its_plant(self) -> bool {
        self.control() == Control::Controller
    }

    /// What the user is being asked to agree to.
    pub fn proposal(self) -> Option<Proposal> {
        self.takeover.proposal.get()
    }

    pub(super) fn drop_proposal(self) {
        self.takeover.proposal.set(None);
    }

    /// Works out what running the open program would do, by reads alone.
    pub fn propose_takeover(self) {
        let Some(package) = self.package() else { return };
        self.start_session_job("Looking at the plant", async move |session| {
            self.propose(session, package).await.map(|()| None)
        });
    }

    async fn propose(self, session: &mut Session, package: Package) -> Result<(), String> {
        let mut vm = OwnVm::new(package.image.clone(), wall_clock());
        let mut progress = self.progress();
        let tell_of_wait = |done, all| {
            self.retitle_job("Waiting to see whether the hold by V2032 ends");
            progress(done, all)
        };
        let plan = session.supervisor.plan(&mut vm, tell_of_wait).await.map_err(refusal)?;
        if plan.driven.is_empty() {
            return Err(refusal(LinkError::Explained(message!("the program drives no output")).into()));
        }
        self.takeover.proposal.set(Some(Proposal { package, plan }));
        Ok(())
    }

    /// If the plant has changed since the proposal was made, nothing is taken over, and there is a new proposal.
    pub fn take_over(self, Proposal { package, plan }: Proposal) {
        self.start_session_job("Taking the plant over", async move |session| {
            let vm = OwnVm::new(package.image.clone(), wall_clock());
            let program = Rc::new(PlantProgram::new(&package));
            self.dismiss_hand_back();
            self.takeover.trial.set(Some(Trial { image: package.image.clone(), program }));
            match session.supervisor.take_over(vm, &plan, AfterBreak::HandBack).await {
                Ok(()) => {
                    self.navigation.show_upload(false);
                    self.navigation.choose_controller_tab(ControllerTab::Points);
                    Ok(None)
                }
                Err(TakeoverError::PlantChanged) => {
                    self.propose(session, package).await?;
                    Err(refusal(TakeoverError::PlantChanged))
                }
                Err(error) => Err(refusal(error)),
            }
        });
    }

    /// Ends the program, and hands the plant back.
    pub fn stop_driving(self) {
        self.link.handle.read_value().stop();
    }

    /// Hands the plant back without waiting for an answer, because the page is about to stop. If the page lives on, the
    /// supervisor checks the outcome.
    pub fn hand_back_at_once(self) {
        let frames = self.link.handle.read_value().part(real_ms() as u64);
        if let Some(source) = self.link.source.read_value().as_ref().filter(|_| !frames.is_empty()) {
            source.send_without_waiting(&frames);
        }
    }

    /// The name of the program that drives the plant, or last did.
    pub fn trial_name(self) -> String {
        self.takeover
            .trial
            .read()
            .as_ref()
            .map(|trial| trial.program.project().name.clone())
            .unwrap_or_default()
    }

    /// While a hand-back cannot reach the controller: the outputs that may be on, and what becomes of them.
    pub fn outputs_left_on(self) -> Option<(String, &'static str)> {
        let left_on = self.takeover.left_on.get();
        let trial = self.takeover.trial.read();
        let Trial { image, .. } = trial.as_ref().filter(|_| !left_on.is_empty())?;
        Some((listed(image, &left_on), t(fallback(image.target))))
    }

    /// What the last hand-back did, in sentences.
    pub fn hand_back_report(self) -> Option<Vec<String>> {
        let report = self.takeover.hand_back.get()?;
        let trial = self.takeover.trial.read();
        let Trial { image, .. } = trial.as_ref()?;
        if report.is_held_by_another {
            let text = t("Something else holds the controller by now, so the outputs were left as they are.");
            return Some(vec![text.to_owned()]);
        }
        let lists = [
            ("On before, and off now: {}.", &report.now_off),
            ("Switched off: {}.", &report.switched_off),
            ("Switched on by the controller's own program: {}.", &report.switched_on_by_controller),
            ("Left as your program set them: {}.", &report.left_as_sent),
        ];
        let mut lines = vec![t("The controller runs its own program again.").to_owned()];
        for (text, places) in lists.into_iter().filter(|(_, places)| !places.is_empty()) {
            lines.push(tf(text, &[&listed(image, places)]));
        }
        Some(lines)
    }

    pub fn dismiss_hand_back(self) {
        self.takeover.hand_back.set(None);
    }
}
