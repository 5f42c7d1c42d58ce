use palisade_kernel::Error;
use palisade_kernel::gps::GpsRule::*;

use crate::semantics::referee::Referee;
use crate::support::*;

#[test]
fn release_fence() {
    accepts(ReleaseFence, "P", "", "(triple P (fence.rel) (** (== r 0) (shareable P)))");
    refuses(ReleaseFence, "(pending P)", "", NOT_NORMAL);
}

#[test]
fn acquire_fence() {
    accepts(AcquireFence, "P", "", "(triple (pending P) (fence.acq) (** (== r 0) (known P)))");
    refuses(AcquireFence, "", "", Error::TermCount);
}

#[test]
fn rules_hold_in_the_model() {
    let referee = Referee::new();
    referee.judge(ReleaseFence, &[("$P", ""), ("$X", "")]);
    referee.judge(AcquireFence, &[("$P", ""), ("$X", "")]);
}
