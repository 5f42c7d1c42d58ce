//! What ten times the input costs.

use crate::measure::{Bench, PALISADE, steps};
use crate::scripts::{self, FAMILIES};

pub(crate) fn table() {
    let bench = Bench::new();
    println!("| Input | `check`, ms | MB | Archive, kB | `replay`, ms | MB | Steps a second |");
    println!("|---|---|---|---|---|---|---|");
    for (name, size, script) in FAMILIES {
        let [small, large] = [size, 10 * size].map(|size| {
            bench.write("a.pal", &script(size));
            let (check, replay) = (["check", "a.pal", "--emit", "."], ["replay", "a.ron"]);
            let (time, memory) = (bench.time(&check), bench.memory(&check));
            let archive = bench.read("a.ron");
            let kilobytes = archive.len() as f64 / 1024.0;
            let row = [time, memory, kilobytes, bench.time(&replay), bench.memory(&replay)];
            let (cells, rate) = (row.map(|it| format!("{it:.0}")), steps(&archive) as f64 / row[3]);
            println!("| {size} {name} | {} | {rate:.0}k |", cells.join(" | "));
            row
        });
        let ratios = large.iter().zip(small).map(|(large, small)| format!("×{:.1}", large / small));
        println!("| | {} | |", ratios.collect::<Vec<_>>().join(" | "));
    }
}

pub(crate) fn folder() {
    let bench = Bench::new();
    bench.write("a.pal", &scripts::relay(3));
    bench.run(PALISADE, &["check", "a.pal", "--emit", "."]);
    let archive = bench.read("a.ron");
    println!("| Archives | `replay`, ms | MB |\n|---|---|---|");
    for count in [100, 1_000, 10_000] {
        (0..count).for_each(|number| bench.write(&format!("all/{number}.ron"), &archive));
        let (time, memory) = (bench.time(&["replay", "all"]), bench.memory(&["replay", "all"]));
        println!("| {count} | {time:.0} | {memory:.0} |");
    }
}
