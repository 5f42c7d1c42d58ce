//! The assertions of GPS+ that are written as applications.

use palisade_kernel::gps::{GpsOp, Modality, Stamped};
use palisade_kernel::{Op, Sort, Term};
use palisade_source::Span;

use super::{stakes, state};
use crate::ast::Expr;
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Scope, ensure_count};

/// The names that no script can declare. A script may take any other in [`SIGNATURES`] for itself.
pub(super) const RESERVED: &[&str] =
    &["uninit", "at", "packed", "own", "known", "shareable", "pending"];

const STAMPED: &[Sort] = &[Sort::Int, Sort::Protocol, Sort::State, Sort::Int];

/// The name of each assertion, its operator, and the sorts of its arguments.
const SIGNATURES: &[(&str, GpsOp, &[Sort])] = &[
    ("uninit", GpsOp::Uninit, &[Sort::Int]),
    ("at", GpsOp::At, &[Sort::Int, Sort::Protocol, Sort::State]),
    ("packed", GpsOp::Packed, &[Sort::Escrow]),
    ("own", GpsOp::Own, &[Sort::Ghost, Sort::Element]),
    ("known", GpsOp::Modal(Modality::Known), &[Sort::Assertion]),
    ("shareable", GpsOp::Modal(Modality::Shareable), &[Sort::Assertion]),
    ("pending", GpsOp::Modal(Modality::Pending), &[Sort::Assertion]),
    ("arriving", GpsOp::Arriving, &[Sort::Pred]),
    ("frozen", GpsOp::Frozen, &[Sort::Int, Sort::Int]),
    ("frozen", GpsOp::Frozen, &[Sort::Int, Sort::Int, Sort::Life]),
    ("loan", GpsOp::Loan, &[Sort::Int, Sort::Int, Sort::Life, Sort::Rat]),
    ("block", GpsOp::Block, &[Sort::Int, Sort::Int]),
    ("unborn", GpsOp::Unborn, &[Sort::Life]),
    ("alive", GpsOp::Alive, &[Sort::Life, Sort::Rat]),
    ("ended", GpsOp::Ended, &[Sort::Life]),
    ("stake", GpsOp::Stake, &[Sort::Int, Sort::Protocol, Sort::Element]),
    ("before", GpsOp::Before(Stamped::Fence), STAMPED),
    ("after", GpsOp::After(Stamped::Fence), STAMPED),
    ("sc_before", GpsOp::Before(Stamped::Access), STAMPED),
    ("sc_after", GpsOp::After(Stamped::Access), STAMPED),
    ("fenced", GpsOp::Fenced, &[Sort::Int]),
    ("latest", GpsOp::Latest, &[Sort::Int]),
];

/// The names of the assertions.
pub(super) fn names() -> impl Iterator<Item = &'static str> {
    SIGNATURES.iter().map(|(name, ..)| *name).chain(["writer", "fractional"])
}

/// Whether `name` can be an assertion that no script declares.
pub(super) fn is_builtin(name: &str) -> bool {
    names().any(|builtin| builtin == name)
}

/// The name of the assertion `op`, if it is written as an application.
pub(super) fn name_of(op: &GpsOp) -> Option<&'static str> {
    SIGNATURES.iter().find(|(_, builtin, _)| builtin == op).map(|(name, ..)| *name)
}

/// The assertion `name(args)`, if `name` is built in here.
pub(super) fn assertion(
    scope: &mut Scope<'_>,
    name: &str,
    args: &[Expr],
    span: Span,
) -> Result<Option<Term>> {
    if !is_builtin(name) || !RESERVED.contains(&name) && scope.is_declared(name, span) {
        return Ok(None);
    }
    if name == "fractional" {
        ensure_count(name, 1, args.len(), span)?;
        return fractional(&scope.term_of(&args[0], &Sort::family(Sort::Rat))?).at(span).map(Some);
    }
    let spelt = if name == "writer" { "at" } else { name };
    let candidates = SIGNATURES.iter().filter(|(builtin, ..)| *builtin == spelt);
    let Some((_, op, sorts)) =
        candidates.min_by_key(|(.., sorts)| sorts.len().abs_diff(args.len()))
    else {
        return Ok(None);
    };
    ensure_count(name, sorts.len(), args.len(), span)?;
    let mut terms: Vec<Term> = Vec::new();
    for (arg, sort) in args.iter().zip(*sorts) {
        terms.push(match (sort, terms.last()) {
            (Sort::State, Some(protocol)) => state(scope, arg, protocol)?,
            _ => scope.term_of(arg, sort)?,
        });
    }
    let term = Term::new(op.clone().into(), terms).at(span)?;
    match (name, op) {
        ("writer", _) => stakes::writer(scope.table, &term, span).map(Some),
        (_, GpsOp::Stake) => {
            stakes::ensure_staked(scope.table, &term, args[1].span).map(|()| Some(term))
        }
        _ => Ok(Some(term)),
    }
}

/// `forall p, q. 0 < p && 0 < q ==> family[p + q] -||- family[p] ** family[q]`.
fn fractional(family: &Term) -> palisade_kernel::Result<Term> {
    let [p, q] =
        [(u32::MAX, "p"), (u32::MAX - 1, "q")].map(|(n, name)| Term::variable(n, name, Sort::Rat));
    let (p, q, zero) = (p?, q?, Term::rational(0)?);
    let part = |fraction: &Term| Term::of(Op::Apply, [family, fraction]);
    let law = part(&Term::of(Op::Add, [&p, &q])?)?.equivalent_to(&part(&p)?.beside(&part(&q)?)?)?;
    let signs = Term::and([Term::of(Op::Lt, [&zero, &p])?, Term::of(Op::Lt, [&zero, &q])?])?;
    signs.implies(&law)?.quantified(&Op::Forall, &[p, q])
}
