//! Writes the text of a prepared program: programs/loader.equ with its blanks filled in, and the fixed part.

use std::collections::BTreeSet;

use morsetto_compiler::list;
use morsetto_model::program::{PlaceRange, Program};
use morsetto_model::{Image, Place};

use crate::layout::*;
use crate::placing::Placing;
use crate::table::format::{ADDRESS_BITS, FIRST_GROUP, IS_NUMBER, TIMER_GROUP};
use crate::{Parts, Table};

const LOADER: &str = include_str!("../programs/loader.equ");

/// The loader's constants, apart from those that depend on where it is.
const CONSTANTS: &[(&str, u16)] = &[
    ("FreshWords", FRESH_WORDS),
    ("MostCells", MOST_CELLS),
    ("MostTimers", MOST_TIMERS),
    ("AddressBits", ADDRESS_BITS),
    ("IsNumber", IS_NUMBER),
    ("AllGroups", !(FIRST_GROUP - 1)),
    ("TimerGroup", TIMER_GROUP),
    ("FirstIsActive", ACTIVE[0]),
    ("SecondIsActive", ACTIVE[1]),
    ("ToTry", Order::Try as u16),
    ("ToOpen", Order::Open as u16),
    ("ToCheck", Order::Check as u16),
    ("ToSwitch", Order::Switch as u16),
    ("ToStart", 8),
    ("ToGoBack", 9),
    ("Unknown", 0),
    ("Good", GOOD),
    ("Bad", 2),
    ("NoteNone", 0),
    ("NoteEmpty", 1),
    ("NoteDamaged", 2),
    ("NoteWentBack", 3),
    ("NoteCut", 4),
    ("RestartFresh", 1),
    ("RestartAll", 2),
    ("Young", 4),
    ("Halted", 8),
    // A run ends after the equation that brings it to about this many words of the table.
    ("MostEffort", 64),
    ("MostRuns", 64),
    // In tenths of a second without rest.
    ("MostStrain", 30),
    ("StartingStrain", 60),
    ("TrialTicks", 6000),
];

const NAMED_WORDS: &[(&str, Word)] = &[
    ("DayMinute", Word::DayMinute),
    ("WeekMinute", Word::WeekMinute),
    ("YearDay", Word::YearDay),
    ("CenturyDay", Word::CenturyDay),
    ("Started", Word::Started),
    ("Argument", Word::Argument),
    ("Command", Word::Command),
    ("Done", Word::Done),
    ("Result", Word::Result),
    ("Strain", Word::Strain),
    ("Slowest", Word::Slowest),
    ("Active", Word::Active),
    ("HasPrevious", Word::HasPrevious),
    ("Trial", Word::Trial),
    ("Note", Word::Note),
    ("Seed", Word::Seed),
    ("Ticks", Word::Ticks),
    ("Echo", Word::Echo),
    ("Tenths", Word::Tenths),
];

pub fn has_loader(program: &Program) -> bool {
    program.symbols.iter().any(|symbol| symbol.name == "LD_Tick")
}

pub fn address(layout: &Layout, word: u16) -> String {
    layout.target().memory().address_of(Place::word_number(word)).to_string()
}

