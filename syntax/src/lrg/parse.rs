//! The grammar of actions, procedures and triples.

use super::ast::{Item, Kind, Procedure, Statement, Triple};
use crate::ast::{Expr, ExprKind, Ident, Infix, Level, Param, Predicate, Type};
use crate::diagnostic::Result;
use crate::lexer::Token;
use crate::parse::Parser;

/// The words that start an item.
pub(crate) const ITEMS: &[&str] = &["action", "proc"];

/// The commands that are written as calls are.
pub(super) const COMMANDS: [&str; 3] = ["skip", "dispose", "cons"];

/// Reads an item that only this logic has, if one comes next.
pub(crate) fn item(parser: &mut Parser<'_>) -> Result<Option<Item>> {
    if parser.eat_word("action") {
        let (name, params) = (parser.name()?, parser.params()?);
        parser.expect(Token::Assign)?;
        Ok(Some(Item::Action(Predicate {
            name,
            params,
            is_opaque: false,
            body: parser.expression()?,
        })))
    } else if parser.eat_word("proc") {
        let name = parser.name()?;
        let params = if parser.at(Token::OpenParen) {
            parser.parameters(|parser| parser.parenthesised(parameter))?
        } else {
            Vec::new()
        };
        Ok(Some(Item::Procedure(Procedure { name, params, body: block(parser)? })))
    } else {
        Ok(None)
    }
}

/// Reads a parameter of a procedure, which is an integer whether or not it says so.
fn parameter(parser: &mut Parser<'_>) -> Result<Param> {
    let name = parser.bound_name()?;
    if parser.eat(Token::Colon) && !parser.eat_word("Int") && !parser.eat_word("Loc") {
        return Err(parser.expected("`Int` or `Loc`"));
    }
    Ok(Param { name, ty: Type::Int })
}

/// Reads a triple, if one comes next.
pub(crate) fn primary(parser: &mut Parser<'_>) -> Result<Option<ExprKind>> {
    let has_operand = matches!(parser.ahead(1).0, Token::Word | Token::Quoted | Token::OpenParen);
    let sharing = match parser.peek() {
        Token::OpenBrace => None,
        _ if has_operand && parser.word() == Some("rely") => Some(sharing(parser)?),
        _ => return Ok(None),
    };
    let pre = parser.formula_in_braces()?;
    let start = parser.span();
    let mut statements = vec![statement(parser)?];
    while parser.eat(Token::Semicolon)
        || parser.previous().0 == Token::CloseBrace && !parser.at(Token::OpenBrace)
    {
        parser.ensure_short(statements.len(), "statements in a block")?;
        statements.push(statement(parser)?);
    }
    let command = Statement { span: parser.since(start), kind: Kind::Block(statements) };
    Ok(Some(ExprKind::own(Triple { sharing, pre, command, post: parser.formula_in_braces()? })))
}

fn sharing(parser: &mut Parser<'_>) -> Result<[Expr; 3]> {
    let mut part =
        |word| parser.expect_word(word).and_then(|()| parser.expression_at(Level::Binder));
    let parts = [part("rely")?, part("guar")?, part("inv")?];
    parser.expect(Token::Infix(Infix::Entails)).map(|()| parts)
}

fn block(parser: &mut Parser<'_>) -> Result<Statement> {
    let start = parser.span();
    let kind = Kind::Block(parser.braced(statement)?);
    Ok(Statement { span: parser.since(start), kind })
}

/// Reads one statement, or several with `||` between them.
fn statement(parser: &mut Parser<'_>) -> Result<Statement> {
    let start = parser.span();
    let mut threads = vec![parser.in_code(|parser| parser.nested(thread))?];
    while parser.eat(Token::Infix(Infix::Or)) {
        parser.ensure_short(threads.len(), "threads in a row")?;
        threads.push(parser.in_code(|parser| parser.nested(thread))?);
    }
    Ok(match threads.len() {
        1 => threads.remove(0),
        _ => Statement { span: parser.since(start), kind: Kind::Par(threads) },
    })
}

