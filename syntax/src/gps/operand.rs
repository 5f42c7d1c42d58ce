//! The operands of a triple about one call or action, which may be terms of the logic.
//!
//! A specification such as `{ P } get(slot(n)) { Q }` is most useful with a term for its operand. But
//! a term has no effects and no faults, so it may stand only where code of the same text has none:
//! `assert(1 % 0)` and `assert(racy(0))` are code. `#(…)` marks a term that is meant as one.

use num_bigint::{BigInt, Sign};
use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Term};
use palisade_program::kernel;

use super::action::{self, Argument};
use super::ast::{Form, Value};
use super::program::{self, Running};
use crate::ast::{Expr, ExprKind, Infix};
use crate::diagnostic::{Locate, Result};
use crate::resolve::Scope;

/// How many facts and operators lie between a divisor and the number that bounds it, at most.
const DEPTH: usize = 4;

/// The program `expr` as one step on terms, if it can be read so, after the precondition `pre`.
pub(super) fn on_terms(scope: &mut Scope<'_>, pre: &Term, expr: &Expr) -> Result<Option<Running>> {
    if expr.form::<Value>().is_some() {
        let program = Term::of(GpsOp::Return, [&scope.integer(expr)?]).at(expr.span)?;
        return Ok(Some(program::returning(program, expr.span)));
    }
    let Ok((operation, operands)) = action::read(scope.table, expr) else { return Ok(None) };
    let Some(action) = kernel::action(&operation, operands.len()) else { return Ok(None) };
    let mut facts = Vec::new();
    scope.assumptions.iter().chain([pre]).for_each(|fact| conjuncts(fact, &mut facts));
    let (mut values, mut worst) = (Vec::new(), Effect::None);
    for operand in operands {
        values.push(match operand {
            Argument::One => Term::int(1).at(expr.span)?,
            Argument::Written(operand) if operand.form::<Value>().is_some() => {
                scope.integer(operand)?
            }
            Argument::Written(operand) => {
                let Ok(value) = scope.integer(operand) else { return Ok(None) };
                worst = worst.max(effect(scope, &facts, operand));
                value
            }
        });
    }
    // Text that is no program at all, such as `f(m[i] / n)`, has only the one reading.
    if worst == Effect::Certain
        || worst == Effect::MayFault && program::in_scope(scope, expr).is_ok()
    {
        return Ok(None);
    }
    let program = Term::new(GpsOp::Act(action).into(), values).ok();
    Ok(program.map(|program| program::acting(scope.table, operation, program, expr.span)))
}

/// What an operand would do as code, besides giving its value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    None,
    /// It divides or shifts by something that is not plainly allowed.
    MayFault,
    /// It calls a function, or is sure to fault.
    Certain,
}

/// What `expr` would do as code, where `facts` hold.
fn effect(scope: &mut Scope<'_>, facts: &[Term], expr: &Expr) -> Effect {
    let mut own = Effect::None;
    let parts: Vec<&Expr> = match &expr.kind {
        ExprKind::Apply(name, _) if action::is_code(scope.table, name, expr) => {
            return Effect::Certain;
        }
        ExprKind::Apply(_, args) => args.iter().collect(),
        ExprKind::Not(inner) | ExprKind::Negate(inner) => vec![inner],
        ExprKind::Chain(first, rest) => {
            own = rest
                .iter()
                .map(|(infix, right)| fault(scope, facts, *infix, right))
                .fold(own, Effect::max);
            rest.iter().map(|(_, operand)| operand).chain([&**first]).collect()
        }
        ExprKind::If(arms, otherwise) => arms
            .iter()
            .flat_map(|(test, branch)| [test, branch])
            .chain(otherwise.as_deref())
            .collect(),
        _ if let Some(Form::Field(address, _)) = expr.form() => vec![address],
        // No program has the other forms, so nobody takes what is inside them for code.
        _ => Vec::new(),
    };
    parts.into_iter().map(|part| effect(scope, facts, part)).fold(own, Effect::max)
}

/// Whether `infix` would fault with `right` as its right operand, as far as `facts` plainly show.
fn fault(scope: &mut Scope<'_>, facts: &[Term], infix: Infix, right: &Expr) -> Effect {
    let is_division = matches!(infix, Infix::Div | Infix::Rem);
    if !is_division && !matches!(infix, Infix::ShiftLeft | Infix::ShiftRight) {
        return Effect::None;
    }
    let Ok(right) = scope.integer(right) else { return Effect::Certain };
    let forbidden = if is_division { Sign::NoSign } else { Sign::Minus };
    if let Some(constant) = scope.table.gps().constants.integer(&right) {
        return if constant.sign() == forbidden { Effect::Certain } else { Effect::None };
    }
    let excludes_zero = |fact: &Term| match fact.shape() {
        (Op::Not, [equation]) if let (Op::Eq, [a, b]) = equation.shape() => {
            [(a, b), (b, a)].iter().any(|(a, b)| **a == right && b.as_int() == Some(&BigInt::ZERO))
        }
        _ => false,
    };
    let is_bounded =
        lower_bound(scope, facts, &right, DEPTH).is_some_and(|it| it.sign() > forbidden);
    if is_bounded || is_division && facts.iter().any(excludes_zero) {
        Effect::None
    } else {
        Effect::MayFault
    }
}

/// A number that `term` is at least, by its form and the inequalities among `facts`.
fn lower_bound(scope: &Scope<'_>, facts: &[Term], term: &Term, depth: usize) -> Option<BigInt> {
    if let Some(constant) = scope.table.gps().constants.integer(term) {
        return Some(constant);
    }
    let depth = depth.checked_sub(1)?;
    let bound = |term| lower_bound(scope, facts, term, depth);
    let by_form = match term.shape() {
        (Op::Add, summands) => summands.iter().map(bound).sum(),
        (Op::Sub, [left, right]) => {
            bound(left).zip(right.as_int()).map(|(left, right)| left - right)
        }
        (Op::Mul, factors) => {
            factors.iter().map(|it| bound(it).filter(|it| it.sign() != Sign::Minus)).product()
        }
        (Op::Max, operands) => operands.iter().filter_map(bound).max(),
        _ => None,
    };
    let about =
        facts.iter().filter(|fact| matches!(fact.op(), Op::Le | Op::Lt) && fact.args()[1] == *term);
    let by_facts = about
        .take(DEPTH)
        .filter_map(|fact| Some(bound(&fact.args()[0])? + u8::from(*fact.op() == Op::Lt)));
    by_facts.chain(by_form).max()
}

/// Adds to `facts` what `assertion` says outright.
fn conjuncts(assertion: &Term, facts: &mut Vec<Term>) {
    match assertion.op() {
        Op::And => assertion.args().iter().for_each(|part| conjuncts(part, facts)),
        Op::Star => assertion.conjuncts().for_each(|part| conjuncts(part, facts)),
        _ => facts.push(assertion.clone()),
    }
}
