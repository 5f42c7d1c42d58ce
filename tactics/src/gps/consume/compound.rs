//! Wanted assertions that are made of smaller ones.

use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Sort, Term};

use super::{Consumer, Phase, Plan, Role, Subgoal, Ways};
use crate::goal::{Key, Outcome, sides};
use crate::gps::state::Zone;
use crate::normalise;

impl Consumer<'_> {
    /// The ways to get a spatial assertion. It is first brought to normal form, unless it is a
    /// predicate that is at hand as it stands.
    pub(super) fn ways_to_build(
        &self,
        plan: &Plan,
        subgoal: &Subgoal,
        phase: Phase,
    ) -> Outcome<Ways> {
        let (whole, mut next) = (&subgoal.term, plan.clone());
        let (zone, atom) = Zone::of(whole);
        if atom.as_symbol().is_some()
            && plan.state.zones[zone]
                .under(Key::of(atom, &plan.state.facts))
                .any(|held| held.term == *atom)
        {
            return self.ways_to_find(plan, subgoal, phase);
        }
        let aliases = plan.state.facts.aliases(whole);
        if !subgoal.is_normal
            && let Some(lemma) =
                normalise::backward(self.proof.prover, whole, &self.hints.rewrites(&aliases))?
        {
            next.require(sides(&lemma)?.0.clone(), Role::Consume, subgoal.depth);
            let unknowns = plan.unifier.unknowns_in(whole);
            next.defer(move |proof, state, unifier| {
                let values = unknowns
                    .iter()
                    .map(|unknown| unifier.apply(unknown))
                    .collect::<Result<Vec<_>>>()?;
                let general = proof.prover.generalise(&lemma, &unknowns)?;
                state.exchange(proof, proof.prover.specialise(&general, &values)?);
                Ok(())
            });
            return next.only();
        }
        match whole.shape() {
            (Op::Star | Op::Emp, _) => {
                // Formulas go first, since they cost little and rule out much.
                let (pure, spatial): (Vec<&Term>, Vec<&Term>) =
                    whole.conjuncts().partition(|part| *part.sort() == Sort::Bool);
                spatial
                    .into_iter()
                    .chain(pure)
                    .for_each(|part| next.require(part.clone(), Role::Consume, subgoal.depth));
                next.only()
            }
            (Op::Exists, _) => self.ways_to_witness(plan, subgoal),
            (Op::Or | Op::If | Op::Implies, _) if phase < Phase::Branching => Ok(Ways::Later),
            (Op::Or, disjuncts) => Ok(Ways::Any(
                disjuncts.iter().map(|disjunct| by_disjunct(plan, subgoal, disjunct)).collect(),
            )),
            (Op::If, [test, then, otherwise]) => Ok(Ways::Any(vec![
                by_branch(plan, subgoal, test, then),
                by_branch(plan, subgoal, &test.negated()?, otherwise),
            ])),
            (Op::Implies, [test, then]) => {
                let vacuous = by_branch(plan, subgoal, &test.negated()?, &Term::bool(true)?);
                let full = by_branch(plan, subgoal, test, then);
                // What is at hand may settle the unknowns of the test, which else must be guessed.
                Ok(Ways::Any(match plan.unifier.is_settled(test) {
                    true => vec![vacuous, full],
                    false => vec![full, vacuous],
                }))
            }
            (Op::And, _)
                if plan.unifier.is_settled(whole)
                    && let Some(both_ways) = Zone::regathering(self.proof, whole)? =>
            {
                let lemma = self.proof.prover.conjunct(&both_ways, 0)?;
                let gathered = Subgoal { term: sides(&lemma)?.0.clone(), ..subgoal.clone() };
                next.apply(lemma);
                self.ways_to_find(&next, &gathered, phase)
            }
            _ if plan.unifier.is_open(atom) => Ok(Ways::Later),
            _ => self.ways_to_find(plan, subgoal, phase),
        }
    }

    /// Opens an `exists` with an unknown for each of its variables.
    pub(super) fn ways_to_witness(&self, plan: &Plan, subgoal: &Subgoal) -> Outcome<Ways> {
        let mut next = plan.clone();
        let (unknowns, body) = next.unifier.open(self.proof.prover, &Op::Exists, &subgoal.term)?;
        next.require(body, subgoal.role, subgoal.depth);
        if subgoal.role == Role::Consume {
            let terms = [vec![subgoal.term.clone()], unknowns].concat();
            next.defer(move |proof, state, unifier| {
                let terms =
                    terms.iter().map(|term| unifier.apply(term)).collect::<Result<Vec<_>>>()?;
                state.exchange(proof, proof.prover.by(SeparationRule::ExistsIntro, terms, [])?);
                Ok(())
            });
        }
        next.only()
    }
}

fn by_disjunct(plan: &Plan, subgoal: &Subgoal, disjunct: &Term) -> Plan {
    let mut way = plan.clone();
    way.has_chosen = true;
    way.lemma([&subgoal.term, disjunct], |proof, _, terms| {
        Ok(proof.prover.by(SeparationRule::OrIntro, terms, [])?)
    });
    way.require(disjunct.clone(), Role::Consume, subgoal.depth);
    way
}

fn by_branch(plan: &Plan, subgoal: &Subgoal, test: &Term, branch: &Term) -> Plan {
    let mut way = plan.clone();
    way.has_chosen = true;
    way.lemma([&subgoal.term, test], |proof, state, [conditional, test]| {
        let both_ways = proof.prover.by(
            SeparationRule::Branch,
            [conditional],
            [&proof.prove(&state.facts, &test)?],
        )?;
        Ok(proof.prover.conjunct(&both_ways, 1)?)
    });
    way.require(branch.clone(), Role::Consume, subgoal.depth);
    way.check_all([test.clone()]);
    way
}
