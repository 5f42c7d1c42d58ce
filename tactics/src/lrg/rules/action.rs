//! Derived rules about actions and stability.

use palisade_kernel::lrg::{LrgOp, LrgRule, id};
use palisade_kernel::{Op, Sort, Term};

use super::Rules;
use crate::Fact;
use crate::goal::{Outcome, Reason, sides};
use crate::normalise::Direction::{Backward, Forward};
use crate::normalise::by_laws;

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
        let is_basic = |it: &Term| matches!(it.op(), Op::Lrg(LrgOp::Transition | LrgOp::Same));
        if let Some(other) = action.conjuncts().find(|conjunct| !is_basic(conjunct)) {
            return Err(Reason::Missing(other.clone()).into());
        }
        let (emp, is_heap) = (Term::star([])?, |part: &Term| *part.sort() != Sort::Action);
        let [mut forward, mut backward] =
            match by_laws(self.0.prover, action, &is_heap, [Forward, Backward])? {
                Some(facts) => facts,
                None => self.reflexive(action).map(|itself| [itself.clone(), itself])?,
            };
        // An action that lacks one of the two parts gets it as a unit.
        let mut part = |op: LrgOp| -> Outcome<Vec<Term>> {
            let (whole, op) = (sides(&forward)?.1.clone(), Op::from(op));
            if let Some(found) = whole.conjuncts().find(|conjunct| *conjunct.op() == op) {
                return Ok(found.args().to_vec());
            }
            let mut there = vec![self.backwards(LrgRule::Unit, [&whole])?];
            backward = self.cut(&self.forwards(LrgRule::Unit, [&whole])?, &backward)?;
            if op == LrgOp::Same.into() {
                there.push(self.by(LrgRule::Exact, [&emp], [])?);
                backward = self.cut(&self.by(LrgRule::Stutter, [&emp], [])?, &backward)?;
            }
            forward = self.compose(forward.clone(), &there)?;
            Ok(vec![emp.clone(), emp.clone()])
        };
        let (mut ends, kept) = (part(LrgOp::Transition)?, part(LrgOp::Same)?.remove(0));
        Ok(CanonicalAction {
            before: ends.remove(0),
            after: ends.remove(0),
            kept,
            forward,
            backward,
        })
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
