use crate::codes;

/// Each program in the reference is fenced as `equ` with the targets that it is for.
#[test]
fn every_example_in_the_language_reference_compiles_cleanly() {
    let fences = include_str!("../../../docs/language.md").split("```").skip(1).step_by(2);
    let mut compiled = 0;
    for (info, program) in fences.filter_map(|fence| fence.split_once('\n')) {
        let targets: Vec<_> =
            info.strip_prefix("equ ").expect("a fence names its targets").split(' ').collect();
        for target in targets {
            assert_eq!(codes(program, Some(target.parse().unwrap())), [], "on {target}:\n{program}");
            compiled += 1;
        }
    }
    assert!(compiled > 30);
}
