//! The grammar of programs with fixed threads, and of claims about them.

use std::rc::Rc;

use palisade_kernel::limits::THREADS;
use palisade_kernel::threads::{Access, Kind};
use palisade_source::{Diagnostic, Span, abridged};

use super::Place;
use super::ast::{Claim, Item, Program, Statement, StatementKind, Subject, Thread, Variable};
use crate::ast::{ExprKind, Infix};
use crate::diagnostic::Result;
use crate::lexer::Token;
use crate::parse::Parser;

/// The words that start an item.
pub(crate) const ITEMS: &[&str] = &["program", "table"];

const PARTS: &[&str] = &["shared", "aux", "requires", "invariant", "thread"];

const STATEMENTS: &[&str] =
    &["await", "assert", "atomic", "if", "while", "fence", "skip", "local", "aux"];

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
    let (variables, requires, invariants, threads) = Default::default();
    let mut program = Program { span, variables, requires, invariants, threads };
    let mut count = 0;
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
        } else if parser.eat_word("thread") {
            let thread = thread(parser, start)?;
            count += u64::from(thread.copies);
            if count > THREADS {
                return Err(Diagnostic::limit(thread.span, "threads", THREADS as usize));
            }
            program.threads.push(thread);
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
        let first = parser.eat(Token::Assign).then(|| parser.expression()).transpose()?;
        Ok(Variable { name, kind, first })
    })
}

fn thread(parser: &mut Parser<'_>, start: Span) -> Result<Thread> {
    let copies = if parser.eat(Token::Infix(Infix::Mul)) { parser.small_number()? } else { 1 };
    let span = parser.since(start);
    if copies == 0 {
        return Err(Diagnostic::new(span, "a thread needs at least one copy"));
    }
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
    parser.ahead(1).0 != Token::Assign && parser.eat_word(word)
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
        let (test, place) = (parser.expression()?, place(parser, start, line));
        return Ok(Statement { place, kind: StatementKind::While(test, block(parser)?) });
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
    } else {
        assignment(parser)?
    };
    Ok(Statement { place: place(parser, start, line), kind })
}

/// Reads what follows `if`.
fn branch(parser: &mut Parser<'_>, start: Span, line: u32) -> Result<Statement> {
    let (test, place) = (parser.expression()?, place(parser, start, line));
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
    if parser.ahead(1).0 != Token::Assign {
        let help = "an assignment is written `x = x + 1;`, and an assertion `{ x == 1 }`";
        return Err(parser.expected_one_of("a statement", STATEMENTS).with_note(help));
    }
    let target = parser.bare_name()?;
    parser.advance();
    Ok(StatementKind::Assign(target, parser.expression()?, mark.map_or(Access::Plain, |m| m.1)))
}

/// The place from `start`, which is on `line`, to the token that was read last.
fn place(parser: &Parser<'_>, start: Span, line: u32) -> Place {
    let span = parser.since(start);
    let words: Vec<&str> = parser.snippet(span).split_whitespace().take(40).collect();
    let text = abridged(&words.join(" ")).replace(char::is_control, " ");
    Place { span, line, text: text.into() }
}
