//! Evaluation in waves: all woken equations read the same RAM, and their results are written together.

use morsetto_model::Place;
use morsetto_model::program::{Role, Trigger};

use crate::loops::{LoopDetector, WAVES_BEFORE_SEARCH};
use crate::queue::Cause;
use crate::ram::Ram;
use crate::readers::{Reader, Readers};
use crate::rules::Wave;
use crate::rules::shortcuts::ShortcutWave;
use crate::system::{JOBS, Job};
use crate::{Source, Vm};

/// Calls `visit` for each reader that the changes of RAM wake.
#[inline(always)]
fn for_each_reader(ram: &Ram, readers: &Readers, mut visit: impl FnMut(&Reader)) {
    let view = ram.view();
    for &byte in ram.touched() {
        let edges = view.edges(byte);
        for reader in readers.candidates(byte, edges) {
            if reader.edges.overlaps(edges) {
                visit(reader);
            }
        }
    }
}

impl Vm {
    pub(crate) fn run_due(&mut self) {
        let mut jobs = [false; JOBS];
        while let Some(node) = self.agenda.take(self.now) {
            match node.checked_sub(self.index.nodes) {
                Some(job) => jobs[job] = true,
                None => self.queue.wake(node, Cause::DUE),
            }
        }
        // What is due changes together: the equations still read RAM as it was before this instant.
        // What has changed during a script that took time has yet to wake its readers, so that waits for `settle`.
        if !self.is_held() && !self.is_busy() && !jobs[Job::EndScript as usize] {
            self.finish_wave(true);
        }
        if jobs.contains(&true) {
            self.run_jobs(jobs);
        }
        self.commit();
        self.settle();
    }

    /// Runs waves and scripts until nothing changes any more.
    pub(crate) fn settle(&mut self) {
        self.run_waves(true);
        if !self.devices.is_empty() {
            self.follow_devices(true);
        }
        if !self.claims.is_empty() {
            self.check_claims();
        }
    }

    /// As at power-up, where nothing toggles, counts, pulses or triggers.
    pub(crate) fn settle_without_edges(&mut self) {
        self.run_waves(false);
        if !self.devices.is_empty() {
            self.follow_devices(false);
        }
    }

    pub(crate) fn run_waves(&mut self, has_edges: bool) {
        let mut waves = 0;
        let mut detector: Option<LoopDetector> = None;
        loop {
            self.commit_clock();
            if !self.is_powered() || self.check_hold() || self.is_busy() || self.probe.is_stopped() {
                break;
            }
            if self.ram.has_changes() || !self.queue.is_empty() {
                waves += 1;
                if waves > WAVES_BEFORE_SEARCH {
                    // The search needs every woken node in the queue, so no shortcuts are taken.
                    self.queue_readers();
                    self.look_for_loop(detector.get_or_insert_default());
                } else if has_edges {
                    self.take_shortcuts();
                } else {
                    self.queue_readers();
                }
                self.finish_wave(has_edges);
                self.commit();
                if !has_edges {
                    self.probe.source = Source::PowerUp;
                }
            } else if !self.run_next_script() {
                break;
            }
            self.probe.end_single_step();
        }
        if let Some(detector) = detector {
            self.release_halted(detector);
        }
    }

    /// Queues every node that the changes of RAM wake.
    fn queue_readers(&mut self) {
        for_each_reader(&self.ram, &self.index.readers, |reader| {
            self.queue.wake(reader.node as usize, Cause::INPUT);
        });
    }

    /// Of the nodes that the changes of RAM wake, runs those that have a shortcut and queues the others.
    /// It is not inlined, so that its loop has the registers to itself.
    #[inline(never)]
    fn take_shortcuts(&mut self) {
        let mut wave = ShortcutWave {
            ram: self.ram.view(),
            now: self.now,
            states: &mut self.states,
            agenda: &mut self.agenda,
            effects: &mut self.effects,
        };
        let mut taken = 0;
        for_each_reader(&self.ram, &self.index.readers, |reader| {
            if wave.take(&reader.shortcut, reader.node as usize) {
                taken += 1;
            } else {
                self.queue.wake(reader.node as usize, Cause::INPUT);
            }
        });
        self.work += taken;
    }

    /// Runs the queued nodes. Every node has then seen the changes of RAM, so their edges end.
    #[inline]
    fn finish_wave(&mut self, has_edges: bool) {
        if !self.queue.is_empty() {
            self.run_queued(has_edges);
        }
        self.work += 1;
        self.accept_changes();
    }

    fn run_queued(&mut self, has_edges: bool) {
        let equations = &self.image.equations;
        let mut wave = Wave {
            adds_hour: self.adds_hour(),
            ram: &self.ram,
            map: self.map,
            now: self.now,
            clock: &self.clock,
            line: self.field.line,
            has_edges,
            node: 0,
            cause: Cause::default(),
            agenda: &mut self.agenda,
            effects: &mut self.effects,
        };
        for (node, cause) in self.queue.drain() {
            self.work += 1;
            wave.node = node;
            wave.cause = cause;
            if let Some(equation) = equations.get(node) {
                wave.run(equation, &mut self.states[node]);
                continue;
            }
            let script = node - equations.len();
            let is_triggered = match self.image.scripting.scripts[script].trigger {
                Some(Trigger::EverySeconds(seconds)) => wave.period_has_passed(seconds),
                Some(Trigger::Edge(contact)) => wave.has_closed(contact),
                None => false,
            };
            if is_triggered {
                self.scripts.trigger(script);
            }
        }
    }

    /// Makes the equations that write certain places give their results afresh.
    pub(crate) fn wake_writers(&mut self, is_wanted: &dyn Fn(Place) -> bool) {
        for (node, equation) in self.image.equations.iter().enumerate() {
            equation.rule.visit_accesses(self.map, |access| {
                if access.role == Role::Written && is_wanted(access.place) {
                    self.queue.wake(node, Cause::FORCED);
                }
            });
        }
    }
}
