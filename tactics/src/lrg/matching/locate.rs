//! Finding the cell or the predicate that owns an address.

use palisade_kernel::Term;
use palisade_kernel::lrg::is_cell;

use crate::goal::Outcome;
use crate::lrg::form::address;
use crate::lrg::goal::Goal;

/// One heap, in which addresses are compared under the facts of one goal.
#[derive(Clone, Copy)]
pub(crate) struct Locator<'g, 'h> {
    goal: &'g Goal<'g>,
    heap: &'h Term,
}

impl<'g, 'h> Locator<'g, 'h> {
    pub(crate) fn new(goal: &'g Goal<'g>, heap: &'h Term) -> Self {
        Locator { goal, heap }
    }

    /// The cell that is provably at `wanted`.
    pub(crate) fn cell_at(self, wanted: &Term) -> Outcome<Option<&'h Term>> {
        if let Some(cell) = self.heap.conjuncts().find(|cell| address(cell) == Some(wanted)) {
            return Ok(Some(cell));
        }
        let cells = self.heap.conjuncts().filter_map(|cell| Some((cell, address(cell)?.clone())));
        self.first_at(wanted, cells.collect())
    }

    /// The cell that provably has the address or the variable of `cell`.
    pub(crate) fn alias_of(self, cell: &Term) -> Outcome<Option<&'h Term>> {
        match address(cell) {
            Some(wanted) => self.cell_at(wanted),
            None => {
                Ok(self.heap.conjuncts().find(|other| is_cell(cell) && other.op() == cell.op()))
            }
        }
    }

    /// The recursive predicate that has a root provably at `wanted`.
    pub(crate) fn rooted_at(self, wanted: &Term) -> Outcome<Option<&'h Term>> {
        let mut candidates = Vec::new();
        for predicate in self.heap.conjuncts() {
            let roots = self.goal.definitions().roots(predicate)?;
            candidates.extend(roots.into_iter().map(|root| (predicate, root)));
        }
        self.first_at(wanted, candidates)
    }

    /// A recursive predicate with one of its first `count` roots provably at a cell of `cells`.
    pub(crate) fn overlapping(self, cells: &Term, count: usize) -> Outcome<Option<&'h Term>> {
        for predicate in self.heap.conjuncts() {
            for root in self.goal.definitions().roots(predicate)?.iter().take(count) {
                if Locator::new(self.goal, cells).cell_at(root)?.is_some() {
                    return Ok(Some(predicate));
                }
            }
        }
        Ok(None)
    }

    /// The first of `candidates` with an address that is provably `wanted`. Arithmetic is asked last.
    fn first_at(
        self,
        wanted: &Term,
        candidates: Vec<(&'h Term, Term)>,
    ) -> Outcome<Option<&'h Term>> {
        let mut unclear = Vec::new();
        for (candidate, address) in candidates {
            match self.goal.facts.distance(wanted, &address) {
                Some(distance) if distance == 0.into() => return Ok(Some(candidate)),
                Some(_) => {}
                None => unclear.push((candidate, wanted.equals(&address)?)),
            }
        }
        let equations = unclear.iter().map(|(_, equation)| equation.clone());
        if unclear.len() > 1 && !self.goal.holds(&Term::or(equations)?)? {
            return Ok(None);
        }
        for (candidate, equation) in unclear {
            if self.goal.holds(&equation)? {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }
}
