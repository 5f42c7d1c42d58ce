//! Proving one theorem.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use palisade_kernel::gps::GpsRule;
use palisade_kernel::{Logic, Name, Sort, Term};
use palisade_syntax::{Block, Diagnostic, Span, TacticKind, Theorem};

use super::{Checker, Detail, Finding, Status, Subject, Verdict, report};
use crate::goal::{Lemma, Outcome, Proof, Stuck};
use crate::gps::Start;
use crate::quote::quote;
use crate::script::{Context, Opening, Step, Trace, prove_pure};
use crate::{Fact, gps};

/// What running a proof gave, beside its result.
pub(super) struct Run<T> {
    pub(super) outcome: Outcome<T>,
    pub(super) shown: Vec<Diagnostic>,
    steps: Vec<Step>,
    script: Option<String>,
    /// Why the proof may have a gap.
    pub(super) gap: Option<Diagnostic>,
    pub(super) has_sorry: bool,
}

impl Checker<'_> {
    /// What becomes of `theorem`, unless it is being proved already.
    pub(super) fn finding(&self, theorem: &Theorem) -> Option<Rc<Finding>> {
        if let Some(known) = self.findings.borrow().get(&theorem.name) {
            return known.clone();
        }
        self.findings.borrow_mut().insert(theorem.name.clone(), None);
        let finding = Rc::new(self.prover.aside(|| self.judge(theorem)));
        self.findings.borrow_mut().insert(theorem.name.clone(), Some(Rc::clone(&finding)));
        Some(finding)
    }

    fn judge(&self, theorem: &Theorem) -> Finding {
        let _entered = tracing::debug_span!("theorem", name = &*theorem.name).entered();
        let span = theorem.span;
        let mut verdict = Verdict::new(&theorem.name, span, Subject::Theorem, Status::Proved);
        let mut fact = self.prover.gap(&theorem.statement);
        if let Some(culprit) = self.rests_on_undeclared(&theorem.statement) {
            verdict.status = Status::Refused;
            verdict.diagnostic = Some(Diagnostic::new(
                span,
                format!("this rests on `{culprit}`, which was not accepted"),
            ));
            return Finding { verdict, fact };
        }
        let mut run = self.prove(theorem, Start::Program(theorem.source.clone()));
        if run.outcome.is_err() && gps::is_recursive(self.prover.theory(), &theorem.claim) {
            run = self.prove(theorem, Start::Body);
        }
        (verdict.shown, verdict.steps, verdict.script) = (run.shown, run.steps, run.script);
        match run.outcome {
            Ok(proved) if proved.theorem().is_some() && !run.has_sorry => fact = proved,
            Ok(proved) if !run.has_sorry && self.has_only_trusted_gaps(&proved) => {
                self.trusted.borrow_mut().insert(fact.identity());
            }
            Ok(_) => (verdict.status, verdict.diagnostic) = (Status::Incomplete, run.gap),
            Err(stuck) => {
                (verdict.status, verdict.diagnostic) =
                    (report::status(&stuck), Some(report::diagnostic(&self.prover, &stuck, span)))
            }
        }
        Finding { verdict, fact }
    }

    fn prove(&self, theorem: &Theorem, start: Start) -> Run<Fact> {
        let (proof, hypotheses) = (Proof::new(&self.prover), RefCell::new(Vec::new()));
        self.run(&hypotheses, |context| {
            let mut opening =
                Opening::new(&self.prover, &theorem.params, &theorem.condition, &theorem.claim)?;
            let block = self.open_by_induction(&proof, &mut opening, theorem)?;
            if let Start::Body = start {
                opening.problem.hypotheses.push(Lemma {
                    name: theorem.name.to_string(),
                    fact: self.prover.assume(&theorem.statement)?,
                });
            }
            hypotheses.replace(opening.problem.hypotheses.clone());
            opening.problem.hypotheses.extend(self.thread_theorems(theorem));
            let problem = &opening.problem;
            let fact = match self.script.logic {
                _ if *problem.claim.sort() == Sort::Bool => {
                    prove_pure(&proof, context, std::slice::from_ref(problem), &block)?.remove(0)
                }
                Logic::Gps => gps::prove(&proof, context, problem, &start, &block)?,
                Logic::Lrg => {
                    crate::lrg::prove(&proof, context, problem, theorem.source.clone(), &block)?
                }
                Logic::Threads => crate::threads::prove(&proof, context, theorem, &block)?,
                logic => return Err(Stuck::misuse(format!("there are no tactics for {logic:?}"))),
            };
            let mut fact = opening.close(&proof, fact)?;
            if let Start::Body = start {
                fact = self.prover.by(GpsRule::Recursion, [theorem.statement.clone()], [&fact])?;
            }
            // The tactics are not trusted to have proved what was asked.
            match *fact.claim() == theorem.statement && fact.sequent().assumptions.is_empty() {
                true => Ok(fact),
                false => Err(Stuck::misuse(format!(
                    "the tactics proved something else: {}",
                    quote(fact.claim())
                ))),
            }
        })
    }

    /// The library's theorems about `spawn` and `join`, which the proof of `theorem` may use unasked.
    fn thread_theorems(&self, theorem: &Theorem) -> Vec<Lemma> {
        let Some(threads) = self.script.names.threads() else { return Vec::new() };
        let subject = |theorem: &Theorem| gps::subject(&theorem.claim).map(|it| it.name.clone());
        let functions = [&threads.start, &threads.finish, &threads.join];
        let module = self.script.names.threads_file();
        if Some(theorem.span.file) == module {
            return Vec::new();
        }
        let mut found: Vec<&Theorem> = self.theorems.values().copied().collect();
        found.retain(|it| {
            Some(it.span.file) == module && subject(it).is_some_and(|it| functions.contains(&&it))
        });
        found.sort_by_key(|it| it.span);
        let lemma = |it: &Theorem| {
            Some(Lemma { name: it.name.to_string(), fact: self.finding(it)?.fact.clone() })
        };
        found.into_iter().filter_map(lemma).collect()
    }

    /// Acts on an `induction` that starts the proof, and gives the rest of the proof.
    fn open_by_induction(
        &self,
        proof: &Proof<'_>,
        opening: &mut Opening,
        theorem: &Theorem,
    ) -> Outcome<Block> {
        let mut block = theorem.proof.clone();
        if let Some(TacticKind::Call(call)) =
            theorem.proof.tactics.first().map(|tactic| &tactic.kind)
            && &*call.name == "induction"
        {
            let ([subject], [], None) =
                (call.arguments.as_slice(), call.clauses.as_slice(), &call.proof)
            else {
                return Err(Diagnostic::new(
                    call.name_span,
                    "write it as `induction MEASURE` or `induction PREDICATE(…)`",
                )
                .into());
            };
            let subject = self
                .script
                .names
                .term(subject, &|name| opening.problem.names.get(name).cloned())?;
            opening.induct(proof, &theorem.name, &subject)?;
            block.tactics.remove(0);
        }
        Ok(block)
    }

    /// Runs `prove` with the script's theorems, and the `hypotheses` under their own names.
    pub(super) fn run<T>(
        &self,
        hypotheses: &RefCell<Vec<Lemma>>,
        prove: impl FnOnce(&Context<'_>) -> Outcome<T>,
    ) -> Run<T> {
        let unproved: RefCell<Option<(Name, Span)>> = RefCell::new(None);
        let lemmas = |written: &str, span: Span| {
            let name = self.full_name(written, span)?;
            if let Some(hypothesis) =
                hypotheses.borrow().iter().find(|hypothesis| *hypothesis.name == *name)
            {
                return Ok(hypothesis.clone());
            }
            let circular =
                || Diagnostic::new(span, format!("`{written}` cannot be used in its own proof"));
            let refused =
                || Diagnostic::new(span, format!("the statement of `{written}` was not accepted"));
            let finding = self
                .finding(self.theorems.get(&*name).ok_or_else(refused)?)
                .ok_or_else(circular)?;
            if finding.verdict.status != Status::Proved {
                unproved.borrow_mut().get_or_insert((name, span));
            }
            Ok(Lemma { name: written.to_owned(), fact: finding.fact.clone() })
        };
        let context = Context {
            names: &self.script.names,
            lemmas: &lemmas,
            progress: self.progress,
            shown: RefCell::default(),
            script: Cell::default(),
            sorry: Cell::default(),
            trace: (self.detail == Detail::Steps).then(Trace::default),
        };
        let outcome = prove(&context);
        let by_sorry =
            context.sorry.get().map(|span| Diagnostic::new(span, "the proof has a `sorry`"));
        let by_lemma = unproved.take().map(|(name, span)| {
            Diagnostic::new(span, format!("this rests on `{name}`, which is not proved"))
        });
        Run {
            outcome,
            shown: context.shown.take(),
            script: context.script.take(),
            steps: context.trace.map(Trace::into_steps).unwrap_or_default(),
            has_sorry: by_sorry.is_some(),
            gap: by_sorry.or(by_lemma),
        }
    }

    fn full_name(&self, written: &str, span: Span) -> Outcome<Name> {
        let names = self.script.names.seen_from(span);
        let unknown = || {
            Diagnostic::new(span, format!("unknown theorem `{written}`"))
                .suggesting(written, names.theorem_names())
        };
        Ok(names.theorem(written).cloned().ok_or_else(unknown)?)
    }

    /// The declaration that was not accepted, if `term` mentions it or anything that does.
    pub(super) fn rests_on_undeclared(&self, term: &Term) -> Option<Name> {
        let has_failures = !self.undeclared.is_empty();
        let mut symbols = term.subterms(|_| has_failures).filter_map(Term::as_symbol);
        symbols.find_map(|symbol| self.undeclared.get(symbol)).cloned()
    }
}
