//! Prints how long the program in the named file takes to compile: the median of many runs, in milliseconds.

#![allow(clippy::disallowed_methods)]

use std::time::Instant;

fn main() -> std::io::Result<()> {
    let source = std::fs::read_to_string(std::env::args().nth(1).unwrap_or_default())?;
    let mut times = [(); 101].map(|()| {
        let began = Instant::now();
        assert!(morsetto_compiler::compile(&source, None).image.is_some());
        began.elapsed()
    });
    times.sort();
    println!("{:.2}", times[50].as_secs_f64() * 1000.0);
    Ok(())
}
