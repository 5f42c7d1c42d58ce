//! The names of the memory models.

use palisade_kernel::threads::Model;
use palisade_source::Diagnostic;

use super::table;
use crate::ast::Ident;
use crate::diagnostic::Result;
use crate::lexer::Token;
use crate::parse::Parser;
use crate::resolve::Table;

/// What follows `under`.
#[derive(Clone, Debug)]
pub(super) enum Written {
    Whole(Model),
    /// `graph(name)`
    Graph(Ident),
}

pub(super) fn parse(parser: &mut Parser<'_>) -> Result<Written> {
    if parser.eat_word("sc") {
        return Ok(Written::Whole(Model::Sc));
    } else if parser.eat_word("timestamps") {
        return Ok(Written::Whole(Model::Timestamps));
    } else if !parser.eat_word("graph") {
        return Err(Diagnostic::new(parser.span(), "unknown memory model")
            .with_help("write `sc`, `timestamps`, or `graph(tso)` or another table"));
    }
    parser.expect(Token::OpenParen)?;
    let written = match parser.at(Token::OpenBrace) {
        true => Written::Whole(Model::Graph(table::rows(parser)?)),
        false => Written::Graph(parser.path()?),
    };
    parser.expect(Token::CloseParen).map(|()| written)
}

/// The model that `written` names.
pub(super) fn resolve(names: &Table, written: &Written) -> Result<Model> {
    match written {
        Written::Whole(model) => Ok(model.clone()),
        Written::Graph(name) => table::named(names, name).map(Model::Graph),
    }
}

/// How `model` is written.
pub fn print_model(model: &Model) -> String {
    match model {
        Model::Graph(own) => format!("graph({})", table::print(own)),
        _ => format!("{model:?}").to_lowercase(),
    }
}
