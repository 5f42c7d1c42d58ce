//! Triples, and the rules that hold whatever the program is.

use super::moves::ghost_move;
use super::{Action, GpsOp};
use crate::inference::{Inference, ensure_fresh};
use crate::{Error, Op, Result, Sort, Term};

/// The precondition, the program and the postcondition of a triple.
pub(super) fn parts(claim: &Term) -> Result<&[Term; 3]> {
    claim.expect(GpsOp::Triple, "a triple")
}

/// The triple whose postcondition is `post`, a template over [`result`].
pub(super) fn triple(pre: &Term, program: &Term, post: &Term) -> Result<Term> {
    Term::of(GpsOp::Triple, [pre, program, &post.under_binder("result", Sort::Int)?])
}

/// The triple of a program that gives `value` and leaves `post`.
pub(super) fn giving(pre: &Term, program: &Term, value: &Term, post: &Term) -> Result<Term> {
    triple(pre, program, &result()?.equals(value)?.beside(post)?)
}

/// The triple of a program that gives 0 and leaves `post`.
pub(super) fn leaving(pre: &Term, program: &Term, post: &Term) -> Result<Term> {
    giving(pre, program, &Term::int(0)?, post)
}

/// The value that a program gives, as its postcondition sees it.
pub(super) fn result() -> Result<Term> {
    Term::innermost(Sort::Int)
}

/// The action that `program` does, and its operands.
pub(super) fn action(program: &Term) -> Result<(&Action, &[Term])> {
    match program.shape() {
        (Op::Gps(GpsOp::Act(action)), operands) => Ok((action, operands)),
        _ => Err(Error::Shape("an action")),
    }
}

/// ```text
/// ──────────────────
/// { Q[v] } v { Q }
/// ```
pub(super) fn return_value(step: &Inference<'_>) -> Result<Term> {
    let ([value, post], []) = step.inputs()?;
    Term::of(GpsOp::Triple, [&post.at(value)?, &Term::of(GpsOp::Return, [value])?, post])
}

/// ```text
/// { P } e { Q }    Q[x] ** F |=> R    x is fresh
/// ────────────────────────────────
///       { P ** F } e { x. R }
/// ```
/// This is the frame rule too.
pub(super) fn consequence(step: &mut Inference<'_>) -> Result<Term> {
    let ([value], [first, second]) = step.inputs()?;
    let [before, after] = ghost_move(second)?;
    let (pre, program) = framed(step, first, value, before)?;
    Term::of(GpsOp::Triple, [&pre, program, &after.bind(value)?])
}

/// For a triple `{ P } e { Q }` and an assertion `Q[value] ** F`, gives `P ** F` and `e`.
pub(super) fn framed<'a>(
    step: &mut Inference<'_>,
    first: &'a Term,
    value: &Term,
    after: &Term,
) -> Result<(Term, &'a Term)> {
    let [pre, program, post] = parts(first)?;
    ensure_fresh(value, [post])?;
    step.fresh(value);
    Ok((pre.beside(&after.without(&post.at_variable(value)?)?)?, program))
}
