//! The rely-guarantee rule, on `x = 1` beside `assert(0 <= x)`.

use palisade_kernel::threads::{
    Condition, Model, Outline, ProcessOutline, Specification, Statement, Substitution, ThreadsRule,
    primed, substituted,
};
use palisade_kernel::{Error, Logic, Op, Result, Sequent, Sort, Step, Term, Theory};

use super::notation::specification;
use super::{assign, int, is, of, program, truth, variables};
use crate::support::{term, terms};

struct Case {
    specification: Specification,
    outline: Outline,
    premises: Vec<Sequent>,
}

impl Case {
    fn new() -> Case {
        let [x, ..] = variables();
        let [low, high] = [of(Op::Le, [&int(0), &x]), of(Op::Le, [&x, &int(1)])];
        let bodies = [assign(&x, &int(1)), of(Statement::Assert, [&of(Op::Lt, [&int(-1), &x])])];
        let specification = Specification { ensures: of(Op::Lt, [&int(0), &x]), ..program(bodies) };
        let next = primed(&x).unwrap();
        let writer = ProcessOutline {
            rely: truth(),
            guarantee: is(&next, 1),
            assertions: vec![truth(), is(&x, 1)],
        };
        let rely = of(Op::Le, [&x, &next]);
        let reader = ProcessOutline { rely, guarantee: truth(), assertions: vec![low, truth()] };
        let outline = Outline { invariant: high, processes: vec![writer, reader] };
        let premises = specification.system().unwrap().premises(&outline).unwrap().into_iter();
        let premises = premises.map(|it| Sequent { assumptions: vec![], conclusion: it.formula });
        Case { specification, outline, premises: premises.collect() }
    }

    fn step(&self) -> Step {
        let claim = self.specification.claim().unwrap();
        let terms: Vec<Term> = [&claim].into_iter().chain(self.outline.terms()).cloned().collect();
        Step::new(ThreadsRule::RelyGuarantee, terms)
    }

    fn apply(&self, logic: Logic, step: &Step) -> Result<Term> {
        Ok(Theory::new(logic).infer(step, &Vec::from_iter(&self.premises))?.conclusion)
    }
}

fn refuses(spoil: impl FnOnce(&mut Case), error: Error) {
    let mut case = Case::new();
    spoil(&mut case);
    assert_eq!(case.apply(Logic::Threads, &case.step()), Err(error));
}

#[test]
fn its_premises_give_the_claim() {
    let case = Case::new();
    assert_eq!(case.apply(Logic::Threads, &case.step()), case.specification.claim());
}

#[test]
fn it_has_a_premise_of_each_kind() {
    use Condition::{Compatible, Final, Initial, Safe, Stable, Step};
    let Case { specification, outline, .. } = Case::new();
    let premises = specification.system().unwrap().premises(&outline).unwrap();
    let conditions: Vec<Condition> = premises.iter().map(|premise| premise.condition).collect();
    assert_eq!(conditions, [Initial, Step(0, 0), Compatible(0), Safe(1, 0), Stable(1, 0), Final]);
}

/// Here `z` is `x′` and `v` is `y′`, and `m` and `n` are the counters.
#[test]
fn its_premises_are_those_of_its_drawing() {
    let text = "(t.atomic (t.assert (< y 5)) (t.await (== y 0)) (t.set x (+ y 1))) / (t.set y 2)";
    let system = specification(text, "(== x y)", Model::Sc).unwrap().system().unwrap();
    let primes = system.variables[..2].iter().map(|variable| primed(variable).unwrap());
    let names: Substitution = terms("x y m n z v")
        .into_iter()
        .zip(system.variables.iter().cloned().chain(primes))
        .collect();
    let read = |text: &str| -> Vec<Term> {
        terms(text).iter().map(|formula| substituted(formula, &names).unwrap()).collect()
    };
    let process = |text| {
        let parts = read(text);
        let (rely, guarantee) = (parts[0].clone(), parts[1].clone());
        ProcessOutline { rely, guarantee, assertions: parts[2..].to_vec() }
    };
    let parts = ["(<= y v) (< x z) (test y) (test x)", "(<= x z) (< y v) (even x) (even y)"];
    let invariant = substituted(&term("(<= x y)"), &names).unwrap();
    let mut outline = Outline { invariant, processes: parts.map(process).into() };
    let found = system.premises(&outline).unwrap().into_iter().map(|premise| premise.formula);
    let drawn = "
        (==> (&& (== x 0) (== y 0) (== m 0) (== n 0)) (&& (<= x y) (test y) (even x)))
        (==> (&& (<= x y) (== m 0) (test y)) (< y 5))
        (==> (&& (<= x y) (== m 0) (test y) (< y 5) (== y 0))
             (&& (<= (+ y 1) y) (test (+ y 1)) (< x (+ y 1))))
        (==> (&& (<= x y) (<= x v) (<= y v) (== m 0) (test y)) (test v))
        (==> (&& (<= x y) (<= z y) (< x z)) (<= x z))
        (==> (&& (<= x y) (== n 0) (even x)) (&& (<= x 2) (even 2) (< y 2)))
        (==> (&& (<= x y) (<= z y) (<= x z) (== n 0) (even x)) (even z))
        (==> (&& (<= x y) (<= x v) (< y v)) (<= y v))
        (==> (&& (<= x y) (== m 1) (test x) (== n 1) (even y)) (== x y))";
    assert_eq!(Vec::from_iter(found), read(drawn));
    outline.processes.pop();
    assert_eq!(system.premises(&outline).err(), Some(Error::TermCount));
}

#[test]
fn no_premise_can_be_left_out_or_replaced() {
    for index in 0..Case::new().premises.len() {
        refuses(|case| drop(case.premises.remove(index)), Error::PremiseCount);
        refuses(|case| case.premises[index].conclusion = truth(), Error::Mismatch("a premise"));
    }
}

#[test]
fn no_premise_can_assume_something_of_the_state() {
    let [x, ..] = variables();
    refuses(|case| case.premises[0].assumptions.push(is(&x, 0)), Error::AssumedState);
}

#[test]
fn the_outline_speaks_only_of_the_state() {
    let next = is(&primed(&variables()[0]).unwrap(), 0);
    let stranger = is(&Term::variable(99, "y", Sort::Int).unwrap(), 0);
    let outside = |name: &str| Error::OutsideState(name.into());
    refuses(|case| case.outline.invariant = next.clone(), outside("x'"));
    refuses(|case| case.outline.processes[0].assertions[0] = next.clone(), outside("x'"));
    refuses(|case| case.outline.processes[0].rely = stranger.clone(), outside("y"));
    refuses(|case| case.outline.processes[0].guarantee = stranger.clone(), outside("y"));
}

#[test]
fn the_outline_is_pure_and_fits_the_program() {
    let impure = Error::Shape("an outline of pure formulas");
    refuses(|case| case.outline.invariant = of(Op::Emp, []), impure);
    refuses(|case| case.outline.processes[0].assertions.push(truth()), Error::TermCount);
    refuses(|case| drop(case.outline.processes.pop()), Error::TermCount);
}

#[test]
fn it_belongs_to_one_logic_and_proves_one_kind_of_claim() {
    let case = Case::new();
    assert_eq!(case.apply(Logic::Gps, &case.step()), Err(Error::WrongLogic(Logic::Gps)));
    let other = Step::new(ThreadsRule::RelyGuarantee, [truth()]);
    assert_eq!(case.apply(Logic::Threads, &other), Err(Error::Shape("a claim about threads")));
}
