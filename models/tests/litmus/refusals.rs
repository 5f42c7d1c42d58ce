//! Tests that cannot be used.

use palisade_models::litmus::{Cause, ExploreError, Test};
use palisade_models::{Limit, Options};

fn with_body(body: &str) -> String {
    format!("C t\n{{}}\nP0(int* x) {{ {body} }}\n")
}

#[test]
fn an_error_names_its_cause_and_points_at_it() {
    let cases = [
        ("X86 SB\n{}".to_owned(), "X86", "a test for `X86` is not supported"),
        (String::new(), "", "expected `C` and the test's name, found the end of the test"),
        ("C t\nP0() {}".to_owned(), "P0", "expected the initial state, such as `{}`, found `P0`"),
        ("C t\nVariant=mixed\n{}".to_owned(), "=mixed", "the variant `mixed` is not supported"),
        ("C t\n{ int a[1] = {1, 2}; }".to_owned(), "a", "this is outside the array `a`"),
        (
            "C t\n{}\n#include <x.h>".to_owned(),
            "include",
            "the preprocessor directive `include` is not supported",
        ),
        (
            with_body("WRITE_ONCE(*x, 1);"),
            "WRITE_ONCE",
            "the Linux macro `WRITE_ONCE` is not supported",
        ),
        (with_body("__fence{mb};"), "__fence", "the Linux primitive `__fence` is not supported"),
        (with_body("mtx_lock(x);"), "mtx_lock", "the function `mtx_lock` is not supported"),
        (with_body("while (1) break;"), "break", "the keyword `break` is not supported"),
        ("C t\nUnroll=many\n{}".to_owned(), "=many", "expected a number of turns, found `=many`"),
        (with_body("atomic_load(y);"), "y", "`y` is not a parameter or a variable of this thread"),
        (with_body("") + "exists (x={1,2})", "{", "`[x]` needs one value for each of its cells"),
        (with_body("*y = 1;"), "y", "`y` is not a parameter or a variable of this thread"),
        (with_body("1 = 2;"), "=", "only a variable or a cell of memory can be assigned"),
        (
            with_body("*x = 4294967296;"),
            "4294967296",
            "this is not a number that fits the test's integers",
        ),
        (with_body("*x = 1"), "}", "expected `;`, found `}`"),
        (with_body("/* open"), "/*", "this is never closed"),
        (with_body("") + "P0() {}", "P0", "there is already a thread P0"),
        (with_body("") + "exists (3:r=0)", "3", "there is no thread P3"),
    ];
    for (source, culprit, message) in cases {
        let error = Test::parse(&source).unwrap_err();
        assert_eq!((&source[error.span.clone()], error.to_string().as_str()), (culprit, message));
    }
}

#[test]
fn what_is_too_large_is_refused() {
    let threads: String = (0..300).map(|number| format!("P{number}() {{}}")).collect();
    let deep = ["(", "{", "-", "*", "r=", "x[", "(int)", "if(1)", "1?1:", "atomic_load("];
    let mut cases =
        Vec::from(deep.map(|opening| (with_body(&opening.repeat(50_000)), Limit::Nesting)));
    cases.extend(
        ["(", "~", "x=1=>"]
            .map(|opening| (with_body("") + "exists " + &opening.repeat(200_000), Limit::Nesting)),
    );
    cases.extend([
        (format!("C t\n{{}}\n{threads}"), Limit::Threads),
        ("C t\n{ int a[4000000000]; }".to_owned(), Limit::Cells),
        (" ".repeat(2_000_000), Limit::Bytes),
    ]);
    for (source, limit) in cases {
        assert_eq!(Test::parse(&source).unwrap_err().cause, Cause::Limit(limit), "{source:.40}");
    }
}

#[test]
fn a_fault_is_an_error_with_its_line() {
    let error = |body: &str| {
        Test::parse(&with_body(body)).unwrap().explore(&Options::default()).unwrap_err()
    };
    assert_eq!(error("x[1] = 0;").to_string(), "line 3: access to `x+1`, which is not a variable");
    assert_eq!(error("int r = 1 / *x;").to_string(), "line 3: a divisor is zero");
    assert_eq!(error(&"*x;".repeat(11_000)), ExploreError::Limit(Limit::Events));
}

#[test]
fn a_damaged_test_is_answered_or_refused_within_its_text() {
    let source = "C é\n\"q\"\nK=v\n{ int a[2] = {1, 2}; int *p = &y; 1:q = -1; } (* c *)\n\
        P0(int* a, int* y) { for (int i = 0; i < 2; i++) a[i] += (int) *y ? 1 : 2; }\n\
        P1(int* y, int** p) { do r = atomic_compare_exchange_weak(y, *p, 1); while (!r && q); }\n\
        locations [a[1]; p] filter ~(y=3) exists (1:r=1 \\/ [y]=0 => true)";
    let options = Options { budget: Some(500), ..Options::default() };
    let (mut answered, mut refused) = (0, 0);
    for (at, character) in source.char_indices() {
        let (before, after) = (&source[..at], &source[at + character.len_utf8()..]);
        let patches =
            ["", "(", ")", "*", "{", "}", "[", ";", "=", "9", "é", "&", "++", "\"", ":", "-"];
        for damaged in patches
            .map(|patch| format!("{before}{patch}{after}"))
            .into_iter()
            .chain([before.to_owned()])
        {
            match Test::parse(&damaged) {
                Ok(test) => {
                    answered += usize::from(
                        test.explore(&options)
                            .is_ok_and(|outcome| outcome.to_string().starts_with("Test ")),
                    )
                }
                Err(error) => refused += usize::from(!damaged[error.span].contains('\n')),
            }
        }
    }
    assert!(answered > 100 && refused > 1_000, "{answered} answered, {refused} refused");
}
