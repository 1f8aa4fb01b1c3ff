//! The workers that check long programs and prove rules: app/js/checker.ts.

use gloo::events::EventListener;
use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;
use web_sys::MessageEvent;

#[wasm_bindgen(raw_module = "glue/start-checker")]
extern "C" {
    #[wasm_bindgen(catch, js_name = startChecker)]
    fn start_checker(module: JsValue, proof: Option<Vec<u8>>) -> Result<web_sys::Worker, JsValue>;
}

pub struct Worker {
    worker: web_sys::Worker,
    _listener: EventListener,
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}

impl Worker {
    /// `hear` gets each answer, after an empty one that says that the worker has started.
    pub fn start(hear: impl Fn(Vec<u8>) + 'static) -> Option<Self> {
        Self::start_with(None, Box::new(hear))
    }

    /// A worker for one request of `proving`. `hear` gets an empty answer if it fails.
    pub fn start_proving(request: Vec<u8>, hear: impl Fn(Vec<u8>) + 'static) -> Option<Self> {
        Self::start_with(Some(request), Box::new(hear))
    }

    fn start_with(proof: Option<Vec<u8>>, hear: Box<dyn Fn(Vec<u8>)>) -> Option<Self> {
        let worker = start_checker(wasm_bindgen::module(), proof).ok()?;
        let listener = EventListener::new(&worker, "message", move |event| {
            hear(Uint8Array::new(&event.unchecked_ref::<MessageEvent>().data()).to_vec());
        });
        Some(Self { worker, _listener: listener })
    }

    /// Tells whether it was sent.
    pub fn send(&self, request: &[u8]) -> bool {
        self.worker.post_message(&Uint8Array::from(request)).is_ok()
    }
}
