//! A program's text as it leaves Morsetto.

use std::borrow::Cow;

use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::{Span, Target};
use yore::code_pages::CP1252;

use crate::detect::target_comment;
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
    let comments = lex(source).into_iter().filter(|lexeme| lexeme.kind == LexemeKind::Comment);
    let named: Vec<_> = comments
        .map(|each| (each.span, target_comment(each.span.of(source))))
        .filter(|(_, named)| *named != Ok(None))
        .collect();
    if named.is_empty() {
        return format!("{comment}\n{source}").into();
    }
    let mut text = Cow::from(source);
    for (Span { start, end }, _) in named.into_iter().rev().filter(|(_, named)| *named != Ok(Some(target))) {
        text.to_mut().replace_range(start as usize..end as usize, &comment);
    }
    text
}

/// An `.EQU` for the vendor's tool: Windows-1252 with CRLF, checked to compile to the same program.
pub fn export(source: &str, chosen: Option<Target>) -> Result<Vec<u8>, ExportError> {
    let target = compile(source, chosen).image.ok_or(ExportError::HasErrors)?.target;
    let text = naming_target(source, target);
    let mut comments = lex(&text)
        .into_iter()
        .filter(|lexeme| matches!(lexeme.kind, LexemeKind::Comment | LexemeKind::Continuation))
        .peekable();
    let mut plain = String::new();
    for (offset, character) in text.char_indices() {
        while comments.next_if(|comment| comment.span.end as usize <= offset).is_some() {}
        let is_comment = comments.peek().is_some_and(|comment| comment.span.start as usize <= offset);
        let is_western = CP1252.encode(character.encode_utf8(&mut [0; 4])).is_ok();
        plain.push(match character {
            '\t' | '\n' | '\r' => character,
            _ if is_blank(character) => ' ',
            _ if is_dash(character) && !(is_comment && is_western) => '-',
            _ if is_western => character,
            _ if is_comment => '?',
            _ => {
                let added = u32::from(text.lines().count() > source.lines().count());
                return Err(ExportError::Character {
                    line: LineIndex::new(&text).line(offset as u32) - added,
                    character,
                });
            }
        });
    }
    let lines = plain.replace("\r\n", "\n").replace('\r', "\n");
    let bytes = CP1252
        .encode_lossy(&lines.lines().flat_map(|line| [line, "\r\n"]).collect::<String>(), b'?')
        .into_owned();
    let meaning = |text: &str| listing::meaning(&compile(text, None).image?);
    let read_back = decode(&bytes, usize::MAX).ok().and_then(|text| meaning(&text));
    if read_back.is_some() && read_back == meaning(&text) { Ok(bytes) } else { Err(ExportError::Changed) }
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
