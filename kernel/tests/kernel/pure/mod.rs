//! First-order logic and arithmetic.

mod bits;
mod certificate;
mod linear;
mod meaning;
mod product;
mod rational;
mod structural;

use palisade_kernel::pure::{Lemma, PureRule};
use palisade_kernel::{Logic, Op, Result, Sequent, Step, Term, Theory};

/// Proves the disjunction of `literals` by one lemma, whose terms are `literals` and then `more`,
/// counted from 2. This succeeds just when the lemma is accepted and has no other literals.
fn by_lemma(literals: &[Term], more: &[Term], lemma: Lemma) -> Result<Sequent> {
    let goal = Term::new(Op::Or, [literals, &literals[..1]].concat())?;
    let denials = literals.len() as u32;
    let hints = (0..=denials).chain([denials + 3]).collect();
    let lemmas = vec![Lemma::Meaning(1), lemma, Lemma::Resolve(Vec::new(), hints)];
    let step = Step::new(PureRule::Certificate(lemmas), [&[goal], literals, more].concat());
    Theory::new(Logic::Threads).infer(&step, &[])
}
