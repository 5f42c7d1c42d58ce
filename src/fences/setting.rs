//! A choice of an order for every slot, and how orders compare.

use std::ops::Index;

use palisade_kernel::gps::Order;

/// An order for the slot at a position. For a fence, `Relaxed` is to have none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Choice {
    pub(super) slot: usize,
    pub(super) order: Order,
}

/// The order of each slot, by its position.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Setting(pub(super) Vec<Order>);

impl Setting {
    /// Whether it promises all that `other` does.
    pub(super) fn covers(&self, other: &Setting) -> bool {
        self.0.iter().zip(&other.0).all(|(own, other)| covers(*own, *other))
    }

    /// What makes this of `other`.
    pub(super) fn since(&self, other: &Setting) -> impl Iterator<Item = Choice> {
        let all = self.0.iter().enumerate().map(|(slot, &order)| Choice { slot, order });
        all.filter(|choice| choice.order != other[choice.slot])
    }
}

impl Index<usize> for Setting {
    type Output = Order;

    fn index(&self, slot: usize) -> &Order {
        &self.0[slot]
    }
}

/// Whether `order` promises all that `other` does.
pub(super) fn covers(order: Order, other: Order) -> bool {
    join(order, other) == order
}

/// Whether `order` promises less than `other`.
pub(super) fn is_weaker(order: Order, other: Order) -> bool {
    order != other && covers(other, order)
}

/// The weakest order that covers both.
pub(super) fn join(one: Order, other: Order) -> Order {
    match (one.acquires() || other.acquires(), one.releases() || other.releases()) {
        _ if one == Order::Sequential || other == Order::Sequential => Order::Sequential,
        (true, true) => Order::AcquireRelease,
        (true, false) => Order::Acquire,
        (false, true) => Order::Release,
        (false, false) => Order::Relaxed,
    }
}
