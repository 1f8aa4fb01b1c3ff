//! A number that stands for a fixed part.
//!
//! A controller keeps the number that it was prepared with, so every later release must work out the same one. It is
//! taken from version 1 of the image's stored form, and tests/samples holds it to that.

use crc::{CRC_32_ISCSI, Crc};
use morsetto_model::program::{Action, Program, Rule, Statement};
use morsetto_model::{Image, Origin};

const _: () = assert!(Image::VERSION == 1, "the fingerprint needs the bytes of version 1");

/// Whether any part of a program reads or writes a timer's word, so that the timers' numbers matter.
pub fn uses_timer_words(program: &Program) -> bool {
    let words = program.target.memory().timers.extent();
    let mut is_used = false;
    program.visit_accesses(|access| is_used |= access.place.touches(&words));
    is_used
}

fn forget_spelling(body: &mut [Statement]) {
    for statement in body {
        statement.origin = Origin::default();
        if let Action::Label(name) = &mut statement.action {
            name.clear();
        }
    }
}

pub fn fingerprint(fixed: &Program) -> u32 {
    let mut plain = fixed.clone();
    plain.modules.sort_by_cached_key(|module| module.ports.first().map(ToString::to_string));
    plain.equations.sort_by_key(|equation| equation.rule.output());
    // A timer without a number of its own gets another when a changeable timer is added above it.
    let keeps_numbers = uses_timer_words(fixed);
    let mut next_number = 0;
    for equation in &mut plain.equations {
        equation.origin = Origin::default();
        if let Rule::Timer(timer) = &mut equation.rule
            && !keeps_numbers
        {
            timer.number = next_number;
            next_number += 1;
        }
    }
    for script in &mut plain.scripting.scripts {
        script.origin = Origin::default();
        forget_spelling(&mut script.body);
    }
    for routine in &mut plain.scripting.routines {
        forget_spelling(&mut routine.body);
    }
    for variable in &mut plain.scripting.variables {
        variable.name.clear();
    }
    let image = Image::new(plain).expect("only spelling was changed");
    // The image ends in a CRC of its own, over which one of the same kind would always come to the same.
    Crc::<u32>::new(&CRC_32_ISCSI).checksum(&image.to_bytes())
}
