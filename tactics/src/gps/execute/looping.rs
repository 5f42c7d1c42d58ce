//! Loops: going into the body, coming round again, and guessing an invariant.
//!
//! The first guess is that a turn keeps everything at hand. Each conjunct that a turn does not keep
//! is then weakened or dropped, and the body is run again.

use std::rc::Rc;

use palisade_kernel::gps::{GpsOp, GpsRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Sort, Term};
use tracing::{debug, debug_span};

use super::hoist::hoisted;
use super::{Executor, Statement};
use crate::Prover;
use crate::goal::{Advice, Case, Outcome, Proof, Reason, Stuck};
use crate::gps::remedy::Solver;
use crate::gps::state::atom::is_cell;
use crate::gps::state::{Aim, Placed, State, Zone, assertion_of};
use crate::gps::task::{Invariant, Join, Task};
use crate::quote::quote;

/// How many invariants are guessed for one loop, each weaker than the last.
const GUESSES: usize = 4;

/// What a guessed invariant keeps of a cell that changes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kept {
    /// Only that the cell is there.
    Shape,
    /// Also the facts about its value.
    Facts,
}

/// A loop that is about to run.
pub(in crate::gps) struct Loop<'a> {
    executor: &'a Executor<'a>,
    solver: &'a Solver<'a>,
    statement: &'a Statement,
}

/// The end of a turn, by whether the loop goes on.
struct Ends {
    again: Vec<State>,
    done: Vec<State>,
}

