//! Every frame decoder, at the device and at the host.
//!
//! Two bytes choose the set-up. Then come pieces: a length, a byte that says which checksum to add and
//! how long to pause, and the bytes.

use morsetto_link::device::{Device, Firmware, Listener, Origin, Volatile};
use morsetto_link::fxp;
use morsetto_link::host::{Line, List, Timing, Wire, connect};
use morsetto_link::modbus::{self, Framing};
use morsetto_model::Target;
use morsetto_vm::Vm;

const MODERN: &str = "ADDRESS = (1)\nCOM1 = (FXPXT, MODBUS)\nLAN1 = (FXPXT, MODBUS-)\nV1 = TIMER(I1.1, 5, 5)
    MODBUS 5 (500, V20) = ( W2048, 2, R100 )\nEVENT = (\\\nV1, ON, OFF \\\n)";
const PROGRAMS: [(Target, &str); 4] = [
    (Target::Mcp4, MODERN),
    (Target::Dfcp4, MODERN),
    (Target::Mcp, "O1.1 = TIMER(I1.1, 5, 5)"),
    (Target::McpPlus, "ADDRESS = 1\nPROTOCOL = MODBUS\nO1.1 = TIMER(I1.1, 5, 5)"),
];

/// Bits of the first set-up byte. Its lowest two choose the program.
const IS_STOCK: u8 = 0b0100;
const HAS_ECHO: u8 = 0b1000;

thread_local! {
    static POWERED: [Vm; 4] = PROGRAMS.map(|(target, source)| {
        let compilation = morsetto_compiler::compile(source, Some(target));
        let image = compilation.image.unwrap_or_else(|| panic!("{:?}", compilation.diagnostics));
        let mut vm = Vm::new(image, crate::programs::START);
        vm.power_up();
        vm
    });
}

struct Piece {
    pause_ms: u64,
    frame: Vec<u8>,
}

fn next_piece(rest: &mut &[u8]) -> Option<Piece> {
    let &[length, kind] = rest.split_off(..2)? else { return None };
    let body = rest.split_off(..usize::from(length).min(rest.len()))?;
    let modbus = |framing| modbus::Frame { framing, unit: body[0], pdu: body[1..].to_vec() }.to_bytes();
    let frame = match (kind % 4, body) {
        (1, [node, code, data @ ..]) => {
            fxp::Frame { node: *node, code: *code, data: data.to_vec() }.to_bytes()
        }
        (2, [_, ..]) => modbus(Framing::Rtu),
        (3, [_, ..]) => modbus(Framing::Tcp { transaction: 1 }),
        _ => body.to_vec(),
    };
    Some(Piece { pause_ms: u64::from(kind / 4).pow(2), frame })
}

/// A controller whose answers are overwritten, or replaced, as the fuzzer says.
struct Unreliable<'a> {
    device: Device,
    listener: Listener,
    script: &'a [u8],
    answer: Vec<u8>,
    now: u64,
}

impl Wire for Unreliable<'_> {
    fn now_ms(&self) -> u64 {
        self.now
    }

    async fn send(&mut self, bytes: &[u8]) -> Result<(), String> {
        self.answer = self.device.serve(&mut self.listener, bytes, self.now, &mut Volatile);
        match (next_piece(&mut self.script), &self.answer[..]) {
            (None, _) => {}
            // A piece without a pause overwrites the start of the answer's data, and leaves its frame valid.
            (Some(Piece { pause_ms: 0, frame: patch }), [node, code, _, data @ .., _, _]) => {
                let mut data = data.to_vec();
                let length = patch.len().min(data.len());
                data[..length].copy_from_slice(&patch[..length]);
                self.answer = fxp::Frame { node: *node, code: *code, data }.to_bytes();
            }
            (Some(piece), _) => self.answer = piece.frame,
        }
        Ok(())
    }

    async fn receive(&mut self, until: u64) -> Result<Vec<u8>, String> {
        self.now = if self.answer.is_empty() { until.max(self.now) } else { self.now + 1 };
        Ok(std::mem::take(&mut self.answer))
    }

    fn baud(&self) -> Option<u32> {
        None
    }

    async fn set_baud(&mut self, _: u32) -> Result<(), String> {
        Ok(())
    }
}

async fn ask(wire: Unreliable<'_>, question: u8) {
    let target = wire.device.vm().image().target;
    let Ok(mut controller) = connect(Line::new(wire, Timing::default()), &[], target, |_| true).await else {
        return;
    };
    match question % 4 {
        0 => _ = controller.clock().await,
        1 => _ = controller.modules().await,
        2 => _ = controller.download(|_, _| true).await,
        _ => {
            for list in [List::Events, List::Values, List::ModemAlarms] {
                for record in controller.records(list).await.unwrap_or_default() {
                    _ = record.time();
                }
            }
        }
    }
}

pub fn both_ends(bytes: &[u8]) {
    let Some((&[setup, role], script)) = bytes.split_first_chunk() else { return };
    let firmware = if setup & IS_STOCK == 0 { Firmware::Software } else { Firmware::Stock };
    let vm = POWERED.with(|all| all[usize::from(setup) % all.len()].clone());
    let device = Device::new(vm, None, firmware);
    let listener = |origin| Listener::new(origin, true).with_echo(setup & HAS_ECHO != 0);
    match role % 4 {
        0 => feed(device, listener(Origin::Com(1)), script),
        1 => feed(device, listener(Origin::Socket(0)), script),
        2 => feed(device, listener(Origin::Com(4)), script),
        _ => {
            let listener = listener(Origin::Com(1));
            let wire = Unreliable { device, listener, script, answer: Vec::new(), now: 0 };
            pollster::block_on(ask(wire, role / 4));
        }
    }
}

fn feed(mut device: Device, mut listener: Listener, mut script: &[u8]) {
    let mut now = 0;
    while let Some(piece) = next_piece(&mut script) {
        now += piece.pause_ms;
        device.serve(&mut listener, &piece.frame, now, &mut Volatile);
    }
}
