//! What the front end writes out, against twins that were written out by hand.

use std::collections::BTreeSet;

use palisade_tactics::Status;

use crate::generator::{Generator, RICH, explored, script, verdict};

#[test]
fn procedures_arrays_and_branches_do_what_their_twins_do() {
    for seed in 0..120 {
        let programs = Generator::new(seed).program(RICH);
        let [own, twin] = programs.each_ref().map(|program| {
            let report = explored(&script(program, "true", "infer"));
            (
                BTreeSet::from_iter(report.outcomes.iter().map(|end| end[..4].to_vec())),
                report.failure.is_some(),
            )
        });
        assert_eq!(own, twin, "{programs:#?}");
    }
}

/// The kernel has an array of open length as one map, and the interpreter has one of constant length as cells.
#[test]
fn an_array_of_open_length_does_what_its_cells_do() {
    let mut verdicts = Vec::new();
    for seed in 0..25 {
        let mut generator = Generator::new(seed);
        let code = generator.expand(
            "c[G] = G + N; G = c[G % 3]; if c[1] < G { c[y % 3] = c[0] + 1; } x = x + c[1] + c[2];",
            0,
        );
        let program = |length: &str| {
            format!(
                "program p {{ shared n, x = 1, y = {}, c[{length}] = 1; requires n == 3;
                 thread {{ {{ n == 3 && x == 1 && y == {0} && forall k. 0 <= k < 3 ==> c[k] == 1 }} atomic {{ {code} }} {{ END }} }} }}",
                seed % 5
            )
        };
        let report = explored(&script(
            &program("3").replace("shared n,", "shared n = 3,").replace("END", "true"),
            "true",
            "infer",
        ));
        let end = report.outcomes.first().map(|end| end[1]);
        for (post, is_true) in [(end.unwrap_or(0), end.is_some()), (end.unwrap_or(0) + 1, false)] {
            let text =
                script(&program("n").replace("END", &format!("x == {post}")), "true", "outline");
            verdicts.push(verdict(&text).status);
            assert_eq!(
                verdicts.last(),
                Some(if is_true { &Status::Proved } else { &Status::Refused }),
                "{text}"
            );
        }
    }
    assert!(verdicts.iter().filter(|it| **it == Status::Proved).count() > 5);
}
