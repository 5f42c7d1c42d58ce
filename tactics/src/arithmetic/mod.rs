//! The search for proofs of pure formulas.
//!
//! It refutes the negated goal by learning clauses (`sat`) over the kernel's meanings of the
//! connectives, with a simplex for the integers (`integers`). Congruence, products, recursion and
//! quantifiers are left out until an assignment gets them wrong (`search`). Only the clauses that a
//! refutation used are turned into lemmas for the kernel (`certificate`).

mod axiom;
mod budget;
mod certificate;
mod int;
mod integers;
mod rewrite;
mod sat;
mod search;

use palisade_kernel::Term;
use palisade_kernel::pure::PureRule;

use self::search::Search;
pub use crate::model::Model;
use crate::{Fact, Prover};

/// Why a goal has no proof.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Unproved {
    /// These values make all that was given true, and the goal false.
    #[error("the claim is false")]
    False(Model),
    /// The search reached its limit, or could not settle a quantifier, a product or a recursion.
    #[error("the search found neither a proof nor values that make the claim false")]
    Unknown,
    /// The kernel refused a term or a step.
    #[error(transparent)]
    Kernel(#[from] palisade_kernel::Error),
}

type Result<T, E = Unproved> = std::result::Result<T, E>;

/// Proves `goal`, a formula or a claim. The proof rests only on those of `given` that it uses.
pub fn prove(prover: &Prover, given: &[Fact], goal: &Term) -> Result<Fact, Unproved> {
    if let Some(fact) = given.iter().find(|fact| fact.claim() == goal) {
        return Ok(fact.clone());
    }
    let claims: Vec<&Term> = given.iter().map(Fact::claim).collect();
    let refutation = Search::new(prover).refute(&claims, goal)?;
    let certificate = certificate::write(prover.theory(), &refutation, goal)?;
    let premises = certificate.premises.iter().map(|index| &given[*index]);
    Ok(prover.by(PureRule::Certificate(certificate.lemmas), certificate.terms, premises)?)
}

/// Answers as [`prove`] would, but writes no certificate, so the kernel has not checked the answer.
pub fn decide(prover: &Prover, given: &[Term], goal: &Term) -> Result<(), Unproved> {
    if given.contains(goal) {
        return Ok(());
    }
    Search::new(prover).refute(&given.iter().collect::<Vec<_>>(), goal).map(drop)
}

/// Whether [`decide`] finds `goal` true within so much `work`.
pub(crate) fn is_evident(prover: &Prover, given: &[Term], goal: &Term, work: usize) -> bool {
    Search::new(prover).within(work).refute(&given.iter().collect::<Vec<_>>(), goal).is_ok()
}
