//! From a claim to its first goals, and from their proofs back to the claim.

use std::rc::Rc;

use palisade_kernel::gps::{Action, Code, GpsOp};
use palisade_kernel::{Declaration, Op, Sort, Symbol, Term, Theory};
use palisade_syntax::{Block, Names, Source};

use super::devices::Devices;
use super::execute::Executor;
use super::hints::Hints;
use super::operation::callee;
use super::remedy::Solver;
use super::state::{Aim, State};
use super::tactic::Gps;
use super::task::{Piece, Position, Setting, Task};
use crate::Fact;
use crate::goal::{Hole, Late, Lemma, Outcome, Proof, Stuck};
use crate::script::{Context, Interpreter, Problem, Scope};

/// Where the proof of a triple starts.
#[derive(Clone)]
pub(crate) enum Start {
    /// At its program, which is written here.
    Program(Option<Rc<Source>>),
    /// At the body of the function that it calls, as a proof by recursion must.
    Body,
}

/// The function that `claim` is a triple about a call of, if it is one.
pub(crate) fn subject(claim: &Term) -> Option<&Symbol> {
    match claim.shape() {
        (Op::Implies, [_, rest]) => subject(rest),
        (Op::Gps(GpsOp::Triple), [_, program, _]) => callee(program),
        _ => None,
    }
}

/// Whether `claim` is a triple about a call of a function that can come to call itself.
pub(crate) fn is_recursive(theory: &Theory, claim: &Term) -> bool {
    let Some(function) = subject(claim) else { return false };
    let (mut reached, mut next) = (vec![function], 0);
    while let Some(caller) = reached.get(next) {
        next += 1;
        let Some(Declaration::Function(declared)) = theory.declaration(caller) else { continue };
        for code in declared.body.subterms(|code| *code.sort() == Sort::Code) {
            match code.op() {
                Op::Gps(GpsOp::Code(Code::Do(Action::Call(called)))) if called == function => {
                    return true;
                }
                Op::Gps(GpsOp::Code(Code::Do(Action::Call(called))))
                    if !reached.contains(&called) =>
                {
                    reached.push(called)
                }
                _ => {}
            }
        }
    }
    false
}

/// Proves the claim of `problem` by `block`.
pub(crate) fn prove(
    proof: &Proof<'_>,
    context: &Context<'_>,
    problem: &Problem,
    start: &Start,
    block: &Block,
) -> Outcome<Fact> {
    if let (Op::Implies, [premise, claim]) = problem.claim.shape() {
        let mut inner = Problem { claim: claim.clone(), ..problem.clone() };
        assume(proof, &mut inner, proof.prover.assume(premise)?)?;
        return Ok(proof
            .prover
            .discharge(premise, &prove(proof, context, &inner, start, block)?)?);
    }
    let tactics = Gps { proof, names: context.names, hypotheses: &problem.hypotheses };
    let run =
        |tasks| Interpreter { tactics: &tactics, context }.prove(block, &Scope::default(), tasks);
    let hints = Hints::default();
    prove_claim(&Executor::new(Solver::new(proof, context.names, &hints)), problem, start, run)
}

/// Lets the proof of `problem` use a `premise`, or each conjunct of it.
fn assume(proof: &Proof<'_>, problem: &mut Problem, premise: Fact) -> Outcome<()> {
    let claim = premise.claim();
    let is_equivalence = matches!(claim.args(), [forward, backward]
        if *forward.op() == Op::Entails && forward.args().iter().eq(backward.args().iter().rev()));
    if *claim.sort() == Sort::Bool {
        problem.facts.add(premise);
    } else if *claim.op() == Op::And && !is_equivalence {
        for index in (0..).take(claim.args().len()) {
            assume(proof, problem, proof.prover.conjunct(&premise, index)?)?;
        }
    } else {
        problem.hypotheses.push(Lemma { name: "the premise".to_owned(), fact: premise });
    }
    Ok(())
}

/// Proves the claim of `problem` by `auto`.
pub(crate) fn prove_automatically(
    proof: &Proof<'_>,
    names: &Names,
    problem: &Problem,
) -> Outcome<Fact> {
    let hints = Hints::default();
    let executor = Executor::new(Solver::new(proof, names, &hints));
    prove_claim(&executor, problem, &Start::Program(None), |tasks| {
        tasks.into_iter().try_for_each(|task| executor.auto(task))
    })
}

/// Has `run` prove the goals of a judgement, or of both directions of an equivalence.
fn prove_claim(
    executor: &Executor<'_>,
    problem: &Problem,
    start: &Start,
    run: impl FnOnce(Vec<Task>) -> Outcome<()>,
) -> Outcome<Fact> {
    let (proof, claim) = (executor.solver.proof, &problem.claim);
    let judgements =
        if *claim.op() == Op::And { claim.args() } else { std::slice::from_ref(claim) };
    let (mut roots, mut goals) = (Vec::new(), Vec::new());
    for judgement in judgements {
        let task = first_goal(executor, problem, judgement, start)?;
        roots.push(task.state.hole);
        goals.extend(task.assuming(&executor.solver.assumer, &judgement.args()[0])?);
    }
    run(goals)?;
    let build = |(root, judgement): (Hole, &Term)| {
        Ok(proof.including(proof.build(root)?, &judgement.args()[0])?)
    };
    match roots.into_iter().zip(judgements).map(build).collect::<Outcome<Vec<_>>>()?.as_slice() {
        [only] => Ok(only.clone()),
        both => proof.deduce(both, claim),
    }
}

fn first_goal(
    executor: &Executor<'_>,
    problem: &Problem,
    judgement: &Term,
    start: &Start,
) -> Outcome<Task> {
    let proof = executor.solver.proof;
    let mut devices = Devices::default();
    devices.extend(proof.theory(), [judgement]);
    let mut facts = problem.facts.clone();
    for (constant, address) in executor.solver.consumer.names.globals() {
        facts.name_address(constant, address);
    }
    let state = |aim: Aim| State {
        devices,
        ..State::new(proof.hole(), aim, facts.clone(), problem.names.clone())
    };
    let ending = |aim: Aim, conclusion: &Term| {
        let setting = Setting::thread(conclusion.bind(&proof.prover.fresh("result", Sort::Int)?)?);
        Ok(Task { state: state(aim), position: Position::End(conclusion.clone()), setting })
    };
    match judgement.shape() {
        (Op::Entails, [_, conclusion]) => {
            ending(Aim::Entails(Late::known(conclusion.clone())), conclusion)
        }
        (Op::Gps(GpsOp::Moves), [_, conclusion]) => {
            ending(Aim::Moves(Late::known(conclusion.clone())), conclusion)
        }
        (Op::Gps(GpsOp::Triple), [_, program, post]) => {
            let mut setting = Setting::thread(post.clone());
            let position = Position::Before(match start {
                Start::Program(source) => {
                    Piece { program: program.clone(), source: source.clone() }
                }
                Start::Body => executor
                    .body_of(&Piece { program: program.clone(), source: None }, &mut setting)?,
            });
            Ok(setting.task(state(setting.aim(&position)), position))
        }
        _ => Err(Stuck::misuse("this is not a claim of GPS+")),
    }
}
