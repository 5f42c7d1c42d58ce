//! The kinds of action that the search knows, with their operands by name.
//!
//! This is the only place that reads the kernel's [`Action`]. Every other match is on [`Operation`]
//! and has no wildcard, so a new kind does not compile until each of them handles it.

use palisade_kernel::gps::{Action, ActionView, GpsOp, Operator, Order};
use palisade_kernel::{Error, Op, Result, Symbol, Term};

/// A program that runs in one step.
#[derive(Clone, Copy)]
pub(super) enum Operation<'t> {
    /// It only gives this value.
    Return(&'t Term),
    Alloc {
        size: &'t Term,
    },
    Free {
        address: &'t Term,
    },
    /// It gives any value.
    Any,
    /// A compare-exchange that may fail for no reason, which runs as a choice and a strong one.
    WeakCas,
    Remainder {
        divisor: &'t Term,
    },
    Assert {
        value: &'t Term,
    },
    AcquireFence,
    ReleaseFence,
    /// A fence that both acquires and releases, which runs as the two in turn unless it has a stamp.
    FullFence(Order),
    PlainLoad {
        address: &'t Term,
    },
    PlainStore {
        address: &'t Term,
        value: &'t Term,
    },
    Load {
        address: &'t Term,
        order: Order,
    },
    Store {
        address: &'t Term,
        value: &'t Term,
        order: Order,
    },
    /// A read-modify-write, with its order on success.
    Update {
        address: &'t Term,
        order: Order,
        modify: Modify<'t>,
    },
    Call(&'t Symbol),
}

/// What a read-modify-write does with the value that it reads.
#[derive(Clone, Copy)]
pub(super) enum Modify<'t> {
    /// It writes if that is `expected`, and gives whether it did.
    Cas { expected: &'t Term },
    /// It writes if that is `expected`, and gives the value.
    CompareExchange { expected: &'t Term },
    /// It adds `amount`.
    Add { amount: &'t Term },
    /// It subtracts `amount`.
    Subtract { amount: &'t Term },
    /// It writes something else.
    Other,
}

impl<'t> Operation<'t> {
    /// The operation that `program` is. Fails if it is compound code.
    pub(super) fn of(program: &'t Term) -> Result<Operation<'t>> {
        let operand = |index: usize| program.args().get(index).ok_or(Error::Shape("an action"));
        if *program.op() == Op::Gps(GpsOp::Return) {
            return Ok(Operation::Return(operand(0)?));
        }
        let Op::Gps(GpsOp::Act(action)) = program.op() else {
            return Err(Error::Shape("an action"));
        };
        let update = |order: &Order, modify: Modify<'t>| -> Result<Operation<'t>> {
            Ok(Operation::Update { address: operand(0)?, order: *order, modify })
        };
        Ok(match action.view() {
            ActionView::Alloc => Operation::Alloc { size: operand(0)? },
            ActionView::Free => Operation::Free { address: operand(0)? },
            ActionView::Any => Operation::Any,
            ActionView::WeakCas(..) => Operation::WeakCas,
            ActionView::Remainder => Operation::Remainder { divisor: operand(1)? },
            ActionView::Assert => Operation::Assert { value: operand(0)? },
            ActionView::Fence(order) if order.acquires() && order.releases() => {
                Operation::FullFence(*order)
            }
            ActionView::Fence(order) if order.releases() => Operation::ReleaseFence,
            ActionView::Fence(_) => Operation::AcquireFence,
            ActionView::Load(Order::NonAtomic) => Operation::PlainLoad { address: operand(0)? },
            ActionView::Load(order) => Operation::Load { address: operand(0)?, order: *order },
            ActionView::Store(Order::NonAtomic) => {
                Operation::PlainStore { address: operand(0)?, value: operand(1)? }
            }
            ActionView::Store(order) => {
                Operation::Store { address: operand(0)?, value: operand(1)?, order: *order }
            }
            ActionView::Cas(order, _) => update(order, Modify::Cas { expected: operand(1)? })?,
            ActionView::CompareExchange(order, _) => {
                update(order, Modify::CompareExchange { expected: operand(1)? })?
            }
            ActionView::FetchAdd(order, _) => update(order, Modify::Add { amount: operand(1)? })?,
            ActionView::Fetch(Operator::Sub, order) => {
                update(order, Modify::Subtract { amount: operand(1)? })?
            }
            ActionView::Swap(order) | ActionView::Fetch(_, order) => update(order, Modify::Other)?,
            ActionView::Call(function) => Operation::Call(function),
        })
    }

    /// The address that it reads or writes, if it is an access.
    pub(super) fn address(self) -> Option<&'t Term> {
        match self {
            Operation::PlainLoad { address }
            | Operation::PlainStore { address, .. }
            | Operation::Load { address, .. }
            | Operation::Store { address, .. }
            | Operation::Update { address, .. } => Some(address),
            Operation::Return(_)
            | Operation::Alloc { .. }
            | Operation::Remainder { .. }
            | Operation::Assert { .. }
            | Operation::AcquireFence
            | Operation::ReleaseFence
            | Operation::FullFence(_)
            | Operation::Free { .. }
            | Operation::Any
            | Operation::WeakCas
            | Operation::Call(_) => None,
        }
    }
}

/// The function that `program` calls, if it is a call.
pub(super) fn callee(program: &Term) -> Option<&Symbol> {
    if let Ok(Operation::Call(function)) = Operation::of(program) { Some(function) } else { None }
}

/// `program` with all that `order` gives as well, if it is an atomic read or update that lacks some.
pub(super) fn strengthened(program: &Term, order: Order) -> Result<Option<Term>> {
    let Op::Gps(GpsOp::Act(action)) = program.op() else { return Ok(None) };
    let mut stronger = action.clone();
    let (Action::Load(own)
    | Action::Cas(own, _)
    | Action::CompareExchange(own, _)
    | Action::Swap(own)
    | Action::FetchAdd(own, _)
    | Action::Fetch(_, own)) = &mut stronger
    else {
        return Ok(None);
    };
    *own = match (own.acquires() || order.acquires(), own.releases() || order.releases()) {
        _ if matches!(own, Order::NonAtomic | Order::Sequential) => return Ok(None),
        (true, true) => Order::AcquireRelease,
        (true, false) => Order::Acquire,
        (false, true) => Order::Release,
        (false, false) => Order::Relaxed,
    };
    (stronger != *action)
        .then(|| Term::new(Op::Gps(GpsOp::Act(stronger)), program.args()))
        .transpose()
}
