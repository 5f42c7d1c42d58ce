//! Which settings to explore, to find a cheap one that will do.
//!
//! Under RC11 a weaker setting only adds executions. So one that fails rules out all below it, and
//! lowering each slot once, as far as it will go, leaves nothing that could be lowered.

use std::cmp::Reverse;

use palisade_kernel::gps::Order;

use super::judge::Judge;
use crate::fences::setting::{Choice, Setting, covers, join};
use crate::fences::slot::{Slot, Slots};

pub(super) struct Search<'a> {
    slots: &'a Slots<'a>,
    pub(super) judge: Judge<'a>,
    failed: Vec<Setting>,
}

impl<'a> Search<'a> {
    pub(super) fn new(slots: &'a Slots<'a>, judge: Judge<'a>) -> Search<'a> {
        Search { slots, judge, failed: Vec::new() }
    }

    /// `setting`, which will do, with the `free` slots as weak as they can be.
    pub(super) fn weaken(&mut self, setting: &Setting, free: &[usize]) -> Setting {
        let floor = Setting(vec![Order::Relaxed; self.slots.all.len()]);
        let mut weakest = self.descend(setting.clone(), &floor, free);
        while let Some(lighter) = self.lighten_a_fence(&weakest, setting, free) {
            weakest = self.descend(lighter, &floor, free);
        }
        weakest
    }

    /// A setting above `setting` that will do, and differs in none but the `reached` slots. It is
    /// the cheaper of one with stronger orderings and one with new fences, or else it has both.
    pub(super) fn repair(&mut self, setting: &Setting, reached: &[usize]) -> Option<Setting> {
        let slots = self.slots;
        let mut mend = |raised: &[usize]| {
            let top = raised.iter().map(|&slot| Choice { slot, order: Order::Sequential });
            let top = slots.after(setting, &Vec::from_iter(top));
            self.judge.aim_at(&top).then(|| self.descend(top, setting, raised))
        };
        let (gaps, written): (Vec<_>, Vec<_>) =
            reached.iter().partition(|slot| slots.all[**slot].is_gap());
        let cheaper = [mend(&written), mend(&gaps)].into_iter().flatten().min_by_key(|it| {
            slots.all.iter().zip(&it.0).map(|(slot, order)| cost(slot, *order)).sum::<u32>()
        });
        cheaper.or_else(|| mend(reached))
    }

    /// Lowers the `free` slots of `setting` towards `floor`. `seq_cst` goes first, so that none is
    /// kept to make up for a cheaper order elsewhere.
    fn descend(&mut self, mut setting: Setting, floor: &Setting, free: &[usize]) -> Setting {
        let all = &self.slots.all;
        let mut free = free.to_vec();
        free.sort_by_key(|slot| all[*slot].precedence());
        let below = |slot: usize, setting: &Setting| {
            let orders = all[slot].below(setting[slot]).filter(|it| covers(*it, floor[slot]));
            Vec::from_iter(orders.map(|order| Choice { slot, order }))
        };
        let sequential = free.iter().filter(|slot| setting[**slot] == Order::Sequential);
        let choices = Vec::from_iter(sequential.filter_map(|slot| below(*slot, &setting).pop()));
        self.take(&mut setting, &choices);
        for group in free.chunk_by(|one, other| all[*one].is_fence() == all[*other].is_fence()) {
            let lowest = group.iter().filter_map(|slot| below(*slot, &setting).first().copied());
            let choices = Vec::from_iter(lowest);
            self.take(&mut setting, &choices);
            for &slot in group {
                below(slot, &setting).into_iter().any(|choice| self.take(&mut setting, &[choice]));
            }
        }
        setting
    }

    /// Makes each of `choices` that will do after those before it, and says whether all did.
    fn take(&mut self, setting: &mut Setting, choices: &[Choice]) -> bool {
        let lower = self.slots.after(setting, choices);
        if lower == *setting {
            return choices.is_empty();
        }
        if self.will_do(&lower) {
            *setting = lower;
            return true;
        }
        if choices.len() > 1 {
            let (early, late) = choices.split_at(choices.len() / 2);
            self.take(setting, early);
            self.take(setting, late);
        }
        false
    }

    /// `setting`, with one half of a full fence left to an access beside it that had that half in
    /// `ceiling`. A fence that both acquires and releases costs more than the two apart.
    fn lighten_a_fence(
        &mut self,
        setting: &Setting,
        ceiling: &Setting,
        free: &[usize],
    ) -> Option<Setting> {
        use Order::{Acquire, AcquireRelease, Release};
        let slots = self.slots;
        let (fences, mut accesses): (Vec<usize>, Vec<usize>) =
            free.iter().partition(|slot| slots.all[**slot].is_fence());
        accesses.sort_by_key(|slot| Reverse(slots.all[*slot].precedence()));
        let routine = |slot: usize| slots.all[slot].routines[0].name;
        for fence in fences.into_iter().filter(|fence| setting[*fence] == AcquireRelease) {
            for &slot in accesses.iter().filter(|slot| routine(**slot) == routine(fence)) {
                for (kept, moved) in [(Release, Acquire), (Acquire, Release)] {
                    let order = join(setting[slot], moved);
                    let choices = [Choice { slot: fence, order: kept }, Choice { slot, order }];
                    let lighter = slots.after(setting, &choices);
                    if slots.all[slot].orders.contains(&order)
                        && ceiling.covers(&lighter)
                        && self.will_do(&lighter)
                    {
                        return Some(lighter);
                    }
                }
            }
        }
        None
    }

    fn will_do(&mut self, setting: &Setting) -> bool {
        if self.failed.iter().any(|failed| failed.covers(setting)) {
            return false;
        }
        let will_do = self.judge.objection(setting).is_none();
        self.failed.extend((!will_do).then(|| setting.clone()));
        will_do
    }
}

/// A rough price, by which repairs are compared.
fn cost(slot: &Slot, order: Order) -> u32 {
    let (access, fence) = match order {
        Order::Sequential => (7, 10),
        Order::AcquireRelease => (4, 5),
        Order::Acquire | Order::Release => (2, 3),
        _ => (0, 0),
    };
    if slot.is_fence() { fence } else { access }
}
