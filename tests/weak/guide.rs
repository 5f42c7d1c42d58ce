//! The table in the guide to the weak models.

use std::{env, fs};

use palisade_tactics::Status;

use crate::referee::explored;
use crate::script::{explanation, verdicts};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/weak-models.md");

const MODELS: [&str; 6] =
    ["sc", "timestamps", "graph(tso)", "graph(pso)", "graph(rmo)", "graph(ar)"];

/// Each shape's name, its threads, and the outcome that is asked about.
const SHAPES: [(&str, &[&str], &str); 14] = [
    ("Store buffering", &["x = 1; a = y;", "y = 1; b = x;"], "a == 0 && b == 0"),
    ("…with fences", &["x = 1; fence; a = y;", "y = 1; fence; b = x;"], "a == 0 && b == 0"),
    ("Message passing", &["x = 1; y = 1;", "a = y; b = x;"], "a == 1 && b == 0"),
    ("…with the writer's fence", &["x = 1; fence; y = 1;", "a = y; b = x;"], "a == 1 && b == 0"),
    ("…with both fences", &["x = 1; fence; y = 1;", "a = y; fence; b = x;"], "a == 1 && b == 0"),
    ("…with marks", &["x = 1; release y = 1;", "acquire a = y; b = x;"], "a == 1 && b == 0"),
    ("Load buffering", &["a = x; y = 1;", "b = y; x = 1;"], "a == 1 && b == 1"),
    ("Two loads of one variable", &["x = 1;", "a = x; b = x;"], "a == 1 && b == 0"),
    ("Coherence", &["x = 1; a = x;", "x = 2; b = x;"], "a == 2 && b == 1"),
    ("Two and two stores", &["x = 1; y = 2;", "y = 1; x = 2;"], "x == 1 && y == 1"),
    ("Causality", &["x = 1;", "a = x; y = a;", "b = y; c = x;"], "b == 1 && c == 0"),
    (
        "Independent readers",
        &["x = 1;", "y = 1;", "a = x; b = y;", "c = y; d = x;"],
        "a > b && c > d",
    ),
    (
        "A lost store",
        &["x = 1; x = 2; a = x; b = y;", "y = 1; fence; c = x; d = x;"],
        "a == 2 && b == 0 && c == 0 && d == 1",
    ),
    ("An early store", &["x = 1; y = 1; x = 2;", "c = x; d = y;"], "c == 2 && d == 0"),
];

/// Whether the outcome can happen, on which `infer` and the interpreter must agree.
fn is_allowed(threads: &[&str], outcome: &str, model: &str) -> bool {
    let thread = |code: &&str| {
        let locals = ["a", "b", "c", "d"].into_iter().filter(|r| code.contains(&format!("{r} = ")));
        format!(
            "thread {{ {} {code} }}",
            String::from_iter(locals.map(|r| format!("local {r} = 0;")))
        )
    };
    let text = format!(
        "logic threads; program p {{ shared x = 0, y = 0; {} }}
         theorem t: p ensures !({outcome}) under {model} by {{ infer }}",
        String::from_iter(threads.iter().map(thread))
    );
    let (is_allowed, verdict) = (explored(&text).failure.is_some(), verdicts(&text).remove(0));
    let expected = if is_allowed { Status::Refused } else { Status::Proved };
    assert_eq!(verdict.status, expected, "{text}\n{}", explanation(&verdict));
    is_allowed
}

/// With `UPDATE_DOCS` set, this writes the table instead of comparing it.
#[test]
fn the_table_of_shapes_is_what_the_models_give() {
    let mut table = format!(
        "| Shape | Threads | Outcome | `{}` |\n|{}\n",
        MODELS.join("` | `"),
        "---|".repeat(9)
    );
    for (name, threads, outcome) in SHAPES {
        let cells =
            MODELS.map(|model| if is_allowed(threads, outcome, model) { "yes" } else { "no" });
        table += &format!(
            "| {name} | `{}` | `{outcome}` | {} |\n",
            threads.join("` ∥ `"),
            cells.join(" | ")
        );
    }
    let page = fs::read_to_string(PAGE).unwrap();
    let start = page.find("| Shape |").unwrap();
    let shown = start..=start + page[start..].find("\n\n").unwrap();
    if env::var_os("UPDATE_DOCS").is_some() {
        fs::write(PAGE, page.replacen(&page[shown], &table, 1)).unwrap();
    } else {
        assert_eq!(page[shown], table);
    }
}
