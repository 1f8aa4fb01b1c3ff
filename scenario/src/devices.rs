//! Wires a device's line to a program, and checks it against that program's modules.

use morsetto_compiler::{Compilation, Operand};
use morsetto_locale::{Message, message};
use morsetto_model::Place;
use morsetto_model::catalogue::{self, Layout, Unit};
use morsetto_model::program::{Contact, Module, PortKind};
use morsetto_vm::{Device, DeviceKind, Motor, Shutter, Vessel};

use crate::run::explained;
use crate::syntax::{DeviceLine, Part, Sort, Terminal};

/// The most devices for one controller.
pub const MAX_DEVICES: usize = 1000;
const LONGEST_TRAVEL_MS: u64 = 24 * 3_600_000;

struct Wiring<'a> {
    line: &'a DeviceLine<&'a str>,
    program: &'a Compilation,
}

/// What a part is called in a message. Two parts of one name may not stand together, but for rates and floats.
fn word_of(part: &Part<&str>) -> &'static str {
    match part {
        Part::Wire(Terminal::Level, _) => Terminal::Sensor.word(),
        Part::Wire(terminal, _) => terminal.word(),
        Part::Travel(_) => "travel",
        Part::After(_) => "after",
        Part::Start(_) => "start",
        Part::Range(..) => "range",
        Part::Drift(_) => "drift",
        Part::Rate(..) => "rate",
        Part::Float(..) => "float",
    }
}

impl<'a> Wiring<'a> {
    fn check_parts(&self, allowed: &[&str]) -> Result<(), Message> {
        for (index, part) in self.line.parts.iter().enumerate() {
            let word = word_of(part);
            if !allowed.contains(&word) {
                return Err(message!(
                    "`{}` is no part of a `{}`",
                    part.to_string(),
                    self.line.sort.word().to_owned()
                ));
            }
            let may_repeat = matches!(part, Part::Rate(..) | Part::Float(..));
            if !may_repeat && self.line.parts[..index].iter().any(|earlier| word_of(earlier) == word) {
                return Err(message!("`{}` is given twice", word.to_owned()));
            }
        }
        Ok(())
    }

    fn find<T>(&self, pick: impl Fn(&'a Part<&'a str>) -> Option<T>) -> Option<T> {
        self.line.parts.iter().find_map(pick)
    }

    fn missing(&self, example: &str) -> Message {
        message!("a `{}` needs a part such as `{}`", self.line.sort.word().to_owned(), example.to_owned())
    }

