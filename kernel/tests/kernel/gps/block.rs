use palisade_kernel::Error::{self, Mismatch, Shape};
use palisade_kernel::gps::GpsRule::*;

use crate::support::devices::*;

#[test]
fn alloc_block() {
    let post = "(** (< 0 r) (each 0 n i (uninit (+ r i))) (block r n))";
    accepts(AllocBlock, "n", "(< 0 n)", &format!("(triple emp (alloc n) {post})"));
    refuses(AllocBlock, "n", "(<= 0 n)", Mismatch("the premise"));
    refuses(AllocBlock, "n", "", Error::PremiseCount);
}

#[test]
fn free() {
    let cells = "(each 0 n i (|| (uninit (+ l i)) (exists v (|-> (+ l i) v))))";
    let freed = format!("(triple (** (block l n) {cells}) (free l) (== r 0))");
    accepts(Free, "(block l n)", "", &freed);
    refuses(Free, "(|-> l n)", "", Shape("`block`"));
    refuses(Free, "(arriving (block l n))", "", Shape("`block`"));
}
