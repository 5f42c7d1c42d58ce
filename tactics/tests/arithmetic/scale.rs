//! Problems that are large, deep, or small only as graphs.

use palisade_kernel::{Op, Term};
use palisade_tactics::arithmetic::prove;

use crate::notation::{Session, each};

#[test]
fn a_sum_of_a_hundred_bits() {
    let bits = each(0..100, |i| format!("(or (= a{i} 0) (= a{i} 1))"));
    let sum = each(0..100, |i| format!("a{i}"));
    let session = Session::new();
    session.proves(&format!("(=> (and {bits} (= x (+ {sum})) (= a7 0)) (and (<= 0 x) (< x 100)))"));
    let counted = each(0..100, |i| format!("(if (= a{i} 2) 1 0)"));
    session.proves(&format!("(<= (+ {counted}) 100)"));
    session.refutes(&format!("(< (+ {counted}) 100)"));
}

#[test]
fn hundreds_of_cubes() {
    let cubes = |x: &str, y: &str| {
        each(0..300, |i| format!("(and (= {x} {}) (= {y} {}) (<= z {i}))", i / 20, i % 20))
    };
    let (before, after) = (cubes("x", "y"), cubes("(- a 1)", "b"));
    Session::new().proves(&format!("(=> (and (or {before}) (= a (+ x 1)) (= b y)) (or {after}))"));
}

#[test]
fn a_long_chain_of_steps() {
    let steps = each(0..300, |i| format!("(= x{} (+ x{i} 1))", i + 1));
    Session::new().proves(&format!("(=> (and {steps}) (= x300 (+ x0 300)))"));
}

#[test]
fn a_chain_of_choices() {
    let steps = each(0..40, |i| format!("(= x{} (if p{i} (+ x{i} 1) (+ x{i} 2)))", i + 1));
    Session::new().proves(&format!("(=> (and {steps}) (<= (+ x0 40) x40))"));
}

#[test]
fn seven_pigeons_do_not_fit_six_holes() {
    let placed = each(0..7, |i| format!("(<= 0 x{i}) (< x{i} 6)"));
    let shared = each(1..7, |i| each(0..i, |j| format!("(= x{i} x{j})")));
    Session::new().proves(&format!("(=> (and {placed}) (or {shared}))"));
}

#[test]
fn deep_and_shared_terms() {
    let mut session = Session::new();
    session.define("one", &[], "1");
    let [x, p, one] = ["x", "p", "(one)"].map(|text| session.read(text));
    let nest = |op: Op, depth: usize, start: &Term, other: Option<&Term>| {
        (0..depth).fold(start.clone(), |inner, _| {
            Term::of(op.clone(), [&inner, other.unwrap_or(&inner)]).unwrap()
        })
    };
    let goals = [
        nest(Op::Add, 20_000, &x, Some(&one)).equals(&session.read("(+ x 20000)")),
        p.implies(&nest(Op::And, 20_000, &p, None)),
        nest(Op::Add, 100, &x, None).equals(&session.read(&format!("(* {} x)", 1u128 << 100))),
        nest(Op::Max, 60, &x, None).equals(&x),
    ];
    for goal in goals.map(Result::unwrap) {
        assert_eq!(*prove(&session.prover, &[], &goal).unwrap().claim(), goal);
    }
}

#[test]
fn a_bakery_of_twelve_keeps_its_invariant() {
    // Thread `i` is idle, waiting or served as `a{i}` is 0, 1 or 2, and its ticket is `n{i}`.
    let invariant = |first_state: &str, first_ticket: &str| {
        let state = |i| if i == 0 { first_state.to_owned() } else { format!("a{i}") };
        let ticket = |i| if i == 0 { first_ticket.to_owned() } else { format!("n{i}") };
        let pair = |i, j| match i == j {
            true => format!("(= (= {} 0) (= {1} 0)) (<= 0 {1})", state(i), ticket(i)),
            false => format!(
                "(=> (= {} 2) (or (= {} 0) (< {} {})))",
                state(i),
                state(j),
                ticket(i),
                ticket(j)
            ),
        };
        format!("(and {})", each(0..12, |i| each(0..12, |j| pair(i, j))))
    };
    let highest = (1..12).fold("n0".to_owned(), |rest, i| format!("(max {rest} n{i})"));
    let is_first = each(1..12, |j| format!("(or (= n{j} 0) (< n0 n{j}))"));
    let (session, before) = (Session::new(), invariant("a0", "n0"));
    session.proves(&format!("(=> {before} {})", invariant("1", &format!("(+ {highest} 1)"))));
    session.proves(&format!("(=> (and {before} (= a0 1) {is_first}) {})", invariant("2", "n0")));
    session.refutes(&format!("(=> {before} {})", invariant("1", &highest)));
}
