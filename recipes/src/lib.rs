//! Ready-made pieces of program for everyday jobs. Each brings its names, modules, device, rules and test.
//!
//! ```
//! use morsetto_locale::Language;
//! use morsetto_project::Project;
//! use morsetto_recipes::RECIPES;
//!
//! let recipe = RECIPES.iter().find(|recipe| recipe.id == "two-way-light").unwrap();
//! let project = Project::default();
//! let form = recipe.form(&project, Language::English);
//! assert_eq!(form.values, ["I1.1", "I1.2", "O1.1"]);
//!
//! let added = recipe.added_to(&project, &form, Language::English).unwrap();
//! assert!(added.code.contains("HallCeilingLight = THallFirstButton | THallSecondButton"));
//! ```

#![warn(missing_docs)]

mod add;
mod catalog;
mod draft;
mod field;
mod form;
mod names;
mod recipe;
mod site;
mod template;

pub use self::add::Added;
pub use self::catalog::RECIPES;
pub use self::field::{Field, FieldKind, PointKind};
pub use self::form::{Form, Offer};
pub use self::recipe::Recipe;
