//! What the searches cost, each from the text of a script to its verdicts.

#[path = "../tests/limits/scripts.rs"]
#[expect(dead_code, reason = "the figures and the tests of scale use the rest")]
mod scripts;

use criterion::Criterion;
use palisade_syntax::{Disk, Sources};
use palisade_tactics::Status;

use crate::scripts::joined;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn check(text: &str) {
    let script = palisade_syntax::load("bench.pal", text, &mut Sources::default(), &Disk).unwrap();
    let checked = palisade_tactics::check(&script);
    assert!(checked.verdicts().iter().all(|verdict| verdict.status == Status::Proved));
}

/// A thousand conjuncts under a modality and behind a definition, against their mirror image.
fn modalities() -> String {
    let left = joined(1_000, " ** ", |i| format!("Cell(a + {i})"));
    let right = joined(1_000, " ** ", |i| format!("shareable(a + {} |-> 0)", 999 - i));
    format!(
        "logic gps; pred Cell(x: Loc) = x |-> 0;
         theorem t(a: Loc): shareable({left}) |- {right} by {{ normalise; frame }}"
    )
}

fn main() {
    let scripts = [
        ("normalise/modalities", &*modalities()),
        ("auto/cells", &scripts::cells(200)),
        ("auto/relay", &scripts::relay(20)),
        ("auto/ticket lock", include_str!("../proofs/algorithms/ticket_lock.pal")),
        ("auto/treiber", include_str!("../proofs/lrg/treiber.pal")),
        ("infer/benchmarks", include_str!("../proofs/threads/benchmarks.pal")),
        ("infer/peterson on graphs", include_str!("../proofs/weak/peterson.pal")),
    ];
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for (name, text) in scripts {
        // A new thread starts with no terms, as a user's check does.
        let on_new_thread = || {
            std::thread::scope(|scope| {
                let builder = std::thread::Builder::new().stack_size(256 << 20);
                builder.spawn_scoped(scope, || check(text)).unwrap().join().unwrap();
            });
        };
        criterion.bench_function(name, |bencher| bencher.iter(on_new_thread));
    }
    criterion.final_summary();
}
