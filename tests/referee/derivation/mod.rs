//! Generated derivations: whatever the kernel lets two or three threads conclude must be true.
//!
//! No tactic chooses these steps. Each thread claims a location and then visits the others, and after
//! each access it learns all that the rules allow, whichever write it may have met. The program is
//! made from the proof: it branches on each value that it reads, and has `assert(0)` wherever the
//! proof found a value impossible. The explorer then looks for an execution that gets there.
//!
//! These derivations are about ghost state. Those about the five devices follow a `plot`.

mod access;
mod code;
mod forward;
mod pcm;
mod plot;
mod thread;
mod world;

use std::ops::Range;

use self::world::{Cores, World};
use crate::parallel;
use crate::sandbox::Sandbox;

/// How many programs are derived with each PCM.
const PROGRAMS: usize = 10;

/// The seeds of the PCMs that the quick tests take.
const QUICK: Range<u64> = 0..32;

#[derive(Default)]
struct Tally {
    programs: usize,
    /// Those in which the proof rules out a write that the protocol's order allows.
    telling: usize,
    /// The scripts that are proved safe, and have a bad execution.
    false_theorems: Vec<String>,
}

fn referee(seeds: Range<u64>, cores: Cores) -> Tally {
    let tallies = parallel::map(seeds, |seed| {
        let (mut world, mut tally) = (World::new(seed, cores), Tally::default());
        for _ in 0..PROGRAMS {
            let derived = thread::program(&mut world);
            assert!(derived.is_theorem || cores == Cores::Granted);
            tally.programs += 1;
            if derived.exclusions > 0 {
                tally.telling += 1;
                let run = Sandbox::with(&[("it.pal", &derived.script)])
                    .run("explore it.pal --model rc11");
                assert!(run.status <= 1, "{run:#?}");
                let evidence = || format!("seed {seed}:\n{}\n{}", derived.script, run.out);
                tally.false_theorems.extend((run.status == 1).then(evidence));
            }
        }
        tally
    });
    let all = tallies.into_iter().fold(Tally::default(), |all, next| Tally {
        programs: all.programs + next.programs,
        telling: all.telling + next.telling,
        false_theorems: [all.false_theorems, next.false_theorems].concat(),
    });
    let Tally { programs, telling, false_theorems } = &all;
    println!(
        "{programs} derivations, {telling} rule out a write, {} are false",
        false_theorems.len()
    );
    assert!(4 * telling >= *programs, "too few rule anything out for this test to say much");
    all
}

#[test]
fn no_derivation_rules_out_a_real_execution() {
    assert_eq!(referee(QUICK, Cores::AsProved).false_theorems.first(), None);
}

/// The same seeds, with the premise of `OwnCore` granted to every PCM.
#[test]
fn cores_that_do_not_add_up_would_give_a_false_theorem() {
    assert!(!referee(QUICK, Cores::Granted).false_theorems.is_empty());
}

#[test]
#[ignore = "takes a minute"]
fn no_derivation_among_many_rules_out_a_real_execution() {
    assert_eq!(referee(QUICK.end..100, Cores::AsProved).false_theorems.first(), None);
}
