//! The editor's questions. `§` marks the cursor.

use morsetto_compiler::assist::{Assistant, Section, apply, handover_sheet, snippets};
use morsetto_compiler::{Severity, compile};
use morsetto_locale::Language;
use morsetto_model::{Span, Target};

fn at(marked: &str) -> (Assistant, u32) {
    (Assistant::new(marked.replace('§', ""), None, Language::English), marked.find('§').unwrap() as u32)
}

fn completions(marked: &str) -> Vec<String> {
    let (assistant, offset) = at(marked);
    let (start, found) = assistant.complete(offset);
    let line_start = assistant.text[..start as usize].rfind('\n').map_or(0, |end| end + 1);
    found
        .into_iter()
        .take(3)
        .map(|each| format!("{}{}", &assistant.text[line_start..start as usize], each.template))
        .collect()
}

fn described(marked: &str) -> String {
    let (assistant, offset) = at(marked);
    assistant.describe(offset).unwrap().paragraphs.join("\n").replace('`', "")
}

fn renamed(marked: &str, name: &str) -> Result<String, String> {
    let (assistant, offset) = at(marked);
    let edits = if assistant.address_at(offset).is_some() {
        assistant.name_address(offset, name)
    } else {
        assistant.rename(offset, name)
    };
    edits.map(|edits| apply(&assistant.text, &edits))
}

#[test]
fn completion_knows_names_macros_modules_and_free_points() {
    assert_eq!(completions("define Città I1.1\nO1.1 = TCit§"), ["O1.1 = TCittà"]);
    assert_eq!(completions("#define %Key% I1.1\nO1.1 = %K§"), ["O1.1 = %Key%"]);
    assert_eq!(completions("MACRO Hall(A, B)\nA = B\nENDMACRO\nHa§"), ["Hall(${1:A}, ${2:B})"]);
    assert_eq!(
        completions("MOD8R = (O1)\nMOD8§").iter().filter(|each| *each == "MOD8R = (${1:O2})").count(),
        1
    );
    assert_eq!(completions("V1 = I1.1 & I1.2\nV3 = V§")[0], "V3 = V2");
    assert_eq!(completions("V1 = I1.1 & I1.2\nV2 = I§")[0], "V2 = I1.3");
    assert_eq!(completions("V1 = TI1.1 | RI§")[0], "V1 = TI1.1 | RI1.2");
    assert_eq!(completions("V1 = TIMERP§")[0], "V1 = TIMERP(${2:I1.1}, ${3:0}, ${4:20})");
    assert_eq!(completions("SCRIPT 1\nVAR Level\nR1 = Lev§"), ["R1 = Level"]);
    assert_eq!(
        [
            completions("V1 = V2 & V3 & V4 & V5 & V6 & V7 & V8 & V9\nV11 = V1§"),
            completions("define A V1\ndefine Ab V2\nV3 = TA§"),
            completions("// defi§"),
            completions("define Pump O1.1\ndefine Pu§")
        ]
        .concat(),
        [""; 0]
    );
}

#[test]
fn every_snippet_compiles_as_it_comes() {
    for (target, snippet) in
        Target::ALL.into_iter().flat_map(|target| snippets(target).map(move |snippet| (target, snippet)))
    {
        let source = match (snippet.section, snippet.keys) {
            (Section::InScript, _) => format!(
                "SCRIPT 1\nGLOBAL VAR Shared\nSUB Routine(A)\nENDSUB\nENDSCRIPT\nSCRIPT 2\nTRIGGER = 1\n{}\nENDSCRIPT",
                snippet.example()
            ),
            (_, "COM" | "LAN" | "NETWORK" | "NODESNUM") => format!("ADDRESS = (1)\n{}", snippet.example()),
            (_, "PROTOCOL") => format!("ADDRESS = 1\n{}", snippet.example()),
            _ => snippet.example(),
        };
        let errors: Vec<_> = compile(&source, Some(target))
            .diagnostics
            .into_iter()
            .filter(|each| each.severity() == Severity::Error)
            .collect();
        assert!(errors.is_empty(), "{target}: {source}\n{errors:?}");
    }
}

