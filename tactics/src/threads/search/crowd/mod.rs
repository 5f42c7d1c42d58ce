//! Lemmas for any number of threads, as the kernel's rule for a census needs them.
//!
//! The learner works on the census, in which a member has one more location: *absent*. A sample is
//! then what a few threads see of a state of many (`population`), and each lemma stands for all its
//! renamings. This follows Conchon et al., and Abdulla, Haziza and Holík, "All for the price of few".

mod general;
mod population;

use palisade_kernel::threads::{Census, Command, Crowd, System, substituted};
use palisade_kernel::{Op, Term};

use self::general::General;
use super::learn::Learner;
use super::machine::{self, Machine};
use super::sample::Samples;
use super::solver::Solver;
use super::{Budget, Goal, PATIENCE, Result, Stop};
use crate::Prover;

/// How many steps are sampled in the first round. Without counts, far fewer of them are new.
const COUNTED_STEPS: usize = 1_500;
const UNCOUNTED_STEPS: usize = 10_000;

/// Whether lemmas may speak of how many threads are at each location.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Counts {
    Unused,
    Used,
    /// And of how many of those would pass a test.
    Tallied,
}

/// Lemmas that prove `census`, and under which each of `goals` holds of any members that it mentions.
///
/// A run that it stops with starts from a sample. Only its last state, and its goal, mean anything.
/// A goal past those that are given is the postcondition.
pub(in super::super) fn lemmas(
    prover: &Prover,
    census: &Census,
    goals: &[Goal],
    round: u32,
) -> Result<Vec<Term>> {
    if let Some(General { census, goals, sizes }) = General::of(census, goals)?
        && let Ok(lemmas) = attempts(prover, &census, &goals, round)
    {
        return lemmas.iter().map(|lemma| Ok(substituted(lemma, &sizes)?)).collect();
    }
    attempts(prover, census, goals, round)
}

/// Tries with counts and without, in the order that looks better.
fn attempts(prover: &Prover, census: &Census, goals: &[Goal], round: u32) -> Result<Vec<Term>> {
    let attempt = |counts| match (Attempt { prover, census, goals, round, counts }).lemmas() {
        // Without counts, one thread that has ended does not show that all have.
        Err(Stop::Refuted(run)) if counts == Counts::Unused && run.goal >= goals.len() => {
            Err(Stop::Limit)
        }
        outcome => outcome,
    };
    let is_wanted = |variable: &Term| goals.iter().any(|goal| goal.formula.mentions(variable));
    let crowds = || census.crowds.iter();
    if crowds().flat_map(|crowd| &crowd.tallies).any(|tally| is_wanted(&tally.variable)) {
        return attempt(Counts::Tallied);
    }
    if crowds().flat_map(|it| it.counts.iter().chain(it.sums.iter().map(|it| &it.1))).any(is_wanted)
    {
        return attempt(Counts::Used);
    }
    // Counts offer many equations that lead nowhere, but a claim about a total needs them.
    let mut updates = crowds().flat_map(|it| commands(census, it)).flat_map(|it| &it.updates);
    let is_total = updates
        .any(|(target, new)| census.system.ensures.mentions(target) && sums(new).next().is_some());
    // The second round tries what the first did not.
    let has_tallies = crowds().any(|crowd| !crowd.tallies.is_empty());
    let is_tallied = has_tallies && crowds().any(|crowd| has_flag(census, crowd)) != (round == 1);
    let counted = if is_tallied { Counts::Tallied } else { Counts::Used };
    let [first, second] =
        if is_total { [counted, Counts::Unused] } else { [Counts::Unused, counted] };
    match attempt(first) {
        Err(Stop::Limit | Stop::Undecided) => attempt(second),
        settled => settled,
    }
}

/// The commands of the first member of `crowd`.
fn commands<'c>(census: &'c Census, crowd: &Crowd) -> &'c [Command] {
    &census.system.processes[crowd.members[0].process].commands
}

