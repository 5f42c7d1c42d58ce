//! Each model's translation against an interpreter that shares no code with it.

use palisade_kernel::threads::Model;
use palisade_kernel::threads::graph::{Class, Extent, Table};

use super::executions::{interpreted, starts, translated};
use super::notation::specification;
use crate::support::random::Random;

/// The weak models that have names, and one whose table is empty.
pub(crate) fn weak_models() -> Vec<Model> {
    let tables = [Table::Tso, Table::Pso, Table::Rmo, Table::Ar, Table::Own([].into())];
    tables.map(Model::Graph).into_iter().chain([Model::Timestamps]).collect()
}

/// Checks that the kernel gives `threads` just the executions that it has once it is erased.
#[track_caller]
pub(crate) fn agree(threads: &str, model: &Model) {
    let whole = specification(threads, "true", model.clone()).unwrap();
    assert_eq!(
        translated(&whole),
        interpreted(&whole.erased().unwrap()),
        "{threads} under {model:?}"
    );
}

#[test]
fn an_atomic_block_runs_its_statements_in_turn() {
    for body in [
        "(t.set x (+ x 1)) (t.set y (+ x y)) t.fence (t.set x (+ x y))",
        "(t.if (== x 0) (t.set x 2) (t.set y (+ x 3))) (t.set y (+ x y))",
        "(t.set y 5) (t.if (== x 0) (t.if (== y 5) (t.set y 6) (t.set y 7)) (t.block))",
        "(t.if (== x 0) (t.await (== y 9)) (t.set y 4))",
        "(t.if (== x 2) (t.assert false) (t.block))",
        "(t.await (== x 1)) (t.assert (== x 1))",
        "(t.assert (== x 1)) (t.await (== x 1))",
    ] {
        agree(&format!("(t.atomic {body}) / (t.set x 1)"), &Model::Sc);
    }
}

#[test]
fn control_flows_as_in_the_text() {
    let (one, two) = ("(t.set l (+ l l 1))", "(t.set r (+ r l 2))");
    let branch = format!("(t.if (== x 0) (t.block {one} {two} {one}) (t.block {two} {one}))");
    let turn = format!("(t.block (t.set i (+ i 1)) {branch})");
    for threads in [
        format!("{two} {one} {branch} {two} / (t.set x 1)"),
        format!("{one} {two} (t.while (< i 2) {turn}) {two} / (t.set x 1)"),
        format!("(t.if (== x 0) (t.while (== x 0) (t.block)) (t.block)) {one} / (t.set x 1)"),
    ] {
        agree(&threads, &Model::Sc);
    }
}

#[test]
fn litmus_shapes_have_the_interpreters_outcomes() {
    for threads in [
        "(t.set x 1) (t.set l y) / (t.set y 1) (t.set l x)",
        "(t.set x 1) t.fence (t.set l y) / (t.set y 1) t.fence (t.set l x)",
        "(t.set x 1) (t.set y 1) / (t.set l y) t.fence (t.set r x)",
        "(t.set x 1) t.fence (t.set y 1) / (t.set l y) (t.set r x)",
        "(t.set x 1) (t.release y 1) / (t.acquire l y) (t.set r x)",
        "(t.set l x) (t.set y 1) / (t.set l y) (t.set x 1)",
        "(t.set x 1) (t.set x 2) / (t.set l x) (t.set r x)",
        "(t.set x 1) (t.set l x) / (t.set x 2) (t.set l x)",
        "(t.set x 1) (t.set x 2) (t.set x 3) / (t.set x 4)",
        "(t.set x 4) / (t.set x 1) (t.set x 2) (t.set l x)",
        "(t.set l (+ x 1)) (t.set y l) (t.set l 7) / (t.set x 1)",
        "(t.set l x) (t.set r 1) (t.set y 1) / (t.set l y) t.fence (t.set x 1)",
        "(t.if (== x 0) (t.set y 1) (t.set y 2)) (t.set l y) / (t.set x 1) (t.set y 3)",
        "(t.await (== y 1)) (t.assert (== x 1)) / (t.set x 1) (t.set y 1)",
        "(t.assert (< x 1)) / (t.set x 1)",
        "(t.set x 1) (t.assert (< 0 x)) / (t.set x 2)",
        "(t.set x 1) (t.set l (+ x 1))",
        "(t.await (== y 1)) (t.assert (< x 1)) / (t.set y 1) (t.await (== y 2)) (t.set x 1)",
        "(t.while (== y 0) (t.set l x)) (t.set r x) / (t.set x 1) (t.set y 1)",
    ] {
        weak_models().iter().for_each(|model| agree(threads, model));
    }
}

#[test]
fn auxiliary_statements_run_in_every_model() {
    for model in weak_models() {
        let can_fail = |value: u8| {
            let text = format!(
                "(t.set w (+ w 1)) (t.atomic (t.set l x) (t.set w (+ w 1))) (t.assert (== w {value}))"
            );
            translated(&specification(&text, "true", model.clone()).unwrap()).can_fail
        };
        assert_eq!([can_fail(1), can_fail(2)], [true, false], "{model:?}");
    }
}

/// Two stores can be put among three in ten ways.
#[test]
fn timestamps_start_in_each_order_that_the_threads_keep() {
    let text = "(t.set x 1) (t.set x 2) / (t.set x 3) (t.set x 4) (t.set x 5)";
    let system = specification(text, "true", Model::Timestamps).unwrap().system().unwrap();
    assert_eq!(starts(&system).len(), 10);
}

fn any_table(random: &Random) -> Model {
    use Class::*;
    let classes = [Move, Load, Acquire, Store, Release, Reflect, Fence, Guard];
    let pairs = classes.iter().flat_map(|earlier| classes.map(|later| (*earlier, later)));
    let extents = [None, None, None, Some(Extent::Always), Some(Extent::SameVariable)];
    let cells = pairs.filter(|(earlier, later)| *later != Reflect || *earlier == Reflect);
    let cells = cells.filter_map(|(earlier, later)| Some((earlier, later, random.pick(&extents)?)));
    Model::Graph(Table::Own(cells.collect()))
}

#[test]
fn random_programs_have_the_interpreters_outcomes() {
    let random = Random::default();
    for _ in 0..16 {
        let threads = random.expand("?statement ?statement ?statement / ?statement ?statement", 0);
        for model in [random.pick(&weak_models()), any_table(&random)] {
            agree(&threads, &model);
        }
    }
}
