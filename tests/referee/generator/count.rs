//! A reference count with two handles. The last to drop one frees the count.

use super::Program;
use super::dice::{Dice, FENCES, Half, UPDATES};

pub(super) fn program(dice: &mut Dice) -> Program {
    let mut program = Program::default();
    program.declarations.push(
        "pcm Handles = Sum;
        protocol Count(life: Life, c: Loc) {
            state Two total Handles(2): value == 2 ** block(c, 1);
            state One total Handles(1): value == 1 ** block(c, 1) ** alive(life, 1/2);
            state Zero total Handles(0): value == 0;
            order Two <= One <= Zero;
        }
        pred Handle(life: Life, c: Loc) =
            at(c, Count(life, c), Two) ** stake(c, Count(life, c), Handles(1)) ** alive(life, 1/2);"
            .into(),
    );
    program.setup.push("let c = alloc(1); store(c, 2, rlx)".into());
    program.tactics = ["ghost life", "init Count(life, c) at Two", "step with Handle(life, c)"]
        .map(Into::into)
        .into();
    program.threads.push(drop_handle(dice));
    program.last = drop_handle(dice);
    program
}

fn drop_handle(dice: &mut Dice) -> String {
    // A release fence does not put a relaxed update before the other thread's `free`.
    let (before, order) = match dice.slips(4) {
        true => (dice.pick(&["0", "fence(rel)"]), dice.without(Half::Release, UPDATES)),
        false => (dice.pick(&["0", "load(c, rlx)"]), dice.with(Half::Release, UPDATES)),
    };
    let (order, after) = match dice.slips(4) {
        true => ("rel", "0".to_owned()),
        false => (order, format!("fence({})", dice.with(Half::Acquire, FENCES))),
    };
    let test = if dice.slips(6) { "<= 2" } else { "== 1" };
    format!("{before}; if fetch_sub(c, 1, {order}) {test} {{ {after}; free(c) }}")
}
