//! The symbols that every PCM has, such as `P::compose`.

use palisade_kernel::{self as kernel, Sort, Symbol, Term};

/// A function that is defined with every PCM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// `carrier(a)`: whether `a` is a member.
    Carrier,
    /// `valid(a)`: whether the member `a` is an element.
    Valid,
    /// `unit`.
    Unit,
    /// `compose(a, b)`: the sum.
    Compose,
    /// `core(a)`: the duplicable part.
    Core,
    /// `includes(a, b)`: whether the element `a` is the sum of the element `b` and another.
    Includes,
}

impl Part {
    /// Every part, each after those that its definition may use.
    pub const ALL: [Part; 6] =
        [Part::Valid, Part::Carrier, Part::Unit, Part::Compose, Part::Core, Part::Includes];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Part::Carrier => "carrier",
            Part::Valid => "valid",
            Part::Unit => "unit",
            Part::Compose => "compose",
            Part::Core => "core",
            Part::Includes => "includes",
        }
    }

    /// The symbol for this part of `pcm`.
    pub fn symbol(self, pcm: &Symbol) -> Symbol {
        let member = pcm.params[0].clone();
        let (arity, sort) = match self {
            Part::Carrier | Part::Valid => (1, Sort::Bool),
            Part::Unit => (0, member.clone()),
            Part::Compose => (2, member.clone()),
            Part::Core => (1, member.clone()),
            Part::Includes => (2, Sort::Bool),
        };
        crate::gps::part(&pcm.name, self.name(), vec![member; arity], sort)
    }

    /// This part of `pcm`, applied to `members`.
    pub fn of<const N: usize>(self, pcm: &Symbol, members: [&Term; N]) -> kernel::Result<Term> {
        Term::named(&self.symbol(pcm), members.map(Term::clone))
    }
}
