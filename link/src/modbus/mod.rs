//! Modbus: its two framings, each target's slave, and the modern controllers' master.

pub(crate) mod master;
pub(crate) mod slave;

use crc::{CRC_16_MODBUS, Crc};

use crate::Scan;

const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_MODBUS);
/// A request with a function that is not known is recognised by its CRC alone, up to this length.
pub(crate) const LONGEST_UNKNOWN: usize = 32;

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
        [1..=6, ..] => Scan::Whole((), 5),
        [17, ..] => Scan::Whole((), 1),
        [15 | 16, _, _, _, _, count, ..] => Scan::Whole((), 6 + usize::from(*count)),
        [] | [15 | 16, ..] => Scan::Partial,
        _ => Scan::No,
    }
}

/// The length of the answer that begins with these bytes.
fn answer_length(pdu: &[u8]) -> Scan<()> {
    match pdu {
        [1..=4 | 12 | 17 | 20 | 21 | 23, count, ..] => Scan::Whole((), 2 + usize::from(*count)),
        [5 | 6 | 8 | 11 | 15 | 16, ..] => Scan::Whole((), 5),
        [0x81..=0xFF, ..] => Scan::Whole((), 2),
        [] | [_] => Scan::Partial,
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
                [[transaction, 0, body.len() as u16].map(u16::to_be_bytes).as_flattened(), &body].concat()
            }
        }
    }

    pub(crate) fn scan_rtu(bytes: &[u8], pdu_length: usize) -> Scan<Self> {
        match bytes.get(..pdu_length + 3).and_then(<[u8]>::split_last_chunk) {
            Some((body, crc)) if CRC.checksum(body).to_le_bytes() == *crc => Scan::Whole(
                Self { framing: Framing::Rtu, unit: body[0], pdu: body[1..].to_vec() },
                pdu_length + 3,
            ),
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
            Scan::No if (4..=LONGEST_UNKNOWN).contains(&bytes.len()) && (1..0x80).contains(&pdu[0]) => {
                Self::scan_rtu(bytes, bytes.len() - 3)
            }
            Scan::No => Scan::No,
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
            [high, low, 0, 0, 0, length @ 2..=254, ref rest @ ..] => match rest.get(..length.into()) {
                Some([unit, pdu @ ..]) => {
                    let framing = Framing::Tcp { transaction: u16::from_be_bytes([high, low]) };
                    Scan::Whole(Self { framing, unit: *unit, pdu: pdu.to_vec() }, 6 + usize::from(length))
                }
                _ => Scan::Partial,
            },
            _ if bytes.len() < 6 && bytes.iter().skip(2).all(|&byte| byte == 0) => Scan::Partial,
            _ => Scan::No,
        }
    }
}
