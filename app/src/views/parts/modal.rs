//! The frame of every dialog.

use leptos::ev::MouseEvent;
use leptos::html::Dialog;
use leptos::prelude::*;

use super::{Icon, icon_button};
use crate::platform::language::t;

/// An event on the backdrop comes to the dialog itself, as does one on its padding.
fn is_outside(event: &MouseEvent, dialog: NodeRef<Dialog>) -> bool {
    let Some(dialog) = dialog.get().filter(|dialog| event.target().as_ref() == Some(dialog.as_ref())) else {
        return false;
    };
    let bounds = dialog.get_bounding_client_rect();
    let is_within_width = (bounds.left()..=bounds.right()).contains(&event.client_x().into());
    let is_within_height = (bounds.top()..=bounds.bottom()).contains(&event.client_y().into());
    !(is_within_width && is_within_height)
}

/// Its children exist only while it is open.
#[component]
pub fn Modal(
    /// In the page's language.
    #[prop(into)]
    title: Signal<String>,
    #[prop(into)] is_open: Signal<bool>,
    /// Called when the user closes it. It should make `is_open` false.
    #[prop(into)]
    close: Callback<()>,
    #[prop(optional, into)] class: Signal<&'static str>,
    /// For a dialog that a stray tap beside it must not end.
    #[prop(optional)]
    ignores_outside_taps: bool,
    children: ChildrenFn,
) -> impl IntoView {
    let dialog = NodeRef::<Dialog>::new();
    let is_open = Memo::new(move |_| is_open.get());
    Effect::new(move || match dialog.get() {
        Some(dialog) if is_open.get() => _ = dialog.show_modal(),
        Some(dialog) => dialog.close(),
        None => {}
    });
    // The event comes a moment late, and by then the dialog may have been opened again.
    let closed = move |_| {
        if is_open.get() && dialog.get().is_some_and(|dialog| !dialog.open()) {
            close.run(());
        }
    };
    // `closedby` would do this, but WebKit lacks it. A drag that begins inside, as to select text, is no tap outside.
    let is_pressed_outside = StoredValue::new(false);
    let close_on_outside_tap = move |event: MouseEvent| {
        if !ignores_outside_taps && is_pressed_outside.get_value() && is_outside(&event, dialog) {
            close.run(());
        }
    };
    let content = move || {
        is_open.get().then(|| {
            view! {
                <div class="dialog-head">
                    <h2>{move || title.get()}</h2>
                    {icon_button(Icon::Close, t("Close"), move || close.run(()))}
                </div>
                {children()}
            }
        })
    };
    view! {
        <dialog
            node_ref=dialog
            class=move || class.get()
            aria-label=move || title.get()
            on:pointerdown=move |event| is_pressed_outside.set_value(is_outside(&event, dialog))
            on:click=close_on_outside_tap
            on:close=closed
        >
            {content}
        </dialog>
    }
}
