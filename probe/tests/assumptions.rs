//! The names of the assumptions, in the docs and for a program.

use morsetto_model::Target;
use morsetto_probe::{ASSUMPTIONS, program, relied_on, tries};

fn names(source: &str, target: Target) -> Vec<&'static str> {
    let image = morsetto_compiler::compile(source, Some(target)).image.unwrap();
    relied_on(&image).iter().map(|assumption| assumption.name).collect()
}

#[test]
fn the_docs_name_each_assumption_and_say_which_probe_tries_it() {
    let rows = include_str!("../../docs/assumptions.md").lines().filter_map(|line| line.strip_prefix("| `"));
    let mut documented = Vec::new();
    for row in rows {
        let (name, _) = row.split_once('`').unwrap();
        let expected = match (tries(Target::Mcp4, name), tries(Target::Mcp, name)) {
            (true, true) => "| both |",
            (true, false) => "| modern |",
            (false, true) => "| classic |",
            (false, false) => "| no |",
        };
        assert!(row.ends_with(expected), "{name} should end in {expected}");
        documented.push(name);
    }
    for assumption in ASSUMPTIONS {
        assert!(documented.contains(&assumption.name), "{}", assumption.name);
    }
}

#[test]
fn a_program_relies_only_on_what_it_uses() {
    assert_eq!(names("O1.1 = I1.1 & !I1.2", Target::Mcp4), [""; 0]);
    assert_eq!(
        names("V1 = TI1.1\nO1.1 = TIMER(V1, 0, R3)", Target::Mcp4),
        ["waves", "quiet-power-up", "exact-delay", "delay-read-once"]
    );
    assert_eq!(
        names("O1.1 = C1 > 5 UI1.1 & ZI1.2", Target::Mcp),
        ["quiet-power-up", "classic-counter-order"]
    );
}

#[test]
fn the_probe_is_seen_to_rely_on_what_it_tries() {
    // In these, it is the host that writes or reads.
    let by_host = ["outside-write", "hold", "timer-word"];
    for target in Target::ALL {
        let relied = names(&program(target), target);
        for assumption in
            ASSUMPTIONS.iter().filter(|each| tries(target, each.name) && !by_host.contains(&each.name))
        {
            assert!(relied.contains(&assumption.name), "{target}: {}", assumption.name);
        }
    }
}
