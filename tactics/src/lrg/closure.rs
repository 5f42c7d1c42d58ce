//! From the states at the ends of some paths to one assertion, and back.

use palisade_kernel::lrg::Triple;
use palisade_kernel::{Op, Result, Sort, Term};

use super::heap::is_pure;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Outcome, any_of, substitute, variables};

/// A point on a path. What came after it is local to one branch.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    facts: usize,
    variable: Option<u32>,
}

impl Mark {
    /// Whether all the variables of `term` are from before the mark.
    pub(super) fn knows(self, term: &Term) -> bool {
        term.newest_variable() < self.variable
    }
}

/// The end of one path.
pub(super) struct Leaf {
    pub(super) goal: Goal,
    /// What the path has learnt.
    pub(super) facts: Vec<Term>,
    variables: Vec<Term>,
    /// The heap and those facts.
    body: Term,
    /// The body, for some values of the variables.
    case: Term,
}

/// The ends of all paths, and the assertion that one of them is reached.
pub(super) struct Join {
    pub(super) assertion: Term,
    pub(super) leaves: Vec<Leaf>,
    /// Where the paths began.
    pub(super) mark: Mark,
}

/// The variables of `term` that pass `test`, oldest first.
fn locals(term: &Term, test: impl Fn(&Term) -> bool) -> Vec<Term> {
    let mut found: Vec<Term> = variables(term).filter(|variable| test(variable)).cloned().collect();
    found.sort_by_key(Term::newest_variable);
    found
}

/// `heap && facts…`.
pub(super) fn with_facts(heap: &Term, facts: &[Term]) -> Result<Term> {
    if facts.is_empty() {
        Ok(heap.clone())
    } else {
        Term::new(Op::And, [std::slice::from_ref(heap), facts].concat())
    }
}

/// `heap` and `facts`, with its value for each variable that is local and that a fact defines.
pub(super) fn eliminated(
    heap: &Term,
    mut facts: Vec<Term>,
    is_local: impl Fn(&Term) -> bool,
) -> Result<(Term, Vec<Term>)> {
    let mut heap = heap.clone();
    let definition = |fact: &Term| {
        let (Op::Eq, [a, b]) = fact.shape() else { return None };
        let defines = |(variable, value): &(&Term, &Term)| {
            variable.as_variable().is_some() && is_local(variable) && !value.mentions(variable)
        };
        [(a, b), (b, a)]
            .into_iter()
            .find(defines)
            .map(|(variable, value)| [(variable.clone(), value.clone())])
    };
    while let Some((position, value)) =
        facts.iter().enumerate().find_map(|(position, fact)| Some((position, definition(fact)?)))
    {
        facts.remove(position);
        heap = substitute(&heap, &value)?;
        facts = facts.iter().map(|fact| substitute(fact, &value)).collect::<Result<_>>()?;
    }
    Ok((heap, facts))
}

