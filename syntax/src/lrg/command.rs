//! From statements to commands. A name that is not in scope and not declared is a program variable.

use std::rc::Rc;

use palisade_kernel::lrg::{Command, LrgOp};
use palisade_kernel::{Binder, Name, Op, Sort, Term};
use palisade_program::kernel::Source;
use palisade_source::{Diagnostic, Span};

use super::ast::{Kind, Statement};
use super::locals;
use crate::ast::{Expr, ExprKind, Ident, Param, Type};
use crate::diagnostic::{Locate, Result};
use crate::limits;
use crate::resolve::{Scope, Space, ensure_count};

/// A command, and where its parts are written: one child for each command directly inside it.
type Placed = (Term, Rc<Source>);

/// The command that `written` is, inside so many `let`s and local variables.
pub(super) fn statement(scope: &mut Scope<'_>, written: &Statement, lets: usize) -> Result<Placed> {
    let span = written.span;
    let (command, operands, parts) = match &written.kind {
        Kind::Block(statements) => return block(scope, statements, span, lets),
        Kind::Let(..) | Kind::Local(..) => {
            return block(scope, std::slice::from_ref(written), span, lets);
        }
        Kind::Call(name, args) => return call(scope, name, args, span),
        Kind::Par(threads) => return joined(&Command::Par, all(scope, threads, lets)?, span),
        Kind::If(test, branches) => (Command::If, vec![guard(scope, test)?], &branches[..]),
        Kind::While(test, body) => {
            (Command::While, vec![guard(scope, test)?], std::slice::from_ref(&**body))
        }
        Kind::Atomic(test, body) => {
            (Command::Atomic, vec![guard(scope, test)?], std::slice::from_ref(&**body))
        }
        _ => return primitive(scope, written),
    };
    node(command, operands, all(scope, parts, lets)?, span)
}

fn primitive(scope: &mut Scope<'_>, written: &Statement) -> Result<Placed> {
    let one = std::slice::from_ref;
    let (command, operands) = match &written.kind {
        Kind::Assign(name, value) => (Command::Assign(target(scope, name)?), one(value)),
        Kind::Load(name, address) => (Command::Load(target(scope, name)?), one(address)),
        Kind::Cons(name, values) if !values.is_empty() => {
            (Command::Cons(target(scope, name)?), &values[..])
        }
        Kind::Store(operands) => (Command::Store, &operands[..]),
        Kind::Dispose(address) => (Command::Dispose, one(address)),
        _ => return Err(Diagnostic::new(written.span, "`cons` needs at least one value")),
    };
    let operands =
        operands.iter().map(|operand| expression(scope, operand)).collect::<Result<_>>()?;
    node(command, operands, Vec::new(), written.span)
}

fn all(scope: &mut Scope<'_>, statements: &[Statement], lets: usize) -> Result<Vec<Placed>> {
    statements.iter().map(|written| statement(scope, written, lets)).collect()
}

fn node(command: Command, mut args: Vec<Term>, parts: Vec<Placed>, span: Span) -> Result<Placed> {
    let (parts, children): (Vec<Term>, _) = parts.into_iter().unzip();
    args.extend(parts);
    Ok((Term::new(command.into(), args).at(span)?, Rc::new(Source::new(span, None, children))))
}

/// `parts` grouped to the right, or `skip` if there are none.
fn joined(command: &Command, mut parts: Vec<Placed>, span: Span) -> Result<Placed> {
    let Some(last) = parts.pop() else {
        return node(Command::Skip, Vec::new(), Vec::new(), span);
    };
    parts
        .into_iter()
        .try_rfold(last, |rest, first| node(command.clone(), Vec::new(), vec![first, rest], span))
}

fn block(
    scope: &mut Scope<'_>,
    statements: &[Statement],
    span: Span,
    lets: usize,
) -> Result<Placed> {
    let mut parts = Vec::new();
    for (position, written) in statements.iter().enumerate() {
        if let Kind::Local(names, first) = &written.kind {
            let rest = &statements[position + 1..];
            parts.push(local(scope, names, first.as_deref(), rest, span, lets)?);
            break;
        }
        let Kind::Let(name, variable) = &written.kind else {
            parts.push(statement(scope, written, lets)?);
            continue;
        };
        if lets >= limits::NESTING {
            return Err(Diagnostic::limit(written.span, "`let`s in scope", limits::NESTING));
        }
        let (read, mut children) = (LrgOp::Read(target(scope, variable)?), Vec::new());
        let rest = scope.over_integers(name, |scope| {
            let (rest, source) = block(scope, &statements[position + 1..], span, lets + 1)?;
            children.push(source);
            Ok(rest)
        })?;
        let source = Source::new(written.span, Some(name.text.clone()), children);
        parts.push((Term::of(read, [&rest]).at(written.span)?, Rc::new(source)));
        break;
    }
    joined(&Command::Seq, parts, span)
}

/// The `rest` of a block, with the local variables `names`. `first` gives one of them its value.
fn local(
    scope: &mut Scope<'_>,
    names: &[Ident],
    first: Option<&Statement>,
    rest: &[Statement],
    span: Span,
    lets: usize,
) -> Result<Placed> {
    for (count, name) in (lets..).zip(names) {
        if count >= limits::NESTING {
            return Err(Diagnostic::limit(name.span, "local variables in scope", limits::NESTING));
        }
        target(scope, name)?;
        locals::ensure_lexical(scope.table, name, first, rest)?;
    }
    let mut parts = Vec::from_iter(first.map(|first| primitive(scope, first)).transpose()?);
    parts.push(block(scope, rest, span, lets + names.len())?);
    names.iter().try_rfold(joined(&Command::Seq, parts, span)?, |body, name| {
        node(Command::Local(name.text.clone()), Vec::new(), vec![body], name.span)
    })
}

