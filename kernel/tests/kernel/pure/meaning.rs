use std::collections::HashSet;
use std::mem::discriminant;

use palisade_kernel::pure::Literal;

use crate::semantics::values::Valuation;
use crate::support::random::Random;
use crate::support::*;

#[test]
fn every_clause_of_a_meaning_is_true() {
    let (theory, random) = (fixture::theory(&fixture::one_shot()), Random::default());
    let valuations = Valuation::all(&theory, &terms("x y"));
    let mut explained = HashSet::new();
    for text in (0..1500).map(|_| random.expand(random.pick(&["?int", "?bool"]), 2)) {
        let term = term(&text);
        for clause in theory.meaning(&term).unwrap() {
            explained.insert(discriminant(term.op()));
            let is_met = |values: &Valuation<'_>| {
                clause.iter().any(|literal| values.is_true(&literal.atom) == literal.holds)
            };
            assert!(valuations.iter().all(is_met), "{text} does not mean {clause:?}");
        }
    }
    assert_eq!(explained.len(), 13, "each operator that has a meaning is met");
}

#[test]
fn assertions_and_undeclared_symbols_have_no_clauses() {
    let theory = fixture::theory(&fixture::one_shot());
    for term in terms("(&& P Q) (if c P Q) (cells 1) (fun 1) (|- P Q) (/ x 0) (apply map 1)") {
        assert_eq!(theory.meaning(&term), Ok(Vec::new()));
    }
}

#[test]
fn only_a_tuple_that_is_written_out_gives_its_fields() {
    let meaning = fixture::without_pcms().meaning(&term("(first (if c pair pair))"));
    assert_eq!(meaning, Ok(Vec::new()));
}

#[test]
fn tuples_and_maps_are_equal_if_their_parts_are() {
    for clause in [
        "(== pair pair) (! (== (first pair) (first pair))) (! (== (second pair) (second pair)))",
        "(== map map) (! (forall i (== (apply map i) (apply map i))))",
    ] {
        let formulas = terms(clause);
        let literals = formulas.iter().map(|formula| Literal::new(formula, true)).collect();
        assert_eq!(fixture::without_pcms().meaning(&formulas[0]), Ok(vec![literals]));
    }
}
