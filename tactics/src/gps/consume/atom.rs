//! Wanted atoms: found among the conjuncts at hand, or else packed, folded or derived.

use palisade_kernel::gps::{GpsOp, GpsRule, Modality};
use palisade_kernel::{Op, Term};

use super::{Consumer, Phase, Plan, Role, Subgoal, Ways};
use crate::goal::{Key, Outcome, Reason, sides};
use crate::gps::law::folding;
use crate::gps::law::fraction::fraction_of;
use crate::gps::law::knowledge::{as_arriving, as_known, is_plain_knowledge, unit_as_known};
use crate::gps::state::atom::{is_cell, is_own};
use crate::gps::state::{CROWD, Event, Placed, Zone};
use crate::normalise;

/// How many predicates and escrows deep the search goes to build an atom.
const DEPTH_LIMIT: u32 = 5;

impl Consumer<'_> {
    /// The ways to get an atom: from the conjuncts with its key, then from the others of its kind,
    /// and only then by making it.
    pub(super) fn ways_to_find(
        &self,
        plan: &Plan,
        subgoal: &Subgoal,
        phase: Phase,
    ) -> Outcome<Ways> {
        let (zone, atom) = Zone::of(&subgoal.term);
        match atom.shape() {
            (Op::Gps(GpsOp::Modal(_)), [inner]) if matches!(inner.shape(), (Op::Apply, [family, _]) if plan.unifier.is_open(family)) =>
            {
                return Ok(Ways::Later);
            }
            (Op::Apply, [family, _]) if plan.unifier.is_open(family) => return Ok(Ways::Later),
            (Op::Apply, [family, _]) if matches!(family.op(), Op::Bind(_)) => {
                return self.by_folding(plan, subgoal, 0)?.only();
            }
            _ => {}
        }
        let is_settled = plan.unifier.is_settled(atom);
        let is_placed = Key::subject(atom).is_none_or(|subject| plan.unifier.is_settled(subject));
        let needs = match atom.op() {
            _ if is_settled || is_placed && is_cell(atom) => Phase::Certain,
            Op::Gps(GpsOp::Own | GpsOp::Stake) | Op::Each => Phase::Ghost,
            _ if fraction_of(atom).is_some_and(|it| !plan.unifier.is_settled(it)) => Phase::Ghost,
            _ if is_placed => Phase::Matching,
            _ => Phase::Branching,
        };
        if phase < needs {
            return Ok(Ways::Later);
        }
        if fraction_of(atom).is_some() && !is_settled && self.is_rivalled(plan, atom) {
            return Ok(Ways::Any(self.ways_to_portion(plan, &subgoal.term)?));
        }
        let key = Key::of(atom, &plan.state.facts);
        let zones = plan.state.sources(zone);
        let bags = || zones.iter().map(|zone| (*zone, &plan.state.zones[*zone]));
        let near = bags()
            .flat_map(|(zone, bag)| bag.under(key).rev().map(move |held| (zone, held.clone())));
        let mut ways = self.matches(plan, &subgoal.term, near)?;
        if ways.is_empty() {
            let far = bags().flat_map(|(zone, bag)| {
                bag.akin(key).into_iter().rev().map(move |held| (zone, held))
            });
            ways = self.matches(plan, &subgoal.term, far)?;
        }
        if ways.is_empty() && is_settled && is_plain_knowledge(atom) {
            ways.extend(self.by_element(plan, &subgoal.term)?);
        }
        if ways.is_empty() || !is_settled || self.is_contended(plan, atom)? {
            ways.extend(self.ways_to_make(plan, subgoal)?);
        }
        Ok(Ways::Any(ways))
    }

    /// The ways to meet `wanted` by one of `candidates`. One is enough if it leaves nothing open.
    fn matches(
        &self,
        plan: &Plan,
        wanted: &Term,
        candidates: impl Iterator<Item = Placed>,
    ) -> Outcome<Vec<Plan>> {
        let (zone, atom) = Zone::of(wanted);
        let (mut ways, candidates) = (Vec::new(), candidates.collect::<Vec<_>>());
        // Among many pieces of ghost state, one of another form is left to the search for a split.
        let is_crowded =
            is_own(atom) && plan.unifier.is_settled(atom) && candidates.len() > CROWD / 4;
        for placed in candidates {
            self.proof.spend(1)?;
            let held = &placed.1.term;
            let source = match held.shape() {
                (Op::Gps(GpsOp::Modal(Modality::Known)), [inner]) if held.op() != atom.op() => {
                    inner.clone()
                }
                _ => held.clone(),
            };
            if is_crowded && element_head(atom) != element_head(&source) {
                continue;
            }
            let mut unifier = plan.unifier.clone();
            let Some(equations) = unifier.unify(atom, &source)? else { continue };
            // A cell at the right address is the only one there, so a wrong value is the failure to report.
            let decisive = if is_cell(atom) {
                &equations[..usize::from(Key::subject(atom) != Key::subject(&source))
                    .min(equations.len())]
            } else {
                &equations
            };
            if !self.may_all_hold(plan, decisive)? {
                continue;
            }
            for equation in equations.iter().filter(|equation| {
                plan.unifier.is_settled(equation) && plan.unifier.is_settled(wanted)
            }) {
                self.proof
                    .prove(&plan.state.facts, equation)
                    .map_err(|stuck| stuck.needed_for("the value in", wanted))?;
            }
            let mut way = plan.clone();
            way.unifier = unifier;
            way.state.reserve(&placed);
            way.check_all(equations);
            let atom = atom.clone();
            way.defer(move |proof, state, unifier| {
                state.fetch(proof, &placed, zone)?;
                if source != placed.1.term {
                    state.exchange(
                        proof,
                        zone.lift(
                            proof,
                            proof.prover.by(GpsRule::KnownElim, [source.clone()], [])?,
                        )?,
                    );
                }
                let atom = unifier.apply(&atom)?;
                if source != atom {
                    state.exchange(
                        proof,
                        zone.lift(proof, proof.transport(&state.facts, &source, &atom)?)?,
                    );
                }
                Ok(())
            });
            ways.push(way);
            if plan.unifier.is_settled(wanted) {
                break;
            }
        }
        Ok(ways)
    }

    /// Whether those of `equations` that have no unknowns all hold.
    pub(super) fn may_all_hold(&self, plan: &Plan, equations: &[Term]) -> Outcome<bool> {
        for equation in equations.iter().filter(|equation| plan.unifier.is_settled(equation)) {
            if let [a, b] = equation.args()
                && !self.proof.are_equal(&plan.state.facts, a, b)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The ways to get an atom that is not at hand as it stands.
    fn ways_to_make(&self, plan: &Plan, subgoal: &Subgoal) -> Outcome<Vec<Plan>> {
        let (zone, atom) = Zone::of(&subgoal.term);
        let mut way = plan.clone();
        let part = match atom.shape() {
            (Op::Gps(GpsOp::Own), _) => return self.ways_to_own(plan, &subgoal.term),
            (Op::Gps(GpsOp::Stake), _) => return self.ways_to_stake(plan, &subgoal.term),
            _ if fraction_of(atom).is_some() => return self.ways_to_portion(plan, &subgoal.term),
            (Op::PointsTo, _) if let Some(way) = self.by_gathering(plan, subgoal)? => {
                return Ok(vec![way]);
            }
            _ if zone == Zone::Arriving && is_plain_knowledge(atom) => {
                way.lemma([atom], |proof, _, [atom]| as_arriving(proof, &atom));
                way.require(Zone::Pending.wrap(atom)?, Role::Consume, subgoal.depth);
                return Ok(vec![way]);
            }
            (Op::Gps(GpsOp::Frozen | GpsOp::Loan), _) => {
                return Ok(self.by_freezing(plan, subgoal)?.into_iter().collect());
            }
            (Op::Gps(GpsOp::Latest), [stamp]) => {
                way.check_all([stamp.equals(&Term::int(0)?)?]);
                way.lemma([atom], |proof, state, [latest]| {
                    let first = proof.prover.by(GpsRule::FirstStamp, [], [])?;
                    proof.restate(&state.facts, first, &Term::star([])?.entails(&latest)?)
                });
                return Ok(vec![way]);
            }
            (Op::Each, _) if plan.unifier.is_settled(atom) => {
                return self.ways_to_cover(plan, subgoal);
            }
            (Op::Gps(GpsOp::Modal(Modality::Known)), [inner])
                if *inner.op() == Op::Gps(GpsOp::Own) =>
            {
                let (pcm, value) = self.proof.theory().element(&inner.args()[1])?;
                if !self.proof.prover.has_knowledge(pcm) {
                    way.check_all([pcm.unit.equals(value)?]);
                    way.lemma([inner], move |proof, state, [inner]| {
                        Ok(zone.lift(proof, unit_as_known(proof, &state.facts, &inner)?)?)
                    });
                    return Ok(vec![way]);
                }
                way.check_all([pcm.core_of(value)?.equals(value)?]);
                way.lemma([inner], move |proof, state, [inner]| {
                    Ok(zone.lift(proof, as_known(proof, &state.facts, &inner)?)?)
                });
                inner.clone()
            }
            (Op::Gps(GpsOp::Modal(Modality::Known)), [inner]) if is_plain_knowledge(inner) => {
                way.lemma([inner], move |proof, state, [inner]| {
                    Ok(zone.lift(proof, as_known(proof, &state.facts, &inner)?)?)
                });
                inner.clone()
            }
            (Op::Gps(GpsOp::Modal(Modality::Known)), [inner])
                if let Ok(body) = self.proof.theory().unfold(inner)
                    && subgoal.depth < DEPTH_LIMIT =>
            {
                way.lemma([inner], move |proof, _, [predicate]| {
                    let folding = folding(proof, &predicate)?;
                    Ok(zone.lift(
                        proof,
                        proof.prover.by(GpsRule::Monotone(Modality::Known), [], [&folding])?,
                    )?)
                });
                Modality::Known.of(&body)?
            }
            (Op::And, _) => return self.ways_to_conjoin(plan, subgoal),
            _ if subgoal.depth >= DEPTH_LIMIT => return Ok(Vec::new()),
            (Op::Gps(GpsOp::Packed), _) if self.can_pack_shareably(plan, subgoal)? => {
                way.lemma([atom], |proof, _, packed| {
                    Ok(proof.prover.by(GpsRule::Unshare, packed, [])?)
                });
                way.require(Zone::Shareable.wrap(atom)?, Role::Consume, subgoal.depth);
                return Ok(vec![way]);
            }
            (Op::Gps(GpsOp::Packed), [escrow])
                if plan.state.may_move() && zone != Zone::Pending =>
            {
                // One packing serves every copy, so a second subgoal waits until the first is done.
                if way.packed.contains(atom) {
                    return Ok(Vec::new());
                }
                way.packed.push_back(atom.clone());
                let escrow_at_unknowns = escrow.clone();
                way.defer(move |proof, state, unifier| {
                    let lemma = zone.lift(
                        proof,
                        proof.prover.by(
                            GpsRule::Pack,
                            [unifier.apply(&escrow_at_unknowns)?],
                            [],
                        )?,
                    )?;
                    let packed = sides(&lemma)?.1.clone();
                    let escrow = Zone::of(&packed).1.args()[0].clone();
                    state.trail.record([Event::Packed(escrow)]);
                    state.exchange(proof, lemma);
                    state.keep_a_copy(proof, &packed)
                });
                let [_, content] = self.proof.theory().escrow(escrow)?;
                content
            }
            (Op::Named(_), _)
                if plan.unifier.is_settled(atom) && self.is_in_a_range(plan, &subgoal.term)? =>
            {
                return Ok(Vec::new());
            }
            (Op::Named(_), _) => {
                let way = self.by_equivalence(plan, &subgoal.term)?;
                return Ok(vec![way.map_or_else(|| self.by_folding(plan, subgoal, 1), Ok)?]);
            }
            _ => return Ok(self.by_equivalence(plan, &subgoal.term)?.into_iter().collect()),
        };
        way.require(zone.wrap(&part)?, Role::Consume, subgoal.depth + 1);
        Ok(vec![way])
    }

    /// Whether a wanted local `packed` can be made shareable, so that a relaxed store can send it too.
    fn can_pack_shareably(&self, plan: &Plan, subgoal: &Subgoal) -> Outcome<bool> {
        let (state, (zone, atom)) = (&plan.state, Zone::of(&subgoal.term));
        if zone != Zone::Local
            || !state.may_move()
            || state.zones[Zone::Shareable].is_empty()
            || !plan.unifier.is_settled(atom)
        {
            return Ok(false);
        }
        self.can_consume(&state.detached(self.proof), &Zone::Shareable.wrap(atom)?)
    }

    /// Asks for the body of a predicate instead, which counts as so much `deeper`.
    fn by_folding(&self, plan: &Plan, subgoal: &Subgoal, deeper: u32) -> Outcome<Plan> {
        let ((zone, atom), mut way) = (Zone::of(&subgoal.term), plan.clone());
        way.lemma([atom], move |proof, _, [predicate]| {
            Ok(zone.lift(proof, folding(proof, &predicate)?)?)
        });
        let body =
            self.proof.theory().unfold(atom).map_err(|_| Reason::Missing(subgoal.term.clone()))?;
        way.require(zone.wrap(&body)?, Role::Consume, subgoal.depth + deeper);
        Ok(way)
    }

    /// Meets `wanted` by a conjunct that the user's equivalences make the same.
    fn by_equivalence(&self, plan: &Plan, wanted: &Term) -> Outcome<Option<Plan>> {
        if !self.hints.has_equivalences() || !plan.unifier.is_settled(wanted) {
            return Ok(None);
        }
        let (zone, atom) = Zone::of(wanted);
        for source in plan.state.sources(zone) {
            for held in plan.state.zones[source].all() {
                self.proof.spend(50)?;
                let aliases = plan.state.facts.aliases(&held.term.beside(atom)?);
                let Some(lemma) = normalise::equate(
                    self.proof.prover,
                    &held.term,
                    atom,
                    &self.hints.rewrites(&aliases),
                )?
                else {
                    continue;
                };
                let mut way = plan.clone();
                way.lemma([], move |proof, _, []| Ok(zone.lift(proof, lemma.clone())?));
                way.draw((source, held), zone);
                return Ok(Some(way));
            }
        }
        Ok(None)
    }
}

/// The operator of the element that `owned` has.
fn element_head(owned: &Term) -> Option<&Op> {
    Some(owned.args().last()?.args().first()?.op())
}
