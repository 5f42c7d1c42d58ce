//! The tree of a proof under construction.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use palisade_kernel::{Term, Theory};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Outcome, Reason, Stuck};
use crate::arithmetic::Unproved;
use crate::{Fact, Prover, cancellation};

/// How many units of work one theorem may take. A unit is about one node of its tree.
const WORK_LIMIT: u64 = 800_000;

/// How much of the finer [`Prover::work`] makes a unit.
const FINE_WORK: u64 = 300;

/// A place in the tree that needs a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Hole(usize);

type Justification = Rc<dyn Fn(&Proof<'_>) -> Outcome<Fact>>;

struct Node {
    children: Vec<Hole>,
    justify: Justification,
}

/// One theorem's proof tree, and what its searches share.
pub(crate) struct Proof<'p> {
    pub(crate) prover: &'p Prover,
    nodes: RefCell<Vec<Option<Node>>>,
    work: Cell<u64>,
    /// The prover's work when this proof began.
    start: u64,
    /// The latest proof of each pure formula, which serves wherever its assumptions are at hand.
    pub(super) proved: RefCell<FxHashMap<Term, Fact>>,
    /// The questions that arithmetic has failed at, each as what was given and what was asked.
    pub(super) failed: RefCell<FxHashMap<(Vec<Term>, Term), Unproved>>,
}

impl<'p> Proof<'p> {
    pub(crate) fn new(prover: &'p Prover) -> Proof<'p> {
        let (nodes, work, proved, failed) = Default::default();
        Proof { prover, nodes, work, start: prover.work(), proved, failed }
    }

    pub(crate) fn theory(&self) -> &'p Theory {
        self.prover.theory()
    }

    /// Counts `units` of work, and fails once the limit is passed.
    pub(crate) fn spend(&self, units: u64) -> Outcome<()> {
        self.tick(units);
        let is_over = self.spent() > WORK_LIMIT || cancellation::is_requested();
        if is_over { Err(Reason::Limit.into()) } else { Ok(()) }
    }

    /// The work so far.
    pub(crate) fn spent(&self) -> u64 {
        self.work.get() + (self.prover.work() - self.start) / FINE_WORK
    }

    /// Whether so little work is spent that an attempt as long as all so far could be afforded.
    pub(crate) fn has_room(&self) -> bool {
        self.spent() < WORK_LIMIT / 3
    }

    /// Counts `units` of work, and gives the total, which never repeats.
    pub(crate) fn tick(&self, units: u64) -> u64 {
        self.work.set(self.work.get() + units);
        self.work.get()
    }

    pub(crate) fn hole(&self) -> Hole {
        let mut nodes = self.nodes.borrow_mut();
        nodes.push(None);
        Hole(nodes.len() - 1)
    }

    /// Says how to prove `hole`, replacing any earlier attempt. `justify` builds the `children` itself.
    pub(crate) fn fill(
        &self,
        hole: Hole,
        children: Vec<Hole>,
        justify: impl Fn(&Proof<'_>) -> Outcome<Fact> + 'static,
    ) {
        self.tick(1);
        self.nodes.borrow_mut()[hole.0] = Some(Node { children, justify: Rc::new(justify) });
    }

    /// Proves `hole` by `fact`.
    pub(crate) fn close(&self, hole: Hole, fact: Fact) {
        self.fill(hole, Vec::new(), move |_| Ok(fact.clone()));
    }

    /// Proves `hole` from the proof of a new hole, which it gives.
    pub(crate) fn refine(
        &self,
        hole: Hole,
        justify: impl Fn(&Proof<'_>, Fact) -> Outcome<Fact> + 'static,
    ) -> Hole {
        let child = self.hole();
        self.fill(hole, vec![child], move |proof| justify(proof, proof.build(child)?));
        child
    }

    /// Has the kernel check the tree below `hole`.
    pub(crate) fn build(&self, hole: Hole) -> Outcome<Fact> {
        let justify = self.nodes.borrow()[hole.0].as_ref().map(|node| Rc::clone(&node.justify));
        justify.ok_or_else(|| Stuck::misuse("a goal is still open"))?(self)
    }

    /// Those of `ends` that are below `root` in the tree as it now stands.
    pub(crate) fn reached(&self, root: Hole, ends: &FxHashSet<Hole>) -> FxHashSet<Hole> {
        let nodes = self.nodes.borrow();
        let (mut seen, mut waiting) = (FxHashSet::default(), vec![root]);
        while let Some(hole) = waiting.pop() {
            if seen.insert(hole) && !ends.contains(&hole) {
                waiting.extend(nodes[hole.0].iter().flat_map(|node| &node.children));
            }
        }
        seen.retain(|hole| ends.contains(hole));
        seen
    }
}

/// A term that is inferred after the steps that lead to it, such as a block's postcondition.
#[derive(Clone, Default)]
pub(crate) struct Late(Rc<RefCell<Option<Term>>>);

impl Late {
    pub(crate) fn known(term: Term) -> Late {
        Late(Rc::new(RefCell::new(Some(term))))
    }

    pub(crate) fn set(&self, term: Term) {
        self.0.replace(Some(term));
    }

    pub(crate) fn get(&self) -> Outcome<Term> {
        self.0.borrow().clone().ok_or_else(|| Stuck::misuse("a postcondition is not yet known"))
    }
}
