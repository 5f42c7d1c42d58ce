//! Commands of one step, on the private heap.

use palisade_kernel::lrg::{Command, LrgOp, LrgRule, evaluate};
use palisade_kernel::{Error, Op, Term};

use super::entail::EFFORT;
use super::goal::with_argument;
use super::{Goal, Search};
use crate::goal::{Outcome, Reason, Stuck};

impl Search<'_> {
    /// Runs `command`, which starts the prepared `goal`. If its cell has first to be unfolded, does only that.
    pub(super) fn primitive(&self, mut goal: Goal, command: &Term) -> Outcome<Vec<Goal>> {
        let private = self.private(&goal)?.0;
        if let (
            Op::Lrg(LrgOp::Command(Command::Load(_) | Command::Store | Command::Dispose)),
            [address, ..],
        ) = command.shape()
        {
            let address = self.value(&goal, address, &private)?;
            let Some(cell) = self.cell_at(&goal.facts, &private, &address)? else {
                return self.expose(goal, &private, &address);
            };
            let lemma = self.transport(&goal.facts, cell, &with_argument(cell, 0, address)?)?;
            goal = self.weaken(goal, lemma)?;
        }
        let sequential =
            self.prover.by(LrgRule::Primitive, [self.private(&goal)?.0, command.clone()], []);
        let sequential = sequential.map_err(|error| self.blame(&goal, error))?;
        let done = match goal.triple()?.sharing.and_then(|sharing| goal.shared_under(&sharing)) {
            Some(shared) => self.env_share(&goal, &sequential, &shared)?,
            None => sequential,
        };
        Ok(vec![self.advance_by(&goal, &done)?])
    }

    /// The cases of `goal` once the `private` heap is unfolded towards a cell at `address`.
    fn expose(&self, goal: Goal, private: &Term, address: &Term) -> Outcome<Vec<Goal>> {
        if let Some(predicate) = self.rooted_at(&goal.facts, private, address)? {
            return Ok(vec![self.unfold(goal, predicate)?]);
        }
        let find = &mut |case: &Goal| match self.cell_at(&case.facts, case.left(), address)? {
            Some(_) => Ok(case.clone()),
            None => Err(Reason::Location(address.clone(), "a cell that the thread owns").into()),
        };
        self.on_part(&goal, private, |inner| self.persist(inner, EFFORT, find))
            .map_err(|stuck| self.about_private(&goal, stuck))
    }

    /// The value of `expression` in the `private` heap of `goal`.
    pub(super) fn value(&self, goal: &Goal, expression: &Term, private: &Term) -> Outcome<Term> {
        evaluate(expression, private).map_err(|error| self.blame(goal, error))
    }

    fn blame(&self, goal: &Goal, error: Error) -> Stuck {
        match error {
            Error::UnownedVariable(name) => self.unowned(goal, &name),
            other => other.into(),
        }
    }

    /// The error that a statement uses the variable `name`, which is not private.
    pub(super) fn unowned(&self, goal: &Goal, name: &str) -> Stuck {
        self.about_private(
            goal,
            Stuck::misuse(format!(
                "this uses the variable `{name}`, and the thread does not own `var({name}, _)`"
            )),
        )
    }

    fn about_private(&self, goal: &Goal, mut stuck: Stuck) -> Stuck {
        stuck.at_hand = Some(self.at_hand(goal));
        if self.private(goal).is_ok_and(|(private, _)| private != *goal.left()) {
            stuck.advice.push("what is shared can be used only inside `atomic`".to_owned());
        }
        stuck
    }
}
