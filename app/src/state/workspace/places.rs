//! Places in the tabs, as the editors and the user count them.

use morsetto_compiler::text::{LineIndex, is_blank};
use morsetto_project::{Layout, Sheet};
use serde::{Deserialize, Serialize};

use crate::platform::language::{t, tf};

/// A line of a tab, counted from 1, and UTF-16 units into it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    /// The same place in a text that differs only in its spaces and empty lines.
    pub fn after_respacing(self, old: &str, new: &str) -> Self {
        let before = &old[..LineIndex::new(old).offset(self.line, self.column) as usize];
        let visible_before = before.chars().filter(|&c| !is_blank(c)).count();
        let is_at_line_start = before.rsplit('\n').next().unwrap_or_default().chars().all(is_blank);
        let mut visible = new.char_indices().filter(|&(_, c)| !is_blank(c));
        // At the start of a line it stays before the next character, and elsewhere after the last.
        let offset = if is_at_line_start {
            visible.nth(visible_before).map(|(start, _)| start)
        } else {
            visible.nth(visible_before - 1).map(|(start, c)| start + c.len_utf8())
        };
        let offset = offset.unwrap_or(new.len()) as u32;
        let lines = LineIndex::new(new);
        Self { line: lines.line(offset), column: lines.utf16_column(offset) }
    }
}

/// A whole line of a tab, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TabLine {
    pub sheet: Sheet,
    pub line: u32,
}

impl TabLine {
    /// Where a line of the whole program is.
    pub fn of(layout: &Layout, program_line: u32) -> Self {
        let (sheet, line) = layout.sheet_line(program_line);
        Self { sheet, line }
    }

    /// Such as "line 3", with the tab unless that is Equations.
    pub fn name(self) -> String {
        match self.sheet {
            Sheet::Equations => tf("line {}", &[&self.line]),
            sheet => tf("{}, line {}", &[&t(sheet.title()), &self.line]),
        }
    }

    pub fn start(self) -> Location {
        let start = Position { line: self.line, column: 0 };
        Location { sheet: self.sheet, from: start, to: start }
    }
}

/// A stretch of a tab.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub sheet: Sheet,
    pub from: Position,
    pub to: Position,
}

impl Location {
    pub fn first_line(self) -> TabLine {
        TabLine { sheet: self.sheet, line: self.from.line }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cursor_keeps_its_place_in_a_formatted_text() {
        let moved = |line, column| {
            Position { line, column }.after_respacing("\n\nV1=I1.1 \n  V2=V1", "V1 = I1.1\nV2 = V1\n")
        };
        assert_eq!(
            [moved(3, 8), moved(4, 1)],
            [Position { line: 1, column: 9 }, Position { line: 2, column: 0 }]
        );
    }
}
