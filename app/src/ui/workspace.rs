//! The open program: its text, its place in the library, and what the compiler says of it.

use std::rc::Rc;

use gloo::events::EventListener;
use gloo::timers::callback::Timeout;
use gloo::utils::window;
use leptos::prelude::*;
use leptos::task::spawn_local;
use morsetto_compiler::limits::SOURCE_BYTES;
use morsetto_compiler::text::{DecodeError, decode};
use morsetto_compiler::{Compilation, Severity, compile, standing_alone};
use morsetto_model::Target;
use wasm_bindgen::JsCast;

use super::browser::{self, LocalStore};
use super::editor::Editor;
use crate::examples::EXAMPLES;
use crate::library::{self, Document, Library};

pub const LIBRARY: Library<LocalStore> = Library(LocalStore);
/// How long typing must pause before the text is compiled.
const PAUSE_MS: u32 = 150;

/// A text and what came of compiling it.
pub struct Analysis {
    pub document_id: String,
    pub text: String,
    pub compilation: Compilation,
}

impl Analysis {
    fn of(document: &Document) -> Rc<Self> {
        let compilation = compile(&document.text, document.target);
        Rc::new(Self { document_id: document.id.clone(), text: document.text.clone(), compilation })
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.compilation.diagnostics.iter().filter(|diagnostic| diagnostic.severity() == severity).count()
    }
}

#[derive(Clone, Copy)]
pub struct Workspace {
    pub document: RwSignal<Document>,
    pub analysis: RwSignal<Rc<Analysis>, LocalStorage>,
    pub editor: StoredValue<Option<Editor>, LocalStorage>,
    /// Why the last change could not be stored.
    pub save_error: RwSignal<Option<String>>,
    pub notice: RwSignal<Option<String>>,
    pending_analysis: StoredValue<Option<Timeout>, LocalStorage>,
}

fn new_document(name: &str, text: &str) -> Document {
    Document { id: browser::new_id(), name: name.to_owned(), text: text.to_owned(), target: None }
}

fn first_document() -> Document {
    LIBRARY.current().unwrap_or_else(|| new_document(EXAMPLES[0].name, EXAMPLES[0].text))
}

impl Workspace {
    pub fn open() -> Self {
        let document = first_document();
        LIBRARY.make_current(&document.id);
        let unreadable = "Some programs in this browser were saved by a newer Morsetto, or are damaged. They are left untouched.";
        let workspace = Self {
            analysis: RwSignal::new_local(Analysis::of(&document)),
            document: RwSignal::new(document),
            editor: StoredValue::new_local(None),
            save_error: RwSignal::new(None),
            notice: RwSignal::new((LIBRARY.unreadable() > 0).then(|| unreadable.to_owned())),
            pending_analysis: StoredValue::new_local(None),
        };
        let other_tabs = EventListener::new(&window(), "storage", move |event| {
            workspace.follow_other_tab(event.unchecked_ref::<web_sys::StorageEvent>().key());
        });
        // The listener ends with the page's owner.
        StoredValue::new_local(other_tabs);
        browser::ask_before_leaving(move || workspace.save_error.with_untracked(Option::is_some));
        workspace
    }

    pub fn with_editor(self, act: impl FnOnce(&Editor)) {
        // A clone, because the editor calls back into the workspace.
        if let Some(editor) = self.editor.get_value() {
            act(&editor);
        }
    }

    fn save(self) {
        let outcome =
            self.document.with_untracked(|document| LIBRARY.save(document, browser::unix_ms())).err();
        if self.save_error.with_untracked(|shown| *shown != outcome) {
            self.save_error.set(outcome);
        }
    }

    pub fn edit(self, text: String) {
        if self.document.with_untracked(|document| document.text != text) {
            self.document.update(|document| document.text = text);
            self.save();
            self.pending_analysis.set_value(Some(Timeout::new(PAUSE_MS, move || self.analyse())));
        }
    }

    fn analyse(self) {
        self.analysis.set(self.document.with_untracked(Analysis::of));
    }

