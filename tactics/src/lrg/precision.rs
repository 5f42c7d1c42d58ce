//! Precision: two copies of an assertion in one state are paired off, cell by cell.

use palisade_kernel::lrg::{LrgOp, LrgRule, is_cell};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Term};

use super::heap::{address, is_emp};
use super::simplify::flat_map;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Facts, Outcome, Stuck, Unifier, sides};
use crate::quote::quote;

fn matching(other: &Term, fact: &Term) -> Result<Term> {
    Term::of(LrgOp::Matches, [other, fact])
}

/// What a lemma about two instances of one predicate claims of the arguments that may differ.
#[derive(Clone, Copy)]
enum Outputs {
    Agree,
    Unrelated,
}

impl Search<'_> {
    /// Proves a goal `precise(p)`.
    pub(super) fn precise(&self, goal: &Goal) -> Outcome<()> {
        let assertion = goal.left();
        let meaning = self.by_meaning(goal, &self.by(LrgRule::Precise, [assertion], [])?)?;
        let outcome = self.untangling(meaning.clone(), &|first| match self.is_tangled(assertion) {
            true => self.untangling(self.swap(&first)?, &|second| self.coincide(second, Ok)),
            false => self.coincide(first, Ok),
        });
        self.or_else(outcome, || self.precise_in_parts(&meaning)).map_err(|mut stuck| {
            if let Ok(Some(pointer)) = self.unguarded_pointer(goal) {
                let pointer = quote(&pointer);
                stuck.advice.push(format!(
                    "address 0 can be a cell, so the case with a cell at `{pointer}` overlaps the one \
                     where `{pointer} == 0`: add `{pointer} != 0` to it"
                ));
            }
            stuck.needed_for("the precision of", assertion)
        })
    }

    /// An address that is 0 in one case of the assertion of `goal`, and may be 0 in another that has a cell there.
    fn unguarded_pointer(&self, goal: &Goal) -> Outcome<Option<Term>> {
        let claim = goal.left().entails(&Term::bool(true)?)?;
        let cases = self.simplify(goal.reduced(self.hole(), claim))?;
        let mut groups = vec![cases.clone()];
        for case in &cases {
            for predicate in case.left().conjuncts().filter(|it| self.is_recursive(it)) {
                let alone = case.reduced(self.hole(), predicate.entails(case.right())?);
                groups.push(self.unfold_within(alone, predicate)?);
            }
        }
        for group in &groups {
            for (case, other) in group.iter().flat_map(|one| group.iter().map(move |it| (one, it)))
            {
                for pointer in case.left().conjuncts().filter_map(address) {
                    let is_null = pointer.equals(&Term::int(0)?)?;
                    if other.facts.contains(&is_null)
                        && !self.holds(&case.facts, &is_null.negated()?)?
                        && self.cell_at(&other.facts, other.left(), pointer)?.is_none()
                    {
                        return Ok(Some(pointer.clone()));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Proves a goal `p |- matches(q, c)`. `prepare` acts on a goal with `q` on the left, before that is opened.
    pub(super) fn coincide(
        &self,
        goal: Goal,
        prepare: impl Fn(Goal) -> Outcome<Goal>,
    ) -> Outcome<()> {
        let pairs =
            flat_map(self.simplify(goal)?, |first| self.simplify(prepare(self.swap(&first)?)?))?;
        pairs.iter().try_for_each(|pair| self.pair_off(self.swap(pair)?))
    }

    fn swap(&self, goal: &Goal) -> Outcome<Goal> {
        let [other, fact] = [&goal.right().args()[0], &goal.right().args()[1]];
        let [swapped] = self.reduce(
            goal,
            LrgRule::MatchSwap,
            &[],
            &[],
            [other.entails(&matching(goal.left(), fact)?)?],
        );
        Ok(swapped)
    }

    fn pair_off(&self, start: Goal) -> Outcome<()> {
        let mut next = Some(start.clone());
        while let Some(goal) = next {
            let [other, fact] = [&goal.right().args()[0], &goal.right().args()[1]];
            if is_emp(goal.left()) && is_emp(other) {
                self.close(
                    goal.hole,
                    self.by(LrgRule::MatchEmp, [], [&self.prove(&goal.facts, fact)?])?,
                );
                return Ok(());
            }
            let agreement = self
                .coincidence(&goal, goal.left(), other)?
                .ok_or_else(|| self.imprecise(&goal, &start))?;
            let (mine, target) = sides(&agreement)?;
            let rest = goal
                .left()
                .without(mine)?
                .entails(&matching(&other.without(&target.args()[0])?, fact)?)?;
            let [mut rest] = self.reduce(&goal, LrgRule::MatchStar, &[], &[&agreement], [rest]);
            rest.facts.add(self.prover.assume(&target.args()[1])?);
            next = self.unless_absurd(rest)?;
        }
        Ok(())
    }

    fn imprecise(&self, goal: &Goal, start: &Goal) -> Stuck {
        let [first, second] = [start.left(), &start.right().args()[0]].map(quote);
        let mut stuck =
            Stuck::misuse(format!("`{first}` and `{second}` may be different parts of one state"));
        stuck.at_hand = Some(self.at_hand(goal).split_off(goal.left().conjuncts().count()));
        stuck
    }

    /// A fact `u |- matches(v, c)` for a conjunct `u` of `mine` and a conjunct `v` of `theirs`.
    pub(super) fn coincidence(
        &self,
        goal: &Goal,
        mine: &Term,
        theirs: &Term,
    ) -> Outcome<Option<Fact>> {
        for cell in theirs.conjuncts().filter(|conjunct| is_cell(conjunct)) {
            if let Some((own, value)) = self.rival(&goal.facts, mine, cell)?.zip(cell.args().last())
            {
                let agreement = self.by(LrgRule::Agree, [own, value], [])?;
                let claim = own.entails(&matching(cell, &sides(&agreement)?.1.args()[1])?)?;
                return self.restate(&goal.facts, agreement, &claim).map(Some);
            }
        }
        for own in mine.conjuncts().filter(|conjunct| !is_cell(conjunct)) {
            for other in theirs.conjuncts().filter(|conjunct| !is_cell(conjunct)) {
                if let Some(agreement) = self.predicates_agree(goal, own, other)? {
                    return Ok(Some(agreement));
                }
            }
        }
        Ok(None)
    }

    fn predicates_agree(&self, goal: &Goal, own: &Term, other: &Term) -> Outcome<Option<Fact>> {
        let claim = Term::of(LrgOp::Precise, [own])?;
        if own == other
            && let Some(precision) = self.by_theorem(&goal.reduced(goal.hole, claim))?
        {
            let meaning = self.prover.conjunct(&self.by(LrgRule::Precise, [own], [])?, 0)?;
            return Ok(Some(self.prover.modus_ponens(&meaning, &precision)?));
        } else if own.op() != other.op() || !self.is_recursive(own) {
            return self.instance_for(&goal.facts, self.prover.reflexive(own)?, other);
        }
        let mut outputs = Vec::new();
        for (here, there) in own.args().iter().zip(other.args()) {
            outputs.push(
                here != there
                    && !(here.sort().is_data() && self.are_equal(&goal.facts, here, there)?),
            );
        }
        let all_but_first = (0..outputs.len()).map(|position| position > 0 || outputs[0]).collect();
        for (outputs, claim) in [
            (&outputs, Outputs::Agree),
            (&all_but_first, Outputs::Agree),
            (&all_but_first, Outputs::Unrelated),
        ] {
            if let Some(lemma) = self.determinacy(goal, own, outputs, claim)? {
                return self.instance_for(
                    &goal.facts,
                    self.prover.specialise(&lemma, own.args())?,
                    other,
                );
            }
        }
        Ok(None)
    }

    /// From `u |- forall y…. matches(v, c)`, the instance whose `v` is `other`.
    fn instance_for(&self, facts: &Facts, general: Fact, other: &Term) -> Outcome<Option<Fact>> {
        let ((own, target), mut unifier) = (sides(&general)?, Unifier::default());
        let (unknowns, body) = unifier.open(self.prover, &Op::Forall, target)?;
        if *body.op() != LrgOp::Matches.into() || unifier.unify(&body.args()[0], other)?.is_none() {
            return Ok(None);
        }
        unifier.settle()?;
        let values = unknowns.iter().map(|unknown| unifier.apply(unknown));
        let terms = [Ok(target.clone())].into_iter().chain(values).collect::<Result<Vec<_>>>()?;
        let instance =
            self.prover.cut(&general, &self.prover.by(SeparationRule::ForallElim, terms, [])?)?;
        let claim = own.entails(&matching(other, &unifier.apply(&body.args()[1])?)?)?;
        self.attempt(self.restate(facts, instance, &claim))
    }

    /// By induction, `forall x…. P(x…) |- forall y…. matches(P(x…, y…), c)`, for the symbol `P` of
    /// `predicate`. The second instance has its own variables `y…` for the `outputs`.
    fn determinacy(
        &self,
        goal: &Goal,
        predicate: &Term,
        outputs: &[bool],
        claim: Outputs,
    ) -> Outcome<Option<Fact>> {
        let (mut params, mut args, mut others, mut equations) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (sort, is_output) in
            predicate.as_symbol().iter().flat_map(|symbol| symbol.params.iter()).zip(outputs)
        {
            let (param, other) =
                (self.prover.fresh("x", sort.clone())?, self.prover.fresh("y", sort.clone())?);
            if *is_output && sort.is_data() {
                equations.extend(
                    matches!(claim, Outputs::Agree).then(|| param.equals(&other)).transpose()?,
                );
                others.push(other.clone());
                args.push(other);
            } else {
                args.push(param.clone());
            }
            params.push(param);
        }
        let (first, second) = (predicate.with_args(params.clone())?, predicate.with_args(args)?);
        let target = matching(&second, &Term::and(equations)?)?;
        let invariant = target.quantified(&Op::Forall, &others)?;
        let statement = first.entails(&invariant)?.quantified(&Op::Forall, &params)?;
        self.once(goal, &statement, |whole| {
            let mut step = self.induct(&whole, &first, &invariant)?;
            for (position, other) in others.iter().enumerate() {
                let claim = step
                    .left()
                    .entails(&target.quantified(&Op::Forall, &others[position + 1..])?)?;
                [step] = self.reduce(&step, SeparationRule::ForallIntro, &[other], &[], [claim]);
            }
            self.coincide(step, |swapped| self.unfold(swapped, &second))
        })
    }

    /// A proof of the closed `statement`, which `prove` is given at most one chance to find.
    pub(super) fn once(
        &self,
        goal: &Goal,
        statement: &Term,
        prove: impl FnOnce(Goal) -> Outcome<()>,
    ) -> Outcome<Option<Fact>> {
        let alone = Goal { facts: Facts::default(), checked: 0, ..goal.clone() };
        match self.recall(&alone, statement) {
            None if self.refused.borrow_mut().insert(statement.clone()) => {
                self.attempt(self.lemma_by(&alone, statement, prove))
            }
            known => Ok(known),
        }
    }
}
