//! The parser's state and its steps over one statement's tokens.

use std::ops::RangeInclusive;

use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::Span;

use super::constructs::Construct;
use super::expand::{Token, TokenKind};
use super::number::Number;
use super::tree::{Evidence, Mark, Node};
use crate::diagnostics::{Problem, Remedy, Report, quoted};
use crate::portability::forms::{self, Form};
use crate::{Code, limits};

/// An error gives up on the statement. Lesser mistakes go straight to the report.
pub type Parse<T> = Result<T, Box<Problem>>;

pub struct Parser<'a> {
    pub(super) source: &'a str,
    pub(super) tokens: &'a [Token],
    /// The index of the next token.
    pub(super) at: usize,
    /// Tokens before this one are known not to be misspelt names.
    pub(super) first_unchecked: usize,
    /// The statement, or the macro call that it comes from.
    pub(super) line: Span,
    /// How many brackets are open.
    depth: usize,
    /// Whether the statement has had a `CLOCK`.
    pub(super) has_clock: bool,
    pub(super) evidence: &'a mut Evidence,
    pub(super) report: &'a mut Report,
}

impl<'a> Parser<'a> {
    pub fn new(
        source: &'a str,
        tokens: &'a [Token],
        line: Span,
        evidence: &'a mut Evidence,
        report: &'a mut Report,
    ) -> Self {
        Self { source, tokens, at: 0, first_unchecked: 0, line, depth: 0, has_clock: false, evidence, report }
    }

    pub fn is_at_end(&self) -> bool {
        self.at >= self.tokens.len()
    }

    pub(super) fn peek(&self, ahead: usize) -> Option<TokenKind> {
        self.tokens.get(self.at + ahead).map(|token| token.kind)
    }

    pub(super) fn sees(&self, symbol: char) -> bool {
        self.sees_at(0, symbol)
    }

    pub(super) fn sees_at(&self, ahead: usize, symbol: char) -> bool {
        self.peek(ahead) == Some(TokenKind::Symbol(symbol))
    }

