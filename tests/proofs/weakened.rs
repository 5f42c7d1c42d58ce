//! The proofs about C say enough: an ordering that a client needs is one that the proof needs.

use crate::parallel;
use crate::repository::{self, files};

/// The function of this weakening, `arc_get_mut`, has no theorem.
const UNSPECIFIED: &str = "arc\t1\t";

#[test]
fn each_weakening_that_is_a_bug_breaks_the_proof_of_its_header() {
    let (table, scripts) = (repository::read("c/tests/mutants.tsv"), files("proofs/c", ".pal"));
    let is_proved = |name: &str| scripts.contains(&format!("proofs/c/{name}.pal"));
    let rows = table.lines().filter(|row| row.ends_with("\tbug") && !row.starts_with(UNSPECIFIED));
    let mut rows: Vec<Vec<&str>> = rows.map(|row| row.split('\t').collect()).collect();
    rows.retain(|row| is_proved(row[0]));
    assert!(rows.len() > 20, "{rows:?}");
    parallel::map(&rows, |row| {
        let [name, position, order, _] = row[..] else { panic!("bad row: {row:?}") };
        let (sandbox, path) = (repository::copy(&["proofs/c"]), format!("proofs/c/{name}.h"));
        let header = sandbox.read(&path);
        let (at, prefix) =
            header.match_indices("memory_order_").nth(position.parse().unwrap()).unwrap();
        let (before, rest) = header.split_at(at + prefix.len());
        let after = rest.trim_start_matches(|it: char| it.is_ascii_lowercase() || it == '_');
        sandbox.write(&path, format!("{before}{order}{after}"));
        let checked = sandbox.run(&format!("check proofs/c/{name}.pal"));
        assert_eq!(checked.status, 1, "{row:?}\n{}", checked.err);
        // The barrier's script has a `try`, so it may fail only at a later tactic.
        assert!(
            name == "barrier" || checked.err.contains(&format!("{name}.h:")),
            "{row:?}\n{}",
            checked.err
        );
    });
}
