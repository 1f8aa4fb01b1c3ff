//! The user's own pages of modules and points.

use leptos::prelude::*;
use morsetto_project::dashboard::{Group, Member};

use super::ShownPlant;
use super::cards::card;
use crate::platform::language::{t, tf};
use crate::platform::page::confirm;
use crate::state::workspace::Workspace;
use crate::state::{State, board};
use crate::views::parts::{Icon, button, empty, icon_button, pressed};

/// In per cent.
const ZOOMS: [u16; 5] = [75, 100, 125, 150, 200];
const USUAL_ZOOM: u16 = 100;

/// The group that is on screen.
#[derive(Clone, Copy)]
struct Chosen {
    workspace: Workspace,
    index: RwSignal<usize>,
}

impl Chosen {
    fn group(self) -> Option<Group> {
        self.workspace.with_dashboard(|dashboard| dashboard.groups.get(self.index.get()).cloned())
    }

    fn change(self, change: impl FnOnce(&mut Group)) {
        self.workspace.arrange(|dashboard| {
            if let Some(group) = dashboard.groups.get_mut(self.index.get()) {
                change(group);
            }
        });
    }

    fn add_and_choose(self) {
        self.workspace.arrange(|dashboard| {
            self.index.set(dashboard.groups.len());
            let name = tf("Group {}", &[&(dashboard.groups.len() + 1)]);
            dashboard.groups.push(Group { name, zoom: USUAL_ZOOM, members: Vec::new() });
        });
    }

    fn delete(self) {
        if confirm(t("Delete this group?")) {
            self.workspace.arrange(|dashboard| _ = dashboard.groups.remove(self.index.get()));
            self.index.set(0);
        }
    }
}

#[component]
pub fn Groups() -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let shown: ShownPlant = expect_context();
    let chosen = Chosen { workspace, index: RwSignal::new(0) };
    let group = Memo::new(move |_| chosen.group());
    let is_arranging = RwSignal::new(false);
    let add = move |_| {
        chosen.add_and_choose();
        is_arranging.set(true);
    };
    let names: Memo<Vec<String>> = Memo::new(move |_| {
        workspace
            .with_dashboard(|dashboard| dashboard.groups.iter().map(|group| group.name.clone()).collect())
    });
    let tab = move |(index, name): (usize, String)| {
        let is_chosen = move || chosen.index.get() == index;
        view! {
            <button aria-pressed=pressed(is_chosen) on:click=move |_| chosen.index.set(index)>
                {name}
            </button>
        }
    };
    let cards = Memo::new(move |_| match &*group.read() {
        Some(group) => board::groups::cards(group, &shown.cards.read(), shown.target.get(), shown.is_live),
        None => Vec::new(),
    });
    // A group may hold one module twice, so its place tells the cards apart.
    let numbered_cards = move || cards.get().into_iter().enumerate();
    let zoom = move || format!("{}%", group.get().map_or(USUAL_ZOOM, |group| group.zoom.clamp(50, 200)));
    let form = move || group.get().filter(|_| is_arranging.get()).map(|group| arranging_form(chosen, group));
    let advice = t(
        "A group is a page of your own, such as “Boiler room”. To fill it, tap a lamp, or ⋯ on a module or a point.",
    );
    view! {
        <div class="groups">
            <div class="tabs">
                {move || names.get().into_iter().enumerate().map(tab).collect_view()}
                <button on:click=add>{Icon::New.view()} {t("New group")}</button>
                <button
                    hidden=move || group.read().is_none()
                    aria-pressed=pressed(move || is_arranging.get())
                    on:click=move |_| is_arranging.set(!is_arranging.get())
                >
                    {t("Arrange")}
                </button>
            </div>
            <div class="cards" tabindex="0" style:zoom=zoom>
                {form}
                <For each=numbered_cards key=Clone::clone children=|(_, each)| card(each, false) />
                {move || cards.read().is_empty().then(|| empty(advice))}
            </div>
        </div>
    }
}

fn arranging_form(chosen: Chosen, Group { name, zoom, members }: Group) -> impl IntoView {
    let rename = move |event| chosen.change(|group| group.name = event_target_value(&event));
    let set_zoom = move |event| {
        chosen.change(|group| group.zoom = event_target_value(&event).parse().unwrap_or(USUAL_ZOOM))
    };
    let zoom_option = |each: u16| {
        view! {
            <option value=each prop:selected=each == zoom>
                {format!("{each} %")}
            </option>
        }
    };
    let rows = members.into_iter().enumerate().map(|(index, member)| member_row(chosen, index, member));
    view! {
        <div class="card arranging">
            <div class="group">
                <input aria-label=t("Name of this group") maxlength="60" prop:value=name on:change=rename />
                <select aria-label=t("Zoom") on:change=set_zoom>
                    {ZOOMS.map(zoom_option)}
                </select>
                {button("Delete the group", move || chosen.delete())}
            </div>
            {rows.collect_view()}
        </div>
    }
}

fn member_row(chosen: Chosen, index: usize, Member { address, label, .. }: Member) -> impl IntoView {
    let relabel = move |event| chosen.change(|group| group.members[index].label = event_target_value(&event));
    let move_up = move |_| chosen.change(|group| group.members.swap(index, index - 1));
    let remove = move || chosen.change(|group| _ = group.members.remove(index));
    view! {
        <div class="group">
            <span class="chip">{address.clone()}</span>
            <input
                aria-label=tf("Label of {}", &[&address])
                placeholder=t("Label")
                maxlength="60"
                prop:value=label
                on:change=relabel
            />
            <button aria-label=tf("Move {} up", &[&address]) disabled=index == 0 on:click=move_up>
                {Icon::Up.view()}
            </button>
            {icon_button(Icon::Delete, tf("Remove {}", &[&address]), remove)}
        </div>
    }
}
