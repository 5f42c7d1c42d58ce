//! Tasks restated from SV-COMP and from Weaver's benchmarks, each decided by `infer`.

use std::process::Command;

use walkdir::WalkDir;

use crate::measure::{Bench, PALISADE, milliseconds};

const TASKS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/tasks");

pub(crate) fn table() {
    println!("| Task | Verdict | Method | `check`, ms |\n|---|---|---|---|");
    for entry in WalkDir::new(TASKS).min_depth(1).sort_by_file_name() {
        let path = entry.unwrap().into_path();
        let check = |log: &str| {
            Command::new(PALISADE)
                .arg("check")
                .arg(&path)
                .env("PALISADE_LOG", log)
                .output()
                .unwrap()
        };
        let logged = check("palisade_tactics::threads=debug");
        let [out, log] =
            [logged.stdout, logged.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let method = log.split("method=\"").skip(1).last().and_then(|rest| rest.split('"').next());
        let (name, verdict) =
            (path.file_stem().unwrap().display(), out.split_whitespace().last().unwrap());
        println!(
            "| `{name}` | {verdict} | {} | {:.0} |",
            method.unwrap_or(""),
            milliseconds(|| drop(check("")))
        );
    }
    let bench = Bench::new();
    let counter = std::fs::read_to_string(format!("{TASKS}/inc_20.pal")).unwrap();
    for count in ["3", "1000", "n"] {
        bench.write("task.pal", &counter.replace("* 20", &format!("* {count}")));
        println!(
            "| `inc_20` with `thread * {count}` | proved | | {:.0} |",
            bench.time(&["check", "task.pal"])
        );
    }
}