fn definitions(Placing { layout, timers, .. }: &Placing) -> String {
    let nameplate = layout.nameplate();
    let point = |offset: u16| format!("V{}", nameplate.first_point + offset);
    let map = layout.target().memory();
    let seen = layout.table(1).end;
    let numbers = [
        ("FirstTable", layout.table(0).start),
        ("SecondTable", layout.table(1).start),
        ("TableWords", nameplate.table_words),
        ("OwnSeed", nameplate.seed),
        ("Timers", layout.word(Word::Timers)),
        ("Powers", layout.word(Word::Powers)),
        ("GroupPowers", layout.word(Word::Powers) + FIRST_GROUP.ilog2() as u16),
        ("Proofs", layout.word(Word::Proofs)),
        ("Seen", seen),
        ("Changes", seen + MOST_CELLS),
        ("Pending", seen + 2 * MOST_CELLS),
        ("PendingEnd", seen + 3 * MOST_CELLS),
        ("PointsWord", (map.virtual_point(nameplate.first_point.into()).byte() / 2) as u16),
    ];
    let define = |name: &str, meaning: String| format!("define LD_{name:<15} {meaning}");

    let mut lines = vec!["// The loader's points and words.".to_owned()];
    for (name, offset) in [("Tick", 0), ("Slow", 1), ("Again", 2), ("Spare", 15)] {
        lines.push(define(name, point(offset)));
    }
    for &(name, word) in NAMED_WORDS {
        lines.push(define(name, address(layout, layout.word(word))));
    }
    for number in [2, 3, 4, 5, 6, 7, 8, 13, 14, 15] {
        lines
            .push(define(&format!("Proof{number}"), address(layout, layout.word(Word::Proofs) + number - 1)));
    }
    lines
        .push(define("Stopwatch", format!("@WORD{}", map.timers.cell(timers[1].into(), 1).first_byte() / 2)));
    lines.push("\n// The numbers of the words where its lists begin, and its constants.".to_owned());
    lines.extend(numbers.iter().chain(CONSTANTS).map(|&(name, number)| define(name, number.to_string())));
    lines.join("\n")
}

pub fn loader_text(placing: &Placing, fallback: &Table) -> String {
    let layout = &placing.layout;
    let nameplate_words = (layout.word(Word::Nameplate)..).zip(layout.nameplate().to_words());
    let introduction =
        nameplate_words.map(|(word, value)| format!("    {} = {value}", address(layout, word)));
    let stores = fallback.words().chunks(4).map(|words| {
        let numbers: Vec<_> = (0..4).map(|index| words.get(index).unwrap_or(&0).to_string()).collect();
        format!("    CALL Store({})", numbers.join(", "))
    });
    let listing = fallback.lines().into_iter().map(|line| format!("  // {line}"));
    let mut text = LOADER
        .replace("{definitions}", &definitions(placing))
        .replace("{introduction}", &introduction.collect::<Vec<_>>().join("\n"))
        .replace("{fallback listing}", &listing.collect::<Vec<_>>().join("\n"))
        .replace("{fallback}", &stores.collect::<Vec<_>>().join("\n"))
        .replace("{tick timer}", &placing.timers[0].to_string())
        .replace("{stopwatch timer}", &placing.timers[1].to_string());
    for (index, number) in (1..).zip(placing.scripts) {
        text = text.replace(&format!("{{script {index}}}"), &number.to_string());
    }
    text
}

/// The fixed part, with the loader's words kept over a power cut, and with no variable that the loader has too.
pub fn fixed_text(parts: &Parts, layout: &Layout, loader: &str) -> String {
    let mut fixed = Program::clone(&parts.fixed);
    let tables = [0, 1].map(|slot| layout.nameplate().blocks[slot].start..layout.table(slot).end);
    let state = layout.word(Word::Active)..layout.nameplate().blocks[0].end;
    for words in tables.into_iter().chain([state]) {
        let range =
            PlaceRange { first: Place::word_number(words.start), last: Place::word_number(words.end - 1) };
        fixed.settings.power_on.push((range, None));
    }

    let code = loader.lines().filter(|line| !line.trim_start().starts_with("//"));
    let words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let loader_names: BTreeSet<_> = words.map(str::to_uppercase).collect();
    let own_names: BTreeSet<_> =
        fixed.scripting.variables.iter().map(|each| each.name.to_uppercase()).collect();
    for variable in &mut fixed.scripting.variables {
        if loader_names.contains(&variable.name.to_uppercase()) {
            while [&loader_names, &own_names]
                .iter()
                .any(|names| names.contains(&variable.name.to_uppercase()))
            {
                variable.name.insert_str(0, "My");
            }
        }
    }
    list(&Image::new(fixed).expect("only ranges of registers were added"))
}
