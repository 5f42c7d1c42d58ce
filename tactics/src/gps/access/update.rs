//! Read-modify-writes, and the rule for those whose ghost move is the thread's own.
//!
//! That rule is the simpler of two. The one in `sequence` is for all that it cannot do: stakes, lives
//! and stamps, passing on what the last write carries, and taking it without an acquire.

use palisade_kernel::gps::{self, GpsRule, Modality, Order};
use palisade_kernel::{Op, Sort, Term};

use super::sequence;
use super::site::{Premise, Site, union};
use super::stake::Gain;
use super::transition::{Move, Remedies, Transition};
use super::write::{Write, paying_zone};
use super::{Instruction, Ready};
use crate::goal::{Bag, Meaning, Outcome, sides};
use crate::gps::operation::Modify;
use crate::gps::state::{Event, Lesson, Placed, State, Zone, assertion_of, in_zone};

/// An update that succeeds.
pub(super) struct Update<'a> {
    instruction: &'a Instruction<'a>,
    pub(super) site: &'a Site<'a>,
    pub(super) order: Order,
    /// Whether it may instead fail, and only read.
    can_fail: bool,
    /// The value that it reads, and the value that it writes.
    pub(super) old: Term,
    new: Term,
    increment: Option<Term>,
}

pub(super) fn update(
    instruction: &Instruction<'_>,
    mut state: State,
    address: &Term,
    order: Order,
    modify: Modify<'_>,
) -> Outcome<Ready> {
    let proof = instruction.solver.proof;
    // A `cas` gives only whether it succeeded, so the value that it read needs a name of its own.
    let read = match modify {
        Modify::Cas { .. } => {
            state.names.fresh_as(proof.prover, "seen", Sort::Int, "seen", Meaning::Inner)?
        }
        _ => instruction.result.clone(),
    };
    let (expected, increment) = match modify {
        Modify::Cas { expected } | Modify::CompareExchange { expected } => (Some(expected), None),
        Modify::Add { amount } => (None, Some(amount.clone())),
        Modify::Subtract { amount } => (None, Some(Term::of(Op::Sub, [&Term::int(0)?, amount])?)),
        Modify::Other => (None, None),
    };
    let (old, can_fail) = (expected.unwrap_or(&read).clone(), expected.is_some());
    let new = gps::written(instruction.program, &old)?;
    let (state, site) = Site::find(instruction, state, address, order, read)?;
    let update = Update { instruction, site: &site, order, can_fail, old, new, increment };
    if !site.is_plain()? {
        return sequence::update(&update, state);
    }
    let simple = update.by_own_move(state.clone());
    let has_forgone = |(after, _): &Ready| after.forgone.len() > state.forgone.len();
    let is_enough = match &simple {
        _ if order.acquires() && order.releases() => true,
        Ok(ready) => !has_forgone(ready) || state.lessons.contains(&Lesson::Forgo),
        Err(stuck) => stuck.is_fatal(),
    };
    if is_enough {
        return simple;
    }
    // In a hole of its own, so that a failure leaves the simple rule's steps in place.
    let apart = state.detached(proof);
    let root = apart.hole;
    let Some(ready) = proof.attempt(sequence::update(&update, apart))? else { return simple };
    proof.fill(state.hole, vec![root], move |proof| proof.build(root));
    state.trail.record(simple.is_ok().then_some(Event::Doubted(Lesson::Forgo)));
    Ok(ready)
}

