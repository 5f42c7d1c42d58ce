//! What every rule shares: counting its inputs, carrying assumptions, and keeping variables fresh.
//!
//! A rule is a function from an [`Inference`] to its conclusion. The assumptions of its premises
//! pass to the conclusion unless it discharges them, so none can be lost by oversight.

use crate::error::ensure;
use crate::{Error, Result, Sequent, Sort, Term, Theory, meter};

/// One application of a rule, under way.
pub(crate) struct Inference<'a> {
    pub(crate) theory: &'a Theory,
    pub(crate) terms: &'a [Term],
    premises: &'a [&'a Sequent],
    assumed: Vec<Term>,
    discharged: Vec<(usize, Term)>,
    fresh: Vec<Term>,
}

impl<'a> Inference<'a> {
    pub(crate) fn new(
        theory: &'a Theory,
        terms: &'a [Term],
        premises: &'a [&'a Sequent],
    ) -> Result<Self> {
        ensure(terms.iter().all(Term::is_closed), Error::LooseVariable)?;
        let (assumed, discharged, fresh) = Default::default();
        Ok(Inference { theory, terms, premises, assumed, discharged, fresh })
    }

    /// The step's terms, which must number `N`.
    pub(crate) fn terms<const N: usize>(&self) -> Result<&'a [Term; N]> {
        self.terms.try_into().map_err(|_| Error::TermCount)
    }

    /// The conclusions of the premises, however many they are.
    pub(crate) fn all_premises(&self) -> Vec<&'a Term> {
        self.premises.iter().map(|premise| &premise.conclusion).collect()
    }

    /// The conclusions of the premises, which must number `N`.
    pub(crate) fn premises<const N: usize>(&self) -> Result<[&'a Term; N]> {
        let premises: &[&Sequent; N] = self.premises.try_into().map_err(|_| Error::PremiseCount)?;
        Ok(premises.map(|premise| &premise.conclusion))
    }

    /// The terms and the conclusions of the premises, which must number `T` and `P`.
    pub(crate) fn inputs<const T: usize, const P: usize>(
        &self,
    ) -> Result<(&'a [Term; T], [&'a Term; P])> {
        Ok((self.terms()?, self.premises()?))
    }

    /// Everything that the premises assume.
    pub(crate) fn assumptions(&self) -> impl Iterator<Item = &'a Term> {
        self.premises.iter().flat_map(|premise| &premise.assumptions)
    }

    /// Adds an assumption to the conclusion.
    pub(crate) fn assume(&mut self, assumption: &Term) {
        self.assumed.push(assumption.clone());
    }

    /// Lets the premise at `index` use `assumption` for free.
    pub(crate) fn discharge(&mut self, index: usize, assumption: &Term) {
        self.discharged.push((index, assumption.clone()));
    }

    /// Demands that `variable` be a variable, and free nowhere in the resulting sequent.
    pub(crate) fn fresh(&mut self, variable: &Term) {
        self.fresh.push(variable.clone());
    }

    /// The sequent with this `conclusion`, if the demands for freshness are met.
    pub(crate) fn conclude(self, conclusion: Term) -> Result<Sequent> {
        ensure(conclusion.sort().fits(&Sort::Claim), Error::Shape("a formula or a claim"))?;
        ensure(conclusion.is_closed(), Error::LooseVariable)?;
        let mut assumptions = self.assumed;
        for (index, premise) in self.premises.iter().enumerate() {
            let is_kept = |assumption: &&Term| {
                !self.discharged.iter().any(|(at, free)| *at == index && free == *assumption)
            };
            assumptions.extend(premise.assumptions.iter().filter(is_kept).cloned());
        }
        meter::count(assumptions.len());
        assumptions.sort();
        assumptions.dedup();
        for variable in &self.fresh {
            ensure_fresh(variable, assumptions.iter().chain([&conclusion]))?;
        }
        Ok(Sequent { assumptions, conclusion })
    }
}

/// Checks that `variable` is a variable that none of `terms` mentions.
pub(crate) fn ensure_fresh<'t>(
    variable: &Term,
    terms: impl IntoIterator<Item = &'t Term>,
) -> Result<()> {
    let name = &variable.as_variable().ok_or(Error::Shape("a variable"))?.name;
    match terms.into_iter().any(|term| term.mentions(variable)) {
        true => Err(Error::NotFresh(name.to_string())),
        false => Ok(()),
    }
}

/// Checks that the part of a premise called `what` is the term that the rule needs.
pub(crate) fn ensure_same(found: &Term, needed: &Term, what: &'static str) -> Result<()> {
    ensure(found == needed, Error::Mismatch(what))
}
