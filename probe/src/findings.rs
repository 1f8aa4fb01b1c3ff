//! What a run of the probe has found, and the report of it. The report is in English, because it is for Morsetto's makers.

use std::fmt;
use std::ops::RangeInclusive;

use morsetto_link::host::{Identity, LinkError};
use morsetto_vm::DateTime;

/// Goes up when a line of the report changes its form.
const REPORT_VERSION: u32 = 1;

/// One value that a trial has looked at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// What was read, and what was expected.
    pub text: String,
    /// Whether the two agree.
    pub is_as_assumed: bool,
}

impl Reading {
    pub(crate) fn of_number(address: &str, read: u16, expected: &RangeInclusive<u16>) -> Self {
        let (lowest, highest) = (expected.start(), expected.end());
        let expected_text =
            if lowest == highest { lowest.to_string() } else { format!("{lowest}..{highest}") };
        Self {
            text: format!("{address} = {read}, expected {expected_text}"),
            is_as_assumed: expected.contains(&read),
        }
    }

    pub(crate) fn of_record(bytes: &[u8], expected: &str, now: DateTime, is_as_assumed: bool) -> Self {
        Self {
            text: format!("last record = {bytes:02X?}, expected {expected} just before {now}"),
            is_as_assumed,
        }
    }
}

/// What a trial says of its assumption.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every value was as assumed.
    Confirmed,
    /// At least one was not.
    Contradicted,
    /// The run ended before it, or the controller's clock has never been set.
    NotTried,
}

/// The outcome of one trial.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    /// The assumption's name.
    pub name: &'static str,
    /// What was read, in order.
    pub readings: Vec<Reading>,
}

impl Finding {
    /// What the readings come to.
    pub fn verdict(&self) -> Verdict {
        if self.readings.is_empty() {
            Verdict::NotTried
        } else if self.readings.iter().all(|reading| reading.is_as_assumed) {
            Verdict::Confirmed
        } else {
            Verdict::Contradicted
        }
    }
}

/// The outcome of a run. As text, it is the report.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Findings {
    /// Who was probed.
    pub controller: Identity,
    /// One for each trial of the probe.
    pub trials: Vec<Finding>,
    /// Why the run ended early, if it did.
    pub ended_by: Option<LinkError>,
}

impl Findings {
    pub(crate) fn new(controller: &Identity, names: impl Iterator<Item = &'static str>) -> Self {
        let trials = names.map(|name| Finding { name, readings: Vec::new() }).collect();
        Self { controller: controller.clone(), trials, ended_by: None }
    }

    /// The names of the assumptions that got this verdict.
    pub fn named(&self, verdict: Verdict) -> Vec<&'static str> {
        self.trials.iter().filter(|trial| trial.verdict() == verdict).map(|trial| trial.name).collect()
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Confirmed => "confirmed",
            Self::Contradicted => "contradicted",
            Self::NotTried => "not tried",
        })
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Morsetto probe report, version {REPORT_VERSION}")?;
        writeln!(f, "controller: {}", self.controller)?;
        if self.controller.is_software {
            writeln!(
                f,
                "This is Morsetto's own software controller, so the report says nothing about real hardware."
            )?;
        }
        if let Some(error) = &self.ended_by {
            writeln!(f, "ended early: {error}")?;
        }
        for trial in &self.trials {
            writeln!(f, "\n{}: {}", trial.name, trial.verdict())?;
            for Reading { text, is_as_assumed } in &trial.readings {
                writeln!(f, "  {} {text}", if *is_as_assumed { ' ' } else { '!' })?;
            }
        }
        Ok(())
    }
}
