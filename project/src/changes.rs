//! The difference between two versions of a project, line by line.

use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput};

use crate::{Controller, Project, Sheet};

/// How many unchanged lines are shown on each side of a change.
const CONTEXT: u32 = 2;

/// One line of a comparison.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    /// The lines that follow are in this tab.
    Tab(Sheet),
    /// An unchanged line near a change.
    Same(String),
    /// A line that only the old version has.
    Removed(String),
    /// A line that only the new version has.
    Added(String),
}

/// What differs in the tabs of two projects. Controllers are paired by their order.
pub fn changes(from: &Project, to: &Project) -> Vec<Change> {
    let empty = Controller::default();
    let mut changes = Vec::new();
    for index in 0..from.controllers().len().max(to.controllers().len()) {
        let old = from.controllers().get(index).unwrap_or(&empty);
        let new = to.controllers().get(index).unwrap_or(&empty);
        for sheet in Sheet::ALL {
            if old.text(sheet) != new.text(sheet) {
                changes.push(Change::Tab(sheet));
                changes.extend(line_changes(old.text(sheet), new.text(sheet)));
            }
        }
    }
    changes
}

fn line_changes(old: &str, new: &str) -> Vec<Change> {
    let old: Vec<_> = old.lines().collect();
    let new: Vec<_> = new.lines().collect();
    let mut input = InternedInput::default();
    input.update_before(old.iter().copied());
    input.update_after(new.iter().copied());
    let hunks: Vec<_> = Diff::compute(Algorithm::Histogram, &input).hunks().collect();

    let mut changes = Vec::new();
    let mut add = |lines: &[&str], range: Range<u32>, change: fn(String) -> Change| {
        changes.extend(range.map(|line| change(lines[line as usize].to_owned())));
    };
    let mut shown_until = 0;
    for (index, hunk) in hunks.iter().enumerate() {
        let context_start = hunk.before.start.saturating_sub(CONTEXT).max(shown_until);
        let next_start = hunks.get(index + 1).map_or(old.len() as u32, |next| next.before.start);
        shown_until = (hunk.before.end + CONTEXT).min(next_start);
        add(&old, context_start..hunk.before.start, Change::Same);
        add(&old, hunk.before.clone(), Change::Removed);
        add(&new, hunk.after.clone(), Change::Added);
        add(&old, hunk.before.end..shown_until, Change::Same);
    }
    changes
}

#[cfg(test)]
mod tests {
    use super::Change::*;
    use super::*;

    #[test]
    fn a_change_is_shown_with_its_neighbours() {
        let [from, to] = ["1\n2\n3\n4\n5", "1\n2\n3\nx\n5"].map(|text| Project::from_equ("", text));
        assert_eq!(
            changes(&from, &to),
            [
                Tab(Sheet::Equations),
                Same("2".into()),
                Same("3".into()),
                Removed("4".into()),
                Added("x".into()),
                Same("5".into())
            ]
        );
    }
}
