//! The simulator as the page sees it: a signal for each value that is shown.

mod breakpoints;
mod recording;

use std::collections::BTreeMap;
use std::rc::Rc;

use leptos::leptos_dom::helpers::{AnimationFrameRequestHandle, request_animation_frame_with_handle};
use leptos::prelude::*;
use morsetto_compiler::{TargetSource, compile, read_address};
use morsetto_model::program::Port;
use morsetto_model::{Image, Place, Target};
use morsetto_project::{Controller, Layout, Sheet};
use morsetto_vm::session::{Action, Session};
use morsetto_vm::{DateTime, Health, Line};

use crate::analysis::Analysis;
use crate::board::Board;
use crate::simulator::{Recording, RunState, Simulator};
use crate::ui::browser::{real_ms, wall_clock};
use crate::ui::panel::PanelTab;
use crate::ui::plant::{Plant, Readings, set_if_changed};
use crate::ui::workspace::Workspace;
use crate::ui::{Navigation, Pane};

/// What is shown besides the values in RAM.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Status {
    pub state: RunState,
    pub clock: DateTime,
    pub elapsed_ms: u64,
    pub is_behind: bool,
    pub is_held: bool,
    pub is_in_past: bool,
    pub is_between_waves: bool,
    pub stopped_at: Option<u32>,
    pub journal_serial: u64,
    pub message: Option<u16>,
    /// How many steps have been recorded, while recording.
    pub recorded: Option<usize>,
    /// Differs whenever the user has done something.
    pub turn: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Force {
    pub controller: usize,
    pub is_shown: bool,
    pub target: Target,
    pub place: Place,
    pub value: u16,
}

#[derive(Clone, Copy)]
pub struct Simulation {
    workspace: Workspace,
    simulator: StoredValue<Option<Simulator>, LocalStorage>,
    project_id: StoredValue<String>,
    /// The analysis that the simulator has last been offered.
    followed: StoredValue<Option<Rc<Analysis>>, LocalStorage>,
    readings: Readings,
    next_frame: StoredValue<Option<AnimationFrameRequestHandle>, LocalStorage>,
    turn: StoredValue<u32>,
    /// The last version of the program without errors.
    pub image: RwSignal<Option<Image>>,
    /// Where the tabs were in that version.
    pub layout: StoredValue<Layout>,
    pub board: Memo<Option<Board>>,
    pub status: RwSignal<Status>,
    pub state: Memo<RunState>,
    pub forces: RwSignal<Vec<Force>>,
    /// The modules that are not well.
    pub faults: RwSignal<BTreeMap<Port, Health>>,
    pub speed: RwSignal<f64>,
    pub line: RwSignal<Line>,
    /// An edit that reads as another target's program. It would clear the plant, so it waits to be asked for.
    pub waiting: RwSignal<Option<Image>>,
    /// The faults up to this serial number are past or dismissed.
    pub seen_faults: RwSignal<u64>,
    pub breakpoints: RwSignal<Vec<(Sheet, u32)>>,
    /// What the simulation is to pause on, as the user reads it.
    pub pause_when: RwSignal<Option<String>>,
    /// The controllers whose programs had errors when the simulation began. They stand idle.
    pub idle: RwSignal<Vec<usize>>,
}

