//! Traversals. They visit a shared subterm once and keep their own stack, so no term is too deep.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::ensure;
use crate::{Error, Op, Result, Term, limits, meter};

impl Term {
    /// Rebuilds the term from the leaves up.
    ///
    /// `enter` sees a subterm and the number of binders above it, and may give its result at once.
    /// Otherwise `leave` makes the result from the subterm and the results for its arguments.
    pub fn fold(
        &self,
        mut enter: impl FnMut(&Term, u32) -> Result<Option<Term>>,
        mut leave: impl FnMut(&Term, Vec<Term>) -> Result<Term>,
    ) -> Result<Term> {
        if let Some(result) = enter(self, 0)? {
            return Ok(result);
        }
        let mut known: FxHashMap<(&Term, u32), Term> = FxHashMap::default();
        let mut waiting = Vec::new();
        let (mut term, mut binders, mut results) = (self, 0, Vec::new());
        loop {
            if let Some(arg) = term.args().get(results.len()) {
                meter::count(1);
                let inner = binders + u32::from(matches!(term.op(), Op::Bind(_)));
                if let Some(result) = known.get(&(arg, inner)) {
                    results.push(result.clone());
                } else if let Some(result) = enter(arg, inner)? {
                    results.push(result);
                } else {
                    waiting.push((term, binders, results));
                    (term, binders, results) = (arg, inner, Vec::with_capacity(arg.args().len()));
                }
            } else {
                let result = leave(term, results)?;
                let Some(parent) = waiting.pop() else {
                    return Ok(result);
                };
                // A subterm is visited once for each number of binders above it.
                ensure(known.len() < limits::LIVE_TERMS, Error::Limit("the number of terms"))?;
                known.insert((term, binders), result.clone());
                (term, binders, results) = parent;
                results.push(result);
            }
        }
    }

    /// Replaces each outermost subterm for which `replace` gives a term.
    pub fn rewrite(&self, replace: impl FnMut(&Term, u32) -> Result<Option<Term>>) -> Result<Term> {
        self.fold(replace, Term::with_args)
    }

    /// The distinct subterms, parents first, leaving out any that fails `descend` and all below it.
    pub fn subterms(&self, mut descend: impl FnMut(&Term) -> bool) -> impl Iterator<Item = &Term> {
        let mut seen = FxHashSet::default();
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            loop {
                let term = waiting.pop()?;
                meter::count(1);
                if descend(term) && seen.insert(term) {
                    waiting.extend(term.args().iter().rev());
                    return Some(term);
                }
            }
        })
    }
}
