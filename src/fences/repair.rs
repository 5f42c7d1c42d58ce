//! Finding a smallest change of orderings and fences under which a failed proof passes.

use std::cmp::Reverse;

use palisade_kernel::gps::Order;
use palisade_syntax::{Edit, Loader};
use palisade_tactics::{Status, Subject, Verdict};

use super::choice::Choice;
use super::trial::{Bench, Theorems};
use crate::loaded::Loaded;

/// How many changes are tried alone, and how many in pairs. The nearest to the failure come first.
const SINGLES: usize = 64;
const PAIRS: usize = 64;

/// Edits of the script's own text under which the theorem that has the `failed` verdict is proved,
/// and each theorem that is proved among `verdicts` still is.
///
/// Each edit strengthens an ordering or adds a fence, and none of them can be left out.
pub(crate) fn repair(
    loaded: &Loaded,
    loader: &dyn Loader,
    verdicts: &[Verdict],
    failed: &Verdict,
) -> Option<Vec<Edit>> {
    if !has_failed_proof(failed) {
        return None;
    }
    let bench = Bench::new(loaded, loader, verdicts);
    let (mut stronger, mut fences) = (Vec::new(), Vec::new());
    for (choices, _) in bench.routines().filter(|(_, all)| all.contains(&failed.name)) {
        stronger.extend(choices.routine.sites.iter().flat_map(|site| choices.stronger(site)));
        fences.extend(choices.insertions());
    }
    let place = failed.diagnostic.as_ref().map_or(failed.span, |diagnostic| diagnostic.span);
    let distance = |choice: &Choice| choice.edit.span.start.abs_diff(place.start);
    stronger.sort_by_key(|choice| (choice.order == Order::AcquireRelease, distance(choice)));
    fences.sort_by_key(distance);
    let search = Search { bench, wanted: Theorems::from([failed.name.clone()]) };
    let alone = stronger.iter().take(SINGLES / 2).chain(&fences).take(SINGLES);
    let found = alone.map(|choice| vec![choice]).find(|choices| search.passes(choices));
    let found = found.or_else(|| search.several(&stronger)).or_else(|| search.several(&fences));
    found.map(|choices| edits(&choices))
}

/// Whether `verdict` is about a theorem whose own proof has failed.
pub(super) fn has_failed_proof(verdict: &Verdict) -> bool {
    verdict.subject == Subject::Theorem
        && matches!(verdict.status, Status::Refused | Status::Unknown)
}

struct Search<'a> {
    bench: Bench<'a>,
    wanted: Theorems,
}

impl Search<'_> {
    fn passes(&self, choices: &[&Choice]) -> bool {
        let edits = edits(choices);
        self.bench.failure(&edits, &self.wanted).is_none() && self.bench.loss(&edits).is_none()
    }

    /// If all of `choices` together are enough, two that are, or else what is left of them when
    /// each that is not needed has been dropped.
    fn several<'c>(&self, choices: &'c [Choice]) -> Option<Vec<&'c Choice>> {
        let mut kept: Vec<&Choice> = choices.iter().collect();
        if !(2..=4 * SINGLES).contains(&kept.len()) || !self.passes(&kept) {
            return None;
        }
        for at in (0..kept.len()).rev() {
            let dropped = kept.remove(at);
            if !self.passes(&kept) {
                kept.insert(at, dropped);
            }
        }
        if edits(&kept).len() <= 2 {
            return Some(kept);
        }
        let with_earlier = |at| choices[..at].iter().map(move |other| vec![other, &choices[at]]);
        let mut pairs = (0..choices.len()).flat_map(with_earlier).take(PAIRS);
        pairs.find(|pair| self.passes(pair)).or(Some(kept))
    }
}

/// The edits of `choices`. Of several orders for one word, the strongest counts.
fn edits(choices: &[&Choice]) -> Vec<Edit> {
    let mut choices = choices.to_vec();
    choices.sort_by_key(|it| (it.edit.span, Reverse(it.order == Order::AcquireRelease), it.order));
    choices.dedup_by(|a, b| a.edit.span == b.edit.span && !a.edit.span.range().is_empty());
    choices.into_iter().map(|choice| choice.edit.clone()).collect()
}
