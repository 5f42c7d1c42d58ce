//! Parsing text by the grammar of the logic that it names.

use palisade_kernel::Logic;
use palisade_source::{Diagnostic, FileId, Sources};

use super::logics::{self, Own};
use crate::ast::{Expr, File};
use crate::lexer::Token;
use crate::parse::Parser;

/// Reads one expression of `logic` from `text`, which joins `sources` under `name`.
pub fn parse_expression(
    name: &str,
    text: &str,
    logic: Logic,
    sources: &mut Sources,
) -> Result<Expr, Diagnostic> {
    let mut parser = Parser::new(sources.add(name, text), text)?;
    parser.grammar = logics::grammar(logic);
    let expr = parser.expression()?;
    if parser.at(Token::End) { Ok(expr) } else { Err(parser.expected("an operator")) }
}

/// Reads a whole script, or reports an error for each item that it cannot read.
pub(super) fn file(id: FileId, text: &str) -> Result<File<Own>, Vec<Diagnostic>> {
    let mut parser = Parser::new(id, text).map_err(|error| vec![error])?;
    let logic = parser.header().map_err(|error| vec![error])?;
    parser.grammar = logics::grammar(logic);
    let (file, errors) = parser.file(logic, Own::parse);
    if errors.is_empty() { Ok(file) } else { Err(errors) }
}
