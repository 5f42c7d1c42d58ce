//! Working on one assertion deep inside the left side.
//!
//! The left rules act on the top of a precondition. To reach under `&&`, `~>`, `same` or a
//! septraction, or into a concurrent triple, the kernel's `Pointwise` restates the claim with the
//! inner assertion as its precondition. The goals that the work leaves are then restated back.

use palisade_kernel::lrg::{LrgOp, LrgRule, Triple};
use palisade_kernel::{Sort, Term};

use super::{Goal, Premise};
use crate::Fact;
use crate::goal::{Outcome, Reason, sides};
use crate::lrg::form::{has, inner_heaps, reaches, with_argument};

impl<'a> Goal<'a> {
    /// Runs `work` on a goal with the same left side, on which the left rules may act.
    pub(crate) fn pointwise(
        self,
        work: impl FnOnce(Goal<'a>) -> Outcome<Vec<Goal<'a>>>,
    ) -> Outcome<Vec<Goal<'a>>> {
        if *self.claim.op() != LrgOp::Concurrent.into() {
            return work(self);
        }
        self.on_part(self.left(), work)
    }

    /// Runs `work` on a goal whose left side is only `part` of this one's.
    pub(crate) fn on_part(
        &self,
        part: &Term,
        work: impl FnOnce(Goal<'a>) -> Outcome<Vec<Goal<'a>>>,
    ) -> Outcome<Vec<Goal<'a>>> {
        let place = self.prover().fresh("X", Sort::Pred)?;
        self.focus(&self.claim_with(part, &place)?, &place, part, work)
    }

    /// Runs `work` on a goal whose left side is the argument at `position` of `conjunct`, which is
    /// at hand.
    pub(crate) fn inside(
        &self,
        conjunct: &Term,
        position: usize,
        work: impl FnOnce(Goal<'a>) -> Outcome<Vec<Goal<'a>>>,
    ) -> Outcome<Vec<Goal<'a>>> {
        let place = self.prover().fresh("X", Sort::Pred)?;
        let context =
            self.claim_with(conjunct, &with_argument(conjunct, position, place.clone())?)?;
        self.focus(&context, &place, &conjunct.args()[position], work)
    }

    /// Runs `work` on `part`. The goal's claim is `context` with `part` for `place`.
    fn focus(
        &self,
        context: &Term,
        place: &Term,
        part: &Term,
        work: impl FnOnce(Goal<'a>) -> Outcome<Vec<Goal<'a>>>,
    ) -> Outcome<Vec<Goal<'a>>> {
        let function = context.bind(place)?;
        let focused = self.subgoal(Term::of(LrgOp::Pointwise, [part, &function])?);
        let mut premises = vec![Premise::from(&focused)];
        if let Ok(Triple { post, sharing: Some(sharing), .. }) = self.triple() {
            let [rely, guarantee] = self.conditions(&sharing).fences()?;
            let within = self.conditions(&sharing).within(&post)?;
            premises.extend([within, rely, guarantee].map(Premise::Proved));
        }
        self.justify(LrgRule::FromPointwise, &[context, place, part], premises);
        let restated = |inner: Goal<'a>| {
            let (terms, claim) = ([context, place, inner.left()], function.at(inner.left())?);
            Ok(inner.reduce(LrgRule::ToPointwise, &terms, &[], claim))
        };
        work(focused)?.into_iter().map(restated).collect()
    }

    /// As [`Goal::weaken`], wherever the left rules can reach the left side of `lemma`.
    pub(crate) fn weaken_within(self, lemma: &Fact) -> Outcome<Goal<'a>> {
        let old = sides(lemma)?.0;
        if has(self.left(), old) {
            return self.weaken(lemma.clone());
        }
        for conjunct in self.left().conjuncts() {
            if let Some(position) = inner_heaps(conjunct).iter().position(|it| reaches(it, old)) {
                let work = |inner: Goal<'a>| Ok(vec![inner.weaken_within(lemma)?]);
                return Ok(self.inside(conjunct, position, work)?.remove(0));
            }
        }
        Err(Reason::Missing(old.clone()).into())
    }
}
