//! Renumbering a range. The kernel has no rule for it, so it is proved by induction on the length.

use palisade_kernel::pure::PureRule;
use palisade_kernel::{Op, Result, Sort, Term};

use super::range::{Direction, peeling, range_parts};
use crate::Fact;
use crate::goal::{Facts, Outcome, Proof, Unifier, sides, simplified};

/// The `offset`, other than 0, for which `from[i + offset]` is about the same thing as `to[i]`.
pub(in crate::gps) fn offset(proof: &Proof<'_>, from: &Term, to: &Term) -> Result<Option<Term>> {
    if from == to {
        return Ok(None);
    }
    let (index, mut unifier) = (proof.prover.fresh("i", Sort::Int)?, Unifier::default());
    let unknown = unifier.unknown(proof.prover, "j", Sort::Int)?;
    let (held, wanted) = (from.at(&unknown)?, to.at(&index)?);
    let mut found = None;
    // The two may differ in their other conjuncts, which is for the caller to prove harmless.
    for (held, wanted) in held.conjuncts().flat_map(|a| wanted.conjuncts().map(move |b| (a, b))) {
        let mut trial = unifier.clone();
        for equation in trial.unify(held, wanted)?.unwrap_or_default() {
            trial.solve(&trial.apply(&equation)?)?;
        }
        let offset = simplified(&Term::of(Op::Sub, [&trial.apply(&unknown)?, &index])?)?;
        if offset == Term::int(0)? {
            return Ok(None);
        }
        if !offset.mentions(&index) && trial.is_settled(&offset) {
            found = found.or(Some(offset));
        }
    }
    Ok(found)
}

/// `each(low, high, P) |- each(low - offset, high - offset, map i. P[i + offset])`.
pub(in crate::gps) fn shifting(proof: &Proof<'_>, each: &Term, offset: &Term) -> Outcome<Fact> {
    let (prover, [low, high, body]) = (proof.prover, range_parts(each)?);
    let (plus, minus) = (
        |a: &Term, b: &Term| Term::of(Op::Add, [a, b]),
        |a: &Term, b: &Term| Term::of(Op::Sub, [a, b]),
    );
    let index = prover.fresh("i", Sort::Int)?;
    let (shifted, end) = (body.at(&plus(&index, offset)?)?.bind(&index)?, minus(high, offset)?);
    // The claim for the last `length` elements.
    let claim = |length: &Term| {
        let start = minus(&end, length)?;
        let before = Term::of(Op::Each, [&plus(&start, offset)?, high, body])?;
        before.entails(&Term::of(Op::Each, [&start, &end, &shifted])?)
    };
    let (length, smaller) = (prover.fresh("n", Sort::Int)?, prover.fresh("m", Sort::Int)?);
    let is_below = |value: &Term| {
        Term::and([Term::of(Op::Le, [&Term::int(0)?, value])?, Term::of(Op::Lt, [value, &length])?])
    };
    let hypothesis = is_below(&smaller)?.implies(&claim(&smaller)?)?;
    let hypothesis =
        prover.assume(&hypothesis.quantified(&Op::Forall, std::slice::from_ref(&smaller))?)?;

    let (goal, is_inhabited) = (claim(&length)?, Term::of(Op::Lt, [&Term::int(0)?, &length])?);
    let [before, after] = [&goal.args()[0], &goal.args()[1]];
    let has_first = |range: &Term| Term::of(Op::Lt, [&range.args()[0], &range.args()[1]]);
    let supposing = |formula: &Term| -> Result<Facts> {
        let mut facts = Facts::default();
        facts.add(prover.assume(formula)?);
        Ok(facts)
    };

    let facts = supposing(&is_inhabited)?;
    let apart =
        peeling(proof, before, &proof.prove(&facts, &has_first(before)?)?, Direction::Apart)?;
    let together =
        peeling(proof, after, &proof.prove(&facts, &has_first(after)?)?, Direction::Together)?;
    let (first, shorter) = (body.at(&before.args()[0])?, minus(&length, &Term::int(1)?)?);
    let rest = prover.specialise(&hypothesis, std::slice::from_ref(&shorter))?;
    let rest = prover.modus_ponens(&rest, &proof.prove(&facts, &is_below(&shorter)?)?)?;
    let rests = sides(&apart)?.1.without(&first)?.entails(&sides(&together)?.0.without(&first)?)?;
    let inhabited = proof.compose(&apart, &proof.restate(&facts, rest, &rests)?)?;
    let inhabited = prover.cut(&inhabited, &together)?;

    let facts = supposing(&is_inhabited.negated()?)?;
    let emptied = |range: &Term, direction: Direction| -> Outcome<Fact> {
        Ok(peeling(proof, range, &proof.prove(&facts, &has_first(range)?.negated()?)?, direction)?)
    };
    let empty =
        prover.cut(&emptied(before, Direction::Apart)?, &emptied(after, Direction::Together)?)?;

    let step = prover.by(PureRule::Cases, [is_inhabited], [&inhabited, &empty])?;
    let motive = goal.bind(&length)?;
    let all = prover.by(PureRule::Induction, [smaller, length, motive], [&step])?;
    let whole = prover.specialise(&all, &[minus(high, low)?])?;
    let [start, end] = [simplified(&minus(low, offset)?)?, simplified(&end)?];
    let wanted = each.entails(&Term::of(Op::Each, [&start, &end, &shifted])?)?;
    proof.restate(&Facts::default(), whole, &wanted)
}
