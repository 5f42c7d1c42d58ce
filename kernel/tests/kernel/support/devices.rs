//! The theory for the tests of fractions, release sequences, stakes, lives and stamps.
//!
//! Each of these protocols has a state `A`, for the value 0, before a state `B`, for the value 1.
//! A write in `B` carries the last argument of the protocol.
//!
//! | Protocol | Has |
//! |---|---|
//! | `(Flag P)` | Nothing more |
//! | `(Lock P)` | Stakes that may pay. The total of `A` is `Token(0)`, and that of `B` is `Token(1)` |
//! | `(Gate P)` | The same stakes, as keys |
//! | `(Mortal life P)` | A life |
//! | `(Counted life P)` | A life, and the stakes of `Lock` |
//!
//! `Tally` has the states `N(n)` of the counter `U`, and stakes that may pay, with the total `Token(n)`.

use palisade_kernel::gps::{Protocol, StakeRole, Stakes};
use palisade_kernel::{Declaration, Error, Rule, Theory};

use super::fixture::{declare, edge, state, table, without_pcms};
use super::{infer_in, sequents, symbol, template};

thread_local! {
    static THEORY: Theory = theory();
}

/// The protocol with the states `A` and `B`, over `params` that end in `P`.
pub(crate) fn two_states(name: &str, params: &str) -> Protocol {
    let written = format!("{params} v");
    let states = vec![state("A", &written, "(== v 0)"), state("B", &written, "(** (== v 1) P)")];
    Protocol { symbol: symbol(name), states, edges: vec![edge(0, 1, params, "true")] }
}

/// `protocol` with `totals`, which are templates over `params`.
pub(crate) fn staked(
    protocol: Protocol,
    params: &str,
    totals: &[&str],
    role: StakeRole,
) -> Declaration {
    let totals = totals.iter().map(|total| template(params, total)).collect();
    Declaration::Staked(protocol, Stakes { totals, role })
}

pub(crate) fn theory() -> Theory {
    let (mut theory, totals) = (without_pcms(), &["(Token 0)", "(Token 1)"]);
    let tally = Protocol {
        symbol: symbol("Tally"),
        states: vec![state("N", "n v", "(== v n)")],
        edges: vec![edge(0, 0, "m n", "(<= m n)")],
    };
    for declaration in [
        Declaration::Pcm(table(2, &[], &[]).declaration("Token").unwrap()),
        Declaration::Protocol(two_states("Flag", "P")),
        Declaration::Protocol(two_states("Mortal", "life P")),
        staked(two_states("Lock", "P"), "P", totals, StakeRole::Payment),
        staked(two_states("Gate", "P"), "P", totals, StakeRole::Key),
        staked(two_states("Counted", "life P"), "life P", totals, StakeRole::Payment),
        staked(tally, "n", &["(Token n)"], StakeRole::Payment),
    ] {
        declare(&mut theory, declaration).unwrap();
    }
    theory
}

/// Checks the conclusion of a step in this theory, with its assumptions.
#[track_caller]
pub(crate) fn accepts(rule: impl Into<Rule>, inputs: &str, premises: &str, conclusion: &str) {
    let inferred = THEORY.with(|theory| infer_in(theory, rule, inputs, premises));
    assert_eq!(inferred, Ok(sequents(conclusion).remove(0)), "{inputs}");
}

/// Checks why a step in this theory is refused, down to the text that the error carries.
#[track_caller]
pub(crate) fn refuses(rule: impl Into<Rule>, inputs: &str, premises: &str, error: Error) {
    let inferred = THEORY.with(|theory| infer_in(theory, rule, inputs, premises));
    assert_eq!(inferred, Err(error), "{inputs}");
}

pub(crate) fn not_fresh(name: &str) -> Error {
    Error::NotFresh(name.to_owned())
}

pub(crate) fn ill_sorted(operator: &str) -> Error {
    Error::IllSorted(operator.to_owned())
}

/// The formula that `a` is an element of `Token`.
pub(crate) fn valid(a: &str) -> String {
    format!("(&& (<= 0 {a}) (< {a} 2))")
}

/// The sum in `Token`.
pub(crate) fn sum(a: &str, b: &str) -> String {
    format!("(if (== {a} 0) {b} (if (== {b} 0) {a} -1))")
}

/// That `stake` and the rest, `i`, make `total`.
fn covers(stake: &str, total: &str) -> String {
    let all_valid = [stake, "i", total].map(valid).join(" ");
    format!("(&& (&& {all_valid}) (== {} {total}))", sum(stake, "i"))
}

/// That `stake` is part of `total`.
pub(crate) fn coverage(stake: &str, total: &str) -> String {
    format!("(exists i {})", covers(stake, total))
}

/// That `stake` may be traded for `paid` and `kept`, which make `both`, as the total goes from `old`
/// to `new`.
pub(crate) fn trade(
    stake: &str,
    gained @ [_, _, both]: [&str; 3],
    [old, new]: [&str; 2],
) -> String {
    let counted = format!("(&& {} (== {} {new}))", valid(new), sum(both, "i"));
    let all_valid = gained.map(valid).join(" ");
    format!("(&& (&& {all_valid}) (forall i (==> {} {counted})))", covers(stake, old))
}
