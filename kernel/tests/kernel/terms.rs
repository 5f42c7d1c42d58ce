//! Terms: sorts, binding, `**`, and sizes.

use palisade_kernel::{Binder, Error, Integer, Logic, Op, Sort, Term, Theory, limits};

use crate::semantics::values::Valuation;
use crate::support::notation::try_term;
use crate::support::random::Random;
use crate::support::*;

#[test]
fn terms_have_their_least_sort() {
    for (text, sort) in [
        ("(** c emp)", Sort::Bool),
        ("(** c d)", Sort::Pred),
        ("(known (|| c P))", Sort::Pred),
        ("(known (shareable P))", Sort::Assertion),
        ("(exists x (if c P (pending Q)))", Sort::Assertion),
        ("(each 0 n i (shareable P))", Sort::Assertion),
        ("(forall P c)", Sort::Claim),
        ("(==> (|- P Q) c)", Sort::Claim),
        ("(second pair)", Sort::Bool),
    ] {
        assert_eq!(*term(text).sort(), sort, "{text}");
    }
}

#[test]
fn ill_sorted_terms_do_not_exist() {
    for text in "(! P); (==> P Q); (== P Q); (== x c); (== g x); (if P Q R); (if c T T); (+ x);
                 (+ x c); (** x); (** P (|- P Q)); (|| P (|- P Q)); (known (|- P Q)); (exists P P);
                 (forall P P); (forall x x); (tuple P); (first x); (apply (bind x X) 1); (wrap X);
                 (packed (D (pending P))); (own x (M 1)); (at l A T); (each 0 1 c P); (fun x y)"
        .split(';')
    {
        assert_fails(try_term(text), ILL_SORTED);
    }
    for sort in [Sort::Assertion, Sort::Claim, Sort::State, Sort::map(Sort::Assertion)] {
        assert_fails(Term::variable(0, "x", sort), ILL_SORTED);
    }
}

/// A formula about an assertion would let a predicate use its parameter negatively.
#[test]
fn no_datum_depends_on_an_assertion() {
    let holds = palisade_kernel::Symbol { sort: Sort::Bool, ..symbol("wrap") };
    assert_fails(Term::named(&holds, terms("P")), ILL_SORTED);
}

#[test]
fn only_the_names_of_bound_variables_do_not_matter() {
    assert_eq!(term("(forall x y (< x y))"), term("(forall y x (< y x))"));
    assert_eq!(term("(forall x (forall x (test x)))"), term("(forall x y (test y))"));
    assert_ne!(term("(forall x (forall x (test x)))"), term("(forall x y (test x))"));
    assert_ne!(term("(forall x (< x y))"), term("(forall y (< y y))"));
    let number = term("x").newest_variable().unwrap();
    let namesake = Term::variable(number + 1, "x", Sort::Int).unwrap();
    let twin = Term::variable(number, "y", Sort::Int).unwrap();
    assert!(!term("(test x)").mentions(&namesake) && !term("(test x)").mentions(&twin));
}

#[test]
fn a_bound_variable_of_the_wrong_sort_cannot_be_opened() {
    let binder = Op::Bind(Binder { hint: "x".into(), sort: Sort::Int });
    let confused = Term::new(binder, [template("c", "c")]).unwrap();
    assert_fails(confused.at(&term("1")), MISMATCH);
    assert_fails(confused.at(&term("true")), MISMATCH);
}

#[test]
fn a_loose_variable_cannot_be_captured() {
    let loose = template("x", "(test x)");
    assert_fails(loose.bind(&term("y")), Error::LooseVariable);
    assert_fails(loose.filled(&[]), Error::LooseVariable);
    assert_fails(Term::new(Op::Bound(u32::MAX, Sort::Int), []), Error::LooseVariable);
    let filled = template("x", "(exists y (< x y))").filled(&[template("z", "z")]);
    assert_eq!(filled, Ok(template("z", "(exists y (< z y))")));
}

#[test]
fn substitution_agrees_with_evaluation() {
    let (theory, random) = (fixture::theory(&fixture::one_shot()), Random::default());
    let (x, valuations) = (term("x"), Valuation::all(&theory, &terms("x y")));
    let mut changed = 0;
    for _ in 0..300 {
        let [body, value] = ["?bool", "(min y ?small)"].map(|kind| term(&random.expand(kind, 3)));
        let binder = body.bind(&x).unwrap();
        assert_eq!(binder.at(&x).as_ref(), Ok(&body));
        assert_eq!(binder.at(&term("z")).unwrap().bind(&term("z")).as_ref(), Ok(&binder));
        let after = binder.at(&value).unwrap();
        changed += usize::from(after != body);
        assert_eq!(body.mentions(&x), after != body);
        for values in &valuations {
            let updated = [&[(x.clone(), values.value(&value))], &values.free[1..]].concat();
            assert_eq!(values.value(&after), Valuation::new(&theory, updated).value(&body));
        }
    }
    assert!(changed > 100, "only {changed} of 300 terms mention the variable");
}

fn sorted(mut conjuncts: Vec<Term>) -> Vec<Term> {
    conjuncts.sort();
    conjuncts
}

