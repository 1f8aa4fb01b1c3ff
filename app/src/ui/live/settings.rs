//! Sending, backing up and restoring a controller's settings. Nothing is sent before it was compared.

use std::collections::BTreeSet;

use leptos::html::Input;
use leptos::prelude::*;
use leptos::task::spawn_local;
use morsetto_link::host::LinkError;
use morsetto_link::host::settings::{Backup, Difference, Item, MAX_FILE_BYTES, Values};
use morsetto_locale::{Message, message};
use morsetto_model::Target;
use morsetto_project::names::file_name;
use morsetto_vm::Vm;

use super::link::Link;
use crate::simulated_settings::{Offer, offer};
use crate::ui::browser::{self, wall_clock};
use crate::ui::dashboard::date_and_time;
use crate::ui::language::{t, tf, translated};
use crate::ui::simulation::Simulation;

#[derive(Clone, PartialEq)]
struct Comparison {
    origin: String,
    target: Target,
    differences: Vec<Difference>,
}

#[derive(Clone, Copy)]
struct Sheet {
    link: Link,
    comparison: RwSignal<Option<Comparison>>,
    chosen: RwSignal<BTreeSet<Item>>,
    sets_clock: RwSignal<bool>,
}

impl Sheet {
    /// Nothing is chosen in advance from a backup whose `id` is another controller's.
    fn compare(self, origin: String, target: Target, id: Option<String>, Offer { values, computed }: Offer) {
        self.link.start_job("Comparing", async move |controller| {
            controller.assume(target);
            let is_checked = controller.identity().is_id_known();
            let is_foreign = is_checked && id.as_ref().is_some_and(|id| *id != controller.identity().id);
            if controller.target() != target {
                return Err(LinkError::Explained(message!(
                    "these settings are for the {}, and this is the {}",
                    target.title(),
                    controller.target().title()
                )));
            }
            let differences = controller.compare_settings(&values, self.link.progress()).await?;
            self.chosen.try_set(
                differences
                    .iter()
                    .map(|each| each.item)
                    .filter(|item| !is_foreign && !computed.contains(item))
                    .collect(),
            );
            self.sets_clock.try_set(false);
            self.comparison.try_set(Some(Comparison { origin, target, differences }));
            let caution = if is_foreign {
                "This backup is from a controller with another ID, so nothing is chosen in advance."
            } else if id.is_some() && !is_checked {
                "A classic controller is not asked for its ID, so check that this backup is its own."
            } else {
                return Ok(None);
            };
            Ok(Some(t(caution).to_owned()))
        });
    }

    fn compare_with_simulator(self, simulation: Simulation) {
        self.comparison.set(None);
        let Some(image) = simulation.image.get_untracked() else {
            return self
                .link
                .report
                .set(Some(Err(t("The program has errors. They are listed under Problems.").to_owned())));
        };
        let running = simulation
            .inspect(|simulator| simulator.vm().is_powered().then(|| offer(simulator.vm())))
            .flatten();
        let origin = tf(
            if running.is_some() { "“{}” in the simulator" } else { "“{}” at power-up" },
            &[&untrack(|| self.link.workspace.name())],
        );
        let at_power_up = || {
            let mut vm = Vm::new(image.clone(), wall_clock());
            vm.write(self.link.workspace.dashboard.get_untracked().memory(image.target));
            vm.power_up();
            offer(&vm)
        };
        self.compare(origin, image.target, None, running.unwrap_or_else(at_power_up));
    }

    async fn compare_with_file(self, file: web_sys::File) {
        self.comparison.set(None);
        let (name, file) = (file.name(), gloo::file::File::from(file));
        let text = if file.size() > MAX_FILE_BYTES as u64 {
            Ok(String::new())
        } else {
            gloo::file::futures::read_as_text(&file).await
        };
        match text.map_err(Message::verbatim).and_then(|text| Backup::read(&text)) {
            Ok(Backup { target, id, made, values }) => self.compare(
                tf("the backup of “{}” from {}", &[&id, &made]),
                target,
                Some(id),
                Offer { values, computed: BTreeSet::new() },
            ),
            Err(why) => self
                .link
                .report
                .set(Some(Err(tf("“{}” cannot be restored: {}.", &[&name, &translated(why)])))),
        }
    }

    fn back_up(self) {
        self.link.start_job("Backing up", async move |controller| {
            let backup = controller.back_up(date_and_time(wall_clock()), self.link.progress()).await?;
            let name = file_name(&tf("{} settings {}", &[&backup.id, &wall_clock().date()]), "json");
            browser::download(&name, backup.to_json().as_bytes());
            Ok(Some(tf("The settings were downloaded as “{}”.", &[&name])))
        });
    }

