//! Steps a second of replay, parsing included, on proofs that unfold many shared cells.
//!
//! `cells` is one theorem about them all, where a step in four cuts into a large `**`. `theorems`
//! has a theorem for every ten.

use criterion::{BenchmarkId, Criterion, Throughput};
use palisade_kernel::archive::Archive;
use palisade_kernel::gps::{GpsRule, Modality};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Declaration, Logic, Op, Result, Sort, Symbol, Term};
use palisade_tactics::{Prover, archive};

fn archive_of(cells: usize, per_theorem: usize) -> Result<String> {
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
    let mut theorems = Vec::new();
    for (number, changes) in changes.chunks(per_theorem).enumerate() {
        let unfolded = Term::star(changes.iter().map(|change| change.claim().args()[1].clone()))?;
        let proof = (changes.iter())
            .try_fold(prover.reflexive(&unfolded)?, |proof, change| prover.cut(change, &proof))?;
        theorems.push((format!("unfolds{number}"), proof));
    }
    Ok(archive::write(&prover, theorems.iter().map(|(name, proof)| (name.as_str(), proof))))
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("replay");
    let wide = [200, 2_000].map(|cells| (BenchmarkId::new("cells", cells), cells, cells));
    let many = [100, 1_000].map(|count| (BenchmarkId::new("theorems", count), 10 * count, 10));
    for (id, cells, per_theorem) in wide.into_iter().chain(many) {
        let text = archive_of(cells, per_theorem).expect("the proof is sound");
        group.throughput(Throughput::Elements(text.matches("\nBy(").count() as u64));
        let replay = || assert!(Archive::parse(&text).and_then(|it| it.replay()).is_ok());
        // A new thread starts with no terms, as a user's replay does.
        group.bench_function(id, |bencher| {
            bencher.iter(|| std::thread::scope(|scope| scope.spawn(replay).join().is_ok()));
        });
    }
    group.finish();
    criterion.final_summary();
}
