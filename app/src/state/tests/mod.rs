//! The page without its views, worked as a user would work it, on the fake platform and its simulated time.

mod connecting;
mod editing;
mod keeping;
mod simulating;

use any_spawner::Executor;
use futures::FutureExt;
use morsetto_model::{Place, Target};
use morsetto_project::{Project, Sheet};
use reactive_graph::diagnostics::SpecialNonReactiveZone;
use reactive_graph::owner::Owner;

use super::State;
use super::library::first_entry;
pub use crate::platform::time::pass;

/// Long enough for typing to count as paused, whatever the program's length.
const PAUSE_MS: u64 = 1_000;

/// Opens the page, as a first visit or a reload does.
fn open_page() -> State {
    // Another test may have done this already.
    _ = Executor::init_futures_executor();
    // A test reads signals outside any view, as an event handler does. Both last as long as the test's thread.
    std::mem::forget(SpecialNonReactiveZone::enter());
    let owner = Owner::new();
    owner.set();
    std::mem::forget(owner);
    let (entry, notice) = done(first_entry());
    let state = State::new(entry, notice);
    pass(0);
    state
}

/// A page with this text in the Equations tab of a new project, once typing has paused.
fn page_with(equations: &str) -> State {
    let state = open_page();
    done(state.library.add(Project::named("test")));
    type_in(state, Sheet::Equations, equations);
    state
}

fn type_in(state: State, sheet: Sheet, text: &str) {
    state.workspace.show_tab(super::workspace::Tab::Text(sheet));
    state.workspace.edit(text.to_owned());
    pass(PAUSE_MS);
}

/// The fake store and files answer at once.
fn done<T>(task: impl Future<Output = T>) -> T {
    task.now_or_never().expect("it needs no time")
}

fn place(address: &str) -> Place {
    morsetto_compiler::read_address(address, Target::Mcp4).unwrap().place
}
