//! From a closed statement to a claim about variables, and back. `induction` acts here.

use palisade_kernel::pure::PureRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Sort, Term};

use crate::goal::{Facts, Lemma, Names, Outcome, Proof, Stuck, sides, substitute};
use crate::{Fact, Prover};

/// A claim to prove, with what its proof may use.
#[derive(Clone)]
pub(crate) struct Problem {
    pub(crate) claim: Term,
    pub(crate) facts: Facts,
    pub(crate) names: Names,
    /// Hypotheses of induction or recursion, which `auto` uses unasked.
    pub(crate) hypotheses: Vec<Lemma>,
}

enum Induction {
    /// On an integer expression, whose value is `size`.
    Measure { measure: Term, size: Term, smaller: Term, motive: Term },
    /// On the predicate that is the left side of an entailment.
    Predicate(Term),
}

/// `forall params. condition ==> claim`, taken apart.
pub(crate) struct Opening {
    params: Vec<Term>,
    condition: Term,
    induction: Option<Induction>,
    pub(crate) problem: Problem,
}

impl Opening {
    pub(crate) fn new(
        prover: &Prover,
        params: &[Term],
        condition: &Term,
        claim: &Term,
    ) -> Result<Opening> {
        let (mut facts, mut names) = (Facts::default(), Names::default());
        for formula in parts(condition) {
            facts.add(prover.assume(formula)?);
        }
        for param in params {
            param
                .as_variable()
                .into_iter()
                .for_each(|variable| names.bind(&variable.name, param.clone()));
        }
        let problem = Problem { claim: claim.clone(), facts, names, hypotheses: Vec::new() };
        Ok(Opening {
            params: params.to_vec(),
            condition: condition.clone(),
            induction: None,
            problem,
        })
    }

    /// Lets the proof use the theorem `name` itself wherever `subject`, an integer, is smaller and not
    /// negative; or, if `subject` is the predicate on the left, at each of its own occurrences.
    pub(crate) fn induct(&mut self, proof: &Proof<'_>, name: &str, subject: &Term) -> Outcome<()> {
        if *subject.sort() == Sort::Int {
            self.induct_on_measure(proof, name, subject)
        } else {
            self.induct_on_predicate(proof.prover, subject)
        }
    }

    fn induct_on_measure(&mut self, proof: &Proof<'_>, name: &str, measure: &Term) -> Outcome<()> {
        let prover = proof.prover;
        let (size, smaller) = (
            self.problem.names.fresh(prover, "size", Sort::Int)?,
            prover.fresh("smaller", Sort::Int)?,
        );
        let is_below = |value: &Term| {
            Term::and([
                Term::of(Op::Le, [&Term::int(0)?, value])?,
                Term::of(Op::Lt, [value, &size])?,
            ])
        };
        let sized = measure.equals(&size)?;
        let motive = sized
            .implies(&self.guarded(&self.problem.claim)?)?
            .quantified(&Op::Forall, &self.params)?
            .bind(&size)?;
        let assumed = is_below(&smaller)?
            .implies(&motive.at(&smaller)?)?
            .quantified(&Op::Forall, std::slice::from_ref(&smaller))?;

        let copy = |param: &Term| {
            Ok((
                param.clone(),
                prover.fresh(
                    param.as_variable().map_or("x", |variable| &variable.name),
                    param.sort().clone(),
                )?,
            ))
        };
        let renaming = self.params.iter().map(copy).collect::<Result<Vec<_>>>()?;
        let (others, other_measure): (Vec<Term>, _) = (
            renaming.iter().map(|(_, other)| other.clone()).collect(),
            substitute(measure, &renaming)?,
        );
        let guard = is_below(&other_measure)?;
        let at_size = prover.modus_ponens(
            &prover.specialise(&prover.assume(&assumed)?, std::slice::from_ref(&other_measure))?,
            &prover.assume(&guard)?,
        )?;
        let at_others = at_own_size(proof, &at_size, &others, &other_measure)?;
        self.problem.hypotheses.push(Lemma {
            name: name.to_owned(),
            fact: prover.generalise(&prover.discharge(&guard, &at_others)?, &others)?,
        });
        self.problem.facts.add(prover.assume(&sized)?);
        self.induction =
            Some(Induction::Measure { measure: measure.clone(), size, smaller, motive });
        Ok(())
    }

