//! Laws that are derived from the kernel's rules. Each function here gives a proved lemma, and
//! knows nothing of goals.

pub(super) mod ghost;
pub(super) mod knowledge;
pub(super) mod range;

use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Result, Term};

use crate::Fact;
use crate::goal::Proof;

/// `predicate |- body`.
pub(super) fn unfolding(proof: &Proof<'_>, predicate: &Term) -> Result<Fact> {
    proof.prover.conjunct(&proof.prover.by(SeparationRule::Unfold, [predicate.clone()], [])?, 0)
}

/// `body |- predicate`.
pub(super) fn folding(proof: &Proof<'_>, predicate: &Term) -> Result<Fact> {
    proof.prover.conjunct(&proof.prover.by(SeparationRule::Unfold, [predicate.clone()], [])?, 1)
}
