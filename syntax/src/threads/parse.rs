//! The grammar of programs with fixed threads, and of claims about them.

use std::rc::Rc;

use palisade_kernel::threads::{Access, Kind};
use palisade_source::{Diagnostic, Span, abridged};

use super::Place;
use super::ast::{
    Claim, Item, Passing, Procedure, Program, Shape, Statement, StatementKind, Subject, Target,
    Thread, Value, Variable,
};
use crate::ast::{ExprKind, Infix};
use crate::diagnostic::Result;
use crate::lexer::Token;
use crate::parse::Parser;
use crate::tree::Role;

/// The words that start an item.
pub(crate) const ITEMS: &[&str] = &["program", "table"];

const PARTS: &[&str] = &["shared", "aux", "requires", "invariant", "history", "proc", "thread"];

const STATEMENTS: &[&str] = &[
    "await", "assert", "atomic", "if", "while", "fence", "skip", "local", "aux", "break",
    "continue", "return", "scope", "parallel",
];

/// Reads an item that only this logic has, if one comes next.
pub(crate) fn item(parser: &mut Parser<'_>) -> Result<Option<Item>> {
    if !parser.eat_word("program") {
        return Ok(None);
    }
    let name = parser.name()?;
    let program = program(parser, name.span)?;
    Ok(Some(Item { program, extent: parser.since(name.span), name }))
}

/// Reads a claim about a program, if one comes next.
pub(crate) fn primary(parser: &mut Parser<'_>) -> Result<Option<ExprKind>> {
    let follows_colon = parser.previous().0 == Token::Colon;
    let subject = match (parser.word(), parser.ahead(1).0) {
        (Some("program"), Token::OpenBrace) if follows_colon => {
            let span = parser.advance();
            Subject::Written(program(parser, span)?)
        }
        _ if parser.word_ahead(1) == Some("ensures") => Subject::Named(parser.path()?),
        _ => return Ok(None),
    };
    parser.expect_word("ensures")?;
    let ensures = parser.expression()?;
    parser.expect_word("under").map_err(|error| error.with_help("name a model: `under sc`"))?;
    let model = super::model::parse(parser)?;
    Ok(Some(ExprKind::own(Claim { subject, ensures, model })))
}

fn program(parser: &mut Parser<'_>, span: Span) -> Result<Rc<Program>> {
    let (variables, requires, invariants, history, procedures, threads) = Default::default();
    let mut program =
        Program { span, variables, requires, invariants, history, procedures, threads };
    parser.braced(|parser| {
        let start = parser.span();
        if parser.eat_word("shared") {
            program.variables.extend(variables_of(parser, Kind::Real)?);
        } else if parser.eat_word("aux") {
            program.variables.extend(variables_of(parser, Kind::Auxiliary)?);
        } else if parser.eat_word("requires") {
            program.requires.push(parser.expression()?);
        } else if parser.eat_word("invariant") {
            program.invariants.push(parser.expression()?);
        } else if parser.eat_word("history") {
            if let Some(first) = program.history.replace(parser.name()?) {
                return Err(Diagnostic::repeated(parser.since(start), "the history", first.span));
            }
        } else if parser.eat_word("proc") {
            program.procedures.push(procedure(parser)?);
        } else if parser.eat_word("thread") {
            program.threads.push(thread(parser, start)?);
        } else {
            return Err(parser.expected_one_of("a part of a program", PARTS));
        }
        Ok(())
    })?;
    Ok(Rc::new(program))
}

fn variables_of(parser: &mut Parser<'_>, kind: Kind) -> Result<Vec<Variable>> {
    parser.commas(|parser| {
        let name = parser.name()?;
        let shape = match open_bracket(parser) {
            false => Shape::Integer,
            true if parser.eat(Token::CloseBracket) => Shape::Array(None),
            true => Shape::Array(Some(parser.closed_by(Token::CloseBracket)?)),
        };
        let first = parser.eat(Token::Assign).then(|| value(parser)).transpose()?;
        Ok(Variable { name, kind, shape, first })
    })
}

fn procedure(parser: &mut Parser<'_>) -> Result<Procedure> {
    let name = parser.name()?;
    let parameter = |parser: &mut Parser<'_>| {
        let is_named = matches!(parser.ahead(1).0, Token::Word | Token::Quoted);
        let is_reference = is_named && parser.eat_word("ref");
        Ok((parser.name()?, if is_reference { Passing::ByReference } else { Passing::ByValue }))
    };
    let parameters = parser.parameters(|parser| parser.parenthesised(parameter))?;
    Ok(Procedure { name, parameters, body: block(parser)? })
}

fn thread(parser: &mut Parser<'_>, start: Span) -> Result<Thread> {
    let copies = parser.eat(Token::Infix(Infix::Mul)).then(|| parser.expression()).transpose()?;
    let span = parser.since(start);
    let (mut relies, mut guarantees, mut body) = (Vec::new(), Vec::new(), Vec::new());
    parser.braced(|parser| {
        if eat_keyword(parser, "rely") {
            relies.push(parser.expression()?);
        } else if eat_keyword(parser, "guarantee") {
            guarantees.push(parser.expression()?);
        } else {
            body.push(statement(parser)?);
        }
        Ok(())
    })?;
    Ok(Thread { span, copies, relies, guarantees, body })
}

/// Reads `word`, unless it is the name of a variable that is being assigned to.
fn eat_keyword(parser: &mut Parser<'_>, word: &str) -> bool {
    !at_target(parser) && parser.eat_word(word)
}

