//! The connection to a controller, as the page sees it.
//!
//! The supervisor of the `link` crate decides all that is sent. `polling` steps it, `jobs` take turns with that, and the
//! signals only show what it says.

mod demo;
mod jobs;
mod loading;
mod plant_program;
mod polling;
mod probing;
mod programs;
mod reading;
mod records;
mod settings;
mod settings_offer;
mod snapshot;
mod takeover;
mod wire;

use std::rc::Rc;

use futures::lock::Mutex;
use morsetto_link::host::supervisor::{self, Event, Handle, Supervisor};
use morsetto_link::host::{FrameLog, LinkError, ProgramCopy, Timing};
use morsetto_loader::Plan;
use morsetto_model::Target;

use self::jobs::Jobs;
pub use self::jobs::{Job, Report};
pub use self::loading::Preparation;
pub use self::plant_program::{PlantProgram, code_changes};
pub use self::programs::{Likeness, OwnProgram};
use self::reading::Reading;
pub use self::records::{RecordList, RecordLists};
pub use self::settings::{Comparison, SettingsTransfer};
pub use self::takeover::Proposal;
use self::takeover::Takeover;
pub use self::wire::Source;
use crate::platform::language::{t, tf, translated};
use crate::state::navigation::Navigation;
use crate::state::notice::Notice;
use crate::state::reactive::*;
use crate::state::workspace::Workspace;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Phase {
    #[default]
    Offline,
    /// The last search ended so.
    NotFound(LinkError),
    /// At this baud rate.
    Searching(Option<u32>),
    /// Found, and not read yet.
    Reading,
    Online,
    Silent,
    Lost(LinkError),
}

impl Phase {
    pub fn is_offline(&self) -> bool {
        matches!(self, Self::Offline | Self::NotFound(_))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Options {
    /// None tries each.
    pub baud: Option<u32>,
    pub timing: Timing,
    pub period_ms: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { baud: None, timing: Timing::default(), period_ms: 200 }
    }
}

/// The controller at the other end.
#[derive(Clone, PartialEq)]
pub struct Peer {
    pub target: Target,
    /// Its model, firmware and ID.
    pub description: String,
    /// How it is reached.
    pub wire: String,
    pub is_demo: bool,
}

/// What is held while a controller is connected.
struct Session {
    supervisor: Supervisor<Source>,
    copy: ProgramCopy,
    /// The real time at which the loader is read again.
    loader_due_at: f64,
}

/// The link itself.
#[derive(Clone, Copy, Default)]
struct Link {
    /// The polling and the jobs take turns by this lock.
    session: StoredValue<Rc<Mutex<Option<Session>>>, LocalStorage>,
    /// These two reach the supervisor and its wire without waiting for that lock.
    handle: StoredValue<Handle>,
    source: StoredValue<Option<Source>, LocalStorage>,
    log: StoredValue<FrameLog, LocalStorage>,
    /// False tells the polling to end.
    is_wanted: StoredValue<bool>,
    options: RwSignal<Options>,
    phase: RwSignal<Phase>,
    peer: RwSignal<Option<Peer>>,
    allows_writes: RwSignal<bool>,
}

#[derive(Clone, Copy)]
pub struct Connection {
    workspace: Workspace,
    navigation: Navigation,
    notice: Notice,
    link: Link,
    reading: Reading,
    jobs: Jobs,
    own_program: RwSignal<OwnProgram, LocalStorage>,
    preparation: RwSignal<Preparation, LocalStorage>,
    /// The undo that the user is being asked about.
    undo: RwSignal<Option<Plan>>,
    takeover: Takeover,
}

impl Connection {
    pub fn new(workspace: Workspace, navigation: Navigation, notice: Notice) -> Self {
        Self {
            workspace,
            navigation,
            notice,
            link: Link::default(),
            reading: Reading::default(),
            jobs: Jobs::default(),
            own_program: RwSignal::default(),
            preparation: RwSignal::default(),
            undo: RwSignal::default(),
            takeover: Takeover::default(),
        }
    }

    pub fn phase(self) -> Phase {
        self.link.phase.get()
    }

    pub fn is_online(self) -> bool {
        *self.link.phase.read() == Phase::Online
    }

    /// It stays while the link is down, until the user disconnects.
    pub fn peer(self) -> Option<Peer> {
        self.link.peer.get()
    }

    pub fn is_connected(self) -> bool {
        self.link.peer.read().is_some()
    }

    pub fn peer_target(self) -> Option<Target> {
        self.link.peer.read().as_ref().map(|peer| peer.target)
    }

    pub fn options(self) -> Options {
        self.link.options.get()
    }

    /// They count from the next connection on.
    pub fn change_options(self, change: impl FnOnce(&mut Options)) {
        self.link.options.update(change);
    }

    /// Drops what the last search has reported.
    pub fn forget_search(self) {
        if self.phase().is_offline() {
            self.link.phase.set(Phase::Offline);
        }
    }

    /// Ends a search or a connection. A plant that the page drives is handed back first, if it can be.
    pub fn disconnect(self) {
        self.stop_driving();
        self.link.is_wanted.set_value(false);
    }

    /// The last frames, a line each. It is not reactive.
    pub fn frame_log(self) -> String {
        self.link.log.read_value().entries().iter().map(|entry| format!("{entry}\n")).collect()
    }

    pub fn allows_writes(self) -> bool {
        self.link.allows_writes.get()
    }

    /// Whether a job that only reads can begin now.
    pub fn can_read(self) -> bool {
        self.is_online() && !self.is_busy() && self.has_controller_its_plant()
    }

    pub fn can_write(self) -> bool {
        self.can_read() && self.allows_writes()
    }

    /// Forbidding takes effect at once. Allowing first asks the controller whether it is alone on the line.
    pub fn toggle_writing(self) {
        if self.allows_writes() {
            self.link.handle.read_value().forbid_writing();
            self.link.allows_writes.set(false);
            return;
        }
        self.in_turn(async |session| match session.supervisor.allow_writing().await {
            Ok(()) => Ok(None),
            Err(error) => Err(tf("The connection stays read-only: {}.", &[&translated(error)])),
        });
    }

    /// Brings the signals in line with the supervisor, after each use of it.
    fn show_state(self, supervisor: &mut Supervisor<Source>) {
        for event in supervisor.take_events() {
            match event {
                Event::OtherController => {
                    self.fail(t("Another controller, or another program, answers now."));
                    self.reading.forget_watched();
                    self.forget_loader();
                }
                Event::Stopped(cause) => {
                    self.fail(tf("Your program was stopped: {}.", &[&translated(cause)]))
                }
                Event::HandedBack(report) => self.takeover.show_hand_back(report),
                _ => {}
            }
        }
        // During a break the vendor's tool may have used the cable.
        if *supervisor.phase() != supervisor::Phase::Online {
            self.forget_loader();
        }
        match supervisor.phase() {
            // It shows as online once the values have been read.
            supervisor::Phase::Online => {}
            supervisor::Phase::Silent => set_if_changed(self.link.phase, Phase::Silent),
            supervisor::Phase::Lost(why) => set_if_changed(self.link.phase, Phase::Lost(why.clone())),
        }
        if let Some((wire, description)) = supervisor.wire().zip(supervisor.description()) {
            let peer = Peer {
                target: supervisor.identity().target,
                description: translated(description),
                wire: wire.description(),
                is_demo: wire.is_demo(),
            };
            set_if_changed(self.link.peer, Some(peer));
        }
        self.takeover.show(supervisor);
        set_if_changed(self.link.allows_writes, supervisor.handle().allows_writes());
    }
}
