//! States of many threads, and what a few of them see there: all that two threads can reach, as far
//! as there is room, and then seeded random runs of more.

use indexmap::IndexSet;
use palisade_models::threads::Value;
use rustc_hash::FxBuildHasher;

use super::super::formula::Formula;
use super::super::linear::Linear;
use super::super::machine::{Machine, Places};
use super::super::sample::{Samples, State, moves};
use super::super::solver::Solver;
use super::super::{Budget, Move, Result, is_moderate};

/// How many threads of a crowd move, in one run after another. Most faults and most facts need few.
const MOVING: [usize; 12] = [2, 3, 1, 4, 3, 2, 5, 3, 0, 4, 3, 9];

/// How many steps a run may take for each location of each thread.
const PASSES: usize = 3;

/// A state with any number of threads.
#[derive(Clone)]
struct Population<'m> {
    machine: &'m Machine,
    /// All but the threads of the crowds. Every member is absent.
    rest: State,
    /// The threads that move, each with its crowd and the values of its variables.
    threads: Vec<(usize, Vec<Value>)>,
}

/// The samples of about so many `steps`.
pub(super) fn sample<'m>(
    machine: &'m Machine,
    solver: &Solver<'_>,
    steps: usize,
) -> Result<Samples<'m>> {
    let (mut samples, random) = (Samples::empty(machine), &mut fastrand::Rng::with_seed(0));
    let pairs = Population::start(machine, solver, &vec![2; machine.crowds.all.len()], random)?;
    pairs.into_iter().try_for_each(|pairs| pairs.spread(&mut samples, steps, random))?;
    let mut left = steps;
    for run in 0.. {
        let moving = |crowd| {
            MOVING[if crowd == 0 { run % MOVING.len() } else { random.usize(..MOVING.len()) }]
        };
        let moving = Vec::from_iter((0..machine.crowds.all.len()).map(moving));
        let Some(mut population) = Population::start(machine, solver, &moving, random)? else {
            break;
        };
        let taken = population.run(&mut samples, steps / 8, random)?;
        left = left.saturating_sub(taken + 4);
        if left == 0 && run >= MOVING.len() {
            break;
        }
    }
    Ok(samples)
}

impl<'m> Population<'m> {
    /// A first state, if there is one. Each crowd has so many `moving` threads if it may.
    fn start(
        machine: &'m Machine,
        solver: &Solver<'_>,
        moving: &[usize],
        random: &mut fastrand::Rng,
    ) -> Result<Option<Self>> {
        let crowds = &machine.crowds;
        let mut given = vec![machine.initial.clone()];
        given.extend(crowds.facts(&Places::new())[0].iter().copied().cloned());
        let ask = |given: &[Formula]| {
            solver.point(
                &[solver.term(&Formula::all(given.to_vec()))?],
                &[],
                &mut Budget(usize::MAX),
            )
        };
        let Some(mut point) = ask(&given)? else { return Ok(None) };
        let sizes = crowds
            .all
            .iter()
            .zip(moving)
            .map(|(crowd, count)| (crowd.size.clone(), *count as Value));
        let unknowns =
            machine.unknowns.iter().filter(|variable| crowds.owner(**variable).is_none());
        let others = Vec::from_iter(
            unknowns.map(|variable| (Linear::variable(*variable), random.i128(-1..5))),
        );
        for (expression, wish) in sizes.chain(others).filter(|(it, _)| !it.parts.is_empty()) {
            // What the precondition does not allow may be allowed as a distance from what it does.
            for value in [wish, expression.value(&point).saturating_add(wish)] {
                given.push(Formula::zero(expression.clone().plus(-value)));
                if let Some(better) = ask(&given)? {
                    point = better;
                    break;
                }
                given.pop();
            }
        }
        let mut threads = Vec::new();
        for (index, (crowd, count)) in crowds.all.iter().zip(moving).enumerate() {
            // Now and then all move, unless they are very many.
            let most = if *count == MOVING[MOVING.len() - 1] { 32 } else { *count as Value };
            for tid in 0..crowd.size.value(&point).min(most) {
                let own = crowds.variables((index, 0));
                for (position, (variable, first)) in
                    own.iter().zip(&crowd.firsts).enumerate().take(own.len() - 1)
                {
                    let any = match crowd.tid {
                        _ if machine.idle.contains(variable) => 0,
                        Some(own) if own == position => tid,
                        _ => random.i128(-1..4),
                    };
                    point[*variable] = first.as_ref().map_or(any, |first| first.value(&point));
                }
                threads.push((index, own.iter().map(|variable| point[*variable]).collect()));
            }
        }
        crowds.vacate(&Places::new(), &mut point);
        Ok(Some(Population { machine, rest: point[..machine.width].into(), threads }))
    }

