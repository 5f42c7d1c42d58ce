//! Ranges: `each i in low..high. P`, which is `**` over the integers between two bounds.

use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Error, Op, Result, Term};

use crate::Fact;
use crate::goal::{Facts, Outcome, Proof, sides};

/// The longest range of a known length that is kept as separate conjuncts.
const UNROLLED: u32 = 10_000;

/// Which way an equivalence is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::gps) enum Direction {
    /// From the `each` to its parts.
    Apart = 0,
    /// From the parts to the `each`.
    Together = 1,
}

/// The bounds and the body of an `each`.
pub(in crate::gps) fn range_parts(each: &Term) -> Result<&[Term; 3]> {
    each.args().try_into().map_err(|_| Error::Shape("`each`"))
}

/// Relates `each` to its first element and the rest, or to `emp`. `bounds` says whether it is empty.
pub(in crate::gps) fn peeling(
    proof: &Proof<'_>,
    each: &Term,
    bounds: &Fact,
    direction: Direction,
) -> Result<Fact> {
    let prover = proof.prover;
    let one_way = |both_ways: Fact| prover.conjunct(&both_ways, direction as u32);
    let unfolding = one_way(prover.by(SeparationRule::EachUnfold, [each.clone()], [])?)?;
    let (before, after) = sides(&unfolding)?;
    let conditional = if direction == Direction::Apart { after } else { before };
    let branch = one_way(prover.by(SeparationRule::Branch, [conditional.clone()], [bounds])?)?;
    match direction {
        Direction::Apart => prover.cut(&unfolding, &branch),
        Direction::Together => prover.cut(&branch, &unfolding),
    }
}

/// Relates `each` to its two parts on either side of `middle`.
pub(in crate::gps) fn halving(
    proof: &Proof<'_>,
    facts: &Facts,
    each: &Term,
    middle: &Term,
    direction: Direction,
) -> Outcome<Fact> {
    let [low, high, _] = range_parts(each)?;
    let is_between =
        Term::and([Term::of(Op::Le, [low, middle])?, Term::of(Op::Le, [middle, high])?])?;
    let bounds = proof.prove(facts, &is_between)?;
    let both_ways =
        proof.prover.by(SeparationRule::EachSplit, [each.clone(), middle.clone()], [&bounds])?;
    Ok(proof.prover.conjunct(&both_ways, direction as u32)?)
}

/// From `each` to the part below `index`, the element there, and the part above.
pub(in crate::gps) fn isolating(
    proof: &Proof<'_>,
    facts: &Facts,
    each: &Term,
    index: &Term,
) -> Outcome<Fact> {
    let [_, high, body] = range_parts(each)?;
    let halves = halving(proof, facts, each, index, Direction::Apart)?;
    let is_inside = proof.prove(facts, &Term::of(Op::Lt, [index, high])?)?;
    let upper = Term::of(Op::Each, [index, high, body])?;
    Ok(proof.compose(&halves, &peeling(proof, &upper, &is_inside, Direction::Apart)?)?)
}

/// A lemma that takes the first element out of `each`, if its length is a known, modest number.
pub(in crate::gps) fn unrolling(
    proof: &Proof<'_>,
    facts: &Facts,
    each: &Term,
) -> Outcome<Option<Fact>> {
    let [low, high, body] = range_parts(each)?;
    let Some(length) = facts.distance(high, low).filter(|length| *length <= UNROLLED.into()) else {
        return Ok(None);
    };
    let is_inhabited = Term::of(Op::Lt, [low, high])?;
    if length <= 0.into() {
        let is_empty = proof.prove(facts, &is_inhabited.negated()?)?;
        return Ok(Some(peeling(proof, each, &is_empty, Direction::Apart)?));
    }
    let mut lemma = peeling(proof, each, &proof.prove(facts, &is_inhabited)?, Direction::Apart)?;
    let Some(index) = low.as_int() else { return Ok(Some(lemma)) };
    // Literal indices stay literals, and `l + 0` is `l`, so that addresses read as they are written.
    let element = body.at(low)?;
    let rest = sides(&lemma)?.1.without(&element)?;
    let tidy_rest = Term::of(Op::Each, [&Term::int(index + 1)?, high, body])?;
    lemma = proof.compose(&lemma, &proof.transport(facts, &rest, &tidy_rest)?)?;
    let tidy = element.rewrite(|part, _| match part.shape() {
        (Op::Add, [base, offset]) if offset == low && index.bits() == 0 && base.is_closed() => {
            Ok(Some(base.clone()))
        }
        _ => Ok(None),
    })?;
    if tidy != element && *element.op() != Op::Star {
        lemma = proof.compose(&lemma, &proof.transport(facts, &element, &tidy)?)?;
    }
    Ok(Some(lemma))
}
