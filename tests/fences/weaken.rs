//! What is weakened, and why the rest stays.

use crate::sandbox::Sandbox;
use crate::{RECEIVE, SEND, passing, rewrite};

#[test]
fn sequential_accesses_become_release_and_acquire() {
    let strong = passing(&SEND.replace("rel", "sc"), &RECEIVE.replace("acq", "sc"));
    let sandbox = Sandbox::with(&[("a.pal", &strong)]);
    let diff = ["--- a.pal\n", "-    store(flag, 1, sc)\n+    store(flag, 1, rel)\n"];
    sandbox.run("fences a.pal").prints(0, &diff);
    assert_eq!(sandbox.read("a.pal"), strong);
    sandbox.run("fences a.pal --write").says(0, &["2 of 3", "has been rewritten"]);
    assert_eq!(sandbox.read("a.pal"), passing(SEND, RECEIVE));
    assert_eq!(sandbox.run("fences a.pal").out, "");
}

#[test]
fn what_must_stay_has_the_execution_that_goes_wrong_without_it() {
    let (run, _) = rewrite(&passing(SEND, RECEIVE));
    run.says(0, &["this must stay `rel`", "this must stay `acq`", "`delivers` is not proved"]);
    assert_eq!(run.err.matches("this execution of `main` then goes wrong").count(), 2);
}

#[test]
fn fences_are_halved_or_removed_and_comments_stay() {
    let send =
        "fence(sc); // early\n    store(data, 42, na);\n    fence(sc);\n    store(flag, 1, rlx)";
    let receive = "repeat { load(flag, acq) };\n    fence(rel);\n    load(data, na)";
    let weakest = "// early\n    store(data, 42, na);\n    fence(rel);\n    store(flag, 1, rlx)";
    let (run, text) = rewrite(&passing(send, receive));
    run.says(0, &["this fence must stay, as `rel`"]);
    assert_eq!(text, passing(weakest, RECEIVE));
}

#[test]
fn a_fence_whose_value_is_used_leaves_its_zero() {
    let script = |body| {
        format!(
            "logic gps;\nfn f() {{ {body} }}\ntheorem t: {{ true }} f() {{ true }} by {{ auto }}"
        )
    };
    for (before, after) in [
        ("let x = fence(sc); x", "let x = 0; x"),
        ("if 1 { 7 } fence(acq)", "if 1 { 7 } 0"),
        ("fence(acq); fence(rel); 3", "3"),
        ("fence(acq)", ""),
    ] {
        let words = |text: String| text.split_whitespace().collect::<String>();
        assert_eq!(words(rewrite(&script(before)).1), words(script(after)));
    }
}

#[test]
fn what_no_execution_needs_is_put_down_to_the_proof() {
    let script = "logic gps;
        fn f() { fence(rel) }
        fn main() { f() }
        theorem t(x: Loc): { x |-> 1 } f() { shareable(x |-> 1) } by { auto }";
    let (run, text) = rewrite(script);
    run.says(0, &["only the proof needs it: no execution of `main` fails"]);
    assert_eq!(text, script);
}

#[test]
fn an_atomic_access_stays_atomic() {
    let script = "logic gps;
        protocol Zero { state Only: value == 0; }
        fn main() { let x = alloc(1); store(x, 0, sc) }
        theorem t: { true } main() { true } by { step; try init Zero at Only; auto }";
    assert!(rewrite(&script.replace("sc)", "na)")).0.status == 0, "`na` would do for the proof");
    assert_eq!(rewrite(script).1, script.replace("sc)", "rlx)"));
}

#[test]
fn what_no_proved_theorem_covers_is_left_alone() {
    let script = passing(SEND, RECEIVE) + "fn spare(x) { fence(sc); load(x, sc) }\n";
    let (run, text) = rewrite(&script);
    run.says(0, &["no proved theorem covers `spare`"]);
    assert_eq!(text, script);
}

