//! Commands of one step, on the private heap.

use palisade_kernel::lrg::{Command, LrgOp, LrgRule, evaluate};
use palisade_kernel::{Error, Name, Op, Term};

use super::frame::frame;
use super::triple::advance_by;
use crate::goal::{Access, Outcome, Reason, Stuck};
use crate::lrg::claims::Depth;
use crate::lrg::form::with_argument;
use crate::lrg::goal::{Failure, Goal, Hint};
use crate::lrg::matching::Locator;
use crate::lrg::shared::private_part;

/// Runs `command`, which starts `goal`. If its cell has first to be unfolded, does only that.
pub(super) fn primitive<'a>(mut goal: Goal<'a>, command: &Term) -> Outcome<Vec<Goal<'a>>> {
    let private = private_part(&goal)?.0;
    if let (Op::Lrg(LrgOp::Command(kind)), [address, ..]) = command.shape()
        && matches!(kind, Command::Load(_) | Command::Store | Command::Dispose)
    {
        let address = value(&goal, address, &private)?;
        let Some(cell) = Locator::new(&goal, &private).cell_at(&address)? else {
            return expose(goal, &private, &address);
        };
        let lemma = goal.proof().transport(&goal.facts, cell, &with_argument(cell, 0, address)?)?;
        goal = goal.weaken(lemma)?;
    }
    let sequential =
        goal.prover().by(LrgRule::Primitive, [private_part(&goal)?.0, command.clone()], []);
    let sequential = sequential.map_err(|error| explain(&goal, error))?;
    let done = match goal.triple()?.sharing.and_then(|sharing| goal.shared_under(&sharing)) {
        // This is the paper's ENV-SHARE.
        Some(shared) => {
            frame(&goal, &goal.rules().concurrent(sequential)?, &shared, &Term::star([])?)?
        }
        None => sequential,
    };
    Ok(vec![advance_by(&goal, &done)?])
}

/// The cases of `goal` once the `private` heap is unfolded towards a cell at `address`.
fn expose<'a>(goal: Goal<'a>, private: &Term, address: &Term) -> Outcome<Vec<Goal<'a>>> {
    if let Some(predicate) = Locator::new(&goal, private).rooted_at(address)? {
        return Ok(vec![goal.unfold(predicate)?]);
    }
    let find = &mut |case: &Goal<'a>| match Locator::new(case, case.left()).cell_at(address)? {
        Some(_) => Ok(case.clone()),
        None => Err(Reason::Location(address.clone(), Access::Private).into()),
    };
    goal.on_part(private, |inner| Depth::FULL.refine(inner, find))
        .map_err(|stuck| not_private(&goal, stuck))
}

/// The value of `expression` in the `private` heap of `goal`.
pub(super) fn value(goal: &Goal<'_>, expression: &Term, private: &Term) -> Outcome<Term> {
    evaluate(expression, private).map_err(|error| explain(goal, error))
}

fn explain(goal: &Goal<'_>, error: Error) -> Stuck {
    match error {
        Error::UnownedVariable(name) => unowned(goal, name.into()),
        other => other.into(),
    }
}

/// The failure of a statement that uses the variable `name`, which is not private.
pub(super) fn unowned(goal: &Goal<'_>, name: Name) -> Stuck {
    not_private(goal, Failure::Unowned(name).into())
}

fn not_private(goal: &Goal<'_>, mut stuck: Stuck) -> Stuck {
    stuck.at_hand = Some(goal.at_hand());
    if private_part(goal).is_ok_and(|(private, _)| private != *goal.left()) {
        stuck.advice.push(Hint::SharedOutsideAtomic);
    }
    stuck
}
