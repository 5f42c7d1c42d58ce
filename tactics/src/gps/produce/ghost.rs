//! Wanted ghost state: split off, joined, updated or allocated.

use palisade_kernel::gps::{GpsOp, GpsRule, Pcm};
use palisade_kernel::{Error, Op, Result, Sort, Term};

use super::Attempt;
use crate::Fact;
use crate::goal::{Facts, Key, Outcome, Reason, sides};
use crate::gps::relate::share_a_ghost;
use crate::gps::{Placed, Search, Zone};

/// The parts of `own(name, value)`.
struct Owned<'a> {
    name: &'a Term,
    pcm: &'a Pcm,
    value: &'a Term,
}

impl Owned<'_> {
    fn with(&self, value: &Term) -> Result<Term> {
        Term::of(GpsOp::Own, [self.name, &Term::named(&self.pcm.symbol, [value.clone()])?])
    }
}

/// How ghost state may become other ghost state.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    /// It is equal to it.
    Split,
    /// It can be updated to it.
    Update,
}

impl Search<'_> {
    fn owned<'a>(&'a self, atom: &'a Term) -> Result<Owned<'a>> {
        let [name, element] = atom.args() else { return Err(Error::Shape("`own`")) };
        let (pcm, value) = self.theory().element(element)?;
        Ok(Owned { name, pcm, value })
    }

    /// Leaves `wanted` for [`Search::settle_ghosts`], with each name that it could have.
    pub(super) fn ways_to_own(&self, attempt: &Attempt, wanted: &Term) -> Outcome<Vec<Attempt>> {
        let (zone, atom) = Zone::of(wanted);
        let Owned { name, pcm, .. } = self.owned(atom)?;
        let mut deferred = attempt.clone();
        deferred.ghosts.push_back(wanted.clone());
        if !attempt.unifier.is_open(name) {
            return Ok(vec![deferred]);
        }
        let mut names: Vec<Term> = Vec::new();
        for (_, held) in attempt.state.zones.all().iter().rev() {
            if let (Op::Gps(GpsOp::Own), [other, element]) = held.term.shape()
                && element.as_symbol() == Some(&pcm.symbol)
                && !names.contains(other)
            {
                names.push(other.clone());
            }
        }
        let named = |mut way: Attempt, other: &Term| way.unifier.assign(name, other).then_some(way);
        let mut ways: Vec<Attempt> =
            names.iter().filter_map(|other| named(deferred.clone(), other)).collect();
        if attempt.state.may_move() && zone != Zone::Pending {
            let hint = name.as_variable().map_or("g", |unknown| &unknown.name);
            let new = deferred.state.names.fresh(self.prover, hint, Sort::Ghost)?;
            deferred.allocated.push_back(new.clone());
            ways.extend(named(deferred, &new));
        }
        Ok(ways)
    }

    /// Supplies all the ghost state that was left for the end, one name and zone at a time.
    pub(super) fn settle_ghosts(&self, mut attempt: Attempt) -> Outcome<Attempt> {
        let mut wanted = attempt
            .ghosts
            .iter()
            .map(|ghost| attempt.unifier.apply(ghost))
            .collect::<Result<Vec<_>>>()?;
        // What is shareable can be made local but not the other way round, so it has first call.
        wanted.sort_by_key(|ghost| Zone::of(ghost).0 == Zone::Local);
        while let Some(first) = wanted.first().cloned() {
            let (zone, sample) = Zone::of(&first);
            let (group, others): (Vec<Term>, Vec<Term>) = wanted.into_iter().partition(|ghost| {
                Zone::of(ghost).0 == zone && share_a_ghost(Zone::of(ghost).1, sample)
            });
            let atoms: Vec<Term> = group.iter().map(|ghost| Zone::of(ghost).1.clone()).collect();
            match attempt.allocated.iter().position(|name| Key::subject(sample) == Some(name)) {
                Some(index) => {
                    attempt.allocated.remove(index);
                    self.allocate(&mut attempt, zone, &atoms)?;
                }
                None => self.carve(&mut attempt, zone, &atoms)?,
            }
            wanted = others;
        }
        attempt.ghosts.clear();
        Ok(attempt)
    }

    fn allocate(&self, attempt: &mut Attempt, zone: Zone, wanted: &[Term]) -> Outcome<()> {
        let split = self.splitting(&attempt.state.facts, wanted)?;
        let whole = sides(&split)?.0.clone();
        let allocation = self.allocation(&attempt.state.facts, &whole.args()[1])?;
        let (mut lemma, split) = (zone.lift(self, allocation)?, zone.lift_each(self, split)?);
        if zone == Zone::Shareable {
            let (before, after) = sides(&lemma)?;
            let one_way = |whole: &Term, way| {
                self.prover
                    .conjunct(&self.prover.by(GpsRule::Distribute, [whole.clone()], [])?, way)
            };
            lemma = self.chain(&self.chain(&one_way(before, 1)?, &lemma)?, &one_way(after, 0)?)?;
        }
        attempt.deed(move |search, state, _| {
            search.exchange(state, lemma.clone());
            state.hole = search.open(state.hole, sides(&lemma)?.1.clone(), whole.args()[0].clone());
            search.exchange(state, split.clone());
            Ok(())
        });
        Ok(())
    }

    /// `emp |=> exists g. own(g, element)`.
    pub(in crate::gps) fn allocation(&self, facts: &Facts, element: &Term) -> Outcome<Fact> {
        let (pcm, value) = self.theory().element(element)?;
        let validity = self
            .prove(facts, &pcm.is_element(value)?)
            .map_err(|stuck| stuck.needed_for("the validity of", element))?;
        Ok(self.prover.by(GpsRule::GhostAlloc, [element.clone()], [&validity])?)
    }

    /// `own(g, a · …) |- own(g, a) ** …`.
    fn splitting(&self, facts: &Facts, pieces: &[Term]) -> Outcome<Fact> {
        let [first, rest @ ..] = pieces else { return Err(Error::TermCount.into()) };
        if rest.is_empty() {
            return Ok(self.prover.reflexive(first)?);
        }
        let later = self.splitting(facts, rest)?;
        let (a, second) = (self.owned(first)?, sides(&later)?.0);
        let validity =
            self.prove(facts, &a.pcm.are_elements(&[a.value, self.owned(second)?.value])?)?;
        Ok(self.compose(
            &self.prover.by(GpsRule::OwnSplit, [first.clone(), second.clone()], [&validity])?,
            &later,
        )?)
    }

    /// Makes `wanted` from the pieces at hand, keeping as much as it can of the rest.
    fn carve(&self, attempt: &mut Attempt, zone: Zone, wanted: &[Term]) -> Outcome<()> {
        let (sample, state) = (&wanted[0], &attempt.state);
        let may_update =
            state.may_move() && zone != Zone::Pending && !self.has_update_lemma(&sample.args()[1]);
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
        for change in [Change::Split, Change::Update]
            .into_iter()
            .filter(|change| *change == Change::Split || may_update)
        {
            for stock in &stocks {
                let Some((lemma, rest)) = self.conversion(&state.facts, stock, wanted, change)?
                else {
                    continue;
                };
                let (lemma, stock) = (zone.lift_each(self, lemma)?, stock.clone());
                stock.iter().for_each(|piece| attempt.state.reserve(piece));
                self.carved.borrow_mut().extend(wanted.iter().filter(|_| rest.is_some()).cloned());
                attempt.deed(move |search, state, _| {
                    stock.iter().try_for_each(|piece| search.fetch(state, piece, zone))?;
                    search.exchange(state, lemma.clone());
                    rest.iter().try_for_each(|rest| search.hold(state, &zone.wrap(rest)?))
                });
                return Ok(());
            }
        }
        Err(Reason::Missing(zone.spread(&Term::star(wanted.iter().cloned())?)?).into())
    }

    /// A lemma from `stock` to `wanted` and a remainder, and that remainder unless it is the unit.
    fn conversion(
        &self,
        facts: &Facts,
        stock: &[Placed],
        wanted: &[Term],
        change: Change,
    ) -> Outcome<Option<(Fact, Option<Term>)>> {
        let joined = match stock {
            [] => self.prover.by(GpsRule::OwnUnit, [wanted[0].clone()], [])?,
            _ => self.joined(stock.iter().map(|(_, held)| &held.term))?,
        };
        let Some(needed) = self.attempt(self.splitting(facts, wanted))? else { return Ok(None) };
        let source = sides(&joined)?.1;
        let (have, need) = (self.owned(source)?, self.owned(sides(&needed)?.0)?);
        for remainder in self.remainders(have.pcm, have.value, need.value)? {
            let rest = if remainder == have.pcm.unit { None } else { Some(have.with(&remainder)?) };
            let pieces: Vec<Term> = wanted.iter().chain(&rest).cloned().collect();
            let Some(split) = self.attempt(self.splitting(facts, &pieces))? else { continue };
            let target = sides(&split)?.0;
            let middle = match change {
                Change::Split => self.transport(facts, source, target),
                Change::Update => self.update_lemma(facts, source, target),
            };
            if let Some(middle) = self.attempt(middle)? {
                let is_nothing = self.holds(facts, &remainder.equals(&have.pcm.unit)?)?;
                return Ok(Some((
                    self.chain(&joined, &self.chain(&middle, &split)?)?,
                    rest.filter(|_| !is_nothing),
                )));
            }
        }
        Ok(None)
    }

    /// `before |=> after`, for two `own` of one ghost variable, if it preserves every frame.
    pub(in crate::gps) fn update_lemma(
        &self,
        facts: &Facts,
        before: &Term,
        after: &Term,
    ) -> Outcome<Fact> {
        let (Owned { pcm, value: a, .. }, b) = (self.owned(before)?, self.owned(after)?.value);
        let frame = self.prover.fresh("frame", a.sort().clone())?;
        let fitted = pcm.are_elements(&[a, &frame, &pcm.sum(a, &frame)?])?;
        let preservation =
            self.prove(facts, &fitted.implies(&pcm.are_elements(&[b, &pcm.sum(b, &frame)?])?)?)?;
        Ok(self.prover.by(
            GpsRule::GhostUpdate,
            [before.clone(), after.clone(), frame],
            [&preservation],
        )?)
    }
}
