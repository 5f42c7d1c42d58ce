//! Linear arithmetic. Each comparison is read as a bound on one column of a simplex.
//!
//! A column stands for an atom, or for a form over atoms whose coefficients have no common divisor.
//! Bounds are therefore tightened exactly as the kernel tightens the summands of a Farkas sum.
//!
//! A comparison of rationals is counted in [`GRAIN`]s, and is not tightened. The column of a rational
//! atom holds its number of grains, which need not be whole, and a strict bound leaves one grain.

mod bounds;
mod form;
mod lattice;
mod simplex;
mod split;

use palisade_kernel::{Op, Sort, Term};
use rustc_hash::FxHashMap;

use self::form::{Column, Form, linearise};
use self::simplex::{Bound, Side, Simplex};
use super::Result;
use super::budget::Budget;
use super::int::Int;
use super::sat::{ClauseId, Lit, Origin, Sat};

/// How many grains make 1. A problem whose solutions all need a finer gap is misjudged, and the kernel
/// then refuses the certificate.
pub(super) const GRAIN: Int = Int::Small(1_000_000_000_000);

/// What a column stands for.
enum Meaning {
    Atom(Term),
    Form(Form),
}

/// What a propositional variable says about a column.
#[derive(Clone)]
struct Comparison {
    column: Column,
    /// The bound that it gives when true. For an equation, the one that its `<=` half gives.
    side: Side,
    limit: Int,
    is_equation: bool,
    is_rational: bool,
}

impl Comparison {
    /// The bound on `side` that follows if the comparison has the truth value `holds`.
    fn limit(&self, holds: bool, side: Side) -> Option<Int> {
        match (self.is_equation, holds, side == self.side) {
            (true, true, _) | (false, true, true) => Some(self.limit.clone()),
            (false, false, false) if side == Side::Lower => Some(&self.limit + &Int::ONE),
            (false, false, false) => Some(&self.limit - &Int::ONE),
            _ => None,
        }
    }
}

/// The integer comparisons of one search.
#[derive(Default)]
pub(super) struct Integers {
    simplex: Simplex,
    /// By column, as are `watchers`.
    meanings: Vec<Meaning>,
    /// The variables that compare each column.
    watchers: Vec<Vec<usize>>,
    atoms: FxHashMap<Term, Column>,
    forms: FxHashMap<Form, Column>,
    /// By variable.
    comparisons: Vec<Option<Comparison>>,
    /// The atoms that the search has yet to hear of.
    new_atoms: Vec<Term>,
    /// The comparisons that have yet to be held against the bounds in force.
    new_comparisons: Vec<usize>,
    /// How much of the trail has been turned into bounds.
    asserted: usize,
    /// The bounds that were replaced, each with the level at which it was.
    replaced: Vec<(usize, Column, Side, Option<Bound>)>,
    /// The clauses that say that two bounds on one column exclude each other.
    exclusions: FxHashMap<(Lit, Lit), ClauseId>,
    splits: usize,
    /// The variables from this one on are splits, or at least later than the problem itself.
    first_split: Option<usize>,
}

impl Integers {
    /// Whether `atom` has a column.
    pub(super) fn knows(&self, atom: &Term) -> bool {
        self.atoms.contains_key(atom)
    }

    /// The atoms that have been given a column since the last call.
    pub(super) fn take_new_atoms(&mut self) -> Vec<Term> {
        std::mem::take(&mut self.new_atoms)
    }

    /// The value of `atom`, once all values are whole.
    pub(super) fn value(&self, atom: &Term) -> Option<Int> {
        self.whole(*self.atoms.get(atom)?)
    }

    /// The value of a rational `atom` in grains, as a numerator and a denominator.
    pub(super) fn grains(&self, atom: &Term) -> Option<(&Int, &Int)> {
        Some(self.simplex.value(*self.atoms.get(atom)?))
    }

    /// Whether the value of `column` must be whole.
    fn is_integral(&self, column: Column) -> bool {
        match &self.meanings[column] {
            Meaning::Atom(atom) => *atom.sort() == Sort::Int,
            Meaning::Form(form) => form.entries().iter().all(|(part, _)| self.is_integral(*part)),
        }
    }

    fn whole(&self, column: Column) -> Option<Int> {
        let (numerator, denominator) = self.simplex.value(column);
        numerator.exact(denominator)
    }

