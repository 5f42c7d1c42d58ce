//! Learns an invariant backwards from the errors, with the samples as an oracle.
//!
//! Each lemma says that a cube is never reached. The states from which a command enters that cube
//! must then be ruled out too: by lemmas that exist, by hints, or by a new lemma whose cube is made
//! as large as the samples allow. A lemma that turns out false leaves a new sample behind. The plan
//! follows Conchon, Goel, Krstić, Mebsout and Zaïdi, "Invariants for finite instances and beyond".

mod cube;
mod equations;
mod hints;
mod ledger;
mod oracle;
mod placement;
mod renaming;

use std::collections::BTreeSet;

use palisade_kernel::Term;
use palisade_kernel::threads::Outline;
use palisade_models::threads::Value;

use self::cube::{Cube, at_places};
use self::hints::Hints;
use self::ledger::{Duty, Ledger, Lemma};
use self::oracle::{Oracle, is_familiar};
use super::formula::Formula;
use super::linear::{Atom, Linear};
use super::machine::{Machine, Places, Region};
use super::sample::{Samples, only_start};
use super::solver::Solver;
use super::{Budget, Layout, Move, Result, Stop};
use crate::quote::quote;

/// How many hints are tried against one region before a lemma is made from the region itself.
const HINTS: usize = 24;

/// How many unfamiliar lemmas in a row show that a crowd is being counted one thread at a time.
const CHAIN: usize = 8;

/// How many states may be supposed reachable.
const SUPPOSITIONS: usize = 16;

/// How far to run on from a state that has refuted a lemma.
const DETOUR: usize = 32;

pub(super) struct Learner<'a, 'm> {
    machine: &'m Machine,
    solver: &'a Solver<'a>,
    budget: &'a mut Budget,
    oracle: Oracle<'a, 'm>,
    hints: Hints<'m>,
    ledger: Ledger,
    /// How long a chain of unfamiliar lemmas may be before all kinds of hint are tried.
    patience: usize,
    /// The variables that every attempt counts among its topics.
    crowded: BTreeSet<usize>,
    /// How many samples have been taken in that may not be reachable.
    suppositions: usize,
}

/// The outcome of an attempt to rule out a region.
enum Verdict {
    /// These lemmas leave nothing of it.
    Covered(Vec<usize>),
    /// This sample is in it, under these choices.
    Reached(usize, Box<[Value]>),
}

/// An attempt to rule out a region, under way.
struct Attempt<'r> {
    places: &'r Places,
    /// The region, and the lemmas that have been called on.
    given: Vec<Term>,
    support: Vec<usize>,
    /// What is true of the counts of crowds, and has not been needed so far.
    unused: Vec<&'r Formula>,
    guesses: Vec<Lemma>,
    /// The data that those formulas mention.
    topics: BTreeSet<usize>,
}

impl<'a, 'm> Learner<'a, 'm> {
    pub(super) fn new(
        machine: &'m Machine,
        solver: &'a Solver<'a>,
        samples: &'a mut Samples<'m>,
        budget: &'a mut Budget,
        patience: usize,
    ) -> Self {
        let (oracle, hints) = (Oracle::new(machine, samples), Hints::new(machine));
        let (ledger, crowded) = (Ledger::new(machine), machine.crowded());
        Learner {
            machine,
            solver,
            budget,
            oracle,
            hints,
            ledger,
            patience,
            crowded,
            suppositions: 0,
        }
    }

    /// An outline that rules out every error.
    pub(super) fn outline(mut self, layout: Layout) -> Result<Outline> {
        self.learn()?;
        placement::outline(self.machine, self.solver.writer, &self.ledger, layout)
    }

    /// The same as a list of lemmas.
    pub(super) fn lemmas(mut self) -> Result<Vec<Term>> {
        match self.learn() {
            Err(Stop::Refuted(_)) if self.suppositions > 0 => return Err(Stop::Limit),
            outcome => outcome?,
        }
        let needed = self.ledger.needed().into_iter();
        Ok(needed.flat_map(|number| self.ledger.lemma(number).formulas()).cloned().collect())
    }

    /// Learns until the lemmas are inductive and rule out every error.
    fn learn(&mut self) -> Result<()> {
        let has_one_start = !self.machine.crowds.any() && only_start(self.machine).is_some();
        while let Some(duty) = self.ledger.next_duty() {
            self.budget
                .spend(std::mem::take(&mut self.oracle.work) + self.ledger.len() / 4 + 20)?;
            match duty {
                Duty::Goal(goal) => match self.rule_out(&self.machine.errors[goal], None)? {
                    Verdict::Covered(support) => self.ledger.discharge(duty, support),
                    Verdict::Reached(at, choices) => {
                        return Err(self.oracle.samples.refutation(at, goal, choices));
                    }
                },
                Duty::Start(_) if has_one_start => {}
                Duty::Start(lemma) => self.check_start(lemma)?,
                Duty::Step(lemma, process, command) => self.check_step(lemma, process, command)?,
            }
        }
        Ok(())
    }

