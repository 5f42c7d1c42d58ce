//! Threads that compete to fill a cell once. The winner then raises a flag for the reader.

use super::dice::{Dice, Half, LOADS};
use super::message::{Payload, VALUE, add_flags, raise};
use super::signal::{Access, acquire};
use super::{Program, Promise};

pub(super) fn program(dice: &mut Dice) -> Program {
    let mut program = Program { promise: Promise::Is(VALUE), ..Program::default() };
    program.tactics.push("ghost key = Token::Held".into());
    let payload = Payload::plain(&mut program, "x", "Token::Held");
    program.declarations.push(
        "protocol Claim(x: Loc) { state Open: value == 0 ** x |-> 0; state Taken: value >= 1; order Open <= Taken; }"
            .into(),
    );
    program.atomic(dice, "c", "Claim(x) at Open");
    add_flags(dice, &mut program, &["f".into()], "x", &[&payload]);

    // With a word of one bit, the second addition opens the claim again for the third.
    let claims = if dice.slips(8) {
        program.declarations.push("word 1;".into());
        vec![Access::update("fai(c, ORDER) == 0".into()).with(dice, Half::Acquire); 3]
    } else {
        vec![claim(dice), claim(dice)]
    };
    let fill = raise(dice, &payload.write, "f");
    program.threads.extend(claims.iter().map(|claim| format!("if {claim} {{ {fill} }}")));
    program.last = format!("{}; {}", acquire(dice, "f"), payload.read);
    program
}

/// An expression that is not 0 in the one thread that wins.
fn claim(dice: &mut Dice) -> String {
    if dice.slips(12) {
        return "load(c, acq) == 0 && store(c, 1, sc) == 0".into();
    }
    let cas = format!("cas(c, 0, 1, ORDER, {})", dice.pick(LOADS));
    let text = dice.pick(&[
        &cas,
        "swap(c, 1, ORDER) == 0",
        "fai(c, ORDER) == 0",
        "fetch_add(c, 2, ORDER) == 0",
    ]);
    Access::update(text.to_owned()).with(dice, Half::Acquire)
}
