//! Shares out the lemmas between the invariant and the assertions of the threads.
//!
//! A lemma can leave the invariant if only the steps and goals of the processes that it places rest on it.
//! Each of those then asserts it at its locations, and relies on the others to keep it.

use std::collections::BTreeSet;

use palisade_kernel::Term;
use palisade_kernel::threads::{Outline, ProcessOutline, Substitution, primed, substituted};

use super::super::machine::Machine;
use super::super::writer::Writer;
use super::super::{Layout, Result};
use super::cube::Cube;
use super::ledger::{Duty, Ledger};

pub(super) fn outline(
    machine: &Machine,
    writer: Writer<'_>,
    ledger: &Ledger,
    layout: Layout,
) -> Result<Outline> {
    let needed = ledger.needed();
    let global = global_lemmas(machine, ledger, &needed, layout);
    let mut invariant = Vec::new();
    let mut assertions: Vec<Vec<Vec<Term>>> =
        machine.processes.iter().map(|process| vec![Vec::new(); process.exits.len()]).collect();
    let mut relies = vec![Vec::new(); machine.processes.len()];
    for number in needed {
        let lemma = ledger.lemma(number);
        invariant.extend(lemma.ranges.iter().cloned());
        if global.contains(&number) {
            invariant.push(lemma.denial.clone());
            continue;
        }
        for (index, (process, locations)) in lemma.cube.places.iter().enumerate() {
            let mut rest = lemma.cube.clone();
            rest.places.remove(index);
            let assertion = rest.denial(machine, writer)?;
            locations.ones().for_each(|at| assertions[*process][at].push(assertion.clone()));
            let changes = interference(machine, &lemma.cube, *process).into_iter();
            let changes = changes.map(|v| Ok((writer.0[v].clone(), primed(&writer.0[v])?)));
            let after = substituted(&lemma.denial, &changes.collect::<Result<Substitution>>()?)?;
            if after != lemma.denial {
                relies[*process].push(lemma.denial.implies(&after)?);
            }
        }
    }
    let mut processes = Vec::new();
    for (index, assertions) in assertions.into_iter().enumerate() {
        let others = relies.iter().enumerate().filter(|(other, _)| *other != index);
        processes.push(ProcessOutline {
            rely: conjunction(relies[index].iter())?,
            guarantee: conjunction(others.flat_map(|(_, rely)| rely))?,
            assertions: assertions
                .iter()
                .map(|all| conjunction(all.iter()))
                .collect::<Result<_>>()?,
        });
    }
    Ok(Outline { invariant: conjunction(invariant.iter())?, processes })
}

fn global_lemmas(
    machine: &Machine,
    ledger: &Ledger,
    needed: &BTreeSet<usize>,
    layout: Layout,
) -> BTreeSet<usize> {
    let is_placed = |lemma: usize, process| {
        ledger.lemma(lemma).cube.places.iter().any(|(placed, _)| *placed == process)
    };
    let must_stay = |lemma: &usize| {
        let cube = &ledger.lemma(*lemma).cube;
        match (&cube.places[..], layout) {
            ([], _) => true,
            (_, Layout::Readable) => false,
            ([(only, _)], Layout::Compact) => !interference(machine, cube, *only).is_empty(),
            (_, Layout::Compact) => true,
        }
    };
    let mut global: BTreeSet<usize> = needed.iter().copied().filter(must_stay).collect();
    for (duty, used) in ledger.uses() {
        match duty {
            Duty::Step(lemma, process, _) if needed.contains(&lemma) && used != lemma => {
                global.extend((!is_placed(used, process)).then_some(used))
            }
            Duty::Goal(goal) => {
                let mut places = machine.errors[goal].places.iter();
                global
                    .extend((!places.any(|(process, _)| is_placed(used, *process))).then_some(used))
            }
            _ => {}
        }
    }
    global
}

/// The variables of `cube` that a process other than `process` can change.
fn interference(machine: &Machine, cube: &Cube, process: usize) -> BTreeSet<usize> {
    let counters = cube.places.iter().map(|(placed, _)| machine.processes[*placed].counter);
    let is_changed = |variable: &usize| {
        let mut all = machine.processes.iter().enumerate();
        all.any(|(index, other)| index != process && other.writes.contains(variable))
    };
    cube.variables().chain(counters).filter(is_changed).collect()
}

fn conjunction<'t>(parts: impl Iterator<Item = &'t Term>) -> Result<Term> {
    let mut seen = BTreeSet::new();
    Ok(Term::and(parts.filter(|part| seen.insert(*part)).cloned())?)
}
