//! A host's wire straight to a device, with a simulated clock, for tests and benchmarks.

use std::cell::{RefCell, RefMut};
use std::rc::Rc;

use super::{Device, Listener, Origin, Volatile};
use crate::host::Wire;

/// A start bit, eight data bits and a stop bit.
const BITS_IN_A_BYTE: u64 = 10;
/// While the host waits, the device is advanced in steps of this length.
const STEP_MS: u64 = 25;

/// Sees the device before each frame reaches it, and gives false to lose that frame.
pub type Tap = Box<dyn FnMut(&mut Device, &[u8]) -> bool>;

struct Ends {
    device: Device,
    listener: Listener,
    baud: u32,
    now_us: u64,
    answer: Vec<u8>,
    tap: Tap,
}

/// A serial line that exists only in memory. Bytes take as long as its baud rate says. Clones are the same line.
#[derive(Clone)]
pub struct InMemory(Rc<RefCell<Ends>>);

impl Ends {
    fn carry(&mut self, bytes: usize) {
        self.now_us += bytes as u64 * BITS_IN_A_BYTE * 1_000_000 / u64::from(self.baud);
    }

    fn serve(&mut self, bytes: &[u8]) {
        // On simulated time no program is too heavy to keep up.
        self.device.vm_mut().run_until(self.now_us / 1000);
        let answer = self.device.serve(&mut self.listener, bytes, self.now_us / 1000, &mut Volatile);
        self.answer.extend(answer);
    }
}

impl InMemory {
    /// A line to the device's first port.
    pub fn new(device: Device, baud: u32) -> Self {
        let listener = Listener::new(Origin::Com(1), true);
        let tap = Box::new(|_: &mut Device, _: &[u8]| true);
        Self(Rc::new(RefCell::new(Ends { device, listener, baud, now_us: 0, answer: Vec::new(), tap })))
    }

    /// The device at the other end.
    pub fn device(&self) -> RefMut<'_, Device> {
        RefMut::map(self.0.borrow_mut(), |ends| &mut ends.device)
    }

    /// Replaces the line's [`Tap`].
    pub fn tap(&self, tap: impl FnMut(&mut Device, &[u8]) -> bool + 'static) {
        self.0.borrow_mut().tap = Box::new(tap);
    }

    /// Lets time pass.
    pub fn wait(&self, milliseconds: u64) {
        let mut ends = self.0.borrow_mut();
        ends.now_us += milliseconds * 1000;
        ends.serve(&[]);
    }
}

impl Wire for InMemory {
    fn now_ms(&self) -> u64 {
        self.0.borrow().now_us / 1000
    }

    async fn send(&mut self, bytes: &[u8]) -> Result<(), String> {
        let ends = &mut *self.0.borrow_mut();
        ends.carry(bytes.len());
        ends.serve(&[]);
        if (ends.tap)(&mut ends.device, bytes) {
            ends.serve(bytes);
        }
        Ok(())
    }

    async fn receive(&mut self, until: u64) -> Result<Vec<u8>, String> {
        while self.0.borrow().answer.is_empty() && self.now_ms() < until {
            self.wait(STEP_MS.min(until - self.now_ms()));
        }
        let mut ends = self.0.borrow_mut();
        let answer = std::mem::take(&mut ends.answer);
        ends.carry(answer.len());
        Ok(answer)
    }

    fn baud(&self) -> Option<u32> {
        Some(self.0.borrow().baud)
    }
}
