//! The drawings of devices, and of what an output works. The styles give them their colours.

use leptos::prelude::*;
use morsetto_project::dashboard::Look;
use morsetto_scenario::syntax::Sort;

/// On a grid of 24 by 24: the outline, which is filled while it is on, and what shows or turns only then.
fn look_paths(look: Look) -> Option<[&'static str; 2]> {
    Some(match look {
        Look::Plain => return None,
        Look::Lamp => [
            "M9 17c0-2-3-3.5-3-7a6 6 0 0 1 12 0c0 3.5-3 5-3 7zM9.5 20h5",
            "M12 .5v1M3 3.5l1 1M21 3.5l-1 1M1 10.5h1.5M21.5 10.5H23",
        ],
        Look::Fan => [
            "M12 2a10 10 0 1 0 .01 0z",
            "M12 12c-4-3-3-7 0-7s3 4 0 7c4.6-2 7.6 1 6 3.5s-5 .6-6-3.5c-.6 5-4.6 6-6 3.5s2-4.6 6-3.5",
        ],
        Look::Pump => ["M12 4a8 8 0 1 0 8 8V8h3V4zM6 22h12", "M12 7.5v9M7.5 12h9"],
        Look::Valve => ["M2 10l20 11V10L2 21zM12 15V6M8 6h8", "M5 2.5h14"],
        Look::Heater => [
            "M3 10h18v11H3zM7.5 10v11M12 10v11M16.5 10v11",
            "M7 7c-2-2 2-3 0-5M12 7c-2-2 2-3 0-5M17 7c-2-2 2-3 0-5",
        ],
        Look::Horn => ["M2 9h4l7-5v16l-7-5H2z", "M16.5 9a4 4 0 0 1 0 6M19 5.5a9 9 0 0 1 0 13"],
    })
}

/// None for the plain look.
pub fn look_drawing(look: Look) -> Option<AnyView> {
    let [body, action] = look_paths(look)?;
    let turns = matches!(look, Look::Fan | Look::Pump);
    let drawing = view! {
        <svg class="look" viewBox="0 0 24 24" aria-hidden="true">
            <path class="body" d=body />
            <path class=if turns { "rotor" } else { "action" } d=action />
        </svg>
    };
    Some(drawing.into_any())
}

/// A drawing on a grid of 80 by 64, in three layers. The middle one shows how far, and is moved by `transform`.
struct Layers {
    behind: &'static str,
    moving: &'static str,
    in_front: &'static str,
    transform: fn(f64) -> String,
}

fn layers(sort: Sort) -> Layers {
    match sort {
        Sort::Gate => Layers {
            behind: "",
            moving: "M8 22h64v34H8zM16 22v34M24 22v34M32 22v34M40 22v34M48 22v34M56 22v34M64 22v34",
            in_front: "M0 14h8v48H0zM72 14h8v48h-8zM0 60h80v4H0z",
            transform: |closed| format!("translate({} 0)", 62.0 * (closed - 1.0)),
        },
        Sort::Awning => Layers {
            behind: "M8 26h16v32H8z",
            moving: "M0 0h68v6q-4 5-8.5 0q-4 5-8.5 0q-4 5-8.5 0q-4 5-8.5 0q-4 5-8.5 0q-4 5-8.5 0q-4 5-8.5 0H0z",
            in_front: "M0 0h8v64H0zM8 4h7v11H8zM0 60h80v4H0z",
            transform: |out| format!("translate(10 6) rotate(16) scale({} 1)", 0.04 + 0.96 * out),
        },
        Sort::Tank => Layers {
            behind: "M14 4h52v56H14z",
            moving: "M14 0h52v56H14z",
            in_front: "M11 4h3v56h52V4h3v60H11zM0 8h11v5H0zM69 52h11v5H69z",
            transform: |full| format!("translate(0 {}) scale(1 {full})", 60.0 - 56.0 * full),
        },
        Sort::Room => Layers {
            behind: "M10 26L40 6l30 20v34H10z",
            moving: "M37.5 0h5v30h-5z",
            in_front: "M2 28L40 2l38 26-2 3L40 6 4 31zM35 16h10v30a7.5 7.5 0 1 1-10 0zM37.5 18.5v29a5 5 0 1 0 5 0v-29z",
            transform: |warm| format!("translate(0 {}) scale(1 {})", 47.0 - 28.0 * warm, 0.3 + 0.95 * warm),
        },
        _ => Layers {
            behind: "M12 10h56v50H12zM40 10v50M12 32h56",
            moving: "M12 10h56v50H12zM12 17h56M12 24h56M12 31h56M12 38h56M12 45h56M12 52h56",
            in_front: "M8 0h64v10H8zM6 60h68v4H6z",
            transform: |closed| format!("translate(0 {})", 50.0 * (closed - 1.0)),
        },
    }
}

/// `fraction` is how far the device's value is through its range. While that is None, the moving part is left out.
pub fn device_drawing(sort: Sort, fraction: Memo<Option<f64>>) -> AnyView {
    let look = match sort {
        Sort::Motor | Sort::Fan => Look::Fan,
        Sort::Pump => Look::Pump,
        Sort::Valve => Look::Valve,
        _ => Look::Plain,
    };
    if let Some(drawing) = look_drawing(look) {
        return drawing;
    }
    let Layers { behind, moving, in_front, transform } = layers(sort);
    let drawing = view! {
        <svg class="drawing" viewBox="0 0 80 64" aria-hidden="true">
            <path class="behind" d=behind />
            <path
                class="moving"
                d=moving
                visibility=move || fraction.get().is_none().then_some("hidden")
                transform=move || transform(fraction.get().unwrap_or_default())
            />
            <path class="in-front" d=in_front />
        </svg>
    };
    drawing.into_any()
}
