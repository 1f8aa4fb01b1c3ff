//! Modbus function codes, by their names in the specification.

pub const READ_COILS: u8 = 1;
pub const READ_DISCRETE_INPUTS: u8 = 2;
pub const READ_HOLDING_REGISTERS: u8 = 3;
pub const READ_INPUT_REGISTERS: u8 = 4;
pub const WRITE_COIL: u8 = 5;
pub const WRITE_REGISTER: u8 = 6;
pub const WRITE_COILS: u8 = 15;
pub const WRITE_REGISTERS: u8 = 16;
pub const REPORT_SERVER_ID: u8 = 17;

// No controller has these, but other devices on its line may answer with them.
pub const DIAGNOSTICS: u8 = 8;
pub const GET_EVENT_COUNTER: u8 = 11;
pub const GET_EVENT_LOG: u8 = 12;
pub const READ_FILE_RECORD: u8 = 20;
pub const WRITE_FILE_RECORD: u8 = 21;
pub const READ_WRITE_REGISTERS: u8 = 23;

/// Set in the function code of an answer that is an exception.
pub const EXCEPTION_FLAG: u8 = 0x80;
