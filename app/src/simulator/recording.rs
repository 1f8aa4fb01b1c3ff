//! What the user does to the plant, as the steps of a scenario.

use morsetto_model::Place;
use morsetto_scenario::duration;
use morsetto_vm::session::Action;
use morsetto_vm::{Health, Line, Vm};

use crate::project::Project;

struct Step {
    at: u64,
    controller: usize,
    keyword: &'static str,
    rest: String,
}

impl Step {
    fn is_setup(&self) -> bool {
        matches!(self.keyword, "given" | "start")
    }
}

#[derive(Default)]
pub struct Recording {
    title: String,
    /// The controller whose Tests tab it is for.
    own: usize,
    steps: Vec<Step>,
    /// What that tab last got.
    written: String,
}

fn pairs(vm: &Vm, changes: &[(Place, u16)]) -> String {
    let pair = |&(place, value): &_| format!("{} = {value}", vm.image().target.memory().address_of(place));
    changes.iter().map(pair).collect::<Vec<_>>().join(", ")
}

impl Recording {
    pub fn new(title: String, own: usize) -> Self {
        Self { title, own, ..Self::default() }
    }

    pub(super) fn add(&mut self, controller: usize, vm: &Vm, action: &Action) {
        let address = |place| vm.image().target.memory().address_of(place);
        let pairs = |changes: &[_]| pairs(vm, changes);
        let (keyword, rest) = match (action, vm.is_powered()) {
            (Action::Write(changes), false) if !changes.is_empty() => ("given", pairs(changes)),
            (Action::PowerUp, false) if controller == 0 => {
                ("start", vm.clock().strftime("%F %T").to_string())
            }
            (Action::Force(place, Some(value)), _) => ("force", pairs(&[(*place, *value)])),
            (_, false) => return,
            (Action::Write(changes), _) => ("set", pairs(changes)),
            (Action::AtModule(place, value), _) => ("field", pairs(&[(*place, *value)])),
            (Action::Force(place, None), _) => ("release", address(*place).to_string()),
            (Action::SetClock(time), _) => ("clock", time.strftime("%F %T").to_string()),
            (Action::PowerUp, _) => ("restart", String::new()),
            (Action::Health(port, Health::Failed), _) => ("fail", port.to_string()),
            (Action::Health(port, Health::Doubled), _) => ("double", port.to_string()),
            (Action::Health(port, Health::Good), _) => ("restore", port.to_string()),
            (Action::Bus { is_failed }, _) => (if *is_failed { "fail" } else { "restore" }, "bus".to_owned()),
            (Action::Line(line), _) => (
                "line",
                if *line == Line::Busy {
                    "busy"
                } else if *line == Line::Silent {
                    "silent"
                } else {
                    "answering"
                }
                .to_owned(),
            ),
            (
                Action::Reload(_)
                | Action::Observe(_)
                | Action::Breakpoints(_)
                | Action::Step
                | Action::Resume,
                _,
            ) => return,
        };
        self.steps.push(Step { at: vm.now(), controller, keyword, rest });
    }

    pub(super) fn expect(&mut self, controller: usize, vm: &Vm, place: Place) {
        let rest = pairs(vm, &[(place, vm.read(place))]);
        self.steps.push(Step { at: vm.now(), controller, keyword: "expect", rest });
    }

    /// The project is about to keep another value there, so the test must begin with the old one.
    pub(super) fn pin(&mut self, controller: usize, vm: &Vm, place: Place) {
        let rest = pairs(vm, &[(place, vm.read(place))]);
        let is_pinned = |step: &Step| {
            step.keyword == "given"
                && step.controller == controller
                && step.rest.split('=').next() == rest.split('=').next()
        };
        if !self.steps.iter().any(is_pinned) {
            self.steps.push(Step { at: 0, controller, keyword: "given", rest });
        }
    }

    pub(super) fn forget_after(&mut self, moment: u64) {
        self.steps.retain(|step| step.at <= moment);
    }

