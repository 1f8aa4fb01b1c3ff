//! The borders between the panes, which can be dragged or moved with the arrow keys.

use leptos::ev::{KeyboardEvent, PointerEvent};
use leptos::html::Div;
use leptos::prelude::*;

use crate::platform::language::t;
use crate::platform::preferences;

const KEY_STEP: f64 = 5.0;
const REPORTS_HEIGHT: f64 = 25.0;
/// Room for a broken rule with its story.
const RULES_HEIGHT: f64 = 45.0;

/// A pane's width or height, in per cent of all the panes together.
#[derive(Clone, Copy)]
pub struct PaneSize {
    /// In English.
    title: &'static str,
    preference: &'static str,
    is_width: bool,
    least: f64,
    most: f64,
    per_cent: RwSignal<f64>,
}

impl PaneSize {
    pub fn editor_width() -> Self {
        let size = Self {
            title: "Width of the program",
            preference: "editor-width",
            is_width: true,
            least: 30.0,
            most: 70.0,
            per_cent: RwSignal::new(50.0),
        };
        size.restored()
    }

    /// Until the user has chosen a height, it is larger while `shows_rules`.
    pub fn reports_height(shows_rules: impl Fn() -> bool + 'static) -> Self {
        let size = Self {
            title: "Height of the reports",
            preference: "reports-height",
            is_width: false,
            least: 10.0,
            most: 70.0,
            per_cent: RwSignal::new(REPORTS_HEIGHT),
        };
        Effect::new(move || {
            let usual = if shows_rules() { RULES_HEIGHT } else { REPORTS_HEIGHT };
            if preferences::get(size.preference).is_none() {
                size.set(usual);
            }
        });
        size.restored()
    }

    pub fn css(self) -> String {
        format!("{}%", self.rounded())
    }

    fn rounded(self) -> i32 {
        self.per_cent.get().round() as i32
    }

    fn restored(self) -> Self {
        if let Some(kept) = preferences::get(self.preference).and_then(|text| text.parse::<u8>().ok()) {
            self.set(kept.into());
        }
        self
    }

    fn set(self, per_cent: f64) {
        self.per_cent.set(per_cent.max(self.least).min(self.most));
    }

    fn keep(self) {
        preferences::set(self.preference, &self.rounded().to_string());
    }
}

/// It must be a child of the element that holds the panes.
#[component]
pub fn Splitter(size: PaneSize) -> impl IntoView {
    let splitter = NodeRef::<Div>::new();
    // The size at which the border would be right under the pointer.
    let size_at = move |event: &PointerEvent| {
        let panes = splitter.get()?.parent_element()?.get_bounding_client_rect();
        let part = if size.is_width {
            (f64::from(event.client_x()) - panes.left()) / panes.width()
        } else {
            (panes.bottom() - f64::from(event.client_y())) / panes.height()
        };
        Some(100.0 * part)
    };
    // During a drag, how far from the border the grip was taken.
    let grip_offset = StoredValue::new(None::<f64>);
    let take = move |event: PointerEvent| {
        if let Some(splitter) = splitter.get() {
            _ = splitter.set_pointer_capture(event.pointer_id());
            grip_offset.set_value(size_at(&event).map(|at| at - size.per_cent.get()));
        }
    };
    let drag = move |event: PointerEvent| {
        if let (Some(offset), Some(at)) = (grip_offset.get_value(), size_at(&event)) {
            size.set(at - offset);
        }
    };
    let let_go = move |_: PointerEvent| {
        grip_offset.set_value(None);
        size.keep();
    };
    let step = move |event: KeyboardEvent| {
        let change = match (event.key().as_str(), size.is_width) {
            ("ArrowRight", true) | ("ArrowUp", false) => KEY_STEP,
            ("ArrowLeft", true) | ("ArrowDown", false) => -KEY_STEP,
            _ => return,
        };
        event.prevent_default();
        size.set(size.per_cent.get() + change);
        size.keep();
    };
    view! {
        <div
            class="splitter"
            role="separator"
            tabindex="0"
            aria-label=t(size.title)
            aria-orientation=if size.is_width { "vertical" } else { "horizontal" }
            aria-valuemin=size.least as i32
            aria-valuemax=size.most as i32
            aria-valuenow=move || size.rounded()
            node_ref=splitter
            on:pointerdown=take
            on:pointermove=drag
            on:pointerup=let_go
            on:pointercancel=let_go
            on:keydown=step
        ></div>
    }
}
