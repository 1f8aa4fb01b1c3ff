//! What the user does to the plant, as the steps of a scenario.

use morsetto_model::Place;
use morsetto_scenario::duration;
use morsetto_vm::session::Action;
use morsetto_vm::{Health, Line, Vm};

/// Each step with its time and its controller. Set-up lines have no controller.
#[derive(Default)]
pub struct Recording(Vec<(u64, Option<usize>, String)>);

impl Recording {
    pub(super) fn add(&mut self, controller: usize, vm: &Vm, action: &Action) {
        let address = |place| vm.image().target.memory().address_of(place);
        let pairs = |changes: &[(Place, u16)]| {
            changes
                .iter()
                .map(|&(place, value)| format!("{} = {value}", address(place)))
                .collect::<Vec<_>>()
                .join(", ")
        };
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
        let is_setup = matches!(keyword, "given" | "start");
        self.0.push((vm.now(), Some(controller).filter(|_| !is_setup), format!("{keyword} {rest}")));
    }

    pub(super) fn expect(&mut self, controller: usize, vm: &Vm, place: Place) {
        let step = [
            "expect",
            &vm.image().target.memory().address_of(place).to_string(),
            "=",
            &vm.read(place).to_string(),
        ]
        .join(" ");
        self.0.push((vm.now(), Some(controller), step));
    }

    pub(super) fn forget_after(&mut self, moment: u64) {
        self.0.retain(|&(at, ..)| at <= moment);
    }

    pub fn steps(&self) -> usize {
        self.0.iter().filter(|(_, controller, _)| controller.is_some()).count()
    }

    /// For the Tests tab of controller `own`.
    pub fn to_scenario(&self, title: &str, names: &[String], own: usize) -> String {
        let (setup, steps): (Vec<_>, Vec<_>) =
            self.0.iter().partition(|(_, controller, _)| controller.is_none());
        let (mut text, mut now, mut current) = (format!("test {title}\n"), 0, own);
        for (at, controller, step) in setup.into_iter().chain(steps) {
            if *at > now {
                text += &format!("  wait {}\n", duration::format(at - std::mem::replace(&mut now, *at)));
            }
            if let Some(controller) = controller.filter(|&controller| controller != current) {
                text += &format!("  on {}\n", names[controller]);
                current = controller;
            }
            text += &format!("  {}\n", step.trim_end());
        }
        text
    }
}
