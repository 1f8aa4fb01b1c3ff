use std::cell::RefCell;
use std::rc::Rc;

use morsetto_link::Package;
use morsetto_link::device::{Device, Firmware, Listener, Origin, Volatile};
use morsetto_link::host::supervisor::Control;
use morsetto_loader::{Avoided, Note, Plan, prepare};
use morsetto_vm::Vm;

use super::*;
use crate::platform::ports::Port;
use crate::platform::time::{real_ms, wall_clock};
use crate::state::connection::{Likeness, Phase, Preparation, SettingsTransfer, Source};
use crate::state::plant::Plant;

const OWN_PROGRAM: &str = "// target: mcp4\nMOD8I/A = (I1)\nMOD8R = (O1)\nO1.1 = I1.1\n";
/// Time for several rounds of polling.
const A_WHILE_MS: u64 = 3_000;

/// A controller that runs its own program, and the cable to it.
struct Site {
    device: Rc<RefCell<Device>>,
    port: Port,
}

impl Site {
    fn connected_to(state: State, firmware: Firmware) -> Self {
        Self::running(OWN_PROGRAM, state, firmware)
    }

    fn running(source: &str, state: State, firmware: Firmware) -> Self {
        let image = morsetto_compiler::compile(source, None).image.unwrap();
        let mut vm = Vm::new(image.clone(), wall_clock());
        vm.power_up();
        let package = Package { name: "own".to_owned(), source: source.to_owned(), image };
        let device = Rc::new(RefCell::new(Device::new(vm, Some(package.to_bytes()), firmware)));
        let far_end = device.clone();
        let mut listener = Listener::new(Origin::Com(1), true);
        let port = Port::to(move |bytes| {
            let mut device = far_end.borrow_mut();
            device.advance(real_ms() as u64);
            device.serve(&mut listener, bytes, real_ms() as u64, &mut Volatile)
        });
        state.connection.connect(Source::port(port.clone()));
        pass(A_WHILE_MS);
        assert_eq!(state.connection.phase(), Phase::Online);
        Self { device, port }
    }

    fn read(&self, address: &str) -> u16 {
        self.device.borrow().vm().read(place(address))
    }
}

fn allow_writing(state: State) {
    state.connection.toggle_writing();
    pass(A_WHILE_MS);
    assert!(state.connection.can_write());
}

#[test]
fn a_connection_only_reads_until_writing_is_allowed_and_again_after_a_break() {
    let state = page_with("O1.1 = I1.1");
    let connection = state.connection;
    let site = Site::connected_to(state, Firmware::Stock);
    assert!(state.navigation.is_live() && connection.is_locked(false));
    connection.write(place("R1"), 5);
    pass(A_WHILE_MS);
    assert!(site.read("R1") == 0 && connection.report().unwrap().is_failure);

    allow_writing(state);
    connection.write(place("R1"), 5);
    pass(A_WHILE_MS);
    assert_eq!(site.read("R1"), 5);

    site.port.set_plugged_in(false);
    pass(A_WHILE_MS);
    assert!(matches!(connection.phase(), Phase::Lost(_)) && connection.is_stale(real_ms()));
    assert_eq!(connection.fresh_value(Target::Mcp4, place("O1.1")), None);
    site.port.set_plugged_in(true);
    pass(A_WHILE_MS);
    assert!(connection.is_online() && !connection.allows_writes());
}

#[test]
fn an_upload_keeps_the_program_that_it_replaces() {
    let state = page_with("O1.2 = !I1.1");
    let connection = state.connection;
    let site = Site::connected_to(state, Firmware::Software);
    assert_eq!(connection.likeness().0, Likeness::Differs);
    allow_writing(state);
    connection.upload(connection.own_program());
    pass(A_WHILE_MS);
    assert_eq!((connection.likeness().0, site.read("O1.2")), (Likeness::Same, 1));
    let kept = done(state.library.history()).remove(0);
    assert!(kept.is_from_controller && kept.file.contains("O1.1 = I1.1"));
}