    /// The processes that are in no crowd.
    fn lone(&self) -> Vec<usize> {
        (0..self.machine.processes.len())
            .filter(|it| self.machine.crowds.member(*it).is_none())
            .collect()
    }

    /// Visits the `most` states nearest to this one. Those that differ only in who did what count as one.
    fn spread(
        mut self,
        samples: &mut Samples<'_>,
        most: usize,
        random: &mut fastrand::Rng,
    ) -> Result<()> {
        let (lone, mut seen) = (self.lone(), IndexSet::<_, FxBuildHasher>::default());
        seen.insert((self.rest.clone(), self.threads.clone()));
        for index in 0..most {
            let Some(state) = seen.get_index(index) else { break };
            (self.rest, self.threads) = state.clone();
            samples.begin(&self.view(0, random))?;
            for actor in 0..self.threads.len() + lone.len() {
                let (state, steps) = self.moves(actor, &lone);
                for step in steps {
                    let mut next = self.clone();
                    next.take(actor, &step, &state);
                    next.threads.sort();
                    seen.insert((next.rest, next.threads));
                }
            }
        }
        Ok(())
    }

    /// Takes up to `most` steps, and says how many it took.
    fn run(
        &mut self,
        samples: &mut Samples<'_>,
        most: usize,
        random: &mut fastrand::Rng,
    ) -> Result<usize> {
        let (processes, lone) = (&self.machine.processes, self.lone());
        let longest = processes.iter().map(|process| process.exits.len()).max().unwrap_or(0);
        let (actors, patience) = (self.threads.len() + lone.len(), 1 << random.u32(0..5));
        // Lone threads may go on for ever, but show little once the crowds have stopped.
        let (steps, mut actor, mut still) = (most.min(PASSES * longest * actors), 0, 0);
        samples.begin(&self.view(0, random))?;
        for taken in 0..steps {
            if random.u32(..patience) == 0 {
                actor = random.usize(..actors);
            }
            let mut order = (0..actors).map(|offset| (actor + offset) % actors);
            let choose = |actor| {
                let (state, steps) = self.moves(actor, &lone);
                random.choice(steps).map(|step| (actor, step, state))
            };
            let Some((moved, step, state)) = order.find_map(choose) else { return Ok(taken) };
            self.take(moved, &step, &state);
            (actor, still) = (moved, if moved < self.threads.len() { 0 } else { still + 1 });
            let view = self.view(actor, random);
            if still > longest * lone.len() || !view.iter().all(|value| is_moderate(*value)) {
                return Ok(taken);
            }
            samples.begin(&view)?;
        }
        Ok(steps)
    }

    /// What one of the threads can do, or past those one of the `lone` processes, and the state that it sees.
    fn moves(&self, actor: usize, lone: &[usize]) -> (State, Vec<Move>) {
        let (state, process) = match self.threads.get(actor) {
            Some((crowd, _)) => (self.seating(&[actor]), self.machine.crowds.process((*crowd, 0))),
            None => (self.rest.clone(), lone[actor - self.threads.len()]),
        };
        let steps = moves::enabled(self.machine, process, &state);
        (state, steps)
    }

    /// Lets `actor` take `step` from the `state` that it sees.
    fn take(&mut self, actor: usize, step: &Move, state: &[Value]) {
        let crowds = &self.machine.crowds;
        self.rest = moves::after(self.machine, step, state);
        if let Some((crowd, values)) = self.threads.get_mut(actor) {
            *values =
                crowds.variables((*crowd, 0)).iter().map(|variable| self.rest[*variable]).collect();
            crowds.vacate(&Places::new(), &mut self.rest);
        }
    }

    /// What some threads see, among them `actor` if it is in a crowd.
    fn view(&self, actor: usize, random: &mut fastrand::Rng) -> State {
        let mut chosen = Vec::from_iter(0..self.threads.len());
        random.shuffle(&mut chosen);
        chosen.sort_by_key(|thread| *thread != actor);
        // Lemmas leave a seat free, and smaller views are far more often known already.
        chosen.truncate(self.machine.crowds.seats - usize::from(random.u8(..8) > 0));
        self.seating(&chosen)
    }

    /// The state in which the `chosen` threads are the first members of their crowds.
    fn seating(&self, chosen: &[usize]) -> State {
        let (mut state, mut taken) = (self.rest.clone(), vec![0; self.machine.crowds.all.len()]);
        for (crowd, values) in chosen.iter().map(|thread| &self.threads[*thread]) {
            let own = self.machine.crowds.variables((*crowd, taken[*crowd]));
            own.iter().zip(values).for_each(|(variable, value)| state[*variable] = *value);
            taken[*crowd] += 1;
        }
        state
    }
}
