//! The master that a `MODBUS` directive asks for: it copies slaves' words to registers, and writes
//! a register back when something else has changed it.

use morsetto_model::Place;
use morsetto_model::memory::MemoryMap;
use morsetto_model::program::ModbusSlave;
use morsetto_vm::Vm;

use super::{Frame, Framing};
use crate::Scan;

const SLAVE_SILENT_POINT: u32 = 2017;
const PATIENT_RETRIES: u32 = 50;
/// Leaves the line quiet between two requests, which is how RTU slaves tell frames apart.
const PAUSE_MS: u64 = 20;
const MOST_WORDS_WRITTEN: usize = 123;
const EXCEPTION_FLAG: u8 = 0x80;

struct Block {
    slave: usize,
    read_function: u8,
    first_word: u16,
    /// Each register, with the value that the slave is known to hold.
    registers: Vec<(Place, u16)>,
    /// Exchanges in a row that met silence or an exception.
    failures: u32,
}

struct Slave {
    settings: ModbusSlave,
    /// Exchanges in a row that met silence or an exception, over all its blocks.
    failures: u32,
}

struct Exchange {
    request: Frame,
    /// For a write: the first register of the block, and the values.
    written: Option<(usize, Vec<u16>)>,
    deadline: u64,
}

pub struct Master {
    slaves: Vec<Slave>,
    blocks: Vec<Block>,
    current: usize,
    waiting: Option<Exchange>,
    /// An unanswered request, and until when its answer may still come.
    overdue: Option<(Frame, u64)>,
    received: Vec<u8>,
    next_at: u64,
    /// Exchanges since the last that failed.
    good_run: usize,
}

impl Master {
    pub fn new(vm: &Vm) -> Self {
        let (slaves, map) = (&vm.image().settings.modbus_slaves, vm.image().target.memory());
        let mut blocks = Vec::new();
        for (slave, block) in slaves
            .iter()
            .enumerate()
            .flat_map(|(index, slave)| slave.blocks.iter().map(move |block| (index, block)))
        {
            let (read_function, first_word) = match block.word {
                word @ ..=30_000 => (3, word),
                word @ ..=40_000 => (4, word - 30_001),
                word => (3, word - 40_001),
            };
            let registers =
                map.places_in(block.registers).take(125).map(|place| (place, vm.read(place))).collect();
            blocks.push(Block { slave, read_function, first_word, registers, failures: 0 });
        }
        let slaves = slaves.iter().map(|slave| Slave { settings: slave.clone(), failures: 0 }).collect();
        Self {
            slaves,
            blocks,
            current: 0,
            waiting: None,
            overdue: None,
            received: Vec::new(),
            next_at: 0,
            good_run: 0,
        }
    }

    pub fn is_wanted(&self) -> bool {
        !self.blocks.is_empty()
    }

    /// Takes what the line has brought, and gives what to send.
    pub fn poll(&mut self, vm: &mut Vm, bytes: &[u8], now: u64) -> Vec<u8> {
        self.received.extend(bytes);
        if let Some(exchange) = self.waiting.take() {
            let answer = self.find_answer(&exchange.request);
            if answer.is_none() && now < exchange.deadline {
                self.waiting = Some(exchange);
                return Vec::new();
            }
            self.finish(vm, exchange, answer, now);
        }
        self.received.clear();
        if now < self.next_at || !self.is_wanted() {
            return Vec::new();
        }
        let exchange = self.next_exchange(vm, now);
        // An answer does not say which words it holds, so a late one could pass for another block's.
        let is_alike = |old: &Frame, new: &Frame| {
            old != new && (old.unit, old.pdu[0], &old.pdu[3..5]) == (new.unit, new.pdu[0], &new.pdu[3..5])
        };
        if self.overdue.as_ref().is_some_and(|(old, until)| now < *until && is_alike(old, &exchange.request))
        {
            return Vec::new();
        }
        self.waiting.insert(exchange).request.to_bytes()
    }

