//! Preferences in memory.

use std::cell::RefCell;
use std::collections::HashMap;

thread_local! {
    static PREFERENCES: RefCell<HashMap<String, String>> = RefCell::default();
}

pub fn get(name: &str) -> Option<String> {
    PREFERENCES.with_borrow(|all| all.get(name).cloned())
}

pub fn set(name: &str, value: &str) {
    PREFERENCES.with_borrow_mut(|all| all.insert(name.to_owned(), value.to_owned()));
}
