//! Store buffering: each side raises its flag, and writes a cell if it finds the other's down.

use super::Program;
use super::dice::{Dice, LOADS, STORES};

pub(super) fn program(dice: &mut Dice) -> Program {
    let (mut program, has_fences) = (Program::default(), dice.one_in(2));
    let missed = match has_fences {
        true => "exists n. before(mine, Flag, Up, n) ** after(theirs, Flag, Down, n)",
        false => {
            "exists m, n. sc_before(mine, Flag, Up, m) ** sc_after(theirs, Flag, Down, n) ** m < n"
        }
    };
    program.declarations.push(format!(
        "protocol Flag {{ state Down: value == 0; state Up: value == 1; order Down <= Up; }}
        pred Won(mine, theirs: Loc, me: Ghost) = own(me, Token::Held) ** {missed};
        escrow Prize(a, b, x: Loc, left, right: Ghost) = (Won(a, b, left) || Won(b, a, right)) ~> x |-> 0;
        theorem one_wins(a, b: Loc, left, right: Ghost): Won(a, b, left) ** Won(b, a, right) |- false by {{ auto }}"
    ));
    program.plain("x");
    program.tactics.push("step using one_wins".into());
    program.tactics.extend(["ghost left = Token::Held".into(), "ghost right = Token::Held".into()]);
    program.atomic(dice, "a", "Flag at Down");
    program.atomic(dice, "b", "Flag at Down");
    program.tactics.push("pack Prize(a, b, x, left, right)".into());
    let mut side = |mine: &str, theirs: &str| {
        let look = if has_fences { by_fence(dice) } else { by_accesses(dice) };
        let look = look.replace("MINE", mine).replace("THEIRS", theirs);
        format!("{look}; if seen == 0 {{ store(x, 1, na) }}")
    };
    program.threads.push(side("a", "b"));
    program.last = side("b", "a");
    program
}

fn by_fence(dice: &mut Dice) -> String {
    let raise = format!("store(MINE, 1, {})", dice.pick(STORES));
    let look = format!("let seen = load(THEIRS, {})", dice.pick(LOADS));
    if !dice.slips(2) {
        return format!("{raise}; fence(sc); {look}");
    }
    dice.pick(&[
        format!("store(MINE, 1, rel); fence(acq_rel); {look}"),
        format!("fence(sc); store(MINE, 1, rel); {look}"),
        format!("{raise}; let seen = load(THEIRS, acq); fence(sc)"),
    ])
}

fn by_accesses(dice: &mut Dice) -> String {
    let (right, wrong) = (["store(MINE, 1, sc)", "swap(MINE, 1, sc)"], ["store(MINE, 1, rel)"]);
    let raise = if dice.slips(4) { dice.pick(&wrong) } else { dice.pick(&right) };
    let order = if dice.slips(3) { "acq" } else { "sc" };
    let look =
        dice.pick(&[format!("load(THEIRS, {order})"), format!("cas(THEIRS, 1, 1, sc, {order})")]);
    format!("{raise}; let seen = {look}")
}
