//! The rely and the guarantee of a judgement, and what L-WK and L-PR ask of new ones.

use palisade_kernel::threads::{Substitution, primed, substituted};
use palisade_kernel::{Result, Term};

use super::super::super::written::{across, anything_by};
use super::family::Part;
use super::{Derivation, Goal, Subject};
use crate::goal::Outcome;

#[derive(Clone)]
pub(super) struct Conditions {
    pub(super) rely: Term,
    pub(super) guarantee: Term,
    /// A prime for each variable that the environment can write. A rely need not say that it keeps the others.
    pub(super) environment: Substitution,
    /// What holds of every step of the environment, whatever the rely says.
    pub(super) given: Term,
}

/// What a rule is told of one of its premises.
pub(super) struct Side {
    pub(super) pre: Term,
    pub(super) post: Term,
    /// The rely and the guarantee, if they are given.
    pub(super) relations: Option<[Term; 2]>,
}

impl Conditions {
    /// Those of a whole program, which has no environment.
    pub(super) fn closed() -> Result<Conditions> {
        let truth = Term::bool(true)?;
        Ok(Conditions {
            rely: truth.clone(),
            guarantee: truth.clone(),
            environment: Substitution::default(),
            given: truth,
        })
    }

    /// The same with the rely and the guarantee of `side`, if it has them.
    pub(super) fn of(&self, side: &Side) -> Conditions {
        let [rely, guarantee] =
            side.relations.clone().unwrap_or([self.rely.clone(), self.guarantee.clone()]);
        Conditions { rely, guarantee, ..self.clone() }
    }
}

impl Derivation<'_> {
    /// `given` as so many sides: all `pre, post` or all `pre, rely, guarantee, post`.
    pub(super) fn sides(&self, given: &[Term], count: usize) -> Outcome<Option<Vec<Side>>> {
        let Some(width) = [2, 4].into_iter().find(|width| width * count == given.len()) else {
            return Ok(None);
        };
        let side = |terms: &[Term]| {
            let (pre, post) = (terms[0].clone(), terms[width - 1].clone());
            self.ensure_state(&pre).and_then(|()| self.ensure_state(&post))?;
            Ok(Side {
                pre,
                post,
                relations: (width == 4).then(|| [terms[1].clone(), terms[2].clone()]),
            })
        };
        given.chunks(width).map(side).collect::<Outcome<_>>().map(Some)
    }

    /// The conditions of `thread`: those of its `side`, or else those that are written in it.
    pub(super) fn of_thread(&self, thread: usize, side: &Side) -> Result<Conditions> {
        let others =
            self.task.system.processes.iter().enumerate().filter(|(other, _)| *other != thread);
        let (own, environment) =
            (&self.written.processes[thread], anything_by(others.map(|it| it.1))?);
        let given = self.givens.processes[thread].rely.clone();
        Ok(Conditions {
            rely: own.rely.clone(),
            guarantee: own.guarantee.clone(),
            environment,
            given,
        }
        .of(side))
    }

    /// The conditions of one `side` of an L-PR in `goal`, whose environment has the `other` part too.
    pub(super) fn beside(&self, goal: &Goal, side: &Side, other: &Part) -> Result<Conditions> {
        let mut conditions = goal.conditions.of(side);
        if side.relations.is_some() {
            conditions.environment.extend(self.writes(&Subject::Graph(other.clone()))?);
            conditions.given = self.growth()?;
        }
        Ok(conditions)
    }

    /// A prime for each variable that `subject` can write.
    pub(super) fn writes(&self, subject: &Subject) -> Result<Substitution> {
        let processes = &self.task.system.processes;
        let Part { piece, members } = match subject {
            Subject::Erased | Subject::Program => return anything_by(processes.iter()),
            Subject::Family(thread) => return anything_by([&processes[*thread]].into_iter()),
            Subject::Graph(part) => part,
        };
        let process = &processes[piece.thread];
        let is_run = |position| {
            members.iter().any(|at| piece.vertices[*at] == self.vertex(piece.thread, position))
        };
        let commands =
            process.commands.iter().enumerate().filter(|(position, _)| is_run(*position));
        let written =
            commands.flat_map(|(_, command)| command.updates.keys()).chain([&process.counter]);
        written.map(|variable| Ok((variable.clone(), primed(variable)?))).collect()
    }

    /// That any step only adds to the history, if there is one.
    fn growth(&self) -> Result<Term> {
        let truth = Term::bool(true)?;
        self.task
            .history
            .as_ref()
            .map_or(Ok(truth.clone()), |history| self.task.growth(history, &truth))
    }

    /// `⊢ rely ⊃ rely₀` and `⊢ guar₀ ⊃ guar`, for an `inner` goal that a rule makes of `goal`.
    pub(super) fn refines(&self, goal: &Goal, inner: &Goal) -> Outcome<()> {
        let (outer, own) = (&goal.conditions, &inner.conditions);
        let known = [&outer.rely, &outer.given];
        self.of_steps(
            goal,
            &outer.environment,
            &known,
            &own.rely,
            "the rely of the goal does not imply the new one",
        )?;
        let (writes, known) = (self.writes(&inner.subject)?, [&own.guarantee, &self.growth()?]);
        self.of_steps(
            goal,
            &writes,
            &known,
            &outer.guarantee,
            "the new guarantee does not imply that of the goal",
        )
    }

    /// `⊢ guarᵢ ⊃ relyⱼ`, for any two of `sides`, which are called `what`.
    pub(super) fn compatible(&self, sides: &[Goal], what: &str) -> Outcome<()> {
        for (index, actor) in sides.iter().enumerate() {
            let others = sides.iter().enumerate().filter(|(other, _)| *other != index);
            let relies = Term::and(others.map(|(_, other)| other.conditions.rely.clone()))?;
            let fault = format!("{what} {index}'s guarantee does not imply the others' relies");
            let known = [&actor.conditions.guarantee, &self.growth()?];
            self.of_steps(actor, &self.writes(&actor.subject)?, &known, &relies, &fault)?;
        }
        Ok(())
    }

    /// Shows `needed` of each step that makes `change`, keeps the invariant, and of which all is `known`.
    pub(super) fn of_steps(
        &self,
        goal: &Goal,
        change: &Substitution,
        known: &[&Term],
        needed: &Term,
        fault: &str,
    ) -> Outcome<()> {
        let step = across(&self.task.system, change)?;
        let known = substituted(&Term::and(known.iter().copied().cloned())?, &step)?;
        let still = substituted(&self.givens.invariant, change)?;
        self.require(goal, &[&known, &still], &substituted(needed, &step)?, fault)
    }
}
