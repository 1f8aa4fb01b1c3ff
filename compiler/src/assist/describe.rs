//! What is under the pointer or the cursor.

use morsetto_model::program::{Access, Role};
use morsetto_model::{Area, Place, Span, catalogue};

use super::plain_words::Teller;
use super::{Assistant, Labels, touches};
use crate::Severity;
use crate::diagnostics::quoted;
use crate::syntax::lexer::{LexemeKind, lex};
use crate::syntax::symbols::SymbolKind;
use crate::text::LineIndex;

const MOST_USERS: usize = 8;

/// What an editor shows when the pointer rests on a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Description {
    /// The text that is described.
    pub span: Span,
    /// With `backticks` around code.
    pub paragraphs: Vec<String>,
}

/// Statements, each with a few words that tell which it is.
type Users = Vec<(Span, String)>;

pub(super) fn kind_of(area: Area, is_bit: bool) -> &'static str {
    match (area, is_bit) {
        (Area::Virtual, _) => "Virtual point",
        (Area::Register, _) => "Register",
        (Area::Counter | Area::CounterPair, _) => "Counter",
        (Area::RawWord | Area::RawRam, _) => "Memory",
        (area, true) if area.is_input() => "Input",
        (area, false) if area.is_input() => "Input value",
        (_, true) => "Output",
        (_, false) => "Output value",
    }
}

impl Assistant {
    /// What drives a place, and what reads it.
    pub(super) fn users(&self, place: Place) -> (Users, Users) {
        let (program, mut users) = (self.compilation.program(), [Vec::new(), Vec::new()]);
        let labels = Labels::of(program);
        let mut note = |access: Access, span: Span, title: &dyn Fn() -> String| {
            if access.place.overlaps(place) {
                let (list, user): (&mut Users, _) =
                    (&mut users[usize::from(access.role != Role::Written)], (span, title()));
                if list.last().is_none_or(|(_, last)| *last != user.1) {
                    list.push(user);
                }
            }
        };
        for equation in &program.equations {
            let span = equation.origin.span;
            let head = || {
                quoted(span.of(&self.text).split(['=', '(']).next().unwrap_or_default().trim()).to_string()
            };
            let title = || equation.rule.output().map_or_else(head, |output| labels.label(output));
            equation.rule.visit_accesses(program.target.memory(), |access| note(access, span, &title));
        }
        for (index, script) in program.scripting.scripts.iter().enumerate() {
            let title = || format!("`SCRIPT {}`", script.number);
            if let Some(morsetto_model::program::Trigger::Edge(contact)) = script.trigger {
                note(Access { place: contact.bit.into(), role: Role::Watched }, script.origin.span, &title);
            }
            let routines =
                program.scripting.routines.iter().filter(|routine| usize::from(routine.script) == index);
            for statement in script.body.iter().chain(routines.flat_map(|routine| &routine.body)) {
                statement.action.visit_accesses(|access| note(access, statement.origin.span, &title));
            }
        }
        users.into()
    }

    fn describe_place(&self, place: Place, paragraphs: &mut Vec<String>) {
        let (language, program) = (self.language, self.compilation.program());
        let (map, labels) = (program.target.memory(), Labels::of(program));
        let (address, port) = (map.address_of(place), map.port_of(place).map(|(port, _)| port));
        let name = labels.names.get(&place).map(|name| format!("`{name}` = ")).unwrap_or_default();
        let model = program
            .modules
            .iter()
            .find(|module| port.is_some_and(|port| module.ports.contains(&port)))
            .and_then(|module| module.model.as_deref());
        let purpose = place.as_bit().and_then(|bit| map.system.purpose(map.virtual_number(bit)?));
        let facts = [
            Some(language.text(kind_of(address.area, place.as_bit().is_some()))),
            model,
            purpose.map(|purpose| language.text(purpose)),
        ];
        paragraphs.push(format!(
            "{name}`{address}`: {}",
            facts.into_iter().flatten().collect::<Vec<_>>().join(", ")
        ));

        let (drivers, readers) = self.users(place);
        let list = |titles: Vec<String>| {
            titles
                .iter()
                .take(MOST_USERS)
                .map(String::as_str)
                .chain((titles.len() > MOST_USERS).then_some("…"))
                .collect::<Vec<_>>()
                .join(", ")
        };
        if !drivers.is_empty() {
            let statement = |(span, title): (Span, String)| {
                if title.contains("SCRIPT") { title } else { quoted(span.of(&self.text)).to_string() }
            };
            paragraphs
                .push(language.say("Driven by {}.", &[&list(drivers.into_iter().map(statement).collect())]));
        } else if !address.area.is_input() && purpose.is_none() {
            paragraphs.push(language.text("Nothing in the program drives it.").to_owned());
        }
        paragraphs.push(match readers.into_iter().map(|(_, title)| title).collect::<Vec<_>>() {
            titles if titles.is_empty() => language.text("Nothing in the program reads it.").to_owned(),
            titles => language.say("Read by {}.", &[&list(titles)]),
        });
        paragraphs.extend(super::handover::modbus_address(program, place).map(|(word, bit)| match bit {
            Some(bit) => language.say("Modbus word {}, bit {}.", &[&word, &bit]),
            None => language.say("Modbus word {}.", &[&word]),
        }));
    }

