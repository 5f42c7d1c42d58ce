//! Times `infer` beside Spin, each from the text of a program to its verdict, and prints a table.
//!
//! It needs `spin` and `cc`. Times are the processor's, for user and system, as `bash` reports them.

mod promela;

use std::fs;
use std::path::Path;
use std::process::Command;

use palisade_kernel::{Logic, Theory};
use palisade_syntax::{Disk, Item, Sources};

const CHECK: &str = r#""$PALISADE" check model.pal"#;

/// Without optimisation the verifier is built sooner, which is what counts for small programs.
const SPIN: &str =
    "spin -a model.pml && cc -DSAFETY -DNOBOUNDCHECK -o pan pan.c && ./pan -E -w20 -m100000";

fn main() {
    let benchmarks = include_str!("../../proofs/threads/benchmarks.pal");
    let folder = tempfile::tempdir().unwrap();
    println!("| Program | Palisade, ms | Spin, ms |\n|---|---|---|");
    for item in benchmarks.split("\nprogram ").skip(1) {
        let name = item.split(' ').next().unwrap();
        let script = format!("logic threads; program {item}");
        let (ours, theirs) = (check(folder.path(), &script), spin(folder.path(), &script));
        println!("| `{name}` | {ours:.0} | {theirs:.0} |");
        assert!(ours < theirs, "Spin is ahead on `{name}`");
    }
    println!("| All twelve in one script | {:.0} | |", check(folder.path(), benchmarks));
    for bound in [10, 1_000_000] {
        let threads =
            format!("thread {{ while x < {bound} {{ x = x + 1; }} }} thread {{ x = 25; }}");
        let script = about_x(&threads, &format!("x == 25 || x == 26 || x == {bound}"));
        println!("| `loop1` with a bound of {bound} | {:.0} | |", check(folder.path(), &script));
    }
    let crowd = about_x("thread * 100 { x = x + 1; }", "x == 100");
    println!("| 100 threads that each add 1 | {:.0} | |", check(folder.path(), &crowd));
}

fn about_x(threads: &str, post: &str) -> String {
    format!(
        "logic threads; program p {{ shared x = 0; {threads} }}
         theorem t: p ensures {post} under sc by infer"
    )
}

fn check(folder: &Path, script: &str) -> f64 {
    fs::write(folder.join("model.pal"), script).unwrap();
    milliseconds(folder, CHECK).0
}

fn spin(folder: &Path, script: &str) -> f64 {
    let script =
        palisade_syntax::load("model.pal", script, &mut Sources::default(), &Disk).unwrap();
    let [Item::Theorem(theorem)] = &script.items[..] else { panic!("one theorem") };
    let program =
        palisade_tactics::runnable(&Theory::new(Logic::Threads), theorem.threads.as_ref().unwrap());
    fs::write(folder.join("model.pml"), promela::model(&program.unwrap())).unwrap();
    let (time, output) = milliseconds(folder, SPIN);
    let is_whole = !output.contains("too small") && !output.contains("not completed");
    assert!(output.contains("errors: 0") && is_whole, "{output}");
    time
}

/// The time that `command` takes to succeed, and what it prints.
fn milliseconds(folder: &Path, command: &str) -> (f64, String) {
    let output = Command::new("bash")
        .args(["-c", &format!("TIMEFORMAT='%3U %3S'; time ({command})")])
        .env("PALISADE", env!("CARGO_BIN_EXE_palisade"))
        .env("LC_ALL", "C")
        .current_dir(folder)
        .output()
        .unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert!(output.status.success(), "{command}\n{out}{err}");
    let seconds = err.lines().last().unwrap().split(' ').map(|it| it.parse::<f64>().unwrap());
    (1000.0 * seconds.sum::<f64>(), out)
}
