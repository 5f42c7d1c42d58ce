//! Shared plain cells: fractions, frozen cells, and the occupants of an address.

use palisade_kernel::Error::{self, Mismatch, NotAlive, Shape};
use palisade_kernel::gps::GpsRule::*;

use crate::support::devices::*;

const POSITIVE: &str = "(< (rat 0) q)";
const NO_PART: Error = Shape("a part of a cell or of a life");
const NO_OCCUPANT: Error = Shape("one occupant of an address");

#[test]
fn limits() {
    let bounds = "(&& (<= (rat 0) q) (<= q (rat 1)))";
    let of_cell = format!(
        "(&& (|- (share l v q) {bounds}) (|- emp (share l v (rat 0)))
             (-||- (share l v (rat 1)) (|-> l v)))"
    );
    accepts(FractionLimits, "(share l v q)", "", &of_cell);
    let of_life = format!("(&& (|- (alive life q) {bounds}) (|- emp (alive life (rat 0))))");
    accepts(FractionLimits, "(alive life q)", "", &of_life);
    for other in ["(loan l v life q)", "(|-> l v)", "(shareable (share l v q))"] {
        refuses(FractionLimits, other, "", NO_PART);
    }
}

#[test]
fn sum() {
    let signs = "(&& (<= (rat 0) p) (<= (rat 0) q))";
    for part in ["share l v", "alive life"] {
        let (inputs, both) = (format!("({part} p) q"), format!("(** ({part} p) ({part} q))"));
        accepts(FractionSum, &inputs, signs, &format!("(-||- ({part} (+ p q)) {both})"));
        for one_sign in ["(<= (rat 0) p)", "(<= (rat 0) q)"] {
            refuses(FractionSum, &inputs, one_sign, Mismatch("the premise"));
        }
        refuses(FractionSum, &inputs, "", Error::PremiseCount);
    }
    refuses(FractionSum, "(loan l v life p) q", signs, NO_PART);
    refuses(FractionSum, "(share l v p) x", signs, ill_sorted("Le"));
}

#[test]
fn freeze() {
    accepts(Freeze, "(share l v q)", POSITIVE, "(|=> (share l v q) (frozen l v))");
    let lent = "(|=> (share l v q) (** (frozen l v life) (loan l v life q)))";
    accepts(Freeze, "(share l v q) life", POSITIVE, lent);
    refuses(Freeze, "(share l v q)", "(<= (rat 0) q)", Mismatch("the premise"));
    refuses(Freeze, "(share l v p) life", POSITIVE, Mismatch("the premise"));
    refuses(Freeze, "(alive life q)", POSITIVE, Shape("a part of a cell"));
    refuses(Freeze, "(share l v q) life reborn", POSITIVE, Error::TermCount);
    refuses(Freeze, "", POSITIVE, Error::TermCount);
}

#[test]
fn reclaim() {
    let returned = "(|=> (** (loan l v life q) (ended life)) (share l v q))";
    accepts(Reclaim, "(loan l v life q)", "", returned);
    refuses(Reclaim, "(frozen l v life)", "", Shape("`loan`"));
}

#[test]
fn a_frozen_cell_is_knowledge_and_a_part_is_not() {
    for fact in ["(frozen l v)", "(frozen l v life)"] {
        accepts(Knowledge, fact, "", &format!("(|- {fact} (known {fact}))"));
    }
    for owned in ["(share l v q)", "(loan l v life q)", "(block l n)"] {
        refuses(Knowledge, owned, "", Shape("knowledge"));
    }
}

#[test]
fn shared_load() {
    for (held, premise) in [
        ("(|-> l v)", "true"),
        ("(share l v q)", POSITIVE),
        ("(frozen l v)", "true"),
        ("(** (frozen l v life) (alive life q))", POSITIVE),
    ] {
        for load in ["(load.na l)", "(load.rlx l)", "(load.sc l)"] {
            let conclusion = format!("(triple {held} {load} (** (== r v) {held}))");
            accepts(SharedLoad, &format!("{load} {held}"), premise, &conclusion);
        }
    }
}

