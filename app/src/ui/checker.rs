//! Hands a long program to the worker in app/src/bin/checker.rs, so that typing does not wait for the compiler.

use std::cell::RefCell;
use std::rc::Rc;

use gloo::events::EventListener;
use js_sys::Uint8Array;
use morsetto_model::Target;
use morsetto_project::Layout;
use wasm_bindgen::JsCast;
use web_sys::{MessageEvent, Worker};

use crate::analysis::Diagnosis;

#[derive(Default)]
struct Jobs {
    /// The worker says when it can take one: at its start, and with each answer.
    is_ready: bool,
    running: Option<(String, Layout)>,
    /// Only the newest text waits.
    waiting: Option<(String, Layout, Option<Target>)>,
}

impl Jobs {
    fn send_next(&mut self, worker: &Worker) {
        let Some((text, layout, target)) = self.waiting.take_if(|_| self.is_ready) else { return };
        let request = postcard::to_allocvec(&(&text, target)).unwrap_or_default();
        self.is_ready = worker.post_message(&Uint8Array::from(&request[..])).is_err();
        self.running = Some((text, layout));
    }
}

/// Without a worker it never answers, and the diagnostics come in the next pause.
pub struct Checker {
    worker: Option<(Worker, EventListener)>,
    jobs: Rc<RefCell<Jobs>>,
}

impl Checker {
    /// `tell` hears only of the newest text.
    pub fn start(tell: impl Fn(Diagnosis) + 'static) -> Self {
        let jobs = Rc::<RefCell<Jobs>>::default();
        let listening = |worker: Worker| {
            let (jobs, own) = (jobs.clone(), worker.clone());
            let listener = EventListener::new(&worker, "message", move |event| {
                let mut jobs = jobs.borrow_mut();
                let newest = jobs.running.take().filter(|_| jobs.waiting.is_none());
                jobs.is_ready = true;
                jobs.send_next(&own);
                let Some((text, layout)) = newest else { return };
                let answer = Uint8Array::new(&event.unchecked_ref::<MessageEvent>().data()).to_vec();
                if let Ok(diagnostics) = postcard::from_bytes(&answer) {
                    tell(Diagnosis { text, layout, diagnostics });
                }
            });
            (worker, listener)
        };
        Self { worker: Worker::new("checker_loader.js").ok().map(listening), jobs }
    }

    pub fn check(&self, text: String, layout: Layout, target: Option<Target>) {
        let Some((worker, _)) = &self.worker else { return };
        let mut jobs = self.jobs.borrow_mut();
        jobs.waiting = Some((text, layout, target));
        jobs.send_next(worker);
    }
}
