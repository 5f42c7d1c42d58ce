//! Making declarations, and proving what they oblige.

use std::cell::RefCell;

use palisade_kernel::{Declaration, Name, Op, Result, Sort, Symbol, Term};
use palisade_syntax::{Block, Diagnostic, Item, Span};

use super::{Checker, Status, Subject, Verdict, report};
use crate::goal::{Outcome, Proof, Reason, Stuck};
use crate::gps::Start;
use crate::pcm::{self, Extras, Lawyer};
use crate::quote::quote;
use crate::script::{Context, Opening, Problem, prove_pure};
use crate::{Fact, gps};

/// A failure, and the position of the obligation that it is about.
type Unmet = (Stuck, Option<usize>);

impl Checker<'_> {
    /// Makes each declaration that the theory lacks. Gives a verdict for each that it cannot make.
    pub(super) fn declare_all(&mut self) -> Vec<Verdict> {
        let (mut verdicts, extras) = (Vec::new(), Extras::default());
        for item in &self.script.items {
            if let Item::Declaration { name, span, declaration, proof } = item
                && self.prover.theory().declaration(declaration.symbol()) != Some(declaration)
                && let Err((status, diagnostic)) =
                    self.declare(declaration, proof.as_ref(), *span, &extras)
            {
                self.undeclared.insert(declaration.symbol().clone(), name.clone());
                let verdict = Verdict::new(name, *span, Subject::Declaration, status);
                verdicts.push(Verdict { diagnostic: Some(diagnostic), ..verdict });
            }
        }
        self.spread_faults();
        verdicts
    }

    /// Marks whatever mentions a symbol with no meaning, since no archive could hold it.
    fn spread_faults(&mut self) {
        let mut faulty: Vec<(Symbol, Name)> = Vec::new();
        loop {
            for item in &self.script.items {
                let Item::Declaration { declaration, .. } = item else { continue };
                if !self.undeclared.contains_key(declaration.symbol())
                    && let Err(culprit) =
                        declaration.map(|term| self.rests_on_undeclared(term).map_or(Ok(()), Err))
                {
                    faulty.push((declaration.symbol().clone(), culprit));
                }
            }
            if faulty.is_empty() {
                return;
            }
            self.undeclared.extend(faulty.drain(..));
        }
    }

    fn declare(
        &mut self,
        declaration: &Declaration,
        block: Option<&Block>,
        span: Span,
        extras: &Extras,
    ) -> Result<(), (Status, Diagnostic)> {
        let failed = |(stuck, index): Unmet| {
            (report::status(&stuck), self.explain(declaration, &stuck, index, span))
        };
        let obligations = self
            .prover
            .theory()
            .obligations(declaration)
            .map_err(|error| failed((error.into(), None)))?;
        let blame = std::cell::Cell::new(None);
        let lawyer = &Lawyer { prover: &self.prover, names: &self.script.names, extras };
        let run = self.run(&RefCell::default(), |context| {
            let proofs = match declaration {
                Declaration::Pcm(_) => {
                    self.discharge_laws(context, declaration, &obligations, block, lawyer)
                }
                _ => self.discharge(context, declaration, &obligations, block, lawyer),
            };
            proofs.map_err(|(stuck, index)| (blame.set(index), stuck).1)
        });
        let proofs = run.outcome.map_err(|stuck| failed((stuck, blame.get())))?;
        if let Some(gap) = run
            .gap
            .filter(|_| run.has_sorry || proofs.iter().any(|proof| proof.theorem().is_none()))
        {
            return Err((Status::Incomplete, gap));
        }
        self.prover
            .declare(declaration.clone(), proofs)
            .map_err(|error| (Status::Refused, Diagnostic::new(span, error.to_string())))?;
        if let Declaration::Pcm(pcm) = declaration {
            let warning = self.examine_cores(pcm, block, span);
            self.warnings.extend(warning);
        }
        Ok(())
    }

    /// Proves the laws of a PCM: from those of its components, if it has any.
    fn discharge_laws(
        &self,
        context: &Context<'_>,
        declaration: &Declaration,
        obligations: &[Term],
        block: Option<&Block>,
        lawyer: &Lawyer<'_>,
    ) -> Result<Vec<Fact>, Unmet> {
        let (symbol, laws) = (declaration.symbol(), pcm::separated(obligations));
        let proofs = if lawyer.has_components(symbol) {
            let prove = |(index, law)| lawyer.prove_law(symbol, pcm::law_at(index), law);
            laws.iter().enumerate().map(prove).collect::<Outcome<_>>().map_err(|it| (it, None))?
        } else {
            self.discharge(context, declaration, &laws, block, lawyer)?
        };
        pcm::rejoined(&self.prover, proofs).map_err(|error| (error.into(), None))
    }

    /// Proves each obligation automatically, and those that resist by the user's `block`.
    fn discharge(
        &self,
        context: &Context<'_>,
        declaration: &Declaration,
        obligations: &[Term],
        block: Option<&Block>,
        lawyer: &Lawyer<'_>,
    ) -> Result<Vec<Fact>, Unmet> {
        let (mut proofs, mut resisting) = (Vec::new(), Vec::new());
        for (index, obligation) in obligations.iter().enumerate() {
            let (proof, unmet) = (Proof::new(&self.prover), |stuck: Stuck| (stuck, Some(index)));
            if let Declaration::Pcm(pcm) = declaration
                && let Some(fact) = lawyer.prove_by_rows(pcm, obligation).map_err(unmet)?
            {
                proofs.push((index, fact));
                continue;
            }
            let opening =
                self.open(declaration, obligation).map_err(|error| unmet(error.into()))?;
            let problem = &opening.problem;
            let outcome = match problem.claim.sort() {
                Sort::Bool => prove_from_all(&proof, problem),
                _ => gps::prove_automatically(&proof, context.names, problem),
            };
            match outcome {
                Ok(fact) => proofs.push((index, opening.close(&proof, fact).map_err(unmet)?)),
                Err(stuck) if block.is_none() || is_false(&stuck, &problem.claim) => {
                    return Err(unmet(stuck));
                }
                Err(_) => resisting.push((index, opening)),
            }
        }
        if let Some(block) = block.filter(|_| !resisting.is_empty()) {
            let blame = if let [(index, _)] = resisting[..] { Some(index) } else { None };
            proofs.extend(
                self.discharge_by(context, &resisting, block).map_err(|stuck| (stuck, blame))?,
            );
        }
        proofs.sort_by_key(|(index, _)| *index);
        Ok(proofs.into_iter().map(|(_, fact)| fact).collect())
    }

    pub(super) fn discharge_by(
        &self,
        context: &Context<'_>,
        openings: &[(usize, Opening)],
        block: &Block,
    ) -> Outcome<Vec<(usize, Fact)>> {
        let proof = Proof::new(&self.prover);
        let problems: Vec<_> =
            openings.iter().map(|(_, opening)| opening.problem.clone()).collect();
        let facts = match problems.as_slice() {
            [only] if *only.claim.sort() == Sort::Claim => {
                vec![gps::prove(&proof, context, only, &Start::Program(None), block)?]
            }
            _ => prove_pure(&proof, context, &problems, block)?,
        };
        openings
            .iter()
            .zip(facts)
            .map(|((index, opening), fact)| Ok((*index, opening.close(&proof, fact)?)))
            .collect()
    }

    /// Takes an obligation apart. The variables of a PCM's laws are `a`, `b` and `c`. Those of any other start
    /// with the item's parameters, and a tactic may also call them `x0`, `x1` and so on.
    pub(super) fn open(&self, declaration: &Declaration, obligation: &Term) -> Result<Opening> {
        let (mut params, mut rest) = (Vec::new(), obligation);
        while let (Op::Forall, [function]) = rest.shape()
            && let (Op::Bind(binder), [body]) = function.shape()
        {
            let letter = ["a", "b", "c"]
                .get(params.len())
                .filter(|_| matches!(declaration, Declaration::Pcm(_)));
            let name =
                letter.copied().or(self.script.names.parameter(declaration.symbol(), params.len()));
            let name = name.map_or_else(|| format!("x{}", params.len()), ToString::to_string);
            params.push(self.prover.fresh(&name, binder.sort.clone())?);
            rest = body;
        }
        let mut opening = match obligation.instance(&Op::Forall, &params)?.shape() {
            (Op::Implies, [condition, claim]) if *condition.op() != Op::Bool(true) => {
                Opening::new(&self.prover, &params, condition, claim)
            }
            _ => Opening::new(
                &self.prover,
                &params,
                &Term::bool(true)?,
                &obligation.instance(&Op::Forall, &params)?,
            ),
        }?;
        for (position, param) in params.into_iter().enumerate() {
            opening.problem.names.bind(&format!("x{position}"), param);
        }
        Ok(opening)
    }

    fn explain(
        &self,
        declaration: &Declaration,
        stuck: &Stuck,
        index: Option<usize>,
        span: Span,
    ) -> Diagnostic {
        let (mut diagnostic, name) =
            (report::diagnostic(&self.prover, stuck, span), &declaration.symbol().name);
        let requirement = match (declaration, index) {
            (_, None) => return diagnostic,
            (Declaration::Pcm(_), Some(index)) => {
                format!("`{name}` must keep the law of {}", pcm::describe(pcm::law_at(index)))
            }
            (Declaration::Escrow(_), _) => {
                format!("the key of `{name}` must be exclusive, so that two of it are absurd")
            }
            (Declaration::Protocol(_) | Declaration::Staked(..), _) => {
                format!("the order of `{name}` must be transitive")
            }
            _ => {
                format!("the measure of `{name}` must get smaller at each call, and never negative")
            }
        };
        if let (Declaration::Pcm(declared), Reason::False(law, model)) =
            (declaration, &stuck.reason)
        {
            let cause = match (index, self.prover.theory().unfold(&declared.unit)) {
                (Some(0), Ok(unit)) => format!("{} is not valid", quote(&unit)),
                _ => format!(
                    "it is broken by {}",
                    pcm::breach(&self.script.names, &declared.symbol, law, model)
                ),
            };
            return Diagnostic::new(span, format!("{requirement}: {cause}"));
        }
        diagnostic.notes.insert(0, std::mem::replace(&mut diagnostic.message, requirement));
        diagnostic
    }
}

/// Proves a pure claim from all its premises. A counterexample is one to the whole implication.
fn prove_from_all(proof: &Proof<'_>, problem: &Problem) -> Outcome<Fact> {
    let premises = problem.facts.since(0).map(|premise| proof.prove(&problem.facts, premise));
    let whole = Term::and(problem.facts.since(0).cloned())?.implies(&problem.claim)?;
    proof.deduce(&premises.collect::<Outcome<Vec<_>>>()?, &problem.claim).map_err(|mut stuck| {
        if let Reason::False(formula, _) = &mut stuck.reason {
            *formula = whole;
        }
        stuck
    })
}

/// Whether `claim` is pure and has a counterexample, so that no proof of the user's could help.
fn is_false(stuck: &Stuck, claim: &Term) -> bool {
    *claim.sort() == Sort::Bool && matches!(stuck.reason, Reason::False(..))
}