    fn check_start(&mut self, lemma: usize) -> Result<()> {
        let region = self.ledger.lemma(lemma).cube.region();
        if region.places.iter().all(|(_, locations)| locations[0]) {
            let [facts, _] = self.machine.crowds.facts(&region.places);
            let all = [&self.machine.initial, &region.formula].into_iter().chain(facts);
            let all = self.solver.term(&Formula::all(all.cloned()))?;
            if let Some(mut point) = self.solver.point(&[all], &[], self.budget)? {
                self.machine.crowds.vacate(&region.places, &mut point);
                let known = self.oracle.samples.len();
                self.oracle.samples.begin(&point)?;
                self.retract(lemma, known)?;
            }
        }
        Ok(())
    }

    fn check_step(&mut self, lemma: usize, process: usize, position: usize) -> Result<()> {
        let command = &self.machine.processes[process].commands[position];
        let cube = &self.ledger.lemma(lemma).cube;
        self.budget.spend(cube.literals.iter().map(|literal| 10 * literal.parts.len()).sum())?;
        let Some(region) = cube.entrances(self.machine, process, command) else { return Ok(()) };
        match self.rule_out(&region, Some(lemma))? {
            Verdict::Covered(support) => {
                self.ledger.discharge(Duty::Step(lemma, process, position), support)
            }
            Verdict::Reached(sample, choices) => {
                let known = self.oracle.samples.len();
                self.oracle.samples.follow(sample, Move { process, command: position, choices })?;
                self.retract(lemma, known)?;
            }
        }
        Ok(())
    }

    /// Gives up `lemma`, and any other that is refuted by the samples from `known` on or near them.
    fn retract(&mut self, lemma: usize, known: usize) -> Result<()> {
        tracing::trace!(lemma = %quote(&self.ledger.lemma(lemma).denial), "refuted");
        let samples = &mut *self.oracle.samples;
        if known < samples.len() && self.suppositions == 0 {
            samples.walk(known, DETOUR)?;
        }
        self.budget.spend(DETOUR * (100 + self.ledger.len()))?;
        let is_refuted = |index, cube: &Cube| {
            index == lemma
                || (known..samples.len()).any(|at| cube.contains(self.machine, samples.state(at)))
        };
        self.ledger.retract(is_refuted);
        Ok(())
    }

    /// Rules out `region`, which leads to an error or into the cube of the lemma `parent`.
    fn rule_out(&mut self, region: &Region, parent: Option<usize>) -> Result<Verdict> {
        if let Some((lemma, _)) = self.ledger.find(|cube| cube.covers(region)) {
            return Ok(Verdict::Covered(vec![lemma]));
        }
        let (machine, places) = (self.machine, &region.places);
        let novelty = parent.map_or(0, |lemma| self.ledger.lemma(lemma).novelty);
        let [facts, unused] = machine.crowds.facts(places);
        let whole = [at_places(machine, places), region.formula.clone()];
        let given = vec![
            self.solver.term(&Formula::all(whole.into_iter().chain(facts.into_iter().cloned())))?,
        ];
        let (support, guesses, topics) = (Vec::new(), Vec::new(), self.crowded.clone());
        let mut attempt = Attempt { places, given, support, unused, guesses, topics };
        region.formula.each_literal(&mut |literal| attempt.note(machine, literal.variables()));
        if let Some(parent) = parent {
            attempt.call_on(machine, (parent, self.ledger.lemma(parent)));
        }
        while let Some(point) = self.survivor(&mut attempt)? {
            if self.ledger.find(|cube| cube.contains(machine, &point)).is_none() {
                let cube = Cube::within(machine, region, &point);
                if let Some(sample) = self.oracle.sample_in(&cube) {
                    return Ok(Verdict::Reached(sample, self.choices(region, sample)?));
                }
                if self.guess(novelty, &point, &mut attempt)? {
                    continue;
                }
                let cube = self.oracle.generalised(&cube.around(machine, &point)).seated(machine);
                let is_novel = cube.literals.iter().any(|l| !is_familiar(machine, l));
                let novelty = if is_novel { novelty + 1 } else { 0 };
                if !cube.is_narrow(machine) || (machine.crowds.any() && novelty > CHAIN) {
                    return self.suppose(&point);
                }
                self.adopt(&cube, novelty)?;
            }
            match self.ledger.find(|cube| cube.contains(machine, &point)) {
                Some((number, lemma)) if lemma.cube.covers(region) => {
                    return Ok(Verdict::Covered(vec![number]));
                }
                Some(found) if !attempt.given.contains(&found.1.denial) => {
                    attempt.call_on(machine, found)
                }
                // The solver and the search disagree, as they can on huge numbers.
                _ => return Err(Stop::Undecided),
            }
        }
        self.adopt_guesses(attempt).map(Verdict::Covered)
    }

