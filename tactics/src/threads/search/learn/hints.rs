//! Guesses from the samples alone: equations, bounds and congruences that none of them breaks.
//!
//! Going backwards from an error never finds a loop's invariant if each turn gives a new cube.
//! These do, and one becomes a lemma only if it helps to rule out a whole region.

use std::collections::BTreeSet;

use num_integer::Integer;
use palisade_models::threads::Value;
use rustc_hash::FxHashMap;

use super::super::linear::{Atom, Linear, Operation, clamped};
use super::super::machine::{Machine, Places};
use super::cube::Cube;
use super::equations::Equations;
use super::oracle::Oracle;

/// How many variables are compared in pairs, and how many processes are tried as a place.
const BREADTH: usize = 10;

pub(super) struct Hints<'m> {
    machine: &'m Machine,
    /// The variables that only a product describes. Bounds on its factors serve better than on them.
    pub(super) strided: BTreeSet<usize>,
    /// The equations at some places, and how many of the samples they have seen.
    equations: FxHashMap<Places, (Equations, usize)>,
}

impl<'m> Hints<'m> {
    pub(super) fn new(machine: &'m Machine) -> Self {
        let strided = machine.strides().map(|(variable, _)| variable).collect();
        Hints { machine, strided, equations: FxHashMap::default() }
    }

    /// A cube around `point` from an equation that holds at `places` and mentions a `topic`.
    pub(super) fn equation(
        &mut self,
        oracle: &mut Oracle<'_, '_>,
        places: &Places,
        topics: &BTreeSet<usize>,
        point: &[Value],
    ) -> Option<Cube> {
        let machine = self.machine;
        let entry = self.equations.entry(places.clone());
        let (equations, seen) = entry.or_insert_with(|| (Equations::new(machine), 0));
        for index in std::mem::replace(seen, oracle.samples.len())..oracle.samples.len() {
            let state = oracle.samples.state(index);
            if machine.is_at(places, state) {
                oracle.work += equations.admit(machine, state) / 2;
            }
        }
        let absent =
            |variable| machine.crowds.is_absent(variable, point).then(|| point[variable].into());
        let broken = equations.broken_by(machine, point).into_iter().map(|it| it.replaced(&absent));
        let mut relevant =
            Vec::from_iter(broken.filter(|l| l.variables().iter().any(|v| topics.contains(v))));
        relevant.sort_by_key(|literal| literal.parts.len());
        let cubes = relevant
            .into_iter()
            .map(|literal| Cube { places: places.clone(), literals: vec![literal] });
        let cube = cubes
            .map(|cube| self.localised(cube, point))
            .find(|cube| cube.is_narrow(machine))?
            .seated(machine);
        (cube.contains(machine, point) && oracle.sample_in(&cube).is_none()).then_some(cube)
    }

    /// Turns a lone weight into a place, which is easier to read and to reason about.
    fn localised(&self, mut cube: Cube, point: &[Value]) -> Cube {
        let literal = &cube.literals[0];
        let mut weights = literal.parts.iter().filter_map(|(atom, _)| match atom {
            Atom::Weight(counter, weights) => Some((*counter, weights)),
            _ => None,
        });
        let (Some((counter, weights)), None) = (weights.next(), weights.next()) else {
            return cube;
        };
        let process = self.machine.processes.partition_point(|process| process.counter < counter);
        let location = clamped(point[counter], weights.len());
        let (_, mut alike) = self.machine.place(process, location);
        alike.extend((0..weights.len()).filter(|at| weights[*at] == weights[location]));
        let here = |variable| (variable == counter).then(|| Linear::from(location as Value));
        cube.literals = vec![literal.replaced(&here).tightened()];
        match cube.places.binary_search_by_key(&process, |(placed, _)| *placed) {
            Ok(position) => cube.places[position].1.intersect_with(&alike),
            Err(position) => cube.places.insert(position, (process, alike)),
        }
        cube
    }

