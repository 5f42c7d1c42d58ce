use palisade_kernel::Error::{self, Mismatch, NotNormal, Shape, WrongProtocol};
use palisade_kernel::gps::GpsRule::*;
use palisade_kernel::gps::StakeRole;

use crate::support::devices::*;
use crate::support::fixture::{declare, escrow};
use crate::support::{UNDECLARED, assert_fails, term};

const AT: &str = "(at l (Lock S) B)";
const KEYS: Error = WrongProtocol("stakes that are keys");

fn stake(value: &str) -> String {
    format!("(stake l (Lock S) (Token {value}))")
}

#[test]
fn stakes_join_split_and_have_a_unit() {
    let (a, b, both) = (stake("x"), stake("y"), stake(&sum("x", "y")));
    let (parts, validity) = (format!("{a} {b}"), format!("(&& {} {})", valid("x"), valid("y")));
    accepts(OwnJoin, &parts, "", &format!("(|- (** {parts}) {both})"));
    accepts(OwnSplit, &parts, &validity, &format!("(|- {both} (** {parts}))"));
    accepts(OwnUnit, &a, "", &format!("(|- emp {})", stake("0")));
    refuses(OwnSplit, &parts, &valid("x"), Mismatch("the premise"));
    for other in
        ["(stake m (Lock S) (Token y))", "(stake l (Lock P) (Token y))", "(own g (Token y))"]
    {
        refuses(OwnJoin, &format!("{a} {other}"), "", Mismatch("the ghost variable"));
        refuses(OwnSplit, &format!("{other} {a}"), &validity, Mismatch("the ghost variable"));
    }
}

#[test]
fn a_stake_has_no_validity_no_core_and_no_update() {
    let token = stake("1");
    refuses(OwnValid, &token, "", Shape("`own`"));
    refuses(OwnCore, &token, "true", Shape("`own`"));
    refuses(GhostUpdate, &format!("{token} {} x", stake("0")), "true", Shape("`own`"));
    let into_stake = format!("(own g (Token 1)) {token} x");
    refuses(GhostUpdate, &into_stake, "true", Mismatch("the ghost variable"));
    refuses(Knowledge, &token, "", Shape("knowledge"));
}

#[test]
fn each_state_has_a_total_in_one_pcm() {
    let theory = theory();
    let obligations = |totals: &[&str]| {
        theory.obligations(&staked(two_states("V", "P"), "P", totals, StakeRole::Key))
    };
    assert_eq!(obligations(&["(Token 0)", "(Token 1)"]), Ok(Vec::new()));
    for totals in [&["(Token 0)"][..], &["(Token 0)", "(M 1)"], &["0", "0"], &[]] {
        assert_eq!(obligations(totals), Err(Error::Signature("V".to_owned())));
    }
}

#[test]
fn a_key_is_a_stake_that_cannot_be_doubled() {
    let won = |protocol: &str, value: &str| {
        escrow("Won", "l", &format!("(stake l {protocol} (Token {value}))"), "(|-> 1 1)")
    };
    let mut theory = theory();
    let exclusive = format!("(forall l (! (&& {} {})))", valid("1"), valid(&sum("1", "1")));
    assert_eq!(theory.obligations(&won("(Gate emp)", "1")), Ok(vec![term(&exclusive)]));
    for protocol in ["(Lock emp)", "(Flag emp)"] {
        let refusal = Err(WrongProtocol("no stakes that are keys"));
        assert_eq!(declare(&mut theory, won(protocol, "1")), refusal);
    }
    assert_fails(declare(&mut theory, won("(V emp)", "1")), UNDECLARED);
    let unit = declare(&mut theory, won("(Gate emp)", "0"));
    assert_eq!(unit, Err(Error::Obligation("Won".to_owned())));
    assert_eq!(declare(&mut theory, won("(Gate emp)", "1")), Ok(()));
}

