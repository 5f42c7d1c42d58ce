//! A counter that several threads add to, and that may wrap round.

use super::dice::{Dice, LOADS, STORES};
use super::signal::Access;
use super::{Program, Promise};

pub(super) fn program(dice: &mut Dice) -> Program {
    let mut program = Program::default();
    let bits = dice.pick(&[None, Some(1), Some(2)]);
    program.declarations.extend(bits.map(|bits| format!("word {bits};")));
    // The slip is to reason as if the counter never wrapped.
    let modulus = bits.filter(|_| !dice.slips(3)).map(|bits| 1 << bits);
    program.declarations.push(format!(
        "protocol Counter {{ state Count(n: Nat): value == n{}; order Count(n) <= Count(m) if n <= m; }}",
        modulus.map(|modulus| format!(" % {modulus}")).unwrap_or_default()
    ));
    program.atomic(dice, "c", "Counter at Count(0)");
    // Of the states that a wrapped value fits, `auto` tries only the next.
    let most = if modulus.is_some() { 1 } else { 3 };
    for _ in 0..dice.pick(&[1, 2]) {
        let thread = if dice.slips(8) { setback(dice) } else { increment(dice, most) };
        program.threads.push(thread);
    }
    let (first, second) = (increment(dice, most), format!("load(c, {})", dice.pick(LOADS)));
    let (value, right, wrong) = match modulus {
        Some(modulus) => ("b", Promise::Below(modulus), Promise::Below(modulus - 1)),
        None => ("b - a", Promise::AtLeast(1), Promise::Is(1)),
    };
    program.last = format!("let a = {first}; let b = {second}; {value}");
    program.promise = if dice.slips(4) { wrong } else { right };
    program
}

/// Adds 1 or `most` to the counter, and gives its old value.
fn increment(dice: &mut Dice, most: i64) -> String {
    let text = dice.pick(&["fai(c, ORDER)", &format!("fetch_add(c, {most}, ORDER)")]).to_owned();
    Access::update(text).anyhow(dice)
}

/// A write that can take the counter back.
fn setback(dice: &mut Dice) -> String {
    let overwrite = format!("store(c, load(c, acq) + 1, {})", dice.pick(STORES));
    let text = dice.pick(&["fetch_add(c, -1, ORDER)", "swap(c, 0, ORDER)", &overwrite]);
    Access::update(text.to_owned()).anyhow(dice)
}
