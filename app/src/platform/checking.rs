//! What the page and the checker's worker say to each other: a program's text, and its diagnostics.

use morsetto_compiler::{Diagnostic, compile_in};
use morsetto_model::Target;

use super::language::language;

pub fn request(text: &str, target: Option<Target>) -> Vec<u8> {
    postcard::to_allocvec(&(text, target)).unwrap_or_default()
}

/// The worker's side. It gives no bytes for a request that it cannot read.
pub fn answer(request: &[u8]) -> Vec<u8> {
    let Ok((text, target)) = postcard::from_bytes(request) else { return Vec::new() };
    postcard::to_allocvec(&compile_in(language(), text, target).diagnostics).unwrap_or_default()
}

pub fn read_answer(answer: &[u8]) -> Option<Vec<Diagnostic>> {
    postcard::from_bytes(answer).ok()
}
