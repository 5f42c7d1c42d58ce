use palisade_kernel::pure::bits;

use crate::semantics::values::{Valuation, Value};
use crate::support::*;

#[test]
fn the_meaning_of_each_bit_operator_is_true() {
    let theory = fixture::without_pcms();
    let (x, y) = (term("x"), term("y"));
    let pairs = (-20..=20).flat_map(|a| (-9..=9).map(move |b| (a, b)));
    for (op, (a, b)) in pairs.flat_map(|pair| ["&", "|", "^", "<<", ">>"].map(|op| (op, pair))) {
        let values = vec![(x.clone(), Value::Int(a)), (y.clone(), Value::Int(b))];
        let values = Valuation::new(&theory, values);
        for term in terms(&format!("({op} x y) ({op} x {b}) ({op} {a} y)")) {
            for clause in theory.meaning(&term).unwrap() {
                let is_met = clause.iter().any(|it| values.is_true(&it.atom) == it.holds);
                assert!(is_met, "{term:?} does not mean {clause:?} at {a} and {b}");
            }
        }
    }
}

#[test]
fn a_literal_mask_or_count_is_spelt_out() {
    for (written, spelt) in [
        ("(& x 6)", "(- (+ 0 (% x 8)) (% x 2))"),
        ("(& -4 x)", "(- x (% x 4))"),
        ("(<< x 3)", "(* 8 x)"),
        ("(>> x 3)", "(/ x 8)"),
    ] {
        assert_eq!(bits::arithmetic(&term(written)), Ok(Some(term(spelt))));
    }
}

#[test]
fn a_negative_or_huge_literal_is_not_spelt_out() {
    let wide = format!("(& x {}0)", u128::MAX);
    for text in ["(<< x -1)", "(>> x -1)", "(<< x 65536)", "(<< 1 x)", "(& x y)", &wide] {
        assert_eq!(bits::arithmetic(&term(text)), Ok(None), "{text}");
    }
}
