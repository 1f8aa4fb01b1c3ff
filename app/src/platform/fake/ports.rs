//! A cable to a controller that a test supplies, and can pull out.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use morsetto_locale::{Message, message};

use super::time::sleep;

const UNPLUGGED: &str = "the adapter is unplugged";

/// Takes what is sent, and gives the answer.
type FarEnd = dyn FnMut(&[u8]) -> Vec<u8>;

#[derive(Clone)]
pub struct Port {
    far_end: Rc<RefCell<FarEnd>>,
    is_plugged_in: Rc<Cell<bool>>,
}

#[derive(Clone)]
pub struct Channel {
    port: Port,
    answer: Rc<RefCell<Vec<u8>>>,
}

impl Port {
    pub fn to(far_end: impl FnMut(&[u8]) -> Vec<u8> + 'static) -> Self {
        Self { far_end: Rc::new(RefCell::new(far_end)), is_plugged_in: Rc::new(Cell::new(true)) }
    }

    pub fn set_plugged_in(&self, is_plugged_in: bool) {
        self.is_plugged_in.set(is_plugged_in);
    }

    pub fn is_network(&self) -> bool {
        false
    }

    fn check(&self) -> Result<(), String> {
        if self.is_plugged_in.get() { Ok(()) } else { Err(UNPLUGGED.to_owned()) }
    }

    pub async fn open(&self, _baud: u32) -> Result<Channel, String> {
        self.check().map(|()| Channel { port: self.clone(), answer: Rc::default() })
    }
}

impl Channel {
    pub fn name(&self) -> Message {
        message!("serial port")
    }

    pub fn baud(&self) -> Option<u32> {
        None
    }

    pub async fn set_baud(&self, _baud: u32) -> Result<(), String> {
        self.port.check()
    }

    pub async fn send(&self, bytes: &[u8]) -> Result<(), String> {
        self.send_without_waiting(bytes);
        self.port.check()
    }

    pub fn send_without_waiting(&self, bytes: &[u8]) {
        if self.port.is_plugged_in.get() {
            self.answer.borrow_mut().extend(self.port.far_end.borrow_mut()(bytes));
        }
    }

    pub async fn receive(&self, milliseconds: u32) -> Result<Vec<u8>, String> {
        let answer = self.answer.take();
        sleep(if answer.is_empty() { milliseconds } else { 1 }).await;
        self.port.check().map(|()| answer)
    }

    pub async fn close(&self) {}
}
