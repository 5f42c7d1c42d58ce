//! Derivations with fractions, release sequences, stakes, lives and stamps.
//!
//! A *plot*, in `plots/`, is some declarations, a line `---`, and the `step`s of a program with hints
//! for its proof. Its `choices` give correct programs, and *slips* give programs with a bug.
//!
//! The derivation knows no side condition. It offers the kernel each step that the plot asks for, with
//! the best premises that it has, and goes on from whatever the kernel concludes. So only the kernel
//! stands between a slip and a false theorem, which the explorer would then refute.

mod access;
mod choices;
mod gather;
mod ghost;
mod goal;
mod step;
mod thread;
mod world;

use std::collections::HashMap;
use std::fs;
use std::ops::Range;

use fastrand::Rng;
use palisade_tactics::archive;

use self::choices::Choices;
use self::step::Step;
use self::world::{Failure, Outcome, World};
use super::code;
use crate::parallel;
use crate::sandbox::Sandbox;
use crate::trial::{self, DEVICE_RULES};

const PLOTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/referee/derivation/plot/plots");

/// How many programs without a slip, and how many disturbed ones, each seed draws from a plot.
const CORRECT: usize = 3;
const DISTURBED: usize = 3;

/// What became of the programs of some plots.
#[derive(Default)]
struct Tally {
    programs: usize,
    proved: usize,
    /// The archives of the correct programs.
    archives: String,
    /// Each program that is proved and has a bug, or is not what its plot says.
    faults: Vec<String>,
}

/// A plot, and the theory of each text that its declarations have taken so far.
struct Trial {
    name: String,
    choices: Choices,
    worlds: HashMap<String, Outcome<World>>,
    tally: Tally,
}

/// What the kernel and the explorer say of a program.
struct Verdict {
    script: String,
    /// The archive of its safety.
    proof: Outcome<String>,
}

impl Trial {
    /// `None` if the steps are no program.
    fn derive(&mut self, text: &str, change: impl FnOnce(&mut Vec<Step>)) -> Option<Verdict> {
        let (declarations, steps) = text.split_once("---").expect("a plot has two parts");
        let mut steps = step::parse(steps);
        change(&mut steps);
        for text in ["", declarations] {
            self.worlds.entry(text.to_owned()).or_insert_with(|| World::new(text));
        }
        let code = thread::code(self.worlds[""].as_ref().ok()?, &steps, &[]).ok()?;
        let proof = self.worlds[declarations].as_ref().map_err(Failure::clone).and_then(|world| {
            let fact = thread::derive(world, &steps, &code)?;
            assert!(fact.theorem().is_some() && fact.sequent().assumptions.is_empty());
            Ok(archive::write(&world.prover, [("is_safe", &fact)]))
        });
        self.tally.programs += 1;
        self.tally.proved += usize::from(proof.is_ok());
        Some(Verdict {
            script: format!("logic gps;\n{}\n", code::function("main", 0, code)),
            proof,
        })
    }

    /// A program without a slip must be proved, and one with a slip must have a bug.
    fn judge(&mut self, slip: Option<&str>, random: &mut Rng) {
        let text = self.choices.draw(slip, random);
        let verdict = self.derive(&text, |_| ()).unwrap_or_else(|| panic!("no program:\n{text}"));
        let fault = match (verdict.proof, bug(&verdict.script), slip) {
            (Ok(_), Some(bug), _) => format!("a false theorem\n{bug}"),
            (Ok(archive), None, None) => return self.tally.archives.push_str(&archive),
            (_, None, Some(_)) => "the slip gives no bug".to_owned(),
            (Err(Failure::Refused(_)), Some(_), Some(_)) => return,
            (Err(Failure::Refused(reason) | Failure::Malformed(reason)), ..) => reason,
        };
        self.tally.faults.push(format!(
            "{}, {}: {fault}\n{text}",
            self.name,
            slip.unwrap_or("no slip")
        ));
    }

    /// A correct program with a step deleted, repeated or moved must not be both proved and faulty.
    fn judge_disturbed(&mut self, random: &mut Rng) {
        let text = self.choices.draw(None, random);
        if let Some(Verdict { script, proof: Ok(_) }) =
            self.derive(&text, |it| step::disturb(it, random))
            && let Some(bug) = bug(&script)
        {
            self.tally
                .faults
                .push(format!("{}, disturbed: a false theorem\n{bug}\n{script}", self.name));
        }
    }
}

fn bug(script: &str) -> Option<String> {
    trial::explore(&Sandbox::with(&[("it.pal", script)]), "it.pal").bug
}

/// Gives the archives of the correct programs.
fn referee(seeds: Range<u64>) -> String {
    let plots = fs::read_dir(PLOTS).unwrap().map(|entry| entry.unwrap().path());
    let tallies = parallel::map(plots, |path| {
        let text = fs::read_to_string(&path).unwrap();
        let (name, choices) =
            (path.file_name().unwrap().display().to_string(), Choices::parse(&text));
        let slips = Vec::from_iter(choices.slips().into_iter().map(str::to_owned));
        let mut trial = Trial { name, choices, worlds: HashMap::new(), tally: Tally::default() };
        for seed in seeds.clone() {
            let random = &mut Rng::with_seed(seed);
            (0..CORRECT).for_each(|_| trial.judge(None, random));
            slips.iter().for_each(|slip| trial.judge(Some(slip), random));
            (0..DISTURBED).for_each(|_| trial.judge_disturbed(random));
        }
        let Tally { programs, proved, .. } = trial.tally;
        println!("{}: {} slips, {programs} programs, {proved} proved", trial.name, slips.len());
        trial.tally
    });
    let faults = Vec::from_iter(tallies.iter().flat_map(|tally| tally.faults.clone()));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    tallies.into_iter().map(|tally| tally.archives).collect()
}

#[test]
fn no_slip_is_proved_and_each_rule_is_used() {
    // A plot has no `cas_weak`, which is what needs `Choose`. The generated programs use it.
    let unused = trial::unused(DEVICE_RULES, &referee(0..1));
    assert_eq!(unused, ["Choose"]);
}

#[test]
#[ignore = "takes a quarter of a minute"]
fn no_slip_among_many_is_proved() {
    referee(1..6);
}
