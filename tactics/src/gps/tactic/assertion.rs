//! Tactics that change what is at hand, or what is to be shown.

use palisade_kernel::gps::{GpsOp, GpsRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Sort, Term};
use palisade_syntax::{Expr, Keyword};

use super::Call;
use crate::Fact;
use crate::goal::{Outcome, Stuck, sides};
use crate::gps::execute::{Conclusion, Executor, Next, renormalised};
use crate::gps::law::ghost::{allocation, updating};
use crate::gps::law::{folding, unfolding};
use crate::gps::remedy::{Solver, new_life};
use crate::gps::state::{State, Zone};
use crate::gps::task::{Position, Task};

pub(super) fn run(solver: &Solver<'_>, task: Task, call: &Call<'_, '_>) -> Outcome<Vec<Task>> {
    let term = |expr, sort: Sort| call.term(expr, &sort, &task);
    let rule = |rule: GpsRule, term: Term| solver.proof.prover.by(rule, [term], []);
    let states = match (call.name(), call.arguments()) {
        ("have", [assertion]) => have(solver, &task, call, &term(assertion, Sort::Assertion)?)?,
        ("cases", [condition]) => solver
            .proof
            .decide(task.state.clone(), &term(condition, Sort::Bool)?)?
            .into_iter()
            .map(|case| case.goal)
            .collect(),
        ("ghost", [name]) => {
            let name = call.identifier(name).ok_or_else(|| call.misuse())?;
            if call.clause(Keyword::Equals).is_empty() {
                return life(solver, task, name);
            }
            return ghost(
                solver,
                task.clone(),
                name,
                &term(call.value(Keyword::Equals)?, Sort::Element)?,
            );
        }
        ("update", [before]) => {
            let before = term(before, Sort::Pred)?;
            let (Op::Gps(GpsOp::Own), [name, _]) = before.shape() else {
                return Err(call.misuse());
            };
            let after =
                Term::of(GpsOp::Own, [name, &term(call.value(Keyword::To)?, Sort::Element)?])?;
            let lemma = updating(solver.proof, &task.state.facts, &before, &after);
            make_move(
                solver,
                &task,
                lemma.map_err(|stuck| {
                    stuck.needed_for("every frame to stay valid beside", &after)
                })?,
            )?
        }
        ("pack", [escrow]) => {
            make_move(solver, &task, rule(GpsRule::Pack, term(escrow, Sort::Escrow)?)?)?
        }
        ("unpack", [escrow]) => {
            make_move(solver, &task, rule(GpsRule::Unpack, term(escrow, Sort::Escrow)?)?)?
        }
        ("unshare", [assertion]) => {
            make_move(solver, &task, rule(GpsRule::Unshare, term(assertion, Sort::Pred)?)?)?
        }
        ("fold", [predicate]) => fold(solver, &task, &term(predicate, Sort::Assertion)?)?,
        ("unfold", [predicate]) => return unfold(solver, &task, call, predicate),
        ("rename", [variable]) => {
            let (value, mut task) = (call.read(variable, &|name| task.lookup(name))?, task.clone());
            task.state.names.bind(
                call.identifier(call.value(Keyword::As)?).ok_or_else(|| call.misuse())?,
                value,
            );
            return Ok(vec![task]);
        }
        ("normalise", []) => {
            return renormalised(solver, task)?
                .into_iter()
                .map(|task| normalise(solver, task))
                .collect();
        }
        _ => {
            return Executor::new(*solver).advance(task.clone(), &mut |next| match next {
                Next::Finished(task, conclusion) => at_the_end(solver, &task, &conclusion, call),
                _ => Err(Stuck::misuse(format!(
                    "`{}` acts on the conclusion, and there are statements left to run",
                    call.name()
                ))),
            });
        }
    };
    Ok(task.in_each(states))
}

