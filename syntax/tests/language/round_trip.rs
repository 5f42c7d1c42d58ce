//! Printing any assertion or claim and parsing it back gives the same term.

use std::cell::RefCell;

use palisade_kernel::gps::{GpsOp, Modality};
use palisade_kernel::{Op, Sort, Term};
use palisade_syntax::{Names, print};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::script::loaded;

/// Runs `check` on so many `cases`, the same ones in every run.
pub(crate) fn seeded<S: Strategy>(cases: u32, inputs: S, check: impl Fn(S::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&inputs, |input| {
        check(input);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

const DECLARATIONS: &str = "
    pcm T { elements N, H; unit N; }
    pcm Two { carrier (Int, Bool); unit (0, false); compose(a, _) = a; }
    def size: Int = 4; def f(n: Int): Int = n; pred Box(p: Pred) = p;
    escrow E(n: Int) = emp ~> emp; protocol P(p: Pred) { state S(n: Int): true; }
    theorem t(x, y, `odd \\u{60}`, map: Int, b: Bool, g: Ghost, t: (Int, Bool), m: Map<Int>,
        s: Map<Bool>, p: Pred): true by {}";

/// Names for binders, chosen to clash with free variables, symbols, keywords and each other.
const HINTS: [&str; 9] = ["x", "x1", "size", "f", "emp", "_", "each", "T::H", "a b"];

/// Builds a term of a wanted sort, taking each decision from a list of numbers.
struct Builder<'a> {
    names: &'a Names,
    variables: Vec<Term>,
    choices: std::vec::IntoIter<usize>,
}

fn pair() -> Sort {
    Sort::Tuple([Sort::Int, Sort::Bool].into())
}

impl Builder<'_> {
    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.choices.next().unwrap_or(0) % options.len()].clone()
    }

    fn named(&self, name: &str) -> (Op, Vec<Sort>) {
        let symbol = self.names.symbol(name).unwrap();
        (Op::Named(symbol.clone()), symbol.params.to_vec())
    }

    /// The operators that give `sort`, each with the sorts of its arguments.
    fn forms(&mut self, sort: &Sort) -> Vec<(Op, Vec<Sort>)> {
        use Sort::{Assertion, Bool, Claim, Element, Escrow, Ghost, Int, Pred, Protocol, State};
        let over = |bound: Sort| vec![Sort::Function(bound.into(), sort.clone().into())];
        let many = |count| vec![sort.clone(); count];
        let data = self.pick(&[Int, Bool, Ghost, pair(), Sort::map(Int)]);
        let mut forms = match sort {
            Int => [Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Rem, Op::Min, Op::Max]
                .map(|op| (op, many(2)))
                .into_iter()
                .chain([(Op::Add, many(3)), (Op::Field(0), vec![pair()]), self.named("f")])
                .chain([
                    (Op::Apply, vec![Sort::map(Int), Int]),
                    self.named("size"),
                    self.named("T::H"),
                ])
                .collect(),
            Bool => vec![
                (Op::Not, many(1)),
                (Op::Eq, vec![data.clone(); 2]),
                (Op::Lt, vec![Int; 2]),
                (Op::Le, vec![Int; 2]),
                (Op::Field(1), vec![pair()]),
            ],
            Pred | Assertion => vec![
                (Op::Emp, vec![]),
                (Op::Star, many(3)),
                (Op::Star, vec![Bool, sort.clone()]),
                (Op::PointsTo, vec![Int; 2]),
                (Op::Each, vec![Int, Int, Sort::map(sort.clone())]),
                (Op::Each, vec![Int, Int, Sort::map(Bool)]),
                (GpsOp::Uninit.into(), vec![Int]),
                (GpsOp::At.into(), vec![Int, Protocol, State]),
                (GpsOp::Own.into(), vec![Ghost, Element]),
                (GpsOp::Packed.into(), vec![Escrow]),
                (GpsOp::Modal(Modality::Known).into(), many(1)),
                self.named("Box"),
            ],
            Claim => {
                vec![(Op::Entails, vec![Assertion; 2]), (GpsOp::Moves.into(), vec![Assertion; 2])]
            }
            Sort::Tuple(fields) => vec![(Op::Tuple, fields.to_vec())],
            Element => vec![self.named("T"), self.named("Two")],
            Escrow => vec![self.named("E")],
            Protocol => vec![self.named("P")],
            State => vec![self.named("P::S")],
            _ => vec![],
        };
        if *sort == Assertion {
            let modalities = [Modality::Shareable, Modality::Pending];
            forms.extend(modalities.map(|modality| (GpsOp::Modal(modality).into(), many(1))));
        }
        if sort.is_data() || sort.fits(&Assertion) {
            forms.push((Op::If, vec![Bool, sort.clone(), sort.clone()]));
        }
        if Bool.fits(sort) {
            forms.extend([
                (Op::And, many(2)),
                (Op::Or, many(3)),
                (Op::Implies, vec![Bool, sort.clone()]),
            ]);
            forms.extend([
                (Op::Exists, over(Int)),
                (Op::Exists, over(data.clone())),
                (Op::Forall, over(data)),
            ]);
        }
        forms
    }

    fn leaves(&self, sort: &Sort) -> Vec<Term> {
        let constants =
            [Term::int(0), Term::int(1), Term::int(-2), Term::bool(true), Term::bool(false)];
        let all = self.variables.iter().rev().cloned().chain(constants.map(Result::unwrap));
        all.filter(|leaf| leaf.sort().fits(sort)).collect()
    }

    fn term(&mut self, sort: &Sort, depth: u32) -> Term {
        let leaves = self.leaves(sort);
        if !leaves.is_empty() && (depth == 0 || self.pick(&[true, false, false, false, false])) {
            return self.pick(&leaves);
        }
        let depth = depth.saturating_sub(1);
        if let Sort::Function(bound, body) = sort {
            let (number, hint) = (self.variables.len() as u32, self.pick(&HINTS));
            self.variables.push(Term::variable(number, hint, (**bound).clone()).unwrap());
            return self.term(body, depth).bind(&self.variables.pop().unwrap()).unwrap();
        }
        let forms = self.forms(sort);
        let (op, sorts) = self.pick(&forms);
        Term::new(op, sorts.iter().map(|sort| self.term(sort, depth)).collect::<Vec<_>>()).unwrap()
    }
}

#[test]
fn printed_terms_parse_back() {
    let script = loaded(DECLARATIONS);
    let (names, params) = (script.script.names.clone(), script.theorem().params.clone());
    let script = RefCell::new(script);
    seeded(2_000, prop::collection::vec(0..27_720_usize, 200), |choices| {
        let mut builder =
            Builder { names: &names, variables: params.clone(), choices: choices.into_iter() };
        let sort = builder.pick(&[Sort::Assertion, Sort::Assertion, Sort::Bool, Sort::Claim]);
        let term = builder.term(&sort, 5);
        let text = print(&term);
        assert_eq!(script.borrow_mut().term(&text, &params), Ok(term), "{text}");
    });
}
