//! What terms mean on a small universe, when their names have random values.

use std::cell::RefCell;
use std::collections::BTreeMap;

use palisade_kernel::lrg::{LrgOp, Triple};
use palisade_kernel::{Op, Sort, Term};
use palisade_models::lrg::{Action, Assertion, Command, State, Universe};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

const VALUES: [i64; 3] = [0, 1, 2];

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Integer(i64),
    Assertion(Assertion),
    Action(Action),
    Command(Command),
}

/// A name that has no value gets a random one when it is first met.
pub(crate) struct World {
    pub(crate) universe: Universe,
    pub(crate) values: RefCell<BTreeMap<String, Value>>,
    random: RefCell<TestRng>,
}

impl World {
    pub(crate) fn new() -> World {
        let random = RefCell::new(TestRng::deterministic_rng(RngAlgorithm::XorShift));
        World { universe: Universe::new(&["t"], 2, &VALUES), values: RefCell::default(), random }
    }

    pub(crate) fn below(&self, bound: usize) -> usize {
        self.random.borrow_mut().next_u32() as usize % bound
    }

    /// A subset of `all`: very few, some, nearly all or all.
    pub(crate) fn some<T, C: FromIterator<T>>(&self, all: impl IntoIterator<Item = T>) -> C {
        let share = [5, 30, 90, 100][self.below(4)];
        all.into_iter().filter(|_| self.below(100) < share).collect()
    }

    fn value(&self, name: &str, random: impl FnOnce() -> Value) -> Value {
        self.values.borrow_mut().entry(name.to_owned()).or_insert_with(random).clone()
    }

    pub(crate) fn named_command(&self, name: &str) -> Command {
        let Value::Command(command) = self.value(name, || Value::Command(self.random_command(2)))
        else {
            panic!("`{name}` is not a command")
        };
        command
    }

    pub(crate) fn integer(&self, term: &Term) -> i64 {
        match term.shape() {
            (Op::Int(number), _) => (&number.0).try_into().unwrap(),
            (Op::Add, summands) => summands.iter().map(|summand| self.integer(summand)).sum(),
            (Op::Variable(variable), _) => {
                match self.value(&variable.name, || Value::Integer(self.below(3) as i64)) {
                    Value::Integer(value) => value,
                    other => panic!("{other:?} is not an integer"),
                }
            }
            _ => panic!("not an integer: {term:?}"),
        }
    }

    pub(crate) fn assertion(&self, term: &Term) -> Assertion {
        let (universe, of) = (&self.universe, |part| self.assertion(part));
        match term.shape() {
            _ if *term.sort() == Sort::Bool => {
                if self.holds(term) {
                    universe.everything()
                } else {
                    Assertion::new()
                }
            }
            (Op::Emp, _) => universe.exactly(&State::default()),
            (Op::PointsTo, [address, value]) => universe.exactly(&State {
                heap: [(self.integer(address), self.integer(value))].into(),
                ..State::default()
            }),
            (Op::Lrg(LrgOp::Var(name)), [value]) => universe.exactly(&State {
                store: [(name.clone(), self.integer(value))].into(),
                ..State::default()
            }),
            (Op::Star, [p, q]) => universe.star(&of(p), &of(q)),
            (Op::And, parts) => {
                parts.iter().fold(universe.everything(), |all, part| &all & &of(part))
            }
            (Op::Or, parts) => parts.iter().flat_map(of).collect(),
            (Op::Exists, [body]) => VALUES
                .iter()
                .flat_map(|value| self.assertion(&body.at(&Term::int(*value).unwrap()).unwrap()))
                .collect(),
            (Op::Lrg(LrgOp::Septract), [p, q]) => universe.septract(&of(p), &of(q)),
            (Op::Lrg(LrgOp::Wand), [p, q]) => universe.wand(&of(p), &of(q)),
            (Op::Lrg(LrgOp::States), [context]) => {
                universe.such_that(|state| self.holds_at(context, state))
            }
            (Op::Lrg(LrgOp::Matches), [q, fact]) => {
                let (rivals, is_true) = (of(q), self.holds(fact));
                universe.such_that(|state| {
                    universe
                        .compatible(state, &rivals)
                        .iter()
                        .all(|rival| *rival == state && is_true)
                })
            }
            (Op::Variable(variable), _) => match self
                .value(&variable.name, || Value::Assertion(self.some(universe.everything())))
            {
                Value::Assertion(states) => states,
                other => panic!("{other:?} is not an assertion"),
            },
            _ => panic!("not an assertion: {term:?}"),
        }
    }

