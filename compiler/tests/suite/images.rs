//! The image format. The samples were written when their version was new, and never change.

use morsetto_compiler::list;
use morsetto_model::{Image, ImageError};

use crate::checked;

const SAMPLES: [(&[u8], &str); 3] = [
    (include_bytes!("../samples/mcp4-v1.mimg"), include_str!("../samples/mcp4-v1.equ")),
    (include_bytes!("../samples/dfcp4-v1.mimg"), include_str!("../samples/dfcp4-v1.equ")),
    (include_bytes!("../samples/mcp-v1.mimg"), include_str!("../samples/mcp-v1.equ")),
];

#[test]
fn a_version_1_image_opens_as_the_program_it_was_built_from() {
    for (bytes, source) in SAMPLES {
        let compiled = checked(source, None).image.unwrap();
        assert_eq!(Image::from_bytes(bytes).unwrap(), compiled);
        assert_eq!(compiled.to_bytes(), bytes);
    }
}

#[test]
fn a_listing_lists_as_itself() {
    for (bytes, _) in SAMPLES {
        let listing = list(&Image::from_bytes(bytes).unwrap());
        assert_eq!(list(&checked(&listing, None).image.unwrap()), listing);
    }
}

#[test]
fn any_cut_or_changed_byte_is_noticed() {
    let (bytes, _) = SAMPLES[0];
    for index in 0..bytes.len() {
        let mut changed = bytes.to_vec();
        changed[index] ^= 0x10;
        assert!(
            Image::from_bytes(&changed).is_err() && Image::from_bytes(&bytes[..index]).is_err(),
            "{index}"
        );
    }
}

#[test]
fn a_newer_version_is_named() {
    assert_eq!(Image::from_bytes(b"MRST\x02\0 anything"), Err(ImageError::UnknownVersion(2)));
}

#[test]
fn listings_and_resources() {
    for (bytes, _) in SAMPLES {
        let image = Image::from_bytes(bytes).unwrap();
        let text = format!("{}\n{}", list(&image), morsetto_compiler::resources(&image));
        insta::assert_snapshot!(image.target.name(), text);
    }
}

#[test]
fn a_name_never_captures_a_word_of_the_listing() {
    let source = "define TV1 O1.1\ndefine Key V1\nTV1 = TKey\ndefine B1 I1.1\nAO2 = DALI(0x01, R1)\ndefine Timer1 V5\nTimer1 = TIMER(B1, 0, 5)";
    let listed = |text: &str| morsetto_compiler::list(&morsetto_compiler::compile(text, None).image.unwrap());
    let code =
        |text: String| text.lines().filter(|line| !line.starts_with("//")).collect::<Vec<_>>().join("\n");
    assert!(listed(source).contains("\ndefine Key V1\n") && listed(source).contains("\nO1.1 = TV1\n"));
    assert_eq!(code(listed(&listed(source))), code(listed(source)));
}
