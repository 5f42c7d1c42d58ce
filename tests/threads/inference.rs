//! What `infer` prints, and what its proofs cost.

use palisade_kernel::Term;
use palisade_syntax::{Item, Script};
use palisade_tactics::{Status, check};

use crate::load;

const INFERRED: [&str; 4] = [
    include_str!("../scripts/examples/threads/inference.pal"),
    include_str!("../scripts/threads/language.pal"),
    include_str!("../../proofs/threads/benchmarks.pal"),
    include_str!("../scripts/threads/statements.pal"),
];

fn assert_verdicts(text: &str) {
    let checked = check(&load(text).0);
    assert_eq!(checked.verdicts().len(), text.matches("\ntheorem ").count());
    for verdict in checked.verdicts() {
        let due = if verdict.name.starts_with("bad_") { Status::Refused } else { Status::Proved };
        assert_eq!(verdict.status, due, "{verdict:?}");
    }
}

fn statement(script: &Script, name: &str) -> Option<Term> {
    script.items.iter().find_map(|item| match item {
        Item::Theorem(theorem) if *theorem.name == *name => Some(theorem.statement.clone()),
        _ => None,
    })
}

#[test]
fn what_is_found_is_printed_as_a_script_that_proves_the_same() {
    for text in INFERRED {
        let (script, _) = load(&text.replace("{ infer }", "{ infer as script }"));
        let checked = check(&script);
        checked.verdicts().iter().for_each(|v| assert_ne!(v.status, Status::Unknown, "{v:?}"));
        let printed = checked.verdicts().iter().filter_map(|v| Some((&v.name, v.script.as_ref()?)));
        assert!(printed.clone().count() > 2);
        for (name, text) in printed {
            assert_verdicts(text);
            assert_eq!(statement(&load(text).0, name), statement(&script, name), "{text}");
        }
    }
}

#[test]
fn a_printed_claim_reads_back_as_itself() {
    let crowds = include_str!("../scripts/threads/crowds.pal");
    for item in [INFERRED[1], INFERRED[3], crowds].into_iter().flat_map(|text| load(text).0.items) {
        let Item::Theorem(theorem) = item else { continue };
        let header = palisade_syntax::print_statement("again", &theorem.statement);
        let text = format!("logic threads; def double(n: Int): Int = 2 * n; {header} by sorry");
        assert_eq!(statement(&load(&text).0, "again"), Some(theorem.statement.clone()), "{header}");
    }
}

#[test]
fn the_size_of_a_proof_does_not_follow_the_bound_of_a_loop() {
    let steps = |bound: u64| {
        let text = format!(
            "logic threads;
             program p {{ shared x = 0; thread * 2 {{ while x < {bound} {{ x = x + 1; }} }} }}
             theorem t: p ensures {bound} <= x <= {bound} + 1 under sc by infer"
        );
        let checked = check(&load(&text).0);
        assert_eq!(checked.verdicts()[0].status, Status::Proved);
        checked.archive().lines().count()
    };
    assert_eq!(steps(10), steps(1_000_000_000_000));
}

#[test]
fn a_hundred_threads_are_counted() {
    assert_verdicts(
        "logic threads; program p { shared x = 0; thread * 100 { x = x + 1; } }\n\
         theorem all: p ensures x == 100 under sc by infer;\n\
         theorem bad_fewer: p ensures x < 100 under sc by infer",
    );
}
