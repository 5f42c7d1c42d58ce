//! What a user is told when a claim is not proved.

use std::cell::RefCell;

use palisade_syntax::{Disk, Sources};
use palisade_tactics::{Status, check, check_with_progress};

use crate::load;

/// Checks that the claim gets `status`, with a report that has all of `parts` in it.
fn reports(program: &str, claim: &str, status: Status, parts: &[&str]) {
    let text = format!("logic threads;\nprogram p {{\n{program} }}\ntheorem t: p ensures {claim}");
    let (script, sources) = load(&text);
    let checked = check(&script);
    let verdict = &checked.verdicts()[0];
    let error = verdict.diagnostic.as_ref().expect("a reason");
    let mut lines = vec![format!("{} @ {}", error.message, sources.snippet(error.span))];
    lines.extend(
        error.labels.iter().map(|l| format!("{} @ {}", l.message, sources.snippet(l.span))),
    );
    lines.extend(error.notes.iter().chain(&error.help).cloned());
    let report =
        lines.join("\n").split(' ').filter(|w| !w.is_empty()).collect::<Vec<_>>().join(" ");
    assert_eq!(verdict.status, status, "{report}");
    parts.iter().for_each(|part| assert!(report.contains(part), "no `{part}` in\n{report}"));
}

#[test]
fn interference_names_the_assertion_the_statement_and_values() {
    reports(
        "shared x = 0; thread { { x == 0 } skip; { true } } thread { { x == 0 } x = 7; { true } }",
        "true under sc by outline",
        Status::Refused,
        &["thread 0 is interfered with @ x == 0", "thread 1 runs `x = 7`", "from x = 0"],
    );
}

#[test]
fn each_kind_of_fault_in_an_outline_is_named() {
    let faults = [
        ("thread { { x == 1 } skip; { true } }", "false at the start @ x == 1"),
        (
            "thread { { true } x = x + 1; { x == 1 } }",
            "does not follow from the one before it @ x == 1",
        ),
        ("invariant x == 0; thread { { true } x = 1; { true } }", "invariant is not kept @ x == 0"),
        ("thread { { true } assert(x == 0); { true } }", "lets this `assert` fail"),
        ("thread { guarantee x' == x; { true } x = 1; { true } }", "guarantee is not kept"),
        (
            "thread { rely true; { x == 0 } } thread { x = 0; }",
            "not stable under the rely @ x == 0",
        ),
        ("thread { rely x' == x; } thread { guarantee true; x = 0; }", "not respected @ x' == x"),
        ("thread { { true } skip; { true } }", "do not imply the postcondition @ x >= 0"),
        ("thread { x = 1; { x == 1 } } thread { x = 2; }", "after thread 1 runs this @ x = 2"),
    ];
    for (threads, part) in faults {
        let program = format!("shared x = 0; {threads}");
        reports(&program, "x >= 0 under sc by outline", Status::Refused, &[part]);
    }
}

#[test]
fn a_false_claim_gets_an_interleaving_with_lines_and_values() {
    reports(
        "shared x = 0;\nthread { x = 1; }\nthread { assert(x == 0); }",
        "true under sc by infer",
        Status::Refused,
        &[
            "can fail @ assert(x == 0)",
            "thread 0 line 4 x = 1 x = 1",
            "thread 1 line 5 assert(x == 0) fails",
        ],
    );
}

#[test]
fn a_deep_fault_is_found_and_run() {
    reports(
        "shared x = 0; thread { while true { x = x + 1; assert(x != 50000); } }",
        "true under sc by infer",
        Status::Refused,
        &["more steps", "end: x = 50000"],
    );
}

#[test]
fn an_auxiliary_variable_is_caught_where_it_escapes() {
    reports(
        "shared x = 0; aux a = 0; thread { x = 1; if x == 1 { a = 2; x = a; } }",
        "true under sc by infer",
        Status::Refused,
        &["`a` affects a real variable, so it cannot be erased @ x = a"],
    );
}

/// True, but only by a quadratic invariant.
const TRIANGLE: &str = "shared i = 0, s = 0; thread { while i < 100000 { i = i + 1; s = s + i; } }";

#[test]
fn a_search_at_its_limit_says_how_to_raise_it() {
    let claim = "s == 5000050000 under sc by { infer with 1 }";
    reports(TRIANGLE, claim, Status::Unknown, &["limit of 1 round", "`with 2`"]);
}

#[test]
fn a_search_reports_its_progress() {
    let said = RefCell::new(Vec::new());
    let (script, _) = load(include_str!("../scripts/examples/threads/inference.pal"));
    check_with_progress(&script, &|text| said.borrow_mut().push(text.to_owned()));
    assert!(said.borrow().iter().any(|text| text.starts_with("excludes: round 1 of 3")));
}

