//! Normal forms, and that the kernel accepts the steps to and from them.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::gps::Modality::{self, Known, Pending, Shareable};
use palisade_kernel::{Declaration, Error, Logic, Op, Sort, Symbol, Term};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rustc_hash::FxHashSet;

use super::{Rewrites, backward, equate, forward};
use crate::{Fact, Prover};

fn of<const N: usize>(op: impl Into<Op>, args: [Term; N]) -> Term {
    Term::new(op.into(), args).unwrap()
}

fn int(value: u32) -> Term {
    Term::int(value).unwrap()
}

fn var(number: u32) -> Term {
    Term::variable(number, "x", Sort::Int).unwrap()
}

fn pred(number: u32) -> Term {
    Term::variable(number, "p", Sort::Pred).unwrap()
}

fn cell(address: Term, value: Term) -> Term {
    of(Op::PointsTo, [address, value])
}

fn star(parts: impl IntoIterator<Item = Term>) -> Term {
    Term::star(parts).unwrap()
}

fn modal(modality: Modality, inner: Term) -> Term {
    modality.of(&inner).unwrap()
}

fn symbol(name: &str, sort: Sort, args: &[Term]) -> Symbol {
    let params =
        args.iter().map(|arg| if *arg.sort() == Sort::Int { Sort::Int } else { Sort::Pred });
    Symbol { name: name.into(), params: params.collect(), sort }
}

fn named<const N: usize>(name: &str, args: [Term; N]) -> Term {
    Term::named(&symbol(name, Sort::Pred, &args), args).unwrap()
}

fn function(arg: Term) -> Term {
    let args = [arg];
    Term::named(&symbol("f", Sort::Int, &args), args).unwrap()
}

fn packed(arg: Term) -> Term {
    let args = [arg];
    of(GpsOp::Packed, [Term::named(&symbol("E", Sort::Escrow, &args), args).unwrap()])
}

fn define(prover: &mut Prover, name: &str, body: Term) {
    let (symbol, body) = (symbol(name, Sort::Pred, &[var(0)]), body.abstracted(&[var(0)]).unwrap());
    prover.declare(Declaration::Definition { symbol, body }, Vec::new()).unwrap();
}

/// A theory with the abbreviation `pair` and the recursive `list`.
fn prover_of(logic: Logic) -> Prover {
    let mut prover = Prover::new(logic);
    define(&mut prover, "pair", star([cell(var(0), int(1)), cell(next(var(0)), int(2))]));
    let more = star([cell(var(0), int(0)), named("list", [next(var(0))])]);
    define(&mut prover, "list", of(Op::Or, [star([]), more]));
    prover
}

fn next(address: Term) -> Term {
    of(Op::Add, [address, int(1)])
}

fn equalities<const N: usize>(prover: &Prover, pairs: [(Term, Term); N]) -> [Fact; N] {
    pairs.map(|(left, right)| prover.assume(&left.equals(&right).unwrap()).unwrap())
}

fn lemma(prover: &Prover, variables: &[Term], left: Term, right: Term) -> Fact {
    let body = if left.sort().is_data() { left.equals(&right) } else { left.equivalent_to(&right) };
    prover.assume(&body.unwrap().quantified(&Op::Forall, variables).unwrap()).unwrap()
}

/// The normal form, once both directions are seen to be theorems about it.
fn normal(prover: &Prover, assertion: &Term, rewrites: &Rewrites) -> Term {
    let there = forward(prover, assertion, rewrites).unwrap();
    let back = backward(prover, assertion, rewrites).unwrap();
    assert_eq!(there.is_some(), back.is_some());
    let Some((there, back)) = there.zip(back) else { return assertion.clone() };
    let normal = there.claim().args()[1].clone();
    assert_ne!(normal, *assertion);
    assert_eq!(*there.claim(), assertion.entails(&normal).unwrap());
    assert_eq!(*back.claim(), normal.entails(assertion).unwrap());
    let given: Vec<_> =
        rewrites.equalities.iter().chain(rewrites.lemmas).map(Fact::claim).collect();
    for fact in [there, back] {
        let assumptions = &fact.theorem().unwrap().sequent().assumptions;
        assert!(assumptions.iter().all(|assumption| given.contains(&assumption)));
    }
    normal
}

