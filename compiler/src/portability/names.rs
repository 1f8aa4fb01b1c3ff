//! What the manuals let a name be, and stand for.

use morsetto_model::{Area, Span};

use super::forms::{self, Form};
use crate::diagnostics::{Remedy, Report};
use crate::syntax::tree::Amount;
use crate::syntax::{Alias, Definition, Names, words};
use crate::text::is_blank;

/// For the names of a program or of one script, once all their uses have been read.
pub fn inspect(names: &Names, source: &str, report: &mut Report) {
    for definition in names.iter() {
        inspect_spelling(definition.span, source, report);
        if let Some((form, remedy)) = doubt_of_value(definition, names, source) {
            report.doubt(form, definition.value, remedy);
        }
        if let Some(user) = definition.first_user().filter(|user| user.start < definition.span.start) {
            report.doubt(&forms::EARLY_USE, user, Remedy::MoveAbove(definition.span));
        }
    }
}

/// For any name that a program gives.
pub fn inspect_spelling(name: Span, source: &str, report: &mut Report) {
    let written = name.of(source);
    let renamed = || Remedy::Rename(words::in_plain_letters(written));
    if written.contains(is_blank) {
        report.doubt(&forms::SPACED_NAME, name, renamed());
    } else if !written.is_ascii() {
        report.doubt(&forms::FOREIGN_LETTER, name, renamed());
    } else if written.starts_with('%') {
        report.doubt(&forms::MARKED_NAME, name, renamed());
    }
}

fn doubt_of_value(definition: &Definition, names: &Names, source: &str) -> Option<(&'static Form, Remedy)> {
    let written = definition.value.of(source);
    let write_out = Remedy::WriteOut(definition.span);
    let Some(Alias { amount, is_inverted: false }) = definition.alias else {
        // One word may be a script's variable.
        let is_one_word = written.chars().all(|c| c.is_alphanumeric() || c == '_');
        return (!is_one_word).then_some((&forms::NAME_FOR_LOGIC, Remedy::NameSparePoint(definition.span)));
    };
    match amount {
        Amount::Address(address) if names.find(&words::fold(written)).is_some() => {
            Some((&forms::NAME_FOR_NAME, Remedy::respell(definition.value, address)))
        }
        Amount::Address(address)
            if matches!(address.area, Area::Input | Area::Output) && !address.is_bit() =>
        {
            Some((&forms::NAME_FOR_MODULE, write_out))
        }
        Amount::Address(_) => None,
        Amount::Number(_) => Some((&forms::NAME_FOR_NUMBER, write_out)),
    }
}
