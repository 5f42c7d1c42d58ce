//! The lemmas so far, what is left to show about them, and which rest on which.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use palisade_kernel::Term;

use super::super::machine::Machine;
use super::cube::Cube;

/// A guess that a cube is never reached.
pub(super) struct Lemma {
    pub(super) cube: Cube,
    /// The formula that says so.
    pub(super) denial: Term,
    /// The bounds of its weights. They spare the solver a case split on every process.
    pub(super) ranges: Vec<Term>,
    /// How many lemmas with unfamiliar literals have led to this one, in a row.
    pub(super) novelty: usize,
}

impl Lemma {
    pub(super) fn formulas(&self) -> impl Iterator<Item = &Term> {
        self.ranges.iter().chain([&self.denial])
    }
}

/// Something to show.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Duty {
    /// No state breaks this goal.
    Goal(usize),
    /// This lemma holds at the start.
    Start(usize),
    /// A lemma is kept by a process's command.
    Step(usize, usize, usize),
}

impl Duty {
    /// The lemma that it is about.
    pub(super) fn lemma(self) -> Option<usize> {
        match self {
            Duty::Goal(_) => None,
            Duty::Start(lemma) | Duty::Step(lemma, ..) => Some(lemma),
        }
    }
}

pub(super) struct Ledger {
    /// The lemmas that stand, by a number that is never used again.
    /// Each is there for every choice of its members, the first for the first ones.
    lemmas: BTreeMap<usize, Vec<Lemma>>,
    made: usize,
    /// Oldest first, so that a false lemma is refuted by a short run.
    open: VecDeque<Duty>,
    /// The lemmas that each duty was shown from.
    support: BTreeMap<Duty, Vec<usize>>,
}

impl Ledger {
    pub(super) fn new(machine: &Machine) -> Ledger {
        let open = (0..machine.errors.len()).map(Duty::Goal).collect();
        Ledger { lemmas: BTreeMap::new(), made: 0, open, support: BTreeMap::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.lemmas.len()
    }

    pub(super) fn lemma(&self, number: usize) -> &Lemma {
        &self.lemmas[&number][0]
    }

    /// The number of a lemma, and that lemma for some choice of its members.
    pub(super) fn find(&self, is_wanted: impl Fn(&Cube) -> bool) -> Option<(usize, &Lemma)> {
        let mut all =
            self.lemmas.iter().flat_map(|(number, all)| all.iter().map(|it| (*number, it)));
        all.find(|(_, lemma)| is_wanted(&lemma.cube))
    }

    /// Records a lemma in all its `renamings`, and a duty for each command that might enter its cube.
    pub(super) fn add(&mut self, machine: &Machine, renamings: Vec<Lemma>) -> usize {
        let lemma = &renamings[0];
        if let Some((known, _)) = self.find(|cube| *cube == lemma.cube) {
            return known;
        }
        let (number, variables) = (self.made, BTreeSet::from_iter(lemma.cube.variables()));
        self.open.push_back(Duty::Start(number));
        let all = machine.processes.iter().enumerate();
        for (index, process) in all.filter(|it| machine.crowds.can_act(it.0, &lemma.cube.places)) {
            let place = lemma.cube.places.iter().find(|(placed, _)| *placed == index);
            let is_in = |location| place.is_none_or(|(_, locations)| locations[location]);
            for (position, command) in process.commands.iter().enumerate() {
                let is_touched = || command.updates.iter().any(|(v, _)| variables.contains(v));
                if is_in(command.to) && (!is_in(command.from) || is_touched()) {
                    self.open.push_back(Duty::Step(number, index, position));
                }
            }
        }
        self.lemmas.insert(number, renamings);
        self.made += 1;
        number
    }

    pub(super) fn next_duty(&mut self) -> Option<Duty> {
        self.open.pop_front()
    }

    pub(super) fn discharge(&mut self, duty: Duty, support: Vec<usize>) {
        self.support.insert(duty, support);
    }

    /// Drops the lemmas that are refuted and those that only they needed, and reopens duties.
    pub(super) fn retract(&mut self, is_refuted: impl Fn(usize, &Cube) -> bool) {
        self.lemmas.retain(|number, lemma| !is_refuted(*number, &lemma[0].cube));
        let needed = self.needed();
        self.lemmas.retain(|number, _| needed.contains(number));
        let is_current = |duty: &Duty| duty.lemma().is_none_or(|lemma| needed.contains(&lemma));
        self.open.retain(is_current);
        self.support.retain(|duty, support| {
            let is_sound = support.iter().all(|lemma| needed.contains(lemma));
            if is_current(duty) && !is_sound {
                self.open.push_front(*duty);
            }
            is_current(duty) && is_sound
        });
    }

    /// The lemmas that stand and that the goals rest on.
    pub(super) fn needed(&self) -> BTreeSet<usize> {
        let goals = self.support.range(..Duty::Start(0)).flat_map(|(_, support)| support);
        let (mut waiting, mut needed) = (Vec::from_iter(goals), BTreeSet::new());
        while let Some(&lemma) = waiting.pop() {
            if self.lemmas.contains_key(&lemma) && needed.insert(lemma) {
                let steps =
                    self.support.range(Duty::Step(lemma, 0, 0)..Duty::Step(lemma + 1, 0, 0));
                waiting.extend(steps.flat_map(|(_, support)| support));
            }
        }
        needed
    }

    /// Each duty that has been shown, with each lemma that it was shown from.
    pub(super) fn uses(&self) -> impl Iterator<Item = (Duty, usize)> {
        self.support.iter().flat_map(|(duty, support)| support.iter().map(|lemma| (*duty, *lemma)))
    }
}
