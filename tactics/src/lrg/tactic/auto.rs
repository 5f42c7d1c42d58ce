//! Proving a goal with no help from the user.

use palisade_kernel::lrg::LrgOp;
use palisade_kernel::{Op, Sort};

use crate::goal::Outcome;
use crate::lrg::claims::{
    entail, fenced, imply, precise, stable, with_hypotheses, with_induction, with_views,
};
use crate::lrg::goal::{Goal, or_else};
use crate::lrg::program::execute;
use crate::lrg::simplify::normalise;
use crate::quote::Brief;

/// The tactic `auto`. It tries induction on an entailment, which [`solve`] does not: a side
/// condition that needs it is better made a theorem.
pub(super) fn auto(goal: Goal<'_>) -> Outcome<()> {
    let Some(goal) = goal.unless_absurd()? else { return Ok(()) };
    or_else(solve(goal.clone()), || {
        if *goal.claim.op() != Op::Entails || *goal.left().sort() != Sort::Pred {
            return Ok(false);
        }
        with_induction(normalise(goal)?).map(|()| true)
    })
}

/// Proves `goal`, whatever it claims. This is the solver for every side condition.
pub(super) fn solve(goal: Goal<'_>) -> Outcome<()> {
    let _span = tracing::debug_span!("prove", claim = %Brief(&goal.claim)).entered();
    dispatch(goal).inspect_err(|stuck| tracing::debug!("stuck: {}", stuck.reason))
}

fn dispatch(goal: Goal<'_>) -> Outcome<()> {
    if let Some(fact) = goal.by_theorem(&goal.claim)? {
        tracing::debug!("it is at hand");
        goal.close(fact);
        return Ok(());
    }
    match goal.claim.shape() {
        (Op::Entails, sides) if sides.iter().any(|side| *side.sort() == Sort::Action) => {
            with_hypotheses(goal, imply)
        }
        (Op::Entails, _) => with_hypotheses(goal, entail),
        (Op::Lrg(LrgOp::Precise), _) => precise(&goal),
        (Op::Lrg(LrgOp::Fences), _) => fenced(goal),
        (Op::Lrg(LrgOp::Stable), _) => stable(goal),
        (Op::Lrg(LrgOp::Sequential | LrgOp::Concurrent), _) => with_views(goal, &execute),
        (Op::And | Op::Forall | Op::Implies, _) if *goal.claim.sort() == Sort::Claim => {
            goal.take_apart()?.into_iter().try_for_each(solve)
        }
        _ => goal.prove(&goal.claim).map(|fact| goal.close(fact)),
    }
}
