//! A value, passed through one flag, along a chain of them, or to two readers at once.

use super::dice::{Dice, FENCES, Half, LOADS, STORES};
use super::signal::{Access, acquire, acquire_for_child, release};
use super::{Program, Promise};

/// What every sender writes.
pub(super) const VALUE: i64 = 42;

/// A cell that is written once and then sent.
pub(super) struct Payload {
    /// What a flag carries to say that it is written.
    news: String,
    pub(super) write: String,
    pub(super) read: String,
    /// A second write, which the receiver of a plain cell may make.
    spoil: String,
}

impl Payload {
    /// Declares and sets up `cell`. If it is plain, its escrow opens to `element` of the ghost `key`.
    pub(super) fn new(
        dice: &mut Dice,
        program: &mut Program,
        cell: &str,
        element: &str,
    ) -> Payload {
        if !dice.one_in(3) {
            return Payload::plain(program, cell, element);
        }
        program.declarations.push(format!(
            "protocol Of_{cell} {{ state Old: value == 0; state New: value == {VALUE}; order Old <= New; }}"
        ));
        program.atomic(dice, cell, &format!("Of_{cell} at Old"));
        Payload::by(
            cell,
            format!("at({cell}, Of_{cell}, New)"),
            dice.pick(STORES),
            dice.pick(LOADS),
        )
    }

    pub(super) fn plain(program: &mut Program, cell: &str, element: &str) -> Payload {
        program.declarations.push(format!(
            "escrow In_{cell}(cell: Loc, key: Ghost) = own(key, {element}) ~> cell |-> {VALUE};"
        ));
        program.plain(cell);
        Payload::by(cell, format!("packed(In_{cell}({cell}, key))"), "na", "na")
    }

    fn by(cell: &str, news: String, store: &str, load: &str) -> Payload {
        Payload {
            news,
            write: format!("store({cell}, {VALUE}, {store})"),
            read: format!("load({cell}, {load})"),
            spoil: format!("store({cell}, 7, {store})"),
        }
    }

    fn check(&self) -> String {
        format!("assert({} == {VALUE})", self.read)
    }
}

/// Declares and sets up `flags` that carry the news of `payloads`, whose cells are `cells`.
pub(super) fn add_flags(
    dice: &mut Dice,
    program: &mut Program,
    flags: &[String],
    cells: &str,
    payloads: &[&Payload],
) {
    let news: Vec<&str> = payloads.iter().map(|payload| payload.news.as_str()).collect();
    program.declarations.push(format!(
        "protocol Flag({cells}: Loc, key: Ghost) {{ state Down: value == 0; state Up: value >= 1 ** {}; order Down <= Up; }}",
        news.join(" ** ")
    ));
    flags
        .iter()
        .for_each(|flag| program.atomic(dice, flag, &format!("Flag({cells}, key) at Down")));
}

/// Runs `work`, and publishes it by raising `flag`.
pub(super) fn raise(dice: &mut Dice, work: &str, flag: &str) -> String {
    let write = Access::write(dice, flag, 0, 1);
    release(dice, work, &write)
}

/// One sender, one receiver, and between them a thread for each flag but the first.
pub(super) fn chain(dice: &mut Dice, length: usize) -> Program {
    let mut program = Program { promise: Promise::Is(VALUE), ..Program::default() };
    program.tactics.push("ghost key = Token::Held".into());
    let payload = Payload::new(dice, &mut program, "x", "Token::Held");
    let flags: Vec<String> = (0..length).map(|at| format!("f{at}")).collect();
    add_flags(dice, &mut program, &flags, "x", &[&payload]);

    let mut sender = raise(dice, &payload.write, &flags[0]);
    if dice.slips(12) {
        sender += &format!("; {}", payload.spoil);
    }
    program.threads.push(sender);
    for pair in flags.windows(2) {
        let wait = acquire(dice, &pair[0]);
        program.threads.push(raise(dice, &wait, &pair[1]));
    }
    if length == 1 && dice.one_in(4) {
        program.threads.push(bystander(dice, &flags[0]));
    }
    receive(dice, &mut program, &payload, &flags[length - 1]);
    program
}

/// An update that overwrites a raised flag. Under `gps` it must pass on what it read by itself.
fn bystander(dice: &mut Dice, flag: &str) -> String {
    let order = if dice.slips(2) { dice.pick(&["rlx", "acq", "rel"]) } else { "acq_rel" };
    format!("cas({flag}, 1, 2, {order}, rlx)")
}

fn receive(dice: &mut Dice, program: &mut Program, payload: &Payload, flag: &str) {
    let Payload { read, spoil, .. } = payload;
    if dice.one_in(5) {
        program.last = format!("{}; {VALUE}", acquire_for_child(dice, flag, &payload.check()));
        return;
    }
    let wait = acquire(dice, flag);
    program.last = if dice.slips(5) {
        format!("{wait}; {read}; fork {{ {spoil} }}; {read}")
    } else {
        format!("{wait}; {read}")
    };
    if dice.slips(12) {
        program.promise = dice.pick(&[Promise::Is(0), Promise::Below(VALUE)]);
    }
}

/// One sender, and two receivers that each get a cell of their own.
pub(super) fn broadcast(dice: &mut Dice) -> Program {
    let mut program = Program { promise: Promise::Is(VALUE), ..Program::default() };
    program.declarations.push(
        "pcm Halves { elements None, Left, Right, Whole; unit None; compose(Left, Right) = Whole; }"
            .into(),
    );
    program.tactics.push("ghost key = Halves::Whole".into());
    let x = Payload::new(dice, &mut program, "x", "Halves::Left");
    let y = Payload::new(dice, &mut program, "y", "Halves::Right");
    add_flags(dice, &mut program, &["f".into()], "x, y", &[&x, &y]);

    let sender = if dice.slips(10) {
        let fence = dice.with(Half::Release, FENCES);
        format!("{}; fence({fence}); {}; store(f, 1, rlx)", x.write, y.write)
    } else {
        raise(dice, &format!("{}; {}", x.write, y.write), "f")
    };
    let work = if dice.slips(8) { y.spoil.clone() } else { x.check() };
    program.threads.extend([sender, format!("{}; {work}", acquire(dice, "f"))]);
    receive(dice, &mut program, &y, "f");
    program
}
