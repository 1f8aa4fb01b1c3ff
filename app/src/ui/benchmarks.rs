//! The compiler and the vm with no page around them, so that e2e/bench.ts times the wasm that is shipped.

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn compiles(program: &str) -> bool {
    morsetto_compiler::compile(program, None).image.is_some()
}

/// `program` stands for any file that the scenario names.
#[wasm_bindgen]
pub fn passes(scenario: &str, program: &str) -> bool {
    morsetto_scenario::run(scenario, "", |_| Ok(program.to_owned())).all(|outcome| outcome.failure.is_none())
}
