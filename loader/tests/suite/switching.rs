//! What the plant does when one table takes over from another.

use morsetto_link::host::LinkError;
use morsetto_loader::{Note, Switched};
use pollster::block_on;

use crate::site::{Site, TARGETS, parts};

const NO_EDGES: [&str; 0] = [];

#[test]
fn an_upload_changes_the_plant_outlasts_a_power_cut_and_can_be_undone() {
    for target in TARGETS {
        let old = format!("// target: {target}\nO1.1 = I1.1");
        let new = format!("// target: {target}\nO1.1 = TI1.1");
        let mut site = Site::prepared_with(&old);
        assert_eq!(site.loader().status.note, Some(Note::Empty));
        assert!(site.undo().unwrap_err().to_string().contains("no earlier program"));

        assert_eq!(site.upload(&new), Ok(Switched::Runs));
        assert_eq!(site.controller.target(), target, "the loader tells which controller it is on");
        site.cut_power();
        site.press("I1.1");
        assert_eq!(site.read(["O1.1"]), [1]);
        assert_eq!(site.loader().status.note, None);

        assert_eq!(site.undo(), Ok(Switched::Runs));
        site.cut_power();
        site.press("I1.1");
        assert_eq!(site.read(["O1.1"]), [0]);
        assert_eq!(site.undo(), Ok(Switched::Runs));
        assert!(site.runs(&new), "a second undo takes the first back");
    }
}

#[test]
fn a_plan_tells_what_changes() {
    let mut site = Site::prepared_with("O1.1 = I1.1\nO1.2 = I1.2\nO1.3 = TIMER(I1.3, 0, 50)");
    let plan = site
        .loader()
        .plan(&parts("V1 = TIMER(I1.4, 1, 1)\nO1.3 = TIMER(I1.3, 0, 50)\nO1.1 = !I1.1"))
        .unwrap();
    let differences = plan.differences();
    let lines: Vec<_> = differences.iter().map(|each| (each.old.as_deref(), each.new.as_deref())).collect();
    assert_eq!(
        lines,
        [
            (None, Some("V1 = TIMER(I1.4, 1, 1)")),
            (Some("O1.1 = I1.1"), Some("O1.1 = !I1.1")),
            (Some("O1.2 = I1.2"), None)
        ]
    );
    let respelled = "define Key I1.2\nO1.2 = Key\nO1.1=I1.1\nO1.3 = TIMER(I1.3,0,50)";
    assert_eq!(site.loader().plan(&parts(respelled)).unwrap().differences(), []);
}

const LASTING: &str = "
O1.1 = TI1.1
O1.2 = SI1.2 & RI1.3
O1.3 = TIMER(I1.4, 0, 300)
O1.4 = AI3 > 100, 20
O1.5 = C1 > 1 S(1)I1.1
O1.6 = I1.6
";
const LASTING_OUTPUTS: [&str; 6] = ["O1.1", "O1.2", "O1.3", "O1.4", "O1.5", "O1.6"];

#[test]
fn unchanged_equations_keep_their_state_and_a_switch_makes_no_edges() {
    let mut site = Site::prepared_with(LASTING);
    for input in ["I1.1", "I1.1", "I1.2", "I1.4"] {
        site.press(input);
    }
    let timer_ends_at = site.with_vm(|vm| vm.now()) + 29_700;
    // Held through the switch, inside the hysteresis, and set from outside.
    for (address, value) in [("I1.1", 1), ("AI3", 110), ("AI3", 90), ("O1.6", 1)] {
        site.set(address, value);
    }
    assert_eq!(site.read(LASTING_OUTPUTS), [1; 6]);

    // New equations above the old ones move every cell, timer and memory.
    let longer =
        format!("V1 = TIMER(I1.8, 1, 1)\nV2 = AI1:2 > 1, 1\nO2.1 = TI1.1\nO2.2 = SI1.1 & RI1.2\n{LASTING}");
    let watched = [&LASTING_OUTPUTS[..], &["O2.1", "O2.2"]].concat();
    assert_eq!(site.edges_during(&watched, |site| _ = site.upload(&longer).unwrap()), NO_EDGES);
    assert_eq!(site.edges_during(&watched, |site| _ = site.undo().unwrap()), NO_EDGES);
    assert_eq!(site.read(["C1"]), [3]);

    site.line.wait(timer_ends_at - site.with_vm(|vm| vm.now()) - 100);
    assert_eq!(site.read(["O1.3"]), [1]);
    site.line.wait(300);
    assert_eq!(site.read(["O1.3"]), [0]);
}

