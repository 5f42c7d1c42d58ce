//! A thread's postcondition, in the form that PAR needs: `exists x…. private ** shared`.
//!
//! The variables link the two parts, as in `exists v. var(t, v) ** AtLeast(x, v)`. If there are several
//! cases, one more variable says which of them both parts are in.

use palisade_kernel::{Op, Sort, Term};

use crate::Fact;
use crate::goal::{Outcome, Unifier, any_of, sides};
use crate::lrg::claims::Depth;
use crate::lrg::form::with_facts;
use crate::lrg::goal::{Failure, Goal, attempt, flat_map};
use crate::lrg::matching::extract;
use crate::lrg::shared::{Mark, locals, open_private, shared_part};
use crate::lrg::simplify::simplify;

/// The assertion `exists variables…. body`.
pub(super) struct Postcondition {
    pub(super) variables: Vec<Term>,
    pub(super) body: Term,
    /// `shared |- I`, for some conjuncts of the body and any values of the variables.
    pub(super) within: Fact,
}

impl Postcondition {
    /// A form that `post` entails, whose shared part entails `invariant`.
    pub(super) fn of(goal: &Goal<'_>, post: &Term, invariant: &Term) -> Outcome<Postcondition> {
        if let Some(within) = shared_part(goal, post, invariant)? {
            return Ok(Postcondition { variables: Vec::new(), body: post.clone(), within });
        }
        let (mark, start) = (Mark::at(goal)?, goal.subgoal(post.entails(post)?));
        let cases =
            attempt(flat_map(open_private(start, invariant)?, |case| divided(case, invariant)))?;
        let misfit =
            || Failure::NoSharedPart { assertion: post.clone(), invariant: invariant.clone() };
        let (cases, tag) = (cases.ok_or_else(misfit)?, goal.prover().fresh("case", Sort::Int)?);
        let (mut privates, mut shareds) = (Vec::new(), Vec::new());
        for (number, (case, shared)) in cases.iter().enumerate() {
            let which =
                Vec::from_iter((cases.len() > 1).then_some(tag.equals(&Term::int(number)?)?));
            privates.push(with_facts(&case.left().without(shared)?, &which)?);
            shareds.push(with_facts(shared, &[which, mark.learnt(case)].concat())?);
        }
        let shared = any_of(shareds)?;
        let body = any_of(privates)?.beside(&shared)?;
        let within = goal.lemma(&shared.entails(invariant)?)?;
        Ok(Postcondition { variables: locals(&body, |it| !mark.knows(it)), body, within })
    }

    pub(super) fn assertion(&self) -> Outcome<Term> {
        Ok(self.body.quantified(&Op::Exists, &self.variables)?)
    }
}

/// The cases of `goal`, each with the conjuncts on its left that entail `invariant`.
fn divided<'a>(goal: Goal<'a>, invariant: &Term) -> Outcome<Vec<(Goal<'a>, Term)>> {
    if let Some(within) = shared_part(&goal, goal.left(), invariant)? {
        return Ok(vec![(goal, sides(&within)?.0.clone())]);
    }
    let find = &mut |case: &Goal<'a>| {
        let within = extract(case, case.left(), invariant, &mut Unifier::default())?;
        Ok((case.clone(), sides(&within)?.0.clone()))
    };
    flat_map(simplify(goal)?, |heap| Depth::FULL.refine(heap, find))
}
