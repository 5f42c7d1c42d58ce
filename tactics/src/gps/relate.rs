//! The pure facts that conjuncts imply by standing side by side.

use palisade_kernel::gps::{GpsOp, GpsRule};
use palisade_kernel::{Op, Result, Term};

use super::{Placed, Search, State, Zone};
use crate::Fact;
use crate::goal::{Key, Outcome, Reason, Unifier, sides};

/// How many earlier states of a location a new one is compared with.
const RECENT_STATES: usize = 3;

/// Among how many locations every two are told apart when a proof is stuck.
const SEPARATED_LOCATIONS: usize = 32;

const NORMAL_ZONES: [Zone; 3] = [Zone::Local, Zone::Shareable, Zone::Pending];

pub(super) fn is_cell(atom: &Term) -> bool {
    matches!(atom.op(), Op::PointsTo | Op::Gps(GpsOp::Uninit))
}

pub(super) fn is_at(atom: &Term) -> bool {
    *atom.op() == Op::Gps(GpsOp::At)
}

/// Whether two atoms are both `own` of one ghost name and one PCM.
pub(super) fn share_a_ghost(a: &Term, b: &Term) -> bool {
    match (a.shape(), b.shape()) {
        ((Op::Gps(GpsOp::Own), [g, x]), (Op::Gps(GpsOp::Own), [h, y])) => {
            g == h && x.op() == y.op()
        }
        _ => false,
    }
}

