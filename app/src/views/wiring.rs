//! The Wiring tab: the modules, and a name for each of their points.

use leptos::ev::ClipboardEvent;
use leptos::prelude::*;
use morsetto_compiler::assist::{WiredModule, addable_models};
use morsetto_model::Dialect;
use morsetto_model::catalogue::{AddressCounts, Model};
use morsetto_model::program::{Port, PortKind};

use crate::platform::language::{t, tf};
use crate::state::State;
use crate::views::parts::{aside, button, empty, hidden_rows, marked_up, sentence};

/// A field for every point of a full controller would make the tab slow.
const MOST_MODULES: usize = 60;
/// A classic program does not declare its modules, so only their kind is asked.
const CLASSIC_MODULES: [(PortKind, &str); 2] =
    [(PortKind::Input, "8 inputs"), (PortKind::Output, "8 relays")];

#[derive(Clone, Copy)]
struct Table {
    modules: Memo<Vec<WiredModule>>,
    /// Classic modules that have no name in them yet.
    added: RwSignal<Vec<Port>>,
    refusal: RwSignal<String>,
}

impl Table {
    fn tell(self, outcome: Result<(), String>) {
        self.refusal.set(outcome.err().unwrap_or_default());
    }

    /// In the order shown.
    fn points(self) -> Vec<(String, String)> {
        self.modules.read().iter().flat_map(|module| module.points.clone()).collect()
    }
}

#[component]
pub fn Wiring() -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let added = RwSignal::new(Vec::new());
    let modules = Memo::new(move |_| workspace.analysis().wiring(&added.read()));
    let table = Table { modules, added, refusal: RwSignal::default() };
    let search = RwSignal::new(String::new());
    let is_found = move |module: &&WiredModule| {
        let wanted = search.read().to_lowercase();
        module
            .points
            .iter()
            .any(|(address, name)| format!("{address} {name}").to_lowercase().contains(&wanted))
    };
    let shown =
        move || modules.read().iter().filter(is_found).take(MOST_MODULES).cloned().collect::<Vec<_>>();
    // A card stays while its names change, so that the next field keeps the focus.
    let key = |module: &WiredModule| {
        (module.model.clone(), module.points.iter().map(|(address, _)| address.clone()).collect::<Vec<_>>())
    };
    let is_long = move || modules.read().len() > MOST_MODULES;
    view! {
        <div class="wiring">
            <Picker table />
            <p class="trouble" role="alert" hidden=move || table.refusal.read().is_empty()>
                {move || marked_up(&sentence(&table.refusal.get()))}
            </p>
            <Show when=is_long>
                <input
                    type="search"
                    aria-label=t("Search")
                    placeholder=t("Search")
                    on:input=move |event| search.set(event_target_value(&event))
                />
                {move || hidden_rows(modules.read().iter().filter(is_found).count(), MOST_MODULES)}
            </Show>
            <For each=shown key=key children=move |module| card(module, table) />
            {move || {
                modules
                    .read()
                    .is_empty()
                    .then(|| empty(t("Add the modules that are on the bus, and then name their points.")))
            }}
            <Pasting table />
        </div>
    }
}