    /// The analysis of the text as it is now, also in the middle of typing.
    pub fn fresh_analysis(self) -> Rc<Analysis> {
        if !self.is_analysed() {
            self.pending_analysis.set_value(None);
            self.analyse();
        }
        self.analysis.get_untracked()
    }

    pub fn is_analysed(self) -> bool {
        self.document.with_untracked(|document| {
            self.analysis.with_untracked(|analysis| analysis.text == document.text)
        })
    }

    pub fn rename(self, name: &str) {
        self.document.update(|document| document.name = LIBRARY.free_name(name.trim(), &document.id));
        self.save();
    }

    pub fn choose_target(self, target: Option<Target>) {
        self.document.update(|document| document.target = target);
        self.save();
        self.analyse();
    }

    /// Two tabs on one program show the same text, so neither overwrites the other's work.
    fn follow_other_tab(self, changed_key: Option<String>) {
        let id = self.document.with_untracked(|document| document.id.clone());
        if changed_key.is_some_and(|key| key != library::key_of(&id)) {
            return;
        }
        let is_unsaved = self.save_error.with_untracked(Option::is_some);
        match LIBRARY.load(&id).filter(|_| !is_unsaved) {
            Some(document) => {
                self.document.set(document.clone());
                self.with_editor(|editor| editor.replace(&document.text));
                self.analyse();
            }
            // What is stored there now is not ours to overwrite: this text goes on as a copy.
            None => self.document.update(|document| document.id = browser::new_id()),
        }
    }

    /// Gives false if the user would rather keep a text that could not be saved.
    fn may_leave(self) -> bool {
        let question = "The open program could not be saved. Close it and lose its changes?";
        self.save_error.with_untracked(Option::is_none) || browser::confirm(question)
    }

    fn show(self, document: Document) {
        self.save_error.set(None);
        self.notice.set(None);
        self.document.set(document.clone());
        self.with_editor(|editor| editor.open(&document.text));
        self.analyse();
    }

    pub fn open_stored(self, id: &str) {
        if let Some(document) = LIBRARY.load(id).filter(|_| self.may_leave()) {
            LIBRARY.make_current(id);
            self.show(document);
        }
    }

    /// Never replaces the open program: that stays in the library.
    pub fn open_new(self, name: &str, text: &str) {
        let stored = LIBRARY.all();
        if let Some((same, _)) = stored.iter().find(|(each, _)| each.name == name && each.text == text) {
            return self.open_stored(&same.id);
        }
        if self.may_leave() {
            self.show(new_document(&LIBRARY.free_name(name, ""), text));
            self.save();
        }
    }

    pub fn open_file(self, file: web_sys::File) {
        spawn_local(async move {
            let (name, file) = (file.name(), gloo::file::File::from(file));
            let text = if file.size() > SOURCE_BYTES as u64 {
                Err(DecodeError::TooLarge(SOURCE_BYTES).to_string())
            } else {
                let bytes =
                    gloo::file::futures::read_as_bytes(&file).await.map_err(|error| error.to_string());
                bytes.and_then(|bytes| decode(&bytes, SOURCE_BYTES).map_err(|error| error.to_string()))
            };
            match text {
                Ok(text) => self.open_new(&library::name_of_file(&name), &text),
                Err(why) => self.notice.set(Some(format!("“{name}” cannot be opened: {why}."))),
            }
        });
    }

    pub fn delete(self, id: &str) {
        LIBRARY.delete(id);
        if self.document.with_untracked(|document| document.id == id) {
            self.show(first_document());
        } else if self.save_error.with_untracked(Option::is_some) {
            self.save();
        }
    }

    pub fn export(self) {
        let Document { name, text, target, .. } = self.document.get_untracked();
        match morsetto_compiler::export(&text, target) {
            Ok(bytes) => browser::download(&library::file_name(&name, "EQU"), &bytes),
            Err(why) => self.notice.set(Some(format!("“{name}” cannot be exported: {why}."))),
        }
    }

    pub fn download(self) {
        self.document.with_untracked(|document| {
            let text = document
                .target
                .map_or(document.text.as_str().into(), |target| standing_alone(&document.text, target));
            browser::download(&library::file_name(&document.name, "equ"), text.as_bytes())
        });
    }
}
