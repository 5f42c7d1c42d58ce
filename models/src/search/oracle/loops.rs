//! Tests waiting, symmetry and stopping at a bug against the same program with its loops unrolled,
//! whose executions are all visited and judged one by one.

use std::collections::BTreeSet;

use palisade_source::{Sources, Span};

use super::program::Dice;
use crate::machine::Instruction::{self, *};
use crate::machine::{
    self, Action, Builder, Dialect, Executable, Modify, Settings, Stop, Storage, Strength,
};
use crate::script::BugKind;
use crate::search::{self, Leaf, Observer};
use crate::{Coverage, Model, Operator, Options, Order};

const TURNS: usize = 3;
const ORDERS: [Order; 4] = [Order::Relaxed, Order::AcqRel, Order::AcqRel, Order::SeqCst];
/// The locations are two atomics, a mutex, and plain data.
const MUTEX: usize = 2;
const DATA: usize = 3;

/// A thread folds what it reads outside loops into its first slot.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Statement {
    Load(usize, Order),
    Store(usize, i64, Order),
    Add(usize, i64, Order),
    /// A store of either value.
    Either(usize, Order),
    /// `while (load(x) != value) { if peeks { data } }`
    Await {
        at: usize,
        value: i64,
        order: Order,
        peeks: bool,
    },
    /// `while (swap(x, 1));`
    Swap(usize, Order),
    /// `while (fetch_add(x, 1)) fetch_sub(x, 1);`
    TakeBack(usize, Order),
    /// `guess = load(x); do local = guess; while (!cas_weak(x, &guess, guess + 1));`
    Retry(usize, Order),
    /// `lock; data++; unlock`
    Section,
}

#[derive(Debug)]
struct Program {
    routines: Vec<Vec<Statement>>,
    /// The routine of each thread.
    threads: Vec<usize>,
    /// What `main` does after its first spawn, and after its first join.
    asides: [Option<Statement>; 2],
    /// Whether the threads return what they read.
    reports: bool,
}

fn statement(dice: &mut Dice) -> Statement {
    let (at, order, value) = (dice.pick(&[0, 0, 1]), dice.pick(&ORDERS), dice.pick(&[0, 1]));
    match dice.below(17) {
        0 | 1 => Statement::Load(at, order),
        2..5 => Statement::Store(at, value, order),
        5 => Statement::Add(at, dice.pick(&[1, -1]), order),
        6 => Statement::Either(at, order),
        7 | 8 => Statement::Await { at, value, order, peeks: dice.below(4) == 0 },
        9 | 10 => Statement::Swap(at, order),
        11 => Statement::TakeBack(at, order),
        12 | 16 => Statement::Retry(at, order),
        13 => Statement::Section,
        14 => Statement::Load(DATA, Order::NonAtomic),
        _ => Statement::Store(DATA, 1, Order::NonAtomic),
    }
}

impl Program {
    fn new(seed: u64) -> Self {
        let dice = &mut Dice::new(seed);
        let threads = dice.pick(&[&[0, 1][..], &[0, 1], &[0, 0], &[0, 0, 1], &[0, 1, 0]]).to_vec();
        let longest = 5 - threads.len();
        let mut routine = || {
            let mut body: Vec<_> = (0..=dice.below(longest)).map(|_| statement(dice)).collect();
            // A lock is usually given back.
            match body[0] {
                _ if dice.below(4) == 0 => {}
                Statement::Swap(at, order) => body.push(Statement::Store(at, 0, order)),
                Statement::TakeBack(at, order) => body.push(Statement::Add(at, -1, order)),
                _ => {}
            }
            body
        };
        let routines = vec![routine(), routine()];
        let asides = [(); 2].map(|()| (dice.below(5) == 0).then(|| statement(dice)));
        Self { routines, threads, asides, reports: dice.below(3) == 0 }
    }

    /// An increment can spoil a swap or a retry before it is taken back, and so on for ever.
    fn may_livelock(&self) -> bool {
        let all = || self.routines.iter().flatten().chain(self.asides.iter().flatten());
        all().any(|it| matches!(it, Statement::Swap(..) | Statement::Retry(..)))
            && all().any(|it| matches!(it, Statement::TakeBack(..)))
    }

