//! What stock firmware is sent, and what a read-only connection sends.

use morsetto_link::device::Firmware;
use morsetto_link::host::takeover::Orders;
use morsetto_link::host::{Controller, LinkError, List};
use morsetto_link::message::Request;
use morsetto_model::{Dialect, Place, Target};
use morsetto_vm::Vm;
use pollster::block_on;

use crate::bench::{Bench, NOON, package, place};

/// Tries everything that the host can do, whether or not it is refused.
#[allow(deprecated)]
async fn try_everything(controller: &mut Controller<Bench>) {
    let (target, always) = (controller.target(), |_, _| true);
    let program = package(target, "O1.1 = !I1.1");
    _ = controller.upload(&program, always).await;
    _ = controller.download(always).await;
    _ = controller.identify_again().await;
    _ = controller.request(&Request::Identify).await;
    _ = controller.modules().await;
    _ = controller.set_clock(NOON).await;
    for list in [List::Events, List::Values, List::ModemAlarms] {
        _ = controller.records(list).await;
        _ = controller.clear_records(list, &[]).await;
    }
    if let Ok(mut backup) = controller.back_up(String::new(), always).await {
        backup.values.values_mut().for_each(|words| words[0] = 1);
        _ = controller.send_settings(&backup.values, always).await;
    }
    let mut vm = Vm::new(program.image, NOON);
    let mut takeover = morsetto_link::host::takeover::Takeover::default();
    vm.power_up();
    _ = takeover.drive(controller, Orders::of(&mut vm)).await;
    _ = takeover.hand_back(controller).await;
    _ = controller.request(&Request::WriteProcessor { address: 0, bytes: vec![0] }).await;
    for address in (0..0x1_0000).step_by(7) {
        _ = controller.write(Place::Byte(address), 0).await;
    }
    _ = controller.write(place(target, "V1"), 1).await;
}

/// Written out from the manuals' RAM maps, as a check on the product's own.
fn is_published(address: u32, target: Target) -> bool {
    match target.dialect() {
        // Virtual points; scheduler window; clock; record deletion; registers and counters; counter resets.
        Dialect::Modern => {
            matches!(address / 2, 1152..=1279 | 1280..=1299 | 1920..=1927 | 1929 | 1932 | 2048..=4095)
                || target == Target::Mcp4 && matches!(address, 0xEB00..=0xEB7F)
        }
        Dialect::Classic => matches!(address, 0x080..=0x7FF | 0x2000..=0x2001 | 0x3000..=0x307F),
    }
}

#[test]
fn stock_firmware_receives_published_messages_only() {
    for target in Target::ALL {
        let bench = Bench::new(target, "O1.1 = I1.1", Firmware::Stock);
        block_on(try_everything(&mut bench.connect()));
        let sent = std::mem::take(&mut bench.rig().sent);
        for frame in &sent {
            assert!(
                matches!(frame[1], 0x13..=0x1D | 0x70 | 0x78..=0x7B | 0x7D..=0x7F),
                "{target}: {frame:02X?}"
            );
            if let Some((Request::WriteRam { address, bytes }, _)) =
                Request::decode(frame[1], &frame[3..frame.len() - 2])
            {
                assert!(
                    (address..).take(bytes.len()).all(|byte| is_published(byte, target)),
                    "{target}: {frame:02X?}"
                );
            }
        }
        assert!(sent.iter().any(|frame| matches!(frame[1], 0x13 | 0x7E)));
    }
}

#[test]
fn a_new_connection_sends_reads_only() {
    for (target, firmware) in
        Target::ALL.into_iter().flat_map(|target| [(target, Firmware::Stock), (target, Firmware::Software)])
    {
        let bench = Bench::new(target, "O1.1 = I1.1", firmware);
        block_on(try_everything(&mut bench.connect_read_only()));
        assert!(
            bench.rig().sent.iter().all(|frame| matches!(frame[1], 0x14 | 0x1D | 0x64 | 0x65 | 0x70 | 0x7F))
        );
    }
}

#[test]
fn a_stock_controller_put_in_place_of_a_software_one_hears_no_upload() {
    let bench = Bench::new(Target::Mcp4, "", Firmware::Software);
    let mut controller = bench.connect();
    bench.rig().device = crate::bench::device(Target::Mcp4, "", Firmware::Stock);
    assert_eq!(
        block_on(controller.upload(&package(Target::Mcp4, ""), |_, _| true)),
        Err(LinkError::StockFirmware)
    );
    assert!(bench.rig().sent.iter().all(|frame| frame[1] >= 0x70));
}
