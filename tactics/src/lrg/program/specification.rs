//! A theorem about a command, and finding its precondition in a goal.

use palisade_kernel::lrg::{LrgOp, Triple};
use palisade_kernel::{Op, Term};

use crate::goal::{Instance, Lemma, Outcome, Stuck, Unifier};
use crate::lrg::claims::Depth;
use crate::lrg::goal::{Failure, Goal, attempt, flat_map};
use crate::lrg::matching::extract;
use crate::lrg::shared::open_private;
use crate::lrg::simplify::{Simplifier, simplify};
use crate::{Fact, Prover};

/// A theorem's triple about one command, with unknowns for what the command does not determine.
pub(super) struct Specification {
    instance: Instance,
    name: String,
    unifier: Unifier,
    triple: Triple,
    command: Term,
}

impl Specification {
    pub(super) fn new(prover: &Prover, lemma: &Lemma, command: &Term) -> Outcome<Specification> {
        let mut unifier = Unifier::default();
        let instance = lemma.instance(prover, &mut unifier)?;
        let misfit = || Failure::NotAbout(lemma.name.clone(), command.clone());
        let triple = Triple::of(&instance.claim).map_err(|_| misfit())?;
        for equation in unifier.unify(&triple.command, command)?.ok_or_else(misfit)? {
            unifier.solve(&unifier.apply(&equation)?)?;
        }
        let (name, command) = (lemma.name.clone(), command.clone());
        Ok(Specification { instance, name, unifier, triple, command })
    }

    pub(super) fn is_concurrent(&self) -> bool {
        self.triple.sharing.is_some()
    }

    /// Finds the precondition `p` in `heap`. Gives `part |- p`, and the triple at the values found.
    pub(super) fn instantiate(&self, goal: &Goal<'_>, heap: &Term) -> Outcome<(Fact, Fact)> {
        let Specification { instance, name, unifier, triple, command } = self;
        let (wanted, mut values) = (unifier.apply(&triple.pre)?, unifier.clone());
        let purpose = |stuck: Stuck| {
            stuck.needed_for(format!("the theorem `{name}`, whose precondition is"), &wanted)
        };
        let found = extract(goal, heap, &wanted, &mut values).map_err(purpose)?;
        let fact = instance.conclude(goal.proof(), &goal.facts, &values).map_err(purpose)?;
        let claim = Triple { command: command.clone(), ..Triple::of(fact.claim())? }.claim()?;
        Ok((found, goal.proof().restate(&goal.facts, fact, &claim)?))
    }
}

/// Whether `lemma` is a triple about `command`.
pub(crate) fn is_about(prover: &Prover, lemma: &Lemma, command: &Term) -> bool {
    matches!(lemma.core().shape(), (Op::Lrg(LrgOp::Sequential | LrgOp::Concurrent), [_, subject, ..])
        if subject.op() == command.op())
        && Specification::new(prover, lemma, command).is_ok()
}

/// The latest theorem at hand that is about `command`.
pub(super) fn theorem_about(goal: &Goal<'_>, command: &Term) -> Option<Lemma> {
    goal.lemmas.iter().rfind(|lemma| is_about(goal.prover(), lemma, command)).cloned()
}

/// Opens as little of the precondition of `goal` as lets `find` succeed, since a closed assertion
/// stays stable. Gives each case, with what was found in it.
pub(super) fn open_until<'a, T>(
    goal: Goal<'a>,
    mut find: impl FnMut(&Goal<'a>) -> Outcome<T>,
) -> Outcome<Vec<(Goal<'a>, T)>> {
    let invariant = goal.triple()?.sharing.map_or(Term::star([])?, |sharing| sharing.invariant);
    let mut find = |case: &Goal<'a>| Ok((case.clone(), find(case)?));
    flat_map(open_private(goal, &invariant)?, |case| {
        let is_closed = |it: &&Term| !Simplifier::FULL.is_done(case.definitions(), it);
        let closed = case.left().conjuncts().filter(is_closed).cloned();
        for part in [Term::star([])?].into_iter().chain(closed) {
            let opened = case.on_part(&part, simplify)?;
            if let Some(found) = attempt(opened.iter().map(&mut find).collect())? {
                return Ok(found);
            }
        }
        flat_map(simplify(case)?, |heap| Depth::FULL.refine(heap, &mut find))
    })
}
