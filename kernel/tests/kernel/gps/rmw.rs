//! The rule for every update, on a counter without stakes, a life or stamps.

use palisade_kernel::Error::{self, Mismatch, NotNormal, Shape};
use palisade_kernel::gps::GpsRule::*;

use crate::support::devices::*;

const AT: &str = "(at l (U 0) (N x))";
const LATER: &str = "(|| (== x n) (<= x n))";
const SEEN: &str = "(at l (U 0) (N n))";
const NEXT: &str = "(at l (U 0) (N (+ n 1)))";
const ASCENDS: &str = "(|| (== n (+ n 1)) (<= n (+ n 1)))";

fn inputs(program: &str) -> String {
    format!("{program} {AT} P Q z (N n) (&& {NEXT} R) emp emp")
}

/// The premises of an update from `old` to `new`, in the one case `c`. It keeps `idle`, pays with
/// `S`, of which its thread parts with `given`, and takes `R`.
fn premises(given: &str, old: &str, new: &str) -> String {
    format!(
        "(|- (** {LATER} (== {old} n) P Q) c)
         (|=> (** c P (shareable Q)) (** idle {given}))
         (|=> (** c {LATER} {SEEN} (== {old} n) S) (** {ASCENDS} (== {new} (+ n 1)) R))"
    )
}

fn written(taken: &str) -> String {
    format!("(exists n (** c {LATER} {SEEN} idle {NEXT} {taken}))")
}

fn triple(program: &str, post: &str) -> String {
    format!("(triple (** {AT} P (shareable Q)) {program} {post})")
}

#[test]
fn an_update_gives_and_takes_as_its_order_says() {
    for (order, given, not_given, taken) in [
        ("rlx", "(shareable S)", "S", "(arriving R)"),
        ("acq", "(shareable S)", "S", "R"),
        ("rel", "S", "(shareable S)", "(arriving R)"),
        ("acq_rel", "S", "(shareable S)", "R"),
        ("sc", "S", "(shareable S)", "R"),
    ] {
        let program = format!("(add.{order} l 1)");
        let conclusion = triple(&program, &written(taken));
        accepts(Rmw, &inputs(&program), &premises(given, "z", "(+ z 1)"), &conclusion);
        let wrong = premises(not_given, "z", "(+ z 1)");
        refuses(Rmw, &inputs(&program), &wrong, Error::MissingConjunct);
    }
}

#[test]
fn an_update_writes_what_its_action_says() {
    for (program, new) in [
        ("(swap.sc l v)", "v"),
        ("(add.sc.8 l v)", "(% (+ z v) 256)"),
        ("(fetch.-.sc l v)", "(- z v)"),
        ("(fetch.|.sc l v)", "(| z v)"),
    ] {
        accepts(Rmw, &inputs(program), &premises("S", "z", new), &triple(program, &written("R")));
        let end = Mismatch("the end of the move of an update");
        refuses(Rmw, &inputs(program), &premises("S", "z", "(- v z)"), end);
    }
}

#[test]
fn rmw_checks_its_terms() {
    let (inputs, premises) = (inputs("(add.sc l 1)"), premises("S", "z", "(+ z 1)"));
    for (old, new, error) in [
        ("add.sc", "add.na", Error::WrongOrder),
        ("add.sc", "store.sc", Shape("an update")),
        ("add.sc", "fetch.!.sc", Shape("an update")),
        ("add.sc l", "weak.sc.sc l 0", Shape("an update")),
        ("add.sc l", "add.sc m", Mismatch("the address")),
        (" P ", " (arriving P) ", NotNormal("what an atomic access uses")),
        (" z ", " n ", not_fresh("n")),
        ("emp emp", "emp", Error::TermCount),
        ("emp emp", "emp emp emp", Error::TermCount),
        ("emp emp", "emp P", Error::WrongProtocol("no stakes")),
        ("emp emp", "P emp", Error::WrongProtocol("no stakes")),
        ("(&& (at l", "(|| (at l", Shape("an outcome")),
        ("(&& (at l", "(&& (at m", Mismatch("the location of an outcome")),
    ] {
        refuses(Rmw, &inputs.replace(old, new), &premises, error);
    }
}