    pub fn steps(&self) -> usize {
        self.steps.iter().filter(|step| !step.is_setup()).count()
    }

    fn to_scenario(&self, names: &[String]) -> String {
        let (setup, steps): (Vec<_>, Vec<_>) = self.steps.iter().partition(|step| step.is_setup());
        let (mut text, mut now, mut current) = (format!("test {}\n", self.title), 0, self.own);
        for Step { controller, keyword, rest, .. } in setup {
            let is_other = *keyword == "given" && *controller != self.own;
            let on = if is_other { format!("on {} ", names[*controller]) } else { String::new() };
            text += &format!("  {keyword} {on}{rest}\n");
        }
        for &Step { at, controller, keyword, ref rest } in steps {
            if at > now {
                text += &format!("  wait {}\n", duration::format(at - std::mem::replace(&mut now, at)));
            }
            if std::mem::replace(&mut current, controller) != controller {
                text += &format!("  on {}\n", names[controller]);
            }
            text += &format!("  {}\n", format!("{keyword} {rest}").trim_end());
        }
        text
    }

    /// Brings its test in the project up to date, so that nothing is lost however the recording ends.
    pub fn write_into(&mut self, project: &mut Project) {
        let scenario = if self.steps() == 0 { String::new() } else { self.to_scenario(&project.labels()) };
        let Some(tests) = project.tests_mut(self.own).filter(|_| scenario != self.written) else { return };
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
    use crate::project::Sheet;
    use crate::simulator::Simulator;

    const NOON: DateTime = DateTime::constant(2026, 1, 5, 12, 0, 0, 0);
    const PROGRAM: &str = "O1.1 = TI1.1\nO1.2 = TIMER(O1.1, 20, 0)\nO1.3 = R1 > 0 & I1.2";

    fn place(address: &str) -> Place {
        compile("", None).operand(address).unwrap().place
    }

    fn recording(controllers: usize) -> Simulator {
        let mut simulator =
            Simulator::new(vec![compile(PROGRAM, Some(Target::Mcp4)).image.unwrap(); controllers], NOON, 1.0);
        simulator.recording = Some(Recording::new("a".to_owned(), 0));
        simulator
    }

    /// Gives the test, once it has passed with this memory in each controller.
    fn passing(simulator: Simulator, project: &mut Project, memory: &[(Place, u16)]) -> String {
        simulator.recording.unwrap().write_into(project);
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
        let (mut simulator, mut project) = (recording(1), Project::default());
        simulator.act(Action::Write(vec![(place("I1.1"), 1)]));
        simulator.run(0.0, NOON);
        for (real_ms, value) in [(500.0, 0), (1_250.0, 1), (6_000.0, 0)] {
            simulator.catch_up(real_ms);
            simulator.act(Action::Write(vec![(place("I1.1"), value)]));
            simulator.recording.as_mut().unwrap().write_into(&mut project);
        }
        simulator.look_at(4_000);
        simulator.expect(place("O1.2"));
        assert_eq!(
            passing(simulator, &mut project, &[]),
            "test a\n  given I1.1 = 1\n  start 2026-01-05 12:00:00\n  wait 0.5s\n  set I1.1 = 0\n  wait 0.75s\n  set I1.1 = 1\n  wait 2.75s\n  expect O1.2 = 1\n"
        );
    }

    #[test]
    fn each_controller_begins_as_it_did_although_the_project_has_changed() {
        let (mut simulator, mut project) = (recording(2), Project::default());
        project.add_controller();
        simulator.rest_input(1, place("I1.2"), 1);
        simulator.run(0.0, NOON);
        simulator.expect(place("I1.2"));
        simulator.show_controller(1);
        for value in [5, 7] {
            simulator.expect(place("O1.3"));
            simulator.load_memory(1, vec![(place("R1"), value)]);
        }
        let text = passing(simulator, &mut project, &[(place("R1"), 7)]);
        assert!(text.contains("expect O1.3 = 0\n  set R1 = 5\n  expect O1.3 = 1"), "{text}");
    }
}
