use morsetto_link::Package;
use morsetto_link::device::{Firmware, Listener, Origin};
use morsetto_link::fxp::Frame;
use morsetto_link::host::{LinkError, ProgramCopy};
use morsetto_link::message::Request;
use morsetto_link::transfer::{Refusal, Transfer, crc};
use morsetto_model::Target;
use pollster::block_on;

use crate::bench::{Bench, Way, no_fault, package};

const OLD: &str = "O1.1 = TI1.1";

fn new_program() -> Package {
    package(Target::Mcp4, &format!("// Città: {}\nO1.2 = I1.1", "a long remark. ".repeat(60)))
}

/// The old program, with its toggle on, so that a restart shows.
fn running_old() -> Bench {
    let bench = Bench::new(Target::Mcp4, OLD, Firmware::Software);
    [1, 0].into_iter().for_each(|value| bench.set("I1.1", value));
    bench
}

fn source(bench: &Bench) -> String {
    bench.rig().fault = no_fault();
    bench.wait(3_000);
    block_on(bench.connect().download(|_, _| true)).unwrap().unwrap().source
}

#[test]
fn an_upload_runs_and_reads_back_with_its_comments() {
    for (target, text) in
        [(Target::Mcp4, new_program().source), (Target::McpPlus, "O1.2 = I1.1 // classic".to_owned())]
    {
        let (bench, mut done) = (running_old(), Vec::new());
        let mut controller = bench.connect();
        block_on(controller.upload(&package(target, &text), |sent, all| {
            done.push(sent == all);
            true
        }))
        .unwrap();
        bench.set("I1.1", 1);
        assert_eq!((bench.get("O1.1"), bench.get("O1.2"), controller.target()), (0, 1, target));
        assert_eq!((source(&bench), done.last()), (text, Some(&true)));
    }
}

#[test]
fn an_upload_cut_or_corrupted_at_any_frame_leaves_a_whole_program() {
    type Harm = fn(Vec<u8>) -> Option<Vec<u8>>;
    let cut: Harm = |_| None;
    let garbled: Harm = |mut frame| {
        frame[4] ^= 0x40;
        Some(frame)
    };
    // Its checksum is right, so only the upload's own checks can tell.
    let forged: Harm = |frame| {
        let mut data = frame[3..frame.len() - 2].to_vec();
        *data.last_mut()? ^= 1;
        Some(Frame { node: frame[0], code: frame[1], data }.to_bytes())
    };
    let clean = running_old();
    let mut controller = clean.connect();
    clean.rig().sent.clear();
    block_on(controller.upload(&new_program(), |_, _| true)).unwrap();
    let frames = clean.rig().sent.len();
    assert!(frames >= 8);

    for (harm, way) in
        [(cut, Way::Out), (cut, Way::Back), (garbled, Way::Out), (garbled, Way::Back), (forged, Way::Out)]
    {
        // The first frame only asks for the ID.
        for victim in 1..frames {
            let (bench, mut count) = (running_old(), 0);
            let mut controller = bench.connect();
            bench.rig().fault = Box::new(move |passing, frame| {
                count += usize::from(passing == way);
                let frame = if passing == way && count > victim { harm(frame) } else { Some(frame) };
                frame.map(|frame| (1, frame)).into_iter().collect()
            });
            assert!(block_on(controller.upload(&new_program(), |_, _| true)).is_err(), "frame {victim}");
            // Only the loss of the very last answer leaves the new program running.
            let is_committed = way == Way::Back && victim == frames - 1;
            let expected = if is_committed { (new_program().source, 0) } else { (OLD.to_owned(), 1) };
            assert_eq!((source(&bench), bench.get("O1.1")), expected, "frame {victim}");
        }
    }
}

#[test]
fn a_cancelled_upload_changes_nothing() {
    let bench = running_old();
    assert_eq!(
        block_on(bench.connect().upload(&new_program(), |sent, all| sent < all)),
        Err(LinkError::Cancelled)
    );
    assert_eq!((source(&bench), bench.get("O1.1")), (OLD.to_owned(), 1));
}

#[test]
fn a_package_that_arrives_whole_but_is_no_program_is_refused() {
    let (bench, bytes) = (running_old(), b"MRSP\x01\x00 nonsense".to_vec());
    let (mut controller, crc) = (bench.connect(), crc(&bytes));
    let steps = [
        Transfer::Begin { crc, length: bytes.len() as u32 },
        Transfer::Chunk { offset: 0, crc, bytes },
        Transfer::Commit { crc },
    ];
    let statuses = steps
        .map(|step| Refusal::of_status(block_on(controller.request(&Request::Transfer(step))).unwrap()[0]));
    assert_eq!((statuses, source(&bench)), ([None, None, Some(Refusal::Invalid)], OLD.to_owned()));
}

#[test]
fn a_port_that_takes_no_uploads_says_so() {
    let bench = running_old();
    bench.rig().listener = Listener::new(Origin::Socket(0), false);
    assert_eq!(
        block_on(bench.connect().upload(&new_program(), |_, _| true)),
        Err(Refusal::NotAllowed.into())
    );
    assert_eq!(source(&bench), OLD);
}

#[test]
fn a_copy_is_read_in_pieces_and_follows_an_upload() {
    let bench = running_old();
    let mut controller = bench.connect();
    let mut copy = ProgramCopy::default();
    assert_eq!(block_on(controller.update_copy(&mut copy, |_, _| true)), Ok(true));
    assert_eq!(block_on(controller.update_copy(&mut copy, |_, _| true)), Ok(false));
    block_on(bench.connect().upload(&new_program(), |_, _| true)).unwrap();
    let mut pieces = 0;
    while block_on(controller.update_copy(&mut copy, |_, _| false)) == Err(LinkError::Cancelled) {
        pieces += 1;
    }
    assert_eq!(
        (pieces, copy.package()),
        (new_program().to_bytes().len().div_ceil(240), Ok(Some(new_program())))
    );
}
