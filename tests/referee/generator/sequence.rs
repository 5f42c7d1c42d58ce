//! A cell that passes along a release sequence, through updates of any order.

use super::dice::{Dice, STORES};
use super::message::VALUE;
use super::signal::{Access, release, take};
use super::{Program, Promise};

pub(super) fn program(dice: &mut Dice) -> Program {
    let mut program = Program { promise: Promise::Is(VALUE), ..Program::default() };
    program.declarations.push(format!(
        "protocol Box(x: Loc) {{ state Any: value == 0 || (value == 1 || value == 2) ** x |-> {VALUE}; }}"
    ));
    program.plain("x");
    program.atomic(dice, "l", "Box(x) at Any");
    let fill = Access::update(dice.pick(&["swap(l, 1, ORDER)", "cas(l, 0, 1, ORDER, rlx)"]).into());
    program.threads.push(release(dice, &format!("store(x, {VALUE}, na)"), &fill));

    // A store continues no sequence.
    let overwrite = format!("if load(l, rlx) == 1 {{ store(l, 2, {}) }}", dice.pick(STORES));
    let pass = dice.pick(&[
        "cas(l, 1, 2, ORDER, rlx)",
        "cas_weak(l, 1, 2, ORDER, rlx)",
        "compare_exchange(l, 1, 2, ORDER, acq)",
        "fetch_or(l, 0, ORDER); cas(l, 1, 2, rlx, rlx)",
    ]);
    let pass = if dice.slips(3) { overwrite } else { Access::update(pass.into()).anyhow(dice) };
    program.threads.push(pass);
    program.last = format!("{}; load(x, na)", take(dice, "l", 2));
    program
}
