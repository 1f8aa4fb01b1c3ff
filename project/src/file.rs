//! The project file. The browser's storage holds the same text, and a share link holds it compressed.

use std::collections::BTreeMap;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::decompress_to_vec_with_limit;
use morsetto_compiler::limits::SOURCE_BYTES;
use morsetto_compiler::text::{DecodeError, decode};
use morsetto_locale::{Message, ToMessage, message};
use morsetto_scenario::MAX_CONTROLLERS;
use serde::{Deserialize, Serialize};

use crate::dashboard::Dashboard;
use crate::{Controller, Project, Sheet, names};

/// How the name of a project file ends, without the dot.
pub const EXTENSION: &str = "morsetto";
/// The largest project file that is opened.
pub const MAX_BYTES: usize = 4 * SOURCE_BYTES;
/// How the fragment of a share link begins.
pub const LINK_PREFIX: &str = "#project=";
/// The most characters in a link's fragment. Longer links are cut by mail and chat programs.
pub const LONGEST_LINK: usize = 32_000;
const BEST_COMPRESSION: u8 = 9;
const FORMAT: &str = "morsetto-project";
/// Version 2 only adds fields. A project that uses none of them is still written as version 1.
const VERSION: u32 = 2;

/// Why a file or a link cannot be opened. A project is opened whole or not at all.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[error("{}", self.to_message())]
pub enum OpenError {
    /// The bytes are not text, or are too many.
    NotText(#[from] DecodeError),
    /// The text stops being a project file in this line.
    DamagedLine(usize),
    /// The file has an unknown target or tab, or no controllers, or too many.
    Damaged,
    /// The file says that it has another format.
    OtherFormat,
    /// The file has a later version of the format.
    Newer,
    /// The link cannot be unpacked.
    BrokenLink,
}

impl ToMessage for OpenError {
    fn to_message(&self) -> Message {
        match self {
            Self::NotText(error) => error.to_message(),
            Self::DamagedLine(line) => message!("it is damaged in line {}", line),
            Self::Damaged => message!("it is damaged"),
            Self::OtherFormat => message!("it is not a Morsetto project"),
            Self::Newer => message!("it was made by a newer Morsetto"),
            Self::BrokenLink => message!("it is cut short or damaged"),
        }
    }
}

/// What every version of the file has.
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

impl FileController {
    fn of(controller: &Controller) -> Self {
        let tabs = Sheet::ALL
            .into_iter()
            .filter(|&sheet| !controller.text(sheet).is_empty())
            .map(|sheet| (sheet.title().to_owned(), controller.text(sheet).to_owned()));
        Self {
            label: controller.label.clone(),
            target: controller.target.map(|target| target.to_string()),
            tabs: tabs.collect(),
            dashboard: controller.dashboard.clone(),
        }
    }

    fn open(self) -> Result<Controller, OpenError> {
        let target = self.target.map(|name| name.parse()).transpose().map_err(|_| OpenError::Damaged)?;
        let mut controller =
            Controller { label: self.label, target, dashboard: self.dashboard, ..Controller::default() };
        for (title, text) in self.tabs {
            let sheet = Sheet::with_title(&title).ok_or(OpenError::Damaged)?;
            *controller.text_mut(sheet) = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Ok(controller)
    }
}

impl Project {
    /// The text of the project file, which is JSON.
    pub fn to_file(&self) -> String {
        let needs_version_2 =
            self.controllers.iter().any(|controller| controller.dashboard.needs_version_2());
        let file = File {
            format: FORMAT.to_owned(),
            version: if needs_version_2 { VERSION } else { 1 },
            name: self.name.clone(),
            controllers: self.controllers.iter().map(FileController::of).collect(),
        };
        serde_json::to_string_pretty(&file).expect("it holds only text") + "\n"
    }

