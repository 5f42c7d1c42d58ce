//! The order in which statements run, and where a path stops.

use palisade_kernel::lrg::{Command, LrgOp, Triple};
use palisade_kernel::{Op, Term};

use super::branch::{if_else, read};
use super::local::local;
use super::looping::guess_invariant;
use super::parallel::parallel_by_theorems;
use super::primitive::primitive;
use super::specification::theorem_about;
use super::triple::rearrange;
use super::{Annotation, atomic, reuse};
use crate::goal::Outcome;
use crate::lrg::claims::entail;
use crate::lrg::form::{is, split_first};
use crate::lrg::goal::{Goal, flat_map};
use crate::lrg::shared::partition;
use crate::lrg::simplify::simplify;
use crate::quote::Brief;

/// Runs each path of a program as far as it is told to.
#[derive(Clone, Copy)]
pub(crate) struct Executor<'p> {
    /// Tells the commands before which a path stops.
    pauses_at: &'p dyn Fn(&Term) -> bool,
    /// What is to hold at the loop where it stops.
    invariant: Option<&'p Annotation<'p>>,
}

impl<'p> Executor<'p> {
    pub(crate) const TO_THE_END: Executor<'static> =
        Executor { pauses_at: &|_| false, invariant: None };

    pub(crate) fn until(pauses_at: &'p dyn Fn(&Term) -> bool) -> Executor<'p> {
        Executor { pauses_at, invariant: None }
    }

    /// Stops at a loop. An atomic block just before it ends in `invariant`, with no guess.
    pub(crate) fn until_loop(invariant: &'p Annotation<'p>) -> Executor<'p> {
        Executor { pauses_at: &|command| is(command, Command::While), invariant: Some(invariant) }
    }

    /// Gives a triple for each path of `goal` that pauses, and an entailment for each that ends.
    pub(crate) fn run(self, goal: Goal<'_>) -> Outcome<Vec<Goal<'_>>> {
        let (mut open, mut stopped) = (vec![goal], Vec::new());
        while let Some(goal) = open.pop() {
            match goal.triple() {
                Ok(Triple { command, .. })
                    if ![&command, split_first(&command).0].into_iter().any(self.pauses_at) =>
                {
                    open.extend(self.step(goal)?.into_iter().rev());
                }
                _ => stopped.push(goal),
            }
        }
        Ok(stopped)
    }

    /// Takes one step on the command of `goal`.
    pub(crate) fn step(self, goal: Goal<'_>) -> Outcome<Vec<Goal<'_>>> {
        let (triple, sources, doubts) = (goal.triple()?, goal.sources(), goal.doubts.clone());
        let (head, rest) = split_first(&triple.command);
        if let Some(sharing) = &triple.sharing {
            goal.conditions(sharing).fences()?;
        }
        let _span = tracing::debug_span!("step", command = %Brief(head)).entered();
        tracing::debug!("running");
        sources.blame(head, doubts.explain(self.dispatch(goal, head, rest)))
    }

    fn dispatch<'a>(
        self,
        goal: Goal<'a>,
        head: &Term,
        rest: Option<&Term>,
    ) -> Outcome<Vec<Goal<'a>>> {
        let command = match head.op() {
            Op::Lrg(LrgOp::Command(command)) => command,
            Op::Lrg(LrgOp::Read(name)) => {
                return on_heaps(goal, |goal| Ok(vec![read(goal, head, name)?]));
            }
            _ => {
                return match theorem_about(&goal, head) {
                    Some(lemma) => reuse(goal, &lemma),
                    None => Ok(vec![rearrange(&goal)?]),
                };
            }
        };
        match command {
            Command::Seq => Ok(vec![rearrange(&goal)?]),
            Command::If if rest.is_some() => Ok(vec![rearrange(&goal)?]),
            Command::If => on_heaps(goal, |goal| if_else(&goal)),
            Command::While => on_heaps(goal, |goal| guess_invariant(&goal)),
            Command::Local(name) => on_heaps(goal, |goal| local(&goal, head, name)),
            Command::Par => parallel_by_theorems(goal),
            Command::Atomic => {
                let is_before_loop =
                    rest.is_some_and(|rest| is(split_first(rest).0, Command::While));
                atomic(goal, self.invariant.filter(|_| is_before_loop))
            }
            _ => on_heaps(goal, |goal| primitive(goal, head)),
        }
    }
}

/// Runs `work` on each case of a triple, with a symbolic heap for its private part.
pub(super) fn on_heaps<'a>(
    goal: Goal<'a>,
    mut work: impl FnMut(Goal<'a>) -> Outcome<Vec<Goal<'a>>>,
) -> Outcome<Vec<Goal<'a>>> {
    let cases = match goal.triple()?.sharing {
        Some(sharing) => partition(goal, &sharing)?,
        None => simplify(goal)?,
    };
    flat_map(cases, |case| case.doubts.clone().explain(work(case)))
}

/// Proves a triple.
pub(crate) fn execute(goal: Goal<'_>) -> Outcome<()> {
    Executor::TO_THE_END.run(goal)?.into_iter().try_for_each(finish)
}

/// Proves the entailment that is left at the end of a path.
pub(crate) fn finish(end: Goal<'_>) -> Outcome<()> {
    let (post, doubts) = (end.right().clone(), end.doubts.clone());
    doubts.explain(entail(end).map_err(|stuck| stuck.needed_for("the postcondition", &post)))
}
