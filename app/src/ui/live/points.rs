//! The live plant's cards.

use leptos::html::Input;
use leptos::prelude::*;
use morsetto_compiler::read_address;

use super::link::{Link, OwnProgram};
use crate::ui::dashboard::{Cards, Lamps};
use crate::ui::language::{t, tf, translated};
use crate::ui::parts::{marked_up, sentence};

#[component]
pub fn Points() -> impl IntoView {
    let link: Link = expect_context();
    let names = move || {
        let target = link.peer.with(|peer| peer.as_ref().map(|peer| peer.identity.target));
        let (name, own) =
            (link.workspace.name(), link.workspace.analysis.with(|analysis| analysis.compilation.target));
        if target != Some(own) {
            Some(tf("“{}” is for the {}, so its names are not shown.", &[&name, &t(own.title())]))
        } else if link.plant_program() == OwnProgram::Hidden {
            Some(tf(
                "Names are those of “{}”, which may not be the program that the controller runs.",
                &[&name],
            ))
        } else {
            None
        }
    };
    view! {
        <div class="cards" tabindex="0">
            <Cards />
            <Lamps />
            <Watch />
            <p class="aside footnote">{names}</p>
        </div>
    }
}

#[component]
fn Watch() -> impl IntoView {
    let link: Link = expect_context();
    let (field, mistake) = (NodeRef::<Input>::new(), RwSignal::new(String::new()));
    let add = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        let Some((field, peer)) = field.get().zip(link.peer.get()) else { return };
        let (target, analysis) = (peer.identity.target, link.workspace.settled.get());
        let text = field.value();
        let has_names = analysis.compilation.target == target;
        match if has_names {
            analysis.compilation.operand(&text).map_err(|error| error.message)
        } else {
            read_address(&text, target).map_err(translated)
        } {
            Ok(operand) => {
                let module = target.memory().port_of(operand.place).map(|(port, _)| port);
                let unknown = module
                    .filter(|port| link.condition.with(|condition| !condition.health.contains_key(port)));
                mistake.set(
                    unknown
                        .map(|port| tf("The controller does not poll module {}.", &[&port]))
                        .unwrap_or_default(),
                );
                link.watched.update(|watched| _ = watched.insert(operand.place));
                field.set_value("");
            }
            Err(error) => mistake.set(sentence(&error) + "."),
        }
    };
    view! {
        <form class="card" on:submit=add>
            <label class="field">
                {t("Show another address")}
                <input node_ref=field required placeholder="V12, R3, C0" autocapitalize="characters" />
            </label>
            <button>{t("Show")}</button>
            <p role="status">{move || marked_up(&mistake.get())}</p>
        </form>
    }
}
