//! Wanted fractions: cut from the parts at hand, which are first joined if no one is enough.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Error, Op, Result, Sort, Term};

use super::guess::boundary;
use super::{Consumer, Plan, Role, Subgoal};
use crate::Fact;
use crate::goal::{Key, Outcome, Reason, rational};
use crate::gps::law::fraction::{Portions, as_part, fraction_of, wholeness};
use crate::gps::state::{Event, Placed, State, Zone};

/// A part at hand that is of the same thing as a wanted one.
struct Stock {
    placed: Placed,
    fraction: Term,
    /// From the conjunct to the wanted part, with this fraction.
    lemma: Fact,
}

fn fractions<'t>(parts: impl IntoIterator<Item = &'t Term>) -> Vec<Term> {
    parts.into_iter().filter_map(|part| fraction_of(Zone::of(part).1)).cloned().collect()
}

/// Whether two assertions are parts of one thing, in one zone.
fn are_of_one(a: &Term, b: &Term) -> bool {
    let ((a_zone, a), (b_zone, b)) = (Zone::of(a), Zone::of(b));
    a_zone == b_zone
        && a.op() == b.op()
        && a.args().iter().rev().skip(1).eq(b.args().iter().rev().skip(1))
}

impl Consumer<'_> {
    /// For each of `samples` that `wanted` can be made from but for its last argument: a plan that
    /// does so, and what that plan still needs. With no such sample, it needs `wanted` itself.
    pub(super) fn ways_like(
        &self,
        plan: &Plan,
        wanted: &Term,
        samples: impl Iterator<Item = Term>,
    ) -> Outcome<Vec<(Plan, Term)>> {
        let ((zone, atom), mut ways) = (Zone::of(wanted), Vec::<(Plan, Term)>::new());
        let (last, others) = atom.args().split_last().ok_or(Error::TermCount)?;
        let is_placed = others.iter().all(|arg| plan.unifier.is_settled(arg));
        for sample in samples.filter(|sample| sample.op() == atom.op()) {
            let (Ok(like), mut way) = (sample.with_last(last), plan.clone()) else { continue };
            let Some(equations) = way.unifier.unify(atom, &like)? else { continue };
            let needed = zone.wrap(&like)?;
            if ways.iter().any(|(_, it)| *it == needed) || !self.may_all_hold(plan, &equations)? {
                continue;
            }
            way.check_all(equations);
            way.lemma([&like, atom], move |proof, state, [like, atom]| {
                Ok(zone.lift(proof, proof.transport(&state.facts, &like, &atom)?)?)
            });
            ways.push((way, needed));
            if is_placed {
                break;
            }
        }
        if ways.is_empty() && is_placed {
            ways.push((plan.clone(), wanted.clone()));
        }
        Ok(ways)
    }

    /// Leaves a `wanted` part for [`Consumer::settle_parts`], as a part of each thing that it could be of.
    pub(super) fn ways_to_portion(&self, plan: &Plan, wanted: &Term) -> Outcome<Vec<Plan>> {
        let (zone, atom) = Zone::of(wanted);
        let samples = self.akin(&plan.state, zone, atom).into_iter();
        let ways =
            self.ways_like(plan, wanted, samples.filter_map(|(_, held)| as_part(&held.term)))?;
        let deferred = |(mut way, part): (Plan, Term)| {
            way.parts.push_back(part);
            way
        };
        Ok(ways.into_iter().map(deferred).collect())
    }

    /// Asks for the fraction 1 in place of a whole cell, if some part of it is at hand.
    pub(super) fn by_gathering(&self, plan: &Plan, subgoal: &Subgoal) -> Outcome<Option<Plan>> {
        let (zone, cell) = Zone::of(&subgoal.term);
        let is_part = |(_, held): &Placed| *held.term.op() == GpsOp::Share.into();
        let Some(part) = as_part(cell) else { return Ok(None) };
        if !self.akin(&plan.state, zone, cell).iter().any(is_part) {
            return Ok(None);
        }
        let mut way = plan.clone();
        way.lemma([cell], move |proof, _, [cell]| {
            let [gathering, _] = wholeness(proof, &cell)?;
            Ok(zone.lift(proof, gathering)?)
        });
        way.require(zone.wrap(&part)?, Role::Consume, subgoal.depth);
        Ok(Some(way))
    }

    /// Whether another subgoal wants a part of what `atom` is a part of.
    pub(super) fn is_rivalled(&self, plan: &Plan, atom: &Term) -> bool {
        let waiting = plan.subgoals.iter().chain(&plan.postponed).map(|subgoal| &subgoal.term);
        let mut waiting = waiting.chain(&plan.parts).filter_map(|it| plan.unifier.apply(it).ok());
        waiting.any(|other| are_of_one(Zone::of(&other).1, atom))
    }

    /// Supplies all the parts that were left for the end.
    pub(super) fn settle_parts(&self, mut plan: Plan) -> Outcome<Plan> {
        let parts = std::mem::take(&mut plan.parts);
        let mut wanted =
            parts.iter().map(|it| plan.unifier.apply(it)).collect::<Result<Vec<_>>>()?;
        // A zone is supplied before those that can draw on it.
        wanted.sort_by_key(|part| plan.state.sources(Zone::of(part).0).len());
        while let Some(first) = wanted.first().cloned() {
            let group: Vec<Term>;
            (group, wanted) = wanted.into_iter().partition(|part| are_of_one(part, &first));
            let atoms: Vec<Term> = group.iter().map(|part| Zone::of(part).1.clone()).collect();
            self.cut_parts(&mut plan, Zone::of(&first).0, &atoms)?;
        }
        Ok(plan)
    }

    /// Makes `wanted` from as few parts at hand as will do, and keeps the rest as one.
    fn cut_parts(&self, plan: &mut Plan, zone: Zone, wanted: &[Term]) -> Outcome<()> {
        let (proof, facts, sample) = (self.proof, plan.state.facts.clone(), &wanted[0]);
        let (stock, needed) = (self.stock(&plan.state, zone, sample)?, fractions(wanted));
        let singles = (0..stock.len()).map(|index| index..index + 1);
        let prefixes = (2..=stock.len()).chain([0]).map(|count| 0..count);
        for range in singles.chain(prefixes) {
            let used = &stock[range];
            let held: Vec<Term> = used.iter().map(|it| it.fraction.clone()).collect();
            let (left, zero) = (rational::difference(&held, &needed)?, Term::rational(0)?);
            if !proof.holds(&facts, &Term::of(Op::Le, [&zero, &left])?)? {
                continue;
            }
            let is_spent = left.equals(&zero)?;
            let rest =
                (!proof.holds(&facts, &is_spent)?).then(|| sample.with_last(&left)).transpose()?;
            let from = held.iter().map(|it| sample.with_last(it)).collect::<Result<Vec<_>>>()?;
            let portions = Portions { proof, hints: self.hints, facts: &facts };
            let lemma = portions.regrouping(&from, &[wanted, rest.as_slice()].concat());
            let lemma = zone.lift_each(
                proof,
                lemma.map_err(|mut stuck| {
                    stuck.splits.push(is_spent);
                    stuck
                })?,
            )?;
            if rest.is_some() && !zone.is_awaited() {
                plan.state.trail.record(wanted.iter().cloned().map(Event::SplitOff));
            }
            plan.defer(move |proof, state, _| {
                state.exchange(proof, lemma.clone());
                rest.iter().try_for_each(|rest| state.hold(proof, &zone.wrap(rest)?))
            });
            for Stock { placed, lemma, .. } in used {
                plan.apply(zone.lift(proof, lemma.clone())?);
                plan.draw(placed.clone(), zone);
            }
            return Ok(());
        }
        Err(Reason::Missing(zone.spread(&Term::star(wanted.iter().cloned())?)?).into())
    }

    /// The conjuncts of the kind of `atom` that `zone` can draw on: the nearest and latest first.
    fn akin(&self, state: &State, zone: Zone, atom: &Term) -> Vec<Placed> {
        let (key, mut near, mut far) = (Key::of(atom, &state.facts), Vec::new(), Vec::new());
        for source in state.sources(zone) {
            near.extend(state.zones[source].under(key).rev().map(|held| (source, held.clone())));
            far.extend(state.zones[source].akin(key).into_iter().rev().map(|held| (source, held)));
        }
        if near.iter().any(|(_, held)| as_part(&held.term).is_some()) { near } else { far }
    }

    /// The parts that `zone` can draw on of what `sample` is a part of.
    fn stock(&self, state: &State, zone: Zone, sample: &Term) -> Outcome<Vec<Stock>> {
        let (proof, mut stock) = (self.proof, Vec::new());
        for placed in self.akin(state, zone, sample) {
            let held = &placed.1.term;
            let Some(part) = as_part(held).filter(|part| part.op() == sample.op()) else {
                continue;
            };
            let Some(fraction) = fraction_of(&part).cloned() else { continue };
            let same = proof.transport(&state.facts, &part, &sample.with_last(&fraction)?);
            let Some(mut lemma) = proof.attempt(same)? else { continue };
            if part != *held {
                let [_, parting] = wholeness(proof, held)?;
                lemma = proof.chain(&parting, &lemma)?;
            }
            stock.push(Stock { placed, fraction, lemma });
        }
        Ok(stock)
    }

    /// Values for an `unknown` fraction: an even share of what is at hand, and half of that; then the
    /// caller's guesses, those in ghost state, and the simplest.
    pub(super) fn likely_fractions(
        &self,
        plan: &Plan,
        waiting: &[Term],
        unknown: &Term,
    ) -> Outcome<Vec<Term>> {
        let is_part = |it: &&Term| fraction_of(Zone::of(it).1).is_some();
        let (parts, mut values) = (waiting.iter().filter(is_part), Vec::new());
        for part in parts.clone().filter(|part| part.mentions(unknown)) {
            let (zone, atom) = Zone::of(part);
            let rivals = fractions(parts.clone().filter(|other| are_of_one(other, part)));
            let (settled, open): (Vec<Term>, Vec<Term>) =
                rivals.into_iter().partition(|it| plan.unifier.is_settled(it));
            let stock = self.stock(&plan.state, zone, atom)?;
            let held: Vec<Term> = stock.into_iter().map(|it| it.fraction).collect();
            let free = rational::difference(&held, &settled)?;
            for count in [open.len(), 2 * open.len()] {
                let is_even = fractions([part])[0].equals(&rational::divided(&free, count)?)?;
                values.extend(boundary(&plan.unifier, &is_even, unknown)?);
            }
        }
        values.extend(plan.guesses.iter().filter(|it| *it.sort() == Sort::Rat).cloned());
        for wanted in waiting.iter().filter(|it| !is_part(it) && it.mentions(unknown)) {
            for (_, held) in plan.state.zones.usable(Key::of(wanted, &plan.state.facts)) {
                let mut numbers = held.term.subterms(Term::is_closed);
                if let Some(number) = numbers.find(|it| *it.sort() == Sort::Rat) {
                    values.extend([number.clone(), rational::divided(number, 2)?]);
                }
            }
        }
        let one = Term::rational(1)?;
        values.extend([one.clone(), rational::divided(&one, 2)?, Term::rational(0)?]);
        Ok(values.iter().map(|it| rational::divided(it, 1)).collect::<Result<_>>()?)
    }
}
