//! The tactic `infer`: what to search for, and what to say when the search finds no proof.

use palisade_kernel::threads::Outline;
use palisade_kernel::{Op, Term};
use palisade_syntax::{Diagnostic, Span};

use super::search::{self, Goal, Settings, Stop};
use super::task::{Failure, Result, Task};
use crate::Fact;

/// Where a goal of the search comes from.
#[derive(Clone, Copy, Debug)]
pub(super) enum Origin {
    /// An `assert` or the postcondition.
    Claim,
    /// A part of the user's outline, and what to call it.
    Outline(Span, &'static str),
}

impl Task<'_> {
    /// That no `assert` fails, and that the postcondition holds at the end.
    pub(super) fn claimed(&self) -> Vec<(Goal, Origin)> {
        let mut goals = Vec::new();
        for (index, process) in self.system.processes.iter().enumerate() {
            goals.extend(process.commands.iter().map(|command| Goal {
                places: vec![(index, command.from)],
                formula: command.safe.clone(),
            }));
        }
        let places = self.system.processes.iter().map(|process| process.last).enumerate().collect();
        goals.push(Goal { places, formula: self.system.ensures.clone() });
        goals.retain(|goal| *goal.formula.op() != Op::Bool(true));
        goals.into_iter().map(|goal| (goal, Origin::Claim)).collect()
    }

    /// Proves `claim` with no help, and gives the outline that it found.
    pub(super) fn infer(&self, claim: &Term, settings: Settings<'_>) -> Result<(Fact, Outline)> {
        self.prove_goals(claim, self.claimed(), settings)
    }

    /// Proves `claim` by an outline under which all of `goals` hold.
    pub(super) fn prove_goals(
        &self,
        claim: &Term,
        goals: Vec<(Goal, Origin)>,
        settings: Settings<'_>,
    ) -> Result<(Fact, Outline)> {
        let outline = self.search(goals, settings)?;
        let premises = self.system.premises(&outline)?;
        let proofs = self.prove_all(&premises).map_err(|_| {
            let message = "the search found an outline, but arithmetic cannot prove all of it";
            Failure::Unknown(Diagnostic::new(self.span, message))
        })?;
        Ok((self.conclude(claim, &outline, &proofs)?, outline))
    }

    /// An outline for `goals`, which the kernel has yet to check.
    pub(super) fn search(
        &self,
        goals: Vec<(Goal, Origin)>,
        settings: Settings<'_>,
    ) -> Result<Outline> {
        let (goals, origins): (Vec<Goal>, Vec<Origin>) = goals.into_iter().unzip();
        let by_hand = "write an assertion before each statement, and prove the claim by `outline`";
        let unknown = |message: String, help: String| {
            Failure::Unknown(Diagnostic::new(self.span, message).with_help(help))
        };
        search::outline(self.prover, &self.system, &goals, settings).map_err(|stop| match stop {
            Stop::Refuted(run) => self.refutation(&run, origins[run.goal]),
            Stop::Limit => unknown(
                format!(
                    "the search reached its limit of {} round{}, with no proof and no counterexample",
 settings.rounds, if settings.rounds == 1 { "" } else { "s" }
                ),
                format!(
                    "raise the limit by writing `with {}` after the tactic; each further round \
                     takes about four times as long. Or give an `invariant`, and use `outline`",
                    settings.rounds + 1
                ),
            ),
            Stop::Undecided => unknown(
                "the search met arithmetic that it can neither prove nor refute".to_owned(),
                by_hand.to_owned(),
            ),
            Stop::Unsupported(what) => {
                unknown(format!("the search cannot handle {what}"), by_hand.to_owned())
            }
            Stop::Kernel(error) => Failure::Kernel(error),
        })
    }
}
