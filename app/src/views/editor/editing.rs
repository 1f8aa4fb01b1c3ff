//! What any view can ask of the editor.

use std::rc::Rc;

use leptos::prelude::*;
use morsetto_project::Sheet;

use super::adapter::Editor;
use crate::platform::language::t;
use crate::platform::{dom, preferences, time};
use crate::state::State;
use crate::state::navigation::Pane;
use crate::state::workspace::{Location, Tab, TabLine};

const PREFERENCE: &str = "editor";

/// Monaco does not work by touch.
pub fn can_use_monaco() -> bool {
    dom::matches_media("(pointer:fine)")
}

#[derive(Clone, Copy)]
pub struct Editing {
    state: State,
    editor: RwSignal<Option<Editor>, LocalStorage>,
    is_monaco: RwSignal<bool>,
}

impl Editing {
    pub fn new(state: State) -> Self {
        let is_monaco = can_use_monaco() && preferences::get(PREFERENCE).is_some_and(|name| name == "monaco");
        Self { state, editor: RwSignal::new_local(None), is_monaco: RwSignal::new(is_monaco) }
    }

    pub fn is_monaco(self) -> bool {
        self.is_monaco.get()
    }

    pub fn choose_monaco(self, is_monaco: bool) {
        preferences::set(PREFERENCE, if is_monaco { "monaco" } else { "codemirror" });
        self.is_monaco.set(is_monaco);
    }

    pub(super) fn editor(self) -> Option<Editor> {
        self.editor.get()
    }

    /// Replaces the present editor, once the new one has been fetched.
    pub(super) async fn create_editor(self, parent: web_sys::Element, is_monaco: bool) {
        let Some(editor) = Editor::create(&parent, self.state.workspace, is_monaco).await else {
            self.is_monaco.set(false);
            return self.state.notice.show(t("Monaco could not be fetched, so the standard editor is used."));
        };
        // The user may have chosen again meanwhile.
        if is_monaco != self.is_monaco() {
            return editor.destroy();
        }
        if let Some(old) = self.editor() {
            old.destroy();
        }
        self.editor.set(Some(editor.clone()));
        self.state.workspace.attach_editor(Rc::new(editor));
    }

    pub(super) fn with_editor(self, act: impl FnOnce(&Editor)) {
        if let Some(editor) = self.editor() {
            act(&editor);
        }
    }

    /// Brings a tab into view, and acts once it is there: a hidden editor can neither scroll nor take the focus.
    fn in_tab(self, sheet: Sheet, act: impl FnOnce(&Editor) + 'static) {
        self.state.navigation.show_pane(Pane::Program);
        self.state.workspace.show_tab(Tab::Text(sheet));
        time::before_next_paint(move || self.with_editor(act));
    }

    pub fn focus(self) {
        self.in_tab(self.state.workspace.sheet(), |editor| editor.command("focus"));
    }

    /// Puts the cursor at the location's start.
    pub fn reveal(self, location: Location) {
        self.in_tab(location.sheet, move |editor| editor.put_cursor(location.from));
    }

    /// As [`Self::reveal`], but on a touch screen without bringing the keyboard up.
    pub fn scroll_to(self, location: Location) {
        self.in_tab(location.sheet, move |editor| {
            editor.put_cursor(location.from);
            if let Some(focused) = dom::first_element(".editor :focus").filter(|_| !can_use_monaco()) {
                _ = focused.blur();
            }
        });
    }

    pub fn show_last_line(self, sheet: Sheet) {
        let line = self.state.workspace.text(sheet).lines().count() as u32;
        self.scroll_to(TabLine { sheet, line }.start());
    }

    /// On a line of its own, after the cursor's.
    pub fn insert_snippet(self, sheet: Sheet, template: String) {
        self.in_tab(sheet, move |editor| editor.insert_snippet(&template));
    }

    pub fn go_to_definition(self) {
        let workspace = self.state.workspace;
        let analysis = workspace.fresh_analysis();
        let offset = analysis.offset(workspace.sheet(), workspace.cursor());
        if let Some(definition) = offset.and_then(|offset| analysis.definition(offset)) {
            self.reveal(analysis.locator()(definition));
        }
    }

    pub(super) fn format_all(self) {
        if let Some(cursor) = self.state.workspace.format_all() {
            self.with_editor(|editor| editor.put_cursor(cursor));
        }
    }
}
