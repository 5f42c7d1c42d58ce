//! Finding orderings and fences that cannot be weakened further.
//!
//! The result is that of trying one weaker choice at a time, but few proofs are run. A choice under
//! which an execution goes wrong needs none, and the other choices are proved many at once.

use palisade_kernel::Name;

use super::trial::{Bench, Cover, Theorems};
use super::witness::Refuter;
use crate::fences::setting::{Choice, Setting, is_weaker};
use crate::fences::slot::{Language, Slot};

/// What has become of one ordering or fence.
pub(super) struct Decision {
    pub(super) slot: usize,
    /// What it has been weakened to.
    taken: Option<Choice>,
    /// The choices that are yet to be tried, none after a stronger one.
    open: Vec<Choice>,
    /// The choices that have failed, and are weaker than what is taken.
    refused: Vec<Refusal>,
    /// The proved theorems that cover it.
    theorems: Theorems,
}

/// A choice under which a theorem is not proved.
pub(super) struct Refusal {
    pub(super) choice: Choice,
    pub(super) broken: Name,
    pub(super) ground: Ground,
}

/// How it is known that a theorem is not proved.
pub(super) enum Ground {
    /// This execution breaks it, and still does whatever else is weakened.
    Execution(String),
    /// Its proof failed, when so many weakenings had been made.
    Proof(usize),
}

impl Decision {
    /// The refusals that are one step down.
    pub(super) fn nearest(&self) -> impl Iterator<Item = &Refusal> {
        let is_below = |order| self.refused.iter().any(|it| is_weaker(order, it.choice.order));
        self.refused.iter().filter(move |refusal| !is_below(refusal.choice.order))
    }

    fn take_next(&mut self) {
        let choice = self.open.swap_remove(0);
        self.open.clear();
        self.refused.retain(|refusal| is_weaker(refusal.choice.order, choice.order));
        self.taken = Some(choice);
    }

    fn refuse_next(&mut self, broken: Name, ground: Ground) {
        self.refused.push(Refusal { choice: self.open.remove(0), broken, ground });
    }
}

/// A decision for each ordering and fence that a proved theorem covers.
pub(super) struct Weakening {
    pub(super) decisions: Vec<Decision>,
    /// For each weakening in the order in which they were made, the position of its decision.
    history: Vec<usize>,
}

impl Weakening {
    /// Weakens sites until no single change keeps the theorems proved. A script's fences go first, as
    /// they cost more.
    pub(super) fn find(bench: &Bench) -> Weakening {
        let (all, mut decisions) = (&bench.slots.all, Vec::new());
        let covered = bench.slots.those(|slot| {
            let is_proved = |it: &Cover| !it.is_imported && !it.theorems.is_disjoint(&bench.proved);
            !slot.is_gap() && slot.routines.iter().all(|routine| is_proved(bench.cover(routine)))
        });
        for slot in bench.changeable(&covered) {
            let covers = all[slot].routines.iter().map(|routine| &bench.cover(routine).theorems);
            let theorems = covers.flat_map(|theorems| theorems & &bench.proved).collect();
            let open = all[slot].below(all[slot].site.order).map(|order| Choice { slot, order });
            let (open, refused) = (open.collect(), Vec::new());
            decisions.push(Decision { slot, taken: None, open, refused, theorems });
        }
        decisions.sort_by_key(|decision| match &all[decision.slot] {
            slot @ Slot { language: Language::C(_), .. } => 2 + slot.precedence(),
            slot => u8::from(!slot.is_fence()),
        });
        let (mut weakening, refuter) =
            (Weakening { decisions, history: Vec::new() }, Refuter::new(bench));
        // At first most choices may pass. Those that are tried again will mostly fail again.
        let mut batch = weakening.decisions.len();
        while weakening.undecided().next().is_some() {
            weakening.refute(bench, &refuter);
            weakening.prove(bench, batch);
            weakening.reopen();
            batch = 1;
        }
        weakening.decisions.sort_by_key(|decision| decision.slot);
        weakening
    }

    fn undecided(&self) -> impl Iterator<Item = usize> {
        (0..self.decisions.len()).filter(|index| !self.decisions[*index].open.is_empty())
    }

    /// Refuses the weakest choices of each site, for as long as an execution breaks a theorem.
    fn refute(&mut self, bench: &Bench, refuter: &Refuter) {
        for index in Vec::from_iter(self.undecided()) {
            while let Some((broken, execution)) = refuter.refute(
                bench,
                &self.setting_with_next(bench, &[index]),
                &self.decisions[index].theorems,
            ) {
                self.decisions[index].refuse_next(broken, Ground::Execution(execution));
                // A last choice just gives up `sc`, which is seldom needed: its proof will tell.
                if self.decisions[index].open.len() <= 1 {
                    break;
                }
            }
        }
    }

    /// Settles every open choice by proofs, of `batch` sites at once. A batch that fails is halved,
    /// and the one after a success is twice as large.
    fn prove(&mut self, bench: &Bench, mut batch: usize) {
        loop {
            let tried: Vec<usize> = self.undecided().take(batch).collect();
            let Some(&first) = tried.first() else { return };
            let affected = tried.iter().flat_map(|index| &self.decisions[*index].theorems);
            match bench
                .failure(&self.setting_with_next(bench, &tried), &affected.cloned().collect())
            {
                None => {
                    tried.iter().for_each(|index| self.decisions[*index].take_next());
                    batch = 2 * tried.len();
                    self.history.extend(tried);
                }
                Some(_) if tried.len() > 1 => batch = tried.len() / 2,
                Some(broken) => {
                    self.decisions[first].refuse_next(broken, Ground::Proof(self.history.len()));
                    batch = 1;
                }
            }
        }
    }

    /// A search that fails in one program may succeed in a weaker one. So a choice is open again if
    /// the program of the theorem that it broke has changed elsewhere since.
    fn reopen(&mut self) {
        for index in 0..self.decisions.len() {
            let is_outdated = |refusal: &Refusal| match refusal.ground {
                Ground::Execution(_) => false,
                Ground::Proof(then) => self.history[then..].iter().any(|other| {
                    *other != index && self.decisions[*other].theorems.contains(&refusal.broken)
                }),
            };
            let outdated: Vec<bool> =
                self.decisions[index].refused.iter().map(is_outdated).collect();
            let (Decision { open, refused, .. }, mut outdated) =
                (&mut self.decisions[index], outdated.into_iter());
            open.extend(
                refused.extract_if(.., |_| outdated.next() == Some(true)).map(|it| it.choice),
            );
        }
    }

    /// What has been decided, except for `choices`.
    pub(super) fn setting(&self, bench: &Bench, choices: &[Choice]) -> Setting {
        let taken = self.decisions.iter().filter_map(|decision| decision.taken);
        bench
            .slots
            .after(&bench.slots.written(), &Vec::from_iter(taken.chain(choices.iter().copied())))
    }

    fn setting_with_next(&self, bench: &Bench, indices: &[usize]) -> Setting {
        self.setting(bench, &Vec::from_iter(indices.iter().map(|it| self.decisions[*it].open[0])))
    }
}
