//! Works the trials on a controller.

use jiff::SignedDuration;
use morsetto_link::host::{Controller, LinkError, List, Outcome, Progress, Record, Wire};
use morsetto_locale::message;
use morsetto_model::{Dialect, Place};
use morsetto_vm::DateTime;

use crate::findings::{Finding, Findings, Reading};
use crate::trials::{self, Step, Trial};

/// The `ID` of the modern probe.
const ID: &str = "Morsetto probe 1";
/// In counters 0 to 3. The last is the probe's version.
const MARK: [u16; 4] = [77, 111, 80, 1];
/// Counter 4 goes up and counter 5 down once a second, both round this number.
const HEARTBEAT_ROUND: u16 = 200;
const HEARTBEAT_WAIT_MS: u64 = 2_200;
/// After each write, for a controller whose equations take time.
const SETTLE_MS: u64 = 120;
/// A trial that depends on the minute does not begin later in it than this.
const LATEST_SECOND: i8 = 40;
/// How much older than the clock a record that was just made may be.
const RECORD_AGE_SECONDS: i64 = 10;

/// Tries each assumption that the probe covers.
///
/// Nothing is written unless the controller shows that it runs the probe, and that is checked again before each
/// trial. When the link fails or the user cancels after that, the findings so far are given, with the reason.
pub async fn run<W: Wire>(controller: &mut Controller<W>, mut progress: impl Progress) -> Outcome<Findings> {
    if !has_id(controller) || !has_mark(controller).await? || !has_heartbeat(controller).await? {
        return Err(no_probe());
    }
    if !controller.allows_writes {
        return Err(LinkError::ReadOnly);
    }
    let trials = trials::all(controller.target());
    let mut findings = Findings::new(controller.identity(), trials.iter().map(|trial| trial.name));
    for (index, trial) in trials.iter().enumerate() {
        let outcome = if progress(index, trials.len()) {
            try_one(controller, trial).await
        } else {
            Err(LinkError::Cancelled)
        };
        match outcome {
            Ok(readings) => findings.trials[index] = Finding { name: trial.name, readings },
            Err(error) => {
                findings.ended_by = Some(error);
                break;
            }
        }
    }
    progress(trials.len(), trials.len());
    Ok(findings)
}

fn no_probe() -> LinkError {
    LinkError::Explained(message!(
        "this controller does not run the probe. Load the probe into a spare controller with the vendor's tool first"
    ))
}

fn has_id<W: Wire>(controller: &Controller<W>) -> bool {
    controller.target().dialect() == Dialect::Classic || controller.identity().id == ID
}

async fn counter<W: Wire>(controller: &mut Controller<W>, number: u32) -> Outcome<u16> {
    controller.read(controller.target().memory().counters.cell(number, 1)).await
}

async fn has_mark<W: Wire>(controller: &mut Controller<W>) -> Outcome<bool> {
    for (number, value) in (0..).zip(MARK) {
        if counter(controller, number).await? != value {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The mark alone could be left over in RAM from a probe that has been replaced since.
async fn has_heartbeat<W: Wire>(controller: &mut Controller<W>) -> Outcome<bool> {
    let before = [counter(controller, 4).await?, counter(controller, 5).await?];
    controller.line().idle(HEARTBEAT_WAIT_MS).await?;
    let after = [counter(controller, 4).await?, counter(controller, 5).await?];
    let has_stepped = |from: u16, to: u16| {
        from < HEARTBEAT_ROUND
            && to < HEARTBEAT_ROUND
            && (1..=5).contains(&((to + HEARTBEAT_ROUND - from) % HEARTBEAT_ROUND))
    };
    Ok(has_stepped(before[0], after[0]) && has_stepped(after[1], before[1]))
}

/// What the program makes of the value is for the trial to judge.
async fn write<W: Wire>(controller: &mut Controller<W>, place: Place, value: u16) -> Outcome<()> {
    match controller.write(place, value).await {
        Ok(()) | Err(LinkError::Mismatch { .. }) => controller.line().idle(SETTLE_MS).await,
        Err(error) => Err(error),
    }
}

async fn switch_keys_off<W: Wire>(controller: &mut Controller<W>, trial: &Trial) -> Outcome<()> {
    for key in trial.keys() {
        if controller.read(key).await? != 0 {
            write(controller, key, 0).await?;
        }
    }
    Ok(())
}

async fn try_one<W: Wire>(controller: &mut Controller<W>, trial: &Trial) -> Outcome<Vec<Reading>> {
    if !has_mark(controller).await? {
        return Err(no_probe());
    }
    // An earlier run may have been cut off in this trial.
    switch_keys_off(controller, trial).await?;
    let clear = trials::place("V1", controller.target());
    write(controller, clear, 1).await?;
    write(controller, clear, 0).await?;

    let mut readings = follow(controller, &trial.steps).await?;
    match trial.name {
        "clock-range" => readings.extend(try_clock(controller).await?),
        "event-records" => readings.extend(last_record(controller, List::Events, "V290 on").await?),
        "value-records" => readings.extend(last_record(controller, List::Values, "R300 4660").await?),
        _ => {}
    }
    switch_keys_off(controller, trial).await?;
    Ok(readings)
}

async fn follow<W: Wire>(controller: &mut Controller<W>, steps: &[Step]) -> Outcome<Vec<Reading>> {
    let mut readings = Vec::new();
    for step in steps {
        match step {
            Step::Write(place, value) => write(controller, *place, *value).await?,
            Step::Wait(milliseconds) => controller.line().idle(*milliseconds).await?,
            Step::Expect { address, place, values } => {
                readings.push(Reading::of_number(address, controller.read(*place).await?, values));
            }
        }
    }
    Ok(readings)
}

/// It reads nothing if the controller's clock has never been set.
async fn try_clock<W: Wire>(controller: &mut Controller<W>) -> Outcome<Vec<Reading>> {
    if let Some(now) = controller.clock().await?
        && now.second() > LATEST_SECOND
    {
        controller.line().idle((61 - now.second() as u64) * 1000).await?;
    }
    let Some(now) = controller.clock().await? else { return Ok(Vec::new()) };
    follow(controller, &trials::around(now, controller.target())).await
}

fn is_recent(record: &Record, now: DateTime) -> bool {
    (0..=RECORD_AGE_SECONDS).map(|age| now.saturating_sub(SignedDuration::from_secs(age))).any(|time| {
        let fields =
            [time.month(), time.day(), time.hour(), time.minute(), time.second()].map(|field| field as u8);
        fields == [record.month, record.day, record.hour, record.minute, record.second.unwrap_or_default()]
    })
}

/// `expected` is the address and the state or value that the list's last record should show.
async fn last_record<W: Wire>(
    controller: &mut Controller<W>,
    list: List,
    expected: &str,
) -> Outcome<Vec<Reading>> {
    let Some(now) = controller.clock().await? else { return Ok(Vec::new()) };
    let map = controller.target().memory();
    let bytes = match controller.record_bytes(list).await {
        // The list's pointer is not what it is assumed to be.
        Err(LinkError::Cannot(_)) => Vec::new(),
        other => other?,
    };
    let last = &bytes[bytes.len().saturating_sub(8)..];
    let is_as_assumed = list.decode(last, map).is_some_and(|record| {
        let address = record.address.map(|address| address.to_string()).unwrap_or_default();
        format!("{address} {}", record.what) == expected && is_recent(&record, now)
    });
    Ok(vec![Reading::of_record(last, expected, now, is_as_assumed)])
}