/// Whether `new` may add a number to `variable`.
fn is_step(variable: &Term, new: &Term) -> bool {
    sums(new).any(|parts| parts.contains(variable) && parts.iter().any(|it| it.as_int().is_some()))
}

/// Whether a copy tests a local in which it notes that it has added to something.
fn has_flag(census: &Census, crowd: &Crowd) -> bool {
    let shared = &census.system.variables;
    let own = &crowd.members[0].variables;
    let shared = Vec::from_iter(shared.iter().take_while(|it| !own.contains(it)));
    commands(census, crowd).iter().any(|Command { updates, .. }| {
        let is_tested = |local: &&Term| crowd.tallies.iter().any(|it| it.test.mentions(local));
        let is_set = |local: &Term| updates.get(local).is_some_and(|new| !is_step(local, new));
        let is_added = |it: &&Term| updates.get(*it).is_some_and(|new| sums(new).next().is_some());
        own.iter().filter(is_tested).any(is_set) && shared.iter().any(is_added)
    })
}

/// The operands of each addition and subtraction in `term`.
fn sums(term: &Term) -> impl Iterator<Item = &[Term]> {
    term.subterms(|_| true).filter(|part| matches!(part.op(), Op::Add | Op::Sub)).map(Term::args)
}

struct Attempt<'a> {
    prover: &'a Prover,
    census: &'a Census,
    goals: &'a [Goal],
    round: u32,
    counts: Counts,
}

impl Attempt<'_> {
    fn lemmas(&self) -> Result<Vec<Term>> {
        let system = self.system()?;
        let variables = machine::variables(&system)?;
        let solver = Solver::new(self.prover, &variables);
        let (mut machine, mut ends) = (self.machine(&system, &variables, &[])?, Vec::new());
        if self
            .census
            .crowds
            .iter()
            .flat_map(|crowd| &crowd.sums)
            .any(|(_, sum)| variables.contains(sum))
        {
            ends = guess_ends(
                self.census,
                &machine,
                &variables,
                &population::sample(&machine, &solver, COUNTED_STEPS)?,
            )?;
            machine = self.machine(&system, &variables, &ends)?;
        }
        let steps = if self.counts == Counts::Unused { UNCOUNTED_STEPS } else { COUNTED_STEPS };
        let mut samples = population::sample(
            &machine,
            &solver,
            steps.saturating_mul(3usize.saturating_pow(self.round)),
        )?;
        let (budget, patience) =
            (&mut Budget::of_round(self.round), PATIENCE[self.round as usize % PATIENCE.len()]);
        let learnt = Learner::new(&machine, &solver, &mut samples, budget, patience).lemmas()?;
        let settled = machine.crowds.settled.iter().map(|fact| solver.term(fact));
        settled.chain(ends.into_iter().map(|end| end.lemma).chain(learnt).map(Ok)).collect()
    }

    fn machine(&self, system: &System, variables: &[Term], ends: &[End]) -> Result<Machine> {
        let mut goals = [self.goals.to_vec(), endings(self.census, ends, self.counts)?].concat();
        goals
            .extend(ends.iter().map(|end| Goal { places: Vec::new(), formula: end.lemma.clone() }));
        let mut machine = Machine::new(self.prover.theory(), system, variables, &goals)?;
        // Later rounds allow lemmas about three threads.
        let seats = if self.round < 2 { 3 } else { 4 };
        machine.gather(self.prover.theory(), self.census, variables, seats).map(|()| machine)
    }

    /// The system with a location for absent members, and with only the sums that may help: those
    /// of locals that count if there is a postcondition, and those that a goal mentions.
    fn system(&self) -> Result<System> {
        let (mut system, mut idle) = (self.census.system.clone(), Vec::new());
        let may_total = self.counts != Counts::Unused && *system.ensures.op() != Op::Bool(true);
        for crowd in &self.census.crowds {
            crowd.members.iter().for_each(|member| system.processes[member.process].last += 1);
            idle.extend(crowd.counts.iter().filter(|_| self.counts == Counts::Unused));
            let tallies = crowd.tallies.iter().map(|tally| &tally.variable);
            idle.extend(tallies.filter(|_| self.counts != Counts::Tallied));
            for (position, sum) in &crowd.sums {
                let local = &crowd.members[0].variables[*position];
                let all = commands(self.census, crowd).iter();
                let is_stepped =
                    all.filter_map(|it| it.updates.get(local)).any(|new| is_step(local, new));
                let is_used = (may_total && is_stepped)
                    || self.goals.iter().any(|goal| goal.formula.mentions(sum));
                idle.extend((!is_used).then_some(sum));
            }
        }
        system.variables.retain(|variable| !idle.contains(&variable));
        let commands = system.processes.iter_mut().flat_map(|process| &mut process.commands);
        commands.for_each(|command| command.updates.retain(|target, _| !idle.contains(&target)));
        let is_idle = |part: &Term| *part.op() == Op::Eq && idle.contains(&&part.args()[0]);
        system.initial = system
            .initial
            .rewrite(|part, _| is_idle(part).then(|| Term::bool(true)).transpose())?;
        Ok(system)
    }
}

