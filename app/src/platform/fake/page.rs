//! A page with a plain address, whose user agrees to everything.

use std::cell::RefCell;

thread_local! {
    static FRAGMENT: RefCell<String> = RefCell::default();
}

pub fn confirm(_question: &str) -> bool {
    true
}

pub fn plain_address() -> String {
    "https://morsetto.example/".to_owned()
}

pub fn query() -> String {
    String::new()
}

pub fn fragment() -> String {
    FRAGMENT.with_borrow(String::clone)
}

pub fn set_fragment(fragment: &str) {
    FRAGMENT.set(fragment.to_owned());
}

pub fn clear_address() {
    FRAGMENT.take();
}
