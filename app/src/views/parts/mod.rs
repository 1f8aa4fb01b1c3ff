//! Small views that several screens use. A `title` is one of the page's English texts, and is translated here.

mod controls;
mod fetching;
mod icons;
mod modal;
mod text;

use leptos::prelude::*;

pub use self::controls::{button, button_when, checkbox, icon_button, pressed, tab_buttons, tab_content};
pub(crate) use self::fetching::fetched_view;
pub use self::fetching::when_fetched;
pub use self::icons::Icon;
pub use self::modal::Modal;
pub use self::text::{aside, banner, changed_lines, empty, hidden_rows, marked_up, offer, sentence, trouble};

/// Keeps something alive for as long as the calling component lives, and then drops it.
pub fn keep_while_shown(kept: impl Sized + 'static) {
    StoredValue::new_local(kept);
}

/// Acts again and again, for as long as the calling component lives.
pub fn every(milliseconds: u32, act: impl FnMut() + 'static) {
    keep_while_shown(gloo::timers::callback::Interval::new(milliseconds, act));
}
