//! The software controller's answers to FXP and FXP-XT.

use morsetto_model::memory::classic::INTERNAL_RAM;
use morsetto_model::program::{Connection, Port, PortKind, Protocol};
use morsetto_model::{Dialect, Place, RAM_BYTES};
use morsetto_vm::Health;

use super::{Device, Firmware, Keep};
use crate::bcd::{self, MESSAGE_FIELDS};
use crate::fxp::{ANY_NODE, Frame};
use crate::id_text;
use crate::message::{Request, write_result};
use crate::transfer::{PROTOCOL_VERSION, SOFTWARE_MARK, target_code};

/// The oldest firmware that the manuals describe.
const STOCK_VERSIONS: [u8; 4] = [2, 3, 1, 1];
/// Eight zeros written here restart a classic controller.
const SOFT_RESET: u32 = 0x280;

impl Device {
    pub(super) fn answer_fxp(
        &mut self,
        frame: &Frame,
        takes_uploads: bool,
        keep: &mut dyn Keep,
    ) -> Option<Frame> {
        let (request, dialect) = Request::decode(frame.code, &frame.data)?;
        let (image, node) = (self.vm.image(), self.node());
        let speaks_johnson =
            image.settings.protocols.contains(&(Connection::All, Some(Protocol::JohnsonControls)));
        if frame.node != ANY_NODE && (frame.node != node || speaks_johnson) {
            return None;
        }
        let is_software = self.firmware == Firmware::Software;
        let data = match request {
            Request::Transfer(transfer) => {
                is_software.then(|| self.transfer(transfer, takes_uploads, keep))?
            }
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

    fn carry_out(&mut self, request: Request, dialect: Dialect) -> Option<Vec<u8>> {
        let (map, length) = (self.vm.image().target.memory(), request.answer_length(dialect));
        let has_module = |module: u8| map.outputs.numbers.contains(&module.into());
        let is_done = match request {
            Request::ReadRam { address, count } => {
                return Some((address..).take(count.into()).map(|at| self.read_byte(at)).collect());
            }
            // There is no processor, so its memory reads as erased.
            Request::ReadProcessor { count, .. } => return Some(vec![0xFF; count.into()]),
            Request::ReadModules { are_outputs, first, count } => {
                let bank = if are_outputs { &map.outputs } else { &map.inputs };
                let cells = (u32::from(first)..)
                    .take(count.into())
                    .flat_map(|module| (1..=4).map(move |channel| (module, channel)));
                let exists = |module, channel| bank.numbers.contains(&module) && channel <= bank.channels;
                let value = |(module, channel)| {
                    if exists(module, channel) { self.vm.read(bank.cell(module, channel)) } else { 0 }
                };
                return Some(cells.map(value).flat_map(u16::to_be_bytes).collect());
            }
            Request::ModuleStatus { is_output, module } => {
                let port = Port {
                    kind: if is_output { PortKind::Output } else { PortKind::Input },
                    address: module,
                };
                let is_unknown = !self
                    .vm
                    .image()
                    .modules
                    .iter()
                    .flat_map(|each| &each.ports)
                    .any(|each| each.on_bus() == port);
                let flags = u8::from(is_unknown) | u8::from(self.vm.health(port) == Health::Failed) << 1;
                let address = module | u8::from(is_output) << 7;
                return Some(vec![flags, address, self.read_byte(address.into())]);
            }
            Request::ReadClock => {
                return Some(MESSAGE_FIELDS.map(|field| bcd::encode(self.vm.clock(), field, 0)).to_vec());
            }
            Request::WriteClock(fields) => bcd::decode(MESSAGE_FIELDS.into_iter().zip(fields))
                .map(|time| self.vm.set_clock(time))
                .is_some(),
            Request::WriteRam { address, bytes } => self.write_ram(address, &bytes),
            Request::WriteOutput { module, channel, value, mask }
                if has_module(module) && (1..=map.outputs.channels).contains(&channel.into()) =>
            {
                self.write_masked(map.outputs.cell(module.into(), channel.into()), value, mask)
            }
            Request::SetManual { module, mask, is_manual } if has_module(module) => self.write_masked(
                map.manual_outputs.as_ref()?.cell(module.into(), 1),
                if is_manual { 0xFF } else { 0 },
                mask.into(),
            ),
            Request::WriteVirtual { number, is_on } if (1..=map.virtual_points).contains(&number.into()) => {
                self.write_masked(map.virtual_point(number.into()).into(), is_on.into(), 1)
            }
            Request::Print(_) => true,
            _ => false,
        };
        Some(vec![write_result(dialect, is_done); length])
    }

    fn write_masked(&mut self, place: Place, value: u16, mask: u16) -> bool {
        self.vm.write([(place, self.vm.read(place) & !mask | value & mask)]);
        true
    }

    fn write_ram(&mut self, start: u32, bytes: &[u8]) -> bool {
        let has_words = self.vm.image().target.memory().has_words;
        if start + bytes.len() as u32 > if has_words { RAM_BYTES } else { INTERNAL_RAM } {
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
                // A write of a word acts when its low byte is written.
                self.half_written.insert(address, (byte, self.vm.read(Place::Word(address))));
            } else {
                let word = Place::Word(address - 1);
                let waiting =
                    self.half_written.remove(&(address - 1)).filter(|&(_, then)| then == self.vm.read(word));
                let high = waiting.map_or(self.read_byte(address - 1), |(high, _)| high);
                changes.push((word, u16::from_be_bytes([high, byte])));
            }
        }
        self.vm.write(changes);
        true
    }
}
