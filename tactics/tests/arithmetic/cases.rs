//! One test for each feature.

use palisade_tactics::arithmetic::{Unproved, prove};

use crate::notation::Session;

#[track_caller]
fn proves(goals: &[&str]) {
    for goal in goals {
        Session::new().proves(goal);
    }
}

#[test]
fn connectives() {
    proves(&[
        "true",
        "(not false)",
        "(or p (not p))",
        "(=> (=> (=> p q) p) p)",
        "(= (not (and p q)) (or (not p) (not q)))",
        "(= (if p q r) (and (=> p q) (or p r)))",
        "(or (= p q) (= q r) (= p r))",
    ]);
    assert_eq!(Session::new().refutes("(=> p q)"), "p=Bool(true) q=Bool(false)");
    assert_eq!(Session::new().refutes("false"), "");
}

#[test]
fn linear_arithmetic() {
    proves(&[
        "(< 0 1)",
        "(= (+ x 1) (+ 1 x))",
        "(=> (and (< x y) (< y z)) (<= (+ x 2) z))",
        "(= (* (+ 2 3) x) (+ (* x 4) x))",
        "(=> (and (<= 0 x) (< x 3)) (or (= x 0) (= x 1) (= x 2)))",
        "(=> (< (* 9223372036854775807 x) (* 9223372036854775806 y)) (or (< x y) (< y 0)))",
        "(= (+ (min x y) (max x y)) (+ x y))",
        "(<= 0 (if (< x 0) (- 0 x) x))",
    ]);
    assert_eq!(Session::new().refutes("(=> (< 2 x) (< x y))"), "x=3 y=0");
}

#[test]
fn whole_numbers() {
    proves(&[
        "(not (= (* 2 x) (+ (* 4 y) 1)))",
        "(not (and (= x (* 2 y)) (= x (+ (* 2 z) 1))))",
        "(not (and (<= 1 (- (* 3 x) (+ (* 3 y) z))) (<= (- (* 3 x) (+ (* 3 y) z)) 2) (= z 0)))",
        "(not (and (<= 27 (+ (* 11 x) (* 13 y))) (<= (+ (* 11 x) (* 13 y)) 45)
                   (<= -10 (- (* 7 x) (* 9 y))) (<= (- (* 7 x) (* 9 y)) 4)))",
    ]);
}

#[test]
fn division_by_constants() {
    proves(&[
        "(or (= (% x 2) 0) (= (% (+ x 1) 2) 0))",
        "(= (% (+ (% x 7) (% y 7)) 7) (% (+ x y) 7))",
        "(=> (= (% x 6) 5) (= (% x 3) 2))",
        "(= (/ (/ x 2) 3) (/ x 6))",
        "(= (% (+ (% x 4294967296) 1) 4294967296) (% (+ x 1) 4294967296))",
        "(= (% x 0) x)",
        "(and (= (/ 7 2) 3) (= (/ -7 2) -4) (= (/ 7 -2) -3) (= (% -7 -2) 1) (= (% 7 0) 7))",
        "(= (* (/ 7 2) x) (* x 3))",
    ]);
    assert_eq!(Session::new().refutes("(=> (and (< 0 x) (< x 9)) (< (% x 8) 7))"), "x=7");
}

#[test]
fn division_by_variables() {
    proves(&[
        "(=> (< 0 n) (and (<= 0 (% x n)) (< (% x n) n)))",
        "(=> (and (<= 0 x) (< x n)) (= (% x n) x))",
        "(=> (< 0 n) (= (% n n) 0))",
        "(=> (and (< 0 n) (<= 0 x)) (= (% (+ x n) n) (% x n)))",
        "(= x (+ (* (/ x n) n) (% x n)))",
        "(=> (= x y) (= (% x n) (% y n)))",
    ]);
    Session::new().refutes("(=> (< 0 n) (= (% x n) x))");
}

#[test]
fn products() {
    proves(&["(=> (= x y) (= (* x z) (* z y)))", "(=> (and (<= 0 x) (<= x 9)) (<= (* x x) 81))"]);
    assert_eq!(Session::new().refutes("(=> (and (< 0 x) (< x 9)) (not (= (* x x) 49)))"), "x=7");
    Session::new().leaves_open("(not (= (* x x) (+ (* 2 (* y y)) (if (= y 0) 2 0))))");
}

#[test]
fn congruence() {
    proves(&[
        "(=> (and (<= x y) (<= y x)) (= (f x) (f y)))",
        "(=> (and (= (f (f (f x))) x) (= (f (f (f (f (f x))))) x)) (= (f x) x))",
        "(=> (and (= g1 g2) (= g3 g2) (= g3 g4) (p g1)) (p g4))",
        "(or (= (f p) (f q)) (= (f q) (f r)) (= (f p) (f r)))",
        "(=> (= t (tuple x y)) (= (f t) (f (tuple x y))))",
        "(=> (= x y) (= (g x) (if p (g y) (g x))))",
    ]);
    assert_eq!(Session::new().refutes("(=> (= g1 g2) (= g2 g3))"), "g1=0 g2=0 g3=1");
    Session::new().refutes("(=> (= (f x) (f y)) (= x y))");
}