#[test]
fn a_press_during_a_switch_counts_once() {
    let mut site = Site::prepared_with("V1 = C1 > 999 S(1)I1.1");
    let input = site.with_vm(|vm| crate::site::place(vm, "I1.1"));
    let presses = std::rc::Rc::new(std::cell::Cell::new(0));
    let counted = presses.clone();
    let mut changed_at = 0;
    site.line.tap(move |device, _| {
        let vm = device.vm_mut();
        if vm.now() >= changed_at + 130 {
            changed_at = vm.now();
            let value = 1 - vm.read(input);
            counted.set(counted.get() + value);
            vm.write([(input, value)]);
        }
        true
    });
    for module in 2..12 {
        site.upload(&format!("O1.1 = I{module}.1\nV1 = C1 > 999 S(1)I1.1")).unwrap();
    }
    site.line.wait(300);
    assert!(presses.get() > 50);
    assert_eq!(site.read(["C1"]), [presses.get()]);
}

#[test]
fn what_nothing_drives_any_more_goes_off_but_a_count_stays() {
    let fixed = "// fixed\nO1.8 = !I1.8\n// endfixed\n";
    let mut site = Site::prepared_with(&format!("{fixed}O1.1 = !I1.1\nV1 = C1 > 0 S(1)I1.2\nAO2 = AI3 + 7"));
    site.press("I1.2");
    site.set("O1.7", 1);
    let watched = ["O1.1", "V1", "AO2", "C1", "O1.7", "O1.8"];
    assert_eq!(site.read(watched), [1, 1, 7, 1, 1, 1]);
    site.upload(fixed).unwrap();
    assert_eq!(site.read(watched), [0, 0, 0, 1, 1, 1]);
}

#[test]
fn a_module_that_takes_commands_is_not_sent_a_zero_as_off() {
    let modules = "MOD8I/A = (I1)\nMOD4TP/I = (I2, O2)\n";
    let mut site = Site::prepared_with(&format!("{modules}AO2 = P(258)I1.1"));
    site.press("I1.1");
    site.upload(modules).unwrap();
    assert_eq!(site.read(["AO2"]), [258]);
}

#[test]
fn outputs_go_off_before_others_come_on() {
    // Both orders of the lines, in one module and in two.
    for (up, down) in [("O1.1", "O1.2"), ("O1.2", "O1.1"), ("O1.1", "O2.1"), ("O2.1", "O1.1")] {
        let mut site = Site::prepared_with(&format!("{up} = I1.1\n{down} = !I1.1"));
        let edges = site.edges_during(&[up, down], |site| site.press("I1.1"));
        assert_eq!(
            edges,
            [format!("{down} off"), format!("{up} on"), format!("{up} off"), format!("{down} on")]
        );

        let edges = site.edges_during(&[up, down], |site| {
            _ = site.upload(&format!("{up} = !I1.1\n{down} = I1.1")).unwrap()
        });
        assert_eq!(edges, [format!("{down} off"), format!("{up} on")]);
        let edges =
            site.edges_during(&[up, down], |site| _ = site.upload(&format!("{down} = !I1.1")).unwrap());
        assert_eq!(edges, [format!("{up} off"), format!("{down} on")]);
    }
}

#[test]
fn an_outside_write_stands_until_the_equations_own_inputs_change() {
    let site = Site::prepared_with("O1.1 = I1.1\nO1.2 = I1.2");
    site.set("O1.1", 1);
    site.press("I1.2");
    assert_eq!(site.read(["O1.1"]), [1]);
    site.press("I1.1");
    assert_eq!(site.read(["O1.1"]), [0]);
}

#[test]
fn the_two_parts_share_points_and_words() {
    let fixed = "// fixed\nO1.1 = V1 & !I1.8\nR2 = AI3 * 2\n// endfixed\n";
    let mut site = Site::prepared_with(fixed);
    site.upload(&format!("{fixed}V1 = R2 > 10")).unwrap();
    site.set("AI3", 6);
    assert_eq!(site.read(["O1.1"]), [1]);
    site.with_vm(|vm| vm.write([(crate::site::place(vm, "I1.8"), 1)]));
    assert_eq!(site.read(["O1.1"]), [0], "a fixed interlock does not wait for the loader");
}

#[test]
fn a_plan_is_refused_once_somebody_else_has_uploaded() {
    let mut site = Site::prepared_with("O1.1 = I1.1");
    let mut loader = site.loader();
    let plan = loader.plan(&parts("O1.1 = I1.2")).unwrap();
    site.upload("O1.1 = I1.3").unwrap();
    let writes = site.note_writes();
    let refusal = block_on(loader.switch(&mut site.controller, &plan, |_, _| true)).unwrap_err();
    assert!(refusal.to_string().contains("has changed"), "{refusal}");
    assert_eq!(*writes.borrow(), []);
}

#[test]
fn a_cancel_leaves_the_old_program() {
    for calls in 0..2 {
        let mut site = Site::prepared_with("O1.1 = I1.1");
        let mut loader = site.loader();
        let plan = loader.plan(&parts("O1.1 = I1.2")).unwrap();
        let mut answers = (0..).map(|call| call < calls);
        let outcome = block_on(loader.switch(&mut site.controller, &plan, |_, _| answers.next().unwrap()));
        assert_eq!(outcome, Err(LinkError::Cancelled));
        site.line.wait(5_000);
        assert!(site.runs("O1.1 = I1.1"));
    }
}
