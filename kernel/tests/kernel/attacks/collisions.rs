//! Terms that are built to have one hash, on which sharing and `**` both rely.

use std::hash::BuildHasher;

use num_bigint::BigInt;
use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Error, Op, Term};
use rustc_hash::FxBuildHasher;

/// The hasher multiplies the upper word of a literal by the lower one's difference from this.
const LOWER_WORD: u64 = 0x243f_6a88_85a3_08d3;

/// Three different integers with one hash.
fn rivals() -> [Term; 3] {
    let rivals =
        [1, 2, 3].map(|upper| Term::int((BigInt::from(upper) << 64) + LOWER_WORD).unwrap());
    let [a, b, c] = rivals.each_ref().map(|rival| FxBuildHasher.hash_one(rival));
    assert!(a == b && b == c, "the hasher has changed, so these need to be chosen again");
    rivals
}

#[test]
fn terms_with_one_hash_are_not_one_term() {
    let [a, b, c] = rivals();
    assert!(a != b && b != c && a != c);
    assert_eq!(rivals(), [a.clone(), b.clone(), c]);
    assert_ne!(a.equals(&b), a.equals(&a));
    assert_ne!(a.cmp(&b), std::cmp::Ordering::Equal);
}

#[test]
fn a_term_is_found_again_after_its_rival_is_freed() {
    let [_, _, kept] = rivals();
    for number in 0..40_000 {
        Term::new(Op::Bound(number, palisade_kernel::Sort::Int), []).unwrap();
    }
    assert_eq!(Term::int(kept.as_int().unwrap().clone()), Ok(kept));
}

#[test]
fn conjuncts_with_one_hash_do_not_stand_in_for_each_other() {
    let [a, b, c] = rivals().map(|address| Term::of(GpsOp::Uninit, [&address]).unwrap());
    let star = |parts: &[&Term]| Term::star(parts.iter().copied().cloned()).unwrap();
    let whole = star(&[&a, &b, &a]);
    assert_eq!(whole, star(&[&b, &a]).beside(&a).unwrap());
    assert_eq!(whole.without(&star(&[&b, &a])), Ok(a.clone()));
    for missing in [c, star(&[&b, &b])] {
        assert_eq!(whole.without(&missing), Err(Error::MissingConjunct));
    }
}

#[test]
fn a_flood_of_terms_with_one_hash_is_refused() {
    let flood = (1..1_000).map(|upper| Term::int((BigInt::from(upper) << 64) + LOWER_WORD));
    let refusal = Error::Limit("the number of terms with one hash");
    let attempt = move || flood.collect::<Result<Vec<_>, _>>().err();
    // The flood would be in the way of any later test on this thread.
    assert_eq!(std::thread::spawn(attempt).join().unwrap(), Some(refusal));
}
