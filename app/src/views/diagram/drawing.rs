//! The wires, contacts, blocks and coil of a rung.

use std::rc::Rc;

use leptos::prelude::*;
use morsetto_model::Place;
use morsetto_model::program::Term;

use crate::platform::language::{t, tf};
use crate::state::diagram::{Block, Flow, Label, Labels, Network, Power, Rung, RungState, Switch};

pub fn power_word(power: Power) -> &'static str {
    match power {
        Some(true) => "true",
        Some(false) => "false",
        None => "unknown",
    }
}

/// Reads the state of one part of a rung.
#[derive(Clone, Copy)]
struct Probe {
    values: Option<Memo<RungState>>,
    index: usize,
}

impl Probe {
    fn flow(self) -> Flow {
        self.values.and_then(|values| values.read().flows.get(self.index).copied()).unwrap_or_default()
    }

    fn wire_in(self) -> AnyView {
        self.wire(|flow| flow.entering)
    }

    fn wire_out(self) -> AnyView {
        self.wire(Flow::leaving)
    }

    fn wire(self, power: fn(Flow) -> Power) -> AnyView {
        view! { <span class="ladder-wire" data-power=move || power_word(power(self.flow()))></span> }
            .into_any()
    }
}

pub struct Drawing<'a> {
    labels: &'a Labels<'a>,
    values: Option<Memo<RungState>>,
    follow: Option<Rc<dyn Fn(Place)>>,
    /// How many parts have been drawn, which is the next one's index in the rung's flows.
    drawn: usize,
}

impl<'a> Drawing<'a> {
    pub fn live(labels: &'a Labels, values: Memo<RungState>, follow: Rc<dyn Fn(Place)>) -> Self {
        Self { labels, values: Some(values), follow: Some(follow), drawn: 0 }
    }

    pub fn still(labels: &'a Labels) -> Self {
        Self { labels, values: None, follow: None, drawn: 0 }
    }

    pub fn rung(mut self, rung: &Rung) -> AnyView {
        let network = self.network(&rung.network);
        view! { <div class="ladder-line">{network} {self.ending(rung)}</div> }.into_any()
    }

    /// A wide rung takes several lines. The same number ends one and begins the next.
    pub fn rung_on_paper(mut self, rung: &Rung) -> AnyView {
        let paper = rung.on_paper(self.labels);
        let link = |number: usize| view! { <span class="ladder-link">{number}</span> };
        let mut lines = Vec::new();
        for (index, line) in paper.lines.iter().enumerate() {
            let start = (index > 0).then(|| link(index));
            let parts: Vec<_> = line.iter().map(|part| self.network(part)).collect();
            let end = if index + 1 == paper.lines.len() {
                self.ending(rung)
            } else {
                (view! { <span class="ladder-wire"></span> }, link(index + 1)).into_any()
            };
            lines.push(view! { <div class="ladder-line">{start} {parts} {end}</div> });
        }
        view! { <div style:zoom=paper.scale.to_string()>{lines}</div> }.into_any()
    }

    /// The wire to the coil, and the coil.
    fn ending(&self, rung: &Rung) -> AnyView {
        let whole = Probe { values: self.values, index: 0 };
        rung.output.map(|place| (whole.wire_out(), self.coil(place))).into_any()
    }

