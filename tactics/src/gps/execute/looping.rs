//! Loops: going into the body, coming round again, and guessing an invariant.
//!
//! The first guess is that a turn keeps everything at hand. Each conjunct that a turn does not keep
//! is then weakened or dropped, and the body is run again. So is each guess about a variable.

use std::rc::Rc;

use palisade_kernel::gps::{GpsOp, GpsRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Sort, Term};
use tracing::{debug, debug_span};

use super::hoist::hoisted;
use super::{Executor, Statement, changes, unroll};
use crate::Prover;
use crate::goal::{Advice, Case, Key, Late, Outcome, Proof, Reason, Stuck};
use crate::gps::remedy::Solver;
use crate::gps::state::atom::is_cell;
use crate::gps::state::{Aim, Event, Placed, State, Zone, assertion_of};
use crate::gps::task::{Changing, Invariant, Join, Task};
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
    /// Also the knowledge that mentions its value, as when it points to an atomic location.
    Knowledge,
}

/// A loop that is about to run.
pub(in crate::gps) struct Loop<'a> {
    executor: &'a Executor<'a>,
    solver: &'a Solver<'a>,
    statement: &'a Statement,
}

/// The end of a turn, by whether the loop goes on.
pub(super) struct Ends {
    pub(super) again: Vec<State>,
    pub(super) done: Vec<State>,
}

