//! The page's icons.

use leptos::prelude::*;

#[derive(Clone, Copy)]
pub enum Icon {
    Run,
    Pause,
    Reset,
    Open,
    Download,
    Upload,
    Chevron,
    Close,
    Delete,
    New,
    Code,
    Plant,
    List,
    Error,
    Warning,
    Note,
    Check,
    Undo,
    Redo,
    Find,
    Power,
    Plug,
    Sliders,
    More,
    Step,
    Next,
    Clock,
    Trace,
    Record,
    Help,
    Up,
}

impl Icon {
    /// Strokes on a grid of 20 by 20.
    fn path(self) -> &'static str {
        match self {
            Self::Run => "M6 4l10 6-10 6z",
            Self::Help => {
                "M10 2.5a7.5 7.5 0 1 0 0 15a7.5 7.5 0 0 0 0-15M7.8 8a2.2 2.2 0 1 1 3.2 2c-.7.4-1 .8-1 1.5M10 14v.1"
            }
            Self::Pause => "M7 4v12M13 4v12",
            Self::Reset => "M4 4v4h4M4.5 8A6 6 0 1 1 4.4 12",
            Self::Open => "M3 16V5h5l2 2h6v2M3 16l2.5-7H18l-2.5 7z",
            Self::Download => "M10 3v10M6 9l4 4 4-4M4 17h12",
            Self::Upload => "M10 13V3M6 7l4-4 4 4M4 17h12",
            Self::Chevron => "M6 8l4 4 4-4",
            Self::Close => "M5 5l10 10M15 5L5 15",
            Self::Delete => "M4 6h12M8 6V4h4v2M6 6l1 11h6l1-11",
            Self::New => "M10 4v12M4 10h12",
            Self::Code => "M7 6l-4 4 4 4M13 6l4 4-4 4",
            Self::Plant => "M4 4h12v12H4zM1 10h3M16 10h3M8 8v.1M12 8v.1M8 12h4",
            Self::List => "M4 5h12M4 10h12M4 15h8",
            Self::Error => "M10 3a7 7 0 1 0 .01 0M7.5 7.5l5 5M12.5 7.5l-5 5",
            Self::Warning => "M10 3l8 14H2zM10 8v4M10 14.5v.1",
            Self::Note => "M10 3a7 7 0 1 0 .01 0M10 9.5v4M10 6.7v.1",
            Self::Undo => "M7 4L3 8l4 4M3 8h9a4 4 0 0 1 0 8H9",
            Self::Redo => "M13 4l4 4-4 4M17 8H8a4 4 0 0 0 0 8h3",
            Self::Find => "M9 4a5 5 0 1 0 .01 0M13 13l4 4",
            Self::Power => "M10 3v7M6 6a6 6 0 1 0 8 0",
            Self::More => "M4 10h.5M9.8 10h.5M15.5 10h.5",
            Self::Step => "M5 5l7 5-7 5zM15 5v10",
            Self::Next => "M3 5l6 5-6 5zM10 5l6 5-6 5z",
            Self::Clock => "M10 3a7 7 0 1 0 .01 0M10 6v4l3 2",
            Self::Trace => "M2 14h4V6h5v8h4V6h3",
            Self::Record => "M10 5a5 5 0 1 0 .01 0M10 9a1 1 0 1 0 .01 0",
            Self::Up => "M6 12l4-4 4 4",
            Self::Sliders => "M3 6h14M3 14h14M7 3.5v5M13 11.5v5",
            Self::Plug => "M7 2v4M13 2v4M5 6h10v3a5 5 0 0 1-10 0zM10 14v4",
            Self::Check => "M4 10.5l4 4 8-9",
        }
    }

    pub fn view(self) -> impl IntoView {
        view! {
            <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
                <path d=self.path() />
            </svg>
        }
    }
}