    fn network(&mut self, network: &Network) -> AnyView {
        let probe = Probe { values: self.values, index: self.drawn };
        self.drawn += 1;
        let part = match network {
            Network::Series(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.network(part)).collect();
                return view! { <div class="ladder-series">{parts}</div> }.into_any();
            }
            Network::Parallel(parts) => self.parallel(parts, probe),
            Network::Switch(switch) => self.switch(*switch, probe),
            Network::Condition { term, is_negated } => self.condition(*term, *is_negated, probe),
            Network::Either(parts) => {
                let inputs = parts.iter().map(|part| (String::new(), self.network(part))).collect();
                block(t("Just one of the two"), &[], inputs, probe)
            }
            Network::Block(Block { title, details, inputs, .. }) => {
                let inputs = inputs.iter().map(|(name, part)| (name.clone(), self.network(part))).collect();
                block(title, details, inputs, probe)
            }
        };
        view! { <div class="ladder-part">{probe.wire_in()} {part} {probe.wire_out()}</div> }.into_any()
    }

    fn parallel(&mut self, parts: &[Network], probe: Probe) -> AnyView {
        let branches: Vec<_> = parts
            .iter()
            .map(|part| view! { <div class="ladder-branch">{self.network(part)}</div> })
            .collect();
        view! {
            <div
                class="ladder-parallel"
                data-entering=move || power_word(probe.flow().entering)
                data-power=move || power_word(probe.flow().leaving())
            >
                {branches}
            </div>
        }
        .into_any()
    }

    fn switch(&self, switch: Switch, probe: Probe) -> AnyView {
        let place = switch.contact.bit.into();
        let label = self.labels.place(place);
        let mut marks = String::new();
        let mut words = vec![match switch.contact.inverted {
            true => tf("Normally closed contact {}", &[&label.short()]),
            false => tf("Contact {}", &[&label.short()]),
        }];
        if switch.is_edge {
            marks.push('↑');
            words.push(t("on an edge").to_owned());
        }
        if switch.has_priority {
            marks.push('★');
            words.push(t("with priority").to_owned());
        }
        let symbol = view! {
            <span class="ladder-symbol">
                {probe.wire_in()}
                <span
                    class="ladder-contact"
                    class:ladder-inverted=switch.contact.inverted
                    data-power=move || power_word(probe.flow().conducts)
                ></span> {probe.wire_out()}
            </span>
        };
        let content = labelled(label, &marks, symbol.into_any());
        self.tappable(Some(place), words.join(", "), content, probe)
    }

    fn condition(&self, term: Term, is_negated: bool, probe: Probe) -> AnyView {
        let text = self.labels.condition(term, is_negated);
        let source = match term {
            Term::Compare(comparison) => Some(comparison.source),
            _ => None,
        };
        let content = view! {
            <span class="ladder-box" data-power=move || power_word(probe.flow().conducts)>
                {text.replace('`', "")}
            </span>
        };
        self.tappable(source, text.replace('`', ""), content.into_any(), probe)
    }

    /// A button that leads to what drives `place`, unless the drawing is still.
    fn tappable(&self, place: Option<Place>, name: String, content: AnyView, probe: Probe) -> AnyView {
        let (Some(place), Some(follow)) = (place, self.follow.clone()) else {
            return view! {
                <span class="ladder-element" role="img" aria-label=name>
                    {content}
                </span>
            }
            .into_any();
        };
        let name = move || match probe.flow().conducts {
            Some(true) => tf("{}: conducts", &[&name]),
            Some(false) => tf("{}: does not conduct", &[&name]),
            None => name.clone(),
        };
        view! {
            <button class="ladder-element" aria-label=name on:click=move |_| follow(place)>
                {content}
            </button>
        }
        .into_any()
    }

    fn coil(&self, place: Place) -> AnyView {
        let whole = Probe { values: self.values, index: 0 };
        let values = self.values;
        let value = move || values.and_then(|values| values.read().output);
        let symbol = view! {
            <span class="ladder-symbol">
                {whole.wire_out()}
                <span class="ladder-coil" data-power=move || power_word(value().map(|value| value != 0))>
                    {value}
                </span> <span class="ladder-wire"></span>
            </span>
        };
        let content = labelled(self.labels.place(place), "", symbol.into_any());
        view! { <span class="ladder-element ladder-output">{content}</span> }.into_any()
    }
}

/// The name above a symbol, and the address below it.
fn labelled(label: Label, marks: &str, symbol: AnyView) -> AnyView {
    let name = label.short() + marks;
    let address = label.name.is_some().then_some(label.address);
    view! {
        <span class="ladder-name">{name}</span>
        {symbol}
        <span class="ladder-address">{address}</span>
    }
    .into_any()
}

fn block(title: &str, details: &[String], inputs: Vec<(String, AnyView)>, probe: Probe) -> AnyView {
    let input = |(name, network): (String, AnyView)| {
        view! {
            {network}
            <span class="ladder-terminal">{name}</span>
        }
    };
    let inputs = (!inputs.is_empty())
        .then(|| view! { <div class="ladder-inputs">{inputs.into_iter().map(input).collect_view()}</div> });
    let details = details.iter().map(|line| view! { <span>{line.clone()}</span> }).collect_view();
    view! {
        <div class="ladder-block">
            {inputs} <div class="ladder-box" data-power=move || power_word(probe.flow().conducts)>
                <b>{title.to_owned()}</b>
                {details}
            </div>
        </div>
    }
    .into_any()
}
