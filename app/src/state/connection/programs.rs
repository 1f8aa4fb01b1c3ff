//! A controller's own program: reading it, comparing it with the open one, and uploading that in its place.

use std::rc::Rc;

use morsetto_link::Package;
use morsetto_link::host::supervisor::{Control, Phase as LinkPhase};
use morsetto_link::host::{LinkError, Outcome, ProgramCopy};
use morsetto_locale::message;
use morsetto_project::Project;

use super::jobs::failure;
use super::{Connection, Phase, PlantProgram, Session};
use crate::platform::language::{t, tf};
use crate::platform::store;
use crate::platform::time::real_ms;
use crate::state::reactive::*;

pub(super) const UPLOADING: &str = "Uploading";
/// How long each round may spend on reading a software controller's program.
const COPYING_MS: f64 = 300.0;

/// What is known of the controller's own program.
#[derive(Clone, Default, PartialEq)]
pub enum OwnProgram {
    /// Stock firmware gives it only to the vendor's tool.
    #[default]
    Hidden,
    /// This much of it has been read.
    Reading(f64),
    Missing,
    Unreadable(LinkError),
    Known(Rc<PlantProgram>),
}

/// Whether the open program is the one that runs the plant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Likeness {
    Same,
    Differs,
    Unknown,
}

/// `replaced` is the project with the program that an upload is about to replace.
pub(super) async fn keep_in_history(project_id: &str, replaced: &Project) -> Outcome<()> {
    let why = "the controller's program could not be kept in the history, so it was left in place";
    let kept = store::keep_controllers_version(project_id, &replaced.to_file()).await;
    kept.map_err(|_| LinkError::Explained(why.into()))
}

impl Connection {
    pub fn own_program(self) -> OwnProgram {
        self.own_program.get()
    }

    /// What is known of the program that runs the plant now: the page's own during a takeover.
    pub fn plant_program(self) -> OwnProgram {
        match self.takeover.driving_program() {
            Some(program) => OwnProgram::Known(program),
            None => self.own_program(),
        }
    }

    /// With the sentence that says so, in English.
    pub fn likeness(self) -> (Likeness, &'static str) {
        let is_takeover = self.control() == Control::Program;
        match self.plant_program() {
            OwnProgram::Hidden if let Some(loader) = self.loader() => self.likeness_to(&loader),
            OwnProgram::Hidden => (
                Likeness::Unknown,
                "Cannot be compared: this controller does not show its program. Values beside the code may come from other equations.",
            ),
            _ if matches!(self.phase(), Phase::Silent | Phase::Lost(_)) => {
                (Likeness::Unknown, "Cannot be compared: the controller does not answer.")
            }
            OwnProgram::Reading(_) => (Likeness::Unknown, "Comparing with the controller's program…"),
            OwnProgram::Unreadable(_) => {
                (Likeness::Unknown, "Cannot be compared: the controller's program is unreadable.")
            }
            OwnProgram::Missing => (Likeness::Differs, "The controller has no program yet."),
            OwnProgram::Known(program) => {
                let is_same =
                    self.workspace.with_project(|open| program.is_same_as(open, self.workspace.target()));
                match (is_same, is_takeover) {
                    (true, true) => (Likeness::Same, "The open program is the one that drives the plant."),
                    (false, true) => {
                        (Likeness::Differs, "The open program differs from the one that drives the plant.")
                    }
                    (true, false) => (Likeness::Same, "The open program is the controller's."),
                    (false, false) => (Likeness::Differs, "The open program differs from the controller's."),
                }
            }
        }
    }

    /// Opens the dialog that compares the two programs, and offers what this controller allows.
    pub fn offer_upload(self) {
        self.dismiss_report();
        self.drop_proposal();
        self.drop_undo();
        self.navigation.show_controller();
        self.navigation.show_upload(true);
    }

    /// The open program, or a report of why there is none.
    pub(super) fn package(self) -> Option<Package> {
        let project = self.workspace.project();
        let source = project.to_equ();
        let has_errors = self.workspace.fresh_analysis().compilation.image.is_none();
        match morsetto_compiler::compile(&source, None).image {
            Some(image) if !has_errors => Some(Package { name: project.name, source, image }),
            _ => {
                self.fail(t("The program has errors. They are listed under Problems."));
                None
            }
        }
    }

    /// `seen` is the controller's program that the user was shown. It is kept in the project's history.
    pub fn upload(self, seen: OwnProgram) {
        let Some(package) = self.package() else { return };
        let id = self.workspace.id();
        let replaced = match &seen {
            OwnProgram::Known(program) => Some(self.workspace.with_project(|open| program.inside(open))),
            _ => None,
        };
        // An example that was never edited is not stored yet, and has no history.
        self.workspace.save();
        self.navigation.show_upload(false);
        self.start_session_job(UPLOADING, async move |Session { supervisor, copy, .. }| {
            let old_target = supervisor.identity().target;
            let uploaded = supervisor.work(async |controller| {
                if controller.update_copy(copy, self.progress()).await? {
                    self.show_copy(copy);
                }
                if self.own_program() != seen {
                    return Err(LinkError::Explained(message!(
                        "the controller's program has changed since you looked"
                    )));
                }
                if let Some(project) = replaced {
                    keep_in_history(&id, &project).await?;
                }
                controller.upload(&package, self.progress()).await
            });
            uploaded.await.map_err(|error| failure(UPLOADING, error))?;
            copy.assume(&package);
            self.show_copy(copy);
            supervisor.distrust_modules();
            if old_target != package.image.target {
                self.reading.forget_watched();
            }
            Ok(Some(tf("“{}” was uploaded, and is running.", &[&package.name])))
        });
    }

    /// Keeps up with a software controller's program, a piece in each round.
    pub(super) async fn copy_program(self, session: &mut Session) -> Outcome<()> {
        let Session { supervisor, copy, .. } = session;
        if !supervisor.identity().is_software {
            *copy = ProgramCopy::default();
            if self.own_program() != OwnProgram::Hidden {
                self.own_program.set(OwnProgram::Hidden);
            }
            return Ok(());
        }
        let until = real_ms() + COPYING_MS;
        let progress = |done: usize, all: usize| {
            self.own_program.set(OwnProgram::Reading(done as f64 / all as f64));
            real_ms() < until
        };
        match supervisor.work(async |controller| controller.update_copy(copy, progress).await).await {
            Ok(true) => {
                supervisor.distrust_modules();
                self.show_copy(copy);
                Ok(())
            }
            Err(error) if *supervisor.phase() != LinkPhase::Online => Err(error),
            // It has not changed, or the next round goes on with it.
            Ok(false) | Err(_) => Ok(()),
        }
    }

    fn show_copy(self, copy: &ProgramCopy) {
        self.own_program.set(match copy.package() {
            Ok(Some(package)) => OwnProgram::Known(Rc::new(PlantProgram::new(&package))),
            Ok(None) => OwnProgram::Missing,
            Err(error) => OwnProgram::Unreadable(error),
        });
    }
}