#[test]
fn rmw_checks_its_premises() {
    let (inputs, premises) = (inputs("(add.sc l 1)"), premises("S", "z", "(+ z 1)"));
    for (old, new, error) in [
        ("P Q) c)", "P Q R) c)", Mismatch("the left side of a premise")),
        ("P Q) c)", "P Q) P)", Shape("a pure formula")),
        ("(|- ", "(|=> ", Shape("an entailment")),
        ("(** c P", "(** c d P", Mismatch("what an update has")),
        (" S)", " (shareable S))", NotNormal("the move of an update")),
        (ASCENDS, "", Mismatch("the end of the move of an update")),
        (SEEN, NEXT, Error::MissingConjunct),
        ("(|- ", "[(== z 0)] (|- ", not_fresh("z")),
        ("(|- ", "[(== n 0)] (|- ", not_fresh("n")),
    ] {
        refuses(Rmw, &inputs, &premises.replace(old, new), error);
    }
    refuses(Rmw, &inputs, "", Error::PremiseCount);
    refuses(Rmw, &inputs, premises.lines().next().unwrap(), Error::PremiseCount);
    refuses(Rmw, &inputs, &format!("{premises} c"), Error::PremiseCount);
    let [inputs, premises] = [inputs, premises].map(|text| text.replace(" R)", " (latest k))"));
    refuses(Rmw, &inputs, &premises, NotNormal("the move of an update"));
}

#[test]
fn each_case_has_its_own_moves_and_a_write_that_is_ruled_out_has_none() {
    let inputs = "(swap.sc l 1) (at l (Flag S) A) P emp z A B (&& (at l (Flag S) B) R) emp emp";
    let premises = "(|- (** true (== z 0) P) false) (|- (** true (== z 1) S P) (|| c d))
        (|=> (** c P) Q) (|=> (** c true (at l (Flag S) B) (== z 1) S Q) (** true (== 1 1) S R))
        (|=> (** d P) P) (|=> (** d true (at l (Flag S) B) (== z 1) S) false)";
    let post = "(|| (** c true (at l (Flag S) B) (at l (Flag S) B) R)
                    (** d true (at l (Flag S) B) P false))";
    let conclusion = format!("(triple (** (at l (Flag S) A) P) (swap.sc l 1) {post})");
    accepts(Rmw, &format!("{inputs} false emp emp"), premises, &conclusion);
    refuses(Rmw, inputs, premises, Error::TermCount);
    // Nothing may slip into the postcondition in the place of a stake.
    refuses(Rmw, &format!("{inputs} false emp R"), premises, Error::WrongProtocol("no stakes"));
}

#[test]
fn a_compare_exchange_that_fails_is_a_load() {
    let failure = format!("(|- (** {LATER} (== z n) P Q) (known idle))");
    let both = format!("{} {failure}", premises("S", "y", "v"));
    for (order, gain) in [("rlx", "pending"), ("acq", "known")] {
        let (succeeded, held) = (written("R"), "P (shareable Q)");
        let loaded = format!("(exists n (** {LATER} {SEEN} ({gain} idle)))");
        let cas = format!("(cas.sc.{order} l y v)");
        let post = format!(
            "(|| (** (== r 1) {succeeded}) (** (== r 0) {held} (exists z (** (! (== z y)) {loaded}))))"
        );
        accepts(Rmw, &inputs(&cas), &both, &triple(&cas, &post));
        let exchange = format!("(exchange.sc.{order} l y v)");
        let post = format!("(|| (** (== r y) {succeeded}) (** {held} (! (== r y)) {loaded}))");
        accepts(Rmw, &inputs(&exchange), &both, &triple(&exchange, &post));
    }
    let inputs_of_cas = inputs("(cas.sc.rlx l y v)");
    refuses(Rmw, &inputs_of_cas, &premises("S", "y", "v"), Error::PremiseCount);
    refuses(Rmw, &inputs_of_cas, &both.replace("(** idle", "(** (pred z)"), not_fresh("z"));
    refuses(Rmw, &inputs("(cas.sc.na l y v)"), &both, Error::WrongOrder);
}

#[test]
fn a_weak_cas_may_fail_whatever_it_reads() {
    let (strong, weak) = ("(do.cas.sc.rlx #3 #2 #1)", "(weak.sc.rlx l x y)");
    let either = format!("(do.if #0 {strong} (do.seq (do.load.rlx #3) '0))");
    let premise = format!("(triple P (run l x y (do.let do.any {either})) Q)");
    accepts(Expand, weak, &premise, &format!("(triple P {weak} Q)"));
    for wrong in ["(triple P (cas.sc.rlx l x y) Q)", &premise.replace("load.rlx", "load.sc")] {
        refuses(Expand, weak, wrong, Mismatch("the program of a premise"));
    }
}

#[test]
fn choose() {
    accepts(Choose, "", "", "(triple emp any emp)");
    refuses(Choose, "x", "", Error::TermCount);
}
