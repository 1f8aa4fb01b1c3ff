//! Numbers as they are written: decimal, `0x` hexadecimal or `0b` binary.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    /// Stops at `u32::MAX`, which no range allows.
    pub value: u32,
    /// How many digits a decimal number has; 0 for other bases.
    pub digits: u8,
}

impl Number {
    /// Reads the number that `text` begins with, and gives its length too.
    #[inline]
    pub fn leading(text: &[u8]) -> (Self, usize) {
        match text {
            [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() => Self::prefixed(text, 16),
            [b'0', b'b' | b'B', b'0' | b'1', ..] => Self::prefixed(text, 2),
            _ => {
                let (value, length) = leading_digits(text, 10);
                (Self { value, digits: u8::try_from(length).unwrap_or(u8::MAX) }, length)
            }
        }
    }

    #[cold]
    fn prefixed(text: &[u8], radix: u32) -> (Self, usize) {
        const PREFIX: usize = "0x".len();
        let (value, length) = leading_digits(&text[PREFIX..], radix);
        (Self { value, digits: 0 }, PREFIX + length)
    }

    pub fn is_decimal(self) -> bool {
        self.digits > 0
    }

    pub fn has_leading_zero(self) -> bool {
        u32::from(self.digits) > self.value.checked_ilog10().unwrap_or(0) + 1
    }

    /// The decimal number that is written with these digits, and then those of `next`.
    pub fn followed_by(self, next: Self) -> Self {
        let shifted = self.value.saturating_mul(10_u32.saturating_pow(next.digits.into()));
        Self { value: shifted.saturating_add(next.value), digits: self.digits.saturating_add(next.digits) }
    }
}

/// The value of the digits that `text` begins with, and how many they are.
#[inline]
fn leading_digits(text: &[u8], radix: u32) -> (u32, usize) {
    let mut value = 0_u32;
    let mut length = 0;
    for &byte in text {
        let Some(digit) = char::from(byte).to_digit(radix) else { break };
        value = value.saturating_mul(radix).saturating_add(digit);
        length += 1;
    }
    (value, length)
}
