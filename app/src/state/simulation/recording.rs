//! What the user does to the plant, as the steps of a scenario.

use morsetto_model::Place;
use morsetto_project::Project;
use morsetto_scenario::syntax::{self, Expectation, Pair, Pairs, Setup, Statement, Step};
use morsetto_vm::session::Action;
use morsetto_vm::{DateTime, Health, Vm};

struct RecordedStep {
    at: u64,
    controller: usize,
    step: Step<String>,
}

enum RecordedSetup {
    Start(DateTime),
    Given { controller: usize, pairs: Pairs<String> },
}

#[derive(Default)]
pub struct Recording {
    title: String,
    /// The controller whose Tests tab it is for.
    own: usize,
    setup: Vec<RecordedSetup>,
    steps: Vec<RecordedStep>,
    /// What that tab last got.
    written: String,
}

fn address(vm: &Vm, place: Place) -> String {
    vm.image().target.memory().address_of(place).to_string()
}

fn device_name(vm: &Vm, index: usize) -> String {
    vm.devices().nth(index).map(|(device, _)| device.name.clone()).unwrap_or_default()
}

fn pairs(vm: &Vm, values: &[(Place, u16)]) -> Pairs<String> {
    values.iter().map(|&(place, value)| (address(vm, place), value.to_string())).collect()
}

/// None for what a scenario has no step for.
fn step_for(vm: &Vm, action: &Action) -> Option<syntax::Action<String>> {
    Some(match *action {
        Action::Write(ref values) => syntax::Action::Set(pairs(vm, values)),
        Action::AtModule(place, value) => syntax::Action::Field(pairs(vm, &[(place, value)])),
        Action::Force(place, Some(value)) => syntax::Action::Force(pairs(vm, &[(place, value)])),
        Action::Force(place, None) => syntax::Action::Release(address(vm, place)),
        Action::SetClock(time) => syntax::Action::Clock(time),
        Action::PowerUp => syntax::Action::Restart,
        Action::PowerUpAfter(ref inputs) => syntax::Action::RestartWith(pairs(vm, inputs)),
        Action::Health(port, health) => syntax::Action::Module(port.to_string(), health),
        Action::Bus { is_failed } => syntax::Action::Bus { is_failed },
        Action::Line(line) => syntax::Action::Line(line),
        Action::Jam(index, true) => syntax::Action::Jam(device_name(vm, index)),
        Action::Jam(index, false) => syntax::Action::Module(device_name(vm, index), Health::Good),
        Action::MoveDevice(index, value) => {
            syntax::Action::Set((device_name(vm, index), value.to_string()).into())
        }
        Action::Devices(_)
        | Action::Claims(_)
        | Action::Reload(_)
        | Action::Observe(_)
        | Action::Breakpoints(_)
        | Action::Step
        | Action::Resume => {
            return None;
        }
    })
}

impl Recording {
    pub fn new(title: String, own: usize) -> Self {
        Self { title, own, ..Self::default() }
    }

    pub(super) fn add(&mut self, controller: usize, vm: &Vm, action: &Action) {
        // A force outlasts power-up, so it is a step even before that.
        if vm.is_powered() || matches!(action, Action::Force(_, Some(_))) {
            if let Some(action) = step_for(vm, action) {
                self.steps.push(RecordedStep { at: vm.now(), controller, step: Step::Act(action) });
            }
            return;
        }
        match action {
            Action::Write(values) if !values.is_empty() => {
                self.setup.push(RecordedSetup::Given { controller, pairs: pairs(vm, values) });
            }
            Action::PowerUp if controller == 0 => self.setup.push(RecordedSetup::Start(vm.clock())),
            _ => {}
        }
    }

    pub(super) fn expect(&mut self, controller: usize, vm: &Vm, place: Place) {
        let step = Step::Expect(Expectation::Values(pairs(vm, &[(place, vm.read(place))])));
        self.steps.push(RecordedStep { at: vm.now(), controller, step });
    }

    pub(super) fn expect_device(&mut self, controller: usize, vm: &Vm, index: usize) {
        let Some((device, state)) = vm.devices().nth(index) else { return };
        let step = Step::Expect(Expectation::Values((device.name.clone(), state.value.to_string()).into()));
        self.steps.push(RecordedStep { at: vm.now(), controller, step });
    }

    /// The project is about to keep another value there, so the test must begin with the old one.
    pub(super) fn pin(&mut self, controller: usize, vm: &Vm, place: Place) {
        let operand = address(vm, place);
        let is_it = |(each, _): &Pair<String>| *each == operand;
        let is_pinned = |setup: &RecordedSetup| {
            let RecordedSetup::Given { controller: own, pairs } = setup else { return false };
            *own == controller && pairs.iter().any(is_it)
        };
        if !self.setup.iter().any(is_pinned) {
            self.setup
                .push(RecordedSetup::Given { controller, pairs: pairs(vm, &[(place, vm.read(place))]) });
        }
    }

    pub(super) fn forget_after(&mut self, moment: u64) {
        self.steps.retain(|step| step.at <= moment);
    }

