//! Putting generated claims to `z3`.

use std::process::Command;

use num_traits::{Signed, Zero};
use palisade_kernel::{Op, Sort, Term};

use crate::generator::INTEGERS;

const PRELUDE: &str = "
(declare-datatypes () ((Pair (pair (field0 Int) (field1 Int)))))
(define-fun least ((a Int) (b Int)) Int (ite (<= a b) a b))
(define-fun greatest ((a Int) (b Int)) Int (ite (<= a b) b a))
(declare-fun f (Int) Int)
(declare-const p Bool)
";

pub(crate) fn smt(term: &Term) -> String {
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
pub(crate) fn ask_z3(claims: &[Term], options: &[&str]) -> String {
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
