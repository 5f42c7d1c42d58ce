//! Finding a smallest change of orderings and fences under which a failed proof passes.

use palisade_kernel::gps::Order;
use palisade_tactics::{Status, Subject, Verdict};

use super::trial::{Bench, Theorems};
use crate::fences::setting::{Choice, Setting, is_weaker, join};

/// How many changes are tried alone, and how many in pairs. The nearest to the failure come first.
const SINGLES: usize = 64;
const PAIRS: usize = 64;

/// Whether `verdict` is about a theorem whose own proof has failed.
pub(super) fn has_failed_proof(verdict: &Verdict) -> bool {
    verdict.subject == Subject::Theorem
        && matches!(verdict.status, Status::Refused | Status::Unknown)
}

impl Bench<'_> {
    /// A setting under which the theorem that has the `failed` verdict is proved, and none is lost.
    pub(super) fn repair(&self, failed: &Verdict) -> Option<Setting> {
        if !has_failed_proof(failed) {
            return None;
        }
        let all = &self.slots.all;
        let mut near = self.slots.those(|slot| {
            slot.routines.iter().any(|it| self.cover(it).theorems.contains(&failed.name))
        });
        let place = failed.diagnostic.as_ref().map_or(failed.span, |diagnostic| diagnostic.span);
        near.sort_by_key(|slot| {
            let word = all[*slot].site.word;
            (word.file != place.file, word.start.abs_diff(place.start))
        });
        let (mut stronger, mut fences, mut sequential) = (Vec::new(), Vec::new(), Vec::new());
        for slot in self.changeable(&near) {
            let it = &all[slot];
            for &order in it.orders.iter().filter(|order| is_weaker(it.site.order, **order)) {
                let choices = match (it.is_gap(), order) {
                    (true, Order::AcquireRelease) => continue,
                    (true, Order::Sequential) if it.orders.len() > 2 => continue,
                    (true, _) => &mut fences,
                    (false, Order::Sequential) => &mut sequential,
                    (false, _) => &mut stronger,
                };
                choices.push(Choice { slot, order });
            }
        }
        stronger.sort_by_key(|choice| choice.order == Order::AcquireRelease);
        let search = Search { bench: self, wanted: Theorems::from([failed.name.clone()]) };
        let alone = stronger.iter().take(SINGLES / 2).chain(&fences).take(SINGLES);
        let found = alone.map(|choice| vec![*choice]).find(|choices| search.passes(choices));
        let found = found.or_else(|| search.several(&stronger)).or_else(|| search.several(&fences));
        // Few proofs can use `sc`, and it costs the most.
        let found = found.or_else(|| search.several(&[stronger, sequential].concat()));
        found.map(|choices| search.setting(&choices))
    }
}

struct Search<'a> {
    bench: &'a Bench<'a>,
    wanted: Theorems,
}

impl Search<'_> {
    /// The setting after `choices`. A slot that has several gets all that they promise.
    fn setting(&self, choices: &[Choice]) -> Setting {
        let mut setting = self.bench.slots.written();
        choices.iter().for_each(|it| setting.0[it.slot] = join(setting[it.slot], it.order));
        self.bench.slots.after(&setting, &[])
    }

    fn passes(&self, choices: &[Choice]) -> bool {
        let setting = self.setting(choices);
        self.bench.failure(&setting, &self.wanted).is_none() && self.bench.loss(&setting).is_none()
    }

    /// If all of `choices` together are enough, two that are, or else what is left of them when
    /// each that is not needed has been dropped.
    fn several(&self, choices: &[Choice]) -> Option<Vec<Choice>> {
        let mut kept = choices.to_vec();
        if !(1..=4 * SINGLES).contains(&kept.len()) || !self.passes(&kept) {
            return None;
        }
        for at in (0..kept.len()).rev() {
            let dropped = kept.remove(at);
            if !self.passes(&kept) {
                kept.insert(at, dropped);
            }
        }
        if self.setting(&kept).since(&self.bench.slots.written()).count() <= 2 {
            return Some(kept);
        }
        let with_earlier = |at| choices[..at].iter().map(move |other| vec![*other, choices[at]]);
        let mut pairs = (0..choices.len()).flat_map(with_earlier).take(PAIRS);
        pairs.find(|pair| self.passes(pair)).or(Some(kept))
    }
}
