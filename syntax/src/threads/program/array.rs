//! Arrays. One of constant length is a variable for each cell, and any other is one map.
//!
//! The name of either stands for a map. That of cells finds its cell by halving:
//! `map k. if k < 2 { if k < 1 { a0 } else { a1 } } else { a2 }`.

use palisade_kernel::threads::{Access, Kind, Statement as Head};
use palisade_kernel::{self as kernel, Op, Sort, Term};
use palisade_source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::super::ast::{Value, Variable};
use super::Resolver;
use super::statement::block;
use super::variable::Made;
use crate::ast::{Expr, Ident};
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Table, bind};

/// How many cells an array of constant length may have.
const CELLS: usize = 1_000;

impl Resolver<'_, '_> {
    /// Makes the variables of an array. Its first value is one for all cells, a tuple, or a map.
    pub(super) fn array(
        &mut self,
        Variable { name, kind, first, .. }: &Variable,
        length: Option<&Expr>,
        checks: &mut Vec<Term>,
    ) -> Result<Made> {
        let (span, length) = (name.span, length.map(|length| self.size(length)).transpose()?);
        let first = match first {
            Some(Value::Of(expr)) => Some(self.contents(expr, checks)?),
            _ => None,
        };
        let (meaning, variables) = match length.as_ref().and_then(Term::as_int) {
            Some(count) => {
                match usize::try_from(count).ok().filter(|count| (1..=CELLS).contains(count)) {
                    Some(count) => self.cells(name, *kind, count, first.as_ref())?,
                    None => {
                        let message =
                            format!("an array of constant length has from 1 to {CELLS} cells");
                        return Err(Diagnostic::new(span, message));
                    }
                }
            }
            None => {
                let whole = self.variable(name, *kind, Sort::map(Sort::Int))?;
                (whole.clone(), vec![(whole, first.map(|it| as_map(it, span)).transpose()?)])
            }
        };
        self.lengths.extend(length.map(|length| (meaning.clone(), length)));
        Ok((meaning, variables))
    }

    fn cells(
        &mut self,
        name: &Ident,
        kind: Kind,
        count: usize,
        first: Option<&Term>,
    ) -> Result<Made> {
        let (span, mut variables) = (name.span, Vec::new());
        if let Some(Sort::Tuple(fields)) = first.map(Term::sort)
            && fields.len() != count
        {
            let message = format!("this has {count} cells, and {} first values", fields.len());
            return Err(Diagnostic::new(span, message));
        }
        for index in 0..count {
            let cell = Ident { text: format!("{}[{index}]", name.text).into(), span };
            let first = first.map(|first| element(first, index)).transpose().at(span)?;
            variables.push((self.variable(&cell, kind, Sort::Int)?, first));
        }
        let cells = Vec::from_iter(variables.iter().map(|(cell, _)| cell.clone()));
        let key = Term::new(Op::Bound(0, Sort::Int), []).at(span)?;
        let whole =
            halving(&cells, 0, &key, &read).and_then(|body| bind("k", Sort::Int, body)).at(span)?;
        if self.body.calls.is_empty() {
            let owner = self.role(&cells[0]).and_then(|role| role.owner);
            self.arrays.push((name.text.clone(), owner, whole.clone()));
        }
        Ok((whole, variables))
    }

    /// What a whole array is given: an integer for all its cells, a tuple, or a map.
    pub(super) fn contents(&mut self, expr: &Expr, checks: &mut Vec<Term>) -> Result<Term> {
        let fits = |sort: &Sort| match sort {
            Sort::Tuple(fields) => fields.iter().all(|field| *field == Sort::Int),
            _ => *sort == Sort::Int || *sort == Sort::map(Sort::Int),
        };
        let term = self.term(expr, "an integer, a tuple of them or a map", fits)?;
        self.checked(&term, checks).at(expr.span)
    }

