//! A stand-in for the browser, for the native tests of `state`. Each test thread has its own.
//!
//! It has the functions that `state` calls, and a few more by which a test plays the user or looks at the result.

pub mod files;
pub mod page;
pub mod ports;
pub mod preferences;
pub mod store;
pub mod time;
pub mod worker;
