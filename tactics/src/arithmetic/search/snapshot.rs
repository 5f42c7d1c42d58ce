//! The part of an assignment that makes the roots true, with the value of each term in it.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;
use palisade_kernel::{Op, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Search;
use super::application::{Application, is_name, is_nonlinear, is_scalar, is_uninterpreted};
use super::congruence::Names;
use crate::arithmetic::axiom::Axiom;
use crate::arithmetic::integers::GRAIN;
use crate::arithmetic::rewrite::calculate;
use crate::arithmetic::{Model, Result};

/// A complete assignment, kept while the search starts over.
#[derive(Default)]
pub(super) struct Snapshot {
    /// The terms that matter, in the order that they were reached, but for atoms that were rewritten.
    pub(super) terms: Vec<Term>,
    /// The values of the scalars among them. Truth is 1, and a ghost name is the number of its class.
    values: FxHashMap<Term, BigInt>,
    /// The value of a rational is its numerator over this.
    denominator: BigInt,
    /// The quantifiers and equations of maps that must hold for every value.
    pub(super) universals: Vec<Term>,
    /// The quantifiers that must hold for some value, and have no witness yet.
    pub(super) existentials: Vec<Term>,
    pub(super) names: Names,
}

impl Search<'_> {
    pub(super) fn snapshot(&mut self) -> Result<Snapshot> {
        let equal = self.ghost_equations.iter().filter(|it| self.truth(it) == Some(true));
        let mut snapshot = Snapshot { names: Names::new(equal), ..Snapshot::default() };
        let (mut waiting, mut seen) = (self.roots.clone(), FxHashSet::default());
        waiting.reverse();
        while let Some(term) = waiting.pop() {
            self.budget.spend(40)?;
            if !seen.insert(term.clone()) {
                continue;
            }
            if term.sort().fits(&Sort::Claim) {
                snapshot
                    .values
                    .insert(term.clone(), u8::from(self.truth(&term) == Some(true)).into());
            }
            if let Some(rewritten) = self.rewritten.get(&term) {
                waiting.push(rewritten.clone());
            } else {
                waiting.extend(self.support(&term, &mut snapshot)?.into_iter().rev());
                snapshot.terms.push(term);
            }
        }
        let mut data: Vec<Term> = snapshot.terms.clone();
        data.retain(|term| term.sort().is_number() || is_name(term));
        data.sort_by_key(Term::depth);
        let rationals = data.iter().filter(|term| *term.sort() == Sort::Rat);
        let grains = rationals.filter_map(|term| self.integers.grains(term));
        let pieces = grains.fold(BigInt::from(1), |all, (_, below)| all.lcm(&below.to_big()));
        snapshot.denominator = GRAIN.to_big() * &pieces;
        for term in data {
            let value = match term.sort() {
                _ if is_name(&term) && *term.op() != Op::If => {
                    snapshot.names.class(term.clone()).into()
                }
                Sort::Rat if is_nonlinear(&term) || is_uninterpreted(&term) => {
                    let grains = self.integers.grains(&term);
                    let value =
                        grains.map(|(above, below)| above.to_big() * &pieces / below.to_big());
                    value.unwrap_or_default()
                }
                _ if is_nonlinear(&term) || is_uninterpreted(&term) => {
                    self.integers.value(&term).map(|value| value.to_big()).unwrap_or_default()
                }
                _ => snapshot.calculated(&term).unwrap_or_default(),
            };
            self.budget.spend(value.bits() as usize)?;
            snapshot.values.insert(term, value);
        }
        Ok(snapshot)
    }

    /// The terms whose values account for the value of `term`.
    fn support(&self, term: &Term, snapshot: &mut Snapshot) -> Result<Vec<Term>> {
        let holds = self.truth(term) == Some(true);
        let parts = self.parts.get(term).map_or(&[][..], Vec::as_slice);
        let one_or_all = |options: &[Term], decisive: bool| {
            let one = options.iter().find(|option| self.truth(option) == Some(decisive));
            one.map_or_else(|| options.to_vec(), |one| vec![one.clone()])
        };
        Ok(match term.shape() {
            (Op::And, args) => one_or_all(args, false),
            (Op::Or, args) => one_or_all(args, true),
            (Op::Implies, [premise, _]) if self.truth(premise) == Some(false) => {
                vec![premise.clone()]
            }
            (Op::Implies, [_, conclusion]) if holds => vec![conclusion.clone()],
            (Op::If, [test, then, otherwise]) => {
                vec![
                    test.clone(),
                    if self.truth(test) == Some(true) { then } else { otherwise }.clone(),
                ]
            }
            (Op::Eq, [a, b]) if a == b => Vec::new(),
            (Op::Eq, [a, _]) if matches!(a.sort(), Sort::Tuple(_)) => one_or_all(parts, false),
            (Op::Eq, [a, _]) if !is_scalar(a) && !holds => {
                let clause = Axiom::Meaning(term.clone()).clauses(self.prover.theory())?.concat();
                clause.into_iter().filter(|it| !it.holds).map(|it| it.atom).collect()
            }
            (op @ (Op::Forall | Op::Exists), _) if holds == (*op == Op::Exists) => {
                let witness = self.witnesses.get(term);
                snapshot.existentials.extend(witness.is_none().then(|| term.clone()));
                witness.map_or_else(Vec::new, |both| both.to_vec())
            }
            (Op::Forall | Op::Exists | Op::Eq, [a, ..]) if !is_scalar(a) => {
                snapshot.universals.push(term.clone());
                parts.to_vec()
            }
            _ if is_uninterpreted(term) => {
                let Application { arguments, base, .. } = Application::of(term);
                let unfolding = self.parts.get(base).into_iter().flatten();
                arguments.into_iter().filter(|it| is_scalar(it)).chain(unfolding).cloned().collect()
            }
            (_, args) if is_scalar(term) || *term.op() == Op::Implies => [args, parts].concat(),
            _ => Vec::new(),
        })
    }
}

