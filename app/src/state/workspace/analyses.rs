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
            settled: RwSignal::new_local(analysis),
            is_idle: RwSignal::new(true),
            is_analysed: StoredValue::new(true),
            is_diagnosed: StoredValue::new(true),
            checker: StoredValue::new_local(None),
            pause: StoredValue::new_local(None),
        }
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

    pub(super) fn settle(self) {
        self.analyses.settled.set(self.fresh_analysis());
        set_if_changed(self.analyses.is_idle, true);
    }
}