#[test]
fn a_point_is_described_in_a_half_typed_program() {
    assert_eq!(
        described(
            "define Door I1.1\nMOD8R = (O25)\ndefine Fan O25.2\nFan = TIMER(Door, 30, 10)\nV1 = F§an\nV2 = I1.1 &"
        ),
        "Fan = O25.2: Output, MOD8R\nDriven by Fan = TIMER(Door, 30, 10).\nRead by V1.\nModbus word 537, bit 1.\nV1 is on while Fan is on."
    );
}

#[test]
fn equations_are_put_into_words() {
    let cases = [
        (
            "define Door I1.1\nV1 §= TIMER(Door, 30, 10)",
            "V1 turns on 3 s after Door closes, and off 1 s after Door opens.",
        ),
        ("V1 §= TIMERP(!V2, 0, 1200)", "V1 gives a pulse of 2 min, as soon as V2 goes off."),
        (
            "V1 §= (V2 | !V3) & AI1 < 60, 20",
            "V1 is on while (V2 is on or V3 is off) and AI1 is below 60 (with a hysteresis of 20).",
        ),
        ("V1 §= TI1.1 | RLV2", "V1 changes over when I1.1 closes. V1 turns off while V2 is on."),
        (
            "V1 §= RLV2 & (SI1.1 | S!V3) & !(V4 & V5) & RI1.2",
            "V1 turns on when I1.1 closes or when V3 goes off, and stays on. V1 turns off while V2 is on or when I1.2 closes. \
             It can be on only while not (V4 is on and V5 is on).",
        ),
        (
            "V1 §= SI1.1 & RI1.2 | V2",
            "V1 is on while (it has been set (when I1.1 closes) and it is not reset (when I1.2 closes)) or V2 is on.",
        ),
        (
            "V1 §= SI1.1 & SI1.2",
            "V1 is on while it has been set (when I1.1 closes) and it has been set (when I1.2 closes).",
        ),
        ("R1 §= R2 + 1 * 3", "R1 is worked out from left to right: (R2 + 1) * 3."),
        (
            "V1 §= CLOCK(FRI:18:00, MON:6:05) & DATE(31/12/26, 01/02/27)",
            "V1 is on while the time is between Friday 18:00 and Monday 6:05 and the date is from 31/12/2026 to 1/2/2027.",
        ),
        (
            "// target: mcp\nV1 §= C0 > 5 DI1.1",
            "V1 is on while C0 is at least 5. C0 changes by -1 when I1.1 closes. It counts between 0 and 255.",
        ),
    ];
    for (marked, expected) in cases {
        assert_eq!(described(marked), expected);
    }
    let (broken, offset) = at("V1 §= TIMER(I1.1, 99999, 0)");
    assert_eq!(broken.describe(offset), None);
}

#[test]
fn a_rename_reaches_every_mention_and_no_namesake() {
    let source = "define §Key I1.1\ndefine Up !Key // Key\nV1 = TKey |\nMACRO A(Key)\nV2 = Key\nENDMACRO\nMACRO Unused(X)\nX = SKey\nENDMACRO";
    let expected = "define Door I1.1\ndefine Up !Door // Key\nV1 = TDoor |\nMACRO A(Key)\nV2 = Key\nENDMACRO\nMACRO Unused(X)\nX = SDoor\nENDMACRO";
    assert_eq!(renamed(source, "Door").unwrap(), expected);
    let script = "SCRIPT 1\nTRIGGER = 1\nVAR A\nA = F(§A)\nSUB F(A)\nF = A\nENDSUB\nENDSCRIPT";
    assert_eq!(
        renamed(script, "Sum").unwrap(),
        "SCRIPT 1\nTRIGGER = 1\nVAR Sum\nSum = F(Sum)\nSUB F(A)\nF = A\nENDSUB\nENDSCRIPT"
    );
    assert_eq!(renamed("#define %A% I1.1\nV1 = T%§A%", "B").unwrap(), "#define %B% I1.1\nV1 = T%B%");
}

