//! Clocks and timers.

pub use gloo::timers::callback::Timeout;
use gloo::timers::future::TimeoutFuture;
use gloo::utils::window;
use morsetto_vm::DateTime;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "glue/sleep")]
extern "C" {
    /// It keeps its pace in a hidden tab too.
    pub async fn sleep(milliseconds: u32);
}

/// Milliseconds on a clock that never jumps.
pub fn real_ms() -> f64 {
    window().performance().map_or(0.0, |performance| performance.now())
}

/// The local date and time of an instant, which is in milliseconds since 1970.
pub fn local_time(instant: f64) -> DateTime {
    let date = js_sys::Date::new(&instant.into());
    let [month, day, hour, minute, second] =
        [date.get_month() + 1, date.get_date(), date.get_hours(), date.get_minutes(), date.get_seconds()]
            .map(|part| part as i8);
    DateTime::new(date.get_full_year() as i16, month, day, hour, minute, second, 0).unwrap_or_default()
}

pub fn wall_clock() -> DateTime {
    local_time(js_sys::Date::now())
}

pub fn before_next_paint(act: impl FnOnce() + 'static) {
    _ = window().request_animation_frame(Closure::once_into_js(act).unchecked_ref());
}

pub fn after_next_paint(act: impl FnOnce() + 'static) {
    before_next_paint(move || _ = Timeout::new(0, act).forget());
}

/// Lets the page handle its events and paint, in the middle of a long task.
pub async fn let_page_breathe() {
    TimeoutFuture::new(0).await;
}
