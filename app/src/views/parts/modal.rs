//! The frame of every dialog.

use leptos::html::Dialog;
use leptos::prelude::*;

use super::{Icon, icon_button};
use crate::platform::language::t;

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
            closedby=(!ignores_outside_taps).then_some("any")
            on:close=closed
        >
            {content}
        </dialog>
    }
}
