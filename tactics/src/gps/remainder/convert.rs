//! Proving that some ghost state can be split or updated into other ghost state and a remainder.

use palisade_kernel::gps::{GpsRule, Pcm};
use palisade_kernel::{Error, Result, Term};
use palisade_syntax::Names;

use super::{Change, Taking, without};
use crate::Fact;
use crate::goal::{Facts, Outcome, Proof, sides};
use crate::gps::law::ghost::{Owned, joining, splitting, updating};
use crate::gps::state::Placed;

/// A lemma that makes wanted ghost state from the pieces that are `used`, and leaves a `rest`.
pub(in crate::gps) struct Conversion {
    pub(in crate::gps) lemma: Fact,
    pub(in crate::gps) used: Vec<Placed>,
    pub(in crate::gps) rest: Vec<Term>,
}

/// Converts the pieces of one ghost variable, under some facts.
pub(in crate::gps) struct Converter<'a> {
    pub(in crate::gps) proof: &'a Proof<'a>,
    pub(in crate::gps) names: &'a Names,
    pub(in crate::gps) facts: &'a Facts,
}

impl Converter<'_> {
    /// The way from `stock` to `wanted` that leaves most, and touches no piece that it need not.
    pub(in crate::gps) fn conversion(
        &self,
        stock: &[Placed],
        wanted: &[Term],
        change: Change,
    ) -> Outcome<Option<Conversion>> {
        let sample = self.owned(&wanted[0])?;
        let value = |atom: &Term| Ok(self.owned(atom)?.value.clone());
        let held = stock.iter().map(|(_, held)| value(&held.term)).collect::<Result<Vec<_>>>()?;
        let needed = wanted.iter().map(value).collect::<Result<Vec<_>>>()?;
        let Converter { proof, names, facts } = *self;
        let taking = Taking { proof, names, facts, pcm: sample.pcm, change };
        for remainder in taking.remainders(&held, &needed)? {
            let rest =
                remainder.iter().map(|value| sample.with(value)).collect::<Result<Vec<_>>>()?;
            let (mut touched, mut changed) = (Vec::new(), rest.clone());
            for piece in stock {
                match without(&changed, std::slice::from_ref(&piece.1.term)) {
                    Some(others) if !piece.1.is_duplicable => changed = others,
                    _ => touched.push(piece.clone()),
                }
            }
            let all = (touched.len() < stock.len()).then(|| (stock.to_vec(), rest));
            for (used, mut rest) in [(touched, changed)].into_iter().chain(all) {
                let pieces = [wanted, &rest].concat();
                if let Some(lemma) = self.proof.attempt(self.reshaping(&used, &pieces, change))? {
                    self.drop_units(&mut rest)?;
                    return Ok(Some(Conversion { lemma, used, rest }));
                }
            }
        }
        Ok(None)
    }

    /// Guesses at what is left of the sum of `held` without `wanted`, all members of `pcm`.
    pub(in crate::gps) fn differences(
        &self,
        pcm: &Pcm,
        held: &[Term],
        wanted: &[Term],
    ) -> Outcome<Vec<Term>> {
        let Converter { proof, names, facts } = *self;
        let taking = Taking { proof, names, facts, pcm, change: Change::Split };
        let remainders = taking.remainders(held, wanted)?;
        Ok(remainders.iter().map(|pieces| taking.sum(pieces)).collect::<Result<_>>()?)
    }

    fn drop_units(&self, pieces: &mut Vec<Term>) -> Outcome<()> {
        for piece in std::mem::take(pieces) {
            let Owned { pcm, value, .. } = self.owned(&piece)?;
            if !self.proof.holds(self.facts, &value.equals(&pcm.unit)?)? {
                pieces.push(piece);
            }
        }
        Ok(())
    }

    /// A lemma from all of `stock` to all of `pieces`.
    fn reshaping(&self, stock: &[Placed], pieces: &[Term], change: Change) -> Outcome<Fact> {
        let joined = match stock {
            [] => self.proof.prover.by(GpsRule::OwnUnit, [pieces[0].clone()], [])?,
            _ => joining(self.proof, stock.iter().map(|(_, held)| &held.term))?,
        };
        let (source, sample) = (sides(&joined)?.1, self.owned(&pieces[0])?);
        let mut values = pieces.iter().rev().map(|piece| Ok(self.owned(piece)?.value.clone()));
        let last = values.next().unwrap_or(Err(Error::TermCount))?;
        let target =
            sample.with(&values.try_fold(last, |sum, value| sample.pcm.sum(&value?, &sum))?)?;
        let middle = match change {
            Change::Split => self.proof.transport(self.facts, source, &target)?,
            Change::Update => updating(self.proof, self.facts, source, &target)?,
        };
        Ok(self.proof.chain(
            &joined,
            &self.proof.chain(&middle, &splitting(self.proof, self.facts, pieces)?)?,
        )?)
    }

    fn owned<'t>(&'t self, atom: &'t Term) -> Result<Owned<'t>> {
        Owned::of(self.proof.theory(), atom)
    }
}
