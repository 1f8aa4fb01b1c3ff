//! Forms that the manuals forbid or never show, and their quick fixes.

use morsetto_compiler::assist::{Assistant, Section, snippets};
use morsetto_compiler::{Code, list};
use morsetto_locale::Language;
use morsetto_model::Target::{self, Mcp, Mcp4};

use crate::{checked, codes, fixed, unportable};

const STRICT: [&str; 0] = [];

/// Whether Morsetto knows an equivalent.
#[derive(Clone, Copy, PartialEq)]
enum Fix {
    Offered,
    None,
}

/// A program, and a part of what is said of it.
type Case = (Target, &'static str, &'static str, Fix);

#[rustfmt::skip]
const EQUATIONS: &[Case] = &[
    (Mcp4, "define Doors (I1.1 | I1.2)\nO1.1 = !Doors", "anything but one address", Fix::Offered),
    (Mcp4, "define Key I1.1\ndefine Button Key\nO1.1 = Button & Key", "for another name", Fix::Offered),
    (Mcp4, "define Relays O4\nRelays.1 = I1.1", "module without a point", Fix::Offered),
    (Mcp, "#define %Time% 30\nO1.1 = TIMER(I1.1, 0, %Time%)", "name for a number", Fix::Offered),
    (Mcp4, "define Città I1.1\nO1.1 = Città", "accent", Fix::Offered),
    (Mcp4, "O1.1 = Key\ndefine Key I1.1", "above its definition", Fix::Offered),
    (Mcp4, "MACRO IN(X)\nX = I1.1\nENDMACRO\nMACRO OUT(Y)\nIN(Y)\nENDMACRO\nOUT(O1.1)", "calls another", Fix::None),
    (Mcp, "O1.1 = A1 > 0x20", "hexadecimal", Fix::Offered),
    (Mcp4, "O1.1 = !!I1.1", "two `!`", Fix::Offered),
    (Mcp4, "O1.1 = I1.1\nO1.2 = O1.1 & I1.2", "never shows reading an output", Fix::Offered),
    (Mcp, "O1.1 = TI1.1\nO1.2 = TIMER(O1.1, 5, 0)", "forbids reading an output", Fix::Offered),
    (Mcp4, "O1.1 = C3 > 5 S(1)I1.1\nR9 = C3 * 2", "reading a counter", Fix::Offered),
    (Mcp4, "R1 = @WORD1924 + 1", "raw memory", Fix::None),
    (Mcp4, "O1.1 = AI1 > AI2", "analog input as a threshold", Fix::Offered),
    (Mcp4, "O1.1 = TIMER(I3.1, AI2, 0)", "analog input as a threshold", Fix::Offered),
    (Mcp4, "O1.1 = I1.1 & AI2 > 100", "in one equation", Fix::Offered),
    (Mcp4, "O1.1 = CLOCK(6:00, 9:00) & !I1.1", "clock", Fix::Offered),
    (Mcp, "O1.1 = I1.1 | CLOCK(6:00, 9:00)", "forbids a clock", Fix::Offered),
    (Mcp4, "O1.1 = I1.1 | I1.2 ^ I1.3", "`^` meets", Fix::Offered),
    (Mcp, "O1.1 = C7 > 9 UI3.1 & DI3.2 & DI3.3", "second `U`, `D` or `Z`", Fix::None),
    (Mcp4, "O1.1 = AI8:3 >= 700 ZI3.1", "without `&`", Fix::Offered),
    (Mcp, "O1.1 = CI8.2 > 700 & ZI3.1", "`&` before", Fix::Offered),
    (Mcp, "O1.1 = CI8.2 > 700, 20", "hysteresis for a counter module", Fix::None),
];

/// Each is put into a script that has a trigger.
#[rustfmt::skip]
const STATEMENTS: &[(&str, &str, Fix)] = &[
    ("IF R1 > 3\nR2 = 1\nENDIF", "without `THEN`", Fix::Offered),
    ("IF R1 > 3 THEN R2 = 1; ENDIF", "without `;`", Fix::Offered),
    ("VAR A, B\nA = R1\nB = A\nR2 = B", "several names", Fix::Offered),
    ("R1 += R2", "`+=`", Fix::Offered),
    ("R1 = -5", "negative number", Fix::Offered),
    ("CALL Go\nSUB Go()\nR1 = 1\nENDSUB", "runs on into", Fix::Offered),
    ("CALL Go(I1.1)\nEXIT\nSUB Go(Flag)\nR1 = Flag\nENDSUB", "without `BIT`", Fix::Offered),
    ("R1 = I1.1", "a point where", Fix::Offered),
    ("R1 = BMASK(R2)", "`BMASK`", Fix::None),
    ("R1 = [R2]", "pointer that is no variable", Fix::None),
    ("CALL Go\nEXIT\nSUB Go()\nIF R1 > 0 THEN\nR1 -= 1\nCALL Go\nENDIF\nENDSUB", "back to itself", Fix::None),
];

