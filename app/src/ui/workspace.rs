//! The open project: its text, the tab that shows, and what the compiler says of it.

use std::rc::Rc;

use gloo::timers::callback::Timeout;
use leptos::prelude::*;
use morsetto_compiler::assist::Edit;
use morsetto_compiler::{Compilation, compile};
use morsetto_model::Target;
use morsetto_project::dashboard::Dashboard;
use morsetto_project::{Project, Sheet};

use super::browser;
use super::checker::Checker;
use super::editor::Editor;
use super::language::{language, t, tf};
use super::plant::set_if_changed;
use super::projects::store;
use crate::analysis::{Analysis, Diagnosis, Position};

/// How long typing must pause before the simulator takes the program, and before it takes a long one.
const PAUSE_MS: u32 = 300;
const LONG_PAUSE_MS: u32 = 800;
/// A longer program gets its diagnostics from the checker at each key, and is analysed only in a pause.
const SHORT_BYTES: usize = 20_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tab {
    Text(Sheet),
    Resources,
    Decompiled,
}

#[derive(Clone, Copy)]
pub struct Workspace {
    pub id: RwSignal<String>,
    pub project: RwSignal<Project>,
    pub dashboard: Memo<Dashboard>,
    pub tab: RwSignal<Tab>,
    /// The tab that the editor holds, also while a read-only one covers it.
    pub sheet: RwSignal<Sheet>,
    pub cursor: RwSignal<Position>,
    pub analysis: RwSignal<Rc<Analysis>, LocalStorage>,
    /// The analysis at the last pause in typing.
    pub settled: RwSignal<Rc<Analysis>, LocalStorage>,
    pub diagnosis: RwSignal<Rc<Diagnosis>, LocalStorage>,
    /// Whether the diagnosis is the analysis's own, and there is time for more than that.
    pub is_at_ease: RwSignal<bool>,
    pub editor: RwSignal<Option<Editor>, LocalStorage>,
    /// Why the last change could not be stored.
    pub save_error: RwSignal<Option<&'static str>>,
    pub notice: RwSignal<Option<String>>,
    /// The file that the project can be saved back to.
    pub linked_file: RwSignal<Option<String>>,
    is_analysed: StoredValue<bool>,
    is_diagnosed: StoredValue<bool>,
    /// The project before and after the last rename or fix.
    last_step: StoredValue<Option<[Project; 2]>>,
    checker: StoredValue<Option<Checker>, LocalStorage>,
    pause: StoredValue<Option<Timeout>, LocalStorage>,
}

impl Workspace {
    pub fn new(id: String, project: Project) -> Self {
        let analysis = RwSignal::new_local(Rc::new(Analysis::of(id.clone(), &project, language())));
        let project = RwSignal::new(project);
        let workspace = Self {
            analysis,
            settled: RwSignal::new_local(analysis.get_untracked()),
            diagnosis: RwSignal::new_local(Rc::new(analysis.get_untracked().diagnosis())),
            is_at_ease: RwSignal::new(true),
            id: RwSignal::new(id),
            project,
            dashboard: Memo::new(move |_| project.with(|project| project.dashboard.clone())),
            tab: RwSignal::new(Tab::Text(Sheet::Equations)),
            sheet: RwSignal::default(),
            cursor: RwSignal::default(),
            editor: RwSignal::new_local(None),
            save_error: RwSignal::default(),
            notice: RwSignal::default(),
            linked_file: RwSignal::default(),
            is_analysed: StoredValue::new(true),
            is_diagnosed: StoredValue::new(true),
            last_step: StoredValue::default(),
            checker: StoredValue::new_local(None),
            pause: StoredValue::new_local(None),
        };
        browser::ask_before_leaving(move || workspace.save_error.with_untracked(Option::is_some));
        workspace
    }

    pub fn with_editor(self, act: impl FnOnce(&Editor)) {
        // A clone, because the editor calls back into the workspace.
        if let Some(editor) = self.editor.get_untracked() {
            act(&editor);
        }
    }

    pub fn name(self) -> String {
        self.project
            .with(|project| if project.name.is_empty() { t("untitled") } else { &project.name }.to_owned())
    }

    /// `keeps_version` puts what was there before in the history.
    pub fn save(self, keeps_version: bool) {
        store::save(&self.id.get_untracked(), &self.project.with_untracked(Project::to_file), keeps_version);
    }

    /// What the user has typed in the tab that shows.
    pub fn edit(self, text: String) {
        let sheet = self.sheet.get_untracked();
        if self.project.with_untracked(|project| project.text(sheet) != text) {
            if let Some(project) = self.whole_step(sheet, &text) {
                return self.change(|now| *now = project);
            }
            self.project.update(|project| *project.text_mut(sheet) = text);
            self.diagnose_soon();
            self.save(false);
        }
    }

    fn diagnose_soon(self) {
        self.is_analysed.set_value(false);
        self.is_diagnosed.set_value(false);
        let ((program, layout), target) =
            self.project.with_untracked(|project| (project.program(), project.target));
        let pause_ms = if program.len() <= SHORT_BYTES {
            browser::after_next_paint(move || _ = self.fresh_analysis());
            PAUSE_MS
        } else {
            let tell = move |diagnosis| {
                if !self.is_diagnosed() {
                    self.show_diagnosis(diagnosis, false)
                }
            };
            self.checker
                .write_value()
                .get_or_insert_with(|| Checker::start(tell))
                .check(program, layout, target);
            LONG_PAUSE_MS
        };
        self.pause.set_value(Some(Timeout::new(pause_ms, move || self.settle())));
    }

