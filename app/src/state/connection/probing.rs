//! Running the probe on a spare controller.

use morsetto_probe::Verdict;

use super::Connection;
use crate::platform::files::download;
use crate::platform::language::tf;

const REPORT_FILE: &str = "probe-report.txt";

impl Connection {
    /// Downloads the report, also of a run that ends early.
    pub fn run_probe(self) {
        self.start_job("Running the probe", async move |controller| {
            let findings = morsetto_probe::run(controller, self.progress()).await?;
            download(REPORT_FILE, findings.to_string().as_bytes());
            if let Some(error) = findings.ended_by {
                return Err(error);
            }
            let confirmed = findings.named(Verdict::Confirmed).len();
            let contradicted = findings.named(Verdict::Contradicted);
            let summary = if contradicted.is_empty() {
                tf("{} assumptions are confirmed, and none is contradicted.", &[&confirmed])
            } else {
                tf(
                    "{} assumptions are confirmed. These are contradicted: {}.",
                    &[&confirmed, &contradicted.join(", ")],
                )
            };
            Ok(Some(summary + " " + &tf("Please send “{}” to Morsetto's makers.", &[&REPORT_FILE])))
        });
    }
}
