//! libFuzzer's entry point. `FUZZ_TARGET` names the target; scripts/fuzz builds and runs this.

#![no_main]

use std::sync::LazyLock;

static TARGET: LazyLock<morsetto_fuzz::Target> = LazyLock::new(|| {
    morsetto_fuzz::target(&std::env::var("FUZZ_TARGET").unwrap_or_default())
        .expect("FUZZ_TARGET names a target")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(bytes));
