//! What could be typed next.

use morsetto_model::catalogue::{self, Family};
use morsetto_model::program::{Module, PortKind};
use morsetto_model::{Address, Area, Dialect, Span, Target};
use rustc_hash::FxHashSet;

use super::{Assistant, Section, snippets, touches};
use crate::syntax::symbols::{Symbol, SymbolKind};
use crate::syntax::words;
use crate::text::LineIndex;

const MOST_COMPLETIONS: usize = 100;

/// What a completion is, so that an editor can give it an icon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    /// A name that the program defines.
    Name,
    /// An address, such as a free point.
    Address,
    /// A pattern with gaps to fill in.
    Snippet,
    /// The name of a kind of module.
    Module,
    /// A word of the language.
    Keyword,
}

/// One entry in the list of what could be typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// What the list shows.
    pub label: String,
    /// A few words beside the label.
    pub detail: String,
    /// With `${1:text}` for each placeholder.
    pub template: String,
    /// What it is.
    pub kind: CompletionKind,
}

fn plain(kind: CompletionKind, label: &str, detail: &str) -> Completion {
    Completion { label: label.to_owned(), detail: detail.to_owned(), template: label.to_owned(), kind }
}

fn placeholders(names: impl Iterator<Item = String>) -> String {
    (1..)
        .zip(names)
        .map(|(number, name): (u32, _)| format!("${{{number}:{name}}}"))
        .collect::<Vec<_>>()
        .join(", ")
}

impl Assistant {
    /// The first input, output, virtual point, register and counter that nothing mentions.
    pub(super) fn free_addresses(&self) -> &[Address] {
        self.free_addresses.get_or_init(|| self.find_free_addresses())
    }

