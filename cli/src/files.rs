//! Reading and writing files, with messages that name the file and the cause.

use std::fs::{self, File, Metadata};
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

/// The folder that a file is in, which for a bare name is the current one.
pub fn folder_of(path: &Path) -> PathBuf {
    Path::new(".").join(path.with_file_name(""))
}

/// Finds a file that a scenario names, also if the scenario was written on Windows.
pub fn beside(scenario: &Path, name: &str) -> PathBuf {
    let path = scenario.with_file_name("").join(name.replace('\\', "/"));
    if path.exists() { path } else { in_other_case(&path).unwrap_or(path) }
}

/// A file in the same folder whose name differs only in capitals.
fn in_other_case(path: &Path) -> Option<PathBuf> {
    let wanted = path.file_name()?;
    let mut siblings = fs::read_dir(Path::new(".").join(path.parent()?)).ok()?.flatten();
    let found = siblings.find(|entry| entry.file_name().eq_ignore_ascii_case(wanted))?;
    Some(found.path())
}

/// Writes a user's file. An old one keeps its owner and its other names, and one that is read-only is refused.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = path.metadata().ok().filter(Metadata::is_file);
    if let Some(old) = &old {
        // Renaming over it would need no permission, and root would not be stopped at all.
        if old.permissions().readonly() {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        File::options().write(true).open(path)?;
    }
    // Links and devices such as /dev/stdout are written through, not replaced.
    if path.symlink_metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return fs::write(path, bytes);
    }
    let draft = draft_of(path);
    if write_draft(&draft, bytes, old.as_ref())? {
        return move_into_place(&draft, path);
    }
    // Should this fail halfway, the draft still has the whole text.
    overwrite(path, bytes)
        .map_err(|error| io::Error::other(format!("{error}. Its new content is in {}", draft.display())))?;
    fs::remove_file(&draft)
}

/// Replaces a file of our own whole or not at all, whatever else becomes of it.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let draft = draft_of(path);
    write_draft(&draft, bytes, path.metadata().ok().as_ref())?;
    move_into_place(&draft, path)
}

fn draft_of(path: &Path) -> PathBuf {
    let mut draft = path.as_os_str().to_owned();
    draft.push(format!(".{}.part", std::process::id()));
    draft.into()
}

/// Tells whether the draft can take the old file's place unnoticed.
fn write_draft(draft: &Path, bytes: &[u8], old: Option<&Metadata>) -> io::Result<bool> {
    let mut file = File::create(draft)?;
    let can_replace = old.is_none_or(|old| take_identity(&file, old));
    if let Some(old) = old {
        _ = file.set_permissions(old.permissions());
    }
    file.write_all(bytes).and_then(|()| file.sync_all()).inspect_err(|_| _ = fs::remove_file(draft))?;
    Ok(can_replace)
}

fn move_into_place(draft: &Path, path: &Path) -> io::Result<()> {
    fs::rename(draft, path).inspect_err(|_| _ = fs::remove_file(draft))?;
    // So that the new name outlasts a power cut too. Windows cannot open a folder, and need not.
    _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
    Ok(())
}

fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// Gives a new file the old one's owner. False if it cannot, or if the old one has other names.
#[cfg(unix)]
fn take_identity(new: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    old.nlink() == 1 && fchown(new, Some(old.uid()), Some(old.gid())).is_ok()
}

/// Neither can be told here, so the old file is kept.
#[cfg(not(unix))]
fn take_identity(_: &File, _: &Metadata) -> bool {
    false
}
