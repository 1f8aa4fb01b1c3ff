//! The programs that this browser keeps, each as JSON under a key of its own.

use morsetto_model::Target;
use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;
const PROGRAM_PREFIX: &str = "morsetto.program.";
pub const CURRENT_KEY: &str = "morsetto.current";

/// The browser's local storage.
pub trait Store {
    fn get(&self, key: &str) -> Option<String>;
    /// The error says why the browser refused.
    fn set(&self, key: &str, value: &str) -> Result<(), String>;
    fn remove(&self, key: &str);
    fn keys(&self) -> Vec<String>;
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Document {
    pub id: String,
    pub name: String,
    pub text: String,
    /// None leaves the choice to the text.
    pub target: Option<Target>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    name: String,
    text: String,
    target: Option<String>,
    /// Milliseconds since 1970.
    saved_at: u64,
}

pub struct Library<S>(pub S);

pub fn key_of(id: &str) -> String {
    format!("{PROGRAM_PREFIX}{id}")
}

impl<S: Store> Library<S> {
    /// Gives None for a record of a newer version or a damaged one, which is then never written to.
    fn read(&self, id: &str) -> Option<(Document, u64)> {
        let stored: Stored = serde_json::from_str(&self.0.get(&key_of(id))?).ok()?;
        let target = stored.target.map(|name| name.parse()).transpose().ok()?;
        let document = Document { id: id.to_owned(), name: stored.name, text: stored.text, target };
        (stored.version == VERSION).then_some((document, stored.saved_at))
    }

    pub fn load(&self, id: &str) -> Option<Document> {
        self.read(id).map(|(document, _)| document)
    }

    fn ids(&self) -> Vec<String> {
        self.0.keys().iter().filter_map(|key| key.strip_prefix(PROGRAM_PREFIX)).map(str::to_owned).collect()
    }

    /// Every program with the time it was saved, the latest first.
    pub fn all(&self) -> Vec<(Document, u64)> {
        let mut all: Vec<_> = self.ids().iter().filter_map(|id| self.read(id)).collect();
        all.sort_by_key(|&(_, saved_at)| std::cmp::Reverse(saved_at));
        all
    }

    /// The name, with a number added if a program other than `id` has it.
    pub fn free_name(&self, name: &str, id: &str) -> String {
        let stored = self.all();
        let mut names =
            (1..).map(|copy| if copy == 1 { name.to_owned() } else { format!("{name} ({copy})") });
        names
            .find(|name| stored.iter().all(|(each, _)| each.name != *name || each.id == id))
            .unwrap_or_default()
    }

    /// How many stored programs this version cannot read.
    pub fn unreadable(&self) -> usize {
        self.ids().len() - self.all().len()
    }

    /// The program that was open last.
    pub fn current(&self) -> Option<Document> {
        let current = self.0.get(CURRENT_KEY).and_then(|id| self.load(&id));
        current.or_else(|| self.all().into_iter().next().map(|(document, _)| document))
    }

    pub fn save(&self, document: &Document, saved_at: u64) -> Result<(), String> {
        let (name, text) = (document.name.clone(), document.text.clone());
        let stored = Stored {
            version: VERSION,
            name,
            text,
            target: document.target.map(|target| target.to_string()),
            saved_at,
        };
        self.0.set(
            &key_of(&document.id),
            &serde_json::to_string(&stored).map_err(|error| error.to_string())?,
        )?;
        self.make_current(&document.id);
        Ok(())
    }

    pub fn make_current(&self, id: &str) {
        // If this is refused, the next visit opens the latest program instead.
        let _ = self.0.set(CURRENT_KEY, id);
    }

    pub fn delete(&self, id: &str) {
        self.0.remove(&key_of(id));
    }
}

/// A program's name from that of its file.
pub fn name_of_file(file: &str) -> String {
    let known =
        |extension: &str| ["equ", "ext", "txt"].iter().any(|known| known.eq_ignore_ascii_case(extension));
    file.rsplit_once('.')
        .filter(|&(stem, extension)| !stem.is_empty() && known(extension))
        .map_or(file, |(stem, _)| stem)
        .to_owned()
}

/// A file name that every system accepts.
pub fn file_name(name: &str, extension: &str) -> String {
    let is_safe = |c: char| c.is_alphanumeric() || " -_.,()+&'".contains(c);
    let safe: String = name.chars().take(100).map(|c| if is_safe(c) { c } else { '_' }).collect();
    let stem = safe.trim_matches([' ', '.']);
    format!("{}.{extension}", if stem.is_empty() { "program" } else { stem })
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::collections::BTreeMap;

    use super::*;

    #[derive(Default)]
    struct Memory(RefCell<BTreeMap<String, String>>);

    impl Store for Memory {
        fn get(&self, key: &str) -> Option<String> {
            self.0.borrow().get(key).cloned()
        }

        fn set(&self, key: &str, value: &str) -> Result<(), String> {
            self.0.borrow_mut().insert(key.to_owned(), value.to_owned());
            Ok(())
        }

        fn remove(&self, key: &str) {
            self.0.borrow_mut().remove(key);
        }

        fn keys(&self) -> Vec<String> {
            self.0.borrow().keys().cloned().collect()
        }
    }

    const VERSION_1: &str =
        r#"{"version":1,"name":"Città","text":"O1.1 = I1.1\n","target":"mcp-plus","saved_at":1797746400000}"#;

    #[test]
    fn a_program_stored_as_version_1_opens_whole() {
        let library = Library(Memory::default());
        library.0.set("morsetto.program.a", VERSION_1).unwrap();
        let expected = Document {
            id: "a".into(),
            name: "Città".into(),
            text: "O1.1 = I1.1\n".into(),
            target: Some(Target::McpPlus),
        };
        assert_eq!(library.current(), Some(expected));
    }

    #[test]
    fn a_newer_or_damaged_program_is_counted_and_never_opened() {
        let library = Library(Memory::default());
        library.0.set("morsetto.program.a", &VERSION_1.replace(":1,", ":2,")).unwrap();
        library.0.set("morsetto.program.b", "{").unwrap();
        library.make_current("a");
        assert_eq!((library.current(), library.unreadable()), (None, 2));
    }

    #[test]
    fn the_program_open_last_comes_back() {
        let library = Library(Memory::default());
        let [first, second] = ["a", "b"].map(|id| Document { id: id.into(), ..Document::default() });
        library.save(&first, 1).unwrap();
        library.save(&second, 2).unwrap();
        library.make_current("a");
        assert_eq!(library.current(), Some(first));
        library.delete("a");
        assert_eq!(library.current(), Some(second));
    }

    #[test]
    fn names_become_plain_file_names() {
        assert_eq!(file_name("../a/b\\c:<d>\u{202E}", "equ"), "_a_b_c__d__.equ");
        assert_eq!(file_name(" .. ", "equ"), "program.equ");
        assert_eq!(name_of_file("Villa 2.1.EXT"), "Villa 2.1");
    }
}
