//! The search for arithmetic beside Z3, on the generated formulas on which the tests compare them.

use palisade_kernel::{Logic, Term};
use palisade_tactics::Prover;
use palisade_tactics::arithmetic::{Unproved, prove};

use crate::generator::Generator;
use crate::measure::milliseconds;
use crate::smt::ask_z3;

const FORMULAS: usize = 1_000;

pub(crate) fn table() {
    let (mut generator, prover) = (Generator::new(), Prover::new(Logic::Gps));
    let claims: Vec<Term> = (0..FORMULAS).map(|_| generator.claim()).collect();
    let systems: Vec<Term> = (0..FORMULAS).map(|_| generator.system()).collect();
    println!("| {FORMULAS} of | True | Palisade, ms | Z3, ms |\n|---|---|---|---|");
    for (name, formulas) in [("Mixed formulas", claims), ("Linear systems", systems)] {
        let (mut ours, mut theirs) = (String::new(), String::new());
        let answer = |formula| match prove(&prover, &[], formula) {
            Ok(_) => "unsat\n",
            Err(Unproved::False(_)) => "sat\n",
            Err(_) => "unknown\n",
        };
        let our_time = milliseconds(|| ours = formulas.iter().map(answer).collect());
        let their_time = milliseconds(|| theirs = ask_z3(&formulas, &[]));
        assert_eq!(ours, theirs);
        println!(
            "| {name} | {} | {our_time:.0} | {their_time:.0} |",
            ours.matches("unsat").count()
        );
    }
}
