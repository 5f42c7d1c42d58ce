//! Wanted ghost state: split off, joined, updated or allocated.

use palisade_kernel::gps::{GpsOp, GpsRule, Pcm};
use palisade_kernel::{Error, Op, Result, Sort, Term};

use super::Attempt;
use crate::Fact;
use crate::goal::{Facts, Key, Outcome, Reason, sides, variables};
use crate::gps::relate::share_a_ghost;
use crate::gps::remainder::{Change, Taking, preservation, without};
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

/// A lemma that makes wanted ghost state from the pieces that are `used`, and leaves a `rest`.
struct Conversion {
    lemma: Fact,
    used: Vec<Placed>,
    rest: Vec<Term>,
}

impl Search<'_> {
    fn owned<'a>(&'a self, atom: &'a Term) -> Result<Owned<'a>> {
        let [name, element] = atom.args() else { return Err(Error::Shape("`own`")) };
        let (pcm, value) = self.theory().element(element)?;
        Ok(Owned { name, pcm, value })
    }

    /// Whether `atom` is ghost state of which more is wanted, and might have to come from one piece.
    pub(super) fn has_rival(&self, attempt: &Attempt, atom: &Term) -> Outcome<bool> {
        let (Op::Gps(GpsOp::Own), [name, _]) = atom.shape() else { return Ok(false) };
        let wants = attempt.wants.iter().chain(&attempt.postponed).map(|want| &want.term);
        for want in wants.chain(&attempt.ghosts).filter(|want| *want.sort() != Sort::Bool) {
            if variables(name)
                .any(|name| attempt.unifier.apply(want).is_ok_and(|it| it.mentions(name)))
            {
                return Ok(true);
            }
        }
        Ok(false)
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

    /// Supplies all the ghost state that was left for the end.
    pub(super) fn settle_ghosts(&self, mut attempt: Attempt) -> Outcome<Attempt> {
        let ghosts = std::mem::take(&mut attempt.ghosts);
        let wanted = ghosts.iter().map(|ghost| attempt.unifier.apply(ghost));
        let mut wanted = wanted.collect::<Result<Vec<_>>>()?;
        let stuck = match self.settle_by_zone(attempt.clone(), wanted.clone()) {
            Err(stuck) if !stuck.is_fatal() => stuck,
            outcome => return outcome,
        };
        // One change of a shareable piece may have to give local ones too.
        let shared: Vec<Term> = wanted
            .iter()
            .filter_map(|ghost| match Zone::of(ghost) {
                (Zone::Shareable, atom) => Some(atom.clone()),
                _ => None,
            })
            .collect();
        let deeds = attempt.deeds.len();
        for ghost in
            wanted.iter_mut().filter(|it| shared.iter().any(|atom| share_a_ghost(atom, it)))
        {
            attempt.lemma([ghost], |search, _, atom| {
                Ok(search.prover.by(GpsRule::Unshare, atom, [])?)
            });
            *ghost = Zone::Shareable.wrap(ghost)?;
        }
        if attempt.deeds.len() == deeds {
            return Err(stuck);
        }
        self.attempt(self.settle_by_zone(attempt, wanted))?.ok_or(stuck)
    }

    /// Supplies `wanted`, one name and zone at a time.
    fn settle_by_zone(&self, mut attempt: Attempt, mut wanted: Vec<Term>) -> Outcome<Attempt> {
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
        let boldest = if may_update { Change::Update } else { Change::Split };
        for change in boldest.and_simpler() {
            for stock in &stocks {
                if let Some(found) = self.conversion(&state.facts, stock, wanted, *change)? {
                    return self.convert(attempt, zone, wanted, found);
                }
            }
        }
        Err(Reason::Missing(zone.spread(&Term::star(wanted.iter().cloned())?)?).into())
    }

    fn convert(
        &self,
        attempt: &mut Attempt,
        zone: Zone,
        wanted: &[Term],
        Conversion { lemma, used, rest }: Conversion,
    ) -> Outcome<()> {
        let lemma = zone.lift_each(self, lemma)?;
        used.iter().for_each(|piece| attempt.state.reserve(piece));
        self.carved.borrow_mut().extend(wanted.iter().filter(|_| !rest.is_empty()).cloned());
        attempt.deed(move |search, state, _| {
            used.iter().try_for_each(|piece| search.fetch(state, piece, zone))?;
            search.exchange(state, lemma.clone());
            rest.iter().try_for_each(|rest| search.hold(state, &zone.wrap(rest)?))
        });
        Ok(())
    }

    /// The way from `stock` to `wanted` that leaves most, and touches no piece that it need not.
    fn conversion(
        &self,
        facts: &Facts,
        stock: &[Placed],
        wanted: &[Term],
        change: Change,
    ) -> Outcome<Option<Conversion>> {
        let sample = self.owned(&wanted[0])?;
        let value = |atom: &Term| Ok(self.owned(atom)?.value.clone());
        let held = stock.iter().map(|(_, held)| value(&held.term)).collect::<Result<Vec<_>>>()?;
        let needed = wanted.iter().map(value).collect::<Result<Vec<_>>>()?;
        let taking = Taking { search: self, facts, pcm: sample.pcm, change };
        for remainder in taking.remainders(&held, &needed)? {
            let rest =
                remainder.iter().map(|value| sample.with(value)).collect::<Result<Vec<_>>>()?;
            let (mut touched, mut changed) = (Vec::new(), rest.clone());
            for piece in stock {
                match without(&changed, std::slice::from_ref(&piece.1.term)) {
                    Some(others) if !piece.1.is_duplicable => changed = others,
                    _ => touched.push(piece.clone()),
                }
            }
            let all = (touched.len() < stock.len()).then(|| (stock.to_vec(), rest));
            for (used, mut rest) in [(touched, changed)].into_iter().chain(all) {
                let pieces = [wanted, &rest].concat();
                if let Some(lemma) = self.attempt(self.reshaping(facts, &used, &pieces, change))? {
                    self.drop_units(facts, &mut rest)?;
                    return Ok(Some(Conversion { lemma, used, rest }));
                }
            }
        }
        Ok(None)
    }

    fn drop_units(&self, facts: &Facts, pieces: &mut Vec<Term>) -> Outcome<()> {
        for piece in std::mem::take(pieces) {
            let Owned { pcm, value, .. } = self.owned(&piece)?;
            if !self.holds(facts, &value.equals(&pcm.unit)?)? {
                pieces.push(piece);
            }
        }
        Ok(())
    }

    /// A lemma from all of `stock` to all of `pieces`.
    fn reshaping(
        &self,
        facts: &Facts,
        stock: &[Placed],
        pieces: &[Term],
        change: Change,
    ) -> Outcome<Fact> {
        let joined = match stock {
            [] => self.prover.by(GpsRule::OwnUnit, [pieces[0].clone()], [])?,
            _ => self.joined(stock.iter().map(|(_, held)| &held.term))?,
        };
        let (source, sample) = (sides(&joined)?.1, self.owned(&pieces[0])?);
        let mut values = pieces.iter().rev().map(|piece| Ok(self.owned(piece)?.value.clone()));
        let last = values.next().unwrap_or(Err(Error::TermCount))?;
        let target =
            sample.with(&values.try_fold(last, |sum, value| sample.pcm.sum(&value?, &sum))?)?;
        let middle = match change {
            Change::Split => self.transport(facts, source, &target)?,
            Change::Update => self.update_lemma(facts, source, &target)?,
        };
        Ok(self.chain(&joined, &self.chain(&middle, &self.splitting(facts, pieces)?)?)?)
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
        let preservation = self.prove(facts, &preservation(pcm, a, b, &frame)?)?;
        Ok(self.prover.by(
            GpsRule::GhostUpdate,
            [before.clone(), after.clone(), frame],
            [&preservation],
        )?)
    }
}
