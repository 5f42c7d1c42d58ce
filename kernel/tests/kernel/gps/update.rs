use palisade_kernel::Error;
use palisade_kernel::gps::GpsRule::*;

use crate::semantics::referee::Referee;
use crate::support::*;

const AT: &str = "(at l (U 0) (N x))";
const MET: &str = "(|| (== x n) (<= x n)) (at l (U 0) (N n))";
const OUTCOME: &str = "(&& (at l (U 0) (N (+ n 1))) R)";
const ASCENDS: &str = "(|| (== n (+ n 1)) (<= n (+ n 1)))";

/// The terms and premises of an update of the counter `U` to `new`, by the table of the rule.
fn counting(program: &str, order: &str, new: &str) -> (String, String) {
    let (acquires, releases) = (order.contains("acq"), order.contains("rel"));
    let (gain, received) = match acquires {
        true => ("", "(== z n)"),
        false => {
            ("(|- (** (|| (== x n) (<= x n)) (== z n) P Q) (known (== z n)))", "(pending (== z n))")
        }
    };
    let price = format!("(== {new} (+ n 1))");
    let paid = if releases { price } else { format!("(shareable {price})") };
    let payment = format!("(|=> (** {MET} {received} P (shareable Q)) (** {ASCENDS} {paid} R))");
    (format!("{program} {AT} P Q z (N n) {OUTCOME}"), format!("{gain} {payment}"))
}

const ORDERS: [&str; 4] = ["rlx", "acq", "rel", "acq_rel"];

#[test]
fn an_update_receives_and_pays_as_its_order_says() {
    for order in ORDERS {
        let program = format!("(add.{order} l 1)");
        let (inputs, premises) = counting(&program, order, "(+ z 1)");
        let conclusion =
            format!("(triple (** {AT} P (shareable Q)) {program} (exists n {OUTCOME}))");
        accepts(Update, &inputs, &premises, &conclusion);
        for other in ORDERS.into_iter().filter(|other| *other != order) {
            let (_, premises) = counting(&program, other, "(+ z 1)");
            let has_no_gain = other.contains("acq") && !order.contains("acq");
            refuses(Update, &inputs, &premises, if has_no_gain { SHAPE } else { MISMATCH });
        }
    }
}

#[test]
fn an_update_writes_what_its_action_says() {
    for (program, new) in [("(swap.sc l v)", "v"), ("(add.sc.8 l v)", "(% (+ z v) 256)")] {
        let (inputs, premises) = counting(program, "acq_rel", new);
        let conclusion =
            format!("(triple (** {AT} P (shareable Q)) {program} (exists n {OUTCOME}))");
        accepts(Update, &inputs, &premises, &conclusion);
        refuses(Update, &inputs, &counting(program, "acq_rel", "(+ z v)").1, MISMATCH);
    }
}

#[test]
fn update_checks_its_side_conditions() {
    let (inputs, premises) = counting("(add.sc l 1)", "acq_rel", "(+ z 1)");
    for (old, new, error) in [
        ("add.sc", "add.na", Error::WrongOrder),
        ("add.sc", "store.sc", SHAPE),
        (OUTCOME, "", Error::TermCount),
        (OUTCOME, "R", SHAPE),
        (OUTCOME, "(&& R R)", SHAPE),
        (OUTCOME, &format!("(forall y {OUTCOME})"), SHAPE),
        ("(&& (at l", "(&& (at m", MISMATCH),
        ("(&& (at l (U 0)", "(&& (at l (U 1)", MISMATCH),
    ] {
        refuses(Update, &inputs.replace(old, new), &premises, error);
    }
    refuses(Update, &inputs, "", Error::PremiseCount);
    refuses(Update, &inputs, &format!("{premises} c"), Error::PremiseCount);
}

#[test]
fn an_outcome_may_choose_its_state_under_a_binder() {
    let outcome = "(|| false (exists y (&& (at l (U 0) (N y)) (pred y))))";
    let price = "(|| false (exists y (** (|| (== n y) (<= n y)) (== v y) (pred y))))";
    accepts(
        Update,
        &format!("(swap.sc l v) {AT} emp emp z (N n) {outcome}"),
        &format!("(|=> (** {MET} (== z n)) {price})"),
        &format!("(triple {AT} (swap.sc l v) (exists n {outcome}))"),
    );
}

const CAS: &str = "(cas.sc.rlx l 2 3) (at l T C) P emp z C (&& (at l T C) R)";
const CAS_PREMISES: &str =
    "(|=> (** true (at l T C) (== 2 2) (uninit 2) P) (** true (== 3 2) (uninit 2) R))
                            (|- (** true (== z 2) (uninit 2) P) (known Q))";

#[test]
fn cas() {
    for (failure, gain) in [("rlx", "pending"), ("acq", "known")] {
        let failed = format!("(exists z (** (! (== z 2)) true (at l T C) ({gain} Q)))");
        let post = format!("(|| (** (== r 1) (&& (at l T C) R)) (** (== r 0) P {failed}))");
        let conclusion = format!("(triple (** (at l T C) P) (cas.sc.{failure} l 2 3) {post})");
        accepts(Cas, &CAS.replace("rlx", failure), CAS_PREMISES, &conclusion);
    }
    refuses(Cas, &CAS.replace("rlx", "na"), CAS_PREMISES, Error::WrongOrder);
    refuses(Cas, &CAS.replace("sc", "na"), CAS_PREMISES, Error::WrongOrder);
    refuses(Cas, &CAS.replace('R', "(pred z)"), &CAS_PREMISES.replace('R', "(pred z)"), NOT_FRESH);
    refuses(Cas, &CAS.replace("cas.sc.rlx l 2", "store.sc l"), CAS_PREMISES, SHAPE);
    refuses(Cas, CAS, CAS_PREMISES.lines().next().unwrap(), Error::PremiseCount);
}

#[test]
fn rules_hold_in_the_model() {
    let referee = Referee::new();
    let fill =
        |text: String| text.replace('P', "$P").replace('Q', "$K").replace('R', "(** (== z n) $P)");
    for order in ORDERS {
        let (inputs, premises) = counting("(add.$o l 1)", order, "(+ z 1)");
        let inputs = fill(inputs).replace("$o", order);
        referee.judge(Update, &[(&inputs, &fill(premises))]);
    }
    referee.judge(
        Cas,
        &[(
            "(cas.sc.$o 3 0 1) (at 3 T A) (** (packed E) $P) emp z A B C
                 (&& (at 3 T B) $P) false false",
            "(|=> (** true (at 3 T A) (== 0 0) (packed E) $P) (** true (== 1 1) (packed E) $P))
         (|=> (** true (at 3 T B) (== 0 1) (packed E) (packed E) $P) false)
         (|=> (** true (at 3 T C) (== 0 2) (uninit 2) (packed E) $P) false)
         (|- (** true (== z 0) (packed E) $P) (known (== z 0)))
         (|- (** true (== z 1) (packed E) (packed E) $P) (known (packed E)))
         (|- (** true (== z 2) (uninit 2) (packed E) $P) (known (== z 2)))",
        )],
    );
}
