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

use std::collections::BTreeSet;

use palisade_kernel::Term;
use palisade_kernel::threads::Outline;
use palisade_models::threads::Value;

use self::cube::{Cube, at_places};
use self::hints::Hints;
use self::ledger::{Duty, Ledger, Lemma};
use self::oracle::{Oracle, is_familiar};
use super::formula::Formula;
use super::linear::Atom;
use super::machine::{Machine, Region};
use super::sample::{Samples, only_start};
use super::solver::Solver;
use super::{Budget, Layout, Move, Result, Stop};

/// How many hints are tried against one region before a lemma is made from the region itself.
const HINTS: usize = 24;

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
}

/// The outcome of an attempt to rule out a region.
enum Verdict {
    /// These lemmas leave nothing of it.
    Covered(Vec<usize>),
    /// This sample is in it.
    Reached(usize),
}

/// An attempt to rule out a region, under way.
struct Attempt {
    /// The region, and the lemmas that have been called on.
    given: Vec<Term>,
    support: Vec<usize>,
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
        Learner { machine, solver, budget, oracle, hints, ledger, patience, crowded }
    }

    /// Learns until the lemmas are inductive and rule out every error.
    pub(super) fn outline(mut self, layout: Layout) -> Result<Outline> {
        let has_one_start = only_start(self.machine).is_some();
        while let Some(duty) = self.ledger.next_duty() {
            self.budget
                .spend(std::mem::take(&mut self.oracle.work) + self.ledger.len() / 4 + 20)?;
            match duty {
                Duty::Goal(goal) => match self.rule_out(&self.machine.errors[goal], None)? {
                    Verdict::Covered(support) => self.ledger.discharge(duty, support),
                    Verdict::Reached(at) => {
                        return Err(self.oracle.samples.refutation(at, goal));
                    }
                },
                Duty::Start(_) if has_one_start => {}
                Duty::Start(lemma) => self.check_start(lemma)?,
                Duty::Step(lemma, process, command) => self.check_step(lemma, process, command)?,
            }
        }
        placement::outline(self.machine, self.solver.writer, &self.ledger, layout)
    }

    fn check_start(&mut self, lemma: usize) -> Result<()> {
        let region = self.ledger.lemma(lemma).cube.region();
        if region.places.iter().all(|(_, locations)| locations[0]) {
            let both =
                self.solver.term(&Formula::all([self.machine.initial.clone(), region.formula]))?;
            if let Some(point) = self.solver.point(&[both], &[], self.budget)? {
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
            Verdict::Reached(sample) => {
                let known = self.oracle.samples.len();
                self.oracle.samples.follow(sample, Move { process, command: position })?;
                self.retract(lemma, known)?;
            }
        }
        Ok(())
    }

    /// Gives up `lemma`, and any other that is refuted by the samples from `known` on or near them.
    fn retract(&mut self, lemma: usize, known: usize) -> Result<()> {
        let samples = &mut *self.oracle.samples;
        if known < samples.len() {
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
        if let Some(lemma) = self.ledger.find(|cube| cube.covers(region)) {
            return Ok(Verdict::Covered(vec![lemma]));
        }
        let novelty = parent.map_or(0, |lemma| self.ledger.lemma(lemma).novelty);
        let whole = Formula::all([at_places(self.machine, &region.places), region.formula.clone()]);
        let given = vec![self.solver.term(&whole)?];
        let mut attempt = Attempt {
            given,
            support: Vec::new(),
            guesses: Vec::new(),
            topics: self.crowded.clone(),
        };
        region.formula.each_literal(&mut |literal| attempt.note(self.machine, literal.variables()));
        if let Some(parent) = parent {
            self.call_on(parent, &mut attempt);
        }
        while let Some(point) = self.survivor(&attempt.given, &attempt.guesses)? {
            let covering = self.ledger.find(|cube| cube.contains(self.machine, &point));
            let lemma = match covering {
                // The solver and the search disagree, as they can on huge numbers.
                Some(lemma) if attempt.support.contains(&lemma) => return Err(Stop::Undecided),
                Some(lemma) => lemma,
                None => {
                    let cube = Cube::within(region, &point);
                    if let Some(sample) = self.oracle.sample_in(&cube) {
                        return Ok(Verdict::Reached(sample));
                    }
                    if self.guess(region, novelty, &point, &mut attempt)? {
                        continue;
                    }
                    let cube = self.oracle.generalised(&cube);
                    let is_novel = cube.literals.iter().any(|l| !is_familiar(self.machine, l));
                    let lemma = self.lemma(cube, if is_novel { novelty + 1 } else { 0 })?;
                    self.ledger.add(self.machine, lemma)
                }
            };
            if self.ledger.lemma(lemma).cube.covers(region) {
                return Ok(Verdict::Covered(vec![lemma]));
            }
            self.call_on(lemma, &mut attempt);
        }
        self.adopt_guesses(attempt).map(Verdict::Covered)
    }

    /// A point of the region that neither the lemmas called on nor `guesses` rule out.
    fn survivor(&mut self, given: &[Term], guesses: &[Lemma]) -> Result<Option<Vec<Value>>> {
        self.budget.spend(std::mem::take(&mut self.oracle.work))?;
        let guessed = guesses.iter().flat_map(Lemma::formulas);
        let formulas: Vec<Term> = given.iter().chain(guessed).cloned().collect();
        let samples = &self.oracle.samples;
        let usual = if samples.len() > 0 { samples.state(0) } else { &[] };
        self.solver.point(&formulas, usual, self.budget)
    }

    fn call_on(&self, lemma: usize, attempt: &mut Attempt) {
        attempt.support.push(lemma);
        let lemma = self.ledger.lemma(lemma);
        attempt.given.extend(lemma.formulas().cloned());
        attempt.note(self.machine, lemma.cube.variables());
    }

    /// Adds a hint that rules out `point` to the guesses, if there is one.
    fn guess(
        &mut self,
        region: &Region,
        novelty: usize,
        point: &[Value],
        attempt: &mut Attempt,
    ) -> Result<bool> {
        if attempt.guesses.len() >= HINTS + 2 * self.machine.processes.len() {
            return Ok(false);
        }
        let (oracle, topics) = (&mut self.oracle, &attempt.topics);
        let mut hint = self.hints.equation(oracle, &Vec::new(), topics, point);
        if hint.is_none() && (novelty >= self.patience || !self.crowded.is_empty()) {
            hint = self.hints.fact(oracle, &region.places, topics, point);
        }
        let Some(cube) = hint else { return Ok(false) };
        attempt.note(self.machine, cube.variables());
        attempt.guesses.push(self.lemma(cube, 0)?);
        Ok(true)
    }

    /// Makes lemmas of the guesses that are needed, and gives all the lemmas that are.
    fn adopt_guesses(&mut self, attempt: Attempt) -> Result<Vec<usize>> {
        let Attempt { mut given, mut support, mut guesses, .. } = attempt;
        while let Some(guess) = guesses.pop() {
            if self.survivor(&given, &guesses)?.is_some() {
                given.extend(guess.formulas().cloned());
                support.push(self.ledger.add(self.machine, guess));
            }
        }
        Ok(support)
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

impl Attempt {
    fn note(&mut self, machine: &Machine, variables: impl IntoIterator<Item = usize>) {
        let data = variables.into_iter().filter(|v| !machine.is_counter(*v));
        self.topics.extend(data);
    }
}