    pub fn steps(&self) -> usize {
        self.steps.len()
    }

    /// `names` are those of the project's controllers.
    fn to_scenario(&self, names: &[String]) -> String {
        let mut lines = Vec::new();
        for setup in &self.setup {
            lines.push(Statement::Setup(match *setup {
                RecordedSetup::Start(time) => Setup::Start(time),
                RecordedSetup::Given { controller, ref pairs } => Setup::Given {
                    controller: (controller != self.own).then(|| names[controller].clone()),
                    pairs: pairs.clone(),
                },
            }));
        }
        let act = |action| Statement::Step(Step::Act(action));
        let mut now = 0;
        let mut current = self.own;
        for &RecordedStep { at, controller, ref step } in &self.steps {
            if at > now {
                lines.push(act(syntax::Action::Wait(at - now)));
                now = at;
            }
            if controller != current {
                lines.push(act(syntax::Action::On(names[controller].clone())));
                current = controller;
            }
            lines.push(Statement::Step(step.clone()));
        }
        let body: String = lines.iter().map(|line| format!("  {line}\n")).collect();
        format!("{}\n{body}", Statement::Test(&self.title))
    }

    /// Brings its test in the project up to date, so that nothing is lost however the recording ends.
    pub fn write_into(&mut self, project: &mut Project) {
        let scenario = if self.steps() == 0 { String::new() } else { self.to_scenario(&project.labels()) };
        if scenario == self.written {
            return;
        }
        let Some(tests) = project.tests_mut(self.own) else { return };
        match tests.rfind(&self.written).filter(|_| !self.written.is_empty()) {
            Some(start) => tests.replace_range(start..start + self.written.len(), &scenario),
            None => *tests = [tests.trim_end(), &scenario].join("\n\n").trim_start().to_owned(),
        }
        self.written = scenario;
    }
}

#[cfg(test)]
mod tests {
    use morsetto_compiler::compile;
    use morsetto_model::Target;
    use morsetto_scenario::{Member, run_on};
    use morsetto_vm::DateTime;

    use super::*;
    use crate::state::simulation::Player;
    use morsetto_project::Sheet;

    const NOON: DateTime = DateTime::constant(2026, 1, 5, 12, 0, 0, 0);
    const PROGRAM: &str = "O1.1 = TI1.1\nO1.2 = TIMER(O1.1, 20, 0)\nO1.3 = R1 > 0 & I1.2";

    fn place(address: &str) -> Place {
        morsetto_compiler::read_address(address, Target::Mcp4).unwrap().place
    }

    fn recording(controllers: usize) -> Player {
        let mut player =
            Player::new(vec![compile(PROGRAM, Some(Target::Mcp4)).image.unwrap(); controllers], NOON, 1.0);
        player.set_recording(Some(Recording::new("a".to_owned(), 0)));
        player
    }

    /// Gives the test, once it has passed with this memory in each controller.
    fn passing(mut player: Player, project: &mut Project, memory: &[(Place, u16)]) -> String {
        player.write_recording_into(project);
        let text = project.controllers()[0].text(Sheet::Tests);
        let member = |name| Member {
            name,
            program: PROGRAM.to_owned(),
            target: Some(Target::Mcp4),
            memory: memory.to_vec(),
        };
        let outcomes =
            run_on(text, project.labels().into_iter().map(member).collect(), 0, Default::default());
        assert_eq!(outcomes.map(|outcome| outcome.failure).collect::<Vec<_>>(), [None], "{text}");
        text.to_owned()
    }

    #[test]
    fn a_recording_passes_as_a_test_without_what_was_rewound() {
        let mut player = recording(1);
        let mut project = Project::default();
        player.act(Action::Write(vec![(place("I1.1"), 1)]));
        player.run(0.0, NOON);
        for (real_ms, value) in [(500.0, 0), (1_250.0, 1), (6_000.0, 0)] {
            player.catch_up(real_ms);
            player.act(Action::Write(vec![(place("I1.1"), value)]));
            player.write_recording_into(&mut project);
        }
        player.look_at(4_000);
        player.expect(place("O1.2"));
        assert_eq!(
            passing(player, &mut project, &[]),
            "test a\n  given I1.1 = 1\n  start 2026-01-05 12:00:00\n  wait 0.5s\n  set I1.1 = 0\n  wait 0.75s\n  set I1.1 = 1\n  wait 2.75s\n  expect O1.2 = 1\n"
        );
    }

    #[test]
    fn each_controller_begins_as_it_did_although_the_project_has_changed() {
        let mut player = recording(2);
        let mut project = Project::default();
        project.add_controller();
        player.rest_input(1, place("I1.2"), 1);
        player.run(0.0, NOON);
        player.expect(place("I1.2"));
        player.show_controller(1);
        for value in [5, 7] {
            player.expect(place("O1.3"));
            player.load_memory(1, vec![(place("R1"), value)]);
        }
        let text = passing(player, &mut project, &[(place("R1"), 7)]);
        assert!(text.contains("expect O1.3 = 0\n  set R1 = 5\n  expect O1.3 = 1"), "{text}");
    }
}
