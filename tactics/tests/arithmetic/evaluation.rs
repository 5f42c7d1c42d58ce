//! The search against plain evaluation, on generated formulas.

use num_traits::ToPrimitive;
use palisade_kernel::{Logic, Op, Term};
use palisade_tactics::Prover;
use palisade_tactics::arithmetic::{Model, Unproved, prove};

use crate::generator::{Generator, INTEGERS};

/// Gives a value to a variable, or to `f` at the value of its argument. Truth is 1.
type Unknowns<'a> = &'a dyn Fn(&Term, Option<i64>) -> i64;

/// The value of a scalar, or the fields of a tuple.
fn evaluate(term: &Term, unknowns: Unknowns<'_>) -> Vec<i64> {
    let args: Vec<i64> = term.args().iter().flat_map(|arg| evaluate(arg, unknowns)).collect();
    let value = match (term.op(), args.as_slice()) {
        (Op::Tuple, _) => return args,
        (Op::If, [test, both @ ..]) => {
            let (then, otherwise) = both.split_at(both.len() / 2);
            return if *test == 1 { then } else { otherwise }.to_vec();
        }
        (Op::Variable(_) | Op::Named(_), _) => unknowns(term, args.first().copied()),
        (Op::Int(number), _) => number.0.to_i64().unwrap(),
        (Op::Bool(truth), _) => i64::from(*truth),
        (Op::Field(index), _) => args[*index as usize],
        (Op::Not, [a]) => 1 - a,
        (Op::And | Op::Min, _) => *args.iter().min().unwrap(),
        (Op::Or | Op::Max, _) => *args.iter().max().unwrap(),
        (Op::Eq, _) => i64::from(args[..args.len() / 2] == args[args.len() / 2..]),
        (Op::Implies | Op::Le, [a, b]) => i64::from(a <= b),
        (Op::Lt, [a, b]) => i64::from(a < b),
        (Op::Add, _) => args.iter().sum(),
        (Op::Sub, [a, b]) => a - b,
        (Op::Mul, [a, b]) => a * b,
        (Op::Div, [a, b]) => a.div_euclid(*b),
        (Op::Rem, [a, b]) => a.checked_rem_euclid(*b).unwrap_or(*a),
        _ => panic!("{term:?} is not generated"),
    };
    vec![value]
}

/// What `model` says of an unknown. Whatever it leaves out must not matter.
fn lookup(model: &[(Term, Term)], unknown: &Term, argument: Option<i64>) -> i64 {
    let is_entry = |(term, _): &&(Term, Term)| {
        // An argument mentions only shallower entries, so this recursion ends.
        let inner: Vec<_> =
            model.iter().filter(|(it, _)| it.depth() < term.depth()).cloned().collect();
        let key = |key| evaluate(key, &|unknown, argument| lookup(&inner, unknown, argument))[0];
        term.op() == unknown.op() && term.args().first().map(key) == argument
    };
    model.iter().find(is_entry).map_or(1, |(_, value)| evaluate(value, &|_, _| unreachable!())[0])
}

fn is_falsified(claim: &Term, model: &Model) -> bool {
    evaluate(claim, &|unknown, argument| lookup(model.values(), unknown, argument)) == [0]
}

fn holds_on_small_values(claim: &Term) -> bool {
    (0..2 * 4 * 4 * 4).all(|choice: i64| {
        let unknowns = |unknown: &Term, argument: Option<i64>| {
            let name = unknown.as_variable().map(|variable| &*variable.name);
            match (argument, INTEGERS.iter().position(|it| Some(*it) == name)) {
                (Some(argument), _) => (argument * argument + choice) % 5 - 2,
                (_, Some(place)) => (choice >> (2 * place)) % 4 - 1,
                _ => choice >> 6,
            }
        };
        evaluate(claim, &unknowns) == [1]
    })
}

#[test]
fn proofs_hold_and_models_falsify() {
    let (mut generator, prover) = (Generator::new(), Prover::new(Logic::Gps));
    let (mut proved, mut refuted) = (0, 0);
    for claim in std::iter::repeat_with(|| generator.claim()).take(400) {
        match prove(&prover, &[], &claim) {
            Ok(fact) => {
                assert!(*fact.claim() == claim && holds_on_small_values(&claim), "{claim:.20?}");
                proved += 1;
            }
            Err(Unproved::False(model)) => {
                assert!(is_falsified(&claim, &model), "{claim:.20?} holds at {model:?}");
                refuted += 1;
            }
            Err(why) => panic!("{claim:.20?}: {why:?}"),
        }
    }
    assert!(proved > 80 && refuted > 80, "{proved} proved and {refuted} refuted");
}

#[test]
fn unbounded_systems_are_settled() {
    let (mut generator, prover) = (Generator::new(), Prover::new(Logic::Gps));
    let mut proved = 0;
    for claim in std::iter::repeat_with(|| generator.system()).take(300) {
        match prove(&prover, &[], &claim) {
            Ok(_) => proved += 1,
            Err(Unproved::False(model)) => assert!(is_falsified(&claim, &model), "{claim:.20?}"),
            Err(why) => panic!("{claim:.20?}: {why:?}"),
        }
    }
    assert!((30..270).contains(&proved), "{proved} proved");
}
