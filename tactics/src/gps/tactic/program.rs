//! Tactics that run statements.

use std::cell::RefCell;

use crate::gps::access::Suggester;
use crate::gps::execute::renormalised;
use palisade_kernel::gps::{Code, GpsOp};
use palisade_kernel::{Op, Sort, Term};
use palisade_syntax::Diagnostic;
use palisade_syntax::{Expr, Keyword};

use super::Call;
use crate::goal::{Access, Lemma, Outcome, Reason, Stuck};
use crate::gps::access::{Chooser, Guide, Interlude, first_store};
use crate::gps::execute::{Executor, Fork, Loop, Next, Statement};
use crate::gps::hints::Hints;
use crate::gps::lemma::Application;
use crate::gps::operation::{Operation, callee};
use crate::gps::remedy::Solver;
use crate::gps::state::State;
use crate::gps::task::{Position, Task};
use crate::script::add_instance;

/// Proves all that is left. Each state after `at` must be one that some write could be in.
pub(super) fn auto(solver: Solver<'_>, task: Task, call: &Call<'_, '_>) -> Outcome<Vec<Task>> {
    let states = call.clause(Keyword::At);
    let unread = |state: &&Expr| {
        Some(Diagnostic::new(state.span, "no write is left to give this state").into())
    };
    let errors: RefCell<Vec<Option<Stuck>>> = RefCell::new(states.iter().map(unread).collect());
    let suggest = |protocol: &Term, lookup: &dyn Fn(&str) -> Option<Term>| {
        let read = |(state, error): (&&Expr, &mut Option<Stuck>)| {
            let outcome = call.state(state, protocol, lookup);
            *error = error.take().and(outcome.as_ref().err().cloned());
            outcome.ok()
        };
        states.iter().zip(errors.borrow_mut().iter_mut()).filter_map(read).collect()
    };
    let suggested_states = (!states.is_empty()).then_some(&suggest as Suggester<'_>);
    let executor = Executor::new(solver).guided(Guide { suggested_states, ..Guide::default() });
    renormalised(&solver, task)?.into_iter().try_for_each(|task| executor.auto(task))?;
    errors.take().into_iter().flatten().next().map_or(Ok(Vec::new()), Err)
}

pub(super) fn step(solver: Solver<'_>, task: Task, call: &Call<'_, '_>) -> Outcome<Vec<Task>> {
    let (given, setting) = (call.clause(Keyword::With), task.setting.clone());
    let choose = |protocol: &Term, lookup: &dyn Fn(&str) -> Option<Term>| {
        call.state(call.value(Keyword::At)?, protocol, lookup)
    };
    let executor = Executor::new(solver);
    let theorems = call.lemmas(&task)?;
    let interlude = |mut state: State| {
        state.theorems.extend(theorems.iter().cloned());
        let inside =
            Task { state, position: Position::End(Term::star([])?), setting: setting.clone() };
        Ok(call.run_block(inside)?.into_iter().map(|task| task.state).collect())
    };
    let chosen_state = (!call.clause(Keyword::At).is_empty()).then_some(&choose as Chooser<'_>);
    let interlude = call.has_block().then_some(&interlude as Interlude<'_>);
    if chosen_state.is_some() || interlude.is_some() {
        return match given.is_empty() {
            true => step_at(
                &executor.guided(Guide { chosen_state, interlude, suggested_states: None }),
                task,
                call.has_block(),
            ),
            false => {
                Err(Stuck::misuse("`at` is for a write and `with` for a `fork`: give only one"))
            }
        };
    }
    executor.advance(task, &mut |next| match (next, given.as_slice()) {
        (Next::Statement(statement), []) => executor.run(&statement),
        (Next::Branched(tasks), []) => Ok(tasks),
        (Next::Statement(statement), [given])
            if matches!(statement.piece.compound(), Some((Code::Fork, _))) =>
        {
            let given = call.term(given, &Sort::Pred, &statement.before())?;
            Fork::new(&executor, &statement).run_with(&given)
        }
        (Next::Finished(..), _) => Err(Stuck::misuse("there is no statement left to run")),
        _ => Err(Stuck::misuse(
            "`with` says what a forked thread gets, and the next statement is no `fork`",
        )),
    })
}

/// Runs the next statement, which must be no branch, loop, fork or call by a theorem, and leave one goal.
pub(super) fn simple_step(solver: Solver<'_>, task: Task) -> Outcome<Task> {
    let (executor, refusal) =
        (Executor::new(solver), || Stuck::misuse("no simple statement is next"));
    let tasks = executor.advance(task, &mut |next| match next {
        Next::Statement(it)
            if it.piece.compound().is_none() && callee(&it.piece.program).is_none() =>
        {
            executor.run(&it)
        }
        _ => Err(refusal()),
    })?;
    <[Task; 1]>::try_from(tasks).map(|[task]| task).map_err(|_| refusal())
}

/// Runs the next statement, which must be an atomic write, and first those that compute its operands.
fn step_at(executor: &Executor<'_>, task: Task, has_block: bool) -> Outcome<Vec<Task>> {
    run_until(executor, task, "atomic write", |statement| {
        let proof = executor.solver.proof;
        match Operation::of(&statement.piece.program) {
            Ok(Operation::Store { .. }) if has_block => Err(Stuck::misuse(
                "`by` steps in between an update's read and its write, and this store reads nothing",
            )),
            // A weak compare-exchange that fails for no reason is a load that no one wrote.
            Ok(Operation::Load { .. }) if statement.piece.source.is_none() => {
                executor.run(statement).map(Some)
            }
            Ok(Operation::Store { address, .. })
                if statement.state.owns_cell(proof, address)? =>
            {
                Err(Stuck::misuse(
                    "this is the first atomic store to its cell: give its state with `init Protocol(…) at State`",
                ))
            }
            Ok(Operation::Store { .. } | Operation::Update { .. }) => {
                executor.run(statement).map(Some)
            }
            _ if statement.sequel.is_operand() => Ok(None),
            _ => Err(Stuck::misuse(
                "`at` gives the state of an atomic write, and this statement, which runs next, is none: `step` over it first",
            )),
        }
    })
}

/// Runs statements until `wanted` takes one. It may be inside a call or a branch.
fn run_until(
    executor: &Executor<'_>,
    task: Task,
    what: &str,
    wanted: impl Fn(&Statement) -> Outcome<Option<Vec<Task>>>,
) -> Outcome<Vec<Task>> {
    let (mut running, mut arrived) = (vec![task], Vec::new());
    while let Some(task) = running.pop() {
        let further = executor.advance(task, &mut |next| match next {
            Next::Statement(statement) => {
                match wanted(&statement).map_err(|stuck| statement.state.blame(stuck))? {
                    Some(tasks) => {
                        arrived.extend(tasks);
                        Ok(Vec::new())
                    }
                    None => executor.run(&statement),
                }
            }
            Next::Branched(tasks) => Ok(tasks),
            _ => Err(Stuck::misuse(format!("there is no {what} left to run"))),
        })?;
        running.extend(further.into_iter().rev());
    }
    Ok(arrived)
}

/// Which stores `init` may give a protocol.
#[derive(Clone, Copy)]
enum Stores<'c> {
    Atomic,
    Any,
    /// Any to this address.
    To(&'c Expr),
}

/// Runs up to the next first store to a cell, and through it. `subject` is the protocol, or the cell's
/// address if the protocol follows `as`. Without an address, an atomic store comes before a plain one.
pub(super) fn init<'c>(
    solver: Solver<'_>,
    task: Task,
    call: &Call<'c, '_>,
    subject: &'c Expr,
) -> Outcome<Vec<Task>> {
    let is_addressed = !call.clause(Keyword::As).is_empty();
    let protocol = if is_addressed { call.value(Keyword::As)? } else { subject };
    let run = |stores: Stores<'c>, what: &str| {
        run_until(&Executor::new(solver), task.clone(), what, |statement| {
            let (store, here) = (&statement.piece.program, statement.before());
            let address = match (Operation::of(store), stores) {
                (Ok(Operation::Store { address, .. }), _)
                | (Ok(Operation::PlainStore { address, .. }), Stores::Any | Stores::To(_)) => {
                    address
                }
                _ => return Ok(None),
            };
            if let Stores::To(meant) = stores {
                // Its variables may come into scope only later.
                let Ok(meant) = call.term(meant, &Sort::Int, &here) else { return Ok(None) };
                if !solver.proof.are_equal(&here.state.facts, &meant, address)? {
                    return Ok(None);
                }
            }
            if !can_own_cell(&solver, &statement.state, address)? {
                return Ok(None);
            }
            let protocol = call.term(protocol, &Sort::Protocol, &here)?;
            let (first, unifier) =
                call.state(call.value(Keyword::At)?, &protocol, &|name| here.lookup(name))?;
            let (at, emp) = (Term::of(GpsOp::At, [address, &protocol, &first])?, Term::star([])?);
            let prepare =
                |state| first_store(&solver.consumer, state, store, &at, &emp, unifier.clone());
            statement.run_by(&solver, &prepare).map(Some)
        })
    };
    if is_addressed {
        return run(Stores::To(subject), "first store to that address");
    }
    // If it fails on the way to an atomic store, a plain one may be what it is for.
    run(Stores::Atomic, "first store").or_else(|stuck| match stuck.reason {
        Reason::Misuse(_) => run(Stores::Any, "first store"),
        _ => solver.proof.attempt(run(Stores::Any, "first store"))?.ok_or(stuck),
    })
}

/// Whether the cell at `address` is at hand, if perhaps inside a range, a predicate or an escrow.
fn can_own_cell(solver: &Solver<'_>, state: &State, address: &Term) -> Outcome<bool> {
    let proof = solver.proof;
    if state.owns_cell(proof, address)? {
        return Ok(true);
    }
    let is_shared = proof.attempt(state.locate(proof, address, Access::Atomic))?.is_some();
    let find = |state: State| state.locate(proof, address, Access::Write);
    Ok(!is_shared
        && proof
            .attempt(solver.retry(state.detached(proof), &find))?
            .is_some_and(|it| !it.is_empty()))
}

/// Runs up to the next loop, and goes into its body.
pub(super) fn invariant<'c>(
    solver: Solver<'_>,
    task: Task,
    call: &Call<'c, '_>,
    assertion: &'c Expr,
) -> Outcome<Vec<Task>> {
    let executor = Executor::new(solver);
    run_until(&executor, task, "loop", |statement| {
        let Some((Code::Repeat, _)) = statement.piece.compound() else { return Ok(None) };
        let read = |here: &Task| call.term(assertion, &Sort::Assertion, here);
        Loop::new(&executor, statement).enter_with(read).map(Some)
    })
}

