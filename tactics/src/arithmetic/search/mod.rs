//! The main loop: find an assignment, then find what is wrong with it, until one of the two fails.

mod application;
mod congruence;
mod encode;
mod ground;
mod interpretation;
mod quantifier;
mod refine;
mod snapshot;

use std::collections::VecDeque;

use palisade_kernel::pure::Literal;
use palisade_kernel::{Error, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use self::encode::{Atom, Task};
use super::Result;
use super::axiom::{Axiom, no, yes};
use super::budget::Budget;
use super::certificate::Refutation;
use super::integers::Integers;
use super::rewrite::Rewriter;
use super::sat::{ClauseId, Lit, Origin, Progress, Sat};
use crate::Prover;

/// The number of conflicts between restarts is this many times a term of Luby's sequence.
const RESTART: usize = 100;

/// One attempt at one goal.
pub(super) struct Search<'a> {
    prover: &'a Prover,
    budget: Budget,
    sat: Sat,
    integers: Integers,
    rewriter: Rewriter,
    /// By propositional variable.
    atoms: Vec<Atom>,
    variables: FxHashMap<Term, usize>,
    /// What is still to be turned into clauses.
    tasks: VecDeque<Task>,
    /// The data that have been given a task.
    scheduled: FxHashSet<Term>,
    /// The formulas whose truth values an assignment has to bear out.
    roots: Vec<Term>,
    /// The rewritten form of each atom that has one.
    rewritten: FxHashMap<Term, Term>,
    /// The terms that give a term its meaning, beside its arguments: its instances, for example.
    parts: FxHashMap<Term, Vec<Term>>,
    /// The variable and the body of each quantifier that has been given a witness.
    witnesses: FxHashMap<Term, [Term; 2]>,
    ghost_equations: Vec<Term>,
    /// The axioms that assignments have called for.
    lemmas: FxHashSet<Axiom>,
    /// How many instantiations and unfoldings it took to reach each term.
    generations: FxHashMap<Term, u32>,
    /// The generation of the terms that are being encoded.
    generation: u32,
    /// The values at which each quantifier, or equation of maps, has been instantiated.
    instances: FxHashMap<Term, Vec<Term>>,
    /// How many searches this one runs within.
    nesting: u32,
    product_rounds: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(prover: &'a Prover) -> Search<'a> {
        Search {
            prover,
            budget: Budget::new(),
            sat: Sat::default(),
            integers: Integers::default(),
            rewriter: Rewriter::default(),
            atoms: Vec::new(),
            variables: FxHashMap::default(),
            tasks: VecDeque::new(),
            scheduled: FxHashSet::default(),
            roots: Vec::new(),
            rewritten: FxHashMap::default(),
            parts: FxHashMap::default(),
            witnesses: FxHashMap::default(),
            ghost_equations: Vec::new(),
            lemmas: FxHashSet::default(),
            generations: FxHashMap::default(),
            generation: 0,
            instances: FxHashMap::default(),
            nesting: 0,
            product_rounds: 0,
        }
    }

    /// The search, with no more than `work` to spend.
    pub(super) fn within(mut self, work: usize) -> Search<'a> {
        self.budget = self.budget.lend(work);
        self
    }

    /// Derives a contradiction from `given` and the negation of `goal`.
    pub(super) fn refute(mut self, given: &[&Term], goal: &Term) -> Result<Refutation> {
        for formula in given.iter().chain([&goal]) {
            if !formula.is_closed() || !formula.sort().fits(&Sort::Claim) {
                return Err(Error::Shape("a closed formula or claim").into());
            }
        }
        let outcome = self.run(given, goal);
        self.prover.count(self.budget.spent());
        outcome?;
        let atoms = self.atoms.into_iter().map(|atom| atom.formula).collect();
        Ok(Refutation { clauses: self.sat.into_clauses(), atoms, rewriter: self.rewriter })
    }

    fn run(&mut self, given: &[&Term], goal: &Term) -> Result<()> {
        if self.start(given, goal)? == Progress::Open {
            while self.assign()? == Progress::Open {
                self.refine()?;
            }
        }
        Ok(())
    }

    /// Encodes the problem in stages, since most goals need few of the given formulas or none.
    fn start(&mut self, given: &[&Term], goal: &Term) -> Result<Progress> {
        self.assume(&no(goal), Origin::Goal);
        if self.open([goal])? == Progress::Refuted {
            return Ok(Progress::Refuted);
        }
        for (position, formula) in given.iter().enumerate() {
            self.assume(&yes(formula), Origin::Given(position));
        }
        if self.propagate()? == Progress::Refuted {
            return Ok(Progress::Refuted);
        }
        self.open(given.iter().copied())
    }

    fn assume(&mut self, literal: &Literal, origin: Origin) {
        let lit = self.opaque(literal);
        self.sat.add(vec![lit], origin);
    }

    fn open<'t>(&mut self, roots: impl IntoIterator<Item = &'t Term>) -> Result<Progress> {
        for root in roots {
            self.demand(&yes(root));
            self.roots.push(root.clone());
        }
        self.encode()?;
        self.propagate()
    }

    /// Draws all consequences, learning from conflicts until there is none.
    fn propagate(&mut self) -> Result<Progress> {
        while let Some(conflict) = self.conflict()? {
            if self.sat.learn(conflict) == Progress::Refuted {
                return Ok(Progress::Refuted);
            }
            // The trail ends in the literal that the learned clause implies.
            self.integers.backtrack(&self.sat, self.sat.trail().len() - 1);
        }
        Ok(Progress::Open)
    }

    fn conflict(&mut self) -> Result<Option<ClauseId>> {
        loop {
            self.budget.spend(1 + self.sat.take_work())?;
            if let Err(conflict) = self.sat.propagate() {
                return Ok(Some(conflict));
            }
            let assigned = self.sat.trail().len();
            if let Err(conflict) = self.integers.propagate(&mut self.sat) {
                return Ok(Some(conflict));
            }
            if self.sat.trail().len() == assigned {
                return self.integers.check(&mut self.sat, &mut self.budget);
            }
        }
    }

    /// Looks for truth values and whole numbers that meet the clauses so far.
    fn assign(&mut self) -> Result<Progress> {
        let (mut restarts, mut since) = (1, self.sat.conflicts());
        while self.propagate()? == Progress::Open {
            if self.sat.conflicts() - since > RESTART * luby(restarts) {
                (restarts, since) = (restarts + 1, self.sat.conflicts());
                self.restart();
            } else if let Some(lit) = self.sat.undecided() {
                let holds = self.integers.phase(lit.variable()).unwrap_or(lit.holds());
                self.sat.decide(Lit::new(lit.variable(), holds));
            } else if let Some(split) = self.integers.split(&mut self.budget)? {
                self.demand(&yes(&split));
                self.encode()?;
            } else {
                return Ok(Progress::Open);
            }
        }
        Ok(Progress::Refuted)
    }

    /// Takes back every decision, so that clauses can be added.
    fn restart(&mut self) {
        self.sat.backtrack(0);
        self.integers.backtrack(&self.sat, self.sat.trail().len());
    }

    /// The truth value of a formula, if it has one.
    fn truth(&self, formula: &Term) -> Option<bool> {
        let Literal { atom, holds } = yes(formula);
        self.sat.value(Lit::new(*self.variables.get(&atom)?, holds))
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, …, counted from 1.
fn luby(mut index: usize) -> usize {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
