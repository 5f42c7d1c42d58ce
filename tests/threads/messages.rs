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
