//! What is worked out once for a program. Its nodes are the equations, then the scripts' triggers.

use std::ops::Range;

use morsetto_model::catalogue::Unit;
use morsetto_model::program::{Program, Role, Rule, Trigger};
use morsetto_model::{Bit, Place};
use rustc_hash::FxHashMap;

use crate::lights::light_cells;
use crate::readers::Readers;
use crate::system::Ticking;

pub struct Index {
    pub nodes: usize,
    pub readers: Readers,
    /// See [`morsetto_model::memory::MemoryMap::plain_words`].
    pub plain_words: Range<u32>,
    /// The bytes of each bank of inputs.
    pub input_extents: Vec<Range<u32>>,
    /// See [`morsetto_model::memory::MemoryMap::hold_point`].
    pub hold_point: Option<Bit>,
    /// The equation of each timer number.
    pub timers: Vec<Option<usize>>,
    /// The equations that follow the clock.
    pub calendar: Vec<usize>,
    /// Whether the program has an event list, and if so whether it is circular.
    pub events_are_circular: Option<bool>,
    pub ticking: Ticking,
    /// The output words that work lights.
    pub light_cells: FxHashMap<Place, Unit>,
}

impl Index {
    pub fn new(program: &Program) -> Self {
        let map = program.target.memory();
        let mut index = Self {
            nodes: program.equations.len() + program.scripting.scripts.len(),
            readers: Readers::new(program),
            plain_words: map.plain_words(),
            input_extents: map.input_banks().map(|bank| bank.extent()).collect(),
            hold_point: map.hold_point().and_then(Place::as_bit),
            timers: vec![None; *map.timers.numbers.end() as usize + 1],
            calendar: Vec::new(),
            events_are_circular: None,
            ticking: Ticking::default(),
            light_cells: light_cells(program),
        };
        for (node, equation) in program.equations.iter().enumerate() {
            index.add_rule(node, &equation.rule);
            equation.rule.visit_accesses(map, |access| {
                if access.role != Role::Written {
                    index.ticking.include(access.place, map);
                }
            });
        }
        for script in &program.scripting.scripts {
            if let Some(Trigger::Edge(contact)) = script.trigger {
                index.ticking.include(contact.bit.into(), map);
            }
        }
        index
    }

    fn add_rule(&mut self, node: usize, rule: &Rule) {
        match rule {
            Rule::Timer(timer) => self.timers[usize::from(timer.number)] = Some(node),
            Rule::Logic(logic) if logic.formula.follows_calendar() => self.calendar.push(node),
            Rule::Schedule(_) | Rule::Sun(_) => self.calendar.push(node),
            Rule::Events(list) => self.events_are_circular = Some(list.is_circular),
            Rule::Logic(_)
            | Rule::Toggle(_)
            | Rule::Counter(_)
            | Rule::Arithmetic(_)
            | Rule::Codes(_)
            | Rule::Dali(_)
            | Rule::Values(_)
            | Rule::Alarms(_)
            | Rule::Modem(_) => {}
        }
    }
}
