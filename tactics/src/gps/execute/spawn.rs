//! Spawns: finding what a new thread will give back when it is joined.
//!
//! `spawn { e }` is `let h = start(); fork { finish(h, e) }; h`, and the library's theorem about `start`
//! has the thread's postcondition as a parameter. Two trial runs of `e` find it: one for what the
//! thread needs, and one for all that it then has. The proof itself is by the ordinary rules.

use palisade_kernel::gps::{Action, Code, GpsOp};
use palisade_kernel::{Error, Op, Sort, Symbol, Term};
use tracing::{debug, debug_span};

use super::{Executor, Fork, Next, Statement};
use crate::goal::{Lemma, Outcome, Proof, any_of, sides, substitute, variables_since};
use crate::gps::operation::callee;
use crate::gps::remedy::Solver;
use crate::gps::state::{State, Zone, Zones};
use crate::gps::task::Task;
use crate::quote::quote;

/// Runs `statement` if it starts a thread, and the user has not said with which postcondition.
pub(super) fn start(executor: &Executor<'_>, statement: &Statement) -> Outcome<Option<Vec<Task>>> {
    let (Solver { proof, consumer, .. }, program) = (executor.solver, &statement.piece.program);
    let Some(threads) = consumer.names.threads() else { return Ok(None) };
    let general = consumer.hints.specifications(program).into_iter().next().filter(|theorem| {
        callee(program).is_some_and(|it| it.name == threads.start)
            && *theorem.fact.claim().op() == Op::Forall
    });
    let Some(general) = general else { return Ok(None) };
    let after = statement.sequel.resume(statement.state.detached(proof));
    let Some(fork) = following_fork(executor, after)? else { return Ok(None) };
    let calls = fork.piece.program.subterms(|_| true).filter_map(|code| match code.op() {
        Op::Gps(GpsOp::Code(Code::Do(Action::Call(function)))) => Some(function),
        _ => None,
    });
    let Some(finish) = { calls }.find(|function| function.name == threads.finish) else {
        return Ok(None);
    };
    let Thread { state, given, post } = {
        let _entered = debug_span!("spawn").entered();
        let hints = consumer.hints.preferring(passing_on(proof, finish)?);
        let trial =
            Executor::new(Solver::new(proof, consumer.names, &hints)).guided(executor.guide);
        infer(&trial, &fork, statement.state.clone())?
    };
    debug!("the new thread will give `{}`", quote(&post));
    let theorem =
        Lemma { fact: proof.prover.specialise(&general.fact, &[post])?, ..general.clone() };
    let (before, needed) = (state.zones.clone(), state.identify(&given)?);
    let (state, triple) = executor.instruction(statement).by_theorem(state, &theorem)?;
    let mut tasks = Vec::new();
    for task in statement.proceed(&executor.solver, state, triple)? {
        let fork = following_fork(executor, task)?.ok_or(Error::Shape("a `fork`"))?;
        let kept =
            before.all().into_iter().filter(|it| !it.1.is_duplicable && !needed.contains(it));
        tasks.extend(Fork::new(executor, &fork).run_keeping(&kept.collect::<Vec<_>>())?);
    }
    Ok(Some(tasks))
}

/// The next statement of `task`, if it is a fork.
fn following_fork(executor: &Executor<'_>, task: Task) -> Outcome<Option<Statement>> {
    let mut fork = None;
    executor.advance(task, &mut |next| {
        if let Next::Statement(next) = next {
            fork = matches!(next.piece.compound(), Some((Code::Fork, _))).then_some(*next);
        }
        Ok(Vec::new())
    })?;
    Ok(fork)
}

/// For the trials alone: that `finish(handle, value)` does nothing but give `value`. It is not proved.
fn passing_on(proof: &Proof<'_>, finish: &Symbol) -> Outcome<Lemma> {
    let fresh = |name| proof.prover.fresh(name, Sort::Int);
    let (params, result) = ([fresh("handle")?, fresh("value")?], fresh("result")?);
    let call = Term::new(GpsOp::Act(Action::Call(finish.clone())).into(), params.clone())?;
    let post = result.equals(&params[1])?.bind(&result)?;
    let triple = Term::of(GpsOp::Triple, [&Term::star([])?, &call, &post])?;
    let fact = proof.prover.gap(&triple.quantified(&Op::Forall, &params)?);
    Ok(Lemma { name: finish.name.to_string(), fact })
}

/// What the trials have found out about a new thread.
struct Thread {
    /// Its parent's state, in which each conjunct of `given` stands alone.
    state: State,
    given: Term,
    /// A map from its value to what it ends with.
    post: Term,
}

fn infer(trial: &Executor<'_>, statement: &Statement, state: State) -> Outcome<Thread> {
    let (proof, fork) = (trial.solver.proof, Fork::new(trial, statement));
    let (state, child) = fork.divide(state)?;
    let (given, result) = (sides(&child)?.0, proof.prover.fresh("result", Sort::Int)?);
    let mut cases = Vec::new();
    for task in fork.child(&state, Zones::default())?.assuming(&trial.solver.assumer, given)? {
        for (Task { state: end, .. }, value) in trial.run_block(task)? {
            let mut owned = end.zones.pooled(Zone::Local)[Zone::Local].all();
            owned.retain(|held| !held.is_duplicable || given.without(&held.term).is_err());
            let owned = owned.iter().map(|held| held.term.clone());
            let ending = Term::star(owned.chain([result.equals(&value)?]))?;
            let case = described(&state, &end, &ending, &result)?;
            if !cases.contains(&case) {
                cases.push(case);
            }
        }
    }
    let mut post = any_of(cases)?;
    if *post.sort() == Sort::Bool {
        post = Term::new(Op::And, [post, Term::star([])?])?;
    }
    Ok(Thread { state, given: given.clone(), post: post.bind(&result)? })
}

/// `ending`, with the facts that `end` has about it beyond `start`, for some values of the variables
/// that are newer than `mark`. Those that only name others are left out.
fn described(start: &State, end: &State, ending: &Term, mark: &Term) -> Outcome<Term> {
    let unnamed = |term: &Term| {
        let integers = variables_since(term, mark).into_iter().filter(|it| *it.sort() == Sort::Int);
        let values = integers.map(|it| Ok((it.clone(), end.facts.linear(&it).term()?)));
        substitute(term, &values.collect::<palisade_kernel::Result<Vec<_>>>()?)
    };
    let ending = unnamed(ending)?;
    let (witnesses, mut parts) = (variables_since(&ending, mark), vec![ending]);
    for formula in end.facts.since(start.facts.len()).filter(|it| !end.facts.is_implied(it)) {
        let formula = unnamed(formula)?;
        let is_trivial = matches!(formula.shape(), (Op::Eq, [a, b]) if a == b);
        if !is_trivial && variables_since(&formula, mark).iter().all(|it| witnesses.contains(it)) {
            parts.push(formula);
        }
    }
    Ok(Term::star(parts)?.quantified(&Op::Exists, &witnesses)?)
}
