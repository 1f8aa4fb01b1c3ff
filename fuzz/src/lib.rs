//! Each target takes any bytes, and panics only if Morsetto is at fault.

mod frames;
mod programs;
mod projects;

pub type Target = fn(&[u8]);

pub fn target(name: &str) -> Option<Target> {
    Some(match name {
        "program" => programs::program,
        "scenario" => programs::scenario,
        "image" => programs::image,
        "project" => projects::file,
        "share-link" => projects::share_link,
        "frames" => frames::both_ends,
        _ => return None,
    })
}

/// With the CRC-32 that the stored formats end in, which a fuzzer would never guess.
fn sealed(bytes: &[u8]) -> Vec<u8> {
    let body = &bytes[..bytes.len().saturating_sub(4)];
    [body, &morsetto_link::transfer::crc(body).to_le_bytes()].concat()
}
