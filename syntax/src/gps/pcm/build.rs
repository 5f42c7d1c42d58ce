//! A notation for formulas, in which the first error of the kernel is kept until the end.

use palisade_kernel::{Op, Result, Symbol, Term};

use super::Part;

/// A term, or the reason why it could not be made.
#[derive(Clone)]
pub(super) struct Built(pub(super) Result<Term>);

impl From<&Term> for Built {
    fn from(term: &Term) -> Built {
        Built(Ok(term.clone()))
    }
}

fn terms(parts: impl IntoIterator<Item = Built>) -> Result<Vec<Term>> {
    parts.into_iter().map(|part| part.0).collect()
}

fn apply<const N: usize>(op: Op, args: [&Built; N]) -> Built {
    Built(terms(args.map(Built::clone)).and_then(|args| Term::new(op, args)))
}

pub(super) fn int(value: i32) -> Built {
    Built(Term::int(value))
}

pub(super) fn truth(value: bool) -> Built {
    Built(Term::bool(value))
}

pub(super) fn all(parts: impl IntoIterator<Item = Built>) -> Built {
    Built(terms(parts).and_then(Term::and))
}

pub(super) fn any(parts: impl IntoIterator<Item = Built>) -> Built {
    Built(terms(parts).and_then(Term::or))
}

pub(super) fn tuple(fields: impl IntoIterator<Item = Built>) -> Built {
    Built(terms(fields).and_then(|fields| Term::new(Op::Tuple, fields)))
}

/// `map variable. body`.
pub(super) fn map(variable: &Term, body: Built) -> Built {
    Built(body.0.and_then(|body| body.bind(variable)))
}

pub(super) fn forall(variable: &Term, body: Built) -> Built {
    apply(Op::Forall, [&map(variable, body)])
}

pub(super) fn exists(variable: &Term, body: Built) -> Built {
    apply(Op::Exists, [&map(variable, body)])
}

impl Built {
    pub(super) fn is(&self, other: &Built) -> Built {
        apply(Op::Eq, [self, other])
    }

    pub(super) fn is_zero(&self) -> Built {
        self.is(&int(0))
    }

    pub(super) fn at_most(&self, other: &Built) -> Built {
        apply(Op::Le, [self, other])
    }

    pub(super) fn below(&self, other: &Built) -> Built {
        apply(Op::Lt, [self, other])
    }

    pub(super) fn plus(&self, other: &Built) -> Built {
        apply(Op::Add, [self, other])
    }

    pub(super) fn max(&self, other: &Built) -> Built {
        apply(Op::Max, [self, other])
    }

    pub(super) fn implies(&self, conclusion: &Built) -> Built {
        apply(Op::Implies, [self, conclusion])
    }

    /// `if self { then } else { otherwise }`.
    pub(super) fn choose(&self, then: &Built, otherwise: &Built) -> Built {
        apply(Op::If, [self, then, otherwise])
    }

    pub(super) fn at(&self, key: &Term) -> Built {
        apply(Op::Apply, [self, &key.into()])
    }

    /// The first fields of a tuple.
    pub(super) fn fields<const N: usize>(&self) -> [Built; N] {
        std::array::from_fn(|index| apply(Op::Field(index as u32), [self]))
    }
}

/// A PCM, known only by its parts.
#[derive(Clone, Copy)]
pub(super) struct Opaque<'a>(pub(super) &'a Symbol);

impl Opaque<'_> {
    pub(super) fn part<const N: usize>(self, part: Part, args: [&Built; N]) -> Built {
        apply(Op::Named(part.symbol(self.0)), args)
    }

    pub(super) fn unit(self) -> Built {
        self.part(Part::Unit, [])
    }

    /// Whether `value` is an element.
    pub(super) fn has(self, value: &Built) -> Built {
        all([self.part(Part::Carrier, [value]), self.part(Part::Valid, [value])])
    }

    pub(super) fn sum(self, a: &Built, b: &Built) -> Built {
        self.part(Part::Compose, [a, b])
    }

    pub(super) fn core(self, value: &Built) -> Built {
        self.part(Part::Core, [value])
    }

    pub(super) fn includes(self, whole: &Built, part: &Built) -> Built {
        self.part(Part::Includes, [whole, part])
    }
}
