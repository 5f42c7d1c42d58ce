//! The places in a program's text that have an order, or could have a fence.

use std::collections::BTreeMap;

use palisade_c::Survey;
use palisade_kernel::Logic;
use palisade_kernel::gps::Order;
use palisade_syntax::{Access, Routine, Site, Sources, Span};

use super::draft::Files;
use super::setting::{Choice, Setting, covers, is_weaker, join};
use crate::loaded::Loaded;

/// What a routine is written in.
#[derive(Clone, Copy)]
pub(super) enum Language<'a> {
    Gps,
    Threads,
    C(&'a Survey),
}

/// What stands at a slot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stand {
    /// An access or a fence.
    Written,
    /// Nothing, before the statement that is the slot's action.
    Before,
    /// Nothing, after that statement.
    After,
}

/// One word for an order, with all the sites that it serves; or a gap between statements.
pub(super) struct Slot<'a> {
    /// The first of them. A gap is a relaxed fence.
    pub(super) site: Site,
    pub(super) stand: Stand,
    pub(super) language: Language<'a>,
    /// Those that have its sites.
    pub(super) routines: Vec<&'a Routine>,
    /// The orders that it can have, none after a stronger one.
    pub(super) orders: Vec<Order>,
    /// For the failure of a compare-exchange in C, the slot of its success.
    success: Option<usize>,
}

impl Slot<'_> {
    pub(super) fn is_fence(&self) -> bool {
        self.site.access == Access::Fence
    }

    pub(super) fn is_gap(&self) -> bool {
        self.stand != Stand::Written
    }

    /// Of two slots that could each give an order, the one with the higher precedence keeps it.
    ///
    /// A fence that is written keeps it, since it may serve many accesses or run on few paths. A
    /// new one is best among the atomics that it serves. A load gives way to an update, since loads
    /// spin. A failure goes first, since in C it holds up its success.
    pub(super) fn precedence(&self) -> u8 {
        match self.site.access {
            Access::FailedCas => 0,
            Access::Load => 1,
            Access::Update | Access::Store => 2,
            Access::Fence if self.is_gap() => 3 + u8::from(!self.routines[0].sites.is_empty()),
            Access::Fence => 5,
        }
    }

    /// Its orders that promise less than `order`.
    pub(super) fn below(&self, order: Order) -> impl Iterator<Item = Order> {
        self.orders.iter().copied().filter(move |it| is_weaker(*it, order))
    }
}

/// All the slots of a program. Those that are written come first, in the order of the text.
pub(super) struct Slots<'a> {
    pub(super) all: Vec<Slot<'a>>,
    pub(super) sources: &'a Sources,
    pub(super) files: Files<'a>,
}

impl<'a> Slots<'a> {
    /// Those of a script's own text, and of the C that it uses.
    pub(super) fn of_script(Loaded { script, sources }: &'a Loaded) -> Slots<'a> {
        let language = if script.logic == Logic::Gps { Language::Gps } else { Language::Threads };
        let own = script.routines.iter().map(|routine| (routine, language));
        Slots::of(own.chain(script.surveys.iter().flat_map(|it| in_c(it))).collect(), sources)
    }

    pub(super) fn of_c(survey: &'a Survey, sources: &'a Sources) -> Slots<'a> {
        Slots::of(in_c(survey).collect(), sources)
    }

