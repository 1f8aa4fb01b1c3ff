//! From text to a tree. One grammar covers all four targets; what belongs to only some is marked.
//!
//! lexer → outline (statements, definitions, macros, scripts) → expand (names and macros) → parser

mod blocks;
pub mod constructs;
mod control;
mod counters;
mod cursor;
mod directives;
mod equations;
mod expand;
pub mod lexer;
mod macros;
mod names;
mod number;
mod operands;
mod outline;
mod recovery;
mod scripts;
mod statements;
pub mod symbols;
mod terms;
pub mod tree;
pub mod words;
mod xor;

use expand::{Expander, Scope};
use macros::Macros;
use morsetto_model::Span;
pub use names::{Alias, Definition, Names, refusal as name_refusal};
use statements::StatementReader;
use tree::{Amount, Contact, Expr, Node, Tree};

pub use self::cursor::within;
use self::cursor::{Parse, Parser};
use crate::diagnostics::Report;
use crate::portability;

/// Always gives a tree: statements that cannot be read are reported and left out.
pub fn parse(source: &str, report: &mut Report) -> Tree {
    let outline = outline::outline(source, report);
    let mut expander = Expander::new(source);
    let mut names = Names::build(&outline.definitions, None, &mut expander, report);
    let macros = Macros::new(source, &outline, &names, report);

    let mut tree = Tree::default();
    tree.statements.reserve(outline.items.len());
    // At most about every other lexeme begins an address.
    tree.evidence.addresses.reserve(outline.lexeme_count() / 2);
    tree.evidence.marks.clone_from(&outline.marks);
    StatementReader::new(&names, &macros, &mut expander, &mut tree, report).read_all(&outline);
    expander.report_exhaustion(report);

    tree.unused.extend(macros.unused());
    tree.unused.extend(names.unused());
    names.find_aliases(source);
    portability::names::inspect(&names, source, report);
    Tree { names, comments: outline.comments, ..tree }
}

/// Reads a piece of text that is no part of the program, but may use its names.
fn parse_fragment<T>(
    text: &str,
    names: &Names,
    report: &mut Report,
    read: impl FnOnce(&mut Parser) -> Parse<T>,
) -> Option<T> {
    let mut expander = Expander::new(text);
    let mut tokens = Vec::new();
    expander.expand(&lexer::lex(text), &Scope::global(names), &mut tokens);
    expander.report_exhaustion(report);
    let mut evidence = tree::Evidence::default();
    Parser::new(text, &tokens, Span::new(0, text.len()), &mut evidence, report).read_all(names, read)
}

pub fn parse_contact(text: &str, names: &Names, report: &mut Report) -> Option<Contact> {
    parse_fragment(text, names, report, |parser| parser.contact())
}

pub fn parse_amount(text: &str, names: &Names, report: &mut Report) -> Option<Node<Amount>> {
    parse_fragment(text, names, report, |parser| parser.amount())
}

pub fn parse_expression(text: &str, names: &Names, report: &mut Report) -> Option<Node<Expr>> {
    parse_fragment(text, names, report, |parser| parser.expression())
}
