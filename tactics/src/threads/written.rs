//! The outline that a script writes, given to each copy of each thread.

use palisade_kernel::threads::{
    Outline, Process, ProcessOutline, Substitution, System, primed, substituted,
};
use palisade_kernel::{Result, Term};
use palisade_syntax::Annotation;

use super::task::Task;

/// The annotations of a program, over the state of its system.
pub(super) struct Written {
    pub(super) invariants: Vec<Annotation>,
    pub(super) processes: Vec<WrittenProcess>,
}

#[derive(Default)]
pub(super) struct WrittenProcess {
    pub(super) relies: Vec<Annotation>,
    pub(super) guarantees: Vec<Annotation>,
    /// One for each location.
    pub(super) assertions: Vec<Option<Annotation>>,
}

impl Written {
    pub(super) fn of(task: &Task<'_>) -> Result<Written> {
        let mut processes = Vec::new();
        for (thread, points) in task.threads.iter().zip(task.points()?) {
            let mut locals = thread.locals.clone();
            for (local, own) in &thread.locals {
                let after = if own.as_variable().is_some() { primed(own)? } else { own.clone() };
                locals.insert(primed(local)?, after);
            }
            let own = |Annotation { formula, span }: &Annotation| {
                Ok(Annotation { formula: substituted(formula, &locals)?, span: *span })
            };
            let group = &task.annotated.groups[thread.group];
            let assertions =
                points.iter().map(|at| group.assertions[*at].as_ref().map(own).transpose());
            processes.push(WrittenProcess {
                relies: group.relies.iter().map(own).collect::<Result<_>>()?,
                guarantees: group.guarantees.iter().map(own).collect::<Result<_>>()?,
                assertions: assertions.collect::<Result<_>>()?,
            });
        }
        processes.resize_with(task.system.processes.len(), WrittenProcess::default);
        for (written, process) in processes.iter_mut().zip(&task.system.processes) {
            written.assertions.resize(process.last + 1, None);
        }
        Ok(Written { invariants: task.annotated.invariants.clone(), processes })
    }

    /// The outline, with `true` for each assertion that is left out.
    ///
    /// A thread with no `rely` relies on the others to keep its assertions, and one with no
    /// `guarantee` guarantees what the others rely on. With neither, this is Owicki–Gries.
    pub(super) fn outline(&self, system: &System) -> Result<Outline> {
        let mut relies = Vec::new();
        for index in 0..self.processes.len() {
            relies.push(conjunction(&self.expectations(system, index)?)?);
        }
        let mut processes = Vec::new();
        for (index, written) in self.processes.iter().enumerate() {
            let others = relies.iter().enumerate().filter(|(other, _)| *other != index);
            let guarantee = match written.guarantees.is_empty() {
                true => Term::and(others.map(|(_, rely)| rely.clone()))?,
                false => conjunction(&written.guarantees)?,
            };
            let assertions = written.assertions.iter().map(|at| conjunction(at.as_slice()));
            let (rely, assertions) = (relies[index].clone(), assertions.collect::<Result<_>>()?);
            processes.push(ProcessOutline { rely, guarantee, assertions });
        }
        Ok(Outline { invariant: conjunction(&self.invariants)?, processes })
    }

    /// What the process at `index` relies on: its `rely`s, or else that each assertion is kept.
    pub(super) fn expectations(&self, system: &System, index: usize) -> Result<Vec<Annotation>> {
        let written = &self.processes[index];
        if !written.relies.is_empty() || written.assertions.iter().all(Option::is_none) {
            return Ok(written.relies.clone());
        }
        let others = system.processes.iter().enumerate().filter(|(other, _)| *other != index);
        let change = anything_by(others.map(|(_, process)| process))?;
        let mut kept = Vec::new();
        for (location, assertion) in written.assertions.iter().enumerate() {
            let Some(Annotation { formula, span }) = assertion else { continue };
            let after = substituted(formula, &change)?;
            if after != *formula {
                let before = Term::and([system.processes[index].at(location)?, formula.clone()])?;
                kept.push(Annotation { formula: before.implies(&after)?, span: *span });
            }
        }
        Ok(kept)
    }
}

fn conjunction(annotations: &[Annotation]) -> Result<Term> {
    Term::and(annotations.iter().map(|annotation| annotation.formula.clone()))
}

/// The change that stands for any step of `processes`: each variable that they write is primed.
pub(super) fn anything_by<'a>(
    processes: impl Iterator<Item = &'a Process>,
) -> Result<Substitution> {
    let written = processes.flat_map(|process| {
        process.commands.iter().flat_map(|command| command.updates.keys()).chain([&process.counter])
    });
    written.map(|variable| Ok((variable.clone(), primed(variable)?))).collect()
}

/// The change that one command makes, its process's counter included.
pub(super) fn change_by(process: &Process, command: usize) -> Result<Substitution> {
    let command = &process.commands[command];
    let mut change = command.updates.clone();
    change.insert(process.counter.clone(), Term::int(command.to)?);
    Ok(change)
}

/// What to put in a rely or a guarantee to make it speak of a step that makes `change`.
pub(super) fn across(system: &System, change: &Substitution) -> Result<Substitution> {
    let after = |old: &Term| Ok((primed(old)?, change.get(old).unwrap_or(old).clone()));
    system.variables.iter().map(after).collect()
}
