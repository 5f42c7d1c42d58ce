//! Each error names its place and its cause.

use proptest::prelude::*;

use crate::round_trip::seeded;
use crate::script::{attempt, errors};

fn assert_errors(cases: &[(&str, &str)]) {
    for (items, expected) in cases {
        let found = errors(items);
        assert!(found.starts_with(expected), "{items}\n  gives {found}\n  not   {expected}");
    }
}

#[test]
fn one_run_reports_an_error_in_each_item() {
    let found = errors(
        "pred A = 1 +;\nfn f() { load(x, na)\nfn g() { 1 }\ntheorm t: true by {}\npred B = $;",
    );
    assert_eq!(
        found.lines().collect::<Vec<_>>(),
        [
            "[;] expected an expression, found `;`",
            "[fn] expected `}`, found `fn`",
            "[theorm] expected an item, found `theorm` (did you mean `theorem`?)",
            "[$] unexpected character `$`",
        ]
    );
    assert_eq!(errors("pred A = a; pred B = b;").lines().count(), 2);
}

#[test]
fn syntax() {
    assert_errors(&[
        ("/* never", "[/] this comment is never closed"),
        ("fn f() { f() f() }", "[f] expected `;`, found `f`"),
        ("fn f(x) { x + 1 = 1 }", "[=] only a variable can be assigned"),
        ("pred P = (emp", "[] expected `,` or `)`, but the file ends"),
        ("pred P = 1 == 1 == 1;", "[==] `==` cannot follow `==`"),
        ("pred P(x) = emp;", "[x] `x` needs a type"),
        ("pred P = 12ab == 1;", "[12ab] `12ab` is not a number"),
        ("def f(n: Nat): Int = n;", "[f(n: Nat): Int] a `def` cannot use `Nat`"),
        ("word 0;", "[0] a word has from 1 to 64 bits"),
    ]);
}

#[test]
fn misspelt_names_get_a_suggestion() {
    assert_errors(&[
        ("pred P(data: Loc) = dtaa |-> 1;", "[dtaa] unknown name `dtaa` (did you mean `data`?)"),
        (
            "pred P = sharable(emp);",
            "[sharable] unknown name `sharable` (did you mean `shareable`?)",
        ),
        ("pred P(x: int) = emp;", "[int] expected a type, found `int` (did you mean `Int`?)"),
        (
            "use tokens; pred P = Held == 1;",
            "[Held] unknown name `Held` (did you mean `Token::Held`?)",
        ),
        ("fn f(x) { laod(x, na) }", "[laod] unknown function `laod` (did you mean `load`?)"),
        ("fn f(flag) { flg }", "[flg] unknown variable `flg` (did you mean `flag`?)"),
        ("fn f() { fence(aquire) }", "[aquire] expected a memory order (did you mean `acquire`?)"),
        (
            "protocol P { state Full: at(0, P, Ful); }",
            "[Ful] `P` has no state `Ful` (did you mean `Full`?)",
        ),
    ]);
}

#[test]
fn sorts() {
    assert_errors(&[
        ("pred P(g: Ghost) = g |-> 1;", "[g] expected an integer, found a ghost name"),
        ("pred P = emp ==> emp;", "[emp] expected a pure formula before `==>`, found an assertion"),
        ("pred P = !emp;", "[emp] expected a pure formula, found an assertion"),
        ("pred P = P(1);", "[P(1)] `P` takes 0 arguments, not 1"),
        (
            "pred P = (1, 2).2 == 0;",
            "[(1, 2)] expected a tuple with a field 2, found a `(Int, Int)`",
        ),
        ("pred P = exists p: Pred. p;", "[p] an assertion cannot quantify over `Pred`"),
        ("pred P = if true { 1 } else { emp };", "[1] expected an assertion, found an integer"),
        ("pred P(g: Ghost) = own(g, 1);", "[1] expected an element of a PCM, found an integer"),
        ("theorem t: emp by {}", "[emp] expected a claim, found an assertion"),
        ("theorem t: { result == 0 } 0 { true } by {}", "[result] unknown name `result`"),
        ("theorem t(g: Ghost): { emp } g { emp } by {}", "[g] a program cannot use `g`"),
    ]);
}

#[test]
fn repeats() {
    assert_errors(&[
        ("pred P = emp; def P: Int = 1;", "[P] `P` is declared twice"),
        ("theorem t: true by {} theorem t: true by {}", "[t] `t` is declared twice"),
        ("pred own = emp;", "[own] `own` is built in"),
        ("pred P(x, x: Int) = emp;", "[x] the name `x` is given twice"),
        ("fn f(x, x) {}", "[x] the name `x` is given twice"),
        ("protocol P { state S: true; state S: true; }", "[S] `S` is given twice"),
        ("protocol P(value: Int) { state S: true; }", "[S] `value` is the value written"),
        ("word 8; word 8;", "[8] the size of a word is given twice"),
    ]);
}

#[test]
fn tables() {
    for (rows, expected) in [
        ("compose(A, B) = A; compose(A, B) = A;", "[compose(A, B)] this row is given twice"),
        ("core(A) = C;", "[C] expected one of the elements of `P`"),
        ("valid(A) = false;", "[valid(A)] `valid` is one formula"),
        ("unit A;", "[unit] the unit is given twice"),
    ] {
        assert_errors(&[(&format!("pcm P {{ elements U, A, B; unit U; {rows} }}"), expected)]);
    }
}

#[test]
fn senseless_actions() {
    for (body, expected) in [
        ("load(x, rel)", "[rel] a load cannot be `rel`"),
        ("store(x, 1, acq_rel)", "[acq_rel] a store cannot be `acq_rel`"),
        ("fence(rlx)", "[rlx] a fence cannot be `rlx`"),
        ("fai(x, na)", "[na] an update cannot be `na`"),
        ("cas(x, 0, 1, sc, rel)", "[rel] a `cas` that fails cannot be `rel`"),
        ("load(x)", "[load(x)] `load` has the wrong arguments (write `load(address, order)`)"),
        ("alloc()", "[alloc()] `alloc` has the wrong arguments"),
        ("x ** 2", "[x ** 2] programs have no `**`"),
        ("{ let y = 1; } y", "[y] unknown variable `y`"),
    ] {
        assert_errors(&[(&format!("fn f(x) {{ {body} }}"), expected)]);
    }
}

#[test]
fn a_damaged_script_loads_or_gets_an_error() {
    let examples = [
        include_str!("examples/message_passing.pal"),
        include_str!("examples/ghost_state.pal"),
        include_str!("examples/spin_lock.pal"),
    ];
    let text = examples.concat().replace("logic gps;", "");
    let pieces: Vec<&str> = text.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
    let edits = prop::collection::vec((0..pieces.len(), 0..pieces.len()), 1..3);
    seeded(300, edits, |edits| {
        let mut damaged = pieces.clone();
        edits.into_iter().for_each(|(to, from)| damaged[to] = pieces[from]);
        let outcome = attempt(&damaged.concat(), &[]).map(|script| script.outline());
        assert!(!outcome.unwrap_or_else(|errors| errors).is_empty());
    });
}
