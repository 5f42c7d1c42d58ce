//! What all atomic accesses share: the latest known state, and the writes that they may meet.
//!
//! An access that knows the state `s` may read or overwrite a write in any state after `s`. Its
//! rule has a premise for each family of such states.

use std::rc::Rc;

use palisade_kernel::gps::{GpsOp, GpsRule, Modality, Order, life_of};
use palisade_kernel::{Op, Result, Sort, Symbol, Term};

use super::Instruction;
use crate::Fact;
use crate::goal::{
    Access, Held, Key, Late, Meaning, Outcome, Proof, Reason, Stuck, any_of, excess, rational,
    sides, variables_since,
};
use crate::gps::law::unfolding;
use crate::gps::remedy::Solver;
use crate::gps::state::atom::{at_address, is_at};
use crate::gps::state::{Aim, CROWD, Event, Lesson, Placed, State, Zone};

/// How many of a location's known states are compared to find the latest.
const RECENT_STATES: usize = 4;

/// An atomic access, as far as its known state determines it.
pub(super) struct Site<'a> {
    pub(super) solver: Solver<'a>,
    pub(super) program: &'a Term,
    /// `at(address, protocol, known)`.
    pub(super) at: Term,
    /// That, with the thread's stake and its stamps.
    handle: Term,
    /// The stake in it, or `emp`.
    pub(super) stake: Term,
    pub(super) protocol: Term,
    pub(super) known: Term,
    /// A variable for the value of the write that is met.
    pub(super) value: Term,
    /// The states that this write may be in, with fresh variables for their parameters.
    pub(super) states: Vec<Term>,
}

/// A premise about one write that may be met.
pub(super) struct Premise {
    pub(super) fact: Fact,
    /// The part of its left side that the rule supplies. The rest is from the thread's own resources.
    pub(super) given: Term,
}

impl Premise {
    /// The thread's own resources that it uses.
    pub(super) fn footprint(&self) -> Result<Term> {
        excess(sides(&self.fact)?.0, &self.given)
    }

    /// The premise, with exactly `own` beside what is given.
    pub(super) fn widened(&self, proof: &Proof<'_>, own: &Term) -> Result<Fact> {
        proof.including(self.fact.clone(), &self.given.beside(own)?)
    }
}

/// The least assertion that has the conjuncts of each of `footprints`.
pub(super) fn union(footprints: impl IntoIterator<Item = Result<Term>>) -> Result<Term> {
    footprints.into_iter().try_fold(Term::star([])?, |all, next| all.beside(&excess(&next?, &all)?))
}

/// Splits `state` into cases, in each of which one known state of `address` is the latest.
pub(in crate::gps) fn by_latest_state(
    proof: &Proof<'_>,
    state: State,
    address: &Term,
) -> Outcome<Vec<State>> {
    let key = Key::of_address(address, &state.facts);
    let mut known: Vec<Placed> = state.zones.usable(key).collect();
    known.retain(|(_, held)| is_at(&held.term));
    known.sort_by_key(|(_, held)| held.serial);
    if known.len() > 1
        && let (_, Some(doubt)) = latest(proof, &state, &known)?
    {
        return Ok(proof.decide(state, &doubt)?.into_iter().map(|case| case.goal).collect());
    }
    Ok(vec![state])
}

/// The latest of some `known` states, and the formula that another is later if that may be so.
fn latest<'k>(
    proof: &Proof<'_>,
    state: &State,
    known: &'k [Placed],
) -> Outcome<(&'k Term, Option<Term>)> {
    let (mut latest, mut doubt) = (&known[known.len() - 1].1.term, None);
    for (_, other) in
        known.iter().rev().skip(1).take(if known.len() > CROWD { 2 } else { RECENT_STATES })
    {
        let ([_, protocol, s], [_, other_protocol, t]) = (latest.args(), other.term.args()) else {
            continue;
        };
        if protocol != other_protocol
            || proof.holds(&state.facts, &proof.theory().order(protocol, t, s)?)?
        {
            continue;
        }
        let is_later = proof.theory().order(protocol, s, t)?;
        if proof.holds(&state.facts, &is_later)? {
            (latest, doubt) = (&other.term, None);
        } else {
            doubt = doubt.or(Some(is_later));
        }
    }
    Ok((latest, doubt))
}

/// The stamps that an access with `order` brings: the thread's last fence, and its last SC event.
fn stamps(state: &State, order: Order) -> Result<Term> {
    if !state.devices.stamps {
        return Term::star([]);
    }
    let fenced = state.newest(&GpsOp::Fenced);
    let latest = (order == Order::Sequential).then(|| state.latest_stamp()).transpose()?;
    Term::star(fenced.into_iter().chain(latest))
}

