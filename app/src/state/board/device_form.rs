//! A device as the fields of a form, which are typed in the units that people use.

use std::collections::BTreeMap;

use morsetto_scenario::syntax::{DeviceLine, Part, Sort, Terminal};

use super::Tile;
use super::functions::Suggestion;
use super::measure::{Measure, decimal, local_decimal};
use crate::platform::language::{t, tf};

/// A [`morsetto_vm::Rate`] of one number in a minute.
const PER_MINUTE: f64 = 60_000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Field {
    Up,
    Down,
    Travel,
    Top,
    Bottom,
    Closed,
    Sensor,
    Lowest,
    Highest,
    Start,
    Drift,
    /// These four come in numbered pairs.
    Cause(usize),
    Rate(usize),
    Float(usize),
    FloatLevel(usize),
    Coil,
    Feedback,
    Delay,
}

/// What a field takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Entry {
    Relay,
    Switch,
    AnyPoint,
    Sensor,
    Number,
}

impl Field {
    /// In English. A `{}` stands for the sensor's unit.
    pub fn title_and_entry(self) -> (&'static str, Entry) {
        match self {
            Self::Up => ("Relay that opens it", Entry::Relay),
            Self::Down => ("Relay that closes it", Entry::Relay),
            Self::Travel => ("Travel time (s)", Entry::Number),
            Self::Top => ("Limit switch when open", Entry::Switch),
            Self::Bottom => ("Limit switch when closed", Entry::Switch),
            Self::Closed => ("Closed at the start (%)", Entry::Number),
            Self::Sensor => ("Sensor", Entry::Sensor),
            Self::Lowest => ("Lowest {}", Entry::Number),
            Self::Highest => ("Highest {}", Entry::Number),
            Self::Start => ("At the start {}", Entry::Number),
            Self::Drift => ("Change in a minute, by itself {}", Entry::Number),
            Self::Cause(_) => ("While this is on", Entry::AnyPoint),
            Self::Rate(_) => ("Further change in a minute {}", Entry::Number),
            Self::Float(_) => ("Float switch", Entry::Switch),
            Self::FloatLevel(_) => ("On from {}", Entry::Number),
            Self::Coil => ("Relay that starts it", Entry::Relay),
            Self::Feedback => ("Feedback contact", Entry::Switch),
            Self::Delay => ("Delay (s)", Entry::Number),
        }
    }

    pub fn title(self, measure: &Measure) -> String {
        let unit = if measure.symbol.is_empty() { String::new() } else { format!("({})", measure.symbol) };
        tf(self.title_and_entry().0, &[&unit]).trim_end().to_owned()
    }
}

impl Entry {
    pub fn takes(self, tile: &Tile) -> bool {
        let is_point = tile.place.as_bit().is_some();
        match self {
            Self::Relay => is_point && tile.address.starts_with('O'),
            Self::Switch => is_point && tile.is_input,
            Self::AnyPoint => is_point,
            Self::Sensor => !is_point && tile.is_input,
            Self::Number => false,
        }
    }
}

/// How a device's line names a tile: by the program's first name for it, or else by its address.
pub fn operand_of(tile: &Tile, is_classic: bool) -> String {
    let name = tile.label.split(',').next().unwrap_or_default();
    let is_name =
        name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    match (is_name, is_classic) {
        (true, true) => format!("%{name}%"),
        (true, false) => name.to_owned(),
        (false, _) => tile.address.clone(),
    }
}

