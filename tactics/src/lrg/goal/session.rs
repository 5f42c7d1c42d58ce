//! What all the goals of one theorem share.

use std::cell::RefCell;

use palisade_kernel::Term;
use palisade_syntax::Names;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Goal, SourceMap};
use crate::Fact;
use crate::goal::{Outcome, Proof};

/// Proves a goal, whatever it claims.
type Solver = fn(Goal<'_>) -> Outcome<()>;

/// The provers that a lower layer may call on.
pub(crate) struct Solvers {
    /// For any side condition.
    pub(crate) any: Solver,
    /// For an entailment that is known to need induction.
    pub(crate) inductive: Solver,
}

/// The proof tree, the solvers for side conditions, and caches. Backtracking undoes none of it.
pub(crate) struct Session<'a> {
    pub(super) proof: &'a Proof<'a>,
    pub(super) solvers: Solvers,
    pub(super) sources: SourceMap<'a>,
    /// The latest proof of each side condition, which serves wherever its assumptions are at hand.
    pub(super) proved: RefCell<FxHashMap<Term, Fact>>,
    /// Closed claims that the current tactic has tried in vain, or is trying.
    pub(super) tried: RefCell<FxHashSet<Term>>,
}

impl<'a> Session<'a> {
    pub(crate) fn new(proof: &'a Proof<'a>, names: &'a Names, solvers: Solvers) -> Session<'a> {
        let (proved, tried) = Default::default();
        Session { proof, solvers, sources: SourceMap::new(names), proved, tried }
    }

    pub(crate) fn proof(&self) -> &'a Proof<'a> {
        self.proof
    }

    /// Gives the claims that failed another chance, since a new tactic may have new theorems.
    pub(crate) fn begin_tactic(&self) {
        self.tried.borrow_mut().clear();
    }
}
