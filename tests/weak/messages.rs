//! What is said of programs, outlines and derivations that are refused.

use palisade_syntax::{Disk, Sources, load};
use palisade_tactics::Status;

use crate::EXAMPLE;
use crate::script::{as_named, explanation, verdicts};

const COHERENCE: &str = include_str!("../../proofs/weak/coherence.pal");
const CHASE: &str = include_str!("../../proofs/weak/chase.pal");

/// Checks that the first theorem of `text` that is not proved is refused with all of `parts`.
#[track_caller]
fn is_refused(text: &str, parts: &[&str]) {
    let verdict = verdicts(text).into_iter().find(|it| it.status != Status::Proved).expect(text);
    let said = explanation(&verdict);
    assert!(
        verdict.status == Status::Refused && parts.iter().all(|it| said.contains(it)),
        "{said}"
    );
}

fn script(threads: &str, model: &str, proof: &str) -> String {
    format!(
        "logic threads; program p {{ shared x = 0, y = 0; {threads} }}
         theorem t: p ensures true under {model} by {{ {proof} }}"
    )
}

#[test]
fn a_statement_that_is_no_one_instruction_is_refused_with_a_hint() {
    for (code, parts) in [
        ("x = y;", ["only one access", "split it"]),
        ("x = x + 1;", ["only one access", "split it"]),
        ("r = x + y;", ["only one access", "split it"]),
        ("if x == y { r = 1; }", ["only one access", "split it"]),
        ("atomic { r = x; x = r + 1; }", ["`atomic` can only", "no atomic updates"]),
        ("atomic { if r == 0 { x = 1; } }", ["`atomic` can only", "no atomic updates"]),
        ("g = x;", ["auxiliary statement cannot", "load the variable"]),
        ("acquire x = 1;", ["can mark only a load", "release x = r"]),
        ("release r = x;", ["can mark only a load", "release x = r"]),
    ] {
        let thread = format!("thread {{ local r = 0; aux g = 0; {code} }}");
        as_named(&script(&thread, "sc", "infer"));
        ["timestamps", "graph(tso)"]
            .map(|model| script(&thread, model, "infer"))
            .iter()
            .for_each(|it| is_refused(it, &parts));
    }
}

#[test]
fn timestamps_refuse_a_loop_that_stores() {
    is_refused(
        &script("thread { while y == 0 { x = 1; } }", "timestamps", "infer"),
        &["a loop cannot store"],
    );
}

#[test]
fn tables_and_sizes_that_cannot_be_used_are_errors() {
    let loads = String::from_iter((0..40).map(|n| format!("local r{n} = x;")));
    for (thread, model, part) in [
        ("", "graph(tsoo)", "unknown table `tsoo`"),
        ("", "graph({ load: reflect; })", "waits for its own store"),
        ("", "graph({ move: same load; })", "compares variables"),
        ("", "graph({ laod: load; })", "a kind of command"),
        (&loads, "graph(rmo)", "limit on the reorderings"),
        (&"x = 1;".repeat(501), "timestamps", "limit on the number of shared accesses"),
    ] {
        let text = script(&format!("thread {{ {thread} }}"), model, "infer");
        let errors = load("test.pal", &text, &mut Sources::default(), &Disk).err().expect(model);
        assert!(errors[0].message.contains(part), "{errors:?}");
    }
}

#[test]
fn an_outline_that_fails_names_the_condition_and_the_store() {
    let reader = "thread { local r = 0; { true } r = x; { true } }";
    for (threads, parts) in [
        ("thread { local r = 0; { x_0 == 0 } r = x; { r == 0 } } thread { { true } x = 1; { true } }".to_owned(), ["condition 1 ", "store `x = 1` of thread 1"]),
        ("thread { { r == 0 } } thread { local r = 0; { true } r = 1; { true } }".to_owned(), ["condition 2 ", "runs `r = 1`"]),
        ("thread { { x_1 == 0 } } thread { { true } x = 1; { true } }".to_owned(), ["condition 3 ", "runs `x = 1`"]),
        (format!("thread {{ {{ r == 0 }} }} {reader}"), ["condition 4 ", "runs `r = x`"]),
        (format!("thread {{ {{ x_1 == 0 && r == 0 }} x = 1; {{ x_1 == 0 }} }} {reader}"), ["condition 5 ", "store `x = 1` of thread 0"]),
        (format!("thread {{ {{ x_1 == 0 }} }} {reader} thread {{ {{ true }} x = 1; {{ true }} }}"), ["condition 6 ", "store `x = 1` of thread 2"]),
    ] {
        is_refused(&script(&threads, "timestamps", "outline"), &parts);
    }
}

#[test]
fn an_outline_cannot_assume_an_order_of_the_stores() {
    is_refused(
        &COHERENCE.replacen("invariant", "invariant t0_x < t1_x; invariant", 1),
        &["false at the start"],
    );
}

