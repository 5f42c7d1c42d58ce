//! What the user is told when a script is wrong.

use crate::sandbox::{Run, Sandbox};

#[track_caller]
fn tells(status: i32, items: &str, parts: &[&str]) -> String {
    let script = format!(
        "logic lrg;
        pred Cell(x: Loc) = x |-> _;
        action Up(x: Loc) = exists a. x |-> a ~> x |-> a + 1;
        action Step(x: Loc) = same(Cell(x)) || Up(x);
        {items}"
    );
    let run = Sandbox::with(&[("a.pal", &script)]).run("check a.pal");
    let text = format!("{}{}", run.out, run.err);
    assert!(run.status == status && parts.iter().all(|part| text.contains(part)), "{run:#?}");
    text
}

#[test]
fn an_unstable_assertion_comes_with_the_action_and_two_states() {
    let parts = ["is not stable under `Up(x)`", "before: 1 |-> 4", "after:  1 |-> 5"];
    tells(
        1,
        "theorem t(x: Loc) where x == 1: stable(exists a. x |-> a && a < 5, Step(x)) by { auto }",
        &parts,
    );
}

#[test]
fn a_triple_says_which_duty_it_fails() {
    let triple = |rest: &str| {
        format!("theorem t(x: Loc): rely Step(x) guar Step(x) inv Cell(x) |- {rest} by {{ auto }}")
    };
    tells(1, &triple("{ Cell(x) } [x] = 1 { Cell(x) }"), &["only inside `atomic`"]);
    tells(1, &triple("{ Cell(x) } atomic { [x] = 1 } { Cell(x) }"), &["the guarantee `Step(x)`"]);
    tells(1, &triple("{ Cell(x) } u = 1 { Cell(x) }"), &["does not own `var(u, _)`"]);
    tells(1, &triple("{ x |-> 0 } skip { x |-> 0 }"), &["is not stable under `Up(x)`"]);
    tells(
        1,
        &triple("{ Cell(x) } atomic { [x] = 1 } || skip { Cell(x) }"),
        &["no theorem at hand about the thread"],
    );
    tells(
        1,
        "theorem t(x: Loc): precise(emp || Cell(x)) by { auto }",
        &["may be different parts of one state"],
    );
    tells(
        1,
        "theorem t(x: Loc): fences(Cell(x), Up(x)) by { auto }",
        &["a step that changes nothing"],
    );
}

#[test]
fn a_search_that_has_lost_a_hypothesis_shows_it_and_no_counterexample() {
    let claims = [
        ("(Cell(x) ~> Cell(x)) && Id |- same(Cell(x))", "Id"),
        ("septract(p, Cell(x)) |- x == 0", "septract(p, Cell(x))"),
        ("stable(p, Up(x) ** Id)", "Up(x)"),
    ];
    for (claim, hypothesis) in claims {
        let theorem = format!("theorem t(x: Loc, p: Pred): {claim} by {{ auto }}");
        let text = tells(1, &theorem, &["could not prove", "may still be true"]);
        assert!(!text.contains("is false for") && !text.contains("before:"), "{text}");
        let notes = text.split_once("at hand:").and_then(|(_, rest)| rest.split_once("help:"));
        assert!(notes.is_some_and(|(at_hand, _)| at_hand.contains(hypothesis)), "{text}");
    }
    let factors = "theorem t(p, q, s: Pred): (p ** s) && (q ** s) |- (p && q) ** s by { auto }";
    let text = tells(1, factors, &[]);
    assert!(text.split_once("at hand:").is_some_and(|(_, rest)| rest.contains("&&")), "{text}");
}

#[test]
fn a_refusal_says_what_may_mend_it() {
    let list = "pred L(p: Loc) = (p == 0 && emp) || (exists n. p |-> n ** L(n));
        theorem t(x: Loc): precise(L(x)) by { auto }";
    tells(1, list, &["address 0 can be a cell", "add `x != 0`"]);
    let text = tells(1, "theorem t(x: Loc): precise(emp || Cell(x)) by { auto }", &[]);
    assert!(!text.contains("address 0"), "{text}");
    let stale = "theorem t(x: Loc): rely Step(x) guar Step(x) inv Cell(x) |-
        { var(t, _) ** Cell(x) } atomic { t = [x] } atomic { [x] = t + 1 } { Cell(x) ** true } by { auto }";
    tells(1, stale, &["the guarantee", "state it with `after`"]);
    let adds = "theorem t(x: Loc): emp |- septract(x |-> 1, x |-> 1) by { auto }";
    tells(1, adds, &["no rule says that a state exists"]);
}

#[test]
fn a_script_that_makes_no_sense_is_refused_where_it_goes_wrong() {
    tells(2, "proc p(x) { x = 1 }", &["`x` is not a program variable"]);
    tells(
        2,
        "theorem t(n: Int): { emp } n = 1 { emp } by { auto }",
        &["`n` is not a program variable"],
    );
    tells(2, "proc p(x) { [x] = [x] }", &["load into a variable first"]);
    tells(2, "proc bump { skip } proc p { bumb }", &["did you mean `bump`?"]);
    tells(2, "action A(x: Loc) = Cell(x);", &["expected an action, found an assertion"]);
    tells(1, "proc p { p }", &["cannot call itself"]);
}

#[test]
fn a_local_variable_captures_nothing() {
    let hides =
        ["the local variable `t` hides one that `outer` uses", "this is the global variable"];
    for inner in ["t = 1", "[x] = t", "let v = t", "if t > 0 { skip }", "{ local t } outer2(t)"] {
        let procedures = format!(
            "proc p {{ local t; outer(1) }} proc outer(t) {{ inner(t) }} proc inner(x) {{ {inner} }} \
             proc outer2(x) {{ skip }}"
        );
        tells(2, &procedures, &hides);
    }
    tells(0, "proc p { local t; q(t); r } proc q(t) { [t] = 1 } proc r { local t; t = 1 }", &[]);
    tells(2, "proc p { local t = t + 1 }", &["`t` has no value yet"]);
    tells(2, "proc p(x) { local x }", &["`x` is not a program variable"]);
    let shared = "theorem s: rely same(var(t, _)) guar same(var(t, _)) inv var(t, _) |-
        { var(t, _) } local t; t = 1 { var(t, _) } by { auto }";
    tells(1, shared, &["the shared state may have one of that name"]);
}

#[test]
fn the_log_shows_each_step_each_guess_and_each_use_of_the_normaliser() {
    let script = "logic lrg;
        pred Cell(x: Loc) = x |-> _;
        action Grow(x: Loc) = exists a, b. (x |-> a && a <= b) ~> x |-> b;
        theorem t(x: Loc): rely Grow(x) guar Grow(x) inv Cell(x) |-
            { var(t, _) ** Cell(x) } atomic { t = [x] } t = 0 { var(t, 0) ** Cell(x) } by { auto }";
    let sandbox = Sandbox::with(&[("a.pal", script)]);
    let lines = [
        "prove{claim=fences(Cell(x), Grow(x))}",
        "step{command=t = 0}",
        "weakened the shared state",
        "building an e-graph of=Cell(x)",
    ];
    Run::of(sandbox.command("check a.pal").env("PALISADE_LOG", "trace")).says(0, &lines);
}
