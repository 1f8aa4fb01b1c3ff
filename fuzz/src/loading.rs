//! A loader's table: written from any program, and read back from words that a controller could give.
//!
//! The input is a program's text. After a zero byte come changes to its table: three bytes each, for a position and a word.

use morsetto_compiler::compile;
use morsetto_loader::{Avoided, Layout, Parts, Table, prepare};
use morsetto_model::Target;

const FIXED_PART: &str = "MOD4-4R = (I1, O1)";

thread_local! {
    static LAYOUT: Layout = {
        let parts = parts_of(FIXED_PART).expect("the fixed part compiles");
        prepare(&parts, &Avoided::default()).expect("there is room for a loader").layout
    };
}

fn parts_of(text: &str) -> Option<Parts> {
    Parts::of(text, &compile(text, Some(Target::Mcp4)).image?).ok()
}

/// Puts the right sums in the first two words. A fuzzer would never guess them.
fn seal(words: &mut [u16], layout: &Layout) {
    let length = usize::from(words[2]).clamp(2, words.len());
    let mut first = layout.nameplate().seed;
    let mut second: u16 = 0;
    for &word in &words[2..length] {
        first = first.wrapping_add(word);
        second = second.wrapping_add(first);
    }
    words[..2].copy_from_slice(&[first, second]);
}

pub fn table(bytes: &[u8]) {
    let mut pieces = bytes.splitn(2, |&byte| byte == 0);
    let text = String::from_utf8_lossy(pieces.next().unwrap_or_default());
    let changes = pieces.next().unwrap_or_default();
    _ = Avoided::read(&text);
    let Some(parts) = parts_of(&text) else { return };
    LAYOUT.with(|layout| {
        let Ok(table) = Table::new(&parts, layout, None) else { return };
        let mut words = table.words().to_vec();
        seal(&mut words, layout);
        assert!(Table::from_words(&words, layout).is_some_and(|read| read.is_of(&parts)));

        for &[position, high, low] in changes.as_chunks().0 {
            let position = usize::from(position) % words.len();
            words[position] = u16::from_be_bytes([high, low]);
        }
        seal(&mut words, layout);
        if let Some(read) = Table::from_words(&words, layout) {
            _ = parts.text_with(&read);
            _ = Table::new(&parts, layout, Some(&read));
        }
    });
}