pub(super) fn apply(solver: Solver<'_>, mut task: Task, lemma: &Lemma) -> Outcome<Vec<Task>> {
    if lemma.is_pure() {
        add_instance(solver.proof, &mut task.state.facts, lemma)?;
        return Ok(vec![task]);
    }
    let (Op::Gps(GpsOp::Triple), [_, subject, _]) = lemma.core().shape() else {
        let step = |state| Application::new(solver.consumer, lemma)?.forwards(state);
        return Ok(task.in_each(solver.retry(task.state.clone(), &step)?.concat()));
    };
    // With the triple among the hints, the executor stops at its call and does not go into it.
    let hints = Hints::new(&[solver.consumer.hints.lemmas(), std::slice::from_ref(lemma)].concat());
    let executor = Executor::new(Solver::new(solver.proof, solver.consumer.names, &hints));
    run_until(&executor, task, &format!("statement for `{}`", lemma.name), |statement| {
        let program = &statement.piece.program;
        let is_subject = program.op() == subject.op()
            && (*subject.op() != Op::Gps(GpsOp::Run) || program.args()[1] == subject.args()[1]);
        let prepare = |state| executor.instruction(statement).by_theorem(state, lemma);
        is_subject.then(|| statement.run_by(&executor.solver, &prepare)).transpose()
    })
}
