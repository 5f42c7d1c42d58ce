//! Stakes: parts of a total that each state of a protocol has.
//!
//! A stake is born at a write, and travels only along happens-before. So its holder meets that write
//! or a later one, whose total still counts it. This is coherence alone, and needs no ordering. No
//! entailment makes stakes contradict each other: only an access learns that one is valid.

use serde::{Deserialize, Serialize};

use super::{GpsOp, Pcm, Protocol};
use crate::declaration::{ensure_signature, variables};
use crate::error::ensure;
use crate::{Declaration, Error, Op, Result, Sort, Term, Theory};

/// The stakes of a protocol.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stakes<T = Term> {
    /// For each state, an element of one PCM: a template over the protocol's parameters and the state's.
    pub totals: Vec<T>,
    /// What else they can do.
    pub role: StakeRole,
}

/// A write's own ghost move must not open an escrow with a stake that the write has yet to earn. So
/// the stakes of one protocol can do just one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum StakeRole {
    /// Be the key of an escrow.
    Key,
    /// Help to pay for the write that gives them.
    Payment,
}

impl Stakes {
    pub(crate) fn check_form(&self, protocol: &Protocol) -> Result<()> {
        ensure_signature(self.totals.len() == protocol.states.len(), &protocol.symbol)?;
        for (family, total) in self.totals.iter().enumerate() {
            let mut all = variables(0, &protocol.symbol.params)?;
            protocol.any_state(family, &mut all)?;
            let is_element = *total.filled(&all)?.sort() == Sort::Element;
            ensure_signature(is_element && total.op() == self.totals[0].op(), &protocol.symbol)?;
        }
        Ok(())
    }
}

impl Theory {
    /// The stakes of a declared protocol, if it has any.
    pub fn stakes(&self, protocol: &Term) -> Result<Option<&Stakes>> {
        Ok(match self.declaration_of(protocol)? {
            Declaration::Staked(_, stakes) => Some(stakes),
            _ => None,
        })
    }

    /// The total of `state`, tagged with its PCM, if the protocol has stakes.
    pub fn total(&self, protocol: &Term, state: &Term) -> Result<Option<Term>> {
        let (family, _) = self.protocol(protocol)?.family(state)?;
        let total = self.stakes(protocol)?.and_then(|stakes| stakes.totals.get(family));
        total.map(|total| total.filled(&[protocol.args(), state.args()].concat())).transpose()
    }

    /// What an access that holds `stake` knows if it meets `state`: `exists r. ✓a && ✓r && ✓total &&
    /// a · r == total`. The stake `emp` is the unit. For a protocol without stakes, this is `emp`.
    pub fn coverage(&self, at: &Term, stake: &Term, state: &Term) -> Result<Term> {
        let Some(tally) = Tally::new(self, at, state)? else { return only_emp(&[stake]) };
        let (variables, covers) = tally.covers()?;
        let values = [tally.value(stake)?, tally.total.clone()];
        covers
            .quantified(&Op::Exists, &variables[2..3])?
            .abstracted(&variables[..2])?
            .filled(&values)
    }

    /// That a write in state `new` after one in `old` may trade `stake` for the two of `gained`, whose
    /// sum is `b`: that they are valid, and `b · r` is the new total for each `r` of the coverage.
    pub fn trade(
        &self,
        at: &Term,
        stake: &Term,
        gained: [&Term; 2],
        [old, new]: [&Term; 2],
    ) -> Result<Term> {
        let (Some(tally), Some(next)) = (Tally::new(self, at, old)?, Tally::new(self, at, new)?)
        else {
            return only_emp(&gained);
        };
        let (pcm, [paid, kept]) = (tally.pcm, gained.map(|part| tally.value(part)));
        let (paid, kept) = (paid?, kept?);
        let b = match gained.map(|part| *part.op() == Op::Emp) {
            [true, _] => kept.clone(),
            [_, true] => paid.clone(),
            _ => pcm.sum(&paid, &kept)?,
        };
        let ([a, before, r, gain, after], covers) = &tally.covers()?;
        let counted = Term::and([pcm.is_element(after)?, pcm.sum(gain, r)?.equals(after)?])?;
        let law = covers.implies(&counted)?.quantified(&Op::Forall, std::slice::from_ref(r))?;
        let law = law.abstracted(&[a, before, gain, after].map(Term::clone))?;
        let law = law.filled(&[tally.value(stake)?, tally.total.clone(), b.clone(), next.total])?;
        Term::and([pcm.are_elements(&[&paid, &kept, &b])?, law])
    }
}

fn only_emp(stakes: &[&Term]) -> Result<Term> {
    ensure(stakes.iter().all(|stake| *stake.op() == Op::Emp), Error::WrongProtocol("no stakes"))?;
    Term::star([])
}

/// The total of one state of a location.
struct Tally<'a> {
    at: &'a [Term],
    pcm: &'a Pcm,
    total: Term,
}

impl<'a> Tally<'a> {
    fn new(theory: &'a Theory, at: &'a Term, state: &Term) -> Result<Option<Tally<'a>>> {
        let [_, protocol, _] = at.expect(GpsOp::At, "`at`")?;
        let Some(element) = theory.total(protocol, state)? else { return Ok(None) };
        let (pcm, total) = theory.element(&element)?;
        Ok(Some(Tally { at: at.args(), pcm, total: total.clone() }))
    }

    /// The value of `stake`, which is `emp` or a stake in this location.
    fn value(&self, stake: &Term) -> Result<Term> {
        match stake.shape() {
            (Op::Emp, _) => Ok(self.pcm.unit.clone()),
            (Op::Gps(GpsOp::Stake), [location @ .., element])
                if self.at.starts_with(location)
                    && element.as_symbol() == Some(&self.pcm.symbol) =>
            {
                Ok(element.args()[0].clone())
            }
            _ => Err(Error::Mismatch("the stake")),
        }
    }

    /// Five variables, and that the first and the third are valid and add up to the second.
    fn covers(&self) -> Result<([Term; 5], Term)> {
        let variables = variables(0, &[&*self.pcm.symbol.params; 5].concat())?;
        let variables: [Term; 5] = variables.try_into().map_err(|_| Error::TermCount)?;
        let [a, total, r, ..] = &variables;
        let covers = [self.pcm.are_elements(&[a, r, total])?, self.pcm.sum(a, r)?.equals(total)?];
        Ok((variables.clone(), Term::and(covers)?))
    }
}