impl Simulation {
    pub fn following(workspace: Workspace) -> Self {
        let (image, status) = (RwSignal::new(None::<Image>), RwSignal::new(Status::default()));
        let simulation = Self {
            workspace,
            simulator: StoredValue::new_local(None),
            project_id: StoredValue::default(),
            followed: StoredValue::new_local(None),
            readings: Readings::default(),
            next_frame: StoredValue::new_local(None),
            turn: StoredValue::default(),
            image,
            layout: StoredValue::default(),
            board: Memo::new(move |_| image.with(|image| image.as_ref().map(|image| Board::of(image)))),
            status,
            state: Memo::new(move |_| status.with(|status| status.state)),
            forces: RwSignal::default(),
            faults: RwSignal::default(),
            speed: RwSignal::new(1.0),
            line: RwSignal::default(),
            waiting: RwSignal::default(),
            seen_faults: RwSignal::default(),
            breakpoints: RwSignal::default(),
            pause_when: RwSignal::default(),
            idle: RwSignal::default(),
        };
        Effect::new(move || simulation.follow(workspace.settled.get()));
        let tables = Memo::new(move |_| workspace.dashboard.with(|dashboard| dashboard.scheduler.clone()));
        Effect::watch(move || tables.with(|_| ()), move |(), _, _| simulation.load_tables(), false);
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
        let (image, (controller, count)) = (analysis.compilation.image.clone(), analysis.controller);
        self.waiting.set(None);
        if image.is_some() {
            self.layout.set_value(analysis.layout.clone());
        }
        let previous = previous
            .filter(|previous| previous.project_id == analysis.project_id && previous.controller.1 == count);
        if previous.as_ref().is_none_or(|previous| previous.controller.0 != controller) {
            self.breakpoints.set(Vec::new());
            self.act(|simulator| {
                if !simulator.vm().breakpoints().is_empty() {
                    simulator.act(Action::Breakpoints(Vec::new()));
                }
                simulator.show_controller(controller);
            });
            self.seen_faults.set(0);
            self.image.set(self.inspect(|simulator| simulator.vm().image().clone()));
        } else if let Some(previous) = &previous {
            self.move_breakpoints(previous, &analysis);
        }
        let Some(target) =
            self.image.with_untracked(|image| Some(image.as_ref()?.target)).filter(|_| previous.is_some())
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
        self.idle.update(|idle| {
            idle.retain(|&each| each != self.workspace.project.with_untracked(|project| project.current()))
        });
        let Some(old) = self.image.get_untracked().filter(|old| *old != image) else { return };
        self.seen_faults.set(if old.target == image.target {
            self.status.get_untracked().journal_serial
        } else {
            0
        });
        self.image.set(Some(image.clone()));
        self.apply(Action::Reload(image.clone()));
        self.send_breakpoints();
        if old.target != image.target {
            self.load_tables();
        }
    }

    /// Whether the simulator is that of the open project. It is not, for a moment, after another was opened.
    fn is_of_project(self) -> bool {
        let count = self.workspace.project.with_untracked(|project| project.controllers().len());
        self.inspect(|simulator| simulator.session().network().vms().len()) == Some(count)
            && self.project_id.get_value() == self.workspace.id.get_untracked()
    }

    fn load_tables(self) {
        let (controller, dashboard) =
            self.workspace.project.with_untracked(|project| (project.current(), project.dashboard.clone()));
        if self.is_of_project() {
            self.act(|simulator| {
                simulator.load_memory(
                    controller,
                    dashboard.memory(simulator.session().vm(controller).image().target),
                )
            });
        }
    }

    /// Does something to the simulator at the present moment, and shows the result.
    pub fn act(self, action: impl FnOnce(&mut Simulator)) {
        *self.turn.write_value() += 1;
        self.advance(action);
        self.store_recording();
    }

    pub fn apply(self, action: Action) {
        self.act(|simulator| simulator.act(action));
    }

