//! The list of modules: those declared, and those that the program only uses.

use morsetto_locale::message;
use morsetto_model::catalogue::{self, AddressCounts, Layout, Model};
use morsetto_model::program::{Module, Port, PortKind};
use morsetto_model::{Address, Area, Place, Span};
use rustc_hash::FxHashMap;

use super::{Lowerer, ModuleChannel, Usage, Use};
use crate::Code;
use crate::diagnostics::{Problem, Remedy, quoted};
use crate::sorting::sort_by_pair;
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
        let place = self.map.port_bank(port.kind)?.cell(port.address.into(), 1);
        let module = self.module_channel(place);
        self.out.uses.push(Use { place, span: written.span, usage: Usage::Mention, module });
        Some(port)
    }

    pub(super) fn declare_modules(&mut self, model: Option<&Node<String>>, modules: &[Vec<Node<Port>>]) {
        let known = model.and_then(|model| self.find_model(model));
        for written in modules {
            let mut ports = Vec::new();
            for &node in written {
                if let Some(port) = self.checked_port(node)
                    && self.check_unique(message!("the module address `{}`", port.on_bus()), node.span)
                {
                    self.check_unpublished(port, node.span);
                    ports.push(port);
                }
            }
            if let Some(known) = known
                && ports.len() == written.len()
            {
                self.check_addresses(known, &ports, written[0].span.to(written[written.len() - 1].span));
            }
            let model = model.map(|model| model.value.clone());
            self.out.program.modules.push(Module { model, ports, is_declared: true });
        }
    }

    /// Whether `PUBLICV` has taken this address on the bus.
    fn is_published(&self, port: Port) -> bool {
        let Some(public) = self.out.program.settings.public_virtuals else { return false };
        let first_point = Address::new(Area::Virtual, port.address.into()).at_point(1);
        port.kind != PortKind::Output && public.internal(first_point).is_some()
    }

    fn check_unpublished(&mut self, port: Port, span: Span) {
        if self.is_published(port) {
            self.directives.published_twice.push((port, self.in_statement(span)));
        }
    }

    fn report_published_twice(&mut self) {
        let publishing = self.directives.public_virtuals;
        for (port, module) in std::mem::take(&mut self.directives.published_twice) {
            let message = message!("`PUBLICV` takes the bus address of the module `{}`", port);
            let hint = "published points need addresses of their own: let them begin at a free one";
            let clash = Problem::new(Code::AddressClash, module.max(publishing), message, hint);
            self.report.add(clash.see(module.min(publishing), "the other use"));
        }
    }

    /// Warns of a type that is not in the catalogue.
    fn find_model(&mut self, name: &Node<String>) -> Option<&'static Model> {
        if let Some(model) = catalogue::find(&name.value) {
            return Some(model);
        }
        let message = message!("{} is not in the catalogue", quoted(&name.value));
        let unknown = |hint| Problem::new(Code::UnknownModule, name.span, message, hint);
        let problem = match catalogue::MODELS
            .iter()
            .map(|model| model.name)
            .find(|known| is_slip_for(&name.value, known))
        {
            Some(meant) => unknown(message!("did you mean `{}`? If the name is right, ignore this", meant))
                .mended_by(Remedy::ChangeTo(meant.to_owned())),
            None => unknown(message!("if the name is right, ignore this")),
        };
        self.report.add(problem);
        None
    }

    fn check_addresses(&mut self, model: &Model, ports: &[Port], span: Span) {
        let count = |kind| ports.iter().filter(|port| port.kind == kind).count();
        let given = AddressCounts {
            inputs: count(PortKind::Input),
            outputs: count(PortKind::Output),
            virtuals: count(PortKind::Virtual),
        };
        let Some(wanted) = model.addresses else { return };
        if wanted == given {
            return;
        }
        let example =
            [["I…"].repeat(wanted.inputs), ["V…"].repeat(wanted.virtuals), ["O…"].repeat(wanted.outputs)]
                .concat();
        let hint =
            message!("write `{} = ({})`, with a bracket for each module", model.name, example.join(", "));
        self.report.say(
            Code::ModuleShape,
            span,
            message!("a {} has other addresses than these", model.name),
            hint,
        );
    }

    /// Checks each use against its module's type, and adds the modules that are used but not declared.
    pub(super) fn finish_modules(&mut self) {
        let mut declared: FxHashMap<Port, Option<&Model>> = FxHashMap::default();
        for module in &self.out.program.modules {
            let model = module.model.as_deref().and_then(catalogue::find);
            declared.extend(module.ports.iter().map(|&port| (port, model)));
        }
        let mut first_uses: FxHashMap<Port, Span> = FxHashMap::default();
        for &Use { place, span, usage, module } in &self.out.uses {
            let Some(ModuleChannel { port, channel }) = module else { continue };
            match declared.get(&port) {
                None => {
                    let first = first_uses.entry(port).or_insert(span);
                    *first = span.min(*first);
                }
                Some(&Some(model)) if usage != Usage::Mention => {
                    let point =
                        if let Place::Bit(_) = place { self.map.address_of(place).point } else { None };
                    if let Some(warning) = beyond_module(model, channel, point, span) {
                        self.report.add(warning);
                    }
                }
                Some(_) => {}
            }
        }

        let mut undeclared: Vec<_> = first_uses.into_iter().collect();
        sort_by_pair(&mut undeclared, |(port, _)| (port.kind as u32, port.address.into()));
        for (port, span) in undeclared {
            if self.is_published(port) && port.kind == PortKind::Virtual {
                let message = message!("`PUBLICV` puts only 4 points at the address `{}`", port);
                self.report.say(
                    Code::ModuleShape,
                    span,
                    message,
                    "the fifth is the first point of the next address",
                );
            } else if self.is_published(port) {
                self.check_unpublished(port, span);
            } else if !declared.is_empty() && !self.is_classic() {
                self.report_undeclared_module(port, span);
            }
            self.out.program.modules.push(Module { model: None, ports: vec![port], is_declared: false });
        }
        self.report_published_twice();
    }

    fn report_undeclared_module(&mut self, port: Port, span: Span) {
        let message = message!("the module `{}` is not declared, so the controller would not poll it", port);
        if port.kind == PortKind::Virtual {
            let hint = message!("declare the module that has it, or publish it with `PUBLICV`");
            return self.report.say(Code::UndeclaredModule, span, message, hint);
        }
        let is_domino = self.map.bus_virtuals.is_some();
        let model = match port.kind {
            PortKind::Output if is_domino => "DF4RP",
            PortKind::Output => "MOD8R",
            _ if is_domino => "DF4I",
            _ => "MOD8I/A",
        };
        let declaration = format!("{model} = ({port})");
        let hint = message!("declare it by its type, such as `{}`", declaration);
        let undeclared = Problem::new(Code::UndeclaredModule, span, message, hint);
        self.report.add(undeclared.mended_by(Remedy::AddAboveStatement(declaration)));
    }
}