impl Search<'_> {
    /// Learns what `new` implies together with the conjuncts that have its key.
    pub(super) fn relate(&self, state: &mut State, new: &Placed) -> Outcome<()> {
        let (zone, held) = new;
        // A pending conjunct is knowledge, so it must fit beside a copy of itself.
        let copies = if *zone == Zone::Pending && !self.is_knowledge(&state.facts, &held.term)? {
            2
        } else {
            1
        };
        if copies == 2 {
            self.fetch(state, new, *zone)?;
            self.compare(state, new, new)?;
        }
        let mut others: Vec<Placed> = Vec::new();
        for zone in NORMAL_ZONES {
            others
                .extend(state.zones[zone].under(held.key).rev().map(|other| (zone, other.clone())));
        }
        if *held.term.op() == Op::Gps(GpsOp::Own) {
            others.retain(|(_, other)| {
                share_a_ghost(&other.term, &held.term)
                    && (other.is_duplicable || other.serial > state.parent)
            });
            others.extend(std::iter::repeat_n(new.clone(), copies));
            let joined = self.joined(others.iter().map(|(_, piece)| &piece.term))?;
            let valid = self.prover.by(GpsRule::OwnValid, [sides(&joined)?.1.clone()], [])?;
            self.derive_across(state, &self.prover.cut(&joined, &valid)?, &others)?;
        } else if is_cell(&held.term) || is_at(&held.term) {
            others
                .iter()
                .take(RECENT_STATES)
                .try_for_each(|other| self.compare(state, new, other))?;
        }
        Ok(())
    }

    /// `own(g, a) ** … |- own(g, a · …)`.
    pub(super) fn joined<'t>(&self, pieces: impl IntoIterator<Item = &'t Term>) -> Result<Fact> {
        let mut sum: Option<Fact> = None;
        for piece in pieces {
            sum = Some(match sum {
                None => self.prover.reflexive(piece)?,
                Some(sum) => self.prover.cut(
                    &sum,
                    &self.prover.by(
                        GpsRule::OwnJoin,
                        [sides(&sum)?.1.clone(), piece.clone()],
                        [],
                    )?,
                )?,
            });
        }
        sum.map_or_else(|| self.prover.reflexive(&Term::star([])?), Ok)
    }

    /// The lemma that two conjuncts about addresses give, if it says anything.
    fn comparison(&self, a: &Term, b: &Term) -> Result<Option<Fact>> {
        let rule = |rule: GpsRule, a: &Term, b: &Term| {
            self.prover.by(rule, [a.clone(), b.clone()], []).map(Some)
        };
        match (a.args(), b.args()) {
            _ if is_cell(a) && (is_cell(b) || is_at(b)) => rule(GpsRule::Distinct, a, b),
            _ if is_at(a) && is_cell(b) => rule(GpsRule::Distinct, b, a),
            ([_, protocol, s], [_, other, t]) if is_at(a) && is_at(b) => {
                let is_before = |s, t| {
                    self.theory()
                        .order(protocol, s, t)
                        .is_ok_and(|order| *order.op() == Op::Bool(true))
                };
                if protocol == other && (is_before(s, t) || is_before(t, s)) {
                    Ok(None)
                } else {
                    rule(GpsRule::SameTrace, a, b)
                }
            }
            _ => Ok(None),
        }
    }

    fn compare(&self, state: &mut State, a: &Placed, b: &Placed) -> Outcome<()> {
        match self.comparison(&a.1.term, &b.1.term)? {
            Some(lemma) => self.derive_across(state, &lemma, &[a.clone(), b.clone()]),
            None => Ok(()),
        }
    }

    /// Learns the right side of `lemma`, whose left side is `conjuncts` without their modalities.
    fn derive_across(&self, state: &mut State, lemma: &Fact, conjuncts: &[Placed]) -> Outcome<()> {
        let formula = sides(lemma)?.1;
        if formula.newest_variable().is_none() && self.holds(&state.facts, formula)? {
            return Ok(());
        }
        state.facts.mark_implied(formula);
        if *formula.op() == Op::And {
            formula.args().iter().for_each(|part| state.facts.mark_implied(part));
        }
        if conjuncts.iter().all(|(zone, _)| *zone == Zone::Local) {
            return self.derive(state, lemma);
        }
        let part = |wanted: Zone| {
            Term::star(
                conjuncts
                    .iter()
                    .filter(|(zone, _)| *zone == wanted)
                    .map(|(_, held)| held.term.clone()),
            )
        };
        let (shareable, pending) = (part(Zone::Shareable)?, part(Zone::Pending)?);
        let mut placed =
            self.prover.by(GpsRule::Compatible, [shareable.clone(), pending.clone()], [lemma])?;
        for gather in
            [Zone::Shareable.gather(self, &shareable)?, Zone::Pending.gather(self, &pending)?]
                .iter()
                .flatten()
        {
            placed = self.prover.cut(gather, &placed)?;
        }
        self.derive(state, &placed)
    }

    /// Learns how the locations at hand differ or agree, which is too much to do for each new one.
    pub(super) fn separate(&self, state: &mut State) -> Outcome<()> {
        let mut locations = state.zones.all();
        locations.retain(|(_, held)| is_cell(&held.term) || is_at(&held.term));
        let recent = &locations[locations.len().saturating_sub(SEPARATED_LOCATIONS)..];
        for (index, a) in recent.iter().enumerate() {
            for b in &recent[..index] {
                let addresses = Key::subject(&a.1.term).zip(Key::subject(&b.1.term));
                let distance = addresses.and_then(|(a, b)| state.facts.distance(a, b));
                if distance.is_none_or(|distance| distance.bits() == 0) {
                    self.compare(state, a, b)?;
                }
            }
        }
        Ok(())
    }

    /// Conditions of which one holds, and under each of which a conjunct at hand is what `reason` lacks.
    pub(super) fn alternatives(&self, state: &State, reason: &Reason) -> Outcome<Vec<Term>> {
        let mut conditions = Vec::new();
        for (_, held) in state.zones.all().iter().rev().take(SEPARATED_LOCATIONS) {
            let equations = match reason {
                Reason::Location(address, _) if is_cell(&held.term) || is_at(&held.term) => {
                    Some(vec![address.equals(&held.term.args()[0])?])
                }
                Reason::Missing(wanted) => {
                    Unifier::default().unify(Zone::of(wanted).1, &held.term)?
                }
                _ => None,
            };
            let may_hold = |equation: &Term| {
                let distance = state.facts.distance(&equation.args()[0], &equation.args()[1]);
                distance.is_none_or(|distance| distance.bits() == 0)
            };
            let equations = equations.filter(|all| all.iter().all(may_hold));
            conditions.extend(equations.map(Term::and).transpose()?);
        }
        let is_whole =
            conditions.len() > 1 && self.holds(&state.facts, &Term::or(conditions.clone())?)?;
        Ok(if is_whole { conditions } else { Vec::new() })
    }

    /// Moves ghost state to the oldest name that its own is provably equal to, so that pieces meet.
    pub(super) fn unite_ghosts(&self, state: &mut State) -> Outcome<()> {
        let mut pieces = state.zones.all();
        pieces.retain(|(_, held)| *held.term.op() == Op::Gps(GpsOp::Own));
        let mut names: Vec<&Term> =
            pieces.iter().filter_map(|(_, held)| Key::subject(&held.term)).collect();
        names.sort_by_key(|name| name.newest_variable());
        names.dedup();
        names.truncate(SEPARATED_LOCATIONS);
        for placed @ (zone, held) in &pieces {
            let [name, element] = held.term.args() else { continue };
            for older in names.iter().take_while(|older| **older != name) {
                if self.are_equal(&state.facts, name, older)? {
                    let renamed = Term::of(GpsOp::Own, [older, element])?;
                    self.take(state, placed, *zone)?;
                    state.zones[*zone].remove(held);
                    self.exchange(
                        state,
                        zone.lift(self, self.transport(&state.facts, &held.term, &renamed)?)?,
                    );
                    self.hold(state, &zone.wrap(&renamed)?)?;
                    break;
                }
            }
        }
        Ok(())
    }
}
