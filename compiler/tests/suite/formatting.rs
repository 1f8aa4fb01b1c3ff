#![allow(clippy::disallowed_methods)]

use std::fs;

use morsetto_compiler::assist::format;
use morsetto_compiler::compile_in;
use morsetto_compiler::{compile, list};
use morsetto_locale::Language;
use morsetto_model::Target;

/// Every program of the conformance suite and the examples.
pub fn programs() -> Vec<(Option<Target>, String)> {
    let folders = ["conformance", "conformance/unportable", "examples"]
        .map(|folder| fs::read_dir(format!("{}/../{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap());
    let mut paths: Vec<_> = folders.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.is_file());
    paths.sort();
    let mut programs = Vec::new();
    for path in paths {
        let text = fs::read_to_string(&path).unwrap();
        if path.extension().is_some_and(|extension| extension == "equ") {
            programs.push((None, text));
            continue;
        }
        let target_in = |part: &str| {
            part.lines().find_map(|line| line.trim().strip_prefix("target ")?.trim().parse().ok())
        };
        let head = text.split("\ntest ").next().and_then(target_in);
        for part in text.split("\ntest ") {
            let inline = part.split_once("program\n").and_then(|(_, rest)| rest.split_once("endprogram"));
            programs.extend(inline.map(|(source, _)| (target_in(part).or(head), source.to_owned())));
        }
    }
    assert!(programs.len() > 230);
    programs
}

#[test]
fn formatting_changes_no_behaviour_and_nothing_the_second_time() {
    for (target, source) in programs() {
        let facts = |text: &str| {
            let compilation = compile(text, target);
            let comments: Vec<_> =
                text.lines().filter_map(|line| Some(line.split_once("//")?.1.trim().to_owned())).collect();
            (
                compilation.image.as_ref().map(list),
                compilation.diagnostics.iter().map(|each| each.code).collect::<Vec<_>>(),
                comments,
            )
        };
        let once = format(&source);
        assert_eq!(format(&once), once);
        assert_eq!(facts(&once), facts(&source), "{once}");
    }
}

#[test]
fn the_style() {
    let source = "\n\ndefine   A I1.1\ndefine Longer   !I1.2//shut\nO1.1=A&!Longer\nO10.1=TIMER( A ,0,5)|\\ remark\nV1\n\n\n\nID = (a  b,c)\n\
                  script 1\ntrigger=1\nAgain:\nif R1<=-5 then\nR1+=1;goto Again\nelse\n// none\nendif\nendscript";
    let expected = "define A      I1.1\ndefine Longer !I1.2  //shut\nO1.1  = A & !Longer\nO10.1 = TIMER( A, 0, 5) | \\ remark\n  V1\n\nID = (a  b,c)\n\
                    script 1\n  trigger = 1\nAgain:\n  if R1 <= -5 then\n    R1 += 1; goto Again\n  else\n    // none\n  endif\nendscript\n";
    assert_eq!(format(source), expected);
}

#[test]
fn every_diagnostic_of_the_suite_is_translated() {
    const ENGLISH_WORDS: [&str; 10] = ["the", "is", "and", "or", "of", "an", "to", "for", "with", "write"];
    let texts = |language, source: &str, target| {
        let diagnostics = compile_in(language, source, target).diagnostics;
        diagnostics.into_iter().flat_map(|diagnostic| [diagnostic.message, diagnostic.hint])
    };
    for (target, source) in programs() {
        let both = texts(Language::English, &source, target).zip(texts(Language::Italian, &source, target));
        for (english, italian) in both {
            let outside_code = italian.split('`').step_by(2);
            let has_english =
                outside_code.flat_map(|prose| prose.split(' ')).any(|word| ENGLISH_WORDS.contains(&word));
            assert!(italian != english && !has_english, "{english}\n{italian}");
        }
    }
}
