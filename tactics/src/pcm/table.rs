//! The laws of a large table, proved one row at a time.

use palisade_kernel::pure::PureRule;
use palisade_kernel::{Op, Term};

use crate::Fact;
use crate::goal::{Outcome, Proof, Reason, variables};

/// Up to so many rows, arithmetic is quicker if it is given the whole law.
const FEW_ROWS: usize = 140;

/// Whether the table whose sum is `compose` is best taken one row at a time.
pub(crate) fn is_large(compose: &Term) -> bool {
    compose.subterms(|_| true).filter(|row| *row.op() == Op::If).count() > FEW_ROWS
}

/// Proves `law`, an implication about members of a table of `size` elements, by putting in each
/// value of each member but the last.
pub(crate) fn by_rows(proof: &Proof<'_>, law: &Term, size: usize) -> Outcome<Fact> {
    let mut members: Vec<&Term> = variables(law).collect();
    members.sort_by_key(|member| member.newest_variable());
    let [member, _, ..] = members[..] else { return proof.deduce(&[], law) };
    let (prover, context, mut cases) = (proof.prover, law.bind(member)?, Vec::new());
    for value in 0..size {
        let value = Term::int(value)?;
        let is_value = prover.assume(&value.equals(member)?)?;
        let case = match by_rows(proof, &context.at(&value)?, size) {
            // Asked of the whole law, arithmetic gives the values of all the members.
            Err(stuck) if matches!(stuck.reason, Reason::False(..)) => {
                proof.deduce(std::slice::from_ref(&is_value), law)?
            }
            case => prover.by(PureRule::Substitute, [context.clone()], [&is_value, &case?])?,
        };
        cases.push(prover.discharge(is_value.claim(), &case)?);
    }
    proof.deduce(&cases, law)
}
