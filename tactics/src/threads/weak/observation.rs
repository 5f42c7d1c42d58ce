//! Outlines under `timestamps`, by non-observation-interference (Abe, §4.2).
//!
//! The paper's conditions are no rules here. All the assertions become one invariant, together with
//! what those conditions assume of `messages`, and the kernel checks that against Fig. 6. Each step
//! that could break it is an instance of one condition, which a failure names.

use palisade_kernel::threads::timestamps::{self, Memory};
use palisade_kernel::threads::{Condition, Model, Premise, substituted};
use palisade_kernel::{Op, Term};
use palisade_syntax::Diagnostic;

use super::super::blame::Suspect;
use super::super::search::Settings;
use super::super::task::{Failure, Plan, Proved, Result, Task};
use super::super::written::{Written, change_by};
use super::locations::only_invariant;
use super::messages::source;
use crate::arithmetic::Unproved;

impl Task<'_> {
    /// Whether the outline is one of the timestamp paper's, which have no relies or guarantees.
    pub(in super::super) fn is_observational(&self) -> bool {
        let mut groups = self.annotated.groups.iter();
        self.annotated.specification.model == Model::Timestamps
            && groups.all(|group| group.relies.is_empty() && group.guarantees.is_empty())
    }

    /// As [`Task::outline`], for such an outline.
    pub(in super::super) fn observe(&self, settings: Settings<'_>) -> Result<Proved> {
        let (written, memory) = (
            Written::of(self)?,
            timestamps::translate(&self.annotated.specification.program()?)?.1,
        );
        let mut asserted = Vec::from_iter(written.invariants.iter().map(|i| i.formula.clone()));
        for (process, own) in self.system.processes.iter().zip(&written.processes) {
            for (at, assertion) in own.assertions.iter().enumerate() {
                asserted.extend(
                    assertion.as_ref().map(|a| process.at(at)?.implies(&a.formula)).transpose()?,
                );
            }
        }
        let invariant = self.with_messages(Term::and(asserted)?, &memory)?;
        let outline = self.with_givens(only_invariant(
            invariant,
            self.system.processes.iter().map(|p| p.last),
        )?)?;
        let premises = self.system.premises(&outline)?;
        let fault = match self.prove_all(&premises) {
            Ok(proofs) => return Ok(Proved(Plan::Outline(outline), proofs)),
            Err((_, Unproved::Kernel(error))) => return Err(error.into()),
            Err((premise, _)) if self.leaves_open(&written, premise, &memory) => {
                return self.search(self.goals(&written)?, settings);
            }
            Err((premise @ Premise { condition: Condition::Step(thread, command), .. }, _)) => {
                self.convict(self.interferences(&written, &memory, *thread, *command)?, premise)?
            }
            Err((premise, _)) => self.blame(&written, premise)?,
        };
        Err(match fault {
            Failure::Refused(fault) => Failure::Refused(self.with_verdict(fault, settings)),
            other => other,
        })
    }

    /// Whether the outline has a gap, or `premise` is about latest messages, of which it cannot speak.
    fn leaves_open(&self, written: &Written, premise: &Premise, memory: &Memory) -> bool {
        let is_stored =
            |term: &Term| memory.messages.iter().any(|message| message.variable == *term);
        written.processes.iter().any(|own| own.assertions.iter().any(Option::is_none))
            || (premise.condition == Condition::Final
                && self.system.ensures.subterms(|_| true).any(is_stored))
    }

    /// What a command of `thread` could break, each with the condition that forbids it.
    fn interferences(
        &self,
        written: &Written,
        memory: &Memory,
        thread: usize,
        position: usize,
    ) -> Result<Vec<Suspect>> {
        let process = &self.system.processes[thread];
        let (command, change) = (&process.commands[position], change_by(process, position)?);
        let source = source(thread, command, memory);
        let mut found = Vec::new();
        let mut suspect = |formula: &Term, span, message: String| {
            let mut charge = Diagnostic::new(span, message);
            if let Some(message) = source {
                let store = &self.annotated.groups[self.threads[message.thread].group].points
                    [message.point];
                charge = charge.with_label(
                    store.span,
                    format!("and reads the store `{}` of thread {}", store.text, message.thread),
                );
            }
            substituted(formula, &change).map(|formula| found.push(Suspect { formula, charge }))
        };
        for next in written.processes[thread].assertions[command.to].iter() {
            let message = match source {
                Some(_) => failure(1, "this assertion does not survive a load of a newer message"),
                None => "this assertion does not follow from the one before it".to_owned(),
            };
            suspect(&next.formula, next.span, message)?;
        }
        for (other, own) in
            written.processes.iter().enumerate().filter(|(other, _)| *other != thread)
        {
            let (number, cause) = match source {
                Some(message) if message.thread == other => {
                    (5, "a load of that thread's own message")
                }
                Some(_) => (6, "a load of a third thread's message"),
                None => self.plain_condition(memory, thread, command.from),
            };
            for (at, assertion) in own.assertions.iter().enumerate() {
                let Some(assertion) =
                    assertion.as_ref().filter(|a| *a.formula.op() != Op::Bool(true))
                else {
                    continue;
                };
                let message = failure(
                    number,
                    &format!("this assertion of thread {other} does not survive {cause}"),
                );
                suspect(
                    &self.system.processes[other].at(at)?.implies(&assertion.formula)?,
                    assertion.span,
                    message,
                )?;
            }
        }
        for invariant in &written.invariants {
            suspect(&invariant.formula, invariant.span, "this invariant is not kept".to_owned())?;
        }
        Ok(found)
    }

    /// The condition for a step of `thread` at `point` that reads no new message.
    fn plain_condition(&self, memory: &Memory, thread: usize, point: usize) -> (u8, &'static str) {
        let statement = &self.threads[thread].points[point].statement;
        let is_observed = |term: &Term| memory.observers.iter().any(|o| o.variable == *term);
        if memory.messages.iter().any(|message| (message.thread, message.point) == (thread, point))
        {
            (3, "a store")
        } else if statement
            .args()
            .iter()
            .take(2)
            .any(|part| part.sort().is_data() && part.subterms(|_| true).any(is_observed))
        {
            (4, "a load")
        } else {
            (2, "a local step")
        }
    }
}

/// The conditions are numbered in the order of §4.2.
fn failure(condition: u8, what: &str) -> String {
    format!("condition {condition} of non-observation-interference fails: {what}")
}
