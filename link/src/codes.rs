//! The code that says which message a frame holds. An answer has the code of its request.

/// FXP, which classic controllers speak.
pub mod classic {
    pub const WRITE_RAM: u8 = 0x13;
    pub const READ_RAM: u8 = 0x14;
    pub const MODULE_STATUS: u8 = 0x15;
    pub const WRITE_OUTPUT: u8 = 0x16;
    pub const BEGIN_MANUAL: u8 = 0x17;
    pub const END_MANUAL: u8 = 0x18;
    pub const WRITE_VIRTUAL: u8 = 0x19;
    pub const IDENTIFY: u8 = 0x1A;
    pub const PRINT: u8 = 0x1B;
    pub const WRITE_CLOCK: u8 = 0x1C;
    pub const READ_CLOCK: u8 = 0x1D;
}

/// FXP-XT, which modern controllers speak.
pub mod modern {
    pub const IDENTIFY: u8 = 0x70;
    pub const WRITE_VIRTUAL: u8 = 0x78;
    pub const WRITE_OUTPUT: u8 = 0x79;
    pub const READ_INPUTS: u8 = 0x7A;
    pub const READ_OUTPUTS: u8 = 0x7B;
    pub const WRITE_PROCESSOR: u8 = 0x7C;
    pub const READ_PROCESSOR: u8 = 0x7D;
    pub const WRITE_RAM: u8 = 0x7E;
    pub const READ_RAM: u8 = 0x7F;
}

/// Morsetto's own messages, which are FXP-XT frames whatever the target.
pub mod transfer {
    pub const BEGIN: u8 = 0x60;
    pub const CHUNK: u8 = 0x61;
    pub const COMMIT: u8 = 0x62;
    pub const CANCEL: u8 = 0x63;
    pub const DESCRIBE: u8 = 0x64;
    pub const FETCH: u8 = 0x65;
}

/// Whether a frame with this code follows FXP-XT's rules, and not FXP's.
pub fn is_fxp_xt(code: u8) -> bool {
    code >= transfer::BEGIN
}

/// Whether the code lies in the range that FXP uses, or in that of FXP-XT.
pub fn is_in_range(code: u8) -> bool {
    matches!(code, classic::WRITE_RAM..=classic::READ_CLOCK | transfer::BEGIN..=modern::READ_RAM)
}
