//! PCMs that are built in Rust.

use palisade_kernel::Logic;
use palisade_kernel::archive::Archive;
use palisade_syntax::print;
use palisade_tactics::ghost::{
    Assertion, Bool, Element, Error, Formulas, Int, Map, Nat, Rat, Recipe,
};
use palisade_tactics::{Prover, archive};

use crate::complaint;

fn prover() -> Prover {
    Prover::new(Logic::Gps)
}

#[test]
fn a_pcm_by_formulas_has_lemmas_that_replay() {
    let mut prover = prover();
    let tally = Formulas::<(Nat, Nat)>::new((0, 0), |(spent, seen), (more, also)| {
        (spent + more, seen.max(also))
    })
    .valid(|(spent, _)| spent.at_most(10))
    .core(|(_, seen)| (0, seen))
    .declare(&mut prover, "Tally")
    .unwrap();
    assert_eq!(tally.warning(), None);
    let copies =
        tally.prove::<Nat>(&mut prover, |n| tally.own((1, n)).entails(tally.own((0, n)).known()));
    let splits = tally.prove::<(Int, Int)>(&mut prover, |(m, n)| {
        let parts = tally.own((m, 0)) * tally.own((n, 0));
        tally.own((m + n, 0)).entails(parts).given(m.at_least(0)).given(!n.below(0))
    });
    let (copies, splits) = (copies.unwrap(), splits.unwrap());
    let text = archive::write(&prover, [("copies", &copies), ("splits", &splits)]);
    assert_eq!(archive::replay(&Archive::parse(&text).unwrap()).unwrap().theorems().count(), 2);
}

#[test]
fn the_kernel_has_the_operations_of_the_closures() {
    let mut prover = prover();
    let parts = Formulas::<Rat>::new(0, |p, q| p + q).declare(&mut prover, "Parts").unwrap();
    let [p, q] = ["p", "q"].map(|name| prover.fresh(name, palisade_kernel::Sort::Rat).unwrap());
    assert_eq!(print(&prover.theory().unfold(&parts.pcm().sum(&p, &q).unwrap()).unwrap()), "p + q");
}

#[test]
fn each_operator_means_what_it_says() {
    let mut prover = prover();
    let unit = Recipe::unit().declare(&mut prover, "Nothing").unwrap();
    let truths = |(n, q, m, c): &(Int, Rat, Map<Int>, Bool)| {
        let table = Map::<Map<Int>>::new(|i| Map::<Int>::new(|j| i - j));
        [
            (n / 2 * 2 + n % 2).equals(n) & (-n + n).equals(0) & (n - -1).above(n),
            n.min(0).at_most(n.max(0)) & Int::from(3).below(4),
            (q / 2 + q / 2).equals(q) & (q * 2 - q).at_least(q) & (Rat::from(1) / 2).above(0),
            (c | !c) & c.implies(c) & c.equals(c) & (c.choose::<Rat>(1, 2) / 4).above(0),
            table.at(5).at(3).equals(2) & Bool::forall(|k| m.at(k).equals(m.at(k + 0))),
        ]
    };
    for position in 0..5 {
        let mut prove = |negated: bool| {
            unit.prove::<(Int, Rat, Map<Int>, Bool)>(&mut prover, |values| {
                let truth = &truths(values)[position];
                Assertion::from(true).entails(if negated { !truth } else { truth.clone() })
            })
        };
        prove(false).unwrap();
        assert!(matches!(prove(true), Err(Error::Unproved(_))));
    }
}

#[test]
fn each_combinator_has_its_elements() {
    use Element as E;
    let token = || Recipe::excl::<()>();
    // The two elements of each PCM have no sum.
    let clashes = [
        (token(), E::excl(()), E::excl(())),
        (Recipe::agree::<(Int, Bool)>(), E::agree((1, true)), E::agree((1, false))),
        (Recipe::product(token(), Recipe::max()), E::pair(E::excl(()), 1), E::left(())),
        (Recipe::either(Recipe::sum(), Recipe::max()), E::left(1), E::right(1)),
        (Recipe::option(Recipe::excl::<Int>()), E::some(E::excl(1)), E::some(E::excl(1))),
        (Recipe::frac(Recipe::unit()), E::share(2, 3, ()), E::share(2, 3, ())),
        (Recipe::auth(Recipe::sum()), E::both(2, 1), E::compose(E::part(2), E::unit())),
        (Recipe::map(token()), E::at(3, ()), E::compose(E::range(0, 2, ()), E::from(2, ()))),
    ];
    for (recipe, a, b) in clashes {
        let mut prover = prover();
        let pcm = recipe.declare(&mut prover, "P").unwrap();
        pcm.prove::<()>(&mut prover, |()| (pcm.own(&a) * pcm.own(&b)).entails(false)).unwrap();
        let alone = pcm.prove::<()>(&mut prover, |()| pcm.own(&b).entails(false));
        assert!(matches!(alone, Err(Error::Unproved(_))), "{alone:?}");
    }
}

#[test]
fn a_declared_pcm_is_a_component_and_a_script() {
    let mut prover = prover();
    let flag = Formulas::<Bool>::new(false, |a, b| a | b).declare(&mut prover, "if").unwrap();
    let both =
        Recipe::product(&flag, Recipe::map(&flag)).declare(&mut prover, "two flags").unwrap();
    assert_eq!(complaint(&both.script().replacen("logic gps;", "", 1)), None);
    let left = |()| both.own(Element::left(true));
    both.prove::<()>(&mut prover, |()| left(()).entails(left(()) * left(()))).unwrap();
}

#[test]
fn a_failure_says_why_and_leaves_the_name_free() {
    let mut prover = prover();
    let skewed = Formulas::<Nat>::new(0, |a, b| a * 2 + b).declare(&mut prover, "P");
    let Err(Error::Unproved(reason)) = skewed else { panic!("{skewed:?}") };
    assert!(
        reason.contains("law of commutativity") && reason.contains("broken by a = "),
        "{reason}"
    );

    let pcm = Recipe::sum().declare(&mut prover, "P").unwrap();
    assert!(Recipe::max().declare(&mut prover, "P").is_err());
    let foreign = pcm.prove::<()>(&mut prover, |()| pcm.own(Element::whole(1)).entails(true));
    assert!(matches!(foreign, Err(Error::Malformed(it)) if it.contains("`whole`")));
    assert!(Recipe::sum().declare(&mut Prover::new(Logic::Lrg), "P").is_err());
    for name in ["", "own", "a`b", "P; theorem t: false by { sorry }"] {
        let outcome = Recipe::sum().declare(&mut prover, name);
        assert!(outcome.iter().all(|it| *it.pcm().symbol.name == *name), "{outcome:?}");
    }
}

#[test]
fn cores_that_do_not_add_up_are_a_warning() {
    let halves =
        Formulas::<Nat>::new(0, |a, b| (a.above(2) | b.above(2)).choose::<Int>(3, (a + b).min(2)))
            .valid(|a| a.at_most(2));
    let halves = halves.core(|a| a.equals(2).choose::<Int>(2, 0)).declare(&mut prover(), "Halves");
    assert!(halves.unwrap().warning().unwrap().contains("do not add up"));
}
