//! A worker that answers a program's text with its diagnostics. The page's side is app/src/ui/checker.rs.

#[cfg(target_arch = "wasm32")]
fn main() {
    use js_sys::Uint8Array;
    use wasm_bindgen::prelude::*;
    use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

    let scope = || js_sys::global().unchecked_into::<DedicatedWorkerGlobalScope>();
    let post = move |bytes: &[u8]| _ = scope().post_message(&Uint8Array::from(bytes));
    let answer = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
        let request = Uint8Array::new(&event.data()).to_vec();
        let Ok((text, target)) = postcard::from_bytes(&request) else { return post(&[]) };
        let compilation = morsetto_compiler::compile(text, target);
        post(&postcard::to_allocvec(&compilation.diagnostics).unwrap_or_default());
    });
    scope().set_onmessage(Some(answer.into_js_value().unchecked_ref()));
    post(&[]);
}

#[cfg(not(target_arch = "wasm32"))]
fn main() {}