#[test]
fn a_name_that_would_change_the_program_is_refused() {
    let source = "define §Key I1.1\ndefine Top I1.2\nV1 = TKey\nV2 = Top";
    for name in ["Top", "op", "R5", "TIMER", "a b", "1a", ""] {
        assert!(renamed(source, name).is_err(), "{name}");
    }
}

#[test]
fn an_address_is_given_a_name_everywhere() {
    assert_eq!(
        renamed("V1 = TI§1.1\nV2 = i1.1 & I1.10", "Key").unwrap(),
        "define Key I1.1\nV1 = TKey\nV2 = Key & I1.10"
    );
    assert_eq!(
        renamed("define Top V9\nTop = TI§1.1", "op").unwrap(),
        "define Top V9\ndefine op I1.1\nTop = T op"
    );
}

#[test]
fn definitions_references_and_folds_are_found() {
    let (assistant, offset) =
        at("define A V1\ndefine B V2\nA = I1.1\nB = §A | V1\nMACRO M(X)\nX = A\nENDMACRO");
    let texts = |spans: Vec<Span>| spans.into_iter().map(|span| span.of(&assistant.text)).collect::<Vec<_>>();
    assert_eq!(assistant.definition(offset), Some(Span::new(7, 8)));
    assert_eq!(assistant.definition(7).unwrap().of(&assistant.text), "A = I1.1");
    assert_eq!(texts(assistant.references(offset)), ["A", "A", "A", "V1", "A"]);
    assert_eq!(
        texts(assistant.outline().iter().map(|heading| heading.span).collect()),
        ["A = I1.1", "B = A | V1", "MACRO M(X)"]
    );
    assert_eq!(assistant.folds(), [1..=2, 5..=7]);
    let readings = assistant.readings(Span::new(0, assistant.text.len()));
    assert_eq!(
        readings.iter().map(|each| format!("{}{}", each.line, each.label)).collect::<Vec<_>>(),
        ["3A", "3I1.1", "4B", "4A", "4V1"]
    );
}

#[test]
fn each_quick_fix_removes_its_problem() {
    let cases = [
        "define Button I1.1\nO1.1 = §Buton & Button",
        "O1.1 = §Door",
        "§Pump = I1.1",
        "O1.1 = (I1.1 | §I1.2 // remark",
        "define §Spare I1.1\nO1.1 = I1.2",
        "MOD8R = (O1)\nO1.1 = §I1.1",
        "SCRIPT 1\nTRIGGER = 1\n§Count = 1\nR1 = Count\nENDSCRIPT",
        "§SCRIPT 1\nTRIGGER = 1\nR1 = 1",
        "SCRIPT 1\nTRIGGER = 1\nGLOBAL VAR Total\nTotal = 1\nENDSCRIPT\nSCRIPT 2\nTRIGGER = 1\nR1 = §Total\nENDSCRIPT",
        // A hint shows only the start of so long a name.
        "define TheButtonBesideTheDoorOfTheSecondFloorKitchen I1.1\nO1.1 = §TheButonBesideTheDoorOfTheSecondFloorKitchen",
    ];
    for marked in cases {
        let (assistant, offset) = at(&format!("// target: mcp4\n{marked}"));
        let (fixes, code) = (
            assistant.fixes(offset),
            assistant.compilation.diagnostics.iter().min_by_key(|each| each.severity()).unwrap().code,
        );
        assert!(!fixes.is_empty(), "{marked}");
        for fix in fixes {
            let after = compile(&apply(&assistant.text, &fix.edits), None);
            assert!(
                after.image.is_some() && after.diagnostics.iter().all(|each| each.code != code),
                "{marked}: {fix:?}"
            );
        }
    }
}

