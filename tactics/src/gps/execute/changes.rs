//! What an invariant says unasked of the variables that its loop assigns.

use palisade_kernel::gps::{Action, Code, GpsOp};
use palisade_kernel::{Op, Term};

use super::Statement;
use crate::goal::{Outcome, Proof};
use crate::gps::task::Changing;

/// The variables that the loop `statement` assigns, each with a stand-in for its value at a turn.
pub(super) fn changing(proof: &Proof<'_>, statement: &Statement) -> Outcome<Changing> {
    let Statement { state, piece, .. } = statement;
    let (mut variables, mut names) = (Vec::new(), state.names.clone());
    for cell in piece.assignments().iter().flat_map(|it| &it.cells) {
        let mut variable = state.variables.get(&piece.operand(cell)?)?.clone();
        variable.value = Some(variable.fresh_value(proof.prover, &mut names)?);
        variables.push(variable);
    }
    Ok(Changing(variables))
}

/// If the loop is a `for`, that its index stays between its bounds.
pub(super) fn range(
    proof: &Proof<'_>,
    statement: &Statement,
    changing: &Changing,
) -> Outcome<Vec<Term>> {
    let Statement { state, piece, .. } = statement;
    let range = piece.assignments().filter(|it| it.is_range).and_then(|it| it.bounds.first());
    let Some([cell, high]) = range else { return Ok(Vec::new()) };
    let (cell, high) = (piece.operand(cell)?, piece.operand(high)?);
    let (low, index) = (state.variables.value(&cell)?, changing.stand_in(&cell)?);
    let is_in_order = proof.holds(&state.facts, &at_most(low, &high)?)?;
    let last = if is_in_order { high } else { Term::of(Op::Max, [low, &high])? };
    Ok(vec![at_most(low, index)?, at_most(index, &last)?])
}

/// Guesses that hold on entry: each variable stays on one side of its first value, and of each
/// bound that the loop compares it with. There are none for one that each turn overwrites unread.
pub(super) fn guesses(
    proof: &Proof<'_>,
    statement: &Statement,
    changing: &Changing,
) -> Outcome<Vec<Term>> {
    let Statement { state, piece, .. } = statement;
    let mut limits = Vec::new();
    for variable in changing.0.iter().filter(|variable| variable.name.is_some()) {
        limits.push((variable.address.clone(), state.variables.value(&variable.address)?.clone()));
    }
    for [cell, bound] in piece.assignments().iter().flat_map(|it| &it.bounds) {
        limits.push((piece.operand(cell)?, piece.operand(bound)?));
    }
    for cell in piece.assignments().iter().flat_map(|it| &it.cells) {
        if piece.compound().is_some_and(|(_, body)| overwrites(&body[0], cell)) {
            let address = piece.operand(cell)?;
            limits.retain(|(other, _)| *other != address);
        }
    }
    let mut guesses = range(proof, statement, changing)?;
    for (cell, limit) in limits {
        let value = changing.stand_in(&cell)?;
        for guess in [at_most(&limit, value)?, at_most(value, &limit)?] {
            if !guesses.contains(&guess)
                && proof.holds(&state.facts, &changing.at(state, &guess)?)?
            {
                guesses.push(guess);
            }
        }
    }
    Ok(guesses)
}

/// Whether `code` surely writes, before it reads it, the variable whose cell the operand `cell` gives.
fn overwrites(code: &Term, cell: &Term) -> bool {
    let local = |operand: &Term| match operand.op() {
        Op::Gps(GpsOp::Code(Code::Local(index))) => Some(*index),
        _ => None,
    };
    let mut waiting: Vec<(&Term, u32)> =
        local(cell).map(|index| (code, index)).into_iter().collect();
    while let Some((code, index)) = waiting.pop() {
        let Op::Gps(GpsOp::Code(kind)) = code.op() else { continue };
        match (kind, code.args()) {
            (Code::Let, [head, rest]) => waiting.extend([(rest, index + 1), (head, index)]),
            (Code::Seq, [head, rest]) => waiting.extend([(rest, index), (head, index)]),
            (Code::If | Code::Repeat | Code::Fork, _) => break,
            (Code::Do(action), [address, ..]) if local(address) == Some(index) => {
                return matches!(action, Action::Store(_));
            }
            _ => {}
        }
    }
    false
}

fn at_most(a: &Term, b: &Term) -> Outcome<Term> {
    Ok(Term::of(Op::Le, [a, b])?)
}