    fn compile(&self, is_unrolled: bool) -> Executable {
        let mut sources = Sources::default();
        let span = Span::new(sources.add("generated.c", ""), 0..0);
        let mut builder = Builder::new(Dialect::C);
        let globals = [(); 4].map(|()| builder.global("x", 8, Storage::Static));
        let addresses = globals.map(|global| builder.address(global));
        let mut code = Emitter { builder, span, addresses, is_unrolled };

        let routines = self.routines.iter().map(|body| {
            let routine = code.builder.function("routine", 0);
            code.builder.define(routine);
            code.emit([Push(0)]);
            body.iter().for_each(|&statement| code.statement(statement));
            code.emit([if self.reports { Get(0) } else { Push(0) }, Return]);
            code.builder.function_address(routine)
        });
        let routines: Vec<_> = routines.collect();
        let [start, main] =
            ["start", "main"].map(|name| code.builder.function(name, usize::from(name == "start")));
        let parent = code.builder.label();
        code.builder.define(start);
        code.emit([Spawn { parent }, CallPointer { arguments: 0 }, Halt]);
        code.builder.place(parent);
        code.emit([Return]);

        code.builder.define(main);
        code.emit([Push(0)]);
        for (index, &routine) in self.threads.iter().enumerate() {
            code.emit([Push(routines[routine]), Call { function: start, arguments: 1 }]);
            self.asides[0].filter(|_| index == 0).inspect(|&aside| code.statement(aside));
        }
        for index in 0..self.threads.len() {
            code.fold([Get(1 + index), Join]);
            self.asides[1].filter(|_| index == 0).inspect(|&aside| code.statement(aside));
        }
        [0, 1, DATA]
            .into_iter()
            .for_each(|at| code.statement(Statement::Load(at, Order::NonAtomic)));
        code.emit([Get(0), Return]);
        code.builder.finish(main, &sources).unwrap()
    }
}

struct Emitter {
    builder: Builder,
    span: Span,
    addresses: [i64; 4],
    is_unrolled: bool,
}

impl Emitter {
    fn emit(&mut self, instructions: impl IntoIterator<Item = Instruction>) {
        instructions.into_iter().for_each(|instruction| self.builder.emit(instruction, self.span));
    }

    fn fold<const N: usize>(&mut self, value: [Instruction; N]) {
        self.emit([Get(0), Push(7), Apply(Operator::Multiply)].into_iter().chain(value));
        self.emit([Apply(Operator::Add), Set(0), Pop]);
    }

    fn statement(&mut self, statement: Statement) {
        let cell = self.addresses.map(Push);
        let add = |order| Update(Modify::Combine(Operator::Add), order);
        let plain = Order::NonAtomic;
        match statement {
            Statement::Load(at, order) => self.fold([cell[at], Load(order)]),
            Statement::Store(at, value, order) => {
                self.emit([cell[at], Push(value), Store(order), Pop])
            }
            Statement::Add(at, amount, order) => {
                self.emit([cell[at], Push(amount), add(order), Pop])
            }
            Statement::Either(at, order) => self.emit([cell[at], Choose(2), Store(order), Pop]),
            Statement::Await { at, value, order, peeks } => {
                let test = [cell[at], Load(order), Push(value), Apply(Operator::NotEqual)];
                let peek = [cell[DATA], Load(plain), Pop];
                self.repeat(&test, if peeks { &peek } else { &[] }, Stuck::Unless(at, value));
            }
            Statement::Swap(at, order) => {
                self.repeat(
                    &[cell[at], Push(1), Update(Modify::Replace, order)],
                    &[],
                    Stuck::AtOne(at),
                );
            }
            Statement::TakeBack(at, order) => {
                let undo = [cell[at], Push(-1), add(order), Pop];
                self.repeat(&[cell[at], Push(1), add(order)], &undo, Stuck::Unless(at, 0));
            }
            Statement::Retry(at, order) => self.retry(cell[at], order),
            Statement::Section => {
                let try_lock = [cell[MUTEX], TryLock, Push(0), Apply(Operator::Equal)];
                match self.is_unrolled {
                    true => self.repeat(&try_lock, &[], Stuck::Unless(MUTEX, 0)),
                    false => self.emit([cell[MUTEX], Lock, Pop]),
                }
                self.emit([cell[DATA], cell[DATA], Load(plain), Push(1), Apply(Operator::Add)]);
                self.emit([Store(plain), Pop, cell[MUTEX], Unlock, Pop]);
            }
        }
    }

    /// The local and the guess live in the slots of a function of their own.
    fn retry(&mut self, cell: Instruction, order: Order) {
        let (function, after) = (self.builder.function("retry", 0), self.builder.label());
        self.emit([Jump(after)]);
        self.builder.define(function);
        let local = self.builder.object("local", Storage::Stack);
        let first = if order == Order::SeqCst { Order::Acquire } else { Order::Relaxed };
        self.emit([Push(8), Allocate(local), cell, Load(first)]);
        let note = [Get(0), Get(1), Store(Order::NonAtomic), Pop];
        let compare = Compare { success: order, failure: Order::Relaxed, strength: Strength::Weak };
        let attempt = [cell, Get(1), Get(1), Push(1), Apply(Operator::Add), compare];
        let failed = [Get(2), Set(1), Pop, Slide(1), Push(0), Apply(Operator::Equal)];
        self.repeat(&[&note[..], &attempt, &failed].concat(), &[], Stuck::Never);
        self.emit([Get(0), Load(Order::NonAtomic), Return]);
        self.builder.place(after);
        self.fold([Call { function, arguments: 0 }]);
    }

