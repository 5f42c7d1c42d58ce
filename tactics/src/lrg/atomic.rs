//! Atomic blocks: ATOMIC for each case of the shared state, then ATOMIC-R once for them all.

use palisade_kernel::Term;
use palisade_kernel::lrg::{
    Command, LrgOp, LrgRule, Sharing, Triple, any, is_cell, is_defined, same, transition,
};

use super::closure::Join;
use super::execute::{Plan, split_first, tested};
use super::heap::{common, has, is_emp, select};
use super::simplify::flat_map;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Outcome, Stuck};

/// How often one case may be split or unfolded before its block runs.
const REFINEMENTS: usize = 8;

impl Search<'_> {
    /// Runs the block that starts `goal`. It ends in `wanted`, which must be stable; or in the
    /// postcondition, if that is next and is stable; or else in an assertion that is inferred.
    pub(super) fn atomic(&self, goal: Goal, wanted: Option<&Term>) -> Outcome<Vec<Goal>> {
        let (goal, sharing) = self.concurrent(goal)?;
        let Triple { command, post, .. } = goal.triple()?;
        let target = match wanted {
            Some(wanted) => Some(self.lemma(&goal, &sharing.is_stable(wanted)?)?),
            None if split_first(&command).1.is_some() || post.as_variable().is_some() => None,
            None => match self.lemma(&goal, &sharing.is_stable(&post)?) {
                Err(stuck) if !stuck.is_fatal() => {
                    self.memory.instability.replace(Some(stuck));
                    None
                }
                outcome => Some(outcome?),
            },
        };
        flat_map(self.settle(goal, &sharing)?, |case| {
            self.disturbed(&case, &sharing, target.as_ref())
        })
    }

    /// ATOMIC-R. `target` is the stability of the assertion to end in, if that is known.
    fn disturbed(
        &self,
        goal: &Goal,
        sharing: &Sharing,
        target: Option<&Fact>,
    ) -> Outcome<Vec<Goal>> {
        let triple = goal.triple()?;
        let calm = Some(Sharing { rely: same(&sharing.invariant)?, ..sharing.clone() });
        let block =
            Triple { command: split_first(&triple.command).0.clone(), sharing: calm, ..triple };
        let (done, stable, join) = match target {
            Some(stable) => {
                let claim = block.with(&block.pre, &block.command, &stable.claim().args()[1])?;
                let done = self.lemma_by(goal, &claim, |start| {
                    self.undisturbed(start)?.into_iter().try_for_each(|end| self.finish(end))
                })?;
                (done, stable.clone(), None)
            }
            None => {
                let (done, join) = self.infer(goal, &block, |start, mark| {
                    flat_map(self.simplify_all(self.undisturbed(start)?)?, |end| {
                        self.widen(end, sharing, mark)
                    })
                })?;
                if !is_emp(&sharing.invariant) {
                    self.memory.has_guessed.set(true);
                }
                (done, self.join_is_stable(goal, sharing, &join)?, Some(join))
            }
        };
        let [fence, _] = self.fences(goal, sharing)?;
        let next = self.advance_by(
            goal,
            &self.by(
                LrgRule::AtomicRely,
                [],
                [&done, &fence, &self.settled_is_stable(goal, sharing)?, &stable],
            )?,
        )?;
        join.map_or(Ok(vec![next.clone()]), |join| self.reopen(next, &join))
    }

    /// `stable(p, R ** Id)` for the left side `p` of a goal that is settled.
    fn settled_is_stable(&self, goal: &Goal, sharing: &Sharing) -> Outcome<Fact> {
        let shared = goal
            .shared_under(sharing)
            .ok_or_else(|| Stuck::misuse("the shared state is not known to be stable"))?;
        self.stable_beside(goal, &shared, &goal.left().without(&shared.assertion)?)
    }

    /// `stable(join, R ** Id)`, since `skip` leads from each of its leaves to that leaf.
    fn join_is_stable(&self, goal: &Goal, sharing: &Sharing, join: &Join) -> Outcome<Fact> {
        let (assertion, skip) = (join.assertion.clone(), Term::of(Command::Skip, [])?);
        let idle = Triple {
            pre: assertion.clone(),
            command: skip.clone(),
            post: assertion,
            sharing: Some(sharing.clone()),
        };
        let idle = self.lemma_by(goal, &idle.claim()?, |start| {
            for (case, leaf) in self.reopen(start, join)?.into_iter().zip(&join.leaves) {
                for end in self.primitive(case, &skip)? {
                    self.close(end.hole, self.reaches(join, leaf)?);
                }
            }
            Ok(())
        })?;
        self.by(LrgRule::StableSkip, [], [&idle])
    }

    /// Runs the block that is all of `goal`, with no interference. Gives the entailments that are left.
    fn undisturbed(&self, goal: Goal) -> Outcome<Vec<Goal>> {
        let cases = self.pointwise(goal, |inner| self.simplify(inner))?;
        let (mut open, mut ends): (Vec<_>, _) =
            (cases.into_iter().rev().map(|case| (case, REFINEMENTS)).collect(), Vec::new());
        while let Some((case, budget)) = open.pop() {
            let refined =
                |cases: Vec<Goal>| cases.into_iter().rev().map(move |case| (case, budget - 1));
            if budget > 0
                && let Some(predicate) =
                    self.overlapping(&case.facts, case.left(), case.left(), 1)?
            {
                open.extend(refined(self.unfold_within(case.clone(), predicate)?));
                continue;
            }
            let (body, join) = self.body(&case, case.left())?;
            match if budget > 0 { self.anticipate(&case, &join)? } else { None } {
                Some(cases) => open.extend(refined(cases)),
                None => ends.push(self.advance_by(&case, &self.block(&case, body, &join)?)?),
            }
        }
        Ok(ends)
    }

    /// The sequential triple of the body of the block in `goal`, from `footprint`.
    fn body(&self, goal: &Goal, footprint: &Term) -> Outcome<(Fact, Join)> {
        let block = goal.triple()?.command;
        let (guard, command) = (&block.args()[0], block.args()[1].clone());
        self.value(goal, guard, footprint)?;
        let triple = Triple {
            pre: tested(footprint, guard, true)?,
            command,
            post: Term::bool(true)?,
            sharing: None,
        };
        self.infer(goal, &triple, |start, _| self.simplify_all(self.run(start, Plan::TO_THE_END)?))
    }

    /// The cases of `goal` after an unfolding or a test that its block, which ended in `join`, made by itself.
    ///
    /// The guarantee sees the heap from before the block, and needs it as finely divided as the one after.
    fn anticipate(&self, goal: &Goal, join: &Join) -> Outcome<Option<Vec<Goal>>> {
        let predicates: Vec<&Term> =
            goal.left().conjuncts().filter(|conjunct| self.is_recursive(conjunct)).collect();
        if let [first, _, ..] = &join.leaves[..]
            && !predicates.is_empty()
        {
            for test in first.facts.iter().filter(|fact| join.mark.knows(fact)) {
                if !self.holds(&goal.facts, test)? {
                    return self.simplify_all(self.either(goal, test)?).map(Some);
                }
            }
        }
        let is_unfolded =
            |predicate: &&Term| join.leaves.iter().any(|leaf| !has(leaf.goal.left(), predicate));
        predicates
            .into_iter()
            .find(is_unfolded)
            .map(|predicate| self.unfold_within(goal.clone(), predicate))
            .transpose()
    }

    /// ATOMIC, given the triple of the `body` from all of the heap. What is no cell and was not touched is the frame.
    fn block(&self, goal: &Goal, body: Fact, join: &Join) -> Outcome<Fact> {
        let triple = goal.triple()?;
        let (sharing, start) = (
            triple.shared()?,
            select(&triple.pre, |conjunct| !is_cell(conjunct) && !join.leaves.is_empty())?,
        );
        let frame =
            join.leaves.iter().try_fold(start, |frame, leaf| common(&frame, leaf.goal.left()))?;
        let before = triple.pre.without(&frame)?;
        let body = if is_emp(&frame) { body } else { self.body(goal, &before)?.0 };
        let after = Triple::of(body.claim())?.post;
        let effect = transition(&before, &after)?.beside(&same(&frame)?)?;
        let allowed = self
            .lemma(goal, &effect.entails(&sharing.guarantee.beside(&any()?)?)?)
            .map_err(|stuck| outside(stuck, sharing))?;
        let defined =
            self.lemma(goal, &before.entails(&is_defined(&triple.command.args()[0])?)?)?;
        let within = self.both_within(goal, sharing, &triple.pre, &after.beside(&frame)?)?;
        let fence =
            self.lemma(goal, &Term::of(LrgOp::Fences, [&sharing.invariant, &sharing.guarantee])?)?;
        self.by(
            LrgRule::Atomic,
            [&before, &triple.command, &after, &frame],
            [&fence, &defined, &body, &allowed, &within],
        )
    }
}

fn outside(mut stuck: Stuck, sharing: &Sharing) -> Stuck {
    stuck
        .advice
        .push("the guarantee must allow what this block does to the shared state".to_owned());
    stuck.needed_for("the guarantee", &sharing.guarantee)
}