#[test]
fn the_first_store_gives_the_whole_total() {
    let (store, token, needed) = ("(store.rlx l v)", stake("1"), valid("1"));
    let inputs = format!("{store} (uninit l) {AT}");
    let payment = format!("(|=> (** P {AT} {token}) (** (== v 1) S Q))");
    let conclusion = format!("(triple (** (uninit l) {needed} P) {store} (** (== r 0) Q))");
    accepts(Initialise, &inputs, &payment, &conclusion);
    refuses(Initialise, &inputs, &payment.replace("Token 1", "Token 0"), Error::MissingConjunct);
    refuses(FirstStore, &inputs, "", WrongProtocol("stakes or a life"));

    // A key comes after the payment, so a payment that uses one must bring its own.
    let [inputs, payment, key] = [inputs, payment, token].map(|it| it.replace("Lock", "Gate"));
    let conclusion = |brought: &str| {
        format!("(triple (** (uninit l) {needed} P {brought}) {store} (** (== r 0) Q {key}))")
    };
    accepts(Initialise, &inputs, &payment.replace(&key, ""), &conclusion(""));
    accepts(Initialise, &inputs, &payment, &conclusion(&key));
}

#[test]
fn a_load_learns_that_its_stake_is_part_of_the_total() {
    for (held, value) in [(stake("x"), "x"), (String::new(), "0")] {
        let covered = coverage(value, "1");
        let premise = format!("(|- (** true {covered} (== z 1) S P) (known R))");
        let post = format!("(** P {held} true {covered} {AT} (known R))");
        let conclusion = format!("(triple (** {AT} {held} P) (load.acq l) {post})");
        accepts(Load, &format!("(load.acq l) (** {AT} {held}) P emp z B"), &premise, &conclusion);
    }
}

#[test]
fn a_handle_has_at_most_one_local_stake_and_in_its_own_location() {
    let premise = format!("(|- (** true {} (== z 1) S) (known R))", coverage("1", "1"));
    let inputs = |handle: &str| format!("(load.acq l) (** {handle}) emp emp z B");
    for (held, error) in [
        ("(stake m (Lock S) (Token 1))", Mismatch("the stake")),
        ("(stake l (Lock P) (Token 1))", Mismatch("the stake")),
        ("(stake l (Lock S) (M 1))", Mismatch("the stake")),
        ("(stake l (Lock S) (Token 1)) (stake l (Lock S) (Token 0))", Mismatch("the handle")),
        ("(arriving (stake l (Lock S) (Token 1)))", Mismatch("the handle")),
        ("(own g (Token 1))", Mismatch("the handle")),
    ] {
        refuses(Load, &inputs(&format!("{AT} {held}")), &premise, error);
    }
    let plain = inputs("(at l (Flag S) B) (stake l (Flag S) (Token 1))");
    refuses(Load, &plain, &premise, WrongProtocol("no stakes"));
}

/// A store that holds the stake `x`, and gains `y` for its payment and `w` for itself.
fn trading_store() -> (String, String) {
    let (held, paid, kept) = (stake("x"), stake("y"), stake("w"));
    let traded = trade("x", ["y", "w", &sum("y", "w")], ["1", "1"]);
    let premises = format!(
        "(|=> (** Q {paid}) (** (== v 1) S R))
         (|- (** true {} (== z 1) S P Q) (** true {traded}))",
        coverage("x", "1")
    );
    (format!("(store.rlx l v) (** {AT} {held}) P Q z B B {paid} {kept}"), premises)
}

#[test]
fn a_store_trades_its_stake() {
    let (inputs, premises) = trading_store();
    let conclusion = format!(
        "(triple (** {AT} {} P (shareable Q)) (store.rlx l v) (** (== r 0) {AT} P R {}))",
        stake("x"),
        stake("w")
    );
    accepts(Store, &inputs, &premises, &conclusion);
    for (old, new, error) in [
        (stake("w"), stake("1"), Mismatch("the right side of a premise")),
        (stake("y"), stake("1"), Mismatch("the right side of a premise")),
        (stake("w"), "(stake m (Lock S) (Token w))".to_owned(), Mismatch("the stake")),
        (stake("y"), "R".to_owned(), Mismatch("the stake")),
        (stake("w"), String::new(), Error::TermCount),
    ] {
        refuses(Store, &inputs.replace(&old, &new), &premises, error);
    }
    let both_paid = premises.replace("(** Q", &format!("(** Q {}", stake("w")));
    refuses(Store, &inputs, &both_paid, Mismatch("the start of the payment"));
    refuses(Store, &inputs.replace("Lock", "Gate"), &premises.replace("Lock", "Gate"), KEYS);
}

