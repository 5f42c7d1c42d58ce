//! States that the system is known to reach, each with the way there.
//!
//! They refute false claims, and they tell the search for a proof which guesses are hopeless.

mod leap;
pub(super) mod moves;
mod start;
mod walk;

use indexmap::IndexSet;
use palisade_models::threads::Value;
use rustc_hash::FxBuildHasher;

pub(super) use self::start::only_start;
use super::machine::Machine;
use super::solver::Solver;
use super::{Leg, Move, Result, Run, Stop, is_moderate};

/// How many values may be stored, over all states.
const VALUES: usize = 16_000_000;

/// How many times first values are drawn in one round, at most.
const DRAWS: usize = 2_000;

pub(super) type State = Box<[Value]>;

pub(super) struct Samples<'a> {
    machine: &'a Machine,
    states: IndexSet<State, FxBuildHasher>,
    /// For each state but a first one, an earlier state and the way from it.
    origins: Vec<Option<(usize, Leg)>>,
    /// The states before this one have all their successors here.
    expanded: usize,
    /// For each process and location, the goals whose first place that is.
    watched: Vec<Vec<Vec<usize>>>,
    /// The goals that have no place.
    everywhere: Vec<usize>,
    /// Whether some state was left out, as a first state, for a choice or for its size.
    is_partial: bool,
    random: fastrand::Rng,
}

impl<'a> Samples<'a> {
    /// No samples yet.
    pub(super) fn empty(machine: &'a Machine) -> Self {
        let unwatched = machine.processes.iter().map(|p| vec![Vec::new(); p.exits.len()]);
        let (mut watched, mut everywhere) = (unwatched.collect::<Vec<_>>(), Vec::new());
        for (goal, error) in machine.errors.iter().enumerate() {
            match error.places.first() {
                Some((process, at)) => at.ones().for_each(|at| watched[*process][at].push(goal)),
                None => everywhere.push(goal),
            }
        }
        Samples {
            machine,
            states: IndexSet::default(),
            origins: Vec::new(),
            expanded: 0,
            watched,
            everywhere,
            is_partial: machine.choices > 0 || machine.crowds.any(),
            random: fastrand::Rng::with_seed(0),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.states.len()
    }

    pub(super) fn state(&self, index: usize) -> &[Value] {
        &self.states[index]
    }

    /// Whether these seem to be all the states that can be reached.
    pub(super) fn are_all(&self) -> bool {
        self.expanded == self.len() && !self.is_partial
    }

    /// Finds about `count` more states nearest to the start, and about as many far from it.
    pub(super) fn grow(&mut self, solver: &Solver<'_>, count: usize) -> Result<()> {
        let count = count.min((VALUES / self.machine.width.max(1)).saturating_sub(self.len()) / 2);
        self.draw_starts(solver, (count / 32).min(DRAWS))?;
        let target = self.len() + count;
        while self.expanded < self.len() && self.len() < target {
            for process in 0..self.machine.processes.len() {
                for step in moves::enabled(self.machine, process, self.state(self.expanded)) {
                    self.follow(self.expanded, step)?;
                }
            }
            self.expanded += 1;
        }
        if self.expanded < self.len() { self.wander(count) } else { Ok(()) }
    }

    /// Takes `step` from the state at `index`, and gives the position of the result.
    pub(super) fn follow(&mut self, index: usize, step: Move) -> Result<Option<usize>> {
        let next = moves::after(self.machine, &step, self.state(index));
        self.reach(next, Some((index, Leg { moves: vec![step], times: 1 })))
    }

    /// Records `state`, with its members in every order, and stops the search if it breaks a goal.
    fn reach(&mut self, state: State, origin: Option<(usize, Leg)>) -> Result<Option<usize>> {
        let (known, index) = (self.len(), self.record(state, origin)?);
        if known < self.len() {
            for image in self.machine.crowds.images(self.state(known)) {
                self.record(image, None)?;
            }
        }
        Ok(index)
    }

    fn record(&mut self, state: State, origin: Option<(usize, Leg)>) -> Result<Option<usize>> {
        if !state.iter().all(|value| is_moderate(*value)) {
            self.is_partial = true;
            return Ok(None);
        }
        let (index, is_new) = self.states.insert_full(state);
        if is_new {
            self.origins.push(origin);
            if let Some(goal) = self.broken_goal(self.state(index)) {
                return Err(self.refutation(index, goal, Box::default()));
            }
        }
        Ok(Some(index))
    }

    fn broken_goal(&self, state: &[Value]) -> Option<usize> {
        let here = self.watched.iter().enumerate();
        let here = here.flat_map(|(process, goals)| &goals[self.machine.location(process, state)]);
        here.chain(&self.everywhere).copied().find(|goal| {
            let error = &self.machine.errors[*goal];
            self.machine.is_at(&error.places, state) && error.formula.holds(state)
        })
    }

    /// The run to the state at `index`, which breaks `goal` under these `choices`.
    pub(super) fn refutation(&self, mut index: usize, goal: usize, choices: Box<[Value]>) -> Stop {
        let (end, mut legs) = (self.state(index).to_vec(), Vec::new());
        while let Some((parent, leg)) = &self.origins[index] {
            legs.push(leg.clone());
            index = *parent;
        }
        legs.reverse();
        Stop::Refuted(Run { start: self.state(index).to_vec(), legs, end, goal, choices })
    }
}