    fn of(routines: Vec<(&'a Routine, Language<'a>)>, sources: &'a Sources) -> Slots<'a> {
        let (files, mut all) = (Files::new(sources), Vec::<Slot>::new());
        let mut positions = BTreeMap::new();
        for &(routine, language) in &routines {
            let mut previous = None;
            for &site in &routine.sites {
                let orders = orders(&site, language);
                let position = *positions.entry(files.first(site.word)).or_insert(all.len());
                if position == all.len() {
                    let (stand, routines, orders) = (Stand::Written, Vec::new(), orders.clone());
                    all.push(Slot { site, stand, language, routines, orders, success: None });
                }
                let slot = &mut all[position];
                slot.routines.push(routine);
                slot.orders.retain(|order| orders.contains(order));
                slot.site.order = join(slot.site.order, site.order);
                if let (Language::C(_), Access::FailedCas) = (language, site.access) {
                    slot.success = previous.filter(|(_, it)| *it == site.action).map(|(it, _)| it);
                }
                previous = (site.access == Access::Update).then_some((position, site.action));
            }
        }
        let mut gaps = BTreeMap::new();
        for (routine, language) in routines {
            for block in &routine.blocks {
                let last = block.last().map(|last| (Stand::After, *last));
                for (stand, span) in block.iter().map(|it| (Stand::Before, *it)).chain(last) {
                    let at = if stand == Stand::Before { span.start } else { span.end };
                    let word = Span { start: at, end: at, ..span };
                    let site = Site::new(Access::Fence, Order::Relaxed, word, span);
                    let (routines, orders) = (Vec::new(), orders(&site, language));
                    let gap = Slot { site, stand, language, routines, orders, success: None };
                    gaps.entry(files.first(word)).or_insert(gap).routines.push(routine);
                }
            }
        }
        all.extend(gaps.into_values().filter(|gap| gap.has_room(sources)));
        Slots { all, sources, files }
    }

    /// The positions of the slots that are `wanted`.
    pub(super) fn those(&self, wanted: impl Fn(&Slot) -> bool) -> Vec<usize> {
        (0..self.all.len()).filter(|slot| wanted(&self.all[*slot])).collect()
    }

    /// The orders as they stand.
    pub(super) fn written(&self) -> Setting {
        Setting(self.all.iter().map(|slot| slot.site.order).collect())
    }

    /// `setting` after `choices`. In C11 a failure may be no stronger than its success, so a success
    /// is raised to that, unless both stay as they are written.
    pub(super) fn after(&self, setting: &Setting, choices: &[Choice]) -> Setting {
        let mut setting = setting.clone();
        choices.iter().for_each(|choice| setting.0[choice.slot] = choice.order);
        for (failure, slot) in self.all.iter().enumerate() {
            let Some(success) = slot.success else { continue };
            let written = [success, failure].map(|it| self.all[it].site.order);
            let is_new = [setting[success], setting[failure]] != written;
            // A success that was written too weak is not raised by a weakening.
            if is_new && (covers(written[0], written[1]) || !covers(written[1], setting[failure])) {
                setting.0[success] = join(setting[success], setting[failure]);
            }
        }
        setting
    }

    /// Those of `slots` that can take another order in a program that `is_readable`. A macro may
    /// use its argument in a way that allows none.
    pub(super) fn changeable(
        &self,
        slots: &[usize],
        is_readable: &impl Fn(&Setting) -> bool,
    ) -> Vec<usize> {
        let in_c = slots.iter().filter(|slot| matches!(self.all[**slot].language, Language::C(_)));
        let choices = in_c.filter_map(|&slot| {
            let Slot { orders, site, .. } = &self.all[slot];
            Some(Choice { slot, order: *orders.iter().rfind(|order| **order != site.order)? })
        });
        let choices: Vec<Choice> = choices.collect();
        if choices.is_empty() || is_readable(&self.after(&self.written(), &choices)) {
            return slots.to_vec();
        }
        let (early, late) = slots.split_at(slots.len() / 2);
        let halves = [early, late].into_iter().filter(|_| !early.is_empty());
        halves.flat_map(|half| self.changeable(half, is_readable)).collect()
    }
}

fn in_c(survey: &Survey) -> impl Iterator<Item = (&Routine, Language<'_>)> {
    survey.routines().iter().map(|routine| (routine, Language::C(survey)))
}

/// The orders that `site` can have. An access stays atomic.
fn orders(site: &Site, language: Language) -> Vec<Order> {
    let stronger = match (language, site.access) {
        (Language::Threads, Access::Fence) => &[Order::Sequential],
        (Language::Threads, _) => std::slice::from_ref(&site.order),
        _ => site.access.orders(),
    };
    let stronger = stronger.iter().filter(|it| !matches!(it, Order::NonAtomic | Order::Relaxed));
    [Order::Relaxed].into_iter().chain(stronger.copied()).collect()
}
