//! The software controller's answers to FXP and FXP-XT.

use morsetto_model::memory::classic::INTERNAL_RAM;
use morsetto_model::program::{Connection, Port, PortKind, Protocol};
use morsetto_model::{Dialect, Place, RAM_BYTES};
use morsetto_vm::Health;

use super::{Device, Firmware, HalfWritten, Keep};
use crate::fxp::{ANY_NODE, Frame};
use crate::message::{CHANNELS_READ, Request, with_flag, write_result};
use crate::transfer::{PROTOCOL_VERSION, SOFTWARE_MARK, target_code};
use crate::{bcd, id_text};

/// The oldest firmware that the manuals describe.
const STOCK_VERSIONS: [u8; 4] = [2, 3, 1, 1];
/// Eight zeros written here restart a classic controller.
const SOFT_RESET: u32 = 0x280;
/// Flags in the answer to a request for a module's status.
const MODULE_UNKNOWN: u8 = 0x01;
const MODULE_FAILED: u8 = 0x02;

impl Device {
    pub(super) fn answer_fxp(
        &mut self,
        frame: &Frame,
        takes_uploads: bool,
        keep: &mut dyn Keep,
    ) -> Option<Frame> {
        let (request, dialect) = Request::decode(frame.code, &frame.data)?;
        let image = self.vm.image();
        let node = self.node();
        let speaks_johnson =
            image.settings.protocols.contains(&(Connection::All, Some(Protocol::JohnsonControls)));
        if frame.node != ANY_NODE && (frame.node != node || speaks_johnson) {
            return None;
        }
        let is_software = self.firmware == Firmware::Software;
        let data = match request {
            Request::Transfer(transfer) if is_software => self.transfer(transfer, takes_uploads, keep),
            Request::Transfer(_) => return None,
            // A software controller makes itself known in FXP-XT, whatever its program's target.
            Request::Identify if is_software || dialect == image.target.dialect() => self.identity(dialect),
            _ if dialect == image.target.dialect() => self.carry_out(request, dialect)?,
            _ => return None,
        };
        Some(Frame { node, code: frame.code, data })
    }

    fn identity(&mut self, dialect: Dialect) -> Vec<u8> {
        // Only FXP's ID request answers a modem call. FXP-XT's must stay a plain read.
        if dialect == Dialect::Classic {
            self.vm.acknowledge_call();
        }
        let image = self.vm.image();
        let versions = match (dialect, self.firmware) {
            (Dialect::Classic, _) => Vec::new(),
            (_, Firmware::Stock) => STOCK_VERSIONS.to_vec(),
            (_, Firmware::Software) => {
                [SOFTWARE_MARK, [PROTOCOL_VERSION, target_code(image.target)]].concat()
            }
        };
        [versions, id_text::encode(image.settings.id.as_deref().unwrap_or_default())].concat()
    }

    fn read_byte(&self, address: u32) -> u8 {
        if address < RAM_BYTES { self.vm.read(Place::Byte(address)) as u8 } else { 0 }
    }

    /// Gives the answer's data, or None if there is no answer.
    fn carry_out(&mut self, request: Request, dialect: Dialect) -> Option<Vec<u8>> {
        Some(match request {
            Request::ReadRam { address, count } => {
                (address..).take(count.into()).map(|at| self.read_byte(at)).collect()
            }
            // There is no processor, so its memory reads as erased.
            Request::ReadProcessor { count, .. } => vec![0xFF; count.into()],
            Request::ReadModules { are_outputs, first, count } => {
                self.read_modules(are_outputs, first, count)
            }
            Request::ModuleStatus { is_output, module } => self.module_status(is_output, module),
            Request::ReadClock => bcd::encode_message(self.vm.clock()).to_vec(),
            _ => {
                let length = request.answer_length(dialect);
                let is_done = self.write(request)?;
                vec![write_result(dialect, is_done); length]
            }
        })
    }