#[test]
fn a_weakening_that_would_break_an_unproved_main_is_not_written() {
    let script = passing("store(data, 42, na);\n    barrier();\n    store(flag, 1, rlx)", RECEIVE);
    let script = script.split("theorem").next().unwrap().to_owned()
        + "fn barrier() { fence(rel) }\ntheorem t: { true } barrier() { true } by { auto }";
    let (run, text) = rewrite(&script);
    run.says(1, &["once weakened, it has a bug", "is not written"]);
    assert_eq!(text, script);
}

#[test]
fn a_fence_between_fixed_threads_goes_where_the_model_needs_none() {
    let script = "logic threads;
program p {
    shared x = 0;
    thread {
        x = 1;
        fence;
    }
}
theorem t: p ensures x == 1 under sc by { infer }
";
    assert_eq!(rewrite(script).1, script.replace("        fence;\n", ""));
}

#[test]
fn other_logics_are_refused() {
    rewrite("logic lrg;").0.says(2, &["has no fences to choose"]);
}

/// A `main` that hands over a cell `count` times, with `orders` for each flag's three accesses.
fn handovers(count: usize, [first, raise, wait]: [&str; 3]) -> String {
    let (mut code, mut proof) = (String::new(), String::new());
    for at in 0..count {
        code += &format!(
            "let d{at} = alloc(1); let f{at} = alloc(1); store(f{at}, 0, {first});
            fork {{ store(d{at}, 42, na); store(f{at}, 1, {raise}) }};
            repeat {{ load(f{at}, {wait}) }}; assert(load(d{at}, na) == 42);\n"
        );
        proof +=
            &format!("ghost k{at} = Token::Held; init Flag(d{at} |-> 42, k{at}) at Lowered;\n");
    }
    let theorem = format!("theorem ok: {{ true }} main() {{ true }} by {{ {proof} auto }}");
    format!("logic gps; use flags;\nfn main() {{ {code} }}\n{theorem}")
}

#[test]
fn many_orderings_are_weakened_whether_or_not_executions_can_tell() {
    let whole = |orders| handovers(5, orders);
    let open = |orders| whole(orders).replace("ok: { true }", "ok(p: Pred): { p }");
    let other = |orders| whole(orders).replace("main", "client");
    for script in [&whole as &dyn Fn(_) -> String, &open, &other] {
        let (run, text) = rewrite(&script(["sc"; 3]));
        assert_eq!(text, script(["rlx", "rel", "acq"]));
        assert_eq!(run.says(0, &["15 of 15"]).err.matches("data race on `d").count(), 10);
    }
}

#[test]
fn of_two_things_that_would_each_do_the_ordering_stays() {
    let send = "store(data, 42, na);\n    fence(rel);\n    store(flag, 1, rel)";
    let receive = "repeat { load(flag, acq) };\n    fence(acq);\n    load(data, na)";
    assert_eq!(rewrite(&passing(send, receive)).1, passing(SEND, RECEIVE));
}

#[test]
fn a_weakening_that_would_lose_a_wake_up_is_not_written() {
    let script = "logic gps;
        fn barrier() { fence(sc) }
        fn cell() { let x = alloc(1); store(x, 0, rlx); x }
        fn main() {
            let asleep = cell(); let work = cell(); let bell = cell();
            fork { store(work, 1, rlx); barrier(); if load(asleep, rlx) { store(bell, 1, rlx) } };
            store(asleep, 1, rlx); barrier();
            if !load(work, rlx) { repeat { load(bell, rlx) } }
        }
        theorem t: { true } barrier() { true } by { auto }";
    let (run, text) = rewrite(script);
    run.says(1, &["once weakened, it has a bug", "can never go on"]);
    assert_eq!(text, script);
}

#[test]
fn orderings_are_found_in_assignments_returns_and_counted_loops() {
    let script = |publish: &str, poll: &str| {
        let send = format!(
            "store(data, 42, na);\n    for _ in 0..1 {{ return store(flag, 1, {publish}) }}"
        );
        let receive = format!(
            "let mut seen = 0;\n    while !seen {{ seen |= load(flag, {poll}) }};\n    load(data, na)"
        );
        passing(&send, &receive)
    };
    assert_eq!(rewrite(&script("sc", "sc")).1, script("rel", "acq"));
    rewrite(&script("rel", "rlx")).0.says(1, &["+    while !seen { seen |= load(flag, acq) };"]);
}
