//! The report of the project's rules, and the outputs that an edit can change.

mod adding;
mod effects;
mod list;

use leptos::prelude::*;

pub use self::effects::edit_effects;
pub use self::list::RuleList;
use crate::views::parts::{marked_up, sentence};

fn story(steps: &[String]) -> Option<AnyView> {
    let step = |step: &String| view! { <li>{marked_up(&sentence(step))}</li> };
    (!steps.is_empty())
        .then(|| view! { <ol class="story">{steps.iter().map(step).collect_view()}</ol> }.into_any())
}
