//! When the program is compiled, so that typing never waits for it.
//!
//! A short program is analysed once each key has been painted. A long one gets only its diagnostics at each key, from
//! the checker, and is analysed when typing pauses.

use std::rc::Rc;

use morsetto_model::Target;
use morsetto_project::Project;

use super::Workspace;
use super::analysis::{Analysis, Diagnosis};
use super::checker::Checker;
use crate::platform::language::language;
use crate::platform::time::{Timeout, after_next_paint};
use crate::state::reactive::*;

const LONGEST_SHORT_PROGRAM: usize = 20_000;
/// How long typing must pause before the simulator takes a short program, and a long one.
const SHORT_PAUSE_MS: u32 = 300;
const LONG_PAUSE_MS: u32 = 800;

#[derive(Clone, Copy)]
pub(super) struct Analyses {
    latest: RwSignal<Rc<Analysis>, LocalStorage>,
    settled: RwSignal<Rc<Analysis>, LocalStorage>,
    good: RwSignal<Option<Rc<Analysis>>, LocalStorage>,
    diagnosis: RwSignal<Rc<Diagnosis>, LocalStorage>,
    is_idle: RwSignal<bool>,
    is_analysed: StoredValue<bool>,
    is_diagnosed: StoredValue<bool>,
    checker: StoredValue<Option<Checker>, LocalStorage>,
    pause: StoredValue<Option<Timeout>, LocalStorage>,
}

impl Analyses {
    pub fn new(id: &str, project: &Project) -> Self {
        let analysis = Rc::new(Analysis::of(id.to_owned(), project, language()));
        Self {
            diagnosis: RwSignal::new_local(Rc::new(analysis.diagnosis())),
            latest: RwSignal::new_local(analysis.clone()),
            good: RwSignal::new_local(analysis.compilation.image.is_some().then(|| analysis.clone())),
            settled: RwSignal::new_local(analysis),
            is_idle: RwSignal::new(true),
            is_analysed: StoredValue::new(true),
            is_diagnosed: StoredValue::new(true),
            checker: StoredValue::new_local(None),
            pause: StoredValue::new_local(None),
        }
    }

    pub fn good(self) -> Option<Rc<Analysis>> {
        self.good.get()
    }

    fn show_diagnosis(self, diagnosis: Diagnosis, is_idle: bool) {
        self.is_diagnosed.set_value(true);
        self.diagnosis.set(Rc::new(diagnosis));
        set_if_changed(self.is_idle, is_idle);
    }

    fn hear_from_checker(self, diagnosis: Diagnosis) {
        // The page may have analysed the text meanwhile.
        if !self.is_diagnosed.get_value() {
            self.show_diagnosis(diagnosis, false);
        }
    }
}

impl Workspace {
    /// The latest analysis, which may be some keys behind the text.
    pub fn analysis(self) -> Rc<Analysis> {
        self.analyses.latest.get()
    }

    /// The analysis at the last pause in typing.
    pub fn settled_analysis(self) -> Rc<Analysis> {
        self.analyses.settled.get()
    }

    /// The last settled analysis of this controller's program that had no errors.
    pub fn good_analysis(self) -> Option<Rc<Analysis>> {
        self.analyses.good()
    }

    /// The analysis of the text as it is now, also in the middle of typing. It is not reactive.
    pub fn fresh_analysis(self) -> Rc<Analysis> {
        if !self.is_analysed() {
            self.analyse();
        }
        self.analyses.latest.get_untracked()
    }

    /// The latest diagnostics.
    pub fn diagnosis(self) -> Rc<Diagnosis> {
        self.analyses.diagnosis.get()
    }

    /// What the program is compiled for.
    pub fn target(self) -> Target {
        self.analysis().compilation.target
    }

    /// False while a long program is being typed in. Views should then do as little as they can.
    pub fn is_idle(self) -> bool {
        self.analyses.is_idle.get()
    }

    /// Whether the analysis is that of the text as it is now. It is not reactive.
    pub fn is_analysed(self) -> bool {
        self.analyses.is_analysed.get_value()
    }

    /// The same for the diagnosis.
    pub fn is_diagnosed(self) -> bool {
        self.analyses.is_diagnosed.get_value()
    }

    pub(super) fn diagnose_soon(self) {
        let analyses = self.analyses;
        analyses.is_analysed.set_value(false);
        analyses.is_diagnosed.set_value(false);
        let (program, layout) = self.project.read_untracked().program();
        let pause_ms = if program.len() <= LONGEST_SHORT_PROGRAM {
            after_next_paint(move || _ = self.fresh_analysis());
            SHORT_PAUSE_MS
        } else {
            let mut checker = analyses.checker.write_value();
            let checker =
                checker.get_or_insert_with(|| Checker::start(move |found| analyses.hear_from_checker(found)));
            checker.check(program, layout, self.project.read_untracked().target);
            LONG_PAUSE_MS
        };
        analyses.pause.set_value(Some(Timeout::new(pause_ms, move || self.settle())));
    }

    pub(super) fn analyse(self) {
        let analysis = Analysis::of(self.id.get_untracked(), &self.project.read_untracked(), language());
        self.analyses.is_analysed.set_value(true);
        self.analyses.show_diagnosis(analysis.diagnosis(), analysis.text.len() <= LONGEST_SHORT_PROGRAM);
        self.analyses.latest.set(Rc::new(analysis));
    }

    /// Takes the text as it is now, as if typing had paused.
    pub fn settle(self) {
        let analysis = self.fresh_analysis();
        if Rc::ptr_eq(&analysis, &self.analyses.settled.get_untracked()) {
            return set_if_changed(self.analyses.is_idle, true);
        }
        let is_same_program = |good: &Analysis| {
            good.project_id == analysis.project_id && good.controller == analysis.controller
        };
        if analysis.compilation.image.is_some() {
            self.analyses.good.set(Some(analysis.clone()));
        } else if !self.analyses.good.get_untracked().is_some_and(|good| is_same_program(&good)) {
            self.analyses.good.set(None);
        }
        self.analyses.settled.set(analysis);
        set_if_changed(self.analyses.is_idle, true);
    }
}