    /// `while (test) body`. Unrolled, it exits after the last turn with `stuck` on the stack.
    fn repeat(&mut self, test: &[Instruction], body: &[Instruction], stuck: Stuck) {
        let (head, end) = (self.builder.label(), self.builder.label());
        for _ in 0..if self.is_unrolled { TURNS } else { 1 } {
            self.emit([test, &[JumpIfZero(end)], body].concat());
        }
        let (at, value, equal) = match stuck {
            Stuck::Unless(at, value) => (at, value, 0),
            Stuck::AtOne(at) => (at, 1, 1),
            Stuck::Never => (0, i64::MAX, 1),
        };
        match self.is_unrolled {
            true => self.emit([Push(self.addresses[at]), Push(value), Push(equal), Exit]),
            false => self.emit([Jump(head)]),
        }
        self.builder.place(end);
    }
}

/// The last value of a location that keeps a loop going for ever.
#[derive(Clone, Copy)]
enum Stuck {
    Unless(usize, i64),
    AtOne(usize),
    Never,
}

#[derive(Debug, Default, PartialEq)]
struct Behaviour {
    races: bool,
    hangs: bool,
    results: BTreeSet<i64>,
}

impl Observer for Behaviour {
    fn observe(&mut self, leaf: &Leaf<'_>) {
        let (state, graph) = (leaf.state, &leaf.state.graph);
        self.races |= graph.races().next().is_some();
        let exited = state.threads().filter(|(_, it)| it.action() == Action::Stop(Stop::Exited));
        let is_stuck = exited.map(|(_, thread)| {
            let [address, value, equal] = thread.top();
            let last = graph.find(address).map(|it| graph.content_at(it, graph.last_rank(it)));
            (last == Some(value)) == (equal == 1)
        });
        self.hangs |= is_stuck.reduce(|all, one| all && one) == Some(true);
        if let Some((_, main)) = state.threads().next()
            && let Action::Stop(Stop::Returned(result)) = main.action()
        {
            self.results.insert(result);
        }
    }

    fn merge(&mut self, other: Self) {
        (self.races, self.hangs) = (self.races || other.races, self.hangs || other.hangs);
        self.results.extend(other.results);
    }
}

/// How many programs were small enough, raced, hung, and had fewer executions with symmetry.
fn compare(seeds: std::ops::Range<u64>, budget: u64) -> [usize; 4] {
    let mut counts = [0; 4];
    for seed in seeds {
        let program = Program::new(seed);
        let model = [Model::Rc11, Model::Rc11, Model::Rc11, Model::Tso][seed as usize % 4];
        let (options, code) = (Options::under(model), program.compile(false));
        let limited = Options { budget: Some(budget), ..options };
        let unrolled =
            search::explore(&program.compile(true).0, &limited, Behaviour::default).unwrap();
        if unrolled.coverage != Coverage::Exhaustive {
            continue;
        }
        let expected = unrolled.observer;
        let [all, reduced] = [false, true].map(|symmetry| {
            let report = machine::explore(&code, &Settings { symmetry, ..options.into() }).unwrap();
            let context = format!("seed {seed}, symmetry {symmetry}: {program:?}");
            assert_eq!(report.has(BugKind::Race), expected.races, "{context}");
            if !expected.races {
                let results = report.results().collect();
                let actual = Behaviour { races: false, hangs: report.deadlock.is_some(), results };
                assert_eq!(actual, expected, "{context}");
                assert!(report.cuts.is_empty() || program.may_livelock(), "{context}");
            }
            report.complete
        });
        let verdict =
            machine::explore(&code, &Settings { options, ..Settings::default() }).unwrap();
        assert_eq!(verdict.bugs.is_empty(), !expected.races && !expected.hangs, "seed {seed}");
        let traits = [true, expected.races, expected.hangs, reduced < all];
        counts.iter_mut().zip(traits).for_each(|(count, has)| *count += usize::from(has));
    }
    counts
}

#[test]
fn loops_that_wait_do_what_their_unrollings_do() {
    let counts = compare(0..300, 10_000);
    assert!(counts.iter().all(|&count| count > 15), "{counts:?}");
}

#[test]
#[ignore = "a longer run of the test above"]
fn many_loops_that_wait_do_what_their_unrollings_do() {
    compare(300..1_500, 50_000);
}
