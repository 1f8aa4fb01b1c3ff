//! Views whose code is fetched when they are first shown.

use futures::future::LocalBoxFuture;
use leptos::prelude::*;

use super::{banner, button};
use crate::platform::language::{not_fetched_text, t};
use crate::platform::on_demand::NotFetched;
use crate::platform::spawn;

type Fetched = Result<fn() -> AnyView, NotFetched>;

/// Shows a component without properties, whose code is in one of the modules that are fetched on demand.
macro_rules! fetched_view {
    ($module:ident, $component:path) => {
        $crate::views::parts::when_fetched(|| {
            Box::pin($crate::platform::on_demand::on_demand!($module, {
                || leptos::prelude::IntoAny::into_any($component())
            }
                as fn() -> leptos::prelude::AnyView))
        })
    };
}

pub(crate) use fetched_view;

pub fn when_fetched(fetch: fn() -> LocalBoxFuture<'static, Fetched>) -> AnyView {
    let fetched = RwSignal::new_local(None::<Fetched>);
    let try_to_fetch = move || spawn(async move { _ = fetched.try_set(Some(fetch().await)) });
    try_to_fetch();
    let content = move || match fetched.get() {
        None => view! { <progress class="fetching" aria-label=t("Progress")></progress> }.into_any(),
        Some(Ok(view)) => view(),
        Some(Err(_)) => banner(not_fetched_text(), button("Try again", try_to_fetch)),
    };
    content.into_any()
}