impl<'a> Loop<'a> {
    pub(in crate::gps) fn new(executor: &'a Executor<'a>, statement: &'a Statement) -> Loop<'a> {
        Loop { executor, solver: &executor.solver, statement }
    }

    /// Goes into the body, with the `stated` part of the invariant in hand in `state`.
    pub(in crate::gps) fn enter(&self, state: State, stated: &Term) -> Outcome<Vec<Task>> {
        let Statement { piece, setting, sequel, .. } = self.statement;
        let invariant = Invariant::new(stated.clone(), state.zones.clone());
        Join::enter_loop(self.solver.proof, state, piece, setting, sequel.clone(), invariant)?
            .assuming(&self.solver.assumer, stated)
    }

    /// Runs the loop with a guessed invariant. If that fails, it tries once more: with the moves on
    /// escrows made beforehand, and with the facts about the cells that change.
    pub(super) fn run(&self) -> Outcome<Vec<Task>> {
        let (_entered, state) = (debug_span!("loop").entered(), &self.statement.state);
        let (outcome, events) = state.trail.during(|| self.guess(state.clone(), Kept::Shape));
        let stuck = match outcome {
            Err(stuck) if !stuck.is_fatal() => stuck,
            outcome => return outcome,
        };
        let state = match hoisted(self.solver, state, &events)? {
            Some(prepared) => prepared,
            None if matches!(*stuck.advice, [Advice::Invariant]) => state.clone(),
            None => return Err(stuck),
        };
        self.solver.proof.attempt(self.guess(state, Kept::Facts))?.ok_or(stuck)
    }

    /// Runs the loop, first keeping everything, then less and less.
    fn guess(&self, mut state: State, kept: Kept) -> Outcome<Vec<Task>> {
        let (proof, mut stated) = (self.solver.proof, Term::star([])?);
        for guess in 1.. {
            debug!("trying the invariant `{}`, beside what is at hand", quote(&stated));
            let mut ends = Vec::new();
            for task in self.enter(state.clone(), &stated)? {
                let explain = |stuck| if guess > 1 { ask_for_invariant(stuck) } else { stuck };
                ends.extend(self.executor.run_block(task).map_err(explain)?);
            }
            let Some(join) = ends.first().and_then(|(task, _)| task.setting.join.clone()) else {
                break;
            };
            let Some(invariant) = &join.invariant else { break };
            let (mut leaving, mut lost) = (Vec::new(), Vec::new());
            for (task, value) in ends {
                let Ends { again, done } = end_turn(proof, task.state, &value, invariant)?;
                leaving.extend(done.into_iter().map(|state| (state, value.clone())));
                for end in again {
                    let Err(stuck) = go_round(self.solver, end.clone(), invariant) else {
                        continue;
                    };
                    lost.extend(self.changed(invariant, &end)?);
                    if stuck.is_fatal() || lost.is_empty() || guess == GUESSES {
                        return Err(ask_for_invariant(stuck));
                    }
                }
            }
            if lost.is_empty() {
                return self.executor.merging.leave(proof, &join, leaving);
            }
            for (placed, end) in lost {
                debug!("a turn does not keep `{}`", quote(&placed.1.term));
                stated = stated.beside(&self.weaken(&mut state, &placed, &end, kept)?)?;
            }
        }
        Ok(Vec::new())
    }

    /// The conjuncts of the frame that cannot be had back at the `end` of a turn, each with that state.
    fn changed(&self, invariant: &Invariant, end: &State) -> Outcome<Vec<(Placed, Rc<State>)>> {
        let (mut changed, scratch) = (Vec::new(), Rc::new(end.detached(self.solver.proof)));
        for placed in invariant.frame.beyond(&end.zones) {
            if !self.solver.consumer.can_consume(&scratch, &assertion_of([&placed])?)? {
                changed.push((placed, Rc::clone(&scratch)));
            }
        }
        Ok(changed)
    }

    /// Takes out of the frame a conjunct that a turn does not keep. Gives the strongest weakening of
    /// it that holds at the turn's `end`, which is now in hand for the invariant.
    fn weaken(&self, state: &mut State, placed: &Placed, end: &State, kept: Kept) -> Outcome<Term> {
        let ((zone, held), consumer) = (placed, &self.solver.consumer);
        let mut weaker = Term::star([])?;
        if !state.zones[*zone].contains(held) {
            return Ok(weaker);
        }
        let unshared = if *zone == Zone::Shareable { Zone::Local } else { *zone };
        let candidates = [
            Some(unshared.wrap(&held.term)?),
            (kept == Kept::Facts).then(|| described(&held.term, state)).transpose()?.flatten(),
            is_cell(&held.term).then(|| any_cell(consumer.proof.prover, &held.term)).transpose()?,
        ];
        for candidate in candidates.into_iter().flatten() {
            if consumer.can_consume(end, &candidate)? {
                *state = consumer.consume(state.clone(), &candidate)?;
                weaker = candidate;
                break;
            }
        }
        state.zones[*zone].remove(held);
        Ok(weaker)
    }
}

/// Ends a turn with `value`: restores the invariant if the loop goes on, and gives the states that leave.
pub(super) fn finish_turn(
    solver: &Solver<'_>,
    state: State,
    value: &Term,
    invariant: &Invariant,
) -> Outcome<Vec<State>> {
    let Ends { again, done } = end_turn(solver.proof, state, value, invariant)?;
    again.into_iter().try_for_each(|state| go_round(solver, state, invariant))?;
    Ok(done)
}

/// Splits the end of a turn on whether its `value` is 0, which makes the loop go on.
fn end_turn(proof: &Proof<'_>, state: State, value: &Term, invariant: &Invariant) -> Outcome<Ends> {
    let goes_on = value.equals(&Term::int(0)?)?;
    let (mut again, mut done) = (Vec::new(), Vec::new());
    for Case { goal: mut state, fact } in proof.decide(state, &goes_on)? {
        let is_again = *fact.claim() == goes_on;
        let (turn, value) = (invariant.turn.clone(), value.clone());
        state.hole = proof.refine(state.hole, move |proof, branch| {
            let both_ways =
                proof.prover.by(SeparationRule::Branch, [turn.get()?.at(&value)?], [&fact])?;
            Ok(proof.chain(&branch, &proof.prover.conjunct(&both_ways, 1)?)?)
        });
        if is_again { &mut again } else { &mut done }.push(state);
    }
    Ok(Ends { again, done })
}

/// Restores the invariant at the end of a turn that goes round again.
fn go_round(solver: &Solver<'_>, mut state: State, invariant: &Invariant) -> Outcome<()> {
    state.aim = Aim::Moves(invariant.whole.clone());
    let restore = |state: State| {
        let spent = invariant.frame.beyond(&state.zones);
        let wanted = invariant.stated.beside(&assertion_of(&spent)?)?;
        let restored = (solver.consumer.consume(state, &wanted))
            .map_err(|stuck| stuck.needed_for("the next turn of the loop,", &wanted))?;
        // One part of the frame may not be paid for with another.
        let taken = invariant.frame.beyond(&restored.zones);
        match taken.into_iter().find(|placed| !spent.contains(placed)) {
            Some(lost) => Err(Reason::Missing(assertion_of([&lost])?).into()),
            None => Ok(restored),
        }
    };
    for state in solver.retry(state, &restore)? {
        let whole = invariant.whole.clone();
        solver.proof.fill(state.hole, Vec::new(), move |proof| {
            Ok(proof.prover.by(GpsRule::Move, [], [&proof.prover.reflexive(&whole.get()?)?])?)
        });
    }
    Ok(())
}

/// The cell at the address of `cell` with any value, or perhaps none if `cell` has none.
fn any_cell(prover: &Prover, cell: &Term) -> Result<Term> {
    let value = prover.fresh("v", Sort::Int)?;
    let written =
        Term::of(Op::PointsTo, [&cell.args()[0], &value])?.quantified(&Op::Exists, &[value])?;
    if *cell.op() == Op::Gps(GpsOp::Uninit) {
        Term::of(Op::Or, [&written, cell])
    } else {
        Ok(written)
    }
}

/// If the value of `cell` is a variable: the cell, with any value that has the same facts.
fn described(cell: &Term, state: &State) -> Result<Option<Term>> {
    let (Op::PointsTo, [address, value]) = cell.shape() else { return Ok(None) };
    if value.as_variable().is_none() || address.mentions(value) {
        return Ok(None);
    }
    let is_about = |fact: &&Term| fact.newest_variable() == value.newest_variable();
    let described = Term::star(state.facts.since(0).filter(is_about).chain([cell]).cloned())?;
    described.quantified(&Op::Exists, std::slice::from_ref(value)).map(Some)
}

fn ask_for_invariant(mut stuck: Stuck) -> Stuck {
    if stuck.advice.is_empty() {
        stuck.advice.push(Advice::Invariant);
    }
    stuck
}
