//! What an archive of version 1 lacks: the premise of `OwnCore`, that the PCM's cores add up.
//!
//! A search outside the kernel supplies it, and the rule then checks it like any other premise.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::gps::{GpsOp, GpsRule, Pcm};
use crate::{Rule, Step, Symbol, Theorem, Theory};

/// Looks for a proof of [`Pcm::additivity`] in the theory, given those of the PCM's other laws.
pub type LawSearch<'s> = &'s dyn Fn(&Rc<Theory>, &Pcm, &[Theorem]) -> Option<Theorem>;

pub(super) struct Migration<'s> {
    search: LawSearch<'s>,
    /// The laws that each PCM was declared with.
    laws: FxHashMap<Symbol, Vec<Theorem>>,
    /// What each search so far has found.
    found: FxHashMap<Symbol, Option<Theorem>>,
}

impl<'s> Migration<'s> {
    pub(super) fn new(search: LawSearch<'s>) -> Self {
        Migration { search, laws: FxHashMap::default(), found: FxHashMap::default() }
    }

    pub(super) fn note_laws(&mut self, pcm: &Pcm, laws: &[&Theorem]) {
        self.laws.insert(pcm.symbol.clone(), laws.iter().copied().cloned().collect());
    }

    /// The premise to add to `step`, if it needs one and the search finds it.
    pub(super) fn missing_premise(&mut self, theory: &Rc<Theory>, step: &Step) -> Option<&Theorem> {
        let (Rule::Gps(GpsRule::OwnCore), [owned]) = (&step.rule, step.terms.as_slice()) else {
            return None;
        };
        let [_, element] = owned.expect(GpsOp::Own, "`own`").ok()?;
        let (pcm, _) = theory.element(element).ok()?;
        let laws = self.laws.get(&pcm.symbol)?;
        let search = || (self.search)(theory, pcm, laws);
        self.found.entry(pcm.symbol.clone()).or_insert_with(search).as_ref()
    }
}
