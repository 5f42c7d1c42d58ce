//! The kernel's translations against the interpreters, on generated programs.

use fastrand::Rng;
use palisade_kernel::threads::Kind;
use palisade_kernel::{Logic, Theory};
use palisade_models::threads::Report;
use palisade_syntax::{Annotated, Item};
use palisade_tactics::{Status, runnable, runner};

use crate::generator::{Shape, program, table, with_and_without_auxiliaries};
use crate::machine::{Behaviour, behaviour};
use crate::script::{explanation, loaded, verdicts};

const TABLES: [&str; 4] = ["graph(tso)", "graph(pso)", "graph(rmo)", "graph(ar)"];

fn script(program: &str, ensures: &str, model: &str) -> String {
    format!(
        "logic threads;\n{program}\ntheorem t: p ensures {ensures} under {model} by {{ infer }}"
    )
}

fn claim(text: &str) -> Annotated {
    match &loaded(text).items[..] {
        [Item::Theorem(theorem)] => Annotated::clone(theorem.threads.as_ref().unwrap()),
        other => panic!("{other:?} from\n{text}"),
    }
}

/// Every execution of the one claim in `text`.
pub(crate) fn explored(text: &str) -> Report {
    let claim = claim(text);
    let program = runnable(&Theory::new(Logic::Threads), &claim).unwrap();
    let report = match runner(&program, &claim.specification) {
        Some(runner) => runner.unwrap().explore(usize::MAX),
        None => palisade_models::threads::explore(&program, usize::MAX),
    };
    assert!(report.gaps.is_empty(), "{text}");
    report
}

/// What the kernel makes of `program`, and what an interpreter does without its auxiliary parts.
fn both(program: &str, model: &str) -> [Behaviour; 2] {
    let [whole, erased] =
        with_and_without_auxiliaries(program).map(|it| script(&it, "true", model));
    let (specification, report) = (claim(&whole).specification, explored(&erased));
    let real = specification.variables.iter().filter(|declared| declared.role.kind == Kind::Real);
    let real = Vec::from_iter(real.map(|declared| declared.variable.clone()));
    let interpreted = Behaviour { can_fail: report.failure.is_some(), outcomes: report.outcomes };
    [behaviour(&specification.system().unwrap(), &real), interpreted]
}

#[test]
fn without_loops_each_translation_has_exactly_the_interpreters_executions() {
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let (program, own) = (program(random, Shape::Straight), table(random));
        for model in TABLES.into_iter().chain(["timestamps", &own]) {
            let [translated, interpreted] = both(&program, model);
            assert_eq!(translated, interpreted, "{program} under {model}");
        }
    }
}

#[test]
fn with_loops_no_execution_is_lost_and_only_ordered_reflects_add_any() {
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let (program, own) = (program(random, Shape::Looping), table(random));
        for model in TABLES.into_iter().chain([&*own]) {
            let [translated, interpreted] = both(&program, model);
            if model == "graph(tso)" || model.contains("reflect: reflect") {
                assert!(
                    translated.outcomes.is_superset(&interpreted.outcomes),
                    "{program} under {model}"
                );
                assert!(translated.can_fail >= interpreted.can_fail, "{program} under {model}");
            } else {
                assert_eq!(translated, interpreted, "{program} under {model}");
            }
        }
    }
}

#[test]
fn infer_proves_the_claims_that_no_execution_breaks_and_refutes_the_others() {
    let mut counts = [0; 2];
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let [program, _] = with_and_without_auxiliaries(&program(random, Shape::Straight));
        let ensures = format!("a_0 + x != {} || b_1 != {}", random.u8(1..4), random.u8(..3));
        let model = TABLES.get(random.usize(..5)).unwrap_or(&"timestamps");
        let text = script(&program, &ensures, model);
        let (is_true, verdict) = (explored(&text).failure.is_none(), verdicts(&text).remove(0));
        let expected = if is_true { Status::Proved } else { Status::Refused };
        assert_eq!(verdict.status, expected, "{text}\n{}", explanation(&verdict));
        counts[usize::from(is_true)] += 1;
    }
    assert!(counts.iter().all(|count| *count >= 5), "{counts:?}");
}
