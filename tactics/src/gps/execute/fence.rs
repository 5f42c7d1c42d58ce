//! Fences that release.
//!
//! The search makes everything shareable, since unsharing is free. The kernel's rule is then told
//! only of the conjuncts that the rest of the proof did use as shareable.

use palisade_kernel::gps::{self, GpsOp, GpsRule};
use palisade_kernel::{Op, Result, Sort, Term};

use super::Statement;
use crate::Fact;
use crate::goal::{Meaning, Outcome, Proof, sides};
use crate::gps::remedy::Solver;
use crate::gps::state::{State, Zone};
use crate::gps::task::Task;

pub(super) fn release(solver: &Solver<'_>, statement: &Statement) -> Outcome<Vec<Task>> {
    let rule = |proof: &Proof<'_>, shared| proof.prover.by(GpsRule::ReleaseFence, [shared], []);
    statement.resume(solver, sharing(solver.proof, statement, statement.state.clone(), rule))
}

/// An SC fence with a stamp. It comes after each state that the thread knows, and after its fences.
pub(super) fn sequential(solver: &Solver<'_>, statement: &Statement) -> Outcome<Vec<Task>> {
    let (proof, mut state) = (solver.proof, statement.state.clone());
    let mut known = state.zones[Zone::Local].joined(&state.zones[Zone::Shareable]).all();
    known.retain(|held| matches!(held.term.op(), Op::Gps(GpsOp::At | GpsOp::Fenced)));
    let mut known: Vec<Term> = known.iter().map(|held| held.term.clone()).collect();
    known.sort();
    known.dedup();
    let (latest, arrivals, known) = (state.latest_stamp()?, state.arrivals()?, Term::star(known)?);
    let stamp = state.names.fresh_as(proof.prover, "stamp", Sort::Int, "stamp", Meaning::Inner)?;
    let needed = Term::star([latest.clone(), gps::arriving(&arrivals)?, known.clone()])?;
    let rule = move |proof: &Proof<'_>, shared| {
        let terms = [latest.clone(), arrivals.clone(), known.clone(), shared, stamp.clone()];
        proof.prover.by(GpsRule::ScFence, terms, [])
    };
    let gained = sides(&rule(proof, Term::star([])?)?)?.1.at(&statement.sequel.result)?;
    let state = sharing(proof, statement, solver.consumer.consume(state, &needed)?, rule);
    statement.sequel.resume(state).assuming(&solver.assumer, &gained)
}

/// The state after a fence, whose triple `rule` gives once it is told what to share.
fn sharing(
    proof: &Proof<'_>,
    statement: &Statement,
    mut state: State,
    rule: impl Fn(&Proof<'_>, Term) -> Result<Fact> + 'static,
) -> State {
    let sequel = statement.sequel.clone();
    let (shared_before, facts) = (state.zones[Zone::Shareable].clone(), state.facts.clone());
    state.hole = proof.refine(state.hole, move |proof, rest| {
        let (mut earlier, mut shared) = (shared_before.clone(), Vec::new());
        let used = sides(&rest)?.0.conjuncts().map(Zone::of);
        for (_, atom) in used.filter(|(zone, _)| *zone == Zone::Shareable) {
            match earlier.copies(atom, &facts).pop() {
                Some(held) => earlier.remove(&held),
                None => shared.push(atom.clone()),
            }
        }
        let shared = Term::star(shared)?;
        let rest = Zone::Shareable.gathered_in(proof, &shared, rest)?;
        Ok(sequel.combine(proof, &rule(proof, shared)?, rest)?)
    });
    state.release();
    state
}
