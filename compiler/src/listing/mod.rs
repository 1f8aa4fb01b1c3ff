//! The decompiler: a program as text, with macros expanded, names replaced and timers numbered.

mod blocks;
mod equations;
mod scripts;
mod settings;

use morsetto_model::memory::MemoryMap;
use morsetto_model::program::{Contact, Meaning, Program, Value};
use morsetto_model::{Address, Dialect, Image, Place};
use rustc_hash::FxHashSet;

use crate::syntax::words;

/// Text that compiles to the same behaviour as the image.
pub fn list(image: &Image) -> String {
    let lister = Lister {
        program: image,
        map: image.target.memory(),
        is_classic: image.target.dialect() == Dialect::Classic,
    };
    let equations = image.equations.iter().map(|equation| lister.rule(&equation.rule)).collect();
    let heading = vec![format!("// target: {}", image.target)];
    let (before, after): (_, Vec<Vec<String>>) = (
        [heading, lister.settings(), lister.modules()],
        [equations].into_iter().chain(lister.scripts()).collect(),
    );
    let definitions = lister.definitions(before.iter().chain(&after).flatten());
    let sections = before.into_iter().chain([definitions]).chain(after).filter(|lines| !lines.is_empty());
    sections.map(|lines| lines.join("\n") + "\n").collect::<Vec<_>>().join("\n")
}

/// Equal for two programs that differ only in their spelling, their names and their ID.
pub(crate) fn meaning(image: &Image) -> Option<String> {
    let mut program = Program::clone(image);
    (program.symbols, program.settings.id) = (Vec::new(), None);
    (0..)
        .zip(&mut program.scripting.variables)
        .for_each(|(index, variable): (u32, _)| variable.name = format!("N_{index}"));
    Some(list(&Image::new(program).ok()?))
}

struct Lister<'a> {
    program: &'a Program,
    map: &'static MemoryMap,
    is_classic: bool,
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
    /// One that the `listed` lines would be read as using, such as `TV1` or `B1`, becomes a comment.
    fn definitions<'b>(&self, listed: impl Iterator<Item = &'b String>) -> Vec<String> {
        let mut taken = FxHashSet::default();
        let written = listed.filter(|line| !line.starts_with("//") && !self.program.symbols.is_empty());
        for word in written.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')) {
            let key = words::fold(word);
            let starts = (1..key.len().min(9))
                .filter(|&at| !words::is_keyword(&key) && key.get(..at).is_some_and(words::is_prefix));
            taken.extend(starts.chain([0]).map(|at| key[at..].to_owned()));
        }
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