fn at_the_end(
    solver: &Solver<'_>,
    task: &Task,
    conclusion: &Term,
    call: &Call<'_, '_>,
) -> Outcome<Vec<Task>> {
    let conjunct = |op: Op, what: &str| {
        conclusion
            .conjuncts()
            .find(|conjunct| *conjunct.op() == op)
            .ok_or_else(|| Stuck::misuse(format!("the conclusion has no {what}")))
    };
    let reduce = |rule: SeparationRule, terms: Vec<Term>| {
        Ok(vec![Conclusion::new(*solver, task, conclusion).reduce(solver.proof.prover.by(
            rule,
            terms,
            [],
        )?)?])
    };
    match (call.name(), call.arguments()) {
        ("witness", values @ [_, ..]) => {
            let values = values
                .iter()
                .map(|value| call.read(value, &|name| task.lookup(name)))
                .collect::<Outcome<Vec<_>>>()?;
            let fits = |conjunct: &&Term| conjunct.instance(&Op::Exists, &values).is_ok();
            let existential = conclusion
                .conjuncts()
                .find(fits)
                .ok_or_else(|| Stuck::misuse("the conclusion has no `exists` for these values"))?;
            reduce(SeparationRule::ExistsIntro, [vec![existential.clone()], values].concat())
        }
        ("choose", [position]) => {
            let (disjunction, position) =
                (conjunct(Op::Or, "`||`")?, call.term(position, &Sort::Int, task)?);
            let index = position
                .as_int()
                .and_then(|position| usize::try_from(position).ok()?.checked_sub(1));
            let disjunct = index.and_then(|index| disjunction.args().get(index));
            let count = disjunction.args().len();
            let disjunct = disjunct
                .ok_or_else(|| Stuck::misuse(format!("choose a number from 1 to {count}")))?;
            reduce(SeparationRule::OrIntro, vec![disjunction.clone(), disjunct.clone()])
        }
        ("split", []) => Conclusion::new(*solver, task, conclusion).take_apart(),
        ("frame", [part]) => settled(
            solver,
            Conclusion::new(*solver, task, conclusion).frame(&call.term(
                part,
                &Sort::Assertion,
                task,
            )?)?,
        ),
        ("frame", []) => {
            let (mut task, mut rest) = (task.clone(), conclusion.clone());
            for part in conclusion.conjuncts() {
                if let Some(next) =
                    solver.proof.attempt(Conclusion::new(*solver, &task, &rest).frame(part))?
                {
                    (task, rest) = (next, rest.without(part)?);
                }
            }
            settled(solver, task)
        }
        ("arith", []) if conclusion.conjuncts().all(|part| *part.sort() == Sort::Bool) => {
            Conclusion::new(*solver, task, conclusion).show()
        }
        ("arith", []) => {
            Err(Stuck::misuse("the conclusion is not pure: `frame` its resources first"))
        }
        _ => Err(call.misuse()),
    }
}

/// Closes `task` if nothing is left to show.
fn settled(solver: &Solver<'_>, task: Task) -> Outcome<Vec<Task>> {
    match &task.position {
        Position::End(rest) if *rest.op() == Op::Emp => {
            task.state.conclude(solver.proof, rest).map(|()| Vec::new())
        }
        _ => Ok(vec![task]),
    }
}

/// Puts the left side of a ghost move in hand, and makes the move.
fn make_move(solver: &Solver<'_>, task: &Task, lemma: Fact) -> Outcome<Vec<State>> {
    if !task.state.may_move() {
        return Err(Stuck::misuse("this is a ghost move, and the goal is an entailment"));
    }
    let before = sides(&lemma)?.0;
    let step = |state| solver.assumer.gain(solver.consumer.consume(state, before)?, lemma.clone());
    Ok(solver.retry(task.state.clone(), &step)?.concat())
}

fn have(
    solver: &Solver<'_>,
    task: &Task,
    call: &Call<'_, '_>,
    assertion: &Term,
) -> Outcome<Vec<State>> {
    let mut inner = task.showing(task.state.detached(solver.proof), assertion);
    inner.state.theorems.extend(call.lemmas(task)?);
    let root = inner.state.hole;
    if !call.prove_by_block(inner)? {
        let step =
            |state| solver.assumer.assume(solver.consumer.consume(state, assertion)?, assertion);
        return Ok(solver
            .retry(task.state.clone(), &step)
            .map_err(|stuck| stuck.needed_for("the assertion", assertion))?
            .concat());
    }
    let (lemma, mut state) = (solver.proof.build(root)?, task.state.clone());
    for placed in state.identify(sides(&lemma)?.0)? {
        state.take(solver.proof, &placed, placed.0)?;
    }
    solver.assumer.gain(state, lemma)
}

