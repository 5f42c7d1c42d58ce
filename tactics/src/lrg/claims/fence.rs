//! Fences, by the three parts of the paper's Definition 5.7.

use palisade_kernel::lrg::{LrgOp, LrgRule};

use crate::goal::{Outcome, sides};
use crate::lrg::goal::{Goal, Hint};

/// Proves a goal `fences(I, a)`.
pub(crate) fn fenced(mut goal: Goal<'_>) -> Outcome<()> {
    let rules = goal.rules();
    for fence in goal.hypotheses(LrgOp::Fences)? {
        let (invariant, action) = sides(&fence)?;
        let meaning = rules.meaning(LrgRule::Fences, [invariant, action], &fence)?;
        for position in 0..3 {
            goal.facts.add(goal.prover().conjunct(&meaning, position)?);
        }
    }
    let (invariant, action) = (goal.left(), goal.right());
    let parts =
        goal.suffices(rules.backwards(LrgRule::Fences, [invariant, action])?)?.take_apart()?;
    // Precision is the last part, and the first that the user should hear of.
    for (position, part) in parts.iter().enumerate().rev() {
        let claim = &part.claim;
        part.close(part.lemma(claim).map_err(|mut stuck| {
            let hints =
                [Hint::MustStutter { action, claim }, Hint::MustStayInside { action, claim }];
            stuck.advice.extend(hints.into_iter().nth(position));
            stuck.needed_for("the fence", &goal.claim)
        })?);
    }
    Ok(())
}
