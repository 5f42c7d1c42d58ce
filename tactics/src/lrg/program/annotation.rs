//! An assertion that the user gives for a later point of the program.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use palisade_kernel::lrg::LrgOp;
use palisade_kernel::{Name, Op, Sort, Term};

use crate::Fact;
use crate::goal::Outcome;
use crate::lrg::form::{variable_name, with_value};
use crate::lrg::goal::Goal;

/// The argument of `invariant` or `after`, which need not mention every variable.
pub(crate) struct Annotation<'a> {
    /// The goal that the tactic was run on.
    start: Goal<'a>,
    written: Term,
    /// The variables that it or the invariant mentions.
    mentioned: BTreeSet<Name>,
}

impl<'a> Annotation<'a> {
    pub(crate) fn new(start: &Goal<'a>, written: Term) -> Outcome<Annotation<'a>> {
        let shared = start.triple()?.sharing.map(|sharing| sharing.invariant);
        let both = Term::star(shared.into_iter().chain([written.clone()]))?;
        let mentioned = start.definitions().program_variables(&both);
        Ok(Annotation { start: start.clone(), written, mentioned })
    }

    /// The assertion with the other variables that `path` has. One that the command never assigns
    /// keeps its value: from the start, or for a local variable that came later, from here.
    pub(crate) fn at(&self, path: &Goal<'_>) -> Outcome<Term> {
        let definitions = path.definitions();
        let older = definitions.program_variables(self.start.left());
        let mut parts = vec![self.written.clone()];
        for name in definitions.program_variables(path.left()).difference(&self.mentioned) {
            let (left, triple) = match older.contains(name) {
                true => (self.start.left(), self.start.triple()),
                false => (path.left(), path.triple()),
            };
            let is_assigned = triple.is_ok_and(|it| definitions.may_change(&it.command, name));
            parts.push(match left.conjuncts().find(|it| variable_name(it) == Some(name)) {
                Some(kept) if !is_assigned => kept.clone(),
                _ => any_value(path, &Term::of(LrgOp::Var(name.clone()), [&Term::int(0)?])?)?,
            });
        }
        Ok(Term::star(parts)?)
    }

    /// Weakens each of `paths` to the assertion, and gives one goal for those that have the same
    /// command left. The goals know only what was known at the start.
    pub(crate) fn join(&self, paths: Vec<Goal<'a>>) -> Outcome<Vec<Goal<'a>>> {
        let mut joined: Vec<(Goal<'a>, Rc<OnceCell<Fact>>)> = Vec::new();
        for path in paths {
            let assertion = self.at(&path)?;
            let lemma = path.lemma(&path.left().entails(&assertion)?);
            let lemma = path
                .doubts
                .explain(lemma.map_err(|it| it.needed_for("the assertion", &assertion)))?;
            let path = path.weaken(lemma)?;
            let position = joined.iter().position(|(goal, _)| goal.claim == path.claim);
            let position = position.unwrap_or_else(|| {
                joined.push((self.start.subgoal(path.claim.clone()), Rc::default()));
                joined.len() - 1
            });
            let (hole, built) = (joined[position].0.hole, Rc::clone(&joined[position].1));
            path.proof().fill(path.hole, vec![hole], move |proof| match built.get() {
                Some(fact) => Ok(fact.clone()),
                None => proof.build(hole).inspect(|fact| _ = built.set(fact.clone())),
            });
        }
        Ok(joined.into_iter().map(|(goal, _)| goal).collect())
    }
}

/// `cell`, with any value.
pub(super) fn any_value(goal: &Goal<'_>, cell: &Term) -> Outcome<Term> {
    let value = goal.prover().fresh("_", Sort::Int)?;
    Ok(with_value(cell, value.clone())?.quantified(&Op::Exists, &[value])?)
}
