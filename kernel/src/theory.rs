//! Theories and theorems. This is the only file that can make a [`Theorem`].

use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::error::ensure;
use crate::inference::Inference;
use crate::{Declaration, Error, Result, Rule, Sequent, Step, Symbol, Term};

/// The program logic of a theory. It fixes what assertions mean, and which rules may be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Logic {
    /// GPS+, for C11 programs.
    Gps,
    /// Local rely-guarantee.
    Lrg,
    /// Rely-guarantee over a fixed set of threads.
    Threads,
}

/// A sequent that the kernel has derived in one theory.
#[derive(Clone, Debug)]
pub struct Theorem {
    theory: u64,
    sequent: Rc<Sequent>,
}

impl Theorem {
    /// What the theorem says.
    pub fn sequent(&self) -> &Sequent {
        &self.sequent
    }
}

/// A logic and a growing set of declarations.
///
/// It cannot be cloned: two copies could give one symbol two meanings, and then trade theorems.
#[derive(Debug)]
pub struct Theory {
    identity: u64,
    logic: Logic,
    declarations: FxHashMap<Symbol, Declaration>,
}

impl Theory {
    /// A theory with no declarations.
    pub fn new(logic: Logic) -> Theory {
        static THEORIES: AtomicU64 = AtomicU64::new(0);
        let identity = THEORIES.fetch_add(1, Ordering::Relaxed);
        Theory { identity, logic, declarations: FxHashMap::default() }
    }

    /// The theory's logic.
    pub fn logic(&self) -> Logic {
        self.logic
    }

    /// The declaration of `symbol`, if it has one.
    pub fn declaration(&self, symbol: &Symbol) -> Option<&Declaration> {
        self.declarations.get(symbol)
    }

    /// Checks the form of `declaration`, and lists the closed formulas to prove before making it.
    pub fn obligations(&self, declaration: &Declaration) -> Result<Vec<Term>> {
        let symbol = declaration.symbol();
        ensure(self.declaration(symbol).is_none(), Error::Redeclared(symbol.name.to_string()))?;
        declaration.obligations(self)
    }

    /// Adds `declaration`, given a proof without assumptions of each of its obligations, in order.
    pub fn declare(&mut self, declaration: Declaration, proofs: &[&Theorem]) -> Result<()> {
        let symbol = declaration.symbol().clone();
        let needed = self.obligations(&declaration)?;
        let proved = self.sequents(proofs)?;
        let is_met = proved.iter().all(|proof| proof.assumptions.is_empty())
            && proved.iter().map(|proof| &proof.conclusion).eq(&needed);
        ensure(is_met, Error::Obligation(symbol.name.to_string()))?;
        self.declarations.insert(symbol, declaration);
        Ok(())
    }

    /// Checks `step` against `premises`, and gives its conclusion as a theorem.
    pub fn apply(&self, step: &Step, premises: &[&Theorem]) -> Result<Theorem> {
        let sequent = self.infer(step, &self.sequents(premises)?)?;
        Ok(Theorem { theory: self.identity, sequent: Rc::new(sequent) })
    }

    /// What `step` would conclude if `premises` were theorems. This lets a proof go on past a gap.
    pub fn infer(&self, step: &Step, premises: &[&Sequent]) -> Result<Sequent> {
        let mut inference = Inference::new(self, &step.terms, premises)?;
        let conclusion = match (&step.rule, self.logic) {
            (Rule::Pure(rule), _) => rule.apply(&mut inference),
            (Rule::Separation(rule), Logic::Gps | Logic::Lrg) => rule.apply(&mut inference),
            (Rule::Gps(rule), Logic::Gps) => rule.apply(&mut inference),
            (Rule::Threads(rule), Logic::Threads) => rule.apply(&inference),
            (Rule::Lrg(rule), Logic::Lrg) => rule.apply(&mut inference),
            (_, logic) => Err(Error::WrongLogic(logic)),
        }?;
        inference.conclude(conclusion)
    }

    fn sequents<'a>(&self, theorems: &[&'a Theorem]) -> Result<Vec<&'a Sequent>> {
        ensure(
            theorems.iter().all(|theorem| theorem.theory == self.identity),
            Error::ForeignTheorem,
        )?;
        Ok(theorems.iter().map(|theorem| theorem.sequent()).collect())
    }

    /// The declaration of the symbol that `term` applies.
    pub(crate) fn declaration_of(&self, term: &Term) -> Result<&Declaration> {
        let symbol = term.as_symbol().ok_or(Error::Shape("a declared name"))?;
        self.declaration(symbol).ok_or_else(|| Error::Undeclared(symbol.name.to_string()))
    }
}