impl Snapshot {
    pub(super) fn value(&self, term: &Term) -> Option<&BigInt> {
        self.values.get(term)
    }

    pub(super) fn holds(&self, formula: &Term) -> bool {
        self.value(formula).is_some_and(|value| *value != BigInt::ZERO)
    }

    /// Something that two terms of one sort share only if they have the same value.
    pub(super) fn identity(&self, term: &Term) -> Result<BigInt, Term> {
        let offset = || {
            let values = term.args().iter().map(|arg| self.value(arg).or(arg.as_int()));
            calculate(term.op(), &values.collect::<Option<Vec<_>>>()?)
        };
        self.value(term).or(term.as_int()).cloned().or_else(offset).ok_or_else(|| term.clone())
    }

    /// The branch of an `if` that is taken. Any other term is its own.
    fn taken<'t>(&self, term: &'t Term) -> &'t Term {
        match term.shape() {
            (Op::If, [test, then, otherwise]) => {
                if self.holds(test) {
                    then
                } else {
                    otherwise
                }
            }
            _ => term,
        }
    }

    /// The value that an arithmetic operator or a comparison gives on the values of its arguments.
    fn calculated(&self, term: &Term) -> Option<BigInt> {
        let values = || term.args().iter().map(|arg| self.value(arg)).collect::<Option<Vec<_>>>();
        let compared = |test: fn(&BigInt, &BigInt) -> bool| match values()?[..] {
            [a, b] => Some(u8::from(test(a, b)).into()),
            _ => None,
        };
        match term.op() {
            Op::Int(number) => Some(number.0.clone()),
            Op::If => self.value(self.taken(term)).cloned(),
            Op::Rational | Op::Mul | Op::Div if *term.sort() == Sort::Rat => {
                match (term.op(), &values()?[..]) {
                    (Op::Rational, [whole]) => Some(*whole * &self.denominator),
                    (Op::Mul, [a, b]) => Some(*a * *b / &self.denominator),
                    (_, [a, b]) if !b.is_zero() => Some(*a * &self.denominator / *b),
                    _ => None,
                }
            }
            Op::Eq => compared(BigInt::eq),
            Op::Lt => compared(BigInt::lt),
            Op::Le => compared(BigInt::le),
            op => calculate(op, &values()?),
        }
    }

    /// Whether evaluating `term` on the values of its arguments contradicts its own value.
    pub(super) fn is_miscalculated(&self, term: &Term) -> bool {
        self.calculated(term).is_some_and(|value| Some(&value) != self.value(term))
    }

    /// The values of the unknowns, for someone to read.
    pub(super) fn model(&self, is_defined: impl Fn(&Term) -> bool) -> Result<Model> {
        let is_unknown = |term: &&Term| match term.op() {
            Op::Div | Op::ShiftLeft | Op::ShiftRight => self.calculated(term).is_none(),
            Op::And | Op::Or | Op::Implies | Op::Forall | Op::Exists => false,
            _ => *term.sort() == Sort::Claim || (is_uninterpreted(term) && !is_defined(term)),
        };
        let (mut values, mut seen) = (Vec::new(), FxHashSet::default());
        for mut term in self.terms.iter().filter(is_unknown) {
            while let (Op::Field(_), [tuple]) = term.shape()
                && is_flat(tuple.sort())
            {
                term = tuple;
            }
            if is_flat(term.sort()) && seen.insert(term) {
                values.push((term.clone(), self.literal(term)?));
            }
        }
        values.sort_by_key(|(term, _)| {
            term.as_variable().map_or(u32::MAX, |variable| variable.number)
        });
        Ok(Model(values))
    }

    fn literal(&self, term: &Term) -> palisade_kernel::Result<Term> {
        match term.sort() {
            Sort::Tuple(fields) => {
                let field = |index| self.literal(&Term::of(Op::Field(index), [term])?);
                Term::new(
                    Op::Tuple,
                    (0..).take(fields.len()).map(field).collect::<Result<Vec<_>, _>>()?,
                )
            }
            Sort::Int | Sort::Ghost | Sort::Life => {
                Term::int(self.value(term).cloned().unwrap_or_default())
            }
            Sort::Rat => {
                let above = self.value(term).cloned().unwrap_or_default();
                let common = above.gcd(&self.denominator);
                let [above, below] = [&above, &self.denominator].map(|part| part / &common);
                match below == BigInt::from(1) {
                    true => Term::rational(above),
                    false => Term::new(Op::Div, [Term::rational(above)?, Term::rational(below)?]),
                }
            }
            _ => Term::bool(self.holds(term)),
        }
    }
}

/// Whether a value of this sort can be written as a literal.
fn is_flat(sort: &Sort) -> bool {
    match sort {
        Sort::Tuple(fields) => fields.iter().all(is_flat),
        _ => matches!(
            sort,
            Sort::Int | Sort::Rat | Sort::Ghost | Sort::Life | Sort::Bool | Sort::Claim
        ),
    }
}
