//! The one message under the toolbar, which stays until it is dismissed or replaced.

use super::reactive::*;

#[derive(Clone, Copy)]
pub struct Notice(RwSignal<Option<String>>);

impl Notice {
    pub fn new(text: Option<String>) -> Self {
        Self(RwSignal::new(text))
    }

    pub fn text(self) -> Option<String> {
        self.0.get()
    }

    pub fn show(self, text: impl Into<String>) {
        self.0.set(Some(text.into()));
    }

    pub fn dismiss(self) {
        self.0.set(None);
    }
}
