//! Counterexamples under quantifiers.
//!
//! An assignment gives a map or a function a value at a few keys. It is extended to a staircase
//! over all keys, and a search of its own then proves that the quantifiers hold of that.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use palisade_kernel::{Op, Sort, Term};
use rustc_hash::FxHashMap;

use super::Search;
use super::application::{Application, is_uninterpreted};
use super::snapshot::Snapshot;
use crate::Prover;
use crate::arithmetic::{Result, Unproved, budget};

/// How deeply such searches may nest.
const NESTING: u32 = 2;

/// The work that one of them may do.
const WORK: usize = 1_000_000;

/// The values of the arguments of an application, and its own.
type Point<'a> = (Vec<&'a BigInt>, &'a BigInt);

struct Interpretation<'a> {
    prover: &'a Prover,
    /// The known points of each function.
    points: FxHashMap<Vec<&'a Op>, Vec<Point<'a>>>,
}

impl Search<'_> {
    /// Whether the quantifiers are shown to hold. The variables in them are added to `snapshot`.
    pub(super) fn meets_universals(&mut self, snapshot: &mut Snapshot) -> Result<bool> {
        if snapshot.universals.is_empty() || self.nesting == NESTING {
            return Ok(snapshot.universals.is_empty());
        }
        let interpretation = Interpretation::new(self.prover, snapshot);
        for formula in &snapshot.universals {
            self.budget.spend(budget::TERM + 20 * snapshot.terms.len())?;
            let (closed, falsehood) = (interpretation.apply(formula)?, Term::bool(false)?);
            let goal = if snapshot.holds(formula) { closed } else { closed.implies(&falsehood)? };
            let (budget, nesting) = (self.budget.lend(WORK), self.nesting + 1);
            let mut inner = Search { budget, nesting, ..Search::new(self.prover) };
            let outcome = inner.run(&[], &goal);
            self.budget.repay(inner.budget);
            match outcome {
                Ok(()) => {}
                Err(Unproved::False(_) | Unproved::Unknown) => return Ok(false),
                Err(error) => return Err(error),
            }
        }
        let inside = snapshot.universals.iter().flat_map(|formula| formula.subterms(|_| true));
        let variables: Vec<Term> =
            inside.filter(|it| it.as_variable().is_some()).cloned().collect();
        snapshot.terms.extend(variables);
        Ok(true)
    }
}

impl<'a> Interpretation<'a> {
    fn new(prover: &'a Prover, snapshot: &'a Snapshot) -> Interpretation<'a> {
        let mut points: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for term in snapshot.terms.iter().filter(|term| is_uninterpreted(term)) {
            let Application { head, arguments, .. } = Application::of(term);
            let keys: Option<Vec<_>> = arguments.iter().map(|it| snapshot.value(it)).collect();
            points.entry(head).or_default().extend(keys.zip(snapshot.value(term)));
        }
        Interpretation { prover, points }
    }

    /// `formula` with values for its unknowns.
    ///
    /// What has no literal, such as a ghost name, stays: the formula must then hold whatever it is.
    fn apply(&self, formula: &Term) -> palisade_kernel::Result<Term> {
        formula.fold(
            |_, _| Ok(None),
            |term, args| {
                let term = term.with_args(args)?;
                let is_unknown = match term.op() {
                    Op::Named(symbol) => {
                        self.prover.theory().declaration(symbol).is_none()
                            && matches!(symbol.sort, Sort::Int | Sort::Bool)
                            && symbol.params.iter().all(|sort| *sort == Sort::Int)
                    }
                    op => matches!(op, Op::Variable(_)),
                };
                if is_unknown { self.value(&term) } else { Ok(term) }
            },
        )
    }

    /// The value of an unknown, or of a field or a key of one.
    fn value(&self, term: &Term) -> palisade_kernel::Result<Term> {
        match term.sort() {
            Sort::Int | Sort::Bool => {
                let Application { head, arguments, .. } = Application::of(term);
                let points = self.points.get(&head).into_iter().flatten();
                staircase(&arguments, 0, points.collect(), term.sort())
            }
            Sort::Tuple(fields) => {
                let field = |index| self.value(&Term::of(Op::Field(index), [term])?);
                Term::new(
                    Op::Tuple,
                    (0..).take(fields.len()).map(field).collect::<Result<Vec<_>, _>>()?,
                )
            }
            Sort::Function(..) => {
                let key = self.prover.fresh("key", Sort::Int)?;
                self.value(&Term::of(Op::Apply, [term, &key])?)?.bind(&key)
            }
            _ => Ok(term.clone()),
        }
    }
}

/// A function of the `keys` from `position` on that passes through `points`, and is level between.
fn staircase(
    keys: &[&Term],
    position: usize,
    points: Vec<&Point<'_>>,
    sort: &Sort,
) -> palisade_kernel::Result<Term> {
    let mut steps: BTreeMap<&BigInt, Vec<_>> = BTreeMap::new();
    for point in points.iter().filter(|_| position < keys.len()) {
        steps.entry(point.0[position]).or_default().push(*point);
    }
    let Some((_, lowest)) = steps.pop_first() else {
        let value = points.first().map_or(BigInt::ZERO, |(_, value)| (*value).clone());
        return if *sort == Sort::Int {
            Term::int(value)
        } else {
            Term::bool(value != BigInt::ZERO)
        };
    };
    steps.into_iter().try_fold(
        staircase(keys, position + 1, lowest, sort)?,
        |below, (from, step)| {
            let is_reached = Term::of(Op::Le, [&Term::int(from.clone())?, keys[position]])?;
            Term::of(Op::If, [&is_reached, &staircase(keys, position + 1, step, sort)?, &below])
        },
    )
}
