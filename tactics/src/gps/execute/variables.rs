//! Runs the statements that only encode a variable. To the user they are no steps at all.

use palisade_kernel::gps::{GpsOp, GpsRule};
use palisade_kernel::{Op, Term};
use palisade_program::kernel::Role;

use super::Statement;
use crate::goal::{Outcome, sides};
use crate::gps::operation::Operation;
use crate::gps::remedy::Solver;
use crate::gps::task::Task;

/// The goal after `statement`, if it makes, reads or writes the cell of a variable, or gives a
/// second name to a value.
pub(super) fn run(solver: &Solver<'_>, statement: &Statement) -> Outcome<Option<Task>> {
    let Statement { piece, sequel, .. } = statement;
    let (proof, result) = (solver.proof, &sequel.result);
    let is_alias = sequel.role == Role::Generated && *piece.program.op() == Op::Gps(GpsOp::Return);
    if !is_alias && piece.role() != Some(&Role::Variable) {
        return Ok(None);
    }
    let mut state = statement.state.clone();
    let (triple, value) = match Operation::of(&piece.program)? {
        Operation::Return(value) if value.args().is_empty() => {
            let post = result.equals(value)?.bind(result)?;
            let triple = proof.prover.by(GpsRule::Return, [value.clone(), post], [])?;
            let holds = proof.assertion(&proof.prove(&state.facts, &value.equals(value)?)?)?;
            (proof.prover.cut(&holds, &triple)?, value.clone())
        }
        Operation::Alloc { size } => return declare(solver, statement, size).map(Some),
        Operation::PlainLoad { address } => {
            let cell = state.variables.get(address)?.cell()?;
            (
                proof.prover.by(GpsRule::PlainLoad, [cell], [])?,
                state.variables.value(address)?.clone(),
            )
        }
        Operation::PlainStore { address, value } => {
            let cell = state.variables.get(address)?.cell()?;
            state.variables.assign(address, value.clone());
            (proof.prover.by(GpsRule::PlainStore, [cell, value.clone()], [])?, Term::int(0)?)
        }
        _ => return Ok(None),
    };
    let (next, gives) = (sequel.clone(), result.equals(&value)?);
    state.hole = proof.refine(state.hole, move |proof, mut rest| {
        if rest.sequent().assumptions.contains(&gives) {
            rest = proof.internalised(rest, &gives)?;
        }
        Ok(next.combine(proof, &triple, rest)?)
    });
    if sequel.name.is_none() {
        return Ok(Some(sequel.resume_with(proof, state, &value)?));
    }
    state.facts.add(proof.prover.assume(&result.equals(&value)?)?);
    Ok(Some(sequel.resume(state)))
}

/// Makes the cell of a variable.
fn declare(solver: &Solver<'_>, statement: &Statement, size: &Term) -> Outcome<Task> {
    let (proof, mut state, sequel) =
        (solver.proof, statement.state.clone(), statement.sequel.clone());
    let is_positive = proof.prove(&state.facts, &Term::of(Op::Lt, [&Term::int(0)?, size])?)?;
    let triple = proof.prover.by(GpsRule::Alloc, [size.clone()], [&is_positive])?;
    state.variables.declare(sequel.name.clone(), sequel.result.clone());
    let cell = state.variables.get(&sequel.result)?.cell()?;

    // The rule gives a row of one cell. A side proof takes the cell out of it.
    let side = state.side_goal(proof, &cell);
    let root = side.hole;
    for case in solver.assumer.assume(side, &sides(&triple)?.1.at(&sequel.result)?)? {
        solver.consumer.consume(case, &cell)?.conclude(proof, &cell)?;
    }
    let lemma = proof.build(root)?;

    let next = sequel.clone();
    state.hole =
        proof.refine(state.hole, move |proof, rest| Ok(next.combine(proof, &triple, rest)?));
    state.exchange(proof, lemma);
    Ok(sequel.resume(state))
}
