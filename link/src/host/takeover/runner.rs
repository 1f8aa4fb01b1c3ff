//! Where a takeover's vm lives.

use morsetto_model::program::Port;
use morsetto_model::{Dialect, Image, Place};
use morsetto_vm::{DateTime, Vm};
use serde::{Deserialize, Serialize};

use crate::device::state::Stored;
use crate::host::Identity;

/// Equations and statements for one round, so that a heavy program cannot keep the hold from being renewed.
const WORK_PER_ROUND: u64 = 500_000;

/// Holds the vm that drives the plant, and keeps it running.
pub trait Runner {
    /// Runs the vm up to the present, and lends it. `now_ms` is the wire's clock.
    fn with_vm<T>(&mut self, now_ms: u64, act: impl FnOnce(&mut Vm) -> T) -> T;

    /// What an earlier run has left.
    fn memo(&self) -> Memo {
        Memo::default()
    }

    /// Keeps it for a later run. False means that it could not.
    fn keep_memo(&mut self, _memo: Memo) -> bool {
        true
    }

    /// Whether the user has said that the locks on the program's outputs are an earlier run's.
    fn takes_locked_outputs(&self) -> bool {
        false
    }
}

/// What a run has to know of the one before it, which may have been killed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Memo {
    /// Which controller it is about: its kind, address and ID.
    pub controller: String,
    /// That controller's modules. More may have been added since.
    pub modules: Vec<Port>,
    /// The places that were taken and not handed back, each with its value before that.
    pub taken: Vec<(Place, u16)>,
    /// What the controller last held in the places that the program retains. It tells who has changed one since.
    pub seen: Vec<(Place, u16)>,
}

impl Memo {
    /// Itself, or an empty one if it is about another controller.
    pub(super) fn about(self, identity: &Identity, polled: &[Port]) -> Self {
        let family = if identity.target.dialect() == Dialect::Modern { "modern" } else { "classic" };
        let controller = [family, &identity.node.to_string(), &identity.id].join("/");
        let is_same = self.controller == controller && self.modules.iter().all(|port| polled.contains(port));
        let kept = if is_same { self } else { Self::default() };
        Self { controller, modules: polled.to_vec(), ..kept }
    }
}

impl Stored for Memo {
    const MAGIC: &[u8; 4] = b"MRSF";
}

/// A vm that nothing else needs.
pub struct OwnVm {
    vm: Vm,
    /// The wire's time at the vm's time 0.
    began_ms: u64,
}

impl OwnVm {
    /// `clock` is used only if the controller's holds no real time.
    pub fn new(image: Image, clock: DateTime) -> Self {
        Self { vm: Vm::new(image, clock), began_ms: 0 }
    }

    /// As it was after the last round.
    pub fn vm(&self) -> &Vm {
        &self.vm
    }
}

impl Runner for OwnVm {
    fn with_vm<T>(&mut self, now_ms: u64, act: impl FnOnce(&mut Vm) -> T) -> T {
        if self.vm.is_powered() {
            self.vm.run_towards(now_ms.saturating_sub(self.began_ms), WORK_PER_ROUND);
        } else {
            self.began_ms = now_ms;
        }
        act(&mut self.vm)
    }
}
