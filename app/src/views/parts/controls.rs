//! Buttons, ticks and tabs.

use std::hash::Hash;

use leptos::prelude::*;

use super::Icon;
use crate::platform::language::t;

pub fn button(title: &'static str, act: impl Fn() + 'static) -> AnyView {
    // Boxed, so that all buttons share one copy of the code.
    fn boxed(title: &'static str, act: Box<dyn Fn()>) -> AnyView {
        view! { <button on:click=move |_| act()>{t(title)}</button> }.into_any()
    }
    boxed(title, Box::new(act))
}

/// A button that is disabled unless something holds.
pub fn button_when(
    is_enabled: impl Fn() -> bool + Send + 'static,
    title: &'static str,
    act: impl Fn() + 'static,
) -> AnyView {
    fn boxed(is_enabled: Box<dyn Fn() -> bool + Send>, title: &'static str, act: Box<dyn Fn()>) -> AnyView {
        let button = view! {
            <button disabled=move || !is_enabled() on:click=move |_| act()>
                {t(title)}
            </button>
        };
        button.into_any()
    }
    boxed(Box::new(is_enabled), title, Box::new(act))
}

/// `label` is what a screen reader says, in the page's language.
pub fn icon_button(icon: Icon, label: impl Into<String>, act: impl Fn() + 'static) -> AnyView {
    fn boxed(icon: Icon, label: String, act: Box<dyn Fn()>) -> AnyView {
        let button = view! {
            <button aria-label=label on:click=move |_| act()>
                {icon.view()}
            </button>
        };
        button.into_any()
    }
    boxed(icon, label.into(), Box::new(act))
}

/// `label` is in the page's language.
pub fn checkbox(
    label: impl Into<String>,
    is_checked: impl Fn() -> bool + Send + 'static,
    set: impl Fn(bool) + 'static,
) -> AnyView {
    fn boxed(label: String, is_checked: Box<dyn Fn() -> bool + Send>, set: Box<dyn Fn(bool)>) -> AnyView {
        let tick = view! {
            <label class="tick">
                <input
                    type="checkbox"
                    prop:checked=is_checked
                    on:change=move |event| set(event_target_checked(&event))
                />
                {label}
            </label>
        };
        tick.into_any()
    }
    boxed(label.into(), Box::new(is_checked), Box::new(set))
}

/// The value of an attribute such as `aria-pressed`, which must say "false" and not just be absent.
pub fn pressed(is_pressed: impl Fn() -> bool + Send + 'static) -> Box<dyn Fn() -> &'static str + Send> {
    Box::new(move || if is_pressed() { "true" } else { "false" })
}

pub fn tab_buttons<T: Copy + PartialEq + Send + 'static>(
    tabs: impl IntoIterator<Item = (T, &'static str)>,
    current: impl Fn() -> T + Copy + Send + 'static,
    choose: impl Fn(T) + Copy + 'static,
) -> impl IntoView {
    let button = |(tab, title)| {
        view! {
            <button aria-pressed=pressed(move || current() == tab) on:click=move |_| choose(tab)>
                {t(title)}
            </button>
        }
    };
    view! { <div class="tabs">{tabs.into_iter().map(button).collect_view()}</div> }
}

/// Builds each tab's view anew. Leptos would reuse the last one's elements, and with them its scroll position.
pub fn tab_content<T: Copy + Eq + Hash + Send + Sync + 'static>(
    current: impl Fn() -> T + Send + 'static,
    view: impl Fn(T) -> AnyView + Clone + Send + 'static,
) -> impl IntoView {
    view! { <For each=move || [current()] key=|tab| *tab children=view /> }
}
