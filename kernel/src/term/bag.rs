//! `**` as a multiset.
//!
//! Conjuncts are the leaves of a binary trie on their hashes. The shape depends only on the
//! multiset, so equal multisets are one term, and adding or removing a conjunct makes only a
//! logarithmic number of new nodes. Soundness needs less: that no function here loses or invents
//! a leaf.

use super::table::share;
use crate::error::ensure;
use crate::{Error, Op, Result, Sort, Term, limits, meter};

/// The least and greatest hashes of the conjuncts below a node, and their number.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    low: u64,
    high: u64,
    count: u32,
}

impl Extent {
    fn of(term: &Term) -> Extent {
        term.0.extent.unwrap_or(Extent { low: term.0.hash, high: term.0.hash, count: 1 })
    }

    pub(super) fn over<'a>(parts: impl IntoIterator<Item = &'a Term>) -> Result<Extent> {
        let mut all = Extent { low: u64::MAX, high: 0, count: 0 };
        for Extent { low, high, count } in parts.into_iter().map(Extent::of) {
            all = Extent {
                low: all.low.min(low),
                high: all.high.max(high),
                count: all.count + count,
            };
            ensure(all.count <= limits::CONJUNCTS, Error::Limit("the number of conjuncts"))?;
        }
        Ok(all)
    }
}

impl Term {
    /// The `**` of `parts`: `emp` if there are none.
    pub fn star(parts: impl IntoIterator<Item = Term>) -> Result<Term> {
        let parts: Vec<Term> = parts.into_iter().filter(|part| *part.op() != Op::Emp).collect();
        if let [only] = parts.as_slice() {
            let is_conjunct = only.sort().join(&Sort::Bool).is_some_and(|sort| sort != Sort::Claim);
            ensure(is_conjunct, Error::IllSorted("Star".to_owned()))?;
        }
        if parts.is_empty() { Term::new(Op::Emp, []) } else { merge(parts) }
    }

    /// The conjuncts of a `**`, none for `emp`, and otherwise the term itself.
    pub fn conjuncts(&self) -> impl Iterator<Item = &Term> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            loop {
                let term = waiting.pop()?;
                meter::count(1);
                match term.op() {
                    Op::Star | Op::Emp => waiting.extend(term.args().iter().rev()),
                    _ => return Some(term),
                }
            }
        })
    }

    /// What `select` gives for the one conjunct that it accepts, if there is just one.
    ///
    /// No rule may take the first of several. Their order follows hashes, which may differ between
    /// builds, and an archive must replay in every build.
    pub(crate) fn only_conjunct<'a, T>(
        &'a self,
        select: impl FnMut(&'a Term) -> Option<T>,
    ) -> Option<T> {
        let mut found = self.conjuncts().filter_map(select);
        found.next().filter(|_| found.next().is_none())
    }

    /// The frame `F` for which this term is `part ** F`.
    pub fn without(&self, part: &Term) -> Result<Term> {
        if self == part {
            return Term::star([]);
        }
        let mut unwanted: Vec<&Term> = part.conjuncts().collect();
        unwanted.sort();
        subtract(self, &unwanted)
    }
}

/// Merges one or more tries by splitting them all on the highest bit in which hashes differ.
fn merge(mut parts: Vec<Term>) -> Result<Term> {
    if let [only] = parts.as_slice() {
        return Ok(only.clone());
    }
    let Extent { low, high, .. } = Extent::over(&parts)?;
    let Some(bit) = (low ^ high).checked_ilog2() else {
        parts = parts.iter().flat_map(Term::conjuncts).cloned().collect();
        parts.sort();
        return balance(&parts);
    };
    let side = |hash: u64| usize::from(hash >> bit & 1 == 1);
    let mut sides = [Vec::new(), Vec::new()];
    for part in parts {
        let Extent { low, high, .. } = Extent::of(&part);
        if side(low) == side(high) {
            sides[side(low)].push(part);
        } else {
            sides.iter_mut().zip(part.args()).for_each(|(side, half)| side.push(half.clone()));
        }
    }
    let [zeros, ones] = sides;
    share(Op::Star, vec![merge(zeros)?, merge(ones)?])
}

/// Arranges conjuncts that have one hash, which in practice are copies of one conjunct.
fn balance(leaves: &[Term]) -> Result<Term> {
    if let [only] = leaves {
        return Ok(only.clone());
    }
    let (left, right) = leaves.split_at(leaves.len() / 2);
    share(Op::Star, vec![balance(left)?, balance(right)?])
}

/// `bag` less the sorted conjuncts `unwanted`. One pass serves them all, however many are copies.
fn subtract(bag: &Term, unwanted: &[&Term]) -> Result<Term> {
    let Extent { low, high, .. } = Extent::of(bag);
    match bag.shape() {
        _ if unwanted.is_empty() => Ok(bag.clone()),
        (Op::Star, [left, right]) if low != high => {
            let middle = unwanted.partition_point(|term| term.0.hash <= Extent::of(left).high);
            let (below, above) = unwanted.split_at(middle);
            subtract(left, below)?.beside(&subtract(right, above)?)
        }
        _ => {
            let mut unwanted = unwanted.iter().copied().peekable();
            let kept = bag.conjuncts().filter(|leaf| unwanted.next_if_eq(leaf).is_none());
            let rest = Term::star(kept.cloned())?;
            ensure(unwanted.next().is_none(), Error::MissingConjunct)?;
            Ok(rest)
        }
    }
}
