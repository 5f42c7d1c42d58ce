//! Septraction on the right.
//!
//! No rule of the kernel says that a state exists. So the part that a septraction adds must be
//! empty, or lie beside it, or be promised by a septraction on the left.

use palisade_kernel::lrg::{LrgOp, LrgRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Term};

use crate::Fact;
use crate::goal::{Outcome, sides};
use crate::lrg::form::has;
use crate::lrg::goal::{Goal, attempt};

/// `source |- wanted`, if that is a septraction that follows from another or adds nothing.
pub(super) fn septraction(goal: &Goal<'_>, source: &Term, wanted: &Term) -> Outcome<Option<Fact>> {
    if *wanted.op() != LrgOp::Septract.into() {
        return Ok(None);
    } else if source.op() == wanted.op()
        && let Some(fact) = attempt(sidewise(goal, source, wanted))?
    {
        return Ok(Some(fact));
    }
    let (rules, emp) = (goal.rules(), Term::star([])?);
    let (itself, empty) = (rules.reflexive(source)?, Term::of(LrgOp::Septract, [&emp, source])?);
    let Some(weakening) = attempt(sidewise(goal, &empty, wanted))? else { return Ok(None) };
    let steps = [
        rules.by(SeparationRule::AndIntro, [], [&itself, &itself])?,
        rules.by(LrgRule::SeptractIntro, [&emp, source, source], [])?,
        rules.by(SeparationRule::AndElim, [&Term::of(Op::And, [source, &empty])?, &empty], [])?,
    ];
    steps.iter().try_rfold(weakening, |rest, step| rules.cut(step, &rest)).map(Some)
}

/// `from |- to` for two septractions, each side of one entailing that of the other.
fn sidewise(goal: &Goal<'_>, from: &Term, to: &Term) -> Outcome<Fact> {
    let mut chain = goal.rules().reflexive(from)?;
    for (position, (old, new)) in from.args().iter().zip(to.args()).enumerate() {
        let step =
            goal.rules().monotone(sides(&chain)?.1, position, &goal.lemma(&old.entails(new)?)?)?;
        chain = goal.rules().cut(&chain, &step)?;
    }
    Ok(chain)
}

/// `goal` with `(p ** true) && q` for a `p ** septract(p, q)` on its right, if it has one.
pub(super) fn rejoined<'a>(goal: &Goal<'a>) -> Outcome<Option<Goal<'a>>> {
    let (right, truth, rules) = (goal.right(), Term::bool(true)?, goal.rules());
    for conjunct in right.conjuncts() {
        if let (Op::Lrg(LrgOp::Septract), [part, whole]) = conjunct.shape()
            && has(right, &part.beside(conjunct)?)
        {
            let padded = Term::of(Op::And, [&truth, conjunct])?;
            let elimination = rules.by(SeparationRule::AndElim, [&padded, conjunct], [])?;
            let introduction = rules.by(LrgRule::SeptractIntro, [part, &truth, whole], [])?;
            let lemma =
                rules.cut(&introduction, &rules.cut(&elimination, &rules.reflexive(right)?)?)?;
            return goal.strengthen(lemma).map(Some);
        }
    }
    Ok(None)
}
