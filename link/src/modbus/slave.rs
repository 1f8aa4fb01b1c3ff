//! Each target's Modbus slave.

use morsetto_model::memory::Bank;
use morsetto_model::program::Protocol;
use morsetto_model::{Place, Target, modbus};
use morsetto_vm::Vm;

use super::function::*;

const MOST_BITS_READ: u16 = 2000;
const MOST_BITS_WRITTEN: u16 = 1968;
const MOST_WORDS: u16 = 125;
/// The value with which a master switches one coil on. The controllers take 1 as well.
const COIL_ON: u16 = 0xFF00;

#[derive(Clone, Copy)]
enum Exception {
    Function = 1,
    Address = 2,
    Value = 3,
}

type Answer<T> = Result<T, Exception>;

struct Slave<'a> {
    vm: &'a mut Vm,
    target: Target,
    register_offset: u16,
}

pub fn is_write(pdu: &[u8]) -> bool {
    matches!(pdu, [WRITE_COIL | WRITE_REGISTER | WRITE_COILS | WRITE_REGISTERS, ..])
}

/// Carries a request out, and gives the answer or the exception.
pub fn answer(vm: &mut Vm, protocol: Protocol, pdu: &[u8]) -> Vec<u8> {
    let Some((&function, data)) = pdu.split_first() else { return Vec::new() };
    let mut slave = Slave { target: vm.image().target, vm, register_offset: protocol.register_offset() };
    match slave.carry_out(function, data) {
        Ok(data) => [&[function], data.as_slice()].concat(),
        Err(exception) => vec![function | EXCEPTION_FLAG, exception as u8],
    }
}

fn with_byte_count(bytes: Vec<u8>) -> Vec<u8> {
    [vec![bytes.len() as u8], bytes].concat()
}

/// The bytes after a byte count, which must be right and be the `expected` one.
fn after_byte_count(bytes: &[u8], expected: usize) -> Answer<&[u8]> {
    match bytes {
        [count, values @ ..] if usize::from(*count) == expected && values.len() == expected => Ok(values),
        _ => Err(Exception::Value),
    }
}

fn check_count(count: u16, most: u16) -> Answer<u32> {
    if (1..=most).contains(&count) { Ok(count.into()) } else { Err(Exception::Value) }
}

impl Slave<'_> {
    fn carry_out(&mut self, function: u8, data: &[u8]) -> Answer<Vec<u8>> {
        let map = self.target.memory();
        match function {
            READ_COILS..=WRITE_REGISTER | WRITE_REGISTERS => {}
            WRITE_COILS if !map.has_words => {}
            REPORT_SERVER_ID => return Ok(self.server_id()),
            _ => return Err(Exception::Function),
        }
        let (head, rest) = data.split_first_chunk::<4>().ok_or(Exception::Value)?;
        let start = u16::from_be_bytes([head[0], head[1]]);
        let count_or_value = u16::from_be_bytes([head[2], head[3]]);
        match function {
            WRITE_COILS => self.write_coils(start, count_or_value, rest)?,
            WRITE_REGISTERS => self.write_registers(start, count_or_value, rest)?,
            _ if !rest.is_empty() => return Err(Exception::Value),
            WRITE_COIL => self.write_coil(start, count_or_value)?,
            WRITE_REGISTER => self.write_register(start, count_or_value)?,
            READ_COILS => return self.read_bits(&map.outputs, start, count_or_value),
            READ_DISCRETE_INPUTS => return self.read_bits(&map.inputs, start, count_or_value),
            _ => return self.read_registers(start, count_or_value),
        }
        // The answer to a write repeats the head of its request.
        Ok(head.to_vec())
    }

    fn server_id(&self) -> Vec<u8> {
        const RUNNING: u8 = 0xFF;
        let image = self.vm.image();
        let name = format!("Morsetto {}", image.target.title());
        with_byte_count([&[image.settings.address.unwrap_or(0), RUNNING], name.as_bytes()].concat())
    }

    fn write_coil(&mut self, number: u16, value: u16) -> Answer<()> {
        let state = match value {
            0 => 0,
            1 | COIL_ON => 1,
            _ => return Err(Exception::Value),
        };
        let coil = self.coil(number.into())?;
        self.vm.write([(coil, state)]);
        Ok(())
    }

    fn write_coils(&mut self, start: u16, count: u16, data: &[u8]) -> Answer<()> {
        let bits = after_byte_count(data, usize::from(count).div_ceil(8))?;
        let mut changes = Vec::new();
        for index in 0..check_count(count, MOST_BITS_WRITTEN)? {
            let state = (bits[index as usize / 8] >> (index % 8)) & 1;
            changes.push((self.coil(u32::from(start) + index)?, u16::from(state)));
        }
        self.vm.write(changes);
        Ok(())
    }

    fn write_register(&mut self, number: u16, value: u16) -> Answer<()> {
        let places = self.registers(number, 1, true)?;
        self.vm.write([(places[0], value)]);
        Ok(())
    }

    fn write_registers(&mut self, start: u16, count: u16, data: &[u8]) -> Answer<()> {
        let words = crate::words_of(after_byte_count(data, 2 * usize::from(count))?);
        let places = self.registers(start, count, true)?;
        self.vm.write(places.into_iter().zip(words));
        Ok(())
    }

    fn read_registers(&self, start: u16, count: u16) -> Answer<Vec<u8>> {
        let places = self.registers(start, count, false)?;
        Ok(with_byte_count(places.into_iter().flat_map(|place| self.vm.read(place).to_be_bytes()).collect()))
    }

    fn read_bits(&self, bank: &Bank, start: u16, count: u16) -> Answer<Vec<u8>> {
        let count = check_count(count, MOST_BITS_READ)?;
        let mut bytes = vec![0; count.div_ceil(8) as usize];
        for (index, number) in (u32::from(start)..).take(count as usize).enumerate() {
            let point = modbus::point_to_read(self.target, bank, number).ok_or(Exception::Address)?;
            bytes[index / 8] |= (self.vm.read(point.into()) as u8) << (index % 8);
        }
        Ok(with_byte_count(bytes))
    }

    fn coil(&self, number: u32) -> Answer<Place> {
        modbus::point_to_write(self.target, number).map(Place::from).ok_or(Exception::Address)
    }

    fn registers(&self, start: u16, count: u16, is_write: bool) -> Answer<Vec<Place>> {
        let count = check_count(count, MOST_WORDS)?;
        let mut number = u32::from(start.checked_sub(self.register_offset).ok_or(Exception::Address)?);
        let mut places = Vec::new();
        for _ in 0..count {
            let register = modbus::register(self.target, number);
            let register = register.filter(|each| each.is_writable || !is_write).ok_or(Exception::Address)?;
            places.push(register.place);
            number = register.next;
        }
        Ok(places)
    }
}
