//! The open project: its text, the tab that shows, and what the compiler says of it.

mod analyses;
mod analysis;
mod checker;
mod devices;
mod places;
mod rewriting;
mod wiring;

use std::rc::Rc;

use morsetto_compiler::text::LineIndex;
use morsetto_model::Target;
use morsetto_project::dashboard::Dashboard;
use morsetto_project::{Project, Sheet};
use morsetto_scenario::rule_lines;

use self::analyses::Analyses;
pub use self::analysis::{Analysis, Diagnosis};
pub use self::devices::{ProjectDevice, wired_devices};
pub use self::places::{Location, Position, TabLine};
use self::rewriting::Rewrite;
use crate::platform::language::t;
use crate::platform::store;
use crate::state::reactive::*;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Tab {
    Text(Sheet),
    Wiring,
    Diagram,
}

/// What the workspace needs of the editor on screen.
pub trait TextEditor {
    /// Shows a tab. A text that differs from the one that it holds is a step that can be undone.
    fn show_text(&self, sheet: Sheet, text: &str);
    /// Drops the tabs and their undo steps, before another program is shown.
    fn forget_texts(&self);
}

#[derive(Clone, Copy)]
pub struct Workspace {
    /// What the store knows the project by.
    id: RwSignal<String>,
    project: RwSignal<Project>,
    dashboard: Memo<Dashboard>,
    devices: Memo<Vec<ProjectDevice>>,
    rules: Memo<Vec<(u32, String)>>,
    tab: RwSignal<Tab>,
    sheet: RwSignal<Sheet>,
    cursor: RwSignal<Position>,
    analyses: Analyses,
    editor: StoredValue<Option<Rc<dyn TextEditor>>, LocalStorage>,
    last_rewrite: StoredValue<Option<Rewrite>>,
}

impl Workspace {
    pub fn new(id: String, project: Project) -> Self {
        let analyses = Analyses::new(&id, &project);
        let project = RwSignal::new(project);
        let dashboard = Memo::new(move |_| project.read().dashboard.clone());
        let device_lines = Memo::new(move |_| dashboard.read().devices.clone());
        let devices = move || Some(wired_devices(&device_lines.read(), &*analyses.good()?));
        let rules = Memo::new(move |_| {
            let project = project.read();
            rule_lines(project.text(Sheet::Tests))
                .into_iter()
                .map(|(line, text)| (line, text.to_owned()))
                .collect()
        });
        Self {
            rules,
            id: RwSignal::new(id),
            project,
            dashboard,
            devices: Memo::new(move |_| devices().unwrap_or_default()),
            tab: RwSignal::new(Tab::Text(Sheet::Equations)),
            sheet: RwSignal::default(),
            cursor: RwSignal::default(),
            analyses,
            editor: StoredValue::new_local(None),
            last_rewrite: StoredValue::default(),
        }
    }

    pub fn id(self) -> String {
        self.id.get()
    }

    /// A copy. [`Self::with_project`] makes none.
    pub fn project(self) -> Project {
        self.project.get()
    }

    pub fn with_project<T>(self, look: impl FnOnce(&Project) -> T) -> T {
        look(&self.project.read())
    }

    /// Its readers are not woken by typing.
    pub fn with_dashboard<T>(self, look: impl FnOnce(&Dashboard) -> T) -> T {
        look(&self.dashboard.read())
    }

    pub fn name(self) -> String {
        let name = &self.project.read().name;
        if name.is_empty() { t("untitled").to_owned() } else { name.clone() }
    }

    pub fn text(self, sheet: Sheet) -> String {
        self.project.read().text(sheet).to_owned()
    }

    /// The line and the text of each file-wide rule in the Tests tab.
    pub fn rules(self) -> Memo<Vec<(u32, String)>> {
        self.rules
    }

    /// Its letters and digits only.
    pub fn word_at_cursor(self) -> String {
        let text = self.text(self.sheet());
        let Position { line, column } = self.cursor();
        let (before, after) = text.split_at(LineIndex::new(&text).offset(line, column) as usize);
        let is_gap = |c: char| !c.is_alphanumeric();
        [before.rsplit(is_gap).next(), after.split(is_gap).next()].into_iter().flatten().collect()
    }

    /// Which of the project's controllers is being worked on.
    pub fn controller(self) -> usize {
        self.project.read().current()
    }

    pub fn controller_labels(self) -> Vec<String> {
        self.project.read().labels()
    }

