//! Lemmas about `each`: `**` over a range.

use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Error, Op, Result, Sort, Term};

use super::{Aim, Search, State};
use crate::Fact;
use crate::goal::{Facts, Late, Names, Outcome, sides};

/// The longest range of a known length that is kept as separate conjuncts.
const UNROLLED: u32 = 10_000;

/// Which way an equivalence is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    /// From the `each` to its parts.
    Apart = 0,
    /// From the parts to the `each`.
    Together = 1,
}

/// The bounds and the body of an `each`.
pub(super) fn range_parts(each: &Term) -> Result<&[Term; 3]> {
    each.args().try_into().map_err(|_| Error::Shape("`each`"))
}

impl Search<'_> {
    /// Relates `each` to its first element and the rest, or to `emp`, as `bounds` says it has one or not.
    pub(super) fn peeling(&self, each: &Term, bounds: &Fact, direction: Direction) -> Result<Fact> {
        let unfolding = self.prover.conjunct(
            &self.prover.by(SeparationRule::EachUnfold, [each.clone()], [])?,
            direction as u32,
        )?;
        let (before, after) = sides(&unfolding)?;
        let conditional = if direction == Direction::Apart { after } else { before };
        let branch = self.prover.conjunct(
            &self.prover.by(SeparationRule::Branch, [conditional.clone()], [bounds])?,
            direction as u32,
        )?;
        match direction {
            Direction::Apart => self.prover.cut(&unfolding, &branch),
            Direction::Together => self.prover.cut(&branch, &unfolding),
        }
    }

    /// Relates `each` to its two parts on either side of `middle`.
    pub(super) fn halving(
        &self,
        facts: &Facts,
        each: &Term,
        middle: &Term,
        direction: Direction,
    ) -> Outcome<Fact> {
        let [low, high, _] = range_parts(each)?;
        let bounds = self.prove(
            facts,
            &Term::and([Term::of(Op::Le, [low, middle])?, Term::of(Op::Le, [middle, high])?])?,
        )?;
        let both_ways =
            self.prover.by(SeparationRule::EachSplit, [each.clone(), middle.clone()], [&bounds])?;
        Ok(self.prover.conjunct(&both_ways, direction as u32)?)
    }

    /// A lemma that takes the first element out of `each`, if its length is a known, modest number.
    pub(super) fn unrolled(&self, facts: &Facts, each: &Term) -> Outcome<Option<Fact>> {
        let [low, high, body] = range_parts(each)?;
        let Some(length) = facts.distance(high, low).filter(|length| *length <= UNROLLED.into())
        else {
            return Ok(None);
        };
        let is_inhabited = Term::of(Op::Lt, [low, high])?;
        if length <= 0.into() {
            return Ok(Some(self.peeling(
                each,
                &self.prove(facts, &is_inhabited.negated()?)?,
                Direction::Apart,
            )?));
        }
        let mut lemma = self.peeling(each, &self.prove(facts, &is_inhabited)?, Direction::Apart)?;
        let Some(index) = low.as_int() else { return Ok(Some(lemma)) };
        // Literal indices stay literals, and `l + 0` is `l`, so that addresses read as they are written.
        let element = body.at(low)?;
        let rest = sides(&lemma)?.1.without(&element)?;
        let tidy_rest = Term::of(Op::Each, [&Term::int(index + 1)?, high, body])?;
        lemma = self.compose(&lemma, &self.transport(facts, &rest, &tidy_rest)?)?;
        let tidy = element.rewrite(|part, _| match part.shape() {
            (Op::Add, [base, offset]) if offset == low && index.bits() == 0 && base.is_closed() => {
                Ok(Some(base.clone()))
            }
            _ => Ok(None),
        })?;
        if tidy != element && *element.op() != Op::Star {
            lemma = self.compose(&lemma, &self.transport(facts, &element, &tidy)?)?;
        }
        Ok(Some(lemma))
    }

    /// `each |- each(…, body)` over the same range, by proving it of every element.
    pub(super) fn recast(&self, facts: &Facts, each: &Term, body: &Term) -> Outcome<Fact> {
        let [low, high, old] = range_parts(each)?;
        let index = self.prover.fresh("i", Sort::Int)?;
        let mut facts = facts.clone();
        facts.add(self.prover.assume(&Term::and([
            Term::of(Op::Le, [low, &index])?,
            Term::of(Op::Lt, [&index, high])?,
        ])?)?);
        let (before, after, root) = (old.at(&index)?, body.at(&index)?, self.hole());
        let start =
            State::new(root, Aim::Entails(Late::known(after.clone())), facts, Names::default());
        for state in self.assume(start, &before)? {
            self.conclude(self.produce(state, &after)?, &after)?;
        }
        let element = self.including(self.build(root)?, &before)?;
        Ok(self.prover.by(
            SeparationRule::EachMonotone,
            [low.clone(), high.clone(), index],
            [&element],
        )?)
    }
}
