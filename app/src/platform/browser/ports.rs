//! Serial ports and the bridge: app/js/ports.ts. An error is a text for the user, in English if it is our own.

use js_sys::Uint8Array;
use morsetto_locale::{Message, message};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "glue/ports")]
extern "C" {
    /// It can be opened again after it was lost.
    #[derive(Clone)]
    pub type Port;
    /// An open port.
    #[derive(Clone)]
    pub type Channel;
    type PortName;

    #[wasm_bindgen(js_name = serialSupport)]
    fn serial_support_word() -> String;
    #[wasm_bindgen(js_name = knownPorts, catch)]
    async fn known_ports() -> Result<JsValue, JsValue>;
    #[wasm_bindgen(js_name = pickPort, catch)]
    async fn pick_port() -> Result<JsValue, JsValue>;
    /// The bridge, if the page was opened by the link that it prints.
    pub fn bridge() -> Option<Port>;

    #[wasm_bindgen(method, getter)]
    fn kind(this: &PortName) -> String;
    #[wasm_bindgen(method, getter)]
    fn detail(this: &PortName) -> String;

    #[wasm_bindgen(method, getter, js_name = name)]
    fn port_name(this: &Port) -> PortName;
    #[wasm_bindgen(method, getter, js_name = isNetwork)]
    pub fn is_network(this: &Port) -> bool;
    #[wasm_bindgen(method, catch, js_name = open)]
    async fn try_open(this: &Port, baud: u32) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(method, getter, js_name = name)]
    fn channel_name(this: &Channel) -> PortName;
    #[wasm_bindgen(method, getter, js_name = baud)]
    fn baud_or_zero(this: &Channel) -> u32;
    #[wasm_bindgen(method, catch, js_name = send)]
    async fn try_send(this: &Channel, bytes: Uint8Array) -> Result<(), JsValue>;
    #[wasm_bindgen(method, js_name = send)]
    fn start_sending(this: &Channel, bytes: Uint8Array) -> js_sys::Promise;
    #[wasm_bindgen(method, catch, js_name = receive)]
    async fn try_receive(this: &Channel, milliseconds: u32) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method, catch, js_name = setBaud)]
    async fn try_set_baud(this: &Channel, baud: u32) -> Result<(), JsValue>;
    #[wasm_bindgen(method, catch, js_name = close)]
    async fn try_close(this: &Channel) -> Result<(), JsValue>;
}

/// What this browser offers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SerialSupport {
    Full,
    /// Mostly Bluetooth ports.
    Android,
    /// None, because the page is not from https or localhost.
    InsecurePage,
    None,
}

pub fn serial_support() -> SerialSupport {
    match serial_support_word().as_str() {
        "yes" => SerialSupport::Full,
        "android" => SerialSupport::Android,
        "insecure" => SerialSupport::InsecurePage,
        _ => SerialSupport::None,
    }
}

/// The ports that this site has been allowed to use.
pub async fn known() -> Vec<Port> {
    let Ok(ports) = known_ports().await else { return Vec::new() };
    js_sys::Array::from(&ports).iter().map(JsCast::unchecked_into).collect()
}

/// None if the user picks none.
pub async fn pick() -> Option<Port> {
    pick_port().await.ok().map(JsCast::unchecked_into)
}

fn reason(error: JsValue) -> String {
    error.dyn_ref::<js_sys::Error>().map_or("the port has failed".to_owned(), |error| error.message().into())
}

fn worded(name: PortName) -> Message {
    match (name.kind().as_str(), name.detail()) {
        ("usb", ids) => message!("USB adapter {}", ids),
        ("bridge", far_end) => message!("bridge to {}", far_end),
        _ => message!("serial port"),
    }
}

impl Port {
    pub fn name(&self) -> Message {
        worded(self.port_name())
    }

    pub async fn open(&self, baud: u32) -> Result<Channel, String> {
        self.try_open(baud).await.map(JsCast::unchecked_into).map_err(reason)
    }
}

impl Channel {
    pub fn name(&self) -> Message {
        worded(self.channel_name())
    }

    /// None for a wire without a baud rate.
    pub fn baud(&self) -> Option<u32> {
        Some(self.baud_or_zero()).filter(|&baud| baud > 0)
    }

    pub async fn set_baud(&self, baud: u32) -> Result<(), String> {
        self.try_set_baud(baud).await.map_err(reason)
    }

    pub async fn send(&self, bytes: &[u8]) -> Result<(), String> {
        self.try_send(bytes.into()).await.map_err(reason)
    }

    /// For a page that has no time left to wait.
    pub fn send_without_waiting(&self, bytes: &[u8]) {
        // Nobody is left to hear of a failure.
        let ignore = Closure::once(|_| ());
        _ = self.start_sending(bytes.into()).catch(&ignore);
        ignore.forget();
    }

    /// Gives what has arrived, or nothing once the time is up.
    pub async fn receive(&self, milliseconds: u32) -> Result<Vec<u8>, String> {
        self.try_receive(milliseconds).await.map(|bytes| Uint8Array::new(&bytes).to_vec()).map_err(reason)
    }

    pub async fn close(&self) {
        _ = self.try_close().await;
    }
}