#[test]
fn calls_cannot_make_a_short_text_a_vast_program() {
    let doubling =
        String::from_iter((0..60).map(|n| format!("proc f{n}() {{ f{0}(); f{0}(); }}", n + 1)));
    let text =
        format!("logic threads; program p {{ {doubling} proc f60() {{ }} thread {{ f0(); }} }}");
    let errors =
        palisade_syntax::load("t.pal", &text, &mut Sources::default(), &Disk).err().unwrap();
    assert!(errors[0].message.contains("past the limit"), "{errors:?}");
}

#[test]
fn a_false_claim_about_any_number_gets_the_number_and_an_interleaving() {
    reports(
        "shared x = 0; thread * n { x = x + 1; assert(x < 3); }",
        "true under sc by infer",
        Status::Refused,
        &["with n = 3", "thread 2 line 3 x = x + 1 x = 3"],
    );
}

#[test]
fn the_search_says_what_it_cannot_handle() {
    let program = "shared a[n] = 0; thread * n { a[tid] = 1; assert(a[tid] == 1); }";
    reports(
        program,
        "true under sc by infer",
        Status::Unknown,
        &["length is not a constant", "`outline`"],
    );
}

#[test]
fn bad_programs_are_refused_where_they_go_wrong() {
    let faults = [
        ("thread * 4000000000 { }", "true", "past the limit of 1000 threads"),
        ("thread * 0 { }", "true", "at least one copy"),
        ("thread { y = 1; }", "true", "unknown variable `y`"),
        ("thread { tid = 1; }", "true", "`tid` cannot be assigned to"),
        ("thread { local x = 1; }", "true", "given twice"),
        ("thread { atomic { { true } } }", "true", "an assertion inside `atomic`"),
        ("thread { local r = 0; } thread { x = r; }", "true", "unknown name `r`"),
        ("thread * 2 { local r = 0; }", "r == 0", "more than one thread"),
        ("thread { { x' == 0 } }", "true", "unknown name `x'`"),
        ("shared m; thread * m { m = 1; }", "true", "so it cannot change"),
        ("aux a; thread * a { }", "true", "only on constants and on `shared` integers"),
        ("thread * n { parallel { } }", "true", "needs a constant number of copies"),
        ("history h; thread * n { }", "true", "a history needs a fixed number"),
        ("history x;", "true", "a variable is called `x` too"),
        (
            "thread * n { { copies(x == 0) == 1 } }",
            "true",
            "`copies` needs a formula about the `pc`",
        ),
        ("thread * n { { other(x) == 1 } }", "true", "`other` needs a local"),
        ("thread * n { local r; { sum_of(r) == 1 } }", "true", "start alike"),
        ("thread { break; }", "true", "no loop around this"),
        ("thread { scope { continue; } }", "true", "no loop around this"),
        ("thread { while true { break 2; } }", "true", "not 2 loops"),
        ("proc f() { break; } thread { while true { f(); } }", "true", "no loop around this"),
        ("thread { return; }", "true", "only in a procedure"),
        ("thread { f(); }", "true", "unknown procedure `f`"),
        ("proc f() { g(); } proc g() { f(); } thread { f(); }", "true", "calls itself"),
        ("proc f() { } proc f() { }", "true", "given twice"),
        ("proc f(v) { v = 1; } thread { f(x); }", "true", "a parameter cannot be assigned to"),
        ("proc f(ref v) { } thread { f(x + 1); }", "true", "a `ref` needs a variable"),
        (
            "shared cells[30] = 0, many; proc f(ref v) { v = 1; } thread * many { f(cells[tid]); }",
            "true",
            "a `ref` needs a variable",
        ),
        ("proc f() { local cells[]; } thread { f(); }", "true", "needs a first value"),
        (
            "proc f() { atomic { return 1; } } thread { x = f(); }",
            "true",
            "cannot go to a shared variable",
        ),
        (
            "proc g() { return 1; } proc f() { atomic { return g(); } } thread { x = f(); }",
            "true",
            "cannot go to a shared variable",
        ),
        ("proc f() { if * { return 1; } } thread { x = f(); }", "true", "without giving a result"),
        (
            "proc f() { return 1; } thread { if f() { } }",
            "true",
            "cannot be called in an expression",
        ),
        ("proc f() { r = 1; } thread { local r = 0; f(); }", "true", "unknown variable `r`"),
        ("thread { atomic { parallel { } } }", "true", "cannot stand in `atomic`"),
        ("shared a[0];", "true", "from 1 to 1000 cells"),
        ("shared a[3] = (1, 2);", "true", "3 cells, and 2 first values"),
        ("shared a[2];", "a[2] == 0", "out of bounds"),
        ("shared a[2]; thread { a = 1; }", "true", "assign to one of its cells"),
        ("thread { x[0] = 1; }", "true", "this is no array"),
    ];
    for (threads, post, part) in faults {
        let text = format!(
            "logic threads; program p {{ shared x = 0; {threads} }}
             theorem t: p ensures {post} under sc by infer"
        );
        let errors = palisade_syntax::load("t.pal", &text, &mut Sources::default(), &Disk).err();
        assert!(errors.iter().flatten().any(|e| e.message.contains(part)), "{part}: {errors:?}");
    }
}
