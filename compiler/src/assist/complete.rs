//! What could be typed next.

use morsetto_model::catalogue::{self, AddressCounts, Family, Model};
use morsetto_model::program::PortKind;
use morsetto_model::{Dialect, Span, Target};

use super::{Assistant, Section, snippets, touches};
use crate::syntax::symbols::{Symbol, SymbolKind};
use crate::syntax::words;
use crate::text::LineIndex;

const MOST_COMPLETIONS: usize = 100;
/// From this many letters on, what is typed may also be the middle of a label.
const SHORTEST_INFIX: usize = 3;
/// What follows these is a new name, which nothing can complete. Folded, and so without spaces.
const DECLARING_WORDS: [&str; 6] = ["DEFINE", "#DEFINE", "MACRO", "VAR", "GLOBALVAR", "SUB"];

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

/// `${1:first}, ${2:second}`
fn placeholders(names: impl Iterator<Item = String>) -> String {
    let numbered = names.enumerate().map(|(index, name)| format!("${{{}:{name}}}", index + 1));
    numbered.collect::<Vec<_>>().join(", ")
}

/// Those that begin with what is typed, and then those that hold it. `is_glued` is for the word after an operator.
fn matching(candidates: &[Completion], typed: &str, is_glued: bool) -> Vec<Completion> {
    let key = words::fold(typed);
    let mut beginning = Vec::new();
    let mut holding = Vec::new();
    for candidate in candidates {
        if is_glued && !matches!(candidate.kind, CompletionKind::Name | CompletionKind::Address) {
            continue;
        }
        match words::fold(&candidate.label).find(&key) {
            Some(0) => beginning.push(candidate),
            Some(_) if key.len() >= SHORTEST_INFIX && !is_glued => holding.push(candidate),
            _ => {}
        }
    }
    beginning.into_iter().chain(holding).take(MOST_COMPLETIONS).cloned().collect()
}

impl Assistant {
    fn symbol_completion(&self, symbol: &Symbol) -> Completion {
        let name = symbol.name.of(&self.text);
        let value = Span { start: symbol.name.end, ..symbol.statement }.of(&self.text).trim();
        let mut completion =
            plain(CompletionKind::Name, name, if symbol.kind == SymbolKind::Variable { "" } else { value });
        if symbol.kind == SymbolKind::Macro {
            let own = self
                .symbols()
                .of_kind(SymbolKind::Parameter)
                .filter(|each| each.statement == symbol.statement);
            let parameters = placeholders(own.map(|each| each.name.of(&self.text).to_owned()));
            completion.template = format!("{name}({parameters})");
        }
        completion
    }

    fn module_completions(&self) -> Vec<Completion> {
        let family = match self.compilation.target {
            Target::Mcp4 => Family::Contatto,
            Target::Dfcp4 => Family::Domino,
            Target::Mcp | Target::McpPlus => return Vec::new(),
        };
        let models = catalogue::MODELS.iter().filter(|model| model.family == family);
        models.map(|model| self.module_completion(model)).collect()
    }

    /// Declares a module at the addresses after those in use. Inputs and virtual points share theirs.
    fn module_completion(&self, model: &Model) -> Completion {
        let address_after = |is_output: bool| {
            let ports = self.compilation.program().modules.iter().flat_map(|module| &module.ports);
            let same_side = ports.filter(|port| (port.kind == PortKind::Output) == is_output);
            same_side.map(|port| usize::from(port.address)).max().unwrap_or(0) + 1
        };
        let counts = model.addresses.unwrap_or(AddressCounts { inputs: 1, outputs: 0, virtuals: 0 });
        let first_input = address_after(false);
        let mut ports = Vec::new();
        for (kind, first, count) in [
            (PortKind::Input, first_input, counts.inputs),
            (PortKind::Output, address_after(true), counts.outputs),
            (PortKind::Virtual, first_input + counts.inputs, counts.virtuals),
        ] {
            ports.extend((first..first + count).map(|address| format!("{}{address}", kind.letter())));
        }
        Completion {
            template: format!("{} = ({})", model.name, placeholders(ports.into_iter())),
            ..plain(CompletionKind::Module, model.name, self.language.text(model.purpose))
        }
    }

    fn candidates(&self, offset: u32, begins_line: bool) -> Vec<Completion> {
        let target = self.compilation.target;
        let is_in_script =
            self.part_at(offset).is_some_and(|part| part.is_script && part.first_line.end < offset);
        let mut all = Vec::new();
        for symbol in &self.symbols().symbols {
            let fits_here = match symbol.kind {
                SymbolKind::Definition | SymbolKind::Parameter => true,
                SymbolKind::Macro => begins_line && !is_in_script,
                SymbolKind::Variable | SymbolKind::Subroutine | SymbolKind::Label => is_in_script,
            };
            if fits_here && touches(symbol.scope, offset) && !touches(symbol.name, offset) {
                all.push(self.symbol_completion(symbol));
            }
        }
        for address in self.free_addresses() {
            all.push(plain(CompletionKind::Address, &address.to_string(), self.language.text("next free")));
        }
        for snippet in
            snippets(target).filter(|snippet| (snippet.section == Section::InScript) == is_in_script)
        {
            let template =
                if begins_line { Some(self.fitted(snippet)) } else { snippet.function().map(str::to_owned) };
            if let Some(template) = template {
                let completion =
                    plain(CompletionKind::Snippet, snippet.keys, self.language.text(snippet.summary));
                all.push(Completion { template, ..completion });
            }
        }
        if begins_line && !is_in_script {
            all.extend(self.module_completions());
        }
        let keywords = if is_in_script {
            [words::SCRIPT_WORDS, &["ENDSCRIPT"]].concat()
        } else if !begins_line {
            [words::OPTIONS, words::WEEKDAYS.as_flattened()].concat()
        } else if target.dialect() == Dialect::Modern {
            vec!["ENDMACRO"]
        } else {
            Vec::new()
        };
        for word in keywords {
            let has_snippet =
                all.iter().any(|each| each.kind == CompletionKind::Snippet && each.label == word);
            if !has_snippet {
                all.push(plain(CompletionKind::Keyword, word, ""));
            }
        }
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
        let typed = &before[head.len()..];
        let nothing = (before.len(), Vec::new());
        let is_in_remark = before.contains("//") || before.contains('\\');
        let is_new_name = DECLARING_WORDS.contains(&words::fold(head).as_str());
        let is_number = head.ends_with('.') || typed.starts_with(|c: char| c.is_ascii_digit());
        if is_in_remark || is_new_name || is_number {
            return nothing;
        }
        let candidates = self.candidates(offset, head.trim().is_empty());

        // An operator may be glued to the name: `THall` is on its way to `THallButton`.
        let mut starts = vec![0];
        starts.extend(words::operator_lengths(typed).filter(|&length| length < typed.len()));
        // Enter must not turn a finished word, such as `V1`, into another.
        let is_finished = |word: &str| {
            words::is_address(&words::fold(word))
                || candidates.iter().any(|each| each.template.eq_ignore_ascii_case(word))
        };
        if starts.iter().any(|&start| is_finished(&typed[start..])) {
            return nothing;
        }
        for start in starts {
            let found = matching(&candidates, &typed[start..], start > 0);
            if !found.is_empty() {
                return (head.len() + start, found);
            }
        }
        nothing
    }
}
