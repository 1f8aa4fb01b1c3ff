//! What the user can do to a simulated plant besides working its inputs: forces, faults, the clock and pauses.

use morsetto_model::Place;
use morsetto_model::program::{Port, Rule};
use morsetto_vm::session::Action;
use morsetto_vm::{DateTime, Health, Line};

use super::player::PauseWhen;
use super::{Force, Simulation};
use crate::platform::language::tf;
use crate::state::reactive::*;

impl Simulation {
    /// Holds a place at a value. None releases it.
    pub fn force(self, place: Place, value: Option<u16>) {
        self.apply(Action::Force(place, value));
    }

    /// The force may be on another controller than the one on screen.
    pub fn release(self, force: Force) {
        self.act(|player| player.act_on(force.controller, Action::Force(force.place, None)));
    }

    /// Cuts the power and restores it.
    pub fn cut_power(self) {
        self.apply(Action::PowerUp);
    }

    pub fn set_health(self, port: Port, health: Health) {
        self.apply(Action::Health(port, health));
    }

    pub fn set_bus_failed(self, is_failed: bool) {
        self.apply(Action::Bus { is_failed });
    }

    /// What the modem meets when it calls.
    pub fn telephone_line(self) -> Line {
        self.controls.telephone_line.get()
    }

    pub fn set_telephone_line(self, line: Line) {
        self.controls.telephone_line.set(line);
        self.apply(Action::Line(line));
    }

    pub fn set_clock(self, time: DateTime) {
        self.act(|player| player.set_clock(time));
    }

    /// Puts an input at its new resting value, once it has been made normally open or closed.
    pub fn rest_input(self, input: Place, is_closed: bool) {
        self.act(|player| player.rest_input(player.current(), input, is_closed.into()));
    }

    /// The point that is on between sunrise and sunset, if the program has one.
    pub fn daylight_point(self) -> Option<Place> {
        self.image()?.equations.iter().find_map(|equation| {
            if let Rule::Sun(sun) = &equation.rule { Some(sun.daylight.into()) } else { None }
        })
    }

    /// What the simulation is to pause on, in words.
    pub fn pause_condition(self) -> Option<String> {
        self.controls.pause_condition.get()
    }

    /// `name` is what the user knows the place as.
    pub fn pause_when_changed(self, place: Place, name: &str) {
        self.act(|player| player.pause_when(Some(PauseWhen::Changes(place))));
        self.controls.pause_condition.set(Some(tf("{} changes", &[&name])));
    }

    /// Takes a condition in the program's language, or says what is wrong with it.
    pub fn pause_when_true(self, condition: String) -> Result<(), String> {
        let analysis = self.workspace.fresh_analysis();
        let formula = analysis.compilation.condition(&condition).map_err(|mistake| mistake.message)?;
        self.act(|player| player.pause_when(Some(PauseWhen::Holds(formula))));
        self.controls.pause_condition.set(Some(condition));
        Ok(())
    }

    pub fn cancel_pause_condition(self) {
        self.act(|player| player.pause_when(None));
        self.controls.pause_condition.set(None);
    }
}
