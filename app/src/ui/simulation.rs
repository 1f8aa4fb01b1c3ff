//! The simulator as the page sees it: a signal for each value that is shown.

use std::collections::HashMap;
use std::rc::Rc;

use leptos::leptos_dom::helpers::{AnimationFrameRequestHandle, request_animation_frame_with_handle};
use leptos::prelude::*;
use morsetto_model::{Image, Place};
use morsetto_vm::{DateTime, Line, TimerStatus};

use super::browser::{real_ms, wall_clock};
use super::panel::PanelTab;
use super::workspace::{Analysis, Workspace};
use super::{Navigation, Pane};
use crate::board::Board;
use crate::plant::Plant;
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
    /// With the number of tiles that show each.
    values: StoredValue<HashMap<Place, (ArcRwSignal<u16>, usize)>>,
    next_frame: StoredValue<Option<AnimationFrameRequestHandle>, LocalStorage>,
    /// The last version of the program without errors.
    pub image: RwSignal<Option<Image>>,
    pub board: Memo<Option<Board>>,
    pub status: RwSignal<Status>,
    pub state: Memo<RunState>,
    pub timers: RwSignal<Vec<TimerStatus>>,
    pub speed: RwSignal<f64>,
    pub line: RwSignal<Line>,
}

fn set_if_changed<T: PartialEq + Send + Sync + 'static>(signal: RwSignal<T>, value: T) {
    if signal.with_untracked(|old| *old != value) {
        signal.set(value);
    }
}

impl Simulation {
    pub fn following(workspace: Workspace) -> Self {
        let (image, status) = (RwSignal::new(None::<Image>), RwSignal::new(Status::default()));
        let simulation = Self {
            workspace,
            simulator: StoredValue::new_local(None),
            followed: StoredValue::new_local(None),
            values: StoredValue::default(),
            next_frame: StoredValue::new_local(None),
            image,
            board: Memo::new(move |_| image.with(|image| image.as_ref().map(|image| Board::of(image)))),
            status,
            state: Memo::new(move |_| status.with(|status| status.state)),
            timers: RwSignal::default(),
            speed: RwSignal::new(1.0),
            line: RwSignal::default(),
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
        let is_other_program = previous.is_none_or(|previous| previous.document_id != analysis.document_id);
        let image = analysis.compilation.image.clone();
        if is_other_program || self.image.with_untracked(Option::is_none) {
            self.image.set(image);
            self.reset();
        } else if let Some(image) = image {
            self.image.set(Some(image.clone()));
            self.act(|simulator| simulator.reload(image));
        }
    }

    /// Does something to the simulator at the present moment, and shows the result.
    fn act(self, action: impl FnOnce(&mut Simulator)) {
        if let Some(simulator) = self.simulator.write_value().as_mut() {
            simulator.catch_up(real_ms());
            action(simulator);
        }
        self.show();
    }

    pub fn work(self, action: impl FnOnce(&mut dyn Plant)) {
        self.act(|simulator| action(simulator));
    }

    pub fn inspect<T>(self, look: impl FnOnce(&Simulator) -> T) -> Option<T> {
        self.simulator.with_value(|simulator| simulator.as_ref().map(look))
    }

    fn show(self) {
        let status = self.inspect(|simulator| {
            self.show_values(simulator);
            let vm = simulator.vm();
            Status {
                state: simulator.state(),
                clock: simulator.clock(),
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

    fn show_values(self, plant: &dyn Plant) {
        for (&place, (signal, _)) in self.values.read_value().iter() {
            let value = plant.read(place);
            if signal.get_untracked() != value {
                signal.set(value);
            }
        }
        set_if_changed(self.timers, plant.timers());
    }

    /// A signal that follows a place for as long as the calling component lives.
    pub fn watch(self, place: Place) -> Signal<u16> {
        let value = self.inspect(|simulator| simulator.read(place)).unwrap_or(0);
        let mut values = self.values.write_value();
        let (signal, watchers) = values.entry(place).or_insert_with(|| (ArcRwSignal::new(value), 0));
        *watchers += 1;
        on_cleanup(move || {
            self.values.try_update_value(|values| {
                if values
                    .get_mut(&place)
                    .is_some_and(|(_, watchers)| std::mem::replace(watchers, *watchers - 1) == 1)
                {
                    values.remove(&place);
                }
            });
        });
        signal.clone().into()
    }

    pub(super) fn run(self, navigation: Navigation) {
        let analysis = self.workspace.fresh_analysis();
        self.follow(analysis.clone());
        if analysis.compilation.image.is_none() && self.state.get_untracked() == RunState::Stopped {
            return navigation.show_report(PanelTab::Problems);
        }
        navigation.pane.set(Pane::Plant);
        self.act(|simulator| simulator.run(real_ms(), wall_clock()));
    }

    pub fn pause(self) {
        self.act(|simulator| simulator.pause(real_ms()));
    }

    /// Back to before power-up, with every input released.
    pub fn reset(self) {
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