/// That every copy ends with one value in a local.
struct End {
    /// That, in the form that the kernel looks for.
    lemma: Term,
    /// What follows of the sum, once all have ended.
    total: Term,
}

/// For each sum, a shared variable or a number that its local seems always to end at, if there is one.
fn guess_ends(
    census: &Census,
    machine: &Machine,
    variables: &[Term],
    samples: &Samples<'_>,
) -> Result<Vec<End>> {
    let (position, mut ends) =
        (|term: &Term| variables.iter().position(|it| it == term), Vec::new());
    for Crowd { size, members, sums, counts, .. } in &census.crowds {
        let (process, last) = (members[0].process, counts.len() - 1);
        let all = (0..samples.len()).map(|index| samples.state(index));
        let ended = Vec::from_iter(all.filter(|state| machine.location(process, state) == last));
        for (own, sum) in sums.iter().filter(|(_, sum)| position(sum).is_some()) {
            let local = &members[0].variables[*own];
            let (Some(at), Some(first)) = (position(local), ended.first()) else { continue };
            let mut constants = machine
                .data()
                .filter(|it| machine.is_constant(*it) && machine.crowds.owner(*it).is_none());
            let value = match constants
                .find(|other| ended.iter().all(|state| state[at] == state[*other]))
            {
                _ if ended.iter().all(|state| state[at] == first[at]) => Term::int(first[at])?,
                Some(other) => variables[other].clone(),
                None => continue,
            };
            let lemma =
                census.system.processes[process].at(last)?.implies(&local.equals(&value)?)?;
            ends.push(End { lemma, total: sum.equals(&Term::of(Op::Mul, [size, &value])?)? });
        }
    }
    Ok(ends)
}

/// The postcondition, once for each set of crowds that may be empty.
fn endings(census: &Census, ends: &[End], use_of_counts: Counts) -> Result<Vec<Goal>> {
    let Census { system, crowds, .. } = census;
    let lone = census.actors(&Default::default()).into_iter().filter(|(_, view)| view.is_empty());
    let places = Vec::from_iter(lone.map(|(process, _)| (process, system.processes[process].last)));
    let mut cases = vec![(places, Vec::from_iter(ends.iter().map(|end| end.total.clone())))];
    for Crowd { size, members, counts, .. } in crowds {
        let (last, mut empty) = (counts.len() - 1, Vec::new());
        for (places, known) in &mut cases {
            known.extend(
                (use_of_counts != Counts::Unused).then(|| counts[last].equals(size)).transpose()?,
            );
            if size.as_int().is_none() {
                empty.push((
                    places.clone(),
                    [known.clone(), vec![size.equals(&Term::int(0)?)?]].concat(),
                ));
            }
            places.push((members[0].process, last));
            places.sort();
        }
        cases.extend(empty);
    }
    cases.retain(|_| *system.ensures.op() != Op::Bool(true));
    let goal =
        |(places, known)| Ok(Goal { places, formula: Term::and(known)?.implies(&system.ensures)? });
    cases.into_iter().map(goal).collect()
}
