use morsetto_compiler::{Code, TargetSource};
use morsetto_model::Target::{self, *};

use crate::{checked, codes};

#[test]
fn the_target_is_guessed_from_what_the_file_uses() {
    let cases = [
        ("O1.1 = SI1.1 & RI1.2", Mcp4),
        ("O1:2.1 = AI1 = 5", Mcp4),
        ("DF4I = (I1)", Dfcp4),
        ("O200.1 = I1.1", Dfcp4),
        ("V130.1 = V1", Dfcp4),
        ("#define %A% I1.1\nO1.1 = %A%", Mcp),
        ("V1 = C = 1,3 UV5", Mcp),
        ("O1.1 = A1 > 5", Mcp),
        ("O1.1 = CLOCK(C0, C2)", Mcp),
        ("ADDRESS = 4\nPROTOCOL = MODBUS", McpPlus),
        // One slip does not outweigh the rest.
        ("MOD8R = (O1)\nAO2 = R1\nO1.1 = C0 > 1 UI1.1", Mcp4),
        ("SCRIPT 1\nTRIGGER = 1\nVAR A1\nA1 = 5\nR0 = [A1]\nENDSCRIPT", Mcp4),
    ];
    for (source, target) in cases {
        let compilation = checked(source, None);
        assert_eq!(
            (compilation.target, compilation.target_source),
            (target, TargetSource::Guessed),
            "{source}"
        );
        assert!(compilation.diagnostics.iter().any(|diagnostic| diagnostic.code == Code::GuessedTarget));
    }
}

#[test]
fn a_choice_beats_the_comment_and_the_comment_beats_the_guess() {
    let source = "O1.1 = I1.1 //Target : MCP–Plus (the garage)";
    assert_eq!(checked(source, None).target, McpPlus);
    assert_eq!(checked(source, Some(Dfcp4)).target, Dfcp4);
}

#[test]
fn a_doubtful_comment_is_never_read_as_the_wrong_machine() {
    assert_eq!(checked("// target: MCP 4", None).target, Mcp4);
    assert_eq!(checked("// target: 21 degrees", None).target_source, TargetSource::Guessed);
    assert_eq!(checked("// Target: temperatura", None).diagnostics.len(), 1);
    for source in ["// target: MCP 4.x", "// target: mcp 4 in the cellar", "// target: mcp\n// target: mcp4"]
    {
        assert_eq!(codes(source, None), [Code::UnknownTarget], "{source}");
    }
}

/// `count` lines, in which `#` is the line's number from `first` on.
fn lines(pattern: &str, first: usize, count: usize) -> String {
    (first..first + count).map(|number| pattern.replace('#', &number.to_string()) + "\n").collect()
}

#[test]
fn each_limit_of_a_controller_is_reached_and_not_passed() {
    type Program = fn(usize) -> String;
    let limits: [(Target, usize, Program); 24] = [
        (Mcp4, 512, |n| lines("V# = TIMER(I1.1, 1, 1)", 1, n)),
        (Mcp, 256, |n| lines("V# = TIMER(I1.1, 1, 1)", 1, n)),
        (Mcp, 512, |n| lines("V# = C > 1 UI1.1", 1, n)),
        (Mcp4, 16, |n| lines("SEND# = (V1, B1)", 1, n)),
        (Mcp4, 16, |n| lines("SCHEDULER # (V#)", 1, n)),
        (Mcp4, 127, |n| lines("SCRIPT #\nENDSCRIPT", 1, n)),
        (Mcp4, 256, |n| lines("MACRO M#()\nENDMACRO", 1, n)),
        (Mcp4, 32, |n| format!("MACRO M({})\nENDMACRO", lines("X#", 1, n).trim().replace('\n', ","))),
        (Mcp4, 32, |n| lines("SHARE = (R#..R#)", 1, n)),
        (Mcp4, 128, |n| format!("SHARE = (V1..V{n})")),
        (Mcp4, 8, |n| format!("ADDRESS = (1)\n{}", lines("NETWORK = (R#..R#)", 1, n))),
        (Dfcp4, 124, |n| format!("ADDRESS = (1)\nNETWORK = (V1..V16)\nNETWORK = (R1..R{n})")),
        (Mcp4, 32, |n| format!("NODESNUM = ({n})")),
        (Mcp4, 255, |n| format!("ADDRESS = ({n})")),
        (Mcp4, 63, |n| format!("ID = ({})", "è".repeat(n))),
        (Mcp4, 4, |n| format!("COM{n} = (FXPXT)")),
        (Mcp4, 31, |n| format!("MODBUS {n} = (W0, 1, R0)")),
        (Mcp4, 24, |n| format!("MODBUS 1 (500, V1) = (W0, {n}, R1000)")),
        (Mcp4, 9, |n| format!("MODBUS 1 = (W39991, {n}, R0)")),
        (Mcp4, 12, |n| format!("LOCALIZE = (LONGITUDE = 0, LATITUDE = 0, TIMEZONE = -{n})")),
        (Mcp4, 90, |n| format!("LOCALIZE = (LONGITUDE = -180.0, LATITUDE = {n}, TIMEZONE = 0)")),
        (Dfcp4, 254, |n| format!("PUBLICV = ({n}, 8, 4)")),
        (Mcp, 17, |n| format!("MODEM ( AT{} \\\nTEL1=1 TEL2=2 TEL3=3 TEL4=4 )", "Z".repeat(n - 2))),
        (Mcp, 15, |n| format!("MODEM ( TEL1={} TEL2=2 TEL3=3 TEL4=4 )", "1".repeat(n))),
    ];
    for (target, limit, program) in limits {
        let compiles = |size| checked(&program(size), Some(target)).image.is_some();
        assert!(compiles(limit) && !compiles(limit + 1), "{}", program(limit.min(3)));
    }
}

#[test]
fn sound_programs_get_no_warning() {
    let programs = [
        "V1 = I1.1 & !I1.2 | V1 & I1.1\nO1.1 = V1",
        "V1 = TIMER(!V1, 5, 5)",
        "V1 = I1.1 & !V2\nV2 = !I1.1 & !V1\nO1.1 = V1",
        "V1 = C0,R > 1 S(1)I1.1",
        "CLIMA = (I1)\nMOD8R = (O1)\nO1.1 = I1.1 | AI1 > 5",
        "POWERON = (V1 = -)\nV2032 = V1\nO1.1 = V2001",
        "ADDRESS = (1)\nNETWORK = (V1..V16)\nV1 = V17",
        "R1 = R2\nR2 = R1",
    ];
    for program in programs {
        assert_eq!(codes(program, Some(Mcp4)), [], "{program}");
    }
}
