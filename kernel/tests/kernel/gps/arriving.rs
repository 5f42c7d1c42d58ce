use palisade_kernel::Error::{self, NotNormal, Shape};
use palisade_kernel::gps::GpsRule::*;

use crate::support::devices::*;

fn not_normal() -> Error {
    ill_sorted("Gps(Arriving)")
}

#[test]
fn monotone() {
    accepts(ArrivingMonotone, "", "[c] (|- P Q)", "[c] (|- (arriving P) (arriving Q))");
    refuses(ArrivingMonotone, "", "(|=> P Q)", Shape("an entailment"));
    refuses(ArrivingMonotone, "", "(|- (shareable P) Q)", not_normal());
    refuses(ArrivingMonotone, "", "(|- emp (latest 0))", not_normal());
}

#[test]
fn arriving_move() {
    accepts(ArrivingMove, "R", "(|=> (** P R) Q)", "(|=> (** (arriving P) R) (arriving Q))");
    accepts(ArrivingMove, "emp", "(|=> P Q)", "(|=> (arriving P) (arriving Q))");
    accepts(ArrivingMove, "P", "(|=> P Q)", "(|=> P (arriving Q))");
    refuses(ArrivingMove, "R", "(|=> P Q)", Error::MissingConjunct);
    refuses(ArrivingMove, "emp", "(|- P Q)", Shape("a ghost move"));
    let joins = NotNormal("what joins an arriving move");
    refuses(ArrivingMove, "(shareable P)", "(|=> (shareable P) P)", joins);
    refuses(ArrivingMove, "emp", "(|=> (shareable P) P)", not_normal());
    refuses(ArrivingMove, "P", "(|=> P (arriving P))", not_normal());
}

#[test]
fn pending_is_arriving_knowledge() {
    accepts(ArrivingKnowledge, "P", "", "(-||- (pending P) (arriving (known P)))");
    refuses(ArrivingKnowledge, "(shareable P)", "", not_normal());
}

#[test]
fn arrive() {
    accepts(Arrive, "P", "", "(triple (arriving P) fence.acq (** (== r 0) P))");
    refuses(Arrive, "(shareable P)", "", not_normal());
    refuses(Arrive, "(latest k)", "", not_normal());
}

#[test]
fn arriving_distributes() {
    for (inner, distributed) in [
        ("c", "c"),
        ("(** c P Q)", "(** c (arriving P) (arriving Q))"),
        ("(exists x (pred x))", "(exists x (arriving (pred x)))"),
    ] {
        let whole = format!("(arriving {inner})");
        accepts(Distribute, &whole, "", &format!("(-||- {whole} {distributed})"));
    }
    refuses(Distribute, "(arriving (|-> l v))", "", Shape("a compound or pure assertion"));
}

#[test]
fn what_is_arriving_cannot_be_copied_shared_or_handed_over() {
    refuses(Knowledge, "(arriving P)", "", Shape("knowledge"));
    refuses(ReleaseFence, "(arriving P)", "", NotNormal("what a release fence shares"));
    let lifted = NotNormal("the end of a shareable move");
    refuses(ShareableMove, "", "(|=> P (arriving P))", lifted);
    let child = "(triple (arriving P) fence.acq P)";
    refuses(Fork, "(run (do.fork do.fence.acq))", child, NotNormal("what a new thread receives"));
}
