//! Generated programs of labels and `goto` give the result of following their jumps by hand.

use fastrand::Rng;
use palisade_c::{Options, Reach};
use palisade_program::tree::Kind;

use crate::Files;

/// A labelled statement. It notes its number, and then may jump while there is fuel.
struct Step {
    target: usize,
    /// It jumps if the log is a multiple of this.
    period: u32,
}

const FUEL: u32 = 12;

fn text(steps: &[Step], random: &mut Rng) -> String {
    let statement = |(at, Step { target, period }): (usize, &Step)| {
        let jump = format!("if (log % {period} == 0 && fuel-- > 0) goto l{target};");
        let jump = match random.u8(..3) {
            0 => format!("for (int i = 0; i < 1; i++) {{ {jump} }}"),
            1 => format!("switch (fuel) {{ case -9: break; default: {jump} }}"),
            _ => jump,
        };
        format!("l{at}: log = (log * 31 + {at}) % 1000003; {jump}\n")
    };
    let body: String = steps.iter().enumerate().map(statement).collect();
    format!("int main(void) {{ int log = 1, fuel = {FUEL};\n{body} return log; }}")
}

fn result(steps: &[Step]) -> i64 {
    let (mut at, mut log, mut fuel) = (0, 1, FUEL);
    while let Some(step) = steps.get(at) {
        log = (log * 31 + at as u32) % 1_000_003;
        let jumps = log % step.period == 0 && fuel > 0;
        (at, fuel) = if jumps { (step.target, fuel - 1) } else { (at + 1, fuel) };
    }
    log.into()
}

#[test]
fn removing_jumps_keeps_the_result() {
    let mut structured = 0;
    for seed in 0..200 {
        let random = &mut Rng::with_seed(seed);
        let count = random.usize(1..7);
        let step = |_| Step { target: random.usize(..count), period: random.u32(1..4) };
        let steps = Vec::from_iter((0..count).map(step));
        let text = text(&steps, random);
        let files = Files(&[("t.c", &text)]);
        let (report, _) = files.explore(&Options::default()).unwrap();
        assert!(report.is_safe() && report.results().eq([result(&steps)]), "seed {seed}:\n{text}");
        let program = files.unit(&Options::default(), Reach::Main).0.unwrap().program;
        let mut parts = program.functions["main"].body.descendants();
        structured += u32::from(!parts.any(|it| matches!(it.kind, Kind::Goto(_))));
    }
    assert!(structured > 50, "only {structured} programs lost all their jumps");
}
