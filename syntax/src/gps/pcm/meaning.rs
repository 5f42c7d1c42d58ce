//! What each combinator means, in terms of the parts of its components and nothing else.

use palisade_kernel::{Sort, Term};

use super::build::{Built, Opaque, all, any, forall, int, map, truth, tuple};
use super::{Combination, Combinator, Constructor};
use crate::ast::Type;
use crate::resolve::guards;

/// The parts of a combined PCM, on the members `a` and `b`. All of its members are valid.
pub(super) struct Meaning {
    pub(super) valid: Built,
    pub(super) unit: Built,
    pub(super) compose: Built,
    pub(super) core: Built,
    /// Whether `a` includes `b`.
    pub(super) includes: Built,
}

impl Combination {
    fn inner(&self, index: usize) -> Opaque<'_> {
        Opaque(&self.components[index].pcm)
    }

    /// The parts, in which the variable `key` ranges over the keys of a map.
    pub(super) fn meaning(&self, a: &Built, b: &Built, key: &Term) -> Meaning {
        let natural = |compose, core| {
            let (valid, includes) = (int(0).at_most(a), b.at_most(a));
            Meaning { valid, unit: int(0), compose, core, includes }
        };
        match self.combinator {
            Combinator::Unit => Meaning { valid: a.is_zero(), ..natural(a.plus(b), int(0)) },
            Combinator::Sum => natural(a.plus(b), int(0)),
            Combinator::Max => natural(a.max(b), a.clone()),
            Combinator::Excl => self.exclusive(a, b, key),
            Combinator::Agree => self.agreement(a, b, key),
            Combinator::Product => product(self.inner(0), self.inner(1), a, b),
            Combinator::Either => either(self.inner(0), self.inner(1), a, b),
            Combinator::Option => option(self.inner(0), a, b),
            Combinator::Frac => fraction(self.inner(0), a, b),
            Combinator::Auth => authoritative(self.inner(0), a, b),
            Combinator::Map => pointwise(self.inner(0), a, b, key),
        }
    }

    /// The element that `constructor` makes of all its `args`.
    pub(super) fn element(&self, constructor: Constructor, args: &[Built], key: &Term) -> Built {
        let (arg, unit) = (|index: usize| args[index].clone(), |index| self.inner(index).unit());
        let (k, last) = (&Built::from(key), args.len().saturating_sub(1));
        let at_keys = |test: Built| map(key, test.choose(&arg(last), &unit(0)));
        match constructor {
            Constructor::Excl | Constructor::Agree if args.is_empty() => int(1),
            Constructor::Excl | Constructor::Agree => tuple([int(1), arg(0)]),
            Constructor::Pair => tuple([arg(0), arg(1)]),
            Constructor::Left => tuple([arg(0), unit(1)]),
            Constructor::Right => tuple([unit(0), arg(0)]),
            Constructor::Some => tuple([truth(true), arg(0)]),
            Constructor::Share => {
                arg(0).is_zero().choose(&Opaque(&self.pcm).unit(), &tuple(args.to_vec()))
            }
            Constructor::Whole => tuple([int(1), arg(0), unit(0)]),
            Constructor::Part => tuple([int(0), unit(0), arg(0)]),
            Constructor::Both => tuple([int(1), arg(0), arg(1)]),
            Constructor::At => at_keys(k.is(&arg(0))),
            Constructor::From => at_keys(arg(0).at_most(k)),
            Constructor::Range => at_keys(all([arg(0).at_most(k), k.below(&arg(1))])),
        }
    }

    /// `(owners, value)`, or just the owners if there is no value.
    fn exclusive(&self, a: &Built, b: &Built, key: &Term) -> Meaning {
        let Some(ty) = &self.payload else {
            let (unit, compose) = (int(0), a.plus(b));
            return Meaning {
                valid: is_bit(a),
                core: int(0),
                unit,
                compose,
                includes: b.at_most(a),
            };
        };
        let ([m, x], [n, y], blank) = (a.fields(), b.fields(), blank(&ty.sort(), key));
        let is_typed = Built(x.0.clone().and_then(|x| Term::and(guards(ty, &x)?)));
        let unit = tuple([int(0), blank.clone()]);
        Meaning {
            valid: all([is_bit(&m), m.is_zero().implies(&x.is(&blank)), is_typed]),
            compose: tuple([m.plus(&n), m.is_zero().choose(&y, &x)]),
            core: unit.clone(),
            unit,
            includes: any([n.is_zero(), a.is(b)]),
        }
    }

    /// As `exclusive`, but two owners of one value count as one.
    fn agreement(&self, a: &Built, b: &Built, key: &Term) -> Meaning {
        let exclusive = self.exclusive(a, b, key);
        Meaning { compose: a.is(b).choose(a, &exclusive.compose), core: a.clone(), ..exclusive }
    }
}

