//! A project: the tabs of text of one or more controllers, and how they are stored.
//!
//! ```
//! use morsetto_project::{Project, Sheet};
//!
//! let mut project = Project::named("Villa");
//! *project.text_mut(Sheet::Configuration) = "define Key I1.1".to_owned();
//! *project.text_mut(Sheet::Equations) = "O1.1 = Key".to_owned();
//!
//! // The compiler gets the tabs as one text, and the layout leads back to them.
//! let (text, layout) = project.program();
//! let line = text.lines().position(|line| line == "O1.1 = Key").unwrap() as u32 + 1;
//! assert_eq!(layout.sheet_line(line), (Sheet::Equations, 1));
//!
//! assert_eq!(Project::from_file(&project.to_file()), Ok(project));
//! ```

#![warn(missing_docs)]

pub mod backup;
pub mod changes;
mod controller;
pub mod dashboard;
mod equ;
pub mod file;
pub mod names;
mod project;
#[cfg(test)]
mod random;

pub use self::controller::{Controller, Layout, Sheet};
pub use self::project::Project;
