//! Showing that two heaps within one state are the same part of it, conjunct by conjunct.
//!
//! An *agreement* is a fact `u |- matches(v, c)`: where `u` and `v` both hold within one state, they
//! hold of the same part, and the formula `c` is true. Precision and septraction both rest on these.

use palisade_kernel::lrg::{LrgOp, LrgRule, is_cell};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Term};

use super::simplify;
use crate::Fact;
use crate::goal::{Outcome, Stuck, Unifier, sides};
use crate::lrg::form::is_emp;
use crate::lrg::goal::{Failure, Goal, attempt, flat_map};
use crate::lrg::matching::Locator;

fn matches(other: &Term, fact: &Term) -> Result<Term> {
    Term::of(LrgOp::Matches, [other, fact])
}

/// What a lemma about two instances of one predicate claims of the arguments that may differ.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outputs {
    Agree,
    Unrelated,
}

/// Proves a goal `p |- matches(q, c)`.
pub(crate) fn prove_matches(goal: Goal<'_>) -> Outcome<()> {
    pair_cases(goal, Ok)
}

/// As [`prove_matches`]. `prepare` acts on a goal with `q` on the left, before that is opened.
fn pair_cases<'a>(goal: Goal<'a>, prepare: impl Fn(Goal<'a>) -> Outcome<Goal<'a>>) -> Outcome<()> {
    let pairs = flat_map(simplify(goal)?, |first| simplify(prepare(first.swap()?)?))?;
    pairs.iter().try_for_each(|pair| pair_conjuncts(&pair.swap()?))
}

/// Proves a goal `p |- matches(q, c)` in which `p` and `q` are heaps.
fn pair_conjuncts(start: &Goal<'_>) -> Outcome<()> {
    let mut next = Some(start.clone());
    while let Some(goal) = next {
        let [other, fact] = [&goal.right().args()[0], &goal.right().args()[1]];
        if is_emp(goal.left()) && is_emp(other) {
            goal.close(goal.rules().by(LrgRule::MatchEmp, [], [&goal.prove(fact)?])?);
            return Ok(());
        }
        let Some(agreement) = agreement(&goal, goal.left(), other)? else {
            let cases = Failure::Imprecise(start.left().clone(), start.right().args()[0].clone());
            let mut stuck = Stuck::from(cases);
            stuck.at_hand = Some(goal.stated_facts().cloned().collect());
            return Err(stuck);
        };
        let (mine, target) = sides(&agreement)?;
        let theirs = matches(&other.without(&target.args()[0])?, fact)?;
        let claim = goal.left().without(mine)?.entails(&theirs)?;
        let mut rest = goal.reduce(LrgRule::MatchStar, &[], &[&agreement], claim);
        rest.facts.add(goal.prover().assume(&target.args()[1])?);
        next = rest.unless_absurd()?;
    }
    Ok(())
}

/// An agreement between some conjunct of `mine` and some conjunct of `theirs`.
pub(super) fn agreement(goal: &Goal<'_>, mine: &Term, theirs: &Term) -> Outcome<Option<Fact>> {
    for cell in theirs.conjuncts().filter(|conjunct| is_cell(conjunct)) {
        if let Some((own, value)) = Locator::new(goal, mine).alias_of(cell)?.zip(cell.args().last())
        {
            let agreement = goal.rules().by(LrgRule::Agree, [own, value], [])?;
            let claim = own.entails(&matches(cell, &sides(&agreement)?.1.args()[1])?)?;
            return goal.proof().restate(&goal.facts, agreement, &claim).map(Some);
        }
    }
    for own in mine.conjuncts().filter(|conjunct| !is_cell(conjunct)) {
        for other in theirs.conjuncts().filter(|conjunct| !is_cell(conjunct)) {
            if let Some(agreement) = predicates_agree(goal, own, other)? {
                return Ok(Some(agreement));
            }
        }
    }
    Ok(None)
}

