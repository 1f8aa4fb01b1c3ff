//! The program's modules as a table of points and names, and the edits that such a table makes.

use morsetto_model::catalogue::{self, Family, Layout, Model};
use morsetto_model::program::{Meaning, Module, Port, PortKind};
use morsetto_model::{Dialect, Place, Span, Target};

use super::edits::insert;
use super::{Assistant, Edit, Labels, apply};
use crate::syntax::symbols::SymbolKind;
use crate::text::LineIndex;
use crate::{Severity, compile};

/// One module of the table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WiredModule {
    /// Its type, if the program declares it.
    pub model: Option<String>,
    /// Its addresses on the bus.
    pub ports: Vec<Port>,
    /// The address of each point or value, with its name or else an empty text.
    pub points: Vec<(String, String)>,
}

/// The types of module that can be added to a program for a target: those whose addresses are known.
pub fn addable_models(target: Target) -> impl Iterator<Item = &'static Model> {
    let family = match target {
        Target::Mcp4 => Some(Family::Contatto),
        Target::Dfcp4 => Some(Family::Domino),
        Target::Mcp | Target::McpPlus => None,
    };
    catalogue::MODELS.iter().filter(move |model| Some(model.family) == family && model.addresses.is_some())
}

impl Assistant {
    /// Every module that the program declares, uses or has a name in, and then those at `more` addresses.
    pub fn wiring(&self, more: &[Port]) -> Vec<WiredModule> {
        let program = self.compilation.program();
        let map = program.target.memory();
        let labels = Labels::of(program);
        let mut mentioned: Vec<_> = self.compilation.addresses.places().collect();
        mentioned.extend(
            program
                .symbols
                .iter()
                .filter_map(|each| if let Meaning::Place(place) = each.meaning { Some(place) } else { None }),
        );
        let mut by_port: rustc_hash::FxHashMap<Port, Vec<Place>> = Default::default();
        let mut modules = program.modules.clone();
        let named_ports = mentioned.iter().filter_map(|&place| Some((map.port_of(place)?.0, Some(place))));
        for (port, place) in named_ports.chain(more.iter().map(|&port| (port, None))) {
            let places = by_port.entry(port).or_default();
            if places.is_empty() && modules.iter().all(|module| !module.ports.contains(&port)) {
                modules.push(Module { model: None, ports: vec![port], is_declared: false });
            }
            places.extend(place.filter(|place| !places.contains(place)));
        }

        let row = |place: Place| {
            (
                map.address_of(place).to_string(),
                labels.names.get(&place).copied().unwrap_or_default().to_owned(),
            )
        };
        let wired = |module: Module| {
            let places = module.ports.iter().flat_map(|port| {
                self.places_of(&module, *port, by_port.get(port).map_or(&[], Vec::as_slice))
            });
            WiredModule {
                points: places.map(row).collect(),
                model: module.model.clone(),
                ports: module.ports.clone(),
            }
        };
        modules.into_iter().map(wired).collect()
    }

    /// Those that its type has, and any others that the program mentions.
    fn places_of(&self, module: &Module, port: Port, mentioned: &[Place]) -> Vec<Place> {
        let target = self.compilation.target;
        let Some(bank) = target.memory().port_bank(port.kind) else { return Vec::new() };
        let cells = || bank.cells(port.address.into());
        let points =
            |count: u32| cells().flat_map(Place::bits).take(count as usize).map(Place::from).collect();
        let mut places: Vec<Place> = match module.layout() {
            Layout::Points(count) => points(count),
            Layout::Values { channels, .. } => cells().take(channels as usize).collect(),
            Layout::Unknown if mentioned.iter().any(|place| place.as_bit().is_none()) => Vec::new(),
            Layout::Unknown => points(if target == Target::Dfcp4 { 4 } else { 8 }),
        };
        let others: Vec<_> = mentioned.iter().filter(|place| !places.contains(place)).collect();
        places.extend(others);
        places
    }

    /// The lowest address from which a module with so many inputs and outputs meets no other.
    pub fn free_module_address(&self, inputs: usize, outputs: usize, more: &[Port]) -> u8 {
        let taken: Vec<_> =
            self.wiring(more).into_iter().flat_map(|module| module.ports).map(Port::on_bus).collect();
        let is_free = |kind, first: u8, count: usize| {
            (0..count as u8).all(|next| !taken.contains(&Port { kind, address: first.saturating_add(next) }))
        };
        (1..=u8::MAX)
            .find(|&first| {
                is_free(PortKind::Input, first, inputs) && is_free(PortKind::Output, first, outputs)
            })
            .unwrap_or(1)
    }

