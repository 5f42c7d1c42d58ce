//! Actions, for a `match` that must name every kind. No rule uses this.

use super::{Action, Operator, Order};
use crate::Symbol;

/// An [`Action`], by reference.
///
/// Unlike that, it is exhaustive, and it gains a variant whenever that does. So a `match` on it
/// stops compiling until it handles the new kind. Code that must outlive a release uses `Action`.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "each is the action of its name")]
pub enum ActionView<'a> {
    Alloc,
    Load(&'a Order),
    Store(&'a Order),
    Cas(&'a Order, &'a Order),
    FetchAdd(&'a Order, &'a Option<u8>),
    Swap(&'a Order),
    Fence(&'a Order),
    Remainder,
    Assert,
    Call(&'a Symbol),
    Free,
    Any,
    CompareExchange(&'a Order, &'a Order),
    WeakCas(&'a Order, &'a Order),
    Fetch(&'a Operator, &'a Order),
}

impl Action {
    /// This action, for an exhaustive `match` in another crate.
    pub fn view(&self) -> ActionView<'_> {
        match self {
            Action::Alloc => ActionView::Alloc,
            Action::Load(order) => ActionView::Load(order),
            Action::Store(order) => ActionView::Store(order),
            Action::Cas(success, failure) => ActionView::Cas(success, failure),
            Action::FetchAdd(order, word) => ActionView::FetchAdd(order, word),
            Action::Swap(order) => ActionView::Swap(order),
            Action::Fence(order) => ActionView::Fence(order),
            Action::Remainder => ActionView::Remainder,
            Action::Assert => ActionView::Assert,
            Action::Call(function) => ActionView::Call(function),
            Action::Free => ActionView::Free,
            Action::Any => ActionView::Any,
            Action::CompareExchange(success, failure) => {
                ActionView::CompareExchange(success, failure)
            }
            Action::WeakCas(success, failure) => ActionView::WeakCas(success, failure),
            Action::Fetch(operator, order) => ActionView::Fetch(operator, order),
        }
    }
}
