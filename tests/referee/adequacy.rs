//! Generated programs: none that is proved may race, fault or break its postcondition.

use std::ops::Range;

use crate::generator::{Family, THEOREM};
use crate::parallel;
use crate::sandbox::Sandbox;
use crate::trial::{self, DEVICE_RULES};

/// A loop of updates is explored for this many turns. One that only waits needs no bound.
const TURNS: u32 = 2;

/// Of each family, at least one program in this many must be proved, and as many faulty.
const SHARE: usize = 6;

/// The seeds of each family that the quick tests take.
const QUICK: Range<u64> = 0..25;
const QUICK_WITH_DEVICES: Range<u64> = 0..10;

#[derive(PartialEq, Eq)]
enum Outcome {
    /// With its archive.
    Proved(String),
    Faulty,
    /// It has no bad execution, but the logic or `auto` falls short of it.
    Neither,
}

/// What becomes of one program, or else the evidence that it is both proved and faulty.
fn judge(family: Family, seed: u64) -> Result<Outcome, String> {
    let program = family.generate(seed);
    let script = program.to_string();
    let sandbox = Sandbox::with(&[("program.pal", &script)]);
    let is_proved = trial::proved(&sandbox, "program.pal --emit-beside").contains(&THEOREM.into());
    let behaviour = trial::explore(&sandbox, &format!("program.pal --loop-bound {TURNS}"));
    let broken = behaviour.results.iter().find(|result| !program.promise.holds(**result));
    match behaviour.bug.or(broken.map(|result| format!("`main` can return {result}"))) {
        Some(fault) if is_proved => Err(format!("seed {seed}:\n{script}\n{fault}")),
        Some(_) => Ok(Outcome::Faulty),
        None if is_proved => Ok(Outcome::Proved(sandbox.read("program.ron"))),
        None => Ok(Outcome::Neither),
    }
}

/// Gives the archives of the programs that are proved.
fn referee(family: Family, seeds: Range<u64>) -> String {
    let outcomes = parallel::map(seeds, |seed| judge(family, seed));
    let unsound: Vec<&String> = outcomes.iter().filter_map(|it| it.as_ref().err()).collect();
    assert!(unsound.is_empty(), "{} faulty programs are proved, as {}", unsound.len(), unsound[0]);

    let archives = outcomes.iter().filter_map(|outcome| match outcome {
        Ok(Outcome::Proved(archive)) => Some(archive.as_str()),
        _ => None,
    });
    let archives = Vec::from_iter(archives);
    let faulty = outcomes.iter().filter(|outcome| **outcome == Ok(Outcome::Faulty)).count();
    let (all, proved) = (outcomes.len(), archives.len());
    println!("{family:?}: {all} programs, {proved} proved, {faulty} faulty");
    assert!(proved * SHARE >= all, "too few are proved for this test to say much");
    assert!(faulty * SHARE >= all, "too few are faulty for this test to say much");
    archives.concat()
}

#[test]
fn no_faulty_message_is_proved() {
    referee(Family::Message, QUICK);
}

#[test]
fn no_faulty_relay_is_proved() {
    referee(Family::Relay, QUICK);
}

#[test]
fn no_faulty_broadcast_is_proved() {
    referee(Family::Broadcast, QUICK);
}

#[test]
fn no_faulty_lock_is_proved() {
    referee(Family::Lock, QUICK);
}

#[test]
fn no_faulty_counter_is_proved() {
    referee(Family::Counter, QUICK);
}

#[test]
fn no_faulty_once_is_proved() {
    referee(Family::Once, QUICK);
}

#[test]
fn no_faulty_program_with_a_device_is_proved_and_each_rule_is_used() {
    let archives = Family::DEVICES.map(|family| referee(family, QUICK_WITH_DEVICES));
    // `auto` needs these only for a conclusion about `arriving`, or knowledge in it. The plots use them.
    assert_eq!(
        trial::unused(DEVICE_RULES, &archives.concat()),
        ["ArrivingMove", "ArrivingKnowledge"]
    );
}

#[test]
#[ignore = "takes minutes"]
fn no_faulty_program_is_proved_among_many() {
    for family in Family::BASIC {
        referee(family, QUICK.end..100);
    }
}

#[test]
#[ignore = "takes half a minute"]
fn no_faulty_program_with_a_device_is_proved_among_many() {
    for family in Family::DEVICES {
        referee(family, QUICK_WITH_DEVICES.end..30);
    }
}
