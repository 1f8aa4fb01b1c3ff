//! Reading and writing files, with messages that name the file and the cause.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use morsetto_compiler::text::decode_owned;

pub fn cannot_read(path: &Path, why: impl std::fmt::Display) -> String {
    format!("cannot read {}: {why}", path.display())
}

/// Reads one byte past `limit` at most, which is enough to tell that a file is too large.
pub fn read_bytes(path: &Path, limit: usize) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| {
        bytes.reserve(file.metadata()?.len().min(limit as u64) as usize + 1);
        file.take(limit as u64 + 1).read_to_end(&mut bytes)
    });
    read.map_err(|error| cannot_read(path, error))?;
    Ok(bytes)
}

pub fn read_text(path: &Path, limit: usize) -> Result<String, String> {
    decode_owned(read_bytes(path, limit)?, limit).map_err(|error| cannot_read(path, error))
}

/// Finds a file that a scenario names, also if the scenario was written on Windows.
pub fn beside(scenario: &Path, name: &str) -> PathBuf {
    let path = scenario.with_file_name("").join(name.replace('\\', "/"));
    let other_case = || {
        let mut siblings = fs::read_dir(Path::new(".").join(path.parent()?)).ok()?.flatten();
        siblings.find(|entry| {
            path.file_name().is_some_and(|wanted| entry.file_name().eq_ignore_ascii_case(wanted))
        })
    };
    if path.exists() { path } else { other_case().map(|entry| entry.path()).unwrap_or(path) }
}

/// Replaces a file whole or not at all.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Links and devices such as /dev/stdout are written through, not replaced.
    if path.symlink_metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return fs::write(path, bytes);
    }
    let mut draft = path.as_os_str().to_owned();
    draft.push(format!(".{}.part", std::process::id()));
    let written = File::create(&draft).and_then(|mut file| {
        path.metadata().iter().for_each(|old| _ = file.set_permissions(old.permissions()));
        file.write_all(bytes).and_then(|()| file.sync_all())
    });
    written.and_then(|()| fs::rename(&draft, path)).inspect_err(|_| _ = fs::remove_file(&draft))?;
    // So that the new name outlasts a power cut too. Windows cannot open a folder, and need not.
    _ = File::open(Path::new(".").join(path.with_file_name(""))).and_then(|folder| folder.sync_all());
    Ok(())
}