    fn send(self) {
        let Some(Comparison { target, differences, .. }) = self.comparison.get_untracked() else { return };
        let (chosen, sets_clock) = (self.chosen.get_untracked(), self.sets_clock.get_untracked());
        let wanted: Values = differences
            .into_iter()
            .filter(|each| chosen.contains(&each.item))
            .map(|each| (each.item, each.wanted))
            .collect();
        self.comparison.set(None);
        self.link.start_job("Sending settings", async move |controller| {
            if sets_clock {
                controller.set_clock(wall_clock()).await?;
            }
            let sent = controller.send_settings(&wanted, self.link.progress()).await;
            let left = sent.map_err(|error| {
                LinkError::Explained(message!("{}. Some may have been sent: compare again to see", error))
            })?;
            if left.is_empty() {
                return Ok(Some(tf(
                    "Settings sent and read back: {}.",
                    &[&(wanted.len() + usize::from(sets_clock))],
                )));
            }
            let names: Vec<_> = left.iter().take(10).map(|each| each.item.title(target)).collect();
            Err(LinkError::Explained(message!(
                "{} read back differently, perhaps because the program sets them: {}",
                left.len(),
                Message::joined(names, ", ")
            )))
        });
    }

    fn table(self, Comparison { origin, target, differences }: Comparison) -> impl IntoView {
        let (link, Self { chosen, sets_clock, .. }) = (self.link, self);
        let slots = |words: &[u16]| translated(Item::describe_words(words));
        let row = move |Difference { item, held, wanted }: Difference| {
            let choose = move |is_chosen| {
                chosen.update(|chosen| _ = if is_chosen { chosen.insert(item) } else { chosen.remove(&item) })
            };
            view! {
                <tr>
                    <td>
                        <label class="tick">
                            <input
                                type="checkbox"
                                checked=chosen.with_untracked(|chosen| chosen.contains(&item))
                                on:change:target=move |event| choose(event.target().checked())
                            />
                            {translated(item.title(target))}
                        </label>
                    </td>
                    <td>{slots(&held)}</td>
                    <td>{slots(&wanted)}</td>
                </tr>
            }
        };
        let count = move || chosen.with(BTreeSet::len) + usize::from(sets_clock.get());
        view! {
            <div class="group">
                <h3>{tf("Differences from {}: {}", &[&origin, &differences.len()])}</h3>
                <button
                    class="primary"
                    disabled=move || count() == 0 || !link.can_write()
                    on:click=move |_| self.send()
                >
                    {move || tf("Send {} chosen", &[&count()])}
                </button>
            </div>
            <table aria-label=t("Differences")>
                <thead>
                    <tr>
                        <th>{t("Send")}</th>
                        <th>{t("In the controller")}</th>
                        <th>{t("New")}</th>
                    </tr>
                </thead>
                <tbody>
                    <tr>
                        <td>
                            <label class="tick">
                                <input
                                    type="checkbox"
                                    on:change:target=move |event| sets_clock.set(event.target().checked())
                                />
                                {t("Clock")}
                            </label>
                        </td>
                        <td>{move || link.clock.get().map(date_and_time)}</td>
                        <td>{t("this device's time")}</td>
                    </tr>
                    {differences.into_iter().map(row).collect_view()}
                </tbody>
            </table>
        }
    }
}

#[component]
pub fn Settings() -> impl IntoView {
    let (link, simulation): (Link, Simulation) = (expect_context(), expect_context());
    let sheet = Sheet {
        link,
        comparison: RwSignal::default(),
        chosen: RwSignal::default(),
        sets_clock: RwSignal::default(),
    };
    let picker = NodeRef::<Input>::new();
    let picked = move |_| {
        picker
            .get()
            .and_then(|picker| browser::take_picked_file(&picker))
            .into_iter()
            .for_each(|file| spawn_local(sheet.compare_with_file(file)))
    };
    let is_busy = move || !link.can_read();
    // What was compared may no longer be so after a break in the link.
    Effect::new(move || {
        if link.phase.get() != super::link::Phase::Online {
            sheet.comparison.set(None);
        }
    });
    view! {
        <div class="tool" tabindex="0">
            <p class="aside">
                {t(
                    "The clock, the scheduler, registers and counters. You see the differences before anything is sent.",
                )}
            </p>
            <div class="group">
                <button disabled=is_busy on:click=move |_| sheet.compare_with_simulator(simulation)>
                    {t("Compare with the simulator")}
                </button>
                <button disabled=is_busy on:click=move |_| sheet.back_up()>
                    {t("Back up")}
                </button>
                <button
                    disabled=is_busy
                    on:click=move |_| picker.get().iter().for_each(|picker| picker.click())
                >
                    {t("Restore…")}
                </button>
            </div>
            <input type="file" hidden accept=".json" node_ref=picker on:change=picked />
            <super::NeedsWriting />
            {move || sheet.comparison.get().map(|comparison| sheet.table(comparison))}
        </div>
    }
}
