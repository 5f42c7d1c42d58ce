//! Packing and unpacking before a loop or a fork, once a first attempt has shown that it does them.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Term};

use super::{Search, State, Zone};
use crate::goal::Outcome;

/// Something that a search has done with an escrow, in an attempt that it may have given up.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Dealing {
    Pack(Term),
    Unpack(Term),
}

impl Search<'_> {
    /// What `attempt` gives, and its distinct dealings in order.
    pub(super) fn watching<T>(&self, attempt: impl FnOnce() -> T) -> (T, Vec<Dealing>) {
        let (start, mut distinct) = (self.dealings.borrow().len(), Vec::new());
        let result = attempt();
        for dealing in &self.dealings.borrow()[start..] {
            if !distinct.contains(dealing) {
                distinct.push(dealing.clone());
            }
        }
        (result, distinct)
    }

    /// `state` after those of `dealings` that it can make as it stands, if there are any.
    pub(super) fn hoisted(&self, state: &State, dealings: &[Dealing]) -> Outcome<Option<State>> {
        let mut hoisted: Option<State> = None;
        for dealing in dealings {
            let (Dealing::Pack(escrow) | Dealing::Unpack(escrow)) = dealing;
            let before = hoisted.as_ref().unwrap_or(state).clone();
            let packed = Term::new(Op::Gps(GpsOp::Packed), [escrow.clone()])?;
            let after = match (dealing, self.identify(&before, &packed).is_ok()) {
                (Dealing::Pack(_), false) => {
                    self.produce(before, &packed).and_then(|it| self.assume(it, &packed))
                }
                (Dealing::Unpack(_), true) => self.unpack(before, escrow, Zone::Local),
                _ => continue,
            };
            match self.attempt(after)?.as_deref() {
                Some([only]) => hoisted = Some(only.clone()),
                // The attempt may have filled the hole, and the next step fills it again.
                _ => continue,
            }
        }
        Ok(hoisted)
    }
}
