//! Goals with no program left: steps on the assertion that is to be shown.

use palisade_kernel::gps::GpsRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Sort, Term};
use tracing::debug;

use crate::Fact;
use crate::goal::{Hole, Late, Outcome, Stuck, sides};
use crate::gps::remedy::Solver;
use crate::gps::state::{Aim, State, Zones, assertion_of};
use crate::gps::task::Task;
use crate::normalise;
use crate::quote::quote;

/// A goal that has only an assertion left to show.
pub(in crate::gps) struct Conclusion<'a> {
    solver: Solver<'a>,
    task: &'a Task,
    wanted: &'a Term,
}

impl<'a> Conclusion<'a> {
    pub(in crate::gps) fn new(solver: Solver<'a>, task: &'a Task, wanted: &'a Term) -> Self {
        Conclusion { solver, task, wanted }
    }

    /// Shows the assertion, or takes it apart and gives a goal for each part.
    pub(in crate::gps) fn show(&self) -> Outcome<Vec<Task>> {
        let Conclusion { solver, task, wanted } = *self;
        debug!("showing `{}`", quote(wanted));
        let consume = |state: State| {
            (solver.consumer.consume(state, wanted))
                .map_err(|stuck| stuck.needed_for("the conclusion", wanted))
        };
        let has_parts = *wanted.sort() != Sort::Bool && matches!(wanted.op(), Op::And | Op::Forall);
        match solver.retry(task.state.clone(), &consume) {
            Ok(states) => {
                states.into_iter().try_for_each(|state| state.conclude(solver.proof, wanted))?;
                Ok(Vec::new())
            }
            Err(stuck) if has_parts && !stuck.is_fatal() => self.take_apart(),
            Err(stuck) => Err(stuck),
        }
    }

    /// Reduces the goal by `lemma`, whose right side is some of its conjuncts.
    pub(in crate::gps) fn reduce(&self, lemma: Fact) -> Outcome<Task> {
        let ((before, after), mut state) = (sides(&lemma)?, self.task.state.clone());
        let needed = self.wanted.without(after)?.beside(before)?;
        state.hole = (self.solver.proof)
            .refine(state.hole, move |proof, shown| Ok(proof.compose(&shown, &lemma)?));
        Ok(self.task.showing(state, &needed))
    }

    /// Shows `part` of the assertion now, and leaves the rest.
    pub(in crate::gps) fn frame(&self, part: &Term) -> Outcome<Task> {
        let absent = |_| Stuck::misuse("that is not among the conjuncts of the conclusion");
        let (proof, rest) = (self.solver.proof, self.wanted.without(part).map_err(absent)?);
        let mut state = self.solver.consumer.consume(self.task.state.clone(), part)?;
        let whole = proof.prover.reflexive(&rest.beside(part)?)?;
        state.hole = proof.refine(state.hole, move |proof, shown| Ok(proof.chain(&shown, &whole)?));
        Ok(self.task.showing(state, &rest))
    }

    /// The goal with the assertion in normal form.
    pub(in crate::gps) fn normalised(&self) -> Outcome<Task> {
        let aliases = self.task.state.facts.aliases(self.wanted);
        let rewrites = self.solver.consumer.hints.rewrites(&aliases);
        match normalise::backward(self.solver.proof.prover, self.wanted, &rewrites)? {
            Some(lemma) => self.reduce(lemma),
            None => Ok(self.task.clone()),
        }
    }

    /// Turns `P && Q` into a goal for each, and `forall x. P` into `P` for a new `x`. No ghost move
    /// is allowed after that, since each goal has the same resources.
    pub(in crate::gps) fn take_apart(&self) -> Outcome<Vec<Task>> {
        let (proof, task, mut state) = (self.solver.proof, self.task, self.task.state.clone());
        if state.may_move() {
            state.hole = proof.refine(state.hole, |proof, entailment| {
                Ok(proof.prover.by(GpsRule::Move, [], [&entailment])?)
            });
            state.aim = Aim::Entails(Late::known(self.wanted.clone()));
        }
        match self.wanted.shape() {
            (Op::Forall, [function]) if let Op::Bind(binder) = function.op() => {
                let variable =
                    state.names.fresh(proof.prover, &binder.hint, binder.sort.clone())?;
                let body = function.at(&variable)?;
                state.hole = proof.refine(state.hole, move |proof, body| {
                    Ok(proof.prover.by(SeparationRule::ForallIntro, [variable.clone()], [&body])?)
                });
                Ok(vec![task.showing(state, &body)])
            }
            (Op::And, parts) => {
                let holes: Vec<Hole> = parts.iter().map(|_| proof.hole()).collect();
                let children = holes.clone();
                proof.fill(state.hole, holes.clone(), move |proof| {
                    let shown =
                        children.iter().map(|it| proof.build(*it)).collect::<Outcome<_>>()?;
                    Ok(proof.prover.by(
                        SeparationRule::AndIntro,
                        [],
                        &proof.with_one_frame(shown)?,
                    )?)
                });
                let goal = |(hole, part)| task.showing(State { hole, ..state.clone() }, part);
                Ok(holes.into_iter().zip(parts).map(goal).collect())
            }
            _ => Err(Stuck::misuse("the conclusion is neither `… && …` nor `forall`")),
        }
    }
}

/// The goal with what is at hand brought to normal form under the user's equivalences.
pub(in crate::gps) fn renormalised(solver: &Solver<'_>, task: Task) -> Outcome<Vec<Task>> {
    let hints = solver.consumer.hints;
    if !hints.has_equivalences() {
        return Ok(vec![task]);
    }
    let whole = assertion_of(&task.state.zones.all())?;
    let Some(lemma) = normalise::forward(solver.proof.prover, &whole, &hints.rewrites(&[]))? else {
        return Ok(vec![task]);
    };
    let emptied = State { zones: Zones::default(), ..task.state.clone() };
    Ok(task.in_each(solver.assumer.gain(emptied, lemma)?))
}
