//! What is worked out once for a program. Its nodes are the equations, then the scripts' triggers.

use morsetto_model::Place;
use morsetto_model::program::{Program, Role, Rule, Trigger};

use crate::system::Ticking;

#[derive(Clone, Copy, Default)]
pub struct Reader {
    pub node: u32,
    pub mask: u8,
}

pub struct Index {
    pub nodes: usize,
    /// The readers of byte `n` are `readers[starts[n]..starts[n + 1]]`.
    starts: Vec<u32>,
    readers: Vec<Reader>,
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
            timers: vec![None; *map.timers.numbers.end() as usize + 1],
            calendar: Vec::new(),
            script_order: (0..scripts.len()).collect(),
            events_are_circular: None,
            ticking: Ticking::default(),
        };
        index.script_order.sort_by_key(|&script| scripts[script].number);

        let mut watches: Vec<(Place, usize)> = Vec::new();
        for (node, equation) in program.equations.iter().enumerate() {
            equation.rule.visit_accesses(map, |access| {
                watches.extend((access.role == Role::Watched).then_some((access.place, node)));
                if access.role != Role::Written {
                    index.ticking.include(access.place, map);
                }
            });
            match &equation.rule {
                Rule::Timer(timer) => index.timers[usize::from(timer.number)] = Some(node),
                Rule::Logic(logic) if logic.formula.follows_calendar() => index.calendar.push(node),
                Rule::Schedule(_) | Rule::Sun(_) => index.calendar.push(node),
                Rule::Events(list) => index.events_are_circular = Some(list.is_circular),
                _ => {}
            }
        }
        for (node, script) in (program.equations.len()..).zip(scripts) {
            if let Some(Trigger::Edge(contact)) = script.trigger {
                watches.push((contact.bit.into(), node));
                index.ticking.include(contact.bit.into(), map);
            }
        }
        index.sort_readers(&watches);
        index
    }

    fn sort_readers(&mut self, watches: &[(Place, usize)]) {
        let bytes = || {
            watches
                .iter()
                .flat_map(|&(place, node)| place.bytes().map(move |byte| (byte as usize, place.mask(), node)))
        };
        self.starts = vec![0; bytes().map(|(byte, ..)| byte + 2).max().unwrap_or(0)];
        bytes().for_each(|(byte, ..)| self.starts[byte] += 1);
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        self.readers = vec![Reader::default(); total as usize];
        for (byte, mask, node) in bytes().rev() {
            self.starts[byte] -= 1;
            self.readers[self.starts[byte] as usize] = Reader { node: node as u32, mask };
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
