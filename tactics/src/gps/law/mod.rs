//! Laws that are derived from the kernel's rules. Each function here gives a proved lemma, and
//! knows nothing of goals.

pub(super) mod fraction;
pub(super) mod ghost;
pub(super) mod knowledge;
pub(super) mod range;
pub(super) mod shift;

use palisade_kernel::gps::{GpsOp, GpsRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Term};

use crate::Fact;
use crate::goal::Proof;

/// `predicate |- body`, or the same under `known`.
pub(super) fn unfolding(proof: &Proof<'_>, predicate: &Term) -> Result<Fact> {
    if let (Op::Gps(GpsOp::Modal(modality)), [inner]) = predicate.shape() {
        return proof.prover.by(GpsRule::Monotone(*modality), [], [&unfolding(proof, inner)?]);
    }
    proof.prover.conjunct(&proof.prover.by(SeparationRule::Unfold, [predicate.clone()], [])?, 0)
}

/// `body |- predicate`.
pub(super) fn folding(proof: &Proof<'_>, predicate: &Term) -> Result<Fact> {
    proof.prover.conjunct(&proof.prover.by(SeparationRule::Unfold, [predicate.clone()], [])?, 1)
}
