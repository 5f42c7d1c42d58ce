//! Proofs that do not look inside some PCMs.
//!
//! The search gets the problem with symbols that have no definition, over a sort that has no
//! structure. Its certificate can then use only equality, so the kernel accepts it for the real ones.

use palisade_kernel::pure::{Lemma, PureRule};
use palisade_kernel::{Binder, Error, Op, Result, Sort, Symbol, Term, Variable};
use palisade_syntax::{Combination, Part};

use super::ANY;
use crate::goal::{Outcome, Proof};
use crate::{Fact, Prover};

/// A translation between the terms about one PCM and their generic forms.
pub(super) struct Abstraction {
    /// The definitions that the proof does look inside.
    transparent: Vec<Symbol>,
    /// Each opaque symbol, and its generic form.
    symbols: Vec<[Symbol; 2]>,
    /// The sort of the PCM's members, and its generic form.
    members: [Sort; 2],
}

#[derive(Clone, Copy)]
enum Towards {
    Actual,
    Generic,
}

impl Towards {
    /// The other of `pair`, if `value` is the one to be translated.
    fn across<'p, T: PartialEq>(self, [actual, generic]: &'p [T; 2], value: &T) -> Option<&'p T> {
        match self {
            Towards::Actual => (generic == value).then_some(actual),
            Towards::Generic => (actual == value).then_some(generic),
        }
    }
}

fn generic_parts(pcm: &Symbol) -> [[Symbol; 2]; Part::ALL.len()] {
    let generic = Symbol { params: [ANY].into(), ..pcm.clone() };
    Part::ALL.map(|part| [part.symbol(pcm), part.symbol(&generic)])
}

impl Abstraction {
    /// Sees the combinator, and nothing of its components.
    pub(super) fn of_components(combination: &Combination) -> Abstraction {
        let Combination { pcm, combinator, components, .. } = combination;
        Abstraction {
            transparent: Part::ALL.map(|part| part.symbol(pcm)).into(),
            symbols: components.iter().flat_map(|inner| generic_parts(&inner.pcm)).collect(),
            members: [pcm.params[0].clone(), combinator.carrier(&vec![ANY; components.len()])],
        }
    }

    /// Sees what `includes` means, and nothing of the operations that it is made from.
    pub(super) fn of_operations(pcm: &Symbol) -> Abstraction {
        Abstraction {
            transparent: vec![Part::Includes.symbol(pcm)],
            symbols: generic_parts(pcm).into(),
            members: [pcm.params[0].clone(), ANY],
        }
    }

    /// Proves `goal` from `given`.
    pub(super) fn prove(&self, prover: &Prover, given: &[Fact], goal: &Term) -> Outcome<Fact> {
        let suffices = self.unfolded(prover, goal)?;
        let generic = |formula: &Term| self.translate(formula, Towards::Generic);
        let stand_ins = given.iter().map(|fact| Ok(prover.gap(&generic(fact.claim())?)));
        let stand_ins = stand_ins.collect::<Result<Vec<Fact>>>()?;
        let found =
            Proof::new(prover).deduce(&stand_ins, &generic(&suffices.claim().args()[0])?)?;
        let (step, used) = found.last_step().ok_or(Error::Shape("a certificate"))?;
        let terms = step.terms.iter().map(|term| self.translate(term, Towards::Actual));
        let premises = used.iter().filter_map(|stand_in| {
            given.get(stand_ins.iter().position(|other| other.claim() == stand_in.claim())?)
        });
        let proved = prover.by(step.rule.clone(), terms.collect::<Result<Vec<_>>>()?, premises)?;
        Ok(prover.modus_ponens(&suffices, &proved)?)
    }

    /// `A ==> goal`, where `A` is `goal` with every transparent definition unfolded.
    fn unfolded(&self, prover: &Prover, goal: &Term) -> Result<Fact> {
        let is_call =
            |term: &&Term| term.as_symbol().is_some_and(|it| self.transparent.contains(it));
        let mut fact = prover.discharge(goal, &prover.assume(goal)?)?;
        loop {
            let premise = fact.claim().args()[0].clone();
            let Some(call) = premise.subterms(|_| true).find(is_call) else { return Ok(fact) };
            let equation = [call.equals(&prover.theory().unfold(call)?)?, call.clone()];
            let lemmas = vec![Lemma::Meaning(2), Lemma::Resolve(Vec::new(), vec![0, 1])];
            let definition = prover.by(PureRule::Certificate(lemmas), equation, [])?;
            let place = prover.fresh("x", call.sort().clone())?;
            let context = premise.rewrite(|term, _| Ok((term == call).then(|| place.clone())))?;
            let context = context.implies(goal)?.bind(&place)?;
            fact = prover.by(PureRule::Substitute, [context], [&definition, &fact])?;
        }
    }

    fn translate(&self, term: &Term, towards: Towards) -> Result<Term> {
        let sort = |sort: &Sort| towards.across(&self.members, sort).unwrap_or(sort).clone();
        let rebuild = |term: &Term, args: Vec<Term>| {
            let op = match term.op() {
                Op::Variable(it) => Op::Variable(Variable { sort: sort(&it.sort), ..it.clone() }),
                Op::Bind(it) => Op::Bind(Binder { sort: sort(&it.sort), ..it.clone() }),
                Op::Bound(index, bound) => Op::Bound(*index, sort(bound)),
                Op::Named(symbol) => {
                    let other = self.symbols.iter().find_map(|pair| towards.across(pair, symbol));
                    Op::Named(other.unwrap_or(symbol).clone())
                }
                op => op.clone(),
            };
            Term::new(op, args)
        };
        term.fold(|_, _| Ok(None), rebuild)
    }
}
