//! Code that is fetched when it is first needed, so that the page starts with less.
//!
//! scripts/build-code.mjs cuts the wasm into modules. Whatever can be reached only through `on_demand!` lands in the
//! module that it names, and the rest in the main one.

pub use wasm_split_helpers::SplitLoaderError as NotFetched;

/// Gives a future of a function, which is ready once the function's module has been fetched.
macro_rules! on_demand {
    ($module:ident, $function:tt as $type:ty) => {{
        #[allow(unsafe_code)]
        async fn fetch() -> Result<$type, $crate::platform::on_demand::NotFetched> {
            #[wasm_split_helpers::wasm_split($module, fallible)]
            fn load() -> Result<$type, $crate::platform::on_demand::NotFetched> {
                Ok($function)
            }
            load().await
        }
        fetch()
    }};
}

pub(crate) use on_demand;
