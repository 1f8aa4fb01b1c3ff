//! Projects to and from files.

use std::cell::Cell;
use std::rc::Rc;

use morsetto_compiler::text::{DecodeError, Style};
use morsetto_compiler::{ExportError, export};
use morsetto_loader::Prepared;
use morsetto_locale::{Message, ToMessage};
use morsetto_project::file::{EXTENSION, MAX_BYTES, is_project_file};
use morsetto_project::names::file_name;
use morsetto_project::{Project, backup};

use super::Library;
use crate::platform::files::{self, PickedFile, download};
use crate::platform::language::{t, tf, translated};
use crate::platform::{page, spawn, store};
use crate::state::reactive::*;

enum Content {
    Project(Project),
    /// The texts of its project files.
    Backup(Vec<String>),
}

async fn read(file: &PickedFile) -> Result<Content, Message> {
    let name = file.name();
    let limit = if name.to_lowercase().contains(backup::EXTENSION) { backup::MAX_BYTES } else { MAX_BYTES };
    if file.size() > limit as u64 {
        return Err(DecodeError::TooLarge(limit).to_message());
    }
    let bytes = file.read().await.map_err(Message::verbatim)?;
    let content = match backup::read(&name, &bytes) {
        Some(project_files) => project_files.map(Content::Backup),
        None => Project::from_bytes(&name, &bytes).map(Content::Project),
    };
    content.map_err(|error| error.to_message())
}

/// The sentence that names what an `.equ` file of this project lacks, if anything.
fn left_out_of(file_name: &str, project: &Project) -> Option<String> {
    let lacks = tf("“{}” does not hold {}.", &[&file_name, &translated(project.left_out_of_equ()?)]);
    Some(lacks + " " + t("Download keeps the whole project."))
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

    /// Takes a program, a project file or a backup.
    pub async fn open_file(self, file: PickedFile) {
        match read(&file).await {
            Ok(Content::Project(project)) => {
                self.add(project).await;
                files::link(&self.workspace.id(), &file).await;
                self.find_linked_file();
            }
            Ok(Content::Backup(project_files)) => self.restore_backup(project_files).await,
            Err(why) => self.notice.show(tf("“{}” cannot be opened: {}.", &[&file.name(), &translated(why)])),
        }
    }

    /// Notes that the whole project is in a file now.
    fn mark_downloaded(id: String, project: &Project) {
        let file = project.to_file();
        spawn(async move { store::mark_downloaded(&id, &file).await });
    }

    pub fn download_project(self) {
        let project = self.workspace.project();
        download(&file_name(&project.name, EXTENSION), project.to_file().as_bytes());
        Self::mark_downloaded(self.workspace.id(), &project);
    }

    pub fn download_equ(self) {
        let project = self.workspace.project();
        self.download_part(&project, "equ", project.to_equ().as_bytes());
    }

    /// For a format that may not hold the whole project. Gives the file's name.
    fn download_part(self, project: &Project, extension: &str, bytes: &[u8]) -> String {
        let name = file_name(&project.name, extension);
        download(&name, bytes);
        if let Some(warning) = left_out_of(&name, project) {
            self.notice.show(warning);
        }
        name
    }

    /// Downloads a checked `.EQU` for the vendor's tool, and gives its name.
    pub fn export(self) -> Option<String> {
        let project = self.workspace.project();
        let analysis = self.workspace.fresh_analysis();
        // First without the tab marks, so that a complaint names the right line.
        let exported = export(&analysis.text, project.target)
            .and_then(|_| export(&project.to_marked_equ(), project.target));
        let why = match exported {
            Ok(bytes) => return Some(self.download_part(&project, "EQU", &bytes)),
            Err(ExportError::Character { line, character }) => {
                tf("the vendor's tool cannot read “{}” ({})", &[&character, &analysis.tab_line(line).name()])
            }
            Err(other) => translated(other),
        };
        self.notice.show(tf("“{}” cannot be exported: {}.", &[&project.name, &why]));
        None
    }

    /// Downloads the fixed part with a loader, for the vendor's tool.
    pub fn download_prepared(self, prepared: &Prepared) {
        let project_name = self.workspace.name();
        let name = file_name(&tf("{} prepared", &[&project_name]), "EQU");
        match prepared.file() {
            Ok(bytes) => download(&name, &bytes),
            Err(why) => {
                self.notice.show(tf("“{}” cannot be exported: {}.", &[&project_name, &translated(why)]))
            }
        }
    }

    /// Writes the project to the file that it came from, in that file's format, encoding and line ends. Without a file
    /// that can hold its controllers, the project is downloaded.
    pub fn save_back(self) {
        let project = self.workspace.project();
        let can_hold_it = |name: &String| project.controllers().len() == 1 || is_project_file(name, &[]);
        let Some(name) = self.linked_file().filter(can_hold_it) else { return self.download_project() };
        let id = self.workspace.id();
        // Only the file's bytes tell which format it has.
        let is_whole = Rc::new(Cell::new(false));
        let update = {
            let (name, project, is_whole) = (name.clone(), project.clone(), is_whole.clone());
            move |old: Vec<u8>, is_changed: bool| {
                let question =
                    tf("Something else has changed “{}” since it was opened. Overwrite it?", &[&name]);
                if is_changed && !page::confirm(&question) {
                    return None;
                }
                is_whole.set(is_project_file(&name, &old));
                Some(Style::of(&old).encode(&if is_whole.get() {
                    project.to_file()
                } else {
                    project.to_equ()
                }))
            }
        };
        spawn(async move {
            match files::save_back(&id, update).await {
                Ok(true) => {
                    let saved = tf("Saved to “{}”.", &[&name]);
                    match left_out_of(&name, &project).filter(|_| !is_whole.get()) {
                        Some(warning) => self.notice.show(saved + " " + &warning),
                        None => {
                            self.notice.show(saved);
                            Self::mark_downloaded(id, &project);
                        }
                    }
                }
                Ok(false) => self.notice.dismiss(),
                Err(_) => self.notice.show(t("The file could not be written. Download the project instead.")),
            }
        });
    }
}
