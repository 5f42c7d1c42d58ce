//! Fences. A release fence shares everything, since unsharing is free; the proof keeps what was used.

use palisade_kernel::gps::GpsRule;
use palisade_kernel::{Result, Term};

use super::execute::Statement;
use super::{Search, State, Task, Zone};
use crate::goal::{Bag, Outcome, sides};

impl State {
    /// Makes everything local shareable.
    pub(super) fn release(&mut self) {
        self.zones[Zone::Shareable] = self.zones[Zone::Shareable].joined(&self.zones[Zone::Local]);
        self.zones[Zone::Local] = Bag::default();
    }
}

impl Search<'_> {
    /// What an acquire fence would add to `state`.
    pub(super) fn awaited(&self, state: &State) -> Result<Term> {
        let is_usable = |held: &std::rc::Rc<crate::goal::Held>| {
            state
                .zones
                .usable(held.key)
                .any(|(_, other)| other.is_duplicable && other.term == held.term)
        };
        Term::star(
            state.zones[Zone::Pending]
                .all()
                .iter()
                .filter(|held| !is_usable(held))
                .map(|held| held.term.clone()),
        )
    }

    pub(super) fn release_fence(&self, statement: &Statement) -> Outcome<Vec<Task>> {
        let (mut state, sequel) = (statement.state.clone(), statement.sequel.clone());
        let (shared_before, facts) = (state.zones[Zone::Shareable].clone(), state.facts.clone());
        state.hole = self.refine(state.hole, move |proof, rest| {
            let mut earlier = shared_before.clone();
            let mut shared = Vec::new();
            for (_, atom) in sides(&rest)?
                .0
                .conjuncts()
                .map(Zone::of)
                .filter(|(zone, _)| *zone == Zone::Shareable)
            {
                match earlier.copies(atom, &facts).pop() {
                    Some(held) => earlier.remove(&held),
                    None => shared.push(atom.clone()),
                }
            }
            let shared = Term::star(shared)?;
            let rest = Zone::Shareable
                .scatter(proof, &shared)?
                .map_or(Ok(rest.clone()), |scatter| proof.prover.cut(&scatter, &rest))?;
            Ok(sequel.combine(
                proof,
                &proof.prover.by(GpsRule::ReleaseFence, [shared], [])?,
                rest,
            )?)
        });
        state.release();
        let task = statement.sequel.resume(state);
        Ok(task.in_each(
            self.assume(task.state.clone(), &statement.sequel.result.equals(&Term::int(0)?)?)?,
        ))
    }
}
