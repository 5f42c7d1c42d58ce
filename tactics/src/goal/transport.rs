//! Rewriting a term into another that differs from it only in provably equal data.

use palisade_kernel::pure::PureRule;
use palisade_kernel::{Op, Term};

use super::unify::counterparts;
use super::{Facts, Outcome, Proof, Reason, substitute};
use crate::Fact;

/// A place where two terms differ.
struct Difference {
    place: Term,
    old: Term,
    new: Term,
}

impl Proof<'_> {
    /// `from |- to`.
    pub(crate) fn transport(&self, facts: &Facts, from: &Term, to: &Term) -> Outcome<Fact> {
        self.restate(facts, self.prover.reflexive(from)?, &from.entails(to)?)
    }

    /// `claim`, from a `fact` that says the same of equal data.
    pub(crate) fn restate(&self, facts: &Facts, mut fact: Fact, claim: &Term) -> Outcome<Fact> {
        let mut differences = Vec::new();
        let mut common = self.common_shape(fact.claim(), claim, &mut differences)?;
        while let Some(Difference { place, old, new }) = differences.pop() {
            let others: Vec<_> =
                differences.iter().map(|other| (other.place.clone(), other.old.clone())).collect();
            let context = substitute(&common, &others)?.bind(&place)?;
            let equation = self.prove(facts, &old.equals(&new)?)?;
            fact = self.prover.by(PureRule::Substitute, [context], [&equation, &fact])?;
            common = substitute(&common, &[(place, new)])?;
        }
        Ok(fact)
    }

    /// What `old` and `new` have in common, with a fresh variable at each difference.
    fn common_shape(
        &self,
        old: &Term,
        new: &Term,
        differences: &mut Vec<Difference>,
    ) -> Outcome<Term> {
        if old == new {
            return Ok(old.clone());
        }
        self.spend(1)?;
        if old.sort().is_data() && old.sort() == new.sort() && old.is_closed() && new.is_closed() {
            let place = self.prover.fresh("x", old.sort().clone())?;
            differences.push(Difference {
                place: place.clone(),
                old: old.clone(),
                new: new.clone(),
            });
            return Ok(place);
        }
        let pairs = counterparts(old, new).ok_or_else(|| Reason::Missing(new.clone()))?;
        let args = pairs
            .iter()
            .map(|(old, new)| self.common_shape(old, new, differences))
            .collect::<Outcome<Vec<_>>>()?;
        Ok(if *old.op() == Op::Star { Term::star(args) } else { old.with_args(args) }?)
    }
}
