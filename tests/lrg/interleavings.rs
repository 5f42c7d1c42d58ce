//! What is proved of a whole program holds of each of its interleavings.

use crate::proofs;
use crate::sandbox::Sandbox;

/// The value of `variable` in each state in which the `main` of `file` can end. No run may abort.
#[track_caller]
fn finals(sandbox: &Sandbox, file: &str, variable: &str) -> Vec<i64> {
    let run = sandbox.run(&format!("explore {file}"));
    run.prints(0, &["no fault", "ends in"]);
    let start = format!("var({variable}, ");
    let values = run.out.split(&start).skip(1);
    values.map(|rest| rest.split_once(')').unwrap().0.parse().unwrap()).collect()
}

#[test]
fn the_worked_programs_end_as_they_are_proved_to() {
    let sandbox = proofs();
    assert_eq!(finals(&sandbox, "gcd.pal", "result"), [6]);
    assert_eq!(finals(&sandbox, "list_gcd.pal", "result"), [6]);
    assert!(finals(&sandbox, "treiber.pal", "total").iter().all(|total| *total >= 1));
    let items = finals(&sandbox, "treiber.pal", "item");
    assert!(items.contains(&5) && items.contains(&7), "the pop comes first or second");
    let least = finals(&sandbox, "lock_coupling.pal", "least");
    assert!(!least.is_empty() && least.iter().all(|key| *key == 7), "5 is removed, and 7 inserted");
}

#[test]
fn the_concurrent_divisor_is_euclids() {
    let sandbox = proofs();
    let script = sandbox.read("gcd.pal");
    for (m, n, divisor) in [(1, 1, 1), (7, 3, 1), (4, 10, 2), (21, 14, 7)] {
        sandbox.write("other.pal", script.replace("cons(12, 18)", &format!("cons({m}, {n})")));
        assert_eq!(finals(&sandbox, "other.pal", "result"), [divisor]);
    }
}

/// Threads that may or may not keep the guarantee, under claims that may or may not be true.
#[test]
fn no_claim_that_a_run_breaks_is_proved() {
    let bodies = [
        "atomic { T = [x]; [x] = T + 1 }",
        "atomic { T = [x] } atomic { [x] = T + 1 }",
        "atomic { T = [x]; if T < 2 { [x] = 2 } }",
        "atomic { T = [x]; [x] = T - 1 }",
    ];
    let (sandbox, mut proved, mut broken) = (Sandbox::with(&[]), 0, 0);
    for (left, right, least) in bodies.iter().flat_map(|left| {
        bodies.iter().flat_map(move |right| [1, 2].map(|least| (left, right, least)))
    }) {
        let thread = |name: &str, body: &str, least: i64| {
            format!(
                "proc run_{name}(x) {{ {} }}
                theorem {name}_runs(x: Loc): rely Grow(x) guar Grow(x) inv Cell(x) |-
                    {{ var({name}, _) ** AtLeast(x, 0) }} run_{name}(x) {{ var({name}, _) ** AtLeast(x, {least}) }} by {{ auto }}",
                body.replace('T', name)
            )
        };
        let script = format!(
            "logic lrg;
            pred Cell(x: Loc) = x |-> _;
            pred AtLeast(x: Loc, n: Int) = exists a. x |-> a && a >= n;
            action Grow(x: Loc) = exists a, b. (x |-> a && a <= b) ~> x |-> b;
            {} {}
            proc main {{ p = cons(0); let x = p; run_t(x) || run_u(x); total = [x] }}
            theorem whole: {{ var(p, _) ** var(t, _) ** var(u, _) ** var(total, _) }} main
                {{ exists n. var(total, n) ** n >= {least} }} by {{ par_hide t_runs, u_runs; auto }}",
            thread("t", left, least),
            thread("u", right, 0)
        );
        sandbox.write("script.pal", &script);
        let holds = finals(&sandbox, "script.pal", "total").iter().all(|total| *total >= least);
        let is_proved = sandbox.run("check script.pal").status == 0;
        assert!(holds || !is_proved, "{script}");
        (proved, broken) = (proved + usize::from(is_proved), broken + usize::from(!holds));
    }
    assert!(proved >= 6 && broken >= 6, "{proved} proved, {broken} broken");
}

