//! The explorer on one core, from reading a litmus test to printing its states.

use crate::measure::{Bench, PALISADE, milliseconds};
use crate::scripts::joined;

const SCALE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/models/benches/scale");

/// One writer and `count` readers, each of which may or may not see the write.
fn readers(count: usize) -> String {
    let load = "int r = atomic_load_explicit(x, memory_order_relaxed);";
    let readers = joined(count, "\n", |i| format!("P{}(atomic_int* x) {{ {load} }}", i + 1));
    let writer = "P0(atomic_int* x) { atomic_store_explicit(x, 1, memory_order_relaxed); }";
    format!("C readers\n{{}}\n{writer}\n{readers}\nexists (1:r=1)\n")
}

pub(crate) fn table() {
    let bench = Bench::new();
    bench.write("readers-20.litmus", &readers(20));
    println!("| Test | Executions | ms | A second | MB |\n|---|---|---|---|---|");
    for name in ["fadd-08", "readers-16", "relay-14", "sb-ring-14", "readers-20"] {
        let path = format!("{}/{name}.litmus", if name == "readers-20" { "." } else { SCALE });
        let mut output = String::new();
        let on_one_core = ["-c", "0", PALISADE, "explore", &path];
        let time = milliseconds(|| output = bench.run("taskset", &on_one_core));
        let observation = output.lines().find(|line| line.starts_with("Observation")).unwrap();
        let counts = observation.rsplit(' ').take(2).map(|count| count.parse::<u32>().unwrap());
        let (executions, memory) = (counts.sum::<u32>(), bench.memory(&["explore", &path]));
        let rate = f64::from(executions) / time;
        println!("| `{name}` | {executions} | {time:.0} | {rate:.0}k | {memory:.0} |");
    }
}

/// The C programs of `benches/scale`, each with its number of threads.
pub(crate) fn c_table() {
    let bench = Bench::new();
    println!("| Program | Threads | Symmetry | Executions | ms | MB |\n|---|---|---|---|---|---|");
    let exhaustive = [("mcs", 5), ("spin", 5), ("ticket", 8), ("treiber", 4)].map(|it| (it, "no"));
    let reduced = [("mcs", 7), ("spin", 7), ("ticket", 14), ("treiber", 5)].map(|it| (it, "yes"));
    for ((name, threads), symmetry) in exhaustive.into_iter().chain(reduced) {
        let path = format!("{}/benches/scale/{name}.c", env!("CARGO_MANIFEST_DIR"));
        let size = format!("-DN={threads}");
        let mut arguments = vec!["explore", "--json", &path, &size];
        arguments.extend((symmetry == "no").then_some("--no-symmetry"));
        let on_one_core = [&["-c", "0", PALISADE], &arguments[..]].concat();
        let mut output = String::new();
        let time = milliseconds(|| output = bench.run("taskset", &on_one_core));
        let verdict: serde_json::Value = serde_json::from_str(&output).unwrap();
        assert_eq!(verdict["verdict"], "safe");
        let (executions, memory) = (&verdict["executions"], bench.memory(&arguments));
        println!(
            "| `{name}.c` | {threads} | {symmetry} | {executions} | {time:.0} | {memory:.0} |"
        );
    }
}
