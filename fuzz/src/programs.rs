//! Program text, scenarios, proofs and images.

use std::cell::Cell;

use morsetto_app::state::board::Board;
use morsetto_compiler::assist::{Assistant, format, handover_sheet};
use morsetto_compiler::text::{LineIndex, decode};
use morsetto_compiler::{compile, diagnostics, highlight, list, resources};
use morsetto_link::device::{Device, Firmware, Listener, Origin, Volatile};
use morsetto_locale::Language;
use morsetto_model::program::Role;
use morsetto_model::{Image, Span};
use morsetto_prove::{Subject, Verdict, prove};
use morsetto_scenario::{Options, Tester};
use morsetto_vm::{DateTime, Health, Vm};

pub const START: DateTime = DateTime::constant(2026, 3, 28, 23, 59, 0, 0);
const MOST_BYTES: usize = 1 << 20;
/// Equations and statements for one input, so that each is tried quickly.
const WORK: u64 = 2_000;
/// How often one proof may ask whether its time is up.
const LIMIT_CHECKS: u32 = 300;

/// The listing without its comments. They can hold a name that was left out, which the next listing does not have.
fn statements(image: &Image) -> Vec<String> {
    list(image)
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with("//"))
        .map(str::to_owned)
        .collect()
}

pub fn program(bytes: &[u8]) {
    let Ok(text) = decode(bytes, MOST_BYTES) else { return };
    let assistant = Assistant::new(text.clone(), None, Language::Italian);
    let compilation = &assistant.compilation;
    let lines = LineIndex::new(&text);
    for diagnostic in compilation.diagnostics.iter().take(3) {
        assert!(text.get(diagnostic.span.range()).is_some());
        diagnostics::render(diagnostic, &lines, "", 1, false);
        assistant.fixes_of(diagnostic);
    }
    for line in text.lines().take(3) {
        _ = highlight::highlight(line, Some(compilation));
    }
    _ = assistant.outline();
    _ = assistant.folds();
    _ = assistant.readings(Span::new(0, text.len()));
    for offset in [text.len() / 2, text.len()] {
        if text.is_char_boundary(offset) {
            ask_at(&assistant, offset as u32);
        }
    }
    let formatted = format(&text);
    let Some(image) = &compilation.image else { return };
    for same in [list(image), formatted] {
        assert_eq!(
            compile(&same, Some(image.target)).image.as_ref().map(statements),
            Some(statements(image))
        );
    }
    run(image.clone());
}

/// Asks all that the editor can ask about the cursor's place.
fn ask_at(assistant: &Assistant, offset: u32) {
    _ = assistant.complete(offset);
    _ = assistant.describe(offset);
    _ = assistant.references(offset);
    _ = assistant.rename(offset, "Other");
    _ = assistant.name_address(offset, "Other");
}

pub fn scenario(bytes: &[u8]) {
    let Ok(text) = decode(bytes, MOST_BYTES) else { return };
    let options = Options { work_limit: WORK, remembers: bytes.len().is_multiple_of(8) };
    for outcome in morsetto_scenario::run_with(&text, "", |_| Ok("O1.1 = TI1.1".to_owned()), options).take(3)
    {
        assert!(outcome.failure.is_none_or(|failure| failure.line as usize <= text.lines().count().max(1)));
    }
}

pub fn proof(bytes: &[u8]) {
    let Ok(text) = decode(bytes, MOST_BYTES) else { return };
    let Ok(rules) = Tester::default().rules(&text, "", |_| Ok("O1.1 = TI1.1".to_owned())) else { return };
    let subject = Subject::new(rules.image, rules.memory, &rules.foreign_words);
    for rule in rules.rules.iter().take(3) {
        let Ok(claim) = &rule.claim else { continue };
        let checks = Cell::new(0);
        let limit = || checks.replace(checks.get() + 1) >= LIMIT_CHECKS;
        match prove(&subject, claim, &rules.assumptions, &limit) {
            Verdict::Proved(basis) => _ = basis.in_words(&subject),
            Verdict::Broken(story) => {
                _ = story.in_words(&subject);
                _ = story.as_test(&subject, "story", &rule.text);
            }
            Verdict::Undecided(doubt) => _ = doubt.in_words(),
        }
    }
}

pub fn image(bytes: &[u8]) {
    let Ok(image) = Image::from_bytes(&crate::sealed(bytes)) else { return };
    _ = list(&image);
    _ = resources(&image).to_string();
    _ = handover_sheet(&image, Language::English).to_csv();
    run(image);
}

fn run(image: Image) {
    Board::of(&image);
    let mut watched = Vec::new();
    image.visit_accesses(|access| {
        if access.role == Role::Watched {
            watched.push(access.place);
        }
    });
    let mut vm = Vm::new(image.clone(), START);
    vm.record_sent(true);
    vm.power_up();
    for value in [1, 0xFFFF, 0] {
        vm.write(watched.iter().map(|&place| (place, value)));
        vm.run_towards(vm.now() + 100_000_000, WORK / 4);
    }
    if let Some(&port) = image.modules.iter().flat_map(|module| &module.ports).next() {
        vm.set_health(port, Health::Failed);
    }
    vm.run_towards(vm.now() + 6_000, WORK / 4);
    _ = vm.retained();
    _ = vm.timers().count();

    // On this port the device polls the program's Modbus slaves.
    let mut listener = Listener::new(Origin::Com(4), true);
    let now = vm.now();
    Device::new(vm, None, Firmware::Software).serve(&mut listener, &[], now, &mut Volatile);
}
