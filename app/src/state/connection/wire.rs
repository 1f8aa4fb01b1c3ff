//! The wires that a page has: a serial port or the bridge, and the demo.

use std::cell::RefCell;
use std::rc::Rc;

use morsetto_link::device::Firmware;
use morsetto_link::host::Wire;
use morsetto_link::host::supervisor::Dialer;

use super::demo::Demo;
use crate::platform::language::{t, tf, translated};
use crate::platform::ports::{Channel, Port};
use crate::platform::time::{real_ms, sleep, wall_clock};
use crate::state::workspace::Analysis;

/// What a wire can be opened from, again and again.
#[derive(Clone)]
pub enum Source {
    Port {
        port: Port,
        /// The channel that is open now.
        open: Rc<RefCell<Option<Channel>>>,
    },
    Demo {
        demo: Rc<RefCell<Demo>>,
        began_ms: f64,
    },
}

impl Source {
    pub fn port(port: Port) -> Self {
        Self::Port { port, open: Rc::default() }
    }

    pub fn demo(firmware: Firmware) -> Self {
        Self::of_demo(Demo::new(firmware, wall_clock()))
    }

    /// A stock controller that has been prepared with the open program, if that can be done.
    pub fn prepared_demo(open: &Analysis) -> Self {
        Self::of_demo(Demo::prepared(open.parts().and_then(|parts| parts.as_ref().ok()), wall_clock()))
    }

    fn of_demo(demo: Demo) -> Self {
        Self::Demo { demo: Rc::new(RefCell::new(demo)), began_ms: real_ms() }
    }

    /// For a page that has no time left to wait. The demo goes when the page does, and needs nothing.
    pub(super) fn send_without_waiting(&self, bytes: &[u8]) {
        if let Self::Port { open, .. } = self
            && let Some(channel) = open.borrow().as_ref()
        {
            channel.send_without_waiting(bytes);
        }
    }
}

impl Dialer for Source {
    type Wire = PageWire;

    fn now_ms(&self) -> u64 {
        real_ms() as u64
    }

    async fn dial(&mut self, baud: u32) -> Result<PageWire, String> {
        match self {
            Self::Port { port, open } => {
                let channel = port.open(baud).await?;
                open.replace(Some(channel.clone()));
                Ok(PageWire::Port(channel))
            }
            Self::Demo { demo, began_ms } => {
                Ok(PageWire::Demo { demo: demo.clone(), began_ms: *began_ms, answer: Vec::new() })
            }
        }
    }

    async fn hang_up(&mut self, wire: PageWire) {
        if let (Self::Port { open, .. }, PageWire::Port(channel)) = (self, wire) {
            open.take();
            channel.close().await;
        }
    }

    fn is_network(&self) -> bool {
        matches!(self, Self::Port { port, .. } if port.is_network())
    }
}

pub enum PageWire {
    Port(Channel),
    Demo { demo: Rc<RefCell<Demo>>, began_ms: f64, answer: Vec<u8> },
}

impl PageWire {
    pub fn is_demo(&self) -> bool {
        matches!(self, Self::Demo { .. })
    }

    pub fn description(&self) -> String {
        let Self::Port(channel) = self else { return t("inside this page").to_owned() };
        let name = translated(channel.name());
        match channel.baud() {
            Some(baud) => tf("{}, {} baud", &[&name, &baud]),
            None => name,
        }
    }
}

impl Wire for PageWire {
    fn now_ms(&self) -> u64 {
        real_ms() as u64
    }

    async fn send(&mut self, bytes: &[u8]) -> Result<(), String> {
        match self {
            Self::Port(channel) => channel.send(bytes).await,
            Self::Demo { demo, began_ms, answer } => {
                answer.extend(demo.borrow_mut().serve(bytes, (real_ms() - *began_ms) as u64));
                Ok(())
            }
        }
    }

    async fn receive(&mut self, until: u64) -> Result<Vec<u8>, String> {
        let wait_ms = until.saturating_sub(self.now_ms()) as u32;
        match self {
            Self::Port(channel) => channel.receive(wait_ms).await,
            Self::Demo { answer, .. } => {
                sleep(if answer.is_empty() { wait_ms } else { 1 }).await;
                Ok(std::mem::take(answer))
            }
        }
    }

    fn baud(&self) -> Option<u32> {
        match self {
            Self::Port(channel) => channel.baud(),
            Self::Demo { .. } => None,
        }
    }

    async fn set_baud(&mut self, baud: u32) -> Result<(), String> {
        match self {
            Self::Port(channel) => channel.set_baud(baud).await,
            Self::Demo { .. } => Ok(()),
        }
    }
}