#[component]
fn Picker(table: Table) -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let target = Memo::new(move |_| workspace.target());
    let position = RwSignal::new(0);
    Effect::watch(move || target.get(), move |_, _, _| position.set(0), false);
    let model = move || -> Option<&'static Model> { addable_models(target.get()).nth(position.get()) };
    let classic_kind = move || CLASSIC_MODULES[position.get().min(1)].0;
    let free_address = Memo::new(move |_| {
        let is_input = classic_kind() == PortKind::Input;
        let classic = AddressCounts { inputs: is_input.into(), outputs: (!is_input).into(), virtuals: 0 };
        let counts = model().and_then(|model| model.addresses).unwrap_or(classic);
        workspace.analysis().free_module_address(
            counts.inputs + counts.virtuals,
            counts.outputs,
            &table.added.read(),
        )
    });
    let typed = RwSignal::new(None::<String>);
    let address = move || typed.get().unwrap_or_else(|| free_address.get().to_string());
    let add = move || {
        let map = target.get().memory();
        let Some(first) =
            address().trim().parse().ok().filter(|&first: &u8| map.inputs.numbers.contains(&first.into()))
        else {
            return table.tell(Err(tf("A module's address is from 1 to {}.", &[map.inputs.numbers.end()])));
        };
        table.tell(match model() {
            Some(model) => workspace.add_module(model, first),
            None => {
                table.added.write().push(Port { kind: classic_kind(), address: first });
                Ok(())
            }
        });
        typed.set(None);
    };
    let options = move || {
        let titles: Vec<_> = match target.get().dialect() {
            Dialect::Modern => addable_models(target.get())
                .map(|model| format!("{} · {}", model.name, t(model.purpose)))
                .collect(),
            Dialect::Classic => CLASSIC_MODULES.map(|(_, title)| t(title).to_owned()).to_vec(),
        };
        titles
            .into_iter()
            .enumerate()
            .map(|(index, title)| {
                view! {
                    <option value=index prop:selected=move || position.get() == index>
                        {title}
                    </option>
                }
            })
            .collect_view()
    };
    view! {
        <div class="form-row">
            <label class="field">
                <span>{t("Type of module")}</span>
                <select on:change=move |event| {
                    position.set(event_target_value(&event).parse().unwrap_or(0))
                }>{options}</select>
            </label>
            <label class="field short">
                <span>{t("Address")}</span>
                <input
                    inputmode="numeric"
                    prop:value=address
                    on:input=move |event| typed.set(Some(event_target_value(&event)))
                />
            </label>
            {button("Add the module", add)}
        </div>
    }
}

fn card(module: WiredModule, table: Table) -> impl IntoView {
    let ports: Vec<_> = module.ports.iter().map(Port::to_string).collect();
    let title = module.model.unwrap_or_else(|| t("Module").to_owned());
    view! {
        <fieldset>
            <legend>{title} " " <span class="chip">{ports.join(", ")}</span></legend>
            {module.points.into_iter().map(|(address, _)| name_field(address, table)).collect_view()}
        </fieldset>
    }
}

fn name_field(address: String, table: Table) -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let own = StoredValue::new(address.clone());
    let name = move || {
        let modules = table.modules.read();
        let found =
            modules.iter().flat_map(|module| &module.points).find(|(each, _)| *each == *own.read_value());
        found.map(|(_, name)| name.trim_matches('%').to_owned()).unwrap_or_default()
    };
    let name = Memo::new(move |_| name());
    let rename = move |event| table.tell(workspace.name_point(&own.get_value(), &event_target_value(&event)));
    let paste = move |event: ClipboardEvent| {
        let rows = event.clipboard_data().and_then(|data| data.get_data("text").ok()).unwrap_or_default();
        if rows.trim_end().contains(['\n', '\t']) {
            event.prevent_default();
            let from_here =
                table.points().into_iter().map(|(each, _)| each).skip_while(|each| *each != own.get_value());
            table.tell(workspace.name_points(&rows, &from_here.collect::<Vec<_>>()));
        }
    };
    view! {
        <label>
            <code>{address}</code>
            <input
                maxlength="60"
                autocapitalize="off"
                spellcheck="false"
                prop:value=name
                on:change=rename
                on:paste=paste
            />
        </label>
    }
}

#[component]
fn Pasting(table: Table) -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let rows = RwSignal::new(String::new());
    let take = move || {
        let unnamed =
            table.points().into_iter().filter(|(_, name)| name.is_empty()).map(|(address, _)| address);
        let outcome = workspace.name_points(&rows.get(), &unnamed.collect::<Vec<_>>());
        if outcome.is_ok() {
            rows.set(String::new());
        }
        table.tell(outcome);
    };
    let title = t("Paste names from a spreadsheet");
    view! {
        <details>
            <summary>{title}</summary>
            {aside(
                t(
                    "Copy a column of names, or two columns with addresses and names. Names without an address go to the free points, in order.",
                ),
            )}
            <textarea
                rows="5"
                aria-label=title
                prop:value=rows
                on:input=move |event| rows.set(event_target_value(&event))
            ></textarea>
            {button("Take these names", take)}
        </details>
    }
}
