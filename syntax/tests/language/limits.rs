//! Large scripts load, and absurd ones are refused, on the stack of an ordinary thread.

use palisade_syntax::limits::{CASES, DIGITS, ERRORS, LENGTH, NESTING, TOKENS};
use palisade_syntax::print;

use crate::script::{attempt, errors, loaded};

fn list(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn long_programs_are_ordinary() {
    let params = list(2_000, ", ", |i| format!("p{i}"));
    let lets = list(6_000, " ", |i| format!("let v{i} = load(p{}, na);", i % 2_000));
    let arms = list(2_000, " else ", |i| format!("if v0 == {i} {{ p{i} }}"));
    let script = loaded(&format!("fn f({params}) {{ {lets} {arms} }}"));
    assert_eq!(loaded(&script.printed("f")).declaration("f"), script.declaration("f"));
}

#[test]
fn long_statements_and_many_theorems_are_ordinary() {
    let params = list(2_000, ", ", |i| format!("x{i}: Nat"));
    let cells = list(2_000, " ** ", |i| format!("x{i} |-> {i}"));
    let theorems = list(1_000, "\n", |i| format!("theorem t{i}: P{i} |- true by {{ auto }}"));
    let chain = list(3_000, "\n", |i| format!("pred P{i} = P{};", i + 1));
    let script = loaded(&format!(
        "{theorems} {chain} pred P3000 = pending(emp); theorem t({params}): {cells} |- true by {{}}"
    ));
    assert_eq!(script.theorems().count(), 1_001);
    assert_eq!(print(&script.theorem().claim), format!("{cells} |- true"));
}

/// Each way to nest: what goes before, what repeats on each side of the middle, and what follows.
const NESTS: [[&str; 5]; 16] = [
    ["def d: Int = ", "(", "1", ")", ";"],
    ["def d: Int = ", "-", "d", "", " by {}"],
    ["def d: Int = ", "max(1, ", "1", ")", ";"],
    ["def d: Int = ", "1 + (", "1", ")", ";"],
    ["def d: Int = ", "(", "1", " * 2 + 3)", ";"],
    ["def d: Int = ", "(", "1", ", 2).0", ";"],
    ["def d: Int = ", "if true { ", "1", " } else { 1 }", ";"],
    ["pred p = ", "exists x. ", "emp", "", ";"],
    ["pred p = ", "each i in 0..1. ", "emp", "", ";"],
    ["pred p = ", "□", "emp", "", ";"],
    ["pred p(x: ", "(", "Int", ")", ") = emp;"],
    ["fn f(x) { ", "f(", "1", ")", " }"],
    ["fn f(x) { ", "if x { ", "1", "; }", " }"],
    ["fn f(x) { ", "x && while x { ", "1", "; }", " }"],
    ["theorem t: true by ", "{", "a", "}", ""],
    ["theorem t: true by { ", "have x by ", "a", "", " }"],
];

#[test]
fn nesting_works_up_to_its_limit_and_is_refused_past_it() {
    for [before, open, middle, close, after] in NESTS {
        let text =
            |depth| [before, &open.repeat(depth), middle, &close.repeat(depth), after].concat();
        let depths: Vec<usize> = (0..=NESTING).collect();
        let refused = depths.partition_point(|depth| attempt(&text(*depth), &[]).is_ok());
        assert!(refused > NESTING / 5, "{open} stops at {refused}");
        assert!(errors(&text(refused)).contains("levels of nesting"), "{open}");
    }
    assert!(errors(&format!("pred p = {}", "(".repeat(200_000))).contains("levels of nesting"));
}

#[test]
fn suffixes_count_towards_nesting_across_brackets() {
    let suffixes = format!("{})", ".0".repeat(NESTING / 4));
    let text = format!("pred p = {}x{};", "(".repeat(NESTING / 2), suffixes.repeat(NESTING / 2));
    assert!(errors(&text).contains("levels of nesting"));
}

#[test]
fn absurd_sizes_are_refused() {
    let states = list(CASES + 1, " ", |i| format!("state S{i}: true;"));
    for (text, limit) in [
        (format!("def d: Int = {}1;", "1 + ".repeat(300_000)), format!("{LENGTH} operands")),
        (format!("fn f() {{ {} }}", "0;".repeat(LENGTH + 1)), format!("{LENGTH} statements")),
        (format!("def d: Int = {};", "9".repeat(1_000_000)), format!("{DIGITS} digits")),
        (format!("protocol P {{ {states} }}"), format!("{CASES} states")),
        ("(".repeat(TOKENS), format!("{TOKENS} tokens")),
    ] {
        assert!(errors(&text).contains(&format!("past the limit of {limit}")), "{limit}");
    }
    assert_eq!(errors(&"pred;\n pred p = ;".repeat(1_000)).lines().count(), ERRORS);
}
