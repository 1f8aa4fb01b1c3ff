//! A file as people save it gives the same program as a clean one.

use morsetto_compiler::text::{DecodeError, decode};
use morsetto_compiler::{Code, list};

use crate::checked;

const CLEAN: &str = "// target: mcp4, città\ndefine Velocità R1\nMOD4-4R = (I1, O1)\n\
                     O1.1 = C0 > 1 S(-1)I1.1 & \\\n  P(VELOCITÀ)I1.2\nID = (Caffè al-volo)\n";

fn meaning(bytes: &[u8]) -> String {
    let compilation = checked(&decode(bytes, 1 << 20).unwrap(), None);
    // The manuals show no name with an accent.
    assert!(
        compilation
            .diagnostics
            .iter()
            .all(|note| note.code == Code::Unshown && note.message.contains("accent"))
    );
    let image = compilation.image.unwrap();
    format!("{} in line {}", list(&image), image.equations[0].origin.line)
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn windows_1252(text: &str) -> Vec<u8> {
    text.chars().map(|c| if c == '–' { 0x96 } else { c as u8 }).collect()
}

#[test]
fn encodings_line_ends_and_pasted_characters_change_nothing() {
    let marked = format!("\u{FEFF}{CLEAN}");
    let pasted = CLEAN.replace(' ', "\u{A0}").replace("(-1)", "(–1)").replace("4-4", "4–4");
    let variants = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        windows_1252(&(pasted.replace('\n', "\r\n") + "\x1A")),
        pasted.replace('–', "\u{2212}").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.trim_end().replace("\\\n", "\\ \t\n").into_bytes(),
        CLEAN.replace("VELOCITÀ", "VELOCITA\u{300}").into_bytes(),
        [&CLEAN.as_bytes()[..CLEAN.find("ID =").unwrap()], &windows_1252("ID = (Caffè al-volo)")].concat(),
    ];
    for (index, variant) in variants.iter().enumerate() {
        assert_eq!(meaning(variant), meaning(CLEAN.as_bytes()), "variant {index}");
    }
}

#[test]
fn files_that_are_no_text_are_named() {
    let image = checked(CLEAN, None).image.unwrap().to_bytes();
    let cases: [(&[u8], DecodeError); 7] = [
        (&[0x12, 0x01, 0xFF, 0xFF, 0x80, 0x03], DecodeError::Binary),
        (&[0; 64], DecodeError::Binary),
        (&[0xFF; 64], DecodeError::Binary),
        (b"%PDF-1.4", DecodeError::OtherFormat("a PDF document")),
        (&image, DecodeError::OtherFormat("a compiled Morsetto image")),
        (b"\xFF\xFEO\0=", DecodeError::BrokenUnicode),
        (&[b' '; 1001], DecodeError::TooLarge(1000)),
    ];
    for (bytes, error) in cases {
        assert_eq!(decode(bytes, 1000), Err(error));
    }
}

#[test]
fn a_program_that_is_padded_with_nuls_is_text() {
    const PROGRAM: &str = "O1.1 = I1.1 // più\n";
    let utf16: Vec<u8> = PROGRAM.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let marked = [&[0xFF, 0xFE][..], &utf16].concat();
    for bytes in
        [PROGRAM.as_bytes(), b"O1.1 = I1.1 // pi\xF9\r\n", b"O1.1 = I1.1 // pi\xF9\r\n\x1A", &utf16, &marked]
    {
        for padding in [1, 2, 3, 107, 4096] {
            let padded = [bytes, &vec![0; padding]].concat();
            assert_eq!(
                morsetto_compiler::text::decode(&padded, 1 << 20).as_deref(),
                Ok(PROGRAM),
                "{padding}"
            );
        }
    }
    for binary in [&[0; 64][..], b"O1.1\0 = I1.1\0\0", b"\x01\x02\x03\0\0"] {
        assert_eq!(
            morsetto_compiler::text::decode(binary, 1 << 20),
            Err(morsetto_compiler::text::DecodeError::Binary)
        );
    }
}
