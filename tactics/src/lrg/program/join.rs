//! From the states at the ends of some paths to one assertion, and back.

use palisade_kernel::lrg::Triple;
use palisade_kernel::{Op, Sort, Term};

use super::Executor;
use crate::Fact;
use crate::goal::{Outcome, any_of};
use crate::lrg::form::with_facts;
use crate::lrg::goal::Goal;
use crate::lrg::shared::{Mark, locals};
use crate::lrg::simplify::{simplify, simplify_all};

/// The end of one path.
pub(super) struct Leaf<'a> {
    pub(super) goal: Goal<'a>,
    /// What the path has learnt.
    pub(super) facts: Vec<Term>,
    /// The variables that it has made.
    variables: Vec<Term>,
    /// The heap and those facts.
    body: Term,
    /// The body, for some values of the variables.
    case: Term,
}

/// The ends of all paths, and the assertion that one of them is reached.
pub(super) struct Join<'a> {
    pub(super) assertion: Term,
    pub(super) leaves: Vec<Leaf<'a>>,
    /// Where the paths began.
    pub(super) mark: Mark,
}

/// A goal for `triple`, with a variable for its postcondition. Also that variable.
pub(super) fn open_ended<'a>(goal: &Goal<'a>, triple: &Triple) -> Outcome<(Goal<'a>, Term)> {
    let post = goal.prover().fresh("post", Sort::Pred)?;
    let mut start = goal.subgoal(triple.with(&triple.pre, &triple.command, &post)?);
    if let Some(sharing) = &triple.sharing {
        start.facts.add(goal.prover().assume(&sharing.is_within(&post)?)?);
    }
    Ok((start, post))
}

impl<'a> Join<'a> {
    /// The sequential triple of `command` from `pre`, with all that it can end in.
    pub(super) fn of_command(
        goal: &Goal<'a>,
        pre: Term,
        command: Term,
    ) -> Outcome<(Fact, Join<'a>)> {
        let triple = Triple { pre, command, post: Term::bool(true)?, sharing: None };
        Join::infer(goal, &triple, |start, _| simplify_all(Executor::TO_THE_END.run(start)?))
    }

    /// Proves `triple` with the postcondition that joins the entailments that `run` leaves of it.
    ///
    /// It is proved for any postcondition that the join entails, and then at the join itself.
    pub(super) fn infer(
        goal: &Goal<'a>,
        triple: &Triple,
        run: impl FnOnce(Goal<'a>, Mark) -> Outcome<Vec<Goal<'a>>>,
    ) -> Outcome<(Fact, Join<'a>)> {
        let ((start, post), prover) = (open_ended(goal, triple)?, goal.prover());
        let mark = Mark::at(&start)?;
        let ends = run(start.clone(), mark)?.into_iter().map(|end| Leaf::new(end, mark));
        let leaves = ends.collect::<Outcome<Vec<_>>>()?;
        let assertion = any_of(leaves.iter().map(|leaf| leaf.case.clone()).collect())?;
        let join = Join { assertion, leaves, mark };
        let inclusion = prover.assume(&join.assertion.entails(&post)?)?;
        for leaf in &join.leaves {
            leaf.goal.close(prover.cut(&join.reached_by(leaf)?, &inclusion)?);
        }
        let mut fact = prover.discharge(inclusion.claim(), &start.build()?)?;
        let mut conditions = vec![prover.reflexive(&join.assertion)?];
        if let Some(sharing) = &triple.sharing {
            fact = prover.discharge(&sharing.is_within(&post)?, &fact)?;
            conditions.push(goal.lemma_by(&sharing.is_within(&join.assertion)?, |whole| {
                join.reopen(whole)?.iter().try_for_each(|case| {
                    case.conditions(sharing).within(case.left()).map(|fact| case.close(fact))
                })
            })?);
        }
        let general = prover.generalise(&fact, &[post])?;
        let fact = prover.specialise(&general, std::slice::from_ref(&join.assertion))?;
        let fact = conditions.iter().try_rfold(fact, |fact, it| prover.modus_ponens(&fact, it))?;
        Ok((fact, join))
    }

    /// That the heap of `leaf` entails the join.
    pub(super) fn reached_by(&self, leaf: &Leaf<'_>) -> Outcome<Fact> {
        let Leaf { goal, variables, body, case, .. } = leaf;
        let introduction = goal.proof().introduce(&self.assertion, case, variables)?;
        if body == goal.left() {
            return Ok(introduction);
        }
        goal.rules().cut(&goal.rules().guarded(&goal.facts, goal.left(), body)?, &introduction)
    }

    /// Splits the join, which `goal` has at hand, into its leaves, each as its path left it.
    pub(super) fn reopen(&self, goal: Goal<'a>) -> Outcome<Vec<Goal<'a>>> {
        goal.pointwise(|goal| {
            let cases = match self.leaves.len() {
                0 => return simplify(goal),
                1 => vec![goal],
                _ => goal.disjuncts(&self.assertion)?,
            };
            cases.into_iter().zip(&self.leaves).map(|(case, leaf)| leaf.restore(case)).collect()
        })
    }
}

impl<'a> Leaf<'a> {
    fn new(goal: Goal<'a>, mark: Mark) -> Outcome<Leaf<'a>> {
        let facts = mark.learnt(&goal);
        let body = with_facts(goal.left(), &facts)?;
        let variables = locals(&body, |variable| !mark.knows(variable));
        Ok(Leaf { case: body.quantified(&Op::Exists, &variables)?, goal, facts, variables, body })
    }

    /// Opens this leaf's case in `goal` at the very variables that the path had, so that the proofs
    /// about its shared part still serve.
    fn restore(&self, mut goal: Goal<'a>) -> Outcome<Goal<'a>> {
        let (mut rest, rules) = (self.case.clone(), goal.rules());
        for variable in &self.variables {
            goal = goal.open_at(&rest, variable)?;
            rest = rest.args()[0].at(variable)?;
        }
        for fact in &self.facts {
            goal = goal.learn(&rules.project(&self.body, fact)?)?;
            if self.goal.facts.is_implied(fact) {
                goal.facts.mark_implied(fact);
            }
        }
        goal = goal.weaken(rules.project(&self.body, self.goal.left())?)?;
        goal.checked = goal.facts.len();
        goal.names = self.goal.names.clone();
        (goal.shared, goal.lost) = (self.goal.shared.clone(), self.goal.lost.clone());
        Ok(goal)
    }
}
