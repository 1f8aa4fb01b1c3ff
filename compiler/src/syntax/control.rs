//! The letters before a point that say how it acts, such as the `RL` of `RLI1.2`.

use std::fmt;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ControlKind {
    /// Sets a latch, or steps a modern counter.
    Set,
    Reset,
    Preset,
    Halt,
    Zero,
    Toggle,
    Up,
    Down,
}

impl ControlKind {
    const ALL: [Self; 8] =
        [Self::Set, Self::Reset, Self::Preset, Self::Halt, Self::Zero, Self::Toggle, Self::Up, Self::Down];

    pub fn with_letter(letter: u8) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.letter() == letter)
    }

    fn letter(self) -> u8 {
        match self {
            Self::Set => b'S',
            Self::Reset => b'R',
            Self::Preset => b'P',
            Self::Halt => b'H',
            Self::Zero => b'Z',
            Self::Toggle => b'T',
            Self::Up => b'U',
            Self::Down => b'D',
        }
    }

    pub fn can_have_priority(self) -> bool {
        matches!(self, Self::Set | Self::Reset | Self::Preset | Self::Halt)
    }

    pub fn can_act_on_level(self) -> bool {
        matches!(self, Self::Set | Self::Reset | Self::Preset | Self::Zero)
    }

    pub fn is_set_or_reset(self) -> bool {
        matches!(self, Self::Set | Self::Reset)
    }
}

/// One of [`OPERATORS`](super::words::OPERATORS): a letter, then perhaps `P`, then perhaps `L`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ControlOperator {
    pub kind: ControlKind,
    pub has_priority: bool,
    pub on_level: bool,
}

impl ControlOperator {
    /// How many letters it has.
    pub fn length(self) -> usize {
        1 + usize::from(self.has_priority) + usize::from(self.on_level)
    }

    pub fn has_suffix(self) -> bool {
        self.has_priority || self.on_level
    }

    /// Whether it is this kind's letter alone.
    pub fn is_plain(self, kind: ControlKind) -> bool {
        self.kind == kind && !self.has_suffix()
    }
}

impl fmt::Display for ControlOperator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let priority = if self.has_priority { "P" } else { "" };
        let level = if self.on_level { "L" } else { "" };
        write!(f, "{}{priority}{level}", char::from(self.kind.letter()))
    }
}
