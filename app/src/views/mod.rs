//! The page, with a folder for each thing on screen. Every view finds the `State` in its context.

mod controller;
mod editor;
mod loader;
mod notices;
mod page;
mod parts;
mod plant;
mod projects;
mod reports;
mod simulator;
mod toolbar;
mod trace;

pub use self::page::mount;
