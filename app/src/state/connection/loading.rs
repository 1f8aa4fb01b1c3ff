//! A stock controller's loader: finding it, comparing its table with the open program, uploading and undoing.

use std::rc::Rc;

use morsetto_link::host::LinkError;
use morsetto_link::host::supervisor::Control;
use morsetto_loader::{Loader, Note, Parts, Plan, Switched};
use morsetto_locale::message;
use morsetto_project::Project;

use super::jobs::failure;
use super::plant_program::with_code_of;
use super::programs::{UPLOADING, keep_in_history};
use super::{Connection, Likeness, Session};
use crate::platform::language::{t, tf, translated};
use crate::platform::time::real_ms;
use crate::state::reactive::*;

const READ_EVERY_MS: f64 = 1_500.0;
const UNDOING: &str = "Going back";

/// Whether the controller has been prepared for uploads.
#[derive(Clone, Default, PartialEq)]
pub enum Preparation {
    #[default]
    Unknown,
    Unprepared,
    /// It has a loader that cannot be used, for this reason.
    Unusable(LinkError),
    Prepared(Rc<Loader>),
}

impl Connection {
    pub fn preparation(self) -> Preparation {
        self.preparation.get()
    }

    /// As it was last read.
    pub fn loader(self) -> Option<Rc<Loader>> {
        match self.preparation() {
            Preparation::Prepared(loader) => Some(loader),
            _ => None,
        }
    }

    fn show_preparation(self, preparation: Preparation) {
        let is_same = match (&*self.preparation.read_untracked(), &preparation) {
            (Preparation::Prepared(old), Preparation::Prepared(new)) => old.looks_like(new),
            (old, new) => old == new,
        };
        if !is_same {
            self.preparation.set(preparation);
        }
    }

    pub(super) fn forget_loader(self) {
        if *self.preparation.read_untracked() != Preparation::Unknown {
            self.preparation.set(Preparation::Unknown);
        }
    }

    /// Looks for a loader once, and then keeps up with it. A takeover needs the line for itself.
    pub(super) async fn follow_loader(self, session: &mut Session) {
        let known = self.preparation();
        let is_due = known == Preparation::Unknown
            || (known != Preparation::Unprepared && real_ms() >= session.loader_due_at);
        let supervisor = &mut session.supervisor;
        if !is_due || supervisor.identity().is_software || supervisor.control() != Control::Controller {
            return;
        }
        let read = supervisor.work(async |controller| match &known {
            Preparation::Prepared(loader) => {
                let mut loader = Loader::clone(loader);
                loader.refresh(controller).await.map(|()| Some(loader))
            }
            _ => Loader::find(controller).await,
        });
        self.show_preparation(match (read.await, &known) {
            (Ok(Some(loader)), _) => Preparation::Prepared(Rc::new(loader)),
            (Ok(None), _) => Preparation::Unprepared,
            (Err(_), Preparation::Prepared(_)) => Preparation::Unknown,
            (Err(error), _) => Preparation::Unusable(error),
        });
        session.loader_due_at = real_ms() + READ_EVERY_MS;
    }

    pub(super) fn likeness_to(self, loader: &Loader) -> (Likeness, &'static str) {
        match self.workspace.analysis().parts() {
            None => (Likeness::Unknown, "Cannot be compared: the open program has errors."),
            Some(Ok(parts)) if loader.has_fixed_part_of(parts) && loader.table.is_of(parts) => {
                (Likeness::Same, "The open program is the controller's.")
            }
            Some(Ok(parts)) if loader.has_fixed_part_of(parts) => {
                (Likeness::Differs, "The open program differs from the controller's.")
            }
            Some(_) => (
                Likeness::Differs,
                "The controller was prepared with another fixed part than the open program's.",
            ),
        }
    }

    /// The open program's parts, if the controller was prepared with its fixed one.
    fn with_matching_parts<T>(self, loader: &Loader, look: impl FnOnce(&Parts) -> T) -> Option<T> {
        let analysis = self.workspace.fresh_analysis();
        analysis.parts()?.as_ref().ok().filter(|parts| loader.has_fixed_part_of(parts)).map(look)
    }

    /// What the controller runs: the whole program if the open one has the same fixed part, or else the changeable part.
    pub fn loaded_project(self, loader: &Loader) -> Project {
        let text = self.with_matching_parts(loader, |parts| parts.text_with(&loader.table));
        Project::from_equ(t("From the controller"), &text.unwrap_or_else(|| loader.table.text()))
    }

    /// Works out the switch back, for the user to confirm.
    pub fn propose_undo(self) {
        let Some(loader) = self.loader() else { return };
        self.start_job("Reading the controller's program", async move |controller| {
            self.undo.set(Some(Loader::clone(&loader).plan_undo(controller).await?));
            Ok(None)
        });
    }

    pub fn proposed_undo(self) -> Option<Plan> {
        self.undo.get()
    }

    pub fn drop_undo(self) {
        set_if_changed(self.undo, None);
    }

    /// Carries out an upload or an undo that the user has seen. What an upload replaces is kept in the project's history.
    pub fn switch_table(self, plan: Plan) {
        let Some(seen) = self.loader() else { return };
        let title = if plan.is_undo() { UNDOING } else { UPLOADING };
        let id = self.workspace.id();
        let name = self.workspace.name();
        let target = seen.layout.nameplate().target;
        let replaced = with_code_of(&self.loaded_project(&seen), target, &self.workspace.project());
        // An example that was never edited is not stored yet, and has no history.
        self.workspace.save();
        self.start_session_job(title, async move |Session { supervisor, loader_due_at, .. }| {
            let mut loader = Loader::clone(&seen);
            let switched = supervisor.work(async |controller| {
                if !plan.is_undo() {
                    keep_in_history(&id, &replaced).await?;
                }
                loader.switch(controller, &plan, self.progress()).await
            });
            let switched = switched.await;
            *loader_due_at = 0.0;
            self.drop_undo();
            self.show_preparation(Preparation::Prepared(Rc::new(loader)));
            match switched {
                Ok(Switched::Runs) if plan.is_undo() => {
                    Ok(Some(t("The program before the last upload is running again.").to_owned()))
                }
                Ok(Switched::Runs) => Ok(Some(tf("“{}” was uploaded, and is running.", &[&name]))),
                Ok(Switched::WentBack) => Err(translated(Note::WentBack.message())),
                Err(error @ (LinkError::Unconfirmed | LinkError::Wire(_))) => Err(failure(
                    title,
                    LinkError::Explained(message!(
                        "{}. It runs the old program or the new one, whole",
                        error
                    )),
                )),
                Err(error) => Err(failure(title, error)),
            }
        });
    }
}
