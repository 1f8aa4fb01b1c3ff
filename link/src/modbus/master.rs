//! The master that a `MODBUS` directive asks for: it copies slaves' words to registers, and writes
//! a register back when something else has changed it.

use morsetto_model::Place;
use morsetto_model::memory::MemoryMap;
use morsetto_model::program::ModbusSlave;
use morsetto_vm::Vm;

use super::function::{EXCEPTION_FLAG, READ_HOLDING_REGISTERS, READ_INPUT_REGISTERS, WRITE_REGISTERS};
use super::{EXCEPTION_PDU_BYTES, Frame, Framing, SHORT_PDU_BYTES};
use crate::{Scan, words_of};

/// The virtual point that is on while any slave has failed.
const SLAVE_SILENT_POINT: u32 = 2017;
/// A slave counts as failed after more failures in a row than this.
const MOST_RETRIES: u32 = 50;
/// Leaves the line quiet between two requests, which is how RTU slaves tell frames apart.
const PAUSE_MS: u64 = 20;
const MOST_WORDS_READ: usize = 125;
const MOST_WORDS_WRITTEN: usize = 123;
/// Noise must not fill the memory while an answer is awaited.
const MOST_BYTES_KEPT: usize = 1024;
/// The function and the byte count, which come before the words that were read.
const READ_ANSWER_HEAD: usize = 2;
/// In Modbus's own notation, the number of a word also tells its kind.
const FIRST_INPUT_REGISTER: u16 = 30_001;
const FIRST_HOLDING_REGISTER: u16 = 40_001;

/// One of the program's registers that stands for a slave's word.
struct Register {
    place: Place,
    /// The value that the slave is known to hold.
    known: u16,
}

impl Register {
    fn is_changed(&self, vm: &Vm) -> bool {
        vm.read(self.place) != self.known
    }
}

/// A run of one slave's words, which one request reads.
struct Block {
    /// The slave's index.
    slave: usize,
    read_function: u8,
    first_word: u16,
    registers: Vec<Register>,
    /// Exchanges in a row that met silence or an exception.
    failures: u32,
}

/// New values for some neighbouring registers of a block.
struct Write {
    /// The index of the first in its block.
    first: usize,
    values: Vec<u16>,
}

impl Block {
    fn is_read_only(&self) -> bool {
        self.read_function == READ_INPUT_REGISTERS
    }

    /// The first run of registers that the slave has yet to be sent.
    fn pending_write(&self, vm: &Vm) -> Option<Write> {
        if self.is_read_only() {
            return None;
        }
        let first = self.registers.iter().position(|register| register.is_changed(vm))?;
        let changed = self.registers[first..].iter().take_while(|register| register.is_changed(vm));
        let values = changed.take(MOST_WORDS_WRITTEN).map(|register| vm.read(register.place)).collect();
        Some(Write { first, values })
    }

    fn read_pdu(&self) -> Vec<u8> {
        short_pdu(self.read_function, self.first_word, self.registers.len())
    }

    fn write_pdu(&self, Write { first, values }: &Write) -> Vec<u8> {
        let mut pdu = short_pdu(WRITE_REGISTERS, self.first_word.wrapping_add(*first as u16), values.len());
        pdu.push(2 * values.len() as u8);
        pdu.extend(values.iter().flat_map(|value| value.to_be_bytes()));
        pdu
    }

    fn note_written(&mut self, write: &Write) {
        for (register, &value) in self.registers[write.first..].iter_mut().zip(&write.values) {
            register.known = value;
        }
    }

    /// Takes the answer to a read, and gives the registers' new values. An exception holds no words.
    fn note_read(&mut self, vm: &Vm, pdu: &[u8]) -> Vec<(Place, u16)> {
        let is_read_only = self.is_read_only();
        let mut changes = Vec::new();
        for (register, word) in self.registers.iter_mut().zip(words_of(&pdu[READ_ANSWER_HEAD..])) {
            // A register that changed while the answer was on its way is still to be written.
            if is_read_only || !register.is_changed(vm) {
                register.known = word;
                changes.push((register.place, word));
            }
        }
        changes
    }
}

fn short_pdu(function: u8, first_word: u16, count: usize) -> Vec<u8> {
    [[function].as_slice(), &first_word.to_be_bytes(), &(count as u16).to_be_bytes()].concat()
}

/// How many words one of the master's requests reads or writes.
fn word_count(request: &Frame) -> usize {
    u16::from_be_bytes([request.pdu[3], request.pdu[4]]).into()
}

/// An answer does not say which words it holds, so a late one could pass for another block's.
fn may_be_confused(old: &Frame, new: &Frame) -> bool {
    old != new && old.unit == new.unit && old.pdu[0] == new.pdu[0] && word_count(old) == word_count(new)
}

struct Slave {
    settings: ModbusSlave,
    /// Exchanges in a row that met silence or an exception, over all its blocks.
    failures: u32,
}

