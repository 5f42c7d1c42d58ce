//! The structural rules on triples: sequence, consequence and rearranging.

use palisade_kernel::Term;
use palisade_kernel::lrg::{LrgRule, Sharing, Triple};

use crate::Fact;
use crate::goal::Outcome;
use crate::lrg::claims::entail;
use crate::lrg::form::split_first;
use crate::lrg::goal::{Goal, Premise};

/// `goal` as a concurrent triple, with nothing shared if it was sequential. Also what it shares.
pub(super) fn concurrent(goal: Goal<'_>) -> Outcome<(Goal<'_>, Sharing)> {
    let triple = goal.triple()?;
    if let Some(sharing) = triple.sharing {
        return Ok((goal, sharing));
    }
    let claim = Triple { sharing: Some(Sharing::none()?), ..triple }.claim()?;
    Ok((goal.reduce(LrgRule::Alone, &[], &[], claim), Sharing::none()?))
}

/// `goal` with a command that takes the same steps and starts with a simpler one.
pub(super) fn rearrange<'a>(goal: &Goal<'a>) -> Outcome<Goal<'a>> {
    let triple = goal.triple()?;
    let head = split_first(&triple.command).0;
    if head.as_symbol().is_some() {
        goal.sources().record_body(head, &goal.definitions().unfold(head)?);
    }
    let command = goal.prover().theory().rearranged(&triple.command)?;
    let claim = triple.with(&triple.pre, &command, &triple.post)?;
    Ok(goal.reduce(LrgRule::Rearrange, &[&triple.command], &[], claim))
}

/// What is left of `goal` once `premise` proves the triple `done` about its first command, or about
/// all of them.
pub(super) fn advance<'a>(goal: &Goal<'a>, premise: Premise, done: &Triple) -> Outcome<Goal<'a>> {
    let triple = goal.triple()?;
    let Some(rest) = split_first(&triple.command).1.filter(|_| triple.command != done.command)
    else {
        return by_consequence(goal, premise, done);
    };
    let next = goal.subgoal(triple.with(&done.post, rest, &triple.post)?);
    goal.justify(LrgRule::Sequence, &[], vec![premise, Premise::from(&next)]);
    Ok(next)
}

/// As [`advance`], for a triple that is proved already.
pub(super) fn advance_by<'a>(goal: &Goal<'a>, done: &Fact) -> Outcome<Goal<'a>> {
    advance(goal, done.into(), &Triple::of(done.claim())?)
}

/// CSQ: `wanted`, from `triple`.
pub(super) fn consequence(goal: &Goal<'_>, triple: &Fact, wanted: &Triple) -> Outcome<Fact> {
    let given = Triple::of(triple.claim())?;
    if given == *wanted {
        return Ok(triple.clone());
    }
    let inner = goal.subgoal(wanted.claim()?);
    entail(by_consequence(&inner, triple.into(), &given)?)?;
    inner.build()
}

/// Proves `goal` by CSQ from the triple `given`, which `premise` proves. Gives the entailment
/// between the postconditions.
fn by_consequence<'a>(goal: &Goal<'a>, premise: Premise, given: &Triple) -> Outcome<Goal<'a>> {
    let wanted = goal.triple()?;
    let implication = |from: &Term, to: &Term, what: &str| match from == to {
        true => goal.rules().reflexive(from),
        false => goal.lemma(&from.entails(to)?).map_err(|stuck| stuck.needed_for(what, to)),
    };
    let end = goal.subgoal(given.post.entails(&wanted.post)?);
    let start = implication(&wanted.pre, &given.pre, "the precondition")?;
    let mut premises = vec![premise, Premise::Proved(start), Premise::from(&end)];
    if let Some(new) = &wanted.sharing {
        let (old, [rely, guarantee]) = (given.shared()?, goal.conditions(new).fences()?);
        let conditions = [
            implication(&new.rely, &old.rely, "the rely")?,
            implication(&old.guarantee, &new.guarantee, "the guarantee")?,
            goal.conditions(new).both_within(&wanted.pre, &wanted.post)?,
            rely,
            guarantee,
        ];
        premises.extend(conditions.map(Premise::Proved));
    }
    goal.justify(LrgRule::Consequence, &[&goal.claim], premises);
    Ok(end)
}
