//! What the simulator has to tell, besides the state of RAM.

use std::collections::VecDeque;
use std::fmt;

use jiff::civil::DateTime;
use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::program::Port;

use crate::Health;
use crate::clock::LocalTime;

/// Something that happened in a run. Its `Display` is an English sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// With the lines of the equations and scripts in the loop.
    Oscillation(Vec<u32>),
    /// A calculation divided by zero.
    DivisionByZero {
        /// The line of the calculation.
        line: u32,
    },
    /// A script ran too long, and was stopped.
    ScriptTooLong {
        /// The line that it had reached.
        line: u32,
    },
    /// A script was stopped at its 17th nested call.
    CallsTooDeep {
        /// The line of the call.
        line: u32,
    },
    /// A script was stopped, because a pointer led outside RAM.
    PointerOutsideRam {
        /// The line that used the pointer.
        line: u32,
        /// The word number in the pointer.
        word: u16,
    },
    /// A module has failed or recovered.
    Module(Port, Health),
    /// The bus has failed or recovered.
    Bus {
        /// The bus's new state.
        is_failed: bool,
    },
    /// The `SERIAL` block has shown an alarm.
    Alarm {
        /// The number after `Z`.
        message: u16,
        /// Whether it went to the printer too.
        is_printed: bool,
    },
    /// A set-up line went to the modem.
    ModemSetup(String),
    /// The modem makes a call.
    Dialling {
        /// The telephone number.
        number: String,
        /// Which try this is.
        attempt: u8,
    },
    /// The modem's call was not answered.
    NoAnswer,
    /// The number that the modem called was busy.
    Busy,
    /// A station has acknowledged the alarms, which ends the calls.
    CallAcknowledged,
    /// No number answered, and the modem has given up.
    CallsAbandoned,
    /// Both relays of the shutter with this name have come on.
    BothRelays(String),
    /// The claim with this title has been broken.
    ClaimBroken(String),
}

impl Event {
    /// The source lines that it names, for a caller that counts them otherwise.
    pub fn lines_mut(&mut self) -> &mut [u32] {
        match self {
            Self::Oscillation(lines) => lines,
            Self::DivisionByZero { line }
            | Self::ScriptTooLong { line }
            | Self::CallsTooDeep { line }
            | Self::PointerOutsideRam { line, .. } => std::slice::from_mut(line),
            _ => &mut [],
        }
    }

    /// The source line, for the events that show a fault in the program.
    pub fn faulty_line(&self) -> Option<u32> {
        match *self {
            Self::Oscillation(ref lines) => lines.first().copied(),
            Self::DivisionByZero { line }
            | Self::ScriptTooLong { line }
            | Self::CallsTooDeep { line }
            | Self::PointerOutsideRam { line, .. } => Some(line),
            _ => None,
        }
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_message().fmt(f)
    }
}

impl ToMessage for Event {
    fn to_message(&self) -> Message {
        match self {
            Self::Oscillation(lines) => {
                const LINES_SHOWN: usize = 10;
                let mut shown: Vec<_> = lines.iter().take(LINES_SHOWN).map(u32::to_string).collect();
                if lines.len() > shown.len() {
                    shown.push("…".to_owned());
                }
                let shown = shown.join(", ");
                if lines.len() == 1 {
                    message!("the program oscillates in line {}, which the simulator has halted", shown)
                } else {
                    message!("the program oscillates in lines {}, which the simulator has halted", shown)
                }
            }
            Self::DivisionByZero { line } => message!("division by zero in line {}", line),
            Self::ScriptTooLong { line } => {
                message!("a script ran too long and was stopped in line {}", line)
            }
            Self::CallsTooDeep { line } => {
                message!("a script was stopped in line {}: more than 16 nested calls", line)
            }
            Self::PointerOutsideRam { line, word } => {
                message!("a script was stopped in line {}: word {} is outside RAM", line, word)
            }
            Self::Module(port, Health::Good) => message!("module {} is well again", port),
            Self::Module(port, Health::Failed) => message!("module {} does not answer", port),
            Self::Module(port, Health::Doubled) => message!("two modules answer as {}", port),
            Self::Bus { is_failed: true } => message!("the bus has failed"),
            Self::Bus { is_failed: false } => message!("the bus works again"),
            Self::Alarm { message: number, is_printed: true } => {
                message!("alarm message {} is shown and printed", number)
            }
            Self::Alarm { message: number, is_printed: false } => {
                message!("alarm message {} is shown", number)
            }
            Self::ModemSetup(text) => message!("modem set-up: {}", text),
            Self::Dialling { number, attempt } => message!("the modem dials {}, attempt {}", number, attempt),
            Self::NoAnswer => message!("the call is not answered"),
            Self::Busy => message!("the number is busy"),
            Self::CallAcknowledged => message!("the station has acknowledged the alarms"),
            Self::CallsAbandoned => message!("no number answered, so the modem gives up"),
            Self::ClaimBroken(title) => message!("the rule `{}` is broken", title),
            Self::BothRelays(name) => message!("both relays of {} are on", name),
        }
    }
}

/// An event with its time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// Rises with every event, also one that only repeats the last.
    pub serial: u64,
    /// Milliseconds since the simulation began.
    pub at: u64,
    /// What the controller's clock showed.
    pub clock: DateTime,
    /// What happened.
    pub event: Event,
    /// How often it came in a row. The times are those of the last.
    pub count: u64,
}

/// The latest events. Older ones are dropped, so that a long run keeps its memory flat.
#[derive(Clone, Default)]
pub struct Journal {
    entries: VecDeque<Entry>,
    serial: u64,
}

impl Journal {
    /// How many entries are kept.
    pub const CAPACITY: usize = 500;

    pub(crate) fn add(&mut self, at: u64, clock: LocalTime, event: Event) {
        self.serial += 1;
        let mut entry = Entry { serial: self.serial, at, clock: clock.civil(), event, count: 1 };
        if let Some(last) = self.entries.back_mut()
            && last.event == entry.event
        {
            entry.count += last.count;
            *last = entry;
            return;
        }
        if self.entries.len() == Self::CAPACITY {
            self.entries.pop_front();
        }
        self.entries.push_back(entry);
    }

    /// The serial number of the newest event, 0 before the first.
    pub fn serial(&self) -> u64 {
        self.serial
    }

    /// The entries after the one with this serial number, oldest first.
    pub fn since(&self, serial: u64) -> impl DoubleEndedIterator<Item = &Entry> {
        self.entries.range(self.entries.partition_point(|entry| entry.serial <= serial)..)
    }
}