#[test]
fn definitions() {
    let mut session = Session::new();
    session.define("Held", &[], "1");
    session.define("twice", &["x"], "(+ x x)");
    session.define_recursive("total", "(if (<= n 0) 0 (+ n (total (- n 1))))");
    session.proves("(= (Held) (Held))");
    session.proves("(= (* (twice (Held)) y) (twice y))");
    session.proves("(= (total 100) 5050)");
    session.proves("(=> (<= 0 n) (= (total (+ n 2)) (+ (total n) n n 3)))");
    assert_eq!(session.refutes("(=> (and (<= 0 n) (< n 3)) (= (total n) n))"), "n=2");
    session.leaves_open("(<= 0 (total n))");
}

#[test]
fn tuples() {
    proves(&[
        "(= t (tuple (.0 t) (.1 t)))",
        "(=> (= (tuple x y) (tuple y z)) (= x z))",
        "(=> (and (= t1 t2) (= t2 t3)) (= t3 t1))",
        "(= (.0 (if p (tuple 1 x) (tuple 1 y))) 1)",
        "(= (tuple) (if p (tuple) (tuple)))",
    ]);
    assert_eq!(Session::new().refutes("(not (= t (tuple 1 2)))"), "t=Tuple[1, 2]");
}

#[test]
fn maps() {
    proves(&[
        "(= (at (map k (+ k 1)) 2) 3)",
        "(= m (map k (at m k)))",
        "(=> (and (= m1 m2) (= m2 m3)) (= m3 m1))",
        "(=> (= m (map k (if (<= n k) 1 0))) (= (at m (+ n 1)) 1))",
        "(=> (= (map k (<= x k)) (map k (<= y k))) (= x y))",
        "(= (map k (<= n k)) (map k (or (= k n) (< n k))))",
        "(=> (and (= M1 M2) (= x y)) (= (at (at M1 x) z) (at (at M2 y) z)))",
        "(=> (= u (tuple x m)) (= (at (.1 u) 3) (at m 3)))",
        "(=> (= m1 m2) (= (f m1) (f m2)))",
    ]);
    Session::new().refutes("(= m1 m2)");
    Session::new().refutes("(=> (= m1 m2) (= (at m1 x) (at m2 y)))");
    Session::new().refutes("(=> (= m (map k (if (<= n k) 1 0))) (= (at m x) 1))");
}

#[test]
fn quantifiers() {
    proves(&[
        "(forall a b c (=> (and (< a b) (< b c)) (< a c)))",
        "(=> (forall k (< (f k) (f (+ k 1)))) (< (f x) (f (+ x 2))))",
        "(=> (forall a b (=> (<= a b) (<= (at m a) (at m b)))) (<= (at m x) (at m (+ x 5))))",
        "(=> (forall a b c (=> (and (r a b) (r b c)) (r a c))) (=> (and (r 1 2) (r 2 3) (r 3 4)) (r 1 4)))",
        "(=> (exists a (forall b (r a b))) (forall b (exists a (r a b))))",
        "(exists a (=> (p a) (forall b (p b))))",
        "(forall a (exists b (< a b)))",
        "(=> (= (% x 2) 0) (exists k (= x (* 2 k))))",
        "(exists p (not p))",
        "(exists g (= g g1))",
        "(exists t (= t (tuple x 1)))",
    ]);
    assert_eq!(Session::new().refutes("(forall a b (<= a (+ b 1)))"), "a=0 b=-2");
    Session::new()
        .refutes("(=> (forall a b (=> (<= a b) (<= (f a) (f b)))) (< (f x) (f (+ x 1))))");
    assert_eq!(Session::new().refutes("(=> (forall k (=> (< k x) (< k 3))) (< x 3))"), "x=3");
    Session::new().leaves_open("(=> (forall k (< (f k) (f (+ k 1)))) (< (f 1) (f 0)))");
}

#[test]
fn claims_are_atoms() {
    proves(&[
        "(=> (< x x) (|- P Q))",
        "(=> (and (=> p (|- P Q)) p) (|- P Q))",
        "(forall P (=> (|- P Q) (|- P Q)))",
    ]);
    Session::new().refutes("(|- P Q)");
}

#[test]
fn only_the_facts_that_are_used_become_premises() {
    let session = Session::new();
    let given = ["(< z 0)", "(< x y)", "(or p q)", "(< y 3)"].map(|text| session.read(text));
    let facts = given.each_ref().map(|formula| session.prover.assume(formula).unwrap());
    let assumptions = |goal| {
        prove(&session.prover, &facts, &session.read(goal)).unwrap().sequent().assumptions.clone()
    };
    let mut used = vec![given[1].clone(), given[3].clone()];
    used.sort();
    assert_eq!(assumptions("(< x 2)"), used);
    assert_eq!(assumptions("(or p q)"), [given[2].clone()]);
    assert_eq!(assumptions("(< x (+ x 1))"), []);
}

#[test]
fn a_goal_that_is_no_formula_is_refused() {
    let session = Session::new();
    assert!(matches!(prove(&session.prover, &[], &session.read("x")), Err(Unproved::Kernel(_))));
}
