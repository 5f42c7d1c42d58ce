//! Wanted `P && Q`: from both side by side, or from one conjunction at hand that gives each.

use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Term};

use super::{Attempt, Role, Want};
use crate::Fact;
use crate::goal::{Late, Outcome, excess};
use crate::gps::{Aim, Search, State, Zone};

/// How many remedies each side may be helped by.
const PATIENCE: u32 = 2;

impl Search<'_> {
    pub(super) fn ways_to_conjoin(&self, attempt: &Attempt, want: &Want) -> Outcome<Vec<Attempt>> {
        let ((zone, whole), mut apart) = (Zone::of(&want.term), attempt.clone());
        apart.lemma([whole], move |search, _, [whole]| {
            Ok(zone.lift(search, search.conjoined(&whole)?)?)
        });
        let parts = Term::star(whole.args().iter().cloned())?;
        apart.want(zone.wrap(&parts)?, Role::Produce, want.depth + 1);
        Ok([apart].into_iter().chain(self.by_conjunction(attempt, &want.term)?).collect())
    }

    /// `P ** Q ** … |- P && Q && …`.
    fn conjoined(&self, whole: &Term) -> Result<Fact> {
        let all = Term::star(whole.args().iter().cloned())?;
        let project =
            |part: &Term| self.weakened(self.prover.reflexive(part)?, excess(&all, part)?);
        let parts = whole.args().iter().map(project).collect::<Result<Vec<_>>>()?;
        self.prover.by(SeparationRule::AndIntro, [], &parts)
    }

    fn by_conjunction(&self, attempt: &Attempt, wanted: &Term) -> Outcome<Option<Attempt>> {
        let ((zone, whole), state) = (Zone::of(wanted), &attempt.state);
        let mut held = state.zones.all();
        held.retain(|(source, held)| {
            *held.term.op() == Op::And && state.sources(zone).contains(source)
        });
        for placed in held.into_iter().filter(|_| attempt.unifier.is_settled(wanted)) {
            let parts =
                whole.args().iter().map(|part| self.entailment(state, &placed.1.term, part));
            let Some(parts) = self.attempt(parts.collect::<Outcome<Vec<_>>>())? else { continue };
            let lemma = zone.lift(self, self.prover.by(SeparationRule::AndIntro, [], &parts)?)?;
            let mut way = attempt.clone();
            way.apply(lemma);
            way.draw(placed, zone);
            return Ok(Some(way));
        }
        Ok(None)
    }

    /// `from |- to`, by the facts of `state`.
    fn entailment(&self, state: &State, from: &Term, to: &Term) -> Outcome<Fact> {
        let (root, aim) = (self.hole(), Aim::Entails(Late::known(to.clone())));
        let start = State::new(root, aim, state.facts.clone(), state.names.clone());
        for case in self.assume(start, from)? {
            for case in self.insist(case, &|case| self.produce(case, to), PATIENCE)? {
                self.conclude(case, to)?;
            }
        }
        Ok(self.including(self.build(root)?, from)?)
    }
}