    /// The statement `array[index] = value`, and the variables that it may change.
    pub(super) fn store(
        &mut self,
        array: &Term,
        index: &Term,
        (value, access): (&Term, Access),
        checks: &mut Vec<Term>,
    ) -> kernel::Result<(Term, Vec<Term>)> {
        let assign = |target: &Term, value: &Term| Term::of(Head::Assign(access), [target, value]);
        let bounds = self.bounds(array, index)?;
        checks.extend(Some(bounds).filter(|bounds| *bounds.op() != Op::Bool(true)));
        let Some(cells) = cells_of(array) else {
            let key = Term::new(Op::Bound(0, Sort::Int), [])?;
            let old = Term::of(Op::Apply, [array, &key])?;
            let new = bind("k", Sort::Int, Term::of(Op::If, [&key.equals(index)?, value, &old])?)?;
            return Ok((assign(array, &new)?, vec![array.clone()]));
        };
        if let Some(cell) = constant_cell(self.table, &cells, index) {
            return Ok((assign(cell, value)?, vec![cell.clone()]));
        }
        let stores =
            cells.iter().map(|cell| assign(cell, value)).collect::<kernel::Result<Vec<_>>>()?;
        let branch =
            |test, low, high| Term::new(Head::If.into(), [test, block([low])?, block([high])?]);
        Ok((halving(&stores, 0, index, &branch)?, cells))
    }

    /// `term` over cells. That the indices it reaches are within bounds is added to `checks`.
    pub(super) fn checked(&mut self, term: &Term, checks: &mut Vec<Term>) -> kernel::Result<Term> {
        if self.lengths.is_empty() {
            return Ok(term.clone());
        }
        let mut parts = Vec::from_iter(term.subterms(Term::is_closed));
        parts.sort_by_key(|part| part.depth());
        let mut safe: FxHashMap<&Term, Term> = FxHashMap::default();
        for part in parts {
            let mut conditions = Vec::new();
            for (position, operand) in part.args().iter().enumerate() {
                let Some(own) = safe.get(operand).filter(|own| *own.op() != Op::Bool(true)) else {
                    continue;
                };
                let path = reaching(part, position)?;
                conditions.push(if *path.op() == Op::Bool(true) {
                    own.clone()
                } else {
                    path.implies(own)?
                });
            }
            if let (Op::Apply, [array, index]) = part.shape() {
                conditions.push(self.bounds(array, index)?);
            }
            safe.insert(part, Term::and(conditions)?);
        }
        let plain = |term: &Term| selected(self.table, term, &|it| self.lengths.contains_key(it));
        checks.extend(
            safe.get(term).filter(|all| *all.op() != Op::Bool(true)).map(plain).transpose()?,
        );
        plain(term)
    }

    /// Says that `index` lies within `array`.
    fn bounds(&mut self, array: &Term, index: &Term) -> kernel::Result<Term> {
        let Some(length) = self.lengths.get(array) else { return Term::bool(true) };
        let is_tid = |term: &Term| self.role(term).is_some_and(|role| role.kind == Kind::Tid);
        self.body.indexes_by_tid |=
            length.as_int().is_some() && index.subterms(|_| true).any(is_tid);
        let within =
            [Term::of(Op::Le, [&Term::int(0)?, index])?, Term::of(Op::Lt, [index, length])?];
        let within = Term::and(within)?;
        if self.table.threads().constants.truth(&within) == Some(true) {
            Term::bool(true)
        } else {
            Ok(within)
        }
    }
}

/// When the operand at `position` of `term` is computed at all.
fn reaching(term: &Term, position: usize) -> kernel::Result<Term> {
    let earlier = &term.args()[..position];
    match (term.op(), position) {
        (Op::And | Op::Implies, _) | (Op::If, 1) => Term::and(earlier.to_vec()),
        (Op::Or, 1..) => Term::or(earlier.to_vec())?.negated(),
        (Op::If, 2) => earlier[0].negated(),
        _ => Term::bool(true),
    }
}

