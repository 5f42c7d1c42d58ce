//! The grammar of programs, triples and the paper's signs for the modalities.

use palisade_source::Diagnostic;

use crate::ast::{Expr, ExprKind, Ident, Infix, Level};
use crate::diagnostic::Result;
use crate::gps::ast::{Form, Statement, Value};
use crate::lexer::Token;
use crate::parse::{Context, Parser};

/// Reads a primary expression that only GPS+ has, if one comes next.
pub(crate) fn primary(parser: &mut Parser<'_>, context: Context) -> Result<Option<ExprKind>> {
    match (context, parser.peek()) {
        (Context::Program, Token::Hash) => value(parser).map(Some),
        (_, Token::Tilde) => complement(parser).map(Some),
        (Context::Program, _) if at_return(parser) && parser.eat_word("return") => {
            Ok(Some(ExprKind::own(Form::Return(parser.expression()?))))
        }
        (Context::Program, _) => control(parser),
        (_, Token::OpenBracket) if parser.previous().0 == Token::Infix(Infix::PointsTo) => {
            parser.advance();
            let fraction = parser.closed_by(Token::CloseBracket)?;
            Ok(Some(ExprKind::own(Form::Share(fraction, parser.expression_at(Level::BitOr)?))))
        }
        (_, Token::OpenBrace) => triple(parser).map(Some),
        (_, Token::Box) => modality(parser, "known").map(Some),
        (_, Token::CrossedBox) => modality(parser, "pending").map(Some),
        (_, Token::OpenAngle) => modality(parser, "shareable").map(Some),
        _ => Ok(None),
    }
}

/// Reads `#(term)`.
fn value(parser: &mut Parser<'_>) -> Result<ExprKind> {
    parser.advance();
    parser.expect(Token::OpenParen)?;
    let term = parser.within(Context::Formula, |parser| parser.closed_by(Token::CloseParen))?;
    Ok(ExprKind::own(Value(term)))
}

/// `~a` is `-1 - a`.
fn complement(parser: &mut Parser<'_>) -> Result<ExprKind> {
    let ones = Expr { span: parser.advance(), kind: ExprKind::Number((-1).into()) };
    Ok(ExprKind::Chain(Box::new(ones), vec![(Infix::Sub, parser.expression_at(Level::Prefix)?)]))
}

/// Whether `return` comes next, with a value that does not start with a bracket.
fn at_return(parser: &Parser<'_>) -> bool {
    parser.word() == Some("return")
        && match parser.ahead(1).0 {
            Token::Word | Token::Quoted | Token::Number | Token::Bang | Token::Tilde => true,
            Token::OpenBrace | Token::Infix(Infix::Sub) => !parser.binds("return"),
            _ => false,
        }
}

fn modality(parser: &mut Parser<'_>, name: &str) -> Result<ExprKind> {
    let sign = parser.peek();
    let name = Ident { text: name.into(), span: parser.advance() };
    let inner = match sign {
        Token::OpenAngle => parser.closed_by(Token::CloseAngle)?,
        _ => parser.expression_at(Level::Comparison)?,
    };
    Ok(ExprKind::Apply(name, vec![inner]))
}

fn triple(parser: &mut Parser<'_>) -> Result<ExprKind> {
    let pre = parser.formula_in_braces()?;
    let start = parser.span();
    let statements = parser.within(Context::Program, |parser| {
        let mut statements = vec![statement(parser)?];
        while parser.eat(Token::Semicolon) {
            parser.ensure_short(statements.len(), "statements in a block")?;
            statements.push(statement(parser)?);
        }
        Ok(statements)
    })?;
    let program = Expr { span: parser.since(start), kind: giving_last(statements) };
    Ok(ExprKind::own(Form::Triple { pre, program, post: parser.formula_in_braces()? }))
}

