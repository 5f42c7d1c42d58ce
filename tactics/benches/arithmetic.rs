//! What the search for pure proofs costs, kernel included, from a trivial goal to a large one.

#[expect(dead_code, reason = "only its reader is needed here")]
#[path = "../tests/arithmetic/notation.rs"]
mod notation;

use criterion::Criterion;
use palisade_tactics::arithmetic::prove;

use crate::notation::{Session, each};

fn main() {
    let bits = each(0..100, |i| format!("(or (= a{i} 0) (= a{i} 1))"));
    let sum = each(0..100, |i| format!("a{i}"));
    let cubes = |x: &str| each(0..300, |i| format!("(and (= {x} {}) (= y {}))", i / 20, i % 20));
    let goals = [
        ("ground", "(< 0 1)".to_owned()),
        ("commuted", "(= (+ x 1) (+ 1 x))".to_owned()),
        ("transitive", "(=> (and (< x y) (< y z)) (< x z))".to_owned()),
        ("parity", "(or (= (% x 2) 0) (= (% (+ x 1) 2) 0))".to_owned()),
        ("maps", "(= (map k (<= n k)) (map k (or (= k n) (< n k))))".to_owned()),
        ("100 bits", format!("(=> (and {bits}) (<= (+ {sum}) 100))")),
        ("300 cubes", format!("(=> (and (or {}) (= z x)) (or {}))", cubes("x"), cubes("z"))),
    ];
    let (session, mut criterion) = (Session::new(), Criterion::default().configure_from_args());
    for (name, text) in goals {
        let goal = session.read(&text);
        criterion.bench_function(name, |bencher| {
            bencher.iter(|| prove(&session.prover, &[], &goal).unwrap());
        });
    }
    criterion.final_summary();
}
