//! Definitions, and why each has a solution: no cycles, a decreasing measure, or positivity.

use crate::declaration::{ensure_signature, variables};
use crate::error::ensure;
use crate::gps::GpsOp;
use crate::lrg::LrgOp;
use crate::{Declaration, Error, Op, Result, Sort, Symbol, Term, Theory};

impl Theory {
    /// The body of the defined symbol that `term` applies, on its arguments; or of the map
    /// that it reads, at its key.
    pub fn unfold(&self, term: &Term) -> Result<Term> {
        if let (Op::Apply, [map, key]) = term.shape() {
            return map.at(key);
        }
        match self.declaration_of(term)? {
            Declaration::Definition { body, .. } | Declaration::Recursive { body, .. } => {
                body.filled(term.args())
            }
            _ => Err(Error::Shape("a defined name")),
        }
    }
}

/// An abbreviation or an inductive predicate has nothing to prove.
pub(crate) fn check(theory: &Theory, symbol: &Symbol, body: &Term) -> Result<Vec<Term>> {
    let body = well_founded_body(theory, symbol, body, &variables(0, &symbol.params)?)?;
    let rest = match symbol.sort {
        Sort::Pred | Sort::Assertion => replace_positive(&body, symbol, |args| {
            ensure(
                !args.iter().any(|arg| applies(arg, symbol)),
                Error::NotPositive(symbol.name.to_string()),
            )?;
            Term::bool(false)
        })?,
        _ => body,
    };
    ensure(!applies(&rest, symbol), Error::NotPositive(symbol.name.to_string()))?;
    Ok(Vec::new())
}

/// A recursive function must be proved to decrease its measure at each call that is reached.
///
/// The function is still undefined in that proof, so the proof holds whatever inner calls return.
pub(crate) fn check_recursive(
    theory: &Theory,
    symbol: &Symbol,
    body: &Term,
    measure: &Term,
) -> Result<Vec<Term>> {
    let params = variables(0, &symbol.params)?;
    let body = well_founded_body(theory, symbol, body, &params)?;
    let before = measure.filled(&params)?;
    ensure_signature(symbol.sort.is_data() && *before.sort() == Sort::Int, symbol)?;
    ensure_defined(theory, &before, |_| false)?;
    let decreases = body.fold(
        |term, _| match term.op() {
            Op::Bind(_) if applies(term, symbol) => {
                Err(Error::RecursionUnderBinder(symbol.name.to_string()))
            }
            Op::Bind(_) => Term::bool(true).map(Some),
            _ => Ok(None),
        },
        |term, mut inner| {
            if let (Op::If, [condition, ..], [_, then, otherwise]) =
                (term.op(), term.args(), inner.as_slice())
            {
                let branches = Term::of(Op::If, [condition, then, otherwise])?;
                inner.splice(1.., [branches]);
            } else if term.as_symbol() == Some(symbol) {
                let after = measure.filled(term.args())?;
                inner.extend([
                    Term::of(Op::Le, [&Term::int(0)?, &after])?,
                    Term::of(Op::Lt, [&after, &before])?,
                ]);
            }
            Term::and(inner)
        },
    )?;
    Ok(vec![decreases.quantified(&Op::Forall, &params)?])
}

/// The body at `params`, if it has the right sort and uses only earlier definitions and `symbol`.
fn well_founded_body(
    theory: &Theory,
    symbol: &Symbol,
    body: &Term,
    params: &[Term],
) -> Result<Term> {
    let body = body.filled(params)?;
    ensure_signature(Term::named(symbol, params).is_ok() && !is_only_a_name(symbol), symbol)?;
    ensure_signature(body.sort().fits(&symbol.sort), symbol)?;
    ensure_defined(theory, &body, |used| used == symbol)?;
    Ok(body)
}

fn ensure_defined(
    theory: &Theory,
    term: &Term,
    is_excused: impl Fn(&Symbol) -> bool,
) -> Result<()> {
    let mut used = term.subterms(|_| true).filter_map(Term::as_symbol);
    match used.find(|used| {
        !is_excused(used) && !is_only_a_name(used) && theory.declaration(used).is_none()
    }) {
        Some(missing) => Err(Error::Undeclared(missing.name.to_string())),
        None => Ok(()),
    }
}

/// Resources hold such symbols by name, so an assertion's meaning never waits on theirs.
fn is_only_a_name(symbol: &Symbol) -> bool {
    matches!(symbol.sort, Sort::Protocol | Sort::State | Sort::Escrow | Sort::Element)
}

fn applies(term: &Term, symbol: &Symbol) -> bool {
    term.subterms(|_| true).any(|inner| inner.as_symbol() == Some(symbol))
}

/// Replaces the applications of a predicate that stand under monotone connectives only.
pub(crate) fn replace_positive(
    body: &Term,
    predicate: &Symbol,
    replacement: impl Fn(&[Term]) -> Result<Term>,
) -> Result<Term> {
    body.rewrite(|term, _| match term.op() {
        Op::Named(symbol) if symbol == predicate => replacement(term.args()).map(Some),
        // The conditions of `if` and `==>` are pure here, so no predicate occurs in them.
        Op::Star | Op::And | Op::Or | Op::If | Op::Implies => Ok(None),
        Op::Exists | Op::Forall | Op::Each | Op::Bind(_) | Op::Gps(GpsOp::Modal(_)) => Ok(None),
        Op::Lrg(LrgOp::Septract) => Ok(None),
        _ => Ok(Some(term.clone())),
    })
}
