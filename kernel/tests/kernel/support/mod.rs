//! What the tests share: a notation, a theory to work in, and ways to state a case.

pub(crate) mod devices;
pub(crate) mod fixture;
pub(crate) mod notation;
pub(crate) mod prover;
pub(crate) mod random;

use std::fmt::Debug;
use std::mem::discriminant;

use palisade_kernel::{Error, Result, Rule, Sequent, Step, Theory};

pub(crate) use self::notation::{sequents, symbol, template, term, terms};

// Errors that carry a text, which `assert_fails` does not compare.
pub(crate) const ILL_SORTED: Error = Error::IllSorted(String::new());
pub(crate) const LIMIT: Error = Error::Limit("");
pub(crate) const MISMATCH: Error = Error::Mismatch("");
pub(crate) const NOT_FRESH: Error = Error::NotFresh(String::new());
pub(crate) const NOT_NORMAL: Error = Error::NotNormal("");
pub(crate) const SHAPE: Error = Error::Shape("");
pub(crate) const UNDECLARED: Error = Error::Undeclared(String::new());

thread_local! {
    static THEORY: Theory = fixture::theory(&fixture::one_shot());
    static WITHOUT_PCMS: Theory = fixture::without_pcms();
}

/// What `rule` concludes in the fixture. Each test has a thread, so it builds only what it needs.
fn infer(rule: impl Into<Rule>, inputs: &str, premises: &str) -> Result<Sequent> {
    let has_pcm = ["(M ", "(Token "].iter().any(|pcm| inputs.contains(pcm));
    let theory = if has_pcm { &THEORY } else { &WITHOUT_PCMS };
    theory.with(|theory| infer_in(theory, rule, inputs, premises))
}

/// Checks that `result` is the same variant of error as `expected`.
#[track_caller]
pub(crate) fn assert_fails<T: Debug>(result: Result<T>, expected: Error) {
    let is_expected =
        matches!(&result, Err(error) if discriminant(error) == discriminant(&expected));
    assert!(is_expected, "expected {expected:?}, found {result:?}");
}

/// What `rule` concludes in `theory` from these terms and premises.
pub(crate) fn infer_in(
    theory: &Theory,
    rule: impl Into<Rule>,
    inputs: &str,
    premises: &str,
) -> Result<Sequent> {
    theory.infer(&Step::new(rule, terms(inputs)), &sequents(premises).iter().collect::<Vec<_>>())
}

/// Checks the conclusion of a step in the fixture, with its assumptions.
#[track_caller]
pub(crate) fn accepts(rule: impl Into<Rule>, inputs: &str, premises: &str, conclusion: &str) {
    assert_eq!(infer(rule, inputs, premises), Ok(sequents(conclusion).remove(0)));
}

/// Checks why a step in the fixture is refused.
#[track_caller]
pub(crate) fn refuses(rule: impl Into<Rule>, inputs: &str, premises: &str, error: Error) {
    assert_fails(infer(rule, inputs, premises), error);
}
