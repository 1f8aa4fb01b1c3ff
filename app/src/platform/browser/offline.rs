//! The service worker, which keeps the site for use offline: app/js/offline.ts.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "glue/offline")]
extern "C" {
    #[wasm_bindgen(js_name = workOffline)]
    fn register(update_is_ready: JsValue);
    /// Reloads the page as the newer version.
    #[wasm_bindgen(js_name = applyUpdate)]
    pub fn apply_update();
}

/// `update_is_ready` is called when a newer version has been fetched whole.
pub fn work_offline(update_is_ready: impl Fn() + 'static) {
    register(Closure::<dyn Fn()>::new(update_is_ready).into_js_value());
}
