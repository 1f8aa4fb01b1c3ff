use std::fmt;
use std::str::FromStr;

use morsetto_locale::{Message, ToMessage, message};
use serde::{Deserialize, Serialize};

use crate::memory::{self, MemoryMap};

/// A kind of controller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Target {
    /// The Contatto MCP 4, and the MCP XT.
    #[default]
    Mcp4,
    /// The Domino DFCP 4.
    Dfcp4,
    /// The classic Contatto MCP.
    Mcp,
    /// The Contatto MCP Plus.
    McpPlus,
}

/// A generation of the language. One line can be valid in both and mean different things.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// That of the MCP 4 and the DFCP 4.
    Modern,
    /// That of the MCP and the MCP Plus.
    Classic,
}

impl Target {
    /// In the order of preference when a program would fit several.
    pub const ALL: [Self; 4] = [Self::Mcp4, Self::Dfcp4, Self::Mcp, Self::McpPlus];

    /// The name used on the command line, in scenarios and in `// target:` comments.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mcp4 => "mcp4",
            Self::Dfcp4 => "dfcp4",
            Self::Mcp => "mcp",
            Self::McpPlus => "mcp-plus",
        }
    }

    /// The name that people know the controller by.
    pub fn title(self) -> &'static str {
        match self {
            Self::Mcp4 => "MCP 4",
            Self::Dfcp4 => "DFCP 4",
            Self::Mcp => "classic MCP",
            Self::McpPlus => "MCP Plus",
        }
    }

    /// The generation of the language that it takes, which also decides its protocol.
    pub fn dialect(self) -> Dialect {
        match self {
            Self::Mcp4 | Self::Dfcp4 => Dialect::Modern,
            Self::Mcp | Self::McpPlus => Dialect::Classic,
        }
    }

    /// Where everything is in its RAM.
    pub fn memory(self) -> &'static MemoryMap {
        match self {
            Self::Mcp4 => &memory::MCP4,
            Self::Dfcp4 => &memory::DFCP4,
            Self::Mcp => &memory::MCP,
            Self::McpPlus => &memory::MCP_PLUS,
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A text that names no target.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.to_message())]
pub struct UnknownTarget(pub String);

impl ToMessage for UnknownTarget {
    fn to_message(&self) -> Message {
        message!("`{}` is not a target; the targets are mcp4, dfcp4, mcp and mcp-plus", self.0)
    }
}

impl FromStr for Target {
    type Err = UnknownTarget;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::ALL
            .into_iter()
            .find(|target| target.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| UnknownTarget(name.to_owned()))
    }
}

/// The targets that something is valid on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TargetSet(u8);

impl TargetSet {
    /// The MCP 4 and the DFCP 4.
    pub const MODERN: Self = Self::only(Target::Mcp4).and(Target::Dfcp4);
    /// The MCP and the MCP Plus.
    pub const CLASSIC: Self = Self::only(Target::Mcp).and(Target::McpPlus);

    /// A set of one target.
    pub const fn only(target: Target) -> Self {
        Self(1 << target as u8)
    }

    /// The set with one more target.
    pub const fn and(self, target: Target) -> Self {
        Self(self.0 | Self::only(target).0)
    }

    /// The targets that pass a test.
    pub fn matching(test: impl Fn(Target) -> bool) -> Self {
        Target::ALL.into_iter().filter(|&target| test(target)).fold(Self(0), Self::and)
    }

    /// Whether the target is in the set.
    pub fn contains(self, target: Target) -> bool {
        self.0 & Self::only(target).0 != 0
    }

    /// Whether it has no target.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Its targets.
    pub fn iter(self) -> impl Iterator<Item = Target> {
        Target::ALL.into_iter().filter(move |&target| self.contains(target))
    }
}
