//! Projects to and from files.

use morsetto_compiler::text::{DecodeError, Style};
use morsetto_compiler::{ExportError, export};
use morsetto_locale::{Message, ToMessage};
use morsetto_project::Project;
use morsetto_project::file::{EXTENSION, MAX_BYTES};
use morsetto_project::names::file_name;

use super::Library;
use crate::platform::files::{self, PickedFile, download};
use crate::platform::language::{t, tf, translated};
use crate::platform::{page, spawn};
use crate::state::reactive::*;

async fn read(file: &PickedFile) -> Result<Project, Message> {
    if file.size() > MAX_BYTES as u64 {
        return Err(DecodeError::TooLarge(MAX_BYTES).to_message());
    }
    let bytes = file.read().await.map_err(Message::verbatim)?;
    Project::from_bytes(&file.name(), &bytes).map_err(|error| error.to_message())
}

/// The project in the format, the encoding and the line ends of a file's old bytes.
fn in_format_of(old: &[u8], project: &Project) -> Vec<u8> {
    if old.trim_ascii_start().starts_with(b"{") {
        project.to_file().into_bytes()
    } else {
        Style::of(old).encode(&project.to_equ())
    }
}

impl Library {
    /// The name of the file that the open project can be saved back to.
    pub fn linked_file(self) -> Option<String> {
        self.linked_file.get()
    }

    pub(super) fn find_linked_file(self) {
        self.linked_file.set(None);
        let id = untrack(|| self.workspace.id());
        spawn(async move {
            let name = files::linked_name(&id).await;
            if self.is_open(&id) {
                self.linked_file.set(name);
            }
        });
    }

    pub async fn open_file(self, file: PickedFile) {
        match read(&file).await {
            Ok(project) => {
                self.add(project).await;
                files::link(&self.workspace.id(), &file).await;
                self.find_linked_file();
            }
            Err(why) => self.notice.show(tf("“{}” cannot be opened: {}.", &[&file.name(), &translated(why)])),
        }
    }

    pub fn download_equ(self) {
        let project = self.workspace.project();
        download(&file_name(&project.name, "equ"), project.to_equ().as_bytes());
    }

    pub fn download_project(self) {
        let project = self.workspace.project();
        download(&file_name(&project.name, EXTENSION), project.to_file().as_bytes());
    }

    /// Downloads a checked `.EQU` for the vendor's tool.
    pub fn export(self) {
        let project = self.workspace.project();
        let analysis = self.workspace.fresh_analysis();
        // First without the tab marks, so that a complaint names the right line.
        let exported = export(&analysis.text, project.target)
            .and_then(|_| export(&project.to_marked_equ(), project.target));
        let why = match exported {
            Ok(bytes) => return download(&file_name(&project.name, "EQU"), &bytes),
            Err(ExportError::Character { line, character }) => {
                tf("the vendor's tool cannot read “{}” ({})", &[&character, &analysis.tab_line(line).name()])
            }
            Err(other) => translated(other),
        };
        self.notice.show(tf("“{}” cannot be exported: {}.", &[&project.name, &why]));
    }

    /// Writes the project to the file that it came from. Without such a file, the project is downloaded.
    pub fn save_back(self) {
        let project = self.workspace.project();
        // An .equ holds one controller.
        let can_hold_it = |name: &String| project.controllers().len() == 1 || name.ends_with(EXTENSION);
        let Some(name) = self.linked_file().filter(can_hold_it) else { return self.download_project() };
        let id = self.workspace.id();
        let question = tf("Something else has changed “{}” since it was opened. Overwrite it?", &[&name]);
        let update = move |old: Vec<u8>, is_changed: bool| {
            (!is_changed || page::confirm(&question)).then(|| in_format_of(&old, &project))
        };
        spawn(async move {
            match files::save_back(&id, update).await {
                Ok(true) => self.notice.show(tf("Saved to “{}”.", &[&name])),
                Ok(false) => self.notice.dismiss(),
                Err(_) => self.notice.show(t("The file could not be written. Download the project instead.")),
            }
        });
    }
}
