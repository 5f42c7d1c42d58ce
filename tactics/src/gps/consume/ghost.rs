//! Wanted ghost state: split off, joined, updated or allocated.

use palisade_kernel::gps::{GpsOp, GpsRule};
use palisade_kernel::{Op, Result, Sort, Term};

use super::plan::Updates;
use super::{Consumer, Plan};
use crate::goal::{Key, Outcome, Reason, sides, variables};
use crate::gps::law::ghost::{Owned, allocation, splitting};
use crate::gps::law::knowledge::is_knowledge;
use crate::gps::remainder::{Change, Conversion, Converter};
use crate::gps::state::atom::{is_own, is_stake, share_a_ghost};
use crate::gps::state::{CROWD, Event, Placed, Zone};

impl Consumer<'_> {
    /// Whether `atom` is ghost state whose name another subgoal mentions. The two may then have to be
    /// cut from one piece.
    pub(super) fn is_contended(&self, plan: &Plan, atom: &Term) -> Outcome<bool> {
        let (Op::Gps(GpsOp::Own | GpsOp::Stake), [name, ..]) = atom.shape() else {
            return Ok(false);
        };
        let waiting = plan.subgoals.iter().chain(&plan.postponed).map(|subgoal| &subgoal.term);
        for subgoal in waiting.chain(&plan.ghosts).filter(|subgoal| *subgoal.sort() != Sort::Bool) {
            if variables(name)
                .any(|name| plan.unifier.apply(subgoal).is_ok_and(|it| it.mentions(name)))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Leaves `wanted` for [`Consumer::settle_ghosts`], with each name that it could have.
    pub(super) fn ways_to_own(&self, plan: &Plan, wanted: &Term) -> Outcome<Vec<Plan>> {
        let (zone, atom) = Zone::of(wanted);
        let Owned { name, pcm, .. } = Owned::of(self.proof.theory(), atom)?;
        let mut deferred = plan.clone();
        deferred.ghosts.push_back(wanted.clone());
        if !plan.unifier.is_open(name) {
            return Ok(vec![deferred]);
        }
        let mut names: Vec<Term> = Vec::new();
        for (_, held) in plan.state.zones.all().iter().rev() {
            if let (Op::Gps(GpsOp::Own), [other, element]) = held.term.shape()
                && element.as_symbol() == Some(&pcm.symbol)
                && !names.contains(other)
            {
                names.push(other.clone());
            }
        }
        let named = |mut way: Plan, other: &Term| way.unifier.assign(name, other).then_some(way);
        let mut ways: Vec<Plan> =
            names.iter().filter_map(|other| named(deferred.clone(), other)).collect();
        if plan.state.may_move() && !zone.is_awaited() {
            let hint = name.as_variable().map_or("g", |unknown| &unknown.name);
            let new = deferred.state.names.fresh(self.proof.prover, hint, Sort::Ghost)?;
            deferred.allocated.push_back(new.clone());
            ways.extend(named(deferred, &new));
        }
        Ok(ways)
    }

    /// Leaves a `wanted` stake for [`Consumer::settle_ghosts`], in each location that it could be in.
    pub(super) fn ways_to_stake(&self, plan: &Plan, wanted: &Term) -> Outcome<Vec<Plan>> {
        let held = plan.state.zones.all().into_iter().rev().map(|(_, held)| held.term.clone());
        let ways = self.ways_like(plan, wanted, held.filter(is_stake))?.into_iter();
        let deferred = |(mut way, stake): (Plan, Term)| {
            way.ghosts.push_back(stake);
            way
        };
        Ok(ways.map(deferred).collect())
    }

    /// Supplies all the ghost state that was left for the end.
    pub(super) fn settle_ghosts(&self, mut plan: Plan) -> Outcome<Plan> {
        let ghosts = std::mem::take(&mut plan.ghosts);
        let wanted = ghosts.iter().map(|ghost| plan.unifier.apply(ghost));
        let mut wanted = wanted.collect::<Result<Vec<_>>>()?;
        let stuck = match self.settle_by_zone(plan.clone(), wanted.clone()) {
            Err(stuck) if !stuck.is_fatal() => stuck,
            outcome => return outcome,
        };
        // One update of a shareable piece may have to give the local ones too, which are then unshared.
        let shared: Vec<Term> = wanted
            .iter()
            .filter_map(|ghost| match Zone::of(ghost) {
                (Zone::Shareable, atom) => Some(atom.clone()),
                _ => None,
            })
            .collect();
        let mut is_changed = false;
        for ghost in
            wanted.iter_mut().filter(|it| shared.iter().any(|atom| share_a_ghost(atom, it)))
        {
            plan.lemma([ghost], |proof, _, atom| {
                Ok(proof.prover.by(GpsRule::Unshare, atom, [])?)
            });
            *ghost = Zone::Shareable.wrap(ghost)?;
            is_changed = true;
        }
        if !is_changed {
            return Err(stuck);
        }
        self.proof.attempt(self.settle_by_zone(plan, wanted))?.ok_or(stuck)
    }

    /// Supplies `wanted`, one name and zone at a time.
    fn settle_by_zone(&self, mut plan: Plan, mut wanted: Vec<Term>) -> Outcome<Plan> {
        // What is shareable can be made local but not the other way round, so it is supplied first.
        wanted.sort_by_key(|ghost| Zone::of(ghost).0 == Zone::Local);
        while let Some(first) = wanted.first().cloned() {
            let (zone, sample) = Zone::of(&first);
            let (group, others): (Vec<Term>, Vec<Term>) = wanted.into_iter().partition(|ghost| {
                Zone::of(ghost).0 == zone && share_a_ghost(Zone::of(ghost).1, sample)
            });
            let atoms: Vec<Term> = group.iter().map(|ghost| Zone::of(ghost).1.clone()).collect();
            match plan.allocated.iter().position(|name| Key::subject(sample) == Some(name)) {
                Some(index) => {
                    plan.allocated.remove(index);
                    self.allocate(&mut plan, zone, &atoms)?;
                }
                None => self.carve(&mut plan, zone, &atoms)?,
            }
            wanted = others;
        }
        Ok(plan)
    }

    fn allocate(&self, plan: &mut Plan, zone: Zone, wanted: &[Term]) -> Outcome<()> {
        let split = splitting(self.proof, &plan.state.facts, wanted)?;
        let whole = sides(&split)?.0.clone();
        let allocation = allocation(self.proof, &plan.state.facts, &whole.args()[1])?;
        let (mut lemma, split) =
            (zone.lift(self.proof, allocation)?, zone.lift_each(self.proof, split)?);
        if zone == Zone::Shareable {
            let (before, after) = sides(&lemma)?;
            let one_way = |whole: &Term, way| {
                self.proof
                    .prover
                    .conjunct(&self.proof.prover.by(GpsRule::Distribute, [whole.clone()], [])?, way)
            };
            lemma = self
                .proof
                .chain(&self.proof.chain(&one_way(before, 1)?, &lemma)?, &one_way(after, 0)?)?;
        }
        plan.defer(move |proof, state, _| {
            state.exchange(proof, lemma.clone());
            state.hole = proof.open(state.hole, sides(&lemma)?.1.clone(), whole.args()[0].clone());
            state.exchange(proof, split.clone());
            Ok(())
        });
        Ok(())
    }

    /// Makes `wanted` from the pieces at hand, keeping as much as it can of the rest.
    fn carve(&self, plan: &mut Plan, zone: Zone, wanted: &[Term]) -> Outcome<()> {
        let (sample, state) = (&wanted[0], &plan.state);
        let may_update = state.may_move()
            && plan.updates != Updates::Forbidden
            && zone != Zone::Pending
            && is_own(sample)
            && !self.hints.has_update(&sample.args()[1]);
        let mut stocks: Vec<Vec<Placed>> = Vec::new();
        for source in state.sources(zone) {
            let near = state.zones[source].under(Key::of(sample, &state.facts));
            let pieces: Vec<Placed> = near
                .filter(|held| share_a_ghost(&held.term, sample))
                .map(|held| (source, held.clone()))
                .collect();
            if stocks.is_empty() || !pieces.is_empty() {
                stocks.push([stocks.last().cloned().unwrap_or_default(), pieces].concat());
            }
        }
        // Among many pieces, the one that has just been received is likely to be enough.
        if let Some([.., newest]) = stocks.first().map(Vec::as_slice)
            && stocks[0].len() > CROWD / 2
        {
            stocks.insert(0, vec![newest.clone()]);
        }
        let converter = Converter { proof: self.proof, names: self.names, facts: &state.facts };
        let boldest = if may_update { Change::Update } else { Change::Split };
        for change in boldest.and_simpler() {
            for stock in &stocks {
                if let Some(found) = converter.conversion(stock, wanted, *change)? {
                    return self.convert(plan, zone, wanted, *change, found);
                }
            }
        }
        Err(Reason::Missing(zone.spread(&Term::star(wanted.iter().cloned())?)?).into())
    }

    fn convert(
        &self,
        plan: &mut Plan,
        zone: Zone,
        wanted: &[Term],
        change: Change,
        Conversion { lemma, used, rest }: Conversion,
    ) -> Outcome<()> {
        let lemma = zone.lift_each(self.proof, lemma)?;
        if change == Change::Update {
            plan.updates = Updates::Made;
        }
        used.iter().for_each(|piece| plan.state.reserve(piece));
        if !rest.is_empty() && !zone.is_awaited() {
            plan.state.trail.record(wanted.iter().cloned().map(Event::SplitOff));
        }
        // Knowledge that an update makes could not be made again, so a copy stays at hand.
        let mut learned = Vec::new();
        for piece in wanted.iter().filter(|_| change == Change::Update) {
            if is_knowledge(self.proof, &plan.state.facts, piece)? {
                learned.push(zone.wrap(piece)?);
            }
        }
        plan.defer(move |proof, state, _| {
            used.iter().try_for_each(|piece| state.fetch(proof, piece, zone))?;
            state.exchange(proof, lemma.clone());
            learned.iter().try_for_each(|piece| state.keep_a_copy(proof, piece))?;
            rest.iter().try_for_each(|rest| state.hold(proof, &zone.wrap(rest)?))
        });
        Ok(())
    }
}