    /// A keyword or a module type.
    fn describe_word(&self, offset: u32) -> Option<(Span, String)> {
        let line = LineIndex::new(&self.text).line_span(offset);
        let text = line.of(&self.text);
        let lexeme = lex(text)
            .into_iter()
            .find(|lexeme| lexeme.kind == LexemeKind::Word && touches(lexeme.span, offset - line.start))?;
        let span = Span { start: line.start + lexeme.span.start, end: line.start + lexeme.span.end };
        let head = text.split('=').next().filter(|head| lexeme.span.end as usize <= head.len());
        if let Some(model) = head.and_then(|head| catalogue::find(head.trim())) {
            return Some((span, format!("`{}`: {}", model.name, self.language.text(model.purpose))));
        }
        let word = crate::syntax::words::stem(span.of(&self.text));
        let snippet = super::snippets(self.compilation.target)
            .find(|snippet| snippet.keys.eq_ignore_ascii_case(word))?;
        Some((span, format!("`{}`: {}", snippet.keys, self.language.text(snippet.summary))))
    }

    /// Describes the address, name or word at a byte offset.
    pub fn describe(&self, offset: u32) -> Option<Description> {
        let (mut paragraphs, place) = (Vec::new(), self.place_at(offset));
        let mut span = place.map(|(span, _)| span);
        if let Some((_, place)) = place {
            self.describe_place(place, &mut paragraphs);
        } else if let Some((mention, index)) = self.symbol_at(offset) {
            let symbol = self.symbol(index);
            let kind = match symbol.kind {
                SymbolKind::Definition => "Name",
                SymbolKind::Macro => "Macro",
                SymbolKind::Parameter => "Parameter",
                SymbolKind::Variable => "Variable",
                SymbolKind::Subroutine => "Subroutine",
                SymbolKind::Label => "Label",
            };
            span = Some(mention);
            paragraphs.push(format!(
                "{}: {}",
                self.language.text(kind),
                quoted(symbol.statement.of(&self.text))
            ));
        } else if let Some((word, text)) = self.describe_word(offset) {
            span = Some(word);
            paragraphs.push(text);
        }
        // After a mistake the compiler goes on with a stand-in, which must not be put into words.
        let program = self.compilation.program();
        let is_sound = |whole: Span| {
            self.compilation.diagnostics.iter().all(|each| {
                each.severity() != Severity::Error
                    || !whole.contains(each.span) && !self.is_in_definition(each.span)
            })
        };
        let teller = Teller { labels: Labels::of(program), language: self.language };
        for equation in program
            .equations
            .iter()
            .filter(|equation| touches(equation.origin.span, offset) && is_sound(equation.origin.span))
            .take(MOST_USERS)
        {
            span.get_or_insert(equation.origin.span);
            paragraphs.extend(teller.rule(&equation.rule));
        }
        Some(Description { span: span?, paragraphs }).filter(|description| !description.paragraphs.is_empty())
    }

    /// In a definition or a macro, where a mistake can reach any equation.
    fn is_in_definition(&self, span: Span) -> bool {
        let symbols = self.symbols();
        symbols
            .parts
            .iter()
            .any(|part| !part.is_script && part.whole != part.first_line && part.whole.contains(span))
            || symbols
                .symbols
                .iter()
                .any(|symbol| symbol.kind == SymbolKind::Definition && symbol.statement.contains(span))
    }
}
