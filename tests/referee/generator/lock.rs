//! Two threads that add to a plain cell under a spin lock.

use super::dice::{Dice, FENCES, Half, LOADS};
use super::signal::{Access, release};
use super::{Program, Promise};

pub(super) fn program(dice: &mut Dice) -> Program {
    let factor = dice.pick(&[2, 3, 5]);
    let mut program = Program { promise: Promise::MultipleOf(factor), ..Program::default() };
    program.declarations.push(format!(
        "protocol Lock(x: Loc) {{ state Any: value == 1 || (value == 0 ** exists n. x |-> {factor} * n); }}"
    ));
    program.plain("x");
    program.atomic(dice, "l", "Lock(x) at Any");

    let (attempt, section) = (try_lock(dice), critical_section(dice, factor));
    program.threads.push(if dice.one_in(3) {
        format!("if {attempt} {{ {section} }}")
    } else {
        format!("repeat {{ {attempt} }}; {section}")
    });
    program.last = format!("repeat {{ {} }}; load(x, na)", try_lock(dice));
    if dice.slips(12) {
        program.promise = dice.pick(&[Promise::Is(0), Promise::AtLeast(factor)]);
    }
    program
}

/// An expression that is not 0 if it has taken the lock.
fn try_lock(dice: &mut Dice) -> String {
    let cas = format!("cas(l, 0, 1, ORDER, {})", dice.pick(LOADS));
    let take = Access::update(dice.pick(&[
        cas.clone(),
        format!("load(l, rlx) == 0 && {cas}"),
        "swap(l, 1, ORDER) == 0".to_owned(),
    ]));
    if !dice.slips(3) {
        return take.with(dice, Half::Acquire);
    }
    let (weak, fence) = (take.without(dice, Half::Acquire), dice.pick(FENCES));
    dice.pick(&[
        weak.clone(),
        weak.clone(),
        format!("({{ fence({fence}); {weak} }})"),
        "load(l, acq) == 0 && store(l, 1, sc) == 0".to_owned(),
    ])
}

/// Adds to the cell, and gives up the lock.
fn critical_section(dice: &mut Dice, factor: i64) -> String {
    let amount = if dice.slips(15) { factor + 1 } else { factor * dice.pick(&[1, 2]) };
    let (work, unlock) =
        (format!("store(x, load(x, na) + {amount}, na)"), Access::write(dice, "l", 1, 0));
    let section = release(dice, &work, &unlock);
    if dice.slips(5) { format!("{section}; {work}") } else { section }
}
