//! Which instances of its components' laws each combinator needs.

use palisade_kernel::gps::Law;
use palisade_kernel::{Op, Result, Sort, Symbol, Term};
use palisade_syntax::{Combination, Combinator, Part};

use super::{Extra, Lawyer, Property, arity};
use crate::Fact;
use crate::goal::Outcome;

const UNIT: Property = Property::Law(Law::Unit);
const COMMUTATIVITY: Property = Property::Law(Law::Commutativity);
const ASSOCIATIVITY: Property = Property::Law(Law::Associativity);
const CORE_IDENTITY: Property = Property::Law(Law::CoreIdentity);
const POSITIVITY: Property = Property::Extra(Extra::Positivity);
const INCLUSION: Property = Property::Extra(Extra::Inclusion);

/// A property, and values for as many of its variables as it has.
type Instance = (Property, Vec<Term>);

fn at<const N: usize>(property: Property, values: [&Term; N]) -> Instance {
    (property, values.map(Term::clone).into())
}

impl Lawyer<'_> {
    /// What the components must give for `combination` to have `property` at `members`.
    pub(super) fn instances(
        &self,
        combination: &Combination,
        property: Property,
        members: &[Term; 3],
    ) -> Outcome<Vec<Fact>> {
        let (key, mut facts) = (self.prover.fresh("k", Sort::Int)?, Vec::new());
        for (component, side) in combination.components.iter().zip(0..) {
            let pcm = &component.pcm;
            facts.push(self.prover.conjunct(&self.declared(pcm)?.1[0], 0)?);
            let inner = |member: &Term| match combination.combinator {
                Combinator::Map => Term::of(Op::Apply, [member, &key]),
                Combinator::Option => Term::of(Op::Field(1), [member]),
                Combinator::Frac | Combinator::Auth => Term::of(Op::Field(2), [member]),
                _ => Term::of(Op::Field(side), [member]),
            };
            let [a, b, c] = members;
            let parts = [inner(a)?, inner(b)?, inner(c)?];
            for instance in needed(combination.combinator, pcm, property, members, &parts)? {
                facts.push(self.instance(pcm, instance, &key)?);
            }
        }
        Ok(facts)
    }

    /// What shows that `includes` behaves, where it only says that there is a `rest`.
    pub(super) fn instances_for_inclusion(
        &self,
        pcm: &Symbol,
        [a, b, _]: &[Term; 3],
    ) -> Outcome<Vec<Fact>> {
        let rest = &self.prover.fresh("rest", a.sort().clone())?;
        [
            at(COMMUTATIVITY, [a, b]),
            at(ASSOCIATIVITY, [a, b, rest]),
            at(ASSOCIATIVITY, [b, a, rest]),
        ]
        .into_iter()
        .map(|instance| self.instance(pcm, instance, rest))
        .collect()
    }

    /// The instance as a fact, for all values of `general` if it mentions that variable.
    fn instance(
        &self,
        pcm: &Symbol,
        (property, values): Instance,
        general: &Term,
    ) -> Outcome<Fact> {
        let theorem = self.theorem(pcm, property)?;
        let fact = self.prover.specialise(&theorem, &values[..arity(theorem.claim())])?;
        match fact.claim().mentions(general) {
            true => Ok(self.prover.generalise(&fact, std::slice::from_ref(general))?),
            false => Ok(fact),
        }
    }
}

/// The instances for the component `pcm`, whose elements inside `members` are `x`, `y` and `z`.
fn needed(
    combinator: Combinator,
    pcm: &Symbol,
    property: Property,
    [_, b, c]: &[Term; 3],
    [x, y, z]: &[Term; 3],
) -> Result<Vec<Instance>> {
    let (unit, sum) = (&Part::Unit.of(pcm, [])?, |a, b| Part::Compose.of(pcm, [a, b]));
    let mut instances = match (combinator, property) {
        // Every member is valid.
        (_, Property::Law(Law::Validity)) => return Ok(Vec::new()),
        (Combinator::Option | Combinator::Frac, POSITIVITY) => return Ok(Vec::new()),
        _ => vec![at(property, [x, y, z])],
    };
    if matches!(combinator, Combinator::Product | Combinator::Map) {
        return Ok(instances);
    }
    // The others put the unit where an element is absent, so it must be its own sum and core.
    instances.push(at(UNIT, [unit]));
    if let Property::Law(Law::CoreIdentity | Law::CoreIdempotence | Law::CoreMonotonicity) =
        property
    {
        let core = &Part::Core.of(pcm, [unit])?;
        instances.extend([at(CORE_IDENTITY, [unit]), at(COMMUTATIVITY, [unit, core])]);
        instances.extend([at(UNIT, [core]), at(UNIT, [x])]);
    }
    match (combinator, property) {
        (Combinator::Either, ASSOCIATIVITY) => {
            instances.extend([at(POSITIVITY, [x, y]), at(POSITIVITY, [&sum(x, y)?, z])]);
        }
        (Combinator::Auth, ASSOCIATIVITY) => {
            for member in [b, c] {
                instances.push(at(INCLUSION, [x, &sum(y, z)?, &Term::of(Op::Field(1), [member])?]));
            }
        }
        (Combinator::Frac, INCLUSION) => {
            instances.extend([at(UNIT, [x]), at(UNIT, [y]), at(COMMUTATIVITY, [unit, x])]);
        }
        _ => {}
    }
    Ok(instances)
}
