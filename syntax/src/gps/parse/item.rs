//! The grammar of the items of GPS+.

use super::block;
use super::pcm::pcm;
use crate::ast::{Infix, Level};
use crate::diagnostic::Result;
use crate::gps::action::word_size;
use crate::gps::ast::{Chain, Escrow, Function, Item, Protocol, State, Struct};
use crate::lexer::Token;
use crate::parse::Parser;

/// The words that start an item.
pub(crate) const ITEMS: &[&str] = &["fn", "struct", "pcm", "escrow", "protocol", "word"];

/// Reads an item of GPS+, if one comes next.
pub(crate) fn item(parser: &mut Parser<'_>) -> Result<Option<Item>> {
    Ok(Some(if parser.eat_word("fn") {
        let (name, params) = (parser.name()?, parser.untyped_params()?);
        let body = block(parser)?;
        Item::Function(Function { extent: parser.since(name.span), name, params, body })
    } else if parser.eat_word("struct") {
        Item::Struct(structure(parser)?)
    } else if parser.eat_word("pcm") {
        Item::Pcm(pcm(parser)?)
    } else if parser.eat_word("escrow") {
        Item::Escrow(escrow(parser)?)
    } else if parser.eat_word("protocol") {
        Item::Protocol(protocol(parser)?)
    } else if parser.eat_word("word") {
        let bits = parser.expression()?;
        Item::Word(word_size(&bits)?, bits.span)
    } else {
        return Ok(None);
    }))
}

fn structure(parser: &mut Parser<'_>) -> Result<Struct> {
    let name = parser.name()?;
    parser.expect(Token::OpenBrace)?;
    let mut fields = vec![parser.name()?];
    while parser.eat(Token::Comma) && !parser.at(Token::CloseBrace) {
        parser.ensure_short(fields.len(), "elements in a list")?;
        fields.push(parser.name()?);
    }
    parser.expect(Token::CloseBrace)?;
    Ok(Struct { name, fields })
}

fn escrow(parser: &mut Parser<'_>) -> Result<Escrow> {
    let (name, params) = (parser.name()?, parser.params()?);
    parser.expect(Token::Assign)?;
    let key = parser.expression_at(Level::Implies)?;
    parser.expect(Token::Infix(Infix::LeadsTo)).map_err(|error| {
        error.with_help("an escrow is `key ~> content`; put an `exists` in the key in brackets")
    })?;
    let content = parser.expression_at(Level::Implies)?;
    Ok(Escrow { name, params, key, content, proof: parser.optional_proof()? })
}

fn protocol(parser: &mut Parser<'_>) -> Result<Protocol> {
    let (name, params) = (parser.name()?, parser.params()?);
    let (mut single_writer, mut states, mut orders) = (None, Vec::new(), Vec::new());
    parser.braced(|parser| {
        if parser.eat_word("state") {
            let (name, params) = (parser.name()?, parser.params()?);
            let total = parser.eat_word("total").then(|| parser.expression()).transpose()?;
            parser.expect(Token::Colon)?;
            states.push(State { name, params, total, interpretation: parser.expression()? });
        } else if parser.eat_word("order") {
            orders.push(chain(parser)?);
        } else if let (start, true) = (parser.span(), parser.eat_word("single")) {
            parser.expect_word("writer")?;
            single_writer = Some(parser.since(start));
        } else {
            let lines = &["state", "order", "single"];
            return Err(parser.expected_one_of("a line of a protocol", lines));
        }
        Ok(())
    })?;
    Ok(Protocol { name, params, single_writer, states, orders, proof: parser.optional_proof()? })
}

fn chain(parser: &mut Parser<'_>) -> Result<Chain> {
    let mut states = vec![parser.expression_at(Level::Atom)?];
    while states.len() == 1 || parser.at(Token::Infix(Infix::Le)) {
        parser.expect(Token::Infix(Infix::Le))?;
        states.push(parser.expression_at(Level::Atom)?);
    }
    let condition = parser.eat_word("if").then(|| parser.expression()).transpose()?;
    Ok(Chain { states, condition })
}