#[test]
fn each_premise_of_a_derivation_is_checked() {
    let derivation =
        CHASE.replace("by { infer }", "by { sorry }").replace("theorem stays_close:", "// ");
    for (right, wrong, part) in [
        ("graph(tso)", "graph(pso)", "no sequence of two"),
        ("L-LD r2 <= y + 1;", "L-LD r2 <= y;", "does not establish"),
        ("L-LD r2 <= y + 1;", "L-LD r2 == x;", "not stable under the rely"),
        ("L-LD r2 <= y + 1;", "L-ST r2 <= y + 1;", "is `L-LD`"),
        (
            "L-PR y <= y_0, true, true, true;",
            "L-PR true, true, true, true;",
            "does not keep the guarantee",
        ),
        (
            "L-PR y <= y_0, true, true, true;",
            "L-PR y <= y_0, true, y < y_0, true;",
            "does not imply",
        ),
        ("rely y <= y'", "rely y == y'", "does not imply the others' relies"),
        ("L-SQ x == r1 + 1 && x_0 == x && y == r1;", "L-SQ;", "one assertion for each loop"),
    ] {
        assert!(derivation.contains(right), "{right}");
        is_refused(&derivation.replace(right, wrong), &[part]);
    }
}

#[test]
fn each_premise_about_a_rely_or_a_guarantee_is_checked() {
    let rules = include_str!("scripts/rules.pal");
    let derivation = format!("logic threads; {}", &rules[rules.find("program rising").unwrap()..]);
    for (right, wrong, part) in [
        (
            "true, true, 1 <= x ==> 1 <= x'",
            "true, true, true",
            "thread 1's guarantee does not imply the others' relies",
        ),
        (
            "(1 <= x ==> 1 <= x') && a' == a",
            "x' == x && a' == a",
            "the rely of the goal does not imply",
        ),
        ("(1 <= x ==> 1 <= x') && a' == a", "a' == a", "not stable under the rely"),
        (
            "(1 <= x ==> 1 <= x') && a' == a",
            "(1 <= x ==> 1 <= x') && b' == b",
            "part 1's guarantee does not imply",
        ),
        (
            "1 <= x', true, 3 <= a + b",
            "1 <= x', a' == a, 3 <= a + b",
            "the new guarantee does not imply",
        ),
        ("b <= b' <= b", "b < b'", "the rely of the goal does not imply"),
        ("a' == a && x' == x", "b' == b", "does not keep the guarantee"),
        ("L-WK y == 2", "L-WK y' == 2", "only a rely or a guarantee"),
    ] {
        assert!(derivation.contains(right), "{right}");
        is_refused(&derivation.replace(right, wrong), &[part]);
    }
}

#[test]
fn the_derivation_with_a_history_needs_it() {
    let derivation = include_str!("../../proofs/weak/history.pal");
    is_refused(&derivation.replace("    L-AX;", ""), &["`L-AX`"]);
    is_refused(&derivation.replace("a + b + c <= 2", "a + b + c <= 1"), &["does not follow"]);
    // Node 0 is the store, which runs before its reflect changes `x`.
    is_refused(&derivation.replace("h.2[k] == 1", "h.2[k] == 0"), &["does not establish"]);
    // A rely about `x` alone must let it rise each time, as the reader's last assertion cannot.
    let without = derivation.replace("x' - x <= sent(h') - sent(h)", "x' == x || x' == 1");
    is_refused(&without, &["not stable under the rely"]);
}

#[test]
fn an_outline_can_speak_of_a_history() {
    let threads = "history h; invariant h::length == 0 || h::x[h::length - 1] == x;
                   thread { { true } x = 1; { true } } thread { { true } y = x; { true } }";
    as_named(&script(threads, "sc", "outline"));
    is_refused(
        &script(&threads.replace("== x;", "== y;"), "sc", "outline"),
        &["invariant is not kept"],
    );
}

#[test]
fn the_two_sides_of_a_parallel_graph_must_not_interfere() {
    let proof = "L-PR y == 0, true; L-ST y == 0; L-PR true, true, y == 0, true; { L-RF } { L-LD }";
    is_refused(
        &script("thread { local r = 0; y = 1; r = x; }", "graph({ store: load; })", proof),
        &["`reflect y` interferes with `y == 0`"],
    );
}

#[test]
fn a_loop_whose_turns_overlap_cannot_be_cut() {
    let text =
        script("thread { while true { x = 1; } }", "graph(tso)", "L-PR true, true; L-SQ true");
    is_refused(&text, &["`reflect x` is not ordered", "L-LN with"]);
}

#[test]
fn a_printed_outline_checks() {
    let example = EXAMPLE.replace("{ infer }", "{ infer as script }");
    let shown = Vec::from_iter(as_named(&example).into_iter().flat_map(|verdict| verdict.script));
    assert_eq!(shown.len(), 3);
    shown.iter().for_each(|script| drop(as_named(script)));
}
