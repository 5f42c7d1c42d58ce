//! From the assertions, actions and claims of local rely-guarantee to terms.

use palisade_kernel::lrg::{self, LrgOp, Sharing};
use palisade_kernel::{Op, Sort, Term};
use palisade_source::{Diagnostic, Span};

use super::ast::Triple;
use super::command;
use crate::ast::{Expr, Ident, Infix};
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Scope, ensure_count, mismatch};

/// What is written as an application.
pub(crate) const BUILTINS: &[&str] =
    &["var", "same", "precise", "stable", "fences", "septract", "wand", "matches"];

/// The actions that have names, unless a script gives the name another meaning.
pub(crate) const CONSTANTS: [&str; 3] = ["Emp", "Id", "True"];

/// The action called `name`, if that is one of [`CONSTANTS`].
pub(crate) fn constant(name: &str) -> Option<Term> {
    match name {
        "Emp" => lrg::nothing().ok(),
        "Id" => lrg::id().ok(),
        "True" => lrg::any().ok(),
        _ => None,
    }
}

/// The term `name(args)`, if `name` is one of [`BUILTINS`].
pub(crate) fn builtin(
    scope: &mut Scope<'_>,
    name: &str,
    args: &[Expr],
    span: Span,
) -> Result<Option<Term>> {
    let (op, sorts): (_, &[Sort]) = match name {
        "var" => return variable(scope, args, span).map(Some),
        "stable" | "fences" => {
            ensure_count(name, 2, args.len(), span)?;
            let (assertion, action) =
                (scope.term_of(&args[0], &Sort::Pred)?, action(scope, &args[1])?);
            let claim = match name {
                "stable" => Term::of(LrgOp::Stable, [&action, &assertion]),
                _ => Term::of(LrgOp::Fences, [&assertion, &action]),
            };
            return claim.at(span).map(Some);
        }
        "same" => (LrgOp::Same, &[Sort::Pred]),
        "precise" => (LrgOp::Precise, &[Sort::Pred]),
        "septract" => (LrgOp::Septract, &[Sort::Pred, Sort::Pred]),
        "wand" => (LrgOp::Wand, &[Sort::Pred, Sort::Pred]),
        "matches" => (LrgOp::Matches, &[Sort::Pred, Sort::Bool]),
        _ => return Ok(None),
    };
    Term::new(op.into(), scope.arguments(name, args, sorts, span)?).at(span).map(Some)
}

fn variable(scope: &mut Scope<'_>, args: &[Expr], span: Span) -> Result<Term> {
    ensure_count("var", 2, args.len(), span)?;
    let name = args[0]
        .as_name()
        .ok_or_else(|| Diagnostic::new(args[0].span, "expected the name of a program variable"))?;
    let owned = |value: Term| Term::of(LrgOp::Var(name.into()), [&value]).at(span);
    if !args[1].is_wildcard() {
        return owned(scope.integer(&args[1])?);
    }
    let any = Ident { text: "_".into(), span };
    let body =
        scope.over_integers(&any, |_| owned(Term::new(Op::Bound(0, Sort::Int), []).at(span)?))?;
    Term::new(Op::Exists, [body]).at(span)
}

/// The action that `expr` is.
pub(super) fn action(scope: &mut Scope<'_>, expr: &Expr) -> Result<Term> {
    as_action(scope.term(expr)?, expr.span)
}

/// Among actions, `emp` is `Emp`, and a pure formula allows every transition or none.
fn as_action(term: Term, span: Span) -> Result<Term> {
    match (term.op(), term.sort()) {
        (_, Sort::Action) => Ok(term),
        (Op::Emp, _) => lrg::nothing().at(span),
        (_, Sort::Bool) => {
            Term::bool(true).and_then(|after| lrg::transition(&term, &after)).at(span)
        }
        (_, sort) => Err(mismatch(span, "an action", sort).with_help(
            "write `same(p)` or `(p ~> q)`: `~>` binds less tightly than `||` and `**`",
        )),
    }
}

/// The term for `operands` with `infix` between them, if that can join actions.
pub(crate) fn chain(
    scope: &mut Scope<'_>,
    infix: Infix,
    operands: &[&Expr],
    span: Span,
) -> Result<Option<Term>> {
    let mut terms = Vec::new();
    for operand in operands {
        terms.push(match infix {
            Infix::LeadsTo => scope.term_of(operand, &Sort::Pred)?,
            Infix::Star | Infix::Entails | Infix::Equivalent => {
                scope.term_that(operand, "an assertion or an action", |sort| {
                    sort.fits(&Sort::Pred) || *sort == Sort::Action
                })?
            }
            _ => return Ok(None),
        });
    }
    if terms.iter().any(|term| *term.sort() == Sort::Action) {
        terms = terms
            .into_iter()
            .zip(operands)
            .map(|(term, operand)| as_action(term, operand.span))
            .collect::<Result<_>>()?;
    }
    let whole = match (infix, &terms[..]) {
        (Infix::LeadsTo, [before, after]) => lrg::transition(before, after),
        (Infix::Entails, [left, right]) => left.entails(right),
        (Infix::Equivalent, [left, right]) => left.equivalent_to(right),
        _ => Term::star(terms),
    };
    whole.at(span).map(Some)
}

/// The claim that `written` makes.
pub(crate) fn triple(scope: &mut Scope<'_>, written: &Triple, span: Span) -> Result<Term> {
    let sharing = match &written.sharing {
        Some([rely, guarantee, invariant]) => Some(Sharing {
            rely: action(scope, rely)?,
            guarantee: action(scope, guarantee)?,
            invariant: scope.term_of(invariant, &Sort::Pred)?,
        }),
        None => None,
    };
    let pre = scope.term_of(&written.pre, &Sort::Pred)?;
    let (command, source) = command::statement(scope, &written.command, 0)?;
    scope.source.get_or_insert(source);
    lrg::Triple { pre, command, post: scope.term_of(&written.post, &Sort::Pred)?, sharing }
        .claim()
        .at(span)
}
