//! Certificates over the rationals, against exact evaluation.

use num_rational::Rational64;
use palisade_kernel::{Error, Logic, Op, Sort, Term, Theory};

use super::linear::refute;
use crate::support::random::Random;
use crate::support::*;

/// The values of `p`, `q` and the integer `x`.
type Point = [Rational64; 3];

/// Each `p` and `q` is a number of sixths, so both whole numbers and the gaps between them are met.
fn points() -> impl Iterator<Item = Point> {
    let sixths = || [-12, -6, -4, -3, -1, 0, 1, 2, 3, 5, 6, 9, 12].map(|n| Rational64::new(n, 6));
    let pairs = sixths().into_iter().flat_map(move |p| sixths().map(|q| (p, q)));
    pairs.flat_map(|(p, q)| [-1, 0, 2].map(|x| [p, q, Rational64::from(x)]))
}

fn value(term: &Term, point: &Point) -> Rational64 {
    let operands: Vec<_> = term.args().iter().map(|arg| value(arg, point)).collect();
    match (term.op(), &operands[..]) {
        (Op::Variable(variable), _) => point["pqx".find(&*variable.name).unwrap()],
        (Op::Int(number), _) => i64::try_from(&number.0).unwrap().into(),
        (Op::Add | Op::Rational, _) => operands.iter().sum(),
        (Op::Sub, [a, b]) => a - b,
        (Op::Mul, [a, b]) => a * b,
        // The logic says nothing of a quotient by 0, so any value must do.
        (Op::Div, [a, b]) if *term.sort() == Sort::Rat => {
            if *b == 0.into() {
                7.into()
            } else {
                a / b
            }
        }
        (Op::Min, [a, b]) => *a.min(b),
        (Op::Max, [a, b]) => *a.max(b),
        _ => panic!("no value for {term:?}"),
    }
}

fn is_true(formula: &Term, point: &Point) -> bool {
    match formula.shape() {
        (Op::Not, [inner]) => !is_true(inner, point),
        (Op::Or, parts) => parts.iter().any(|part| is_true(part, point)),
        (Op::Eq, [a, b]) if let (Op::If, [test, then, otherwise]) = b.shape() => {
            value(a, point) == value(if is_true(test, point) { then } else { otherwise }, point)
        }
        (Op::Eq, [a, b]) => value(a, point) == value(b, point),
        (Op::Le, [a, b]) => value(a, point) <= value(b, point),
        (Op::Lt, [a, b]) => value(a, point) < value(b, point),
        _ => panic!("no truth for {formula:?}"),
    }
}

#[test]
fn rationals_are_dense() {
    for (facts, weights) in [
        ("(< p q) (<= q p)", &[1, 1][..]),
        ("(! (<= p q)) (== p q)", &[1, 1]),
        ("(< (rat 0) p) (<= (* (rat 2) p) (rat 0))", &[2, 1]),
        ("(< x y) (< (rat y) (rat (+ x 1)))", &[1, 1]),
    ] {
        assert!(refute(facts, weights).is_ok(), "{facts}");
    }
    for (facts, weights) in [
        ("(< p q) (< q (+ p (rat 1)))", &[1, 1][..]),
        ("(== (* (rat 2) p) (rat 1)) (== (* (rat 2) p) (rat 1))", &[1, -1]),
        ("(<= p q) (! (< p q))", &[1, 1]),
        ("(< p q) (<= p p)", &[0, 1]),
        ("(<= (/ (rat 1) (rat 2)) (rat 1))", &[1]),
    ] {
        assert_fails(refute(facts, weights), Error::NoContradiction);
    }
}

#[test]
fn an_accepted_sum_has_no_rational_solution() {
    let (random, mut accepted) = (Random::default(), 0);
    for _ in 0..1500 {
        let form =
            random.pick(&["p", "(- p q)", "(+ p (* q (rat 2)))", "(- p (rat x))", "(* p q)"]);
        let fact = || {
            let (relation, scale) = (random.pick(&["<", "<=", "=="]), random.pick(&[-2, -1, 1, 2]));
            let bound = random.pick(&[-1, 0, 0, 1]);
            let atom = format!("({relation} (* (rat {scale}) {form}) (rat {bound}))");
            if random.below(3) == 0 { format!("(! {atom})") } else { atom }
        };
        let trivial = random.pick(&["(<= q q)", "(< x (+ x 1))"]);
        let facts = fact() + &fact() + trivial;
        let weights = [(); 3].map(|()| random.pick(&[-1, 0, 1, 1, 1, 2]));
        let Ok(denial) = refute(&facts, &weights) else { continue };
        accepted += 1;
        assert!(
            points().all(|point| is_true(&denial.conclusion, &point)),
            "{facts} by {weights:?}"
        );
    }
    assert!(accepted > 50, "only {accepted} sums were accepted");
}

#[test]
fn every_clause_about_rationals_is_true() {
    let (theory, random, mut clauses) = (Theory::new(Logic::Gps), Random::default(), 0);
    for operator in ["/", "*", "min", "max", "=="].repeat(6) {
        let text = random.expand(&format!("({operator} ?rational ?rational)"), 1);
        for clause in theory.meaning(&term(&text)).unwrap() {
            let is_met = |at: Point| clause.iter().any(|it| is_true(&it.atom, &at) == it.holds);
            assert!(points().all(is_met), "{text} does not mean {clause:?}");
            clauses += 1;
        }
    }
    assert_eq!(clauses, 30, "each of these operators has one clause");
}