/// A formula, with the cell for each element of a map that `is_named`. A constant index must have one.
pub(in super::super) fn with_cells(
    table: &Table,
    formula: &Term,
    is_named: &dyn Fn(&Term) -> bool,
    span: Span,
) -> Result<Term> {
    for part in formula.subterms(|_| true) {
        if let (Op::Apply, [array, index]) = part.shape()
            && let Some(cells) = is_named(array).then(|| cells_of(array)).flatten()
            && index.as_int().is_some()
            && constant_cell(table, &cells, index).is_none()
        {
            return Err(Diagnostic::new(span, "an index in this formula is out of bounds"));
        }
    }
    selected(table, formula, is_named).at(span)
}

fn selected(table: &Table, term: &Term, is_named: &dyn Fn(&Term) -> bool) -> kernel::Result<Term> {
    let leave = |part: &Term, args: Vec<Term>| match (part.op(), &args[..]) {
        (Op::Apply, [array, index]) if matches!(array.op(), Op::Bind(_)) && is_named(array) => {
            let cells = cells_of(array).unwrap_or_default();
            constant_cell(table, &cells, index)
                .map_or_else(|| array.at(index), |cell| Ok(cell.clone()))
        }
        _ => part.with_args(args),
    };
    term.fold(|part, _| Ok(is_named(part).then(|| part.clone())), leave)
}

fn constant_cell<'c>(table: &Table, cells: &'c [Term], index: &Term) -> Option<&'c Term> {
    cells.get(usize::try_from(table.threads().constants.integer(index)?).ok()?)
}

/// The cells of `array` in order, if it has cells.
pub(super) fn cells_of(array: &Term) -> Option<Vec<Term>> {
    let (Op::Bind(_), [body]) = array.shape() else { return None };
    let leaves = body.subterms(|part| *part.sort() == Sort::Int).filter(|it| *it.op() != Op::If);
    leaves.map(|leaf| leaf.as_variable().map(|_| leaf.clone())).collect()
}

/// Chooses the one of `parts` at `index` by `branch`es. The first of them is at `offset`.
fn halving(
    parts: &[Term],
    offset: usize,
    index: &Term,
    branch: &dyn Fn(Term, Term, Term) -> kernel::Result<Term>,
) -> kernel::Result<Term> {
    if let [only] = parts {
        return Ok(only.clone());
    }
    let (low, high) = parts.split_at(parts.len().div_ceil(2));
    let middle = offset + low.len();
    let test = Term::of(Op::Lt, [index, &Term::int(middle)?])?;
    branch(test, halving(low, offset, index, branch)?, halving(high, middle, index, branch)?)
}

fn read(test: Term, low: Term, high: Term) -> kernel::Result<Term> {
    Term::new(Op::If, [test, low, high])
}

/// The map that is `value` at every key.
pub(super) fn everywhere(value: Term) -> kernel::Result<Term> {
    bind("k", Sort::Int, value)
}

/// The `contents` of an array of open length.
pub(super) fn as_map(contents: Term, span: Span) -> Result<Term> {
    match contents.sort() {
        Sort::Int => everywhere(contents).at(span),
        Sort::Tuple(_) => Err(Diagnostic::new(span, "a tuple needs an array of constant length")),
        _ => Ok(contents),
    }
}

/// What `contents` gives the cell at `index`.
fn element(contents: &Term, index: usize) -> kernel::Result<Term> {
    match (contents.sort(), contents.op()) {
        (Sort::Int, _) => Ok(contents.clone()),
        (_, Op::Tuple) => Ok(contents.args()[index].clone()),
        (Sort::Tuple(_), _) => Term::of(Op::Field(index as u32), [contents]),
        (_, Op::Bind(_)) => contents.at(&Term::int(index)?),
        _ => Term::of(Op::Apply, [contents, &Term::int(index)?]),
    }
}