fn plain(assertion: &Term) -> Term {
    normal(&prover_of(Logic::Gps), assertion, &Rewrites::default())
}

/// The number of steps in a derivation, and of the terms that they name.
fn size(fact: &Fact) -> usize {
    let (mut seen, mut waiting, mut size) = (FxHashSet::default(), vec![fact], 0);
    while let Some(fact) = waiting.pop() {
        if let Some((step, premises)) = fact.last_step().filter(|_| seen.insert(fact.identity())) {
            size += 1 + step.terms.len();
            waiting.extend(premises);
        }
    }
    size
}

#[test]
fn modalities_move_inside_connectives() {
    let test = of(Op::Lt, [var(0), int(3)]);
    let build = |wrap: &dyn Fn(Term) -> Term| {
        let choice = of(Op::If, [test.clone(), wrap(pred(1)), wrap(pred(2))]);
        let guarded = of(Op::Implies, [test.clone(), wrap(pred(3))]);
        let hidden = wrap(cell(var(9), int(0))).quantified(&Op::Exists, &[var(9)]).unwrap();
        star([of(Op::Or, [choice, of(Op::And, [guarded, hidden])]), wrap(pred(4)), test.clone()])
    };
    for modality in [Known, Shareable, Pending] {
        assert_eq!(plain(&modal(modality, build(&|it| it))), build(&|it| modal(modality, it)));
    }
}

#[test]
fn knowledge_loses_its_modality() {
    let known = |inner| modal(Known, inner);
    assert_eq!(plain(&known(known(pred(1)))), known(pred(1)));
    assert_eq!(plain(&modal(Shareable, known(packed(var(0))))), modal(Shareable, packed(var(0))));
    assert_eq!(plain(&modal(Pending, known(known(pred(1))))), modal(Pending, pred(1)));
    assert_eq!(plain(&modal(Pending, modal(Shareable, star([])))), star([]));
}

#[test]
fn nested_modalities_ranges_and_pred_arguments_stay() {
    let each = of(Op::Each, [int(0), var(1), cell(var(9), int(0)).bind(&var(9)).unwrap()]);
    let assertion = star([
        modal(Known, modal(Shareable, pred(1))),
        modal(Shareable, each),
        packed(named("pair", [var(0)])),
        named("list", [var(0)]),
    ]);
    assert_eq!(plain(&assertion), assertion);
}

#[test]
fn true_goes_only_in_an_affine_logic() {
    let truth = Term::bool(true).unwrap();
    let assertion = star([truth.clone(), named("pair", [int(5)])]);
    let body = star([cell(int(5), int(1)), cell(next(int(5)), int(2))]);
    assert_eq!(plain(&assertion), body);
    let classical = normal(&prover_of(Logic::Lrg), &assertion, &Rewrites::default());
    assert_eq!(classical, star([truth, body]));
}

#[test]
fn equalities_prefer_literals_and_then_old_variables() {
    let prover = prover_of(Logic::Gps);
    let pairs = [(var(2), var(3)), (var(3), var(1)), (int(7), var(4)), (function(var(2)), var(5))];
    let rewrites = Rewrites { equalities: &equalities(&prover, pairs), lemmas: &[] };
    let before = star([cell(var(2), var(4)), packed(cell(function(var(3)), var(3)))]);
    let after = star([cell(var(1), int(7)), packed(cell(var(5), var(1)))]);
    assert_eq!(normal(&prover, &before, &rewrites), after);
    assert!(forward(&prover, &after, &rewrites).unwrap().is_none());
}

#[test]
fn a_lemma_rewrites_part_of_a_star_folded_or_not_and_under_a_modality() {
    let prover = prover_of(Logic::Gps);
    let both = |x: Term| star([named("pair", [x.clone()]), named("list", [x])]);
    let lemmas = [lemma(&prover, &[var(0)], named("all", [var(0)]), both(var(0)))];
    let rewrites = Rewrites { equalities: &[], lemmas: &lemmas };
    let before = star([both(var(1)), pred(3), modal(Shareable, both(var(2)))]);
    let after = star([named("all", [var(1)]), pred(3), modal(Shareable, named("all", [var(2)]))]);
    assert_eq!(normal(&prover, &before, &rewrites), after);
    assert_eq!(normal(&prover, &plain(&before), &rewrites), after);
}

