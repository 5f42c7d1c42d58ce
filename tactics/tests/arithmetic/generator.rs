//! Random formulas without quantifiers, over a few variables and one uninterpreted function.

use palisade_kernel::{Op, Sort, Symbol, Term};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

/// The integer variables. There is also the formula `p`, and the function `f`.
pub(crate) const INTEGERS: [&str; 3] = ["x", "y", "z"];

pub(crate) struct Generator(TestRng);

fn node<const N: usize>(op: Op, args: [Term; N]) -> Term {
    Term::new(op, args).unwrap()
}

pub(crate) fn variable(number: u32) -> Term {
    Term::variable(number, INTEGERS[number as usize], Sort::Int).unwrap()
}

impl Generator {
    /// The same formulas in every run.
    pub(crate) fn new() -> Generator {
        Generator(TestRng::deterministic_rng(RngAlgorithm::ChaCha))
    }

    fn below(&mut self, count: u32) -> u32 {
        self.0.next_u32() % count
    }

    /// An implication with enough premises that about every other one is true.
    pub(crate) fn claim(&mut self) -> Term {
        let premises: Vec<Term> = (0..2 + self.below(6)).map(|_| self.formula(3)).collect();
        Term::and(premises).unwrap().implies(&self.formula(3)).unwrap()
    }

    /// The claim that a few thin slabs and half-spaces have no whole point in common.
    pub(crate) fn system(&mut self) -> Term {
        let mut bounds = Vec::new();
        for _ in 0..2 + self.below(3) {
            let summands =
                [0, 1, 2].map(|number| node(Op::Mul, [self.constant(), variable(number)]));
            let (form, low) = (node(Op::Add, summands), self.constant());
            if self.below(3) > 0 {
                let high = node(Op::Add, [low.clone(), Term::int(self.below(3)).unwrap()]);
                bounds.push(node(Op::Le, [form.clone(), high]));
            }
            bounds.push(node(Op::Le, [low, form]));
        }
        node(Op::Not, [Term::and(bounds).unwrap()])
    }

    pub(crate) fn formula(&mut self, depth: u32) -> Term {
        let Some(inner) = depth.checked_sub(1) else {
            return match self.below(4) {
                0 => Term::bool(self.below(2) == 0).unwrap(),
                _ => Term::variable(0, "p", Sort::Bool).unwrap(),
            };
        };
        match self.below(12) {
            0 => node(Op::Not, [self.formula(depth)]),
            kind @ 1..=4 => {
                let op = [Op::And, Op::Or, Op::Implies, Op::Eq][kind as usize - 1].clone();
                node(op, [self.formula(inner), self.formula(inner)])
            }
            5 => node(Op::If, [self.formula(inner), self.formula(inner), self.formula(inner)]),
            6 => node(Op::Eq, [self.pair(inner), self.pair(inner)]),
            kind => {
                let op = [Op::Eq, Op::Lt, Op::Le][kind as usize % 3].clone();
                node(op, [self.integer(depth), self.integer(inner)])
            }
        }
    }

    fn pair(&mut self, depth: u32) -> Term {
        match depth.checked_sub(1).filter(|_| self.below(2) == 0) {
            Some(inner) => node(Op::If, [self.formula(depth), self.pair(inner), self.pair(inner)]),
            None => node(Op::Tuple, [self.integer(depth / 2), self.integer(depth / 2)]),
        }
    }

    fn constant(&mut self) -> Term {
        Term::int(i64::from(self.below(13)) - 5).unwrap()
    }

    fn integer(&mut self, depth: u32) -> Term {
        let Some(inner) = depth.checked_sub(1).filter(|_| self.below(5) > 0) else {
            return match self.below(4) {
                3 => self.constant(),
                number => variable(number),
            };
        };
        match self.below(12) {
            0 | 1 => node(Op::Mul, [self.constant(), self.integer(inner)]),
            2 => node(Op::Rem, [self.integer(inner), self.constant()]),
            3 => {
                let divisor = Term::int([-3, 2, 3, 5][self.below(4) as usize]).unwrap();
                node(Op::Div, [self.integer(inner), divisor])
            }
            4 => node(Op::If, [self.formula(inner), self.integer(inner), self.integer(inner)]),
            5 => node(Op::Field(self.below(2)), [self.pair(inner)]),
            6 => {
                let f = Symbol { name: "f".into(), params: [Sort::Int].into(), sort: Sort::Int };
                node(Op::Named(f), [self.integer(inner)])
            }
            kind => {
                let op = [Op::Add, Op::Add, Op::Sub, Op::Min, Op::Max][kind as usize - 7].clone();
                node(op, [self.integer(inner), self.integer(inner)])
            }
        }
    }
}
