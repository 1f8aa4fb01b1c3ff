//! The decompiler: a program as text, with macros expanded, names replaced and timers numbered.

mod blocks;
mod equations;
mod scripts;
mod settings;

use morsetto_model::memory::MemoryMap;
use morsetto_model::program::{Contact, Meaning, Program, Rule, Value};
use morsetto_model::{Address, Dialect, Image, Place};
use rustc_hash::FxHashSet;

use crate::syntax::words;

/// Text that compiles to the same behaviour as the image.
pub fn list(image: &Image) -> String {
    let lister = Lister {
        program: image,
        map: image.target.memory(),
        is_classic: image.target.dialect() == Dialect::Classic,
        numbers_timers: true,
    };
    let mut sections =
        vec![vec![format!("// target: {}", image.target)], lister.settings(), lister.modules()];
    let place_for_definitions = sections.len();
    sections.push(image.equations.iter().map(|equation| lister.rule(&equation.rule)).collect());
    sections.extend(lister.scripts());
    // Made last, because they depend on all other lines.
    let definitions = lister.definitions(&sections);
    sections.insert(place_for_definitions, definitions);
    sections.retain(|lines| !lines.is_empty());
    joined(sections.iter().map(|lines| lines.join("\n") + "\n"), "\n")
}

/// One equation or block of a program as text. A timer has no number here.
pub fn list_rule(program: &Program, rule: &Rule) -> String {
    let is_classic = program.target.dialect() == Dialect::Classic;
    Lister { program, map: program.target.memory(), is_classic, numbers_timers: false }.rule(rule)
}

/// Equal for two programs that differ only in their spelling, their names and their ID.
pub(crate) fn meaning(image: &Image) -> Option<String> {
    let mut program = Program::clone(image);
    program.symbols.clear();
    program.settings.id = None;
    for (index, variable) in program.scripting.variables.iter_mut().enumerate() {
        variable.name = format!("N_{index}");
    }
    Some(list(&Image::new(program).ok()?))
}

/// The folded words of a listing that would be replaced if they were names:
/// each whole word, and what follows an operator or an area in it.
fn possible_names(sections: &[Vec<String>]) -> FxHashSet<String> {
    let mut names = FxHashSet::default();
    for line in sections.iter().flatten().filter(|line| !line.starts_with("//")) {
        for word in line.split(|c: char| !c.is_alphanumeric() && c != '_') {
            let key = words::fold(word);
            for length in 1..key.len().min(words::LONGEST_PREFIX) {
                if key.get(..length).is_some_and(words::is_prefix) && !words::is_keyword(&key) {
                    names.insert(key[length..].to_owned());
                }
            }
            names.insert(key);
        }
    }
    names
}

struct Lister<'a> {
    program: &'a Program,
    map: &'static MemoryMap,
    is_classic: bool,
    numbers_timers: bool,
}

fn joined(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    parts.into_iter().collect::<Vec<_>>().join(separator)
}

impl Lister<'_> {
    fn address(&self, place: impl Into<Place>) -> Address {
        self.map.address_of(place.into())
    }

    fn contact(&self, contact: Contact) -> String {
        format!("{}{}", if contact.inverted { "!" } else { "" }, self.address(contact.bit))
    }

    /// A classic parameter has no `#`: its position gives its width.
    fn value(&self, value: Value) -> String {
        match value {
            Value::Constant(number) => number.to_string(),
            Value::Stored(place) => self.address(place).to_string().replace('#', ""),
        }
    }

    fn signed_value(&self, value: Value) -> String {
        if let Value::Constant(number) = value { (number as i16).to_string() } else { self.value(value) }
    }

    /// A block with an entry on each line.
    fn block(&self, head: &str, entries: impl IntoIterator<Item = String>) -> String {
        let separator = if self.is_classic { " \\\n  " } else { ", \\\n  " };
        format!("{head} ( \\\n  {} \\\n)", joined(entries, separator))
    }

    /// The equations use addresses; the names are kept so that scenarios can still use them.
    /// One that the other `sections` would be read as using, such as `TV1` or `B1`, becomes a comment.
    fn definitions(&self, sections: &[Vec<String>]) -> Vec<String> {
        if self.program.symbols.is_empty() {
            return Vec::new();
        }
        let taken = possible_names(sections);
        let keyword = if self.is_classic { "#define" } else { "define" };
        let lines = self.program.symbols.iter().map(|symbol| {
            let meaning = match symbol.meaning {
                Meaning::Place(place) => self.address(place).to_string(),
                Meaning::Inverse(bit) => self.contact(Contact { bit, inverted: true }),
                Meaning::Number(number) => number.to_string(),
            };
            let mark = if taken.contains(&words::fold(&symbol.name)) { "// " } else { "" };
            format!("{mark}{keyword} {} {meaning}", symbol.name)
        });
        lines.collect()
    }
}
