//! One or more uses of each rule, in full generality.

mod assertions;
mod triples;

use palisade_kernel::lrg::LrgRule;

pub(crate) struct Case {
    pub(crate) rule: LrgRule,
    pub(crate) terms: &'static str,
    pub(crate) premises: &'static str,
    pub(crate) conclusion: &'static str,
    /// How to choose values that are likely to make the premises true.
    pub(crate) recipe: &'static str,
}

/// A rule with no premises, which must be true whatever its names stand for.
const fn law(rule: LrgRule, terms: &'static str, conclusion: &'static str) -> Case {
    Case { rule, terms, premises: "", conclusion, recipe: "" }
}

pub(crate) fn all() -> impl Iterator<Item = &'static Case> {
    assertions::CASES.iter().chain(triples::CASES)
}