#[test]
fn a_takeover_needs_a_proposal_and_disconnecting_hands_the_plant_back() {
    let state = page_with("// target: mcp4\nO1.2 = !I1.1");
    let connection = state.connection;
    let site = Site::connected_to(state, Firmware::Stock);
    connection.propose_takeover();
    pass(A_WHILE_MS);
    let proposal = connection.proposal().unwrap();
    assert_eq!((proposal.plan().driven.clone(), site.read("O1.2")), (vec![place("O1.2")], 0));

    allow_writing(state);
    connection.take_over(proposal);
    pass(A_WHILE_MS);
    assert_eq!((connection.control(), site.read("O1.2")), (Control::Program, 1));

    connection.disconnect();
    pass(A_WHILE_MS);
    assert_eq!((site.read("O1.2"), site.read("V2032")), (0, 0));
    assert_eq!(connection.hand_back_report().unwrap()[1], "Switched off: O1.2.");
    assert!(!connection.is_connected() && !state.navigation.is_live());
}

#[test]
fn only_the_chosen_settings_are_sent_and_a_break_drops_the_comparison() {
    let state = page_with("// target: mcp4\nPOWERON = (R1 = 20)\nR2 = R1 + 1");
    let site = Site::connected_to(state, Firmware::Stock);
    allow_writing(state);
    let transfer = SettingsTransfer::new(state.connection);
    transfer.compare_with_simulator(state.simulation);
    pass(A_WHILE_MS);
    assert_eq!((transfer.comparison().unwrap().differences.len(), transfer.chosen_count()), (2, 1));
    transfer.send();
    pass(A_WHILE_MS);
    assert_eq!((site.read("R1"), site.read("R2")), (20, 0));

    transfer.compare_with_simulator(state.simulation);
    pass(A_WHILE_MS);
    assert!(transfer.comparison().is_some());
    site.port.set_plugged_in(false);
    pass(A_WHILE_MS);
    assert!(transfer.comparison().is_none());
}

fn prepared_site(state: State) -> Site {
    let parts = state.workspace.fresh_analysis().parts().cloned().unwrap().unwrap();
    Site::running(&prepare(&parts, &Avoided::default()).unwrap().text, state, Firmware::Stock)
}

fn planned_upload(state: State) -> Plan {
    let parts = state.workspace.fresh_analysis().parts().cloned().unwrap().unwrap();
    state.connection.loader().unwrap().plan(&parts).unwrap()
}

#[test]
fn a_prepared_controller_is_compared_uploaded_to_and_switched_back() {
    let state = page_with(OWN_PROGRAM);
    let connection = state.connection;
    let site = prepared_site(state);
    assert_eq!(connection.likeness().0, Likeness::Same);
    type_in(state, Sheet::Equations, &OWN_PROGRAM.replace("= I1.1", "= !I1.1"));
    assert_eq!(connection.likeness().0, Likeness::Differs);

    connection.switch_table(planned_upload(state));
    pass(A_WHILE_MS);
    assert!(site.read("O1.1") == 0 && connection.report().unwrap().text.contains("read-only"));
    allow_writing(state);
    connection.switch_table(planned_upload(state));
    pass(3 * A_WHILE_MS);
    assert_eq!((site.read("O1.1"), connection.likeness().0), (1, Likeness::Same));

    connection.propose_undo();
    pass(A_WHILE_MS);
    assert_eq!(site.read("O1.1"), 1, "an undo is confirmed first");
    connection.switch_table(connection.proposed_undo().unwrap());
    pass(2 * A_WHILE_MS);
    assert_eq!((site.read("O1.1"), connection.likeness().0), (0, Likeness::Differs));
}

#[test]
fn a_flat_battery_and_a_removed_loader_show_while_connected() {
    let state = page_with(OWN_PROGRAM);
    let connection = state.connection;
    let site = prepared_site(state);
    type_in(state, Sheet::Equations, &OWN_PROGRAM.replace("= I1.1", "= !I1.1"));
    allow_writing(state);
    connection.switch_table(planned_upload(state));
    pass(3 * A_WHILE_MS);
    assert_eq!(connection.loader().unwrap().status.note, None);

    site.device.borrow_mut().vm_mut().power_up_from(&[]);
    pass(2 * A_WHILE_MS);
    assert_eq!(connection.loader().unwrap().status.note, Some(Note::Empty));
    assert_eq!(connection.likeness().0, Likeness::Differs);

    site.device
        .borrow_mut()
        .vm_mut()
        .restart_with(morsetto_compiler::compile(OWN_PROGRAM, None).image.unwrap());
    pass(2 * A_WHILE_MS);
    assert!(connection.preparation() == Preparation::Unprepared);
}
