//! Makes a cube as large as the samples allow.

use fixedbitset::FixedBitSet;
use palisade_models::threads::Value;
use rustc_hash::FxHashMap;

use super::super::linear::{Atom, Linear};
use super::super::machine::{Machine, Places};
use super::super::sample::Samples;
use super::cube::Cube;

/// How many literals are tried in pairs.
const PAIRED: usize = 16;

/// The samples, indexed by the places and the literals that hold of them.
pub(super) struct Oracle<'a, 'm> {
    machine: &'m Machine,
    pub(super) samples: &'a mut Samples<'m>,
    /// For each process and location, the samples that are there.
    present: Vec<Vec<FixedBitSet>>,
    satisfying: FxHashMap<Linear, FixedBitSet>,
    /// How many samples `present` knows.
    indexed: usize,
    /// Whether a location with no sample has those of the one before it. Where no thread of a crowd
    /// has been seen, one may yet come if there are enough of them.
    is_wary: bool,
    /// The work done since it was last collected.
    pub(super) work: usize,
}

impl<'a, 'm> Oracle<'a, 'm> {
    pub(super) fn new(machine: &'m Machine, samples: &'a mut Samples<'m>) -> Self {
        let nowhere = machine.processes.iter().map(|p| vec![FixedBitSet::new(); p.exits.len()]);
        let (present, satisfying) = (nowhere.collect(), FxHashMap::default());
        Oracle {
            machine,
            samples,
            present,
            satisfying,
            indexed: 0,
            is_wary: machine.crowds.any(),
            work: 0,
        }
    }

    /// The samples at `places` that satisfy `literals`.
    pub(super) fn select(
        &mut self,
        places: &[(usize, FixedBitSet)],
        literals: &[Linear],
    ) -> FixedBitSet {
        let count = self.samples.len();
        for index in std::mem::replace(&mut self.indexed, count)..count {
            for (process, present) in self.present.iter_mut().enumerate() {
                let location = self.machine.location(process, self.samples.state(index));
                present[location].grow_and_insert(index);
            }
        }
        let mut selected = FixedBitSet::with_capacity(count);
        selected.insert_range(..);
        for (process, locations) in places {
            let mut there = FixedBitSet::with_capacity(count);
            locations.ones().for_each(|at| there.union_with(self.seen_at(*process, at)));
            selected.intersect_with(&there);
            self.work += (1 + locations.count_ones(..)) * (1 + count / 1024);
        }
        for literal in literals {
            let satisfying = self.satisfying.entry(literal.clone()).or_default();
            let known = satisfying.len();
            satisfying.grow(count);
            satisfying
                .extend((known..count).filter(|at| literal.value(self.samples.state(*at)) <= 0));
            selected.intersect_with(satisfying);
            self.work += (count - known) * literal.parts.len() / 2 + 4 + count / 1024;
        }
        selected
    }

    /// The samples that count as having `process` at `location`.
    fn seen_at(&self, process: usize, mut location: usize) -> &FixedBitSet {
        let (present, commands) =
            (&self.present[process], &self.machine.processes[process].commands);
        while self.is_wary
            && present[location].is_empty()
            && let Some(entry) = commands.iter().find(|it| it.to == location && it.from < location)
        {
            location = entry.from;
        }
        &present[location]
    }

    /// Does `task` with the samples just as they are.
    fn trusting<T>(&mut self, task: impl FnOnce(&mut Self) -> T) -> T {
        let was_wary = std::mem::take(&mut self.is_wary);
        let result = task(self);
        self.is_wary = was_wary;
        result
    }

    /// The first sample in `cube`.
    pub(super) fn sample_in(&mut self, cube: &Cube) -> Option<usize> {
        self.trusting(|this| this.select(&cube.places, &cube.literals).minimum())
    }

    /// A large and simple cube around `cube`, which like `cube` has no sample in it.
    pub(super) fn generalised(&mut self, cube: &Cube) -> Cube {
        if self.is_wary && !self.select(&cube.places, &cube.literals).is_clear() {
            return self.trusting(|this| this.generalised(cube));
        }
        let mut literals = cube.literals.clone();
        literals.extend(consequences(&cube.literals));
        literals.truncate(PAIRED.max(cube.literals.len()));
        let mut choices = vec![Vec::new()];
        for (index, first) in literals.iter().enumerate() {
            choices.push(vec![first.clone()]);
            let earlier = literals[..index].iter().filter(|_| index < PAIRED);
            choices.extend(earlier.map(|second| vec![second.clone(), first.clone()]));
        }
        choices.retain(|choice| self.select(&cube.places, choice).is_clear());
        if choices.is_empty() {
            choices.push(self.needed_literals(cube));
        }
        let mut cubes = Vec::new();
        for literals in choices {
            cubes.push(Cube { places: self.needed_places(&cube.places, &literals), literals });
        }
        let best = cubes.into_iter().min_by_key(|cube| self.cost(cube));
        self.stretched(best.unwrap_or_else(|| cube.clone()))
    }