    /// The edits that declare a module from an address on, or why it does not fit there.
    pub fn add_module(&self, model: &Model, first: u8) -> Result<Vec<Edit>, String> {
        let counts = model.addresses.unwrap_or_default();
        let run = |letter: &'static str, skipped: usize, count: usize| {
            (0..count).map(move |next| format!("{letter}{}", usize::from(first) + skipped + next))
        };
        let addresses = run("I", 0, counts.inputs)
            .chain(run("V", counts.inputs, counts.virtuals))
            .chain(run("O", 0, counts.outputs));
        let line = format!("{} = ({})\n", model.name, addresses.collect::<Vec<_>>().join(", "));
        let edits = vec![self.at_line_start(self.after_modules(), line)];
        self.without_new_error(edits)
    }

    /// The start of the line after the last module, or else after the comments at the top.
    fn after_modules(&self) -> u32 {
        let is_module = |whole: &Span| {
            whole
                .of(&self.text)
                .split_once('=')
                .is_some_and(|(name, _)| catalogue::find(name.trim()).is_some())
        };
        match self.symbols().parts.iter().map(|part| part.whole).rfind(is_module) {
            Some(last) => {
                (LineIndex::new(&self.text).line_span(last.end).end + 1).min(self.text.len() as u32)
            }
            None => self
                .text
                .split_inclusive('\n')
                .take_while(|line| line.trim_start().starts_with("// target:"))
                .map(|line| line.len() as u32)
                .sum(),
        }
    }

    /// Inserts whole lines, also at the end of a text whose last line has no break.
    fn at_line_start(&self, offset: u32, lines: String) -> Edit {
        let needs_break = offset > 0 && !self.text[..offset as usize].ends_with('\n');
        insert(offset, if needs_break { format!("\n{lines}") } else { lines })
    }

    fn without_new_error(&self, edits: Vec<Edit>) -> Result<Vec<Edit>, String> {
        let errors = |text: &str| {
            let mut all = crate::compile_in(self.language, text, Some(self.compilation.target)).diagnostics;
            all.retain(|each| each.severity() == Severity::Error);
            all.into_iter().map(|each| each.message).collect::<Vec<_>>()
        };
        let before = errors(&self.text);
        errors(&apply(&self.text, &edits))
            .into_iter()
            .find(|error| !before.contains(error))
            .map_or(Ok(edits), Err)
    }

    /// Where a name is defined.
    pub fn offset_of_definition(&self, name: &str) -> Option<u32> {
        let mut names = self.symbols().of_kind(SymbolKind::Definition).map(|symbol| symbol.name);
        names
            .find(|span| span.of(&self.text).trim_matches('%') == name.trim_matches('%'))
            .map(|span| span.start)
    }

    /// The edits that define a name for an address that has none.
    pub fn name_point(&self, address: &str, typed: &str) -> Result<Vec<Edit>, String> {
        let name = self.new_name(typed)?;
        let has_definitions = self.symbols().of_kind(SymbolKind::Definition).next().is_some();
        let keyword =
            if self.compilation.target.dialect() == Dialect::Classic { "#define" } else { "define" };
        let edit = if has_definitions {
            self.define(&name, address, 0)
        } else {
            self.at_line_start(self.after_modules(), format!("{keyword} {name} {address}\n"))
        };
        self.checked(vec![edit], &name)
    }

    /// The edits that remove the definition of a name that nothing uses.
    pub fn remove_name(&self, name: &str) -> Result<Vec<Edit>, String> {
        let Some(offset) = self.offset_of_definition(name) else { return Ok(Vec::new()) };
        let line = LineIndex::new(&self.text).line_span(offset);
        let edits = vec![Edit {
            span: Span { end: (line.end + 1).min(self.text.len() as u32), ..line },
            text: String::new(),
        }];
        let after = compile(&apply(&self.text, &edits), Some(self.compilation.target));
        if self.references(offset).len() > 1 || after.image.is_none() {
            return Err(self.language.say("`{}` is in use, so it cannot be removed.", &[&name]));
        }
        Ok(edits)
    }
}