    fn settle(self) {
        self.settled.set(self.fresh_analysis());
        set_if_changed(self.is_at_ease, true);
    }

    fn show_diagnosis(self, diagnosis: Diagnosis, is_at_ease: bool) {
        self.is_diagnosed.set_value(true);
        self.diagnosis.set(Rc::new(diagnosis));
        set_if_changed(self.is_at_ease, is_at_ease);
    }

    fn analyse(self) {
        let analysis =
            self.project.with_untracked(|project| Analysis::of(self.id.get_untracked(), project, language()));
        self.is_analysed.set_value(true);
        self.show_diagnosis(analysis.diagnosis(), analysis.text.len() <= SHORT_BYTES);
        self.analysis.set(Rc::new(analysis));
    }

    /// The analysis of the text as it is now, also in the middle of typing.
    pub fn fresh_analysis(self) -> Rc<Analysis> {
        if !self.is_analysed() {
            self.analyse();
        }
        self.analysis.get_untracked()
    }

    pub fn is_analysed(self) -> bool {
        self.is_analysed.get_value()
    }

    pub fn is_diagnosed(self) -> bool {
        self.is_diagnosed.get_value()
    }

    /// The cursor's place in the program, unless it is in a tab that is not code.
    pub fn at_cursor(self) -> Option<(Rc<Analysis>, u32)> {
        let analysis = self.fresh_analysis();
        analysis
            .offset(self.sheet.get_untracked(), self.cursor.get_untracked())
            .map(|offset| (analysis, offset))
    }

    pub fn show_tab(self, tab: Tab) {
        self.tab.set(tab);
        if let Tab::Text(sheet) = tab {
            self.sheet.set(sheet);
            self.fill_editor();
        }
    }

    pub fn fill_editor(self) {
        let sheet = self.sheet.get_untracked();
        let text = self.project.with_untracked(|project| project.text(sheet).to_owned());
        self.with_editor(|editor| editor.open(sheet.title(), &text));
    }

    /// Shows another state of the same project. In each tab it is a step that can be undone.
    pub fn show(self, project: Project) {
        if self.project.with_untracked(|old| {
            (old.current(), old.controllers().len()) != (project.current(), project.controllers().len())
        }) {
            self.with_editor(Editor::forget);
        }
        self.project.set(project);
        self.fill_editor();
        self.analyse();
        self.settle();
    }

    pub fn change(self, change: impl FnOnce(&mut Project)) {
        let mut project = self.project.get_untracked();
        change(&mut project);
        self.show(project);
        self.save(true);
    }

    pub fn apply(self, made_for: &Analysis, edits: &[Edit]) {
        self.change_as_one_step(made_for, |project| project.apply(edits));
    }

    /// As [`Self::apply`]. If the program then no longer has the old name, the tests get the new one too.
    pub fn apply_rename(self, made_for: &Analysis, old: &str, edits: &[Edit]) {
        let Some(new) = edits.first() else { return };
        let knows =
            |compilation: &Compilation| compilation.operand(old).is_ok() || compilation.number(old).is_ok();
        self.change_as_one_step(made_for, |project| {
            project.apply(edits);
            if knows(&made_for.compilation) && !knows(&compile(&project.program().0, project.target)) {
                project.rename_in_tests(old, &new.text);
            }
        });
    }

    /// Edits that were worked out for another text would land in the wrong places, so they are dropped.
    fn change_as_one_step(self, made_for: &Analysis, change: impl FnOnce(&mut Project)) {
        if self.fresh_analysis().text == made_for.text {
            let before = self.project.get_untracked();
            self.change(change);
            self.last_step.set_value(Some([before, self.project.get_untracked()]));
        }
    }

    /// The editor undoes and redoes in one tab. If that was the last such step, this is the whole project after it.
    fn whole_step(self, sheet: Sheet, text: &str) -> Option<Project> {
        self.last_step.with_value(|step| {
            let [before, after] = step.as_ref()?;
            let is_taken = |(from, to): &(&Project, &Project)| {
                to.text(sheet) == text && self.project.with_untracked(|now| now == *from)
            };
            [(after, before), (before, after)].into_iter().find(is_taken).map(|(_, to)| to.clone())
        })
    }

    pub fn arrange(self, change: impl FnOnce(&mut Dashboard)) {
        self.project.update(|project| change(&mut project.dashboard));
        self.save(false);
    }

    pub fn choose_target(self, target: Option<Target>) {
        self.change(|project| project.target = target);
    }

    pub fn switch_to(self, id: String, project: Project) {
        self.notice.set(None);
        self.id.set(id);
        self.sheet.set(Sheet::Equations);
        self.tab.set(Tab::Text(Sheet::Equations));
        self.with_editor(Editor::forget);
        self.show(project);
    }
}

/// Such as "line 3", with the tab unless that is Equations.
pub fn line_name(sheet: Sheet, line: u32) -> String {
    if sheet == Sheet::Equations {
        tf("line {}", &[&line])
    } else {
        tf("{}, line {}", &[&t(sheet.title()), &line])
    }
}