impl<'a> Site<'a> {
    /// Finds the latest known state of `address`, and puts in hand the handle of an access with `order`.
    pub(super) fn find(
        instruction: &Instruction<'a>,
        state: State,
        address: &Term,
        order: Order,
        value: Term,
    ) -> Outcome<(State, Site<'a>)> {
        let Instruction { solver, program, .. } = *instruction;
        let proof = solver.proof;
        let known = state.locate(proof, address, Access::Atomic)?;
        let at = at_address(latest(proof, &state, &known)?.0, address)?;
        let (protocol, known) = (at.args()[1].clone(), at.args()[2].clone());
        let shown = at.beside(&stamps(&state, order)?)?;
        let mut state = solver.consumer.consume(state, &shown)?;
        let stake = state.take_stakes(proof, &at)?;
        let handle = shown.beside(&stake)?;
        if let Some(total) =
            proof.theory().total(&protocol, &known)?.filter(|_| *stake.op() == Op::Emp)
        {
            state.empty_stakes.insert(proof.theory().element(&total)?.0.unit.clone());
        }
        let any_state = |family: &Symbol| {
            let fresh = |(position, sort): (usize, &Sort)| {
                let script = solver.consumer.names;
                let label = script
                    .parameter(family, position)
                    .filter(|it| script.symbol(it).is_none())
                    .unwrap_or("n");
                state.names.fresh_as(proof.prover, "n", sort.clone(), label, Meaning::Inner)
            };
            let params = family.params.iter().enumerate().map(fresh);
            Term::named(family, params.collect::<Result<Vec<_>>>()?)
        };
        let families = proof.theory().successors(&protocol, &known)?;
        let states = families.into_iter().map(any_state).collect::<Result<_>>()?;
        Ok((state, Site { solver, program, at, handle, stake, protocol, known, value, states }))
    }

    /// The knowledge that the location has been in `state`.
    pub(super) fn at(&self, state: &Term) -> Result<Term> {
        Term::of(GpsOp::At, [&self.at.args()[0], &self.protocol, state])
    }

    /// `earlier <= later` in the protocol.
    pub(super) fn order(&self, earlier: &Term, later: &Term) -> Result<Term> {
        self.solver.proof.theory().order(&self.protocol, earlier, later)
    }

    /// What is sure of any write that is met in `state`: that it is no earlier, and covers the stake.
    pub(super) fn may_meet(&self, state: &Term) -> Result<Term> {
        let coverage = self.solver.proof.theory().coverage(&self.at, &self.stake, state)?;
        self.order(&self.known, state)?.beside(&coverage)
    }

    /// Whether the protocol has no stakes and no life, and the access has no stamps.
    pub(super) fn is_plain(&self) -> Result<bool> {
        Ok(self.handle == self.at && self.solver.proof.theory().is_plain(&self.protocol)?)
    }

    /// The local part of the location's life that allows the access, or `emp` if it has no life.
    pub(super) fn alive(&self, state: &mut State) -> Outcome<Term> {
        let (proof, Some(life)) = (self.solver.proof, life_of(&self.protocol)) else {
            return Ok(Term::star([])?);
        };
        let Some(placed) = state.living(proof, life)? else {
            let any = Term::of(GpsOp::Alive, [life, &proof.prover.fresh("q", Sort::Rat)?])?;
            let stuck = Stuck::from(Reason::Missing(any.clone()));
            return Err(stuck.needed_for("a positive part of the location's life,", &any));
        };
        if placed.0 != Zone::Local {
            state.take(proof, &placed, Zone::Local)?;
            state.hold(proof, &placed.1.term)?;
        }
        Ok(placed.1.term.clone())
    }

    /// The last premise of a rule whose access `alive` allows, if it has one.
    pub(super) fn liveness(&self, state: &State, alive: &Term) -> Outcome<Option<Fact>> {
        let sign = |part| self.solver.proof.prove(&state.facts, &rational::is_positive(part)?);
        alive.args().last().map(sign).transpose()
    }

    /// What a write of `value` in `state` carries.
    pub(super) fn carried(&self, state: &Term, value: &Term) -> Result<Term> {
        self.solver.proof.theory().interpretation(&self.protocol, state, value)
    }

    /// The terms that every atomic rule starts with.
    pub(super) fn terms(&self, local: Term, shared: Term) -> Vec<Term> {
        let fixed = [self.program.clone(), self.handle.clone(), local, shared, self.value.clone()];
        fixed.into_iter().chain(self.states.iter().cloned()).collect()
    }

