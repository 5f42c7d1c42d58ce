//! Which statements have a meaning under the weak models.

use palisade_kernel::threads::Model;
use palisade_kernel::{Error, limits};

use super::notation::specification;
use super::translations::weak_models;

fn refusal(threads: &str, model: Model) -> Option<Error> {
    specification(threads, "true", model).unwrap().system().err()
}

#[track_caller]
fn are_refused(statements: &str, error: &Error) {
    for statement in statements.split(';') {
        assert_eq!(refusal(statement, Model::Sc), None, "{statement}");
        for model in weak_models() {
            assert_eq!(refusal(statement, model).as_ref(), Some(error), "{statement}");
        }
    }
}

#[test]
fn a_statement_makes_one_access() {
    let statements = "(t.set x y); (t.set x (+ x 1)); (t.set l (+ x y)); (t.await (< x y));
                      (t.assert (< x y)); (t.if (< x y) t.fence t.fence); (t.while (< x y) t.fence)";
    are_refused(statements, &Error::TwoAccesses);
}

#[test]
fn an_atomic_block_has_one_real_statement() {
    let statements = "(t.atomic (t.set l x) (t.set x l)); (t.atomic (t.set x 1) t.fence);
                      (t.atomic (t.set l 1) (t.await true)); (t.atomic (t.atomic (t.set x 1)));
                      (t.atomic (t.if true (t.set x 1) (t.block))); (t.atomic (t.block t.fence))";
    are_refused(statements, &Error::WeakAtomic);
}

#[test]
fn an_auxiliary_statement_reads_no_shared_variable() {
    let statements = "(t.set w x); (t.assert (== w x)); (t.atomic (t.set x 1) (t.set w x))";
    are_refused(statements, &Error::AuxiliaryAccess);
}

#[test]
fn a_mark_fits_its_access() {
    let statements = "(t.acquire x 1); (t.release l x); (t.acquire l 1); (t.release l 1)";
    are_refused(statements, &Error::MisplacedMark);
}

/// Each store has one message, which a second turn would overwrite.
#[test]
fn under_timestamps_no_loop_stores() {
    for body in ["(t.set x 1)", "(t.atomic (t.set x 1))", "(t.if true (t.block) (t.release x 1))"] {
        let refused = refusal(&format!("(t.while (< i 2) {body})"), Model::Timestamps);
        assert_eq!(refused, Some(Error::StoreInLoop));
    }
}

#[test]
fn under_timestamps_the_accesses_are_limited() {
    let loads = |count| refusal(&"(t.set l x) ".repeat(count), Model::Timestamps);
    assert_eq!(loads(limits::ACCESSES), None);
    assert_eq!(loads(limits::ACCESSES + 1), Some(Error::Limit("the number of shared accesses")));
}