fn at_target(parser: &Parser<'_>) -> bool {
    matches!(parser.ahead(1).0, Token::Assign | Token::OpenBracket)
}

/// Reads `*` or an expression.
fn value(parser: &mut Parser<'_>) -> Result<Value> {
    if !parser.at(Token::Infix(Infix::Mul)) {
        return parser.expression().map(Value::Of);
    }
    parser.advance_as(Role::Keyword);
    Ok(Value::Any)
}

/// Reads what follows `parallel`.
fn branches(parser: &mut Parser<'_>) -> Result<Vec<Thread>> {
    let branch = |parser: &mut Parser<'_>| {
        let start = parser.span();
        parser.expect_word("thread").and_then(|()| thread(parser, start))
    };
    parser.nested(|parser| parser.nested(|parser| parser.braced(branch)))
}

fn block(parser: &mut Parser<'_>) -> Result<Vec<Statement>> {
    parser.nested(|parser| parser.nested(|parser| parser.braced(statement)))
}

fn statement(parser: &mut Parser<'_>) -> Result<Statement> {
    let (start, line) = (parser.span(), parser.line());
    let kind = if parser.at(Token::OpenBrace) {
        StatementKind::Assertion(parser.formula_in_braces()?)
    } else if parser.eat_word("if") {
        return branch(parser, start, line);
    } else if eat_keyword(parser, "while") {
        let (test, place) = (value(parser)?, place(parser, start, line));
        return Ok(Statement { place, kind: StatementKind::While(test, block(parser)?) });
    } else if parser.ahead(1).0 == Token::OpenBrace && parser.eat_word("parallel") {
        let place = place(parser, start, line);
        return Ok(Statement { place, kind: StatementKind::Parallel(branches(parser)?) });
    } else if parser.ahead(1).0 == Token::OpenBrace && parser.eat_word("scope") {
        StatementKind::Scope(block(parser)?)
    } else if eat_keyword(parser, "break") {
        StatementKind::Break(if parser.at(Token::Number) { parser.small_number()? } else { 1 })
    } else if eat_keyword(parser, "continue") {
        StatementKind::Continue
    } else if eat_keyword(parser, "return") {
        let is_bare = parser.at(Token::Semicolon) || parser.at(Token::CloseBrace);
        StatementKind::Return((!is_bare).then(|| value(parser)).transpose()?)
    } else if eat_keyword(parser, "local") {
        StatementKind::Declare(variables_of(parser, Kind::Real)?)
    } else if eat_keyword(parser, "aux") {
        StatementKind::Declare(variables_of(parser, Kind::Auxiliary)?)
    } else if eat_keyword(parser, "await") {
        StatementKind::Await(parser.expression()?)
    } else if eat_keyword(parser, "assert") {
        StatementKind::Assert(parser.expression()?)
    } else if eat_keyword(parser, "atomic") {
        StatementKind::Atomic(block(parser)?)
    } else if eat_keyword(parser, "skip") {
        StatementKind::Atomic(Vec::new())
    } else if eat_keyword(parser, "fence") {
        StatementKind::Fence
    } else if parser.ahead(1).0 == Token::OpenParen {
        StatementKind::Call(parser.bare_name()?, parser.parenthesised(Parser::expression)?)
    } else {
        assignment(parser)?
    };
    Ok(Statement { place: place(parser, start, line), kind })
}

/// Reads what follows `if`.
fn branch(parser: &mut Parser<'_>, start: Span, line: u32) -> Result<Statement> {
    let (test, place) = (value(parser)?, place(parser, start, line));
    let then = block(parser)?;
    let otherwise = match parser.eat_word("else") {
        true if parser.word() == Some("if") => {
            vec![parser.nested(|parser| parser.nested(statement))?]
        }
        true => block(parser)?,
        false => Vec::new(),
    };
    Ok(Statement { place, kind: StatementKind::If(test, then, otherwise) })
}

fn assignment(parser: &mut Parser<'_>) -> Result<StatementKind> {
    let marks = [("acquire", Access::Acquire), ("release", Access::Release)];
    let mark = marks.into_iter().find(|(word, _)| eat_keyword(parser, word));
    if !at_target(parser) {
        let help = "an assignment is written `x = x + 1;`, and an assertion `{ x == 1 }`";
        return Err(parser.expected_one_of("a statement", STATEMENTS).with_note(help));
    }
    let name = parser.bare_name()?;
    let index = open_bracket(parser).then(|| parser.closed_by(Token::CloseBracket)).transpose()?;
    parser.expect(Token::Assign)?;
    let mark = mark.map_or(Access::Plain, |(_, mark)| mark);
    Ok(StatementKind::Assign(Target { name, index }, value(parser)?, mark))
}

/// Reads the `[` after the name of an array, if it comes next.
fn open_bracket(parser: &mut Parser<'_>) -> bool {
    parser.at(Token::OpenBracket).then(|| parser.advance_as(Role::Postfix)).is_some()
}

/// The place from `start`, which is on `line`, to the token that was read last.
fn place(parser: &Parser<'_>, start: Span, line: u32) -> Place {
    let span = parser.since(start);
    let words: Vec<&str> = parser.snippet(span).split_whitespace().take(40).collect();
    let text = abridged(&words.join(" ")).replace(char::is_control, " ");
    Place { span, line, text: text.into(), checks_bounds: false }
}
