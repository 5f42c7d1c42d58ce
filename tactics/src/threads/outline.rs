//! The tactic `outline`: checks the assertions that a script writes, and fills in the others.
//!
//! A premise of the rule that starts from written assertions must hold as it stands. If only
//! premises that start from a gap fail, the search is asked to prove all that is written.

use palisade_kernel::Term;
use palisade_kernel::threads::{Condition, Outline, Premise, substituted};
use palisade_syntax::Diagnostic;

use super::infer::Origin;
use super::search::{Goal, Settings};
use super::task::{Failure, Result, Task};
use super::written::{Written, across, change_by};
use crate::Fact;
use crate::arithmetic::Unproved;

impl Task<'_> {
    /// Proves `claim` by the outline in its program, and gives that outline with its gaps filled.
    pub(super) fn outline(&self, claim: &Term, settings: Settings<'_>) -> Result<(Fact, Outline)> {
        let written = Written::of(self)?;
        let outline = written.outline(&self.system)?;
        let premises = self.system.premises(&outline)?;
        let given = |premise: &&Premise| !self.starts_from_gap(&written, premise.condition);
        if let Ok(proofs) = self.prove_all(&premises) {
            return Ok((self.conclude(claim, &outline, &proofs)?, outline));
        }
        let firm: Vec<Premise> = premises.iter().filter(given).cloned().collect();
        match self.prove_all(&firm) {
            Ok(_) => self.prove_goals(claim, self.goals(&written)?, settings),
            Err((_, Unproved::Kernel(error))) => Err(error.into()),
            Err((premise, _)) => Err(match self.blame(&written, premise)? {
                Failure::Refused(fault) => Failure::Refused(self.with_verdict(fault, settings)),
                other => other,
            }),
        }
    }

    fn starts_from_gap(&self, written: &Written, condition: Condition) -> bool {
        let is_gap =
            |process: usize, at: usize| written.processes[process].assertions[at].is_none();
        match condition {
            Condition::Safe(process, command) | Condition::Step(process, command) => {
                is_gap(process, self.system.processes[process].commands[command].from)
            }
            Condition::Final => {
                self.system.processes.iter().enumerate().any(|(i, p)| is_gap(i, p.last))
            }
            Condition::Initial | Condition::Stable(..) | Condition::Compatible(_) => false,
        }
    }

    /// The claim, and everything that is written about it.
    pub(super) fn goals(&self, written: &Written) -> Result<Vec<(Goal, Origin)>> {
        let mut goals = self.claimed();
        let mut add = |places, formula, span, what| {
            goals.push((Goal { places, formula }, Origin::Outline(span, what)))
        };
        for invariant in &written.invariants {
            add(Vec::new(), invariant.formula.clone(), invariant.span, "invariant");
        }
        for (index, process) in self.system.processes.iter().enumerate() {
            let own = &written.processes[index];
            for (at, assertion) in own.assertions.iter().enumerate() {
                assertion
                    .iter()
                    .for_each(|a| add(vec![(index, at)], a.formula.clone(), a.span, "assertion"));
            }
            let others = written.processes.iter().enumerate().filter(|(other, _)| *other != index);
            let (promises, what): (Vec<_>, _) = match own.guarantees.is_empty() {
                true => (others.flat_map(|(_, other)| &other.relies).collect(), "rely"),
                false => (own.guarantees.iter().collect(), "guarantee"),
            };
            for (position, command) in process.commands.iter().enumerate() {
                for promise in &promises {
                    let step = across(&self.system, &change_by(process, position)?)?;
                    let kept = command.guard.implies(&substituted(&promise.formula, &step)?)?;
                    add(vec![(index, command.from)], kept, promise.span, what);
                }
            }
        }
        Ok(goals)
    }

    /// Adds to a `fault` in the outline what a short search says of the claim itself.
    pub(super) fn with_verdict(&self, mut fault: Diagnostic, settings: Settings<'_>) -> Diagnostic {
        match self.search(self.claimed(), Settings { rounds: 1, ..settings }) {
            Ok(_) => {
                fault.with_help("`infer as script` finds an outline for this claim, and prints it")
            }
            Err(Failure::Refused(refutation)) => {
                fault.notes.push("the claim itself is false".to_owned());
                fault.notes.extend(refutation.notes);
                fault.with_label(refutation.span, refutation.message)
            }
            Err(_) => fault,
        }
    }
}
