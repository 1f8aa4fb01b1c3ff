use morsetto_model::Place;
use morsetto_vm::{DateTime, TimerStatus};

/// All that the dashboard knows of what it shows and works.
pub trait Plant {
    fn read(&self, place: Place) -> u16;
    fn write(&mut self, place: Place, value: u16);
    fn timers(&self) -> Vec<TimerStatus>;
    fn clock(&self) -> DateTime;
    fn set_clock(&mut self, time: DateTime);
}
