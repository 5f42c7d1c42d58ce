//! Derived rules about actions and stability.

use palisade_kernel::lrg::{LrgOp, LrgRule, id, nothing};
use palisade_kernel::{Op, Term};

use super::Rules;
use crate::Fact;
use crate::goal::{Outcome, Reason, Stuck, sides};

/// An action as `(before ~> after) ** same(kept)`, with the proofs that it is the same action.
pub(crate) struct CanonicalAction {
    pub(crate) before: Term,
    pub(crate) after: Term,
    pub(crate) kept: Term,
    /// From the action to this form.
    pub(crate) forward: Fact,
    /// From this form to the action.
    pub(crate) backward: Fact,
}

impl Rules<'_> {
    /// Joins the conjuncts of `action`, each of which must be a `~>` or a `same`.
    pub(crate) fn canonical(self, action: &Term) -> Outcome<CanonicalAction> {
        let (emp, unit, prover) = (Term::star([])?, nothing()?, self.0.prover);
        let both_ways =
            |fact: Fact| Ok::<_, Stuck>([prover.conjunct(&fact, 1)?, prover.conjunct(&fact, 0)?]);
        let mut steps = vec![
            both_ways(self.by(LrgRule::Unit, [action], [])?)?,
            both_ways(self.by(LrgRule::Unit, [&unit], [])?)?,
            [self.by(LrgRule::Exact, [&emp], [])?, self.by(LrgRule::Stutter, [&emp], [])?],
        ];
        let (mut before, mut after, mut kept) = (emp.clone(), emp.clone(), emp);
        for conjunct in action.conjuncts() {
            match conjunct.shape() {
                (Op::Lrg(LrgOp::Transition), [from, to]) => {
                    let ends = [&before, &after, from, to];
                    steps.push(both_ways(self.by(LrgRule::SplitTransition, ends, [])?)?);
                    (before, after) = (before.beside(from)?, after.beside(to)?);
                }
                (Op::Lrg(LrgOp::Same), [still]) => {
                    steps.push(both_ways(self.by(LrgRule::SplitSame, [&kept, still], [])?)?);
                    kept = kept.beside(still)?;
                }
                _ => return Err(Reason::Missing(conjunct.clone()).into()),
            }
        }
        let start = self.reflexive(action)?;
        let forward = self.compose(start.clone(), steps.iter().map(|[step, _]| step))?;
        let backward = steps.iter().try_fold(start, |chain, [_, step]| self.cut(step, &chain))?;
        Ok(CanonicalAction { before, after, kept, forward, backward })
    }

    /// `stable(I, R)` from `fences(I, R)`, since such a rely ends in `I`.
    pub(crate) fn invariant_is_stable(self, fence: &Fact) -> Outcome<Fact> {
        let (emp, (invariant, rely), prover) = (Term::star([])?, sides(fence)?, self.0.prover);
        let bound =
            prover.conjunct(&self.meaning(LrgRule::Fences, [invariant, rely], fence)?, 1)?;
        let rest = Term::of(Op::And, [&emp, &Term::of(LrgOp::Septract, [invariant, invariant])?])?;
        let ends = self.beside(&self.project(&rest, &emp)?, &self.reflexive(invariant)?)?;
        let suffices =
            self.backwards(LrgRule::Interference, [invariant, invariant, &emp, invariant])?;
        let padded = self.cut(&bound, &self.canonical(sides(&bound)?.1)?.forward)?;
        self.cut(&padded, &prover.modus_ponens(&suffices, &ends)?)
    }

    /// `stable(assertion, Id)`.
    pub(crate) fn stable_under_id(self, assertion: &Term) -> Outcome<Fact> {
        let (emp, truth) = (Term::star([])?, Term::bool(true)?);
        let septraction = Term::of(LrgOp::Septract, [&emp, assertion])?;
        let projection = self.project(&Term::of(Op::And, [&truth, &septraction])?, &septraction)?;
        let returns = self.cut(&projection, &self.by(LrgRule::SeptractEmp, [assertion], [])?)?;
        let suffices = self.backwards(LrgRule::Interference, [&emp, &emp, &truth, assertion])?;
        let padded = self.backwards(LrgRule::Unit, [&id()?])?;
        self.cut(&padded, &self.0.prover.modus_ponens(&suffices, &returns)?)
    }
}