    /// Opens the text of a project file.
    pub fn from_file(text: &str) -> Result<Self, OpenError> {
        let damaged = |error: serde_json::Error| OpenError::DamagedLine(error.line());
        let head: Head = serde_json::from_str(text).map_err(damaged)?;
        if head.format != FORMAT {
            return Err(OpenError::OtherFormat);
        }
        if head.version > VERSION {
            return Err(OpenError::Newer);
        }
        let file: File = serde_json::from_str(text).map_err(damaged)?;
        if !(1..=MAX_CONTROLLERS).contains(&file.controllers.len()) {
            return Err(OpenError::Damaged);
        }
        let controllers = file.controllers.into_iter().map(FileController::open).collect::<Result<_, _>>()?;
        Ok(Self { name: file.name, controllers, current: 0 })
    }

    /// Opens a project file or an `.equ`, told apart by [`is_project_file`].
    pub fn from_bytes(file_name: &str, bytes: &[u8]) -> Result<Self, OpenError> {
        if is_project_file(file_name, bytes) {
            Self::from_file(&decode(bytes, MAX_BYTES)?)
        } else {
            Ok(Self::from_equ(&names::name_of_file(file_name), &decode(bytes, SOURCE_BYTES)?))
        }
    }

    /// The fragment of a share link, unless it would be longer than [`LONGEST_LINK`].
    pub fn to_link(&self) -> Option<String> {
        let packed = compress_to_vec(self.to_file().as_bytes(), BEST_COMPRESSION);
        let link = format!("{LINK_PREFIX}{}", URL_SAFE_NO_PAD.encode(packed));
        (link.len() <= LONGEST_LINK).then_some(link)
    }

    /// Opens the fragment of a share link.
    pub fn from_link(fragment: &str) -> Result<Self, OpenError> {
        Self::from_file(&unpack_link(fragment).ok_or(OpenError::BrokenLink)?)
    }
}

/// Whether a file is a project file and not a program, by its content in any encoding, or else by its name.
///
/// A file that is named as a project file is never taken for a program, however damaged it is.
pub fn is_project_file(file_name: &str, bytes: &[u8]) -> bool {
    // Byte-order marks, and the zero bytes of wide encodings.
    let is_encoding = |byte: u8| matches!(byte, 0 | 0xBB | 0xBF | 0xEF | 0xFE | 0xFF);
    let first = bytes.iter().position(|&byte| !is_encoding(byte) && !byte.is_ascii_whitespace());
    let begins_as_json = first.is_some_and(|at| bytes[at] == b'{' && !bytes[at..].starts_with(b"{\\rtf"));
    begins_as_json || file_name.to_lowercase().ends_with(".morsetto")
}

fn unpack_link(fragment: &str) -> Option<String> {
    if fragment.len() > LONGEST_LINK {
        return None;
    }
    let packed = URL_SAFE_NO_PAD.decode(fragment.strip_prefix(LINK_PREFIX)?).ok()?;
    let bytes = decompress_to_vec_with_limit(&packed, MAX_BYTES).ok()?;
    String::from_utf8(bytes).ok()
}

#[cfg(test)]
mod tests {
    use morsetto_model::Target;

    use super::*;
    use crate::random::random_project;

    const FILE: &str = include_str!("../tests/samples/project-v1.morsetto");
    const LINK: &str = include_str!("../tests/samples/link-v1.txt");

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
    fn version_2_opens_whole() {
        let file = include_str!("../tests/samples/project-v2.morsetto");
        let project = Project::from_file(file).unwrap();
        assert_eq!(project.dashboard.devices, ["shutter Blind: up O1.1, down O1.2, travel 20s"]);
        assert_eq!(project.dashboard.points["O1.3"].look, Some(crate::dashboard::Look::Horn));
        assert_eq!(project.to_file(), file);
    }

    #[test]
    fn what_would_open_in_part_is_refused() {
        assert_eq!(Project::from_file(&FILE.replace(": 1,", ": 3,")).unwrap_err(), OpenError::Newer);
        assert!(Project::from_file(&FILE.replace("Tests", "Other")).is_err());
        for text in [String::new(), format!("// mine\n{FILE}")] {
            assert_eq!(
                Project::from_bytes("a.Morsetto", text.as_bytes()).unwrap_err(),
                OpenError::DamagedLine(1)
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