impl<'a> Loop<'a> {
    pub(in crate::gps) fn new(executor: &'a Executor<'a>, statement: &'a Statement) -> Loop<'a> {
        Loop { executor, solver: &executor.solver, statement }
    }

    /// Goes into the body, with the invariant that `read` finds in the goal that it is given.
    pub(in crate::gps) fn enter_with(
        &self,
        read: impl FnOnce(&Task) -> Outcome<Term>,
    ) -> Outcome<Vec<Task>> {
        let (proof, statement) = (self.solver.proof, self.statement);
        let changing = changes::changing(proof, statement)?;
        let stated =
            read(&Task { state: changing.standing_in(&statement.state)?, ..statement.before() })?;
        let on_entry = changing.at(&statement.state, &stated)?;
        let range = changes::range(proof, statement, &changing)?;
        let establish = |state| {
            (self.solver.consumer.consume(state, &on_entry))
                .map_err(|stuck| stuck.needed_for("the invariant", &on_entry))
        };
        let mut tasks = Vec::new();
        for state in self.solver.retry(statement.state.clone(), &establish)? {
            tasks.extend(self.enter(state, &stated, &changing, &range)?);
        }
        Ok(tasks)
    }

    /// Goes into the body. The `stated` part of the invariant is in hand in `state`, and the `bounds`
    /// on the variables that change hold there.
    fn enter(
        &self,
        mut state: State,
        stated: &Term,
        changing: &Changing,
        bounds: &[Term],
    ) -> Outcome<Vec<Task>> {
        let (proof, Statement { piece, setting, sequel, .. }) = (self.solver.proof, self.statement);
        let mut stated = stated.clone();
        for bound in bounds {
            state.exchange(
                proof,
                proof.assertion(&proof.prove(&state.facts, &changing.at(&state, bound)?)?)?,
            );
            stated = stated.beside(bound)?;
        }
        changing.close(proof, &mut state, &stated)?;
        let invariant = Invariant::new(stated.clone(), changing.clone(), state.zones.clone());
        let mut task = Join::enter_loop(proof, state, piece, setting, sequel.clone(), invariant)?;
        changing.open(proof, &mut task.state, &stated)?;
        task.assuming(&self.solver.assumer, &changing.at(&task.state, &stated)?)
    }

    /// Runs the loop turn by turn if it has few, or else with a guessed invariant.
    pub(super) fn run(&self) -> Outcome<Vec<Task>> {
        let _entered = debug_span!("loop").entered();
        match unroll::run(self.executor, self.statement) {
            Ok(Some(tasks)) => Ok(tasks),
            Ok(None) => self.run_by_guessing(),
            Err(stuck) if matches!(stuck.reason, Reason::Paths) => self.run_by_guessing(),
            Err(stuck) if stuck.is_fatal() => Err(stuck),
            // The turn that got stuck says more than a guess that failed.
            Err(stuck) => self.solver.proof.attempt(self.run_by_guessing())?.ok_or(stuck),
        }
    }

    /// If the first guess fails, it makes beforehand the moves on escrows that the attempt made, and
    /// keeps more about the cells that change. Last, it takes the precondition of a call in the body
    /// for the invariant.
    fn run_by_guessing(&self) -> Outcome<Vec<Task>> {
        let state = &self.statement.state;
        let (proof, nothing) = (self.solver.proof, Term::star([])?);
        let (outcome, events) =
            state.trail.during(|| self.guess(state.clone(), nothing.clone(), Kept::Shape));
        let stuck = match outcome {
            Err(stuck) if !stuck.is_fatal() => stuck,
            outcome => return outcome,
        };
        let is_changing = matches!(*stuck.advice, [Advice::Invariant]);
        let state = match hoisted(self.solver, state, &events)? {
            Some(prepared) => prepared,
            None if is_changing => state.clone(),
            None => return Err(stuck),
        };
        if let Some(tasks) =
            proof.attempt(self.guess(state.clone(), nothing.clone(), Kept::Facts))?
        {
            return Ok(tasks);
        }
        if !is_changing || !proof.has_room() {
            return Err(stuck);
        }
        for stated in &self.preconditions(&events)? {
            let outcome = self.solver.consumer.consume(state.clone(), stated);
            let outcome = outcome.and_then(|state| self.guess(state, stated.clone(), Kept::Facts));
            if let Some(tasks) = proof.attempt(outcome)? {
                return Ok(tasks);
            }
        }
        proof.attempt(self.guess(state, nothing, Kept::Knowledge))?.ok_or(stuck)
    }

    /// The first few preconditions of the calls among `events` that make sense before the loop.
    fn preconditions(&self, events: &[Event]) -> Result<Vec<Term>> {
        let (start, mut found) = (self.statement.sequel.result.newest_variable(), Vec::new());
        for event in events {
            let Event::Called(body, open) = event else { continue };
            let pre = body.quantified(&Op::Exists, open)?;
            if pre.newest_variable() < start && !found.contains(&pre) && found.len() < GUESSES {
                found.push(pre);
            }
        }
        Ok(found)
    }

    /// Runs the loop with `stated` in hand, first keeping all the rest too, then less and less.
    fn guess(&self, mut state: State, mut stated: Term, kept: Kept) -> Outcome<Vec<Task>> {
        let proof = self.solver.proof;
        let changing = changes::changing(proof, self.statement)?;
        let mut bounds = changes::guesses(proof, self.statement, &changing)?;
        let (mut guess, first_bounds) = (1, bounds.len());
        loop {
            debug!("trying the invariant `{}`, beside what is at hand", quote(&stated));
            let (mut ends, is_first) = (Vec::new(), guess == 1 && bounds.len() == first_bounds);
            for task in self.enter(state.clone(), &stated, &changing, &bounds)? {
                let explain = |stuck| if is_first { stuck } else { ask_for_invariant(stuck) };
                ends.extend(self.executor.run_block(task).map_err(explain)?);
            }
            let Some(join) = ends.first().and_then(|(task, _)| task.setting.join.clone()) else {
                break;
            };
            let Some(invariant) = &join.invariant else { break };
            let (mut leaving, mut going_round) = (Vec::new(), Vec::new());
            for (task, value) in ends {
                let Ends { again, done } = end_turn(proof, task.state, &value, &invariant.turn)?;
                leaving.extend(done.into_iter().map(|state| (state, value.clone())));
                for end in again {
                    match self.last_turn(&end, invariant, &bounds)? {
                        Some(exits) => leaving.extend(exits),
                        None => going_round.push(end),
                    }
                }
            }
            if drop_broken(proof, &mut bounds, &changing, &going_round)? {
                continue;
            }
            let mut lost = Vec::new();
            for end in going_round {
                let Err(stuck) = go_round(self.solver, end.clone(), invariant) else { continue };
                lost.extend(self.changed(invariant, &end)?);
                if stuck.is_fatal() || lost.is_empty() || guess == GUESSES {
                    return Err(ask_for_invariant(stuck));
                }
            }
            if lost.is_empty() {
                let mut tasks = self.executor.merging.leave(proof, &join, leaving)?;
                for Task { state, .. } in &mut tasks {
                    for variable in changing.0.iter().filter(|variable| variable.name.is_some()) {
                        state.guessed.push_back(state.variables.get(&variable.address)?.clone());
                    }
                }
                return Ok(tasks);
            }
            guess += 1;
            for (placed, end) in lost {
                debug!("a turn does not keep `{}`", quote(&placed.1.term));
                stated = stated.beside(&self.weaken(&mut state, &placed, &end, kept)?)?;
            }
        }
        Ok(Vec::new())
    }

    /// If a turn has broken one of the `bounds` at its `end`, and the next turn only leaves the loop,
    /// the paths that do so. So `while !done { done = … }` keeps what it gained with `done`.
    fn last_turn(
        &self,
        end: &State,
        invariant: &Invariant,
        bounds: &[Term],
    ) -> Outcome<Option<Vec<(State, Term)>>> {
        let (proof, Some(again)) = (self.solver.proof, &invariant.again) else { return Ok(None) };
        let is_range = self.statement.piece.assignments().is_some_and(|it| it.is_range);
        if is_range
            || !drop_broken(
                proof,
                &mut bounds.to_vec(),
                &invariant.changing,
                std::slice::from_ref(end),
            )?
        {
            return Ok(None);
        }
        let task = again.leave(proof, end.clone(), &Term::int(0)?)?;
        let (start, mut exits) = (task.state.hole, Vec::new());
        let executor = Executor { is_last_turn: true, ..*self.executor };
        let Some(ends) = proof.attempt(executor.run_block(task))? else { return Ok(None) };
        for (task, value) in ends {
            let Ends { again, done } = end_turn(proof, task.state, &value, &invariant.turn)?;
            if !again.is_empty() {
                return Ok(None);
            }
            exits.extend(done.into_iter().map(|state| (state, value.clone())));
        }
        invariant.last_turns.borrow_mut().push(start);
        Ok(Some(exits))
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
            described(&held.term, state, kept)?,
            later(consumer.proof.prover, &held.term)?,
            described_by(&held.term, end),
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

/// Drops the `bounds` that do not hold at one of the `ends` of a turn, and says whether there were any.
fn drop_broken(
    proof: &Proof<'_>,
    bounds: &mut Vec<Term>,
    changing: &Changing,
    ends: &[State],
) -> Outcome<bool> {
    let count = bounds.len();
    for end in ends {
        for bound in std::mem::take(bounds) {
            if proof.holds(&end.facts, &changing.at(end, &bound)?)? {
                bounds.push(bound);
            }
        }
    }
    Ok(bounds.len() < count)
}

/// Ends a turn with `value`: restores the invariant if the loop goes on, and gives the states that leave.
pub(super) fn finish_turn(
    solver: &Solver<'_>,
    state: State,
    value: &Term,
    invariant: &Invariant,
) -> Outcome<Vec<State>> {
    let Ends { again, done } = end_turn(solver.proof, state, value, &invariant.turn)?;
    again.into_iter().try_for_each(|state| go_round(solver, state, invariant))?;
    Ok(done)
}

/// Splits the end of a turn on whether its `value` is 0, which makes the loop go on.
pub(super) fn end_turn(
    proof: &Proof<'_>,
    state: State,
    value: &Term,
    turn: &Late,
) -> Outcome<Ends> {
    let goes_on = value.equals(&Term::int(0)?)?;
    let (mut again, mut done) = (Vec::new(), Vec::new());
    for Case { goal: mut state, fact } in proof.decide(state, &goes_on)? {
        let is_again = *fact.claim() == goes_on;
        let (turn, value) = (turn.clone(), value.clone());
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
    state.aim = Aim::Moves(invariant.any.clone());
    let restore = |state: State| {
        let spent = invariant.frame.beyond(&state.zones);
        let wanted =
            invariant.changing.at(&state, &invariant.stated)?.beside(&assertion_of(&spent)?)?;
        let restored = (solver.consumer.consume(state, &wanted))
            .map_err(|stuck| stuck.needed_for("the next turn of the loop,", &wanted))?;
        // One part of the frame may not be paid for with another.
        let taken = invariant.frame.beyond(&restored.zones);
        match taken.into_iter().find(|placed| !spent.contains(placed)) {
            Some(lost) => Err(Reason::Missing(assertion_of([&lost])?).into()),
            None => Ok(restored),
        }
    };
    for mut state in solver.retry(state, &restore)? {
        invariant.changing.close(solver.proof, &mut state, &invariant.stated)?;
        let (whole, any) = (invariant.whole.clone(), invariant.any.clone());
        solver.proof.fill(state.hole, Vec::new(), move |proof| {
            Ok(proof.prover.by(
                GpsRule::Move,
                [],
                [&proof.introduce(&any.get()?, &whole.get()?, &[])?],
            )?)
        });
    }
    Ok(())
}

/// A predicate of one argument that is at hand at the `end` of a turn, and is about what `conjunct` is.
fn described_by(conjunct: &Term, end: &State) -> Option<Term> {
    let subject = std::slice::from_ref(Key::subject(conjunct)?);
    let mut local = end.zones[Zone::Local].all().into_iter().map(|held| held.term.clone());
    local.find(|it| it.as_symbol().is_some() && it.args() == subject)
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

/// If `conjunct` is the thread's latest stamp: that stamp or a later one.
fn later(prover: &Prover, conjunct: &Term) -> Result<Option<Term>> {
    let (Op::Gps(GpsOp::Latest), [stamp]) = conjunct.shape() else { return Ok(None) };
    let later = prover.fresh("stamp", Sort::Int)?;
    let body = Term::of(Op::Le, [stamp, &later])?.beside(&conjunct.with_last(&later)?)?;
    body.quantified(&Op::Exists, &[later]).map(Some)
}

/// If the value of `cell` is a variable: the cell, with any value of which what is `kept` holds.
fn described(cell: &Term, state: &State, kept: Kept) -> Result<Option<Term>> {
    let (Op::PointsTo, [address, value]) = cell.shape() else { return Ok(None) };
    if kept == Kept::Shape || value.as_variable().is_none() || address.mentions(value) {
        return Ok(None);
    }
    let is_about = |fact: &&Term| fact.newest_variable() == value.newest_variable();
    let mut knowledge = state.zones[Zone::Local].joined(&state.zones[Zone::Shareable]).all();
    knowledge.retain(|it| kept == Kept::Knowledge && it.is_duplicable && it.term.mentions(value));
    let parts = state.facts.since(0).filter(is_about).chain(knowledge.iter().map(|it| &it.term));
    let described = Term::star(parts.chain([cell]).cloned())?;
    described.quantified(&Op::Exists, std::slice::from_ref(value)).map(Some)
}

fn ask_for_invariant(mut stuck: Stuck) -> Stuck {
    if stuck.advice.is_empty() {
        stuck.advice.push(Advice::Invariant);
    }
    stuck
}
