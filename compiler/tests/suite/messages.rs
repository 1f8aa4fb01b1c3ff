//! Snapshots of what the compiler says: each holds the source and the messages together.

use morsetto_compiler::text::LineIndex;
use morsetto_model::Target;

use crate::checked;

/// Each program, with the text that each diagnostic points at, its message and its hint.
fn said(target: Target, programs: &[&str]) -> String {
    let mut text = String::new();
    for source in programs {
        text += &format!("{source}\n");
        for diagnostic in checked(source, Some(target)).diagnostics {
            let (id, line) = (diagnostic.code.id(), LineIndex::new(source).line(diagnostic.span.start));
            let marked = diagnostic.span.of(source).lines().next().unwrap_or_default();
            text +=
                &format!("    {id} {line}: «{marked}» {}\n      {}\n", diagnostic.message, diagnostic.hint);
        }
        text.push('\n');
    }
    text
}

#[test]
fn slips_of_a_beginner() {
    let text = said(
        Target::Mcp4,
        &[
            "O1.1 =",
            "O1.1 = I1",
            "O1.1 = I1.",
            "O1.1 = I1,1",
            "O1.1 = 1",
            "O1.1 = I1.1;",
            "O1.1 = I1.1 && I1.2",
            "O1.1 = I1.1 and I1.2",
            "O1.1 = I1.1 the hall light",
            "O1.1 = I1.1)",
            "/ a comment",
            "O1.1 = I1.1\n  | I1.2",
            "define Button I1.1\nLamp = TButon | Rest",
            "define Lamp = O1.1\nLamp = I1.1",
            "define Hall-Lamp O1.1",
            "define Timer V1",
            "O1.1 = TIMR(I1.1, 0, 5)",
            "O1.1 = TIMER(I1.1, 2.5, 0)",
            "O1.1 = TIMER(I1.1, 25)",
            "O1.1 = TIMER(I1.1, 0, 5) & I1.2",
            "O1.1 = !SI1.1 & RI1.2",
            "O1.1 = R5.1",
            "AO1 = I1.1",
            "R1 = R2 > 5",
            "R1 = R2 * 1.5",
            "R1 = P(1)V1 & P(2)V1",
            "O1.1 = CLOCK(8.00, 17.00)",
            "O1.1 = CLOCK(MON:8:00, 17:00)",
            "O1.1 = DATE(01/01/2026, 02/01/2026)",
            "POWERON = ( V1 = 1,\n  V2 = 1 )",
            "MOD8R = (O1), (O1)",
            "IF I1.1 THEN",
        ],
    );
    insta::assert_snapshot!(text);
}

#[test]
fn several_mistakes_in_one_statement() {
    let text = said(
        Target::Mcp4,
        &[
            "O200.1 = I1.17 & V0 | AI1:5 > 70000",
            "O1.1 = I1.20 & & I300.1",
            "O1.1 = Door & \\\n  Window & I1.99",
        ],
    );
    insta::assert_snapshot!(text);
}

#[test]
fn misprints_of_the_manuals() {
    let text = said(
        Target::Mcp4,
        &[
            "01.1 = I1.1",
            "MOD8R = ( 010 )",
            "A01 = R1",
            "R1 = A01",
            "SCRIPT 1\nTRIGGER = 1\ndefine Level A01\nLevel = 5\nENDSCRIPT",
            "O1.1 = SI1.1 & RL1.2",
            "MACRO M(VP, X)\n  VP : CX > 1 S(1)I1.1\nENDMACRO\nM(O1.1, 4)",
            "POWERON = ( O3:1 = 1 )",
            "O1.1 = T I 6.1 T I 6.2",
            "O1.1 = I1.1 O1.2 = I1.2",
            "O1.1 = AI1 == 40 O1.2 = AI1 == 30",
            "AO1 = PL(10)I1.1 & P(20)I1.1",
            "O1.1 = C0 >30,,50 S(1)I1.1",
        ],
    );
    insta::assert_snapshot!(text);
}

#[test]
fn classic_forms_on_a_modern_target() {
    let text = said(
        Target::Mcp4,
        &[
            "#define %Lamp% O1.1\n%Lamp% = I1.1",
            "O1.1 = C = #1,3 U[2]I1.1 & O2",
            "O1.1 = A1.3 > 5 | CI2.1 > 5",
            "O1 = 4A1",
            "O1.1 = TIMER R (TI1.1, 0, 5)",
            "O1.1 = CLOCK(2:8:00, 3:C0 | 8:00, 9:00)",
            "BINARY 4 ( B1=V1 )",
            "EVENT ( V1 ON )",
            "ADDRESS = 4",
            "DF4I = (I1)",
            "V130.1 = I200.1",
            "O1.1 = UV1 | DV2",
        ],
    );
    insta::assert_snapshot!(text);
}

#[test]
fn modern_forms_on_a_classic_target() {
    let text = said(
        Target::Mcp,
        &[
            "define Lamp O1.1\nLamp = SLI1.1 & RI1.2 ^ I1.3",
            "O1.1 = C0 >= 5 S(1)I1.1",
            "O1.1 = AI1:2 > R5",
            "AO1 = A1",
            "O1.1 = TIMERP(I1.1 & HI1.2, 0, 5)",
            "O1.1 = DATE(01/01, 02/01)",
            "MOD8R = (O1)",
            "POWERON = (V1 = 1)",
            "PROTOCOL = MODBUS",
            "ID = (Boiler room)",
            "SCRIPT 1\nTRIGGER = 1\nENDSCRIPT",
        ],
    );
    insta::assert_snapshot!(text);
}

#[test]
fn mistakes_in_scripts() {
    let script = |body: &str| format!("SCRIPT 1\nTRIGGER = 1\n{body}\nENDSCRIPT");
    let bodies = [
        "IF V1 & V2 THEN\nENDIF",
        "IF R1 THEN\nELSE\nELSE\nENDIF",
        "R0 = (R1 + 1)",
        "VAR Total\nTotl = 1\nV1 = 2\nI1.1 = 1",
        "R0 = @WORD32768\nR1 = RANDOM(5)",
        "Scale(R1)",
        "CALL F(1, 2)\nRET\nSUB F([X])\nR0 = [X]",
        "EXTERN VAR Nobody\nGOTO Nowhere",
        "TRIGGER = O1.1",
    ];
    insta::assert_snapshot!(said(Target::Mcp4, &bodies.map(script).each_ref().map(String::as_str)));
}

#[test]
fn a_terminal_shows_both_places_of_a_conflict() {
    let source = "O1.1 = I1.1\n// città\nO1.1 = I1.2";
    let diagnostic = &checked(source, Some(Target::Mcp4)).diagnostics[0];
    insta::assert_snapshot!(crate::render(diagnostic, &LineIndex::new(source), "hall.equ", 1, false));
}
