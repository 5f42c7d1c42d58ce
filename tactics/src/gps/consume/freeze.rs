//! A wanted `frozen` or `loan`: made from a part of the cell.

use palisade_kernel::gps::{GpsOp, GpsRule};
use palisade_kernel::{Op, Result, Sort, Term};

use super::{Consumer, Plan, Role, Subgoal};
use crate::goal::{Outcome, rational, sides};
use crate::gps::state::Zone;

/// The `frozen` that `atom` is, or that comes with it if it is a loan.
fn frozen_of(atom: &Term) -> Option<Term> {
    match atom.shape() {
        (Op::Gps(GpsOp::Frozen), _) => Some(atom.clone()),
        (Op::Gps(GpsOp::Loan), [cell @ .., _]) => {
            Term::new(GpsOp::Frozen.into(), cell.to_vec()).ok()
        }
        _ => None,
    }
}

/// Takes from `plan` the subgoal that the same freezing meets as `wanted`, if there is one.
fn take_partner(plan: &mut Plan, wanted: &Term) -> Option<Term> {
    let ((zone, atom), unifier) = (Zone::of(wanted), &plan.unifier);
    let is_partner = |subgoal: &Subgoal| {
        unifier.apply(&subgoal.term).is_ok_and(|other| {
            let (other_zone, other) = Zone::of(&other);
            other_zone == zone && other.op() != atom.op() && frozen_of(other) == frozen_of(atom)
        })
    };
    [&mut plan.subgoals, &mut plan.postponed].into_iter().find_map(|waiting| {
        let partner = waiting.remove(waiting.iter().position(is_partner)?);
        Some(Zone::of(&partner.term).1.clone())
    })
}

impl Consumer<'_> {
    /// Freezes a cell. A copy of the `frozen` stays at hand, and so does a loan that is not wanted.
    pub(super) fn by_freezing(&self, plan: &Plan, subgoal: &Subgoal) -> Outcome<Option<Plan>> {
        let ((zone, atom), mut way) = (Zone::of(&subgoal.term), plan.clone());
        let Some(frozen) = frozen_of(atom) else { return Ok(None) };
        // One freezing serves every copy, so a second subgoal waits until the first is done.
        if !plan.state.may_move() || zone.is_awaited() || plan.packed.contains(&frozen) {
            return Ok(None);
        }
        way.packed.push_back(frozen.clone());
        let wanted: Vec<Term> =
            [atom.clone()].into_iter().chain(take_partner(&mut way, &subgoal.term)).collect();
        let fraction = match wanted.iter().find(|it| it.op() != frozen.op()) {
            Some(loan) => loan.args()[3].clone(),
            None => way.unifier.unknown(self.proof.prover, "q", Sort::Rat)?,
        };
        let (cell, life) = frozen.args().split_at(2);
        let part = Term::of(GpsOp::Share, [&cell[0], &cell[1], &fraction])?;
        let terms = [std::slice::from_ref(&part), life].concat();
        let is_positive = rational::is_positive(&fraction)?;
        way.check_all([is_positive.clone()]);
        way.defer(move |proof, state, unifier| {
            let terms = terms.iter().map(|it| unifier.apply(it)).collect::<Result<Vec<_>>>()?;
            let sign = proof.prove(&state.facts, &unifier.apply(&is_positive)?)?;
            let lemma = zone.lift_each(proof, proof.prover.by(GpsRule::Freeze, terms, [&sign])?)?;
            state.exchange(proof, lemma.clone());
            sides(&lemma)?.1.conjuncts().try_for_each(|made| match Zone::of(made).1.op() {
                op if !wanted.iter().any(|it| it.op() == op) => state.hold(proof, made),
                Op::Gps(GpsOp::Frozen) => state.keep_a_copy(proof, made),
                _ => Ok(()),
            })
        });
        way.require(zone.wrap(&part)?, Role::Consume, subgoal.depth + 1);
        Ok(Some(way))
    }
}