#[test]
fn quick_fixes_make_the_same_edits_in_every_language() {
    let text = "define Button I1.1\nO1.1 = Buton";
    let [english, italian, dutch] = Language::ALL.map(|language| {
        let fixes = Assistant::new(text.to_owned(), None, language).fixes(text.len() as u32);
        fixes.into_iter().map(|fix| fix.edits).collect::<Vec<_>>()
    });
    assert_eq!(apply(text, &english[0]), "define Button I1.1\nO1.1 = Button");
    assert_eq!((&italian, &dutch), (&english, &english));
}

#[test]
fn the_handover_sheet_has_the_manuals_modbus_addresses() {
    let csv =
        |source: &str| handover_sheet(&compile(source, None).image.unwrap(), Language::English).to_csv();
    assert_eq!(
        csv("define Lamp V328\nMOD8I/A = (I43)\nLamp = I43.3\nR0 = C22").lines().skip(1).collect::<Vec<_>>(),
        [
            "I43.3,,Input,MOD8I/A I43,Read,43,2,",
            "V328,Lamp,Virtual point,,Driven,1173,7,Lamp is on while I43.3 is on.",
            "R0,,Register,,Driven,2048,,R0 is worked out from left to right: C22.",
            "C22,,Counter,,Read,3094,,",
        ]
    );
    assert!(csv("// target: mcp-plus\nV328 = I1.1").contains(",297,7,"));
    assert!(csv("ADDRESS = (1)\nCOM1 = (FXPXT, MODBUS-)\nR0 = C22").contains(",2049,"));
}

#[test]
fn no_question_fails_anywhere_in_a_damaged_program() {
    let mut random = fastrand::Rng::with_seed(5);
    for (target, source) in crate::formatting::programs() {
        let mut characters: Vec<_> = source.chars().collect();
        for _ in 0..random.usize(..3) {
            characters.insert(
                random.usize(..=characters.len()),
                random.choice(['é', '😀', '(', '%', '\n', '\\', '9', ';', ' ']).unwrap(),
            );
        }
        let assistant = Assistant::new(characters.into_iter().collect(), target, Language::Dutch);
        let offsets: Vec<_> = assistant.text.char_indices().map(|(offset, _)| offset as u32).collect();
        let mut spans: Vec<_> = assistant.outline().into_iter().map(|heading| heading.span).collect();
        _ = (assistant.folds(), assistant.readings(Span::new(0, assistant.text.len())));
        for offset in (0..4).filter_map(|_| random.choice(&offsets).copied()) {
            spans.push(Span { start: assistant.complete(offset).0, end: offset });
            spans.extend(
                assistant
                    .describe(offset)
                    .map(|each| each.span)
                    .into_iter()
                    .chain(assistant.definition(offset))
                    .chain(assistant.references(offset)),
            );
            let edits = assistant
                .fixes(offset)
                .into_iter()
                .map(|fix| fix.edits)
                .chain(assistant.rename(offset, "Zz"))
                .chain(assistant.name_address(offset, "Zz"));
            spans.extend(
                edits.inspect(|edits| _ = apply(&assistant.text, edits)).flatten().map(|edit| edit.span),
            );
        }
        assert!(spans.iter().all(|span| assistant.text.get(span.range()).is_some()), "{}", assistant.text);
    }
}

#[test]
fn a_driver_is_quoted_whatever_its_name() {
    let text = "define DESCRIPTION O1.1\nDESCRIPTION = I1.1\n";
    let assistant = Assistant::new(text.to_owned(), Some(Target::Mcp4), Language::English);
    let description = assistant.describe("define D".len() as u32).unwrap();
    assert_eq!(description.paragraphs[1], "Driven by `DESCRIPTION = I1.1`.");
}
