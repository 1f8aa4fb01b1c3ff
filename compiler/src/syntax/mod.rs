//! From text to a tree. One grammar covers all four targets; what belongs to only some is marked.
//!
//! lexer → outline (statements, definitions, macros, scripts) → expand (names and macros) → parser

mod blocks;
pub mod constructs;
mod cursor;
mod directives;
mod equations;
mod expand;
pub mod lexer;
mod macros;
mod names;
mod operands;
mod outline;
mod recovery;
mod scripts;
pub mod symbols;
mod terms;
pub mod tree;
pub mod words;

use expand::{Expander, Scope};
use lexer::LexemeKind;
use morsetto_model::Span;
pub use names::{Names, refusal as name_refusal};
use outline::Item;
use tree::{Amount, Contact, Expr, Node, Tree};

pub use self::cursor::within;
use self::cursor::{Parse, Parser};
use crate::diagnostics::Report;

/// Always gives a tree: statements that cannot be read are reported and left out.
pub fn parse(source: &str, report: &mut Report) -> Tree {
    let lexemes = lexer::lex(source);
    let mut tree = Tree::default();
    tree.comments
        .extend(lexemes.iter().filter(|each| each.kind == LexemeKind::Comment).map(|each| each.span));
    tree.evidence.addresses.reserve(lexemes.len() / 2);
    let outline = outline::outline(source, lexemes, report);
    tree.statements.reserve(outline.items.len());
    let mut expander = Expander::new(source);
    let mut names = Names::build(&outline.definitions, None, &mut expander, report);
    tree.evidence.marks.extend(outline.marks.iter().copied());

    let mut macros = macros::Macros::new(source, &outline, &names, report);
    for item in &outline.items {
        match item {
            Item::Line(line) => macros.read_line(outline.lexemes(line), &mut expander, &mut tree, report),
            Item::Script(script) => {
                scripts::read_script(script, &outline, &names, &mut expander, &mut tree, report)
            }
        }
    }
    tree.unused.extend(macros.unused());
    tree.unused.extend(names.unused());
    report_exhaustion(&expander, report);
    names.settle_meanings(source);
    tree.names = names;
    tree
}

fn report_exhaustion(expander: &Expander, report: &mut Report) {
    if let Some(diagnostic) = expander.exhaustion() {
        report.add(diagnostic);
    }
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
    expander.expand(&lexer::lex(text), &Scope::outside(names), &mut tokens);
    report_exhaustion(&expander, report);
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