#[test]
fn a_store_without_a_stake_trades_the_unit_for_the_unit() {
    let inputs = format!("(store.rel l v) {AT} emp Q z B B");
    let premises = |traded: &str| {
        let met = format!("(** true {} (== z 1) S Q)", coverage("0", "1"));
        format!("(|=> Q (** (== v 1) S)) (|- {met} (** true {traded}))")
    };
    let conclusion = format!("(triple (** {AT} Q) (store.rel l v) (** (== r 0) {AT}))");
    accepts(Store, &inputs, &premises(&trade("0", ["0"; 3], ["1", "1"])), &conclusion);
    refuses(Store, &inputs, &premises(""), Mismatch("the right side of a premise"));
}

/// Another thread may yet put a write before the store, and the stake would then be counted twice.
#[test]
fn a_store_chooses_its_stakes_before_it_meets_a_write() {
    let step = |paid: &str| {
        let stake = format!("(stake l Tally (Token {paid}))");
        let met = format!("(** (|| (== x n) (<= x n)) {} (== z n))", coverage("0", "n"));
        let traded = trade("0", [paid, "0", paid], ["n", "1"]);
        (
            format!("(store.rel l 1) (at l Tally (N x)) emp emp z (N n) (N 1) {stake} emp"),
            format!("(|=> {stake} (== 1 1)) (|- {met} (** (|| (== n 1) (<= n 1)) {traded}))"),
        )
    };
    let (inputs, premises) = step("(- 1 x)");
    let post = "(** (== r 0) (at l Tally (N 1)))";
    accepts(
        Store,
        &inputs,
        &premises,
        &format!("(triple (at l Tally (N x)) (store.rel l 1) {post})"),
    );
    for met in ["n", "z"] {
        let (inputs, premises) = step(&format!("(- 1 {met})"));
        refuses(Store, &inputs, &premises, not_fresh(met));
    }
}

#[test]
fn an_update_trades_its_stake_by_what_it_reads() {
    let (held, paid, kept, covered) = (stake("x"), stake("y"), stake("z"), coverage("x", "1"));
    let inputs = format!("(swap.rlx l v) (** {AT} {held}) emp emp z B (&& {AT} R) {paid} {kept}");
    let traded = trade("x", ["y", "z", &sum("y", "z")], ["1", "1"]);
    let premises = format!(
        "(|- (** true {covered} (== z 1) S) c) (|=> c emp)
         (|=> (** c true {covered} {AT} (== z 1) S {paid}) (** true {traded} (== v 1) S R))"
    );
    let post = format!("(** c true {covered} {AT} {} {AT} (arriving R))", stake("r"));
    accepts(Rmw, &inputs, &premises, &format!("(triple (** {AT} {held}) (swap.rlx l v) {post})"));
    let end = Mismatch("the end of the move of an update");
    refuses(Rmw, &inputs, &premises.replace(&traded, ""), end);
    // The stake that it gave up, and the one that it keeps, do not join the move.
    for other in [&held, &kept] {
        let greedy = premises.replace(&paid, &format!("{paid} {other}"));
        refuses(Rmw, &inputs, &greedy, Error::MissingConjunct);
    }
    let shared = premises.replace(&paid, &format!("(shareable {paid})"));
    refuses(Rmw, &inputs, &shared, NotNormal("the move of an update"));
    refuses(Rmw, &inputs.replace("Lock", "Gate"), &premises.replace("Lock", "Gate"), KEYS);
}

#[test]
fn the_rule_for_updates_without_stakes_refuses_them() {
    let inputs = format!("(swap.sc l 1) {AT} emp emp z B (&& {AT} emp)");
    let premise = format!("(|=> (** true {AT} (== z 1) S) (** true (== 1 1) S))");
    for rule in [Update, Cas] {
        refuses(rule, &inputs, &premise, WrongProtocol("stakes or a life"));
    }
}
