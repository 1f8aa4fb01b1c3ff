//! Tests that need the compiler and the vm together.

mod agreement;
mod devices;
mod editing;
mod format;
mod generate;
mod loops;
mod plain;
mod properties;
mod rules;
mod sessions;
mod syntax;

use morsetto_compiler::{Compilation, compile};
use morsetto_model::Image;
use morsetto_vm::{DateTime, Vm};

const START: DateTime = DateTime::constant(2026, 3, 28, 23, 50, 0, 0);

fn image(compilation: &Compilation) -> Image {
    compilation.image.clone().unwrap_or_else(|| panic!("{:#?}", compilation.diagnostics))
}

fn powered(image: Image) -> Vm {
    let mut vm = Vm::new(image, START);
    vm.record_sent(true);
    vm.power_up();
    vm
}

fn started(source: &str) -> Vm {
    powered(image(&compile(source, None)))
}
