//! The worked proofs: checking each, and replaying each.

use std::fs;

use walkdir::WalkDir;

use crate::measure::{Bench, steps};

const PROOFS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/proofs");

pub(crate) fn table() {
    let bench = Bench::new();
    println!(
        "| Script | `check`, ms | `replay`, ms | Steps | Steps a second |\n|---|---|---|---|---|"
    );
    let mut all_steps = 0;
    for entry in WalkDir::new(PROOFS).sort_by_file_name() {
        let script = entry.unwrap().into_path();
        if script.extension().is_some_and(|it| it == "pal") {
            let archive = script.with_extension("ron");
            let check = bench.time(&["check", script.to_str().unwrap()]);
            let replay = bench.time(&["replay", archive.to_str().unwrap()]);
            let steps = steps(&fs::read_to_string(&archive).unwrap());
            let (name, rate) = (script.strip_prefix(PROOFS).unwrap(), steps as f64 / replay);
            println!(
                "| `proofs/{}` | {check:.0} | {replay:.0} | {steps} | {rate:.0}k |",
                name.display()
            );
            all_steps += steps;
        }
    }
    let [check, replay] = ["check", "replay"].map(|command| bench.time(&[command, PROOFS]));
    println!("| All, on all cores | {check:.0} | {replay:.0} | {all_steps} | |");
}
