//! An order for the conjuncts of `**` that people can follow. The kernel's is by hash.

use num_bigint::BigInt;
use palisade_kernel::{Op, Sort, Term};

use crate::limits;

/// How many nodes of a conjunct decide its place.
const NODES: usize = 24;

/// What one node of a conjunct is compared by.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key<'a> {
    Number(&'a BigInt),
    /// Older variables first, which for parameters is the order in which they are written.
    Free(u32),
    Bound(std::cmp::Reverse<u32>),
    Symbol(&'a str),
}

/// Pure facts first, then resources by what they are about, and last those under a modality.
pub(super) fn in_reading_order(star: &Term) -> Vec<&Term> {
    let mut conjuncts: Vec<&Term> = star.conjuncts().collect();
    if conjuncts.len() <= limits::LENGTH {
        conjuncts.sort_by_cached_key(|conjunct| {
            (rank(conjunct), keys(subject(conjunct)), keys(conjunct))
        });
    }
    conjuncts
}

fn rank(conjunct: &Term) -> u8 {
    match (conjunct.sort(), conjunct.op()) {
        (Sort::Bool, _) => 0,
        (_, Op::PointsTo) => 1,
        (Sort::Pred, Op::Gps(_)) => 2,
        (Sort::Pred, Op::Named(_) | Op::Variable(_) | Op::Bound(..)) => 3,
        (Sort::Pred, _) => 4,
        _ => 5,
    }
}

/// What `conjunct` is about: a cell's address, or else all of it.
fn subject(conjunct: &Term) -> &Term {
    match conjunct.shape() {
        (Op::PointsTo, [address, _]) => address,
        _ => conjunct,
    }
}

/// The first names and numbers in `conjunct`, from left to right.
fn keys(conjunct: &Term) -> Vec<Key<'_>> {
    let mut waiting = vec![conjunct];
    let nodes = std::iter::from_fn(|| {
        let term = waiting.pop()?;
        waiting.extend(term.args().iter().take(NODES).rev());
        Some(term)
    });
    let keys = nodes.take(NODES).filter_map(|term| match term.op() {
        Op::Int(number) => Some(Key::Number(&number.0)),
        Op::Variable(variable) => Some(Key::Free(variable.number)),
        Op::Bound(index, _) => Some(Key::Bound(std::cmp::Reverse(*index))),
        Op::Named(symbol) => Some(Key::Symbol(&symbol.name)),
        _ => None,
    });
    keys.collect()
}
