//! The user's own pages of modules and points.

use leptos::prelude::*;
use morsetto_compiler::read_address;
use morsetto_project::dashboard::{Group, Member};

use super::{Shown, card};
use crate::board::{Board, Card, Tile};
use crate::ui::browser::confirm;
use crate::ui::icons::Icon;
use crate::ui::language::{t, tf};
use crate::ui::workspace::Workspace;

const ZOOMS: [u16; 5] = [75, 100, 125, 150, 200];

/// Neighbouring points share a card.
fn cards_of(group: &Group, shown: Shown) -> Vec<Card> {
    let (all, target, mut cards) = (shown.cards.get(), shown.target.get(), Vec::<Card>::new());
    for Member { address, is_module, label } in &group.members {
        let labelled = |own: &String| if label.is_empty() { own.clone() } else { label.clone() };
        if *is_module {
            let module = all.iter().find(|card| card.ports.iter().any(|port| port.to_string() == *address));
            cards.extend(module.map(|module| Card { title: labelled(&module.title), ..module.clone() }));
            continue;
        }
        let known = all.iter().flat_map(|card| &card.tiles).find(|tile| tile.address == *address).cloned();
        let Some(tile) = known.or_else(|| {
            Some(Board::default().plain_tile(
                target,
                read_address(address, target).ok()?.place,
                shown.is_live,
            ))
        }) else {
            continue;
        };
        if cards.last().is_none_or(|last| !last.ports.is_empty()) {
            cards.push(Card {
                title: "Points".to_owned(),
                purpose: String::new(),
                ports: Vec::new(),
                tiles: Vec::new(),
            });
        }
        cards.last_mut().into_iter().for_each(|last| {
            last.tiles.push(Tile { label: labelled(&tile.label), is_spare: false, ..tile.clone() })
        });
    }
    cards
}

#[component]
pub fn Groups() -> impl IntoView {
    let (workspace, shown): (Workspace, Shown) = (expect_context(), expect_context());
    let (chosen, is_editing) = (RwSignal::new(0), RwSignal::new(false));
    let group =
        Memo::new(move |_| workspace.dashboard.with(|dashboard| dashboard.groups.get(chosen.get()).cloned()));
    let change = move |edit: &dyn Fn(&mut Group)| {
        workspace
            .arrange(|dashboard| dashboard.groups.get_mut(chosen.get_untracked()).into_iter().for_each(edit))
    };
    let add = move |_| {
        workspace.arrange(|dashboard| {
            dashboard.groups.push(Group {
                name: tf("Group {}", &[&(dashboard.groups.len() + 1)]),
                zoom: 100,
                members: Vec::new(),
            })
        });
        chosen.set(workspace.dashboard.with(|dashboard| dashboard.groups.len() - 1));
        is_editing.set(true);
    };
    let remove = move |_| {
        if confirm(t("Delete this group?")) {
            workspace.arrange(|dashboard| _ = dashboard.groups.remove(chosen.get_untracked()));
            chosen.set(0);
        }
    };
    let names = Memo::new(move |_| {
        workspace
            .dashboard
            .with(|dashboard| dashboard.groups.iter().map(|group| group.name.clone()).collect::<Vec<_>>())
    });
    let tab = move |(index, name): (usize, String)| {
        view! {
            <button
                aria-pressed=move || (chosen.get() == index).to_string()
                on:click=move |_| chosen.set(index)
            >
                {name}
            </button>
        }
    };
    let member_row = move |(index, Member { address, label, .. }): (usize, Member)| {
        view! {
            <div class="group">
                <span class="chip">{address.clone()}</span>
                <input
                    aria-label=tf("Label of {}", &[&address])
                    placeholder=t("Label")
                    maxlength="60"
                    prop:value=label
                    on:change:target=move |event| change(
                        &|group| group.members[index].label = event.target().value(),
                    )
                />
                <button
                    aria-label=tf("Move {} up", &[&address])
                    disabled=index == 0
                    on:click=move |_| change(&|group| group.members.swap(index, index - 1))
                >
                    {Icon::Up.view()}
                </button>
                <button
                    aria-label=tf("Remove {}", &[&address])
                    on:click=move |_| change(&|group| _ = group.members.remove(index))
                >
                    {Icon::Delete.view()}
                </button>
            </div>
        }
    };
    let editor = move |Group { name, zoom, members }: Group| {
        view! {
            <div class="card arranging">
                <div class="group">
                    <input
                        aria-label=t("Name of this group")
                        maxlength="60"
                        prop:value=name
                        on:change:target=move |event| change(&|group| group.name = event.target().value())
                    />
                    <select
                        aria-label=t("Zoom")
                        on:change:target=move |event| change(
                            &|group| group.zoom = event.target().value().parse().unwrap_or(100),
                        )
                    >
                        {ZOOMS
                            .map(|each| {
                                view! {
                                    <option value=each prop:selected=each == zoom>
                                        {each}
                                        " %"
                                    </option>
                                }
                            })}
                    </select>
                    <button on:click=remove>{t("Delete the group")}</button>
                </div>
                {members.into_iter().enumerate().map(member_row).collect_view()}
            </div>
        }
    };
    let cards = Memo::new(move |_| group.get().map(|group| cards_of(&group, shown)).unwrap_or_default());
    view! {
        <div class="groups">
            <div class="tabs">
                {move || names.get().into_iter().enumerate().map(tab).collect_view()}
                <button on:click=add>{Icon::New.view()} {t("New group")}</button>
                <button
                    hidden=move || group.with(Option::is_none)
                    aria-pressed=move || is_editing.get().to_string()
                    on:click=move |_| is_editing.update(|is_editing| *is_editing = !*is_editing)
                >
                    {t("Arrange")}
                </button>
            </div>
            <div
                class="cards"
                tabindex="0"
                style:zoom=move || format!("{}%", group.get().map_or(100, |group| group.zoom.clamp(50, 200)))
            >
                {move || group.get().filter(|_| is_editing.get()).map(editor)}
                <For
                    each=move || cards.get().into_iter().enumerate()
                    key=Clone::clone
                    children=|(_, each)| card(each, false)
                />
                <Show when=move || cards.with(Vec::is_empty)>
                    <p class="empty">
                        {t(
                            "A group is a page of your own, such as “Boiler room”. To fill it, tap a lamp, or ⋯ on a module or a point.",
                        )}
                    </p>
                </Show>
            </div>
        </div>
    }
}
