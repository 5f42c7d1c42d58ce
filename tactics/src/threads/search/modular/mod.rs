//! The method of Le, Sanán, Sun and Lin, "Automatic verification of multi-threaded programs by
//! inference of rely-guarantee specifications".
//!
//! Each thread gets a sequential proof, whose steps make its guarantee. The guarantees of the
//! others make its rely, and the states that the rely adds to an assertion refine the proof, until
//! all are stable. The threads of a round are refined in parallel, and symmetric ones only once.
//! Assertions are unions of boxes, and widening stands in for the paper's given loop invariants.

mod bounds;
mod local;
mod view;

use palisade_kernel::Term;
use palisade_kernel::threads::{Outline, ProcessOutline, primed};
use rayon::prelude::*;

use self::bounds::{Bounds, Interval};
use self::local::{LocalProof, Transition};
use self::view::Views;
use super::formula::Formula;
use super::linear::Linear;
use super::machine::{Machine, Region};
use super::solver::Solver;
use super::writer::Writer;
use super::{Budget, Result};

/// Below this much work, a round is over sooner than other cores can be woken.
const WORTH_SHARING: usize = 20_000;

/// A stable outline that rules out every error, if the method finds one.
pub(super) fn outline(
    machine: &Machine,
    solver: &Solver<'_>,
    budget: &mut Budget,
) -> Result<Option<Outline>> {
    if machine.choices > 0 {
        return Ok(None);
    }
    let anywhere = Bounds(vec![Interval::ALL; machine.width]);
    let Some(start) = anywhere.satisfying(&machine.initial, 1).pop() else { return Ok(None) };
    let views = Views::new(machine, &start);
    let proofs = stabilise(machine, &views, budget)?;
    let found = Found { machine, views: &views, proofs };
    for error in &machine.errors {
        let parts = error.places.iter().flat_map(|(process, locations)| {
            locations.ones().map(|location| found.assertion(*process, location))
        });
        let Region { formula, .. } = error;
        let both = solver.term(&Formula::all(parts.chain([formula.clone()])))?;
        if solver.point(&[both], &[], budget)?.is_some() {
            return Ok(None);
        }
    }
    found.outline(solver.writer).map(Some)
}

/// Refines a proof for each class of processes until each is stable under the others' guarantees.
fn stabilise<'a>(
    machine: &'a Machine,
    views: &'a Views,
    budget: &mut Budget,
) -> Result<Vec<LocalProof<'a>>> {
    let begin = |view| LocalProof::new(machine, view, views.shared.len());
    let mut proofs: Vec<LocalProof<'_>> = views.classes.keys().map(begin).collect();
    let (mut guarantees, mut last_work) = (vec![Vec::new(); proofs.len()], 0);
    loop {
        let allowance = budget.left() / proofs.len().max(1) + 1;
        let refine = |(class, proof): (usize, &mut LocalProof<'_>)| {
            proof.rely_on(neighbours(views, class).flat_map(|other| &guarantees[other]));
            proof.refine(allowance);
        };
        match last_work < WORTH_SHARING {
            true => proofs.iter_mut().enumerate().for_each(refine),
            false => proofs.par_iter_mut().enumerate().for_each(refine),
        }
        last_work = proofs.iter_mut().map(|proof| std::mem::take(&mut proof.work)).sum();
        budget.spend(last_work + 1)?;
        let latest: Vec<Vec<Transition>> = proofs.iter().map(|p| p.guarantee.clone()).collect();
        if latest == guarantees && proofs.iter().all(LocalProof::is_settled) {
            return Ok(proofs);
        }
        guarantees = latest;
    }
}

/// The classes of the processes that run beside one of `class`.
fn neighbours(views: &Views, class: usize) -> impl Iterator<Item = usize> {
    (0..views.classes.len()).filter(move |other| *other != class || views.classes[class] > 1)
}

struct Found<'a> {
    machine: &'a Machine,
    views: &'a Views,
    proofs: Vec<LocalProof<'a>>,
}

impl Found<'_> {
    fn assertion(&self, process: usize, location: usize) -> Formula {
        let (class, variables) = &self.views.members[process];
        Formula::any(
            self.proofs[*class].assertion(location).map(|bounds| within(bounds, variables)),
        )
    }

    fn outline(&self, writer: Writer<'_>) -> Result<Outline> {
        let state = &writer.0[..self.machine.width];
        let both = state.iter().cloned().map(Ok).chain(state.iter().map(primed));
        let both: Vec<Term> = both.collect::<Result<_, _>>()?;
        let mut steps = Vec::new();
        for proof in &self.proofs {
            let steps_of = proof.guarantee.iter().map(|t| self.relation(&t.before, &t.after));
            let terms = steps_of.map(|formula| Writer(&both).formula(&formula));
            steps.push(terms.collect::<Result<Vec<Term>, _>>()?);
        }
        let idle = Writer(&both).formula(&self.relation(&Bounds(Vec::new()), &[]))?;
        let relation = |classes: &mut dyn Iterator<Item = usize>| {
            Term::or(classes.flat_map(|class| &steps[class]).chain([&idle]).cloned())
        };
        let mut processes = Vec::new();
        for (process, (class, _)) in self.views.members.iter().enumerate() {
            let locations = 0..self.machine.processes[process].exits.len();
            let assertions = locations.map(|at| writer.formula(&self.assertion(process, at)));
            processes.push(ProcessOutline {
                rely: relation(&mut neighbours(self.views, *class))?,
                guarantee: relation(&mut std::iter::once(*class))?,
                assertions: assertions.collect::<Result<_, _>>()?,
            });
        }
        Ok(Outline { invariant: Term::bool(true)?, processes })
    }

    /// A transition as a formula, in which a primed variable is numbered past the state.
    fn relation(&self, before: &Bounds, after: &[(usize, Interval)]) -> Formula {
        let next = self.views.shared.iter().enumerate().filter_map(|(position, &old)| {
            let new = old + self.machine.width;
            match after.iter().find(|(changed, _)| *changed == position) {
                Some((_, range)) => Some(range.formula(new)),
                None if self.machine.processes.iter().all(|p| !p.writes.contains(&old)) => None,
                None => Some(Formula::zero(Linear::variable(new).minus(&Linear::variable(old)))),
            }
        });
        Formula::all([within(before, &self.views.shared)].into_iter().chain(next))
    }
}

fn within(bounds: &Bounds, variables: &[usize]) -> Formula {
    Formula::all(bounds.0.iter().zip(variables).map(|(range, variable)| range.formula(*variable)))
}
