//! Quick questions to arithmetic. A goal is shown whatever the answers, so few are asked.

use std::cell::Cell;

use palisade_kernel::{Op, Term};

use crate::{Prover, arithmetic};

/// How many questions one goal may ask, and the work that each may take.
const QUESTIONS: u32 = 150;
const WORK: usize = 400_000;

/// How many facts a question may have.
const FACTS: usize = 48;

pub(super) struct Oracle<'p> {
    pub(super) prover: &'p Prover,
    left: Cell<u32>,
}

impl<'p> Oracle<'p> {
    pub(super) fn new(prover: &'p Prover) -> Oracle<'p> {
        Oracle { prover, left: Cell::new(QUESTIONS) }
    }

    /// Whether `formula` plainly follows from `facts`.
    pub(super) fn follows(&self, facts: &[Term], formula: &Term) -> bool {
        if facts.contains(formula) || *formula.op() == Op::Bool(true) {
            return true;
        }
        if facts.len() > FACTS || self.left.get() == 0 {
            return false;
        }
        self.left.set(self.left.get() - 1);
        arithmetic::is_evident(self.prover, facts, formula, WORK)
    }
}