fn is_bit(number: &Built) -> Built {
    all([int(0).at_most(number), number.at_most(&int(1))])
}

/// Whether `ty` has a constant, which the unit of an `Excl` or an `Agree` needs for its value.
pub(in crate::gps) fn has_blank(ty: &Type) -> bool {
    match ty {
        Type::Tuple(fields) => fields.iter().all(has_blank),
        Type::Map(values) => has_blank(values),
        _ => !matches!(ty, Type::Ghost | Type::Life),
    }
}

/// The constant of a sort that has one.
pub(in crate::gps) fn blank_of(sort: &Sort) -> palisade_kernel::Result<Term> {
    blank(sort, &Term::variable(0, "k", Sort::Int)?).0
}

fn blank(sort: &Sort, key: &Term) -> Built {
    match sort {
        Sort::Tuple(fields) => tuple(fields.iter().map(|field| blank(field, key))),
        Sort::Function(_, values) => map(key, blank(values, key)),
        Sort::Bool => truth(false),
        Sort::Rat => Built(Term::rational(0)),
        _ => int(0),
    }
}

fn product(first: Opaque<'_>, second: Opaque<'_>, a: &Built, b: &Built) -> Meaning {
    let ([a0, a1], [b0, b1]) = (a.fields(), b.fields());
    Meaning {
        valid: all([first.has(&a0), second.has(&a1)]),
        unit: tuple([first.unit(), second.unit()]),
        compose: tuple([first.sum(&a0, &b0), second.sum(&a1, &b1)]),
        core: tuple([first.core(&a0), second.core(&a1)]),
        includes: all([first.includes(&a0, &b0), second.includes(&a1, &b1)]),
    }
}

/// The two units are one, so that no frame remembers the side and an owner of all can change it.
fn either(first: Opaque<'_>, second: Opaque<'_>, a: &Built, b: &Built) -> Meaning {
    let (both, [a0, a1]) = (product(first, second, a, b), a.fields());
    let is_one_sided = any([a0.is(&first.unit()), a1.is(&second.unit())]);
    Meaning { valid: all([both.valid.clone(), is_one_sided]), ..both }
}

fn option(inner: Opaque<'_>, a: &Built, b: &Built) -> Meaning {
    let ([p, x], [q, y]) = (a.fields(), b.fields());
    Meaning {
        valid: all([inner.has(&x), any([p.clone(), x.is(&inner.unit())])]),
        unit: tuple([truth(false), inner.unit()]),
        compose: tuple([any([p.clone(), q.clone()]), inner.sum(&x, &y)]),
        core: tuple([p.clone(), inner.core(&x)]),
        includes: all([q.implies(&p), inner.includes(&x, &y)]),
    }
}

/// Parts of different wholes add up to parts of 0, which are not valid.
fn fraction(inner: Opaque<'_>, a: &Built, b: &Built) -> Meaning {
    let ([j, m, x], [k, n, y]) = (a.fields(), b.fields());
    let unit = tuple([int(0), int(0), inner.unit()]);
    let whole = j.is_zero().choose(&n, &any([k.is_zero(), m.is(&n)]).choose(&m, &int(0)));
    let is_less = all([k.below(&j), m.is(&n), inner.includes(&x, &y)]);
    Meaning {
        valid: all([inner.has(&x), any([a.is(&unit), all([int(0).below(&j), j.at_most(&m)])])]),
        compose: tuple([j.plus(&k), whole, inner.sum(&x, &y)]),
        core: unit.clone(),
        unit,
        includes: any([k.is_zero(), a.is(b), is_less]),
    }
}

fn authoritative(inner: Opaque<'_>, a: &Built, b: &Built) -> Meaning {
    let ([m, v, x], [n, w, y]) = (a.fields(), b.fields());
    let is_bounded = m.is_zero().choose(&v.is(&inner.unit()), &inner.includes(&v, &x));
    Meaning {
        valid: all([is_bit(&m), inner.has(&v), inner.has(&x), is_bounded]),
        unit: tuple([int(0), inner.unit(), inner.unit()]),
        compose: tuple([m.plus(&n), m.is_zero().choose(&w, &v), inner.sum(&x, &y)]),
        core: tuple([int(0), inner.unit(), inner.core(&x)]),
        includes: all([any([n.is_zero(), all([m.is(&n), v.is(&w)])]), inner.includes(&x, &y)]),
    }
}

fn pointwise(inner: Opaque<'_>, a: &Built, b: &Built, key: &Term) -> Meaning {
    let (x, y) = (a.at(key), b.at(key));
    Meaning {
        valid: forall(key, inner.has(&x)),
        unit: map(key, inner.unit()),
        compose: map(key, inner.sum(&x, &y)),
        core: map(key, inner.core(&x)),
        includes: forall(key, inner.includes(&x, &y)),
    }
}