/// In English.
pub fn sort_title(sort: Sort) -> &'static str {
    match sort {
        Sort::Gate => "Gate",
        Sort::Awning => "Awning",
        Sort::Tank => "Tank",
        Sort::Room => "Room",
        Sort::Motor => "Motor",
        Sort::Pump => "Pump",
        Sort::Fan => "Fan",
        Sort::Valve => "Valve",
        _ => "Shutter",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct DeviceForm {
    /// The position of the device that is being changed.
    pub index: Option<usize>,
    pub sort: Sort,
    pub name: String,
    texts: BTreeMap<Field, String>,
}

impl Default for DeviceForm {
    fn default() -> Self {
        let texts =
            [(Field::Travel, "20"), (Field::Delay, "1")].map(|(field, text)| (field, text.to_owned()));
        Self { index: None, sort: Sort::Shutter, name: String::new(), texts: texts.into() }
    }
}

fn shown(number: f64) -> String {
    local_decimal(((number * 1e6).round() / 1e6).to_string())
}

impl DeviceForm {
    pub fn suggested(Suggestion { sort, stem, up, down }: &Suggestion, is_classic: bool) -> Self {
        let name = if *sort == Sort::Gate && !stem.is_empty() {
            stem.clone()
        } else {
            format!("{stem}{}", t(sort_title(*sort)))
        };
        let mut form = Self { sort: *sort, name, ..Self::default() };
        form.set(Field::Up, operand_of(up, is_classic));
        form.set(Field::Down, operand_of(down, is_classic));
        form
    }

    /// `measure` is that of the line's sensor. A line that cannot be read gives an empty form.
    pub fn of(index: usize, text: &str, measure: &Measure) -> Self {
        let mut form = Self { index: Some(index), ..Self::default() };
        let Ok(line) = DeviceLine::read(text) else { return form };
        form.sort = line.sort;
        line.name.clone_into(&mut form.name);
        form.texts.clear();
        let level = |text: &str| text.parse().map_or(text.to_owned(), |number| measure.show(number));
        let rate = |rate: i64| shown(rate as f64 / PER_MINUTE / measure.steps_per_unit());
        for part in line.parts {
            let causes = form.count(Field::Cause);
            let floats = form.count(Field::Float);
            let texts = match part {
                Part::Wire(terminal, point) => vec![(field_of(terminal), point.to_owned())],
                Part::Travel(time) => vec![(Field::Travel, shown(time as f64 / 1000.0))],
                Part::After(time) => vec![(Field::Delay, shown(time as f64 / 1000.0))],
                Part::Start(value) if line.sort.behaviour() == Sort::Shutter => {
                    vec![(Field::Closed, value.to_owned())]
                }
                Part::Start(value) => vec![(Field::Start, level(value))],
                Part::Range(low, high) => vec![(Field::Lowest, level(low)), (Field::Highest, level(high))],
                Part::Drift(drift) => vec![(Field::Drift, rate(drift))],
                Part::Rate(point, own) => {
                    vec![(Field::Cause(causes), point.to_owned()), (Field::Rate(causes), rate(own))]
                }
                Part::Float(point, at) => {
                    vec![(Field::Float(floats), point.to_owned()), (Field::FloatLevel(floats), level(at))]
                }
                _ => Vec::new(),
            };
            form.texts.extend(texts);
        }
        form
    }

    pub fn text(&self, field: Field) -> &str {
        self.texts.get(&field).map_or("", |text| text.trim())
    }

    pub fn set(&mut self, field: Field, text: String) {
        self.texts.insert(field, text);
    }

    fn count(&self, numbered: fn(usize) -> Field) -> usize {
        (0..).take_while(|&index| self.texts.contains_key(&numbered(index))).count()
    }

    /// Those of its sort. Each list ends in an empty pair.
    pub fn fields(&self) -> Vec<Field> {
        use Field::*;
        match self.sort.behaviour() {
            Sort::Shutter => vec![Up, Down, Top, Bottom, Travel, Closed],
            Sort::Tank => {
                let mut fields = vec![Sensor, Start, Lowest, Highest, Drift];
                fields.extend((0..=self.count(Cause)).flat_map(|index| [Cause(index), Rate(index)]));
                if self.sort == Sort::Tank || self.count(Float) > 0 {
                    fields
                        .extend((0..=self.count(Float)).flat_map(|index| [Float(index), FloatLevel(index)]));
                }
                fields
            }
            _ => vec![Coil, Feedback, Delay],
        }
    }

    /// The device's line, or else which field needs a number. `highest` is the most that the sensor can read.
    pub fn line(&self, measure: &Measure, highest: u16) -> Result<String, String> {
        let wrong = |field: Field| tf("“{}” needs a number within its limits.", &[&field.title(measure)]);
        let number = |field| decimal(self.text(field)).ok_or_else(|| wrong(field));
        let time = |field| {
            number(field).and_then(|seconds| {
                if (0.0..1e6).contains(&seconds) {
                    Ok((seconds * 1000.0).round() as u64)
                } else {
                    Err(wrong(field))
                }
            })
        };
        let rate = |field| {
            number(field).map(|amount| (amount * measure.steps_per_unit() * PER_MINUTE).round() as i64)
        };
        let level = |field| {
            measure
                .read(self.text(field), u16::MAX)
                .map(|level| level.to_string())
                .ok_or_else(|| wrong(field))
        };
        let level_or = |field, default: u16| {
            if self.text(field).is_empty() { Ok(default.to_string()) } else { level(field) }
        };

        let mut parts = Vec::new();
        for field in self.fields().into_iter().filter(|&field| !self.text(field).is_empty()) {
            let text = self.text(field).to_owned();
            parts.push(match field {
                Field::Up => Part::Wire(Terminal::Up, text),
                Field::Down => Part::Wire(Terminal::Down, text),
                Field::Top => Part::Wire(Terminal::Top, text),
                Field::Bottom => Part::Wire(Terminal::Bottom, text),
                Field::Sensor => Part::Wire(Terminal::Sensor, text),
                Field::Coil => Part::Wire(Terminal::Coil, text),
                Field::Feedback => Part::Wire(Terminal::Feedback, text),
                Field::Travel => Part::Travel(time(field)?),
                Field::Delay => Part::After(time(field)?),
                Field::Closed => Part::Start(number(field)?.round().to_string()),
                Field::Start => Part::Start(level(field)?),
                Field::Highest if !self.text(Field::Lowest).is_empty() => continue,
                Field::Lowest | Field::Highest => {
                    Part::Range(level_or(Field::Lowest, 0)?, level_or(Field::Highest, highest)?)
                }
                Field::Drift => Part::Drift(rate(field)?),
                Field::Cause(index) => Part::Rate(text, rate(Field::Rate(index))?),
                Field::Float(index) => Part::Float(text, level(Field::FloatLevel(index))?),
                Field::Rate(_) | Field::FloatLevel(_) => continue,
            });
        }
        let name = if self.name.trim().is_empty() { t(sort_title(self.sort)) } else { &self.name };
        Ok(DeviceLine { sort: self.sort, name: name.split_whitespace().collect::<Vec<_>>().join("_"), parts }
            .to_string())
    }
}

fn field_of(terminal: Terminal) -> Field {
    match terminal {
        Terminal::Up => Field::Up,
        Terminal::Down => Field::Down,
        Terminal::Top => Field::Top,
        Terminal::Bottom => Field::Bottom,
        Terminal::Coil => Field::Coil,
        Terminal::Feedback => Field::Feedback,
        _ => Field::Sensor,
    }
}

#[cfg(test)]
mod tests {
    use morsetto_model::catalogue::Unit;

    use super::*;

    #[test]
    fn a_line_comes_back_from_its_form_in_the_sensors_unit() {
        let kelvin = Measure::of(Unit::Kelvin, None).unwrap();
        for line in [
            "gate Yard: up Open, down O1.2, top !I1.5, travel 12.5s, start 40",
            "room Hall: sensor AI2, start 2910, range 2830..3030, drift -1/m, Boiler 3/m, Window -0.5/s",
            "tank Sump: sensor AI2, float I1.3 at 2800, float I1.4 at 2900",
            "pump P: coil O1.1, feedback I1.1, after 0.3s",
        ] {
            assert_eq!(DeviceForm::of(0, line, &kelvin).line(&kelvin, 4095).as_deref(), Ok(line));
        }
        let mut form = DeviceForm::of(0, "room Hall: sensor AI2, start 2910, drift -1/m", &kelvin);
        assert_eq!([form.text(Field::Start), form.text(Field::Drift)], ["18.0", "-0.1"]);
        form.set(Field::Start, "warm".to_owned());
        assert!(form.line(&kelvin, 4095).unwrap_err().contains("At the start (°C)"));
    }
}
