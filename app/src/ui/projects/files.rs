//! Projects to and from files.

use leptos::prelude::*;
use leptos::task::spawn_local;
use morsetto_compiler::text::{DecodeError, Style};
use morsetto_compiler::{ExportError, export};
use morsetto_locale::{Message, ToMessage};
use morsetto_project::Project;
use morsetto_project::file::{EXTENSION, MAX_BYTES};
use morsetto_project::names::file_name;
use wasm_bindgen::prelude::*;

use super::store::{self, Opened};
use crate::ui::browser::{confirm, download};
use crate::ui::language::{t, tf, translated};
use crate::ui::workspace::{Workspace, line_name};

async fn read(file: web_sys::File) -> Result<Project, Message> {
    let file = gloo::file::File::from(file);
    if file.size() > MAX_BYTES as u64 {
        return Err(DecodeError::TooLarge(MAX_BYTES).to_message());
    }
    let bytes = gloo::file::futures::read_as_bytes(&file).await.map_err(Message::verbatim)?;
    Project::from_bytes(&file.name(), &bytes).map_err(|error| error.to_message())
}

impl Workspace {
    async fn open_file(self, opened: Opened) {
        match read(opened.file()).await {
            Ok(project) => {
                self.add(project).await;
                _ = store::link_file(&self.id.get_untracked(), &opened).await;
                self.find_linked_file();
            }
            Err(why) => self
                .notice
                .set(Some(tf("“{}” cannot be opened: {}.", &[&opened.file().name(), &translated(why)]))),
        }
    }

    pub fn pick_file(self) {
        spawn_local(async move {
            if let Ok(opened) = store::pick_file().await {
                self.open_file(opened.unchecked_into()).await;
            }
        });
    }

    pub fn take_dropped_files(self) {
        let open = move |files: Vec<Opened>| {
            spawn_local(async move {
                for opened in files {
                    self.open_file(opened).await;
                }
            });
        };
        store::on_drop(Closure::<dyn Fn(Vec<Opened>)>::new(open).into_js_value());
    }

    pub fn download(self) {
        self.project.with_untracked(|project| {
            download(&file_name(&project.name, "equ"), project.to_equ().as_bytes())
        });
    }

    pub fn download_project(self) {
        self.project.with_untracked(|project| {
            download(&file_name(&project.name, EXTENSION), project.to_file().as_bytes())
        });
    }

    pub fn export(self) {
        let (project, analysis) = (self.project.get_untracked(), self.fresh_analysis());
        // First without the markers, so that a complaint names the right line.
        match export(&analysis.text, project.target)
            .and_then(|_| export(&project.to_marked_equ(), project.target))
        {
            Ok(bytes) => download(&file_name(&project.name, "EQU"), &bytes),
            Err(error) => {
                let why = match error {
                    ExportError::Character { line, character } => {
                        let (sheet, line) = analysis.layout.sheet_line(line);
                        tf("the vendor's tool cannot read “{}” ({})", &[&character, &line_name(sheet, line)])
                    }
                    other => translated(other),
                };
                self.notice.set(Some(tf("“{}” cannot be exported: {}.", &[&project.name, &why])));
            }
        }
    }

    /// In the file's own format, encoding and line ends. Without a file, the project is downloaded.
    pub fn save_back(self) {
        // An .equ holds one controller.
        let has_one = self.project.with_untracked(|project| project.controllers().len() == 1);
        let Some(name) = self.linked_file.get_untracked().filter(|name| has_one || name.ends_with(EXTENSION))
        else {
            return self.download_project();
        };
        let (id, project) = (self.id.get_untracked(), self.project.get_untracked());
        let question = tf("Something else has changed “{}” since it was opened. Overwrite it?", &[&name]);
        let update = Closure::<dyn Fn(Vec<u8>, bool) -> Option<Vec<u8>>>::new(
            move |old: Vec<u8>, is_changed: bool| {
                let bytes = if old.trim_ascii_start().starts_with(b"{") {
                    project.to_file().into_bytes()
                } else {
                    Style::of(&old).encode(&project.to_equ())
                };
                (!is_changed || confirm(&question)).then_some(bytes)
            },
        );
        spawn_local(async move {
            self.notice.set(match store::save_back(&id, update.as_ref()).await {
                Ok(is_saved) => is_saved.is_truthy().then(|| tf("Saved to “{}”.", &[&name])),
                Err(_) => Some(t("The file could not be written. Download the project instead.").to_owned()),
            });
        });
    }
}
