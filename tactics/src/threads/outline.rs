//! The tactic `outline`: checks the assertions that a script writes, and fills in the others.
//!
//! A premise of the rule that starts from written assertions must hold as it stands. If only
//! premises that start from a gap fail, the search is asked to prove all that is written.

use palisade_kernel::threads::{Condition, Premise, Thread, substituted};
use palisade_syntax::{Annotation, Basis, Diagnostic};

use super::infer::Origin;
use super::search::{Goal, Settings};
use super::task::{Failure, Plan, Proved, Result, Task};
use super::written::{Written, across, change_by};
use crate::arithmetic::Unproved;

impl Task<'_> {
    /// Proves the claim by the outline in its program, with its gaps filled.
    pub(super) fn outline(&self, settings: Settings<'_>) -> Result<Proved> {
        let written = Written::of(self)?;
        let outline = self.with_givens(written.outline(&self.system)?)?;
        let premises = self.system.premises(&outline)?;
        let given = |premise: &&Premise| !self.starts_from_gap(&written, premise.condition);
        if let Ok(proofs) = self.prove_all(&premises) {
            return Ok(Proved(Plan::Outline(outline), proofs));
        }
        let firm: Vec<Premise> = premises.iter().filter(given).cloned().collect();
        match self.prove_all(&firm) {
            Ok(_) => self.search(self.goals(&written)?, settings),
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
            // What is written may be false for a while, inside an atomic block with a loop.
            _ if self.busy().is_some() => condition != Condition::Initial,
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
            add(
                Vec::new(),
                self.between_blocks(invariant.formula.clone())?,
                invariant.span,
                "invariant",
            );
        }
        for (index, process) in self.system.processes.iter().enumerate() {
            let own = &written.processes[index];
            let inside = self.threads.get(index).map(Thread::exclusive).unwrap_or_default();
            for (at, assertion) in own.assertions.iter().enumerate() {
                let Some(Annotation { formula, span }) = assertion.clone() else { continue };
                let formula = if inside.get(at) == Some(&true) {
                    formula
                } else {
                    self.between_blocks(formula)?
                };
                add(vec![(index, at)], formula, span, "assertion");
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
        let basis = if self.annotated.has_open_count() { Basis::Census } else { Basis::System };
        let task = Task::new(self.setting, self.annotated, basis);
        match task.and_then(|task| task.infer(Settings { rounds: 1, ..settings })) {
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
