//! What an expression may do, and when two may be exchanged without changing any outcome.

use std::collections::{BTreeMap, BTreeSet};

use crate::tree::{
    Binary, Expr, Function, Gives, Kind, Name, Operation, Order, Program, Statement, Storage, Type,
    VariableId, deeper,
};

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Effects {
    accesses: BTreeSet<Access>,
    /// It acquires, releases, or starts or joins a thread.
    synchronises: bool,
    /// What follows it may never run.
    may_stop: bool,
    /// It may be a fault, even without an access.
    may_fail: bool,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Access {
    object: Object,
    /// The field, if it is known: the address of its record's description, its start and its end.
    field: Option<(usize, u64, u64)>,
    writes: bool,
    is_atomic: bool,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Object {
    /// A register, or a local whose address goes nowhere.
    Private(VariableId),
    /// A global whose address goes nowhere.
    Global(Name),
    /// Anything that a pointer can reach.
    Reachable,
}

impl Effects {
    pub(super) fn add(&mut self, more: &Effects) {
        self.accesses.extend(more.accesses.iter().cloned());
        self.synchronises |= more.synchronises;
        self.may_stop |= more.may_stop;
        self.may_fail |= more.may_fail;
    }

    /// Whether it can matter which of the two comes first.
    pub(super) fn conflicts(&self, other: &Effects) -> bool {
        let clash = |mine: &Access| other.accesses.iter().any(|theirs| mine.conflicts(theirs));
        self.orders(other) || other.orders(self) || self.accesses.iter().any(clash)
    }

    fn orders(&self, other: &Effects) -> bool {
        let is_shared = |access: &Access| !matches!(access.object, Object::Private(_));
        let is_seen = other.synchronises || other.accesses.iter().any(is_shared);
        (self.synchronises && is_seen) || (self.may_stop && (is_seen || other.may_fail))
    }
}

impl Access {
    fn conflicts(&self, other: &Access) -> bool {
        let are_apart = self
            .field
            .zip(other.field)
            .is_some_and(|(a, b)| a.0 == b.0 && (a.2 <= b.1 || b.2 <= a.1));
        let are_atomic = self.is_atomic && other.is_atomic;
        if self.object == other.object && !are_apart {
            // Two atomic reads of one location see its writes in order.
            self.writes || other.writes || are_atomic
        } else {
            // In RC11 no read takes its value from a write that comes after it, by any route.
            are_atomic && self.writes != other.writes
        }
    }
}

/// What is known of a whole program.
#[derive(Default)]
pub(super) struct Analysis {
    /// The globals whose addresses are used only to access them there and then.
    confined_globals: BTreeSet<Name>,
    /// Likewise the locals in memory of each function.
    confined_locals: BTreeMap<Name, BTreeSet<VariableId>>,
    read_only: BTreeSet<Name>,
    /// What a caller sees of each function.
    calls: BTreeMap<Name, Effects>,
}

impl Analysis {
    pub(super) fn of(program: &Program) -> Analysis {
        let mut it = Analysis {
            confined_globals: program.globals.keys().cloned().collect(),
            ..Analysis::default()
        };
        for (name, global) in &program.globals {
            it.read_only.extend(global.is_read_only.then(|| name.clone()));
            global.initial.iter().for_each(|first| it.escape(&first.value, &mut BTreeSet::new()));
        }
        for (name, function) in &program.functions {
            let mut locals = in_memory(function);
            it.escape(&function.body, &mut locals);
            it.confined_locals.insert(name.clone(), locals);
        }
        let mut callers: BTreeMap<&Name, BTreeSet<&Name>> = BTreeMap::new();
        for (name, function) in &program.functions {
            for part in function.body.descendants() {
                if let Kind::Do(Operation::Call(callee), ..) = &part.kind {
                    callers.entry(callee).or_default().insert(name);
                }
            }
        }
        let mut stale: BTreeSet<&Name> = program.functions.keys().collect();
        while let Some(name) = stale.pop_first() {
            let mut effects = it.effects(name, &program.functions[name].body);
            effects.accesses.retain(|access| !matches!(access.object, Object::Private(_)));
            if it.calls.insert(name.clone(), effects.clone()) != Some(effects) {
                stale.extend(callers.get(name).into_iter().flatten());
            }
        }
        it
    }

    /// Strikes out the globals and `locals` whose addresses `expr` passes on.
    fn escape(&mut self, expr: &Expr, locals: &mut BTreeSet<VariableId>) {
        let mut waiting = vec![(expr, false)];
        while let Some((expr, is_accessed)) = waiting.pop() {
            let addresses = match &expr.kind {
                Kind::Variable(variable) if !is_accessed => {
                    locals.remove(variable);
                    0
                }
                Kind::Do(Operation::Global(name), ..) if !is_accessed => {
                    self.confined_globals.remove(name);
                    0
                }
                Kind::Do(Operation::Field(..) | Operation::Element(_), ..) => {
                    usize::from(is_accessed)
                }
                Kind::Do(operation, ..) => {
                    touches(operation).iter().map(|it| it.0 + 1).max().unwrap_or(0)
                }
                _ => 0,
            };
            waiting.extend(
                expr.children().into_iter().enumerate().map(|(at, child)| (child, at < addresses)),
            );
        }
    }

    /// The effects of `expr`, which stands in the function called `function`.
    pub(super) fn effects(&self, function: &Name, expr: &Expr) -> Effects {
        let mut effects = Effects::default();
        let (mut placed, mut wanted) = (BTreeSet::new(), BTreeSet::new());
        let register = |it: &VariableId, writes| Access {
            object: Object::Private(*it),
            field: None,
            writes,
            is_atomic: false,
        };
        for part in expr.descendants() {
            match &part.kind {
                // The value of a local in memory is its address, which never changes.
                Kind::Variable(it) if self.confined_locals[function].contains(it) => {}
                Kind::Variable(it) => _ = effects.accesses.insert(register(it, false)),
                Kind::Assign(it, _) => _ = effects.accesses.insert(register(it, true)),
                Kind::Do(operation, operands, _) => {
                    if let Operation::CompareExchange { gives: Gives::Both(it), .. } = operation {
                        effects.accesses.insert(register(it, true));
                    }
                    self.operation(function, operation, operands, &mut effects);
                }
                Kind::Fork(_) | Kind::Spawn(_) => effects.synchronises = true,
                Kind::Exit(label, _) | Kind::Goto(label) => _ = wanted.insert(*label),
                Kind::Labelled(label, _) => _ = placed.insert(*label),
                Kind::Block(statements, _) => {
                    placed.extend(statements.iter().filter_map(|it| match it {
                        Statement::Label(label, _) => Some(*label),
                        _ => None,
                    }))
                }
                _ => {}
            }
        }
        effects.may_stop |= !wanted.is_subset(&placed);
        effects
    }

    fn operation(
        &self,
        function: &Name,
        operation: &Operation,
        operands: &[Expr],
        effects: &mut Effects,
    ) {
        for (position, writes, order) in touches(operation) {
            effects.synchronises |= !matches!(order, Order::NonAtomic | Order::Relaxed);
            let (object, field) = self.object(function, &operands[position], Index::None);
            let is_atomic = order != Order::NonAtomic;
            effects.accesses.extend(object.map(|object| Access {
                object,
                field,
                writes,
                is_atomic,
            }));
        }
        match operation {
            Operation::Call(callee) => {
                self.calls.get(callee).into_iter().for_each(|it| effects.add(it))
            }
            Operation::CallPointer => (effects.synchronises, effects.may_stop) = (true, true),
            Operation::Fence(_) | Operation::Join | Operation::Synchronise(_) => {
                effects.synchronises = true
            }
            Operation::Assume | Operation::Abort | Operation::ExitThread => effects.may_stop = true,
            Operation::Assert
            | Operation::Fail(_)
            | Operation::Binary(Binary::Divide | Binary::Remainder, _) => effects.may_fail = true,
            _ => {}
        }
    }

    /// The object that `address` lies in, unless that never changes, and its innermost field.
    fn object(
        &self,
        function: &Name,
        address: &Expr,
        index: Index,
    ) -> (Option<Object>, Option<(usize, u64, u64)>) {
        let object = match &address.kind {
            Kind::Variable(it) if self.confined_locals[function].contains(it) => {
                Some(Object::Private(*it))
            }
            Kind::Do(Operation::Global(name), ..) if self.read_only.contains(name) => None,
            Kind::Do(Operation::Global(name), ..) if self.confined_globals.contains(name) => {
                Some(Object::Global(name.clone()))
            }
            Kind::Do(Operation::Element(_), operands, _) => {
                return deeper(|| self.object(function, &operands[0], Index::Any));
            }
            Kind::Do(Operation::Field(record, position), operands, _) => {
                let field = &record.fields[*position];
                let is_within = index == Index::None || matches!(field.ty, Type::Array(_, 1..));
                let extent = (
                    std::rc::Rc::as_ptr(record).addr(),
                    field.offset,
                    field.offset + field.ty.size(),
                );
                return (
                    deeper(|| self.object(function, &operands[0], index)).0,
                    is_within.then_some(extent),
                );
            }
            _ => Some(Object::Reachable),
        };
        (object, None)
    }
}

/// What is added to an address before it is used.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Index {
    None,
    Any,
}

/// The accesses of `operation`: which operand is the address, whether it writes, and its order.
fn touches(operation: &Operation) -> Vec<(usize, bool, Order)> {
    match operation {
        Operation::Load(_, it) => vec![(0, false, it.order)],
        Operation::Store(_, it) => vec![(0, true, it.order)],
        Operation::Update { ordering: it, .. } => vec![(0, false, it.order), (0, true, it.order)],
        Operation::CompareExchange { success, failure, .. } => {
            vec![(0, false, failure.order), (0, true, success.order)]
        }
        Operation::Peek(_) => vec![(0, false, Order::NonAtomic)],
        Operation::Free | Operation::Fill => vec![(0, true, Order::NonAtomic)],
        Operation::Copy => vec![(0, true, Order::NonAtomic), (1, false, Order::NonAtomic)],
        _ => Vec::new(),
    }
}

fn in_memory(function: &Function) -> BTreeSet<VariableId> {
    let all = (0..function.variables.len() as u32).map(VariableId);
    all.filter(|it| matches!(function[*it].storage, Storage::Memory(_))).collect()
}
