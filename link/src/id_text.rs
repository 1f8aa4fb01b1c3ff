//! A controller's ID on the wire: 64 characters of Windows-1252, as the vendor's tool stores them.

use yore::code_pages::CP1252;

use crate::message::ID_CHARACTERS;

/// A character that the code page lacks becomes `?`.
pub fn encode(id: &str) -> Vec<u8> {
    let mut bytes = CP1252.encode_lossy(id, b'?').into_owned();
    bytes.resize(ID_CHARACTERS, 0);
    bytes
}

pub fn decode(bytes: &[u8]) -> String {
    let end = bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len());
    CP1252.decode(&bytes[..end]).replace(char::is_control, "\u{FFFD}").trim().to_owned()
}
