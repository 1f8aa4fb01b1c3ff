//! Keeps the player on the last version of the open program that had no errors.

use std::rc::Rc;

use morsetto_compiler::{TargetSource, compile, read_address};
use morsetto_model::{Image, Target};
use morsetto_project::{Layout, Project};
use morsetto_scenario::{network_problems, wire_devices};
use morsetto_vm::Device;
use morsetto_vm::session::Action;

use super::{Player, Recording, Simulation};
use crate::platform::language::{tf, translated};
use crate::platform::time::wall_clock;
use crate::state::board::Board;
use crate::state::reactive::*;
use crate::state::workspace::{Analysis, TabLine};

#[derive(Clone, Copy)]
pub(super) struct Program {
    /// The project that the player was made for.
    project_id: StoredValue<String>,
    /// The analysis that was last looked at.
    followed: StoredValue<Option<Rc<Analysis>>, LocalStorage>,
    image: RwSignal<Option<Image>>,
    /// Where the tabs were in the text of that image.
    layout: StoredValue<Layout>,
    board: Memo<Board>,
    /// An edit that reads as another target's program. It would clear the plant, so it waits to be asked for.
    waiting: RwSignal<Option<Image>>,
    /// The controllers whose programs had errors when the simulation began.
    idle_controllers: RwSignal<Vec<usize>>,
}

impl Program {
    pub fn new() -> Self {
        let image = RwSignal::new(None::<Image>);
        Self {
            project_id: StoredValue::default(),
            followed: StoredValue::new_local(None),
            image,
            layout: StoredValue::default(),
            board: Memo::new(move |_| image.read().as_deref().map(Board::of).unwrap_or_default()),
            waiting: RwSignal::default(),
            idle_controllers: RwSignal::default(),
        }
    }

    fn take_waiting(self) -> Option<Image> {
        self.waiting.write().take()
    }
}

/// A player before power-up, with the project's memory loaded and its normally closed inputs on.
fn new_player(
    project: &Project,
    images: Vec<Image>,
    devices: Vec<Vec<Device>>,
    speed: f64,
    recording: Option<Recording>,
) -> Player {
    let targets: Vec<_> = images.iter().map(|image| image.target).collect();
    let controllers = || project.controllers().iter().zip(&targets).enumerate();
    let mut player = Player::new(images, wall_clock(), speed);
    // A test gets the project's memory anyway, so that is loaded before the recording begins.
    for (index, (controller, &target)) in controllers() {
        player.load_memory(index, controller.dashboard.memory(target));
    }
    for (index, devices) in devices.into_iter().enumerate() {
        player.load_devices(index, devices);
    }
    player.set_recording(recording);
    for (index, (controller, &target)) in controllers() {
        let closed = controller.dashboard.points.iter().filter(|(_, style)| style.is_normally_closed);
        for input in closed.filter_map(|(address, _)| read_address(address, target).ok()) {
            player.rest_input(index, input.place, 1);
        }
    }
    player
}

impl Simulation {
    /// The last version of the program without errors.
    pub fn image(self) -> Option<Image> {
        self.program.image.get()
    }

    /// That program's cards. Without a program there are none.
    pub fn with_board<T>(self, look: impl FnOnce(&Board) -> T) -> T {
        look(&self.program.board.read())
    }

    /// Where a line of that program is.
    pub fn tab_line(self, program_line: u32) -> TabLine {
        TabLine::of(&self.program.layout.read_value(), program_line)
    }

    pub(super) fn program_line(self, TabLine { sheet, line }: TabLine) -> Option<u32> {
        self.program.layout.read_value().program_line(sheet, line)
    }

    /// The other target that the text now reads as. Running starts the plant afresh on it.
    pub fn waiting_target(self) -> Option<Target> {
        self.program.waiting.read().as_ref().map(|image| image.target)
    }

    /// What is wrong between the project's controllers, in sentences.
    pub fn network_warnings(self) -> Vec<String> {
        let labels = self.workspace.controller_labels();
        self.program.image.track();
        let problems = self.inspect(|player| network_problems(player.session().network(), &labels));
        let mut warnings: Vec<_> =
            problems.into_iter().flatten().map(|problem| translated(problem) + ".").collect();
        for label in self.program.idle_controllers.read().iter().filter_map(|&index| labels.get(index)) {
            warnings.push(tf("“{}” has errors, and stands idle.", &[label]));
        }
        warnings
    }

    pub(super) fn follow_workspace(self) {
        let workspace = self.workspace;
        Effect::watch(
            move || workspace.settled_analysis(),
            move |analysis, _, _| self.follow(analysis.clone()),
            true,
        );
        let scheduler = Memo::new(move |_| workspace.with_dashboard(|dashboard| dashboard.scheduler.clone()));
        Effect::watch(move || scheduler.with(|_| ()), move |(), _, _| self.load_scheduler(), false);
        Effect::watch(move || workspace.with_devices(|_| ()), move |(), _, _| self.load_devices(), false);
        let rules = workspace.rules();
        Effect::watch(
            move || (!rules.read().is_empty()).then(|| (rules.get(), workspace.good_analysis().map(drop))),
            move |_, _, _| self.load_claims(),
            false,
        );
    }

