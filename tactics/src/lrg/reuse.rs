//! Using a triple that is proved already, where more is shared: FRAME, with the frame found.

use palisade_kernel::lrg::{LrgOp, LrgRule, Sharing, Triple, same, transition};
use palisade_kernel::{Op, Term};

use super::entail::EFFORT;
use super::execute::split_first;
use super::heap::is_emp;
use super::simplify::flat_map;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Instance, Lemma, Outcome, Stuck, Unifier};
use crate::quote::quote;

/// A theorem's triple, at unknowns.
pub(super) struct Specification {
    instance: Instance,
    name: String,
    unifier: Unifier,
    triple: Triple,
    /// The command that it is used for.
    command: Term,
}

impl Search<'_> {
    /// `lemma` as a triple about `command`, if it is one.
    pub(super) fn specification(&self, lemma: &Lemma, command: &Term) -> Outcome<Specification> {
        let mut unifier = Unifier::default();
        let instance = lemma.instance(self.prover, &mut unifier)?;
        let misfit = || {
            Stuck::misuse(format!("`{}` is not a triple about `{}`", lemma.name, quote(command)))
        };
        let triple = Triple::of(&instance.claim).map_err(|_| misfit())?;
        for equation in unifier.unify(&triple.command, command)?.ok_or_else(misfit)? {
            unifier.solve(&unifier.apply(&equation)?)?;
        }
        Ok(Specification {
            instance,
            name: lemma.name.clone(),
            unifier,
            triple,
            command: command.clone(),
        })
    }

    pub(super) fn is_about(&self, lemma: &Lemma, command: &Term) -> bool {
        let subject = matches!(lemma.core().op(), Op::Lrg(LrgOp::Sequential | LrgOp::Concurrent))
            .then(|| &lemma.core().args()[1]);
        subject.is_some_and(|subject| subject.op() == command.op())
            && self.specification(lemma, command).is_ok()
    }

    /// Finds the precondition of `specification` in `heap`. Gives `part |- p`, and the triple at the values found.
    pub(super) fn instantiate(
        &self,
        goal: &Goal,
        heap: &Term,
        specification: &Specification,
    ) -> Outcome<(Fact, Fact)> {
        let Specification { instance, name, unifier, triple, command } = specification;
        let (wanted, mut values) = (unifier.apply(&triple.pre)?, unifier.clone());
        let purpose = |stuck: Stuck| {
            stuck.needed_for(format!("the theorem `{name}`, whose precondition is"), &wanted)
        };
        let found = self.extract(goal, heap, &wanted, &mut values).map_err(purpose)?;
        let fact = instance.conclude(self, &goal.facts, &values).map_err(purpose)?;
        let claim = Triple { command: command.clone(), ..Triple::of(fact.claim())? }.claim()?;
        Ok((found, self.restate(&goal.facts, fact, &claim)?))
    }

    /// `triple` as a concurrent one.
    pub(super) fn lifted(&self, triple: Fact) -> Outcome<Fact> {
        if *triple.claim().op() == LrgOp::Sequential.into() {
            self.by(LrgRule::Env, [], [&triple])
        } else {
            Ok(triple)
        }
    }

    /// Runs the first command of `goal`, or all of them, by `lemma`.
    pub(super) fn reuse(&self, goal: Goal, lemma: &Lemma) -> Outcome<Vec<Goal>> {
        let whole = goal.triple()?.command;
        let command = if self.is_about(lemma, &whole) { &whole } else { split_first(&whole).0 };
        let specification = self.specification(lemma, command)?;
        let goal =
            if specification.triple.sharing.is_some() { self.concurrent(goal)?.0 } else { goal };
        let cases =
            self.open_until(goal, &mut |case| self.instantiate(case, case.left(), &specification))?;
        flat_map(cases, |(case, (found, triple))| self.framed(self.weaken(case, found)?, triple))
    }

    /// Opens as little of the left side of `goal` as lets `attempt` succeed. Gives each case, with its result.
    pub(super) fn open_until<T>(
        &self,
        goal: Goal,
        attempt: &mut dyn FnMut(&Goal) -> Outcome<T>,
    ) -> Outcome<Vec<(Goal, T)>> {
        let invariant = goal.triple()?.sharing.map_or(Term::star([])?, |sharing| sharing.invariant);
        let mut attempt = |case: &Goal| Ok((case.clone(), attempt(case)?));
        flat_map(self.open_private(goal, &invariant)?, |case| {
            let closed =
                case.left().conjuncts().filter(|conjunct| !self.is_simple(conjunct, &|_| false));
            for part in [Term::star([])?].into_iter().chain(closed.cloned()) {
                let opened = self.on_part(&case, &part, |inner| self.simplify(inner))?;
                if let Some(found) = self.attempt(opened.iter().map(&mut attempt).collect())? {
                    return Ok(found);
                }
            }
            flat_map(self.simplify(case)?, |heap| self.persist(heap, EFFORT, &mut attempt))
        })
    }

    /// Goes on from `goal` by `triple`, whose precondition is at hand, with all the rest as the frame.
    pub(super) fn framed(&self, goal: Goal, triple: Fact) -> Outcome<Vec<Goal>> {
        let pre = Triple::of(triple.claim())?.pre;
        let rest = goal.left().without(&pre)?;
        let Some(sharing) = goal.triple()?.sharing else {
            return Ok(vec![
                self.advance_by(&goal, &self.by(LrgRule::SequentialFrame, [&rest], [&triple])?)?,
            ]);
        };
        let triple = self.lifted(triple)?;
        let more = self.remainder(&goal, &sharing, Triple::of(triple.claim())?.shared()?)?;
        let advance = |case: &Goal, framed: Fact| {
            let fitted = Triple { sharing: Some(sharing.clone()), ..Triple::of(framed.claim())? };
            self.advance_by(case, &self.consequence(case, &framed, &fitted)?)
        };
        if more == Sharing::none()? {
            return Ok(vec![advance(&goal, self.frame_private(&goal, &triple, &rest)?)?]);
        }
        let cases = self.on_part(&goal, &rest, |inner| self.settle(inner, &more))?;
        flat_map(cases, |case| {
            let shared = case
                .shared_under(&more)
                .ok_or_else(|| Stuck::misuse("the frame is not known to be stable"))?;
            let private = case.left().without(&pre)?.without(&shared.assertion)?;
            Ok(vec![advance(&case, self.frame(&case, &triple, &shared, &private)?)?])
        })
    }

    /// What `outer` shares beyond `inner`: FRAME's `R′; G′; I′`.
    fn remainder(&self, goal: &Goal, outer: &Sharing, inner: &Sharing) -> Outcome<Sharing> {
        match self.conjuncts_of(&outer.invariant)?.without(&self.conjuncts_of(&inner.invariant)?) {
            _ if is_emp(&inner.invariant) => Ok(outer.clone()),
            Ok(invariant) if !is_emp(&invariant) => Ok(Sharing {
                rely: self.restricted(goal, &outer.rely, &invariant)?,
                guarantee: same(&invariant)?,
                invariant,
            }),
            _ => Ok(Sharing::none()?),
        }
    }

    /// The conjuncts of `action` that `invariant` fences: one, or all but one. Failing that, all that it could allow.
    pub(super) fn restricted(&self, goal: &Goal, action: &Term, invariant: &Term) -> Outcome<Term> {
        let whole = self.conjuncts_of(action)?;
        let others = whole
            .conjuncts()
            .filter_map(|conjunct| whole.without(conjunct).ok())
            .filter(|rest| *rest.op() == Op::Star);
        for part in whole.conjuncts().cloned().chain(others) {
            if self.is_fenced(goal, invariant, &part)? {
                return Ok(part);
            }
        }
        Ok(transition(invariant, invariant)?)
    }

    /// `term`, with each name that stands for a `**` of other names unfolded.
    pub(super) fn conjuncts_of(&self, term: &Term) -> Outcome<Term> {
        let (mut waiting, mut parts): (Vec<Term>, _) =
            (term.conjuncts().cloned().collect(), Vec::new());
        while let Some(next) = waiting.pop() {
            self.spend(1)?;
            let body =
                self.is_abbreviation(&next).then(|| self.theory().unfold(&next)).transpose()?;
            match body.filter(|body| matches!(body.op(), Op::Star | Op::Named(_))) {
                Some(body) => waiting.extend(body.conjuncts().cloned()),
                None => parts.push(next),
            }
        }
        Ok(Term::star(parts)?)
    }
}
