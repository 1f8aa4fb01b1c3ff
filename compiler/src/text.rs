//! Text as people save it, and positions in it.

use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::{Image, Span};

/// Why a file is not a text that can be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.to_message())]
pub enum DecodeError {
    /// The file has more bytes than this limit.
    TooLarge(usize),
    /// The file has this other format.
    OtherFormat(&'static str),
    /// The file is not text.
    Binary,
    /// The file is UTF-16 or UTF-32 that is damaged or cut short.
    BrokenUnicode,
}

impl ToMessage for DecodeError {
    fn to_message(&self) -> Message {
        match self {
            Self::TooLarge(limit) => message!("it is larger than the limit of {} MiB", limit >> 20),
            Self::OtherFormat(format) => message!("it is {}, not plain text", format),
            Self::Binary => message!(
                "it is a binary file, not text. If it is a .BIN from the vendor's tool, open the .EQU that it was compiled from"
            ),
            Self::BrokenUnicode => message!("it is UTF-16 or UTF-32 text that is damaged or cut short"),
        }
    }
}

const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// How files of other formats begin.
const SIGNATURES: [(&[u8], &str); 7] = [
    (b"%PDF-", "a PDF document"),
    (b"PK\x03\x04", "a ZIP archive or an office document"),
    (b"\xD0\xCF\x11\xE0", "an office document"),
    (b"{\\rtf", "a rich text (RTF) document"),
    (b"\x89PNG", "a picture"),
    (b"\xFF\xD8\xFF", "a picture"),
    (b"\x1F\x8B", "a compressed archive"),
];

/// Reads UTF-8, UTF-16, UTF-32 or Windows-1252, and ends every line with `\n`.
pub fn decode(bytes: &[u8], limit: usize) -> Result<String, DecodeError> {
    decode_owned(bytes[..bytes.len().min(limit.saturating_add(1))].to_vec(), limit)
}

/// As [`decode`]. UTF-8 is not copied.
pub fn decode_owned(owned: Vec<u8>, limit: usize) -> Result<String, DecodeError> {
    let bytes = owned.as_slice();
    if bytes.len() > limit {
        return Err(DecodeError::TooLarge(limit));
    }
    if Image::is_image(bytes) {
        return Err(DecodeError::OtherFormat("a compiled Morsetto image"));
    }
    if let Some((_, format)) = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        return Err(DecodeError::OtherFormat(format));
    }
    let mut text = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes)?,
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        _ if is_mostly_zero(bytes, 1) => utf16(bytes, u16::from_le_bytes).or(Err(DecodeError::Binary))?,
        _ if is_mostly_zero(bytes, 0) => utf16(bytes, u16::from_be_bytes).or(Err(DecodeError::Binary))?,
        [0xEF, 0xBB, 0xBF, rest @ ..] => eight_bit(rest),
        _ => String::from_utf8(owned).unwrap_or_else(|error| eight_bit(error.as_bytes())),
    };
    remove_padding(&mut text);
    if looks_binary(&text) {
        return Err(DecodeError::Binary);
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

/// DOS editors end a file with Ctrl-Z, and some programs pad it with NULs.
fn remove_padding(text: &mut String) {
    let is_mark = |c: char| matches!(c, '\x1A' | '\0');
    let content = text.trim_end_matches(|c: char| c.is_whitespace() || is_mark(c));
    let Some(first_mark) = text[content.len()..].find(is_mark) else { return };
    // Nothing but NULs is no text.
    if !text.starts_with('\0') {
        text.truncate(content.len() + first_mark);
    }
}

fn looks_binary(text: &str) -> bool {
    // A run of 0xFF, read as Windows-1252.
    const ERASED_FLASH: &str = "ÿÿÿÿ";
    // With `&`, `|` and no early exit, the search takes many bytes at a time.
    let is_control = |byte: u8| (byte < b' ') & !matches!(byte, b'\t'..=b'\r' | 0x1A);
    text.contains(ERASED_FLASH) || text.bytes().fold(false, |found, byte| found | is_control(byte))
}

/// How a file was saved, so that it can be saved alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    encoding: Encoding,
    has_crlf: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Encoding {
    Utf8 { has_mark: bool },
    Utf16 { is_big_endian: bool },
    Windows,
}

impl Style {
    /// The encoding and the line ends that a file has.
    pub fn of(bytes: &[u8]) -> Self {
        let has_crlf = bytes.contains(&b'\r');
        let encoding = match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, ..] | [0xEF, 0xBB, 0xBF, ..] => Encoding::Utf8 { has_mark: true },
            [0xFF, 0xFE, ..] | [_, 0, ..] => Encoding::Utf16 { is_big_endian: false },
            [0xFE, 0xFF, ..] | [0, ..] => Encoding::Utf16 { is_big_endian: true },
            // Plain letters with Windows line ends come from the vendor's tool, which reads no UTF-8.
            _ if str::from_utf8(bytes).is_err() || has_crlf && bytes.is_ascii() => Encoding::Windows,
            _ => Encoding::Utf8 { has_mark: false },
        };
        Self { encoding, has_crlf }
    }

    /// A text that the encoding cannot hold becomes UTF-8, so that nothing is lost.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let text = if self.has_crlf { text.replace('\n', "\r\n") } else { text.to_owned() };
        match self.encoding {
            Encoding::Utf8 { has_mark: false } => text.into_bytes(),
            Encoding::Utf8 { has_mark: true } => format!("{BYTE_ORDER_MARK}{text}").into_bytes(),
            Encoding::Utf16 { is_big_endian } => {
                let to_bytes = if is_big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                format!("{BYTE_ORDER_MARK}{text}").encode_utf16().flat_map(to_bytes).collect()
            }
            Encoding::Windows => {
                yore::code_pages::CP1252.encode(&text).map_or_else(|_| text.as_bytes().to_vec(), Vec::from)
            }
        }
    }
}

