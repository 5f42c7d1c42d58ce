//! Stability, by Lemma 5.4: take what an action needs out of the assertion, and put in what it leaves.

use palisade_kernel::lrg::{LrgOp, LrgRule, Sharing, id, is_cell, same};
use palisade_kernel::{Op, Term};

use super::breach::Breach;
use super::heap::is_pure;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Outcome, sides};

impl Search<'_> {
    /// Proves a goal `stable(p, a)`.
    pub(super) fn stable(&self, goal: Goal) -> Outcome<()> {
        self.untangling(goal, &|goal| self.withstands(&goal))
    }

    fn withstands(&self, goal: &Goal) -> Outcome<()> {
        for (breach, whole) in self.interferences(goal.clone())? {
            for case in self.simplify(whole.clone())? {
                match self.entail(case.clone()) {
                    Ok(()) => {}
                    Err(stuck) if stuck.is_fatal() => return Err(stuck),
                    Err(_)
                        if case.lost.is_some()
                            && self.attempt(self.entail(whole.clone()))?.is_some() =>
                    {
                        break;
                    }
                    Err(stuck) => return Err(self.report(goal, &breach, &case, stuck)),
                }
            }
        }
        Ok(())
    }

    /// For a goal `stable(p, a)`, a goal `q |- p` for each way in which `a` can lead from `p` to some other `q`.
    pub(super) fn interferences(&self, goal: Goal) -> Outcome<Vec<(Breach, Goal)>> {
        let mut found = Vec::new();
        let action = goal
            .left()
            .without(&id()?)
            .ok()
            .filter(|rest| rest.conjuncts().count() > 0)
            .unwrap_or_else(|| goal.left().clone());
        for (action, named) in self.alternatives(goal, action)? {
            if self.stands_still(&named)? {
                continue;
            }
            for case in self.simplify(named)? {
                if self.stands_still(&case)? {
                    continue;
                }
                let form = self.gather(case.left())?;
                let case = self.weaken(case, form.forward)?;
                let meaning = self.by(
                    LrgRule::Interference,
                    [&form.before, &form.after, &form.kept, case.right()],
                    [],
                )?;
                let breach =
                    Breach { action: action.clone(), before: form.before, after: form.after };
                found.push((breach, self.by_meaning(&case, &meaning)?));
            }
        }
        Ok(found)
    }

    /// Whether the action of `goal` plainly changes nothing, which proves it.
    fn stands_still(&self, goal: &Goal) -> Outcome<bool> {
        let is_still = |conjunct: &Term| match conjunct.shape() {
            (Op::Lrg(LrgOp::Transition), [before, after]) => {
                before == after && before.conjuncts().all(is_cell)
            }
            (op, _) => *op == LrgOp::Same.into(),
        };
        if !goal.left().conjuncts().all(is_still) {
            return Ok(false);
        }
        let form = self.gather(goal.left())?;
        let whole = form.before.beside(&form.kept)?;
        let joined = self.by(LrgRule::SplitSame, [&form.before, &form.kept], [])?;
        let steps = [
            self.by(LrgRule::Exact, [&form.before], [])?,
            self.prover.conjunct(&joined, 1)?,
            self.monotone(goal, &same(&whole)?, 0, self.forget(&whole)?)?,
        ];
        let idle = steps.iter().try_fold(form.forward, |chain, step| self.compose(&chain, step))?;
        self.close(goal.hole, self.prover.cut(&idle, &self.untouched(goal.right())?)?);
        Ok(true)
    }

    /// Splits `action`, which is a conjunct of the left side, at each `||`. Each goal comes with its disjunct.
    fn alternatives(&self, goal: Goal, action: Term) -> Outcome<Vec<(Term, Goal)>> {
        let (mut open, mut found) = (vec![(action, goal)], Vec::new());
        while let Some((action, goal)) = open.pop() {
            self.spend(1)?;
            let body =
                self.is_abbreviation(&action).then(|| self.theory().unfold(&action)).transpose()?;
            match body.filter(|body| matches!(body.op(), Op::Or | Op::Named(_))) {
                Some(body) => open.push((body, self.unfold(goal, &action)?)),
                None if *action.op() == Op::Or && !action.args().iter().any(is_pure) => {
                    open.extend(
                        action.args().iter().cloned().zip(self.disjuncts(&goal, &action)?).rev(),
                    );
                }
                None => found.push((action, goal)),
            }
        }
        Ok(found)
    }

    /// `stable(I, R)`, since a rely that `I` fences ends in `I`.
    pub(super) fn invariant_is_stable(&self, goal: &Goal, sharing: &Sharing) -> Outcome<Fact> {
        let (emp, invariant) = (Term::star([])?, &sharing.invariant);
        let meaning =
            self.prover.conjunct(&self.by(LrgRule::Fences, [invariant, &sharing.rely], [])?, 0)?;
        let [fence, _] = self.fences(goal, sharing)?;
        let bound = self.prover.conjunct(&self.prover.modus_ponens(&meaning, &fence)?, 1)?;
        let nothing_else = self.project(
            &Term::of(Op::And, [&emp, &Term::of(LrgOp::Septract, [invariant, invariant])?])?,
            &emp,
        )?;
        let ends = self.beside(&nothing_else, &self.prover.reflexive(invariant)?)?;
        let interference = self.prover.conjunct(
            &self.by(LrgRule::Interference, [invariant, invariant, &emp, invariant], [])?,
            1,
        )?;
        let padded = self.prover.cut(&bound, &self.gather(sides(&bound)?.1)?.forward)?;
        Ok(self.prover.cut(&padded, &self.prover.modus_ponens(&interference, &ends)?)?)
    }

    /// `stable(assertion, Id)`.
    pub(super) fn untouched(&self, assertion: &Term) -> Outcome<Fact> {
        let (emp, truth) = (Term::star([])?, Term::bool(true)?);
        let septraction = Term::of(LrgOp::Septract, [&emp, assertion])?;
        let projection = self.project(&Term::of(Op::And, [&truth, &septraction])?, &septraction)?;
        let returns =
            self.prover.cut(&projection, &self.by(LrgRule::SeptractEmp, [assertion], [])?)?;
        let meaning = self
            .prover
            .conjunct(&self.by(LrgRule::Interference, [&emp, &emp, &truth, assertion], [])?, 1)?;
        let padded = self.prover.conjunct(&self.by(LrgRule::Unit, [&id()?], [])?, 1)?;
        Ok(self.prover.cut(&padded, &self.prover.modus_ponens(&meaning, &returns)?)?)
    }
}