fn thread(parser: &mut Parser<'_>) -> Result<Statement> {
    let start = parser.span();
    let kind = match (parser.peek(), parser.word()) {
        (Token::OpenBrace, _) => return block(parser),
        (Token::Word | Token::Quoted, _) if parser.ahead(1).0 == Token::Assign => {
            assignment(parser)?
        }
        (_, Some("local")) if matches!(parser.ahead(1).0, Token::Word | Token::Quoted) => {
            local(parser)?
        }
        (_, Some("if" | "while" | "atomic")) => compound(parser)?,
        _ => simple(parser)?,
    };
    Ok(Statement { span: parser.since(start), kind })
}

/// Reads `local a, b` or `local a = …`.
fn local(parser: &mut Parser<'_>) -> Result<Kind> {
    parser.expect_word("local")?;
    if parser.ahead(1).0 == Token::Assign {
        let (start, name) = (parser.span(), parser.bare_name()?);
        let kind = assignment_to(parser, name.clone())?;
        return Ok(Kind::Local(
            vec![name],
            Some(Box::new(Statement { span: parser.since(start), kind })),
        ));
    }
    let mut names = vec![parser.bare_name()?];
    while parser.eat(Token::Comma) {
        parser.ensure_short(names.len(), "local variables in a row")?;
        names.push(parser.bare_name()?);
    }
    Ok(Kind::Local(names, None))
}

fn compound(parser: &mut Parser<'_>) -> Result<Kind> {
    if parser.eat_word("while") {
        return Ok(Kind::While(parser.expression()?, Box::new(block(parser)?)));
    } else if parser.eat_word("atomic") {
        let always = Expr { span: parser.previous().1, kind: ExprKind::Bool(true) };
        let guard = if parser.eat(Token::OpenParen) {
            parser.closed_by(Token::CloseParen)?
        } else {
            always
        };
        return Ok(Kind::Atomic(guard, Box::new(block(parser)?)));
    }
    parser.expect_word("if")?;
    let (guard, then) = (parser.expression()?, block(parser)?);
    let otherwise = match parser.eat_word("else") {
        true if parser.word() == Some("if") => parser.nested(thread)?,
        true => block(parser)?,
        false => Statement { span: parser.previous().1, kind: Kind::Block(Vec::new()) },
    };
    Ok(Kind::If(guard, Box::new([then, otherwise])))
}

fn simple(parser: &mut Parser<'_>) -> Result<Kind> {
    Ok(if parser.eat(Token::OpenBracket) {
        let address = parser.closed_by(Token::CloseBracket)?;
        parser.expect(Token::Assign)?;
        Kind::Store(Box::new([address, value(parser)?]))
    } else if parser.eat_word("skip") {
        Kind::Block(Vec::new())
    } else if parser.eat_word("dispose") {
        parser.expect(Token::OpenParen)?;
        Kind::Dispose(parser.closed_by(Token::CloseParen)?)
    } else if parser.eat_word("let") {
        let name = parser.name()?;
        parser.expect(Token::Assign)?;
        Kind::Let(name, parser.bare_name().map_err(|_| parser.expected("a program variable"))?)
    } else {
        let name: Ident = parser.path().map_err(|_| parser.expected("a statement"))?;
        let has_arguments = parser.at(Token::OpenParen);
        Kind::Call(
            name,
            if has_arguments { parser.parenthesised(Parser::expression)? } else { Vec::new() },
        )
    })
}

fn assignment(parser: &mut Parser<'_>) -> Result<Kind> {
    let target = parser.bare_name()?;
    assignment_to(parser, target)
}

fn assignment_to(parser: &mut Parser<'_>, target: Ident) -> Result<Kind> {
    parser.expect(Token::Assign)?;
    Ok(if parser.eat(Token::OpenBracket) {
        Kind::Load(target, parser.closed_by(Token::CloseBracket)?)
    } else if parser.ahead(1).0 == Token::OpenParen && parser.eat_word("cons") {
        Kind::Cons(target, parser.parenthesised(Parser::expression)?)
    } else {
        Kind::Assign(target, value(parser)?)
    })
}

/// Reads what is assigned or stored. A `||` after it starts another thread.
fn value(parser: &mut Parser<'_>) -> Result<Expr> {
    if parser.at(Token::OpenBracket) {
        return Err(parser
            .expected("an expression")
            .with_help("load into a variable first: `t = [x];`"));
    }
    parser.expression_at(Level::And)
}
