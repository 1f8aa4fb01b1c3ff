//! The difference between two versions of a project, line by line.

use super::{Controller, Project, Sheet};

/// Unchanged lines that are shown around a change.
const CONTEXT: u32 = 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    Tab(Sheet),
    Same(String),
    Removed(String),
    Added(String),
}

pub fn changes(from: &Project, to: &Project) -> Vec<Change> {
    let (none, count) = (Controller::default(), from.controllers().len().max(to.controllers().len()));
    (0..count)
        .flat_map(|index| {
            tab_changes(
                from.controllers().get(index).unwrap_or(&none),
                to.controllers().get(index).unwrap_or(&none),
            )
        })
        .collect()
}

fn tab_changes(from: &Controller, to: &Controller) -> Vec<Change> {
    let mut changes = Vec::new();
    for sheet in Sheet::ALL.into_iter().filter(|&sheet| from.text(sheet) != to.text(sheet)) {
        changes.push(Change::Tab(sheet));
        let [old, new] = [from, to].map(|project| project.text(sheet).lines().collect::<Vec<_>>());
        let mut input = imara_diff::InternedInput::default();
        input.update_before(old.iter().copied());
        input.update_after(new.iter().copied());
        let hunks: Vec<_> =
            imara_diff::Diff::compute(imara_diff::Algorithm::Histogram, &input).hunks().collect();
        let mut shown_to = 0;
        for (index, hunk) in hunks.iter().enumerate() {
            let mut add = |lines: &[&str], range: std::ops::Range<u32>, change: fn(String) -> Change| {
                changes.extend(range.map(|line| change(lines[line as usize].to_owned())))
            };
            add(
                &old,
                hunk.before.start.saturating_sub(CONTEXT).max(shown_to)..hunk.before.start,
                Change::Same,
            );
            add(&old, hunk.before.clone(), Change::Removed);
            add(&new, hunk.after.clone(), Change::Added);
            shown_to = (hunk.before.end + CONTEXT)
                .min(hunks.get(index + 1).map_or(old.len() as u32, |next| next.before.start));
            add(&old, hunk.before.end..shown_to, Change::Same);
        }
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
