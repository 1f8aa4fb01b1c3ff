//! The decompiler: a program as text, with macros expanded, names replaced and timers numbered.

mod blocks;
mod equations;
mod scripts;
mod settings;

use morsetto_model::memory::MemoryMap;
use morsetto_model::program::{Contact, Meaning, Program, Value};
use morsetto_model::{Address, Dialect, Image, Place};

/// Text that compiles to the same behaviour as the image.
pub fn list(image: &Image) -> String {
    let lister = Lister {
        program: image,
        map: image.target.memory(),
        is_classic: image.target.dialect() == Dialect::Classic,
    };
    let equations = image.equations.iter().map(|equation| lister.rule(&equation.rule)).collect();
    let heading = vec![format!("// target: {}", image.target)];
    let sections =
        [heading, lister.settings(), lister.modules(), lister.definitions(), equations].into_iter();
    let sections = sections.chain(lister.scripts()).filter(|lines| !lines.is_empty());
    sections.map(|lines| lines.join("\n") + "\n").collect::<Vec<_>>().join("\n")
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
    fn definitions(&self) -> Vec<String> {
        let keyword = if self.is_classic { "#define" } else { "define" };
        let lines = self.program.symbols.iter().map(|symbol| {
            let meaning = match symbol.meaning {
                Meaning::Place(place) => self.address(place).to_string(),
                Meaning::Inverse(bit) => self.contact(Contact { bit, inverted: true }),
                Meaning::Number(number) => number.to_string(),
            };
            format!("{keyword} {} {meaning}", symbol.name)
        });
        lines.collect()
    }
}
