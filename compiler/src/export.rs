//! A program's text as it leaves Morsetto.

use std::borrow::Cow;

use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::Target;
use yore::code_pages::CP1252;

use crate::detect::{TargetComment, target_comment};
use crate::syntax::lexer::{LexemeKind, lex};
use crate::text::{LineIndex, decode, is_blank, is_dash};
use crate::{compile, listing};

/// Why a program cannot be written for the vendor's tool.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.to_message())]
pub enum ExportError {
    /// The program does not compile.
    HasErrors,
    /// The code has a character that Windows-1252 lacks.
    Character {
        /// Its line, from 1.
        line: u32,
        /// The character.
        character: char,
    },
    /// The exported text would compile to another program.
    Changed,
}

impl ToMessage for ExportError {
    fn to_message(&self) -> Message {
        match self {
            Self::HasErrors => message!("the program has errors"),
            Self::Character { line, character } => message!(
                "line {} has “{}” outside a comment, and the vendor's tool reads only Western European letters",
                line,
                character
            ),
            Self::Changed => message!("the program would not mean the same in Windows-1252"),
        }
    }
}

/// The text as it is, unless it needs a `// target:` comment to be read as this target's.
pub fn standing_alone(source: &str, target: Target) -> Cow<'_, str> {
    if compile(source, None).target == target { source.into() } else { naming_target(source, target) }
}

/// The text with a `// target:` comment for this target, and none for another.
fn naming_target(source: &str, target: Target) -> Cow<'_, str> {
    let comment = format!("// target: {target}");
    let mut text = Cow::from(source);
    let mut has_comment = false;
    // From the end, so that a replacement moves none of the comments that are still to come.
    for lexeme in lex(source).into_iter().rev().filter(|lexeme| lexeme.kind == LexemeKind::Comment) {
        match target_comment(lexeme.span.of(source)) {
            TargetComment::Remark => continue,
            TargetComment::Names(named) if named == target => {}
            _ => text.to_mut().replace_range(lexeme.span.range(), &comment),
        }
        has_comment = true;
    }
    if has_comment { text } else { format!("{comment}\n{source}").into() }
}

/// An `.EQU` for the vendor's tool: Windows-1252 with CRLF, checked to compile to the same program.
pub fn export(source: &str, chosen: Option<Target>) -> Result<Vec<u8>, ExportError> {
    let target = compile(source, chosen).image.ok_or(ExportError::HasErrors)?.target;
    let text = naming_target(source, target);
    let added_lines = u32::from(text.lines().count() > source.lines().count());
    let plain = in_western_letters(&text, added_lines)?.replace("\r\n", "\n").replace('\r', "\n");
    let with_crlf: String = plain.lines().flat_map(|line| [line, "\r\n"]).collect();
    let bytes = CP1252.encode_lossy(&with_crlf, b'?').into_owned();

    let meaning = |text: &str| listing::meaning(&compile(text, None).image?);
    let read_back = decode(&bytes, usize::MAX).ok().and_then(|text| meaning(&text));
    if read_back.is_some() && read_back == meaning(&text) { Ok(bytes) } else { Err(ExportError::Changed) }
}

/// With only characters that Windows-1252 has. An error's line does not count the `added_lines` at the top.
fn in_western_letters(text: &str, added_lines: u32) -> Result<String, ExportError> {
    let mut remarks = lex(text).into_iter().filter(|lexeme| lexeme.is_remark()).peekable();
    let mut plain = String::new();
    for (offset, character) in text.char_indices() {
        while remarks.peek().is_some_and(|remark| remark.span.range().end <= offset) {
            remarks.next();
        }
        let is_remark = remarks.peek().is_some_and(|remark| remark.span.range().contains(&offset));
        let is_western = CP1252.encode(character.encode_utf8(&mut [0; 4])).is_ok();
        plain.push(match character {
            '\t' | '\n' | '\r' => character,
            _ if is_blank(character) => ' ',
            _ if is_dash(character) && !(is_remark && is_western) => '-',
            _ if is_western => character,
            _ if is_remark => '?',
            _ => {
                let line = LineIndex::new(text).line(offset as u32) - added_lines;
                return Err(ExportError::Character { line, character });
            }
        });
    }
    Ok(plain)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_export_is_windows_text_with_plain_spaces_and_dashes() {
        let bytes = export("define Città R1 // 20 °C – 温\nR2\u{A0}= Città \u{2212} 1", Some(Target::Dfcp4));
        let expected = b"// target: dfcp4\r\ndefine Citt\xE0 R1 // 20 \xB0C \x96 ?\r\nR2 = Citt\xE0 - 1\r\n";
        assert_eq!(bytes.unwrap(), expected);
    }

    #[test]
    fn what_cannot_be_exported_whole_is_refused() {
        assert_eq!(export("O1.1 =", None), Err(ExportError::HasErrors));
        assert_eq!(
            export("\ndefine Łódź I1.1", None),
            Err(ExportError::Character { line: 2, character: 'Ł' })
        );
    }

    #[test]
    fn a_text_names_the_chosen_target_and_no_other() {
        assert_eq!(naming_target("V1 = I1.1 // target: mcp\n", Target::Mcp4), "V1 = I1.1 // target: mcp4\n");
        assert_eq!(naming_target("// Target: MCP 4 (attic)", Target::Mcp4), "// Target: MCP 4 (attic)");
    }
}
