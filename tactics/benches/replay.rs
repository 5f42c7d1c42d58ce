//! Steps a second of replay, parsing included, on a proof that unfolds each of many shared cells.

use criterion::{BenchmarkId, Criterion, Throughput};
use palisade_kernel::archive::Archive;
use palisade_kernel::gps::{GpsRule, Modality};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Declaration, Logic, Op, Result, Sort, Symbol, Term};
use palisade_tactics::{Prover, archive};

fn archive_of(cells: u32) -> Result<String> {
    let mut prover = Prover::new(Logic::Gps);
    let symbol = Symbol { name: "cell".into(), params: [Sort::Int].into(), sort: Sort::Pred };
    let body = Term::of(Op::PointsTo, [&Term::of(Op::Bound(0, Sort::Int), [])?, &Term::int(0)?])?;
    prover.declare(Declaration::Definition { symbol: symbol.clone(), body }, Vec::new())?;
    let mut changes = Vec::new();
    for address in 0..cells {
        let cell = Term::named(&symbol, [Term::int(address)?])?;
        let unfolds = prover.conjunct(&prover.by(SeparationRule::Unfold, [cell], [])?, 0)?;
        changes.push(prover.by(GpsRule::Monotone(Modality::Shareable), [], [&unfolds])?);
    }
    let unfolded = Term::star(changes.iter().map(|change| change.claim().args()[1].clone()))?;
    let proof = (changes.iter())
        .try_fold(prover.reflexive(&unfolded)?, |proof, change| prover.cut(change, &proof))?;
    Ok(archive::write(&prover, [("unfolds", &proof)]))
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("replay");
    for cells in [200, 2_000, 20_000] {
        let text = archive_of(cells).expect("the proof is sound");
        group.throughput(Throughput::Elements(text.matches("\nBy(").count() as u64));
        let replay = || assert!(Archive::parse(&text).and_then(|it| it.replay()).is_ok());
        // A new thread starts with no terms, as a user's replay does.
        group.bench_function(BenchmarkId::new("cells", cells), |bencher| {
            bencher.iter(|| std::thread::scope(|scope| scope.spawn(replay).join().is_ok()));
        });
    }
    group.finish();
    criterion.final_summary();
}
