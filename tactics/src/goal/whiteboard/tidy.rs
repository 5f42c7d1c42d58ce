//! Rewriting a term by what needs no facts: sums, comparisons of literals, and a program's tests.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Result, Sort, Term};

use crate::goal::{rational, simplified};

pub(super) fn tidy(term: &Term) -> Result<Term> {
    term.fold(|_, _| Ok(None), |term, args| at_head(&term.with_args(args)?))
}

fn truth(term: &Term) -> Option<bool> {
    if let Op::Bool(value) = term.op() { Some(*value) } else { None }
}

fn is_absurd(assertion: &Term) -> bool {
    assertion.conjuncts().any(|part| truth(part) == Some(false))
}

/// The simpler form of a term whose arguments are tidy.
fn at_head(term: &Term) -> Result<Term> {
    let is_formula = *term.sort() == Sort::Bool;
    match term.shape() {
        (Op::Add | Op::Sub | Op::Mul, _) if *term.sort() == Sort::Int && term.is_closed() => {
            simplified(term)
        }
        (Op::Add | Op::Sub, _) if term.is_closed() => {
            let gathered = rational::difference(std::slice::from_ref(term), &[])?;
            Ok(if gathered.depth() < term.depth() || gathered.as_whole_number().is_some() {
                gathered
            } else {
                term.clone()
            })
        }
        (Op::Gps(GpsOp::Share), [address, value, part]) if *part == Term::rational(1)? => {
            Term::of(Op::PointsTo, [address, value])
        }
        (Op::Eq | Op::Le | Op::Lt, [a, b]) if a == b => Term::bool(*term.op() != Op::Lt),
        (op @ (Op::Eq | Op::Le | Op::Lt), [a, b])
            if let Some((a, b)) = a.as_whole_number().zip(b.as_whole_number()) =>
        {
            Term::bool(a < b && *op != Op::Eq)
        }
        // A program's test is a number, as in `if c { 1 } else { 0 } == 0`.
        (Op::Eq, [choice, value] | [value, choice])
            if let (Op::If, [test, then, otherwise]) = choice.shape()
                && [then, otherwise, value].iter().all(|it| it.as_int().is_some()) =>
        {
            match (then == value, otherwise == value) {
                (true, false) => Ok(test.clone()),
                (false, true) => at_head(&Term::of(Op::Not, [test])?),
                (both, _) => Term::bool(both),
            }
        }
        (Op::Not, [inner]) => match inner.shape() {
            (Op::Bool(value), _) => Term::bool(!value),
            (Op::Not, [formula]) => Ok(formula.clone()),
            (Op::Lt, [a, b]) => Term::of(Op::Le, [b, a]),
            (Op::Le, [a, b]) => Term::of(Op::Lt, [b, a]),
            _ => Ok(term.clone()),
        },
        (op @ (Op::And | Op::Or), parts) if is_formula => {
            let (neutral, mut kept) = (*op == Op::And, Vec::new());
            for part in parts {
                match truth(part) {
                    Some(value) if value != neutral => return Term::bool(value),
                    None if !kept.contains(part) => kept.push(part.clone()),
                    _ => {}
                }
            }
            if neutral { Term::and(kept) } else { Term::or(kept) }
        }
        (Op::Or, sides) => Term::or(sides.iter().filter(|side| !is_absurd(side)).cloned()),
        (Op::Implies, [premise, rest]) if let Some(holds) = truth(premise) => {
            if holds {
                Ok(rest.clone())
            } else {
                Term::bool(true)
            }
        }
        (Op::If, [test, then, otherwise]) if let Some(holds) = truth(test) => {
            Ok(if holds { then } else { otherwise }.clone())
        }
        (Op::Apply, [map, key]) if matches!(map.op(), Op::Bind(_)) && map.is_closed() => {
            tidy(&map.at(key)?)
        }
        (Op::Each, [low, high, _]) if low == high => Term::star([]),
        (Op::Star, _) => Term::star(term.conjuncts().filter(|it| truth(it) != Some(true)).cloned()),
        _ => Ok(term.clone()),
    }
}
