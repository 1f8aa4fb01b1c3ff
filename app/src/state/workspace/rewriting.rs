//! Changes that the page makes to the program's text: quick fixes, renaming and formatting.

use morsetto_compiler::assist::{Edit, format};
use morsetto_compiler::{Compilation, compile};
use morsetto_project::{Project, Sheet};

use super::{Analysis, Position, Workspace};
use crate::state::reactive::*;

/// A rename or a fix, which may have changed several tabs at once.
pub(super) struct Rewrite {
    before: Project,
    after: Project,
}

fn knows_name(compilation: &Compilation, name: &str) -> bool {
    compilation.operand(name).is_ok() || compilation.number(name).is_ok()
}

impl Workspace {
    /// Makes edits that were worked out for an analysis, such as those of a quick fix.
    pub fn apply(self, made_for: &Analysis, edits: &[Edit]) {
        self.rewrite(made_for, |project| project.apply(edits));
    }

    /// Renames the name at an offset, or names the address there. An error says why that is refused.
    pub fn give_name(self, analysis: &Analysis, offset: u32, typed: &str) -> Result<(), String> {
        let Some(old) = analysis.name_at(offset) else {
            self.apply(analysis, &analysis.name_address(offset, typed)?);
            return Ok(());
        };
        let edits = analysis.rename(offset, typed)?;
        let Some(Edit { text: new, .. }) = edits.first() else { return Ok(()) };
        self.rewrite(analysis, |project| {
            project.apply(&edits);
            // A variable may share its name with a definition, and the tests mean the definition.
            let (text, _) = project.program();
            if knows_name(&analysis.compilation, old) && !knows_name(&compile(&text, project.target), old) {
                project.rename_in_tests(old, new);
            }
        });
        Ok(())
    }

    /// Formats every tab that is code. If the one in the editor has changed, gives where its cursor belongs now.
    pub fn format_all(self) -> Option<Position> {
        let old = self.text(self.sheet());
        let cursor = self.cursor();
        self.change(|project| {
            for sheet in Sheet::ALL.into_iter().filter(|sheet| sheet.is_code()) {
                *project.text_mut(sheet) = format(project.text(sheet));
            }
        });
        let new = self.text(self.sheet());
        (new != old).then(|| cursor.after_respacing(&old, &new))
    }

    /// Edits that were worked out for another text would land in the wrong places, so they are dropped.
    pub(super) fn rewrite(self, made_for: &Analysis, change: impl FnOnce(&mut Project)) {
        if self.fresh_analysis().text == made_for.text {
            let before = self.project.get_untracked();
            self.change(change);
            self.last_rewrite.set_value(Some(Rewrite { before, after: self.project.get_untracked() }));
        }
    }

    /// The editor undoes and redoes in one tab only. If this text is that tab's part in undoing or redoing the last
    /// rewrite, gives the whole project as it should be then.
    pub(super) fn undone_or_redone(self, sheet: Sheet, text: &str) -> Option<Project> {
        let last_rewrite = self.last_rewrite.read_value();
        let Rewrite { before, after } = last_rewrite.as_ref()?;
        let now = self.project.read_untracked();
        if before.text(sheet) == text && *now == *after {
            Some(before.clone())
        } else if after.text(sheet) == text && *now == *before {
            Some(after.clone())
        } else {
            None
        }
    }
}
