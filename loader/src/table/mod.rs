//! The changeable part of a program, as the loader runs it.

mod decode;
mod encode;
pub mod format;
mod limits;

use morsetto_compiler::list_rule;
use morsetto_locale::message;
use morsetto_model::Target;
use morsetto_model::program::{Program, Rule, Term, Timer, Value};

use crate::layout::{FRESH_WORDS, Layout, MEMORY_WORDS, MOST_CELLS, MOST_TIMERS};
use crate::placing::{Avoided, place};
use crate::{Obstacle, Parts};

/// An equation, and where it keeps its state.
#[derive(Clone, Debug, PartialEq)]
struct Entry {
    rule: Rule,
    /// A timer's number in the loader, or else the numbers of the bits that a formula remembers.
    slots: Vec<u16>,
}

/// The equations of a table, and its words.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    target: Target,
    entries: Vec<Entry>,
    words: Vec<u16>,
}

/// The same rule in the one form that a table can give back.
fn canonical(rule: &Rule) -> Rule {
    match rule.clone() {
        Rule::Timer(timer) => Rule::Timer(Timer { number: 0, ..timer }),
        Rule::Arithmetic(mut arithmetic) => {
            // A level preset overrules every edge preset, so only the order among each kind matters.
            let (mut levels, edges): (Vec<_>, _) =
                arithmetic.presets.into_iter().partition(|(_, command)| command.on_level);
            levels.extend(edges);
            arithmetic.presets = levels;
            Rule::Arithmetic(arithmetic)
        }
        other => other,
    }
}

fn slot_count(rule: &Rule) -> usize {
    match rule {
        Rule::Timer(_) => 1,
        Rule::Logic(logic) => {
            let remembers =
                |term: &&Term| matches!(term, Term::Compare(each) if each.hysteresis != Value::Constant(0));
            usize::from(logic.formula.follows_calendar()) + logic.formula.terms().filter(remembers).count()
        }
        _ => 0,
    }
}

impl Entry {
    fn is_timer(&self) -> bool {
        matches!(self.rule, Rule::Timer(_))
    }
}

/// An equation that the running table has too keeps its slots, and so its state. The others get the lowest free ones.
fn entries_of(parts: &Parts, running: &[Entry]) -> Vec<Entry> {
    let mut entries = Vec::new();
    for equation in &parts.changeable {
        let rule = canonical(&equation.rule);
        let slots = running.iter().find(|entry| entry.rule == rule).map(|entry| entry.slots.clone());
        entries.push(Entry { rule, slots: slots.unwrap_or_default() });
    }
    for is_timer in [true, false] {
        let mut of_kind: Vec<_> = entries.iter_mut().filter(|entry| entry.is_timer() == is_timer).collect();
        let taken: Vec<u16> = of_kind.iter().flat_map(|entry| entry.slots.clone()).collect();
        let mut free = (0..=u16::MAX).filter(|slot| !taken.contains(slot));
        for entry in of_kind.iter_mut().filter(|entry| entry.slots.is_empty()) {
            entry.slots = free.by_ref().take(slot_count(&entry.rule)).collect();
        }
    }
    entries
}

/// How much of each of the loader's limits a program takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fill {
    /// The table's words: those that are needed, and those that there is room for.
    pub words: (usize, usize),
    /// The controller's words that the equations read or write.
    pub cells: (usize, usize),
    /// The timers.
    pub timers: (usize, usize),
    /// The thresholds with a hysteresis, and the equations with a clock or a date.
    pub memories: (usize, usize),
}

impl Fill {
    /// Of the limit that is nearest. Above 100, the program does not fit.
    pub fn per_cent(self) -> usize {
        let limits = [self.words, self.cells, self.timers, self.memories];
        limits.iter().map(|(used, most)| (used * 100).div_ceil(*most)).max().unwrap_or_default()
    }
}

fn measure(entries: &[Entry], layout: &Layout) -> Fill {
    let slots = |is_timer| {
        entries.iter().filter(move |entry| entry.is_timer() == is_timer).map(|entry| entry.slots.len())
    };
    let (words, cells) = encode::size(entries, layout);
    Fill {
        words: (words, layout.nameplate().table_words.into()),
        cells: (cells, MOST_CELLS.into()),
        timers: (slots(true).sum(), MOST_TIMERS.into()),
        memories: (slots(false).sum(), usize::from(MEMORY_WORDS) * 16),
    }
}

