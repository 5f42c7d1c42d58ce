//! From the assertions and triples of GPS+ to terms.

use std::rc::Rc;

use palisade_kernel::gps::{GpsOp, Modality};
use palisade_kernel::{Sort, Term};
use palisade_program::kernel;
use palisade_source::{Diagnostic, Span};

use super::ast::Form;
use super::program::Running;
use super::{action, program, record, state};
use crate::ast::{Expr, Ident};
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Scope, ensure_count};

/// The assertions that are written as applications.
pub(crate) const BUILTINS: &[&str] =
    &["uninit", "at", "packed", "own", "known", "shareable", "pending"];

/// The assertion `name(args)`, if `name` is one of [`BUILTINS`].
pub(crate) fn builtin(
    scope: &mut Scope<'_>,
    name: &str,
    args: &[Expr],
    span: Span,
) -> Result<Option<Term>> {
    let (op, sorts): (_, &[Sort]) = match name {
        "at" => return at(scope, args, span).map(Some),
        "uninit" => (GpsOp::Uninit, &[Sort::Int]),
        "packed" => (GpsOp::Packed, &[Sort::Escrow]),
        "own" => (GpsOp::Own, &[Sort::Ghost, Sort::Element]),
        "known" => (GpsOp::Modal(Modality::Known), &[Sort::Assertion]),
        "shareable" => (GpsOp::Modal(Modality::Shareable), &[Sort::Assertion]),
        "pending" => (GpsOp::Modal(Modality::Pending), &[Sort::Assertion]),
        _ => return Ok(None),
    };
    Term::new(op.into(), scope.arguments(name, args, sorts, span)?).at(span).map(Some)
}

fn at(scope: &mut Scope<'_>, args: &[Expr], span: Span) -> Result<Term> {
    ensure_count("at", 3, args.len(), span)?;
    let (address, protocol) = (scope.integer(&args[0])?, scope.term_of(&args[1], &Sort::Protocol)?);
    let state = state(scope, &args[2], &protocol)?;
    Term::new(GpsOp::At.into(), [address, protocol, state]).at(span)
}

/// The term for `form`, which outside a program must be a triple or a field.
pub(crate) fn form(scope: &mut Scope<'_>, form: &Form, span: Span) -> Result<Term> {
    let (pre, program, post) = match form {
        Form::Triple { pre, program, post } => (pre, program, post),
        Form::Field(whole, field) => {
            return record::address(scope.table, scope.integer(whole)?, field);
        }
        _ => return Err(Diagnostic::new(span, "expected a term, found a program")),
    };
    let pre = scope.assertion(pre)?;
    let Running { program, source, tree } = match action_on_terms(scope, program) {
        Some(action) => action,
        None => program::in_scope(scope, program)?,
    };
    if scope.source.is_none() {
        (scope.source, scope.program) = (Some(source), tree.map(Rc::new));
    }
    let result = Ident { text: "result".into(), span };
    let post = scope.over_integers(&result, |scope| scope.assertion(post))?;
    Term::new(GpsOp::Triple.into(), [pre, program, post]).at(span)
}

/// The program `expr`, if it is one action and its operands are integer terms of the logic.
fn action_on_terms(scope: &mut Scope<'_>, expr: &Expr) -> Option<Running> {
    let (operation, operands) = action::read(scope.table, expr).ok()?;
    let action = kernel::action(&operation, operands.len())?;
    let values = operands.iter().map(|operand| match operand {
        action::Argument::Written(operand) => scope.integer(operand).ok(),
        action::Argument::One => Term::int(1).ok(),
    });
    let program = Term::new(GpsOp::Act(action).into(), values.collect::<Option<Vec<_>>>()?).ok()?;
    Some(program::acting(scope.table, operation, program, expr.span))
}