    /// The start of an entailment from the thread's normal resources and a write of `value` in
    /// `met`. Also gives what the rule supplies about that write, which is in hand.
    pub(super) fn meet(
        &self,
        state: &State,
        met: &Term,
        value: &Term,
        conclusion: &Late,
    ) -> Result<(State, Term)> {
        let given = self.may_meet(met)?.beside(&self.carried(met, value)?)?;
        let (aim, zones) = (Aim::Entails(conclusion.clone()), state.zones.pooled(Zone::Local));
        Ok((State { aim, zones, ..state.detached(self.solver.proof) }, given))
    }

    /// Proves that a write of `value` in `met` gives `known(K)`, for as strong a `K` as it can find.
    /// Also gives the ownership that the write carries, which a mere read cannot take.
    pub(super) fn observe(
        &self,
        state: &State,
        met: &Term,
        value: &Term,
    ) -> Outcome<(Premise, Vec<Rc<Held>>)> {
        let Solver { proof, assumer, consumer } = self.solver;
        let (conclusion, mark) = (Late::default(), proof.prover.fresh("mark", Sort::Int)?);
        let (start, given) = self.meet(state, met, value, &conclusion)?;
        let (mut cases, mut disjuncts, mut owned) = (Vec::new(), Vec::new(), Vec::new());
        // The rule itself gives what is sure of the write, so that is no part of the knowledge.
        let sure = assumer.assume(start.clone(), &self.may_meet(met)?)?;
        let (known, carried) =
            (sure.first().map_or(0, |it| it.facts.len()), self.carried(met, value)?);
        let all = sure.into_iter().map(|case| assumer.assume(case, &carried));
        for case in self.unfold_predicates(&start, all.collect::<Outcome<Vec<_>>>()?.concat())? {
            let mut parts: Vec<Term> = case.facts.since(known).cloned().collect();
            for (_, held) in case.zones.beyond(&start.zones) {
                parts.extend(knowledge_in(proof, &case, &held)?);
                owned.extend((!held.is_duplicable).then_some(held));
            }
            let body = Term::star(parts)?;
            let witnesses = variables_since(&body, &mark);
            disjuncts.push(body.quantified(&Op::Exists, &witnesses)?);
            cases.push((case, body, witnesses));
        }
        let knowledge = any_of(disjuncts.clone())?;
        conclusion.set(Modality::Known.of(&knowledge)?);
        for ((case, body, witnesses), disjunct) in cases.into_iter().zip(&disjuncts) {
            let case = consumer.consume(case, &Modality::Known.of(&body)?)?;
            let introduction = proof.introduce(&knowledge, disjunct, &witnesses)?;
            let rule = GpsRule::Monotone(Modality::Known);
            proof.close(case.hole, proof.prover.by(rule, [], [&introduction])?);
        }
        Ok((Premise { fact: proof.build(start.hole)?, given }, owned))
    }

    /// `cases`, with the recursive predicates that they have beyond `start` unfolded once where a
    /// lesson says so. To do it always would multiply the paths after every load.
    fn unfold_predicates(&self, start: &State, cases: Vec<State>) -> Outcome<Vec<State>> {
        let mut unfolded = Vec::new();
        for case in cases {
            let (news, mut states) = (case.zones.beyond(&start.zones), vec![case]);
            for placed in news {
                let Some(predicate) = placed.1.term.as_symbol() else { continue };
                let lesson = Lesson::Unfold(predicate.clone());
                if !start.lessons.contains(&lesson) {
                    start.trail.record([Event::Doubted(lesson)]);
                    continue;
                }
                let lemma = unfolding(self.solver.proof, &placed.1.term)?;
                let unfold = |state| self.solver.assumer.replace(state, &placed, lemma.clone());
                states = states.into_iter().map(unfold).collect::<Outcome<Vec<_>>>()?.concat();
            }
            unfolded.extend(states);
        }
        Ok(unfolded)
    }
}

/// The duplicable part of a conjunct, if it has one that says anything.
fn knowledge_in(proof: &Proof<'_>, state: &State, held: &Held) -> Outcome<Option<Term>> {
    match held.term.shape() {
        _ if held.is_duplicable => Ok(Some(held.term.clone())),
        (Op::Gps(GpsOp::Own), [name, element]) => {
            let (pcm, value) = proof.theory().element(element)?;
            let core = pcm.core_of(value)?;
            let owned = Term::of(GpsOp::Own, [name, &element.with_args(vec![core.clone()])?])?;
            let is_empty = proof.holds(&state.facts, &core.equals(&pcm.unit)?)?;
            Ok((!is_empty && proof.prover.has_knowledge(pcm)).then_some(owned))
        }
        _ => Ok(None),
    }
}
