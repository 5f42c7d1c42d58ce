//! Programs as steps on one thread's resource triple, after Figs. 16 and 17 of the paper.
//!
//! The environment chooses addresses and the writes that are read, so every choice must be safe.
//! The proof chooses what to share, hand over and pay, so one choice must be.

use palisade_kernel::gps::model::{Cell, PartialMonoid};
use palisade_kernel::gps::{Action, Code, GpsOp, Operator, Order};
use palisade_kernel::{Declaration, Op, Term};

use super::values::{RANGE, Valuation};
use super::{Resource, Triple, World};
use crate::support::{term, terms};

/// Whether all is well after a program has given this value and left this triple.
type Then<'a> = &'a dyn Fn(i64, &Triple) -> bool;

/// A run that is cut off, as safe, after `fuel` nested calls or turns of a loop.
#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub(super) world: &'a World,
    pub(super) fuel: u32,
}

/// A write that an access may meet.
struct Write {
    state: Term,
    value: i64,
    carried: Resource,
}

impl Run<'_> {
    pub(super) fn program(
        self,
        program: &Term,
        values: &Valuation<'_>,
        now: &Triple,
        then: Then<'_>,
    ) -> bool {
        match program.shape() {
            (Op::Gps(GpsOp::Return), [value]) => then(values.int(value), now),
            (Op::Gps(GpsOp::Act(action)), operands) => self.act(
                action,
                &operands.iter().map(|v| values.int(v)).collect::<Vec<_>>(),
                now,
                then,
            ),
            (_, [scope, code]) => self.code(code, &locals(scope, values), now, then),
            _ => panic!("{program:?} is no program"),
        }
    }

    fn deeper(self, go_on: impl FnOnce(Self) -> bool) -> bool {
        self.fuel.checked_sub(1).is_none_or(|fuel| go_on(Run { fuel, ..self }))
    }

    fn code(self, whole: &Term, scope: &[i64], now: &Triple, then: Then<'_>) -> bool {
        let Op::Gps(GpsOp::Code(code)) = whole.op() else { panic!("{whole:?} is no code") };
        match (code, whole.args()) {
            (Code::Do(action), operands) => self.act(
                action,
                &operands.iter().map(|o| operand(o, scope)).collect::<Vec<_>>(),
                now,
                then,
            ),
            (Code::Let, [a, b]) => self
                .code(a, scope, now, &|x, next| self.code(b, &[scope, &[x]].concat(), next, then)),
            (Code::Seq, [a, b]) => {
                self.code(a, scope, now, &|_, next| self.code(b, scope, next, then))
            }
            (Code::If, [test, a, b]) => {
                self.code(if operand(test, scope) != 0 { a } else { b }, scope, now, then)
            }
            (Code::Repeat, [body]) => self.code(body, scope, now, &|value, next| match value {
                0 => self.deeper(|run| run.code(whole, scope, next, then)),
                _ => then(value, next),
            }),
            (Code::Fork, [child]) => {
                self.world.resource_splits(&now.local).into_iter().any(|(given, local)| {
                    self.code(child, scope, &self.world.triples.only(given), &|_, _| true)
                        && then(0, &Triple { local, ..now.clone() })
                })
            }
            _ => then(operand(whole, scope), now),
        }
    }

    fn act(self, action: &Action, operands: &[i64], now: &Triple, then: Then<'_>) -> bool {
        match (action, operands) {
            (Action::Assert, [value]) => *value != 0 && then(0, now),
            (Action::Remainder, [a, b]) => *b != 0 && then(a.rem_euclid(*b), now),
            (Action::Alloc, [size]) => {
                *size > 0
                    && [10, 20].iter().all(|start| {
                        let mut next = now.clone();
                        next.local
                            .cells
                            .extend((*start..start + size).map(|l| (l.into(), Cell::Uninit)));
                        then(*start, &next)
                    })
            }
            (Action::Call(name), _) => match self.world.theory.declaration(name) {
                Some(Declaration::Function(f)) => {
                    self.deeper(|run| run.code(&f.body, operands, now, then))
                }
                _ => false,
            },
            (Action::Fence(order), _) => self.fence(*order, now, then),
            (_, [address, ..]) => match now.local.cells.get(&(*address).into()) {
                Some(Cell::Atomic(protocol, _)) => {
                    self.atomic(action, protocol, operands, now, then)
                }
                Some(cell) => self.owned(action, cell, operands, now, then),
                None => false,
            },
            _ => panic!("{action:?} lacks operands"),
        }
    }

    fn fence(self, order: Order, now: &Triple, then: Then<'_>) -> bool {
        let sum = |a: &Resource, b: &Resource| self.world.resources().compose(a, b).unwrap();
        let mut next = now.clone();
        if order.acquires() {
            next.local = sum(&now.local, &self.world.resources().strip(&now.pending));
        }
        then(0, &next)
            || order.releases()
                && self.world.resource_splits(&next.local).into_iter().any(|(shared, local)| {
                    then(
                        0,
                        &Triple { local, shareable: sum(&now.shareable, &shared), ..next.clone() },
                    )
                })
    }

    fn owned(
        self,
        action: &Action,
        cell: &Cell,
        operands: &[i64],
        now: &Triple,
        then: Then<'_>,
    ) -> bool {
        let with = |triple: &Triple, cell: Cell| {
            let mut next = triple.clone();
            next.local.cells.insert(operands[0].into(), cell);
            next
        };
        match (action, cell, operands) {
            (Action::Load(Order::NonAtomic), Cell::Plain(v), _) => then(v.try_into().unwrap(), now),
            (Action::Store(order), _, [address, value]) => {
                let mut rest = now.clone();
                rest.local.cells.remove(&(*address).into());
                let is_first = |protocol: &Term, state: Term| {
                    let cell = Cell::Atomic(protocol.clone(), [state.clone()].into());
                    let paid = self.payments(protocol, &state, *value, Order::Release, &rest);
                    paid.iter().any(|left| then(0, &with(left, cell.clone())))
                };
                *order == Order::NonAtomic && then(0, &with(now, Cell::Plain((*value).into())))
                    || terms("T (U 0)")
                        .iter()
                        .any(|p| states(p).into_iter().any(|s| is_first(p, s)))
            }
            _ => false,
        }
    }

    fn atomic(
        self,
        action: &Action,
        protocol: &Term,
        operands: &[i64],
        now: &Triple,
        then: Then<'_>,
    ) -> bool {
        let (triples, address) = (&self.world.triples, operands[0]);
        let is_before = |a: &Term, b: &Term| (self.world.resources().order)(protocol, a, b);
        let writes = self.writes(protocol, address, now);
        let receive = |write: &Write, order: Order, taken: Resource| {
            let gain = match order.acquires() {
                true => triples.only(taken),
                false => Triple { pending: triples.0.strip(&taken), ..Triple::default() },
            };
            let seen = triples.compose(now, &self.at(address, protocol, &write.state)).unwrap();
            triples.compose(&seen, &gain).unwrap()
        };
        let load = |write: &Write, order| receive(write, order, triples.0.strip(&write.carried));
        // A state that does not fit the trace shows that the trace was one that cannot arise.
        let put = |state: &Term, value: i64, order: Order, from: &Triple, result: i64| {
            self.payments(protocol, state, value, order, from).iter().any(|left| {
                let next = triples.compose(left, &self.at(address, protocol, state));
                next.is_none_or(|next| then(result, &next))
            })
        };
        let update = |write: &Write, order: Order, value: i64, result: i64| {
            let from = receive(write, order, write.carried.clone());
            let is_safe =
                |t: &Term| is_before(&write.state, t) && put(t, value, order, &from, result);
            states(protocol).iter().any(is_safe)
        };
        match (action, &operands[1..]) {
            (Action::Load(Order::NonAtomic) | Action::Store(Order::NonAtomic), _) => false,
            (Action::Load(order), _) => writes.iter().all(|w| then(w.value, &load(w, *order))),
            (Action::Store(order), [value]) => states(protocol).iter().any(|t| {
                writes.iter().all(|w| is_before(&w.state, t)) && put(t, *value, *order, now, 0)
            }),
            (Action::Swap(order), [new]) => writes.iter().all(|w| update(w, *order, *new, w.value)),
            (Action::FetchAdd(order, None), [amount]) => {
                writes.iter().all(|w| update(w, *order, w.value + amount, w.value))
            }
            (Action::Cas(success, failure), [old, new]) => {
                writes.iter().all(|w| match w.value == *old {
                    true => update(w, *success, *new, 1),
                    false => then(0, &load(w, *failure)),
                })
            }
            _ => panic!("no step for {action:?}"),
        }
    }

    fn at(self, address: i64, protocol: &Term, state: &Term) -> Triple {
        let cells =
            [(address.into(), Cell::Atomic(protocol.clone(), [state.clone()].into()))].into();
        self.world.triples.only(Resource { cells, ..Resource::default() })
    }

    /// Writes that are no older than any that the thread has seen, and fit beside what it has.
    fn writes(self, protocol: &Term, address: i64, now: &Triple) -> Vec<Write> {
        let (world, mut writes) = (self.world, Vec::new());
        let Cell::Atomic(_, trace) = &now.local.cells[&address.into()] else { return writes };
        let values = Valuation::new(&world.theory, Vec::new());
        for state in states(protocol) {
            let seen = world.triples.compose(now, &self.at(address, protocol, &state));
            let is_recent =
                trace.iter().all(|old| (world.resources().order)(protocol, old, &state));
            let Some(seen) = seen.filter(|_| is_recent) else { continue };
            for value in RANGE {
                let carried = world.sample(&self.price(protocol, &state, value), &values);
                let fitting = carried.filter(|it| world.triples.compose(&seen, it).is_some());
                writes.extend(fitting.map(|it| Write {
                    state: state.clone(),
                    value,
                    carried: it.local,
                }));
            }
        }
        writes
    }

    fn price(self, protocol: &Term, state: &Term, value: i64) -> Term {
        self.world.theory.interpretation(protocol, state, &Term::int(value).unwrap()).unwrap()
    }

    /// What may be left of `now` after a write has been paid for.
    fn payments(
        self,
        protocol: &Term,
        state: &Term,
        value: i64,
        order: Order,
        now: &Triple,
    ) -> Vec<Triple> {
        let (world, price) = (self.world, self.price(protocol, state, value));
        let values = Valuation::new(&world.theory, Vec::new());
        let unshare =
            |triple: &Triple, part: &Resource| world.resources().compose(&triple.local, part);
        let source = if order.releases() { &now.local } else { &now.shareable };
        let mut left = Vec::new();
        for (paid, rest) in world.resource_splits(source) {
            if !world.holds(&price, &values, &world.triples.only(paid)) {
                continue;
            }
            if order.releases() {
                left.push(Triple { local: rest, ..now.clone() });
            } else {
                left.extend(world.resource_splits(&rest).into_iter().map(|(taken, shareable)| {
                    Triple { local: unshare(now, &taken).unwrap(), shareable, ..now.clone() }
                }));
            }
        }
        left
    }
}