    fn find_free_addresses(&self) -> Vec<Address> {
        let (program, map) = (self.compilation.program(), self.compilation.target.memory());
        let mut places: Vec<_> = self.compilation.addresses.iter().map(|&(_, place)| place).collect();
        program.visit_accesses(|access| places.push(access.place));
        places.extend(
            program
                .settings
                .ranges()
                .flat_map(|range| map.places_in(range))
                .take(morsetto_model::program::MAX_RANGE_PLACES),
        );
        places.extend(
            program
                .symbols
                .iter()
                .filter_map(|symbol| Some(self.compilation.operand(&symbol.name).ok()?.place)),
        );
        // A statement that is half typed has brought no module into the program.
        let mut modules = program.modules.clone();
        for (port, _) in places.iter().filter_map(|&place| map.port_of(place)) {
            if modules.iter().all(|module| !module.ports.contains(&port)) {
                modules.push(Module { model: None, ports: vec![port], is_declared: false });
            }
        }
        let taken: FxHashSet<_> = places.into_iter().flat_map(|place| place.bits()).collect();
        let is_free = |address: &Address| {
            map.locate(*address).is_ok_and(|place| place.bits().all(|bit| !taken.contains(&bit)))
        };
        let points = |kind, area| {
            let fitting =
                modules.iter().filter(|module| module.known_points().is_some() || module.model.is_none());
            let known = fitting.flat_map(|module| {
                module
                    .ports
                    .iter()
                    .filter(|port| port.kind == kind)
                    .map(|port| (port.address, module.known_points().unwrap_or(8)))
            });
            let is_new = |&address: &u8| {
                modules
                    .iter()
                    .flat_map(|module| &module.ports)
                    .all(|port| (port.on_bus().kind, port.address) != (kind, address))
            };
            let slots = known.chain((1..=u8::MAX).filter(is_new).map(|address| (address, 1)));
            slots
                .flat_map(|(address, points)| {
                    (1..=points).map(move |point| Address::new(area, address.into()).at_point(point))
                })
                .find(is_free)
        };
        let numbered =
            |area| (0..*map.system.reserved.start()).map(|number| Address::new(area, number)).find(is_free);
        [
            points(PortKind::Input, Area::Input),
            points(PortKind::Output, Area::Output),
            numbered(Area::Virtual),
            numbered(Area::Register),
            numbered(Area::Counter),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    fn symbol_completion(&self, symbol: &Symbol) -> Completion {
        let name = symbol.name.of(&self.text);
        let value = Span { start: symbol.name.end, ..symbol.statement }.of(&self.text).trim();
        let mut completion =
            plain(CompletionKind::Name, name, if symbol.kind == SymbolKind::Variable { "" } else { value });
        if symbol.kind == SymbolKind::Macro {
            let parameters = self
                .symbols()
                .symbols
                .iter()
                .filter(|each| each.kind == SymbolKind::Parameter && each.statement == symbol.statement);
            completion.template = format!(
                "{name}({})",
                placeholders(parameters.map(|each| each.name.of(&self.text).to_owned()))
            );
        }
        completion
    }

    fn module_completions(&self) -> impl Iterator<Item = Completion> {
        let family = [(Target::Mcp4, Family::Contatto), (Target::Dfcp4, Family::Domino)]
            .into_iter()
            .find(|(target, _)| *target == self.compilation.target);
        catalogue::MODELS
            .iter()
            .filter(move |model| family.is_some_and(|(_, family)| family == model.family))
            .map(|model| {
                let counts = model
                    .addresses
                    .map_or([1, 0, 0], |counts| [counts.inputs, counts.outputs, counts.virtuals]);
                let (mut ports, mut next_input) = (Vec::new(), 1);
                for (kind, count) in
                    [PortKind::Input, PortKind::Output, PortKind::Virtual].into_iter().zip(counts)
                {
                    let used = self
                        .compilation
                        .program()
                        .modules
                        .iter()
                        .flat_map(|module| &module.ports)
                        .filter(|port| (port.kind == PortKind::Output) == (kind == PortKind::Output));
                    let first = used
                        .map(|port| usize::from(port.address) + 1)
                        .chain((kind == PortKind::Virtual).then_some(next_input))
                        .max()
                        .unwrap_or(1);
                    next_input = if kind == PortKind::Input { first + count } else { next_input };
                    ports.extend((first..first + count).map(|address| format!("{}{address}", kind.letter())));
                }
                Completion {
                    template: format!("{} = ({})", model.name, placeholders(ports.into_iter())),
                    ..plain(CompletionKind::Module, model.name, self.language.text(model.purpose))
                }
            })
    }

    fn candidates(&self, offset: u32, begins_line: bool) -> Vec<Completion> {
        let (target, is_in_script) = (
            self.compilation.target,
            self.part_at(offset).is_some_and(|part| part.is_script && part.first_line.end < offset),
        );
        let is_offered = |symbol: &&Symbol| {
            touches(symbol.scope, offset)
                && !touches(symbol.name, offset)
                && match symbol.kind {
                    SymbolKind::Definition | SymbolKind::Parameter => true,
                    SymbolKind::Macro => begins_line && !is_in_script,
                    _ => is_in_script,
                }
        };
        let mut all: Vec<_> = self
            .symbols()
            .symbols
            .iter()
            .filter(is_offered)
            .map(|symbol| self.symbol_completion(symbol))
            .collect();
        all.extend(self.free_addresses().iter().map(|address| {
            plain(CompletionKind::Address, &address.to_string(), self.language.text("next free"))
        }));
        let fitting =
            snippets(target).filter(|snippet| (snippet.section == Section::InScript) == is_in_script);
        all.extend(fitting.filter_map(|snippet| {
            let template = if begins_line { Some(snippet.body) } else { snippet.function() }?;
            Some(Completion {
                template: template.to_owned(),
                ..plain(CompletionKind::Snippet, snippet.keys, self.language.text(snippet.summary))
            })
        }));
        if begins_line && !is_in_script {
            all.extend(self.module_completions());
        }
        let keywords: Vec<_> = match (is_in_script, begins_line) {
            (true, _) => words::SCRIPT_WORDS.iter().chain(&["ENDSCRIPT"]).collect(),
            (false, true) => ["ENDMACRO"].iter().filter(|_| target.dialect() == Dialect::Modern).collect(),
            (false, false) => words::OPTIONS.iter().chain(words::WEEKDAYS.as_flattened()).collect(),
        };
        let keywords: Vec<_> = keywords
            .into_iter()
            .filter(|&&word| {
                all.iter().all(|each| each.kind != CompletionKind::Snippet || each.label != word)
            })
            .collect();
        all.extend(keywords.into_iter().map(|word| plain(CompletionKind::Keyword, word, "")));
        all
    }

    /// Gives where the word that is being typed begins, and the best matches first.
    pub fn complete(&self, offset: u32) -> (u32, Vec<Completion>) {
        let before = Span { end: offset, ..LineIndex::new(&self.text).line_span(offset) }.of(&self.text);
        let (start, found) = self.complete_line(before, offset);
        (offset - (before.len() - start) as u32, found)
    }

    /// The same for a line that has changed since.
    /// `before` is its text up to the cursor, and `offset` lies in it as it was.
    pub fn complete_line(&self, before: &str, offset: u32) -> (usize, Vec<Completion>) {
        let head = before.trim_end_matches(|c: char| c.is_alphanumeric() || "_%#".contains(c));
        let (typed, nothing) = (&before[head.len()..], (before.len(), Vec::new()));
        let is_new_name =
            ["DEFINE", "#DEFINE", "MACRO", "VAR", "GLOBALVAR", "SUB"].contains(&words::fold(head).as_str());
        if before.contains("//")
            || before.contains('\\')
            || is_new_name
            || head.ends_with('.')
            || typed.starts_with(|c: char| c.is_ascii_digit())
        {
            return nothing;
        }
        let all = self.candidates(offset, head.trim().is_empty());
        let keys: Vec<_> = all.iter().map(|each| words::fold(&each.label)).collect();
        let matching = |typed: &str, is_glued: bool| {
            let key = words::fold(typed);
            let offered = all.iter().zip(&keys).filter(|(each, _)| {
                !is_glued || matches!(each.kind, CompletionKind::Name | CompletionKind::Address)
            });
            let mut found: Vec<_> = offered
                .filter_map(|(each, label)| {
                    Some((label.find(&key).filter(|&at| at == 0 || key.len() > 2 && !is_glued)?, each))
                })
                .collect();
            found.sort_by_key(|&(at, _)| at > 0);
            found.into_iter().take(MOST_COMPLETIONS).map(|(_, each)| each.clone()).collect::<Vec<_>>()
        };
        // Enter must not turn a finished word, such as `V1`, into another.
        let is_finished = |typed: &str| {
            words::is_address(&words::fold(typed))
                || all.iter().any(|each| each.template.eq_ignore_ascii_case(typed))
        };
        // An operator may be glued to the name: `THall` is on its way to `THallButton`.
        let operators = words::OPERATORS.iter().filter(|operator| {
            typed.len() > operator.len()
                && typed.get(..operator.len()).is_some_and(|start| start.eq_ignore_ascii_case(operator))
        });
        let skips: Vec<_> = [0].into_iter().chain(operators.map(|operator| operator.len())).collect();
        if skips.iter().any(|&skipped| is_finished(&typed[skipped..])) {
            return nothing;
        }
        let mut tries =
            skips.into_iter().map(|skipped| (head.len() + skipped, matching(&typed[skipped..], skipped > 0)));
        tries.find(|(_, found)| !found.is_empty()).unwrap_or(nothing)
    }
}
