//! From a premise that fails to the assertion, the statement and the values that are at fault.

use palisade_kernel::threads::{Condition, Premise, Substitution, primed, substituted};
use palisade_kernel::{Result, Term};
use palisade_syntax::{Annotation, Diagnostic};

use super::task::{Failure, Task};
use super::written::{Written, across, anything_by, change_by};
use crate::Fact;
use crate::arithmetic::{self, Model, Unproved};
use crate::quote::quote;

/// A part of a premise's conclusion, and what to say if it is the one that fails.
pub(super) struct Suspect {
    pub(super) formula: Term,
    pub(super) charge: Diagnostic,
}

impl Task<'_> {
    pub(super) fn blame(&self, written: &Written, premise: &Premise) -> Result<Failure> {
        self.convict(self.suspects(written, premise.condition)?, premise)
    }

    /// Charges the first of `suspects` that does not follow from the hypotheses of `premise`.
    pub(super) fn convict(&self, suspects: Vec<Suspect>, premise: &Premise) -> Result<Failure> {
        let mut given: Vec<Term> = self.setting.lemmas.iter().map(Fact::claim).cloned().collect();
        given.extend(premise.formula.args().first().cloned());
        let mut doubt = Diagnostic::new(self.setting.span, "arithmetic cannot prove this outline");
        for Suspect { formula, charge } in suspects {
            match arithmetic::decide(self.setting.prover, &given, &formula) {
                Ok(()) => {}
                Err(Unproved::False(model)) => {
                    let charge = self.at_statement(charge, premise.condition);
                    return Ok(Failure::Refused(self.with_values(charge, &model, premise)?));
                }
                Err(Unproved::Unknown) => {
                    let message = format!("arithmetic cannot tell whether {}", charge.message);
                    doubt = self.at_statement(Diagnostic { message, ..charge }, premise.condition);
                }
                Err(Unproved::Kernel(error)) => return Err(error),
            }
        }
        Ok(Failure::Unknown(
            doubt.with_help("prove the fact as a theorem, and name it after `using`"),
        ))
    }

    fn suspects(&self, written: &Written, condition: Condition) -> Result<Vec<Suspect>> {
        let (system, mut found) = (&self.system, Vec::new());
        let unchanged = Substitution::default();
        let assertion =
            |process: usize, at: usize| written.processes[process].assertions[at].as_slice();
        match condition {
            Condition::Initial => {
                found.extend(accuse(
                    &written.invariants,
                    &unchanged,
                    "this invariant is false at the start",
                )?);
                for process in 0..system.processes.len() {
                    found.extend(accuse(
                        assertion(process, 0),
                        &unchanged,
                        "this assertion is false at the start",
                    )?);
                }
            }
            Condition::Safe(..) => found.push(self.claim_as_suspect(condition)),
            Condition::Step(process, command) => {
                let change = change_by(&system.processes[process], command)?;
                let next = assertion(process, system.processes[process].commands[command].to);
                found.extend(accuse(
                    next,
                    &change,
                    "this assertion does not follow from the one before it",
                )?);
                found.extend(accuse(&written.invariants, &change, "this invariant is not kept")?);
                let (step, promises) =
                    (across(system, &change)?, &written.processes[process].guarantees);
                found.extend(accuse(promises, &step, "this guarantee is not kept")?);
                if promises.is_empty() {
                    found.extend(self.expectations(written, process, &step)?);
                }
            }
            Condition::Stable(process, at) => {
                let others =
                    system.processes.iter().enumerate().filter(|(other, _)| *other != process);
                let change = anything_by(others.map(|(_, other)| other))?;
                found = accuse(
                    assertion(process, at),
                    &change,
                    "this assertion is not stable under the rely",
                )?;
                label_all(&mut found, &written.processes[process].relies, "the rely");
            }
            Condition::Compatible(process) => {
                let step = across(system, &anything_by([&system.processes[process]].into_iter())?)?;
                found = self.expectations(written, process, &step)?;
                let label = format!("by a step that thread {process}'s guarantee allows");
                label_all(&mut found, &written.processes[process].guarantees, &label);
            }
            Condition::Final => {
                found.push(self.claim_as_suspect(condition));
                for (index, process) in system.processes.iter().enumerate() {
                    label_all(&mut found, assertion(index, process.last), "a last assertion");
                }
            }
        }
        Ok(found)
    }

    /// The `assert` that `condition` is about, or else the postcondition.
    pub(super) fn claim_as_suspect(&self, condition: Condition) -> Suspect {
        let Condition::Safe(process, command) = condition else {
            let message = "the last assertions do not imply the postcondition";
            return Suspect {
                formula: self.system.ensures.clone(),
                charge: Diagnostic::new(self.annotated.ensures, message),
            };
        };
        let span = self.place(process, command).map_or(self.setting.span, |place| place.span);
        let places = &self.annotated.groups[self.threads[process].group].statements;
        let message = match places.iter().any(|place| place.checks_bounds && place.span == span) {
            true => {
                "the assertion before it does not show this statement safe, with its indices in bounds"
            }
            false => "the assertion before it lets this `assert` fail",
        };
        let formula = self.system.processes[process].commands[command].safe.clone();
        Suspect { formula, charge: Diagnostic::new(span, message) }
    }

    /// What the processes other than `actor` rely on, across its `step`.
    fn expectations(
        &self,
        written: &Written,
        actor: usize,
        step: &Substitution,
    ) -> Result<Vec<Suspect>> {
        let mut found = Vec::new();
        for other in (0..self.system.processes.len()).filter(|other| *other != actor) {
            let message = match written.processes[other].relies.is_empty() {
                true => format!("this assertion of thread {other} is interfered with"),
                false => format!("this rely of thread {other} is not respected"),
            };
            found.extend(accuse(&written.expectations(&self.system, other)?, step, &message)?);
        }
        Ok(found)
    }

    fn at_statement(&self, charge: Diagnostic, condition: Condition) -> Diagnostic {
        match condition {
            Condition::Step(process, command) => match self.place(process, command) {
                Some(place) if place.text.is_empty() => {
                    charge.with_label(place.span, "coming from here")
                }
                Some(place) => {
                    let who = if self.census.is_some() {
                        "a thread".to_owned()
                    } else {
                        format!("thread {process}")
                    };
                    let label = format!("when {who} runs `{}`", place.text);
                    charge.with_label(place.span, label)
                }
                None => charge,
            },
            _ => charge,
        }
    }

    /// The values in `model`, under the names that an outline uses.
    pub(super) fn values(&self, model: &Model) -> Result<String> {
        let values: Substitution = model.values().iter().cloned().collect();
        let mut shown = Vec::new();
        let names = match &self.census {
            Some(census) => self.annotated.spellings(census)?,
            None => self
                .annotated
                .names(&self.system.variables)
                .into_iter()
                .map(|(name, it)| (name.to_string(), it))
                .collect(),
        };
        let crowds = || self.census.iter().flat_map(|census| &census.crowds);
        let tallies = crowds().flat_map(|crowd| &crowd.tallies).map(|tally| &tally.variable);
        let counts = Vec::from_iter(crowds().flat_map(|crowd| &crowd.counts).chain(tallies));
        for (name, variable) in names {
            let is_idle =
                counts.contains(&&variable) && values.get(&variable) == Some(&Term::int(0)?);
            if !is_idle && self.system.processes.iter().all(|process| process.counter != variable) {
                shown.extend(
                    values.get(&variable).map(|value| format!("{name} = {}", quote(value))),
                );
                let after = values.get(&primed(&variable)?);
                shown.extend(after.map(|value| format!("{name}' = {}", quote(value))));
            }
        }
        Ok(shown.join(", "))
    }

    /// Adds the values in `model`, and what the step at fault makes of them.
    fn with_values(
        &self,
        charge: Diagnostic,
        model: &Model,
        premise: &Premise,
    ) -> Result<Diagnostic> {
        let shown = self.values(model)?;
        let when = match premise.condition {
            Condition::Step(..) => "for example, if the step starts from",
            _ => "for example, with",
        };
        Ok(if shown.is_empty() { charge } else { charge.with_note(format!("{when} {shown}")) })
    }
}

fn accuse(
    annotations: &[Annotation],
    change: &Substitution,
    message: &str,
) -> Result<Vec<Suspect>> {
    let suspect = |Annotation { formula, span }: &Annotation| {
        Ok(Suspect {
            formula: substituted(formula, change)?,
            charge: Diagnostic::new(*span, message),
        })
    };
    annotations.iter().map(suspect).collect()
}

fn label_all(suspects: &mut [Suspect], annotations: &[Annotation], message: &str) {
    for Suspect { charge, .. } in suspects {
        let labels = annotations.iter().map(|annotation| palisade_syntax::Label {
            span: annotation.span,
            message: message.to_owned(),
        });
        charge.labels.extend(labels);
    }
}
