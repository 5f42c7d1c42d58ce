//! Two accesses in one expression have no order between them.

use std::collections::BTreeSet;

use palisade_models::Model;
use palisade_models::litmus::{Cause, Test};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::under;

/// A test of `threads`, in which `ld`, `st`, `add` and `fence` abbreviate the explicit operations.
fn test(threads: &[&str], question: &str) -> String {
    let mut source = "C t\n{ int a[2] = {5, 6}; }\n".to_owned();
    for (number, body) in threads.iter().enumerate() {
        let body = (body.replace("ld(", "atomic_load_explicit("))
            .replace("st(", "atomic_store_explicit(")
            .replace("add(", "atomic_fetch_add_explicit(")
            .replace("fence(", "atomic_thread_fence(");
        source += &format!("P{number}(int* x, int* y, int* z, int* d, int* a) {{ {body} }}\n");
    }
    source + question
}

/// How many executions there are, how many satisfy `condition`, and whether one has a race.
fn counts(model: Model, threads: &[&str], condition: &str) -> (u64, u64, bool) {
    let outcome = under(model, &test(threads, &format!("exists ({condition})")));
    let text = outcome.to_string();
    let positive = text.split("Positive: ").nth(1).unwrap().split(' ').next().unwrap();
    (outcome.executions(), positive.parse().unwrap(), outcome.race().is_some())
}

const WRITER: &str = "st(x, 1, rel); st(y, 1, rel); st(z, 1, rel);";

#[test]
fn every_order_is_taken_and_each_execution_counts_once() {
    for model in Model::ALL {
        for sum in [
            "4 * ld(z, sc) + 2 * ld(y, sc) + ld(x, sc)",
            "4 * ld(z, sc) + (2 * ld(y, sc) + ld(x, sc))",
            "(ld(x, sc) | 4 * ld(z, sc)) + 2 * ld(y, sc)",
        ] {
            let threads = [WRITER, &format!("int r = {sum};")];
            assert_eq!(counts(model, &threads, "1:r=5"), (8, 1, false), "{sum} under {model}");
        }
        let twice = ["st(x, 1, rlx);", "int r = ld(x, rlx) - ld(x, rlx);"];
        assert_eq!(counts(model, &twice, "1:r=1"), (4, 1, false), "{model}");
        let updates = ["int r = add(x, 1, rlx) - add(x, 1, rlx);"];
        assert_eq!(counts(model, &updates, "0:r=1"), (2, 1, false), "{model}");
    }
}

#[test]
fn an_execution_need_not_fit_any_one_order() {
    let writers = ["st(y, 2, rlx); st(x, 1, rel);", "st(x, 2, rlx); st(y, 1, rel);"];
    let asked =
        |reader| counts(Model::Rc11, &[writers[0], writers[1], reader], r"2:r=11 /\ x=2 /\ y=2").1;
    assert_eq!(asked("int r = 10 * ld(x, acq) + ld(y, acq);"), 1);
    assert_eq!(asked("int r = 10 * ld(x, acq); r = r + ld(y, acq);"), 0);
    assert_eq!(asked("int r = ld(y, acq); r = r + 10 * ld(x, acq);"), 0);
}

fn races_after_flag(reader: &str) -> bool {
    let threads = ["*d = 1; a[1] = 1; st(x, 1, rel);", &format!("if (ld(x, rlx)) {{ {reader} }}")];
    counts(Model::Rc11, &threads, "x=1").2
}

#[test]
fn an_acquire_does_not_cover_the_operand_beside_it() {
    for reader in [
        "int r = ld(x, acq) == *d;",
        "int r = *d + ld(x, acq);",
        "*(y + ld(x, acq) - 1) = *d;",
        "st(y + ld(x, acq) - 1, *d, rlx);",
        "int r = (a + ld(x, acq) - 1)[*d];",
        "*d += ld(x, acq);",
    ] {
        assert!(races_after_flag(reader), "{reader}");
    }
}

#[test]
fn what_c_does_order_stays_ordered() {
    for reader in [
        "int r = ld(x, acq) && *d;",
        "int r = !ld(x, acq) || *d;",
        "int r = ld(x, acq) ? *d : 0;",
        "int r = a[ld(x, acq)] + *y;",
        "*d = ld(x, acq);",
        "int r = ld(x, acq) + *y; r = *d;",
        "int r = *y + ld(x, acq); r = *d + *d;",
    ] {
        assert!(!races_after_flag(reader), "{reader}");
    }
}

#[test]
fn fences_and_release_sequences_reach_into_operands() {
    let reader = "int r = ld(x, rlx) + *z; fence(acq); if (r == 2) r = *d;";
    for writer in [
        "*d = 1; fence(rel); int r = add(x, 2, rlx) + *z;",
        "*d = 1; st(x, 0, rel); int r = add(x, 2, rlx) + *z;",
        "*d = 1; int r = add(x, 0, rel) + add(x, 0, rlx); st(x, 2, rlx);",
    ] {
        assert!(!counts(Model::Rc11, &[writer, reader], "x=2").2, "{writer}");
        assert!(counts(Model::Rc11, &[&writer.replace("rel", "rlx"), reader], "x=2").2);
    }
}

