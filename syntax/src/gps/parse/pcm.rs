//! The grammar of a `pcm`.

use palisade_source::{Diagnostic, Span};

use crate::ast::Ident;
use crate::diagnostic::Result;
use crate::gps::ast::{
    Carrier, ElementDefinition, Equation, Equations, Operation, Payload, Pcm, PcmBody, Recipe,
};
use crate::lexer::Token;
use crate::parse::Parser;
use crate::resolve::ensure_count;

pub(super) fn pcm(parser: &mut Parser<'_>) -> Result<Pcm> {
    let (name, mut elements) = (parser.name()?, Vec::new());
    if !parser.eat(Token::Assign) {
        let body = PcmBody::Equations(equations(parser, &name, &mut elements)?);
        return Ok(Pcm { name, body, elements, proof: parser.optional_proof()? });
    }
    let body = PcmBody::Recipe(recipe(parser)?);
    if parser.at(Token::OpenBrace) {
        parser.braced(|parser| {
            parser.expect_word("def")?;
            element(parser).map(|element| elements.push(element))
        })?;
    }
    Ok(Pcm { name, body, elements, proof: parser.optional_proof()? })
}

fn recipe(parser: &mut Parser<'_>) -> Result<Recipe> {
    let mut recipe = Recipe::bare(parser.path()?);
    if !parser.at(Token::OpenParen) {
        return Ok(recipe);
    }
    if matches!(&*recipe.name.text, "Excl" | "Agree") {
        parser.advance();
        let is_unit = parser.eat_word("Unit");
        recipe.payload =
            Some(if is_unit { Payload::Unit } else { Payload::Data(parser.data_type()?) });
        parser.expect(Token::CloseParen)?;
    } else {
        recipe.components = parser.nested(|parser| parser.parenthesised(self::recipe))?;
    }
    Ok(recipe)
}

fn element(parser: &mut Parser<'_>) -> Result<ElementDefinition> {
    let (name, params) = (parser.name()?, parser.params()?);
    parser.expect(Token::Assign)?;
    Ok(ElementDefinition { name, params, value: parser.expression()? })
}

fn equations(
    parser: &mut Parser<'_>,
    name: &Ident,
    elements: &mut Vec<ElementDefinition>,
) -> Result<Equations> {
    let (mut carriers, mut units, mut equations) = (Vec::new(), Vec::new(), Vec::new());
    parser.braced(|parser| {
        let start = parser.span();
        if parser.eat_word("elements") {
            carriers.push((start, Carrier::Elements(parser.commas(Parser::name)?)));
        } else if parser.eat_word("carrier") {
            carriers.push((start, Carrier::Type(parser.data_type()?)));
        } else if parser.eat_word("unit") {
            units.push((start, parser.expression()?));
        } else if parser.eat_word("def") {
            elements.push(element(parser)?);
        } else {
            equations.push(equation(parser)?);
        }
        Ok(())
    })?;
    let needs = |what| Diagnostic::new(name.span, format!("`{}` needs {what}", name.text));
    let carrier =
        single(carriers, "the carrier")?.ok_or_else(|| needs("`elements` or a `carrier`"))?;
    let unit = single(units, "the unit")?.ok_or_else(|| needs("a `unit`"))?;
    Ok(Equations { carrier, unit, equations })
}

/// The one line that gives `what`, if there is one.
fn single<T>(mut lines: Vec<(Span, T)>, what: &str) -> Result<Option<T>> {
    match lines.as_slice() {
        [(first, _), (second, _), ..] => Err(Diagnostic::repeated(*second, what, *first)),
        _ => Ok(lines.pop().map(|(_, line)| line)),
    }
}

fn equation(parser: &mut Parser<'_>) -> Result<Equation> {
    let start = parser.span();
    let Some(operation) = Operation::ALL.into_iter().find(|it| parser.eat_word(it.name())) else {
        let lines = ["elements", "carrier", "unit", "compose", "valid", "core", "def"];
        return Err(parser.expected_one_of("a line of a PCM", &lines));
    };
    let arguments = parser.parenthesised(Parser::expression)?;
    let span = parser.since(start);
    ensure_count(operation.name(), operation.arity(), arguments.len(), span)?;
    parser.expect(Token::Assign)?;
    Ok(Equation { operation, span, arguments, value: parser.expression()? })
}
