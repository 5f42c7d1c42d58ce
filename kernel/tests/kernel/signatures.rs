//! The arguments that each operator takes.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::lrg::{Command, LrgOp};
use palisade_kernel::threads::{Model, Statement, ThreadsOp};
use palisade_kernel::{Op, Sort, Symbol, Term};

use crate::lrg::notation as lrg;
use crate::support::*;
use crate::threads::notation::specification;

/// Terms that have every operator between them.
fn samples() -> Vec<Term> {
    let mut all = terms(
        "(! (&& c (|| d (==> e true)))) (==> (|- P Q) (forall x (exists y (== x y))))
         (if (< x 1) (+ x (- y (* x (/ y (% x (min y (max x y))))))) (first (tuple x (<= x y))))
         (each x y i (** (|-> i (apply map i)) (apply family i) (pred i))) emp
         (|=> (** (uninit l) (at l T A) (packed E)) (known (shareable (pending (own g (M 1))))))
         (triple P (return x) Q) (load.na l) (cas.sc.sc l x y) (call.routine x)
         (run x (do.let (do.! #0) (do.seq (do.if (do.+ '1 #0) (do.fork '1) (do.repeat #1))
                                          (do.store.na #0 #1))))",
    );
    all.extend(lrg::terms(
        "(-o (var t 1) (-* p (matches q c))) (precise p) (stable p (** (~> p q) (same p)))
         (fences I R) (pointwise p X (|- X q)) (triple R G I p skip q)
         (triple p (seq (par (assign t 1) (load t (read t t))) (if c (store 1 2) (cons t 1))) q)
         (while c (atomic (read t (< t 1)) (dispose 1)))",
    ));
    let text = "(t.while true (t.if true (t.atomic (t.set x 1)) (t.await true)))
                (t.assert true) t.fence (t.scope t.break0) (t.set x t.any)";
    all.push(specification(text, "true", Model::Sc).unwrap().claim().unwrap());
    all
}

/// The least and the most arguments of an operator that `sample` has.
fn counts(sample: &Term) -> (usize, usize) {
    match sample.op() {
        Op::Star | Op::Tuple => (0, usize::MAX),
        Op::Threads(ThreadsOp::Statement(Statement::Block | Statement::Atomic)) => (0, usize::MAX),
        Op::Lrg(LrgOp::Command(Command::Cons(_))) => (1, usize::MAX),
        Op::And | Op::Or | Op::Add => (2, usize::MAX),
        Op::Threads(ThreadsOp::Declare(_)) => (1, 2),
        _ => (sample.args().len(), sample.args().len()),
    }
}

#[test]
fn an_operator_takes_its_number_of_arguments() {
    for sample in samples().iter().flat_map(|term| term.subterms(|_| true)) {
        let ((least, most), args) = (counts(sample), sample.args());
        let more = args.last().cloned().unwrap_or(term("1"));
        // A scope may also be empty.
        for count in (usize::from(*sample.op() == GpsOp::Scope.into()))..args.len() + 2 {
            let args = args.iter().chain([&more]).take(count).cloned();
            let is_term = Term::new(sample.op().clone(), Vec::from_iter(args)).is_ok();
            assert_eq!(is_term, (least..=most).contains(&count), "{sample:?} on {count}");
        }
    }
}

#[test]
fn no_argument_may_have_another_sort() {
    let strangers = terms("(U 0)");
    let functions = terms("(bind i T) (bind g P) (bind P 1)");
    for sample in samples().iter().flat_map(|term| term.subterms(|_| true)) {
        for (position, arg) in sample.args().iter().enumerate() {
            let others =
                if matches!(arg.sort(), Sort::Function(..)) { &functions } else { &strangers };
            for other in others.iter().filter(|other| other.sort() != arg.sort()) {
                let mut args = sample.args().to_vec();
                args[position] = other.clone();
                let is_quantifier = matches!(sample.op(), Op::Forall | Op::Exists);
                let is_allowed =
                    matches!(sample.op(), Op::Bind(_)) || is_quantifier && *other == functions[1];
                if !is_allowed {
                    assert_fails(Term::new(sample.op().clone(), args), ILL_SORTED);
                }
            }
        }
    }
}

#[test]
fn a_condition_is_a_formula_and_a_key_is_an_integer() {
    for text in ["(if x 1 2)", "(apply map c)", "(==> P Q)", "(== (tuple x) (tuple c))"] {
        assert_fails(notation::try_term(text), ILL_SORTED);
    }
    assert_fails(Term::of(LrgOp::Read("t".into()), [&term("map")]), ILL_SORTED);
}

#[test]
fn a_variable_is_data_or_a_normal_assertion() {
    let function = |key: Sort, value: Sort| Sort::Function(key.into(), value.into());
    let large = Sort::Tuple(vec![Sort::Int; palisade_kernel::limits::SORT_SIZE].into());
    for sort in [
        function(Sort::Bool, Sort::Int),
        function(Sort::Bool, Sort::Pred),
        Sort::map(Sort::map(Sort::Pred)),
        Sort::Tuple([Sort::Pred].into()),
        Sort::Action,
        large,
    ] {
        assert_fails(Term::variable(0, "x", sort.clone()), ILL_SORTED);
        assert_fails(Term::new(Op::Bound(0, sort), []), ILL_SORTED);
    }
}

/// Rules read such terms by their shape, and would take a name for something else.
#[test]
fn no_symbol_stands_for_code_or_a_claim() {
    use Sort::*;
    let compound = [Sort::map(Pred), Tuple([Pred].into())];
    let sorts =
        [Claim, Operand, Code, Scope, Program, Expression, Guard, Statement, Threads, Choice];
    for sort in sorts.into_iter().chain(compound) {
        let symbol = Symbol { name: "name".into(), params: [].into(), sort };
        assert_fails(Term::named(&symbol, []), ILL_SORTED);
    }
    let modal = Symbol { params: [Assertion].into(), ..symbol("wrap") };
    assert_fails(Term::named(&modal, terms("X")), ILL_SORTED);
}

#[test]
fn only_a_map_of_formulas_stands_for_a_family() {
    let family = Sort::map(Sort::Pred);
    assert!(Sort::map(Sort::Bool).fits(&family));
    assert!(!Sort::map(Sort::Int).fits(&family) && !Sort::Bool.fits(&family));
    assert!(!Sort::map(Sort::Bool).fits(&Sort::map(Sort::Int)));
}
