//! Septraction on the right.
//!
//! No rule of the kernel says that a state exists. So the part that a septraction adds must be
//! empty, or lie beside it, or be promised by a septraction on the left.

use palisade_kernel::lrg::{LrgOp, LrgRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Term};

use super::heap::has;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Outcome, sides};

/// What to tell the user about a septraction that is not proved.
pub(super) const LIMITS: &str = "no rule says that a state exists, so `septract(p, q)` can be proved \
    only from another septraction, beside `p`, or where `p` holds of `emp`";

impl Search<'_> {
    /// `source |- wanted`, if that is a septraction that follows from another or adds nothing.
    pub(super) fn septraction(
        &self,
        goal: &Goal,
        source: &Term,
        wanted: &Term,
    ) -> Outcome<Option<Fact>> {
        if *wanted.op() != LrgOp::Septract.into() {
            return Ok(None);
        } else if source.op() == wanted.op()
            && let Some(fact) = self.attempt(self.congruent(goal, source, wanted))?
        {
            return Ok(Some(fact));
        }
        let (emp, itself) = (Term::star([])?, self.prover.reflexive(source)?);
        let empty = Term::of(LrgOp::Septract, [&emp, source])?;
        let Some(weakening) = self.attempt(self.congruent(goal, &empty, wanted))? else {
            return Ok(None);
        };
        let steps = [
            self.by(SeparationRule::AndIntro, [], [&itself, &itself])?,
            self.by(LrgRule::SeptractIntro, [&emp, source, source], [])?,
            self.by(SeparationRule::AndElim, [&Term::of(Op::And, [source, &empty])?, &empty], [])?,
        ];
        Ok(Some(steps.iter().try_rfold(weakening, |rest, step| self.prover.cut(step, &rest))?))
    }

    /// `from |- to` for two septractions, each side of one entailing that of the other.
    fn congruent(&self, goal: &Goal, from: &Term, to: &Term) -> Outcome<Fact> {
        let mut chain = self.prover.reflexive(from)?;
        for (position, (old, new)) in from.args().iter().zip(to.args()).enumerate() {
            let lemma = self.lemma(goal, &old.entails(new)?)?;
            let step = self.monotone(goal, sides(&chain)?.1, position, lemma)?;
            chain = self.prover.cut(&chain, &step)?;
        }
        Ok(chain)
    }

    /// `goal` with `(p ** true) && q` for a `p ** septract(p, q)` on its right, if it has one.
    pub(super) fn rejoined(&self, goal: &Goal) -> Outcome<Option<Goal>> {
        let (right, truth) = (goal.right(), Term::bool(true)?);
        for conjunct in right.conjuncts() {
            if let (Op::Lrg(LrgOp::Septract), [part, whole]) = conjunct.shape()
                && has(right, &part.beside(conjunct)?)
            {
                let padded = Term::of(Op::And, [&truth, conjunct])?;
                let elimination = self.by(SeparationRule::AndElim, [&padded, conjunct], [])?;
                let lemma = self.prover.cut(
                    &self.by(LrgRule::SeptractIntro, [part, &truth, whole], [])?,
                    &self.prover.cut(&elimination, &self.prover.reflexive(right)?)?,
                )?;
                return self.strengthen(goal, &sides(&lemma)?.0.clone(), lemma).map(Some);
            }
        }
        Ok(None)
    }
}
