//! The project file. The browser's storage holds the same text, and a share link holds it compressed.

use std::collections::BTreeMap;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use morsetto_compiler::limits::SOURCE_BYTES;
use morsetto_compiler::text::decode;
use serde::{Deserialize, Serialize};

use super::dashboard::Dashboard;
use super::{Controller, Project, Sheet, names};

pub const EXTENSION: &str = "morsetto";
pub const MAX_BYTES: usize = 4 * SOURCE_BYTES;
pub const LINK_PREFIX: &str = "#project=";
/// Longer links are cut by mail and chat programs.
pub const LONGEST_LINK: usize = 32_000;
const FORMAT: &str = "morsetto-project";
const VERSION: u32 = 1;

#[derive(Deserialize)]
struct Head {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: String,
    version: u32,
    name: String,
    controllers: Vec<FileController>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FileController {
    label: String,
    target: Option<String>,
    tabs: BTreeMap<String, String>,
    dashboard: Dashboard,
}

impl Project {
    pub fn to_file(&self) -> String {
        let stored = |each: &Controller| {
            let tabs = Sheet::ALL
                .into_iter()
                .filter(|&sheet| !each.text(sheet).is_empty())
                .map(|sheet| (sheet.title().to_owned(), each.text(sheet).to_owned()));
            FileController {
                label: each.label.clone(),
                target: each.target.map(|target| target.to_string()),
                tabs: tabs.collect(),
                dashboard: each.dashboard.clone(),
            }
        };
        let file = File {
            format: FORMAT.to_owned(),
            version: VERSION,
            name: self.name.clone(),
            controllers: self.controllers.iter().map(stored).collect(),
        };
        serde_json::to_string_pretty(&file).expect("it holds only text") + "\n"
    }

    pub fn from_file(text: &str) -> Result<Self, String> {
        let damaged = |error: serde_json::Error| format!("it is damaged in line {}", error.line());
        match serde_json::from_str(text).map_err(damaged)? {
            Head { format, .. } if format != FORMAT => return Err("it is not a Morsetto project".to_owned()),
            Head { version, .. } if version > VERSION => {
                return Err("it was made by a newer Morsetto".to_owned());
            }
            _ => {}
        }
        let file: File = serde_json::from_str(text).map_err(damaged)?;
        let read = |FileController { label, target, tabs, dashboard }| {
            let mut controller = Controller {
                label,
                dashboard,
                target: target.map(|name| name.parse()).transpose().ok()?,
                ..Controller::default()
            };
            for (title, text) in tabs {
                *controller.text_mut(Sheet::ALL.into_iter().find(|sheet| sheet.title() == title)?) =
                    text.replace("\r\n", "\n").replace('\r', "\n");
            }
            Some(controller)
        };
        let controllers = file.controllers.into_iter().map(read).collect::<Option<Vec<_>>>();
        let controllers = controllers
            .filter(|all| (1..=morsetto_scenario::MAX_CONTROLLERS).contains(&all.len()))
            .ok_or("it is damaged")?;
        Ok(Self { name: file.name, controllers, current: 0 })
    }

    /// A project file or an `.equ`, told apart by content. What is named as a project file is never taken for a program.
    pub fn from_bytes(file_name: &str, bytes: &[u8]) -> Result<Self, String> {
        let read = |limit| decode(bytes, limit).map_err(|error| error.to_string());
        let text = read(MAX_BYTES)?;
        if text.trim_start().starts_with('{') || file_name.to_lowercase().ends_with(".morsetto") {
            Self::from_file(&text)
        } else {
            Ok(Self::from_equ(&names::name_of_file(file_name), &read(SOURCE_BYTES)?))
        }
    }

    /// The fragment of a share link, unless it would be too long.
    pub fn to_link(&self) -> Option<String> {
        let packed = miniz_oxide::deflate::compress_to_vec(self.to_file().as_bytes(), 9);
        Some(format!("{LINK_PREFIX}{}", URL_SAFE_NO_PAD.encode(packed)))
            .filter(|link| link.len() <= LONGEST_LINK)
    }

    pub fn from_link(fragment: &str) -> Result<Self, String> {
        let packed = fragment
            .strip_prefix(LINK_PREFIX)
            .filter(|_| fragment.len() <= LONGEST_LINK)
            .and_then(|text| URL_SAFE_NO_PAD.decode(text).ok());
        let bytes = packed
            .and_then(|packed| miniz_oxide::inflate::decompress_to_vec_with_limit(&packed, MAX_BYTES).ok());
        Self::from_file(
            &bytes.and_then(|bytes| String::from_utf8(bytes).ok()).ok_or("it is cut short or damaged")?,
        )
    }
}

#[cfg(test)]
mod tests {
    use morsetto_model::Target;

    use super::*;
    use crate::project::tests::random_project;

    const FILE: &str = include_str!("../../tests/samples/project-v1.morsetto");
    const LINK: &str = include_str!("../../tests/samples/link-v1.txt");

    #[test]
    fn version_1_opens_whole() {
        for project in
            [Project::from_bytes("other.equ", FILE.as_bytes()).unwrap(), Project::from_link(LINK).unwrap()]
        {
            assert_eq!(
                (project.name.as_str(), project.target, project.labels()),
                ("Città", Some(Target::McpPlus), vec!["1".to_owned(), "west".to_owned()])
            );
            assert_eq!(project.texts, ["ADDRESS = 1", "", "O1.1 = I1.1\n", "", "test a", ""]);
            let [written, sample] = [&project.to_file(), FILE]
                .map(|text| serde_json::from_str::<serde_json::Value>(text).unwrap());
            assert_eq!(written, sample);
        }
    }

    #[test]
    fn what_would_open_in_part_is_refused() {
        assert_eq!(
            Project::from_file(&FILE.replace(": 1,", ": 2,")).unwrap_err(),
            "it was made by a newer Morsetto"
        );
        assert!(Project::from_file(&FILE.replace("Tests", "Other")).is_err());
        for text in [String::new(), format!("// mine\n{FILE}")] {
            assert_eq!(
                Project::from_bytes("a.Morsetto", text.as_bytes()).unwrap_err(),
                "it is damaged in line 1"
            );
        }
        assert!((0..LINK.len() - 2).all(|length| Project::from_link(&LINK[..length]).is_err()));
    }

    #[test]
    fn every_project_survives_a_file_and_a_link() {
        let mut random = fastrand::Rng::with_seed(2);
        for project in (0..200).map(|_| random_project(&mut random)) {
            assert_eq!(Project::from_link(&project.to_link().unwrap()), Ok(project));
        }
        assert_eq!(
            Project::named(&(0..50_000).map(|_| random.alphanumeric()).collect::<String>()).to_link(),
            None
        );
    }
}
