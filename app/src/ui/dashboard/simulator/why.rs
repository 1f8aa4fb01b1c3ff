//! The chain that put a place in its state.

use leptos::prelude::*;
use morsetto_compiler::assist::term_as_it_is;
use morsetto_model::Place;
use morsetto_vm::session::{Fact, Link, Reason};

use crate::analysis::Location;
use crate::ui::Navigation;
use crate::ui::dashboard::timers::outlook;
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
                let (vm, session, controller) = (simulator.vm(), simulator.session(), simulator.current());
                let dated = |link: Link| (link, date_and_time(session.clock_at(controller, link.at)));
                let in_words = |(depth, fact)| match fact {
                    Fact::Term(term, is_true) => {
                        (depth, term_as_it_is(vm.image(), term, is_true, language()))
                    }
                    Fact::Counting(timer) => (depth, tf("its timer is counting ({})", &[&outlook(timer)])),
                };
                let facts = place.as_bit().into_iter().flat_map(|point| vm.holding(point)).map(in_words);
                (
                    session.why(controller, place).into_iter().map(dated).collect::<Vec<_>>(),
                    facts.collect::<Vec<_>>(),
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
                    <span class="what">
                        <span>
                            <code>{crate::ui::dashboard::spoken(&tile)} " = " {link.value}</code>
                            " "
                            {words(link.reason)}
                        </span>
                        <span class="hint">{time}</span>
                    </span>
                    <span class="where">{place.map(|(sheet, line)| line_name(sheet, line))}</span>
                </button>
            </li>
        }
    };
    let fact = |(depth, text): (usize, String)| {
        let indent = format!("{}px", 18 * (1 + depth.min(8)));
        view! { <li style:margin-left=indent>{marked_up(&text)}</li> }
    };
    let facts = move || {
        let facts = Some(answer.get().1).filter(|facts| !facts.is_empty())?;
        Some(view! {
            <h3>{t("It stays so because")}</h3>
            <ul class="facts">{facts.into_iter().map(fact).collect_view()}</ul>
        })
    };
    view! {
        <h3>{move || tf("Why is it {}?", &[&value.get()])}</h3>
        <ul class="rows" aria-label=t("Causes")>
            {move || answer.get().0.into_iter().map(row).collect_view()}
        </ul>
        {facts}
    }
}
