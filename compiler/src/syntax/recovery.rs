//! Works out what to say about a statement that cannot be read.

use morsetto_locale::message;
use morsetto_model::Span;

use super::cursor::{Parse, Parser};
use super::expand::{Token, TokenKind};
use super::{Names, words};
use crate::Code;
use crate::diagnostics::{Problem, Remedy, quoted};

/// Within this many tokens, an `=` shows that another statement has begun.
const LONGEST_OUTPUT: usize = 16;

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
        if self.report_words_for_signs() {
            self.collect_remaining_addresses();
            return None;
        }
        // A misspelt name is read as operators until that fails, so the failure itself says little.
        let is_explained = mistake.code != Code::FieldEquation && self.report_unknown_names(names);
        if !is_explained || mistake.code == Code::Misprint {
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

    /// Fails if any token is left over.
    pub(super) fn finish(&self) -> Parse<()> {
        let rest = &self.tokens[self.at.min(self.tokens.len())..];
        let has_output = || rest.iter().take(LONGEST_OUTPUT).any(|token| token.is('='));
        let hint = match rest.first().map(|token| token.kind) {
            None => return Ok(()),
            Some(TokenKind::Symbol(')')) => "remove it, or add the `(` that it should close",
            Some(TokenKind::Symbol(',')) => {
                "a point's number follows a dot, as in `I1.1`; terms are joined by `|` or `&`"
            }
            Some(TokenKind::Symbol('.')) => "only a whole number can stand here",
            Some(TokenKind::Symbol(';')) => {
                "outside a script, each statement has a line of its own and no `;`"
            }
            Some(TokenKind::Letter(_)) if has_output() => "begin the next statement on a new line",
            Some(TokenKind::Letter(_) | TokenKind::Symbol('!' | '(')) => {
                "put `|` or `&` between terms, and `//` before a remark"
            }
            Some(_) => "remove it, or put `//` before a remark",
        };
        self.expected("the end of the statement", hint)
    }

    /// Reports each `and`, `or` and the like where reading has stopped or later, and tells whether one is just there.
    fn report_words_for_signs(&mut self) -> bool {
        let sign_at = |token: &Token| words::sign_for(&words::fold(token.origin.of(self.source)));
        let stopped_at = self.tokens.get(self.at).filter(|_| self.at > 0 && self.at >= self.first_unchecked);
        if stopped_at.and_then(sign_at).is_none() {
            return false;
        }
        for token in &self.tokens[self.at..] {
            let Some(sign) = sign_at(token) else { continue };
            let message = message!("{} is no operator", quoted(token.origin.of(self.source)));
            let word = Problem::new(Code::Syntax, token.origin, message, message!("write `{}`", sign));
            self.report.add(word.mended_by(Remedy::ChangeTo(sign.to_string())));
        }
        true
    }

    /// Reports the words that mean nothing. Gives true if one of them explains why reading stopped,
    /// by coming no later than that.
    fn report_unknown_names(&mut self, names: &Names) -> bool {
        let mut explains = false;
        for (index, token) in self.tokens.iter().enumerate().skip(self.first_unchecked) {
            if index > self.first_unchecked && token.is_from_same_word(&self.tokens[index - 1]) {
                continue;
            }
            let is_from_name = names.find(&words::fold(token.site.of(self.source))).is_some();
            if self.line.contains(token.origin) && is_from_name {
                // The origin is in the program's text, and this is another text.
                continue;
            }
            let word = token.origin.of(self.source);
            let is_word = words::begins_as_name(word) || word.len() > 2 && word.starts_with('%');
            if !is_word || words::is_built_in(&words::fold(word)) {
                continue;
            }
            // Words after a whole statement, or in a line that begins as none, are more likely a remark.
            let is_remark = self.is_after_operand(index) || self.at == 0 && index > 0;
            if index >= self.at && !explains && is_remark {
                break;
            }
            let is_sign = index > 0 && words::sign_for(&words::fold(word)).is_some();
            if is_sign {
                continue;
            }
            explains |= index <= self.at;
            let following = self.tokens[index..].iter().find(|next| !next.is_from_same_word(token));
            if following.is_some_and(|next| next.is('(')) {
                self.report_unknown_function(word, token.origin);
            } else {
                self.report_unknown_name(word, token.origin, index == 0, names);
            }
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
        let key = words::fold(word);
        let defined = || names.iter().map(|definition| definition.name.as_str());
        let keywords = words::DIRECTIVES.iter().chain(words::RESERVED).copied();
        let mut candidates = Vec::new();
        if let Some(whole) = self.report.suggest(word, defined().chain(keywords)) {
            candidates.push(whole.to_owned());
        }
        for operator in words::OPERATORS {
            if key.starts_with(operator)
                && let Some((written, rest)) = word.split_at_checked(operator.len())
                && let Some(name) = self.report.suggest(rest, defined())
            {
                candidates.push(format!("{written}{name}"));
            }
        }
        candidates.into_iter().min_by_key(|candidate| strsim::osa_distance(&key, &words::fold(candidate)))
    }

    fn report_unknown_function(&mut self, word: &str, span: Span) {
        let message = message!("there is no function {}", quoted(word));
        let hint = "an equation has `TIMER`, `CLOCK`, `DATE` and `DALI`; call a macro on a line of its own, \
                    and give a dimmer its level as a number: `AO1 = P(50)I1.1`";
        let meant = self.report.suggest(word, words::DIRECTIVES.iter().chain(words::RESERVED).copied());
        self.report_mistake(Problem::new(Code::UnknownName, span, message, hint).or_meant(meant));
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
            let is_collected = is_address && self.sees_address() && self.address().is_ok();
            if !is_collected {
                self.skip_written();
            }
        }
    }
}
