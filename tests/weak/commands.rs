//! The weak models on the command line.

use crate::EXAMPLE;
use crate::sandbox::Sandbox;

const TWICE: &str = "logic threads;
program p { shared x = 0; thread { x = 1; x = 2; } }
theorem last: p ensures x == 2 under graph(tso) by { infer }
";

#[test]
fn two_stores_to_one_slot_get_a_warning_unless_a_fence_is_between() {
    let fenced = TWICE.replace("x = 1;", "x = 1; fence;");
    let idle = fenced.replace("graph(tso)", "timestamps");
    let sandbox = Sandbox::with(&[("a.pal", TWICE), ("b.pal", &fenced), ("c.pal", &idle)]);
    sandbox.run("check a.pal").says(0, &["warning", "store to `x` twice", "x86"]);
    assert!(!sandbox.run("check b.pal").err.contains("warning"));
    sandbox.run("check c.pal").says(0, &["warning", "has no fences"]);
}

#[test]
fn explore_runs_programs_under_the_chosen_model_and_claims_under_their_own() {
    let sandbox = Sandbox::with(&[("a.pal", EXAMPLE.split("program chase").next().unwrap())]);
    let both_miss = "x = 1, y = 1, r0 = 0, r1 = 0\n  x";
    for model in ["timestamps", "graph(tso)", "graph(pso)", "graph(rmo)", "graph(ar)"] {
        let heading = format!("Program store_buffering under {model}");
        let claims =
            ["Theorem one_order_of_stores: no ", "Theorem bad_under_tso: the postcondition"];
        sandbox
            .run(&format!("explore a.pal --model {model}"))
            .prints(1, &[&heading, both_miss])
            .prints(1, &claims);
    }
    assert!(!sandbox.run("explore a.pal").out.contains(both_miss));
}

/// The edges of a drawing, each as its two labels.
fn edges(dot: &str) -> Vec<String> {
    let label =
        |node: &str| dot.split(&format!("{} [label=\"", node.trim())).nth(1)?.split("\\n").next();
    let edge = |line: &str| {
        let (from, to) = line.trim_end_matches(';').split_once(" -> ")?;
        Some(format!("{} -> {}", label(from)?, label(to)?))
    };
    dot.lines().filter_map(edge).collect()
}

#[test]
fn only_tso_draws_an_edge_from_one_turns_reflect_to_the_next() {
    let sandbox = Sandbox::with(&[("a.pal", EXAMPLE)]);
    let across = |arguments: &str| {
        let edges =
            edges(&sandbox.run(&format!("draw a.pal {arguments}")).prints(0, &["digraph"]).out);
        edges.iter().filter(|edge| *edge == "reflect y -> reflect x").count()
    };
    assert_eq!(across("stays_close"), 1);
    assert_eq!(across("chase --unfold 4"), 3);
    assert_eq!(across("bad_under_pso --unfold 4"), 0);
    assert_eq!(across("chase --model graph(pso)"), 0);
}

#[test]
fn a_drawing_takes_the_branches_that_are_asked_for_and_keeps_text_as_text() {
    let text = "logic threads;\nprogram p { shared x = 0; thread {\nif x < 1 { x = 1; } else { x = 2; } } }";
    let sandbox = Sandbox::with(&[("a.pal", text)]);
    sandbox.run("draw a.pal p --else 3 --svg p.svg").prints(0, &[]);
    let svg = sandbox.read("p.svg");
    assert!(svg.contains("if x &lt; 1: false") && svg.contains("x = 2") && !svg.contains("x = 1"));
    sandbox.run("draw a.pal q").says(2, &["is no `program`"]);
    sandbox.run("draw a.pal p --model timestamps").says(2, &["only `graph(…)`"]);
    Sandbox::with(&[("a.pal", EXAMPLE)])
        .run("draw a.pal chase --unfold 4000000000")
        .says(2, &["too many nodes"]);
}