    fn wire(&self, wanted: Terminal) -> Option<&'a str> {
        self.find(|part| match *part {
            Part::Wire(_, text) if word_of(part) == wanted.word() => Some(text),
            _ => None,
        })
    }

    fn number(&self, text: &str, range: std::ops::RangeInclusive<u16>) -> Result<u16, Message> {
        let number = self.program.number(text).map_err(explained)?;
        u16::try_from(number).ok().filter(|number| range.contains(number)).ok_or_else(|| {
            message!("`{}` is not between {} and {}", text.to_owned(), *range.start(), *range.end())
        })
    }

    fn start(&self, range: std::ops::RangeInclusive<u16>) -> Result<u16, Message> {
        match self.find(|part| if let Part::Start(text) = part { Some(*text) } else { None }) {
            Some(text) => self.number(text, range),
            None => Ok(*range.start()),
        }
    }

    /// The module that a place is on, if the program declares any. It must have that place.
    fn module(&self, place: Place, text: &str) -> Result<Option<&'a Module>, Message> {
        let map = self.program.target.memory();
        let (Some((port, channel)), Some(image)) = (map.port_of(place), &self.program.image) else {
            return Ok(None);
        };
        let mut declared = image.modules.iter().filter(|module| module.is_declared).peekable();
        if !map.has_words || declared.peek().is_none() {
            return Ok(None);
        }
        let module = declared.find(|module| module.ports.contains(&port));
        let module =
            module.ok_or_else(|| message!("the program declares no module for `{}`", text.to_owned()))?;
        let is_there = match (module.layout(), map.address_of(place).point) {
            (Layout::Points(points), Some(point)) => channel == 1 && point <= points,
            (Layout::Points(_), None) => false,
            // The points of a value's word are its bits, which only some inputs give a meaning.
            (Layout::Values { channels, .. }, point) => {
                channel <= channels
                    && (point.is_none()
                        || (port.kind != PortKind::Output && unit_of(module) == Unit::Shutter))
            }
            (Layout::Unknown, _) => true,
        };
        if !is_there {
            let model = module.model.clone().unwrap_or_default();
            return Err(match place.as_bit() {
                Some(_) => message!("the program's {} has no point `{}`", model, text.to_owned()),
                None => message!("the program's {} has no value `{}`", model, text.to_owned()),
            });
        }
        Ok(Some(module))
    }

    fn contact(&self, text: &str) -> Result<Contact, Message> {
        let Operand { place, is_inverted } = self.program.operand(text).map_err(explained)?;
        let bit = place
            .as_bit()
            .ok_or_else(|| message!("`{}` holds a number, and a point is needed here", text.to_owned()))?;
        self.module(place, text)?;
        Ok(Contact { bit, inverted: is_inverted })
    }

    fn kind_of_port(&self, place: Place) -> Option<PortKind> {
        self.program.target.memory().port_of(place).map(|(port, _)| port.kind)
    }

    fn relay(&self, terminal: Terminal) -> Result<Contact, Message> {
        let text = self.wire(terminal).ok_or_else(|| self.missing(&format!("{} O1.1", terminal.word())))?;
        let contact = self.contact(text)?;
        if self.kind_of_port(contact.bit.into()) != Some(PortKind::Output) {
            return Err(message!("`{}` is no real output, such as `AO1` or `O1.1`", text.to_owned()));
        }
        Ok(contact)
    }

    fn require_input(&self, place: Place, text: &str) -> Result<(), Message> {
        match self.kind_of_port(place) {
            Some(PortKind::Input | PortKind::Analog) => Ok(()),
            _ => Err(message!("`{}` is no input of a module, so no device can work it", text.to_owned())),
        }
    }

    fn switch(&self, text: &str) -> Result<Contact, Message> {
        let contact = self.contact(text)?;
        self.require_input(contact.bit.into(), text).map(|()| contact)
    }

    fn optional_switch(&self, terminal: Terminal) -> Result<Option<Contact>, Message> {
        self.wire(terminal).map(|text| self.switch(text)).transpose()
    }

    fn shutter(&self) -> Result<Shutter, Message> {
        self.check_parts(&["up", "down", "travel", "start", "top", "bottom"])?;
        let up = self.relay(Terminal::Up)?;
        let down = self.relay(Terminal::Down)?;
        if up.bit == down.bit {
            return Err(message!("`up` and `down` must be two relays"));
        }
        let [up_address, down_address] =
            [up, down].map(|relay| self.program.target.memory().address_of(relay.bit.into()));
        let is_on_shutter_module =
            self.module(up.bit.into(), "")?.is_some_and(|module| unit_of(module) == Unit::Shutter);
        let is_its_pair = up_address.number == down_address.number
            && matches!((up_address.point, down_address.point), (Some(1), Some(2)) | (Some(3), Some(4)));
        if is_on_shutter_module && !is_its_pair {
            return Err(message!("this module opens by point 1 and closes by point 2, or else by 3 and 4"));
        }
        let travel_ms = self.find(|part| if let Part::Travel(time) = part { Some(*time) } else { None });
        let travel_ms = travel_ms.ok_or_else(|| self.missing("travel 20s"))?;
        if !(1..=LONGEST_TRAVEL_MS).contains(&travel_ms) {
            return Err(message!("the travel must take some time, and a day at most"));
        }
        let top = self.optional_switch(Terminal::Top)?;
        let bottom = self.optional_switch(Terminal::Bottom)?;
        Ok(Shutter { up, down, travel_ms, start: self.start(0..=100)?, top, bottom })
    }

    fn vessel(&self) -> Result<Vessel, Message> {
        self.check_parts(&["sensor", "range", "start", "drift", "rate", "float"])?;
        let text = self.wire(Terminal::Sensor).ok_or_else(|| self.missing("sensor AI2"))?;
        let sensor = self.program.operand(text).map_err(explained)?.place;
        self.require_input(sensor, text)?;
        if sensor.as_bit().is_some() {
            return Err(message!("`{}` is a point, and a sensor gives a number", text.to_owned()));
        }
        let highest = match self.module(sensor, text)?.map(Module::layout) {
            Some(Layout::Values { max, .. }) => max.min(sensor.max_value()),
            _ => sensor.max_value(),
        };
        let range = match self
            .find(|part| if let Part::Range(low, high) = part { Some((*low, *high)) } else { None })
        {
            Some((low, high)) => {
                let low = self.number(low, 0..=highest - 1)?;
                low..=self.number(high, low + 1..=highest)?
            }
            None => 0..=highest,
        };
        let start = self.start(range.clone())?;
        let mut vessel =
            Vessel { sensor, range: range.clone(), start, drift: 0, rates: Vec::new(), floats: Vec::new() };
        for part in &self.line.parts {
            match *part {
                Part::Drift(rate) => vessel.drift = rate,
                Part::Rate(point, rate) => vessel.rates.push((self.contact(point)?, rate)),
                Part::Float(point, level) => {
                    vessel.floats.push((self.switch(point)?, self.number(level, range.clone())?))
                }
                _ => {}
            }
        }
        Ok(vessel)
    }

    fn motor(&self) -> Result<Motor, Message> {
        self.check_parts(&["coil", "feedback", "after"])?;
        let delay_ms = self.find(|part| if let Part::After(time) = part { Some(*time) } else { None });
        Ok(Motor {
            coil: self.relay(Terminal::Coil)?,
            feedback: self.optional_switch(Terminal::Feedback)?,
            delay_ms: delay_ms.unwrap_or(0),
        })
    }
}

