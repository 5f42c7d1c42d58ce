//! Sequences, branches, loops and calls. `J` is `R; G; I |-`, or nothing: for a sequential triple,
//! `I` is `emp` and there is no premise on `R`.

use super::op::at_least;
use super::triple::ensure_conditions;
use super::{Command, LrgOp, Triple, guard_is, is_defined};
use crate::inference::{Inference, ensure_same};
use crate::{Error, Op, Result, Term, Theory};

/// P-SEQ.
/// ```text
/// J { p } C₁ { r }    J { r } C₂ { q }
/// ────────────────────────────────────
///        J { p } C₁; C₂ { q }
/// ```
pub(super) fn sequence(step: &Inference<'_>) -> Result<Term> {
    let ([], [first, second]) = step.inputs()?;
    let (head, rest) = (Triple::of(first)?, Triple::of(second)?);
    ensure_same(second, &head.with(&head.post, &rest.command, &rest.post)?, "the second triple")?;
    head.with(&head.pre, &Term::of(Command::Seq, [&head.command, &rest.command])?, &rest.post)
}

/// `assertion && B` or `assertion && ¬B`.
pub(super) fn tested(assertion: &Term, guard: &Term, value: bool) -> Result<Term> {
    Term::of(Op::And, [assertion, &guard_is(guard, value)?])
}

/// The claim `p |- variables ** I`.
fn is_private(triple: &Triple, variables: Term) -> Result<(Term, &'static str)> {
    let shared = triple.sharing.iter().map(|sharing| sharing.invariant.clone());
    let needed = Term::star(shared.chain([variables]))?;
    Ok((triple.pre.entails(&needed)?, "the premise that the variables are private"))
}

/// P-IF.
/// ```text
/// p |- (B = B) ** I    J { p && B } C₁ { q }    J { p && ¬B } C₂ { q }
/// ────────────────────────────────────────────────────────────────────
///                J { p } if B { C₁ } else { C₂ } { q }
/// ```
pub(super) fn if_else(step: &Inference<'_>) -> Result<Term> {
    let [claim] = step.terms()?;
    let triple = Triple::of(claim)?;
    let [guard, then, otherwise] = triple.command.expect(Command::If, "an `if`")?;
    let branch = |value, body| triple.with(&tested(&triple.pre, guard, value)?, body, &triple.post);
    let needed = [
        is_private(&triple, is_defined(guard)?)?,
        (branch(true, then)?, "the first branch"),
        (branch(false, otherwise)?, "the second branch"),
    ];
    ensure_conditions(&step.all_premises(), &needed)?;
    Ok(claim.clone())
}

/// P-WHILE.
/// ```text
/// p |- (B = B) ** I    J { p && B } C { p }    stable(p, R ** Id)
/// ───────────────────────────────────────────────────────────────
///                J { p } while B { C } { p && ¬B }
/// ```
/// The second premise includes `fences(I, R)`.
pub(super) fn while_loop(step: &Inference<'_>) -> Result<Term> {
    let [claim] = step.terms()?;
    let triple = Triple::of(claim)?;
    let [guard, body] = triple.command.expect(Command::While, "a `while`")?;
    ensure_same(&triple.post, &tested(&triple.pre, guard, false)?, "the postcondition")?;
    let turn = triple.with(&tested(&triple.pre, guard, true)?, body, &triple.pre)?;
    let mut needed = vec![is_private(&triple, is_defined(guard)?)?, (turn, "the body of the loop")];
    if let Some(sharing) = &triple.sharing {
        needed.push((sharing.is_stable(&triple.pre)?, "the stability of the loop's invariant"));
    }
    ensure_conditions(&step.all_premises(), &needed)?;
    Ok(claim.clone())
}

/// ```text
/// p |- var(t, v) ** true ** I    J { p } C[v] { q }
/// ─────────────────────────────────────────────────
///            J { p } let x = t; C[x] { q }
/// ```
pub(super) fn let_in(step: &Inference<'_>) -> Result<Term> {
    let [claim, value] = step.terms()?;
    let triple = Triple::of(claim)?;
    let (Op::Lrg(LrgOp::Read(name)), [body]) = triple.command.shape() else {
        return Err(Error::Shape("a `let`"));
    };
    let needed = [
        is_private(&triple, at_least(&Term::of(LrgOp::Var(name.clone()), [value])?)?)?,
        (triple.with(&triple.pre, &body.at(value)?, &triple.post)?, "the body"),
    ];
    ensure_conditions(&step.all_premises(), &needed)?;
    Ok(claim.clone())
}

impl Theory {
    /// A command that takes the very same steps as `command`, and starts with a simpler one.
    ///
    /// A call is its body, `(a; b); c` is `a; (b; c)`, and what follows an `if` or a `let` goes
    /// inside it.
    pub fn rearranged(&self, command: &Term) -> Result<Term> {
        let Ok([head, rest]) = command.expect(Command::Seq, "a sequence") else {
            return self.unfold(command);
        };
        let then_rest = |first: &Term| Term::of(Command::Seq, [first, rest]);
        match head.shape() {
            (Op::Named(_), _) => then_rest(&self.unfold(head)?),
            (Op::Lrg(LrgOp::Command(Command::Seq)), [first, second]) => {
                Term::of(Command::Seq, [first, &then_rest(second)?])
            }
            (Op::Lrg(LrgOp::Command(Command::If)), [guard, then, otherwise]) => {
                Term::of(Command::If, [guard, &then_rest(then)?, &then_rest(otherwise)?])
            }
            (Op::Lrg(LrgOp::Read(_)), [binder]) if rest.is_closed() => {
                let inside = binder.args().iter().map(then_rest).collect::<Result<_>>()?;
                head.with_args(vec![binder.with_args(inside)?])
            }
            _ => Err(Error::Shape("a call, a sequence, an `if` or a `let` at the head")),
        }
    }
}

/// ```text
/// J { p } C′ { q }    C′ is C, rearranged
/// ────────────────
/// J { p } C { q }
/// ```
pub(super) fn rearrange(step: &Inference<'_>) -> Result<Term> {
    let ([command], [premise]) = step.inputs()?;
    let triple = Triple::of(premise)?;
    ensure_same(&triple.command, &step.theory.rearranged(command)?, "the command of the premise")?;
    triple.with(&triple.pre, command, &triple.post)
}
