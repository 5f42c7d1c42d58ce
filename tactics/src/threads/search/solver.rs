//! The search's questions to the arithmetic solver.

use std::collections::BTreeSet;

use num_traits::ToPrimitive;
use palisade_kernel::threads::{Substitution, substituted};
use palisade_kernel::{Op, Term};
use palisade_models::threads::Value;
use rustc_hash::FxHashMap;

use super::formula::Formula;
use super::writer::Writer;
use super::{Budget, Result, Stop};
use crate::Prover;
use crate::arithmetic::{self, Unproved};
use crate::quote::quote;

/// The work of asking a question, and of each node in it.
const QUESTION: usize = 2_000;
const NODE: usize = 150;

/// How many values are tried for the factors of products.
const LIKELY: Value = 3;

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
        // Products are hard to satisfy, so their first factors are first given likely values.
        let parts = Vec::from_iter(formulas.iter().flat_map(|term| term.subterms(|_| true)));
        let products =
            parts.iter().filter(|it| *it.op() == Op::Mul && it.args()[1].as_int().is_none());
        let factors =
            BTreeSet::from_iter(products.filter_map(|it| self.positions.get(&it.args()[0])));
        for offset in (0..LIKELY).take_while(|_| !factors.is_empty()) {
            let mut likely = self.filled(usual);
            factors.iter().for_each(|factor| likely[**factor] += offset);
            let value = |at: &&usize| Ok((self.writer.0[**at].clone(), Term::int(likely[**at])?));
            let values = factors.iter().map(value).collect::<Result<Substitution>>()?;
            budget.spend(QUESTION + NODE * parts.len())?;
            match self.ask(&[substituted(&Term::and(formulas.to_vec())?, &values)?], &likely) {
                Ok(None) | Err(Stop::Undecided) => {}
                found => return found,
            }
        }
        budget.spend(QUESTION + NODE * parts.len())?;
        self.ask(formulas, usual)
    }

    fn ask(&self, formulas: &[Term], usual: &[Value]) -> Result<Option<Vec<Value>>> {
        let model = match arithmetic::decide(self.prover, formulas, &Term::bool(false)?) {
            Ok(()) => return Ok(None),
            Err(Unproved::False(model)) => model,
            Err(Unproved::Unknown) => {
                tracing::debug!(question = %quote(&Term::and(formulas.to_vec())?), "undecided");
                return Err(Stop::Undecided);
            }
            Err(Unproved::Kernel(error)) => return Err(error.into()),
        };
        let mut point = self.filled(usual);
        for (variable, value) in model.values() {
            if let (Some(position), Some(value)) = (self.positions.get(variable), value.as_int()) {
                point[*position] = value.to_i128().ok_or(Stop::Undecided)?;
            }
        }
        Ok(Some(point))
    }

    /// `values`, and 0 for each further variable.
    fn filled(&self, values: &[Value]) -> Vec<Value> {
        let mut point = values.to_vec();
        point.resize(self.writer.0.len(), 0);
        point
    }
}
