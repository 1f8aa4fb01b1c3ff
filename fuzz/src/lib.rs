//! Each target takes any bytes, and panics only if Morsetto is at fault.

mod frames;
mod loading;
mod programs;
mod projects;
mod workspace;

pub type Target = fn(&[u8]);

pub fn target(name: &str) -> Option<Target> {
    Some(match name {
        "program" => programs::program,
        "scenario" => programs::scenario,
        "proof" => programs::proof,
        "image" => programs::image,
        "project" => projects::file,
        "share-link" => projects::share_link,
        "workspace" => workspace::edit,
        "loader" => loading::table,
        "frames" => frames::both_ends,
        _ => return None,
    })
}

/// Puts the right CRC-32 in the last bytes, as the stored formats have it. A fuzzer would never guess it.
fn sealed(bytes: &[u8]) -> Vec<u8> {
    let body = &bytes[..bytes.len().saturating_sub(size_of::<u32>())];
    [body, &morsetto_link::transfer::crc(body).to_le_bytes()].concat()
}
