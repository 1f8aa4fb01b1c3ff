//! A controller inside the page, with a plant that lives by itself.

use morsetto_link::Package;
use morsetto_link::device::{Device, Firmware, Listener, Origin, Volatile};
use morsetto_loader::{Avoided, Parts, prepare};
use morsetto_model::Image;
use morsetto_model::program::{Port, PortKind};
use morsetto_vm::{DateTime, Health, Vm};

use crate::state::examples::EXAMPLES;

const EXTRAS: &str = "
// The demo's extras: two modules with faults, a set point, and a list of events.
MOD8I/A = (I3)
MOD8R   = (O2)
POWERON = ( R0 = 215 )
EVENTC  = ( HallButton, ON, StairButton, ON )
";
/// The plant moves in steps of this length, and these periods are counted in them.
const STEP_MS: u64 = 500;
const HALL_BUTTON_PERIOD: u64 = 14;
const STAIR_BUTTON_PERIOD: u64 = 46;
const DAYLIGHT_PERIOD: u64 = 80;

pub struct Demo {
    device: Device,
    listener: Listener,
    has_daylight: bool,
}

impl Demo {
    /// Stock firmware that has been given the open program by way of `prepare`, or the first example if that cannot be.
    pub fn prepared(open: Option<&Parts>, clock: DateTime) -> Self {
        let prepared_from = |parts: &Parts| {
            let prepared = prepare(parts, &Avoided::default()).ok()?;
            let mut vm = Vm::new(prepared.image, clock);
            vm.power_up();
            Some(Self::of(vm, None, Firmware::Stock, parts.program()))
        };
        open.and_then(prepared_from).unwrap_or_else(|| {
            let example = EXAMPLES[0].text;
            let image = morsetto_compiler::compile(example, None).image;
            let parts = image.and_then(|image| Parts::of(example, &image).ok());
            parts.as_ref().and_then(prepared_from).expect("a test prepares the example")
        })
    }

    /// `program` is what the plant was built for.
    fn of(vm: Vm, package: Option<Vec<u8>>, firmware: Firmware, program: &Image) -> Self {
        let daylight = program.target.memory().inputs.cell(2, 1);
        let mut has_daylight = false;
        program.visit_accesses(|access| has_daylight |= access.place == daylight);
        Self {
            device: Device::new(vm, package, firmware),
            listener: Listener::new(Origin::Com(1), true),
            has_daylight,
        }
    }

    pub fn new(firmware: Firmware, clock: DateTime) -> Self {
        let source = format!("{}{EXTRAS}ID = (Demo stairwell)\n", EXAMPLES[0].text);
        let image = morsetto_compiler::compile(&source, None).image.expect("a test compiles the demo");
        let mut vm = Vm::new(image.clone(), clock);
        vm.power_up();
        vm.adopt_health(Some(Port { kind: PortKind::Input, address: 3 }), Health::Failed);
        vm.adopt_health(Some(Port { kind: PortKind::Output, address: 2 }), Health::Doubled);
        let package = Package { name: "demo".to_owned(), source, image };
        Self::of(vm, Some(package.to_bytes()), firmware, &package.image)
    }

    /// Takes a request at this many milliseconds since the start, and gives the answer.
    pub fn serve(&mut self, bytes: &[u8], now: u64) -> Vec<u8> {
        self.device.advance(now);
        let step = now / STEP_MS;
        let vm = self.device.vm_mut();
        let inputs = &vm.image().target.memory().inputs;
        let button = |point, period: u64| {
            let is_pressed = matches!(step % period, 2 | 3);
            (inputs.cell(1, 1).bit(point).into(), u16::from(is_pressed))
        };
        let daylight = (step % DAYLIGHT_PERIOD).abs_diff(DAYLIGHT_PERIOD / 2) as u16 * 4;
        let buttons = [button(0, HALL_BUTTON_PERIOD), button(1, STAIR_BUTTON_PERIOD)];
        vm.write(buttons.into_iter().chain(self.has_daylight.then_some((inputs.cell(2, 1), daylight))));
        self.device.serve(&mut self.listener, bytes, now, &mut Volatile)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn somebody_uses_the_stairwell() {
        let noon = DateTime::constant(2026, 1, 5, 12, 0, 0, 0);
        for mut demo in [Demo::new(Firmware::Stock, noon), Demo::prepared(None, noon)] {
            let lights = demo.device.vm().image().target.memory().outputs.cell(1, 1);
            let seen = [0, 1_000, 3_000, 8_000].map(|now| {
                demo.serve(&[], now);
                demo.serve(&[], now + 200);
                demo.device.vm().read(lights) & 0b11
            });
            assert_eq!(seen, [0b00, 0b11, 0b11, 0b10]);
        }
    }
}
