//! Questions about symbolic heaps: `**`s of cells, recursive predicates and `true`.

use std::collections::BTreeSet;

use palisade_kernel::lrg::{Command, LrgOp, is_cell};
use palisade_kernel::{Declaration, Name, Op, Sort, Symbol, Term};
use rustc_hash::FxHashSet;

use super::Search;
use crate::goal::{Facts, Outcome};

pub(super) fn is_true(assertion: &Term) -> bool {
    *assertion.op() == Op::Bool(true)
}

pub(super) fn is_emp(assertion: &Term) -> bool {
    *assertion.op() == Op::Emp
}

pub(super) fn is_pure(assertion: &Term) -> bool {
    *assertion.sort() == Sort::Bool
}

/// Whether each conjunct of `part` is one of `whole`.
pub(super) fn has(whole: &Term, part: &Term) -> bool {
    whole.without(part).is_ok()
}

/// The conjuncts that both assertions have.
pub(super) fn common(first: &Term, second: &Term) -> palisade_kernel::Result<Term> {
    first.without(&crate::goal::excess(first, second)?)
}

/// The `**` of the conjuncts of `assertion` that pass `test`.
pub(super) fn select(
    assertion: &Term,
    test: impl Fn(&Term) -> bool,
) -> palisade_kernel::Result<Term> {
    Term::star(assertion.conjuncts().filter(|conjunct| test(conjunct)).cloned())
}

/// The address of a heap cell.
pub(super) fn address(conjunct: &Term) -> Option<&Term> {
    conjunct.args().first().filter(|_| *conjunct.op() == Op::PointsTo)
}

impl<'a> Search<'a> {
    fn definition(&self, symbol: &Symbol) -> Option<&'a Term> {
        match self.proof.prover.theory().declaration(symbol) {
            Some(Declaration::Definition { body, .. }) if !symbol.sort.is_data() => Some(body),
            _ => None,
        }
    }

    /// Whether `term` applies a predicate that mentions itself.
    pub(super) fn is_recursive(&self, term: &Term) -> bool {
        let body = term.as_symbol().and_then(|symbol| self.definition(symbol));
        body.is_some_and(|body| {
            body.subterms(|part| !part.sort().is_data()).any(|part| part.op() == term.op())
        })
    }

    /// Whether `term` applies a predicate or an action that does not mention itself.
    pub(super) fn is_abbreviation(&self, term: &Term) -> bool {
        term.as_symbol().is_some_and(|symbol| self.definition(symbol).is_some())
            && !self.is_recursive(term)
    }

    /// The operators in `term`, and in the definitions that it uses, other than those of data.
    pub(super) fn operators(&self, term: &Term) -> Vec<Op> {
        self.constituents(term).iter().map(|part| part.op().clone()).collect()
    }

    /// The parts of `term`, and of the definitions that it uses, other than data.
    pub(super) fn constituents(&self, term: &Term) -> Vec<Term> {
        let (mut found, mut seen, mut waiting) = (Vec::new(), FxHashSet::default(), vec![term]);
        while let Some(next) = waiting.pop() {
            for part in next.subterms(|part| !part.sort().is_data() && seen.insert(part.clone())) {
                waiting.extend(part.as_symbol().and_then(|symbol| self.definition(symbol)));
                found.push(part.clone());
            }
        }
        found
    }

    /// The program variables that an assertion may own, or that a command may assign.
    pub(super) fn program_variables(&self, term: &Term) -> BTreeSet<Name> {
        let name = |op| match op {
            Op::Lrg(
                LrgOp::Var(name)
                | LrgOp::Command(Command::Assign(name) | Command::Load(name) | Command::Cons(name)),
            ) => Some(name),
            _ => None,
        };
        self.operators(term).into_iter().filter_map(name).collect()
    }

    /// The addresses that one unfolding of `predicate` may give cells at, as far as its arguments tell.
    pub(super) fn roots(&self, predicate: &Term) -> Outcome<Vec<Term>> {
        if !self.is_recursive(predicate) {
            return Ok(Vec::new());
        }
        let (mut roots, mut waiting) = (Vec::new(), vec![self.theory().unfold(predicate)?]);
        while let Some(next) = waiting.pop() {
            for part in next.subterms(|part| !part.sort().is_data()) {
                self.spend(1)?;
                roots.extend(address(part).filter(|root| root.is_closed()).cloned());
                waiting.extend(
                    self.is_abbreviation(part).then(|| self.theory().unfold(part)).transpose()?,
                );
            }
        }
        Ok(roots)
    }

    /// The first of `candidates` with an address that is provably `wanted`. Arithmetic is asked last.
    fn at_address<'t>(
        &self,
        facts: &Facts,
        wanted: &Term,
        candidates: &[(&'t Term, Term)],
    ) -> Outcome<Option<&'t Term>> {
        let mut unclear = Vec::new();
        for (candidate, address) in candidates {
            match facts.distance(wanted, address) {
                Some(distance) if distance == 0.into() => return Ok(Some(candidate)),
                Some(_) => {}
                None => unclear.push((*candidate, wanted.equals(address)?)),
            }
        }
        if unclear.len() > 1
            && !self
                .holds(facts, &Term::or(unclear.iter().map(|(_, equation)| equation.clone()))?)?
        {
            return Ok(None);
        }
        for (candidate, equation) in unclear {
            if self.holds(facts, &equation)? {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    /// The cell of `heap` that is provably at `wanted`.
    pub(super) fn cell_at<'t>(
        &self,
        facts: &Facts,
        heap: &'t Term,
        wanted: &Term,
    ) -> Outcome<Option<&'t Term>> {
        if let Some(cell) = heap.conjuncts().find(|cell| address(cell) == Some(wanted)) {
            return Ok(Some(cell));
        }
        let cells: Vec<_> =
            heap.conjuncts().filter_map(|cell| Some((cell, address(cell)?.clone()))).collect();
        self.at_address(facts, wanted, &cells)
    }

    /// The cell of `heap` that is provably in the place of `cell`.
    pub(super) fn rival<'t>(
        &self,
        facts: &Facts,
        heap: &'t Term,
        cell: &Term,
    ) -> Outcome<Option<&'t Term>> {
        match address(cell) {
            Some(wanted) => self.cell_at(facts, heap, wanted),
            None => Ok(heap.conjuncts().find(|other| is_cell(cell) && other.op() == cell.op())),
        }
    }

    /// The recursive predicate of `heap` that has a root provably at `wanted`.
    pub(super) fn rooted_at<'t>(
        &self,
        facts: &Facts,
        heap: &'t Term,
        wanted: &Term,
    ) -> Outcome<Option<&'t Term>> {
        let mut candidates = Vec::new();
        for predicate in heap.conjuncts() {
            candidates.extend(self.roots(predicate)?.into_iter().map(|root| (predicate, root)));
        }
        self.at_address(facts, wanted, &candidates)
    }

    /// A recursive predicate of `heap` with one of its first `count` roots provably at a cell of `cells`.
    pub(super) fn overlapping<'t>(
        &self,
        facts: &Facts,
        heap: &'t Term,
        cells: &Term,
        count: usize,
    ) -> Outcome<Option<&'t Term>> {
        for predicate in heap.conjuncts() {
            for root in self.roots(predicate)?.iter().take(count) {
                if self.cell_at(facts, cells, root)?.is_some() {
                    return Ok(Some(predicate));
                }
            }
        }
        Ok(None)
    }
}
