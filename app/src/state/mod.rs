//! All that the page knows, and all that can be done to it. Nothing here draws anything.
//!
//! Each part is a small handle that can be copied, with private signals behind it. A method that reads is reactive: a
//! view that calls it is drawn again when the answer changes. A method that acts is named for what the user does.

pub mod board;
pub mod connection;
pub mod dates;
pub mod diagram;
pub mod examples;
pub mod help;
pub mod library;
pub mod line_values;
pub mod navigation;
pub mod notice;
pub mod plant;
pub mod proofs;
mod reactive;
pub mod schedule;
pub mod simulation;
pub mod spreadsheet;
pub mod test_run;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
pub mod trace;
pub mod workspace;

use self::connection::Connection;
use self::library::{Entry, Library};
use self::navigation::Navigation;
use self::notice::Notice;
use self::proofs::Proofs;
use self::simulation::Simulation;
use self::test_run::TestRun;
use self::workspace::Workspace;

/// The parts that live as long as the page. Each knows only those above it.
#[derive(Clone, Copy)]
pub struct State {
    pub navigation: Navigation,
    pub notice: Notice,
    pub workspace: Workspace,
    pub library: Library,
    pub simulation: Simulation,
    pub test_run: TestRun,
    pub proofs: Proofs,
    pub connection: Connection,
}

impl State {
    pub fn new(first: Entry, first_notice: Option<String>) -> Self {
        let navigation = Navigation::default();
        let notice = Notice::new(first_notice);
        let workspace = Workspace::new(first.stored.id, first.project);
        let library = Library::new(workspace, notice);
        let simulation = Simulation::new(workspace, navigation);
        let test_run = TestRun::new(workspace, simulation, navigation);
        let connection = Connection::new(workspace, navigation, notice);
        Self {
            navigation,
            notice,
            workspace,
            library,
            simulation,
            test_run,
            proofs: Proofs::new(workspace),
            connection,
        }
    }

    /// Downloads the file for the vendor's tool and tells of it, unless the user stops at a broken rule.
    pub fn export(self) {
        if self.proofs.may_go_on() {
            self.navigation.show_export(self.library.export());
        }
    }
}