impl Search<'_> {
    pub(super) fn mark(&self, goal: &Goal) -> Outcome<Mark> {
        Ok(Mark {
            facts: goal.facts.len(),
            variable: self.prover.fresh("mark", Sort::Int)?.newest_variable(),
        })
    }

    /// The formulas that `goal` has learnt since `mark`, but for those that its cells can tell again.
    pub(super) fn learnt(&self, goal: &Goal, mark: Mark) -> Vec<Term> {
        let apart = self.memory.apart.borrow();
        let proofs = || goal.shared.iter().flat_map(|shared| [&shared.within, &shared.stable]);
        let is_needed = |fact: &Term| {
            !apart.contains(fact)
                || proofs().any(|proof| proof.sequent().assumptions.contains(fact))
        };
        goal.facts
            .since(mark.facts)
            .filter(|fact| is_pure(fact) && is_needed(fact))
            .cloned()
            .collect()
    }

    /// The goal `triple`, with a variable for its postcondition. Also that variable.
    pub(super) fn open_ended(&self, goal: &Goal, triple: &Triple) -> Outcome<(Goal, Term)> {
        let post = self.prover.fresh("post", Sort::Pred)?;
        let mut start =
            goal.reduced(self.hole(), triple.with(&triple.pre, &triple.command, &post)?);
        if let Some(sharing) = &triple.sharing {
            start.facts.add(self.prover.assume(&sharing.is_within(&post)?)?);
        }
        Ok((start, post))
    }

    /// Proves `triple` with the postcondition that joins the entailments that `run` leaves of it.
    pub(super) fn infer(
        &self,
        goal: &Goal,
        triple: &Triple,
        run: impl FnOnce(Goal, Mark) -> Outcome<Vec<Goal>>,
    ) -> Outcome<(Fact, Join)> {
        let (start, post) = self.open_ended(goal, triple)?;
        let (root, mark) = (start.hole, self.mark(&start)?);
        let leaves = run(start, mark)?
            .into_iter()
            .map(|end| self.leaf(end, mark))
            .collect::<Outcome<Vec<_>>>()?;
        let join = Join {
            assertion: any_of(leaves.iter().map(|leaf| leaf.case.clone()).collect())?,
            leaves,
            mark,
        };
        let inclusion = self.prover.assume(&join.assertion.entails(&post)?)?;
        for leaf in &join.leaves {
            self.close(leaf.goal.hole, self.prover.cut(&self.reaches(&join, leaf)?, &inclusion)?);
        }
        let mut fact = self.prover.discharge(inclusion.claim(), &self.build(root)?)?;
        let mut conditions = vec![self.prover.reflexive(&join.assertion)?];
        if let Some(sharing) = &triple.sharing {
            fact = self.prover.discharge(&sharing.is_within(&post)?, &fact)?;
            conditions.push(self.lemma_by(
                goal,
                &sharing.is_within(&join.assertion)?,
                |whole| {
                    self.reopen(whole, &join)?.iter().try_for_each(|case| {
                        self.within(case, sharing, case.left())
                            .map(|fact| self.close(case.hole, fact))
                    })
                },
            )?);
        }
        fact = self.prover.specialise(
            &self.prover.generalise(&fact, &[post])?,
            std::slice::from_ref(&join.assertion),
        )?;
        Ok((
            conditions
                .iter()
                .try_rfold(fact, |fact, condition| self.prover.modus_ponens(&fact, condition))?,
            join,
        ))
    }

    /// That the heap of `leaf` entails `join`.
    pub(super) fn reaches(
        &self,
        join: &Join,
        Leaf { goal, variables, body, case, .. }: &Leaf,
    ) -> Outcome<Fact> {
        let introduction = self.introduce(&join.assertion, case, variables)?;
        if body == goal.left() {
            return Ok(introduction);
        }
        Ok(self.prover.cut(&self.guarded(&goal.facts, goal.left(), body)?, &introduction)?)
    }

    fn leaf(&self, goal: Goal, mark: Mark) -> Outcome<Leaf> {
        let facts = self.learnt(&goal, mark);
        let body = with_facts(goal.left(), &facts)?;
        let variables = locals(&body, |variable| !mark.knows(variable));
        Ok(Leaf { case: body.quantified(&Op::Exists, &variables)?, goal, facts, variables, body })
    }

    /// A goal for each leaf of `join`, which is at hand, with the variables and the facts that it had.
    pub(super) fn reopen(&self, goal: Goal, join: &Join) -> Outcome<Vec<Goal>> {
        self.pointwise(goal, |goal| {
            let cases = match join.leaves.len() {
                0 => return self.simplify(goal),
                1 => vec![goal],
                _ => self.disjuncts(&goal, &join.assertion)?,
            };
            cases
                .into_iter()
                .zip(&join.leaves)
                .map(|(case, leaf)| self.restore(case, leaf))
                .collect()
        })
    }

    fn restore(&self, mut goal: Goal, leaf: &Leaf) -> Outcome<Goal> {
        let mut rest = leaf.case.clone();
        for variable in &leaf.variables {
            goal = self.open_at(&goal, &rest, variable)?;
            rest = rest.args()[0].at(variable)?;
        }
        let goal = leaf
            .facts
            .iter()
            .try_fold(goal, |goal, fact| self.note(goal, self.project(&leaf.body, fact)?))?;
        let goal = self.weaken(goal, self.project(&leaf.body, leaf.goal.left())?)?;
        Ok(Goal {
            checked: goal.facts.len(),
            names: leaf.goal.names.clone(),
            shared: leaf.goal.shared.clone(),
            lost: leaf.goal.lost.clone(),
            ..goal
        })
    }

    /// `heap`, for some values of its variables that are `local`, with those of `facts` that bear on no other local.
    ///
    /// It follows from the heap and the facts, and a match can find all of its witnesses.
    pub(super) fn summary(
        &self,
        heap: &Term,
        facts: Vec<Term>,
        is_local: impl Fn(&Term) -> bool,
    ) -> Outcome<Term> {
        let (heap, mut facts) = eliminated(heap, facts, &is_local)?;
        let bound = locals(&heap, &is_local);
        facts.retain(|fact| {
            variables(fact).all(|variable| !is_local(variable) || bound.contains(variable))
        });
        Ok(with_facts(&heap, &facts)?.quantified(&Op::Exists, &bound)?)
    }
}