#[test]
fn operands_neither_drain_a_buffer_nor_escape_a_fence() {
    let both_miss = |model, between: &str, order: &str| {
        let side = |own, other| {
            format!("st({own}, 1, {order}); {between} int r = ld({other}, {order}) + ld(z, rlx);")
        };
        counts(model, &[&side("x", "y"), &side("y", "x")], r"0:r=0 /\ 1:r=0").1
    };
    assert_eq!([both_miss(Model::Tso, "", "rlx"), both_miss(Model::Rc11, "", "rlx")], [1, 1]);
    assert_eq!([both_miss(Model::Sc, "", "rlx"), both_miss(Model::Rc11, "", "sc")], [0, 0]);
    for model in [Model::Tso, Model::Pso, Model::Rc11] {
        assert_eq!(both_miss(model, "fence(sc);", "rlx"), 0, "{model}");
    }
}

#[test]
fn a_thread_does_not_race_with_itself() {
    assert_eq!(counts(Model::Rc11, &["int r = *x + add(x, 1, rlx);"], "0:r=1"), (2, 1, false));
}

#[test]
fn an_execution_shows_only_the_threads_of_the_test() {
    let source = test(&["*d = 1;", "int r = *x + *d;"], "");
    let shown = under(Model::Rc11, &source).race().unwrap().text("");
    let steps = |line: &str| line.split("  line").next().unwrap().trim_end().to_owned();
    let steps: Vec<String> = shown.lines().map(steps).collect();
    assert_eq!((steps.len(), &*steps[1], &*steps[3]), (6, "P0:", "P1:"), "{shown}");
}

#[test]
fn an_operand_that_assigns_a_register_keeps_its_order_with_a_warning() {
    let source = test(&["int s = (r = *a) + a[1];"], "exists (0:r=5 /\\ 0:s=11)");
    assert_eq!(Test::parse(&source).unwrap().warnings()[0].cause, Cause::Ordered);
    assert!(under(Model::Rc11, &source).to_string().contains("Always 1 0"));
}

fn access() -> impl Strategy<Value = String> {
    let order = || select(&["rlx", "acq_rel", "sc"][..]);
    (select(&["x", "y"][..]), order(), any::<bool>()).prop_map(|(place, order, is_update)| {
        if is_update {
            format!("add({place}, 1, {order})")
        } else {
            format!("ld({place}, {order})")
        }
    })
}

fn statements() -> impl Strategy<Value = String> {
    let others = ["st(x, 7, rlx)", "st(y, 7, rel)", "st(y, 5, sc)", "fence(acq_rel)", "fence(sc)"];
    let statement = prop_oneof![select(others.to_vec()).prop_map(str::to_owned), access()];
    vec(statement, 0..3)
        .prop_map(|all| all.iter().map(|it| format!("s = 10 * s + {it};")).collect())
}

proptest! {
    #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(1), ..Config::default() })]

    /// Either order of two operands gives only outcomes of the two unordered. Nothing else does under
    /// `sc`, and no order matters to relaxed loads of two locations.
    #[test]
    fn unordered_operands_agree_with_their_orders(
        (left, right) in (access(), access()),
        (before, after, second, third) in (statements(), statements(), statements(), statements()),
    ) {
        let outcome = |model, middle: String| {
            let first = format!("int s; {before} {middle} {after}");
            let threads = [&first, &format!("int s; {second}"), &format!("int s; {third}")];
            let source = test(&threads.map(|it| &**it), "locations [0:r; 0:s; 1:s; 2:s; x; y]");
            under(model, &source).to_string()
        };
        let states = |text: String| {
            BTreeSet::from_iter(text.lines().filter(|it| it.ends_with(';')).map(str::to_owned))
        };
        for model in Model::ALL {
            let unordered = states(outcome(model, format!("r = 100 * {left} + {right};")));
            let mut ordered = states(outcome(model, format!("r = 100 * {left}; r += {right};")));
            ordered.extend(states(outcome(model, format!("r = {right}; r += 100 * {left};"))));
            prop_assert!(unordered.is_superset(&ordered), "{model}");
            prop_assert!(model != Model::Sc || unordered == ordered);
        }
        for model in [Model::Rc11, Model::Gps] {
            let together = outcome(model, "r = 100 * ld(x, rlx) + ld(y, rlx);".to_owned());
            let apart = outcome(model, "r = 100 * ld(x, rlx); r += ld(y, rlx);".to_owned());
            prop_assert_eq!(together, apart);
        }
    }
}
