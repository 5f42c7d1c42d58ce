//! Partial commutative monoids with a core, given by formulas.

use serde::{Deserialize, Serialize};

use crate::declaration::{ensure_signature, variables};
use crate::{Declaration, Error, Op, Result, Sort, Symbol, Term, Theory};

/// The declaration of a ghost PCM. Its obligations are the [`Law`]s, in order.
///
/// Its *elements* are the valid members of the carrier. A sum is defined where it is an element.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pcm<T = Term> {
    /// From one sort of data to `Element`.
    pub symbol: Symbol,
    /// Which values of that sort are members: a template over one.
    pub carrier: T,
    /// Which members are valid: a template over one.
    pub valid: T,
    /// The unit.
    pub unit: T,
    /// The sum: a template over two members.
    pub compose: T,
    /// The duplicable part: a template over one member.
    pub core: T,
}

/// What a PCM must satisfy, for all elements `a`, `b` and `c`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Law {
    /// The unit is an element, and `unit · a = a`.
    Unit,
    /// If the sum of two members is an element, the first is valid.
    Validity,
    /// If `a · b` is defined, it is `b · a`.
    Commutativity,
    /// If `(a · b) · c` is defined, so is `b · c`, and it is `a · (b · c)`.
    Associativity,
    /// `core(a)` is an element, and `core(a) · a = a`.
    CoreIdentity,
    /// `core(core(a)) = core(a)`.
    CoreIdempotence,
    /// If `a · b` is defined, `core(a) · core(a · b) = core(a · b)`.
    CoreMonotonicity,
}

impl Law {
    /// Every law, in the order of a declaration's obligations.
    pub const ALL: [Law; 7] = [
        Law::Unit,
        Law::Validity,
        Law::Commutativity,
        Law::Associativity,
        Law::CoreIdentity,
        Law::CoreIdempotence,
        Law::CoreMonotonicity,
    ];
}

impl<T> Pcm<T> {
    pub(crate) fn map<U, E>(
        &self,
        mut convert: impl FnMut(&T) -> Result<U, E>,
    ) -> Result<Pcm<U>, E> {
        Ok(Pcm {
            symbol: self.symbol.clone(),
            carrier: convert(&self.carrier)?,
            valid: convert(&self.valid)?,
            unit: convert(&self.unit)?,
            compose: convert(&self.compose)?,
            core: convert(&self.core)?,
        })
    }
}

impl Pcm {
    /// The formula that `value` is a member of the carrier.
    fn is_member(&self, value: &Term) -> Result<Term> {
        self.carrier.filled(std::slice::from_ref(value))
    }

    /// The formula that `value` is a member and is valid.
    pub fn is_element(&self, value: &Term) -> Result<Term> {
        Term::and([self.is_member(value)?, self.valid.filled(std::slice::from_ref(value))?])
    }

    /// `a · b`.
    pub fn sum(&self, a: &Term, b: &Term) -> Result<Term> {
        self.compose.filled(&[a.clone(), b.clone()])
    }

    /// `core(value)`.
    pub fn core_of(&self, value: &Term) -> Result<Term> {
        self.core.filled(std::slice::from_ref(value))
    }

    /// The formula that all of `values` are elements.
    pub fn are_elements(&self, values: &[&Term]) -> Result<Term> {
        Term::and(values.iter().map(|value| self.is_element(value)).collect::<Result<Vec<_>>>()?)
    }

    /// The formula that cores add up: if `a · b` is defined, `core(a · b) = core(a) · core(b)`.
    ///
    /// A load learns the core of what a stale write carries beside what the thread has, although
    /// the two were never in one hand. That sum must know no more than its parts do, so a PCM that
    /// breaks this law has no knowledge but its unit.
    pub fn additivity(&self) -> Result<Term> {
        let members = variables(0, &[&*self.symbol.params; 2].concat())?;
        let [a, b] = members.as_slice() else {
            return Err(Error::Signature(self.symbol.name.to_string()));
        };
        let (sum, cores) = (&self.sum(a, b)?, self.sum(&self.core_of(a)?, &self.core_of(b)?)?);
        self.are_elements(&[a, b, sum])?
            .implies(&self.core_of(sum)?.equals(&cores)?)?
            .quantified(&Op::Forall, &members)
    }

    pub(crate) fn obligations(&self) -> Result<Vec<Term>> {
        let Symbol { params, sort: Sort::Element, .. } = &self.symbol else {
            return Err(Error::Signature(self.symbol.name.to_string()));
        };
        let members = variables(0, &[&**params; 3].concat())?;
        let [a, b, c] = members.as_slice() else {
            return Err(Error::Signature(self.symbol.name.to_string()));
        };
        let results = [self.unit.filled(&[])?, self.sum(a, b)?, self.core_of(a)?];
        let is_well_sorted =
            results.iter().all(|result| result.sort() == a.sort()) && a.sort().is_data();
        ensure_signature(
            is_well_sorted && *self.is_element(a)?.sort() == Sort::Bool,
            &self.symbol,
        )?;
        Law::ALL.iter().map(|law| self.law(*law, [a, b, c])).collect()
    }

    fn law(&self, law: Law, [a, b, c]: [&Term; 3]) -> Result<Term> {
        let (ab, bc, core) = (&self.sum(a, b)?, &self.sum(b, c)?, &self.core_of(a)?);
        let all = |variables: &[&Term], given: Term, fact: Term| {
            let variables: Vec<Term> = variables.iter().copied().cloned().collect();
            given.implies(&fact)?.quantified(&Op::Forall, &variables)
        };
        let is_neutral = |part: &Term, whole: &Term| {
            Term::and([self.is_element(part)?, self.sum(part, whole)?.equals(whole)?])
        };
        match law {
            Law::Unit => Term::and([
                self.is_element(&self.unit)?,
                all(&[a], self.is_element(a)?, is_neutral(&self.unit, a)?)?,
            ]),
            Law::Validity => {
                let given =
                    Term::and([self.is_member(a)?, self.is_member(b)?, self.is_element(ab)?])?;
                all(&[a, b], given, self.is_element(a)?)
            }
            Law::Commutativity => {
                all(&[a, b], self.are_elements(&[a, b, ab])?, ab.equals(&self.sum(b, a)?)?)
            }
            Law::Associativity => {
                let abc = &self.sum(ab, c)?;
                let regrouped = Term::and([self.is_element(bc)?, abc.equals(&self.sum(a, bc)?)?])?;
                all(&[a, b, c], self.are_elements(&[a, b, c, ab, abc])?, regrouped)
            }
            Law::CoreIdentity => all(&[a], self.is_element(a)?, is_neutral(core, a)?),
            Law::CoreIdempotence => {
                all(&[a], self.is_element(a)?, self.core_of(core)?.equals(core)?)
            }
            Law::CoreMonotonicity => {
                all(&[a, b], self.are_elements(&[a, b, ab])?, is_neutral(core, &self.core_of(ab)?)?)
            }
        }
    }
}

impl Theory {
    /// The declared PCM that `element` is tagged with, and the value inside the tag.
    pub fn element<'a>(&self, element: &'a Term) -> Result<(&Pcm, &'a Term)> {
        match (self.declaration_of(element)?, element.args()) {
            (Declaration::Pcm(pcm), [value]) => Ok((pcm, value)),
            _ => Err(Error::Shape("an element of a PCM")),
        }
    }
}
