//! Values that make a claim false.

use palisade_kernel::Term;

/// Values under which all that was given holds and the goal does not.
///
/// A variable that is not listed may have any value. Between the keys that are listed, a map or a
/// function keeps the value that it had at the last, and with none it is 0 or `false`. An
/// entailment or a triple counts as an unknown truth value.
#[derive(Clone, Debug)]
pub struct Model(pub(crate) Vec<(Term, Term)>);

impl Model {
    /// Each variable that matters, oldest first, and then each uninterpreted atom, with a literal.
    ///
    /// Ghost names are shown as small integers. A map is shown by its values at the keys that
    /// matter. A variable that the goal quantifies appears as a new one, named after its binder.
    pub fn values(&self) -> &[(Term, Term)] {
        &self.0
    }
}