#[test]
fn shared_load_checks_its_side_conditions() {
    for (held, error) in [
        ("(share m v q)", Mismatch("the load")),
        ("(share l v p)", Mismatch("the premise")),
        ("(** (frozen l v life) (alive life p))", Mismatch("the premise")),
        ("(frozen l v life)", NotAlive),
        ("(** (frozen l v life) (alive reborn q))", NotAlive),
        ("(** (share l v p) (alive life q))", NotAlive),
        ("(** (frozen l v life) (shareable (alive life q)))", NO_OCCUPANT),
        ("(arriving (share l v q))", NO_OCCUPANT),
        ("(loan l v life q)", NO_OCCUPANT),
        ("(uninit l)", Shape("a cell with a value")),
        ("(at l T A)", Shape("a cell with a value")),
    ] {
        refuses(SharedLoad, &format!("(load.na l) {held}"), POSITIVE, error);
    }
    refuses(SharedLoad, "(load.na l) (share l v q)", "true", Mismatch("the premise"));
    refuses(SharedLoad, "(swap.sc l v) (share l v q)", POSITIVE, Mismatch("the load"));
}

#[test]
fn overlap() {
    let (living, both) = (
        "(** (at m (Mortal life P) A) (alive life q))",
        "(&& (< (rat 0) p) (< (rat 0) q) (== l m))",
    );
    let second = "(&& (< (rat 0) q) (== l m))";
    for (left, right, together, agreed) in [
        ("(share l v p)", "(share m w q)", both, "(== v w)"),
        ("(frozen l v)", "(share m w q)", second, "(== v w)"),
        ("(frozen l v)", "(frozen m w)", "(== l m)", "(== v w)"),
        ("(|-> l v)", "(frozen m v)", "(== l m)", "false"),
        ("(uninit l)", "(share m v q)", second, "false"),
        ("(frozen l v)", "(at m T A)", "(== l m)", "false"),
        ("(|-> l v)", living, second, "false"),
        ("(share l v p)", living, both, "false"),
        ("(at l T A)", living, second, "false"),
        ("(** (at l (Mortal reborn Q) B) (alive reborn p))", living, both, "(== reborn life)"),
    ] {
        let conclusion = format!("(|- (** {left} {right}) (==> {together} {agreed}))");
        accepts(Overlap, &format!("{left} {right}"), "", &conclusion);
    }
}

#[test]
fn overlap_checks_its_side_conditions() {
    let (lent, no_conflict) =
        ("(** (frozen l v life) (alive life q))", Shape("two occupants that can conflict"));
    refuses(Overlap, &format!("{lent} (|-> l w)"), "", no_conflict.clone());
    refuses(Overlap, &format!("(frozen l w) {lent}"), "", no_conflict.clone());
    refuses(Overlap, "(at l T A) (at l T B)", "", no_conflict);
    refuses(Overlap, "(|-> l v) (at l (Mortal life P) A)", "", NotAlive);
    refuses(Overlap, "(|-> l v) (** (at l (Mortal life P) A) (alive reborn q))", "", NotAlive);
    refuses(Overlap, "(|-> l v) (loan l v life q)", "", NO_OCCUPANT);
}

#[test]
fn a_store_of_any_order_needs_the_whole_cell() {
    for order in ["na", "rlx", "sc"] {
        let store = format!("(store.{order} l v)");
        let stored = format!("(triple (|-> l w) {store} (** (== r 0) (|-> l v)))");
        accepts(PlainStore, &format!("(|-> l w) {store}"), "", &stored);
    }
    // The address is that of the cell, whatever the step says.
    let stored = "(triple (uninit l) (store.rel l v) (** (== r 0) (|-> l v)))";
    accepts(PlainStore, "(uninit l) (store.rel m v)", "", stored);
    for part in ["(share l w q)", "(frozen l w)", "(loan l w life q)"] {
        refuses(PlainStore, &format!("{part} v"), "", Shape("a cell"));
        refuses(FirstStore, &format!("(store.rlx l v) {part} (at l T A)"), "", Shape("a cell"));
    }
}

/// A part may be `emp`, so it neither owns its address nor contradicts an empty resource.
#[test]
fn the_rules_for_whole_cells_do_not_take_a_part_for_one() {
    refuses(Distinct, "(share l v p) (|-> m v)", "", Shape("a cell"));
    refuses(Distinct, "(|-> l v) (share m v q)", "", Shape("a cell"));
    refuses(PlainLoad, "(share l v q)", "", Shape("a cell with a value"));
    let nested = "(known (shareable (share l v q)))";
    accepts(Nesting, nested, "", &format!("(|- {nested} (known (share l v q)))"));
}
