//! Ghost moves, as a few steps that leave every frame in place.

use std::collections::HashSet;

use palisade_kernel::Term;
use palisade_kernel::gps::model::PartialMonoid;

use super::values::{RANGE, Valuation};
use super::{Resource, Triple, World};
use crate::support::term;

/// How many steps a move may take. The tests' moves need no more.
const STEPS: usize = 3;

/// A thread's triple, and everything that is not its own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Situation {
    triple: Triple,
    /// What other threads have, and the keys that were spent.
    frame: Resource,
    /// The contents of the fixture's escrow, once for each time that it was packed.
    stored: Vec<Resource>,
}

impl World {
    /// Whether `triple`, beside a random frame, can move to one of which `goal` holds.
    pub(super) fn can_move(&self, triple: &Triple, goal: &Term, values: &Valuation<'_>) -> bool {
        let Some(start) = self.situate(triple) else { return true };
        let mut reached = vec![start.clone()];
        let mut seen = HashSet::from([start]);
        for _ in 0..STEPS {
            if reached.iter().any(|now| self.holds(goal, values, &now.triple)) {
                return true;
            }
            reached = reached.iter().flat_map(|now| self.steps(now, values)).collect();
            reached.retain(|next| seen.insert(next.clone()));
        }
        reached.iter().any(|now| self.holds(goal, values, &now.triple))
    }

    /// Whoever knows that the escrow was packed finds its content stored, unless the key is spent.
    fn situate(&self, triple: &Triple) -> Option<Situation> {
        let values = Valuation::new(&self.theory, Vec::new());
        let local = |text| (0..).find_map(|_| self.sample(&term(text), &values)).unwrap().local;
        let frame = self.triples.total(&self.any_triple(2))?;
        let situations = [frame, Resource::default()].into_iter().flat_map(|frame| {
            let plain = Situation { triple: triple.clone(), frame, stored: Vec::new() };
            if self.everything(&plain).is_some_and(|all| all.escrows.is_empty()) {
                return vec![plain];
            }
            let packed = Situation { stored: vec![local("(|-> 1 1)")], ..plain.clone() };
            let spent = self.resources().compose(&plain.frame, &local("(uninit 2)"));
            [packed].into_iter().chain(spent.map(|frame| Situation { frame, ..plain })).collect()
        });
        situations.into_iter().find(|situation| self.everything(situation).is_some())
    }

    fn everything(&self, now: &Situation) -> Option<Resource> {
        let mut others = now.stored.iter().chain([&now.frame]);
        others
            .try_fold(self.triples.total(&now.triple)?, |sum, r| self.resources().compose(&sum, r))
    }

    /// Unsharing, and each step on the local or the shareable part. The pending part has none.
    fn steps(&self, now: &Situation, values: &Valuation<'_>) -> Vec<Situation> {
        let swapped = |mut situation: Situation| {
            std::mem::swap(&mut situation.triple.local, &mut situation.triple.shareable);
            situation
        };
        let mut next = self.local_steps(now, values);
        next.extend(self.local_steps(&swapped(now.clone()), values).into_iter().map(swapped));
        for (taken, shareable) in self.resource_splits(&now.triple.shareable) {
            let local = self.resources().compose(&now.triple.local, &taken).unwrap();
            let triple = Triple { local, shareable, ..now.triple.clone() };
            next.push(Situation { triple, ..now.clone() });
        }
        for situation in &next {
            assert!(self.everything(situation).is_some(), "a step breaks the frame: {situation:?}");
        }
        next
    }

    fn local_steps(&self, now: &Situation, values: &Valuation<'_>) -> Vec<Situation> {
        let with = |local: Resource| Situation {
            triple: Triple { local, ..now.triple.clone() },
            ..now.clone()
        };
        let mut next: Vec<_> = self.ghost_steps(now).into_iter().map(with).collect();
        let [escrow, key, content] = ["E", "(uninit 2)", "(|-> 1 1)"].map(term);
        let sum = |a: &Resource, b: &Resource| self.resources().compose(a, b).unwrap();
        for (given, mut rest) in self.resource_splits(&now.triple.local) {
            let is = |assertion| self.holds(assertion, values, &self.triples.only(given.clone()));
            if let (true, [stored, others @ ..]) =
                (is(&key) && rest.escrows.contains(&escrow), now.stored.as_slice())
            {
                let (frame, opened) = (sum(&now.frame, &given), with(sum(&rest, stored)));
                next.push(Situation { frame, stored: others.to_vec(), ..opened });
            }
            if is(&content) {
                rest.escrows.insert(escrow.clone());
                next.push(Situation { stored: [&now.stored[..], &[given]].concat(), ..with(rest) });
            }
        }
        next
    }

    /// The local part after an update that preserves every frame, or with a name that no one uses.
    fn ghost_steps(&self, now: &Situation) -> Vec<Resource> {
        let (table, local) = (&self.resources().ghosts, &now.triple.local);
        let used = self.everything(now).unwrap().ghosts;
        // Free variables stand for the lowest names, and a new name must not be one of theirs.
        let unused = (3..RANGE.end as u32).find(|name| !used.contains_key(name));
        let fits = |a: u32, frame: u32| table.compose(&a, &frame).is_some();
        let preserves =
            |old, new| (0..table.size).all(|frame| !fits(old, frame) || fits(new, frame));
        let mut next = Vec::new();
        for (name, new) in (0..RANGE.end as u32).flat_map(|g| (1..table.size).map(move |a| (g, a)))
        {
            if Some(name) == unused || preserves(local.ghosts.get(&name).map_or(0, |a| *a), new) {
                let mut updated = local.clone();
                updated.ghosts.insert(name, new);
                next.push(updated);
            }
        }
        next
    }
}
