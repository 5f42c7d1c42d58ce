//! Executions a second on one core, from the text of a test to the text of its answer.

use std::num::NonZeroUsize;

use criterion::{Criterion, Throughput};
use palisade_models::Options;
use palisade_models::litmus::{Outcome, Test};

const TESTS: [&str; 4] = [
    include_str!("fadd-08.litmus"),
    include_str!("readers-16.litmus"),
    include_str!("relay-14.litmus"),
    include_str!("sb-ring-14.litmus"),
];

fn explore(source: &str) -> Outcome {
    let options = Options { workers: Some(NonZeroUsize::MIN), ..Options::default() };
    Test::parse(source).unwrap().explore(&options).unwrap()
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("scale");
    for source in TESTS {
        let name = Test::parse(source).unwrap().name().to_owned();
        group.throughput(Throughput::Elements(explore(source).executions()));
        group.bench_function(name, |bencher| bencher.iter(|| explore(source).to_string()));
    }
    group.finish();
    criterion.final_summary();
}