    pub(crate) fn action(&self, term: &Term) -> Action {
        let (universe, of) = (&self.universe, |part| self.assertion(part));
        match term.shape() {
            (Op::Lrg(LrgOp::Transition), [p, q]) => universe.transition(&of(p), &of(q)),
            (Op::Lrg(LrgOp::Same), [p]) => universe.same(&of(p)),
            (Op::Star, [a, b]) => universe.beside(&self.action(a), &self.action(b)),
            (Op::Or, parts) => parts.iter().flat_map(|part| self.action(part)).collect(),
            (Op::Named(symbol), _) => {
                let states = || self.some(universe.everything());
                match self.value(&symbol.name, || {
                    Value::Action(self.some(universe.transition(&states(), &states())))
                }) {
                    Value::Action(pairs) => pairs,
                    other => panic!("{other:?} is not an action"),
                }
            }
            _ => panic!("not an action: {term:?}"),
        }
    }

    /// Whether a formula or a claim is true.
    pub(crate) fn holds(&self, term: &Term) -> bool {
        let (universe, of) = (&self.universe, |part| self.assertion(part));
        match term.shape() {
            (Op::Bool(value), _) => *value,
            (Op::Variable(_), _) => self.integer(term) != 0,
            (Op::Not, [formula]) => !self.holds(formula),
            (Op::And, parts) => parts.iter().all(|part| self.holds(part)),
            (Op::Or, parts) => parts.iter().any(|part| self.holds(part)),
            (Op::Implies, [premise, conclusion]) => !self.holds(premise) || self.holds(conclusion),
            (Op::Eq, [a, b]) => self.integer(a) == self.integer(b),
            (Op::Lt, [a, b]) => self.integer(a) < self.integer(b),
            (Op::Entails, [a, b]) if *a.sort() == Sort::Action => {
                self.action(a).is_subset(&self.action(b))
            }
            (Op::Entails, [p, q]) => of(p).is_subset(&of(q)),
            (Op::Lrg(LrgOp::Precise), [p]) => universe.is_precise(&of(p)),
            (Op::Lrg(LrgOp::Stable), [a, p]) => universe.is_stable(&of(p), &self.action(a)),
            (Op::Lrg(LrgOp::Fences), [invariant, a]) => {
                universe.fences(&of(invariant), &self.action(a))
            }
            (Op::Lrg(LrgOp::Pointwise), [p, context]) => {
                of(p).into_iter().all(|state| self.holds_at(context, state))
            }
            _ => self.is_valid(&Triple::of(term).expect("a claim")),
        }
    }

    /// Whether the claim `context` is true of the single `state`.
    fn holds_at(&self, context: &Term, state: usize) -> bool {
        self.values.borrow_mut().insert("X".to_owned(), Value::Assertion([state].into()));
        self.holds(&context.at(&Term::variable(0, "X", Sort::Pred).unwrap()).unwrap())
    }

    /// Definition 6.5 with Lemma 6.7, or Definition 6.1.
    fn is_valid(&self, triple: &Triple) -> bool {
        let (universe, empty) = (&self.universe, self.universe.exactly(&State::default()));
        let (rely, guarantee, invariant) = match &triple.sharing {
            Some(sharing) => (
                self.action(&sharing.rely),
                self.action(&sharing.guarantee),
                self.assertion(&sharing.invariant),
            ),
            None => (universe.same(&empty), universe.same(&empty), empty),
        };
        let (pre, post) = (self.assertion(&triple.pre), self.assertion(&triple.post));
        let outcomes =
            universe.outcomes(&rely, &guarantee, &pre, &self.command(&triple.command)).unwrap();
        universe.fences(&invariant, &rely)
            && universe.fences(&invariant, &guarantee)
            && (&pre | &post).is_subset(&universe.star(&invariant, &universe.everything()))
            && outcomes.is_some_and(|finals| finals.is_subset(&post))
    }
}
