//! Wanted assertions that are made of smaller ones.

use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Sort, Term};

use super::{Attempt, Daring, Role, Want, Ways};
use crate::goal::{Key, Outcome, sides};
use crate::gps::{Search, Zone};
use crate::normalise;

impl Search<'_> {
    pub(super) fn ways_to_build(
        &self,
        attempt: &Attempt,
        want: &Want,
        daring: Daring,
    ) -> Outcome<Ways> {
        let (whole, mut next) = (&want.term, attempt.clone());
        let (zone, atom) = Zone::of(whole);
        if atom.as_symbol().is_some()
            && attempt.state.zones[zone]
                .under(Key::of(atom, &attempt.state.facts))
                .any(|held| held.term == *atom)
        {
            return self.ways_to_find(attempt, want, daring);
        }
        let aliases = attempt.state.facts.aliases(whole);
        if let Some(lemma) = normalise::backward(self.prover, whole, &self.rewrites(&aliases))? {
            next.want(sides(&lemma)?.0.clone(), Role::Produce, want.depth);
            let unknowns = attempt.unifier.unknowns_in(whole);
            next.deed(move |search, state, unifier| {
                let values = unknowns
                    .iter()
                    .map(|unknown| unifier.apply(unknown))
                    .collect::<Result<Vec<_>>>()?;
                let general = search.prover.generalise(&lemma, &unknowns)?;
                search.exchange(state, search.prover.specialise(&general, &values)?);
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
                    .for_each(|part| next.want(part.clone(), Role::Produce, want.depth));
                next.only()
            }
            (Op::Exists, _) => self.ways_to_witness(attempt, want),
            (Op::Or | Op::If | Op::Implies, _) if daring < Daring::Branching => Ok(Ways::Later),
            (Op::Or, disjuncts) => Ok(Ways::Any(
                disjuncts.iter().map(|disjunct| by_disjunct(attempt, want, disjunct)).collect(),
            )),
            (Op::If, [test, then, otherwise]) => Ok(Ways::Any(vec![
                by_branch(attempt, want, test, then),
                by_branch(attempt, want, &test.negated()?, otherwise),
            ])),
            (Op::Implies, [test, then]) => Ok(Ways::Any(vec![
                by_branch(attempt, want, &test.negated()?, &Term::bool(true)?),
                by_branch(attempt, want, test, then),
            ])),
            (Op::And, _)
                if attempt.unifier.is_settled(whole)
                    && let Some(both_ways) = Zone::regathering(self, whole)? =>
            {
                let lemma = self.prover.conjunct(&both_ways, 0)?;
                let gathered = Want { term: sides(&lemma)?.0.clone(), ..want.clone() };
                next.apply(lemma);
                self.ways_to_find(&next, &gathered, daring)
            }
            _ if attempt.unifier.is_open(atom) => Ok(Ways::Later),
            _ => self.ways_to_find(attempt, want, daring),
        }
    }

    pub(super) fn ways_to_witness(&self, attempt: &Attempt, want: &Want) -> Outcome<Ways> {
        let mut next = attempt.clone();
        let (unknowns, body) = next.unifier.open(self.prover, &Op::Exists, &want.term)?;
        next.want(body, want.role, want.depth);
        if want.role == Role::Produce {
            let terms = [vec![want.term.clone()], unknowns].concat();
            next.deed(move |search, state, unifier| {
                let terms =
                    terms.iter().map(|term| unifier.apply(term)).collect::<Result<Vec<_>>>()?;
                search.exchange(state, search.prover.by(SeparationRule::ExistsIntro, terms, [])?);
                Ok(())
            });
        }
        next.only()
    }
}

fn by_disjunct(attempt: &Attempt, want: &Want, disjunct: &Term) -> Attempt {
    let mut way = attempt.clone();
    way.lemma([&want.term, disjunct], |search, _, terms| {
        Ok(search.prover.by(SeparationRule::OrIntro, terms, [])?)
    });
    way.want(disjunct.clone(), Role::Produce, want.depth);
    way
}

fn by_branch(attempt: &Attempt, want: &Want, test: &Term, branch: &Term) -> Attempt {
    let mut way = attempt.clone();
    way.lemma([&want.term, test], |search, state, [conditional, test]| {
        let both_ways = search.prover.by(
            SeparationRule::Branch,
            [conditional],
            [&search.prove(&state.facts, &test)?],
        )?;
        Ok(search.prover.conjunct(&both_ways, 1)?)
    });
    way.want(branch.clone(), Role::Produce, want.depth);
    way.check_all([test.clone()]);
    way
}
