//! From true literals to bounds, and from bounds back to implied literals and conflicts.

use super::form::Column;
use super::simplex::{Bound, Farkas, Side};
use super::{GRAIN, Int, Integers};
use crate::arithmetic::Result;
use crate::arithmetic::budget::Budget;
use crate::arithmetic::sat::{ClauseId, Lit, Origin, Sat};

impl Integers {
    /// Turns the new literals of the trail into bounds, and implies what follows column by column.
    pub(in crate::arithmetic) fn propagate(&mut self, sat: &mut Sat) -> Result<(), ClauseId> {
        while let Some(variable) = self.new_comparisons.pop() {
            match sat.value(Lit::new(variable, true)) {
                Some(holds) => self.assert(Lit::new(variable, holds), sat)?,
                None => Side::BOTH.into_iter().for_each(|side| self.settle(variable, side, sat)),
            }
        }
        while let Some(&lit) = sat.trail().get(self.asserted) {
            self.asserted += 1;
            self.assert(lit, sat)?;
        }
        Ok(())
    }

    /// Takes back the bounds whose literals `sat` has taken back. `kept` literals stayed throughout.
    pub(in crate::arithmetic) fn backtrack(&mut self, sat: &Sat, kept: usize) {
        self.asserted = self.asserted.min(kept);
        while let Some((_, column, side, old)) =
            self.replaced.pop_if(|(level, ..)| *level > sat.level())
        {
            self.simplex.set_bound(column, side, old);
        }
    }

    /// A false clause, if the bounds have no solution even in fractions.
    pub(in crate::arithmetic) fn check(
        &mut self,
        sat: &mut Sat,
        budget: &mut Budget,
    ) -> Result<Option<ClauseId>> {
        Ok(self.simplex.check(budget)?.map(|farkas| self.explain(&farkas, sat)))
    }

    fn assert(&mut self, lit: Lit, sat: &mut Sat) -> Result<(), ClauseId> {
        let Some(comparison) = self.comparison(lit.variable()).cloned() else { return Ok(()) };
        for side in Side::BOTH {
            if let Some(limit) = comparison.limit(lit.holds(), side) {
                self.tighten(comparison.column, side, Bound { limit, reason: lit }, sat)?;
            }
        }
        Ok(())
    }

    fn tighten(
        &mut self,
        column: Column,
        side: Side,
        bound: Bound,
        sat: &mut Sat,
    ) -> Result<(), ClauseId> {
        if self
            .simplex
            .bound(column, side)
            .is_some_and(|old| !side.is_past(&old.limit, &bound.limit))
        {
            return Ok(());
        }
        if let Some(opposite) = self.simplex.bound(column, side.opposite())
            && side.is_past(&opposite.limit, &bound.limit)
        {
            return Err(self.exclusion(bound.reason, side, opposite.reason, sat));
        }
        let old = self.simplex.set_bound(column, side, Some(bound));
        self.replaced.push((sat.level(), column, side, old));
        sat.charge(self.watchers[column].len());
        for at in 0..self.watchers[column].len() {
            self.settle(self.watchers[column][at], side, sat);
        }
        Ok(())
    }

    /// Gives `variable` a value, if the bound on `side` of its column excludes the other one.
    fn settle(&mut self, variable: usize, side: Side, sat: &mut Sat) {
        if sat.value(Lit::new(variable, true)).is_none()
            && let Some(comparison) = self.comparison(variable)
            && let Some(bound) = self.simplex.bound(comparison.column, side)
            && let holds = (comparison.is_equation || comparison.side != side)
            && let Some(limit) = comparison.limit(holds, side.opposite())
            && side.is_past(&limit, &bound.limit)
        {
            let excluded = Lit::new(variable, holds);
            let reason = self.exclusion(bound.reason, side, excluded, sat);
            sat.imply(!excluded, reason);
        }
    }

    /// The clause that the bound of `lit` on `side` crosses the opposite bound of `other`.
    fn exclusion(&mut self, lit: Lit, side: Side, other: Lit, sat: &mut Sat) -> ClauseId {
        let key = (lit.min(other), lit.max(other));
        if let Some(clause) = self.exclusions.get(&key) {
            return *clause;
        }
        let summands = [(lit, side), (other, side.opposite())];
        let clause =
            refute(summands.map(|(lit, side)| self.summand(lit, side, &Int::ONE)).into(), sat);
        self.exclusions.insert(key, clause);
        clause
    }

    /// `lit` as a bound on `side`. The kernel reads an equation backwards under a negative weight.
    fn summand(&self, lit: Lit, side: Side, weight: &Int) -> (Lit, Int) {
        let comparison = self.comparison(lit.variable());
        let is_backwards = comparison.is_some_and(|it| it.is_equation && it.side != side);
        let is_rational = comparison.is_some_and(|it| it.is_rational);
        let weight = if is_rational { weight * &GRAIN } else { weight.clone() };
        (lit, if is_backwards { -&weight } else { weight })
    }

    /// The clause for `farkas`, over the weakest true literals that keep its sum absurd.
    ///
    /// Without this, a sum of many unknowns that are each 0 or 1 would be refuted case by case.
    fn explain(&self, farkas: &Farkas, sat: &mut Sat) -> ClauseId {
        let bounds = farkas.iter().filter_map(|(column, side, weight)| {
            Some((*column, *side, weight, self.simplex.bound(*column, *side)?))
        });
        let mut spare =
            bounds.clone().fold(-&Int::ONE, |sum, (_, side, weight, bound)| match side {
                Side::Lower => &sum + &(weight * &bound.limit),
                Side::Upper => &sum - &(weight * &bound.limit),
            });
        let mut summands = Vec::new();
        for (column, side, weight, bound) in bounds {
            sat.charge(self.watchers[column].len());
            let weaker = self.watchers[column].iter().filter_map(|&variable| {
                let (holds, comparison) =
                    (sat.value(Lit::new(variable, true))?, self.comparison(variable)?);
                let loss = weight * &(&comparison.limit(holds, side)? - &bound.limit).abs();
                (loss <= spare).then_some((
                    loss,
                    !comparison.is_equation,
                    Lit::new(variable, holds),
                ))
            });
            let rank = |(loss, is_inequality, lit): &(Int, bool, Lit)| {
                (sat.level_of(*lit) == 0, loss.clone(), *is_inequality, *lit == bound.reason)
            };
            let (loss, _, lit) = weaker.max_by_key(rank).unwrap_or((Int::ZERO, true, bound.reason));
            spare = &spare - &loss;
            summands.push(self.summand(lit, side, weight));
        }
        refute(summands, sat)
    }
}

fn refute(summands: Vec<(Lit, Int)>, sat: &mut Sat) -> ClauseId {
    sat.record(summands.iter().map(|(lit, _)| !*lit).collect(), Origin::Sum(summands))
}
