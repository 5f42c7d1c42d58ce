//! The laws of PCMs: proving them for the combinators, and saying what breaks them.
//!
//! A combinator's laws follow from a fixed list of `instances` of its components' laws. The proof
//! is found with the components `opaque`, so it is the same proof whatever they are.

mod breach;
mod instances;
mod opaque;
mod table;

use std::cell::RefCell;

use palisade_kernel::gps::{Law, Pcm};
use palisade_kernel::pure::{Lemma, PureRule};
use palisade_kernel::{Declaration, Error, Op, Result, Sort, Symbol, Term};
use palisade_syntax::{Names, Part, PcmKind};
use rustc_hash::FxHashMap;

pub(crate) use self::breach::{breach, describe, value_in};
use self::opaque::Abstraction;
use crate::goal::{Outcome, Proof, Reason, Stuck};
use crate::{Fact, Prover};

/// Something that holds of all elements `a`, `b` and `c` of a PCM.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Property {
    Law(Law),
    Extra(Extra),
}

/// What a combinator may need of a component, beyond the laws.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Extra {
    /// If `a · b` is the unit, so are `a` and `b`. Not every PCM has this, and `Either` needs it.
    Positivity,
    /// `a · b` includes `a` and `b`, and so does any `c` that includes it. `Auth` needs it.
    Inclusion,
}

/// The extra properties that have been proved so far.
#[derive(Default)]
pub(crate) struct Extras(RefCell<FxHashMap<(Symbol, Extra), Fact>>);

/// What proofs of laws draw on.
pub(crate) struct Lawyer<'a> {
    pub(crate) prover: &'a Prover,
    pub(crate) names: &'a Names,
    pub(crate) extras: &'a Extras,
}

/// The obligations of a PCM, with the two halves of the law of the unit apart.
pub(crate) fn separated(obligations: &[Term]) -> Vec<Term> {
    let (unit, others) = obligations.split_at(1);
    unit[0].args().iter().chain(others).cloned().collect()
}

/// The proofs of a PCM's obligations, from those of the [`separated`] ones.
pub(crate) fn rejoined(prover: &Prover, mut proofs: Vec<Fact>) -> Result<Vec<Fact>> {
    let halves: Vec<Fact> = proofs.drain(..2).collect();
    let both = Term::new(Op::And, [halves[0].claim().clone(), halves[1].claim().clone()])?;
    // The clauses are the halves, the negated goal, and three for the meaning of `&&`.
    let lemmas = vec![Lemma::Meaning(1), Lemma::Resolve(Vec::new(), vec![0, 1, 2, 5])];
    proofs.insert(0, prover.by(PureRule::Certificate(lemmas), [both], &halves)?);
    Ok(proofs)
}

/// The law that the [`separated`] obligation at `index` belongs to.
pub(crate) fn law_at(index: usize) -> Law {
    Law::ALL[index.saturating_sub(1)]
}

/// How many quantifiers stand in front of `statement`.
fn arity(statement: &Term) -> usize {
    let body = |term: &&Term| *term.op() == Op::Forall;
    std::iter::successors(Some(statement).filter(body), |it| {
        Some(&it.args()[0].args()[0]).filter(body)
    })
    .count()
}

