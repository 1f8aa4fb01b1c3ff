//! What a recipe is made of.

use morsetto_model::{Area, Target};

use crate::Field;

/// A piece of program for one job. Its texts are English, and are translated when shown.
#[derive(Debug)]
pub struct Recipe {
    /// The same in every language, such as `stair-light`.
    pub id: &'static str,
    /// The job, in a few words.
    pub title: &'static str,
    /// What it does.
    pub summary: &'static str,
    /// Further words that a search finds it by.
    pub search_words: &'static str,
    /// What its names begin with, unless the user types something else.
    pub usual_name: &'static str,
    /// The controllers that it is for.
    pub targets: &'static [Target],
    /// What it asks for.
    pub fields: &'static [Field],
    pub(crate) inner: &'static [Inner],
    pub(crate) templates: Templates,
}

/// The texts that a recipe writes, with gaps as [`crate::template`] describes.
#[derive(Debug)]
pub struct Templates {
    /// Equations, in the modern dialect.
    pub code: &'static str,
    /// What follows `device`, or nothing.
    pub device: &'static str,
    /// What follows each `always`, one to a line.
    pub rules: &'static str,
    /// The steps of its test. A `set` or `given` takes one place.
    pub test: &'static str,
}

/// A virtual point or counter that a recipe takes for itself.
#[derive(Debug)]
pub struct Inner {
    pub key: &'static str,
    pub label: &'static str,
    pub area: Area,
}

impl Inner {
    pub const fn point(key: &'static str, label: &'static str) -> Self {
        Self { key, label, area: Area::Virtual }
    }

    pub const fn counter(key: &'static str, label: &'static str) -> Self {
        Self { key, label, area: Area::Counter }
    }
}
