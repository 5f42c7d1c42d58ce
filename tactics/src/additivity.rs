//! The search for a proof that the cores of a PCM add up, without which they are not knowledge.

use std::rc::Rc;

use palisade_kernel::gps::Pcm;
use palisade_kernel::{Logic, Op, Theory};

use crate::arithmetic::{self, Unproved};
use crate::prover::Additivity;
use crate::{Fact, Prover};

// A prover runs this search by itself, and the search needs a prover. So provers are made here.
impl Prover {
    /// A prover for a new theory of `logic`.
    pub fn new(logic: Logic) -> Prover {
        Prover::over(Rc::new(Theory::new(logic)))
    }

    /// A prover for `theory`. It can declare nothing while the theory is shared.
    pub(crate) fn over(theory: Rc<Theory>) -> Prover {
        Prover::searching_by(search, theory)
    }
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
