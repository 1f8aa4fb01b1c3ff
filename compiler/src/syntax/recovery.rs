//! Works out what to say about a statement that cannot be read.

use morsetto_locale::message;
use morsetto_model::Span;

use super::cursor::{Parse, Parser};
use super::expand::TokenKind;
use super::{Names, words};
use crate::Code;
use crate::diagnostics::{Problem, Remedy, quoted};

impl Parser<'_> {
    /// Reads all the tokens with `read`, or reports why that cannot be done.
    pub fn read_all<T>(mut self, names: &Names, read: impl FnOnce(&mut Self) -> Parse<T>) -> Option<T> {
        if self.has_broken_name() {
            return None;
        }
        let mistake = match read(&mut self).and_then(|value| self.finish().map(|()| value)) {
            Ok(value) => return Some(value),
            Err(mistake) => *mistake,
        };
        // A misspelt name is read as operators until that fails, so the failure itself says little.
        let explains = mistake.code != Code::FieldEquation && self.report_unknown_names(names);
        if !explains || mistake.code == Code::Misprint {
            self.report_mistake(mistake);
        }
        self.collect_remaining_addresses();
        None
    }

    pub(super) fn has_broken_name(&self) -> bool {
        self.tokens.iter().any(|token| token.kind == TokenKind::Broken)
    }

    pub(super) fn report_mistake(&mut self, mistake: Problem) {
        let is_in_macro = !self.line.contains(mistake.span) && mistake.related.is_none();
        self.report.add(if is_in_macro { mistake.see(self.line, "in this call") } else { mistake });
    }

    pub(super) fn finish(&self) -> Parse<()> {
        let rest = &self.tokens[self.at.min(self.tokens.len())..];
        let is_equals =
            |index: usize| rest.get(index).is_some_and(|token| token.kind == TokenKind::Symbol('='));
        let hint = match rest.first().map(|token| token.kind) {
            None => return Ok(()),
            Some(TokenKind::Symbol(')')) => "remove it, or add the `(` that it should close",
            Some(TokenKind::Symbol(',')) => {
                "a point's number follows a dot, as in `I1.1`; terms are joined by `|` or `&`"
            }
            Some(TokenKind::Symbol(';')) => {
                "outside a script, each statement has a line of its own and no `;`"
            }
            Some(TokenKind::Letter(_)) if (0..rest.len().min(16)).any(is_equals) => {
                "begin the next statement on a new line"
            }
            Some(TokenKind::Letter(_) | TokenKind::Symbol('!' | '(')) => {
                "put `|` or `&` between terms, and `//` before a remark"
            }
            Some(_) => "remove it, or put `//` before a remark",
        };
        self.expected("the end of the statement", hint)
    }

    /// Tells whether one of them comes no later than where reading stopped.
    fn report_unknown_names(&mut self, names: &Names) -> bool {
        let mut explains = false;
        let mut previous = None;
        for (index, token) in self.tokens.iter().enumerate().skip(self.vouched) {
            if previous.replace((token.site, token.origin)) == Some((token.site, token.origin)) {
                continue;
            }
            let is_from_name = names.find(&words::fold(token.site.of(self.source))).is_some();
            if self.line.contains(token.origin) && is_from_name {
                // The origin is in the program's text, and this is another text.
                continue;
            }
            let word = token.origin.of(self.source);
            let is_word = word.starts_with(|c: char| c.is_alphabetic() || c == '_')
                || word.len() > 2 && word.starts_with('%');
            if !is_word || words::is_built_in(&words::fold(word)) {
                continue;
            }
            // Words after a whole statement, or in a line that begins as none, are more likely a remark.
            let is_remark = self.is_after_operand(index) || self.at == 0 && index > 0;
            if index >= self.at && !explains && is_remark {
                break;
            }
            explains |= index <= self.at;
            self.report_unknown_name(word, token.origin, index == 0, names);
        }
        explains
    }

    fn is_after_operand(&self, index: usize) -> bool {
        index > 0
            && matches!(self.tokens[index - 1].kind, TokenKind::Number(_))
            && !self.written().starts_with('%')
    }

    /// The defined name or keyword, perhaps behind an operator, that a word is most likely a slip for.
    fn meant(&mut self, word: &str, names: &Names) -> Option<String> {
        let defined = || names.iter().map(|definition| definition.name.as_str());
        let keywords = words::DIRECTIVES.iter().chain(words::RESERVED).copied();
        let mut candidates =
            Vec::from_iter(self.report.suggest(word, defined().chain(keywords)).map(str::to_owned));
        let operators = words::OPERATORS.iter().filter(|operator| words::fold(word).starts_with(**operator));
        for (operator, rest) in operators.filter_map(|operator| word.split_at_checked(operator.len())) {
            candidates.extend(self.report.suggest(rest, defined()).map(|name| format!("{operator}{name}")));
        }
        candidates
            .into_iter()
            .min_by_key(|candidate| strsim::osa_distance(&words::fold(word), &words::fold(candidate)))
    }

    fn report_unknown_name(&mut self, word: &str, span: Span, is_output: bool, names: &Names) {
        let message = message!("{} is not defined", quoted(word));
        let problem = if words::SCRIPT_WORDS.contains(&words::fold(word).as_str()) {
            Problem::new(
                Code::UnknownName,
                span,
                message,
                "this word belongs between `SCRIPT` and `ENDSCRIPT`",
            )
        } else {
            let keyword = if word.starts_with('%') { "#define" } else { "define" };
            let point = if is_output { "O1.1" } else { "I1.1" };
            let hint = message!("give it a meaning: {}", quoted(&format!("{keyword} {word} {point}")));
            let meant = self.meant(word, names);
            Problem::new(Code::UnknownName, span, message, hint)
                .or_meant(meant.as_deref())
                .mended_by(Remedy::Define)
        };
        self.report_mistake(problem);
    }

    /// Picks the addresses out of the unread rest, so that mistakes in them are found too.
    fn collect_remaining_addresses(&mut self) {
        self.skip_written();
        while !self.is_at_end() {
            let is_address = words::is_address(&words::fold(self.written()));
            if !(is_address && self.sees_address() && self.address().is_ok()) {
                self.skip_written();
            }
        }
    }
}
