//! Proofs in GPS+, by symbolic execution.
//!
//! A [`State`] sorts what a thread has into zones, one for each modality. `assume` puts an
//! assertion into the zones, and `produce` takes one out, packing, splitting and unsharing as it
//! must. Each statement is a use of the two around one kernel rule. Where `produce` is stuck,
//! `persist` tries again after each `remedy`, and failing that `advice` looks for a missing fence.

mod access;
mod action;
mod advice;
mod assume;
mod claim;
mod conclusion;
mod execute;
mod fence;
mod fork;
mod hint;
mod hoist;
mod join;
mod knowledge;
mod looping;
mod merge;
mod persist;
mod produce;
mod range;
mod relate;
mod remainder;
mod remedy;
mod state;
mod tactic;
mod task;
mod update;
mod write;
mod zone;

use std::cell::{Cell, RefCell};
use std::ops::Deref;

use palisade_kernel::gps::Modality;
use palisade_kernel::{Op, Term, Theory};
use palisade_syntax::Names;

pub(crate) use self::claim::{Start, is_recursive, prove, prove_automatically};
use self::hoist::Dealing;
use self::merge::Merging;
use self::state::{Aim, Placed, State};
pub(crate) use self::tactic::TACTICS;
use self::task::Task;
use self::zone::Zone;
use crate::Fact;
use crate::goal::{Lemma, Outcome, Proof};
use crate::normalise::Rewrites;

/// Reads the state that the user chose for a write, given its protocol.
type Chooser<'a> = &'a dyn Fn(&Term, &State) -> Outcome<Term>;

/// One run of a tactic: the proof that it extends, and the hints that it was given.
struct Search<'a> {
    proof: &'a Proof<'a>,
    names: &'a Names,
    /// Specifications, entailments and ghost moves.
    lemmas: Vec<Lemma>,
    /// Equivalences and equations, for the normaliser.
    equivalences: Vec<Fact>,
    chosen_state: Option<Chooser<'a>>,
    /// The ghost state that has been split off larger pieces.
    carved: RefCell<Vec<Term>>,
    dealings: RefCell<Vec<Dealing>>,
    /// Whether the thread that is being proved has forgotten a conjunct of its parent.
    has_disowned: Cell<bool>,
    merging: Cell<Merging>,
}

impl<'a> Search<'a> {
    fn new(proof: &'a Proof<'a>, names: &'a Names, hints: &[Lemma]) -> Search<'a> {
        let is_rewrite = |hint: &&Lemma| *hint.core().op() == Op::And && !hint.is_pure();
        let equivalences = hints.iter().filter(is_rewrite).map(|hint| hint.fact.clone()).collect();
        let lemmas = hints.iter().filter(|hint| !hint.is_pure()).cloned().collect();
        Search {
            proof,
            names,
            lemmas,
            equivalences,
            chosen_state: None,
            carved: RefCell::default(),
            dealings: RefCell::default(),
            has_disowned: Cell::new(false),
            merging: Cell::new(Merging::Exact),
        }
    }

    fn theory(&self) -> &'a Theory {
        self.proof.prover.theory()
    }

    fn rewrites<'r>(&'r self, equalities: &'r [Fact]) -> Rewrites<'r> {
        Rewrites { equalities, lemmas: &self.equivalences }
    }
}

impl<'a> Deref for Search<'a> {
    type Target = Proof<'a>;

    fn deref(&self) -> &Proof<'a> {
        self.proof
    }
}
