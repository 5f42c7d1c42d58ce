//! The laws and the updates of ghost PCMs.

use palisade_kernel::gps::Pcm;
use palisade_kernel::{Declaration, Sort, Symbol};
use palisade_tactics::arithmetic::Unproved;

use crate::notation::{Session, show};

/// Declares the PCM whose `valid`, `unit`, `sum` and `core` are defined, over members like `a`.
fn declare(session: &mut Session, a: &str) -> Result<(), Unproved> {
    let b = format!("{a}2");
    let members = [session.read(a), session.read(&b)];
    let template = |text: &str, count| session.read(text).abstracted(&members[..count]).unwrap();
    let params = [members[0].sort().clone()].into();
    let pcm = Pcm {
        symbol: Symbol { name: "Ghosts".into(), params, sort: Sort::Element },
        carrier: template("true", 1),
        valid: template(&format!("(valid {a})"), 1),
        unit: template("(unit)", 0),
        compose: template(&format!("(sum {a} {b})"), 2),
        core: template(&format!("(core {a})"), 1),
    };
    session.declare(Declaration::Pcm(pcm))
}

/// A table over `size` named elements, where `sum` gives `size` for what is undefined.
fn table(size: usize, sum: impl Fn(usize, usize) -> usize) -> Result<(), Unproved> {
    let mut session = Session::new();
    (0..=size)
        .for_each(|element| session.define(&format!("E{element}"), &[], &element.to_string()));
    let choice = |on: &str, cases: &mut dyn Iterator<Item = (usize, String)>| {
        cases.fold(format!("(E{size})"), |rest, (key, then)| {
            format!("(if (= {on} (E{key})) {then} {rest})")
        })
    };
    let row = |a| {
        choice(
            "b",
            &mut (0..size).filter(|b| sum(a, *b) < size).map(|b| (b, format!("(E{})", sum(a, b)))),
        )
    };
    let nest = choice("a", &mut (0..size).map(|a| (a, row(a))));
    session.define("valid", &["a"], &format!("(and (<= 0 a) (< a {size}))"));
    session.define("unit", &[], "(E0)");
    session.define("sum", &["a", "b"], &nest);
    session.define("core", &["a"], "(E0)");
    declare(&mut session, "a")
}

#[test]
fn a_table_of_twenty_elements() {
    table(20, |a, b| a + b).unwrap();
}

#[test]
fn a_broken_table_is_shown_its_elements() {
    let Err(Unproved::False(model)) = table(3, |a, b| if (a, b) == (1, 2) { 1 } else { a.max(b) })
    else {
        panic!("the table is not commutative");
    };
    assert!(["x0=1 x1=2", "x0=2 x1=1"].contains(&show(&model).as_str()), "{model:?}");
}

#[test]
fn an_authoritative_number() {
    // The authority, which is -1 if absent and -2 if doubled, and a lower bound on it.
    let mut session = Session::new();
    session.define("valid", &["t"], "(and (<= 0 (.1 t)) (or (= (.0 t) -1) (<= (.1 t) (.0 t))))");
    session.define("unit", &[], "(tuple -1 0)");
    let authority = "(if (= (.0 t) -1) (.0 t2) (if (= (.0 t2) -1) (.0 t) -2))";
    let sum = format!(
        "(if (< (min (.1 t) (.1 t2)) 0) (tuple -2 0) (tuple {authority} (max (.1 t) (.1 t2))))"
    );
    session.define("sum", &["t", "t2"], &sum);
    session.define("core", &["t"], "(tuple -1 (.1 t))");
    declare(&mut session, "t").unwrap();
    let update = |to| {
        format!("(forall t (=> (valid (sum (tuple n n) t)) (valid (sum (tuple {to} {to}) t))))")
    };
    session.proves(&update("(+ n 1)"));
    session.refutes(&update("(- n 1)"));
}

#[test]
fn sets_of_tickets() {
    let mut session = Session::new();
    session.define("valid", &["m"], "(forall k (and (<= 0 (at m k)) (<= (at m k) 1)))");
    session.define("unit", &[], "(map k 0)");
    session.define("add", &["a", "b"], "(if (= a 0) b (if (= b 0) a 2))");
    session.define("sum", &["m", "m2"], "(map k (add (at m k) (at m2 k)))");
    session.define("core", &["m"], "(unit)");
    session.define("from", &["n"], "(map k (if (<= n k) 1 0))");
    session.define("one", &["n"], "(map k (if (= n k) 1 0))");
    declare(&mut session, "m").unwrap();
    session.proves("(= (from n) (sum (one n) (from (+ n 1))))");
    session.proves("(=> (valid (sum (one x) (from n))) (< x n))");
    session.proves("(not (valid (sum (from x) (from y))))");
    session.proves("(forall m (=> (valid (sum (from n) m)) (valid (sum (one (+ n 3)) m))))");
    session.refutes("(forall m (=> (valid (sum (from n) m)) (valid (sum (one (- n 1)) m))))");
}