    fn read_modules(&self, are_outputs: bool, first: u8, count: u8) -> Vec<u8> {
        let map = self.vm.image().target.memory();
        let bank = if are_outputs { &map.outputs } else { &map.inputs };
        let mut bytes = Vec::new();
        for module in (u32::from(first)..).take(count.into()) {
            for channel in 1..=CHANNELS_READ {
                let exists = bank.numbers.contains(&module) && channel <= bank.channels;
                let value = if exists { self.vm.read(bank.cell(module, channel)) } else { 0 };
                bytes.extend(value.to_be_bytes());
            }
        }
        bytes
    }

    fn module_status(&self, is_output: bool, module: u8) -> Vec<u8> {
        let kind = if is_output { PortKind::Output } else { PortKind::Input };
        let port = Port { kind, address: module };
        let mut declared = self.vm.image().modules.iter().flat_map(|each| &each.ports);
        let mut flags = 0;
        if !declared.any(|each| each.on_bus() == port) {
            flags |= MODULE_UNKNOWN;
        }
        if self.vm.health(port) == Health::Failed {
            flags |= MODULE_FAILED;
        }
        // With its flag, a module's address is also that of its byte in RAM.
        let address = with_flag(module, is_output);
        vec![flags, address, self.read_byte(address.into())]
    }

    /// Tells whether the write was done or refused. None if it gets no answer at all.
    fn write(&mut self, request: Request) -> Option<bool> {
        let map = self.vm.image().target.memory();
        let has_module = |module: u8| map.outputs.numbers.contains(&module.into());
        let has_channel = |channel: u8| (1..=map.outputs.channels).contains(&channel.into());
        match request {
            Request::WriteRam { address, bytes } => return Some(self.write_ram(address, &bytes)),
            Request::WriteClock(fields) => match bcd::decode_message(&fields) {
                Some(time) => self.vm.set_clock(time),
                None => return Some(false),
            },
            Request::WriteOutput { module, channel, value, mask }
                if has_module(module) && has_channel(channel) =>
            {
                self.write_masked(map.outputs.cell(module.into(), channel.into()), value, mask);
            }
            Request::SetManual { module, mask, is_manual } if has_module(module) => {
                let locks = map.manual_outputs.as_ref()?.cell(module.into(), 1);
                self.write_masked(locks, if is_manual { 0xFF } else { 0 }, mask.into());
            }
            Request::WriteVirtual { number, is_on } if (1..=map.virtual_points).contains(&number.into()) => {
                self.write_masked(map.virtual_point(number.into()).into(), is_on.into(), 1);
            }
            Request::Print(_) => {}
            _ => return Some(false),
        }
        Some(true)
    }

    fn write_masked(&mut self, place: Place, value: u16, mask: u16) {
        let kept = self.vm.read(place) & !mask;
        self.vm.write([(place, kept | (value & mask))]);
    }

    /// Tells whether the bytes lie in the RAM that can be written.
    fn write_ram(&mut self, start: u32, bytes: &[u8]) -> bool {
        let has_words = self.vm.image().target.memory().has_words;
        let writable_end = if has_words { RAM_BYTES } else { INTERNAL_RAM };
        if start + bytes.len() as u32 > writable_end {
            return false;
        }
        if !has_words && start == SOFT_RESET && bytes == [0; 8] {
            self.vm.power_up();
            self.restarted();
            return true;
        }
        let mut changes = Vec::new();
        for (address, &byte) in (start..).zip(bytes) {
            if !has_words {
                changes.push((Place::Byte(address), byte.into()));
            } else if address.is_multiple_of(2) {
                let word_before = self.vm.read(Place::Word(address));
                self.half_written.insert(address, HalfWritten { high: byte, word_before });
            } else {
                let high = self.take_high_byte(address - 1);
                changes.push((Place::Word(address - 1), u16::from_be_bytes([high, byte])));
            }
        }
        self.vm.write(changes);
        true
    }

    /// The high byte for a word whose low byte is being written: one that waits, or else the one in RAM.
    fn take_high_byte(&mut self, address: u32) -> u8 {
        match self.half_written.remove(&address) {
            Some(half) if half.word_before == self.vm.read(Place::Word(address)) => half.high,
            _ => self.read_byte(address),
        }
    }
}
