use palisade_kernel::Error;
use palisade_kernel::gps::GpsRule::*;

use crate::semantics::referee::Referee;
use crate::support::*;

#[test]
fn pack() {
    accepts(Pack, "E", "", "(|=> (|-> 1 1) (packed E))");
    refuses(Pack, "(D P)", "", UNDECLARED);
    refuses(Pack, "T", "", SHAPE);
}

#[test]
fn unpack() {
    accepts(Unpack, "E", "", "(|=> (** (uninit 2) (packed E)) (|-> 1 1))");
    refuses(Unpack, "(D P)", "", UNDECLARED);
    refuses(Unpack, "E", "c", Error::PremiseCount);
}

#[test]
fn rules_hold_in_the_model() {
    let referee = Referee::new();
    referee.judge(Pack, &[("E", "")]);
    referee.judge(Unpack, &[("E", "")]);
}
