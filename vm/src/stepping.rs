//! Stepping through waves, and stopping in scripts.

use crate::Vm;
use crate::probe::Probe;

/// Where single stepping has got to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stepping {
    /// One more wave or script may run.
    OneMore,
    Waiting,
}

/// A script that is stopped has not really begun: what is shown of it is a rehearsal on a copy.
#[derive(Clone, Copy)]
pub struct StoppedScript {
    pub script: usize,
    /// How many of its statements count as done.
    pub done: u32,
}

/// A count of statements that lies past the end of any script.
const ALL_STATEMENTS: u32 = u32::MAX;

impl Probe {
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.stepping == Some(Stepping::Waiting) || self.stopped_script.is_some()
    }

    #[inline]
    pub fn end_single_step(&mut self) {
        if self.stepping.is_some() {
            self.stepping = Some(Stepping::Waiting);
        }
    }
}

impl Vm {
    /// Whether it waits between two waves or in a script. Time stands still meanwhile.
    pub fn is_stopped(&self) -> bool {
        self.probe.is_stopped()
    }

    /// Whether nothing more would run without time passing or an input changing.
    pub fn is_at_rest(&self) -> bool {
        !self.ram.has_changes() && self.queue.is_empty() && !self.scripts.has_triggers()
    }

    /// Runs one wave or one statement, and stops again.
    pub fn single_step(&mut self) {
        match self.probe.stopped_script {
            Some(StoppedScript { script, done }) => self.stop_script_at(script, done + 1),
            None => self.probe.stepping = Some(Stepping::OneMore),
        }
        self.settle();
        self.probe.end_single_step();
    }

    /// Runs the first wave of what is due now, and stops.
    pub(crate) fn single_step_due(&mut self, at: u64) {
        self.now = at.max(self.now);
        self.probe.stepping = Some(Stepping::Waiting);
        self.run_due();
    }

    /// Goes on to the next breakpoint, or for good.
    pub fn resume(&mut self) {
        self.probe.stepping = None;
        if let Some(StoppedScript { script, done }) = self.probe.stopped_script {
            let next_stop = self.next_breakpoint(script, done + 1).unwrap_or(ALL_STATEMENTS);
            self.stop_script_at(script, next_stop);
        }
        self.settle();
    }

    pub(crate) fn resume_past_breakpoints(&mut self) {
        let breakpoints = std::mem::take(&mut self.probe.breakpoints);
        self.resume();
        self.probe.breakpoints = breakpoints;
    }

    /// Lines of script statements.
    pub fn set_breakpoints(&mut self, lines: Vec<u32>) {
        self.probe.breakpoints = lines;
    }

    /// The lines where scripts stop.
    pub fn breakpoints(&self) -> &[u32] {
        &self.probe.breakpoints
    }

    /// How many statements the script runs before it meets a breakpoint, not heeding those in the first `from`.
    pub(crate) fn next_breakpoint(&self, script: usize, from: u32) -> Option<u32> {
        let lines = self.rehearse(script, ALL_STATEMENTS).lines;
        let further =
            lines.iter().skip(from as usize).position(|line| self.probe.breakpoints.contains(line))?;
        Some(from + further as u32)
    }

    /// Past its last statement, the script really runs.
    fn stop_script_at(&mut self, script: usize, done: u32) {
        if (done as usize) < self.rehearse(script, ALL_STATEMENTS).lines.len() {
            self.probe.stopped_script = Some(StoppedScript { script, done });
        } else {
            self.probe.stopped_script = None;
            self.run_script(script);
        }
    }

    /// In a stopped script: the line that is next, and the controller as it is just before it.
    pub fn script_stop(&self) -> Option<(u32, Self)> {
        let StoppedScript { script, done } = self.probe.stopped_script?;
        let rehearsal = self.rehearse(script, done);
        Some((*rehearsal.lines.last()?, rehearsal.vm))
    }
}