impl Update<'_> {
    /// The write that it makes after one in the state `earlier`, and pays for from `zone`.
    pub(super) fn write_after<'w>(&'w self, earlier: &'w Term, zone: Zone) -> Write<'w> {
        let (instruction, site, increment) = (self.instruction, self.site, self.increment.as_ref());
        Write { instruction, site, earlier, value: &self.new, zone, increment }
    }

    /// The premise by which it reads a write in `met` and fails, if it can.
    pub(super) fn failure(&self, state: &State, met: &Term) -> Outcome<Option<Premise>> {
        let observe = || Ok(self.site.observe(state, met, &self.site.value)?.0);
        self.can_fail.then(observe).transpose()
    }

    fn by_own_move(&self, mut state: State) -> Outcome<Ready> {
        let (site, proof) = (self.site, self.site.solver.proof);
        let (mut observations, mut transitions, mut failures) =
            (Vec::new(), Vec::new(), Vec::new());
        for met in &site.states {
            let (observation, transition) = self.transition(&mut state, met)?;
            observations.push(observation);
            transitions.push(transition);
            failures.extend(self.failure(&state, met)?);
        }
        let reads = observations.iter().flatten().chain(&failures);
        let used = state.identify(&union(reads.map(Premise::footprint))?)?;
        let (used, moves) = self.settle(&state, &transitions, used)?;
        state.take_all(proof, &used)?;

        let (local, shared) = (in_zone(&used, Zone::Local)?, in_zone(&used, Zone::Shareable)?);
        let own = local.beside(&shared)?;
        let (mut terms, mut premises) = (site.terms(local, shared.clone()), Vec::new());
        for (observation, Move { outcome, premise }) in observations.iter().zip(moves) {
            if let Some(observation) = observation {
                premises.push(observation.widened(proof, &own)?);
            }
            let ghost_move = premise.widened(proof, &assertion_of(&used)?)?;
            premises.push(Zone::Shareable.gathered_in(proof, &shared, ghost_move)?);
            terms.push(outcome);
        }
        for failure in &failures {
            premises.push(failure.widened(proof, &own)?);
        }
        let rule = if self.can_fail { GpsRule::Cas } else { GpsRule::Update };
        Ok((state, proof.prover.by(rule, terms, &premises)?))
    }

    /// The move after a write in `met`. If the update does not acquire, that comes with the premise
    /// by which it learns what a load would.
    fn transition(&self, state: &mut State, met: &Term) -> Outcome<(Option<Premise>, Transition)> {
        let site = self.site;
        let (observation, received) = if self.order.acquires() {
            (None, site.carried(met, &self.old)?)
        } else {
            let (premise, forgone) = site.observe(state, met, &self.old)?;
            state.forgone.extend(forgone);
            let received = Modality::Pending.around(&sides(&premise.fact)?.1.args()[0])?;
            (Some(premise), received)
        };
        let given = Term::star([site.order(&site.known, met)?, site.at(met)?, received])?;
        let mut transition = Transition::new(site.solver.proof, state, given)?;
        for zone in [Zone::Pending, Zone::Arriving, Zone::Mixed] {
            transition.start.zones[zone] = Bag::default();
        }
        let write = self.write_after(met, paying_zone(self.order));
        let cases = transition.receive(&write)?;
        transition.commit(&write, cases, &Gain::nothing()?, Remedies::Any)?;
        Ok((observation, transition))
    }

    /// Proves the moves, and gives them with the thread's conjuncts that they use between them.
    ///
    /// The rule hands every move the same resources, so each must give back those that it leaves
    /// alone. That changes its conclusion, so this goes round until nothing more is `used`.
    pub(super) fn settle(
        &self,
        state: &State,
        transitions: &[Transition],
        mut used: Vec<Placed>,
    ) -> Outcome<(Vec<Placed>, Vec<Move>)> {
        loop {
            self.site.solver.proof.spend(10)?;
            let moves = transitions.iter().map(|transition| transition.prove(self.site, &used));
            let (moves, before) = (moves.collect::<Outcome<Vec<_>>>()?, assertion_of(&used)?);
            let footprints = moves.iter().map(|it| it.premise.footprint());
            let after = union(footprints.chain([Ok(before.clone())]))?;
            if after == before {
                return Ok((used, moves));
            }
            used = state.identify(&after)?;
        }
    }
}