fn ghost(solver: &Solver<'_>, mut task: Task, name: &str, element: &Term) -> Outcome<Vec<Task>> {
    if !task.state.may_move() {
        return Err(Stuck::misuse("allocation is a ghost move, and the goal is an entailment"));
    }
    let (lemma, ghost) = (
        allocation(solver.proof, &task.state.facts, element)?,
        solver.proof.prover.fresh(name, Sort::Ghost)?,
    );
    let existential = sides(&lemma)?.1.clone();
    task.state.exchange(solver.proof, lemma);
    task.state.hole = solver.proof.open(task.state.hole, existential, ghost.clone());
    task.state.names.bind(name, ghost.clone());
    task.setting.locals.remove(name);
    task.state.hold(solver.proof, &Term::of(GpsOp::Own, [&ghost, element])?)?;
    Ok(vec![task])
}

/// Names a new life.
fn life(solver: &Solver<'_>, mut task: Task, name: &str) -> Outcome<Vec<Task>> {
    if !task.state.may_move() {
        return Err(Stuck::misuse("a new life takes a ghost move, and the goal is an entailment"));
    }
    let life = solver.proof.prover.fresh(name, Sort::Life)?;
    new_life(solver.proof, &mut task.state, &life)?;
    task.state.names.bind(name, life);
    task.setting.locals.remove(name);
    Ok(vec![task])
}

fn fold(solver: &Solver<'_>, task: &Task, predicate: &Term) -> Outcome<Vec<State>> {
    let lemma = folding(solver.proof, predicate)?;
    let body = sides(&lemma)?.0;
    let step = |state| {
        let mut state = solver
            .consumer
            .consume(state, body)
            .map_err(|stuck| stuck.needed_for("the body", body))?;
        state.exchange(solver.proof, lemma.clone());
        state.hold(solver.proof, predicate).map(|()| state)
    };
    solver.retry(task.state.clone(), &step)
}

/// Unfolds a function as a fact, or a predicate where it is at hand, or else in the conclusion.
fn unfold<'c>(
    solver: &Solver<'_>,
    task: &Task,
    call: &Call<'c, '_>,
    expr: &'c Expr,
) -> Outcome<Vec<Task>> {
    let by_name = call
        .identifier(expr)
        .and_then(|name| solver.consumer.names.seen_from(expr.span).symbol(name).cloned());
    let exact =
        if by_name.is_some() { None } else { Some(call.read(expr, &|name| task.lookup(name))?) };
    if let Some(application) = exact.as_ref().filter(|application| application.sort().is_data()) {
        let mut task = task.clone();
        task.state.facts.add(
            solver
                .proof
                .deduce(&[], &application.equals(&solver.proof.theory().unfold(application)?)?)?,
        );
        return Ok(vec![task]);
    }
    let is_meant = |atom: &Term| {
        exact.as_ref() == Some(atom) || by_name.is_some() && atom.as_symbol() == by_name.as_ref()
    };
    if let Some(placed) = task.state.zones.all().into_iter().rfind(|(_, held)| is_meant(&held.term))
    {
        let lemma = unfolding(solver.proof, &placed.1.term)?;
        return Ok(task.in_each(solver.assumer.replace(task.state.clone(), &placed, lemma)?));
    }
    if let Position::End(conclusion) = &task.position
        && let Some((zone, atom)) =
            conclusion.conjuncts().map(Zone::of).find(|(_, atom)| is_meant(atom))
    {
        let lemma = folding(solver.proof, atom)?;
        return Ok(vec![
            Conclusion::new(*solver, task, conclusion).reduce(zone.lift(solver.proof, lemma)?)?,
        ]);
    }
    // A predicate that does not mention itself is unfolded as soon as it comes to hand.
    let symbol = by_name
        .as_ref()
        .or(exact.as_ref().and_then(Term::as_symbol))
        .ok_or_else(|| call.misuse())?;
    match solver.proof.theory().declaration(symbol) {
        Some(palisade_kernel::Declaration::Definition { body, .. })
            if !solver.consumer.names.is_opaque(symbol)
                && body.subterms(|_| true).all(|part| part.as_symbol() != Some(symbol)) =>
        {
            Ok(vec![task.clone()])
        }
        _ => Err(Stuck::misuse("that predicate is neither at hand nor in the conclusion")),
    }
}

fn normalise(solver: &Solver<'_>, task: Task) -> Outcome<Task> {
    if let Position::End(conclusion) = &task.position {
        Conclusion::new(*solver, &task, conclusion).normalised()
    } else {
        Ok(task)
    }
}