#[test]
fn lemmas_may_have_pred_variables_and_speak_of_data() {
    let prover = prover_of(Logic::Gps);
    let boxed = |inner: Term| named("boxed", [inner]);
    let lemmas = [
        lemma(&prover, &[pred(0)], star([boxed(pred(0)), pred(0)]), boxed(pred(0))),
        lemma(&prover, &[var(0)], function(function(var(0))), var(0)),
    ];
    let inner = star([pred(1), pred(2)]);
    let before =
        star([boxed(inner.clone()), inner.clone(), cell(function(function(var(3))), int(0))]);
    let after = normal(&prover, &before, &Rewrites { equalities: &[], lemmas: &lemmas });
    assert_eq!(after, star([boxed(inner), cell(var(3), int(0))]));
}

#[test]
fn a_conditional_lemma_is_passed_over() {
    let prover = prover_of(Logic::Gps);
    let equivalence = named("big", [var(0)]).equivalent_to(&star([])).unwrap();
    let guarded = of(Op::Implies, [of(Op::Lt, [int(0), var(0)]), equivalence]);
    let lemmas = [prover.assume(&guarded.quantified(&Op::Forall, &[var(0)]).unwrap()).unwrap()];
    let rewrites = Rewrites { equalities: &[], lemmas: &lemmas };
    assert!(forward(&prover, &named("big", [int(1)]), &rewrites).unwrap().is_none());
}

#[test]
fn assertions_meet_through_a_dearer_form() {
    let prover = prover_of(Logic::Gps);
    let atoms = |names: &str| star(names.chars().map(|it| named(&it.to_string(), [var(0)])));
    let lemmas = [("ab", "cde"), ("eg", "hij"), ("chi", "k")]
        .map(|(left, right)| lemma(&prover, &[var(0)], atoms(left), atoms(right)));
    let rewrites = Rewrites { equalities: &[], lemmas: &lemmas };
    let fact = equate(&prover, &atoms("abgz"), &atoms("djkz"), &rewrites).unwrap().unwrap();
    assert_eq!(*fact.claim(), atoms("abgz").entails(&atoms("djkz")).unwrap());
    assert!(equate(&prover, &atoms("abgz"), &atoms("djk"), &rewrites).unwrap().is_none());
}

#[test]
fn lemmas_that_grow_for_ever_stop() {
    let prover = prover_of(Logic::Gps);
    let grows = |x: Term| named("grows", [x]);
    let twice = star([grows(function(var(0))), grows(next(var(0)))]);
    let lemmas = [lemma(&prover, &[var(0)], grows(var(0)), twice)];
    let assertion = star([grows(var(1)), grows(var(2))]);
    let rewrites = Rewrites { equalities: &[], lemmas: &lemmas };
    assert_eq!(normal(&prover, &assertion, &rewrites), assertion);
}

#[test]
fn a_predicate_that_doubles_sixty_times_is_past_the_limit() {
    let doubled = |x: Term| of(Op::Mul, [int(2), x]);
    let arguments = [[var(0), var(0)], [doubled(var(0)), next(doubled(var(0)))]];
    for (op, [left, right]) in
        [(Op::Star, 0), (Op::Or, 0), (Op::Star, 1)].map(|(op, at)| (op, &arguments[at]))
    {
        let mut prover = Prover::new(Logic::Gps);
        define(&mut prover, "p0", cell(var(0), int(0)));
        for level in 0..60 {
            let half = |arg: &Term| named(&format!("p{level}"), [arg.clone()]);
            define(
                &mut prover,
                &format!("p{}", level + 1),
                of(op.clone(), [half(left), half(right)]),
            );
        }
        let outcome = forward(&prover, &named("p60", [var(1)]), &Rewrites::default());
        assert!(matches!(outcome, Err(Error::Limit(_))), "{op:?}");
    }
}

