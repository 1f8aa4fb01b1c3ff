//! Checks a form's answers, and works out the names and numbers that a recipe writes.

use morsetto_compiler::read_address;
use morsetto_locale::Language;
use morsetto_model::catalogue::Scale;
use morsetto_model::{Address, Area, Dialect, Place};

use crate::names::{DEVICE_LABEL, camel_case, name_for};
use crate::site::Site;
use crate::template::{Value, Values};
use crate::{Field, FieldKind, Form, PointKind, Recipe};

/// The answer to a field that asks for a point.
pub struct Point {
    pub kind: PointKind,
    pub address: Address,
    /// As the program writes it.
    pub name: String,
    /// Whether the program had no name for it.
    pub is_new: bool,
    place: Place,
}

/// A recipe with answers that fit its site.
pub struct Draft {
    pub site: Site,
    pub language: Language,
    pub values: Values,
    pub points: Vec<Point>,
    /// The names to define.
    pub definitions: Vec<(String, Address)>,
    /// That of the temperature sensor, if the recipe has one.
    pub scale: Option<Scale>,
    stem: String,
}

impl Draft {
    pub fn new(recipe: &Recipe, site: Site, form: &Form, language: Language) -> Result<Self, String> {
        let stem = camel_case(&form.name);
        if !stem.starts_with(|first: char| first.is_ascii_alphabetic()) {
            return Err(language.say("Give it a name that begins with a letter.", &[]));
        }
        let mut draft = Self {
            site,
            language,
            values: Values::new(),
            points: Vec::new(),
            definitions: Vec::new(),
            scale: None,
            stem,
        };
        for (index, field) in recipe.fields.iter().enumerate() {
            let answer = form.values.get(index).map_or("", |value| value.trim());
            let value = draft.read(field, answer)?;
            draft.values.insert(field.key, value);
        }
        for inner in recipe.inner {
            let full = || language.say("The controller has too few free virtual points or counters.", &[]);
            let address = draft.site.spare(inner.area).ok_or_else(full)?;
            draft.site.take(draft.site.place_of(address).ok_or_else(full)?);
            let name = draft.define(inner.label, address)?;
            draft.values.insert(inner.key, Value::Text(name));
        }
        if !recipe.templates.device.is_empty() {
            draft.values.insert("device", Value::Text(draft.new_name(DEVICE_LABEL)?));
        }
        Ok(draft)
    }

    fn read(&mut self, field: &Field, answer: &str) -> Result<Value, String> {
        let language = self.language;
        let number = |min, max| field.read_number(answer, min, max, language);
        Ok(match field.kind {
            FieldKind::Point(kind) => Value::Text(self.read_point(field, kind, answer)?),
            FieldKind::Seconds { min, max, .. } => Value::Tenths((number(min, max)? * 10.0).round() as i32),
            FieldKind::Number { min, max, .. } => Value::Number(number(min, max)? as i32),
            FieldKind::Temperature { min, max, .. } => {
                let degrees = number(min, max)?;
                Value::Number(self.scale.map_or(degrees, |scale| scale.number_for(degrees)).round() as i32)
            }
            FieldKind::TimeOfDay { .. } => {
                let time = field.read_time(answer, language)?;
                if self.values.values().any(|other| matches!(other, Value::Text(text) if *text == time)) {
                    return Err(language.say("The two times must differ.", &[]));
                }
                Value::Text(time)
            }
        })
    }

    /// Gives the point's name.
    fn read_point(&mut self, field: &Field, kind: PointKind, answer: &str) -> Result<String, String> {
        let language = self.language;
        let unsuited = || language.say("{}: choose a point that suits it.", &[&language.text(field.label)]);
        let operand = read_address(answer, self.site.target).ok().filter(|operand| !operand.is_inverted);
        let place = operand.ok_or_else(unsuited)?.place;
        let address = self.site.address_for(place, kind);
        if self.points.iter().any(|point| point.place.overlaps(place)) {
            return Err(language.say("`{}` is chosen twice.", &[&address]));
        }
        let new_port = self.site.port_of(place).filter(|&port| self.site.module_at(port).is_none());
        if new_port.is_some_and(|port| !self.site.add_module_at(kind, port.address)) {
            return Err(unsuited());
        }
        let is_shared_signal = kind.is_contact() && address.area == Area::Virtual;
        if !is_shared_signal && !self.site.suits(place, kind) {
            return Err(unsuited());
        }
        if kind.is_output() && self.site.is_driven(place) {
            return Err(language.say("The program already drives `{}`.", &[&address]));
        }
        self.site.take(place);
        if kind == PointKind::Temperature {
            self.use_scale(kind.usual_model(self.site.target).unit.scale().ok_or_else(unsuited)?);
        }
        let known_name = self.site.name_of(place).map(|name| self.as_written(name));
        let is_new = known_name.is_none();
        let name = match known_name {
            Some(name) => name,
            None => self.define(field.label, address)?,
        };
        self.points.push(Point { kind, address, name: name.clone(), is_new, place });
        Ok(name)
    }

    fn use_scale(&mut self, scale: Scale) {
        self.scale = Some(scale);
        for (key, number) in [
            ("degree", scale.steps_per_unit),
            ("half_degree", scale.steps_per_unit / 2.0),
            ("coldest", scale.number_for(0.0)),
            ("warmest", scale.number_for(40.0)),
        ] {
            self.values.insert(key, Value::Number(number.round() as i32));
        }
    }

    fn define(&mut self, label: &str, address: Address) -> Result<String, String> {
        let name = self.as_written(&self.new_name(label)?);
        self.definitions.push((name.clone(), address));
        Ok(name)
    }

    fn new_name(&self, label: &str) -> Result<String, String> {
        let name = name_for(&self.stem, label, self.language);
        if self.site.has_name(&name) {
            return Err(self.language.say("The name `{}` is taken. Choose another name.", &[&name]));
        }
        Ok(name)
    }

    fn as_written(&self, name: &str) -> String {
        if self.is_classic() { format!("%{name}%") } else { name.to_owned() }
    }

    pub fn is_classic(&self) -> bool {
        self.site.target.dialect() == Dialect::Classic
    }
}
