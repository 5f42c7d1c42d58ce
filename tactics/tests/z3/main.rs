//! Compares the verdicts of the search for pure proofs with those of `z3`.

#[path = "../arithmetic/generator.rs"]
mod generator;
mod smt;

use palisade_kernel::{Logic, Op, Term};
use palisade_tactics::Prover;
use palisade_tactics::arithmetic::{Unproved, prove};

use crate::generator::{Generator, variable};
use crate::smt::{ask_z3, smt};

const FORMULAS: usize = 6_000;
const QUANTIFIED_FORMULAS: usize = 300;

#[test]
#[ignore = "needs z3"]
fn verdicts_agree_with_z3() {
    let (mut generator, prover) = (Generator::new(), Prover::new(Logic::Gps));
    let claims: Vec<Term> =
        (0..FORMULAS / 2).flat_map(|_| [generator.claim(), generator.system()]).collect();
    let answers = ask_z3(&claims, &[]);
    assert_eq!(answers.lines().count(), FORMULAS, "{answers}");
    for (claim, answer) in claims.iter().zip(answers.lines()) {
        match (prove(&prover, &[], claim), answer) {
            (Ok(_), "unsat") | (Err(Unproved::False(_)), "sat") => {}
            (ours, _) => panic!("z3 says {answer}, we say {:?}: {}", ours.map(drop), smt(claim)),
        }
    }
}

#[test]
#[ignore = "needs z3"]
fn verdicts_under_quantifiers_never_contradict_z3() {
    let (mut generator, prover) = (Generator::new(), Prover::new(Logic::Gps));
    let mut quantified = |quantifier: Op, number| {
        generator.formula(2).quantified(&quantifier, &[variable(number)]).unwrap()
    };
    let claim = |_| quantified(Op::Forall, 0).implies(&quantified(Op::Exists, 1)).unwrap();
    let claims: Vec<Term> = (0..QUANTIFIED_FORMULAS).map(claim).collect();
    let mut agreed = 0;
    // With quantifiers z3 may never answer, so it is told to give up.
    for (claim, answer) in claims.iter().zip(ask_z3(&claims, &["-t:300"]).lines()) {
        match (prove(&prover, &[], claim), answer) {
            (Ok(_), "unsat") | (Err(Unproved::False(_)), "sat") => agreed += 1,
            (Err(Unproved::Unknown), _) | (Ok(_) | Err(Unproved::False(_)), "unknown") => {}
            (ours, _) => panic!("z3 says {answer}, we say {:?}: {}", ours.map(drop), smt(claim)),
        }
    }
    assert!(agreed > QUANTIFIED_FORMULAS * 3 / 4, "only {agreed} were settled by both");
    println!("{agreed} were settled by both");
}
