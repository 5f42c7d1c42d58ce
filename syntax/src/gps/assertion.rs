//! From the assertions and triples of GPS+ to terms.

use std::rc::Rc;

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Sort, Term};
use palisade_source::{Diagnostic, Span};

use super::ast::Form;
use super::program::Running;
use super::{operand, program, record};
use crate::ast::{Expr, Ident};
use crate::diagnostic::{Locate, Result};
use crate::resolve::Scope;

/// `address |->[fraction] value`, where the value may be `_`.
pub(super) fn share(
    scope: &mut Scope<'_>,
    [address, fraction, value]: [&Expr; 3],
    span: Span,
) -> Result<Term> {
    let part = |scope: &mut Scope<'_>, value: Term| {
        let (address, fraction) = (scope.integer(address)?, scope.term_of(fraction, &Sort::Rat)?);
        Term::new(GpsOp::Share.into(), [address, value, fraction]).at(span)
    };
    if !value.is_wildcard() {
        let value = scope.integer(value)?;
        return part(scope, value);
    }
    let any = Term::new(Op::Bound(0, Sort::Int), []).at(span)?;
    let cell = scope.over_integers(&Ident { text: "_".into(), span }, |scope| part(scope, any))?;
    Term::new(Op::Exists, [cell]).at(span)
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
    let Running { program, source, tree } = match operand::on_terms(scope, &pre, program)? {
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
