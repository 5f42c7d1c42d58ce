//! Finding orderings and fences that cannot be weakened further.

use palisade_kernel::Name;
use palisade_syntax::{Access, Edit, Site};

use super::choice::{Choice, is_weaker};
use super::trial::{Bench, Theorems};

/// What has become of one ordering or fence.
pub(super) struct Decision {
    pub(super) site: Site,
    /// What it has been weakened to.
    pub(super) taken: Option<Choice>,
    /// The choices that are weaker still, each with a theorem that it breaks.
    refused: Vec<(Choice, Name)>,
    /// The proved theorems that cover it.
    theorems: Theorems,
    /// How many weakenings had been made when those choices were last tried.
    tried_at: Option<usize>,
}

impl Decision {
    /// The refused choices that are one step down.
    pub(super) fn nearest(&self) -> impl Iterator<Item = &(Choice, Name)> {
        let is_below = |order| self.refused.iter().any(|(it, _)| is_weaker(order, it.order));
        self.refused.iter().filter(move |(choice, _)| !is_below(choice.order))
    }
}

/// A decision for each ordering and fence that a proved theorem covers.
pub(super) struct Weakening {
    pub(super) decisions: Vec<Decision>,
}

impl Weakening {
    /// Weakens one site at a time, until no single change keeps the theorems proved.
    ///
    /// Fences go first, as they cost more. A search that fails in one program may succeed in a weaker
    /// one, so each refusal is tried again after any later change.
    pub(super) fn find(bench: &Bench) -> Weakening {
        let mut decisions = Vec::new();
        for (choices, covering) in bench.routines() {
            let theorems = covering & &bench.proved;
            for &site in choices.routine.sites.iter().filter(|_| !theorems.is_empty()) {
                let refused = choices.weaker(&site).into_iter().map(|it| (it, Name::default()));
                let (refused, theorems) = (refused.collect(), theorems.clone());
                decisions.push(Decision { site, taken: None, refused, theorems, tried_at: None });
            }
        }
        decisions.sort_by_key(|decision| decision.site.access != Access::Fence);
        let (mut weakening, mut changes) = (Weakening { decisions }, 0);
        for round in 0.. {
            let due = |it: &Decision| it.tried_at != Some(changes);
            if !weakening.decisions.iter().any(due) {
                break;
            }
            let index = round % weakening.decisions.len();
            if due(&weakening.decisions[index]) {
                changes += usize::from(weakening.weaken(bench, index));
                weakening.decisions[index].tried_at = Some(changes);
            }
        }
        weakening.decisions.sort_by_key(|decision| decision.site.word);
        weakening
    }

    /// Takes the weakest choice at `index` that works, if any does.
    fn weaken(&mut self, bench: &Bench, index: usize) -> bool {
        for at in 0..self.decisions[index].refused.len() {
            let decision = &self.decisions[index];
            let choice = decision.refused[at].0.clone();
            let failure = bench.failure(&self.edits_with(index, &choice), &decision.theorems);
            let decision = &mut self.decisions[index];
            let Some(broken) = failure else {
                decision.refused.retain(|(other, _)| is_weaker(other.order, choice.order));
                decision.taken = Some(choice);
                return true;
            };
            decision.refused[at].1 = broken;
        }
        false
    }

    pub(super) fn edits(&self) -> Vec<Edit> {
        self.decisions.iter().filter_map(|it| Some(it.taken.as_ref()?.edit.clone())).collect()
    }

    /// The edits, with `choice` in the place of what was decided at `index`.
    pub(super) fn edits_with(&self, index: usize, choice: &Choice) -> Vec<Edit> {
        let others = self.decisions.iter().enumerate().filter(|(at, _)| *at != index);
        let taken = others.filter_map(|(_, decision)| decision.taken.as_ref());
        taken.chain([choice]).map(|choice| choice.edit.clone()).collect()
    }
}
