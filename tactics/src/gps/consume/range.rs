//! Wanted ranges: covered from the left, by ranges at hand and by single elements.

use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Sort, Term};

use super::{Consumer, Plan, Role, Subgoal};
use crate::Fact;
use crate::goal::{Outcome, Reason, Stuck, Unifier, sides, simplified};
use crate::gps::law::range::{Direction, halving, isolating, peeling, range_parts};
use crate::gps::law::shift::{offset, shifting};
use crate::gps::state::{Placed, State, Zone};

/// How many single elements may be taken for a range whose length is not a known number.
const LOOSE_ELEMENTS: u32 = 4;

impl Consumer<'_> {
    pub(super) fn ways_to_cover(&self, plan: &Plan, subgoal: &Subgoal) -> Outcome<Vec<Plan>> {
        let (zone, each) = Zone::of(&subgoal.term);
        let [low, high, body] = range_parts(each)?;
        let facts = &plan.state.facts;
        let is_inhabited = Term::of(Op::Lt, [low, high])?;
        let by = |lemma, depth| -> Outcome<Vec<Plan>> {
            let (mut way, lemma) = (plan.clone(), zone.lift(self.proof, lemma)?);
            way.require(sides(&lemma)?.0.clone(), Role::Consume, depth);
            way.apply(lemma);
            Ok(vec![way])
        };
        let peeled =
            |bounds, depth| by(peeling(self.proof, each, &bounds, Direction::Together)?, depth);
        // Literal indices stay literals, so that the thousandth costs no more than the first.
        if let (Op::Add, [a, b]) = low.shape()
            && let (Some(a), Some(b)) = (a.as_int(), b.as_int())
        {
            let tidy = Term::of(Op::Each, [&Term::int(a + b)?, high, body])?;
            return by(self.proof.transport(facts, &tidy, each)?, subgoal.depth);
        }
        if let Some(bounds) =
            self.proof.attempt(self.proof.prove(facts, &is_inhabited.negated()?))?
        {
            return peeled(bounds, subgoal.depth);
        }
        if let Some(way) = self.by_prefix(plan, subgoal)? {
            return Ok(vec![way]);
        }
        let depth = subgoal.depth + u32::from(facts.distance(high, low).is_none());
        match self.proof.attempt(self.proof.prove(facts, &is_inhabited))? {
            Some(bounds) if depth <= LOOSE_ELEMENTS && !self.is_within_a_range(plan, each)? => {
                peeled(bounds, depth)
            }
            _ => {
                let mut stuck = Stuck::from(Reason::Missing(subgoal.term.clone()));
                stuck.splits.push(is_inhabited);
                Err(stuck)
            }
        }
    }

    /// Meets wanted knowledge by one element of a range of knowledge.
    pub(super) fn by_element(&self, plan: &Plan, wanted: &Term) -> Outcome<Option<Plan>> {
        let (zone, atom) = Zone::of(wanted);
        for source in plan.state.sources(zone) {
            let ranges = plan.state.zones[source].ranges().into_iter().rev();
            for held in ranges.filter(|held| held.is_duplicable) {
                let Some(indices) = self.indices_of(&held.term, atom)? else { continue };
                let lemma = self.element(&plan.state, &held.term, &indices, atom);
                let Some(lemma) = self.proof.attempt(lemma)? else { continue };
                let mut way = plan.clone();
                way.apply(zone.lift(self.proof, lemma)?);
                way.draw((source, held), zone);
                return Ok(Some(way));
            }
        }
        Ok(None)
    }

    /// Whether `wanted` is surely an element of a range at hand, from which a remedy can take it.
    pub(super) fn is_in_a_range(&self, plan: &Plan, wanted: &Term) -> Outcome<bool> {
        let (zone, atom) = Zone::of(wanted);
        for held in plan.state.zones[zone].ranges() {
            if let Some(indices) = self.indices_of(&held.term, atom)?
                && self
                    .proof
                    .attempt(self.element(&plan.state, &held.term, &indices, atom))?
                    .is_some()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Where `atom` may stand in `each`, and in the ranges inside that.
    fn indices_of(&self, each: &Term, atom: &Term) -> Outcome<Option<Vec<Term>>> {
        let (mut unifier, mut unknowns, mut element) =
            (Unifier::default(), Vec::new(), each.clone());
        let equations = loop {
            let (Op::Each, [_, _, body]) = element.shape() else { return Ok(None) };
            let unknown = unifier.unknown(self.proof.prover, "i", Sort::Int)?;
            element = body.at(&unknown)?;
            unknowns.push(unknown);
            if element.op() == atom.op() {
                break unifier.unify(&element, atom)?;
            }
        };
        let Some(equations) = equations else { return Ok(None) };
        for equation in equations {
            unifier.solve(&unifier.apply(&equation)?)?;
        }
        let indices = unknowns.iter().map(|unknown| simplified(&unifier.apply(unknown)?));
        Ok(Some(indices.collect::<Result<_>>()?))
    }

    /// `each |- atom`, which is its element at `indices`.
    fn element(&self, state: &State, each: &Term, indices: &[Term], atom: &Term) -> Outcome<Fact> {
        let Some((index, inner)) = indices.split_first() else {
            return self.proof.transport(&state.facts, each, atom);
        };
        let parts = isolating(self.proof, &state.facts, each, index)?;
        let element = self.element(state, &range_parts(each)?[2].at(index)?, inner, atom)?;
        Ok(self.proof.prover.cut(&parts, &self.proof.including(element, sides(&parts)?.1)?)?)
    }

    /// Whether a range at hand has the first element of `each`, and is to be divided first.
    fn is_within_a_range(&self, plan: &Plan, each: &Term) -> Outcome<bool> {
        let [start, _, body] = range_parts(each)?;
        for (_, held) in plan.state.zones.all() {
            let (Op::Each, [low, high, other]) = held.term.shape() else { continue };
            let start = match offset(self.proof, other, body)? {
                Some(offset) => Term::of(Op::Add, [start, &offset])?,
                None if other == body => start.clone(),
                None => continue,
            };
            let is_inside = [Term::of(Op::Le, [low, &start])?, Term::of(Op::Lt, [&start, high])?];
            if self.proof.holds(&plan.state.facts, &Term::and(is_inside)?)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Covers the start of the wanted range by a range at hand: as it stands, or else renumbered.
    fn by_prefix(&self, plan: &Plan, subgoal: &Subgoal) -> Outcome<Option<Plan>> {
        let (zone, each) = Zone::of(&subgoal.term);
        let mut ranges = plan.state.zones.all();
        ranges.retain(|(source, held)| {
            *held.term.op() == Op::Each && plan.state.sources(zone).contains(source)
        });
        for placed in &ranges {
            if let Some(way) = self.starting_with(plan, subgoal, placed, None)? {
                return Ok(Some(way));
            }
        }
        for placed in &ranges {
            if let Some(offset) = offset(self.proof, &placed.1.term.args()[2], &each.args()[2])?
                && let Some(way) = self.starting_with(plan, subgoal, placed, Some(&offset))?
            {
                return Ok(Some(way));
            }
        }
        Ok(None)
    }

    /// Uses the range `placed`, less `offset`, for the start of the wanted one, and asks for the rest.
    fn starting_with(
        &self,
        plan: &Plan,
        subgoal: &Subgoal,
        placed: &Placed,
        offset: Option<&Term>,
    ) -> Outcome<Option<Plan>> {
        let (proof, facts, held) = (self.proof, &plan.state.facts, &placed.1.term);
        let (zone, each) = Zone::of(&subgoal.term);
        let [low, high, body] = range_parts(each)?;
        let renumbered = |bound: &Term| match offset {
            Some(offset) => simplified(&Term::of(Op::Sub, [bound, offset])?),
            None => Ok(bound.clone()),
        };
        let (start, end) = (renumbered(&held.args()[0])?, renumbered(&held.args()[1])?);
        if !proof.are_equal(facts, &start, low)? {
            return Ok(None);
        }
        let Some(joining) =
            proof.attempt(halving(proof, facts, each, &end, Direction::Together))?
        else {
            return Ok(None);
        };
        let shift = offset.map(|offset| shifting(proof, held, offset)).transpose()?;
        let source =
            shift.as_ref().map_or(Ok(held), |shift| sides(shift).map(|(_, after)| after))?;
        let other = &source.args()[2];
        let mut prefix =
            proof.transport(facts, source, &Term::of(Op::Each, [low, &end, other])?)?;
        if other != body {
            let Some(recast) = proof.attempt(self.recast(&plan.state, sides(&prefix)?.1, body))?
            else {
                return Ok(None);
            };
            prefix = proof.prover.cut(&prefix, &recast)?;
        }
        if let Some(shift) = &shift {
            prefix = proof.prover.cut(shift, &prefix)?;
        }
        let mut way = plan.clone();
        let rest = zone.wrap(&Term::of(Op::Each, [&end, high, body])?)?;
        way.require(rest, Role::Consume, subgoal.depth);
        way.apply(zone.lift_each(proof, proof.prover.cut(&prefix, &joining)?)?);
        way.draw(placed.clone(), zone);
        Ok(Some(way))
    }

    /// `each |- each(…, body)` over the same range, by proving it of every element.
    fn recast(&self, state: &State, each: &Term, body: &Term) -> Outcome<Fact> {
        let (proof, [low, high, old]) = (self.proof, range_parts(each)?);
        let index = proof.prover.fresh("i", Sort::Int)?;
        let (before, after) = (old.at(&index)?, body.at(&index)?);
        let mut start = state.side_goal(proof, &after);
        let bounds = [Term::of(Op::Le, [low, &index])?, Term::of(Op::Lt, [&index, high])?];
        start.facts.add(proof.prover.assume(&Term::and(bounds)?)?);
        let root = start.hole;
        for case in self.assumer().assume(start, &before)? {
            self.consume(case, &after)?.conclude(proof, &after)?;
        }
        let element = proof.including(proof.build(root)?, &before)?;
        let range = [low.clone(), high.clone(), index];
        Ok(proof.prover.by(SeparationRule::EachMonotone, range, [&element])?)
    }
}
