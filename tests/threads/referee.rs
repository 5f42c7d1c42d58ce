//! Generated programs, on which the interpreter judges the kernel and the search.

use palisade_models::threads::Report;
use palisade_tactics::Status;

use crate::generator::{Generator, PLAIN, RICH, explored, script, verdict};

/// The verdict of `tactic` on the claim, and what the interpreter finds.
fn judge(program: &str, post: &str, tactic: &str) -> (Status, Report) {
    let text = script(program, post, tactic);
    let (report, verdict) = (explored(&text), verdict(&text));
    match (verdict.status, &report.failure) {
        (Status::Proved, None) | (Status::Refused, Some(_)) => {}
        (Status::Refused, None) if tactic == "outline" => {}
        _ => panic!("{text}\n{verdict:?}\n{report}"),
    }
    (verdict.status, report)
}

fn referee(pattern: &str, seeds: std::ops::Range<u64>) {
    let (mut inferred, mut outlined) = (Vec::new(), Vec::new());
    for seed in seeds {
        let mut generator = Generator::new(seed);
        let program = generator.program(pattern)[0].clone();
        let post = generator.expand("P", 0);
        let (status, report) = judge(&program, &post, "infer");
        inferred.push(status);
        outlined.push(judge(&program, &post, "outline").0);
        // The kernel's program can end in just the ways that the interpreter's can.
        let ends = report.outcomes.iter().map(|end| format!("x == {} && y == {}", end[0], end[1]));
        let mut ends = Vec::from_iter(ends.collect::<std::collections::BTreeSet<_>>());
        ends.insert(0, "false".to_owned());
        judge(&program, &ends.join(" || "), "infer");
        if ends.len() > 1 {
            ends.remove(generator.0.usize(1..ends.len()));
            assert_eq!(judge(&program, &ends.join(" || "), "infer").0, Status::Refused);
        }
    }
    for verdicts in [inferred, outlined] {
        assert!(verdicts.contains(&Status::Proved) && verdicts.contains(&Status::Refused));
    }
}

#[test]
fn no_proved_claim_is_false_and_no_trace_is_spurious() {
    referee(PLAIN, 0..20);
}

#[test]
fn nor_with_choices_exits_procedures_arrays_and_branches() {
    referee(RICH, 0..10);
}

#[test]
#[ignore = "slow"]
fn the_same_on_many_more_programs() {
    referee(PLAIN, 20..300);
    referee(RICH, 10..100);
}
