//! The search's questions to the arithmetic solver.

use num_traits::ToPrimitive;
use palisade_kernel::Term;
use palisade_models::threads::Value;
use rustc_hash::FxHashMap;

use super::formula::Formula;
use super::writer::Writer;
use super::{Budget, Result, Stop};
use crate::Prover;
use crate::arithmetic::{self, Unproved};

/// The work of asking a question, and of each node in it.
const QUESTION: usize = 2_000;
const NODE: usize = 150;

pub(super) struct Solver<'a> {
    prover: &'a Prover,
    pub(super) writer: Writer<'a>,
    positions: FxHashMap<&'a Term, usize>,
}

impl<'a> Solver<'a> {
    pub(super) fn new(prover: &'a Prover, variables: &'a [Term]) -> Self {
        let positions = variables.iter().enumerate().map(|(index, v)| (v, index)).collect();
        Solver { prover, writer: Writer(variables), positions }
    }

    pub(super) fn term(&self, formula: &Formula) -> Result<Term> {
        Ok(self.writer.formula(formula)?)
    }

    /// A point at which all of `formulas` hold, if any. It agrees with `usual` where they are silent.
    pub(super) fn point(
        &self,
        formulas: &[Term],
        usual: &[Value],
        budget: &mut Budget,
    ) -> Result<Option<Vec<Value>>> {
        let nodes: usize = formulas.iter().map(|term| term.subterms(|_| true).count()).sum();
        budget.spend(QUESTION + NODE * nodes)?;
        let model = match arithmetic::decide(self.prover, formulas, &Term::bool(false)?) {
            Ok(()) => return Ok(None),
            Err(Unproved::False(model)) => model,
            Err(Unproved::Unknown) => return Err(Stop::Undecided),
            Err(Unproved::Kernel(error)) => return Err(error.into()),
        };
        let mut point = usual.to_vec();
        point.resize(self.writer.0.len(), 0);
        for (variable, value) in model.values() {
            if let (Some(position), Some(value)) = (self.positions.get(variable), value.as_int()) {
                point[*position] = value.to_i128().ok_or(Stop::Undecided)?;
            }
        }
        Ok(Some(point))
    }
}