    /// A cube around `point` from any simple fact about the `topics`, at as few places as will do.
    pub(super) fn fact(
        &mut self,
        oracle: &mut Oracle<'_, '_>,
        around: &Places,
        topics: &BTreeSet<usize>,
        point: &[Value],
    ) -> Option<Cube> {
        let (machine, topics) = (self.machine, &(topics - &self.strided));
        let writers = (0..machine.processes.len())
            .filter(|process| !machine.processes[*process].writes.is_disjoint(topics))
            .filter(|process| {
                !machine.crowds.is_absent(machine.processes[*process].counter, point)
            });
        let placed = around.iter().map(|(process, _)| *process);
        let processes: BTreeSet<usize> = placed.clone().chain(writers).take(BREADTH).collect();
        let place = |process| machine.place(process, machine.location(process, point));
        let mut contexts = vec![Places::new()];
        contexts.extend(processes.into_iter().map(|process| vec![place(process)]));
        contexts.extend((around.len() > 1).then(|| placed.map(place).collect()));
        if let Some(cube) = self.bound(oracle, &Places::new(), &self.headroom(topics), point) {
            return Some(cube);
        }
        for forms in self.forms(topics, point) {
            for places in &contexts {
                if let Some(cube) = self.bound(oracle, places, &forms, point) {
                    return Some(oracle.stretched(cube));
                }
            }
        }
        if let Some(cube) = self.difference(oracle, around, topics, point) {
            return Some(oracle.stretched(cube));
        }
        let equation = contexts[1..].iter().find_map(|at| self.equation(oracle, at, topics, point));
        let congruence = |at| congruence(oracle, at, topics, point);
        equation.or_else(|| contexts.iter().find_map(congruence)).map(|cube| oracle.stretched(cube))
    }

    /// A cube around `point` from two topics that two processes keep apart, as they do their tickets.
    fn difference(
        &self,
        oracle: &mut Oracle<'_, '_>,
        around: &Places,
        topics: &BTreeSet<usize>,
        point: &[Value],
    ) -> Option<Cube> {
        let machine = self.machine;
        let own = |topic: &usize| Some((machine.sole_writer(*topic)?, *topic));
        let own = topics
            .iter()
            .filter_map(own)
            .filter(|(process, _)| around.iter().any(|it| it.0 == *process));
        let own = Vec::from_iter(own.take(BREADTH));
        let pairs = own.iter().flat_map(|a| own.iter().map(move |b| [*a, *b]));
        let mut cubes =
            pairs.filter(|[a, b]| a.0 < b.0 && point[a.1] == point[b.1]).map(|[a, b]| {
                let places = [a.0, b.0]
                    .map(|process| machine.place(process, machine.location(process, point)));
                let apart = Linear::variable(a.1).minus(&Linear::variable(b.1));
                Cube { places: places.into(), literals: vec![apart.times(-1), apart] }
            });
        // If the two are never there together, the values have nothing to do with it.
        cubes.find(|cube| {
            oracle.sample_in(cube).is_none() && !oracle.select(&cube.places, &[]).is_clear()
        })
    }

    /// The expressions whose bounds may matter: first variables and tests, and then differences.
    fn forms(&self, topics: &BTreeSet<usize>, point: &[Value]) -> [BTreeSet<Linear>; 2] {
        let is_there =
            |it: &usize| !self.machine.crowds.is_absent(*it, point) && !self.strided.contains(it);
        let is_relevant = |test: &&Linear| {
            let variables = test.variables();
            variables.iter().any(|v| topics.contains(v)) && variables.iter().all(is_there)
        };
        let mut plain: BTreeSet<Linear> =
            self.machine.tests.iter().filter(is_relevant).map(Linear::form).collect();
        let mut differences = BTreeSet::new();
        for topic in topics.iter().map(|topic| Linear::variable(*topic)).take(BREADTH) {
            let others = topics
                .iter()
                .copied()
                .take(BREADTH)
                .chain(self.machine.data().filter(is_there).take(BREADTH));
            let apart = others.map(|other| topic.minus(&Linear::variable(other)));
            differences
                .extend(apart.filter(|d| !d.parts.is_empty()).flat_map(|d| [d.times(-1), d]));
            plain.extend([topic.times(-1), topic]);
        }
        [plain, differences]
    }

