//! Hands a long program to the worker, one text at a time.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use morsetto_model::Target;
use morsetto_project::Layout;

use super::analysis::Diagnosis;
use crate::platform::checking;
use crate::platform::worker::Worker;

struct Job {
    text: String,
    layout: Layout,
    target: Option<Target>,
}

#[derive(Default)]
struct Queue {
    worker: Option<Worker>,
    /// The worker says when it can take a job: at its start, and with each answer.
    is_ready: bool,
    running: Option<Job>,
    /// Only the newest text waits.
    waiting: Option<Job>,
}

impl Queue {
    fn send_next(&mut self) {
        let Some(worker) = self.worker.as_ref().filter(|_| self.is_ready) else { return };
        let Some(job) = self.waiting.take() else { return };
        let is_sent = worker.send(&checking::request(&job.text, job.target));
        self.is_ready = !is_sent;
        self.running = Some(job);
    }

    /// Gives the diagnosis, unless a newer text was waiting already.
    fn take_answer(&mut self, answer: &[u8]) -> Option<Diagnosis> {
        let finished = self.running.take().filter(|_| self.waiting.is_none());
        self.is_ready = true;
        self.send_next();
        let Job { text, layout, .. } = finished?;
        Some(Diagnosis { text, layout, diagnostics: checking::read_answer(answer)? })
    }
}

/// Without a worker it never answers, and the diagnostics come in the next pause.
pub struct Checker(Rc<RefCell<Queue>>);

impl Checker {
    /// `tell` hears only of the newest text.
    pub fn start(tell: impl Fn(Diagnosis) + 'static) -> Self {
        Self(Rc::new_cyclic(|queue: &Weak<RefCell<Queue>>| {
            let queue = queue.clone();
            let hear = move |answer: Vec<u8>| {
                if let Some(diagnosis) =
                    queue.upgrade().and_then(|queue| queue.borrow_mut().take_answer(&answer))
                {
                    tell(diagnosis);
                }
            };
            RefCell::new(Queue { worker: Worker::start(hear), ..Queue::default() })
        }))
    }

    pub fn check(&self, text: String, layout: Layout, target: Option<Target>) {
        let mut queue = self.0.borrow_mut();
        queue.waiting = Some(Job { text, layout, target });
        queue.send_next();
    }
}
