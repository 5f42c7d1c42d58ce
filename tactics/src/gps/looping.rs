//! Loops. An invariant is what the user states, beside whatever else was at hand and stays so.

use std::rc::Rc;

use palisade_kernel::gps::{GpsOp, GpsRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Sort, Term};

use super::join::Join;
use super::relate::is_cell;
use super::state::{Zones, assertion_of};
use super::task::{Piece, Position, Sequel, Setting};
use super::{Placed, Search, State, Task, Zone};
use crate::Fact;
use crate::goal::{Advice, Case, Late, Outcome, Proof, Reason, Stuck, sides};

/// How many times `auto` weakens its guess at an invariant.
const GUESSES: usize = 4;

/// What a guessed invariant keeps of a cell that changes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kept {
    Shape,
    Facts,
}

/// What each turn of a loop must leave for the next.
#[derive(Clone)]
pub(super) struct Invariant {
    stated: Term,
    /// The rest of the context on entry.
    frame: Zones,
    /// The stated part, and as much of the frame as the proof uses.
    whole: Late,
    /// The postcondition of the loop's body.
    turn: Late,
}

/// A loop that is about to run.
pub(super) struct Loop<'a> {
    pub(super) piece: &'a Piece,
    pub(super) outside: &'a Setting,
    pub(super) sequel: &'a Sequel,
}

impl Invariant {
    /// The loop's triple. The invariant grows until the proof of the body needs nothing more.
    fn build(&self, proof: &Proof<'_>, join: &Join, program: &Term) -> Outcome<Fact> {
        let (result, mut whole) = (&join.sequel.result, self.stated.clone());
        let (goes_on, done) = (result.equals(&Term::int(0)?)?, join.post.get()?.at(result)?);
        loop {
            proof.spend(10)?;
            self.turn.set(Term::of(Op::If, [&goes_on, &whole, &done])?.bind(result)?);
            self.whole.set(whole.clone());
            let body = proof.including(proof.build(join.inside)?, &whole)?;
            if *sides(&body)?.0 == whole {
                return Ok(proof.prover.by(GpsRule::Repeat, [program.clone()], [&body])?);
            }
            whole = sides(&body)?.0.clone();
        }
    }
}

