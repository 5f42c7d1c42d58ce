//! Scripts that are short, or flat, and would never be finished with.

use crate::sandbox::Sandbox;
use crate::scripts::joined;

const LOGICS: [&str; 3] = ["gps", "lrg", "threads"];

#[track_caller]
fn is_unusable(logic: &str, items: &str, why: &str) {
    let script = format!("logic {logic};\n{items}");
    Sandbox::with(&[("a.pal", &script)]).run("check a.pal").says(2, &["a.pal:2:", why]);
}

#[track_caller]
fn reaches_a_limit(logic: &str, items: &str) {
    let script = format!("logic {logic};\n{items}");
    let run = Sandbox::with(&[("a.pal", &script)]).run("check a.pal --json");
    assert_eq!(run.says(1, &["limit"]).statuses(), ["t unknown"], "{logic}");
}

/// Sixty items, each made by `item` from its own number and that of the one before.
fn doubling(item: impl Fn(usize, usize) -> String) -> String {
    joined(60, "\n", |before| item(before + 1, before))
}

#[test]
fn text_past_a_limit_is_refused_in_each_logic() {
    let nested = format!("{}true{}", "(".repeat(200_000), ")".repeat(200_000));
    for logic in LOGICS {
        is_unusable(logic, &format!("theorem t: {nested} by {{ auto }}"), "levels of nesting");
        let sum = "1 + ".repeat(300_000);
        is_unusable(logic, &format!("theorem t: {sum} 1 == 0 by {{ auto }}"), "operands in a row");
    }
    let crowd = "program p { shared x; thread * 4000000000 { x = 1; } }
        theorem t: p ensures true under sc by { infer }";
    is_unusable("threads", crowd, "1000 threads");
}

#[test]
fn a_number_that_is_squared_again_and_again_reaches_a_limit() {
    let squares = doubling(|this, before| format!("def n{this}: Int = n{before} * n{before};"));
    reaches_a_limit("gps", &format!("def n0: Int = 3; {squares} theorem t: n60 > 0 by {{ auto }}"));
}

#[test]
fn a_message_shows_only_the_start_of_a_long_term() {
    let script =
        format!("logic gps; theorem t(x: Int):\n{} 1 == 0\nby {{ auto }}", "x - ".repeat(9_000));
    let run = Sandbox::with(&[("a.pal", &script)]).run("check a.pal");
    assert!(run.says(1, &["`x - x - x", "…"]).err.len() < 10_000);
}

#[test]
#[ignore = "slow without optimisation"]
fn a_predicate_that_doubles_reaches_a_limit() {
    for (logic, connective) in [("gps", "**"), ("gps", "||"), ("lrg", "**"), ("lrg", "||")] {
        let predicates = doubling(|this, before| {
            format!("pred P{this}(x: Loc) = P{before}(2 * x) {connective} P{before}(2 * x + 1);")
        });
        let theorem = "theorem t(x: Loc): P60(x) |- exists y. y |-> 0 by { auto }";
        reaches_a_limit(logic, &format!("pred P0(x: Loc) = x |-> 0; {predicates} {theorem}"));
    }
}

#[test]
#[ignore = "slow without optimisation"]
fn calls_and_goals_that_double_reach_a_limit() {
    let calls = doubling(|this, before| format!("fn f{this}(x) {{ f{before}(x); f{before}(x) }}"));
    let theorem = "theorem t(x: Loc): { x |-> 0 } f60(x) { true } by { auto }";
    reaches_a_limit("gps", &format!("fn f0(x) {{ store(x, 1, na) }} {calls} {theorem}"));
    let cases = joined(60, "; ", |bound| format!("cases x < {bound}"));
    reaches_a_limit("gps", &format!("theorem t(x: Int): x == x by {{ {cases}; auto }}"));
}

#[test]
fn exploring_a_crowd_stops_and_says_so() {
    let crowd = "logic threads; program p { shared x = 0; thread * 1000 { x = 1; } }";
    let sandbox = Sandbox::with(&[("a.pal", crowd)]);
    for model in ["sc", "pso"] {
        let run = sandbox.run(&format!("explore a.pal --states 2000 --model {model}"));
        run.prints(0, &["not exhaustive"]);
    }
}
