//! Packing and unpacking before a loop or a fork, once a first attempt has shown that it does them.
//!
//! An escrow opens only once, so a loop cannot open it in every turn. And if a child opens one, it
//! takes the whole content, of which its parent may need a part.

use palisade_kernel::Term;
use palisade_kernel::gps::GpsOp;
use tracing::debug;

use crate::goal::Outcome;
use crate::gps::remedy::{Solver, unpack};
use crate::gps::state::{Event, State, Zone};
use crate::quote::quote;

/// `state` after those moves on escrows among `events` that it can make, if there are any.
pub(super) fn hoisted(
    solver: &Solver<'_>,
    state: &State,
    events: &[Event],
) -> Outcome<Option<State>> {
    let mut hoisted: Option<State> = None;
    for (position, event) in events.iter().enumerate() {
        let (Event::Packed(escrow) | Event::Unpacked(escrow)) = event else { continue };
        if events[..position].contains(event) {
            continue;
        }
        let before = hoisted.as_ref().unwrap_or(state).clone();
        let packed = Term::of(GpsOp::Packed, [escrow])?;
        let after = match (event, before.identify(&packed).is_ok()) {
            (Event::Packed(_), false) => solver
                .consumer
                .consume(before, &packed)
                .and_then(|state| solver.assumer.assume(state, &packed)),
            (Event::Unpacked(_), true) => unpack(&solver.consumer, before, escrow, Zone::Local),
            _ => continue,
        };
        // An attempt that is dropped here may have filled the hole. The next step fills it again.
        if let Some([only]) = solver.proof.attempt(after)?.as_deref() {
            debug!("dealing with `{}` beforehand", quote(escrow));
            hoisted = Some(only.clone());
        }
    }
    Ok(hoisted)
}
