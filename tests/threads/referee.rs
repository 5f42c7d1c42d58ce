//! Generated programs, on which the interpreter judges the kernel and the search.

use palisade_kernel::{Logic, Theory};
use palisade_models::threads::{Report, explore};
use palisade_syntax::Item;
use palisade_tactics::{Status, check, runnable};

use crate::load;

struct Generator(fastrand::Rng);

impl Generator {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.0.usize(..choices.len())]
    }

    /// `pattern`, with something random for each capital letter.
    fn expand(&mut self, pattern: &str, depth: u32) -> String {
        let mut text = String::new();
        for letter in pattern.chars() {
            let choices: &[&str] = match (letter, depth) {
                ('N', _) => &["0", "1", "2", "-1"],
                ('G', _) => &["x", "y"],
                ('V', _) => &["G", "G", "r"],
                ('E', _) => &["N", "V", "V + N", "V - V", "tid", "max(V, N)", "V % 2", "2 * V"],
                ('C', _) => &["V == E", "V < E", "V != N", "V <= N || V == V"],
                ('P', _) => &["G >= N", "G <= 3", "x + y != N", "G != N || G == N", "x <= y + 2"],
                ('O', _) => &["", "{ true }", "{ G >= -9 }", "{ G <= 9 }", "{ P }"],
                ('A', 0) => &["V = E;"],
                ('A', _) => {
                    &["V = E;", "V = E;", "await(C);", "if C { A A } else { A }", "assert(V != 2);"]
                }
                ('S', 0) => &["V = E;", "a = a + V;"],
                ('S', _) => &[
                    "V = E;",
                    "V = E; S",
                    "await(C);",
                    "assert(V < 4);",
                    "atomic { A a = V; A }",
                    "if C { S } else { }",
                    "if C { } else { S S }",
                    "while i < 2 { i = i + 1; S }",
                    "while G == 1 { }",
                ],
                ('T', _) => &["thread { local r = N, i = 0; O S O S O }"],
                ('U', _) => {
                    &["T T", "T T", "T T T", "thread * 2 { local r = tid, i = 0; O S S O } T"]
                }
                _ => {
                    text.push(letter);
                    continue;
                }
            };
            let choice = self.pick(choices);
            text += &self.expand(choice, depth.saturating_sub("AS".contains(letter).into()));
        }
        text
    }
}

/// The verdict of `tactic` on the claim, and what the interpreter finds.
fn judge(program: &str, post: &str, tactic: &str) -> (Status, Report) {
    let text = format!("logic threads; {program} theorem t: p ensures {post} under sc by {tactic}");
    let (script, _) = load(&text);
    let [Item::Theorem(theorem)] = &script.items[..] else { panic!("{text}") };
    let runnable = runnable(&Theory::new(Logic::Threads), theorem.threads.as_ref().unwrap());
    let report = explore(&runnable.unwrap(), 100_000);
    assert!(report.gaps.is_empty(), "{text}");
    let verdict = check(&script).verdicts()[0].clone();
    match (verdict.status, &report.failure) {
        (Status::Proved, None) | (Status::Refused, Some(_)) => {}
        (Status::Refused, None) if tactic == "outline" => {}
        _ => panic!("{text}\n{verdict:?}\n{report}"),
    }
    (verdict.status, report)
}

fn referee(seeds: std::ops::Range<u64>) {
    let (mut inferred, mut outlined) = (Vec::new(), Vec::new());
    for seed in seeds {
        let mut generator = Generator(fastrand::Rng::with_seed(seed));
        let program = generator.expand("program p { shared x = N, y = 0; aux a = 0; U }", 2);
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
    referee(0..20);
}

#[test]
#[ignore = "slow"]
fn the_same_on_many_more_programs() {
    referee(20..300);
}
