//! Stakes that say what is latest: that of a counter's only writer, and the tickets of a dispenser.

use super::dice::{Dice, LOADS, STORES};
use super::signal::Access;
use super::{Program, Promise};

pub(super) fn program(dice: &mut Dice) -> Program {
    if dice.one_in(2) { only_writer(dice) } else { dispenser(dice) }
}

fn only_writer(dice: &mut Dice) -> Program {
    let mut program = Program { promise: Promise::Is(2), ..Program::default() };
    program.declarations.push(
        "protocol Steps { single writer; state Step(n: Nat): value == n; order Step(n) <= Step(m) if n <= m; }"
            .into(),
    );
    program.atomic(dice, "c", "Steps at Step(0)");
    let [first, second, third] = [(); 3].map(|()| bump(dice));
    let look = format!("load(c, {})", dice.pick(LOADS));
    program.threads.push(if dice.slips(1) { third } else { look.clone() });
    program.last = format!("{first}; {second}; {look}");
    program
}

fn bump(dice: &mut Dice) -> String {
    match dice.one_in(2) {
        true => Access::update("fai(c, ORDER)".into()).anyhow(dice),
        false => format!("store(c, load(c, {}) + 1, {})", dice.pick(LOADS), dice.pick(STORES)),
    }
}

/// Whoever draws the first ticket writes a cell.
fn dispenser(dice: &mut Dice) -> Program {
    let mut program = Program::default();
    program.declarations.push(
        "pcm Tickets = Map(Excl(Unit));
        protocol Dispenser { state Next(n: Nat) total Tickets::range(0, n): value == n; order Next(n) <= Next(m) if n <= m; }
        escrow First(c, x: Loc) = stake(c, Dispenser, Tickets::at(0)) ~> x |-> 0;"
            .into(),
    );
    program.plain("x");
    program.atomic(dice, "c", "Dispenser at Next(0)");
    program.tactics.push("pack First(c, x)".into());
    let mut draw = || {
        let text = match dice.slips(2) {
            true => dice.pick(&["load(c, acq)", "fetch_add(c, 0, ORDER)", "swap(c, 0, ORDER)"]),
            false => "fai(c, ORDER)",
        };
        format!("if {} == 0 {{ store(x, 1, na) }}", Access::update(text.into()).anyhow(dice))
    };
    program.threads.push(draw());
    program.last = draw();
    program
}
