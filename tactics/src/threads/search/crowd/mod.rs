//! Lemmas for any number of threads, as the kernel's rule for a census needs them.
//!
//! The learner works on the census, in which a member has one more location: *absent*. A sample is
//! then what a few threads see of a state of many (`population`), and each lemma stands for all its
//! renamings. This follows Conchon et al., and Abdulla, Haziza and Holík, "All for the price of few".

mod members;
mod population;

use palisade_kernel::threads::{Census, Crowd, System};
use palisade_kernel::{Op, Term};

pub(super) use self::members::{Crowds, Seat};
use super::learn::Learner;
use super::machine::{self, Machine};
use super::sample::Samples;
use super::solver::Solver;
use super::{Budget, Goal, PATIENCE, Result};
use crate::Prover;

/// How many steps are sampled in the first round.
const FIRST_STEPS: usize = 1_500;

/// Lemmas that prove `census`, and under which each of `goals` holds of any members that it mentions.
///
/// A run that it stops with starts from a sample. Only its last state, and its goal, mean anything.
/// A goal past those that are given is the postcondition.
pub(in super::super) fn lemmas(prover: &Prover, census: &Census, goals: &[Goal], round: u32) -> Result<Vec<Term>> {
    let system = with_absence(census)?;
    let variables = machine::variables(&system)?;
    let solver = Solver::new(prover, &variables);
    let machine_for = |ends: &[End]| {
        let (mut all, mut facts) = (goals.to_vec(), Vec::new());
        all.extend(endings(census, ends)?);
        for End { lemma, .. } in ends {
            all.push(Goal { places: Vec::new(), formula: lemma.clone() });
            facts.push(lemma.clone());
        }
        let mut machine = Machine::new(prover.theory(), &system, &variables, &all)?;
        // Later rounds allow lemmas about three threads.
        machine.gather(prover.theory(), census, &variables, if round < 2 { 3 } else { 4 })?;
        Result::<_>::Ok((machine, facts))
    };
    let steps = FIRST_STEPS.saturating_mul(3usize.saturating_pow(round));
    let (mut machine, mut facts) = machine_for(&[])?;
    if census.crowds.iter().flat_map(|crowd| &crowd.sums).any(|(_, sum)| variables.contains(sum)) {
        let samples = population::sample(&machine, &solver, FIRST_STEPS)?;
        let ends = ends(census, &machine, &variables, &samples)?;
        (machine, facts) = machine_for(&ends)?;
    }
    let (mut samples, budget) = (population::sample(&machine, &solver, steps)?, &mut Budget::of_round(round));
    let patience = PATIENCE[round as usize % PATIENCE.len()];
    facts.extend(Learner::new(&machine, &solver, &mut samples, budget, patience).lemmas()?);
    Ok(facts)
}

/// The system of `census` with a location for absent members, and with only the sums that may help:
/// those of locals that count, if there is a postcondition.
fn with_absence(census: &Census) -> Result<System> {
    let (mut system, mut idle) = (census.system.clone(), Vec::new());
    for Crowd { members, sums, .. } in &census.crowds {
        members.iter().for_each(|member| system.processes[member.process].last += 1);
        for (position, sum) in sums {
            let local = &members[0].variables[*position];
            let commands = system.processes[members[0].process].commands.iter();
            let mut updates = commands.filter_map(|command| command.updates.get(local));
            let is_stepped = updates.any(|new| {
                let sums = new.subterms(|_| true).filter(|part| matches!(part.op(), Op::Add | Op::Sub));
                sums.map(Term::args).any(|parts| parts.contains(local) && parts.iter().any(|it| it.as_int().is_some()))
            });
            idle.extend((!is_stepped || *system.ensures.op() == Op::Bool(true)).then_some(sum));
        }
    }
    system.variables.retain(|variable| !idle.contains(&variable));
    let commands = system.processes.iter_mut().flat_map(|process| &mut process.commands);
    commands.for_each(|command| command.updates.retain(|target, _| !idle.contains(&target)));
    let is_idle = |part: &Term| *part.op() == Op::Eq && idle.contains(&&part.args()[0]);
    system.initial = system.initial.rewrite(|part, _| is_idle(part).then(|| Term::bool(true)).transpose())?;
    Ok(system)
}

/// That every copy ends with one value in a local.
struct End {
    /// That, in the form that the kernel looks for.
    lemma: Term,
    /// What follows of the sum, once all have ended.
    total: Term,
}

/// For each sum, a shared variable or a number that its local seems always to end at, if there is one.
fn ends(census: &Census, machine: &Machine, variables: &[Term], samples: &Samples<'_>) -> Result<Vec<End>> {
    let (position, mut ends) = (|term: &Term| variables.iter().position(|it| it == term), Vec::new());
    for Crowd { size, members, sums, counts, .. } in &census.crowds {
        let (process, last) = (members[0].process, counts.len() - 1);
        let all = (0..samples.len()).map(|index| samples.state(index));
        let ended = Vec::from_iter(all.filter(|state| machine.location(process, state) == last));
        for (own, sum) in sums.iter().filter(|(_, sum)| position(sum).is_some()) {
            let local = &members[0].variables[*own];
            let (Some(at), Some(first)) = (position(local), ended.first()) else { continue };
            let is_constant = |variable: &usize| machine.processes.iter().all(|p| !p.writes.contains(variable));
            let mut constants = machine.data().filter(is_constant).filter(|it| machine.crowds.owner(*it).is_none());
            let value = match constants.find(|other| ended.iter().all(|state| state[at] == state[*other])) {
                _ if ended.iter().all(|state| state[at] == first[at]) => Term::int(first[at])?,
                Some(other) => variables[other].clone(),
                None => continue,
            };
            let lemma = census.system.processes[process].at(last)?.implies(&local.equals(&value)?)?;
            ends.push(End { lemma, total: sum.equals(&Term::of(Op::Mul, [size, &value])?)? });
        }
    }
    Ok(ends)
}

/// The postcondition, once for each set of crowds that may be empty.
fn endings(census: &Census, ends: &[End]) -> Result<Vec<Goal>> {
    let Census { system, crowds, .. } = census;
    let lone = census.actors(&Default::default()).into_iter().filter(|(_, view)| view.is_empty());
    let places = Vec::from_iter(lone.map(|(process, _)| (process, system.processes[process].last)));
    let mut cases = vec![(places, Vec::from_iter(ends.iter().map(|end| end.total.clone())))];
    for Crowd { size, members, counts, .. } in crowds {
        let (last, mut empty) = (counts.len() - 1, Vec::new());
        for (places, known) in &mut cases {
            known.push(counts[last].equals(size)?);
            if size.as_int().is_none() {
                empty.push((places.clone(), [known.clone(), vec![size.equals(&Term::int(0)?)?]].concat()));
            }
            places.push((members[0].process, last));
            places.sort();
        }
        cases.extend(empty);
    }
    cases.retain(|_| *system.ensures.op() != Op::Bool(true));
    let goal = |(places, known)| Ok(Goal { places, formula: Term::and(known)?.implies(&system.ensures)? });
    cases.into_iter().map(goal).collect()
}
