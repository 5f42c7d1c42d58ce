//! Two threads that read one plain cell, which is then written and freed.

use super::dice::{Dice, LOADS};
use super::message::VALUE;
use super::signal::{Access, release, take};
use super::{Program, Promise};

pub(super) fn program(dice: &mut Dice) -> Program {
    let mut program = Program { promise: Promise::Is(VALUE), ..Program::default() };
    program.setup.push(format!("let x = alloc(1); store(x, {VALUE}, na)"));
    let read = format!("load(x, {})", dice.pick(&[&["na"; 3], LOADS].concat()));
    let check = format!("assert(load(x, na) == {VALUE})");
    let wait = match dice.pick(&[0, 1, 2]) {
        0 => by_joining(dice, &mut program, &check),
        1 => by_halves(dice, &mut program, &check),
        _ => by_loan(dice, &mut program, &check),
    };
    let spoil = dice.pick(&["store(x, 7, na)", "free(x)", "store(x, 7, na); free(x)"]);
    program.last = match dice.slips(4) {
        true => format!("let v = {read}; {spoil}; {wait}; v"),
        false => format!("let v = {read}; {wait}; {spoil}; v"),
    };
    program
}

/// Each of these starts a thread that runs `check`, and gives the code that waits for it.
fn by_joining(dice: &mut Dice, program: &mut Program, check: &str) -> String {
    let work = if dice.slips(4) { "store(x, 7, na)" } else { check };
    program.setup.push(format!("let reader = spawn {{ {work} }}"));
    if dice.slips(4) { "join(reader); join(reader)" } else { "join(reader)" }.into()
}

fn by_halves(dice: &mut Dice, program: &mut Program, check: &str) -> String {
    // The half that comes back does not say its value, which only the other half can tell.
    program.declarations.push(
        "protocol Back(x: Loc) { state Any: value == 0 || value == 1 ** x |->[1/2] _; }".into(),
    );
    program.atomic(dice, "f", "Back(x) at Any");
    let signal = Access::write(dice, "f", 0, 1);
    program.threads.push(release(dice, check, &signal));
    take(dice, "f", 1)
}

/// The cell is frozen for the life of the flag, and the reader sends back its part of that life.
fn by_loan(dice: &mut Dice, program: &mut Program, check: &str) -> String {
    program.declarations.push(format!(
        "protocol Lent(life: Life, x: Loc) {{ state Any: frozen(x, {VALUE}, life) ** loan(x, {VALUE}, life, 1)
            ** (value == 0 || value == 1 ** alive(life, 1/2)); }}"
    ));
    program.tactics.push("ghost life".into());
    program.atomic(dice, "f", "Lent(life, x) at Any");
    let order = if dice.slips(3) { "rlx" } else { dice.pick(&["rel", "acq_rel"]) };
    program.threads.push(format!("load(f, acq); {check}; fence(rel); swap(f, 1, {order})"));
    program.setup.push("load(f, acq)".into());
    format!("{}; free(f)", take(dice, "f", 1))
}
