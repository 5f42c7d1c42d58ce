//! Measures the `palisade` command and its peers, and prints the tables of `docs/figures.md`.
//!
//! It needs `spin`, `cc`, `z3`, `taskset` and GNU `time`.
//! An argument chooses the tables whose names have it.

#[path = "../../tests/lsp/client.rs"]
#[expect(dead_code, reason = "the tests of the server use the rest")]
mod client;
mod editor;
mod explorer;
#[path = "../../tactics/tests/arithmetic/generator.rs"]
mod generator;
mod measure;
mod promela;
mod proofs;
mod scaling;
#[path = "../../tests/limits/scripts.rs"]
mod scripts;
#[path = "../../tactics/tests/z3/smt.rs"]
mod smt;
mod spin;
mod tasks;
mod z3;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    let wanted = std::env::args().skip(1).find(|it| !it.starts_with('-')).unwrap_or_default();
    let tables: [(&str, fn()); 9] = [
        ("proofs", proofs::table),
        ("scaling", scaling::table),
        ("folder", scaling::folder),
        ("editor", editor::table),
        ("explorer", explorer::table),
        ("c", explorer::c_table),
        ("spin", spin::table),
        ("tasks", tasks::table),
        ("z3", z3::table),
    ];
    for (name, table) in tables.into_iter().filter(|(name, _)| name.contains(&wanted)) {
        println!("\n## {name}\n");
        table();
    }
}
