//! The chain that put a place in its state.

use leptos::prelude::*;
use morsetto_compiler::assist::unmet_term;
use morsetto_model::Place;
use morsetto_vm::session::{Link, Reason};

use super::trace::clock_at;
use crate::analysis::Location;
use crate::ui::Navigation;
use crate::ui::dashboard::{Shown, date_and_time};
use crate::ui::editor::reveal;
use crate::ui::language::{language, t, tf};
use crate::ui::parts::marked_up;
use crate::ui::simulation::Simulation;
use crate::ui::workspace::{Workspace, line_name};

fn words(reason: Reason) -> &'static str {
    t(match reason {
        Reason::Outside => "from outside the program",
        Reason::Network => "from another controller",
        Reason::Forced => "because it was forced",
        Reason::Released => "when a force began or ended",
        Reason::PowerUp => "at power-up",
        Reason::Firmware => "by the controller itself",
        Reason::Equation => "by its equation",
        Reason::Timer => "when its time ran out",
        Reason::Clock => "by the clock",
        Reason::Script => "by a script",
        Reason::Unchanged => "for as long as the trace goes back",
    })
}

#[component]
pub fn Why(place: Place, value: Signal<u16>) -> impl IntoView {
    let (simulation, workspace, navigation, shown): (Simulation, Workspace, Navigation, Shown) =
        (expect_context(), expect_context(), expect_context(), expect_context());
    let moments = simulation.moments();
    let answer = Memo::new(move |_| {
        moments.with(|_| ());
        simulation
            .inspect(|simulator| {
                let (vm, chain) = (simulator.vm(), simulator.session().why(simulator.current(), place));
                let needs: Vec<_> = vm
                    .holding_off(place)
                    .iter()
                    .take(20)
                    .map(|(term, is_true)| unmet_term(vm.image(), term, *is_true, language()))
                    .collect();
                (
                    chain
                        .into_iter()
                        .map(|link| (link, date_and_time(clock_at(vm, link.at))))
                        .collect::<Vec<_>>(),
                    needs,
                )
            })
            .unwrap_or_default()
    });
    let row = move |(link, time): (Link, String)| {
        let tile = simulation.board.with_untracked(|board| {
            board.clone().unwrap_or_default().plain_tile(shown.target.get_untracked(), link.place, false)
        });
        let place = link.line.map(|line| simulation.layout.read_value().sheet_line(line));
        let go = move |(sheet, line)| {
            shown.subject.set(None);
            reveal(Location::line(sheet, line), workspace, navigation);
        };
        view! {
            <li>
                <button class="row" disabled=place.is_none() on:click=move |_| place.into_iter().for_each(go)>
                    <span class="what"><span><code>{crate::ui::dashboard::spoken(&tile)} " = " {link.value}</code> " " {words(link.reason)}</span> <span class="hint">{time}</span></span>
                    <span class="where">{place.map(|(sheet, line)| line_name(sheet, line))}</span>
                </button>
            </li>
        }
    };
    let needs = move || {
        let needs = Some(answer.get().1).filter(|needs| !needs.is_empty())?;
        Some(
            view! { <h3>{t("It is off because these conditions are not met")}</h3> <ul class="needs">{needs.iter().map(|text| view! { <li>{marked_up(text)}</li> }).collect_view()}</ul> },
        )
    };
    view! {
        <h3>{move || tf("Why is it {}?", &[&value.get()])}</h3>
        <ul class="rows" aria-label=t("Causes")>{move || answer.get().0.into_iter().map(row).collect_view()}</ul>
        {needs}
    }
}
