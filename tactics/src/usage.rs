//! The tactics that each logic has built in.

use palisade_kernel::Logic;

use crate::script::{PURE_TACTICS, Usage};
use crate::{gps, lrg, threads};

const SHARED: Usage = &[
    ("all", "all { … }"),
    ("induction", "induction MEASURE"),
    ("repeat", "repeat { … }"),
    ("show", "show"),
    ("sorry", "sorry"),
    ("try", "try { … }"),
];

/// The name of each tactic of `logic` and how it is written, in alphabetical order.
pub fn built_in_tactics(logic: Logic) -> Vec<(&'static str, &'static str)> {
    let own = match logic {
        Logic::Gps => gps::TACTICS,
        Logic::Threads => &[threads::TACTICS, threads::RULES].concat(),
        Logic::Lrg => lrg::TACTICS,
        _ => &[],
    };
    let mut all = [own, PURE_TACTICS, SHARED].concat();
    all.sort_by_key(|(name, _)| *name);
    all.dedup_by_key(|(name, _)| *name);
    all
}