struct Exchange {
    request: Frame,
    /// None for a read.
    write: Option<Write>,
    deadline: u64,
}

/// A request that got no answer in time.
struct Overdue {
    request: Frame,
    /// Until when its answer may still come.
    until: u64,
}

pub struct Master {
    slaves: Vec<Slave>,
    blocks: Vec<Block>,
    /// The index of the block whose turn it is.
    current: usize,
    waiting: Option<Exchange>,
    overdue: Option<Overdue>,
    received: Vec<u8>,
    next_at: u64,
    /// Exchanges since the last that failed.
    good_run: usize,
}

impl Master {
    pub fn new(vm: &Vm) -> Self {
        let slaves = &vm.image().settings.modbus_slaves;
        let map = vm.image().target.memory();
        let mut blocks = Vec::new();
        for (index, slave) in slaves.iter().enumerate() {
            for block in &slave.blocks {
                let (read_function, first_word) = match block.word {
                    word @ FIRST_HOLDING_REGISTER.. => {
                        (READ_HOLDING_REGISTERS, word - FIRST_HOLDING_REGISTER)
                    }
                    word @ FIRST_INPUT_REGISTER.. => (READ_INPUT_REGISTERS, word - FIRST_INPUT_REGISTER),
                    word => (READ_HOLDING_REGISTERS, word),
                };
                let places = map.places_in(block.registers).take(MOST_WORDS_READ);
                let registers = places.map(|place| Register { place, known: vm.read(place) }).collect();
                blocks.push(Block { slave: index, read_function, first_word, registers, failures: 0 });
            }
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

    pub fn has_slaves(&self) -> bool {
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
        if now < self.next_at || !self.has_slaves() {
            return Vec::new();
        }
        let exchange = self.next_exchange(vm, now);
        if let Some(overdue) = &self.overdue
            && now < overdue.until
            && may_be_confused(&overdue.request, &exchange.request)
        {
            return Vec::new();
        }
        self.waiting.insert(exchange).request.to_bytes()
    }

    fn next_exchange(&self, vm: &Vm, now: u64) -> Exchange {
        let block = &self.blocks[self.current];
        let slave = &self.slaves[block.slave].settings;
        let write = block.pending_write(vm);
        let pdu = match &write {
            Some(write) => block.write_pdu(write),
            None => block.read_pdu(),
        };
        Exchange {
            request: Frame { framing: Framing::Rtu, unit: slave.address, pdu },
            write,
            deadline: now + u64::from(slave.timeout_ms),
        }
    }

    fn find_answer(&mut self, request: &Frame) -> Option<Vec<u8>> {
        let echo = request.to_bytes();
        if self.received.starts_with(&echo) {
            self.received.drain(..echo.len());
        }
        self.received.drain(..self.received.len().saturating_sub(MOST_BYTES_KEPT));

        let function = request.pdu[0];
        let (answer_head, answer_length) = if function == WRITE_REGISTERS {
            (request.pdu[..SHORT_PDU_BYTES].to_vec(), SHORT_PDU_BYTES)
        } else {
            let byte_count = 2 * word_count(request);
            (vec![function, byte_count as u8], READ_ANSWER_HEAD + byte_count)
        };
        for start in 0..self.received.len() {
            let bytes = &self.received[start..];
            let pdu_length = match bytes.strip_prefix(&[request.unit]) {
                Some(pdu) if pdu.starts_with(&answer_head) => answer_length,
                Some(pdu) if pdu.starts_with(&[function | EXCEPTION_FLAG]) => EXCEPTION_PDU_BYTES,
                _ => continue,
            };
            if let Scan::Whole(frame, _) = Frame::scan_rtu(bytes, pdu_length) {
                return Some(frame.pdu);
            }
        }
        None
    }

    fn finish(&mut self, vm: &mut Vm, exchange: Exchange, answer: Option<Vec<u8>>, now: u64) {
        let block = &mut self.blocks[self.current];
        let mut changes = Vec::new();
        match (&answer, &exchange.write) {
            // A refused write is not tried again: the next read puts the slave's own value back.
            (Some(_), Some(write)) => block.note_written(write),
            (Some(pdu), None) => changes = block.note_read(vm, pdu),
            (None, _) => {
                let timeout_ms = self.slaves[block.slave].settings.timeout_ms;
                self.overdue =
                    Some(Overdue { request: exchange.request, until: now + u64::from(timeout_ms) });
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
            self.blocks.iter().any(|block| block.slave == index && block.failures > MOST_RETRIES);
        let has_failed = slave.failures > MOST_RETRIES || has_failed_block;
        let mut points = Vec::from_iter(slave.settings.silent_point);
        let are_all_good = self.good_run >= self.blocks.len();
        if map.has_words && (has_failed || are_all_good) {
            points.push(map.virtual_point(SLAVE_SILENT_POINT));
        }
        points.into_iter().map(|point| (point.into(), has_failed.into())).collect()
    }
}