#[test]
fn wide_assertions_have_small_proofs() {
    let prover = prover_of(Logic::Gps);
    let cells = || (0..2000).map(|address| cell(int(address), var(2)));
    let none = Rewrites::default();
    let reordered = equate(&prover, &star(cells()), &star(cells().rev()), &none).unwrap().unwrap();
    assert_eq!(size(&reordered), 2);
    let shared = modal(Shareable, star(cells()));
    assert_eq!(size(&forward(&prover, &shared, &none).unwrap().unwrap()), 3);
    let rewrites = Rewrites { equalities: &equalities(&prover, [(var(2), int(0))]), lemmas: &[] };
    assert!(size(&forward(&prover, &shared, &rewrites).unwrap().unwrap()) < 6 * 2000);
}

#[test]
fn a_lemma_rewrites_a_thousand_groups_at_once() {
    let prover = prover_of(Logic::Gps);
    let halves = |x: Term| star([named("left", [x.clone()]), named("right", [x])]);
    let lemmas = [lemma(&prover, &[var(0)], halves(var(0)), named("whole", [var(0)]))];
    let before = star((0..1000).map(|key| halves(int(key))));
    let after = normal(&prover, &before, &Rewrites { equalities: &[], lemmas: &lemmas });
    assert_eq!(after, star((0..1000).map(|key| named("whole", [int(key)]))));
}

fn data() -> impl Strategy<Value = Term> {
    prop_oneof![(0..2u32).prop_map(int), (1..5u32).prop_map(var)].prop_recursive(2, 4, 1, |inner| {
        prop_oneof![inner.clone().prop_map(function), inner.prop_map(next)]
    })
}

fn assertions() -> impl Strategy<Value = Term> {
    let test = || (data(), data()).prop_map(|(a, b)| of(Op::Lt, [a, b]));
    let atoms = prop_oneof![
        (data(), data()).prop_map(|(address, value)| cell(address, value)),
        (prop::sample::select(&["pair", "list", "all"][..]), data())
            .prop_map(|(name, arg)| named(name, [arg])),
        data().prop_map(|arg| packed(star([named("pair", [arg.clone()]), cell(arg, var(2))]))),
        any::<bool>().prop_map(|value| Term::bool(value).unwrap()),
        (0..1).prop_map(|_| star([])),
        test(),
    ];
    atoms.prop_recursive(5, 40, 3, move |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 2..5).prop_map(star),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| of(Op::Or, [a, b])),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| of(Op::And, [a, b])),
            (test(), inner.clone(), inner.clone()).prop_map(|(c, a, b)| of(Op::If, [c, a, b])),
            (test(), inner.clone()).prop_map(|(c, a)| of(Op::Implies, [c, a])),
            inner.clone().prop_map(|body| body.quantified(&Op::Exists, &[var(4)]).unwrap()),
            inner.clone().prop_map(|body| modal(Known, body)),
            inner.clone().prop_map(|body| modal(Shareable, body)),
            inner.prop_map(|body| modal(Pending, body)),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn normal_forms_are_proved_both_ways_and_stay_put(
        assertion in assertions(),
        pairs in [(data(), data()), (data(), data())],
    ) {
        let prover = prover_of(Logic::Gps);
        let rewrites = Rewrites { equalities: &equalities(&prover, pairs), lemmas: &[] };
        let once = normal(&prover, &assertion, &rewrites);
        prop_assert_eq!(normal(&prover, &once, &rewrites), once.clone());
        prop_assert!(equate(&prover, &once, &assertion, &rewrites).unwrap().is_some());
    }

    #[test]
    fn the_steps_of_lemmas_pass_the_kernel(assertion in assertions(), pair in (data(), data())) {
        let prover = prover_of(Logic::Gps);
        let both = star([named("pair", [var(0)]), named("list", [var(0)])]);
        let lemmas = [
            lemma(&prover, &[var(0)], named("all", [var(0)]), both),
            lemma(&prover, &[var(0)], function(function(var(0))), function(var(0))),
        ];
        let rewrites = Rewrites { equalities: &equalities(&prover, [pair]), lemmas: &lemmas };
        let once = normal(&prover, &assertion, &rewrites);
        prop_assert_eq!(plain(&once), once);
    }
}
