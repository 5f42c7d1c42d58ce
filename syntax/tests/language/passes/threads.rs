//! Calls of the library in the place of `spawn` and `join` keep a generated program's results and bugs.

use std::collections::BTreeSet;

use fastrand::Rng;
use palisade_models::Options;
use palisade_models::machine::{self, Settings};
use palisade_models::script::BugKind;
use palisade_program::machine::{Dialect, lower};
use palisade_program::passes::{self, Threads};
use palisade_program::tree::{Kind, Name, Operation, Program};

use crate::script::{Loaded, attempt};

/// The body of a thread. It may start others, and joins each at most once, in any order.
fn thread(random: &mut Rng, depth: u32, budget: &mut u32) -> String {
    let (mut text, mut handles) = ("let mut sum = 1; ".to_owned(), Vec::new());
    for _ in 0..random.u32(2..5) + 2 * depth {
        let value = match random.u8(..10) {
            0..=2 if depth > 0 && *budget > 0 => {
                *budget -= 1;
                let handle = format!("h{budget}");
                text += &format!("let {handle} = spawn {}; ", thread(random, depth - 1, budget));
                handles.push(handle);
                continue;
            }
            0..=5 if !handles.is_empty() => {
                format!("join({})", handles.swap_remove(random.usize(..handles.len())))
            }
            6 => format!(
                "store(flag, {}, {})",
                random.u8(1..3),
                random.choice(["rlx", "rel"]).unwrap()
            ),
            7 => format!("load(flag, {})", random.choice(["rlx", "acq"]).unwrap()),
            8 => random
                .choice(["store(data, 5, na)", "load(data, na)", "load(data, na)"])
                .unwrap()
                .into(),
            _ => random.choice(["fence(rel)", "fence(acq)", "2"]).unwrap().into(),
        };
        text += &format!("sum = sum * 7 + {value}; ");
    }
    format!("{{ {text}sum }}")
}

fn script(seed: u64) -> String {
    let body = thread(&mut Rng::with_seed(seed), 2, &mut 3);
    format!(
        "use threads;
        fn main() {{
            let data = alloc(1); let flag = alloc(1); store(data, 3, na); store(flag, 0, na);
            {body}
        }}"
    )
}

/// The kinds of bug, or else the results and how many executions give them.
fn behaviour(program: &Program, loaded: &Loaded) -> Result<(Vec<i64>, u64), BTreeSet<BugKind>> {
    let code =
        lower(program, &program.functions["main"], Dialect::Script, &loaded.sources).unwrap();
    let report = machine::explore(&code, &Settings::from(Options::default())).unwrap();
    assert!(report.cuts.is_empty() && report.deadlock.is_none(), "{report:?}");
    match report.bugs.is_empty() {
        true => Ok((report.results().collect(), report.complete)),
        false => Err(report.bugs.iter().map(|bug| bug.kind).collect()),
    }
}

fn joins(program: &Program) -> bool {
    program.functions["main"]
        .body
        .descendants()
        .any(|it| matches!(it.kind, Kind::Do(Operation::Join, ..)))
}

#[test]
fn the_library_does_what_spawn_and_join_do() {
    let (mut safe, mut racy) = (0, 0);
    for seed in 0..200 {
        let text = script(seed);
        let loaded = attempt(&text, &[]).unwrap_or_else(|errors| panic!("{errors}\n{text}"));
        let before = loaded.script.names.program().unwrap();
        let name = |name: &str| -> Name {
            before.functions.keys().find(|it| it.rsplit("::").next() == Some(name)).unwrap().clone()
        };
        let library = Threads { start: name("start"), finish: name("finish"), join: name("join") };
        let mut after = before.clone();
        after.functions.values_mut().for_each(|function| passes::threads(function, &library));
        let expected = behaviour(before, &loaded);
        assert!(!joins(&after));
        assert_eq!(behaviour(&after, &loaded), expected, "seed {seed}:\n{text}");
        *if expected.is_ok() { &mut safe } else { &mut racy } += u32::from(joins(before));
    }
    assert!(safe > 80 && racy > 10, "{safe} safe and {racy} racy programs joined a thread");
}
