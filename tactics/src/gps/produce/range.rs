//! Wanted ranges: covered from the left, by ranges at hand and by single elements.

use palisade_kernel::{Op, Sort, Term};

use super::{Attempt, Role, Want};
use crate::goal::{Outcome, Reason, Stuck, Unifier, sides};
use crate::gps::range::{Direction, range_parts};
use crate::gps::{Search, Zone};

/// How many single elements may be taken for a range whose length is not a known number.
const LOOSE_ELEMENTS: u32 = 4;

impl Search<'_> {
    pub(super) fn ways_to_cover(&self, attempt: &Attempt, want: &Want) -> Outcome<Vec<Attempt>> {
        let (zone, each) = Zone::of(&want.term);
        let [low, high, body] = range_parts(each)?;
        let facts = &attempt.state.facts;
        let is_inhabited = Term::of(Op::Lt, [low, high])?;
        let by = |lemma, depth| -> Outcome<Vec<Attempt>> {
            let (mut way, lemma) = (attempt.clone(), zone.lift(self, lemma)?);
            way.want(sides(&lemma)?.0.clone(), Role::Produce, depth);
            way.apply(lemma);
            Ok(vec![way])
        };
        let peeled = |bounds, depth| by(self.peeling(each, &bounds, Direction::Together)?, depth);
        // Literal indices stay literals, so that the thousandth costs no more than the first.
        if let (Op::Add, [a, b]) = low.shape()
            && let (Some(a), Some(b)) = (a.as_int(), b.as_int())
        {
            let tidy = Term::of(Op::Each, [&Term::int(a + b)?, high, body])?;
            return by(self.transport(facts, &tidy, each)?, want.depth);
        }
        if let Some(bounds) = self.attempt(self.prove(facts, &is_inhabited.negated()?))? {
            return peeled(bounds, want.depth);
        }
        if let Some(way) = self.by_prefix(attempt, want)? {
            return Ok(vec![way]);
        }
        let depth = want.depth + u32::from(facts.distance(high, low).is_none());
        match self.attempt(self.prove(facts, &is_inhabited))? {
            Some(bounds)
                if depth <= LOOSE_ELEMENTS && !self.is_within_a_range(attempt, each)? =>
            {
                peeled(bounds, depth)
            }
            _ => {
                let mut stuck = Stuck::from(Reason::Missing(want.term.clone()));
                stuck.splits.push(is_inhabited);
                Err(stuck)
            }
        }
    }

    /// Meets wanted knowledge by one element of a range of knowledge.
    pub(super) fn by_element(&self, attempt: &Attempt, wanted: &Term) -> Outcome<Option<Attempt>> {
        let ((zone, atom), facts) = (Zone::of(wanted), &attempt.state.facts);
        for source in attempt.state.sources(zone) {
            for held in attempt.state.zones[source]
                .ranges()
                .into_iter()
                .rev()
                .filter(|held| held.is_duplicable)
            {
                let [_, high, body] = range_parts(&held.term)?;
                let mut unifier = Unifier::default();
                let unknown = unifier.unknown(self.prover, "i", Sort::Int)?;
                let Some(equations) = unifier.unify(&body.at(&unknown)?, atom)? else { continue };
                for equation in equations {
                    unifier.solve(&unifier.apply(&equation)?)?;
                }
                let index = unifier.apply(&unknown)?;
                let extract = || {
                    let is_inside = self.prove(facts, &Term::of(Op::Lt, [&index, high])?)?;
                    let first = self.peeling(
                        &Term::of(Op::Each, [&index, high, body])?,
                        &is_inside,
                        Direction::Apart,
                    )?;
                    let parts = self.compose(
                        &self.halving(facts, &held.term, &index, Direction::Apart)?,
                        &first,
                    )?;
                    let element = self.transport(facts, &body.at(&index)?, atom)?;
                    Ok(self.prover.cut(&parts, &self.including(element, sides(&parts)?.1)?)?)
                };
                let Some(lemma) = self.attempt(extract())? else { continue };
                let mut way = attempt.clone();
                way.apply(zone.lift(self, lemma)?);
                way.draw((source, held), zone);
                return Ok(Some(way));
            }
        }
        Ok(None)
    }

    /// Whether a range at hand with the same body has the start of `each`, and is to be split first.
    fn is_within_a_range(&self, attempt: &Attempt, each: &Term) -> Outcome<bool> {
        let [start, _, body] = range_parts(each)?;
        for (_, held) in attempt.state.zones.all() {
            if let (Op::Each, [low, high, other]) = held.term.shape()
                && other == body
                && self.holds(
                    &attempt.state.facts,
                    &Term::and([
                        Term::of(Op::Le, [low, start])?,
                        Term::of(Op::Lt, [start, high])?,
                    ])?,
                )?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Covers the start of the wanted range by a range at hand, and wants the rest.
    fn by_prefix(&self, attempt: &Attempt, want: &Want) -> Outcome<Option<Attempt>> {
        let (zone, each) = Zone::of(&want.term);
        let [low, high, body] = range_parts(each)?;
        let facts = &attempt.state.facts;
        for placed in attempt
            .state
            .zones
            .all()
            .into_iter()
            .filter(|(source, _)| attempt.state.sources(zone).contains(source))
        {
            let (Op::Each, [start, end, other]) = placed.1.term.shape() else { continue };
            if !self.are_equal(facts, start, low)? {
                continue;
            }
            let Some(joining) =
                self.attempt(self.halving(facts, each, end, Direction::Together))?
            else {
                continue;
            };
            let mut prefix =
                self.transport(facts, &placed.1.term, &Term::of(Op::Each, [low, end, other])?)?;
            if other != body {
                let Some(recast) = self.attempt(self.recast(facts, sides(&prefix)?.1, body))?
                else {
                    continue;
                };
                prefix = self.prover.cut(&prefix, &recast)?;
            }
            let (mut way, lemma) =
                (attempt.clone(), zone.lift_each(self, self.prover.cut(&prefix, &joining)?)?);
            way.want(
                zone.wrap(&Term::of(Op::Each, [end, high, body])?)?,
                Role::Produce,
                want.depth,
            );
            way.apply(lemma);
            way.draw(placed, zone);
            return Ok(Some(way));
        }
        Ok(None)
    }
}