    fn advance(self, action: impl FnOnce(&mut Simulator)) {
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

            let forces =
                simulator.session().network().vms().iter().enumerate().flat_map(|(controller, vm)| {
                    let (is_shown, target) = (controller == simulator.current(), vm.image().target);
                    vm.forces().map(move |(place, value)| Force {
                        controller,
                        is_shown,
                        target,
                        place,
                        value,
                    })
                });
            set_if_changed(self.forces, forces.collect());
            let ports = vm.image().modules.iter().flat_map(|module| &module.ports);
            set_if_changed(
                self.faults,
                ports
                    .map(|&port| (port, vm.health(port)))
                    .filter(|&(_, health)| health != Health::Good)
                    .collect(),
            );
            Status {
                state: simulator.state(),
                clock: vm.clock(),
                elapsed_ms: vm.now(),
                is_behind: simulator.is_behind(),
                is_held: vm.is_held(),
                is_in_past: simulator.session().is_in_past(),
                is_between_waves: vm.is_stopped() && simulator.stopped_at().is_none(),
                stopped_at: simulator.stopped_at(),
                journal_serial: vm.journal().serial(),
                message: vm.displayed_message(),
                recorded: simulator.recording.as_ref().map(Recording::steps),
                turn: self.turn.get_value(),
            }
        });
        let status = status.unwrap_or_default();
        set_if_changed(self.status, status);
        if status.state == RunState::Running && self.next_frame.with_value(Option::is_none) {
            let frame = request_animation_frame_with_handle(move || {
                self.next_frame.set_value(None);
                self.advance(|_| {});
            });
            self.next_frame.set_value(frame.ok());
        }
    }

    /// Changes with each thing that the user does, and a few times a second while time runs.
    pub fn moments(self) -> Memo<(u32, RunState, u64)> {
        Memo::new(move |_| {
            self.status.with(|status| {
                (
                    status.turn,
                    status.state,
                    if status.state == RunState::Running { real_ms() as u64 / 200 } else { 0 },
                )
            })
        })
    }

    pub fn run(self, navigation: Navigation) {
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

    /// Back to before power-up, with every input at rest.
    pub fn reset(self) {
        self.start_afresh(None);
    }

    fn start_afresh(self, recording: Option<Recording>) {
        if let Some(image) = self.waiting.try_update(Option::take).flatten() {
            self.image.set(Some(image));
        }
        let (project, mut idle) = (self.workspace.project.get_untracked(), Vec::new());
        let image_of = |(index, each): (usize, &Controller)| {
            if index == project.current() {
                return self.image.get_untracked();
            }
            let compilation = compile(&each.program().0, each.target);
            idle.extend(compilation.image.is_none().then_some(index));
            Some(compilation.image.unwrap_or_else(|| Image::empty(compilation.target)))
        };
        let images: Option<Vec<_>> = project.controllers().iter().enumerate().map(image_of).collect();
        let simulator = images.map(|images| {
            let mut simulator = Simulator::new(images, wall_clock(), self.speed.get_untracked());
            // A test gets the project's memory anyway, so that is loaded before the recording begins.
            let targets: Vec<_> =
                simulator.session().network().vms().iter().map(|vm| vm.image().target).collect();
            let controllers = || project.controllers().iter().zip(&targets).enumerate();
            controllers().for_each(|(index, (each, &target))| {
                simulator.load_memory(index, each.dashboard.memory(target))
            });
            simulator.recording = recording;
            for (index, (Controller { dashboard, .. }, &target)) in controllers() {
                let closed = dashboard.points.iter().filter(|(_, style)| style.is_normally_closed);
                for input in closed.filter_map(|(address, _)| read_address(address, target).ok()) {
                    simulator.rest_input(index, input.place, 1);
                }
            }
            simulator
        });
        self.idle.set(idle);
        self.replace(simulator);
    }

    /// Shows a test's run, paused where it ended.
    pub fn open(self, session: Session) {
        self.replace(Some(Simulator::resuming(session, self.speed.get_untracked())));
        self.image.set(self.inspect(|simulator| simulator.vm().image().clone()));
    }

    fn replace(self, simulator: Option<Simulator>) {
        self.seen_faults.set(0);
        self.pause_when.set(None);
        self.line.set(Line::default());
        self.simulator.set_value(simulator);
        self.project_id.set_value(self.workspace.id.get_untracked());
        self.act(|simulator| {
            simulator.show_controller(self.workspace.project.with_untracked(|project| project.current()))
        });
        self.send_breakpoints();
    }

    pub fn set_speed(self, speed: f64) {
        self.speed.set(speed);
        self.act(|simulator| simulator.set_speed(speed, real_ms()));
    }

    pub fn set_line(self, line: Line) {
        self.line.set(line);
        self.apply(Action::Line(line));
    }
}

impl Plant for Simulation {
    fn watch(&self, place: Place) -> Signal<u16> {
        self.readings.watch(place, self.inspect(|simulator| simulator.vm().read(place)).unwrap_or(0))
    }

    fn write(&self, place: Place, value: u16) {
        self.apply(Action::Write(vec![(place, value)]));
    }

    /// Memory holds nothing before power-up, but inputs can be set in advance.
    fn is_locked(&self, is_input: bool) -> bool {
        !is_input && self.state.get() == RunState::Stopped
    }
}
