//! `infer` beside Spin, each from the text of a program to its verdict.

use palisade_kernel::{Logic, Theory};
use palisade_syntax::{Disk, Item, Sources};

use crate::measure::{Bench, milliseconds};
use crate::promela;

/// Without optimisation the verifier is built sooner, which is what counts for small programs.
const BUILD: &str = "spin -a model.pml && cc -DSAFETY -DNOBOUNDCHECK -o pan pan.c";
const SEARCH: &str = "./pan -E -w20 -m100000";

pub(crate) fn table() {
    let bench = &Bench::new();
    println!(
        "| Program | Palisade, ms | Spin's build, ms | Spin's search, ms |\n|---|---|---|---|"
    );
    for item in include_str!("../../proofs/threads/benchmarks.pal").split("\nprogram ").skip(1) {
        let name = item.split(' ').next().unwrap();
        let script = format!("logic threads; program {item}");
        let (ours, [build, search]) = (check(bench, &script), spin(bench, &script));
        println!("| `{name}` | {ours:.0} | {build:.0} | {search:.0} |");
    }
    for bound in [10, 1_000_000] {
        let threads =
            format!("thread {{ while x < {bound} {{ x = x + 1; }} }} thread {{ x = 25; }}");
        let script = about_x(&threads, &format!("x == 25 || x == 26 || x == {bound}"));
        println!("| `loop1` with a bound of {bound} | {:.0} | | |", check(bench, &script));
    }
    let crowd = about_x("thread * 100 { x = x + 1; }", "x == 100");
    println!("| 100 threads that each add 1 | {:.0} | | |", check(bench, &crowd));
}

fn about_x(threads: &str, post: &str) -> String {
    format!(
        "logic threads; program p {{ shared x = 0; {threads} }}
         theorem t: p ensures {post} under sc by infer"
    )
}

fn check(bench: &Bench, script: &str) -> f64 {
    bench.write("model.pal", script);
    bench.time(&["check", "model.pal"])
}

fn spin(bench: &Bench, script: &str) -> [f64; 2] {
    let script =
        palisade_syntax::load("model.pal", script, &mut Sources::default(), &Disk).unwrap();
    let [Item::Theorem(theorem)] = &script.items[..] else { panic!("one theorem") };
    let program =
        palisade_tactics::runnable(&Theory::new(Logic::Threads), theorem.threads.as_ref().unwrap());
    bench.write("model.pml", &promela::model(&program.unwrap()));
    let mut output = String::new();
    let times =
        [BUILD, SEARCH].map(|line| milliseconds(|| output = bench.run("sh", &["-c", line])));
    let is_whole = !output.contains("too small") && !output.contains("not completed");
    assert!(output.contains("errors: 0") && is_whole, "{output}");
    times
}