    /// Takes `point` for a sample, since no lemma about a few members rules it out. The lemma that
    /// led to it is most likely false, but only of more threads than were sampled.
    fn suppose(&mut self, point: &[Value]) -> Result<Verdict> {
        self.suppositions += 1;
        let sample =
            self.oracle.samples.begin(point)?.filter(|_| self.suppositions <= SUPPOSITIONS);
        Ok(Verdict::Reached(sample.ok_or(Stop::Limit)?, point[self.machine.width..].into()))
    }

    /// A point of the region that neither the lemmas called on nor the guesses rule out.
    fn survivor(&mut self, attempt: &mut Attempt<'_>) -> Result<Option<Vec<Value>>> {
        loop {
            self.budget.spend(std::mem::take(&mut self.oracle.work))?;
            let guessed = attempt.guesses.iter().flat_map(Lemma::formulas);
            let formulas: Vec<Term> = attempt.given.iter().chain(guessed).cloned().collect();
            let samples = &self.oracle.samples;
            let usual = if samples.len() > 0 { samples.state(0) } else { &[] };
            let Some(mut point) = self.solver.point(&formulas, usual, self.budget)? else {
                return Ok(None);
            };
            self.machine.crowds.vacate(attempt.places, &mut point);
            let is_counted =
                attempt.topics.iter().any(|topic| self.machine.crowds.is_count(*topic));
            if !is_counted || attempt.unused.iter().all(|fact| fact.holds(&point)) {
                return Ok(Some(point));
            }
            attempt.given.push(self.solver.term(&Formula::all(attempt.unused.drain(..).cloned()))?);
        }
    }

    /// Values for each `*` under which a `sample` is in `region`.
    fn choices(&mut self, region: &Region, sample: usize) -> Result<Box<[Value]>> {
        if self.machine.choices == 0 {
            return Ok(Box::default());
        }
        let state = self.oracle.samples.state(sample);
        let left =
            region.formula.replaced(&|variable| state.get(variable).copied().map(Linear::from));
        let point = self.solver.point(&[self.solver.term(&left)?], &[], self.budget)?;
        Ok(point.ok_or(Stop::Undecided)?[self.machine.width..].into())
    }

    /// Adds a hint that rules out `point` to the guesses, if there is one.
    fn guess(
        &mut self,
        novelty: usize,
        point: &[Value],
        attempt: &mut Attempt<'_>,
    ) -> Result<bool> {
        if attempt.guesses.len() >= HINTS + 2 * self.machine.processes.len() {
            return Ok(false);
        }
        let (oracle, topics) = (&mut self.oracle, &attempt.topics);
        let mut hint = self.hints.equation(oracle, &Vec::new(), topics, point);
        let is_hard = !self.crowded.is_empty() || !topics.is_disjoint(&self.hints.strided);
        if hint.is_none() && (novelty >= self.patience || is_hard) {
            hint = self.hints.fact(oracle, attempt.places, topics, point);
        }
        let Some(cube) = hint.filter(|cube| cube.is_narrow(self.machine)) else { return Ok(false) };
        attempt.note(self.machine, cube.variables());
        attempt.guesses.push(self.lemma(cube.seated(self.machine), 0)?);
        Ok(true)
    }

    /// Makes lemmas of the guesses that are needed, and gives all the lemmas that are.
    fn adopt_guesses(&mut self, mut attempt: Attempt<'_>) -> Result<Vec<usize>> {
        while let Some(guess) = attempt.guesses.pop() {
            if self.survivor(&mut attempt)?.is_some() {
                attempt.given.extend(guess.formulas().cloned());
                attempt.support.push(self.adopt(&guess.cube, 0)?);
            }
        }
        Ok(attempt.support)
    }

    /// Records the lemma that `cube` is never reached, and gives its number.
    fn adopt(&mut self, cube: &Cube, novelty: usize) -> Result<usize> {
        let renamings =
            cube.renamings(self.machine).into_iter().map(|cube| self.lemma(cube, novelty));
        let renamings = renamings.collect::<Result<Vec<_>>>()?;
        tracing::trace!(lemma = %quote(&renamings[0].denial), "guessed");
        Ok(self.ledger.add(self.machine, renamings))
    }

    fn lemma(&self, cube: Cube, novelty: usize) -> Result<Lemma> {
        let (writer, mut ranges) = (self.solver.writer, Vec::new());
        for (atom, _) in cube.literals.iter().flat_map(|literal| &literal.parts) {
            if let Atom::Weight(_, weights) = atom {
                ranges.extend(writer.range(atom, weights)?);
            }
        }
        Ok(Lemma { denial: cube.denial(self.machine, writer)?, cube, ranges, novelty })
    }
}

impl Attempt<'_> {
    fn note(&mut self, machine: &Machine, variables: impl IntoIterator<Item = usize>) {
        self.topics.extend(variables.into_iter().filter(|variable| machine.is_data(*variable)));
    }

    fn call_on(&mut self, machine: &Machine, (number, lemma): (usize, &Lemma)) {
        self.support.push(number);
        self.given.extend(lemma.formulas().cloned());
        self.note(machine, lemma.cube.variables());
    }
}