impl Search<'_> {
    /// Goes into a loop's body, with the stated part of its invariant in hand.
    pub(super) fn enter_loop(
        &self,
        mut state: State,
        stated: &Term,
        target: &Loop<'_>,
    ) -> Outcome<Vec<Task>> {
        let invariant = Invariant {
            stated: stated.clone(),
            frame: state.zones.clone(),
            whole: Late::default(),
            turn: Late::default(),
        };
        let join = Join::new(self, &state, target.sequel.clone(), Some(invariant.clone()));
        let setting = join.setting(target.outside, invariant.turn.clone());
        let (inside, program) = (join.inside, target.piece.program.clone());
        self.fill(state.hole, vec![inside], move |proof| {
            let rest = join.build_rest(proof)?;
            Ok(join.sequel.combine(proof, &invariant.build(proof, &join, &program)?, rest)?)
        });
        state.hole = inside;
        let task = setting.task(state, Position::Before(target.piece.part(0)?));
        Ok(task.in_each(self.assume(task.state.clone(), stated)?))
    }

    /// Splits the end of a turn into the states that go round again, and those that leave.
    fn end_turn(
        &self,
        state: State,
        value: &Term,
        invariant: &Invariant,
    ) -> Outcome<(Vec<State>, Vec<State>)> {
        let goes_on = value.equals(&Term::int(0)?)?;
        let (mut again, mut done) = (Vec::new(), Vec::new());
        for Case { goal: mut state, fact } in self.decide(state, &goes_on)? {
            let is_again = *fact.claim() == goes_on;
            let (turn, value) = (invariant.turn.clone(), value.clone());
            state.hole = self.refine(state.hole, move |proof, branch| {
                let both_ways =
                    proof.prover.by(SeparationRule::Branch, [turn.get()?.at(&value)?], [&fact])?;
                Ok(proof.chain(&branch, &proof.prover.conjunct(&both_ways, 1)?)?)
            });
            if is_again { &mut again } else { &mut done }.push(state);
        }
        Ok((again, done))
    }

    /// Restores the invariant at the end of a turn that goes round again.
    fn go_round(&self, mut state: State, invariant: &Invariant) -> Outcome<()> {
        state.aim = super::Aim::Moves(invariant.whole.clone());
        let restore = |state: State| {
            let spent = invariant.frame.beyond(&state.zones);
            let wanted = invariant.stated.beside(&assertion_of(&spent)?)?;
            let restored = self
                .produce(state, &wanted)
                .map_err(|stuck| stuck.needed_for("the next turn of the loop,", &wanted))?;
            match invariant
                .frame
                .beyond(&restored.zones)
                .into_iter()
                .find(|placed| !spent.contains(placed))
            {
                Some(lost) => Err(Reason::Missing(assertion_of([&lost])?).into()),
                None => Ok(restored),
            }
        };
        for state in self.persist(state, &restore)? {
            let whole = invariant.whole.clone();
            self.fill(state.hole, Vec::new(), move |proof| {
                Ok(proof.prover.by(GpsRule::Move, [], [&proof.prover.reflexive(&whole.get()?)?])?)
            });
        }
        Ok(())
    }

    /// Ends a turn with `value`: proves the next one, and gives the states that leave the loop.
    pub(super) fn finish_turn(
        &self,
        state: State,
        value: &Term,
        invariant: &Invariant,
    ) -> Outcome<Vec<State>> {
        let (again, done) = self.end_turn(state, value, invariant)?;
        again.into_iter().try_for_each(|state| self.go_round(state, invariant))?;
        Ok(done)
    }

    /// Runs a loop whose invariant is not given. If that fails, it makes beforehand the moves on
    /// escrows that only one turn can make, and keeps the facts about the cells that change.
    pub(super) fn spin(&self, state: State, target: &Loop<'_>) -> Outcome<Vec<Task>> {
        let (outcome, dealings) =
            self.watching(|| self.guess_invariant(state.clone(), target, Kept::Shape));
        let stuck = match outcome {
            Err(stuck) if !stuck.is_fatal() => stuck,
            outcome => return outcome,
        };
        let state = match self.hoisted(&state, &dealings)? {
            Some(prepared) => prepared,
            None if matches!(*stuck.advice, [Advice::Invariant]) => state,
            None => return Err(stuck),
        };
        self.attempt(self.guess_invariant(state, target, Kept::Facts))?.ok_or(stuck)
    }

    /// Runs a loop, first keeping everything, then less and less.
    fn guess_invariant(
        &self,
        mut state: State,
        target: &Loop<'_>,
        kept: Kept,
    ) -> Outcome<Vec<Task>> {
        let mut stated = Term::star([])?;
        for guess in 1.. {
            let mut ends = Vec::new();
            for task in self.enter_loop(state.clone(), &stated, target)? {
                ends.extend(
                    self.run_block(task).map_err(|stuck| {
                        if guess > 1 { ask_for_invariant(stuck) } else { stuck }
                    })?,
                );
            }
            let Some(join) = ends.first().and_then(|(task, _)| task.setting.join.clone()) else {
                break;
            };
            let Some(invariant) = &join.invariant else { break };
            let (mut leaving, mut lost) = (Vec::new(), Vec::new());
            for (task, value) in ends {
                let (again, done) = self.end_turn(task.state, &value, invariant)?;
                leaving.extend(done.into_iter().map(|state| (state, value.clone())));
                for end in again {
                    if let Err(stuck) = self.go_round(end.clone(), invariant) {
                        let changed = self.changed(invariant, &end)?;
                        if stuck.is_fatal()
                            || changed.is_empty() && lost.is_empty()
                            || guess == GUESSES
                        {
                            return Err(ask_for_invariant(stuck));
                        }
                        lost.extend(changed);
                    }
                }
            }
            if lost.is_empty() {
                return self.leave_merged(&join, leaving);
            }
            for (placed, end) in lost {
                stated = stated.beside(&self.loosen(&mut state, &placed, &end, kept)?)?;
            }
        }
        Ok(Vec::new())
    }

    /// The conjuncts of the frame that a turn has changed for good, each with the state that it ended in.
    fn changed(&self, invariant: &Invariant, end: &State) -> Outcome<Vec<(Placed, Rc<State>)>> {
        let (mut changed, scratch) =
            (Vec::new(), Rc::new(State { hole: self.hole(), ..end.clone() }));
        for placed in invariant.frame.beyond(&end.zones) {
            if self.attempt(self.produce((*scratch).clone(), &assertion_of([&placed])?))?.is_none()
            {
                changed.push((placed, Rc::clone(&scratch)));
            }
        }
        Ok(changed)
    }

    /// Weakens a conjunct that a turn does not keep. Gives what is now in hand for the invariant.
    fn loosen(&self, state: &mut State, placed: &Placed, end: &State, kept: Kept) -> Outcome<Term> {
        let (zone, held) = placed;
        let mut weaker = Term::star([])?;
        if !state.zones[*zone].contains(held) {
            return Ok(weaker);
        }
        let local = if *zone == Zone::Shareable { Zone::Local } else { *zone };
        let candidates = [
            Some(local.wrap(&held.term)?),
            (kept == Kept::Facts).then(|| described(&held.term, state)).transpose()?.flatten(),
            is_cell(&held.term).then(|| self.any_cell(&held.term)).transpose()?,
        ];
        for candidate in candidates.into_iter().flatten() {
            if self.attempt(self.produce(end.clone(), &candidate))?.is_some() {
                *state = self.produce(state.clone(), &candidate)?;
                weaker = candidate;
                break;
            }
        }
        state.zones[*zone].remove(held);
        Ok(weaker)
    }

    /// The cell at the address of `cell`, with any value, or with none if `cell` has none.
    fn any_cell(&self, cell: &Term) -> Result<Term> {
        let value = self.prover.fresh("v", Sort::Int)?;
        let written =
            Term::of(Op::PointsTo, [&cell.args()[0], &value])?.quantified(&Op::Exists, &[value])?;
        if *cell.op() == Op::Gps(GpsOp::Uninit) {
            Term::of(Op::Or, [&written, cell])
        } else {
            Ok(written)
        }
    }
}

/// `cell` with any value of which the facts about its own hold, if that is a variable.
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
