//! The line, and the power, are cut at every frame of an upload and of an undo.

use std::cell::Cell;
use std::rc::Rc;

use morsetto_link::host::{LinkError, Outcome};
use morsetto_loader::Switched;

use crate::site::Site;

/// Long enough for two frames. Each of its 40 outputs follows the given input.
fn program(input: &str) -> String {
    let line = |index| format!("O{}.{} = {input} & !I1.8\n", index / 8 + 1, index % 8 + 1);
    (0..40).map(line).collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Break {
    /// This frame and all after it are lost.
    Line,
    /// The controller restarts before this frame, and the line goes on.
    Power,
    Both,
    /// Only this frame is lost.
    Frame,
}

/// Gives whether the break has come.
fn plant(site: &Site, kind: Break, frame: usize) -> Rc<Cell<bool>> {
    let has_come = Rc::new(Cell::new(false));
    let told = Rc::clone(&has_come);
    let mut frames = 0;
    site.line.tap(move |device, _| {
        let is_now = frames == frame;
        frames += 1;
        told.set(told.get() || is_now);
        if is_now && matches!(kind, Break::Power | Break::Both) {
            device.vm_mut().power_up();
        }
        match kind {
            Break::Line | Break::Both => !told.get(),
            Break::Power => true,
            Break::Frame => !is_now,
        }
    });
    has_come
}

/// The input that all 40 outputs follow. It fails if they follow several, or none.
fn followed_input(site: &Site) -> &'static str {
    let mut followed = Vec::new();
    for input in ["I1.1", "I1.2", "I1.3", "I1.4"] {
        site.set(input, 1);
        match site.read(["AO1", "AO2", "AO3", "AO4", "AO5"]) {
            [0, 0, 0, 0, 0] => {}
            [255, 255, 255, 255, 255] => followed.push(input),
            mixed => panic!("only a part of a program runs: {mixed:?}"),
        }
        site.set(input, 0);
    }
    assert_eq!(followed.len(), 1, "{followed:?}");
    followed[0]
}

fn break_every_frame(start: &Site, [old, new]: [&str; 2], change: impl Fn(&mut Site) -> Outcome<Switched>) {
    for kind in [Break::Line, Break::Power, Break::Both, Break::Frame] {
        let mut seen = Vec::new();
        for frame in 0.. {
            let mut site = start.twin();
            let has_come = plant(&site, kind, frame);
            let outcome = change(&mut site);
            if !has_come.get() {
                break;
            }
            site.line.wait(1_000);
            let running = followed_input(&site);
            let context = format!("{kind:?} at frame {frame}: {outcome:?}");
            match outcome {
                Ok(_) => assert_eq!(running, new, "{context}"),
                Err(ref error)
                    if *error == LinkError::Unconfirmed || error.to_string().contains("Look at it again") =>
                {
                    assert!([old, new].contains(&running), "{context}");
                }
                Err(_) => assert_eq!(running, old, "{context}: the user is told that nothing has changed"),
            }
            seen.push(running);

            site.cut_power();
            assert_eq!(followed_input(&site), running, "{context}");
            site.mend_line();
            assert!(site.runs(&program(running)), "{context}");
            if frame % 8 == 0 {
                assert_eq!(site.upload(&program("I1.4")), Ok(Switched::Runs), "{context}");
            }
        }
        assert!(seen.contains(&new) && (seen.contains(&old) || matches!(kind, Break::Frame | Break::Power)));
    }
}

#[test]
fn a_first_upload_leaves_one_whole_program() {
    let site = Site::prepared_with(&program("I1.1"));
    break_every_frame(&site, ["I1.1", "I1.2"], |site| site.upload(&program("I1.2")));
}

#[test]
fn a_later_upload_leaves_one_whole_program() {
    let mut site = Site::prepared_with(&program("I1.1"));
    site.upload(&program("I1.2")).unwrap();
    break_every_frame(&site, ["I1.2", "I1.3"], |site| site.upload(&program("I1.3")));
}

#[test]
fn an_undo_leaves_one_whole_program() {
    let mut site = Site::prepared_with(&program("I1.1"));
    site.upload(&program("I1.2")).unwrap();
    break_every_frame(&site, ["I1.2", "I1.1"], Site::undo);
}

#[test]
fn a_half_written_table_is_never_offered_for_undo() {
    let mut start = Site::prepared_with(&program("I1.1"));
    start.upload(&program("I1.2")).unwrap();
    for frame in 0.. {
        let mut site = start.twin();
        let has_come = plant(&site, Break::Line, frame);
        _ = site.upload(&program("I1.3"));
        if !has_come.get() {
            break;
        }
        site.mend_line();
        site.line.wait(1_000);
        let before = followed_input(&site);
        let is_undone = site.undo().is_ok();
        let expected = match (is_undone, before) {
            (true, "I1.3") => "I1.2",
            (true, _) => "I1.1",
            (false, _) => before,
        };
        assert_eq!(followed_input(&site), expected, "at frame {frame}");
    }
}