    fn next_exchange(&self, vm: &Vm, now: u64) -> Exchange {
        let block = &self.blocks[self.current];
        let slave = &self.slaves[block.slave].settings;
        let is_changed = |&(place, known): &(Place, u16)| block.read_function == 3 && vm.read(place) != known;
        let written = block.registers.iter().position(is_changed).map(|first| {
            let run =
                block.registers[first..].iter().take(MOST_WORDS_WRITTEN).take_while(|each| is_changed(each));
            (first, run.map(|&(place, _)| vm.read(place)).collect::<Vec<_>>())
        });
        let head = |function: u8, first: usize, count: usize| {
            [
                &[function][..],
                &block.first_word.wrapping_add(first as u16).to_be_bytes(),
                &(count as u16).to_be_bytes(),
            ]
            .concat()
        };
        let mut pdu = head(block.read_function, 0, block.registers.len());
        if let Some((first, values)) = &written {
            pdu = head(16, *first, values.len());
            pdu.push(2 * values.len() as u8);
            pdu.extend(values.iter().flat_map(|value| value.to_be_bytes()));
        }
        Exchange {
            request: Frame { framing: Framing::Rtu, unit: slave.address, pdu },
            written,
            deadline: now + u64::from(slave.timeout_ms),
        }
    }

    fn find_answer(&mut self, request: &Frame) -> Option<Vec<u8>> {
        let (echo, function) = (request.to_bytes(), request.pdu[0]);
        if self.received.starts_with(&echo) {
            self.received.drain(..echo.len());
        }
        self.received.drain(..self.received.len().saturating_sub(1024));
        let bytes = 2 * usize::from(request.pdu[4]);
        let (head, length) = if function == 16 {
            (request.pdu[..5].to_vec(), 5)
        } else {
            (vec![function, bytes as u8], 2 + bytes)
        };
        (0..self.received.len()).find_map(|start| {
            let rest = &self.received[start..];
            let length = match rest.split_first().filter(|(unit, _)| **unit == request.unit)?.1 {
                pdu if pdu.starts_with(&head) => length,
                pdu if pdu.starts_with(&[function | EXCEPTION_FLAG]) => 2,
                _ => return None,
            };
            if let Scan::Whole(frame, _) = Frame::scan_rtu(rest, length) { Some(frame.pdu) } else { None }
        })
    }

    fn finish(&mut self, vm: &mut Vm, exchange: Exchange, answer: Option<Vec<u8>>, now: u64) {
        let block = &mut self.blocks[self.current];
        let mut changes = Vec::new();
        match (&answer, &exchange.written) {
            // A refused write is not tried again: the next read puts the slave's own value back.
            (Some(_), Some((first, values))) => block.registers[*first..]
                .iter_mut()
                .zip(values)
                .for_each(|((_, known), &value)| *known = value),
            (Some(pdu), None) => {
                for ((place, known), &word) in block.registers.iter_mut().zip(pdu[2..].as_chunks().0) {
                    // A register that changed while the answer was on its way is still to be written.
                    if block.read_function == 4 || vm.read(*place) == *known {
                        *known = u16::from_be_bytes(word);
                        changes.push((*place, *known));
                    }
                }
            }
            (None, _) => {
                let timeout_ms = self.slaves[block.slave].settings.timeout_ms;
                self.overdue = Some((exchange.request, now + u64::from(timeout_ms)));
            }
        }
        let is_good = answer.is_some_and(|pdu| pdu[0] & EXCEPTION_FLAG == 0);
        changes.extend(self.count_outcome(is_good, vm.image().target.memory()));
        vm.write(changes);
        self.current = (self.current + 1) % self.blocks.len();
        self.next_at = now + PAUSE_MS;
    }

    /// Gives the fault points' new values. An exception leaves the registers as stale as silence does.
    fn count_outcome(&mut self, is_good: bool, map: &MemoryMap) -> Vec<(Place, u16)> {
        let index = self.blocks[self.current].slave;
        for failures in [&mut self.blocks[self.current].failures, &mut self.slaves[index].failures] {
            *failures = if is_good { 0 } else { failures.saturating_add(1) };
        }
        self.good_run = if is_good { self.good_run + 1 } else { 0 };

        let slave = &self.slaves[index];
        let has_failed_block =
            self.blocks.iter().any(|block| block.slave == index && block.failures > PATIENT_RETRIES);
        let has_failed = slave.failures > PATIENT_RETRIES || has_failed_block;
        let mut points = Vec::from_iter(slave.settings.silent_point);
        if map.has_words && (has_failed || self.good_run >= self.blocks.len()) {
            points.push(map.virtual_point(SLAVE_SILENT_POINT));
        }
        points.into_iter().map(|point| (point.into(), has_failed.into())).collect()
    }
}
