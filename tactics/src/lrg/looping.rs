//! Loops: with the user's invariant, or with one that is guessed.

use std::cell::OnceCell;
use std::rc::Rc;

use palisade_kernel::lrg::{LrgOp, LrgRule, Triple, is_defined};
use palisade_kernel::{Op, Sort, Term};

use super::execute::{Plan, split_first, tested};
use super::goal::with_argument;
use super::simplify::flat_map;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Outcome, Stuck, any_of, sides};

/// How many turns of a loop are run in search of an invariant, from each first guess.
const TURNS: usize = 3;

/// How many cases that invariant may have.
const CASES: usize = 8;

impl Search<'_> {
    /// P-WHILE for the loop that starts `goal`, whose precondition is the invariant. Gives its body, and what follows.
    pub(super) fn looping(&self, goal: &Goal) -> Outcome<Vec<Goal>> {
        let triple = goal.triple()?;
        let (command, invariant) = (split_first(&triple.command).0, &triple.pre);
        let (guard, shared) =
            (&command.args()[0], triple.sharing.iter().map(|sharing| sharing.invariant.clone()));
        let is_private = invariant.entails(&Term::star(shared.chain([is_defined(guard)?]))?)?;
        let is_private = self.lemma(goal, &is_private).map_err(|stuck| {
            stuck.needed_for("the loop's test, beside the shared state, in", invariant)
        })?;
        let body = goal.reduced(
            self.hole(),
            triple.with(&tested(invariant, guard, true)?, &command.args()[1], invariant)?,
        );
        let mut premises = vec![self.closed(&is_private), body.hole];
        if let Some(sharing) = &triple.sharing {
            premises.push(self.closed(&self.lemma(goal, &sharing.is_stable(invariant)?)?));
        }
        let (whole, hole) = (
            Triple {
                command: command.clone(),
                post: tested(invariant, guard, false)?,
                ..triple.clone()
            },
            self.hole(),
        );
        self.justify(hole, LrgRule::While, &[&whole.claim()?], premises);
        Ok(vec![body, self.advance(goal, hole, &whole)?])
    }

    /// Weakens each of `paths` to `assertion`, and gives one goal for those that have the same command left.
    ///
    /// The goals know only what `start` does, from which all the paths came.
    pub(super) fn join(
        &self,
        start: &Goal,
        paths: Vec<Goal>,
        assertion: &Term,
    ) -> Outcome<Vec<Goal>> {
        let mut joined: Vec<(Goal, Rc<OnceCell<Fact>>)> = Vec::new();
        for path in paths {
            let lemma = self
                .lemma(&path, &path.left().entails(assertion)?)
                .map_err(|stuck| stuck.needed_for("the assertion", assertion))?;
            let path = self.weaken(path, lemma)?;
            let position = joined
                .iter()
                .position(|(goal, _)| goal.claim == path.claim)
                .unwrap_or(joined.len());
            if position == joined.len() {
                joined.push((start.reduced(self.hole(), path.claim.clone()), Rc::default()));
            }
            let (hole, built) = (joined[position].0.hole, Rc::clone(&joined[position].1));
            self.fill(path.hole, vec![hole], move |proof| match built.get() {
                Some(fact) => Ok(fact.clone()),
                None => proof.build(hole).inspect(|fact| _ = built.set(fact.clone())),
            });
        }
        Ok(joined.into_iter().map(|(goal, _)| goal).collect())
    }

    /// `assertion` with the variables of `goal` that neither it nor the invariant mentions.
    ///
    /// One that the command never assigns keeps its value.
    pub(super) fn completed(&self, goal: &Goal, assertion: &Term) -> Outcome<Term> {
        let triple = goal.triple()?;
        let shared = triple.sharing.iter().map(|sharing| sharing.invariant.clone());
        let (mentioned, assigned) = (
            self.program_variables(&Term::star(shared.chain([assertion.clone()]))?),
            self.program_variables(&triple.command),
        );
        let mut parts = vec![assertion.clone()];
        for name in self.program_variables(&triple.pre).difference(&mentioned) {
            let any = Term::of(LrgOp::Var(name.clone()), [&Term::int(0)?])?;
            let kept = triple
                .pre
                .conjuncts()
                .find(|conjunct| conjunct.op() == any.op() && !assigned.contains(name));
            parts.push(kept.cloned().map_or_else(|| self.any_value(&any), Ok)?);
        }
        Ok(Term::star(parts)?)
    }

    /// `cell`, with any value.
    fn any_value(&self, cell: &Term) -> Outcome<Term> {
        let value = self.prover.fresh("_", Sort::Int)?;
        Ok(with_argument(cell, cell.args().len() - 1, value.clone())?
            .quantified(&Op::Exists, &[value])?)
    }

    /// Runs the loop that starts the prepared `goal`, with an invariant that running its body suggests.
    pub(super) fn guess_invariant(&self, goal: Goal) -> Outcome<Vec<Goal>> {
        for (position, seed) in self.seeds(&goal)?.into_iter().enumerate() {
            let found = self.saturate(&goal, seed);
            // From the exact state, a fault in the body is the program's.
            let found = if position == 0 { found? } else { self.attempt(found)?.flatten() };
            if let Some(invariant) = found {
                let start = self
                    .weaken(goal.clone(), self.lemma(&goal, &goal.left().entails(&invariant)?)?)?;
                let mut goals = self.looping(&start)?;
                return self.execute(goals.remove(0)).map(|()| goals);
            }
        }
        let mut stuck = Stuck::misuse("no invariant was found for this loop");
        stuck.at_hand = Some(self.at_hand(&goal));
        stuck.advice.push("give one with the tactic `invariant`".to_owned());
        Err(stuck)
    }

    /// First guesses, each weaker than the last: forgetting assigned variables, then private cells, then what is shared.
    fn seeds(&self, goal: &Goal) -> Outcome<Vec<Term>> {
        let (private, within) = self.private(goal)?;
        let (shared, invariant) = sides(&within)?;
        let assigned = self.program_variables(split_first(&goal.triple()?.command).0);
        let is_assigned =
            |cell: &Term| matches!(cell.op(), Op::Lrg(LrgOp::Var(name)) if assigned.contains(name));
        let forgetting = |test: &dyn Fn(&Term) -> bool| {
            flat_map(private.conjuncts(), |cell| {
                Ok(vec![if test(cell) { self.any_value(cell)? } else { cell.clone() }])
            })
            .and_then(|parts| Ok(Term::star(parts)?))
        };
        let (variables, cells) = (
            forgetting(&is_assigned)?,
            forgetting(&|cell| is_assigned(cell) || *cell.op() == Op::PointsTo)?,
        );
        let mut seeds = vec![
            goal.left().clone(),
            variables.beside(shared)?,
            cells.beside(shared)?,
            cells.beside(invariant)?,
        ];
        seeds.dedup();
        Ok(seeds)
    }

    /// `seed` together with what the loop's body makes of it, if a few turns give all of that.
    fn saturate(&self, goal: &Goal, seed: Term) -> Outcome<Option<Term>> {
        let (triple, mark) = (goal.triple()?, self.mark(goal)?);
        let command = split_first(&triple.command).0;
        let (mut cases, mut known) = (vec![seed], 0);
        for _ in 0..TURNS {
            let pre = tested(&any_of(cases[known..].to_vec())?, &command.args()[0], true)?;
            let (turn, _) = self.open_ended(
                goal,
                &Triple { pre, command: command.args()[1].clone(), ..triple.clone() },
            )?;
            known = cases.len();
            for end in self.run(turn, Plan::TO_THE_END)? {
                if self
                    .attempt(self.entail(
                        end.reduced(self.hole(), end.left().entails(&any_of(cases.clone())?)?),
                    ))?
                    .is_none()
                {
                    cases.push(self.summary(end.left(), self.learnt(&end, mark), |variable| {
                        !mark.knows(variable)
                    })?);
                }
            }
            if cases.len() == known {
                return Ok(Some(any_of(cases)?));
            } else if cases.len() > CASES {
                break;
            }
        }
        Ok(None)
    }
}
