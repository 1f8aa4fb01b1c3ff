//! The programs under examples/, built into the page.

use morsetto_locale::Language;
use morsetto_model::Target;
use morsetto_project::dashboard::Scale;
use morsetto_project::{Project, Sheet};

pub struct Example {
    pub name: &'static str,
    pub summary: &'static str,
    pub target: Target,
    pub text: &'static str,
    tests: &'static str,
}

/// An example, one of its 8-bit sensors, and what that sensor's full scale stands for.
const SCALES: [(&str, &str, f64, &str); 5] = [
    ("house", "AI5", 25.5, "°C"),
    ("house", "AI6", 25.5, "°C"),
    ("pump-station", "AI3", 255.0, "cm"),
    ("pump-station", "AI4", 255.0, "cm"),
    ("sump-pumps", "AI2", 255.0, "cm"),
];

impl Example {
    pub fn project(&self) -> Project {
        let mut project = Project::from_equ(self.name, self.text);
        // In a project the tests need not name their program, and the devices are the project's own.
        let devices = self.tests.lines().filter_map(|line| line.strip_prefix("device "));
        project.dashboard.devices = devices.map(str::to_owned).collect();
        let tests =
            self.tests.lines().filter(|line| !line.starts_with("program ") && !line.starts_with("device "));
        *project.text_mut(Sheet::Tests) =
            tests.skip_while(|line| line.is_empty()).flat_map(|line| [line, "\n"]).collect();
        for &(_, sensor, high, unit) in SCALES.iter().filter(|(example, ..)| *example == self.name) {
            let scale = Scale { full: 255, low: 0.0, high, unit: unit.to_owned() };
            project.dashboard.points.entry(sensor.to_owned()).or_default().scale = Some(scale);
        }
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

/// It stands apart from [`EXAMPLES`], so that the page starts without the others.
const STAIRWELL: Example = example!("stairwell", Mcp4, "A toggle, timers, a threshold and a counter");

/// The first example in the other languages.
static STARTERS: [(Language, Example); 2] = [
    (Language::Italian, Example { name: "scale", ..example!("it/scale", Mcp4, "") }),
    (Language::Dutch, Example { name: "trappenhuis", ..example!("nl/trappenhuis", Mcp4, "") }),
];

/// What a first visit opens.
pub fn starter(language: Language) -> Project {
    STARTERS.iter().find(|(own, _)| *own == language).map_or(&STAIRWELL, |(_, example)| example).project()
}

pub const EXAMPLES: &[Example] = &[
    STAIRWELL,
    example!("house", Mcp4, "A whole house: lights, shutters, heating and an alarm"),
    example!("pump-station", Mcp4, "Two tanks, duty and standby pumps, a valve and alarms"),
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
    fn every_example_passes_its_tests_as_a_project() {
        for example in EXAMPLES.iter().chain(STARTERS.iter().map(|(_, example)| example)) {
            let project = example.project();
            for outcome in project.run_tests(0, Default::default()) {
                assert_eq!(outcome.failure, None, "{}: {}", example.name, outcome.name);
            }
        }
    }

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
