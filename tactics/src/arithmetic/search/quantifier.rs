//! Witnesses and instances.

use palisade_kernel::{Op, Term};
use rustc_hash::FxHashSet;

use super::Search;
use super::ground::Ground;
use super::snapshot::Snapshot;
use crate::arithmetic::Result;
use crate::arithmetic::axiom::Axiom;

/// How many instances one search may make.
const INSTANCES: usize = 1_000;

/// The highest cost of an instance that is tried before looking for a counterexample.
///
/// The cost is the generation of its value, plus how wild a guess that value is.
pub(super) const LIKELY: u32 = 1;

/// The highest cost of any instance.
pub(super) const UNLIKELY: u32 = 4;

impl Search<'_> {
    /// Names a value for each quantifier that claims that there is one.
    pub(super) fn add_witnesses(&mut self, snapshot: &Snapshot) -> Result<bool> {
        for formula in &snapshot.existentials {
            let binder = &formula.args()[0];
            let Op::Bind(bound) = binder.op() else { continue };
            let variable = self.prover.fresh(&bound.hint, bound.sort.clone())?;
            self.generation = self.generations.get(formula).copied().unwrap_or(0);
            self.lemma(Axiom::Witness(formula.clone(), variable.clone()))?;
            self.generations.insert(variable.clone(), self.generation);
            self.witnesses.insert(formula.clone(), [variable.clone(), binder.at(&variable)?]);
        }
        Ok(snapshot.existentials.iter().any(|formula| self.witnesses.contains_key(formula)))
    }

    /// Adds the cheapest of the instances that could change the assignment, up to a cost of `most`.
    pub(super) fn instantiate(&mut self, snapshot: &Snapshot, most: u32) -> Result<bool> {
        let room = INSTANCES - self.instances.values().map(Vec::len).sum::<usize>();
        if snapshot.universals.is_empty() || room == 0 {
            return Ok(false);
        }
        let ground = Ground::new(snapshot, &self.generations);
        let mut untried = Vec::new();
        for formula in &snapshot.universals {
            let mut candidates = ground.candidates(formula, &mut self.budget)?;
            self.budget.spend(20 * candidates.len())?;
            candidates.sort_by_key(|(cost, value)| (*cost, value.depth()));
            // Of two terms that have one value now, the second would say nothing new.
            let tried = self.instances.get(formula).into_iter().flatten();
            let mut seen: FxHashSet<_> = tried.map(|value| snapshot.identity(value)).collect();
            candidates
                .retain(|(cost, value)| *cost <= most && seen.insert(snapshot.identity(value)));
            untried.extend(candidates.into_iter().map(|(cost, value)| (cost, formula, value)));
        }
        let Some(least) = untried.iter().map(|(cost, ..)| *cost).min() else { return Ok(false) };
        self.generation = least + 1;
        for (_, formula, value) in
            untried.into_iter().filter(|(cost, ..)| *cost == least).take(room)
        {
            let axiom = instance(formula, value.clone())?;
            let body = axiom.clauses(self.prover.theory())?.concat().pop();
            self.parts.entry(formula.clone()).or_default().extend(body.map(|it| it.atom));
            self.instances.entry(formula.clone()).or_default().push(value);
            self.lemma(axiom)?;
        }
        Ok(true)
    }
}

/// What a quantifier, or an equation of maps, says about `value`.
fn instance(formula: &Term, value: Term) -> Result<Axiom> {
    Ok(match formula.shape() {
        (Op::Eq, [a, b]) => {
            Axiom::Congruence(Term::of(Op::Apply, [a, &value])?, Term::of(Op::Apply, [b, &value])?)
        }
        _ => Axiom::Instance(formula.clone(), value),
    })
}