fn control(parser: &mut Parser<'_>) -> Result<Option<ExprKind>> {
    let form = if parser.at(Token::OpenBrace) {
        return Ok(Some(block(parser)?.kind));
    } else if parser.eat_word("repeat") {
        Form::Repeat(block(parser)?)
    } else if parser.eat_word("fork") {
        Form::Fork(block(parser)?)
    } else if parser.eat_word("while") {
        Form::While(parser.expression()?, block(parser)?)
    } else if parser.word_ahead(2) == Some("in") && parser.eat_word("for") {
        let index = parser.parameters(Parser::bound_name)?;
        parser.expect_word("in")?;
        let low = parser.expression_at(Level::BitOr)?;
        parser.expect(Token::Range)?;
        Form::For(index, [low, parser.expression_at(Level::BitOr)?, block(parser)?])
    } else if at_spawn(parser) && parser.eat_word("spawn") {
        Form::Spawn(block(parser)?)
    } else {
        return Ok(None);
    };
    Ok(Some(ExprKind::own(form)))
}

fn at_spawn(parser: &Parser<'_>) -> bool {
    parser.word() == Some("spawn")
        && parser.ahead(1).0 == Token::OpenBrace
        && !parser.binds("spawn")
}

/// Reads statements in braces.
pub(crate) fn block(parser: &mut Parser<'_>) -> Result<Expr> {
    let start = parser.span();
    let mut has_value = false;
    let mut statements = parser.nested(|parser| {
        parser.braced(|parser| {
            let statement = parser.within(Context::Program, statement)?;
            has_value = !parser.at(Token::Semicolon);
            Ok(statement)
        })
    })?;
    let kind = match statements.as_slice() {
        // A lone expression keeps its own place, which is what a message should point at.
        [Statement { binds: None, .. }] if has_value => return Ok(statements.remove(0).value),
        _ if has_value => giving_last(statements),
        _ => ExprKind::own(Form::Block(statements, None)),
    };
    Ok(Expr { span: parser.since(start), kind })
}

/// The block whose value is that of the last of `statements`, unless that is a `let`.
fn giving_last(mut statements: Vec<Statement>) -> ExprKind {
    match statements.pop_if(|last| last.binds.is_none()) {
        Some(only) if statements.is_empty() => only.value.kind,
        last => ExprKind::own(Form::Block(statements, last.map(|last| last.value))),
    }
}

fn statement(parser: &mut Parser<'_>) -> Result<Statement> {
    let start = parser.span();
    let is_let = parser.eat_word("let");
    let is_mutable = is_let && parser.ahead(1).0 != Token::Assign && parser.eat_word("mut");
    let binds = is_let.then(|| parser.bound_name()).transpose()?;
    let value = match binds {
        Some(_) => parser.expect(Token::Assign).and_then(|()| parser.expression())?,
        None => parser.nested(effect)?,
    };
    if parser.at(Token::Assign) {
        return Err(Diagnostic::new(parser.span(), "only a variable can be assigned")
            .with_help("to write to a cell, use `store(address, value, order)`"));
    }
    Ok(Statement { span: parser.since(start), binds, is_mutable, value })
}

/// Reads `name = value` or `name += value` and the like, if that comes next.
fn assignment(parser: &mut Parser<'_>) -> Result<Option<Form>> {
    let operator = match [0, 1, 2].map(|distance| parser.ahead(distance).0) {
        [Token::Word | Token::Quoted, Token::Assign, _] => None,
        [Token::Word | Token::Quoted, Token::Infix(operator), Token::Assign]
            if operator.level() > Level::Comparison =>
        {
            Some(operator)
        }
        _ => return Ok(None),
    };
    let name = parser.path()?;
    if operator.is_some() {
        parser.advance();
    }
    parser.expect(Token::Assign)?;
    Ok(Some(Form::Assign(name, operator, parser.expression()?)))
}

/// Reads an expression that is a statement. A `-` after its block starts the next statement.
fn effect(parser: &mut Parser<'_>) -> Result<Expr> {
    let start = parser.span();
    if let Some(form) = assignment(parser)? {
        return Ok(Expr { span: parser.since(start), kind: ExprKind::own(form) });
    }
    let kind = match control(parser)? {
        Some(kind) => kind,
        None if parser.word() == Some("if") => parser.conditional()?,
        None => return parser.expression(),
    };
    let first = Expr { span: parser.since(start), kind };
    if parser.at(Token::Infix(Infix::Sub)) { Ok(first) } else { parser.operators(first, Level::Or) }
}