/// Says how many of the equations fit, and so what to make fixed.
fn too_large(entries: &[Entry], parts: &Parts, layout: &Layout) -> Obstacle {
    // The last ones stay changeable, since new work usually goes at the end.
    let counts: Vec<_> = (0..entries.len()).collect();
    let to_fix = counts.partition_point(|&count| measure(&entries[count..], layout).per_cent() > 100);
    let why = message!(
        "the changeable part needs {}% of the loader's table. Put finished equations between the lines `// fixed` and `// endfixed`: the {} down to this line would do",
        measure(entries, layout).per_cent(),
        to_fix
    );
    Obstacle::at(parts.changeable[to_fix.saturating_sub(1)].origin.line, why)
}

/// This loader's layout, or else that of one that is prepared now.
fn layout_for(parts: &Parts, layout: Option<&Layout>) -> Result<Layout, Obstacle> {
    match layout {
        Some(layout) => Ok(layout.clone()),
        None => Ok(place(&parts.whole, &Avoided::default())?.layout),
    }
}

impl Parts {
    /// How full the table is with this program: that of this loader, or else of one that is prepared now.
    pub fn fill(&self, layout: Option<&Layout>) -> Result<Fill, Obstacle> {
        Ok(measure(&entries_of(self, &[]), &layout_for(self, layout)?))
    }

    /// What keeps the changeable part out of that table, if anything.
    pub fn obstacle(&self, layout: Option<&Layout>) -> Option<Obstacle> {
        layout_for(self, layout).and_then(|layout| Table::new(self, &layout, None)).err()
    }
}

impl Table {
    /// A program's table for one loader. Equations that `running` has too will keep their state.
    pub fn new(parts: &Parts, layout: &Layout, running: Option<&Self>) -> Result<Self, Obstacle> {
        limits::check(parts, layout)?;
        let mut entries = entries_of(parts, running.map_or(&[], |running| &running.entries));
        if measure(&entries, layout).per_cent() > 100 {
            entries = entries_of(parts, &[]);
            return Err(too_large(&entries, parts, layout));
        }
        let words = encode::table(&entries, parts, layout)?;
        Ok(Self { target: layout.target(), entries, words })
    }

    /// Reads a table from the start of these words. None if it is not whole.
    pub fn from_words(words: &[u16], layout: &Layout) -> Option<Self> {
        let words = words.get(..usize::from(*words.get(2)?))?;
        let (sums, rest) = words.split_first_chunk()?;
        if *sums != format::sums(rest, layout.nameplate().seed) {
            return None;
        }
        Some(Self { target: layout.target(), entries: decode::table(words, layout)?, words: words.to_vec() })
    }

    /// As they lie in the controller.
    pub fn words(&self) -> &[u16] {
        &self.words
    }

    /// What a command names it by.
    pub(crate) fn name(&self) -> u16 {
        self.words[1]
    }

    /// Its equations as text, a line each.
    pub fn lines(&self) -> Vec<String> {
        self.rules().map(|rule| self.line_of(rule)).collect()
    }

    pub(crate) fn line_of(&self, rule: &Rule) -> String {
        list_rule(&Program { target: self.target, ..Program::default() }, rule)
    }

    /// Its equations as a text that says what they are, and that compiles.
    pub fn text(&self) -> String {
        let what = "// The changeable part of a controller's program.\n// Its names, its comments and its fixed part are not in the table.";
        format!("// target: {}\n{what}\n{}\n", self.target, self.lines().join("\n"))
    }

    /// Its equations. Every timer has the number 0.
    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.entries.iter().map(|entry| &entry.rule)
    }

    /// Whether it has exactly the changeable equations of this program, in any order.
    pub fn is_of(&self, parts: &Parts) -> bool {
        self.entries.len() == parts.changeable.len()
            && parts.changeable.iter().all(|each| self.has(&each.rule))
    }

    /// Whether it has this equation, whatever its timer's number.
    pub fn has(&self, rule: &Rule) -> bool {
        let rule = canonical(rule);
        self.rules().any(|own| *own == rule)
    }

    /// The words that go before it: a bit for each equation that must start afresh when it takes over from `other`.
    pub(crate) fn fresh_words(&self, other: &Self) -> Vec<u16> {
        let mut words = vec![0; FRESH_WORDS.into()];
        for (index, entry) in self.entries.iter().enumerate() {
            if !other.entries.contains(entry) {
                words[index / 16] |= 1 << (index % 16);
            }
        }
        words
    }
}