    /// Gives a column to each atom of `term`.
    pub(super) fn introduce(&mut self, term: &Term, budget: &mut Budget) -> Result<()> {
        self.form_of(vec![(term, Int::ONE)], budget).map(drop)
    }

    fn form_of(&mut self, parts: Vec<(&Term, Int)>, budget: &mut Budget) -> Result<(Form, Int)> {
        let is_rational = parts.iter().any(|(part, _)| *part.sort() == Sort::Rat);
        let counted = |whole: Int| if is_rational { &whole * &GRAIN } else { whole };
        let (atoms, constant) = linearise(parts, budget)?;
        let entries = atoms.into_iter().map(|(atom, weight)| {
            let weight = if *atom.sort() == Sort::Int { counted(weight) } else { weight };
            (self.atom_column(atom), weight)
        });
        Ok((Form::new(entries.collect()), counted(constant)))
    }

    fn atom_column(&mut self, atom: &Term) -> Column {
        *self.atoms.entry(atom.clone()).or_insert_with(|| {
            self.new_atoms.push(atom.clone());
            self.meanings.push(Meaning::Atom(atom.clone()));
            self.watchers.push(Vec::new());
            self.simplex.column()
        })
    }

    fn form_column(&mut self, form: Form) -> Column {
        if let [(column, Int::Small(1))] = form.entries() {
            return *column;
        }
        *self.forms.entry(form).or_insert_with_key(|form| {
            self.meanings.push(Meaning::Form(form.clone()));
            self.watchers.push(Vec::new());
            self.simplex.define(form)
        })
    }

    /// Ties `variable` to `formula`, which is `<`, `<=` or `==` on numbers.
    pub(super) fn compare(
        &mut self,
        variable: usize,
        formula: &Term,
        sat: &mut Sat,
        budget: &mut Budget,
    ) -> Result<()> {
        let parts = formula.args().iter().zip([Int::ONE, -&Int::ONE]).collect();
        let (mut form, constant) = self.form_of(parts, budget)?;
        let is_equation = *formula.op() == Op::Eq;
        let room = &Int::Small(if *formula.op() == Op::Lt { -1 } else { 0 }) - &constant;
        let is_rational = *formula.args()[0].sort() == Sort::Rat;
        let divisor = if is_rational { Int::ONE } else { form.reduce() };
        let mut refute = |holds: bool, weights: &[i64]| {
            let lit = Lit::new(variable, holds);
            let summands = weights.iter().map(|weight| (lit, Int::Small(*weight))).collect();
            sat.add(vec![!lit], Origin::Sum(summands));
        };
        match form.entries().first() {
            None if is_equation && room.is_zero() => {}
            None if is_equation => refute(true, &[if room.is_negative() { 1 } else { -1 }]),
            None => refute(room.is_negative(), &[1]),
            Some(_) if is_equation && room.exact(&divisor).is_none() => refute(true, &[1, -1]),
            Some((_, leading)) => {
                let (mut side, mut limit) = (Side::Upper, room.floor(&divisor));
                if leading.is_negative() {
                    (side, limit) = (Side::Lower, -&limit);
                    form.negate();
                }
                let column = self.form_column(form);
                self.watch(variable, Comparison { column, side, limit, is_equation, is_rational });
            }
        }
        Ok(())
    }

    fn watch(&mut self, variable: usize, comparison: Comparison) {
        self.watchers[comparison.column].push(variable);
        self.new_comparisons.push(variable);
        if self.comparisons.len() <= variable {
            self.comparisons.resize(variable + 1, None);
        }
        self.comparisons[variable] = Some(comparison);
    }

    fn comparison(&self, variable: usize) -> Option<&Comparison> {
        self.comparisons.get(variable)?.as_ref()
    }

    /// Whether `variable` compares a column that some other variable compares too.
    pub(super) fn has_company(&self, variable: usize) -> bool {
        self.comparison(variable).is_some_and(|it| self.watchers[it.column].len() > 1)
    }

    /// The truth value of a comparison that costs the simplex least, or else that leads towards 0.
    pub(super) fn phase(&self, variable: usize) -> Option<bool> {
        let comparison = self.comparison(variable)?;
        let is_met = |holds: bool| {
            Side::BOTH.into_iter().all(|side| {
                let limit = comparison.limit(holds, side);
                limit.is_none_or(|limit| !self.simplex.is_past(comparison.column, side, &limit))
            })
        };
        Some(
            is_met(true)
                || (!is_met(false) && !comparison.side.is_past(&Int::ZERO, &comparison.limit)),
        )
    }
}