/// Follows the first quick fix, until no unportable form or no fix is left.
fn mended(source: &str, target: Target) -> String {
    let first = checked(source, Some(target)).unportable().next().map(|diagnostic| diagnostic.code);
    match first.and_then(|code| fixed(source, target, code).into_iter().next()) {
        Some(text) => mended(&text, target),
        None => source.to_owned(),
    }
}

#[test]
fn each_form_is_named_and_its_fix_gives_a_strict_program() {
    let scripts = STATEMENTS
        .iter()
        .map(|&(body, said, fix)| (Mcp4, format!("SCRIPT 1\nTRIGGER = 1\n{body}\nENDSCRIPT"), said, fix));
    let equations =
        EQUATIONS.iter().map(|&(target, source, said, fix)| (target, source.to_owned(), said, fix));
    let mut wrong = Vec::new();
    for (target, source, said, fix) in equations.chain(scripts) {
        let messages = unportable(&source, Some(target));
        let after = mended(&source, target);
        let is_mended =
            checked(&after, Some(target)).image.is_some() && unportable(&after, Some(target)).is_empty();
        if !messages.iter().any(|message| message.contains(said)) || is_mended != (fix == Fix::Offered) {
            wrong.push(format!("{source}\n{messages:?}\nbecomes\n{after}\n"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[allow(clippy::disallowed_methods)]
fn programs_in(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(format!("{}/../{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let programs = paths.filter(|path| path.extension().is_some_and(|extension| extension == "equ"));
    programs.map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

#[test]
fn the_unportable_programs_compile_and_none_is_strict() {
    let programs = programs_in("conformance/unportable");
    assert_eq!(programs.len(), 10);
    for source in programs {
        assert!(checked(&source, None).image.is_some(), "{source}");
        assert_ne!(unportable(&source, None), STRICT, "{source}");
    }
}

#[test]
fn a_forbidden_form_warns_and_an_unshown_one_is_a_note() {
    let source = "O1.1 = I1.1\nO1.2 = O1.1 & I1.2";
    assert_eq!(codes(source, Some(Mcp)), [Code::Forbidden]);
    assert_eq!(codes(source, Some(Mcp4)), []);
    assert_eq!(checked(source, Some(Mcp4)).diagnostics[0].code, Code::Unshown);
}

#[test]
fn the_examples_and_their_listings_are_strict() {
    for source in programs_in("examples") {
        assert_eq!(unportable(&source, None), STRICT, "{source}");
        let listing = list(&checked(&source, None).image.unwrap());
        assert_eq!(unportable(&listing, None), STRICT, "{listing}");
    }
}

#[test]
fn the_patterns_and_their_listings_are_strict() {
    for target in Target::ALL {
        for snippet in snippets(target).filter(|snippet| snippet.section != Section::InScript) {
            let source = snippet.example();
            assert_eq!(unportable(&source, Some(target)), STRICT, "{target}: {source}");
            if let Some(image) = checked(&source, Some(target)).image {
                assert_eq!(unportable(&list(&image), Some(target)), STRICT, "{target}: {}", list(&image));
            }
        }
    }
}

#[test]
fn a_listing_keeps_raw_words_of_a_clock_in_the_manuals_form() {
    let listing = list(&checked("O1.1 = CLOCK(XX:@WORD100, XX:@WORD101)", Some(Mcp4)).image.unwrap());
    assert_eq!(unportable(&listing, Some(Mcp4)), STRICT, "{listing}");
    assert!(listing.contains("CLOCK(XX:@WORD100, XX:@WORD101)"), "{listing}");
}

#[test]
fn a_pattern_drives_no_output_that_is_driven_already() {
    /// Without the marks of its placeholders.
    fn filled_in(body: &str) -> String {
        let mut pieces = body.split("${");
        let first = pieces.next().unwrap().to_owned();
        pieces.fold(first, |text, piece| text + &piece.split_once(':').unwrap().1.replacen('}', "", 1))
    }
    for target in Target::ALL {
        for snippet in snippets(target).filter(|snippet| snippet.body.starts_with("${1:")) {
            if snippet.section == Section::Equations {
                let assistant = Assistant::new(snippet.example(), Some(target), Language::English);
                let both = format!("{}\n{}", snippet.example(), filled_in(&assistant.fitted(snippet)));
                assert!(checked(&both, Some(target)).image.is_some(), "{target}: {both}");
            }
        }
    }
}
