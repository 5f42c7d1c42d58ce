//! Local rely-guarantee from end to end: verdicts, messages, archives, and proofs against runs.

mod interleavings;
mod laws;
mod messages;
#[path = "../cli/sandbox.rs"]
#[expect(dead_code, reason = "the tests of the command line use the rest")]
mod sandbox;
mod verdicts;

use sandbox::Sandbox;

/// The worked proofs, each with its archive.
const PROOFS: [(&str, &str, &str); 5] = [
    (
        "fences",
        include_str!("../../proofs/lrg/fences.pal"),
        include_str!("../../proofs/lrg/fences.ron"),
    ),
    ("gcd", include_str!("../../proofs/lrg/gcd.pal"), include_str!("../../proofs/lrg/gcd.ron")),
    (
        "list_gcd",
        include_str!("../../proofs/lrg/list_gcd.pal"),
        include_str!("../../proofs/lrg/list_gcd.ron"),
    ),
    (
        "lock_coupling",
        include_str!("../../proofs/lrg/lock_coupling.pal"),
        include_str!("../../proofs/lrg/lock_coupling.ron"),
    ),
    (
        "treiber",
        include_str!("../../proofs/lrg/treiber.pal"),
        include_str!("../../proofs/lrg/treiber.ron"),
    ),
];

/// A folder with the worked proofs and their archives.
fn proofs() -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    for (name, script, archive) in PROOFS {
        sandbox.write(&format!("{name}.pal"), script);
        sandbox.write(&format!("{name}.ron"), archive);
    }
    sandbox
}
