//! Random interlocked programs, with a break after every frame of a takeover.
//!
//! Three things must hold after every frame and at every tick. No motor has both relays on. Once the user
//! has asked to stop, no frame sets an output. And a hand-back ends with the controller in charge.

use std::cell::Cell;
use std::rc::Rc;

use fastrand::Rng;
use morsetto_link::host::supervisor::{AfterBreak, Control, Phase};
use morsetto_link::message::Request;
use morsetto_model::{Dialect, Place, Target};

use crate::bench::place;
use crate::site::{Site, program};

const MOTORS: usize = 3;
const KEYS: usize = 2 * MOTORS;

/// The relays of a motor, which are on one module or on two.
type Motor = [String; 2];

fn random_motors(random: &mut Rng) -> Vec<Motor> {
    let mut relays: Vec<_> =
        (1..=3).flat_map(|module| (1..=3).map(move |point| format!("O{module}.{point}"))).collect();
    random.shuffle(&mut relays);
    relays.as_chunks().0[..MOTORS].to_vec()
}

/// Each motor has its own two keys, and is interlocked in one of the usual ways.
fn random_program(random: &mut Rng, motors: &[Motor]) -> String {
    let mut source = String::new();
    for (index, [up, down]) in motors.iter().enumerate() {
        let mut numbers = [2 * index + 1, 2 * index + 2];
        random.shuffle(&mut numbers);
        let [a, b] = numbers.map(|number| format!("I1.{number}"));
        let [x, y] = numbers.map(|number| format!("V{number}"));
        let levels = |first: &str, second: &str| format!("{first} = {a} & !{b}\n{second} = {b} & !{a}\n");
        let latches = |first: &str, second: &str| format!("{first} = S{a} & R{b}\n{second} = S{b} & R{a}\n");
        let delay = random.u8(1..4);
        let delays = format!("{up} = TIMER({x}, {delay}, 0)\n{down} = TIMER({y}, {delay}, 0)\n");
        source += &match random.u8(..6) {
            0 => levels(up, down),
            1 => latches(up, down),
            2 => format!("{up} = {a}\n{down} = !{a}\n"),
            3 => levels(&x, &y) + &delays,
            4 => latches(&x, &y) + &delays,
            _ => format!("{x} = T{a}\n{up} = {x} & !{b}\n{down} = !{x} & !{b}\n"),
        };
    }
    source
}

struct Trial {
    site: Site,
    random: Rng,
    keys: Vec<Place>,
    ours: String,
    /// The user has asked to stop, or a break has ended the run.
    is_stopped: Rc<Cell<bool>>,
    /// Whether keys also change between two frames.
    is_busy: Rc<Cell<bool>>,
}

impl Trial {
    fn new(target: Target, seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let motors = random_motors(&mut random);
        let ours = random_program(&mut random, &motors);
        let own = if random.bool() { ours.clone() } else { random_program(&mut random, &motors) };
        let site = Site::new(target, &own);
        let keys: Vec<_> = (1..=KEYS).map(|number| place(target, &format!("I1.{number}"))).collect();
        let is_stopped = Rc::new(Cell::new(false));
        let is_busy = Rc::new(Cell::new(true));

        let pairs: Vec<_> =
            motors.iter().map(|motor| motor.each_ref().map(|relay| place(target, relay))).collect();
        let story = format!("{target}, seed {seed}\nown:\n{own}ours:\n{ours}");
        let stopped = is_stopped.clone();
        site.bench.rig().watch = Box::new(move |vm, request| {
            for (pair, motor) in pairs.iter().zip(&motors) {
                assert!(
                    pair.iter().any(|&relay| vm.read(relay) == 0),
                    "{motor:?} after {request:?}: {story}"
                );
            }
            if let Some(&Request::WriteOutput { value, mask, .. }) = request {
                assert!(value & mask == 0 || !stopped.get(), "{request:?} after the stop: {story}");
            }
        });
        let (mut hands, pressed, busy) = (random.fork(), keys.clone(), is_busy.clone());
        site.bench.rig().before_frame = Box::new(move |device| {
            if busy.get() && hands.u8(..8) == 0 {
                device.vm_mut().write([(pressed[hands.usize(..KEYS)], hands.u16(..2))]);
            }
        });
        Self { site, random, keys, ours, is_stopped, is_busy }
    }

    /// Often both keys of a motor at once, which reverses it.
    fn work_keys(&mut self) {
        let changes: Vec<_> = self.keys.iter().map(|&key| (key, self.random.u16(..2))).collect();
        self.site.bench.rig().device.vm_mut().write(changes);
    }

    fn is_broken(&self) -> bool {
        *self.site.supervisor.phase() != Phase::Online
    }

    /// Takes over, drives and stops, as far as the line lets it. Tells whether the takeover began.
    fn play(&mut self, after_break: AfterBreak) -> bool {
        // A busy plant outruns a plan, so the keys rest while it is made.
        self.is_busy.set(false);
        let outcome = self.site.start(program(self.site.bench.target(), &self.ours), after_break);
        self.is_busy.set(true);
        for _ in 0..6 {
            if self.is_broken() {
                return outcome.is_ok();
            }
            self.work_keys();
            self.site.step();
            self.site.step();
            self.site.bench.wait(self.random.u64(..300));
        }
        self.stop();
        self.site.step();
        outcome.is_ok()
    }

