//! The simulation in words: its log, its faults, and why a point is as it is.

use morsetto_compiler::assist::term_as_it_is;
use morsetto_model::Place;
use morsetto_project::Sheet;
use morsetto_vm::session::{Fact, Link, Reason};
use morsetto_vm::{Entry, Event, TimerStatus, Vm};

use super::{Player, Simulation};
use crate::platform::language::{language, t, tf, translated};
use crate::state::dates::{date_and_time, time_of_day};
use crate::state::reactive::*;
use crate::state::workspace::TabLine;

/// The line of all that a loader does, in a program that runs as uploaded.
const LOADERS_LINE: u32 = 0;

#[derive(Clone)]
pub struct LogEntry {
    pub serial: u64,
    pub time: String,
    pub text: String,
    /// How often it has happened in a row.
    pub count: u64,
    /// The line that is at fault, if it is a fault of the program.
    pub faulty_line: Option<TabLine>,
}

/// One change in the chain that put a place in its state.
#[derive(Clone, PartialEq)]
pub struct Cause {
    pub place: Place,
    pub value: u16,
    pub reason: String,
    pub time: String,
    pub line: Option<TabLine>,
}

#[derive(Clone, Default, PartialEq)]
pub struct Explanation {
    /// The latest first.
    pub causes: Vec<Cause>,
    /// What keeps a point as it is, each with how deep it stands under the one before.
    pub facts: Vec<(usize, String)>,
}

fn reason_in_words(reason: Reason) -> &'static str {
    t(match reason {
        Reason::Outside => "from outside the program",
        Reason::Network => "from another controller",
        Reason::Forced => "because it was forced",
        Reason::Released => "when a force began or ended",
        Reason::PowerUp => "at power-up",
        Reason::Firmware => "by the controller itself",
        Reason::Equation => "by its equation",
        Reason::Timer => "when its time ran out",
        Reason::Clock => "by the clock",
        Reason::Script => "by a script",
        Reason::Unchanged => "for as long as the trace goes back",
    })
}

fn cause_in_words(link: Link, vm: &Vm) -> String {
    let worked_by = vm.devices().find(|(device, _)| device.inputs().contains(&link.place));
    match worked_by {
        Some((device, _)) if link.reason == Reason::Outside => tf("by {}", &[&device.name]),
        _ if link.line == Some(LOADERS_LINE) => t("by the loader").to_owned(),
        _ => reason_in_words(link.reason).to_owned(),
    }
}

/// The jammed devices that a place depends on, each in a few words.
fn jams_behind(place: Place, vm: &Vm) -> Vec<String> {
    let jammed: Vec<_> = vm.devices().filter(|(_, state)| state.is_jammed).collect();
    if jammed.is_empty() {
        return Vec::new();
    }
    let sources = vm.image().places_behind(place);
    let behind =
        jammed.into_iter().filter(|(device, _)| device.inputs().iter().any(|input| sources.contains(input)));
    behind.map(|(device, _)| tf("{} is jammed", &[&device.name])).collect()
}

/// Such as "off in 4.5 s".
pub fn timer_outlook(timer: TimerStatus) -> String {
    const TENTHS_PER_MINUTE: u64 = 600;
    let left = match timer.left_ms.div_ceil(100) {
        tenths @ ..TENTHS_PER_MINUTE => format!("{}.{} s", tenths / 10, tenths % 10),
        tenths => format!("{}:{:02} min", tenths / TENTHS_PER_MINUTE, tenths % TENTHS_PER_MINUTE / 10),
    };
    let text = tf(if timer.turns_on { "on in {}" } else { "off in {}" }, &[&left]);
    if timer.is_halted { tf("{}, halted", &[&text]) } else { text }
}

impl Simulation {
    /// The latest first. It is not reactive: the status has the serial number of the last entry.
    pub fn log(self, most: usize) -> Vec<LogEntry> {
        let in_words = |entry: &Entry| LogEntry {
            serial: entry.serial,
            time: time_of_day(entry.clock),
            text: self.event_in_words(&entry.event),
            count: entry.count,
            faulty_line: entry.event.faulty_line().map(|line| self.tab_line(line)),
        };
        self.inspect(|player| player.vm().journal().since(0).rev().take(most).map(in_words).collect())
            .unwrap_or_default()
    }

    /// The latest fault of the program that has not been dismissed. It too does not follow the log by itself.
    pub fn unseen_fault(self) -> Option<String> {
        let seen = self.controls.seen_faults.get();
        self.inspect(|player| {
            let journal = player.vm().journal();
            let entry = journal.since(seen.min(journal.serial())).rfind(|entry| {
                entry.event.faulty_line().is_some()
                    || matches!(entry.event, Event::BothRelays(_) | Event::ClaimBroken(_))
            })?;
            Some(tf("Fault at {}: {}.", &[&time_of_day(entry.clock), &self.event_in_words(&entry.event)]))
        })?
    }

    pub fn dismiss_faults(self) {
        self.controls.seen_faults.set(self.status().journal_serial);
    }

    /// With its lines counted in their tabs, and the tabs named unless they are all Equations.
    fn event_in_words(self, event: &Event) -> String {
        let mut event = event.clone();
        let mut sheets = Vec::new();
        for line in event.lines_mut() {
            let in_tab = self.tab_line(*line);
            *line = in_tab.line;
            sheets.push(in_tab.sheet);
        }
        if sheets.iter().all(|&sheet| sheet == Sheet::Equations) {
            return translated(event);
        }
        sheets.dedup();
        let titles: Vec<_> = sheets.iter().map(|sheet| t(sheet.title())).collect();
        format!("{} ({})", translated(event), titles.join(", "))
    }

    /// Why a place has its value. It is not reactive.
    pub fn explain(self, place: Place) -> Explanation {
        let explain = |player: &Player| {
            let session = player.session();
            let cause = |link: Link| Cause {
                place: link.place,
                value: link.value,
                reason: cause_in_words(link, player.vm()),
                time: date_and_time(session.clock_at(player.current(), link.at)),
                line: link.line.filter(|&line| line != LOADERS_LINE).map(|line| self.tab_line(line)),
            };
            let in_words = |fact| match fact {
                Fact::Term(term, is_true) => term_as_it_is(player.vm().image(), term, is_true, language()),
                Fact::Counting(timer) => tf("its timer is counting ({})", &[&timer_outlook(timer)]),
            };
            let facts = place.as_bit().into_iter().flat_map(|point| player.vm().holding(point));
            let jams = jams_behind(place, player.vm()).into_iter().map(|jam| (0, jam));
            Explanation {
                causes: session.why(player.current(), place).into_iter().map(cause).collect(),
                facts: jams.chain(facts.map(|(depth, fact)| (depth, in_words(fact)))).collect(),
            }
        };
        self.inspect(explain).unwrap_or_default()
    }
}