impl Lawyer<'_> {
    /// Whether a combinator makes `pcm` from other PCMs.
    pub(crate) fn has_components(&self, pcm: &Symbol) -> bool {
        matches!(self.names.pcm(pcm), Some(PcmKind::Combined(it)) if !it.components.is_empty())
    }

    /// Proves the `statement` of a law row by row, if `pcm` is a table that is large enough to need it.
    pub(crate) fn prove_by_rows(&self, pcm: &Pcm, statement: &Term) -> Outcome<Option<Fact>> {
        let Some(PcmKind::Table(constants)) = self.names.pcm(&pcm.symbol) else { return Ok(None) };
        let members = self.members(&pcm.symbol)?;
        if !table::is_large(&self.prover.theory().unfold(&pcm.sum(&members[0], &members[1])?)?) {
            return Ok(None);
        }
        let variables = &members[..arity(statement)];
        let law = statement.instance(&Op::Forall, variables)?;
        let fact = table::by_rows(&Proof::new(self.prover), &law, constants.len())?;
        Ok(Some(self.prover.generalise(&fact, variables)?))
    }

    /// Proves the `statement` of `law` for a PCM that has components.
    pub(crate) fn prove_law(&self, pcm: &Symbol, law: Law, statement: &Term) -> Outcome<Fact> {
        self.prove(pcm, Property::Law(law), statement)
    }

    fn prove(&self, pcm: &Symbol, property: Property, statement: &Term) -> Outcome<Fact> {
        let members = self.members(pcm)?;
        let variables = &members[..arity(statement)];
        let goal = statement.instance(&Op::Forall, variables)?;
        let fact = match self.names.pcm(pcm) {
            Some(PcmKind::Combined(combination)) if self.has_components(pcm) => {
                let given = self.instances(combination, property, &members)?;
                Abstraction::of_components(combination).prove(self.prover, &given, &goal)?
            }
            Some(PcmKind::Formulas) if property == Property::Extra(Extra::Inclusion) => {
                let given = self.instances_for_inclusion(pcm, &members)?;
                Abstraction::of_operations(pcm).prove(self.prover, &given, &goal)?
            }
            _ => Proof::new(self.prover).deduce(&[], &goal)?,
        };
        Ok(self.prover.generalise(&fact, variables)?)
    }

    fn members(&self, pcm: &Symbol) -> Result<[Term; 3]> {
        let member = |name| self.prover.fresh(name, pcm.params[0].clone());
        Ok([member("a")?, member("b")?, member("c")?])
    }

    /// The declaration of `pcm`, and the proofs of its laws.
    fn declared(&self, pcm: &Symbol) -> Outcome<(&Pcm, &[Fact])> {
        match self.prover.declared().iter().rfind(|(it, _)| it.symbol() == pcm) {
            Some((Declaration::Pcm(declared), proofs)) => Ok((declared, proofs)),
            _ => {
                Err(Stuck::misuse(format!("this rests on `{}`, which was not accepted", pcm.name)))
            }
        }
    }

    /// The theorem that the declared `pcm` has `property`, with its quantifiers in front.
    fn theorem(&self, pcm: &Symbol, property: Property) -> Outcome<Fact> {
        let (declared, proofs) = self.declared(pcm)?;
        match property {
            Property::Law(Law::Unit) => Ok(self.prover.conjunct(&proofs[0], 1)?),
            Property::Law(law) => {
                let position = Law::ALL.iter().position(|other| *other == law);
                Ok(proofs[position.ok_or(Error::TermCount)?].clone())
            }
            Property::Extra(extra) => self.extra(declared, extra),
        }
    }

    fn extra(&self, pcm: &Pcm, extra: Extra) -> Outcome<Fact> {
        let key = (pcm.symbol.clone(), extra);
        if let Some(fact) = self.extras.0.borrow().get(&key) {
            return Ok(fact.clone());
        }
        let statement = extra.statement(pcm, &self.members(&pcm.symbol)?)?;
        let outcome = self.prove(&pcm.symbol, Property::Extra(extra), &statement);
        let fact = outcome.map_err(|stuck| self.blame(&pcm.symbol, extra, stuck))?;
        self.extras.0.borrow_mut().insert(key, fact.clone());
        Ok(fact)
    }

    fn blame(&self, pcm: &Symbol, extra: Extra, stuck: Stuck) -> Stuck {
        let name = &pcm.name;
        let cause = match (&stuck.reason, extra) {
            (Reason::False(formula, model), Extra::Positivity) => {
                format!("in `{name}`, {} do", breach(self.names, pcm, formula, model))
            }
            (Reason::Undecided(_), Extra::Positivity) => format!("no proof was found for `{name}`"),
            _ => return stuck,
        };
        let mut stuck = Stuck::misuse(format!(
            "in a side of `Either`, only units may add up to the unit, but {cause}"
        ));
        stuck.advice.push(format!("write `Option({name})`, which has a unit of its own"));
        stuck
    }
}

impl Extra {
    fn statement(self, pcm: &Pcm, members @ [a, b, c]: &[Term; 3]) -> Result<Term> {
        let sum = &pcm.sum(a, b)?;
        match self {
            Extra::Positivity => {
                let given = Term::and([pcm.are_elements(&[a, b])?, sum.equals(&pcm.unit)?])?;
                let are_units = Term::and([a.equals(&pcm.unit)?, b.equals(&pcm.unit)?])?;
                given.implies(&are_units)?.quantified(&Op::Forall, &members[..2])
            }
            Extra::Inclusion => {
                let includes = |whole, part| Part::Includes.of(&pcm.symbol, [whole, part]);
                let has_both = |whole| Term::and([includes(whole, a)?, includes(whole, b)?]);
                let passes_on = includes(c, sum)?.implies(&has_both(c)?)?;
                pcm.are_elements(&[a, b, c, sum])?
                    .implies(&Term::and([has_both(sum)?, passes_on])?)?
                    .quantified(&Op::Forall, members)
            }
        }
    }
}

/// The sort that stands for that of any component. Nothing is known of ghost names but equality.
const ANY: Sort = Sort::Ghost;
