//! A few seeded rounds of each target, so that the targets keep working between real runs of the fuzzer.

const IMAGE: &[u8] = include_bytes!("../../compiler/tests/samples/mcp4-v1.mimg");
const PROJECT: &[u8] = include_bytes!("../../project/tests/samples/project-v1.morsetto");

#[test]
fn no_target_fails_on_a_damaged_sample() {
    let mut random = fastrand::Rng::with_seed(7);
    let samples: [(&str, &[u8]); 9] = [
        ("program", include_bytes!("../../examples/stairwell.equ")),
        ("scenario", include_bytes!("../../examples/stairwell.scn")),
        ("proof", include_bytes!("../../prove/cases/unsafe/run-on-overlap.scn")),
        ("image", IMAGE),
        ("project", PROJECT),
        ("share-link", PROJECT),
        ("workspace", include_bytes!("../../examples/stairwell.equ")),
        ("loader", b"O1.1 = TIMER(V1, 5, 20)\nV1 = TI1.1 | RI1.2\0\x09\x00\x02"),
        ("frames", b"\x00\x00\x06\x02\x01\x03\x08\x00\x00\x01"),
    ];
    for (name, sample) in samples {
        let target = morsetto_fuzz::target(name).unwrap();
        for round in 0..40 {
            let mut bytes = sample.to_vec();
            for _ in 0..round % 4 {
                bytes[random.usize(..sample.len())] = random.u8(..128);
            }
            assert!(std::panic::catch_unwind(|| target(&bytes)).is_ok(), "{name} fails on {bytes:?}");
        }
    }
}