    /// For each topic, how far it is from all that has been added to the crowded variables so far.
    ///
    /// Where updates can be lost, that sum is no longer an equation, but it is still a bound.
    fn headroom(&self, topics: &BTreeSet<usize>) -> BTreeSet<Linear> {
        let (crowded, mut forms) = (self.machine.crowded(), BTreeSet::new());
        for (variable, sign) in crowded.iter().take(BREADTH).flat_map(|v| [(*v, 1), (*v, -1)]) {
            let mut added = Vec::new();
            for (index, process) in self.machine.processes.iter().enumerate() {
                let mut sums: Vec<Value> = vec![0; process.exits.len()];
                for command in process.commands.iter().filter(|command| command.from < command.to) {
                    let update = command.update(variable).filter(|value| !value.parts.is_empty());
                    let step = update.map_or(0, |value| value.constant.saturating_mul(sign).max(0));
                    sums[command.to] =
                        sums[command.to].max(sums[command.from].saturating_add(step));
                }
                match self.machine.crowds.member(index) {
                    Some((crowd, 0)) => {
                        let counts = self.machine.crowds.counts(crowd).iter();
                        added.extend(counts.map(|count| Linear::variable(*count)).zip(sums));
                    }
                    None if sums.iter().any(|sum| *sum != 0) => {
                        added.push((Linear::from(Atom::Weight(process.counter, sums.into())), 1));
                    }
                    _ => {}
                }
            }
            let added = Linear::sum(added);
            let room = |topic: &usize| added.minus(&Linear::variable(*topic).times(sign));
            forms.extend(topics.iter().filter(|_| !added.parts.is_empty()).map(room));
        }
        forms
    }

    fn bound(
        &self,
        oracle: &mut Oracle<'_, '_>,
        places: &Places,
        forms: &BTreeSet<Linear>,
        point: &[Value],
    ) -> Option<Cube> {
        let selected = oracle.select(places, &[]);
        let cube = |literal: Linear| Cube { places: places.clone(), literals: vec![literal] };
        let narrow = forms
            .iter()
            .filter(|it| !self.machine.crowds.any() || cube((*it).clone()).is_narrow(self.machine));
        let mut literals = narrow.filter_map(|form| {
            // One sample that is as low as the point spares a look at the others.
            let value = form.value(point);
            let mut firsts = selected.ones().take(32).map(|index| oracle.samples.state(index));
            firsts
                .all(|state| form.value(state) > value)
                .then(|| oracle.loosest(form, &selected))?
        });
        literals.find(|literal| literal.value(point) <= 0).map(cube)
    }
}

/// A cube around `point` from a topic that keeps its remainder by some number at `places`.
fn congruence(
    oracle: &mut Oracle<'_, '_>,
    places: &Places,
    topics: &BTreeSet<usize>,
    point: &[Value],
) -> Option<Cube> {
    let selected = oracle.select(places, &[]);
    topics.iter().find_map(|&topic| {
        let mut values = selected.ones().map(|index| oracle.samples.state(index)[topic]);
        let first = values.next()?;
        let step =
            |gcd: Value, value: Value| Some(gcd.gcd(&(value - first))).filter(|gcd| *gcd != 1);
        let modulus = values.try_fold(0, step).filter(|modulus| *modulus > 1)?;
        let offset = Linear::variable(topic).plus(-first.rem_euclid(modulus));
        let literal = Linear::binary(Operation::Remainder, offset, modulus.into()).opposite();
        (literal.value(point) <= 0)
            .then(|| Cube { places: places.clone(), literals: vec![literal] })
    })
}
