//! Seeded choices, and the orders to choose from.

pub(super) const LOADS: &[&str] = &["rlx", "acq", "sc"];
pub(super) const STORES: &[&str] = &["rlx", "rel", "sc"];
pub(super) const UPDATES: &[&str] = &["rlx", "acq", "rel", "acq_rel", "sc"];
pub(super) const FENCES: &[&str] = &["acq", "rel", "acq_rel", "sc"];

/// One half of a synchronisation.
#[derive(Clone, Copy)]
pub(super) enum Half {
    Acquire,
    Release,
}

impl Half {
    fn is_in(self, order: &str) -> bool {
        matches!(
            (self, order),
            (_, "acq_rel" | "sc") | (Half::Acquire, "acq") | (Half::Release, "rel")
        )
    }
}

/// A third of the programs never slip, and the others at most once: a second slip would hide the
/// first, since the proof would then fail even by a rule that lets the first through.
pub(super) struct Dice {
    random: fastrand::Rng,
    may_slip: bool,
}

impl Dice {
    pub(super) fn new(seed: u64) -> Dice {
        let mut dice = Dice { random: fastrand::Rng::with_seed(seed), may_slip: false };
        dice.may_slip = !dice.one_in(3);
        dice
    }

    pub(super) fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.u32(..choices.len() as u32) as usize].clone()
    }

    pub(super) fn one_in(&mut self, times: u32) -> bool {
        self.random.u32(..times) == 0
    }

    /// Whether to make a mistake here, which is so one time in `times` until one has been made.
    pub(super) fn slips(&mut self, times: u32) -> bool {
        let slips = self.may_slip && self.one_in(times);
        self.may_slip &= !slips;
        slips
    }

    /// One of `orders` that gives `half`.
    pub(super) fn with(&mut self, half: Half, orders: &[&'static str]) -> &'static str {
        self.pick(&orders.iter().copied().filter(|order| half.is_in(order)).collect::<Vec<_>>())
    }

    /// One of `orders` that does not give `half`.
    pub(super) fn without(&mut self, half: Half, orders: &[&'static str]) -> &'static str {
        self.pick(&orders.iter().copied().filter(|order| !half.is_in(order)).collect::<Vec<_>>())
    }
}