    fn cost(&self, cube: &Cube) -> usize {
        let literal = |l: &Linear| if is_familiar(self.machine, l) { 2 } else { 4 } + l.parts.len();
        let excess = if cube.is_narrow(self.machine) { 0 } else { 100 };
        excess + 3 * cube.places.len() + cube.literals.iter().map(literal).sum::<usize>()
    }

    fn needed_literals(&mut self, cube: &Cube) -> Vec<Linear> {
        let mut literals = cube.literals.clone();
        literals.sort_by_key(|literal| !is_familiar(self.machine, literal));
        without_needless(literals, |rest| self.select(&cube.places, rest).is_clear())
    }

    fn needed_places(&mut self, places: &Places, literals: &[Linear]) -> Places {
        without_needless(places.clone(), |rest| self.select(rest, literals).is_clear())
    }

    /// `cube`, with each unfamiliar bound and then each place pushed out until it meets a sample.
    pub(super) fn stretched(&mut self, mut cube: Cube) -> Cube {
        for index in 0..cube.literals.len() {
            if !is_familiar(self.machine, &cube.literals[index]) {
                let literal = cube.literals.remove(index);
                let rest = self.select(&cube.places, &cube.literals);
                let loosest = self.loosest(&literal.form(), &rest);
                let loosest = loosest.filter(|loosest| loosest.constant < literal.constant);
                cube.literals.insert(index, loosest.unwrap_or(literal));
            }
        }
        for index in 0..cube.places.len() {
            let (process, mut locations) = cube.places.remove(index);
            let rest = self.select(&cube.places, &cube.literals);
            let all = 0..self.present[process].len();
            locations.extend(all.filter(|at| self.seen_at(process, *at).is_disjoint(&rest)));
            cube.places.insert(index, (process, locations));
        }
        cube
    }

    /// The weakest believable literal on `form` that none of `selected` satisfies.
    ///
    /// Unless the samples are all the states, a bound is believed only at a threshold.
    pub(super) fn loosest(&mut self, form: &Linear, selected: &FixedBitSet) -> Option<Linear> {
        self.work += selected.count_ones(..) * form.parts.len() / 2;
        let least = selected.ones().map(|index| form.value(self.samples.state(index))).min()?;
        let constant = Value::saturating_sub(1, least);
        let constant = if self.samples.are_all() {
            constant
        } else {
            self.machine.threshold_from(constant)?
        };
        Some(form.clone().plus(constant))
    }
}

/// Whether `literal` is a test of the program, or compares two variables or one and about 0.
///
/// There are finitely many of these, so a search that keeps to them ends.
pub(super) fn is_familiar(machine: &Machine, literal: &Linear) -> bool {
    let is_plain = |(atom, factor): &(Atom, Value)| {
        matches!(atom, Atom::Variable(_)) && matches!(factor, 1 | -1)
    };
    machine.tests.contains(literal)
        || (literal.parts.len() <= 2
            && literal.parts.iter().all(is_plain)
            && (-1..=1).contains(&literal.constant))
}

/// `parts`, less each one, from the last, without which they are still `enough`.
fn without_needless<T>(mut parts: Vec<T>, mut enough: impl FnMut(&[T]) -> bool) -> Vec<T> {
    for index in (0..parts.len()).rev() {
        let part = parts.remove(index);
        if !enough(&parts) {
            parts.insert(index, part);
        }
    }
    parts
}

/// The sums of two literals in which an atom cancels, as in Fourier–Motzkin elimination.
fn consequences(literals: &[Linear]) -> Vec<Linear> {
    let mut found = Vec::new();
    for (index, first) in literals.iter().enumerate().take(PAIRED) {
        for second in &literals[..index] {
            for (atom, a) in &first.parts {
                let opposed =
                    |(other, b): &&(Atom, Value)| other == atom && a.signum() != b.signum();
                if let Some((_, b)) = second.parts.iter().find(opposed) {
                    let sum =
                        Linear::sum([(first, b.saturating_abs()), (second, a.saturating_abs())]);
                    let sum = sum.tightened();
                    if !sum.parts.is_empty() && !found.contains(&sum) && !literals.contains(&sum) {
                        found.push(sum);
                    }
                }
            }
        }
    }
    found
}
