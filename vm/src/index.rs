//! What is worked out once for a program. Its nodes are the equations, then the scripts' triggers.

use std::ops::Range;

use morsetto_model::Place;
use morsetto_model::program::{Contact, Program, Role, Rule, Trigger};

use crate::rules::shortcuts::{Shortcut, Shortcuts};
use crate::system::Ticking;

#[derive(Clone, Copy, Default)]
pub struct Reader {
    pub node: u32,
    pub shortcut: Shortcut,
    /// The bits whose rise wakes it in the high byte, and those whose fall does in the low.
    pub edges: u16,
}

impl Reader {
    pub fn reads(self, mask: u8) -> bool {
        self.edges & u16::from_be_bytes([mask, mask]) != 0
    }
}

/// A place, the edges of it that matter, and its reader's node.
type Watch = (Place, u16, usize);

fn both_edges(place: Place, node: usize) -> Watch {
    (place, u16::from_be_bytes([place.mask(); 2]), node)
}

fn closing(contact: Contact, node: usize) -> Watch {
    (contact.bit.into(), u16::from(contact.bit.mask()) << if contact.inverted { 0 } else { 8 }, node)
}

pub struct Index {
    pub nodes: usize,
    /// The readers of byte `n` are `readers[starts[n]..starts[n + 1]]`.
    starts: Vec<u32>,
    readers: Vec<Reader>,
    pub shortcuts: Shortcuts,
    /// See [`morsetto_model::memory::MemoryMap::plain_words`].
    pub plain_words: Range<u32>,
    pub input_extents: Vec<Range<u32>>,
    /// The equation of each timer number.
    pub timers: Vec<Option<usize>>,
    /// The equations that follow the clock.
    pub calendar: Vec<usize>,
    /// The scripts' indexes, by ascending number.
    pub script_order: Vec<usize>,
    /// Whether the program has an event list, and if so whether it is circular.
    pub events_are_circular: Option<bool>,
    pub ticking: Ticking,
}

impl Index {
    pub fn new(program: &Program) -> Self {
        let (map, scripts) = (program.target.memory(), &program.scripting.scripts);
        let mut index = Self {
            nodes: program.equations.len() + scripts.len(),
            starts: Vec::new(),
            readers: Vec::new(),
            shortcuts: Shortcuts::default(),
            plain_words: map.plain_words(),
            input_extents: map.input_banks().map(|bank| bank.extent()).collect(),
            timers: vec![None; *map.timers.numbers.end() as usize + 1],
            calendar: Vec::new(),
            script_order: (0..scripts.len()).collect(),
            events_are_circular: None,
            ticking: Ticking::default(),
        };
        index.script_order.sort_by_key(|&script| scripts[script].number);

        let mut watches: Vec<Watch> = Vec::new();
        for (node, equation) in program.equations.iter().enumerate() {
            let first_watch = watches.len();
            equation.rule.visit_accesses(map, |access| {
                watches.extend((access.role == Role::Watched).then(|| both_edges(access.place, node)));
                if access.role != Role::Written {
                    index.ticking.include(access.place, map);
                }
            });
            match &equation.rule {
                // A toggle with no level among its inputs does nothing when one of them opens.
                Rule::Toggle(toggle) if toggle.inputs.iter().all(|(_, command)| !command.on_level) => {
                    watches.truncate(first_watch);
                    watches.extend(toggle.inputs.iter().map(|(_, command)| closing(command.contact, node)));
                }
                Rule::Timer(timer) => index.timers[usize::from(timer.number)] = Some(node),
                Rule::Logic(logic) if logic.formula.follows_calendar() => index.calendar.push(node),
                Rule::Schedule(_) | Rule::Sun(_) => index.calendar.push(node),
                Rule::Events(list) => index.events_are_circular = Some(list.is_circular),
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
        for (node, script) in (program.equations.len()..).zip(scripts) {
            if let Some(Trigger::Edge(contact)) = script.trigger {
                watches.push(closing(contact, node));
                index.ticking.include(contact.bit.into(), map);
            }
        }
        let shortcuts: Vec<_> =
            program.equations.iter().map(|each| index.shortcuts.add(&each.rule, map)).collect();
        index.sort_readers(&watches, &shortcuts);
        index
    }

    fn sort_readers(&mut self, watches: &[Watch], shortcuts: &[Shortcut]) {
        let bytes = || {
            watches
                .iter()
                .flat_map(|&(place, edges, node)| place.bytes().map(move |byte| (byte as usize, edges, node)))
        };
        self.starts = vec![0; bytes().map(|(byte, ..)| byte + 2).max().unwrap_or(0)];
        bytes().for_each(|(byte, ..)| self.starts[byte] += 1);
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        self.readers = vec![Reader::default(); total as usize];
        for (byte, edges, node) in bytes().rev() {
            self.starts[byte] -= 1;
            self.readers[self.starts[byte] as usize] = Reader {
                node: node as u32,
                edges,
                shortcut: shortcuts.get(node).copied().unwrap_or_default(),
            };
        }
    }

    #[inline]
    pub fn readers(&self, byte: u32) -> &[Reader] {
        match self.starts.get(byte as usize..byte as usize + 2) {
            Some(&[start, end]) => &self.readers[start as usize..end as usize],
            _ => &[],
        }
    }
}
