//! A worker that takes a while for each answer.

use std::rc::Rc;

use super::time::sleep;
use crate::platform::{checking, proving, spawn};

pub const ANSWER_MS: u32 = 50;

pub struct Worker(Rc<dyn Fn(Vec<u8>)>);

impl Worker {
    pub fn start(hear: impl Fn(Vec<u8>) + 'static) -> Option<Self> {
        let worker = Self(Rc::new(hear));
        worker.send(&[]);
        Some(worker)
    }

    pub fn start_proving(request: Vec<u8>, hear: impl Fn(Vec<u8>) + 'static) -> Option<Self> {
        let worker = Self(Rc::new(hear));
        let hear = worker.0.clone();
        spawn(async move {
            sleep(ANSWER_MS).await;
            proving::answer(&request, || 0.0, &*hear);
        });
        Some(worker)
    }

    pub fn send(&self, request: &[u8]) -> bool {
        let hear = self.0.clone();
        let answer = checking::answer(request);
        spawn(async move {
            sleep(ANSWER_MS).await;
            hear(answer);
        });
        true
    }
}
