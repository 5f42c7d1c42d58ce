//! Recursive predicates that follow a chain of pointers, and the lemmas that hold of such chains.
//!
//! A *segment* is a chain that can stop at an address that it is given, as in
//! `Seg(p, q) = (p == q && emp) || (exists n. p |-> n ** Seg(n, q))`. It is recognised by its form,
//! which is only a guess: each lemma that is stated here has still to be proved.

use palisade_kernel::{Op, Result, Sort, Term};

use super::Definitions;
use crate::goal::Outcome;

/// A recursive predicate at its arguments, one of which is the address of its first node.
#[derive(Clone)]
pub(crate) struct Chain {
    pub(crate) predicate: Term,
    start: usize,
    /// For a segment, the argument at which it stops.
    end: Option<usize>,
}

impl Definitions<'_> {
    /// Whether some conjunct of `heap` is a segment.
    pub(crate) fn has_segment(self, heap: &Term) -> bool {
        heap.conjuncts().any(|conjunct| self.chain(conjunct).is_some_and(|it| it.is_segment()))
    }

    /// `predicate` as a chain, if it uses itself once. It starts at the first argument that changes
    /// there, and may stop where it equates that with one that does not.
    pub(crate) fn chain(self, predicate: &Term) -> Option<Chain> {
        let (body, count) = (self.body(predicate.as_symbol()?)?, predicate.args().len());
        let (mut calls, mut equations) = (Vec::new(), Vec::new());
        let visit = |part: &Term, binders: u32| {
            let parameter = |term: &Term| match term.op() {
                Op::Bound(index, Sort::Int) => {
                    count.checked_sub(1 + index.checked_sub(binders)? as usize)
                }
                _ => None,
            };
            let parameters = || part.args().iter().map(parameter).collect::<Vec<_>>();
            match part.op() {
                Op::Eq => equations.push(parameters()),
                op if op == predicate.op() => calls.push(parameters()),
                _ => return Ok(None),
            }
            Ok(Some(part.clone()))
        };
        body.rewrite(visit).ok()?;
        let [call] = &calls[..] else { return None };
        let is_kept = |position: &usize| call[*position] == Some(*position);
        let is_address = |position: &usize| *predicate.args()[*position].sort() == Sort::Int;
        let start = (0..count).filter(is_address).find(|position| !is_kept(position))?;
        let stops_at = |end: &usize| {
            equations
                .iter()
                .any(|sides| sides.contains(&Some(start)) && sides.contains(&Some(*end)))
        };
        Some(Chain {
            predicate: predicate.clone(),
            start,
            end: (0..count).filter(is_kept).find(stops_at),
        })
    }
}

impl Chain {
    pub(crate) fn start(&self) -> &Term {
        &self.predicate.args()[self.start]
    }

    pub(crate) fn is_segment(&self) -> bool {
        self.end.is_some()
    }

    fn end(&self) -> Option<&Term> {
        self.end.map(|position| &self.predicate.args()[position])
    }

    /// The same predicate from another address.
    fn from(&self, address: &Term) -> Result<Term> {
        super::with_argument(&self.predicate, self.start, address.clone())
    }

    /// The chain at variables that are numbered from `first`.
    fn generic(&self, first: u32) -> Result<Chain> {
        let sorts = self.predicate.as_symbol().into_iter().flat_map(|symbol| symbol.params.iter());
        let variables =
            (first..).zip(sorts).map(|(number, sort)| Term::variable(number, "x", sort.clone()));
        Ok(Chain {
            predicate: self.predicate.with_args(variables.collect::<Result<_>>()?)?,
            ..*self
        })
    }

    /// This segment and `other` at variables, both from one address. Also those variables: the
    /// arguments of the first, and those of the second but for its start.
    fn generic_pair(&self, other: &Chain) -> Result<(Chain, Chain, Vec<Term>)> {
        let first = self.generic(2)?;
        let second = other.generic(first.predicate.newest_variable().map_or(0, |last| last + 1))?;
        let variables = [first.predicate.args(), &second.other_arguments()].concat();
        let second = Chain { predicate: second.from(first.start())?, ..second };
        Ok((first, second, variables))
    }

    fn other_arguments(&self) -> Vec<Term> {
        let args = self.predicate.args();
        [&args[..self.start], &args[self.start + 1..]].concat()
    }

    /// `forall…. S(a, b) ** P(b) |- P(a)`, if this is a segment `S`.
    pub(crate) fn append_lemma(&self, other: &Chain) -> Outcome<Option<Term>> {
        let (first, second, variables) = self.generic_pair(other)?;
        let Some(end) = first.end() else { return Ok(None) };
        let claim = first.predicate.beside(&second.from(end)?)?.entails(&second.predicate)?;
        Ok(Some(claim.quantified(&Op::Forall, &variables)?))
    }

    /// That where this segment `S` and another chain `P` start at one address, one is a prefix of
    /// the other. It comes with the values for its variables, the last two of which are `frames`.
    /// ```text
    /// (S(a, b) ** A) && (P(a, c) ** B) |- S(a, b) ** (A && (P(b, c) ** B))
    ///                                  || P(a, c) ** ((S(c, b) ** A) && B)
    /// ```
    /// The second case is there only if `P` is a segment too.
    pub(crate) fn prefix_lemma(
        &self,
        other: &Chain,
        frames: [Term; 2],
    ) -> Outcome<Option<(Term, Vec<Term>)>> {
        let (first, second, mut variables) = self.generic_pair(other)?;
        let Some(end) = first.end() else { return Ok(None) };
        let (a, b) = (Term::variable(0, "A", Sort::Pred)?, Term::variable(1, "B", Sort::Pred)?);
        let meet = |left: &Term, right: &Term| Term::of(Op::And, [left, right]);
        let mut cases = vec![first.predicate.beside(&meet(&a, &second.from(end)?.beside(&b)?)?)?];
        if let Some(end) = second.end() {
            cases.push(second.predicate.beside(&meet(&first.from(end)?.beside(&a)?, &b)?)?);
        }
        let views = meet(&first.predicate.beside(&a)?, &second.predicate.beside(&b)?)?;
        variables.extend([a, b]);
        let statement = views.entails(&Term::or(cases)?)?.quantified(&Op::Forall, &variables)?;
        Ok(Some((statement, [self.predicate.args(), &other.other_arguments(), &frames].concat())))
    }
}
