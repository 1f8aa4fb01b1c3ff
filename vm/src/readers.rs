//! Which nodes a change of each byte wakes.

use morsetto_model::Bit;
use morsetto_model::memory::MemoryMap;
use morsetto_model::program::{Contact, Program, Role, Rule, Trigger};
use rustc_hash::FxHashMap;

use crate::ram::Edges;
use crate::rules::shortcuts::Shortcut;

/// A byte with this many readers is crowded.
const CROWD: usize = 64;

/// A node that watches a byte.
#[derive(Clone, Copy, Default)]
pub struct Reader {
    pub node: u32,
    /// The changes of the byte that wake it.
    pub edges: Edges,
    /// Each of a node's readers has a copy, so that a wave goes straight through them.
    pub shortcut: Shortcut,
}

pub struct Readers {
    /// The readers of byte `n` are `all[starts[n]..starts[n + 1]]`, by ascending node.
    starts: Vec<u32>,
    all: Vec<Reader>,
    /// The readers of crowded bytes again, point by point. So a point that blinks does not pay for the
    /// readers of its neighbours.
    by_point: FxHashMap<Bit, Vec<Reader>>,
}

struct Watch {
    byte: u32,
    edges: Edges,
    node: u32,
}

impl Watch {
    fn closing(contact: Contact, node: u32) -> Self {
        Self { byte: contact.bit.byte(), edges: Edges::closing(contact), node }
    }
}

fn add_watches(watches: &mut Vec<Watch>, rule: &Rule, node: u32, map: &MemoryMap) {
    // A toggle with no level among its inputs does nothing when one of them opens.
    if let Rule::Toggle(toggle) = rule
        && toggle.inputs.iter().all(|(_, command)| !command.on_level)
    {
        watches.extend(toggle.inputs.iter().map(|(_, command)| Watch::closing(command.contact, node)));
        return;
    }
    rule.visit_accesses(map, |access| {
        if access.role == Role::Watched {
            for byte in access.place.bytes() {
                watches.push(Watch { byte, edges: Edges::both(access.place.mask()), node });
            }
        }
    });
}

/// By ascending node.
fn watches_of(program: &Program) -> Vec<Watch> {
    let mut watches = Vec::new();
    for (node, equation) in (0..).zip(&program.equations) {
        add_watches(&mut watches, &equation.rule, node, program.target.memory());
    }
    let first_script = program.equations.len() as u32;
    for (node, script) in (first_script..).zip(&program.scripting.scripts) {
        if let Some(Trigger::Edge(contact)) = script.trigger {
            watches.push(Watch::closing(contact, node));
        }
    }
    watches
}

impl Readers {
    /// Puts the watches in the order of their bytes with a counting sort.
    pub fn new(program: &Program) -> Self {
        let watches = watches_of(program);
        let last_byte = watches.iter().map(|watch| watch.byte as usize).max().unwrap_or(0);
        let mut starts = vec![0; last_byte + 2];
        for watch in &watches {
            starts[watch.byte as usize + 1] += 1;
        }
        for byte in 0..=last_byte {
            starts[byte + 1] += starts[byte];
        }

        let mut all = vec![Reader::default(); watches.len()];
        let mut next_free = starts.clone();
        for of_node in watches.chunk_by(|one, next| one.node == next.node) {
            let shortcut = match program.equations.get(of_node[0].node as usize) {
                Some(equation) => Shortcut::of(&equation.rule, program.target.memory()),
                None => Shortcut::None,
            };
            for &Watch { byte, edges, node } in of_node {
                let position = &mut next_free[byte as usize];
                all[*position as usize] = Reader { node, edges, shortcut };
                *position += 1;
            }
        }
        let mut readers = Self { starts, all, by_point: FxHashMap::default() };
        readers.by_point = readers.split_crowded_bytes();
        readers
    }

    /// A byte that something reads as a number is left whole.
    fn split_crowded_bytes(&self) -> FxHashMap<Bit, Vec<Reader>> {
        let mut by_point = FxHashMap::<Bit, Vec<Reader>>::default();
        for byte in 0..self.starts.len() as u32 {
            let readers = self.of(byte);
            if readers.len() < CROWD || readers.iter().any(|reader| reader.edges.only_bit().is_none()) {
                continue;
            }
            for &reader in readers {
                if let Some(index) = reader.edges.only_bit() {
                    by_point.entry(Bit::new(byte, index)).or_default().push(reader);
                }
            }
        }
        by_point
    }

    /// Every reader that these edges of a byte wake, and perhaps others.
    #[inline]
    pub fn candidates(&self, byte: u32, edges: Edges) -> &[Reader] {
        let all = self.of(byte);
        if all.len() < CROWD { all } else { self.of_only_point(byte, edges).unwrap_or(all) }
    }

    #[cold]
    fn of_only_point(&self, byte: u32, edges: Edges) -> Option<&[Reader]> {
        Some(self.by_point.get(&Bit::new(byte, edges.only_bit()?))?)
    }

    #[inline]
    pub fn of(&self, byte: u32) -> &[Reader] {
        match self.starts.get(byte as usize..byte as usize + 2) {
            Some(&[start, end]) => &self.all[start as usize..end as usize],
            _ => &[],
        }
    }
}
