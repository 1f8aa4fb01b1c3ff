//! Tells which protocol a request is in, from its bytes alone.

use crate::message::request_lengths;
use crate::{Scan, fxp, modbus};

pub(super) enum Packet {
    Fxp(fxp::Frame),
    Modbus(modbus::Frame),
}

impl Packet {
    pub fn scan_fxp(bytes: &[u8]) -> Scan<Self> {
        let is_request =
            |code, length| request_lengths(code).is_some_and(|lengths| lengths.contains(&length));
        fxp::Frame::scan(bytes, is_request).map(Self::Fxp)
    }

    /// FXP, FXP-XT or Modbus RTU: the protocols of a serial line.
    pub fn scan_serial(bytes: &[u8]) -> Scan<Self> {
        Self::scan_fxp(bytes).or(modbus::Frame::scan_rtu_request(bytes).map(Self::Modbus))
    }

    /// Modbus TCP, or a serial protocol without any wrapping.
    pub fn scan_socket(bytes: &[u8]) -> Scan<Self> {
        let serial = Self::scan_serial(bytes);
        let tcp = modbus::Frame::scan_tcp_request(bytes);
        // Modbus TCP has no checksum, and an RTU read of address 0 looks like its header. So it comes
        // first only if it is a whole, known request, and the other reading leaves bytes unexplained.
        let is_whole_tcp = matches!(&tcp, Scan::Whole(frame, length)
            if *length == bytes.len() && frame.is_known_request());
        let is_whole_serial = matches!(&serial, Scan::Whole(packet, length)
            if *length == bytes.len() && packet.is_known_request());
        if is_whole_tcp && !is_whole_serial {
            tcp.map(Self::Modbus)
        } else {
            serial.or(tcp.map(Self::Modbus))
        }
    }

    fn is_known_request(&self) -> bool {
        match self {
            Self::Fxp(_) => true,
            Self::Modbus(frame) => frame.is_known_request(),
        }
    }

    /// Without a checksum, bytes inside another frame could pass for a request.
    pub fn has_checksum(&self) -> bool {
        !matches!(self, Self::Modbus(modbus::Frame { framing: modbus::Framing::Tcp { .. }, .. }))
    }
}
