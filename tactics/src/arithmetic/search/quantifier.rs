//! Witnesses and instances.

use palisade_kernel::{Op, Term};

use super::Search;
use super::ground::Ground;
use super::snapshot::Snapshot;
use crate::arithmetic::Result;
use crate::arithmetic::axiom::Axiom;

/// How many instances one search may make.
const INSTANCES: usize = 3_000;

/// The highest cost of an instance: the generation of its value, plus how wild a guess that is.
const COST: u32 = 3;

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

    /// Adds the cheapest of the instances that have not been tried.
    pub(super) fn instantiate(&mut self, snapshot: &Snapshot) -> Result<bool> {
        if snapshot.universals.is_empty() || self.instances >= INSTANCES {
            return Ok(false);
        }
        let ground = Ground::new(snapshot, &self.generations);
        let (mut least, mut cheapest) = (COST, Vec::new());
        for formula in &snapshot.universals {
            for (cost, value) in ground.candidates(formula, &mut self.budget)? {
                if cost > least {
                    continue;
                }
                self.budget.spend(50)?;
                let axiom = instance(formula, value)?;
                if !self.lemmas.contains(&axiom) {
                    if cost < std::mem::replace(&mut least, cost) {
                        cheapest.clear();
                    }
                    cheapest.push((formula, axiom));
                }
            }
        }
        self.generation = least + 1;
        let before = self.instances;
        for (formula, axiom) in cheapest {
            if self.instances < INSTANCES && self.lemma(axiom.clone())? {
                self.instances += 1;
                let body = axiom.clauses(self.prover.theory())?.concat().pop();
                self.parts.entry(formula.clone()).or_default().extend(body.map(|it| it.atom));
            }
        }
        Ok(self.instances > before)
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