    pub(super) fn sees_number_at(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), Some(TokenKind::Number(_)))
    }

    pub(super) fn sees_letter_at(&self, ahead: usize, letter: u8) -> bool {
        self.peek(ahead) == Some(TokenKind::Letter(letter))
    }

    /// Whether a list in brackets ends here, properly or not.
    pub(super) fn sees_end_of_list(&self) -> bool {
        self.is_at_end() || self.sees(')')
    }

    /// Whether the next tokens spell `text`, which holds capitals and symbols.
    pub(super) fn sees_text(&self, text: &str) -> bool {
        text.bytes().enumerate().all(|(ahead, byte)| match self.peek(ahead) {
            Some(TokenKind::Letter(letter)) => letter == byte,
            Some(TokenKind::Symbol(symbol)) => symbol == char::from(byte),
            _ => false,
        })
    }

    pub fn eat(&mut self, symbol: char) -> bool {
        let is_there = self.sees(symbol);
        if is_there {
            self.at += 1;
        }
        is_there
    }

    pub(super) fn eat_text(&mut self, text: &str) -> bool {
        let is_there = self.sees_text(text);
        if is_there {
            self.at += text.len();
        }
        is_there
    }

    /// The word that the user wrote here, even if it is a name that has been replaced.
    pub(super) fn written(&self) -> &'a str {
        self.tokens.get(self.at).map_or("", |token| token.site.of(self.source))
    }

    /// Fails where a defined name is spelt like a word that the language has in this very place.
    pub(super) fn refuse_ambiguous<T>(&self, site: Span, other_meaning: &'static str) -> Parse<T> {
        let message =
            message!("{} is a defined name, and here also {}", quoted(site.of(self.source)), other_meaning);
        self.fail(Code::BadName, site, message, "give the definition another name")
    }

    /// Goes past all the tokens of the word that is [written](Self::written) here.
    pub(super) fn skip_written(&mut self) {
        let site = self.here();
        while self.tokens.get(self.at).is_some_and(|token| token.site == site) {
            self.at += 1;
        }
    }

    pub(super) fn eat_written(&mut self, word: &str) -> bool {
        let is_there = self.written().eq_ignore_ascii_case(word);
        if is_there {
            self.skip_written();
        }
        is_there
    }

    /// Takes a word of a block, which the program may also use as a name elsewhere.
    pub(super) fn eat_option(&mut self, word: &str) -> bool {
        self.eat_written(word) || self.eat_text(word)
    }

    /// The next token, or the last one at the end of the statement.
    pub(super) fn here(&self) -> Span {
        self.tokens.get(self.at).or(self.tokens.last()).map_or(self.line, |token| token.site)
    }

    /// The span of the tokens from `start` on. Where a macro's arguments are among them, only theirs.
    #[inline]
    pub(super) fn span_from(&self, start: usize) -> Span {
        let tokens = self.tokens.get(start..self.at).unwrap_or_default();
        let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else { return self.here() };
        let span = first.site.to(last.site);
        if self.line.contains(span) { span } else { self.span_in_call(tokens).unwrap_or(span) }
    }

    /// The span of those tokens that are written in the macro call, and not in the macro's body.
    #[cold]
    fn span_in_call(&self, tokens: &[Token]) -> Option<Span> {
        tokens.iter().map(|token| token.site).filter(|&site| self.line.contains(site)).reduce(Span::to)
    }

    pub(super) fn node<T>(&self, start: usize, value: T) -> Node<T> {
        Node { value, span: self.span_from(start) }
    }

    /// Notes that the tokens from `start` on are a form that only some targets have.
    pub(super) fn mark(&mut self, construct: &'static Construct, start: usize) {
        let span = self.span_from(start);
        self.evidence.marks.push(Mark { construct, span });
    }

    /// Notes that the tokens from `start` on are a form that not every manual has.
    pub(super) fn doubt(&mut self, form: &'static Form, start: usize, remedy: impl Into<Option<Remedy>>) {
        let span = self.span_from(start);
        self.report.doubt(form, span, remedy);
    }

    /// The same for a form that the manuals write as `text`.
    pub(super) fn doubt_spelling(&mut self, form: &'static Form, start: usize, text: impl ToString) {
        self.doubt(form, start, Remedy::respell(self.span_from(start), text));
    }

    #[cold]
    pub(super) fn fail<T>(
        &self,
        code: Code,
        span: Span,
        message: impl Into<Message>,
        hint: impl Into<Message>,
    ) -> Parse<T> {
        Err(Box::new(Problem::new(code, span, message, hint)))
    }

    #[cold]
    pub(super) fn expected<T>(&self, what: impl ToMessage, hint: impl ToMessage) -> Parse<T> {
        let Some(token) = self.tokens.get(self.at) else {
            let hint = message!("{}; to go on in the next line, end this one with `\\`", hint);
            return self.fail(
                Code::Syntax,
                self.here(),
                message!("the statement ends where {} should follow", what),
                hint,
            );
        };
        let mut mistake = Problem::new(
            Code::Syntax,
            token.site,
            message!("expected {}, found {}", what, quoted(self.written())),
            hint.to_message(),
        );
        if token.is_from_name() && !token.origin.of(self.source).is_empty() {
            mistake = mistake.see(token.origin, "it stands for this");
        }
        Err(Box::new(mistake))
    }

    pub(super) fn expect(&mut self, symbol: char, hint: &'static str) -> Parse<()> {
        if self.eat(symbol) { Ok(()) } else { self.expected(format!("`{symbol}`"), hint) }
    }

    /// Takes the keyword that begins a statement, and notes which targets have it.
    pub(super) fn keyword(&mut self, word: &str, construct: &'static Construct) -> bool {
        let is_there = self.eat_text(word);
        if is_there {
            self.mark(construct, 0);
        }
        is_there
    }

    /// Reads `( … )`.
    pub(super) fn bracketed<T>(
        &mut self,
        hint: &'static str,
        inside: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Parse<T> {
        let opening = self.here();
        self.expect('(', hint)?;
        self.descend()?;
        let value = inside(self)?;
        self.ascend();
        if self.is_at_end() {
            let hint = "add `)`, or end the line with `\\` if the statement goes on";
            let unclosed = Problem::new(Code::OpenBracket, opening, "this bracket is never closed", hint);
            return Err(Box::new(unclosed.mended_by(Remedy::CloseBracket)));
        }
        self.expect(')', hint)?;
        Ok(value)
    }

    /// Goes one level deeper, within the limit that keeps the stack safe.
    pub(super) fn descend(&mut self) -> Parse<()> {
        if self.depth == limits::NESTING {
            return Err(limits::exceeded(self.here(), "brackets go deeper", limits::NESTING, "levels").into());
        }
        self.depth += 1;
        Ok(())
    }

    pub(super) fn ascend(&mut self) {
        self.depth -= 1;
    }

    /// Reads `( item, item )`.
    pub(super) fn list<T>(
        &mut self,
        hint: &'static str,
        item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let items = self.list_with_last_comma(hint, item)?;
        let before_bracket = self.tokens[self.at - 2];
        if before_bracket.is(',') {
            self.report.doubt(
                &forms::LAST_COMMA,
                before_bracket.site,
                Remedy::respell(before_bracket.site, ""),
            );
        }
        Ok(items)
    }

    /// As [`Self::list`], for one where the manuals too have a comma after the last item.
    pub(super) fn list_with_last_comma<T>(
        &mut self,
        hint: &'static str,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        self.bracketed(hint, |parser| {
            let mut items = vec![item(parser)?];
            while !parser.sees_end_of_list() {
                parser.expect(',', hint)?;
                if !parser.sees_end_of_list() {
                    items.push(item(parser)?);
                }
            }
            Ok(items)
        })
    }

    #[inline]
    pub(super) fn digits(&mut self, what: &'static str, hint: impl ToMessage) -> Parse<Number> {
        match self.eat_digits() {
            Some(number) => Ok(number),
            None => self.expected(what, hint),
        }
    }

    /// Takes digits, also across spaces.
    #[inline]
    pub(super) fn eat_digits(&mut self) -> Option<Number> {
        let TokenKind::Number(number) = self.peek(0)? else { return None };
        self.at += 1;
        if !number.is_decimal() {
            self.doubt_spelling(&forms::OTHER_BASE, self.at - 1, number.value);
        }
        Some(if self.sees_number_at(0) { self.join_split_digits(number) } else { number })
    }

    /// Adds the digits that follow, after a space, to the number that has just been read, and warns of that.
    #[cold]
    fn join_split_digits(&mut self, mut number: Number) -> Number {
        let start = self.at - 1;
        while let Some(TokenKind::Number(next)) = self.peek(0)
            && number.is_decimal()
            && next.is_decimal()
        {
            number = number.followed_by(next);
            self.at += 1;
        }
        if self.at > start + 1 {
            let message = message!("these digits are read as one number, {}", number.value);
            let hint = "remove the space, or put a comma there";
            self.report.say(Code::SplitNumber, self.span_from(start), message, hint);
        }
        number
    }

    pub(super) fn signed(&mut self, what: &'static str, hint: impl ToMessage) -> Parse<Node<i64>> {
        let start = self.at;
        let is_negative = self.eat('-');
        if !is_negative {
            self.eat('+');
        }
        let magnitude = i64::from(self.digits(what, hint)?.value);
        Ok(self.node(start, if is_negative { -magnitude } else { magnitude }))
    }

    /// Reads a number. One out of range is reported, and parsing goes on with the nearest allowed.
    pub(super) fn number<T>(&mut self, what: &'static str, allowed: RangeInclusive<T>) -> Parse<Node<T>>
    where
        T: Copy + Into<i64> + TryFrom<i64>,
    {
        let low = (*allowed.start()).into();
        let high = (*allowed.end()).into();
        let number = self.signed(what, NumberHint { low, high })?;
        if self.sees('.') && self.sees_number_at(1) {
            self.at += 2;
            let message = message!("{} has no decimals", what);
            return self.fail(
                Code::Syntax,
                number.span.to(self.tokens[self.at - 1].site),
                message,
                NumberHint { low, high }.to_message(),
            );
        }
        let value = within(number, what, low..=high, self.report);
        Ok(Node { value: T::try_from(value).unwrap_or(*allowed.start()), span: number.span })
    }
}

/// Says which numbers are allowed. It is worded only if a number is wrong, which saves time on all the others.
struct NumberHint {
    low: i64,
    high: i64,
}

impl ToMessage for NumberHint {
    fn to_message(&self) -> Message {
        message!("write a number from {} to {}", self.low, self.high)
    }
}

/// Reports a number that is out of range, and gives the nearest one that is not.
pub fn within(
    number: Node<i64>,
    what: &'static str,
    allowed: RangeInclusive<i64>,
    report: &mut Report,
) -> i64 {
    let low = *allowed.start();
    let high = *allowed.end();
    if !allowed.contains(&number.value) {
        let message = if number.value < low {
            message!("this number is too small for {}", what)
        } else {
            message!("this number is too large for {}", what)
        };
        report.say(Code::NumberRange, number.span, message, NumberHint { low, high }.to_message());
    }
    number.value.clamp(low, high)
}
