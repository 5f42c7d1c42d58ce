//! Tactics that run statements.

use palisade_kernel::gps::{Action, Code, GpsOp, Order};
use palisade_kernel::{Op, Sort, Term};
use palisade_syntax::{Expr, Keyword};

use super::Call;
use crate::goal::{Lemma, Outcome, Stuck, Unifier};
use crate::gps::execute::{Next, Statement, located};
use crate::gps::{Search, Task};
use crate::script::add_instance;

/// The goal just before `statement`, for reading a tactic's arguments in.
fn before(statement: &Statement) -> Task {
    statement
        .setting
        .task(statement.state.clone(), crate::gps::task::Position::Before(statement.piece.clone()))
}

fn nothing_to_run() -> Stuck {
    Stuck::misuse("there is no statement left to run")
}

pub(super) fn step(search: &Search<'_>, task: Task, call: &Call<'_, '_>) -> Outcome<Vec<Task>> {
    let given = call.clause(Keyword::With);
    search.advance(task, &mut |next| match (next, given.as_slice()) {
        (Next::Statement(statement), []) => search.run(&statement),
        (Next::Branched(tasks), []) => Ok(tasks),
        (Next::Statement(statement), [given])
            if matches!(statement.piece.compound(), Some((Code::Fork, _))) =>
        {
            search.spawn_with(&statement, &call.term(given, &Sort::Pred, &before(&statement))?)
        }
        (Next::Finished(..), _) => Err(nothing_to_run()),
        _ => Err(Stuck::misuse(
            "`with` says what a forked thread gets, and the next statement is no `fork`",
        )),
    })
}

/// Runs statements until `wanted` takes one. It may be inside a call or a branch.
fn run_until(
    search: &Search<'_>,
    task: Task,
    what: &str,
    wanted: impl Fn(&Statement) -> Outcome<Option<Vec<Task>>>,
) -> Outcome<Vec<Task>> {
    let (mut running, mut arrived) = (vec![task], Vec::new());
    while let Some(task) = running.pop() {
        let further = search.advance(task, &mut |next| match next {
            Next::Statement(statement) => {
                match wanted(&statement).map_err(|stuck| located(stuck, &statement.state))? {
                    Some(tasks) => {
                        arrived.extend(tasks);
                        Ok(Vec::new())
                    }
                    None => search.run(&statement),
                }
            }
            Next::Branched(tasks) => Ok(tasks),
            _ => Err(Stuck::misuse(format!("there is no {what} left to run"))),
        })?;
        running.extend(further.into_iter().rev());
    }
    Ok(arrived)
}

/// Runs up to the next atomic store to a cell, and through it. With none to be had, a plain store will do.
pub(super) fn init<'c>(
    search: &Search<'_>,
    task: Task,
    call: &Call<'c, '_>,
    protocol: &'c Expr,
) -> Outcome<Vec<Task>> {
    let first_store = |accepts: fn(Order) -> bool| {
        run_until(search, task.clone(), "first atomic store", |statement| {
            let store = &statement.piece.program;
            let (Op::Gps(GpsOp::Act(Action::Store(order))), [address, _]) = store.shape() else {
                return Ok(None);
            };
            if !accepts(*order) || !search.is_unshared(&statement.state, address)? {
                return Ok(None);
            }
            let here = before(statement);
            let protocol = call.term(protocol, &Sort::Protocol, &here)?;
            let first =
                call.state(call.value(Keyword::At)?, &protocol, &|name| here.lookup(name))?;
            let at = Term::of(GpsOp::At, [address, &protocol, &first])?;
            search
                .act_by(statement, &|state| {
                    search.first_store(state, store, &at, Unifier::default())
                })
                .map(Some)
        })
    };
    first_store(|order| order != Order::NonAtomic)
        .or_else(|stuck| search.attempt(first_store(|_| true))?.ok_or(stuck))
}

/// Runs up to the next loop, and goes into its body.
pub(super) fn invariant<'c>(
    search: &Search<'_>,
    task: Task,
    call: &Call<'c, '_>,
    assertion: &'c Expr,
) -> Outcome<Vec<Task>> {
    run_until(search, task, "loop", |statement| {
        let Some(target) = statement.as_loop() else { return Ok(None) };
        let stated = call.term(assertion, &Sort::Assertion, &before(statement))?;
        let produce = |state| {
            search
                .produce(state, &stated)
                .map_err(|stuck| stuck.needed_for("the invariant", &stated))
        };
        let mut tasks = Vec::new();
        for state in search.persist(statement.state.clone(), &produce)? {
            tasks.extend(search.enter_loop(state, &stated, &target)?);
        }
        Ok(Some(tasks))
    })
}

pub(super) fn apply(search: &Search<'_>, task: &Task, lemma: &Lemma) -> Outcome<Vec<Task>> {
    if lemma.is_pure() {
        let mut task = task.clone();
        add_instance(search, &mut task.state.facts, lemma)?;
        return Ok(vec![task]);
    }
    if *lemma.core().op() != Op::Gps(GpsOp::Triple) {
        return Ok(task.in_each(
            search.persist(task.state.clone(), &|state| search.apply(state, lemma))?.concat(),
        ));
    }
    let hints: Vec<Lemma> = search.lemmas.iter().chain([lemma]).cloned().collect();
    let search = Search::new(search.proof, search.names, &hints);
    let subject = lemma.core().args()[1].op();
    run_until(&search, task.clone(), &format!("statement for `{}`", lemma.name), |statement| {
        let program = &statement.piece.program;
        let is_subject = program.op() == subject
            && (*subject != Op::Gps(GpsOp::Run)
                || program.args()[1] == lemma.core().args()[1].args()[1]);
        is_subject
            .then(|| search.act_by(statement, &|state| search.call(state, lemma, statement)))
            .transpose()
    })
}
