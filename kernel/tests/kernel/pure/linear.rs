use palisade_kernel::pure::Lemma;
use palisade_kernel::{Error, Integer, Logic, Result, Sequent, Term, Theory, limits};

use super::by_lemma;
use crate::semantics::values::{Valuation, Value};
use crate::support::random::Random;
use crate::support::*;

/// Denies that all of `facts` hold, by their sum with these weights.
pub(super) fn refute(facts: &str, weights: &[i128]) -> Result<Sequent> {
    let denials: Vec<Term> = terms(facts).iter().map(|fact| fact.negated().unwrap()).collect();
    let summands = (2..).zip(weights).map(|(at, weight)| (-at, Integer((*weight).into())));
    by_lemma(&denials, &[], Lemma::Sum(summands.collect()))
}

#[test]
fn sums_refute_over_the_integers() {
    for (facts, weights) in [
        ("(< x y) (<= y x)", &[1, 1][..]),
        ("(< x y) (< y (+ x 1))", &[1, 1]),
        ("(< (* x 3) (+ x x x))", &[1]),
        ("(<= (* 2 x) 0) (< 0 x)", &[1, 1]),
        ("(<= (+ x y) 0) (< 0 (+ (* 2 x) (* 2 y) z)) (<= z 0)", &[2, 1, 1]),
        ("(== (* 2 x) 1) (== (* 2 x) 1)", &[1, -1]),
        ("(! (<= x 0)) (! (< (* -1 (* x y)) x)) (<= 0 (* x y))", &[1, 1, 1]),
    ] {
        assert!(refute(facts, weights).is_ok(), "{facts}");
    }
}

#[test]
fn a_sum_must_be_absurd() {
    assert_fails(refute("(<= x y) (<= y x)", &[1, 1]), Error::NoContradiction);
    assert_fails(refute("(< x y) (<= y x)", &[1, 2]), Error::NoContradiction);
    assert_fails(refute("(< (* x y) 0)", &[1]), Error::NoContradiction);
    assert_fails(refute("(< 1 0)", &[0]), Error::NoContradiction);
    assert_fails(refute("(<= 0 1)", &[-1]), Error::NegativeCoefficient);
    assert_fails(refute("(! (== 1 0))", &[1]), SHAPE);
    assert_fails(refute("(== c d)", &[1]), SHAPE);
}

#[test]
fn integers_do_not_wrap() {
    for largest in [i32::MAX.into(), i64::MAX.into(), i128::MAX] {
        assert_fails(refute(&format!("(< 0 (+ {largest} 1))"), &[1]), Error::NoContradiction);
        assert_fails(refute("(<= 0 2)", &[largest]), Error::NoContradiction);
        assert!(refute(&format!("(< (* {largest} {largest}) {largest})"), &[largest]).is_ok());
    }
}

#[test]
fn weights_cannot_grow_without_limit() {
    let huge = Term::int(num_bigint::BigInt::from(1) << (limits::INTEGER_BITS - 1)).unwrap();
    let times = |term: Term, _| Term::of(palisade_kernel::Op::Mul, [&huge, &term]).unwrap();
    let denial = term("0").equals(&(0..1000).fold(term("x"), times)).unwrap().negated().unwrap();
    assert_fails(by_lemma(&[denial], &[], Lemma::Sum(vec![(-2, Integer(1.into()))])), LIMIT);
}

#[test]
fn an_accepted_sum_has_no_solution() {
    let (theory, random, mut accepted) = (Theory::new(Logic::Gps), Random::default(), 0);
    let small = || random.below(7) as i64 - 3;
    for _ in 0..3000 {
        let (a, b) = (small(), small());
        let fact = || {
            let (relation, scale) = (random.pick(&["<", "<=", "=="]), random.pick(&[-2, -1, 1, 2]));
            let atom =
                format!("({relation} (* {scale} (- (* x {a}) (* {b} y))) (+ {} 1))", small());
            if random.below(3) == 0 { format!("(! {atom})") } else { atom }
        };
        let (facts, weights) = (fact() + &fact(), [(); 2].map(|()| random.pick(&[-1, 1, 1, 1, 2])));
        let Ok(denial) = refute(&facts, &weights) else { continue };
        accepted += 1;
        for point in (-6..=6).flat_map(|x| (-6..=6).map(move |y| [x, y].map(Value::Int))) {
            let values = Valuation::new(&theory, terms("x y").into_iter().zip(point).collect());
            assert!(values.is_true(&denial.conclusion), "{facts} by {weights:?}");
        }
    }
    assert!(accepted > 200, "only {accepted} sums were accepted");
}
