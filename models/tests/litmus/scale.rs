//! Large tests whose numbers of executions are known.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering};

use palisade_models::litmus::Test;
use palisade_models::{Coverage, Model, Options};

const SB_RING: &str = include_str!("../../benches/scale/sb-ring-14.litmus");

#[test]
fn each_execution_is_visited_once() {
    let families = [
        (include_str!("../../benches/scale/fadd-08.litmus"), (1..=8).product()),
        (include_str!("../../benches/scale/readers-16.litmus"), 1 << 16),
        (include_str!("../../benches/scale/relay-14.litmus"), (1 << 14) - 1),
        (SB_RING, 1 << 14),
    ];
    let options = Options { workers: NonZeroUsize::new(4), ..Options::default() };
    for (source, executions) in families {
        assert_eq!(
            Test::parse(source).unwrap().explore(&options).unwrap().executions(),
            executions
        );
    }
}

#[test]
fn a_read_can_take_any_write_of_a_long_thread() {
    let writer = "atomic_store(x, 1); atomic_thread_fence(sc);".repeat(200);
    let reader = "atomic_store(y, 1); atomic_load(x);";
    for [first, second] in [[reader, &writer], [&writer, reader]] {
        let source = format!(
            "C long\n{{}}\nP0(int* x, int* y) {{ {first} }}\nP1(int* x, int* y) {{ {second} }}"
        );
        for model in Model::ALL {
            assert_eq!(crate::under(model, &source).executions(), 201);
        }
    }
}

#[test]
fn a_long_run_reports_progress() {
    let latest = AtomicU64::new(0);
    let progress = |executions| _ = latest.fetch_max(executions, Ordering::Relaxed);
    let options = Options { progress: Some(&progress), ..Options::default() };
    let outcome = Test::parse(SB_RING).unwrap().explore(&options).unwrap();
    assert!((outcome.executions() / 2..=outcome.executions()).contains(&latest.into_inner()));
}

#[test]
fn a_budget_leaves_the_answer_partial() {
    let options = Options { budget: Some(1_000), ..Options::default() };
    let outcome = Test::parse(SB_RING).unwrap().explore(&options).unwrap();
    assert_eq!(outcome.coverage(), Coverage::OutOfBudget);
    assert!((1..1_000).contains(&outcome.executions()));
}