    pub fn tab(self) -> Tab {
        self.tab.get()
    }

    /// The tab that the editor holds, also while a read-only one covers it.
    pub fn sheet(self) -> Sheet {
        self.sheet.get()
    }

    pub fn cursor(self) -> Position {
        self.cursor.get()
    }

    pub fn attach_editor(self, editor: Rc<dyn TextEditor>) {
        self.editor.set_value(Some(editor));
        self.fill_editor();
    }

    fn fill_editor(self) {
        let sheet = self.sheet.get_untracked();
        let text = self.project.read_untracked().text(sheet).to_owned();
        // Nothing may be borrowed here, because the editor calls back into the workspace.
        if let Some(editor) = self.editor.get_value() {
            editor.show_text(sheet, &text);
        }
    }

    fn clear_editor(self) {
        if let Some(editor) = self.editor.get_value() {
            editor.forget_texts();
        }
    }

    pub fn show_tab(self, tab: Tab) {
        self.tab.set(tab);
        if let Tab::Text(sheet) = tab {
            self.sheet.set(sheet);
            self.fill_editor();
        }
    }

    pub fn move_cursor(self, cursor: Position) {
        self.cursor.set(cursor);
    }

    /// Takes what the user has typed in the tab that shows.
    pub fn edit(self, text: String) {
        let sheet = self.sheet.get_untracked();
        if self.project.read_untracked().text(sheet) == text {
            return;
        }
        if let Some(project) = self.undone_or_redone(sheet, &text) {
            return self.change(|now| *now = project);
        }
        *self.project.write().text_mut(sheet) = text;
        self.diagnose_soon();
        self.save();
    }

    /// Changes what the user has arranged besides the program.
    pub fn arrange(self, change: impl FnOnce(&mut Dashboard)) {
        change(&mut self.project.write().dashboard);
        self.save();
    }

    pub fn choose_target(self, target: Option<Target>) {
        self.change(|project| project.target = target);
    }

    pub fn choose_controller(self, controller: usize) {
        let mut project = self.project.get_untracked();
        project.choose(controller);
        self.show(project);
    }

    pub fn add_controller(self) {
        self.change(Project::add_controller);
        self.show_tab(Tab::Text(Sheet::Equations));
    }

    pub fn remove_controller(self) {
        self.change(Project::remove_controller);
    }

    pub fn relabel_controller(self, label: &str) {
        self.change(|project| project.relabel(label));
    }

    /// Goes back to a version from the history, under the project's present name.
    pub fn restore(self, mut version: Project) {
        self.change(|project| {
            version.name = std::mem::take(&mut project.name);
            *project = version;
        });
    }

    pub(super) fn save(self) {
        store::save(&self.id.get_untracked(), &self.project.read_untracked().to_file(), false);
    }

    /// Saves, and puts what was stored before in the history.
    pub(super) fn save_as_new_version(self) {
        store::save(&self.id.get_untracked(), &self.project.read_untracked().to_file(), true);
    }

    /// For a change that is larger than typing.
    fn change(self, change: impl FnOnce(&mut Project)) {
        let mut project = self.project.get_untracked();
        change(&mut project);
        self.show(project);
        self.save_as_new_version();
    }

    /// Shows another state of the same project, without saving it. In each tab it is a step that can be undone.
    pub(super) fn show(self, project: Project) {
        let which_controller = |project: &Project| (project.current(), project.controllers().len());
        if which_controller(&self.project.read_untracked()) != which_controller(&project) {
            self.clear_editor();
        }
        self.project.set(project);
        self.fill_editor();
        self.analyse();
        self.settle();
    }

    /// Shows another project.
    pub(super) fn switch_to(self, id: String, project: Project) {
        self.id.set(id);
        self.sheet.set(Sheet::Equations);
        self.tab.set(Tab::Text(Sheet::Equations));
        self.clear_editor();
        self.show(project);
    }

    pub(super) fn set_name(self, name: String) {
        self.project.write().name = name;
        self.save();
    }

    /// The same project goes on under another id.
    pub(super) fn set_id(self, id: String) {
        self.id.set(id);
    }

    /// For a change that leaves the program as it is, such as a recorded test.
    pub(super) fn change_tests(self, change: impl FnOnce(&mut Project)) {
        let mut project = self.project.get_untracked();
        change(&mut project);
        if *self.project.read_untracked() != project {
            self.project.set(project);
            self.fill_editor();
            self.save();
        }
    }
}
