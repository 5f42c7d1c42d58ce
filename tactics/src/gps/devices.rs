//! Which optional assertions a proof has any use for.
//!
//! Every allocation can give a `block`, and every SC access a stamp. Most proofs want neither, and
//! their goals read better without them.

use std::convert::Infallible;

use palisade_kernel::gps::{Action, Code, GpsOp};
use palisade_kernel::{Op, Term, Theory};
use rustc_hash::FxHashSet;

/// What a proof keeps track of.
#[derive(Clone, Copy, Default)]
pub(super) struct Devices {
    /// Allocations give the right to free.
    pub(super) blocks: bool,
    /// SC accesses and fences give stamps.
    pub(super) stamps: bool,
}

impl Devices {
    /// Adds those that `claims` mention, or anything that they name.
    pub(super) fn extend<'t>(
        &mut self,
        theory: &Theory,
        claims: impl IntoIterator<Item = &'t Term>,
    ) {
        let mut waiting: Vec<Term> = claims.into_iter().cloned().collect();
        let mut seen = FxHashSet::default();
        while let Some(term) = waiting.pop() {
            for part in term.subterms(|part| !part.sort().is_data()) {
                let action = match part.op() {
                    Op::Gps(GpsOp::Act(action) | GpsOp::Code(Code::Do(action))) => Some(action),
                    _ => None,
                };
                self.blocks |= action == Some(&Action::Free) || *part.op() == GpsOp::Block.into();
                self.stamps |= matches!(
                    part.op(),
                    Op::Gps(GpsOp::Before(_) | GpsOp::After(_) | GpsOp::Fenced | GpsOp::Latest)
                );
                let named = match action {
                    Some(Action::Call(function)) => Some(function),
                    _ => part.as_symbol(),
                };
                let named = named.filter(|symbol| seen.insert(symbol.name.clone()));
                if let Some(declaration) = named.and_then(|symbol| theory.declaration(symbol)) {
                    let Ok(_) = declaration.map(|term| {
                        waiting.push(term.clone());
                        Ok::<(), Infallible>(())
                    });
                }
            }
        }
    }
}
