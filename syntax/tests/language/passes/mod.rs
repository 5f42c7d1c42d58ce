//! Each pass, and the lowering after them, keeps the executions of a generated program.

mod code;
mod erasure;
mod generator;
mod threads;

use palisade_kernel::Declaration;
use palisade_models::Options;
use palisade_models::machine::{self, Settings};
use palisade_program::machine::{Dialect, lower};
use palisade_program::passes::FOR_KERNEL;
use palisade_program::tree::Program;

use crate::script::{Loaded, attempt};

/// The results, how many executions give them, and whether an assertion can fail.
type Behaviour = (Vec<i64>, u64, bool);

fn behaviour(program: &Program, loaded: &Loaded) -> Behaviour {
    let code =
        lower(program, &program.functions["main"], Dialect::Script, &loaded.sources).unwrap();
    let report = machine::explore(&code, &Settings::from(Options::default())).unwrap();
    assert!(report.cuts.is_empty(), "{:?}", report.cuts);
    assert!(
        report.bugs.iter().all(|bug| bug.to_string().contains("assertion")),
        "{:?}",
        report.bugs
    );
    (report.results().collect(), report.complete, !report.bugs.is_empty())
}

fn compare(seeds: std::ops::Range<u64>) {
    let (count, mut changed) = (seeds.end - seeds.start, [0; FOR_KERNEL.len()]);
    for seed in seeds {
        let text = generator::script(seed);
        let loaded = attempt(&text, &[]).unwrap_or_else(|errors| panic!("{errors}\n{text}"));
        let mut program = loaded.script.names.program().unwrap().clone();
        let expected = behaviour(&program, &loaded);
        for ((name, pass), changed) in FOR_KERNEL.iter().zip(&mut changed) {
            let size = |program: &Program| program.functions["f"].body.descendants().count();
            let before = size(&program);
            program.functions.values_mut().for_each(pass);
            *changed += u64::from(size(&program) != before);
            assert_eq!(
                behaviour(&program, &loaded),
                expected,
                "after `{name}`, seed {seed}:\n{text}"
            );
        }
        for declaration in loaded.declarations() {
            if let Declaration::Function(declared) = declaration {
                let function = program.functions.get_mut(&declared.symbol.name).unwrap();
                *function = code::function(declared, function.span);
            }
        }
        assert_eq!(behaviour(&program, &loaded), expected, "as kernel code, seed {seed}:\n{text}");
    }
    assert!(
        changed.iter().all(|changed| *changed > count / 5),
        "a pass had little to do: {changed:?}"
    );
}

#[test]
fn each_pass_keeps_the_executions() {
    compare(0..200);
}

#[test]
#[ignore = "slow"]
fn each_pass_keeps_the_executions_of_many_programs() {
    compare(200..4_000);
}