fn unit_of(module: &Module) -> Unit {
    module.model.as_deref().and_then(catalogue::find).map_or(Unit::Plain, |model| model.unit)
}

fn check_beside(device: &Device, others: &[Device], program: &Compilation) -> Result<(), Message> {
    let name = &device.name;
    if others.len() >= MAX_DEVICES {
        return Err(message!("a controller can have {} devices at most", MAX_DEVICES));
    }
    let is_taken = others.iter().any(|other| other.name.to_lowercase() == name.to_lowercase());
    if is_taken || program.operand(name).is_ok() || name.eq_ignore_ascii_case("bus") {
        return Err(message!(
            "`{}` is the name of a point or of another device, so choose another",
            name.clone()
        ));
    }
    let inputs = device.inputs();
    for (index, &input) in inputs.iter().enumerate() {
        let is_its_own_twice = inputs[..index].iter().any(|earlier| earlier.overlaps(input));
        let other = others.iter().find(|other| other.inputs().iter().any(|each| each.overlaps(input)));
        if let Some(other) = other.or(is_its_own_twice.then_some(device)) {
            let address = program.target.memory().address_of(input);
            return Err(message!("`{}` is worked by {} already", address, other.name.clone()));
        }
    }
    Ok(())
}

/// The device that a line describes, or what is wrong with it. `others` are the controller's devices so far.
pub fn wire_device(
    line: &DeviceLine<&str>,
    program: &Compilation,
    others: &[Device],
) -> Result<Device, Message> {
    let wiring = Wiring { line, program };
    let kind = match line.sort.behaviour() {
        Sort::Shutter => DeviceKind::Shutter(wiring.shutter()?),
        Sort::Tank => DeviceKind::Vessel(wiring.vessel()?),
        _ => DeviceKind::Motor(wiring.motor()?),
    };
    let device = Device { name: line.name.to_owned(), kind };
    check_beside(&device, others, program).map(|()| device)
}

/// Each of a controller's device lines as its device, or else what is wrong with it.
pub fn wire_devices(lines: &[String], program: &Compilation) -> Vec<Result<Device, Message>> {
    let mut good = Vec::new();
    let wire = |line: &String| {
        let device = wire_device(&DeviceLine::read(line)?, program, &good)?;
        good.push(device.clone());
        Ok(device)
    };
    lines.iter().map(wire).collect()
}
