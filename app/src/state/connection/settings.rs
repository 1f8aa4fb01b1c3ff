//! Sending, backing up and restoring a controller's settings. Nothing is sent before it was compared.

use std::collections::BTreeSet;

use morsetto_compiler::text::DecodeError;
use morsetto_link::host::LinkError;
use morsetto_link::host::settings::{Backup, Difference, Item, MAX_FILE_BYTES, Values};
use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::Target;
use morsetto_project::names::file_name;
use morsetto_vm::Vm;

use super::Connection;
use super::settings_offer::{Offer, offer};
use crate::platform::files::{PickedFile, download};
use crate::platform::language::{t, tf, translated};
use crate::platform::time::wall_clock;
use crate::state::dates;
use crate::state::reactive::*;
use crate::state::simulation::Simulation;

const MOST_NAMES_IN_A_REPORT: usize = 10;

#[derive(Clone, PartialEq)]
pub struct Comparison {
    /// Where the new values come from, in words.
    pub origin: String,
    pub target: Target,
    pub differences: Vec<Difference>,
}

/// It lives as long as its tab is on screen, and a job may outlast that.
#[derive(Clone, Copy)]
pub struct SettingsTransfer {
    connection: Connection,
    comparison: RwSignal<Option<Comparison>>,
    chosen: RwSignal<BTreeSet<Item>>,
    sets_clock: RwSignal<bool>,
}

async fn read_backup(file: &PickedFile) -> Result<Backup, Message> {
    if file.size() > MAX_FILE_BYTES as u64 {
        return Err(DecodeError::TooLarge(MAX_FILE_BYTES).to_message());
    }
    let bytes = file.read().await.map_err(Message::verbatim)?;
    Backup::read(String::from_utf8_lossy(&bytes).trim_start_matches('\u{FEFF}'))
}

impl SettingsTransfer {
    pub fn new(connection: Connection) -> Self {
        let comparison = RwSignal::new(None);
        // What was compared may no longer be so after a break in the link.
        Effect::new(move || {
            if !connection.is_online() {
                comparison.set(None);
            }
        });
        Self { connection, comparison, chosen: RwSignal::default(), sets_clock: RwSignal::default() }
    }

    pub fn comparison(self) -> Option<Comparison> {
        self.comparison.get()
    }

    pub fn is_chosen(self, item: Item) -> bool {
        self.chosen.read().contains(&item)
    }

    pub fn choose(self, item: Item, is_chosen: bool) {
        if is_chosen {
            self.chosen.write().insert(item);
        } else {
            self.chosen.write().remove(&item);
        }
    }

    pub fn is_clock_chosen(self) -> bool {
        self.sets_clock.get()
    }

    pub fn choose_clock(self, is_chosen: bool) {
        self.sets_clock.set(is_chosen);
    }

    /// The clock counts as one.
    pub fn chosen_count(self) -> usize {
        self.chosen.read().len() + usize::from(self.sets_clock.get())
    }

    /// With the running simulation, or else with the program as it is at power-up.
    pub fn compare_with_simulator(self, simulation: Simulation) {
        self.comparison.set(None);
        let workspace = self.connection.workspace;
        let Some(image) = simulation.image() else {
            return self.connection.fail(t("The program has errors. They are listed under Problems."));
        };
        let target = image.target;
        let running =
            simulation.inspect(|player| player.vm().is_powered().then(|| offer(player.vm()))).flatten();
        if let Some(offer) = running {
            return self.compare(tf("“{}” in the simulator", &[&workspace.name()]), target, None, offer);
        }
        let mut vm = Vm::new(image, wall_clock());
        vm.write(workspace.with_dashboard(|dashboard| dashboard.memory(target)));
        vm.power_up();
        self.compare(tf("“{}” at power-up", &[&workspace.name()]), target, None, offer(&vm));
    }

    pub async fn compare_with_backup(self, file: PickedFile) {
        self.comparison.set(None);
        match read_backup(&file).await {
            Ok(Backup { target, id, made, values }) => {
                let origin = tf("the backup of “{}” from {}", &[&id, &made]);
                self.compare(origin, target, Some(id), Offer { values, computed: BTreeSet::new() });
            }
            Err(why) => {
                self.connection.fail(tf("“{}” cannot be restored: {}.", &[&file.name(), &translated(why)]))
            }
        }
    }

    /// Nothing is chosen in advance from a backup whose `backup_id` is another controller's.
    fn compare(self, origin: String, target: Target, backup_id: Option<String>, offer: Offer) {
        self.connection.start_job("Comparing", async move |controller| {
            controller.assume(target);
            if controller.target() != target {
                let own = controller.target().title();
                let why = message!("these settings are for the {}, and this is the {}", target.title(), own);
                return Err(LinkError::Explained(why));
            }
            let is_id_known = controller.identity().is_id_known();
            let is_foreign =
                is_id_known && backup_id.as_ref().is_some_and(|id| *id != controller.identity().id);
            let differences = controller.compare_settings(&offer.values, self.connection.progress()).await?;
            let items = differences.iter().map(|each| each.item);
            self.chosen.try_set(items.filter(|item| !is_foreign && !offer.computed.contains(item)).collect());
            self.sets_clock.try_set(false);
            self.comparison.try_set(Some(Comparison { origin, target, differences }));
            let caution = if is_foreign {
                "This backup is from a controller with another ID, so nothing is chosen in advance."
            } else if backup_id.is_some() && !is_id_known {
                "A classic controller is not asked for its ID, so check that this backup is its own."
            } else {
                return Ok(None);
            };
            Ok(Some(t(caution).to_owned()))
        });
    }

    pub fn back_up(self) {
        self.connection.start_job("Backing up", async move |controller| {
            let backup =
                controller.back_up(dates::date_and_time(wall_clock()), self.connection.progress()).await?;
            let name = file_name(&tf("{} settings {}", &[&backup.id, &dates::date(wall_clock())]), "json");
            download(&name, backup.to_json().as_bytes());
            Ok(Some(tf("The settings were downloaded as “{}”.", &[&name])))
        });
    }

    /// Sends what is chosen, and reads it back.
    pub fn send(self) {
        let Some(Comparison { target, differences, .. }) = self.comparison.write().take() else { return };
        let count = self.chosen_count();
        let sets_clock = self.sets_clock.get();
        let chosen = differences.into_iter().filter(|each| self.is_chosen(each.item));
        let wanted: Values = chosen.map(|each| (each.item, each.wanted)).collect();
        self.connection.start_job("Sending settings", async move |controller| {
            if sets_clock {
                controller.set_clock(wall_clock()).await?;
            }
            let sent = controller.send_settings(&wanted, self.connection.progress()).await;
            let still_different = sent.map_err(|error| {
                LinkError::Explained(message!("{}. Some may have been sent: compare again to see", error))
            })?;
            if still_different.is_empty() {
                return Ok(Some(tf("Settings sent and read back: {}.", &[&count])));
            }
            let names =
                still_different.iter().take(MOST_NAMES_IN_A_REPORT).map(|each| each.item.title(target));
            Err(LinkError::Explained(message!(
                "{} read back differently, perhaps because the program sets them: {}",
                still_different.len(),
                Message::joined(names, ", ")
            )))
        });
    }
}
