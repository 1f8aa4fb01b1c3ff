//! The controller's clock, and the dialog that sets it.

use leptos::ev::SubmitEvent;
use leptos::html::Input;
use leptos::prelude::*;
use morsetto_vm::DateTime;

use crate::platform::language::t;
use crate::platform::time::wall_clock;
use crate::state::dates;
use crate::views::parts::Modal;

#[component]
pub fn Clock(
    /// None for a clock that holds no real time.
    time: Signal<Option<DateTime>>,
    #[prop(into)] can_set: Signal<bool>,
    #[prop(into)] set: Callback<DateTime>,
) -> impl IntoView {
    let is_open = RwSignal::new(false);
    let field = NodeRef::<Input>::new();
    let shown =
        Memo::new(move |_| time.get().map_or_else(|| t("no valid time").to_owned(), dates::date_and_time));
    let set_and_close = move |time| {
        set.run(time);
        is_open.set(false);
    };
    let set_to_typed = move |event: SubmitEvent| {
        event.prevent_default();
        if let Some(time) = field.get().and_then(|field| dates::from_field(&field.value())) {
            set_and_close(time);
        }
    };
    let advice = move || {
        if can_set.get() {
            t("The program goes by the new time at once, and may switch outputs.")
        } else {
            t("Setting it needs “Allow writing”.")
        }
    };
    let cannot_set = move || !can_set.get();
    view! {
        <button class="clock" aria-haspopup="dialog" on:click=move |_| is_open.set(true)>
            <span class="visually-hidden">{t("Set the clock")} ": "</span>
            {shown}
        </button>
        <Modal title=t("Controller clock") class="small" is_open close=move || is_open.set(false)>
            <form on:submit=set_to_typed>
                <label class="field">
                    <span>{t("Date and time")}</span>
                    <input
                        type="datetime-local"
                        step="1"
                        min="2000-01-01T00:00"
                        max="2099-12-31T23:59:59"
                        required
                        value=dates::to_field(time.get_untracked().unwrap_or_else(wall_clock))
                        node_ref=field
                    />
                </label>
                <p class="aside">{advice}</p>
                <div class="group">
                    <button class="primary" disabled=cannot_set>
                        {t("Set")}
                    </button>
                    <button type="button" disabled=cannot_set on:click=move |_| set_and_close(wall_clock())>
                        {t("Use this device's time")}
                    </button>
                </div>
            </form>
        </Modal>
    }
}