    /// Has the controller on screen check the project's rules as it runs. Those that cannot be read are passed over.
    pub(super) fn load_claims(self) {
        let target = self.image().map(|image| image.target);
        let Some(analysis) =
            self.workspace.good_analysis().filter(|each| Some(each.compilation.target) == target)
        else {
            return;
        };
        if self.is_of_open_project() {
            let claim = |(_, text): (u32, String)| {
                Some((text.clone(), morsetto_scenario::read_claim(&text, &analysis.compilation).ok()?))
            };
            let claims = self.workspace.rules().get().into_iter().filter_map(claim).collect();
            self.act(|player| player.load_claims(self.workspace.controller(), claims));
        }
    }

    pub(super) fn follow(self, analysis: Rc<Analysis>) {
        let previous = self.program.followed.write_value().replace(analysis.clone());
        if previous.as_ref().is_some_and(|previous| Rc::ptr_eq(previous, &analysis)) {
            return;
        }
        let image = analysis.compilation.image.clone();
        self.program.waiting.set(None);
        if image.is_some() {
            self.program.layout.set_value(analysis.layout.clone());
        }
        let previous = previous.filter(|previous| {
            previous.project_id == analysis.project_id
                && previous.controller_count == analysis.controller_count
                && (previous.controller == analysis.controller || !self.is_as_uploaded())
        });
        match &previous {
            Some(previous) if previous.controller == analysis.controller => {
                self.move_breakpoints(previous, &analysis)
            }
            _ => self.turn_to_controller(analysis.controller),
        }
        let Some(running) = self.image().filter(|_| previous.is_some()) else {
            // This is another project, or the first version that compiles.
            self.as_uploaded.end();
            self.program.image.set(image);
            return self.reset();
        };
        let Some(image) = image else { return };
        let is_guessed = analysis.compilation.target_source == TargetSource::Guessed;
        if self.is_as_uploaded() {
            if image != running {
                self.program.image.set(Some(image));
                self.upload_again(&analysis);
            }
        } else if is_guessed && image.target != running.target && self.is_powered() {
            self.program.waiting.set(Some(image));
        } else {
            self.load(image);
        }
    }

    fn turn_to_controller(self, controller: usize) {
        self.controls.breakpoints.set(Vec::new());
        self.act(|player| {
            if !player.vm().breakpoints().is_empty() {
                player.act(Action::Breakpoints(Vec::new()));
            }
            player.show_controller(controller);
        });
        self.controls.seen_faults.set(0);
        self.take_players_program();
    }

    pub(super) fn take_players_program(self) {
        self.program.image.set(self.inspect(|player| player.vm().image().clone()));
    }

    pub(super) fn load_waiting_program(self) {
        if let Some(image) = self.program.take_waiting() {
            self.load(image);
        }
    }

    /// Puts another version of the program in the controller on screen, whose plant goes on.
    fn load(self, image: Image) {
        let controller = self.workspace.controller();
        self.program.idle_controllers.write().retain(|&each| each != controller);
        let Some(old) = self.image().filter(|old| *old != image) else { return };
        // A controller of another target begins with an empty log and an empty memory.
        let is_same_target = old.target == image.target;
        self.controls.seen_faults.set(if is_same_target { self.status().journal_serial } else { 0 });
        self.program.image.set(Some(image.clone()));
        self.apply(Action::Reload(image));
        self.send_breakpoints();
        if !is_same_target {
            self.load_scheduler();
            self.load_devices();
        }
    }

    pub(super) fn note_project(self) {
        self.program.project_id.set_value(self.workspace.id());
    }

    /// The player is not, for a moment, after another project was opened.
    pub(super) fn is_of_open_project(self) -> bool {
        let count = self.workspace.with_project(|project| project.controllers().len());
        self.inspect(|player| player.session().network().vms().len()) == Some(count)
            && self.program.project_id.get_value() == self.workspace.id()
    }

    fn load_scheduler(self) {
        if self.is_of_open_project() {
            let controller = self.workspace.controller();
            self.act(|player| {
                let target = player.session().vm(controller).image().target;
                player.load_memory(
                    controller,
                    self.workspace.with_dashboard(|dashboard| dashboard.memory(target)),
                );
            });
        }
    }

    pub(super) fn start_afresh(self, recording: Option<Recording>) {
        if let Some(image) = self.program.take_waiting() {
            self.program.image.set(Some(image));
        }
        let project = self.workspace.project();
        let mut images = Vec::new();
        let mut devices = Vec::new();
        let mut idle_controllers = Vec::new();
        for (index, controller) in project.controllers().iter().enumerate() {
            if index == project.current() {
                images.push(self.as_uploaded.image().or_else(|| self.image()));
                devices.push(self.workspace.sound_devices());
                continue;
            }
            let (text, _) = controller.program();
            let compilation = compile(&text, controller.target);
            if compilation.image.is_none() {
                idle_controllers.push(index);
            }
            devices.push(
                wire_devices(&controller.dashboard.devices, &compilation).into_iter().flatten().collect(),
            );
            images.push(Some(compilation.image.unwrap_or_else(|| Image::empty(compilation.target))));
        }
        let images: Option<Vec<_>> = images.into_iter().collect();
        self.program.idle_controllers.set(idle_controllers);
        self.replace_player(
            images.map(|images| new_player(&project, images, devices, self.speed(), recording)),
        );
    }
}
