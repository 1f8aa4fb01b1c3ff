//! The wires that a page has: a serial port or the bridge (app/js/ports.ts), and the demo.

use std::cell::RefCell;
use std::rc::Rc;

use js_sys::Uint8Array;
use morsetto_link::device::Firmware;
use morsetto_link::host::Wire;
use morsetto_link::host::supervisor::Dialer;
use wasm_bindgen::prelude::*;

use crate::demo::Demo;
use crate::ui::browser::{real_ms, wall_clock};
use crate::ui::language::{t, tf};

#[wasm_bindgen(raw_module = "./ports.js")]
extern "C" {
    #[derive(Clone)]
    pub type PortSource;
    #[derive(Clone)]
    pub type Channel;

    pub async fn sleep(milliseconds: u32);
    #[wasm_bindgen(js_name = serialSupport)]
    pub fn serial_support() -> String;
    #[wasm_bindgen(js_name = knownPorts, catch)]
    async fn known_ports() -> Result<JsValue, JsValue>;
    #[wasm_bindgen(js_name = pickPort, catch)]
    async fn pick_port() -> Result<JsValue, JsValue>;
    pub fn bridge() -> Option<PortSource>;

    #[wasm_bindgen(method, getter)]
    pub fn name(this: &PortSource) -> String;
    #[wasm_bindgen(method, getter, js_name = isNetwork)]
    fn is_network(this: &PortSource) -> bool;
    #[wasm_bindgen(method, catch)]
    async fn open(this: &PortSource, baud: u32) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(method, getter)]
    fn name(this: &Channel) -> String;
    #[wasm_bindgen(method, getter)]
    fn baud(this: &Channel) -> u32;
    #[wasm_bindgen(method, catch)]
    async fn send(this: &Channel, bytes: Uint8Array) -> Result<(), JsValue>;
    #[wasm_bindgen(method, js_name = send)]
    fn start_sending(this: &Channel, bytes: Uint8Array) -> js_sys::Promise;
    #[wasm_bindgen(method, catch)]
    async fn receive(this: &Channel, milliseconds: u32) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method, catch, js_name = setBaud)]
    async fn set_baud(this: &Channel, baud: u32) -> Result<(), JsValue>;
    #[wasm_bindgen(method, catch)]
    async fn close(this: &Channel) -> Result<(), JsValue>;
}

fn reason(error: JsValue) -> String {
    error.dyn_ref::<js_sys::Error>().map_or("the port has failed".to_owned(), |error| error.message().into())
}

impl PortSource {
    pub async fn known() -> Vec<Self> {
        known_ports()
            .await
            .map(|ports| js_sys::Array::from(&ports).iter().map(JsCast::unchecked_into).collect())
            .unwrap_or_default()
    }

    /// None if the user picked none.
    pub async fn pick() -> Option<Self> {
        pick_port().await.ok().map(JsCast::unchecked_into)
    }
}

#[derive(Clone)]
pub enum Source {
    Port {
        port: PortSource,
        /// The channel that is open now.
        open: Rc<RefCell<Option<Channel>>>,
    },
    Demo {
        demo: Rc<RefCell<Demo>>,
        began_ms: f64,
    },
}

impl Source {
    pub fn port(port: PortSource) -> Self {
        Self::Port { port, open: Rc::default() }
    }

    pub fn demo(firmware: Firmware) -> Self {
        Self::Demo { demo: Rc::new(RefCell::new(Demo::new(firmware, wall_clock()))), began_ms: real_ms() }
    }

    /// For a page that has no time left to wait. The demo goes when the page does, and needs nothing.
    pub fn send_at_once(&self, bytes: &[u8]) {
        if let Self::Port { open, .. } = self
            && let Some(channel) = open.borrow().as_ref()
        {
            // Nobody is left to hear of a failure.
            let ignore = Closure::once(|_| ());
            _ = channel.start_sending(bytes.into()).catch(&ignore);
            ignore.forget();
        }
    }
}

impl Dialer for Source {
    type Wire = PageWire;

    fn now_ms(&self) -> u64 {
        real_ms() as u64
    }

    async fn dial(&mut self, baud: u32) -> Result<PageWire, String> {
        Ok(match self {
            Self::Port { port, open } => {
                let channel: Channel = port.open(baud).await.map_err(reason)?.unchecked_into();
                open.replace(Some(channel.clone()));
                PageWire::Port(channel)
            }
            Self::Demo { demo, began_ms } => {
                PageWire::Demo { demo: demo.clone(), began_ms: *began_ms, answer: Vec::new() }
            }
        })
    }

    async fn hang_up(&mut self, wire: PageWire) {
        if let (Self::Port { open, .. }, PageWire::Port(channel)) = (self, wire) {
            open.take();
            _ = channel.close().await;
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
    pub fn describe(&self) -> String {
        match (self, self.baud()) {
            (Self::Port(channel), Some(baud)) => tf("{}, {} baud", &[&t(&channel.name()).to_owned(), &baud]),
            (Self::Port(channel), None) => t(&channel.name()).to_owned(),
            (Self::Demo { .. }, _) => t("inside this page").to_owned(),
        }
    }
}

impl Wire for PageWire {
    fn now_ms(&self) -> u64 {
        real_ms() as u64
    }

    async fn send(&mut self, bytes: &[u8]) -> Result<(), String> {
        match self {
            Self::Port(channel) => channel.send(bytes.into()).await.map_err(reason)?,
            Self::Demo { demo, began_ms, answer } => {
                answer.extend(demo.borrow_mut().serve(bytes, (real_ms() - *began_ms) as u64))
            }
        }
        Ok(())
    }

    async fn receive(&mut self, until: u64) -> Result<Vec<u8>, String> {
        let patience = until.saturating_sub(self.now_ms()) as u32;
        match self {
            Self::Port(channel) => {
                Ok(Uint8Array::new(&channel.receive(patience).await.map_err(reason)?).to_vec())
            }
            Self::Demo { answer, .. } => {
                sleep(if answer.is_empty() { patience } else { 1 }).await;
                Ok(std::mem::take(answer))
            }
        }
    }

    fn baud(&self) -> Option<u32> {
        if let Self::Port(channel) = self { Some(channel.baud()).filter(|&baud| baud > 0) } else { None }
    }

    async fn set_baud(&mut self, baud: u32) -> Result<(), String> {
        if let Self::Port(channel) = self { channel.set_baud(baud).await.map_err(reason) } else { Ok(()) }
    }
}
