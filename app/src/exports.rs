//! What JavaScript calls: app/js/page.ts, app/js/checker.ts and the benchmarks.

use morsetto_locale::Language;
use wasm_bindgen::prelude::*;

use crate::platform::{self, on_demand::on_demand};

#[wasm_bindgen(js_name = startPage)]
pub async fn start_page() {
    std::panic::set_hook(Box::new(|panic| {
        console_error_panic_hook::hook(panic);
        platform::page::set_state("crashed");
    }));
    crate::views::mount().await;
}

/// The worker runs the same module as the page, and gets the page's texts.
#[wasm_bindgen(js_name = startChecker)]
pub fn start_checker(language_code: &str, texts: JsValue) {
    if let Some(language) = Language::of_tag(language_code) {
        platform::texts::use_texts(language, texts);
    }
}

#[wasm_bindgen]
pub fn check(request: &[u8]) -> Vec<u8> {
    platform::checking::answer(request)
}

/// `send` gets each answer, or an empty one if the prover cannot be fetched.
#[wasm_bindgen]
pub async fn prove(request: Vec<u8>, send: js_sys::Function) {
    type Prover = fn(&[u8], fn() -> f64, &dyn Fn(Vec<u8>));
    use platform::proving::answer;
    let send = |answer: Vec<u8>| _ = send.call1(&JsValue::NULL, &js_sys::Uint8Array::from(&answer[..]));
    match on_demand!(proofs, answer as Prover).await {
        Ok(prover) => prover(&request, js_sys::Date::now, &send),
        Err(_) => send(Vec::new()),
    }
}

/// For e2e/bench.ts, which times the compiler that is shipped with no page around it.
#[wasm_bindgen]
pub fn compiles(program: &str) -> bool {
    morsetto_compiler::compile(program, None).image.is_some()
}

/// The same for the vm. `program` stands for any file that the scenario names.
#[wasm_bindgen]
pub async fn passes(scenario: &str, program: &str) -> bool {
    fn run(scenario: &str, program: &str) -> bool {
        let mut outcomes = morsetto_scenario::run(scenario, "", |_| Ok(program.to_owned()));
        outcomes.all(|outcome| outcome.failure.is_none())
    }
    on_demand!(tests, run as fn(&str, &str) -> bool).await.is_ok_and(|run| run(scenario, program))
}
