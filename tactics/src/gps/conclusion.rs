//! Goals with no program left: steps on the assertion that is to be shown.

use palisade_kernel::gps::GpsRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Sort, Term};

use super::state::{Zones, assertion_of};
use super::task::Position;
use super::{Aim, Search, State, Task};
use crate::Fact;
use crate::goal::{Late, Outcome, Stuck, sides};
use crate::normalise;

impl Task {
    /// The goal of showing `conclusion` in `state`, by ghost moves if this goal allows them.
    pub(super) fn showing(&self, mut state: State, conclusion: &Term) -> Task {
        let late = Late::known(conclusion.clone());
        state.aim = if state.may_move() { Aim::Moves(late) } else { Aim::Entails(late) };
        Task { state, position: Position::End(conclusion.clone()), setting: self.setting.clone() }
    }
}

impl Search<'_> {
    /// Shows `conclusion`, or reduces it to the goals that it gives.
    pub(super) fn show(&self, task: &Task, conclusion: &Term) -> Outcome<Vec<Task>> {
        let produce = |state: State| {
            self.produce(state, conclusion)
                .map_err(|stuck| stuck.needed_for("the conclusion", conclusion))
        };
        let is_spatial = *conclusion.sort() != Sort::Bool;
        match self.persist(task.state.clone(), &produce) {
            Ok(states) => states
                .into_iter()
                .try_for_each(|state| self.conclude(state, conclusion))
                .map(|()| Vec::new()),
            Err(stuck)
                if is_spatial
                    && !stuck.is_fatal()
                    && matches!(conclusion.op(), Op::And | Op::Forall) =>
            {
                self.take_apart(task, conclusion)
            }
            Err(stuck) => Err(stuck),
        }
    }

    /// Reduces the goal by `lemma`, whose right side is some of its conjuncts.
    pub(super) fn reduce(&self, task: &Task, conclusion: &Term, lemma: Fact) -> Outcome<Task> {
        let (before, after) = sides(&lemma)?;
        let (needed, mut state) = (conclusion.without(after)?.beside(before)?, task.state.clone());
        state.hole =
            self.refine(state.hole, move |proof, shown| Ok(proof.compose(&shown, &lemma)?));
        Ok(task.showing(state, &needed))
    }

    /// Shows `part` of the conclusion now, and leaves the rest.
    pub(super) fn frame(&self, task: &Task, conclusion: &Term, part: &Term) -> Outcome<Task> {
        let rest = conclusion
            .without(part)
            .map_err(|_| Stuck::misuse("that is not among the conjuncts of the conclusion"))?;
        let (mut state, part) = (self.produce(task.state.clone(), part)?, part.clone());
        let whole = self.prover.reflexive(&rest.beside(&part)?)?;
        state.hole = self.refine(state.hole, move |proof, shown| Ok(proof.chain(&shown, &whole)?));
        Ok(task.showing(state, &rest))
    }

    /// The goal with what is at hand brought to normal form under the user's equivalences.
    pub(super) fn renormalised(&self, task: Task) -> Outcome<Vec<Task>> {
        if self.equivalences.is_empty() {
            return Ok(vec![task]);
        }
        let (mut state, all) = (task.state.clone(), task.state.zones.all());
        let whole = assertion_of(&all)?;
        let Some(lemma) = normalise::forward(self.prover, &whole, &self.rewrites(&[]))? else {
            return Ok(vec![task]);
        };
        state.zones = Zones::default();
        Ok(task.in_each(self.gain(state, lemma)?))
    }

    /// The goal with its conclusion in normal form.
    pub(super) fn normalised(&self, task: &Task, conclusion: &Term) -> Outcome<Task> {
        match normalise::backward(
            self.prover,
            conclusion,
            &self.rewrites(&task.state.facts.aliases(conclusion)),
        )? {
            Some(lemma) => self.reduce(task, conclusion, lemma),
            None => Ok(task.clone()),
        }
    }

    /// Turns `P && Q` into a goal for each, and `forall x. P` into `P` for a new `x`. No ghost move
    /// is allowed after that, since each goal has the same resources.
    pub(super) fn take_apart(&self, task: &Task, conclusion: &Term) -> Outcome<Vec<Task>> {
        let mut state = task.state.clone();
        if state.may_move() {
            state.hole = self.refine(state.hole, |proof, entailment| {
                Ok(proof.prover.by(GpsRule::Move, [], [&entailment])?)
            });
            state.aim = Aim::Entails(Late::known(conclusion.clone()));
        }
        match conclusion.shape() {
            (Op::Forall, [function]) if let Op::Bind(binder) = function.op() => {
                let variable = state.names.fresh(self.prover, &binder.hint, binder.sort.clone())?;
                let body = function.at(&variable)?;
                state.hole = self.refine(state.hole, move |proof, body| {
                    Ok(proof.prover.by(SeparationRule::ForallIntro, [variable.clone()], [&body])?)
                });
                Ok(vec![task.showing(state, &body)])
            }
            (Op::And, parts) => {
                let holes: Vec<_> = parts.iter().map(|_| self.hole()).collect();
                let children = holes.clone();
                self.fill(state.hole, holes.clone(), move |proof| {
                    let shown = children
                        .iter()
                        .map(|hole| Ok((proof.build(*hole)?, Term::star([])?)))
                        .collect::<Outcome<_>>()?;
                    Ok(proof.prover.by(SeparationRule::AndIntro, [], &proof.aligned(shown)?)?)
                });
                Ok(holes
                    .into_iter()
                    .zip(parts)
                    .map(|(hole, part)| task.showing(State { hole, ..state.clone() }, part))
                    .collect())
            }
            _ => Err(Stuck::misuse("the conclusion is neither `… && …` nor `forall`")),
        }
    }
}