    fn induct_on_predicate(&mut self, prover: &Prover, predicate: &Term) -> Outcome<()> {
        let unfit = || {
            Stuck::misuse(
                "induction needs an integer, or a predicate on distinct parameters that is the whole left side of `|-`",
            )
        };
        let (Op::Entails, [left, right]) = self.problem.claim.shape() else { return Err(unfit()) };
        let invariant = self.guarded(right)?;
        let template = invariant
            .abstracted(predicate.args())
            .ok()
            .filter(|_| left == predicate)
            .ok_or_else(unfit)?;
        let body = prover.theory().unfold(predicate)?.rewrite(|part, _| {
            (part.op() == predicate.op()).then(|| template.filled(part.args())).transpose()
        })?;
        self.problem = Problem {
            claim: body.entails(&invariant)?,
            facts: Facts::default(),
            ..self.problem.clone()
        };
        self.induction = Some(Induction::Predicate(predicate.clone()));
        Ok(())
    }

    fn guarded(&self, claim: &Term) -> Result<Term> {
        if *self.condition.op() == Op::Bool(true) {
            Ok(claim.clone())
        } else {
            self.condition.implies(claim)
        }
    }

    /// The closed statement, from a proof of the problem's claim.
    pub(crate) fn close(&self, proof: &Proof<'_>, mut fact: Fact) -> Outcome<Fact> {
        let prover = proof.prover;
        let is_conditional = *self.condition.op() != Op::Bool(true);
        if let Some(Induction::Predicate(predicate)) = &self.induction {
            fact = prover.specialise(
                &prover.by(SeparationRule::LeastFixpoint, [predicate.clone()], [&fact])?,
                predicate.args(),
            )?;
            if is_conditional {
                let both_ways = prover.by(
                    SeparationRule::Branch,
                    [sides(&fact)?.1.clone()],
                    [&prover.assume(&self.condition)?],
                )?;
                fact = prover.cut(&fact, &prover.conjunct(&both_ways, 0)?)?;
            }
        }
        if *self.condition.op() == Op::And {
            let whole = prover.assume(&self.condition)?;
            for (part, index) in parts(&self.condition).iter().zip(0..) {
                if fact.sequent().assumptions.contains(part) {
                    fact = prover.modus_ponens(
                        &prover.discharge(part, &fact)?,
                        &prover.conjunct(&whole, index)?,
                    )?;
                }
            }
        }
        if is_conditional {
            fact = prover.discharge(&self.condition, &fact)?;
        }
        if let Some(Induction::Measure { measure, size, smaller, motive }) = &self.induction {
            let step = prover
                .generalise(&prover.discharge(&measure.equals(size)?, &fact)?, &self.params)?;
            let all = prover.by(
                PureRule::Induction,
                [smaller.clone(), size.clone(), motive.clone()],
                [&step],
            )?;
            fact = at_own_size(
                proof,
                &prover.specialise(&all, std::slice::from_ref(measure))?,
                &self.params,
                measure,
            )?;
        }
        Ok(prover.generalise(&fact, &self.params)?)
    }
}

/// From `forall x…. measure(x…) == measure ==> A`, gives `A` at `params`, whose measure that is.
fn at_own_size(proof: &Proof<'_>, fact: &Fact, params: &[Term], measure: &Term) -> Outcome<Fact> {
    let reflexivity = proof.deduce(&[], &measure.equals(measure)?)?;
    Ok(proof.prover.modus_ponens(&proof.prover.specialise(fact, params)?, &reflexivity)?)
}

fn parts(condition: &Term) -> &[Term] {
    if *condition.op() == Op::And { condition.args() } else { std::slice::from_ref(condition) }
}
