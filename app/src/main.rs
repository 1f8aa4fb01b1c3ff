#[cfg(target_arch = "wasm32")]
fn main() {
    morsetto_app::ui::start();
}

#[cfg(not(target_arch = "wasm32"))]
fn main() -> std::process::ExitCode {
    eprintln!("The IDE runs in a browser: start it with scripts/start.");
    std::process::ExitCode::FAILURE
}
