//! Guesses at a part of some ghost state that counts something, such as permits.

use palisade_kernel::{Op, Result, Sort, Term};

/// The largest literal share that is tried.
const LARGEST: u32 = 4;

/// How deep in an element its numbers are looked for.
const DEPTH: u32 = 6;

/// `owned` with one of its numbers made smaller, in each way that is worth trying, the least first.
pub(in crate::gps) fn smaller_shares(owned: &Term) -> Result<Vec<Term>> {
    let mut shares = Vec::new();
    for amount in 1..=LARGEST {
        let smaller = |number: &Term| match number.as_int() {
            Some(literal) if *literal <= amount.into() => Ok(None),
            _ => Term::int(amount).map(Some),
        };
        shares.extend(with_one_changed(owned, DEPTH, &smaller)?);
    }
    let summand =
        |number: &Term| Ok(number.args().first().filter(|_| *number.op() == Op::Add).cloned());
    let other =
        |number: &Term| Ok(number.args().last().filter(|_| *number.op() == Op::Add).cloned());
    let half = |number: &Term| match number.as_int() {
        Some(literal) if *literal > (2 * LARGEST).into() => Term::int(literal / 2).map(Some),
        _ => Ok(None),
    };
    shares.extend(with_one_changed(owned, DEPTH, &summand)?);
    shares.extend(with_one_changed(owned, DEPTH, &other)?);
    shares.extend(with_one_changed(owned, DEPTH, &half)?);
    Ok(shares)
}

/// Each term that is `term` with one of its outermost numbers changed.
fn with_one_changed(
    term: &Term,
    depth: u32,
    change: &dyn Fn(&Term) -> Result<Option<Term>>,
) -> Result<Vec<Term>> {
    if *term.sort() == Sort::Int {
        return Ok(change(term)?.into_iter().collect());
    }
    let mut changed = Vec::new();
    let is_entered = depth > 0 && !matches!(term.op(), Op::Bind(_));
    for (position, arg) in term.args().iter().enumerate().filter(|_| is_entered) {
        for new in with_one_changed(arg, depth - 1, change)? {
            let mut args = term.args().to_vec();
            args[position] = new;
            changed.push(term.with_args(args)?);
        }
    }
    Ok(changed)
}
