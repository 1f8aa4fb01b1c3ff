//! The simulator as the page sees it: a signal for each value that is shown.

use std::rc::Rc;

use leptos::leptos_dom::helpers::{AnimationFrameRequestHandle, request_animation_frame_with_handle};
use leptos::prelude::*;
use morsetto_compiler::TargetSource;
use morsetto_model::{Image, Place};
use morsetto_vm::{DateTime, Line, TimerStatus};

use super::browser::{real_ms, wall_clock};
use super::panel::PanelTab;
use super::plant::{Plant, Readings, set_if_changed};
use super::workspace::Workspace;
use super::{Navigation, Pane};
use crate::analysis::Analysis;
use crate::board::Board;
use crate::project::Layout;

use crate::simulator::{RunState, Simulator};

/// What is shown besides the values in RAM.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Status {
    pub state: RunState,
    pub clock: DateTime,
    pub elapsed_ms: u64,
    pub is_behind: bool,
    pub is_held: bool,
    pub journal_serial: u64,
    pub message: Option<u16>,
}

#[derive(Clone, Copy)]
pub struct Simulation {
    workspace: Workspace,
    simulator: StoredValue<Option<Simulator>, LocalStorage>,
    /// The analysis that the simulator has last been offered.
    followed: StoredValue<Option<Rc<Analysis>>, LocalStorage>,
    readings: Readings,
    next_frame: StoredValue<Option<AnimationFrameRequestHandle>, LocalStorage>,
    /// The last version of the program without errors.
    pub image: RwSignal<Option<Image>>,
    /// Where the tabs were in that version.
    pub layout: StoredValue<Layout>,
    pub board: Memo<Option<Board>>,
    pub status: RwSignal<Status>,
    pub state: Memo<RunState>,
    pub timers: RwSignal<Vec<TimerStatus>>,
    pub speed: RwSignal<f64>,
    pub line: RwSignal<Line>,
    /// An edit that reads as another target's program. It would clear the plant, so it waits to be asked for.
    pub waiting: RwSignal<Option<Image>>,
    /// The faults up to this serial number are past or dismissed.
    pub seen_faults: RwSignal<u64>,
}

impl Simulation {
    pub fn following(workspace: Workspace) -> Self {
        let (image, status) = (RwSignal::new(None::<Image>), RwSignal::new(Status::default()));
        let simulation = Self {
            workspace,
            simulator: StoredValue::new_local(None),
            followed: StoredValue::new_local(None),
            readings: Readings::default(),
            next_frame: StoredValue::new_local(None),
            image,
            layout: StoredValue::default(),
            board: Memo::new(move |_| image.with(|image| image.as_ref().map(|image| Board::of(image)))),
            status,
            state: Memo::new(move |_| status.with(|status| status.state)),
            timers: RwSignal::default(),
            speed: RwSignal::new(1.0),
            line: RwSignal::default(),
            waiting: RwSignal::default(),
            seen_faults: RwSignal::default(),
        };
        Effect::new(move || simulation.follow(workspace.analysis.get()));
        on_cleanup(move || {
            simulation.next_frame.try_get_value().flatten().iter().for_each(|frame| frame.cancel())
        });
        simulation
    }

    fn follow(self, analysis: Rc<Analysis>) {
        let previous = self.followed.write_value().replace(analysis.clone());
        if previous.as_ref().is_some_and(|previous| Rc::ptr_eq(previous, &analysis)) {
            return;
        }
        let is_other_program = previous.is_none_or(|previous| previous.project_id != analysis.project_id);
        let image = analysis.compilation.image.clone();
        self.waiting.set(None);
        if image.is_some() {
            self.layout.set_value(analysis.layout.clone());
        }
        let Some(target) =
            self.image.with_untracked(|image| Some(image.as_ref()?.target)).filter(|_| !is_other_program)
        else {
            self.image.set(image);
            return self.reset();
        };
        let is_at_risk = self.state.get_untracked() != RunState::Stopped
            && analysis.compilation.target_source == TargetSource::Guessed;
        match image {
            Some(image) if is_at_risk && image.target != target => self.waiting.set(Some(image)),
            Some(image) => self.load(image),
            None => {}
        }
    }

