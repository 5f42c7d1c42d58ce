//! The search for a proof that the cores of a PCM add up, without which they are not knowledge.

use palisade_kernel::gps::Pcm;
use palisade_kernel::{Op, Term};

use crate::arithmetic::{self, Model, Unproved};
use crate::{Fact, Prover};

/// What is known of [`Pcm::additivity`].
#[derive(Clone, Debug)]
pub(crate) enum Additivity {
    /// It holds.
    Proved(Fact),
    /// Its instance at two variables is false, if they have these values.
    Broken(Term, Model),
    /// It was neither proved nor refuted.
    Unknown,
}

/// Decides whether the cores of `pcm` add up, given the proofs of its other `laws`.
pub(crate) fn search(prover: &Prover, pcm: &Pcm, laws: &[Fact]) -> Additivity {
    let attempt = || {
        let member = |name| prover.fresh(name, pcm.symbol.params[0].clone());
        let members = [member("a")?, member("b")?];
        let instance = pcm.additivity()?.instance(&Op::Forall, &members)?;
        // The other laws have quantifiers, which are a burden unless the definitions are too hard.
        let outcome = match arithmetic::prove(prover, &[], &instance) {
            Err(Unproved::Unknown) => arithmetic::prove(prover, laws, &instance),
            outcome => outcome,
        };
        match outcome {
            Ok(fact) => Ok(Additivity::Proved(prover.generalise(&fact, &members)?)),
            Err(Unproved::False(model)) => Ok(Additivity::Broken(instance, model)),
            Err(other) => Err(other),
        }
    };
    attempt().unwrap_or(Additivity::Unknown)
}