/// A call. The program variables in its arguments are read first, each as by a `let`.
fn call(scope: &mut Scope<'_>, name: &Ident, args: &[Expr], span: Span) -> Result<Placed> {
    let table = scope.table;
    let entry = table.find(Space::Function, &name.text, name.span)?;
    let Some(symbol) = entry.and_then(|entry| table.lrg().procedures.get(&entry.full_name)) else {
        let known = table.visible(Space::Function, span.file);
        return Err(
            Diagnostic::unknown(name.span, "procedure", &name.text).suggesting(&name.text, known)
        );
    };
    ensure_count(&name.text, symbol.params.len(), args.len(), span)?;
    let command = reading(scope, args, |scope| {
        Term::named(symbol, args.iter().map(|arg| integer(scope, arg)).collect::<Result<Vec<_>>>()?)
            .at(span)
    })?;
    let mut source = Source::new(span, None, Vec::new());
    for _ in std::iter::successors(read_under(&command), |inner| read_under(inner)) {
        source = Source::new(span, None, vec![Rc::new(source)]);
    }
    Ok((command, Rc::new(source)))
}

/// What stands under the read at the head of `term`, if there is one.
fn read_under(term: &Term) -> Option<&Term> {
    if let (Op::Lrg(LrgOp::Read(_)), [binder]) = term.shape() {
        binder.args().first()
    } else {
        None
    }
}

/// The program variable `name`.
fn target(scope: &Scope<'_>, name: &Ident) -> Result<Name> {
    if is_program_variable(scope, &name.text, name.span)? {
        return Ok(name.text.clone());
    }
    Err(Diagnostic::new(name.span, format!("`{}` is not a program variable", name.text))
        .with_note("a parameter, a `let` or a definition is a value, and cannot be assigned"))
}

fn is_program_variable(scope: &Scope<'_>, name: &str, span: Span) -> Result<bool> {
    Ok(scope.local(name).is_none() && scope.table.symbol(name, span)?.is_none())
}

fn expression(scope: &mut Scope<'_>, expr: &Expr) -> Result<Term> {
    reading(scope, std::slice::from_ref(expr), |scope| integer(scope, expr))
}

/// An integer. A test gives 1 or 0.
fn integer(scope: &mut Scope<'_>, expr: &Expr) -> Result<Term> {
    let value = scalar(scope, expr)?;
    let flag = || Term::of(Op::If, [&value, &Term::int(1)?, &Term::int(0)?]);
    if *value.sort() == Sort::Bool { flag().at(expr.span) } else { Ok(value) }
}

/// A test. Any integer but 0 is true.
fn guard(scope: &mut Scope<'_>, expr: &Expr) -> Result<Term> {
    reading(scope, std::slice::from_ref(expr), |scope| {
        let value = scalar(scope, expr)?;
        let truth = || value.equals(&Term::int(0)?)?.negated();
        if *value.sort() == Sort::Int { truth().at(expr.span) } else { Ok(value) }
    })
}

fn scalar(scope: &mut Scope<'_>, expr: &Expr) -> Result<Term> {
    scope.term_that(expr, "an integer or a test", |sort| matches!(sort, Sort::Int | Sort::Bool))
}

/// What `inner` gives, under a read of each program variable in `exprs`.
fn reading(
    scope: &mut Scope<'_>,
    exprs: &[Expr],
    inner: impl FnOnce(&mut Scope<'_>) -> Result<Term>,
) -> Result<Term> {
    let variables = program_variables(scope, exprs)?;
    let (body, _) = scope.under(&variables, inner)?;
    variables.iter().try_rfold(body, |body, Param { name, .. }| {
        let binder =
            Term::new(Op::Bind(Binder { hint: name.text.clone(), sort: Sort::Int }), [body]);
        binder.and_then(|binder| Term::of(LrgOp::Read(name.text.clone()), [&binder])).at(name.span)
    })
}

/// The program variables in `exprs`, in the order of their names, so that `a > b` is `b < a`.
pub(super) fn program_variables(scope: &Scope<'_>, exprs: &[Expr]) -> Result<Vec<Param>> {
    let (mut found, mut waiting): (Vec<Param>, Vec<&Expr>) =
        (Vec::new(), exprs.iter().rev().collect());
    while let Some(Expr { span, kind }) = waiting.pop() {
        match kind {
            ExprKind::Name(name) => {
                if is_program_variable(scope, name, *span)?
                    && found.iter().all(|param| param.name.text != *name)
                {
                    found.push(Param {
                        name: Ident { text: name.clone(), span: *span },
                        ty: Type::Int,
                    });
                }
            }
            ExprKind::Number(_) | ExprKind::Bool(_) => {}
            ExprKind::Apply(_, args) => waiting.extend(args.iter().rev()),
            ExprKind::Not(inner) | ExprKind::Negate(inner) => waiting.push(inner),
            ExprKind::Chain(first, rest) => {
                waiting.extend(rest.iter().rev().map(|(_, operand)| operand).chain([&**first]))
            }
            ExprKind::If(arms, otherwise) => {
                waiting.extend(otherwise.as_deref());
                waiting.extend(arms.iter().rev().flat_map(|(test, branch)| [branch, test]));
            }
            _ => return Err(Diagnostic::new(*span, "a program cannot compute this")),
        }
        if found.len() > limits::NESTING {
            return Err(Diagnostic::limit(*span, "variables in an expression", limits::NESTING));
        }
    }
    found.sort_by(|first, second| first.name.text.cmp(&second.name.text));
    Ok(found)
}
