//! A PCM whose operations are formulas over a type.

use palisade_kernel::{Op, Sort, Term};
use palisade_source::Diagnostic;

use super::build::exists;
use super::{Head, Operations};
use crate::ast::{Expr, ExprKind, Ident, Type};
use crate::diagnostic::{Locate, Result};
use crate::gps::ast::Operation;
use crate::print::print_sort;
use crate::resolve::{Scope, guards};

pub(super) fn resolve(
    scope: &mut Scope<'_>,
    head: Head<'_>,
    ty: &Type,
    members: &[Term; 2],
) -> Result<Operations> {
    let Ident { text: name, span } = head.name;
    let unit = scope.term_of(&head.written.unit, &ty.sort())?;
    let compose = formula(scope, head, Operation::Compose, members, &ty.sort())?;
    let rest = scope.variable("rest", ty.sort(), *span)?;
    Ok(Operations {
        carrier: guards(ty, &members[0]).and_then(Term::and).at(*span)?,
        valid: validity(scope, head, members)?,
        compose: compose
            .ok_or_else(|| Diagnostic::new(*span, format!("`{name}` needs `compose(a, b) = …`")))?,
        core: formula(scope, head, Operation::Core, members, &ty.sort())?.unwrap_or(unit.clone()),
        unit,
        includes: exists(&rest, head.is_rest(members, &rest)).0.at(*span)?,
    })
}

/// The formula for `valid`, which is `true` unless it is given.
pub(super) fn validity(scope: &mut Scope<'_>, head: Head<'_>, members: &[Term; 2]) -> Result<Term> {
    let given = formula(scope, head, Operation::Valid, members, &Sort::Bool)?;
    given.map_or_else(|| Term::bool(true).at(head.name.span), Ok)
}

/// The one equation for `operation`, on `members`.
fn formula(
    scope: &mut Scope<'_>,
    head: Head<'_>,
    operation: Operation,
    members: &[Term; 2],
    sort: &Sort,
) -> Result<Option<Term>> {
    let mut equations = head.written.equations.iter().filter(|it| it.operation == operation);
    let Some(equation) = equations.next() else {
        return Ok(None);
    };
    if let Some(second) = equations.next() {
        let what = format!("`{}`", operation.name());
        return Err(Diagnostic::repeated(second.span, &what, equation.span));
    }
    scope.enclosed(|scope| {
        for (pattern, member) in equation.arguments.iter().zip(members) {
            destructure(scope, pattern, member)?;
        }
        scope.term_of(&equation.value, sort).map(Some)
    })
}

/// Makes the names in `pattern` stand for the parts of `value`.
fn destructure(scope: &mut Scope<'_>, pattern: &Expr, value: &Term) -> Result<()> {
    let span = pattern.span;
    match (&pattern.kind, value.sort()) {
        (ExprKind::Wildcard, _) => Ok(()),
        (ExprKind::Name(name), _) => {
            scope.define(&Ident { text: name.clone(), span }, value.clone())
        }
        (ExprKind::Tuple(patterns), Sort::Tuple(fields)) if patterns.len() == fields.len() => {
            patterns.iter().zip(0..).try_for_each(|(pattern, index)| {
                destructure(scope, pattern, &Term::of(Op::Field(index), [value]).at(span)?)
            })
        }
        (_, sort) => {
            let message = format!("expected a name or a pattern for `{}`", print_sort(sort));
            Err(Diagnostic::new(span, message))
        }
    }
}
