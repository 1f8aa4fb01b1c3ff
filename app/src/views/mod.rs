//! The page, with a folder for each thing on screen. Every view finds the `State` in its context.

mod compiled;
mod controller;
mod diagram;
mod editor;
mod help;
mod loader;
mod notices;
mod page;
mod parts;
mod plant;
mod projects;
mod reports;
mod rules;
mod simulator;
mod splitter;
mod toolbar;
mod trace;
mod verdicts;
mod wiring;

pub use self::page::mount;
