//! The sequential rules for commands that take one step. Variables are resources, as in Parkinson,
//! Bornat and Calcagno, so no rule has a condition on the variables that a command modifies.

use super::code::variable;
use super::{Command, LrgOp, evaluate};
use crate::inference::Inference;
use crate::{Error, Name, Op, Result, Sort, Term};

/// ```text
/// { p } skip { p }
/// { var(t, v) ** f } t = E { var(t, e) ** f }
/// { var(t, v) ** e |-> w ** f } t = [E] { var(t, w) ** e |-> w ** f }
/// { e |-> w ** f } [E] = E′ { e |-> e′ ** f }
/// { e |-> w ** f } dispose(E) { f }
/// { var(t, v) ** f } release t { f }
/// { var(t, v) ** f } t = cons(E…) { exists l. (var(t, l) ** l |-> e₀ ** l + 1 |-> e₁ … ** f) && 0 < l }
/// ```
/// `e` is the value of `E` in the precondition, which must own each variable that `E` reads.
pub(super) fn primitive(step: &Inference<'_>) -> Result<Term> {
    let ([pre, command], []) = step.inputs()?;
    let (Op::Lrg(LrgOp::Command(kind)), operands) = command.shape() else {
        return Err(Error::Shape("a command of one step"));
    };
    let values = operands.iter().map(|operand| evaluate(operand, pre));
    let post = match (kind, values.collect::<Result<Vec<_>>>()?.as_slice()) {
        (Command::Skip, []) => pre.clone(),
        (Command::Assign(name), [value]) => assigned(pre, name, value)?,
        (Command::Load(name), [address]) => assigned(pre, name, cell(pre, address)?.1)?,
        (Command::Store, [address, value]) => pre
            .without(cell(pre, address)?.0)?
            .beside(&Term::of(Op::PointsTo, [address, value])?)?,
        (Command::Dispose, [address]) => pre.without(cell(pre, address)?.0)?,
        (Command::Release(name), []) => pre.without(variable(pre, name)?.0)?,
        (Command::Cons(name), values) => allocated(pre, name, values)?,
        _ => return Err(Error::Shape("a command of one step")),
    };
    Term::of(LrgOp::Sequential, [pre, command, &post])
}

/// The conjunct `address |-> value` of `assertion`, and that value.
fn cell<'a>(assertion: &'a Term, address: &Term) -> Result<(&'a Term, &'a Term)> {
    let found = assertion.only_conjunct(|conjunct| match conjunct.shape() {
        (Op::PointsTo, [here, value]) if here == address => Some((conjunct, value)),
        _ => None,
    });
    found.ok_or(Error::MissingConjunct)
}

fn assigned(pre: &Term, name: &Name, value: &Term) -> Result<Term> {
    pre.without(variable(pre, name)?.0)?.beside(&Term::of(LrgOp::Var(name.clone()), [value])?)
}

fn allocated(pre: &Term, name: &Name, values: &[Term]) -> Result<Term> {
    let base = Term::innermost(Sort::Int)?;
    let mut parts = vec![assigned(pre, name, &base)?];
    for (offset, value) in values.iter().enumerate() {
        let shifted = Term::of(Op::Add, [&base, &Term::int(offset)?])?;
        parts.push(Term::of(Op::PointsTo, [if offset == 0 { &base } else { &shifted }, value])?);
    }
    let body =
        Term::of(Op::And, [&Term::star(parts)?, &Term::of(Op::Lt, [&Term::int(0)?, &base])?])?;
    Term::new(Op::Exists, [body.under_binder(name, Sort::Int)?])
}
