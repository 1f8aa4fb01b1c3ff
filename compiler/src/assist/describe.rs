//! What is under the pointer or the cursor.

use morsetto_model::program::{Access, Role, Trigger};
use morsetto_model::{Area, Place, Span, catalogue};

use super::handover::modbus_address;
use super::plain_words::Explainer;
use super::{Assistant, Labels, module_model, touches};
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

/// A statement that drives or reads a place.
pub(super) struct User {
    pub statement: Span,
    /// A few words that tell which it is: an equation's output, or a script's number.
    title: String,
    is_in_script: bool,
}

#[derive(Default)]
pub(super) struct Users {
    pub drivers: Vec<User>,
    readers: Vec<User>,
}

impl Users {
    /// Of neighbours with one title, only the first is kept.
    fn add(&mut self, role: Role, user: User) {
        let list = if role == Role::Written { &mut self.drivers } else { &mut self.readers };
        if list.last().is_none_or(|last| last.title != user.title) {
            list.push(user);
        }
    }
}

/// The first few, with commas.
fn short_list(users: &[User], name: impl Fn(&User) -> String) -> String {
    let mut names: Vec<_> = users.iter().take(MOST_USERS).map(name).collect();
    if users.len() > MOST_USERS {
        names.push("…".to_owned());
    }
    names.join(", ")
}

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
    pub(super) fn users(&self, place: Place) -> Users {
        let program = self.compilation.program();
        let labels = Labels::of(program);
        let mut users = Users::default();
        for equation in &program.equations {
            let statement = equation.origin.span;
            equation.rule.visit_accesses(program.target.memory(), |access| {
                if access.place.overlaps(place) {
                    let title = match equation.rule.output() {
                        Some(output) => labels.label(output),
                        None => self.head_of(statement),
                    };
                    users.add(access.role, User { statement, title, is_in_script: false });
                }
            });
        }
        for (index, script) in program.scripting.scripts.iter().enumerate() {
            let mut note = |access: Access, statement: Span| {
                if access.place.overlaps(place) {
                    let title = format!("`SCRIPT {}`", script.number);
                    users.add(access.role, User { statement, title, is_in_script: true });
                }
            };
            if let Some(Trigger::Edge(contact)) = script.trigger {
                note(Access { place: contact.bit.into(), role: Role::Watched }, script.origin.span);
            }
            let routines =
                program.scripting.routines.iter().filter(|routine| usize::from(routine.script) == index);
            for statement in script.body.iter().chain(routines.flat_map(|routine| &routine.body)) {
                statement.action.visit_accesses(|access| note(access, statement.origin.span));
            }
        }
        users
    }

    /// A statement up to its `=` or its bracket, in backticks.
    fn head_of(&self, statement: Span) -> String {
        let head = statement.of(&self.text).split(['=', '(']).next().unwrap_or_default();
        quoted(head.trim()).to_string()
    }

    fn describe_place(&self, place: Place, paragraphs: &mut Vec<String>) {
        let language = self.language;
        let program = self.compilation.program();
        let map = program.target.memory();
        let address = map.address_of(place);
        let name =
            Labels::of(program).names.get(&place).map(|name| format!("`{name}` = ")).unwrap_or_default();
        let purpose = place.as_bit().and_then(|bit| map.system.purpose(map.virtual_number(bit)?));
        let mut facts = vec![language.text(kind_of(address.area, place.as_bit().is_some()))];
        if let Some(model) = module_model(program, place) {
            facts.push(model);
        }
        if let Some(purpose) = purpose {
            facts.push(language.text(purpose));
        }
        paragraphs.push(format!("{name}`{address}`: {}", facts.join(", ")));

        let Users { drivers, readers } = self.users(place);
        if !drivers.is_empty() {
            let list = short_list(&drivers, |driver| {
                if driver.is_in_script {
                    driver.title.clone()
                } else {
                    quoted(driver.statement.of(&self.text)).to_string()
                }
            });
            paragraphs.push(language.say("Driven by {}.", &[&list]));
        } else if !address.area.is_input() && purpose.is_none() {
            paragraphs.push(language.text("Nothing in the program drives it.").to_owned());
        }
        if readers.is_empty() {
            paragraphs.push(language.text("Nothing in the program reads it.").to_owned());
        } else {
            paragraphs
                .push(language.say("Read by {}.", &[&short_list(&readers, |reader| reader.title.clone())]));
        }
        match modbus_address(program, place) {
            Some((word, Some(bit))) => {
                paragraphs.push(language.say("Modbus word {}, bit {}.", &[&word, &bit]))
            }
            Some((word, None)) => paragraphs.push(language.say("Modbus word {}.", &[&word])),
            None => {}
        }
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
        let mut paragraphs = Vec::new();
        let mut span = None;
        if let Some(written) = self.place_at(offset) {
            span = Some(written.span);
            self.describe_place(written.place, &mut paragraphs);
        } else if let Some(mention) = self.mention_at(offset) {
            let symbol = self.symbol(mention);
            let kind = match symbol.kind {
                SymbolKind::Definition => "Name",
                SymbolKind::Macro => "Macro",
                SymbolKind::Parameter => "Parameter",
                SymbolKind::Variable => "Variable",
                SymbolKind::Subroutine => "Subroutine",
                SymbolKind::Label => "Label",
            };
            span = Some(mention.span);
            paragraphs.push(format!(
                "{}: {}",
                self.language.text(kind),
                quoted(symbol.statement.of(&self.text))
            ));
        } else if let Some((word, text)) = self.describe_word(offset) {
            span = Some(word);
            paragraphs.push(text);
        }
        let program = self.compilation.program();
        let explainer = Explainer::new(program, self.language);
        let here = program.equations.iter().filter(|equation| touches(equation.origin.span, offset));
        for equation in here.filter(|equation| !self.may_have_error(equation.origin.span)).take(MOST_USERS) {
            span.get_or_insert(equation.origin.span);
            if let Some(sentences) = explainer.rule(&equation.rule) {
                paragraphs.push(sentences);
            }
        }
        if paragraphs.is_empty() { None } else { Some(Description { span: span?, paragraphs }) }
    }

    /// After a mistake the compiler goes on with a stand-in, which must not be put into words.
    fn may_have_error(&self, statement: Span) -> bool {
        let mut errors =
            self.compilation.diagnostics.iter().filter(|each| each.severity() == Severity::Error);
        errors.any(|error| statement.contains(error.span) || self.is_in_definition(error.span))
    }

    /// In a definition or a macro, where a mistake can reach any equation.
    fn is_in_definition(&self, span: Span) -> bool {
        let symbols = self.symbols();
        symbols.parts.iter().any(|part| part.is_macro() && part.whole.contains(span))
            || symbols.of_kind(SymbolKind::Definition).any(|symbol| symbol.statement.contains(span))
    }
}
