//! One file that holds all of a browser's projects. app/js/start.ts writes it too, for a page that cannot start.

use morsetto_compiler::text::decode;
use serde::{Deserialize, Serialize};

use crate::file::OpenError;

/// How the name of a backup ends, without the dot.
pub const EXTENSION: &str = "morsetto-backup";
/// The largest backup that is opened.
pub const MAX_BYTES: usize = 256 << 20;
const FORMAT: &str = "morsetto-backup";
const VERSION: u32 = 1;

#[derive(Deserialize)]
struct Head {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct File {
    format: String,
    version: u32,
    projects: Vec<String>,
}

/// The text of a backup of these project files. They are not looked into, so one that is damaged is kept as well.
pub fn write(project_files: Vec<String>) -> String {
    let file = File { format: FORMAT.to_owned(), version: VERSION, projects: project_files };
    serde_json::to_string_pretty(&file).expect("it holds only text") + "\n"
}

/// The texts of a backup's project files. None if this is no backup, by neither its name nor its content.
pub fn read(file_name: &str, bytes: &[u8]) -> Option<Result<Vec<String>, OpenError>> {
    let is_named_so = file_name.to_lowercase().contains(EXTENSION);
    match read_as_backup(bytes) {
        Ok(Some(projects)) => Some(projects),
        Ok(None) => None,
        Err(error) => is_named_so.then_some(Err(error)),
    }
}

/// The outer error is for a file that does not even tell its format.
fn read_as_backup(bytes: &[u8]) -> Result<Option<Result<Vec<String>, OpenError>>, OpenError> {
    let damaged = |error: serde_json::Error| OpenError::DamagedLine(error.line());
    let text = decode(bytes, MAX_BYTES)?;
    let head: Head = serde_json::from_str(&text).map_err(damaged)?;
    Ok(match head.version {
        _ if head.format != FORMAT => None,
        ..=VERSION => Some(serde_json::from_str(&text).map(|file: File| file.projects).map_err(damaged)),
        _ => Some(Err(OpenError::Newer)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Project;

    const SAMPLE: &str = include_str!("../tests/samples/backup-v1.morsetto-backup");
    const PROJECT: &str = include_str!("../tests/samples/project-v1.morsetto");

    #[test]
    fn version_1_opens_whole_under_any_name() {
        let files = read("download.txt", SAMPLE.as_bytes()).unwrap().unwrap();
        assert_eq!(Project::from_file(&files[0]), Ok(Project::from_file(PROJECT).unwrap()));
        assert_eq!(Project::from_file(&files[1]), Err(OpenError::Newer));
        assert_eq!(read("", write(files.clone()).as_bytes()), Some(Ok(files)));
    }

    #[test]
    fn other_files_are_no_backups_and_a_broken_one_says_so() {
        assert_eq!(read("a.equ", b"O1.1 = I1.1"), None);
        assert_eq!(read("a.morsetto-backup", PROJECT.as_bytes()), None);
        let newer = SAMPLE.replacen("\"version\": 1", "\"version\": 2", 1);
        assert_eq!(read("a", newer.as_bytes()), Some(Err(OpenError::Newer)));
        for length in 0..SAMPLE.trim_end().len() {
            assert!(
                matches!(read("a.morsetto-backup", &SAMPLE.as_bytes()[..length]), Some(Err(_))),
                "{length}"
            );
        }
    }
}
