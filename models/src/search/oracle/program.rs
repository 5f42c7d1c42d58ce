//! Small generated programs without loops.

use crate::Order;
use crate::machine::{
    Code, Entry, Global, Instruction, Integers, Modify, Operator, Strength, address,
};

pub(super) const LOCATIONS: usize = 4;

const ATOMIC: [Order; 7] = [
    Order::Relaxed,
    Order::Relaxed,
    Order::Acquire,
    Order::Release,
    Order::AcqRel,
    Order::SeqCst,
    Order::SeqCst,
];

/// The operations of one thread are in program order.
#[derive(Debug, Default)]
pub(super) struct Program {
    pub operations: Vec<Operation>,
    pub threads: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Operation {
    pub thread: usize,
    /// It runs only if this is the last value that the thread read, or 0 if there is none.
    pub guard: Option<i64>,
    pub location: usize,
    pub order: Order,
    pub verb: Verb,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verb {
    Load,
    Store(i64),
    Increment,
    Compare { expected: i64, failure: Order, strength: Strength },
    Fence,
    Fork(usize),
}

pub(super) struct Dice {
    seed: u64,
    throws: u32,
}

impl Dice {
    pub(super) fn new(seed: u64) -> Self {
        Self { seed, throws: 0 }
    }

    pub(super) fn below(&mut self, bound: usize) -> usize {
        self.throws += 1;
        (address::descendant(self.seed, self.throws) % bound as u64) as usize
    }

    pub(super) fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    fn verb(&mut self) -> Verb {
        match self.below(10) {
            0..3 => Verb::Load,
            3..6 => Verb::Store(self.pick(&[1, 2])),
            6 => Verb::Increment,
            7 => Verb::Fence,
            _ => Verb::Compare {
                expected: self.pick(&[0, 1]),
                failure: self.pick(&ATOMIC),
                strength: self.pick(&[Strength::Strong, Strength::Weak]),
            },
        }
    }

    fn operation(&mut self, thread: usize, location: usize, verb: Verb) -> Operation {
        let is_plain = matches!(verb, Verb::Load | Verb::Store(_)) && self.below(6) == 0;
        let order = if is_plain { Order::NonAtomic } else { self.pick(&ATOMIC) };
        Operation { thread, guard: None, location, order, verb }
    }
}

impl Program {
    /// Anything, crowded on two locations.
    pub(super) fn mixed(seed: u64, size: usize) -> Self {
        let mut dice = Dice::new(seed);
        let mut program = Self { operations: Vec::new(), threads: 2 + dice.below(3) };
        for _ in 0..size {
            let (thread, location, verb) =
                (dice.below(program.threads), dice.below(2), dice.verb());
            let guard = dice.pick(&[None, None, None, None, Some(0), Some(1)]);
            program.operations.push(Operation { guard, ..dice.operation(thread, location, verb) });
        }
        program.fork_some(&mut dice);
        program
    }

    /// A ring in which each thread goes from one location to the next: the shape on which models
    /// differ, and which chance seldom makes.
    pub(super) fn cycle(seed: u64) -> Self {
        let mut dice = Dice::new(seed);
        let mut program = Self { operations: Vec::new(), threads: dice.pick(&[2, 2, 3, 3, 4]) };
        let (locations, mostly_sc) = (2 + dice.below(program.threads - 1), dice.below(2) == 0);
        for thread in 0..program.threads {
            for step in 0..3 {
                let verb = match step {
                    1 if dice.below(2) == 0 => continue,
                    1 => dice.pick(&[Verb::Fence, Verb::Fence, Verb::Fence, Verb::Store(2)]),
                    _ => dice.pick(&[
                        Verb::Load,
                        Verb::Load,
                        Verb::Store(1),
                        Verb::Store(1),
                        Verb::Increment,
                    ]),
                };
                let mut operation = dice.operation(thread, (thread + step / 2) % locations, verb);
                if mostly_sc && dice.below(4) > 0 {
                    operation.order = Order::SeqCst;
                }
                program.operations.push(operation);
            }
        }
        program.fork_some(&mut dice);
        program
    }

    fn fork_some(&mut self, dice: &mut Dice) {
        for child in 1..self.threads {
            if dice.below(4) == 0 {
                let (thread, guard) =
                    (dice.below(child), dice.pick(&[None, None, Some(0), Some(1)]));
                let fork = Operation {
                    thread,
                    guard,
                    location: 0,
                    order: Order::Relaxed,
                    verb: Verb::Fork(child),
                };
                self.operations.insert(dice.below(self.operations.len() + 1), fork);
            }
        }
    }

    /// Whether the candidates are few enough to list, judging by a rough count.
    pub(super) fn is_small(&self) -> bool {
        let candidates = |location| {
            let count = |wanted: fn(Verb) -> bool| {
                let here =
                    self.operations.iter().filter(|operation| operation.location == location);
                here.filter(|operation| wanted(operation.verb)).count() as u64
            };
            let updates = count(|verb| matches!(verb, Verb::Increment | Verb::Compare { .. }));
            let writes = updates + count(|verb| matches!(verb, Verb::Store(_)));
            let reads = updates + count(|verb| verb == Verb::Load);
            (1..=writes).product::<u64>() * (writes + 1).pow(reads as u32)
        };
        (0..LOCATIONS).map(candidates).product::<u64>() <= 20_000
    }

    pub(super) fn fork_of(&self, thread: usize) -> Option<usize> {
        self.operations.iter().position(|operation| operation.verb == Verb::Fork(thread))
    }

    /// An operation's number is its line, and a thread's only slot holds the last value read.
    pub(super) fn compile(&self) -> Code {
        let mut code = Code::new(Integers::Unbounded, 0);
        for location in 0..LOCATIONS {
            let base = address::block(location as u64);
            code.globals.push(Global { name: format!("x{location}"), base, cells: vec![0] });
        }
        for thread in (0..self.threads).filter(|&thread| self.fork_of(thread).is_none()) {
            let start = code.label();
            self.compile_thread(thread, &mut code);
            code.entries.push(Entry { name: format!("P{thread}"), start, slots: vec![0] });
        }
        code
    }

    fn compile_thread(&self, thread: usize, code: &mut Code) {
        use Instruction::{Apply, Fork, Get, Halt, JumpIfZero, Pop, Push, Set};
        emit(code, 0, &[Push(0), Set(0), Pop]);
        for (operation, line) in
            self.operations.iter().zip(0..).filter(|(it, _)| it.thread == thread)
        {
            let (parent, skip) = (code.label(), code.label());
            if let Some(value) = operation.guard {
                emit(code, line, &[Get(0), Push(value), Apply(Operator::Equal), JumpIfZero(skip)]);
            }
            if let Verb::Fork(child) = operation.verb {
                emit(code, line, &[Fork { parent }]);
                self.compile_thread(child, code);
                code.place(parent);
            }
            emit(code, line, &operation.instructions());
            emit(code, line, &[Pop]);
            code.place(skip);
        }
        emit(code, 0, &[Push(0), Halt]);
    }
}

impl Operation {
    fn instructions(self) -> Vec<Instruction> {
        use Instruction::{Compare, Fence, Load, Pop, Push, Set, Store, Update};
        let (cell, order) = (Push(address::block(self.location as u64)), self.order);
        match self.verb {
            Verb::Load => vec![cell, Load(order), Set(0)],
            Verb::Store(value) => vec![cell, Push(value), Store(order)],
            Verb::Increment => {
                vec![cell, Push(1), Update(Modify::Combine(Operator::Add), order), Set(0)]
            }
            Verb::Compare { expected, failure, strength } => {
                let compare = Compare { success: order, failure, strength };
                vec![cell, Push(expected), Push(expected + 1), compare, Pop, Set(0)]
            }
            Verb::Fence => vec![Fence(order)],
            Verb::Fork(_) => Vec::new(),
        }
    }
}

fn emit(code: &mut Code, line: u32, instructions: &[Instruction]) {
    instructions.iter().for_each(|&instruction| code.emit(instruction, line));
}