    fn load(self, image: Image) {
        let is_same_target = self.inspect(|simulator| simulator.vm().image().target) == Some(image.target);
        self.seen_faults.set(if is_same_target { self.status.get_untracked().journal_serial } else { 0 });
        self.image.set(Some(image.clone()));
        self.act(|simulator| simulator.reload(image));
    }

    /// Does something to the simulator at the present moment, and shows the result.
    pub fn act(self, action: impl FnOnce(&mut Simulator)) {
        if let Some(simulator) = self.simulator.write_value().as_mut() {
            simulator.catch_up(real_ms());
            action(simulator);
        }
        self.show();
    }

    pub fn inspect<T>(self, look: impl FnOnce(&Simulator) -> T) -> Option<T> {
        self.simulator.with_value(|simulator| simulator.as_ref().map(look))
    }

    fn show(self) {
        let status = self.inspect(|simulator| {
            let vm = simulator.vm();
            self.readings.show(|place| Some(vm.read(place)));
            set_if_changed(self.timers, vm.timers().collect());
            Status {
                state: simulator.state(),
                clock: vm.clock(),
                elapsed_ms: vm.now(),
                is_behind: simulator.is_behind(),
                is_held: vm.is_held(),
                journal_serial: vm.journal().serial(),
                message: vm.displayed_message(),
            }
        });
        let status = status.unwrap_or_default();
        set_if_changed(self.status, status);
        if status.state == RunState::Running && self.next_frame.with_value(Option::is_none) {
            let frame = request_animation_frame_with_handle(move || {
                self.next_frame.set_value(None);
                self.act(|_| {});
            });
            self.next_frame.set_value(frame.ok());
        }
    }

    pub(super) fn run(self, navigation: Navigation) {
        let analysis = self.workspace.fresh_analysis();
        self.follow(analysis.clone());
        if analysis.compilation.image.is_none() && self.state.get_untracked() == RunState::Stopped {
            return navigation.show_report(PanelTab::Problems);
        }
        self.waiting.try_update(Option::take).flatten().into_iter().for_each(|image| self.load(image));
        navigation.pane.set(Pane::Plant);
        navigation.is_live.set(false);
        self.act(|simulator| simulator.run(real_ms(), wall_clock()));
    }

    pub fn pause(self) {
        self.act(|simulator| simulator.pause(real_ms()));
    }

    /// Back to before power-up, with every input released.
    pub fn reset(self) {
        if let Some(image) = self.waiting.try_update(Option::take).flatten() {
            self.image.set(Some(image));
        }
        self.seen_faults.set(0);
        let fresh = |image| Simulator::new(image, wall_clock(), self.speed.get_untracked());
        self.simulator.set_value(self.image.get_untracked().map(fresh));
        self.set_line(Line::default());
    }

    pub fn set_speed(self, speed: f64) {
        self.speed.set(speed);
        self.act(|simulator| simulator.set_speed(speed, real_ms()));
    }

    pub fn set_line(self, line: Line) {
        self.line.set(line);
        self.act(|simulator| simulator.set_line(line));
    }
}

impl Plant for Simulation {
    fn watch(&self, place: Place) -> Signal<u16> {
        self.readings.watch(place, self.inspect(|simulator| simulator.vm().read(place)).unwrap_or(0))
    }

    fn write(&self, place: Place, value: u16) {
        self.act(|simulator| simulator.write(place, value));
    }

    /// Memory holds nothing before power-up, but inputs can be set in advance.
    fn is_locked(&self, is_input: bool) -> bool {
        !is_input && self.state.get() == RunState::Stopped
    }
}
