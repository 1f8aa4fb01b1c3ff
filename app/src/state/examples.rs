//! The programs under examples/, built into the page.

use morsetto_model::Target;
use morsetto_project::{Project, Sheet};

pub struct Example {
    pub name: &'static str,
    pub summary: &'static str,
    pub target: Target,
    pub text: &'static str,
    tests: &'static str,
}

impl Example {
    pub fn project(&self) -> Project {
        let mut project = Project::from_equ(self.name, self.text);
        // In a project the tests need not name their program.
        let tests = self
            .tests
            .lines()
            .filter(|line| !line.starts_with("program "))
            .skip_while(|line| line.is_empty());
        *project.text_mut(Sheet::Tests) = tests.flat_map(|line| [line, "\n"]).collect();
        project
    }
}

macro_rules! example {
    ($name:literal, $target:ident, $summary:literal) => {
        Example {
            name: $name,
            summary: $summary,
            target: Target::$target,
            text: include_str!(concat!("../../../examples/", $name, ".equ")),
            tests: include_str!(concat!("../../../examples/", $name, ".scn")),
        }
    };
}

/// The first is what a first visit opens.
pub const EXAMPLES: &[Example] = &[
    example!("stairwell", Mcp4, "A toggle, timers, a threshold and a counter"),
    example!("sump-pumps", Mcp4, "Two pumps that take turns, with a latched horn"),
    example!("awnings", Mcp4, "An interlocked motor as a macro, and a wind lock"),
    example!("meeting-room", Mcp4, "DALI scenes, presets and message codes"),
    example!("gate", Mcp4, "Counting cars, with a count that outlasts a power cut"),
    example!("greenhouse", Dfcp4, "A script, the clock and the sun"),
    example!("cold-store", Mcp, "An alarm sequence with a display and a modem"),
    example!("garage-fan", McpPlus, "An analog output, a latch and Modbus"),
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_example_compiles_cleanly_for_its_target() {
        for example in EXAMPLES {
            let compilation = morsetto_compiler::compile(example.text, None);
            assert_eq!(
                (compilation.target, compilation.diagnostics),
                (example.target, vec![]),
                "{}",
                example.name
            );
        }
    }
}
