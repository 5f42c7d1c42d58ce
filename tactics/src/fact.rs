//! Facts: theorems that remember their steps, so that they can be archived.

use std::rc::Rc;

use palisade_kernel::{Sequent, Step, Term, Theorem};

/// A sequent with its derivation, which may have gaps. Cloning takes constant time.
#[derive(Clone, Debug)]
pub struct Fact(Rc<Derivation>);

#[derive(Debug)]
struct Derivation {
    standing: Standing,
    /// A gap has no step.
    step: Option<Step>,
    premises: Vec<Fact>,
}

#[derive(Debug)]
pub(crate) enum Standing {
    Proved(Theorem),
    /// A gap, or a consequence of one.
    Unproved(Sequent),
}

impl Fact {
    pub(crate) fn new(standing: Standing, step: Option<Step>, premises: Vec<Fact>) -> Fact {
        Fact(Rc::new(Derivation { standing, step, premises }))
    }

    /// What the fact says.
    pub fn sequent(&self) -> &Sequent {
        match &self.0.standing {
            Standing::Proved(theorem) => theorem.sequent(),
            Standing::Unproved(sequent) => sequent,
        }
    }

    /// The conclusion of its sequent.
    pub fn claim(&self) -> &Term {
        &self.sequent().conclusion
    }

    /// The kernel's theorem, unless the derivation has a gap.
    pub fn theorem(&self) -> Option<&Theorem> {
        match &self.0.standing {
            Standing::Proved(theorem) => Some(theorem),
            Standing::Unproved(_) => None,
        }
    }

    /// The last step of the derivation and its premises, unless the fact is itself a gap.
    pub(crate) fn last_step(&self) -> Option<(&Step, &[Fact])> {
        Some((self.0.step.as_ref()?, &self.0.premises))
    }

    /// The same for all clones of one fact, and different for any other that is alive.
    pub(crate) fn identity(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

/// A derivation is as deep as a program is long, so it is taken apart without recursion.
impl Drop for Derivation {
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.premises);
        while let Some(Fact(shared)) = orphans.pop() {
            if let Some(mut last) = Rc::into_inner(shared) {
                orphans.append(&mut last.premises);
            }
        }
    }
}
