//! The stability of an assertion that has private parts too.

use palisade_kernel::Term;
use palisade_kernel::lrg::{Command, LrgOp, LrgRule, Sharing, Triple};

use super::execute;
use crate::Fact;
use crate::goal::Outcome;
use crate::lrg::goal::{Goal, attempt};

/// `stable(assertion, R ** Id)`. If there are theorems on stability at hand, it is first divided
/// into a private and a shared part, as for any command, so that they can serve for the latter.
pub(super) fn stability(goal: &Goal<'_>, sharing: &Sharing, assertion: &Term) -> Outcome<Fact> {
    if goal.lemmas.iter().any(|lemma| *lemma.core().op() == LrgOp::Stable.into())
        && let Some(fact) = attempt(by_skip(goal, sharing, assertion, execute))?
    {
        return Ok(fact);
    }
    goal.lemma(&sharing.is_stable(assertion)?)
}

/// `stable(assertion, R ** Id)`, since `prove` shows that `skip` keeps it true.
pub(super) fn by_skip<'a>(
    goal: &Goal<'a>,
    sharing: &Sharing,
    assertion: &Term,
    prove: impl FnOnce(Goal<'a>) -> Outcome<()>,
) -> Outcome<Fact> {
    let (pre, post, command) = (assertion.clone(), assertion.clone(), Term::of(Command::Skip, [])?);
    let idle = Triple { pre, command, post, sharing: Some(sharing.clone()) };
    goal.rules().by(LrgRule::StableSkip, [], [&goal.lemma_by(&idle.claim()?, prove)?])
}
