//! The steps that do something.

use morsetto_compiler::Operand;
use morsetto_locale::message;
use morsetto_model::Place;
use morsetto_vm::{Health, session};

use super::{Run, StepResult};
use crate::duration;
use crate::syntax::{Action, Pair};

impl<'a> Run<'a> {
    pub(super) fn act(&mut self, action: &Action<&'a str>) -> StepResult {
        match *action {
            Action::Set(ref pairs) => self.set(pairs)?,
            Action::Press(point, milliseconds) => self.press(point, milliseconds)?,
            Action::Wait(milliseconds) => self.wait(milliseconds)?,
            Action::Jam(device) => self.jam(device)?,
            Action::Module(name, Health::Good) if let Some(device) = self.device(name) => {
                self.apply(session::Action::Jam(device, false));
            }
            Action::Module(module, health) => {
                let port = self.port(module)?;
                self.apply(session::Action::Health(port, health));
            }
            Action::Bus { is_failed } => self.apply(session::Action::Bus { is_failed }),
            Action::Field(ref pairs) => {
                self.read_changes(pairs)?;
                for ((place, value), (text, _)) in self.changes.clone().into_iter().zip(pairs.iter()) {
                    self.require_output(place, text)?;
                    self.apply(session::Action::AtModule(place, value));
                }
            }
            Action::Line(line) => self.apply(session::Action::Line(line)),
            Action::Restart => self.apply(session::Action::PowerUp),
            Action::RestartWith(ref pairs) => {
                self.read_changes(pairs)?;
                for (&(place, _), (text, _)) in self.changes.iter().zip(pairs.iter()) {
                    self.require_input(place, text)?;
                }
                self.apply(session::Action::PowerUpAfter(self.changes.clone()));
            }
            Action::Force(ref pairs) => {
                self.read_changes(pairs)?;
                for (place, value) in self.changes.clone() {
                    self.apply(session::Action::Force(place, Some(value)));
                }
            }
            Action::Release(text) => {
                let operand = self.operand(text)?;
                self.apply(session::Action::Force(operand.place, None));
            }
            Action::Clock(time) => self.apply(session::Action::SetClock(time)),
            Action::On(name) => self.turn_to(Some(name))?,
        }
        Ok(())
    }

    pub(super) fn set(&mut self, pairs: &[Pair<&'a str>]) -> StepResult {
        if self.has_devices {
            let others = self.move_devices(pairs)?;
            self.read_changes(&others)?;
        } else {
            self.read_changes(pairs)?;
        }
        self.session.write(self.current, &self.changes);
        Ok(())
    }

    fn press(&mut self, text: &'a str, milliseconds: u64) -> StepResult {
        let Operand { place: place @ Place::Bit(_), is_inverted } = self.operand(text)? else {
            let text = text.to_owned();
            return Err(message!("`{}` holds a number, so it cannot be pressed: use `set`", text).into());
        };
        self.session.write(self.current, &[(place, (!is_inverted).into())]);
        self.check_invariants()?;
        self.wait(milliseconds)?;
        self.session.write(self.current, &[(place, is_inverted.into())]);
        Ok(())
    }

    fn wait(&mut self, milliseconds: u64) -> StepResult {
        let end = self.vm().now() + milliseconds;
        if end > duration::LONGEST {
            return Err(message!("a test can last 100 years at most").into());
        }
        while self.session.step(end) {
            self.check_invariants()?;
            if self.session.network().work() > self.work_limit {
                let limit = self.work_limit;
                return Err(message!(
                    "the test has run {} equations and statements, which is the limit: wait less",
                    limit
                )
                .into());
            }
        }
        Ok(())
    }
}