/// Two threads call one procedure, whose local variable has the name of a global one. One of them
/// then reads the cell, and its theorem links what it read to the shared state.
#[test]
fn no_claim_about_local_or_linked_variables_that_a_run_breaks_is_proved() {
    let bodies = [
        "local t; atomic { t = [x]; [x] = t + 1 }",
        "local t = 1; atomic { local u = [x]; [x] = u + t }",
        "local t; atomic { t = [x] } atomic { [x] = t + 1 }",
        "local t = 3; { local t; t = t - 1; atomic { local u = [x]; [x] = u + t } }",
        "{ local t; t = 2 } local t; atomic { local u = [x]; [x] = u + t }",
    ];
    type Relation = fn(i64, i64) -> bool;
    let claims: [(&str, Relation); 4] = [
        ("a <= b", |a, b| a <= b),
        ("a == b", |a, b| a == b),
        ("1 <= a", |a, _| 1 <= a),
        ("b < 0", |_, b| b < 0),
    ];
    let (sandbox, mut proved, mut broken) = (Sandbox::with(&[]), 0, 0);
    for (body, (claim, is_met)) in bodies.iter().flat_map(|body| claims.map(|claim| (body, claim)))
    {
        let script = format!(
            "logic lrg;
            pred Cell(x: Loc) = x |-> _;
            pred AtLeast(x: Loc, n: Int) = exists a. x |-> a && a >= n;
            action Grow(x: Loc) = exists a, b. (x |-> a && a <= b) ~> x |-> b;
            proc add(x) {{ {body} }}
            proc add_and_read(x) {{ add(x); atomic {{ t = [x] }} }}
            theorem adds(x: Loc): rely Grow(x) guar Grow(x) inv Cell(x) |-
                {{ Cell(x) }} add(x) {{ Cell(x) }} by {{ auto }}
            theorem reads(x: Loc): rely Grow(x) guar Grow(x) inv Cell(x) |-
                {{ var(t, _) ** Cell(x) }} add_and_read(x) {{ exists v. var(t, v) ** AtLeast(x, v) }} by {{ auto }}
            proc main {{ local p = cons(0); let x = p; add_and_read(x) || add(x); total = [x]; dispose(x) }}
            theorem whole: {{ var(t, _) ** var(total, _) }} main
                {{ exists a, b. (var(t, a) ** var(total, b)) && {claim} }} by {{ par_hide reads, adds; auto }}"
        );
        sandbox.write("script.pal", &script);
        let [seen, totals] = ["t", "total"].map(|name| finals(&sandbox, "script.pal", name));
        let holds = seen.into_iter().zip(totals).all(|(a, b)| is_met(a, b));
        let is_proved = sandbox.run("check script.pal").status == 0;
        assert!(holds || !is_proved, "{script}");
        (proved, broken) = (proved + usize::from(is_proved), broken + usize::from(!holds));
    }
    assert!(proved >= 3 && broken >= 8, "{proved} proved, {broken} broken");
}

#[test]
fn a_fault_is_shown_with_the_run_that_leads_to_it() {
    let script = "logic lrg;\nproc main {\n p = cons(1);\n { dispose(p) } || { t = [p] }\n}";
    let parts = [
        "fault at line 4: there is no cell at address 10",
        "after line 3: var(p, 10) ** var(t, 0) ** 10 |-> 1",
    ];
    Sandbox::with(&[("a.pal", script)]).run("explore a.pal").prints(1, &parts);
}

#[test]
fn waiting_for_ever_is_a_bug_and_growing_for_ever_is_refused() {
    let explore = |body: &str| {
        Sandbox::with(&[("a.pal", &format!("logic lrg; proc main {{ {body} }}"))])
            .run("explore a.pal")
    };
    explore("t = 1; atomic(t == 0) { skip }").prints(1, &["waits for ever in var(t, 1)"]);
    explore("t = 1; while true { t = t * 2 }").says(2, &["does not fit in 64 bits"]);
    explore("while true { t = cons(0) }").says(2, &["too many states"]);
}
