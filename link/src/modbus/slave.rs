//! Each target's Modbus slave.

use morsetto_model::memory::Bank;
use morsetto_model::program::Protocol;
use morsetto_model::{Place, Target, modbus};
use morsetto_vm::Vm;

const MOST_BITS_READ: u16 = 2000;
const MOST_BITS_WRITTEN: u16 = 1968;
const MOST_WORDS: u16 = 125;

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
    matches!(pdu, [5 | 6 | 15 | 16, ..])
}

/// Carries a request out, and gives the answer or the exception.
pub fn answer(vm: &mut Vm, protocol: Protocol, pdu: &[u8]) -> Vec<u8> {
    let Some((&function, data)) = pdu.split_first() else { return Vec::new() };
    let mut slave = Slave { target: vm.image().target, vm, register_offset: protocol.register_offset() };
    match slave.carry_out(function, data) {
        Ok(data) => [&[function], data.as_slice()].concat(),
        Err(exception) => vec![function | 0x80, exception as u8],
    }
}

fn counted(bytes: Vec<u8>) -> Vec<u8> {
    [vec![bytes.len() as u8], bytes].concat()
}

fn check_count(count: u16, most: u16) -> Answer<u32> {
    if (1..=most).contains(&count) { Ok(count.into()) } else { Err(Exception::Value) }
}

impl Slave<'_> {
    fn carry_out(&mut self, function: u8, data: &[u8]) -> Answer<Vec<u8>> {
        let map = self.target.memory();
        if !matches!(function, 1..=6 | 16 | 17) && (function != 15 || map.has_words) {
            return Err(Exception::Function);
        }
        if function == 17 {
            const RUNNING: u8 = 0xFF;
            let image = self.vm.image();
            let name = format!("Morsetto {}", image.target.title());
            return Ok(counted([&[image.settings.address.unwrap_or(0), RUNNING], name.as_bytes()].concat()));
        }
        let (&[sh, sl, ch, cl], rest) = data.split_first_chunk().ok_or(Exception::Value)?;
        let (start, count) = (u16::from_be_bytes([sh, sl]), u16::from_be_bytes([ch, cl]));
        let values = rest
            .split_first()
            .filter(|(length, values)| usize::from(**length) == values.len())
            .map(|(_, values)| values);
        let changes: Vec<(Place, u16)> = match (function, values) {
            (1..=6, _) if !rest.is_empty() => return Err(Exception::Value),
            (1, _) => return self.read_bits(&map.outputs, start, count),
            (2, _) => return self.read_bits(&map.inputs, start, count),
            (3 | 4, _) => {
                let words = self
                    .registers(start, count, false)?
                    .into_iter()
                    .flat_map(|place| self.vm.read(place).to_be_bytes());
                return Ok(counted(words.collect()));
            }
            (5, _) if matches!(count, 0 | 1 | 0xFF00) => {
                vec![(self.coil(start.into())?, (count != 0).into())]
            }
            (6, _) => vec![(self.registers(start, 1, true)?[0], count)],
            (15, Some(values)) if values.len() == usize::from(count).div_ceil(8) => {
                let change = |index: u32| {
                    Ok((
                        self.coil(u32::from(start) + index)?,
                        u16::from(values[index as usize / 8] >> (index % 8) & 1),
                    ))
                };
                (0..check_count(count, MOST_BITS_WRITTEN)?).map(change).collect::<Answer<_>>()?
            }
            (16, Some(values)) if values.len() == 2 * usize::from(count) => {
                let words = values.as_chunks().0.iter().map(|&word| u16::from_be_bytes(word));
                self.registers(start, count, true)?.into_iter().zip(words).collect()
            }
            _ => return Err(Exception::Value),
        };
        self.vm.write(changes);
        Ok(data[..4].to_vec())
    }

    fn read_bits(&self, bank: &Bank, start: u16, count: u16) -> Answer<Vec<u8>> {
        let count = check_count(count, MOST_BITS_READ)?;
        let mut bytes = vec![0; count.div_ceil(8) as usize];
        for (index, number) in (u32::from(start)..).take(count as usize).enumerate() {
            let point = modbus::point_to_read(self.target, bank, number).ok_or(Exception::Address)?;
            bytes[index / 8] |= (self.vm.read(point.into()) as u8) << (index % 8);
        }
        Ok(counted(bytes))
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
