//! Proofs for any number of threads, which the interpreter judges for small numbers.

use palisade_tactics::{Status, check};

use crate::generator::{Generator, claim, explored, script, verdict};
use crate::load;

const CROWD: &str = "program p { shared n, x = 0, y = 0; requires 1 <= n; \
    thread * n { local r = 0, i = 0; K K } thread { G = 0; } }";

const POSTS: [&str; 6] = ["x <= 6 * n", "0 <= x", "x == n", "1 <= x", "y <= n + 2", "true"];

/// Whether the claim in `text` fails for up to so many threads.
fn fails(text: &str, most: u32) -> bool {
    (1..=most).any(|n| {
        explored(&text.replacen("shared n,", &format!("shared n = {n},"), 1)).failure.is_some()
    })
}

fn referee(seeds: std::ops::Range<u64>) {
    let (mut verdicts, mut mutants) = (Vec::new(), Vec::new());
    for seed in seeds {
        let mut generator = Generator::new(seed);
        let (program, post) = (generator.expand(CROWD, 1), POSTS[seed as usize % POSTS.len()]);
        let text = script(&program, post, "{ infer with 1 as script }");
        let found = verdict(&text);
        verdicts.push(found.status);
        // A refusal has been run already, perhaps with more threads.
        assert!(found.status == Status::Refused || !fails(&text, 3), "{text}\n{found:?}");
        let Some(outline) = found.script else { continue };
        assert_eq!(verdict(&outline).status, Status::Proved, "{outline}");
        // The same lemmas must not prove a program that they are false of.
        let (lemmas, code) = outline.split_at(outline.find("thread *").unwrap());
        for (right, wrong) in
            [("x + 1", "x - 1"), ("y == 0", "true"), ("r + 1", "r + 9"), ("y = 0", "x = -1")]
        {
            let mutant = lemmas.to_owned()
                + &code.replacen(right, wrong, 1).replace("{ outline }", "{ outline with 1 }");
            if code.contains(right) && fails(&bare(&mutant), 2) {
                assert_ne!(verdict(&mutant).status, Status::Proved, "{mutant}");
                mutants.push(mutant);
            }
        }
    }
    assert!(
        verdicts.contains(&Status::Proved)
            && verdicts.contains(&Status::Refused)
            && !mutants.is_empty()
    );
}

/// `outline` without its invariants.
fn bare(outline: &str) -> String {
    Vec::from_iter(outline.lines().filter(|line| !line.trim_start().starts_with("invariant")))
        .join("\n")
}

#[test]
fn what_is_proved_for_every_number_holds_for_each_small_one() {
    referee(0..12);
}

#[test]
#[ignore = "slow"]
fn the_same_on_many_more_programs() {
    referee(12..80);
}

#[test]
fn a_thousand_threads_have_as_short_a_proof_as_four() {
    let lines = |count: u32| {
        let program = format!(
            "program p {{ shared x = 0, m = 0; thread * {count} {{
             local t = 0; atomic {{ await(m == 0); m = 1; }} t = x; x = t + 1; m = 0; }} }}"
        );
        let checked = check(&load(&script(&program, &format!("x == {count}"), "infer")).0);
        assert_eq!(checked.verdicts()[0].status, Status::Proved);
        checked.archive().lines().count()
    };
    assert!(lines(1000) <= lines(4) + 20);
}

#[test]
fn a_count_is_open_unless_it_is_a_constant() {
    for (declared, count, is_open) in
        [("", "n", true), ("shared n;", "n + 1", true), ("shared n = 2;", "n", false)]
    {
        let text =
            script(&format!("program p {{ {declared} thread * {count} {{ }} }}"), "true", "infer");
        assert_eq!(claim(&text).has_open_count(), is_open, "{text}");
    }
}