/// Whether a type is surely a mistyped `known` one. With one letter other, it may as well be another real module.
fn is_slip_for(written: &str, known: &str) -> bool {
    let essence = |name: &str| {
        let letters = name.chars().filter(char::is_ascii_alphanumeric);
        let mut letters: Vec<_> = letters.map(|c| if c == '0' { 'O' } else { c }).collect();
        letters.dedup();
        letters
    };
    let [own, other] = [written, known].map(essence);
    let is_swapped = own.len() == other.len()
        && (1..own.len()).any(|index| {
            let mut swapped = own.clone();
            swapped.swap(index - 1, index);
            swapped == other
        });
    own == other || is_swapped || known.split('/').next() == Some(written)
}

/// The warning for a channel or a point that a module of this type does not have.
fn beyond_module(model: &Model, channel: u8, point: Option<u32>, span: Span) -> Option<Problem> {
    let limit = match model.layout {
        Layout::Points(_) | Layout::Values { channels: 1, .. } if channel > 1 => "one channel only".into(),
        Layout::Points(points) if point.is_some_and(|point| point > points) => {
            message!("{} points at each address", points)
        }
        _ => return None,
    };
    let hint = "check the number, and the module's type";
    Some(Problem::new(Code::ModuleShape, span, message!("a {} has {}", model.name, limit), hint))
}
