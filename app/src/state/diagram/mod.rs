//! A program as a ladder diagram, and the power that flows in it.

mod blocks;
mod labels;
mod network;
mod paper;
mod power;
#[cfg(test)]
mod tests;

use morsetto_model::program::{Equation, Program, Role};
use morsetto_model::{Place, Span};

pub use self::labels::{Label, Labels};
pub use self::network::{Block, Network, Switch};
pub use self::power::{Flow, Power, RungState, rung_state};
use super::workspace::Analysis;

/// One equation: a network between the left rail and a coil.
pub struct Rung {
    pub network: Network,
    pub output: Option<Place>,
}

impl Rung {
    pub fn of(equation: &Equation, labels: &Labels) -> Self {
        Self { network: blocks::network_of(&equation.rule, labels), output: blocks::coil_of(&equation.rule) }
    }

    /// What must be read to show its power.
    pub fn places(&self) -> Vec<Place> {
        let mut places = Vec::from_iter(self.output);
        self.network.add_places(&mut places);
        places
    }
}

/// An equation in the order of the text, with the comment headings since the one before it.
pub struct Entry<'a> {
    pub headings: Vec<String>,
    pub equation: &'a Equation,
}

pub fn entries(analysis: &Analysis) -> Vec<Entry<'_>> {
    let mut equations: Vec<_> =
        analysis.compilation.image.iter().flat_map(|image| &image.equations).collect();
    equations.sort_by_key(|equation| equation.origin.span.start);
    let mut headings = analysis.comment_headings().into_iter().peekable();
    let mut entries = Vec::new();
    for equation in equations {
        let mut above = Vec::new();
        while let Some(heading) = headings.next_if(|each| each.span.start < equation.origin.span.start) {
            above.push(heading.title);
        }
        entries.push(Entry { headings: above, equation });
    }
    entries
}

/// What gives a place its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driver {
    /// The equation at this index of [`entries`].
    Rung(usize),
    /// The script's statement on this line of the program.
    Script(u32),
    /// An input, or anything else that the program only reads.
    Outside,
}

pub fn driver_of(program: &Program, entries: &[Entry], place: Place) -> Driver {
    let rung = entries.iter().position(|entry| {
        let mut writes = false;
        entry.equation.rule.visit_accesses(program.target.memory(), |access| {
            writes |= access.role == Role::Written && access.place.overlaps(place);
        });
        writes
    });
    if let Some(index) = rung {
        return Driver::Rung(index);
    }
    let statement = program.scripting.bodies().flatten().find(|statement| {
        let mut writes = false;
        statement.action.visit_accesses(|access| {
            writes |= access.role == Role::Written && access.place.overlaps(place);
        });
        writes
    });
    statement.map_or(Driver::Outside, |statement| Driver::Script(statement.origin.line))
}

/// Whether an equation has some of its text on a line.
pub fn is_on_line(equation: &Equation, line: Span) -> bool {
    equation.origin.span.start <= line.end && line.start <= equation.origin.span.end
}
