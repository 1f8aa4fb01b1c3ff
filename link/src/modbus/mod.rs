//! Modbus: its two framings, each target's slave, and the modern controllers' master.

mod function;
pub(crate) mod master;
pub(crate) mod slave;

use crc::{CRC_16_MODBUS, Crc};

use self::function::*;
use crate::Scan;

const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_MODBUS);
/// A request with a function that is not known is recognised by its CRC alone, up to this length.
pub(crate) const LONGEST_UNKNOWN: usize = 32;
/// Every slave on a serial line obeys a write to this unit, and none answers.
pub(crate) const BROADCAST_UNIT: u8 = 0;
/// The bytes of an RTU frame besides its PDU: the unit and the CRC.
const RTU_OVERHEAD: usize = 3;
/// The transaction, the protocol and the length, which come before the unit in Modbus TCP.
const TCP_HEAD_BYTES: usize = 6;
/// The function and two words, which are an address and a count or a value.
const SHORT_PDU_BYTES: usize = 5;
/// The function and the exception's code.
const EXCEPTION_PDU_BYTES: usize = 2;

/// How a Modbus frame is wrapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// With a CRC at its end, as on a serial line.
    Rtu,
    /// With the Modbus TCP header.
    Tcp {
        /// Pairs an answer with its request.
        transaction: u16,
    },
}

/// One Modbus request or answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// How it is wrapped.
    pub framing: Framing,
    /// The slave's address.
    pub unit: u8,
    /// The function and its data.
    pub pdu: Vec<u8>,
}

/// The length of the request that begins with these bytes.
fn request_length(pdu: &[u8]) -> Scan<()> {
    match pdu {
        [READ_COILS..=WRITE_REGISTER, ..] => Scan::Whole((), SHORT_PDU_BYTES),
        [REPORT_SERVER_ID, ..] => Scan::Whole((), 1),
        [WRITE_COILS | WRITE_REGISTERS, _, _, _, _, count, ..] => {
            Scan::Whole((), SHORT_PDU_BYTES + 1 + usize::from(*count))
        }
        [] | [WRITE_COILS | WRITE_REGISTERS, ..] => Scan::Partial,
        _ => Scan::No,
    }
}

/// The length of the answer that begins with these bytes.
fn answer_length(pdu: &[u8]) -> Scan<()> {
    let Some((&function, data)) = pdu.split_first() else { return Scan::Partial };
    match function {
        WRITE_COIL | WRITE_REGISTER | WRITE_COILS | WRITE_REGISTERS | DIAGNOSTICS | GET_EVENT_COUNTER => {
            Scan::Whole((), SHORT_PDU_BYTES)
        }
        _ if function > EXCEPTION_FLAG => Scan::Whole((), EXCEPTION_PDU_BYTES),
        _ if data.is_empty() => Scan::Partial,
        // The function, a count of bytes, and those bytes.
        READ_COILS..=READ_INPUT_REGISTERS
        | GET_EVENT_LOG
        | REPORT_SERVER_ID
        | READ_FILE_RECORD
        | WRITE_FILE_RECORD
        | READ_WRITE_REGISTERS => Scan::Whole((), 2 + usize::from(data[0])),
        _ => Scan::No,
    }
}

impl Frame {
    /// Whether its function is one that a controller has, and its length fits that function.
    pub(crate) fn is_known_request(&self) -> bool {
        request_length(&self.pdu) == Scan::Whole((), self.pdu.len())
    }

    /// The frame as it goes on the wire.
    pub fn to_bytes(&self) -> Vec<u8> {
        let body = [&[self.unit], self.pdu.as_slice()].concat();
        match self.framing {
            Framing::Rtu => [body.as_slice(), &CRC.checksum(&body).to_le_bytes()].concat(),
            Framing::Tcp { transaction } => {
                const PROTOCOL: u16 = 0;
                let head = [transaction, PROTOCOL, body.len() as u16].map(u16::to_be_bytes);
                [head.as_flattened(), &body].concat()
            }
        }
    }

    pub(crate) fn scan_rtu(bytes: &[u8], pdu_length: usize) -> Scan<Self> {
        let length = pdu_length + RTU_OVERHEAD;
        match bytes.get(..length).and_then(<[u8]>::split_last_chunk) {
            Some((body, crc)) if CRC.checksum(body).to_le_bytes() == *crc => {
                Scan::Whole(Self { framing: Framing::Rtu, unit: body[0], pdu: body[1..].to_vec() }, length)
            }
            Some(_) => Scan::No,
            None => Scan::Partial,
        }
    }

    /// Looks for an RTU request at the start of the bytes.
    pub fn scan_rtu_request(bytes: &[u8]) -> Scan<Self> {
        let pdu = bytes.get(1..).unwrap_or_default();
        match request_length(pdu) {
            Scan::Whole((), length) => Self::scan_rtu(bytes, length),
            Scan::Partial => Scan::Partial,
            Scan::No => {
                let is_function = (1..EXCEPTION_FLAG).contains(&pdu[0]);
                if is_function && (RTU_OVERHEAD + 1..=LONGEST_UNKNOWN).contains(&bytes.len()) {
                    Self::scan_rtu(bytes, bytes.len() - RTU_OVERHEAD)
                } else {
                    Scan::No
                }
            }
        }
    }

    pub(crate) fn scan_rtu_answer(bytes: &[u8]) -> Scan<Self> {
        match answer_length(bytes.get(1..).unwrap_or_default()) {
            Scan::Whole((), length) => Self::scan_rtu(bytes, length),
            Scan::Partial => Scan::Partial,
            Scan::No => Scan::No,
        }
    }

    /// Looks for a Modbus TCP request at the start of the bytes.
    pub fn scan_tcp_request(bytes: &[u8]) -> Scan<Self> {
        match *bytes {
            // The protocol is 0, and so is the high byte of the length.
            [high, low, 0, 0, 0, length @ 2..=254, ref rest @ ..] => match rest.get(..length.into()) {
                Some([unit, pdu @ ..]) => {
                    let framing = Framing::Tcp { transaction: u16::from_be_bytes([high, low]) };
                    Scan::Whole(
                        Self { framing, unit: *unit, pdu: pdu.to_vec() },
                        TCP_HEAD_BYTES + usize::from(length),
                    )
                }
                _ => Scan::Partial,
            },
            _ if bytes.len() < TCP_HEAD_BYTES && bytes.iter().skip(2).all(|&byte| byte == 0) => Scan::Partial,
            _ => Scan::No,
        }
    }
}
