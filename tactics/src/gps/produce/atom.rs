//! Wanted atoms: found among the conjuncts at hand, or else packed, folded or derived.

use palisade_kernel::gps::{GpsOp, GpsRule, Modality};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Term};

use super::{Attempt, Daring, Role, Want, Ways};
use crate::goal::{Key, Outcome, Reason, sides};
use crate::gps::knowledge::{as_known, is_plain_knowledge, unit_as_known};
use crate::gps::relate::is_cell;
use crate::gps::{Dealing, Placed, Search, State, Zone};
use crate::normalise;

/// How many predicates and escrows deep the search goes to build an atom.
const DEPTH_LIMIT: u32 = 5;

impl Search<'_> {
    pub(super) fn ways_to_find(
        &self,
        attempt: &Attempt,
        want: &Want,
        daring: Daring,
    ) -> Outcome<Ways> {
        let (zone, atom) = Zone::of(&want.term);
        match atom.shape() {
            (Op::Apply, [family, _]) if attempt.unifier.is_open(family) => return Ok(Ways::Later),
            (Op::Apply, [family, _]) if matches!(family.op(), Op::Bind(_)) => {
                return self.by_folding(attempt, want, 0)?.only();
            }
            _ => {}
        }
        let is_settled = attempt.unifier.is_settled(atom);
        let is_placed =
            Key::subject(atom).is_none_or(|subject| attempt.unifier.is_settled(subject));
        let needs = match atom.op() {
            _ if is_settled || is_placed && is_cell(atom) => Daring::Certain,
            Op::Gps(GpsOp::Own) | Op::Each => Daring::Ghostly,
            _ if is_placed => Daring::Matching,
            _ => Daring::Branching,
        };
        if daring < needs {
            return Ok(Ways::Later);
        }
        let key = Key::of(atom, &attempt.state.facts);
        let zones = attempt.state.sources(zone);
        let bags = || zones.iter().map(|zone| (*zone, &attempt.state.zones[*zone]));
        let near = bags()
            .flat_map(|(zone, bag)| bag.under(key).rev().map(move |held| (zone, held.clone())));
        let mut ways = self.matches(attempt, &want.term, near)?;
        if ways.is_empty() {
            let far = bags().flat_map(|(zone, bag)| {
                bag.akin(key).into_iter().rev().map(move |held| (zone, held))
            });
            ways = self.matches(attempt, &want.term, far)?;
        }
        if ways.is_empty() && is_settled && is_plain_knowledge(atom) {
            ways.extend(self.by_element(attempt, &want.term)?);
        }
        if ways.is_empty() || !is_settled || self.has_rival(attempt, atom)? {
            ways.extend(self.ways_to_make(attempt, want)?);
        }
        Ok(Ways::Any(ways))
    }

    /// The ways to meet `wanted` by one of `candidates`. One is enough if it leaves nothing open.
    fn matches(
        &self,
        attempt: &Attempt,
        wanted: &Term,
        candidates: impl Iterator<Item = Placed>,
    ) -> Outcome<Vec<Attempt>> {
        let (zone, atom) = Zone::of(wanted);
        let mut ways = Vec::new();
        for placed in candidates {
            self.spend(1)?;
            let held = &placed.1.term;
            let source = match held.shape() {
                (Op::Gps(GpsOp::Modal(Modality::Known)), [inner]) if held.op() != atom.op() => {
                    inner.clone()
                }
                _ => held.clone(),
            };
            let mut unifier = attempt.unifier.clone();
            let Some(equations) = unifier.unify(atom, &source)? else { continue };
            // A cell at the right address is the only one there, so a wrong value is the failure to report.
            let decisive = if is_cell(atom) {
                &equations[..usize::from(Key::subject(atom) != Key::subject(&source))
                    .min(equations.len())]
            } else {
                &equations
            };
            if !self.may_all_hold(attempt, decisive)? {
                continue;
            }
            for equation in equations.iter().filter(|equation| {
                attempt.unifier.is_settled(equation) && attempt.unifier.is_settled(wanted)
            }) {
                self.prove(&attempt.state.facts, equation)
                    .map_err(|stuck| stuck.needed_for("the value in", wanted))?;
            }
            let mut way = Attempt { unifier, ..attempt.clone() };
            way.state.reserve(&placed);
            way.check_all(equations);
            let atom = atom.clone();
            way.deed(move |search, state, unifier| {
                search.fetch(state, &placed, zone)?;
                if source != placed.1.term {
                    search.exchange(
                        state,
                        zone.lift(
                            search,
                            search.prover.by(GpsRule::KnownElim, [source.clone()], [])?,
                        )?,
                    );
                }
                let atom = unifier.apply(&atom)?;
                if source != atom {
                    search.exchange(
                        state,
                        zone.lift(search, search.transport(&state.facts, &source, &atom)?)?,
                    );
                }
                Ok(())
            });
            ways.push(way);
            if attempt.unifier.is_settled(wanted) {
                break;
            }
        }
        Ok(ways)
    }

    /// Whether those of `equations` that have no unknowns all hold.
    fn may_all_hold(&self, attempt: &Attempt, equations: &[Term]) -> Outcome<bool> {
        for equation in equations.iter().filter(|equation| attempt.unifier.is_settled(equation)) {
            if let [a, b] = equation.args()
                && !self.are_equal(&attempt.state.facts, a, b)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The ways to get an atom that is not at hand as it stands.
    fn ways_to_make(&self, attempt: &Attempt, want: &Want) -> Outcome<Vec<Attempt>> {
        let (zone, atom) = Zone::of(&want.term);
        let mut way = attempt.clone();
        let part = match atom.shape() {
            (Op::Gps(GpsOp::Own), _) => return self.ways_to_own(attempt, &want.term),
            (Op::Each, _) if attempt.unifier.is_settled(atom) => {
                return self.ways_to_cover(attempt, want);
            }
            (Op::Gps(GpsOp::Modal(Modality::Known)), [inner])
                if *inner.op() == Op::Gps(GpsOp::Own) =>
            {
                let (pcm, value) = self.theory().element(&inner.args()[1])?;
                if !self.prover.has_knowledge(pcm) {
                    way.check_all([pcm.unit.equals(value)?]);
                    way.lemma([inner], move |search, state, [inner]| {
                        Ok(zone.lift(search, unit_as_known(search, &state.facts, &inner)?)?)
                    });
                    return Ok(vec![way]);
                }
                way.check_all([pcm.core_of(value)?.equals(value)?]);
                way.lemma([inner], move |search, state, [inner]| {
                    Ok(zone.lift(search, as_known(search, &state.facts, &inner)?)?)
                });
                inner.clone()
            }
            (Op::Gps(GpsOp::Modal(Modality::Known)), [inner]) if is_plain_knowledge(inner) => {
                way.lemma([inner], move |search, state, [inner]| {
                    Ok(zone.lift(search, as_known(search, &state.facts, &inner)?)?)
                });
                inner.clone()
            }
            (Op::Gps(GpsOp::Modal(Modality::Known)), [inner])
                if let Ok(body) = self.theory().unfold(inner)
                    && want.depth < DEPTH_LIMIT =>
            {
                way.lemma([inner], move |search, _, predicate| {
                    let folding = search
                        .prover
                        .conjunct(&search.prover.by(SeparationRule::Unfold, predicate, [])?, 1)?;
                    Ok(zone.lift(
                        search,
                        search.prover.by(GpsRule::Monotone(Modality::Known), [], [&folding])?,
                    )?)
                });
                Modality::Known.of(&body)?
            }
            (Op::And, _) => return self.ways_to_conjoin(attempt, want),
            _ if want.depth >= DEPTH_LIMIT => return Ok(Vec::new()),
            (Op::Gps(GpsOp::Packed), _) if self.can_pack_shareably(attempt, want)? => {
                way.lemma([atom], |search, _, packed| {
                    Ok(search.prover.by(GpsRule::Unshare, packed, [])?)
                });
                way.want(Zone::Shareable.wrap(atom)?, Role::Produce, want.depth);
                return Ok(vec![way]);
            }
            (Op::Gps(GpsOp::Packed), [escrow])
                if attempt.state.may_move() && zone != Zone::Pending =>
            {
                // One packing serves every copy, so a second want waits until the first is done.
                if way.packed.contains(atom) {
                    return Ok(Vec::new());
                }
                way.packed.push_back(atom.clone());
                let escrow_at_unknowns = escrow.clone();
                way.deed(move |search, state, unifier| {
                    let lemma = zone.lift(
                        search,
                        search.prover.by(
                            GpsRule::Pack,
                            [unifier.apply(&escrow_at_unknowns)?],
                            [],
                        )?,
                    )?;
                    let packed = sides(&lemma)?.1.clone();
                    let escrow = Zone::of(&packed).1.args()[0].clone();
                    search.dealings.borrow_mut().push(Dealing::Pack(escrow));
                    search.exchange(state, lemma);
                    search.hold(state, &packed)?;
                    search
                        .identify(state, &packed)?
                        .iter()
                        .try_for_each(|placed| search.take(state, placed, zone))
                });
                let [_, content] = self.theory().escrow(escrow)?;
                content
            }
            (Op::Named(_), _) => {
                let way = self.by_equivalence(attempt, &want.term)?;
                return Ok(vec![way.map_or_else(|| self.by_folding(attempt, want, 1), Ok)?]);
            }
            _ => return Ok(self.by_equivalence(attempt, &want.term)?.into_iter().collect()),
        };
        way.want(zone.wrap(&part)?, Role::Produce, want.depth + 1);
        Ok(vec![way])
    }

    /// Whether a wanted local `packed` can be made shareable, so that a relaxed store can send it too.
    fn can_pack_shareably(&self, attempt: &Attempt, want: &Want) -> Outcome<bool> {
        let (state, (zone, atom)) = (&attempt.state, Zone::of(&want.term));
        if zone != Zone::Local
            || !state.may_move()
            || state.zones[Zone::Shareable].is_empty()
            || !attempt.unifier.is_settled(atom)
        {
            return Ok(false);
        }
        let scratch = State { hole: self.hole(), ..state.clone() };
        Ok(self.attempt(self.produce(scratch, &Zone::Shareable.wrap(atom)?))?.is_some())
    }

    /// Wants the body of a predicate instead, at so much `deeper` a depth.
    fn by_folding(&self, attempt: &Attempt, want: &Want, deeper: u32) -> Outcome<Attempt> {
        let ((zone, atom), mut way) = (Zone::of(&want.term), attempt.clone());
        way.lemma([atom], move |search, _, predicate| {
            let both_ways = search.prover.by(SeparationRule::Unfold, predicate, [])?;
            Ok(zone.lift(search, search.prover.conjunct(&both_ways, 1)?)?)
        });
        let body = self.theory().unfold(atom).map_err(|_| Reason::Missing(want.term.clone()))?;
        way.want(zone.wrap(&body)?, Role::Produce, want.depth + deeper);
        Ok(way)
    }

    /// Meets `wanted` by a conjunct that the user's equivalences make the same.
    fn by_equivalence(&self, attempt: &Attempt, wanted: &Term) -> Outcome<Option<Attempt>> {
        if self.equivalences.is_empty() || !attempt.unifier.is_settled(wanted) {
            return Ok(None);
        }
        let (zone, atom) = Zone::of(wanted);
        for source in attempt.state.sources(zone) {
            for held in attempt.state.zones[source].all() {
                self.spend(50)?;
                let aliases = attempt.state.facts.aliases(&held.term.beside(atom)?);
                let Some(lemma) =
                    normalise::equate(self.prover, &held.term, atom, &self.rewrites(&aliases))?
                else {
                    continue;
                };
                let mut way = attempt.clone();
                way.lemma([], move |search, _, []| Ok(zone.lift(search, lemma.clone())?));
                way.draw((source, held), zone);
                return Ok(Some(way));
            }
        }
        Ok(None)
    }
}