/// The agreement of `own` with `other`: by a theorem on precision, by an induction hypothesis that
/// `own` is, or by an induction of its own.
fn predicates_agree(goal: &Goal<'_>, own: &Term, other: &Term) -> Outcome<Option<Fact>> {
    let rules = goal.rules();
    if own == other
        && let Some(precision) = goal.by_theorem(&Term::of(LrgOp::Precise, [own])?)?
    {
        return rules.meaning(LrgRule::Precise, [own], &precision).map(Some);
    } else if own.op() != other.op() || !goal.definitions().is_recursive(own) {
        return instance_for(goal, &rules.reflexive(own)?, other);
    }
    let mut differs = Vec::new();
    for (here, there) in own.args().iter().zip(other.args()) {
        let is_equal = here == there
            || here.sort().is_data() && goal.proof().are_equal(&goal.facts, here, there)?;
        differs.push(!is_equal);
    }
    let all_but_first = (0..differs.len()).map(|position| position > 0 || differs[0]).collect();
    for (outputs, claim) in [
        (&differs, Outputs::Agree),
        (&all_but_first, Outputs::Agree),
        (&all_but_first, Outputs::Unrelated),
    ] {
        if let Some(lemma) = determinacy(goal, own, outputs, claim)? {
            return instance_for(goal, &goal.prover().specialise(&lemma, own.args())?, other);
        }
    }
    Ok(None)
}

/// From `u |- forall y…. matches(v, c)`, the instance whose `v` is `other`.
fn instance_for(goal: &Goal<'_>, general: &Fact, other: &Term) -> Outcome<Option<Fact>> {
    let ((own, target), mut unifier, prover) = (sides(general)?, Unifier::default(), goal.prover());
    let (unknowns, body) = unifier.open(prover, &Op::Forall, target)?;
    if *body.op() != LrgOp::Matches.into() || unifier.unify(&body.args()[0], other)?.is_none() {
        return Ok(None);
    }
    unifier.settle()?;
    let values = unknowns.iter().map(|unknown| unifier.apply(unknown));
    let terms = [Ok(target.clone())].into_iter().chain(values).collect::<Result<Vec<_>>>()?;
    let instance = prover.cut(general, &prover.by(SeparationRule::ForallElim, terms, [])?)?;
    let claim = own.entails(&matches(other, &unifier.apply(&body.args()[1])?)?)?;
    attempt(goal.proof().restate(&goal.facts, instance, &claim))
}

/// By induction, `forall x…. P(x…) |- forall y…. matches(P(x…, y…), c)`, for the symbol `P` of
/// `predicate`. The second instance has its own variables `y…` for the `outputs`.
fn determinacy(
    goal: &Goal<'_>,
    predicate: &Term,
    outputs: &[bool],
    claim: Outputs,
) -> Outcome<Option<Fact>> {
    let [mut params, mut args, mut others, mut equations] = [const { Vec::new() }; 4];
    let sorts = predicate.as_symbol().into_iter().flat_map(|symbol| symbol.params.iter());
    for (sort, is_output) in sorts.zip(outputs) {
        let (param, other) =
            (goal.prover().fresh("x", sort.clone())?, goal.prover().fresh("y", sort.clone())?);
        if *is_output && sort.is_data() {
            equations.extend((claim == Outputs::Agree).then(|| param.equals(&other)).transpose()?);
            others.push(other.clone());
            args.push(other);
        } else {
            args.push(param.clone());
        }
        params.push(param);
    }
    let (first, second) = (predicate.with_args(params.clone())?, predicate.with_args(args)?);
    let target = matches(&second, &Term::and(equations)?)?;
    let invariant = target.quantified(&Op::Forall, &others)?;
    let statement = first.entails(&invariant)?.quantified(&Op::Forall, &params)?;
    goal.closed_lemma(&statement, |whole| {
        let mut step = whole.induct(&first, &invariant)?;
        for (position, other) in others.iter().enumerate() {
            let rest = target.quantified(&Op::Forall, &others[position + 1..])?;
            step = step.reduce(
                SeparationRule::ForallIntro,
                &[other],
                &[],
                step.left().entails(&rest)?,
            );
        }
        pair_cases(step, |swapped| swapped.unfold(&second))
    })
}
