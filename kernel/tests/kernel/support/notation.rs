//! Terms as S-expressions, since the kernel cannot depend on the parser.
//!
//! A binder names its variable, as in `(exists x …)`; a `triple` binds `r` in its postcondition.
//! `(load.rlx l)` is a program and `(do.load.rlx #0)` is code, where `#0` is a local and `'1` a
//! literal. `(t.set x 1)` is a statement of a fixed thread. A sequent is a term, after its
//! assumptions in square brackets if it has any.

use std::iter::Peekable;

use palisade_kernel::gps::{self, Action, Code, GpsOp, Modality, Operator, Order, Stamped};
use palisade_kernel::threads::{Access, Statement, ThreadsOp};
use palisade_kernel::{Integer, Op, Result, Sequent, Sort, Symbol, Term};

/// The variables, oldest first.
const VARIABLES: &str = "c d e g h P Q R pair map x y l m n i v z r w family p q life reborn k S";

pub(crate) fn try_term(text: &str) -> Result<Term> {
    read(&mut spaced(text).split_whitespace().peekable())
}

#[track_caller]
pub(crate) fn term(text: &str) -> Term {
    try_term(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub(crate) fn terms(text: &str) -> Vec<Term> {
    sequents(text).into_iter().map(|sequent| sequent.conclusion).collect()
}

/// `body` as a template over `params`.
pub(crate) fn template(params: &str, body: &str) -> Term {
    term(body).abstracted(&terms(params)).unwrap()
}

pub(crate) fn sequents(text: &str) -> Vec<Sequent> {
    let text = spaced(text);
    let mut words = text.split_whitespace().peekable();
    let mut sequents = Vec::new();
    while words.peek().is_some() {
        let mut sequent = || {
            let mut assumptions = match words.next_if_eq(&"[") {
                Some(_) => read_until("]", &mut words)?,
                None => Vec::new(),
            };
            assumptions.sort();
            Result::<_>::Ok(Sequent { assumptions, conclusion: read(&mut words)? })
        };
        sequents.push(sequent().unwrap_or_else(|error| panic!("{text}: {error}")));
    }
    sequents
}

/// The symbols that the tests use. The fixtures declare those of the first group.
pub(crate) fn symbol(name: &str) -> Symbol {
    use Sort::{Assertion, Bool, Element, Escrow, Int, Life, Pred, Program, Protocol, State};
    let (params, sort): (&[Sort], Sort) = match name {
        "T" => (&[], Protocol),
        "U" => (&[Int], Protocol),
        "A" | "B" | "C" => (&[], State),
        "N" => (&[Int], State),
        "E" => (&[], Escrow),
        "M" | "Token" => (&[Int], Element),
        "cells" => (&[Int], Pred),
        "idle" => (&[], Pred),
        "even" => (&[Int], Bool),
        "countdown" => (&[Int], Program),
        "Flag" | "Lock" | "Gate" => (&[Pred], Protocol),
        "Mortal" | "Counted" => (&[Life, Pred], Protocol),
        "Tally" => (&[], Protocol),
        "Won" => (&[Int], Escrow),

        "V" => (&[Pred], Protocol),
        "D" => (&[Pred], Escrow),
        "G" => (&[Int], Element),
        "X" => (&[], Assertion),
        "fun" | "other" => (&[Int], Int),
        "test" => (&[Int], Bool),
        "pred" => (&[Int], Pred),
        "wrap" => (&[Pred], Pred),
        "routine" => (&[Int], Program),
        _ => panic!("no symbol is called {name}"),
    };
    Symbol { name: name.into(), params: params.into(), sort }
}

fn spaced(text: &str) -> String {
    ["(", ")", "[", "]"].iter().fold(text.to_owned(), |text, b| text.replace(b, &format!(" {b} ")))
}

fn read<'a>(words: &mut Peekable<impl Iterator<Item = &'a str>>) -> Result<Term> {
    match words.next().expect("a term") {
        "(" => {
            let head = words.next().expect("a head");
            apply(head, read_until(")", words)?)
        }
        word => apply(word, Vec::new()),
    }
}

fn read_until<'a>(
    end: &str,
    words: &mut Peekable<impl Iterator<Item = &'a str>>,
) -> Result<Vec<Term>> {
    std::iter::from_fn(|| words.next_if_eq(&end).is_none().then(|| read(words))).collect()
}

