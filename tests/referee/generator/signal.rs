//! The ways to release and to acquire, right and wrong.

use super::dice::{Dice, FENCES, Half, LOADS, STORES, UPDATES};

/// An atomic access that is yet to be given its order, which `ORDER` stands for.
pub(super) struct Access {
    text: String,
    orders: &'static [&'static str],
}

impl Access {
    pub(super) fn update(text: String) -> Access {
        Access { text, orders: UPDATES }
    }

    /// Any write that takes `cell` from `old` to `new`.
    pub(super) fn write(dice: &mut Dice, cell: &str, old: i64, new: i64) -> Access {
        if dice.one_in(2) {
            return Access { text: format!("store({cell}, {new}, ORDER)"), orders: STORES };
        }
        Access::update(match dice.pick(&[0, 1, 2]) {
            0 => format!("swap({cell}, {new}, ORDER)"),
            1 => format!("cas({cell}, {old}, {new}, ORDER, {})", dice.pick(LOADS)),
            _ if new == old + 1 => format!("fai({cell}, ORDER)"),
            _ => format!("fetch_add({cell}, {}, ORDER)", new - old),
        })
    }

    /// Any access that gives 0 just when it finds 0 in `cell`.
    fn read(dice: &mut Dice, cell: &str) -> Access {
        let text = match dice.pick(&[0, 0, 0, 1, 2]) {
            0 => format!("load({cell}, ORDER)"),
            1 => format!("!cas({cell}, 0, 0, {}, ORDER)", dice.with(Half::Release, UPDATES)),
            _ => return Access::update(format!("cas({cell}, 1, 1, ORDER, {})", dice.pick(LOADS))),
        };
        Access { text, orders: LOADS }
    }

    pub(super) fn with(&self, dice: &mut Dice, half: Half) -> String {
        self.text.replace("ORDER", dice.with(half, self.orders))
    }

    pub(super) fn without(&self, dice: &mut Dice, half: Half) -> String {
        self.text.replace("ORDER", dice.without(half, self.orders))
    }

    pub(super) fn anyhow(&self, dice: &mut Dice) -> String {
        self.text.replace("ORDER", dice.pick(self.orders))
    }
}

/// Runs `work`, and publishes it by `write`.
pub(super) fn release(dice: &mut Dice, work: &str, write: &Access) -> String {
    let (strong, weak) = (write.with(dice, Half::Release), write.without(dice, Half::Release));
    let (fence, other) = (dice.with(Half::Release, FENCES), dice.without(Half::Release, FENCES));
    if dice.slips(4) {
        return dice.pick(&[
            format!("{work}; {weak}"),
            format!("{work}; fence({other}); {weak}"),
            format!("fence({fence}); {work}; {weak}"),
            format!("{work}; {weak}; fence({fence})"),
            format!("{work}; fence({fence}); fork {{ {weak} }}"),
            format!("{work}; fence({fence}); fork {{ {weak} }}"),
            format!("{work}; fork {{ fence({fence}) }}; {weak}"),
            format!("{strong}; {work}"),
        ]);
    }
    let signal = dice.pick(&[
        strong.clone(),
        format!("fence({fence}); {weak}"),
        format!("fence({fence}); fence({other}); {weak}"),
        format!("fence({other}); {strong}"),
    ]);
    if dice.one_in(5) {
        format!("{work}; fork {{ {signal} }}")
    } else {
        format!("{work}; {signal}")
    }
}

/// Waits until `flag` is not 0, and acquires what was published with it.
pub(super) fn acquire(dice: &mut Dice, flag: &str) -> String {
    let read = Access::read(dice, flag);
    let spin = dice.pick(&["repeat { READ }", "while (READ) == 0 { }"]);
    let [strong, weak] = [read.with(dice, Half::Acquire), read.without(dice, Half::Acquire)];
    let (fence, other) = (dice.with(Half::Acquire, FENCES), dice.without(Half::Acquire, FENCES));
    let [wait, idle] = [&strong, &weak].map(|read| spin.replace("READ", read));
    if dice.slips(5) {
        return dice.pick(&[
            idle.clone(),
            format!("{idle}; fence({other})"),
            format!("fence({fence}); {idle}"),
            format!("{idle}; fork {{ fence({fence}) }}"),
            format!("repeat {{ fence({fence}); {weak} }}"),
            strong,
        ]);
    }
    dice.pick(&[
        wait.clone(),
        format!("{wait}; fence({other})"),
        format!("{idle}; fence({fence})"),
        format!("repeat {{ let seen = {weak}; fence({fence}); seen }}"),
    ])
}

/// As [`acquire`] and then `work`, which a new thread does.
pub(super) fn acquire_for_child(dice: &mut Dice, flag: &str, work: &str) -> String {
    if dice.slips(2) {
        let fence = dice.with(Half::Acquire, FENCES);
        return format!("repeat {{ load({flag}, rlx) }}; fork {{ fence({fence}); {work} }}");
    }
    format!("{}; fork {{ {work} }}", acquire(dice, flag))
}

/// Waits until it can take `cell` from `old` to 0, and acquires what that write carried.
pub(super) fn take(dice: &mut Dice, cell: &str, old: i64) -> String {
    let name = dice.pick(&["cas", "cas", "cas_weak"]);
    let wait = Access::update(format!("repeat {{ {name}({cell}, {old}, 0, ORDER, rlx) }}"));
    let (weak, fence) = (wait.without(dice, Half::Acquire), dice.with(Half::Acquire, FENCES));
    if dice.slips(3) {
        return dice.pick(&[weak.clone(), format!("fence({fence}); {weak}")]);
    }
    let strong = wait.with(dice, Half::Acquire);
    dice.pick(&[strong, format!("{weak}; fence({fence})")])
}
