//! Running the open program as a prepared controller will: its fixed part, and a loader with the rest in its table.

use morsetto_loader::{Avoided, Obstacle, Parts, prepare};
use morsetto_model::Image;

use super::{RunState, Simulation};
use crate::platform::language::tf;
use crate::platform::time::{real_ms, wall_clock};
use crate::state::reactive::*;
use crate::state::workspace::Analysis;

type Preparer = fn(&Parts) -> Result<Image, Obstacle>;

#[derive(Clone, Copy, Default)]
pub(super) struct AsUploaded {
    /// Kept as a value, so that its code is fetched only with the view that switches this on.
    preparer: StoredValue<Option<Preparer>>,
    /// What the player runs in place of the program itself.
    image: RwSignal<Option<Image>>,
    /// Why the program runs directly again.
    trouble: RwSignal<Option<String>>,
}

impl AsUploaded {
    pub fn image(self) -> Option<Image> {
        self.image.get()
    }

    pub fn end(self) {
        set_if_changed(self.image, None);
        set_if_changed(self.trouble, None);
    }

    /// For a program with errors, the last image stays.
    fn take(self, analysis: &Analysis) {
        let (Some(preparer), Some(parts)) = (self.preparer.get_value(), analysis.parts()) else { return };
        match parts.as_ref().map_err(Clone::clone).and_then(preparer) {
            Ok(image) => self.image.set(Some(image)),
            Err(obstacle) => {
                self.image.set(None);
                let text = tf(
                    "The simulator runs the program directly, since it cannot be uploaded. {}",
                    &[&analysis.in_words(&obstacle)],
                );
                self.trouble.set(Some(text));
            }
        }
    }
}

impl Simulation {
    pub fn is_as_uploaded(self) -> bool {
        self.as_uploaded.image.read().is_some()
    }

    /// Why the simulation is no longer as uploaded, if the user has not ended that.
    pub fn upload_trouble(self) -> Option<String> {
        self.as_uploaded.trouble.get()
    }

    /// Starts afresh, through a loader.
    pub fn run_as_uploaded(self) {
        let analysis = self.workspace.fresh_analysis();
        self.follow(analysis.clone());
        self.as_uploaded.end();
        self.as_uploaded.preparer.set_value(Some(|parts| Ok(prepare(parts, &Avoided::default())?.image)));
        self.as_uploaded.take(&analysis);
        self.reset();
        self.run();
    }

    pub fn stop_running_as_uploaded(self) {
        let was_on = self.is_as_uploaded();
        self.as_uploaded.end();
        if was_on {
            self.restart();
        }
    }

    /// The loader's table is part of its program here, so each edit starts the plant afresh.
    pub(super) fn upload_again(self, analysis: &Analysis) {
        self.as_uploaded.take(analysis);
        self.restart();
    }

    fn restart(self) {
        let was_running = self.state() == RunState::Running;
        self.reset();
        if was_running {
            self.act(|player| player.run(real_ms(), wall_clock()));
        }
    }
}