fn states(protocol: &Term) -> Vec<Term> {
    match protocol.args() {
        [] => terms("A B C"),
        _ => (0..=RANGE.end).map(|count| term(&format!("(N {count})"))).collect(),
    }
}

fn locals(scope: &Term, values: &Valuation<'_>) -> Vec<i64> {
    match scope.args() {
        [older, value] => [locals(older, values), vec![values.int(value)]].concat(),
        _ => Vec::new(),
    }
}

fn operand(code: &Term, scope: &[i64]) -> i64 {
    let values: Vec<i64> = code.args().iter().map(|arg| operand(arg, scope)).collect();
    match (code.op(), values.as_slice()) {
        (Op::Gps(GpsOp::Code(Code::Literal(number))), _) => (&number.0).try_into().unwrap(),
        (Op::Gps(GpsOp::Code(Code::Local(index))), _) => scope[scope.len() - 1 - *index as usize],
        (Op::Gps(GpsOp::Code(Code::Operator(operator))), &[a, b]) => match operator {
            Operator::Add => a + b,
            Operator::Sub => a - b,
            Operator::Mul => a * b,
            Operator::Div => a.checked_div_euclid(b).unwrap_or(0),
            Operator::Rem => a.checked_rem_euclid(b).unwrap_or(a),
            Operator::BitAnd => a & b,
            Operator::BitOr => a | b,
            Operator::BitXor => a ^ b,
            Operator::ShiftLeft => a << b.max(0),
            Operator::ShiftRight => a >> b.max(0),
            Operator::Eq => (a == b).into(),
            Operator::Lt => (a < b).into(),
            Operator::Le => (a <= b).into(),
            Operator::And => (a != 0 && b != 0).into(),
            Operator::Or => (a != 0 || b != 0).into(),
            _ => panic!("{operator:?} does not take two operands"),
        },
        (_, [negated]) => (*negated == 0).into(),
        _ => panic!("{code:?} is no operand"),
    }
}
