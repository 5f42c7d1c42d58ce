//! The pure premises of the rules. They are decided here to explain a fault where it is made.

use palisade_kernel::threads::{Command, Outline, Substitution, substituted};
use palisade_kernel::{Result, Term};

use super::super::super::task::Task;
use super::super::super::written::{Written, across, change_by};
use super::conditions::Conditions;
use super::family::Piece;
use super::{Derivation, Goal};
use crate::Fact;
use crate::arithmetic::{self, Unproved};
use crate::goal::{Outcome, Reason, Stuck};
use crate::quote::quote;

/// The invariant, relies and guarantees that the program has written in it.
pub(super) fn written(task: &Task<'_>) -> Result<Outline> {
    let mut written = Written::of(task)?;
    written.processes.iter_mut().for_each(|own| own.assertions.fill(None));
    written.outline(&task.system)
}

impl Derivation<'_> {
    /// Shows that `known` and the invariant imply `needed`, or else fails with `fault`.
    pub(super) fn require(
        &self,
        goal: &Goal,
        known: &[&Term],
        needed: &Term,
        fault: &str,
    ) -> Outcome<()> {
        self.decide(goal, &[known, &[&self.givens.invariant]].concat(), needed, fault)
    }

    fn decide(&self, goal: &Goal, known: &[&Term], needed: &Term, fault: &str) -> Outcome<()> {
        self.proof.spend(1)?;
        let given = known.iter().copied().chain(self.task.setting.lemmas.iter().map(Fact::claim));
        let model = match arithmetic::decide(
            self.task.setting.prover,
            &Vec::from_iter(given.cloned()),
            needed,
        ) {
            Ok(()) => return Ok(()),
            Err(Unproved::False(model)) => model,
            Err(Unproved::Unknown) => {
                return Err(Reason::Undecided(goal.readable(needed)?).into());
            }
            Err(Unproved::Kernel(error)) => return Err(error.into()),
        };
        let mut stuck = Stuck::misuse(fault);
        let values = self.task.values(&model)?;
        stuck.advice.extend((!values.is_empty()).then(|| format!("for example, with {values}")));
        stuck.statement = goal.first;
        Err(stuck)
    }

    /// The premises of L-WK.
    pub(super) fn consequence(&self, goal: &Goal, pre: &Term, post: &Term) -> Outcome<()> {
        let fault = format!("the precondition does not imply `{}`", quote(&goal.readable(pre)?));
        self.require(goal, &[&goal.pre], pre, &fault)?;
        let fault =
            format!("the postcondition `{}` does not follow", quote(&goal.readable(&goal.post)?));
        self.require(goal, &[post], &goal.post, &fault)
    }

    /// The invariant holds at the start.
    pub(super) fn initially(&self, goal: &Goal) -> Outcome<()> {
        let start = self.tree.borrow()[0].0.pre.clone();
        self.decide(goal, &[&start], &self.written.invariant, "the invariant is false at the start")
    }

    /// The precondition and the postcondition are stable under the rely.
    pub(super) fn stability(&self, goal: &Goal) -> Outcome<()> {
        let Conditions { rely, environment, given, .. } = &*goal.conditions;
        for assertion in [&goal.pre, &goal.post] {
            let fault =
                format!("`{}` is not stable under the rely", quote(&goal.readable(assertion)?));
            let after = substituted(assertion, environment)?;
            self.of_steps(goal, environment, &[assertion, rely, given], &after, &fault)?;
        }
        Ok(())
    }

    /// From the precondition, a node is safe, establishes the postcondition and keeps the guarantee.
    pub(super) fn effect(&self, goal: &Goal, piece: &Piece, at: usize) -> Outcome<()> {
        let (label, post) = (self.label(piece, at), quote(&goal.readable(&goal.post)?));
        for Firing { place, command, change } in self.firings(piece, at)? {
            self.require(
                goal,
                &[&goal.pre, &place],
                &command.safe,
                &format!("`{label}` can fail"),
            )?;
            let step = across(&self.task.system, &change)?;
            for (needed, fault) in [
                (substituted(&goal.post, &change)?, format!("establish `{post}`")),
                (substituted(&goal.conditions.guarantee, &step)?, "keep the guarantee".to_owned()),
                (substituted(&self.written.invariant, &change)?, "keep the invariant".to_owned()),
            ] {
                self.require(
                    goal,
                    &[&goal.pre, &place, &command.guard],
                    &needed,
                    &format!("`{label}` does not {fault}"),
                )?;
            }
        }
        Ok(())
    }

    /// The one node of `actor` keeps `assertion`, which is on the other side of an L-PR.
    pub(super) fn spares(
        &self,
        actor: &Goal,
        piece: &Piece,
        at: usize,
        assertion: &Term,
    ) -> Outcome<()> {
        let (label, shown) = (self.label(piece, at), quote(&actor.readable(assertion)?));
        let fault = format!("`{label}` interferes with `{shown}`, on the other side of `L-PR`");
        self.firings(piece, at)?.into_iter().try_for_each(|Firing { place, command, change }| {
            let known = [&actor.pre, assertion, &place, &command.guard];
            self.require(actor, &known, &substituted(assertion, &change)?, &fault)
        })
    }

    fn firings(&self, piece: &Piece, at: usize) -> Result<Vec<Firing<'_>>> {
        let process = &self.task.system.processes[piece.thread];
        let all = process.commands.iter().enumerate();
        let own =
            all.filter(|(position, _)| self.vertex(piece.thread, *position) == piece.vertices[at]);
        own.map(|(position, command)| {
            Ok(Firing {
                place: process.at(command.from)?,
                command,
                change: change_by(process, position)?,
            })
        })
        .collect()
    }
}

/// One of the guarded commands that run a node.
struct Firing<'a> {
    place: Term,
    command: &'a Command,
    change: Substitution,
}
