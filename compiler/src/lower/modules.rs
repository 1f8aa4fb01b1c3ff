//! The list of modules: those declared, and those that the program only uses.

use std::collections::BTreeMap;

use morsetto_locale::message;
use morsetto_model::catalogue::{self, AddressCounts, Layout, Model};
use morsetto_model::program::{Module, Port, PortKind};
use morsetto_model::{Place, Span};
use rustc_hash::FxHashMap;

use super::{Lowerer, Usage, Use};
use crate::Code;
use crate::diagnostics::{Problem, Remedy, quoted};
use crate::syntax::tree::Node;

impl Lowerer<'_> {
    fn checked_port(&mut self, Node { value: port, span }: Node<Port>) -> Option<Port> {
        let title = self.target.title();
        let hint = match self.map.port_bank(port.kind) {
            Some(_) if self.map.has_port(port) => return Some(port),
            Some(bank) => message!("module numbers go from 1 to {}", bank.numbers.end()),
            None => "write `I…` for an input module and `O…` for an output module".into(),
        };
        self.report.say(Code::NoSuchAddress, span, message!("the {} has no module `{}`", title, port), hint);
        None
    }

    pub(super) fn mention_port(&mut self, written: Node<Port>) -> Option<Port> {
        let port = self.checked_port(written)?;
        self.record(
            self.map.port_bank(port.kind)?.cell(port.address.into(), 1),
            written.span,
            Usage::Mention,
        );
        Some(port)
    }

    pub(super) fn declare_modules(&mut self, model: Option<&Node<String>>, modules: &[Vec<Node<Port>>]) {
        let known = model.and_then(|model| catalogue::find(&model.value));
        if let Some(model) = model.filter(|_| known.is_none()) {
            let message = message!("{} is not in the catalogue", quoted(&model.value));
            let unknown = |hint| Problem::new(Code::UnknownModule, model.span, message, hint);
            let problem =
                match self.report.suggest(&model.value, catalogue::MODELS.iter().map(|model| model.name)) {
                    Some(meant) => {
                        unknown(message!("did you mean `{}`? If the name is right, ignore this", meant))
                            .mended_by(Remedy::ChangeTo(meant.to_owned()))
                    }
                    None => unknown(message!("if the name is right, ignore this")),
                };
            self.report.add(problem);
        }
        for written in modules {
            let mut ports = Vec::new();
            for &node in written {
                let port = self.checked_port(node);
                ports.extend(
                    port.filter(|port| {
                        self.once(message!("the module address `{}`", port.on_bus()), node.span)
                    }),
                );
            }
            if let Some(known) = known.filter(|_| ports.len() == written.len()) {
                self.check_addresses(known, &ports, written[0].span.to(written[written.len() - 1].span));
            }
            self.out.program.modules.push(Module {
                model: model.map(|model| model.value.clone()),
                ports,
                is_declared: true,
            });
        }
    }

    fn check_addresses(&mut self, model: &Model, ports: &[Port], span: Span) {
        let count = |kind| ports.iter().filter(|port| port.kind == kind).count();
        let given = AddressCounts {
            inputs: count(PortKind::Input),
            outputs: count(PortKind::Output),
            virtuals: count(PortKind::Virtual),
        };
        let Some(AddressCounts { inputs, outputs, virtuals }) =
            model.addresses.filter(|&wanted| wanted != given)
        else {
            return;
        };
        let letters = [("I", inputs), ("V", virtuals), ("O", outputs)];
        let example: Vec<_> = letters
            .into_iter()
            .flat_map(|(letter, count)| (0..count).map(move |_| format!("{letter}…")))
            .collect();
        let hint =
            message!("write `{} = ({})`, with a bracket for each module", model.name, example.join(", "));
        self.report.say(
            Code::ModuleShape,
            span,
            message!("a {} has other addresses than these", model.name),
            hint,
        );
    }

    pub(super) fn finish_modules(&mut self) {
        let modules = &self.out.program.modules;
        let model_of = |module: &Module| module.model.as_deref().and_then(catalogue::find);
        let declared: FxHashMap<_, _> = modules
            .iter()
            .flat_map(|module| module.ports.iter().map(move |&port| (port, model_of(module))))
            .collect();
        let mut undeclared = BTreeMap::new();
        for &Use { place, span, usage } in &self.out.uses {
            let Some((port, channel)) = self.map.port_of(place) else { continue };
            match declared.get(&port) {
                None => {
                    _ = undeclared
                        .entry(port)
                        .and_modify(|first: &mut Span| *first = span.min(*first))
                        .or_insert(span)
                }
                Some(&Some(model)) if usage != Usage::Mention => {
                    let point = self.map.address_of(place).point.filter(|_| matches!(place, Place::Bit(_)));
                    beyond_module(model, channel, point, span)
                        .into_iter()
                        .for_each(|warning| self.report.add(warning));
                }
                Some(_) => {}
            }
        }
        for (port, span) in undeclared {
            if !declared.is_empty() && !self.is_classic() {
                let message =
                    message!("the module `{}` is not declared, so the controller would not poll it", port);
                let model = match (self.map.bus_virtuals.is_some(), port.kind) {
                    (false, PortKind::Output) => "MOD8R",
                    (false, _) => "MOD8I/A",
                    (true, PortKind::Output) => "DF4RP",
                    (true, _) => "DF4I",
                };
                let undeclared = |hint| Problem::new(Code::UndeclaredModule, span, message, hint);
                self.report.add(if port.kind == PortKind::Virtual {
                    undeclared(message!("declare the module that has it, or publish it with `PUBLICV`"))
                } else {
                    let declaration = format!("{model} = ({port})");
                    undeclared(message!("declare it by its type, such as `{}`", declaration))
                        .mended_by(Remedy::AddAboveStatement(declaration))
                });
            }
            self.out.program.modules.push(Module { model: None, ports: vec![port], is_declared: false });
        }
    }
}

fn beyond_module(model: &Model, channel: u32, point: Option<u32>, span: Span) -> Option<Problem> {
    let lacks = match model.layout {
        Layout::Points(_) | Layout::Values { channels: 1, .. } if channel > 1 => "one channel only".into(),
        Layout::Points(points) if point.is_some_and(|point| point > points) => {
            message!("{} points at each address", points)
        }
        _ => return None,
    };
    let hint = "check the number, and the module's type";
    Some(Problem::new(Code::ModuleShape, span, message!("a {} has {}", model.name, lacks), hint))
}
