//! The ways in which a problem can be mended.

use morsetto_model::{Area, Span};

/// How a problem can be mended. The editor's assistant works out the edits, when they are asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// Put this in place of the problem's span.
    ChangeTo(String),
    /// Add this line at the top of the text.
    AddFirstLine(String),
    /// Add this line above the problem's statement or block.
    AddAboveStatement(String),
    /// Add this line just above the problem's own, indented as that is.
    AddAboveLine(String),
    /// Add `)` at the end of the statement.
    CloseBracket,
    /// Add this word after the block's last line.
    CloseBlock(&'static str),
    /// Define the name in the problem's span as a free address.
    Define,
    /// Remove the definition of the name in the problem's span.
    RemoveDefinition,
    /// Put each text in place of its span. It is offered only if the program stays the same.
    Respell(Vec<(Span, String)>),
    /// Put each text in place of its span, which changes the program as the title says.
    Rewrite(&'static str, Vec<(Span, String)>),
    /// Give the name in the problem's span this spelling everywhere.
    Rename(String),
    /// Move the definition or the macro of this name above the problem's statement.
    MoveAbove(Span),
    /// Move the problem's line of a script above this one.
    MoveLineAbove(Span),
    /// Put this name's value wherever the name is used.
    WriteOut(Span),
    /// Let this name stand for a spare virtual point, which its value drives.
    NameSparePoint(Span),
    /// Give each of these parts of an equation an equation of its own, on a spare place of this area.
    InSpare(Area, Vec<Span>),
    /// Work a part of a script's statement out before that statement, in a spare place.
    Precompute { part: Span, statement: Span, value: ScriptValue },
    /// Drive a spare place instead of the output in the problem's span, copy that to the output, and read it.
    MirrorOutput,
    /// Let the counter in the problem's span copy its count to a register, and read that.
    CopyCount,
}

/// What a part of a script's statement gives, and what is wanted in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScriptValue {
    Number,
    Point,
    PointAsNumber,
    NumberAsPoint,
}

impl Remedy {
    pub fn respell(span: Span, text: impl ToString) -> Self {
        Self::Respell(vec![(span, text.to_string())])
    }

    pub fn insert(offset: u32, text: &str) -> Self {
        Self::respell(Span { start: offset, end: offset }, text)
    }
}