/// UTF-16 without a byte-order mark shows by the zero half of every Latin letter.
fn is_mostly_zero(bytes: &[u8], half: usize) -> bool {
    const SAMPLE_BYTES: usize = 512;
    let without_padding =
        bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| (last + 1).next_multiple_of(2));
    let sample = &bytes[..bytes.len().min(without_padding).min(SAMPLE_BYTES)];
    let zeros = sample.iter().skip(half).step_by(2).filter(|&&byte| byte == 0).count();
    // More than half of the pairs.
    zeros > sample.len() / 4
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (pairs, [] | [0x1A | 0]) = bytes.as_chunks() else { return Err(DecodeError::BrokenUnicode) };
    char::decode_utf16(pairs.iter().copied().map(unit))
        .collect::<Result<_, _>>()
        .or(Err(DecodeError::BrokenUnicode))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, DecodeError> {
    let (units, []) = bytes.as_chunks() else { return Err(DecodeError::BrokenUnicode) };
    units.iter().map(|&bytes| char::from_u32(unit(bytes)).ok_or(DecodeError::BrokenUnicode)).collect()
}

/// Reads bytes that are UTF-8, Windows-1252 or a mix of them.
fn eight_bit(bytes: &[u8]) -> String {
    let windows = |bytes| yore::code_pages::CP1252.decode(bytes);
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let accents =
        || bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    if strays > 0 && strays > accents() {
        return windows(bytes).into_owned();
    }
    // A file that was edited with two programs can be UTF-8 with a few letters of Windows-1252.
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), windows(chunk.invalid())]).collect()
}

/// Spaces of every width, and the invisible characters that come with pasted text.
#[inline]
pub fn is_blank(c: char) -> bool {
    if c.is_ascii() {
        return matches!(c, ' ' | '\t'..='\r' | '\x1A');
    }
    c.is_whitespace() || matches!(c, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

/// Without the blanks at its start. Quick on plain text, because a long scenario asks many times.
#[inline(always)]
pub fn trim_start(text: &str) -> &str {
    let text = text.strip_prefix(' ').unwrap_or(text);
    if text.as_bytes().first().is_none_or(u8::is_ascii_graphic) {
        text
    } else {
        text.trim_start_matches(is_blank)
    }
}

/// A text without the characters at its ends that are [blank](is_blank).
#[inline(always)]
pub fn trim(text: &str) -> &str {
    let text = trim_start(text.strip_suffix(' ').unwrap_or(text));
    if text.as_bytes().last().is_none_or(u8::is_ascii_graphic) {
        text
    } else {
        text.trim_end_matches(is_blank)
    }
}

/// The hyphen, and the dashes that typesetting turns it into.
pub fn is_dash(c: char) -> bool {
    matches!(c, '-' | '\u{2010}'..='\u{2015}' | '\u{2212}')
}

/// Finds the line of an offset. Lines end at `\n`, `\r\n` or `\r`.
pub struct LineIndex<'a> {
    text: &'a str,
    starts: Vec<u32>,
}

impl<'a> LineIndex<'a> {
    /// Finds the lines of a text, whatever its line ends.
    pub fn new(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        let mut starts = vec![0];
        for at in memchr::memchr2_iter(b'\n', b'\r', bytes) {
            if !bytes[at..].starts_with(b"\r\n") {
                starts.push(at as u32 + 1);
            }
        }
        Self { text, starts }
    }

    /// The text that was indexed.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// Counted from 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32
    }

    /// The whole line that holds an offset, without its end.
    pub fn line_span(&self, offset: u32) -> Span {
        let line = self.line(offset) as usize;
        let start = self.starts[line - 1] as usize;
        let end = self.starts.get(line).map_or(self.text.len(), |&next| next as usize);
        Span::new(start, start + self.text[start..end].trim_end_matches(['\r', '\n']).len())
    }

    /// The offset of a line and a UTF-16 column, or the nearest that there is.
    pub fn offset(&self, line: u32, column: u32) -> u32 {
        let span = self.line_span(self.starts[(line as usize).clamp(1, self.starts.len()) - 1]);
        let mut units = 0;
        for (at, c) in span.of(self.text).char_indices() {
            units += c.len_utf16() as u32;
            if units > column {
                return span.start + at as u32;
            }
        }
        span.end
    }

    /// How far into its line an offset is, in the UTF-16 units that browsers count.
    pub fn utf16_column(&self, offset: u32) -> u32 {
        Span { start: self.line_span(offset).start, end: offset }.of(self.text).encode_utf16().count() as u32
    }
}
