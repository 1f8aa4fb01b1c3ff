//! The words on a diagram.

use morsetto_compiler::assist::term_as_it_is;
use morsetto_model::Place;
use morsetto_model::program::{Meaning, Program, Term, Value};
use rustc_hash::FxHashMap;

use crate::platform::language::{language, tf};

#[derive(Clone)]
pub struct Label {
    pub name: Option<String>,
    pub address: String,
}

impl Label {
    /// The name, or else the address.
    pub fn short(&self) -> String {
        self.name.as_ref().unwrap_or(&self.address).clone()
    }
}

pub struct Labels<'a> {
    pub program: &'a Program,
    names: FxHashMap<Place, String>,
}

impl<'a> Labels<'a> {
    /// A point that is named only by its opposite gets that name after a `!`.
    pub fn of(program: &'a Program) -> Self {
        let mut names = FxHashMap::default();
        for symbol in &program.symbols {
            if let Meaning::Place(place) = symbol.meaning {
                names.entry(place).or_insert_with(|| symbol.name.clone());
            }
        }
        for symbol in &program.symbols {
            if let Meaning::Inverse(bit) = symbol.meaning {
                names.entry(bit.into()).or_insert_with(|| format!("!{}", symbol.name));
            }
        }
        Self { program, names }
    }

    pub fn place(&self, place: Place) -> Label {
        let address = self.program.target.memory().address_of(place).to_string();
        Label { name: self.names.get(&place).cloned(), address }
    }

    pub fn value(&self, value: Value) -> String {
        match value {
            Value::Constant(number) => number.to_string(),
            Value::Stored(place) => self.place(place).short(),
        }
    }

    /// A time that the program gives in tenths of a second.
    pub fn seconds(&self, tenths: Value) -> String {
        match tenths {
            Value::Constant(tenths) => tf("{} s", &[&(f64::from(tenths) / 10.0)]),
            Value::Stored(_) => tf("{} × 0.1 s", &[&self.value(tenths)]),
        }
    }

    /// When a comparison, a clock or a date lets power through.
    pub fn condition(&self, term: Term, is_negated: bool) -> String {
        term_as_it_is(self.program, term, !is_negated, language())
    }
}