#[test]
fn star_is_a_multiset() {
    let (random, mut subtracted) = (Random::default(), 0);
    let some = |most| -> Vec<Term> {
        (0..random.below(most)).map(|_| term(&format!("(uninit {})", random.below(12)))).collect()
    };
    for _ in 0..1000 {
        let (left, right) = (some(30), some(5));
        let [a, b] = [&left, &right].map(|parts| Term::star(parts.clone()).unwrap());
        let (both, all) = (a.beside(&b).unwrap(), [&left[..], &right].concat());
        assert_eq!(sorted(both.conjuncts().cloned().collect()), sorted(all.clone()));
        assert_eq!(Term::star(all.into_iter().rev()).as_ref(), Ok(&both));
        let rest = right.iter().try_fold(left, |mut rest, part| {
            rest.swap_remove(rest.iter().position(|other| other == part)?);
            Some(rest)
        });
        subtracted += usize::from(rest.is_some());
        assert_eq!(a.without(&b), rest.map_or(Err(Error::MissingConjunct), Term::star));
    }
    assert!((300..900).contains(&subtracted), "{subtracted} of 1000 could be subtracted");
}

#[test]
fn many_copies_are_subtracted_at_once() {
    let copies = |doublings| (0..doublings).try_fold(term("P"), |bag, _| bag.beside(&bag));
    assert_eq!(copies(16).unwrap().without(&copies(15).unwrap()), copies(15));
    assert_fails(copies(64), LIMIT);
}

#[test]
fn the_deepest_term_fits_a_small_stack() {
    let work = || {
        let deepen = |term: Term, _| Term::of(Op::Not, [&term]);
        let deep = (3..limits::TERM_DEPTH).try_fold(term("(test x)"), deepen).unwrap();
        let general = deep.quantified(&Op::Forall, &terms("x")).unwrap();
        assert_fails(deepen(general.clone(), 0), LIMIT);
        let instance = general.instance(&Op::Forall, &terms("y")).unwrap();
        assert!(instance.mentions(&term("y")) && !instance.mentions(&term("x")));
        assert!(format!("{instance:?}").len() < 100);
        assert!(Theory::new(Logic::Gps).meaning(&instance.equals(&deep).unwrap()).is_ok());
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_shared_subterm_is_visited_once() {
    let doubled = |leaf| (0..500).fold(term(leaf), |t, _| Term::of(Op::Add, [&t, &t]).unwrap());
    assert_eq!(doubled("x").bind(&term("x")).unwrap().at(&term("y")), Ok(doubled("y")));
}

/// Each level stands both beside a binder and under it, so a walk meets quadratically many pairs.
#[test]
fn sharing_across_binders_is_limited() {
    let level = |inner: Term, _| {
        let binder =
            Term::new(Op::Bind(Binder { hint: "x".into(), sort: Sort::Int }), [inner.clone()])?;
        Term::new(Op::Or, [inner, Term::new(Op::Exists, [binder])?])
    };
    let tower = (0..10_000).try_fold(term("c"), level).unwrap();
    assert_fails(tower.rewrite(|_, _| Ok(None)), LIMIT);
}

#[test]
fn sorts_and_integers_are_limited() {
    assert_fails((0..64).try_fold(term("x"), |t, _| Term::of(Op::Tuple, [&t, &t])), LIMIT);
    let binder = Op::Bind(Binder { hint: "x".into(), sort: Sort::Int });
    assert_fails((0..200).try_fold(term("1"), |body, _| Term::new(binder.clone(), [body])), LIMIT);
    assert_fails(Term::int(num_bigint::BigInt::from(1) << limits::INTEGER_BITS), LIMIT);
}

#[test]
fn a_term_shows_its_top_levels_and_an_error_names_its_operator() {
    assert_eq!(format!("{:.2?}", term("(+ 1 (fun (- x 2)) y)")), "Add[1, fun[Sub[..]], y#11]");
    for (text, name) in [("(fun c)", "`fun`"), ("(! 1)", "Not")] {
        assert_eq!(try_term(text), Err(Error::IllSorted(name.into())));
    }
    assert_eq!(Term::new(Op::Bound(0, Sort::Claim), []), Err(Error::IllSorted("a binder".into())));
}

#[test]
fn an_integer_is_written_in_decimal() {
    let read = |text: &str| Integer::try_from(text.to_owned());
    assert_eq!(read("-12").map(String::from), Ok("-12".to_owned()));
    assert_fails(read("twelve"), SHAPE);
    assert_fails(read(&"1".repeat(limits::INTEGER_BITS as usize + 1)), LIMIT);
}

#[test]
fn binders_of_different_sorts_differ() {
    let binder = |hint: &str, sort| Binder { hint: hint.into(), sort };
    assert_eq!(binder("x", Sort::Int), binder("y", Sort::Int));
    assert_ne!(binder("x", Sort::Int), binder("x", Sort::Bool));
}

#[test]
fn work_is_counted_whether_or_not_a_term_is_new() {
    let cost = || {
        let before = palisade_kernel::work();
        term("(+ x 1)");
        palisade_kernel::work() - before
    };
    let first = cost();
    assert!(first > 0);
    assert_eq!(cost(), first);
}

#[test]
fn a_walk_gives_each_subterm_once_and_stops_where_it_is_told() {
    let whole = term("(+ x x (fun y))");
    let found = whole.subterms(|inner| inner.as_symbol().is_none());
    assert_eq!(Vec::from_iter(found), [&whole, &term("x")]);
    assert_eq!(whole.depth(), 2);
}