fn apply(head: &str, args: Vec<Term>) -> Result<Term> {
    if let Some((number, _)) = (0..).zip(VARIABLES.split(' ')).find(|(_, name)| *name == head) {
        return Term::variable(number, head, sort_of_variable(head));
    }
    match (head, args.as_slice()) {
        ("bind", [variable, body]) => body.bind(variable),
        ("forall", [variables @ .., body]) => body.quantified(&Op::Forall, variables),
        ("exists", [variables @ .., body]) => body.quantified(&Op::Exists, variables),
        ("each", [low, high, index, body]) => Term::of(Op::Each, [low, high, &body.bind(index)?]),
        ("triple", [pre, run, post]) => {
            Term::of(GpsOp::Triple, [pre, run, &post.bind(&term("r"))?])
        }
        ("-||-", [left, right]) => left.equivalent_to(right),
        ("run", [values @ .., code]) => gps::program(&gps::scope(values)?, code),
        _ => Term::new(operator(head), args),
    }
}

fn sort_of_variable(name: &str) -> Sort {
    match name {
        "c" | "d" | "e" => Sort::Bool,
        "g" | "h" => Sort::Ghost,
        "P" | "Q" | "R" | "S" => Sort::Pred,
        "p" | "q" => Sort::Rat,
        "life" | "reborn" => Sort::Life,
        "pair" => Sort::Tuple([Sort::Int, Sort::Bool].into()),
        "map" => Sort::map(Sort::Int),
        "family" => Sort::map(Sort::Pred),
        _ => Sort::Int,
    }
}

fn operator(head: &str) -> Op {
    match head {
        "true" | "false" => Op::Bool(head == "true"),
        "!" => Op::Not,
        "&&" => Op::And,
        "||" => Op::Or,
        "==>" => Op::Implies,
        "if" => Op::If,
        "==" => Op::Eq,
        "<" => Op::Lt,
        "<=" => Op::Le,
        "+" => Op::Add,
        "-" => Op::Sub,
        "*" => Op::Mul,
        "/" => Op::Div,
        "%" => Op::Rem,
        "&" => Op::BitAnd,
        "|" => Op::BitOr,
        "^" => Op::BitXor,
        "<<" => Op::ShiftLeft,
        ">>" => Op::ShiftRight,
        "min" => Op::Min,
        "max" => Op::Max,
        "tuple" => Op::Tuple,
        "first" => Op::Field(0),
        "second" => Op::Field(1),
        "apply" => Op::Apply,
        "emp" => Op::Emp,
        "**" => Op::Star,
        "|->" => Op::PointsTo,
        "|-" => Op::Entails,
        "|=>" => GpsOp::Moves.into(),
        "uninit" => GpsOp::Uninit.into(),
        "at" => GpsOp::At.into(),
        "packed" => GpsOp::Packed.into(),
        "own" => GpsOp::Own.into(),
        "known" => GpsOp::Modal(Modality::Known).into(),
        "shareable" => GpsOp::Modal(Modality::Shareable).into(),
        "pending" => GpsOp::Modal(Modality::Pending).into(),
        "return" => GpsOp::Return.into(),
        "rat" => Op::Rational,
        "arriving" => GpsOp::Arriving.into(),
        "share" => GpsOp::Share.into(),
        "frozen" => GpsOp::Frozen.into(),
        "loan" => GpsOp::Loan.into(),
        "block" => GpsOp::Block.into(),
        "unborn" => GpsOp::Unborn.into(),
        "alive" => GpsOp::Alive.into(),
        "ended" => GpsOp::Ended.into(),
        "stake" => GpsOp::Stake.into(),
        "before.fence" => GpsOp::Before(Stamped::Fence).into(),
        "before.access" => GpsOp::Before(Stamped::Access).into(),
        "after.fence" => GpsOp::After(Stamped::Fence).into(),
        "after.access" => GpsOp::After(Stamped::Access).into(),
        "fenced" => GpsOp::Fenced.into(),
        "latest" => GpsOp::Latest.into(),
        _ => (head.parse().ok().map(|number| Op::Int(Integer(number))))
            .or_else(|| statement(head).map(Op::from))
            .or_else(|| code(head).map(Op::from))
            .or_else(|| action(head).map(|action| GpsOp::Act(action).into()))
            .unwrap_or_else(|| Op::Named(symbol(head))),
    }
}

