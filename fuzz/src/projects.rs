//! Project files and share links, and the other files that Morsetto stores.

use base64::Engine;
use morsetto_app::state::workspace::Analysis;
use morsetto_link::Package;
use morsetto_link::device::state::{Stored, StoredMemory, StoredProgram};
use morsetto_link::host::settings::Backup;
use morsetto_link::host::takeover::Memo;
use morsetto_locale::Language;
use morsetto_model::Target;
use morsetto_project::file::LINK_PREFIX;
use morsetto_project::{Project, backup};

/// Does with a project what the page does after opening it.
fn exercise(project: &Project) {
    assert_eq!(Project::from_file(&project.to_file()).as_ref(), Ok(project));
    let analysis = Analysis::of(String::new(), project, Language::English);
    let locate = analysis.locator();
    for diagnostic in &analysis.compilation.diagnostics {
        _ = locate(diagnostic.span);
    }
    crate::workspace::show(project, &analysis);
    _ = project.labels();
    _ = project.to_equ();
    _ = project.dashboard.memory(Target::Mcp4);
}

pub fn file(bytes: &[u8]) {
    if let Ok(project) = Project::from_bytes("plant.equ", bytes) {
        exercise(&project);
    }
    if let Some(Ok(files)) = backup::read("all.morsetto-backup", bytes) {
        assert_eq!(backup::read("", backup::write(files.clone()).as_bytes()), Some(Ok(files)));
    }
    if let Ok(backup) = Backup::read(&String::from_utf8_lossy(bytes)) {
        assert!(Backup::read(&backup.to_json()).is_ok());
    }
    let sealed = crate::sealed(bytes);
    _ = StoredMemory::from_bytes(&sealed);
    _ = Memo::from_bytes(&sealed);
    _ = Package::from_bytes(bytes);
    if let Ok(stored) = StoredProgram::from_bytes(&sealed) {
        _ = Package::from_bytes(&stored.package);
    }
}

/// The bytes are tried at each layer: as the link, as what it encodes, and as what that compresses.
pub fn share_link(bytes: &[u8]) {
    let link =
        |packed: &[u8]| format!("{LINK_PREFIX}{}", base64::prelude::BASE64_URL_SAFE_NO_PAD.encode(packed));
    let packed = miniz_oxide::deflate::compress_to_vec(bytes, 0);
    for link in [String::from_utf8_lossy(bytes).into_owned(), link(bytes), link(&packed)] {
        if let Ok(project) = Project::from_link(&link) {
            exercise(&project);
        }
    }
}