    fn stop(&mut self) {
        self.site.supervisor.handle().stop();
        self.is_stopped.set(true);
    }

    /// Lets the controller's own program run for a while before the takeover.
    fn warm_up(&mut self) {
        for _ in 0..3 {
            self.work_keys();
            self.site.bench.wait(400);
        }
    }

    fn expect_controller_in_charge(&mut self) {
        for _ in 0..60 {
            if self.site.supervisor.control() != Control::Controller {
                self.site.step();
            }
        }
        assert_eq!(self.site.supervisor.control(), Control::Controller);
        let marks: &[&str] = match self.site.bench.target().dialect() {
            Dialect::Modern => &["V2032"],
            Dialect::Classic => &["@RAM 0x181", "@RAM 0x182", "@RAM 0x183"],
        };
        assert!(marks.iter().all(|mark| self.site.bench.get(mark) == 0));
        for _ in 0..4 {
            self.work_keys();
            self.site.bench.wait(400);
        }
    }
}

/// Seeds for each target; `SEEDS=100` tries more.
fn seeds() -> u64 {
    std::env::var("SEEDS").ok().and_then(|text| text.parse().ok()).unwrap_or(2)
}

fn break_after_every_frame(target: Target, after_break: AfterBreak) {
    for seed in 0..seeds() {
        let seed = seed * 8 + target as u64 * 2 + u64::from(after_break == AfterBreak::Resume);
        let mut whole = Trial::new(target, seed);
        whole.warm_up();
        whole.site.bench.rig().sent.clear();
        assert!(whole.play(after_break), "{target}, seed {seed}");
        let frames = whole.site.bench.rig().sent.len();
        let is_switching = |request: &Request| matches!(request, Request::WriteOutput { .. });
        assert!(whole.site.bench.take_writes().iter().any(is_switching), "{target}, seed {seed}");
        whole.expect_controller_in_charge();

        for (cut, is_answered) in (0..frames).flat_map(|cut| [(cut, true), (cut, false)]) {
            let mut trial = Trial::new(target, seed);
            trial.warm_up();
            trial.site.bench.rig().frames_left = Some(cut);
            trial.site.bench.rig().answers_last_frame = is_answered;
            trial.play(after_break);
            trial.is_stopped.set(trial.is_stopped.get() || after_break == AfterBreak::HandBack);
            // The keys go on, but the line is back before a hold runs out: what a modern controller's own
            // program does after that is beyond any host.
            trial.work_keys();
            trial.site.bench.wait(if target.dialect() == Dialect::Classic { 12_000 } else { 1_000 });
            trial.site.bench.mend();
            for _ in 0..4 {
                trial.site.step();
                trial.work_keys();
            }
            trial.stop();
            trial.expect_controller_in_charge();
        }
    }
}

#[test]
fn a_trial_on_a_modern_controller_is_safe_at_every_frame() {
    break_after_every_frame(Target::Mcp4, AfterBreak::HandBack);
    break_after_every_frame(Target::Dfcp4, AfterBreak::HandBack);
}

#[test]
fn a_trial_on_a_classic_controller_is_safe_at_every_frame() {
    break_after_every_frame(Target::Mcp, AfterBreak::HandBack);
    break_after_every_frame(Target::McpPlus, AfterBreak::HandBack);
}

#[test]
fn a_permanent_run_on_a_modern_controller_is_safe_at_every_frame() {
    break_after_every_frame(Target::Mcp4, AfterBreak::Resume);
    break_after_every_frame(Target::Dfcp4, AfterBreak::Resume);
}

#[test]
fn a_permanent_run_on_a_classic_controller_is_safe_at_every_frame() {
    break_after_every_frame(Target::Mcp, AfterBreak::Resume);
    break_after_every_frame(Target::McpPlus, AfterBreak::Resume);
}

#[test]
fn a_stop_in_the_middle_of_a_round_switches_nothing_on() {
    for (target, seed) in
        Target::ALL.into_iter().flat_map(|target| (0..seeds()).map(move |seed| (target, seed)))
    {
        for stop_after in 0..60 {
            let mut trial = Trial::new(target, seed);
            trial.warm_up();
            trial.is_busy.set(false);
            trial.site.take_over(&trial.ours).unwrap();
            let (handle, is_stopped) = (trial.site.supervisor.handle(), trial.is_stopped.clone());
            let mut answers = 0;
            trial.site.bench.rig().fault = Box::new(move |way, frame| {
                answers += usize::from(way == crate::bench::Way::Back);
                if answers > stop_after {
                    handle.stop();
                    is_stopped.set(true);
                }
                vec![(1, frame)]
            });
            while !trial.is_stopped.get() {
                trial.work_keys();
                trial.site.step();
            }
            trial.expect_controller_in_charge();
        }
    }
}