fn statement(head: &str) -> Option<ThreadsOp> {
    Some(ThreadsOp::Statement(match head.strip_prefix("t.")? {
        "set" => Statement::Assign(Access::Plain),
        "acquire" => Statement::Assign(Access::Acquire),
        "release" => Statement::Assign(Access::Release),
        "await" => Statement::Await,
        "assert" => Statement::Assert,
        "fence" => Statement::Fence,
        "block" => Statement::Block,
        "atomic" => Statement::Atomic,
        "if" => Statement::If,
        "while" => Statement::While,
        "any" => return Some(ThreadsOp::Any),
        "scope" => return Some(ThreadsOp::Scope),
        "copies" => return Some(ThreadsOp::Copies),
        other => return other.strip_prefix("break")?.parse().ok().map(ThreadsOp::Break),
    }))
}

fn code(head: &str) -> Option<Code> {
    Some(match head {
        "do.let" => Code::Let,
        "do.seq" => Code::Seq,
        "do.if" => Code::If,
        "do.repeat" => Code::Repeat,
        "do.fork" => Code::Fork,
        "do.+" => Code::Operator(Operator::Add),
        "do.-" => Code::Operator(Operator::Sub),
        "do.*" => Code::Operator(Operator::Mul),
        "do./" => Code::Operator(Operator::Div),
        "do.%" => Code::Operator(Operator::Rem),
        "do.&" => Code::Operator(Operator::BitAnd),
        "do.|" => Code::Operator(Operator::BitOr),
        "do.^" => Code::Operator(Operator::BitXor),
        "do.<<" => Code::Operator(Operator::ShiftLeft),
        "do.>>" => Code::Operator(Operator::ShiftRight),
        "do.==" => Code::Operator(Operator::Eq),
        "do.<" => Code::Operator(Operator::Lt),
        "do.<=" => Code::Operator(Operator::Le),
        "do.!" => Code::Operator(Operator::Not),
        "do.&&" => Code::Operator(Operator::And),
        "do.||" => Code::Operator(Operator::Or),
        _ if head.starts_with('#') => Code::Local(head[1..].parse().ok()?),
        _ if head.starts_with('\'') => Code::Literal(Integer(head[1..].parse().ok()?)),
        _ => Code::Do(action(head.strip_prefix("do.")?)?),
    })
}

fn action(head: &str) -> Option<Action> {
    Some(match *head.split('.').collect::<Vec<_>>() {
        ["alloc"] => Action::Alloc,
        ["assert"] => Action::Assert,
        ["rem"] => Action::Remainder,
        ["call", name] => Action::Call(symbol(name)),
        ["load", o] => Action::Load(order(o)),
        ["store", o] => Action::Store(order(o)),
        ["swap", o] => Action::Swap(order(o)),
        ["fence", o] => Action::Fence(order(o)),
        ["add", o] => Action::FetchAdd(order(o), None),
        ["add", o, bits] => Action::FetchAdd(order(o), bits.parse().ok()),
        ["cas", success, failure] => Action::Cas(order(success), order(failure)),
        ["exchange", success, failure] => Action::CompareExchange(order(success), order(failure)),
        ["weak", success, failure] => Action::WeakCas(order(success), order(failure)),
        ["fetch", "-", o] => Action::Fetch(Operator::Sub, order(o)),
        ["fetch", "|", o] => Action::Fetch(Operator::BitOr, order(o)),
        ["fetch", "!", o] => Action::Fetch(Operator::Not, order(o)),
        ["free"] => Action::Free,
        ["any"] => Action::Any,
        _ => return None,
    })
}

fn order(name: &str) -> Order {
    match name {
        "na" => Order::NonAtomic,
        "rlx" => Order::Relaxed,
        "acq" => Order::Acquire,
        "rel" => Order::Release,
        "acq_rel" => Order::AcquireRelease,
        "sc" => Order::Sequential,
        _ => panic!("no order is called {name}"),
    }
}
