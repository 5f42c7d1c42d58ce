//! Compares the verdicts of the search for pure proofs with those of `z3`.

#[path = "arithmetic/generator.rs"]
mod generator;

use std::process::Command;

use num_traits::{Signed, Zero};
use palisade_kernel::{Logic, Op, Sort, Term};
use palisade_tactics::Prover;
use palisade_tactics::arithmetic::{Unproved, prove};

use crate::generator::{Generator, INTEGERS, variable};

const FORMULAS: usize = 6_000;
const QUANTIFIED_FORMULAS: usize = 300;

const PRELUDE: &str = "
(declare-datatypes () ((Pair (pair (field0 Int) (field1 Int)))))
(define-fun least ((a Int) (b Int)) Int (ite (<= a b) a b))
(define-fun greatest ((a Int) (b Int)) Int (ite (<= a b) b a))
(declare-fun f (Int) Int)
(declare-const p Bool)
";

fn smt(term: &Term) -> String {
    let head = match term.shape() {
        (Op::Variable(variable), _) => return variable.name.to_string(),
        (Op::Bool(truth), _) => return truth.to_string(),
        (Op::Int(number), _) if number.0.is_negative() => return format!("(- {})", -&number.0),
        (Op::Int(number), _) => return number.0.to_string(),
        (Op::Rem, [a, b]) if b.as_int().is_some_and(Zero::is_zero) => return smt(a),
        (Op::Field(index), [pair]) => return format!("(field{index} {})", smt(pair)),
        (op @ (Op::Forall | Op::Exists), [binder]) => {
            let name = format!("k{}", binder.depth());
            let body = binder.at(&Term::variable(9, &name, Sort::Int).unwrap()).unwrap();
            let quantifier = if *op == Op::Forall { "forall" } else { "exists" };
            return format!("({quantifier} (({name} Int)) {})", smt(&body));
        }
        (Op::Named(symbol), _) => &*symbol.name,
        (Op::Not, _) => "not",
        (Op::And, _) => "and",
        (Op::Or, _) => "or",
        (Op::Implies, _) => "=>",
        (Op::If, _) => "ite",
        (Op::Eq, _) => "=",
        (Op::Lt, _) => "<",
        (Op::Le, _) => "<=",
        (Op::Add, _) => "+",
        (Op::Sub, _) => "-",
        (Op::Mul, _) => "*",
        (Op::Div, _) => "div",
        (Op::Rem, _) => "mod",
        (Op::Min, _) => "least",
        (Op::Max, _) => "greatest",
        (Op::Tuple, _) => "pair",
        _ => panic!("{term:?} is not generated"),
    };
    format!("({head} {})", term.args().iter().map(smt).collect::<Vec<_>>().join(" "))
}

/// One line for each claim: `unsat` if it is true, and `sat` if it is false.
fn ask_z3(claims: &[Term], options: &[&str]) -> String {
    let variables = INTEGERS.map(|name| format!("(declare-const {name} Int)\n")).concat();
    let question = |claim| format!("(push) (assert (not {})) (check-sat) (pop)\n", smt(claim));
    let questions: String = claims.iter().map(question).collect();
    let path =
        std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{}.smt2", claims.len()));
    std::fs::write(&path, format!("{PRELUDE}{variables}{questions}")).unwrap();
    let output =
        Command::new("z3").args(options).arg(&path).output().expect("z3 should be installed");
    String::from_utf8(output.stdout).unwrap()
}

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
