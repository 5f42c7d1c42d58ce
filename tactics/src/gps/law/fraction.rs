//! Fractions: splitting and joining the parts of a cell, of a life, or of a family `R[q]`.

use palisade_kernel::gps::{GpsOp, GpsRule};
use palisade_kernel::{Error, Op, Result, Sort, Term};

use crate::Fact;
use crate::goal::{Facts, Outcome, Proof, Reason, Stuck, Unifier, sides};
use crate::gps::hints::{Hints, split_family};

/// The fraction of `atom`, if it is a part of something.
pub(in crate::gps) fn fraction_of(atom: &Term) -> Option<&Term> {
    match atom.shape() {
        (Op::Gps(GpsOp::Share | GpsOp::Alive), [.., fraction]) => Some(fraction),
        (Op::Apply, [_, fraction]) if *fraction.sort() == Sort::Rat => Some(fraction),
        _ => None,
    }
}

/// `atom` as a part, with its fraction last: itself, or the part 1 of a whole cell.
pub(in crate::gps) fn as_part(atom: &Term) -> Option<Term> {
    match atom.shape() {
        (Op::PointsTo, [address, value]) => {
            Term::of(GpsOp::Share, [address, value, &Term::rational(1).ok()?]).ok()
        }
        _ => fraction_of(atom).map(|_| atom.clone()),
    }
}

/// `l |->[1] v |- l |-> v` and its converse, for that `cell`.
pub(in crate::gps) fn wholeness(proof: &Proof<'_>, cell: &Term) -> Result<[Fact; 2]> {
    let (prover, part) = (proof.prover, as_part(cell).ok_or(Error::Shape("a cell"))?);
    let both_ways = prover.conjunct(&prover.by(GpsRule::FractionLimits, [part], [])?, 2)?;
    Ok([prover.conjunct(&both_ways, 0)?, prover.conjunct(&both_ways, 1)?])
}

/// Splits and joins parts of one thing, under some facts.
#[derive(Clone, Copy)]
pub(in crate::gps) struct Portions<'a> {
    pub(in crate::gps) proof: &'a Proof<'a>,
    pub(in crate::gps) hints: &'a Hints,
    pub(in crate::gps) facts: &'a Facts,
}

impl Portions<'_> {
    /// `X[p] ** … |- X[q] ** …`, where the fractions on the two sides have one sum.
    pub(in crate::gps) fn regrouping(&self, from: &[Term], to: &[Term]) -> Outcome<Fact> {
        let (proof, split) = (self.proof, self.splitting(to)?);
        let whole = sides(&split)?.0;
        let joined = match from {
            [] => {
                let limits = proof.prover.by(GpsRule::FractionLimits, [whole.clone()], []);
                let limits = limits.map_err(|_| Reason::Missing(whole.clone()))?;
                proof.prover.conjunct(&limits, 1)?
            }
            [first, others @ ..] => {
                others.iter().try_fold(proof.prover.reflexive(first)?, |sum, part| {
                    let [_, one_more] = self.sum(sides(&sum)?.1, part)?;
                    Outcome::Ok(proof.prover.cut(&sum, &one_more)?)
                })?
            }
        };
        let equal = proof.transport(self.facts, sides(&joined)?.1, whole)?;
        Ok(proof.chain(&joined, &proof.chain(&equal, &split)?)?)
    }

    /// `X[p + …] |- X[p] ** …`.
    fn splitting(&self, parts: &[Term]) -> Outcome<Fact> {
        match parts {
            [] => Err(Error::TermCount.into()),
            [only] => Ok(self.proof.prover.reflexive(only)?),
            [first, others @ ..] => {
                let later = self.splitting(others)?;
                let [split, _] = self.sum(first, sides(&later)?.0)?;
                Ok(self.proof.compose(&split, &later)?)
            }
        }
    }

    /// `X[p + q] |- X[p] ** X[q]` and its converse.
    fn sum(&self, left: &Term, right: &Term) -> Outcome<[Fact; 2]> {
        let (proof, prover) = (self.proof, self.proof.prover);
        let (p, q) = fraction_of(left).zip(fraction_of(right)).ok_or(Error::Shape("a part"))?;
        let both_ways = if *left.op() == Op::Apply {
            self.by_hypothesis(left, [p, q])?
        } else {
            let is_signed = |fraction| Term::of(Op::Le, [&Term::rational(0)?, fraction]);
            let signs = proof.prove(self.facts, &Term::and([is_signed(p)?, is_signed(q)?])?)?;
            prover.by(GpsRule::FractionSum, [left.clone(), q.clone()], [&signs])?
        };
        let mut ways = [prover.conjunct(&both_ways, 0)?, prover.conjunct(&both_ways, 1)?];
        if *sides(&ways[0])?.0.op() == Op::Star {
            ways.reverse();
        }
        Ok(ways)
    }

    /// The law of the family of `part`, at these `fractions`.
    fn by_hypothesis(&self, part: &Term, fractions: [&Term; 2]) -> Outcome<Fact> {
        let Some(law) = self.hints.family(&part.args()[0]) else {
            let mut stuck = Stuck::from(Reason::Missing(part.clone()));
            stuck
                .advice
                .push("a family splits into fractions under the premise `fractional(…) ==>`");
            return Err(stuck);
        };
        let mut unifier = Unifier::default();
        let instance = law.instance(self.proof.prover, &mut unifier)?;
        let whole = split_family(&instance.claim).ok_or(Error::Shape("a law of fractions"))?;
        for (unknown, fraction) in whole.args()[1].args().iter().zip(fractions) {
            unifier.assign(unknown, fraction);
        }
        instance.conclude(self.proof, self.facts, &unifier)
    }
}
