//! Wanted `P && Q`: from both side by side, or from one conjunction at hand that gives each.

use crate::goal::Late;
use crate::gps::state::Aim;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Error, Op, Result, Term};

use super::{Consumer, Plan, Role, Subgoal};
use crate::Fact;
use crate::goal::{Outcome, Proof, excess};
use crate::gps::state::{State, Zone};

impl Consumer<'_> {
    pub(super) fn ways_to_conjoin(&self, plan: &Plan, subgoal: &Subgoal) -> Outcome<Vec<Plan>> {
        let ((zone, whole), mut apart) = (Zone::of(&subgoal.term), plan.clone());
        apart.lemma([whole], move |proof, _, [whole]| {
            Ok(zone.lift(proof, conjoining(proof, &whole)?)?)
        });
        let parts = Term::star(whole.args().iter().cloned())?;
        apart.require(zone.wrap(&parts)?, Role::Consume, subgoal.depth + 1);
        Ok([apart].into_iter().chain(self.by_conjunction(plan, &subgoal.term)?).collect())
    }

    fn by_conjunction(&self, plan: &Plan, wanted: &Term) -> Outcome<Option<Plan>> {
        let ((zone, whole), state) = (Zone::of(wanted), &plan.state);
        let mut held = state.zones.all();
        held.retain(|(source, held)| {
            *held.term.op() == Op::And && state.sources(zone).contains(source)
        });
        for placed in held.into_iter().filter(|_| plan.unifier.is_settled(wanted)) {
            let parts = whole
                .args()
                .iter()
                .map(|part| self.judgement(state, &placed.1.term.entails(part)?));
            let Some(parts) = self.proof.attempt(parts.collect::<Outcome<Vec<_>>>())? else {
                continue;
            };
            let lemma =
                zone.lift(self.proof, self.proof.prover.by(SeparationRule::AndIntro, [], &parts)?)?;
            let mut way = plan.clone();
            way.apply(lemma);
            way.draw(placed, zone);
            return Ok(Some(way));
        }
        Ok(None)
    }

    /// `claim`, an entailment or a ghost move, by the facts of `state`.
    pub(in crate::gps) fn judgement(&self, state: &State, claim: &Term) -> Outcome<Fact> {
        let [from, to] = claim.args() else { return Err(Error::Shape("a judgement").into()) };
        let mut start = state.side_goal(self.proof, to);
        if *claim.op() != Op::Entails {
            start.aim = Aim::Moves(Late::known(to.clone()));
        }
        let root = start.hole;
        for case in self.assumer().assume(start, from)? {
            (self.side_goals)(*self, case, to)?;
        }
        Ok(self.proof.including(self.proof.build(root)?, from)?)
    }
}

/// `P ** Q ** … |- P && Q && …`.
fn conjoining(proof: &Proof<'_>, whole: &Term) -> Result<Fact> {
    let all = Term::star(whole.args().iter().cloned())?;
    let project = |part: &Term| proof.weakened(proof.prover.reflexive(part)?, excess(&all, part)?);
    let parts = whole.args().iter().map(project).collect::<Result<Vec<_>>>()?;
    proof.prover.by(SeparationRule::AndIntro, [], &parts)
}
