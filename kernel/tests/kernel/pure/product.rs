use palisade_kernel::pure::{Lemma, PureRule, product_laws};
use palisade_kernel::{Error, Logic, Op, Step, Term, Theory};

use crate::semantics::values::{Valuation, Value};
use crate::support::*;

#[test]
fn each_law_of_products_is_true() {
    let theory = fixture::without_pcms();
    let products = "(* x y) (* x (+ y 3 x)) (* x (- y x)) (* (+ x 1) (* y x)) (* x (* -2 y))";
    for (a, b) in (-6..=6).flat_map(|a| (-6..=6).map(move |b| (a, b))) {
        let values = vec![(term("x"), Value::Int(a)), (term("y"), Value::Int(b))];
        let values = Valuation::new(&theory, values);
        for product in terms(products) {
            for clause in product_laws(&product).unwrap() {
                let is_met = clause.iter().any(|it| values.is_true(&it.atom) == it.holds);
                assert!(is_met, "{product:?} does not obey {clause:?} at {a} and {b}");
            }
        }
    }
}

#[test]
fn a_certificate_may_distribute_a_product_but_not_wrongly() {
    let proves = |expanded: &str| {
        let product = term("(* x (+ y 1))");
        let lemmas = vec![Lemma::Product(2), Lemma::Resolve(Vec::new(), vec![0, 5])];
        let terms = [product.equals(&term(expanded)).unwrap(), product];
        Theory::new(Logic::Gps).infer(&Step::new(PureRule::Certificate(lemmas), terms), &[]).is_ok()
    };
    assert!(proves("(+ (* x y) (* x 1))"));
    assert!(!proves("(+ (* x y) 1)"));
}

#[test]
fn only_a_product_of_integers_has_the_laws() {
    assert_eq!(product_laws(&term("(+ x y)")), Err(Error::Shape("a product")));
    let two = Term::rational(2).unwrap();
    let of_rationals = Term::of(Op::Mul, [&two, &two]).unwrap();
    assert_eq!(product_laws(&of_rationals), Err(Error::Shape("a product of integers")));
}
